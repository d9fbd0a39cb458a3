"""Algorithm 1, with DEAP's operators. See the chapter "The search"."""

import random
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numpy as np
from deap import tools

from lsa.array import Floats
from lsa.parameters import Parameters
from lsa.search.encoding import repair
from lsa.search.progress import Scorekeeper

NEIGHBOURS = 3  # on each side
TOURNAMENT = 3
BLEND = 0.5
MUTATION_SPREAD = 0.3


def steps(params: Parameters) -> int:
    """The number of rows that the history will have."""
    return params.generations + 1


def run(params: Parameters, keeper: Scorekeeper) -> None:
    """Evolve a population that sits in a ring. It is a (P, 2 M) array of genes.

    Parents are chosen among neighbours, so a good array spreads slowly and several local minima
    are explored at once. A child takes a seat only if it is no worse, so the best is never lost.
    """
    rng = random.Random(params.seed)
    size = 2 * params.mics
    genes = repair([[rng.random() for _ in range(size)] for _ in range(params.population)])
    scores = _assess(genes, {}, keeper)
    keeper.end_generation(scores)
    for _ in range(params.generations):
        parents = genes[_select(scores, rng)]
        children = repair(_vary(parents, params, rng))
        known = dict(zip(_keys(genes), scores.tolist(), strict=True))
        marks = _assess(children, known, keeper)
        better = marks <= scores
        genes[better], scores[better] = children[better], marks[better]
        keeper.end_generation(scores)


def _drawing_from(rng: random.Random, operator: Any) -> Callable[..., Any]:
    """A copy of DEAP's operator that draws from `rng`.

    DEAP takes no generator: it calls the module `random`, whose state all threads share. The copy
    finds `rng` under that name, so nothing else in the process can disturb a seed. An operator
    that has no such name, or that wraps another, is refused. The tests hold seeds to the arrays of
    earlier releases.
    """
    if operator.__globals__.get("random") is not random or operator.__closure__:
        raise RuntimeError("This DEAP draws its numbers in a new way. Install 'deap>=1.4,<1.5'.")
    return FunctionType(operator.__code__, operator.__globals__ | {"random": rng})


def _select(scores: Floats, rng: random.Random) -> np.ndarray:
    """Hold a tournament among the neighbours of each seat, and return the winners' seats."""
    seats = np.arange(len(scores))
    around = list(range(-NEIGHBOURS, NEIGHBOURS + 1))
    drawn = _drawing_from(rng, tools.selRandom)(around, TOURNAMENT * len(seats))
    rivals = (seats[:, None] + np.reshape(drawn, (-1, TOURNAMENT))) % len(seats)
    return rivals[seats, scores[rivals].argmin(axis=1)]


def _vary(parents: Floats, params: Parameters, rng: random.Random) -> Floats:
    blend, mutate = _drawing_from(rng, tools.cxBlend), _drawing_from(rng, tools.mutGaussian)
    children = parents.tolist()
    for one, other in zip(children[::2], children[1::2], strict=False):
        if rng.random() < params.crossover:
            blend(one, other, BLEND)
    genes = [gene for child in children for gene in child]
    mutate(genes, 0, MUTATION_SPREAD, params.mutation)
    return np.reshape(genes, parents.shape)


def _keys(genes: Floats) -> list[bytes]:
    return [row.tobytes() for row in genes]


def _assess(genes: Floats, known: dict[bytes, float], keeper: Scorekeeper) -> Floats:
    """Score, in one call, only the genes whose scores are not known."""
    keys = _keys(genes)
    if new := {key: i for i, key in enumerate(keys) if key not in known}:
        scores = keeper.score(genes[list(new.values())])
        known.update(zip(new, scores.tolist(), strict=True))
    return np.array([known[key] for key in keys])
