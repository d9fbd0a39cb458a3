"""Algorithm 1, with the DEAP operators of `lsa.search.operators`. See the chapter "The search"."""

import random
from collections.abc import Iterator

import numpy as np

from lsa.array import Floats
from lsa.parameters import Parameters
from lsa.search import operators
from lsa.search.encoding import repair
from lsa.search.progress import Scorekeeper


def evolve(params: Parameters, score: operators.Score) -> Iterator[tuple[Floats, Floats]]:
    """Run Algorithm 1, and yield each generation, the random first one included.

    The individuals sit in a ring, and parents are chosen among neighbours, so that several local
    minima are explored at once. We add one step to the paper's: a child replaces only a parent
    that is no better, namely the individual at its own place in the ring. So the best array is
    never lost. The comments give the lines of the paper's algorithm.

    Parameters
    ----------
    params : Parameters
        The limits of (24), the GA's four numbers and the ``seed``.
    score : callable
        It turns genes of shape (P, 2 M) into P values to minimise, as `lsa.search.cost.Cost` does.

    Yields
    ------
    population : numpy.ndarray, shape (P, 2 M)
        The genes of each individual.
    scores : numpy.ndarray, shape (P,)
        Their scores.
    """
    rng = random.Random(params.seed)
    toolbox = operators.make_toolbox(params, score, rng)  # 1: the input
    population = repair(toolbox.population())  # 3: random individuals
    scores = _assess(population, {}, score)  # 5 to 9: the fitness of each
    yield population, scores

    for _ in range(params.generations):  # 4
        # 10 and 11: selection by fitness, crossover and mutation
        parents = toolbox.select(population, len(population), scores=scores)
        children = [parent.tolist() for parent in parents]
        for one, other in zip(children[::2], children[1::2], strict=False):
            if rng.random() < params.crossover:
                toolbox.mate(one, other)
        for child in children:
            toolbox.mutate(child)
        offspring = repair(children)

        # 5 to 9: filter (23), the error (9) and the overall error (10) of each
        known = dict(zip(_keys(population), scores.tolist(), strict=True))
        new_scores = _assess(offspring, known, score)

        # Our own step: a child takes its place in the ring only if it is no worse.
        no_worse = new_scores <= scores
        population = np.where(no_worse[:, None], offspring, population)
        scores = np.where(no_worse, new_scores, scores)
        yield population, scores  # 13: the best of the last generation is the result


def steps(params: Parameters) -> int:
    """The number of rows that the history will have."""
    return params.generations + 1


def run(params: Parameters, keeper: Scorekeeper) -> None:
    """Run `evolve`, and leave the best genes and the history with `keeper`."""
    for _, scores in evolve(params, keeper.score):
        keeper.end_generation(scores)


def _keys(genes: Floats) -> list[bytes]:
    return [row.tobytes() for row in genes]


def _assess(genes: Floats, known: dict[bytes, float], score: operators.Score) -> Floats:
    """Score, in one call, only the genes whose scores are not known."""
    keys = _keys(genes)
    if new := {key: i for i, key in enumerate(keys) if key not in known}:
        known.update(zip(new, score(genes[list(new.values())]).tolist(), strict=True))
    return np.array([known[key] for key in keys])


def __getattr__(name: str) -> object:
    """The pickles of earlier releases look here for the toolbox's individuals and operators."""
    return getattr(operators, name)
