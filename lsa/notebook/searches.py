"""The searches that a chapter asks for."""

import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from lsa.array import Array
from lsa.errors import DesignWarning, InputError
from lsa.evaluation import Evaluation, evaluate
from lsa.notebook.settings import NAMED, to_build
from lsa.notebook.store import WORK_VARIABLE, announce, kept
from lsa.parameters import Parameters
from lsa.results import save_interrupted
from lsa.search import optimize
from lsa.search.encoding import to_array
from lsa.search.progress import SearchInterrupted, SearchResult
from lsa.search.seeds import contenders, search_all, seeded

_BARS = "TQDM_DISABLE" not in os.environ


def searched(params: Parameters, progress: bool = True) -> SearchResult:
    """Run `lsa.optimize`, unless the same search has been run before.

    Ctrl-C saves the best array so far.

    Parameters
    ----------
    params : Parameters
        The settings of the search.
    progress : bool
        Whether a search that does run shows a bar.
    """
    with _saved_if_interrupted():
        return kept(params, lambda: optimize(params, progress=progress and _BARS))


def best_first(params: Parameters) -> list[SearchResult]:
    """The searches that LSA-I is chosen from, with the least overall error first.

    They are ``repeats`` searches from seed 0, or the one search whose seed the notebook names.
    As with `searched`, none is run twice, and Ctrl-C saves the best array so far.

    Parameters
    ----------
    params : Parameters
        The settings of the searches.
    """
    runs = lsa_i_runs(params)
    announce(runs)
    with _saved_if_interrupted():
        return search_all(runs, _BARS, kept)


def lsa_i_runs(params: Parameters) -> list[Parameters]:
    """The settings of the searches that `best_first` runs."""
    return contenders(params, seed_named="seed" in NAMED or params.seed != 0)


@contextmanager
def _saved_if_interrupted() -> Iterator[None]:
    try:
        yield
    except SearchInterrupted as stop:
        work = os.environ.get(WORK_VARIABLE)
        print(save_interrupted(stop.result, Path(work).parent if work else "."))
        raise


def row_to_build(params: Parameters) -> Array:
    """Search for the array that the book recommends, as ``to-build.yml`` does, and round it.

    Parameters
    ----------
    params : Parameters
        The reader's settings. The search has those of `to_build`, and keeps to omnis and
        cardioids unless the reader has named other ``capsules``.

    Returns
    -------
    Array
        It starts at 0 m. Its places are rounded to a twentieth of ``min_spacing_m``, or 1 mm.
    """
    settings = to_build(params.replace(capsules=params.capsules or ["omni", "cardioid"]))
    found = searched(settings).array
    step = params.min_spacing_m / 20
    marks = np.array([*found.positions_m, found.reference_m]) - found.positions_m[0]
    marks = (step * np.round(marks / step)).round(9)
    return Array(marks[:-1], found.directivities, marks[-1])


def study(cases: Mapping[Any, Parameters]) -> dict[Any, list[Evaluation]]:
    """Search each case for ``repeats`` seeds, from ``seed`` upwards, under one progress bar.

    The exact filter is slow, but its error is smooth, with no poles to hide between grid points.
    So its searches take every fourth frequency and every third angle.

    Parameters
    ----------
    cases : dict
        ``{name: Parameters}``.

    Returns
    -------
    dict
        For each name, an `lsa.Evaluation` on the full grid for each seed.
    """
    runs = [(name, run) for name, params in cases.items() for run in seeded(coarser(params))]
    announce([run for _, run in runs])
    if _BARS:
        from tqdm.auto import tqdm

        runs = tqdm(runs, "Searching", unit="search")
    found: dict[Any, list[Evaluation]] = {name: [] for name in cases}
    for name, run in runs:
        found[name].append(evaluate(searched(run, progress=False).array, cases[name]))
    return found


def unsearched(params: Parameters, count: int = 100) -> list[Evaluation]:
    """Evaluate arrays from random genes, spread over the aperture. They are a search's control.

    Parameters
    ----------
    params : Parameters
        The limits, the filter and the grid. The draws follow its ``seed``.
    count : int
        The number of arrays. Any that has no filter, being deaf at some angle, is left out.
    """
    genes = np.random.default_rng(params.seed).random((count, 2 * params.mics))
    designs = []
    for row in genes:
        with warnings.catch_warnings(action="ignore", category=DesignWarning), suppress(InputError):
            designs.append(evaluate(to_array(row, params), params))
    return designs


def coarser(params: Parameters) -> Parameters:
    """The settings with the grid that `study` searches on."""
    if params.filter != "exact":
        return params
    steps = min(4 * params.f_step_hz, 200_000), min(3 * params.steer_step_deg, 360)
    return params.replace(f_step_hz=steps[0], steer_step_deg=steps[1])
