"""The searches that a chapter asks for, and the files that it offers."""

import os
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np

from lsa.array import Array
from lsa.errors import DesignWarning, InputError
from lsa.evaluation import Evaluation, evaluate
from lsa.notebook.display import folded
from lsa.notebook.live import live

# Earlier releases had the others here.
from lsa.notebook.settings import (
    CELL_HEADING,
    PLACES,
    as_printed,
    both_readings,
    start,
    to_build,
    with_paper_filter,
)
from lsa.notebook.store import BUILD_VARIABLE, WORK_VARIABLE, kept
from lsa.parameters import Parameters
from lsa.results import save_interrupted
from lsa.search import optimize
from lsa.search.encoding import to_array
from lsa.search.progress import SearchInterrupted, SearchResult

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
    try:
        return kept(params, lambda: optimize(params, progress=progress and _BARS))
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
    runs = [(name, (p.seed + i) % 2**32) for name, p in cases.items() for i in range(p.repeats)]
    if _BARS:
        from tqdm.auto import tqdm

        runs = tqdm(runs, "Searching", unit="search")
    found: dict[Any, list[Evaluation]] = {name: [] for name in cases}
    for name, seed in runs:
        result = searched(_coarser(cases[name]).replace(seed=seed), progress=False)
        found[name].append(evaluate(result.array, cases[name]))
    return found


def unsearched(params: Parameters, count: int = 100) -> list[Evaluation]:
    """Evaluate arrays from random genes, such as a search starts from. They are its control.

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


def _coarser(params: Parameters) -> Parameters:
    if params.filter != "exact":
        return params
    steps = min(4 * params.f_step_hz, 200_000), min(3 * params.steer_step_deg, 360)
    return params.replace(f_step_hz=steps[0], steer_step_deg=steps[1])


def offer(save: Callable[[Any, Path], object], result: object, name: str, label: str = "") -> None:
    """Save a result in ``results_dir/name/``, and link to it.

    By default ``results_dir`` is ``results``, in the kernel's working directory. The links start
    from that directory too, or from the output notebook's if papermill has ``--inject-paths``.

    Parameters
    ----------
    save : callable
        A function of the result and a folder, such as `lsa.results.save_search`.
    result : object
        What to save.
    name : str
        The folder's name.
    label : str
        What stands before the links. By default, the folder's name.
    """
    work = os.environ.get(WORK_VARIABLE)
    place = PLACES["results"] / name
    folder = Path(work, "downloads", place) if work else place
    try:
        summary = save(result, folder)
    except (InputError, OSError) as error:
        if BUILD_VARIABLE in os.environ:  # make must not publish a page without its files
            raise
        print(f"Nothing was saved. {error}")
        return
    files = sorted(file.name for file in folder.iterdir() if not file.name.startswith("."))
    if isinstance(summary, dict) and "files" in summary:  # leave out what an earlier run left
        files = [file for file in files if file in (*summary["files"], "summary.json")]
    address = quote(Path(os.path.relpath(place, PLACES["notebook"])).as_posix())
    links = (f'<a href="{address}/{quote(f)}" download>{escape(f)}</a>' for f in files)
    row = " · ".join(links)
    label = f"Download {label or name}"
    if len(files) > 6:
        html = folded(f"{label} ({len(files)} files)", f'<p class="lsa-files">{row}</p>')
    else:
        html = f'<p class="lsa-files"><strong>{escape(label)}:</strong> {row}</p>'
    live(f"Run All saves, in {place.as_posix()}/: {', '.join(files)}", html)


def studied(params: Parameters) -> SearchResult:
    """One search as `study` runs it, for the notebooks of release 1.1.0."""
    result = searched(_coarser(params))
    error_db = evaluate(result.array, params).overall_error_db
    return replace(result, params=params, overall_error_db=error_db)


def over_seeds(params: Parameters) -> list[Evaluation]:
    """`study` for one case, for the notebooks of release 1.1.0."""
    return study({"": params})[""]
