"""Solve problem (24): find the positions and directivities with the least overall error."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING
from warnings import catch_warnings

import numpy as np

from lsa.array import Array, Floats, check_phase, check_reference
from lsa.errors import InputError, quote
from lsa.evaluation import evaluate
from lsa.exact import highest_wng, require_floor
from lsa.parameters import Parameters
from lsa.search.encoding import refuse_quiet, search_reach, search_reference, to_array
from lsa.search.progress import Scorekeeper, SearchInterrupted, SearchResult

if TYPE_CHECKING:
    from deap.base import Toolbox


def check_search(params: Parameters) -> None:
    """Refuse settings for which no array has a filter, with an `InputError`.

    Parameters
    ----------
    params : Parameters
        The settings of a search.
    """
    refuse_quiet(params)
    check_reference(search_reference(params), params.aperture_m / 2)
    check_phase(params.f_high_hz, search_reach(params), params.speed_of_sound)
    if params.filter == "exact":
        capsules = params.capsules or (1.0,)
        best = max(capsules, key=lambda a: highest_wng(a, params.steering_deg).min())
        # Behind the array a mixture can beat any one capsule, so there the search must decide.
        in_front = params.steer_min_deg >= 0 and params.steer_max_deg <= 180
        if in_front or best == 1 or len(capsules) == 1:
            require_floor([best] * params.mics, params, params.steering_deg)
        return
    if params.loading:
        return
    if params.mics < (needed := 2 * params.truncation_order + 2):
        raise InputError(
            f"mics is {params.mics}, but a search with filter (23) needs {needed} or more at "
            f"truncation order {params.truncation_order}. Raise mics, lower the pattern's order "
            "or truncation, or set filter to exact."
        )
    if params.capsules is not None and len(params.capsules) < 2:
        raise InputError(
            "capsules has one value, but filter (23) needs microphones of two kinds. "
            "Add another, or set filter to exact."
        )


def toolbox(params: Parameters | None = None) -> Toolbox:
    """A DEAP toolbox for problem (24), with the operators of our own GA.

    It runs as it stands in ``deap.algorithms.eaSimple``, and any entry can be registered anew.
    ``random.seed`` fixes such a run. An individual is a list of 2 M genes from 0 to 1: M for the
    positions, and then the a_m.

    - ``individual()`` and ``population(n)`` make random ones, by default ``params.population``.
      In an aperture with length to spare, most of them are short arrays.
    - ``evaluate(individual)`` returns the overall error (10) in dB, as a tuple of one. An array
      that has no filter scores 400 or more.
    - ``map(toolbox.evaluate, individuals)`` scores them all in one compiled call. It calls any
      other function, such as an ``evaluate`` of your own, on one individual at a time.
    - ``select(individuals, k)`` holds k tournaments of three, each among neighbours in the list.
      If k is too small for them to reach everyone, the first is at a random place.
    - ``mate(ind1, ind2)`` is ``cxBlend``, and ``mutate(individual)`` is ``mutGaussian``, for each
      gene with the probability ``params.mutation``. With length to spare, it moves a short array's
      microphones in shorter steps. Both can take a gene outside 0 to 1, where it counts as 0 or 1.
      So if you register a bounded mutation, register a bounded crossover too.
    - ``clone(individual)`` returns a copy with its genes clipped and its position genes sorted.
      Under an ``evaluate`` of your own, a copy that this has changed has no fitness. The copy is
      exact if ``individual`` is your own too, or if ``mate`` or ``mutate`` is registered with
      another ``low`` and ``up`` than 0 and 1.
    - ``array(individual)`` returns the `Array` that is scored, with its phase reference.

    Do not select with DEAP's ``selRoulette`` or ``selStochasticUniversalSampling``: they need a
    positive fitness that is to be greatest, and here they would prefer the worse arrays.

    Parameters
    ----------
    params : Parameters, optional
        The problem. By default, the paper's.

    Returns
    -------
    deap.base.Toolbox

    Examples
    --------
    >>> import lsa
    >>> from deap import algorithms, tools
    >>> toolbox = lsa.toolbox(lsa.Parameters(f_step_hz=600))
    >>> population, _ = algorithms.eaSimple(
    ...     toolbox.population(24), toolbox, cxpb=0.8, mutpb=1, ngen=6, verbose=False
    ... )
    >>> (best,) = tools.selBest(population, 1)
    >>> len(toolbox.array(best))
    7
    """
    from lsa.search.cost import Cost
    from lsa.search.operators import make_toolbox

    params = params or Parameters()
    check_search(params)
    return make_toolbox(params, Cost(params))


def optimize(
    params: Parameters | None = None,
    *,
    progress: bool = False,
    cost: Callable[[Array], float] | None = None,
) -> SearchResult:
    """Solve (24): search for the positions and directivities with the least overall error.

    The joint problem (11) minimises the overall error (10) over the positions x, the directivity
    parameters a and the filter h. Fixing the filter as (23) reduces it to (24)::

        minimise overall error(h, x, a)      over x, a, h   (11)

        minimise overall error(h_opt, x, a)  over x, a      (24)

        subject to  |x_m − x_n| ≥ d_c  for m ≠ n
                    0 ≤ x_m ≤ L

    Here d_c is ``min_spacing_m``, and L is ``aperture_m``. With ``filter="exact"`` the search
    solves (11), with the further conditions that h meets (3) and keeps its WNG above a floor.

    The same parameters give the same array, and the caller's random state is left as it was. The
    search uses all cores. The first one with a new filter or reading compiles its code, for about
    20 s, and later ones find that code on disk. Ctrl-C raises `SearchInterrupted`.

    Parameters
    ----------
    params : Parameters, optional
        The problem, and the ``search`` and ``seed`` to solve it with. By default, the paper's.
    progress : bool
        Whether to show a bar, on standard error or in a notebook.
    cost : callable, optional
        Your own objective, to minimise in place of the overall error. It takes an `Array` and
        returns a number, or infinity to reject the array. The history then holds its values.

    Returns
    -------
    SearchResult
        The best array, its overall error in dB, and the history.

    Examples
    --------
    >>> import lsa
    >>> quick = lsa.Parameters(population=24, generations=6, f_step_hz=600)
    >>> result = lsa.optimize(quick)
    >>> len(result.array)
    7
    >>> result.overall_error_db < lsa.evaluate(lsa.uniform_array(), quick).overall_error_db
    True
    """
    params = params or Parameters()
    if cost is None:
        check_search(params)
    with progress_bar([params], progress, in_db=cost is None) as advance:
        return run_search(params, advance, cost)


def _method(params: Parameters) -> ModuleType:
    """The module of the search that is asked for. DEAP is slow to import, so this is done late."""
    return import_module("lsa.search.genetic" if params.search == "ga" else "lsa.search.thorough")


@contextmanager
def progress_bar(
    runs: Sequence[Parameters], shown: bool, in_db: bool = True
) -> Iterator[Callable[[float], None]]:
    """Yield the function that these searches call with their best score, after each generation."""
    if not shown:
        yield lambda best: None
        return
    from tqdm.auto import tqdm

    least = math.inf

    def advance(best: float) -> None:
        nonlocal least
        with bar.get_lock():
            least = min(least, best)
            bar.set_postfix_str(f"best {least:.2f} dB" if in_db else f"best {least:.4g}", False)
            bar.update()

    total = sum(_method(params).steps(params) for params in runs)
    title = "Searching" if len(runs) == 1 else f"Searching {len(runs)} times"
    waiting = "a first run compiles for 20 s" if in_db else ""
    with tqdm(total=total, desc=title, unit="gen", postfix=waiting) as bar:
        yield advance
        bar.update(total - bar.n)  # a search that was stored has no generations to report


def run_search(
    params: Parameters,
    report: Callable[[float], None],
    cost: Callable[[Array], float] | None = None,
) -> SearchResult:
    """Run `optimize` on checked settings, and `report` the best score after each generation."""
    from lsa.search.cost import UNUSABLE_DB, Cost  # Numba is slow to import

    if cost is None:
        keeper, unusable = Scorekeeper(Cost(params), report), UNUSABLE_DB
    else:
        keeper = Scorekeeper(partial(_own_scores, cost, params), report, in_db=False)
        unusable = math.inf
    try:
        _method(params).run(params, keeper)
    except KeyboardInterrupt:
        if not keeper.history or keeper.best[0] >= unusable:
            raise
        raise SearchInterrupted(_result(keeper, params, cost)) from None
    if keeper.best[0] < unusable:
        return _result(keeper, params, cost)
    if cost is not None:
        raise InputError("The cost was infinite for every array. Make it reject fewer.")
    if params.filter == "exact":
        require_floor(to_array(keeper.best[1], params).directivities, params, params.steering_deg)
    raise InputError(
        "The search met no array with a usable filter. Raise population or generations, "
        "lower truncation, or widen capsules."
    )


def _result(keeper: Scorekeeper, params: Parameters, cost: Callable | None) -> SearchResult:
    array, history = to_array(keeper.best[1], params), tuple(keeper.history)
    if cost is None:
        return SearchResult(array, params, evaluate(array, params).overall_error_db, history)
    error_db = math.nan  # a user's own cost may choose an array that the usual filter cannot use
    with catch_warnings(action="ignore"), suppress(InputError):
        error_db = evaluate(array, params).overall_error_db
    name = getattr(cost, "__name__", type(cost).__name__)
    return SearchResult(array, params, error_db, history, name)


def _own_scores(cost: Callable[[Array], float], params: Parameters, genes: Floats) -> Floats:
    """Call a user's cost on each candidate, and refuse what it may wrongly return."""
    scores = np.empty(len(genes))
    for i, row in enumerate(genes):
        array = to_array(row, params)
        try:
            value = cost(array)
        except Exception as error:
            raise InputError(f"The cost raised {error!r} for {array}. Correct it.") from error
        number = np.asarray(value)
        if number.size != 1 or number.dtype.kind not in "iuf" or not number.item() > -math.inf:
            raise InputError(
                f"The cost returned {quote(value)} for {array}. Return one real number, or "
                "float('inf') to reject the array."
            )
        scores[i] = number.item()
    return scores


def optimize_many(
    runs: Iterable[Parameters], executor: Executor | None = None
) -> list[SearchResult]:
    """Run independent searches, such as seeds or a sweep.

    Do not fork while another thread is searching. That thread may hold a lock, as it imports or
    compiles, and the child would wait for it for ever. Give a process pool
    ``get_context("spawn")`` as its ``mp_context``. Its workers then import your script, so start
    the pool under ``if __name__ == "__main__":``.

    Parameters
    ----------
    runs : iterable of Parameters
        The settings of each search. All are checked before the first starts.
    executor : concurrent.futures.Executor, optional
        A pool of threads or processes, or one from Dask or MPI. The results do not depend on it.
        By default, the searches run in turn.

    Returns
    -------
    list of SearchResult
        In the order of `runs`.
    """
    runs = list(runs)
    for params in runs:
        check_search(params)
    if executor is None:
        return [optimize(params) for params in runs]
    return list(executor.map(optimize, runs))
