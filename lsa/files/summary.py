"""What every folder of results has: ``summary.json``. See the page "File formats"."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from platform import python_version
from typing import Any

from lsa.array import as_dict
from lsa.design import OWN, Design
from lsa.evaluation import Evaluation
from lsa.files.output import staging
from lsa.metrics import db
from lsa.parameters import resolved

Summary = dict[str, Any]


_PACKAGES = ("linear-superarray", "numpy", "scipy", "deap", "numba", "matplotlib")


@contextmanager
def result_folder(
    out: str | Path, design: Evaluation, origin: Summary | None = None
) -> Iterator[tuple[Path, Summary]]:
    """Yield a scratch folder and a summary to add to. Both move into `out` if all goes well.

    The summary describes `design`, and its filter too unless `origin` describes another.
    """
    summary = describe(design) | (origin or describe_filter(design))
    with staging(out) as folder:
        yield folder, summary
        summary["parameters"] = resolved(design.params)
        summary["versions"] = {"python": python_version()} | {p: version(p) for p in _PACKAGES}
        summary["files"] = sorted(file.name for file in folder.iterdir())
        text = json.dumps(summary, indent=2, allow_nan=False) + "\n"
        (folder / "summary.json").write_text(text, encoding="utf-8")


def describe_filter(design: Design) -> Summary:
    """Which filter was really used, and for which microphones."""
    table = {"capsule_table": design.measured.name} if design.measured else {}
    if design.filter_name != OWN:
        return {"filter": design.filter_name} | table
    name = getattr(design.filter, "__name__", type(design.filter).__name__)
    own = "taps" if design.filter is None else f"function {name}"
    return {"filter": OWN, "own_filter": f"The user's {own}, not the filter in parameters."} | table


def describe(design: Evaluation) -> Summary:
    """A design's array, and the few numbers that sum it up."""
    reading = {"reading": design.params.reading} if design.params.reading else {}
    return reading | {
        "overall_error_db": design.overall_error_db,
        "median_error_db": design.median_error_db,
        "lowest_wng_db": float(db(design.wng.min())),
        "lowest_noisy_wng_db": float(db(design.noisy_wng.min())),
        "gain_range_db": db([design.gain.min(), design.gain.max()]).tolist(),
        "array": as_dict(design.array),
    }
