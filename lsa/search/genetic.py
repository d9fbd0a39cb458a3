"""Algorithm 1, with DEAP's operators. See the chapter "The search"."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from deap import tools

from lsa.parameters import Parameters
from lsa.search.encoding import repair
from lsa.search.progress import Scorekeeper

NEIGHBOURS = 3  # on each side
TOURNAMENT = 3
BLEND = 0.5
MUTATION_SPREAD = 0.3
_ONE_AT_A_TIME = threading.RLock()


class _Individual(NamedTuple):
    genes: tuple[float, ...]
    fitness: float  # DEAP selects the highest, so this is minus the error in dB


def steps(params: Parameters) -> int:
    """The number of rows that the history will have."""
    return params.generations + 1


def run(params: Parameters, keeper: Scorekeeper) -> None:
    """Evolve a population that sits in a ring.

    Parents are chosen among neighbours, so a good array spreads slowly and several local minima
    are explored at once. A child takes a seat only if it is no worse, so the best is never lost.
    """
    with _seeded(params.seed):
        size = 2 * params.mics
        first = [[random.random() for _ in range(size)] for _ in range(params.population)]
        population = _assess(first, [], keeper)
        for generation in range(steps(params)):
            if generation:
                children = _assess(_vary(_select(population), params), population, keeper)
                seats = zip(children, population, strict=True)
                population = [new if new.fitness >= old.fitness else old for new, old in seats]
            keeper.end_generation(np.array([-one.fitness for one in population]))


def _select(population: list[_Individual]) -> list[_Individual]:
    count = len(population)
    ring = [population[i % count] for i in range(-NEIGHBOURS, count + NEIGHBOURS)]
    around = (ring[seat : seat + 2 * NEIGHBOURS + 1] for seat in range(count))
    return [tools.selTournament(neighbours, 1, TOURNAMENT)[0] for neighbours in around]


def _vary(parents: list[_Individual], params: Parameters) -> list[list[float]]:
    children = [list(parent.genes) for parent in parents]
    for one, other in zip(children[::2], children[1::2], strict=False):
        if random.random() < params.crossover:
            tools.cxBlend(one, other, BLEND)
    for child in children:
        tools.mutGaussian(child, 0, MUTATION_SPREAD, params.mutation)
    return children


def _assess(
    children: list[list[float]], population: list[_Individual], keeper: Scorekeeper
) -> list[_Individual]:
    """Score, in one call, only the genes that the population does not already hold."""
    known = {one.genes: one.fitness for one in population}
    repaired = list(map(tuple, repair(children).tolist()))
    if new := [genes for genes in dict.fromkeys(repaired) if genes not in known]:
        known.update(zip(new, (-keeper.score(np.array(new))).tolist(), strict=True))
    return [_Individual(genes, known[genes]) for genes in repaired]


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """Borrow the global generator that DEAP's operators draw from, and hand it back unchanged."""
    with _ONE_AT_A_TIME:
        state = random.getstate()
        random.seed(seed)
        try:
            yield
        finally:
            random.setstate(state)
