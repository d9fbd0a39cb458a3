"""LSA-I as the best of several searches, which differ only in their seeds."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from threading import Event

from lsa.parameters import Parameters
from lsa.search import check_search, progress_bar, run_search
from lsa.search.progress import SearchInterrupted, SearchResult

Keep = Callable[[Parameters, Callable[[], SearchResult]], SearchResult]


def seeded(params: Parameters) -> list[Parameters]:
    """The settings of ``repeats`` searches, from ``seed`` upwards."""
    return [params.replace(seed=(params.seed + i) % 2**32) for i in range(params.repeats)]


def contenders(params: Parameters, seed_named: bool) -> list[Parameters]:
    """The settings of the searches whose best is LSA-I. A named seed asks for that search alone."""
    return [params] if seed_named else seeded(params)


def ranked(results: Sequence[SearchResult]) -> list[SearchResult]:
    """Put the least overall error first. Of two that differ only by round-off, the earlier wins."""
    return sorted(results, key=lambda result: round(result.overall_error_db, 6))


def search_all(
    runs: Sequence[Parameters], progress: bool = False, keep: Keep | None = None
) -> list[SearchResult]:
    """Run searches of one problem side by side, and return them `ranked`.

    Ctrl-C raises `SearchInterrupted`, with the best array that any of them has found.

    Parameters
    ----------
    runs : list of Parameters
        The settings of each search.
    progress : bool
        Whether to show one bar for them all.
    keep : callable, optional
        A store. It takes a search's settings and a function that runs it, and returns the result.
    """
    check_search(runs[0])
    stop = Event()

    def report(best_db: float) -> None:
        if stop.is_set():
            raise KeyboardInterrupt  # which only the main thread gets from Ctrl-C
        advance(best_db)

    def one(params: Parameters) -> SearchResult:
        if stop.is_set():
            raise KeyboardInterrupt
        search = partial(run_search, params, report)
        return keep(params, search) if keep else search()

    # Each search scores on all cores, but breeds on one. A second search fills those gaps.
    with progress_bar(runs, progress) as advance, ThreadPoolExecutor(2) as pool:
        if len(runs) == 1:
            return [one(runs[0])]
        futures = [pool.submit(one, params) for params in runs]
        try:
            return ranked([future.result() for future in futures])
        except KeyboardInterrupt:
            stop.set()
            if found := ranked([*filter(None, map(_so_far, futures))]):
                raise SearchInterrupted(found[0]) from None
            raise
        finally:
            stop.set()


def _so_far(future: Future[SearchResult]) -> SearchResult | None:
    """Wait for a search that was told to stop, and return what it has found, if anything."""
    error = future.exception()
    if isinstance(error, SearchInterrupted):
        return error.result
    return None if error else future.result()
