"""The folders of results that the commands and the book write. See the page "File formats"."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path
from typing import Any
from warnings import catch_warnings

import numpy as np

from lsa.array import Array, as_dict
from lsa.claims import YOURS, check_claims, renamed
from lsa.comparison import knee_hz, look_remark, mismatch_remark, require_alike
from lsa.design import OWN
from lsa.errors import DesignWarning, InputError, warn
from lsa.evaluation import METRICS, Evaluation, evaluate, same_design, uniform_array
from lsa.files.arrays import save_array
from lsa.files.output import optional_figure, write_table
from lsa.files.summary import Summary, describe, describe_filter, result_folder
from lsa.hardware.results import save_fir
from lsa.metrics import db
from lsa.parameters import KNEE_HZ, Parameters, rerun_notice, under_reading
from lsa.search.progress import SearchResult
from lsa.search.seeds import ranked

__all__ = ["save_evaluation", "save_fir", "save_reproduction", "save_search"]


def save_search(result: SearchResult, out: str | Path) -> Summary:
    """Write what ``lsa optimize`` writes: the array in three formats, and the history.

    Parameters
    ----------
    result : SearchResult
        What `lsa.optimize` returned.
    out : str or pathlib.Path
        The folder, which is made if need be. Files in it are replaced only when all are ready.

    Returns
    -------
    dict
        What ``summary.json`` holds; see the page "File formats".
    """
    with result_folder(out, evaluate(result.array, result.params)) as (folder, summary):
        summary |= _write_search(result, folder)
    return summary


def save_evaluation(design: Evaluation, out: str | Path) -> Summary:
    """Write what ``lsa evaluate`` writes: the metrics, and Figs. 1-5 for one array.

    Parameters
    ----------
    design : Evaluation
        What `lsa.evaluate` returned.
    out : str or pathlib.Path
        The folder, which is made if need be. Files in it are replaced only when all are ready.

    Returns
    -------
    dict
        What ``summary.json`` holds; see the page "File formats".
    """
    with result_folder(out, design) as (folder, summary):
        _write_metrics(design, folder / "metrics.csv")
        _write_figures({"Array": design}, folder, KNEE_HZ)
    return summary


def save_reproduction(
    result: SearchResult | Sequence[SearchResult] | Evaluation | Array, out: str | Path
) -> Summary:
    """Write what ``lsa reproduce`` writes: the search, both arrays' metrics, figures and claims.

    Parameters
    ----------
    result : SearchResult, list of SearchResult, Evaluation or Array
        The search whose array is LSA-I, or several searches of which it is the best. A design of
        your own takes LSA-I's place. LSA-II gets its parameters, its filter and its grid. A bare
        array is evaluated at the paper's settings.
    out : str or pathlib.Path
        The folder, which is made if need be. Files in it are replaced only when all are ready.

    Returns
    -------
    dict
        What ``summary.json`` holds; see the page "File formats".
    """
    if isinstance(result, Evaluation | Array):
        searches, name = [], YOURS
        runs = [result if isinstance(result, Evaluation) else evaluate(result)]
    else:
        searches = ranked([result] if isinstance(result, SearchResult) else result)
        runs, name = [evaluate(each.array, each.params) for each in searches], "LSA-I"
    if not runs:
        raise InputError("The list of searches is empty. Give one or more.")
    one, two = runs[0], _baseline(runs[0])
    for other in runs[1:]:
        require_alike({"the best search": one, f"that of seed {other.params.seed}": other})
    claims = check_claims(one, two, name=name)
    with result_folder(out, one) as (folder, summary):
        if searches:
            summary |= _write_search(searches[0], folder)
        if len(searches) > 1:
            summary["searches"] = [_outline(each) for each in searches]
        summary |= {
            "lsa_ii": describe(two) | describe_filter(two),
            "claims_apply_to": _scope(runs, two, name),
            "claims": [vars(claim) for claim in claims],
        }
        _write_metrics(one, folder / "metrics.csv")
        _write_metrics(two, folder / "metrics-lsa-ii.csv")
        _write_figures({name: one, "LSA-II": two}, folder, knee_hz(two), {name: runs})
        header = "statement", "test", "measured", "verdict", "applies_to", "key"
        rows = ([*astuple(c), summary["claims_apply_to"], vars(c)["key"]] for c in claims)
        write_table(folder / "claims.csv", header, rows)
    return summary


def _baseline(design: Evaluation) -> Evaluation:
    """LSA-II, with a design's parameters, filter, microphones and grid."""
    array, params = uniform_array(design.params), design.params
    try:
        return same_design(design, array)
    except InputError as error:
        if design.filter_name != OWN and not design.measured:
            raise
        warn(
            f"LSA-II has ideal microphones and the {params.filter} filter, as it cannot have those "
            f"of your design. {error}"
        )
        return evaluate(array, params, design.frequencies_hz, design.steering_deg)


def _outline(result: SearchResult) -> Summary:
    seed, error_db = result.params.seed, result.overall_error_db
    return {"seed": seed, "overall_error_db": error_db, "array": as_dict(result.array)}


def _scope(runs: Sequence[Evaluation], two: Evaluation, name: str) -> str:
    """Say what a reproduction's verdicts are about, and where they could mislead."""
    params = runs[0].params
    subject = f"{YOURS}, in LSA-I's place." if name == YOURS else ""
    if len(runs) > 1:
        subject = f"LSA-I is the best of {len(runs)} searches, and has seed {params.seed}."
        params = params.replace(seed=min(run.params.seed for run in runs))
    mismatch = renamed(mismatch_remark(runs[0], two), name)
    settings = rerun_notice(params) or ("" if mismatch else "The paper's settings.")
    return " ".join(filter(None, [subject, settings, mismatch, look_remark(params)]))


def save_interrupted(result: SearchResult, out: str | Path) -> str:
    """Save an interrupted search's array under a name that no other file has, and say where.

    If it cannot be saved, the message holds the array itself.
    """
    error_db = f"{result.overall_error_db:.2f} dB{under_reading(result.params)}"
    opening = f"Interrupted. The best array so far, at {error_db},"
    path = None
    try:
        path = _claim_a_name(Path(out))
        save_array(result.array, path)
    except (InputError, OSError):
        if path:
            path.unlink()
        return f"{opening} cannot be saved in {out}. {copy_out(result.array)}"
    return f"{opening} is in {path}"


def copy_out(array: Array) -> str:
    """The end of a message that has to carry an array, because no file can."""
    return f"To keep the array, copy this into a .json file: {json.dumps(as_dict(array))}"


def _claim_a_name(folder: Path) -> Path:
    """Make an empty file that was not there before. One Ctrl-C may stop several searches."""
    folder.mkdir(parents=True, exist_ok=True)
    path, number = folder / "array-interrupted.json", 1
    while True:
        with suppress(FileExistsError):
            path.touch(exist_ok=False)
            return path
        number += 1
        path = folder / f"array-interrupted-{number}.json"


def _write_search(result: SearchResult, folder: Path) -> Summary:
    for ending in "json", "csv", "xml":
        save_array(result.array, folder / f"array.{ending}")
    rows = ((generation, *row) for generation, row in enumerate(result.history))
    header = "generation", "evaluations", "best_db", "median_db"
    _write_errors(folder / "history.csv", header, rows, result.params)
    if result.own_cost:
        own = f"The user's function {result.own_cost}. The parameters alone give another array."
        return {"evaluations": result.evaluations, "own_cost": own}
    return {"evaluations": result.evaluations}


def _write_metrics(design: Evaluation, path: Path) -> None:
    grid = np.meshgrid(design.frequencies_hz, design.steering_deg, indexing="ij")
    columns = np.stack([*grid, *(db(getattr(design, name)) for name in METRICS)], axis=-1)
    header = ["frequency_hz", "steering_deg", *(f"{name}_db" for name in METRICS)]
    _write_errors(path, header, columns.reshape(-1, len(header)), design.params)


def _write_errors(
    path: Path, header: Sequence[str], rows: Iterable[Iterable[object]], params: Parameters
) -> None:
    if reading := params.reading:
        header, rows = [*header, "reading"], ([*row, reading] for row in rows)
    write_table(path, header, rows)


def _write_figures(
    designs: dict[str, Evaluation],
    folder: Path,
    mark_hz: float | None,
    ranges: Mapping[str, Sequence[Evaluation]] | None = None,
) -> None:
    name, first = next(iter(designs.items()))
    drawings: dict[str, Callable[[], Any]] = {
        "fig1": lambda: figures.geometry(designs),
        "fig2": lambda: figures.element_patterns(first, name),
        "fig3": lambda: figures.against_frequency(designs, mark_hz=mark_hz, ranges=ranges),
        "fig4": lambda: figures.against_steering(designs, ranges=ranges),
        "fig5": lambda: figures.beampatterns(first, name),
    }
    if len(designs) > 1:
        drawings["maps"] = lambda: figures.maps(designs)
    for stem, draw in drawings.items():
        with optional_figure(folder / stem):
            from lsa import figures  # Matplotlib is slow to import, and its settings can stop that
            from lsa.plotting.canvas import save_figure

            with catch_warnings(action="ignore", category=DesignWarning):  # evaluate gave them
                save_figure(draw(), folder / stem)
