"""Solve problem (24): find the positions and directivities with the least overall error."""

from collections.abc import Iterable
from concurrent.futures import Executor

from lsa.array import check_phase, check_reference
from lsa.errors import InputError
from lsa.evaluation import evaluate
from lsa.exact import highest_wng, require_floor
from lsa.parameters import Parameters
from lsa.search.encoding import search_reach, search_reference, to_array
from lsa.search.progress import Scorekeeper, SearchInterrupted, SearchResult


def check_search(params: Parameters) -> None:
    """Refuse settings for which no array has a filter."""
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


def optimize(params: Parameters | None = None, *, progress: bool = False) -> SearchResult:
    """Run the search that ``params.search`` names, on all cores.

    The same parameters give the same array, and the caller's random state is left as it was.
    `progress` shows a bar, in a terminal or a notebook. Ctrl-C raises `SearchInterrupted`.
    """
    # numba and DEAP take a while to import, and only a search needs them.
    from tqdm.auto import tqdm

    from lsa.search import genetic, thorough
    from lsa.search.cost import UNUSABLE_DB, Cost

    settings = params or Parameters()
    check_search(settings)
    method = genetic if settings.search == "ga" else thorough

    def report(best_db: float) -> None:
        if bar is not None:
            bar.set_postfix_str(f"best {best_db:.2f} dB", refresh=False)
            bar.update()

    def result() -> SearchResult:
        array = to_array(keeper.best[1], settings)
        error_db = evaluate(array, settings).overall_error_db
        return SearchResult(array, settings, error_db, tuple(keeper.history))

    keeper = Scorekeeper(Cost(settings), report)
    bar = tqdm(total=method.steps(settings), desc="Searching", unit="gen") if progress else None
    try:
        method.run(settings, keeper)
    except KeyboardInterrupt:
        if not keeper.history or keeper.best[0] >= UNUSABLE_DB:
            raise
        raise SearchInterrupted(result()) from None
    finally:
        if bar is not None:
            bar.close()
    if keeper.best[0] >= UNUSABLE_DB:
        if settings.filter == "exact":
            nearest = to_array(keeper.best[1], settings)
            require_floor(nearest.directivities, settings, settings.steering_deg)
        raise InputError(
            "The search met no array with a usable filter. Raise population or generations, "
            "lower truncation, or widen capsules."
        )
    return result()


def optimize_many(
    runs: Iterable[Parameters], executor: Executor | None = None
) -> list[SearchResult]:
    """Run independent searches, such as seeds or a sweep, and return the results in order.

    `executor` is any `concurrent.futures.Executor`: a process pool, or one from Dask or MPI. The
    results do not depend on it. Every run is checked before the first starts.
    """
    runs = list(runs)
    for params in runs:
        check_search(params)
    return list((map if executor is None else executor.map)(optimize, runs))
