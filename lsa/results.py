"""The folders of results that the commands and the book write. See the page "File formats"."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import astuple
from itertools import count
from pathlib import Path
from warnings import catch_warnings

import numpy as np

from lsa.array import Array
from lsa.claims import YOURS, check_claims, renamed
from lsa.comparison import knee_hz, look_remark, mismatch_remark
from lsa.design import OWN
from lsa.errors import DesignWarning, InputError, warn
from lsa.evaluation import METRICS, Evaluation, evaluate, same_design, uniform_array
from lsa.files.arrays import save_array
from lsa.files.output import write_table
from lsa.files.summary import Summary, describe, describe_filter, result_folder
from lsa.hardware.results import save_fir
from lsa.metrics import db
from lsa.parameters import KNEE_HZ, Parameters, rerun_notice, under_reading
from lsa.search.progress import SearchResult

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


def save_reproduction(result: SearchResult | Evaluation | Array, out: str | Path) -> Summary:
    """Write what ``lsa reproduce`` writes: the search, both arrays' metrics, figures and claims.

    Parameters
    ----------
    result : SearchResult, Evaluation or Array
        The search whose array is LSA-I, or a design of your own in its place. LSA-II gets its
        parameters, its filter and its grid. A bare array is evaluated at the paper's settings.
    out : str or pathlib.Path
        The folder, which is made if need be. Files in it are replaced only when all are ready.

    Returns
    -------
    dict
        What ``summary.json`` holds; see the page "File formats".
    """
    if isinstance(result, SearchResult):
        one, name = evaluate(result.array, result.params), "LSA-I"
    else:
        one = result if isinstance(result, Evaluation) else evaluate(result)
        name = YOURS
    two = _baseline(one)
    claims = check_claims(one, two, name=name)
    with result_folder(out, one) as (folder, summary):
        if isinstance(result, SearchResult):
            summary |= _write_search(result, folder)
        summary |= {
            "lsa_ii": describe(two) | describe_filter(two),
            "claims_apply_to": _scope(one, name),
            "claims": [vars(claim) for claim in claims],
        }
        _write_metrics(one, folder / "metrics.csv")
        _write_metrics(two, folder / "metrics-lsa-ii.csv")
        _write_figures({name: one, "LSA-II": two}, folder, knee_hz(two))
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


def _scope(design: Evaluation, name: str) -> str:
    """Say what a reproduction's verdicts are about, and where they could mislead."""
    subject = f"{YOURS}, in LSA-I's place." if name == YOURS else ""
    mismatch = renamed(mismatch_remark(design), name)
    settings = rerun_notice(design.params) or ("" if mismatch else "The paper's settings.")
    return " ".join(filter(None, [subject, settings, mismatch, look_remark(design.params)]))


def save_interrupted(result: SearchResult, out: str | Path) -> str:
    """Save an interrupted search's array under a name that no other file has, and say where."""
    Path(out).mkdir(parents=True, exist_ok=True)
    for n in count(1):
        path = Path(out, "array-interrupted.json" if n == 1 else f"array-interrupted-{n}.json")
        with suppress(FileExistsError):
            path.touch(exist_ok=False)  # claims the name: one Ctrl-C may stop several searches
            break
    save_array(result.array, path)
    error = f"{result.overall_error_db:.2f} dB{under_reading(result.params)}"
    return f"Interrupted. The best array so far, at {error}, is in {path}"


def _write_search(result: SearchResult, folder: Path) -> Summary:
    for ending in "json", "csv", "xml":
        save_array(result.array, folder / f"array.{ending}")
    rows = ((generation, *row) for generation, row in enumerate(result.history))
    header = "generation", "evaluations", "best_db", "median_db"
    _write_errors(folder / "history.csv", header, rows, result.params)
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


def _write_figures(designs: dict[str, Evaluation], folder: Path, mark_hz: float | None) -> None:
    from lsa import figures  # Matplotlib is slow to import, and a search does not need it
    from lsa.plotting.canvas import save_if_drawable

    name, first = next(iter(designs.items()))
    with catch_warnings(action="ignore", category=DesignWarning):  # evaluate has given them
        drawn = (
            figures.geometry({label: design.array for label, design in designs.items()}),
            figures.element_patterns(first.array, name),
            figures.against_frequency(designs, mark_hz=mark_hz),
            figures.against_steering(designs),
            figures.beampatterns(first, name),
        )
    for number, figure in enumerate(drawn, start=1):
        save_if_drawable(figure, folder / f"fig{number}")
    if len(designs) > 1:
        save_if_drawable(figures.maps(designs), folder / "maps")
