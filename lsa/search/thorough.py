"""The thorough search: races between many short CMA-ES runs. See the page "Parameters"."""

from math import ceil

import numpy as np
from deap import cma

from lsa.array import Floats
from lsa.parameters import Parameters
from lsa.search.encoding import narrow, repair, window
from lsa.search.progress import Scorekeeper

RACES = 3
_OFFSPRING = 16


class _Sample(np.ndarray):
    """DEAP's CMA-ES wants genes that carry a fitness, where higher is better."""

    fitness: float


class _Run:
    """One CMA-ES run, and the best genes that it has seen. Its genes span only its `window`."""

    def __init__(self, start: Floats, step: float, window: float) -> None:
        self.window = window
        self.strategy = cma.Strategy(start, step, lambda_=_OFFSPRING)
        self.score, self.genes = np.inf, start

    def ask(self, rng: np.random.Generator) -> Floats:
        # Eigenvectors are not unique, and differ between LAPACK builds. The symmetric square root
        # of the covariance is unique, so we draw with that and not with Strategy.generate.
        s = self.strategy
        return s.centroid + s.sigma * rng.standard_normal((_OFFSPRING, s.dim)) @ (s.BD @ s.B.T)

    def tell(self, genes: Floats, scores: Floats, in_db: bool) -> None:
        if scores.min() < self.score:
            self.score, self.genes = scores.min(), genes[scores.argmin()]
        if not in_db:  # the penalty below needs a scale, so take ranks from 0 to 1
            scores = np.unique(scores, return_inverse=True)[1] / len(scores)
        outside = np.sum((genes - genes.clip(0, 1)) ** 2, axis=1)
        samples = list(genes.view(_Sample))
        for sample, loss in zip(samples, (scores + outside).round(6).tolist(), strict=True):
            sample.fitness = -loss
        if self.strategy.cond < 1e6:  # beyond this the run has converged; keep its shape valid
            self.strategy.update(samples)


def _laps(params: Parameters) -> list[tuple[int, int]]:
    """The (runs, generations) of each lap. A race scores about as many arrays as the GA may."""
    laps = []
    for fewer_runs, fewer_generations in (5, 6), (20, 3), (80, 1):
        runs = ceil(params.population / fewer_runs)
        generations = max(params.generations // fewer_generations, 1)
        laps.append((runs, generations))
    return laps


def steps(params: Parameters) -> int:
    """The number of rows that the history will have."""
    return RACES * sum(generations for _, generations in _laps(params))


def run(params: Parameters, keeper: Scorekeeper) -> None:
    """Race from random starts, then again from mutations of the best arrays so far.

    After each lap of a race, the best quarter of its runs go on. Two more races start from the
    finalists' microphones, each time with one taken out and a new one put in somewhere.
    Each run keeps to a window of the aperture, which it inherits if it starts from a finalist.
    """
    rng = np.random.default_rng(params.seed)
    finalists: list[_Run] = []
    starts, _ = _laps(params)[0]
    for _ in range(RACES):
        runs = [_start(params, finalists, i / starts, rng) for i in range(starts)]
        for count, generations in _laps(params):
            runs = sorted(runs, key=lambda r: r.score)[:count]
            for _ in range(generations):
                genes = [r.ask(rng) for r in runs]
                windows = np.repeat([r.window for r in runs], _OFFSPRING)
                scores = keeper.score(narrow(np.vstack(genes), windows, params))
                for r, own, marks in zip(runs, genes, np.split(scores, count), strict=True):
                    r.tell(own, marks, keeper.in_db)
                keeper.end_generation(scores)
        finalists = sorted(finalists + runs, key=lambda r: r.score)[: len(runs)]


def _start(
    params: Parameters, finalists: list[_Run], draw: float, rng: np.random.Generator
) -> _Run:
    """Start anywhere, or from a finalist's capsules with one taken out and a new one put in."""
    genes = rng.random(2 * params.mics)
    if not finalists:
        return _Run(repair([genes])[0], 0.2, window(params, draw))
    finalist = finalists[rng.integers(len(finalists))]
    capsules = finalist.genes[params.mics :]
    out, into = rng.integers(params.mics, size=2)
    genes[params.mics :] = np.insert(np.delete(capsules, out), into, genes[-1])
    return _Run(repair([genes])[0], 0.1, finalist.window)
