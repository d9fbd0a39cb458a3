"""What a search remembers as it runs, and what it returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import InitVar, dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from lsa.array import Array, Floats
from lsa.parameters import Parameters


@dataclass(frozen=True)
class SearchResult:
    """What `optimize` returns.

    Attributes
    ----------
    array : Array
        The best array found. Its positions run from 0 to ``aperture_m`` at most.
    params : Parameters
        The parameters of the search.
    overall_error_db : float
        Its overall error (10) in dB, computed by `evaluate`. It is NaN if a user's own cost chose
        an array that has no filter.
    history : tuple of tuple
        One row for each generation: the arrays scored so far, the best score so far in dB, and
        the median score of that generation in dB. Under a user's own cost, the scores are its
        values.
    own_cost : str
        The name of the user's own cost, if the search had one. `dataclasses.astuple` leaves it out.
    """

    array: Array
    params: Parameters = field(repr=False)
    overall_error_db: float
    history: tuple[tuple[int, float, float], ...] = field(repr=False)
    # This is an attribute but not a field, as released programs unpack a result into four.
    if TYPE_CHECKING:
        own_cost: str = ""
    else:
        own_cost: InitVar[str] = ""

        def __post_init__(self, own_cost: str) -> None:
            vars(self).update(own_cost=own_cost)

    @property
    def evaluations(self) -> int:
        """How many arrays were scored."""
        return self.history[-1][0]


class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search.

    Attributes
    ----------
    result : SearchResult
        The best array so far.
    """

    def __init__(self, result: SearchResult) -> None:
        super().__init__(result)
        self.result = result


class Scorekeeper:
    """Passes genes to a cost, and keeps the best ones and the history."""

    def __init__(
        self, cost: Callable[[Floats], Floats], report: Callable[[float], None], in_db: bool = True
    ) -> None:
        self.in_db = in_db  # a user's own cost may have any scale
        self._cost, self._report = cost, report
        self._count = 0
        self.best: tuple[float, Floats] = np.inf, np.empty(0)
        self.history: list[tuple[int, float, float]] = []

    def score(self, genes: Floats) -> Floats:
        """Score (P, 2 M) genes in one call. Of equal scores, the earliest stays the best."""
        scores = self._cost(genes)
        self._count += len(genes)
        if scores.min() < self.best[0]:
            self.best = float(scores.min()), genes[scores.argmin()].copy()
        return scores

    def end_generation(self, scores: Floats) -> None:
        """Add a row to the history."""
        self.history.append((self._count, self.best[0], float(np.median(scores))))
        self._report(self.best[0])
