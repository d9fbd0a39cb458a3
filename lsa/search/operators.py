"""The DEAP toolbox of Algorithm 1: its individuals, selection, crossover and mutation."""

from __future__ import annotations

import random
from array import array
from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from functools import partial
from numbers import Real
from operator import attrgetter
from types import FunctionType
from typing import Any

import numpy as np
from deap import base, tools

from lsa.array import Array, Floats
from lsa.parameters import Parameters
from lsa.search.encoding import least_window, narrow, repair, to_array, window

NEIGHBOURS = 3  # on each side
TOURNAMENT = 3
BLEND = 0.5
MUTATION_SPREAD = 0.3
Score = Callable[[Any], Floats]  # from genes of shape (P, 2 M) to P values to minimise


class Fitness(base.Fitness):
    """One value, which is to be least."""

    weights = (-1.0,)


class Individual(list):
    """A list of 2 M genes, and their ``fitness``."""

    def __init__(self, genes: Iterable[float] = ()) -> None:
        self.extend(genes)
        self.fitness = Fitness()


def make_toolbox(params: Parameters, score: Score, rng: Any = random) -> base.Toolbox:
    """Register what `lsa.toolbox` describes, with operators that draw from `rng`."""
    blend = _drawing_from(rng, tools.cxBlend)
    add_noise = _drawing_from(rng, tools.mutGaussian)
    draw = _drawing_from(rng, tools.selRandom)
    uniform = _uniform if rng is random else rng.random
    if least_window(params) < 1:
        add_noise = partial(_mutate, add_noise, params)

    toolbox = base.Toolbox()
    toolbox.register("individual", _individual, params, uniform)
    toolbox.register("population", _population, toolbox, params.population)
    toolbox.register("evaluate", _evaluate, score=score)
    toolbox.register("map", _map, score, toolbox.evaluate)
    ours = {"individual": toolbox.individual, "evaluate": toolbox.evaluate}
    toolbox.register("clone", _clone, toolbox, ours, 2 * params.mics)
    toolbox.register("select", _ring_tournaments, draw=draw)
    toolbox.register("mate", blend, alpha=BLEND)
    toolbox.register("mutate", add_noise, mu=0, sigma=MUTATION_SPREAD, indpb=params.mutation)
    toolbox.register("array", _array, params=params)
    return toolbox


def _uniform() -> float:
    """``random.random``, which would take a copy of its generator with it to another process."""
    return random.random()


def _individual(params: Parameters, uniform: Callable[[], float]) -> Individual:
    """Random genes. If there is length to spare, the positions keep to a random window of it."""
    genes = [uniform() for _ in range(2 * params.mics)]
    if least_window(params) < 1:
        genes = narrow([genes], window(params, uniform()), params)[0].tolist()
    return Individual(genes)


def _population(toolbox: base.Toolbox, usual: int, n: int | None = None) -> list[Individual]:
    return tools.initRepeat(list, toolbox.individual, usual if n is None else n)


def _ring_tournaments(
    individuals: Sequence[Any],
    k: int,
    tournsize: int = TOURNAMENT,
    fit_attr: str = "fitness",
    *,
    draw: Callable,
    scores: Floats | None = None,
) -> list:
    """Hold k tournaments, evenly round the ring and each among neighbours. Return the winners."""
    size, near = len(individuals), range(-NEIGHBOURS, NEIGHBOURS + 1)
    places = np.arange(k) * size // max(k, 1)
    if 0 < k * len(near) < size:  # so few would leave some individuals out, so turn the ring
        places += draw(range(size), 1)
    offsets = np.array(draw(near, tournsize * k), int).reshape(k, tournsize)
    rivals = (places[:, None] + offsets) % size
    if scores is not None:
        winners = rivals[np.arange(k), scores[rivals].argmin(axis=1)]
        return [individuals[place] for place in winners.tolist()]
    groups = ([individuals[place] for place in group] for group in rivals.tolist())
    return [max(group, key=attrgetter(fit_attr)) for group in groups]


def _mutate(
    add_noise: Callable, params: Parameters, individual: Any, mu: Any, sigma: Any, indpb: float
) -> tuple:
    """`add_noise`, but a short array in a long aperture moves its microphones in short steps."""
    if len(individual) == 2 * params.mics and not isinstance(sigma, Sequence):
        shares = individual[: params.mics]
        span = min(max(max(shares) - min(shares), least_window(params)), 1)
        sigma = [sigma * span] * params.mics + [sigma] * params.mics
    return add_noise(individual, mu, sigma, indpb)


def _clone(toolbox: base.Toolbox, ours: dict[str, Callable], size: int, individual: Any) -> Any:
    """DEAP's deep copy. If it holds our genes, they are repaired, which leaves the same array."""
    scored_by_us = getattr(toolbox, "evaluate", None) is ours["evaluate"]
    made_by_us = getattr(toolbox, "individual", None) is ours["individual"]
    our_genes = scored_by_us or (made_by_us and isinstance(individual, Individual))
    if not (our_genes and _holds_genes(individual, size)) or _has_own_bounds(toolbox):
        return deepcopy(individual)
    twin = _repaired_copy(individual)
    if not scored_by_us and list(twin) != list(individual):
        del twin.fitness.values  # a user's own evaluate may tell the two apart
    return twin


def _array(individual: Any, *, params: Parameters) -> Array:
    return to_array(individual, params)


def _repaired_copy(individual: Any) -> Any:
    """The same array and fitness, with genes from 0 to 1, as DEAP's bounded operators need."""
    twin = deepcopy(individual)
    for i, gene in enumerate(repair([individual])[0].tolist()):
        twin[i] = gene  # an array.array takes no list in a slice
    return twin


def _holds_genes(thing: Any, size: int) -> bool:
    """Whether this is one individual. A DEAP program may also clone a population, or a logbook."""
    is_list = isinstance(thing, list | array | np.ndarray)
    return is_list and len(thing) == size and isinstance(thing[0], Real)


def _has_own_bounds(toolbox: base.Toolbox) -> bool:
    """Whether an operator has other bounds than 0 and 1, which a repaired gene might pass."""
    for name in "mate", "mutate":
        given = getattr(getattr(toolbox, name, None), "keywords", {})
        for side, usual in ("low", 0), ("up", 1):
            if side in given and np.not_equal(given[side], usual).any():
                return True
    return False


def _evaluate(individual: Individual, *, score: Score) -> tuple[float]:
    return (float(score([individual])[0]),)


def _map(score: Score, ours: Callable, function: Callable, *lists: Any) -> list:
    """Python's `map`, except that our own ``evaluate`` scores all in one call."""
    if function is not ours:
        return list(map(function, *lists))
    individuals: list[Individual] = list(*lists)
    if not individuals:
        return []
    return [(value,) for value in score(individuals).tolist()]


def _drawing_from(rng: Any, operator: Any) -> Callable[..., Any]:
    """DEAP's operator, or a copy of it that draws from `rng`.

    DEAP takes no generator: it calls the module `random`, whose state all threads share. We copy
    every function of the operator's module, as one may call another, and the copies find `rng`
    under that name. So nothing else in the process can disturb a seed.
    """
    if rng is random:
        return operator
    if operator.__globals__.get("random") is not random or operator.__closure__:
        raise RuntimeError("This DEAP draws its numbers in a new way. Install 'deap>=1.4,<1.5'.")
    names = operator.__globals__ | {"random": rng}
    for name, found in operator.__globals__.items():
        if isinstance(found, FunctionType) and found.__globals__ is operator.__globals__:
            names[name] = FunctionType(found.__code__, names, name, found.__defaults__)
    return names[operator.__name__]
