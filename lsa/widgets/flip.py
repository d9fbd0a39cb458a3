"""One slider over pictures that Python has drawn beforehand, so that it needs no kernel."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import Any

import ipywidgets
import numpy as np
import traitlets
from numpy.typing import ArrayLike

from lsa.errors import InputError
from lsa.metrics import db
from lsa.plotting.charts import Series
from lsa.plotting.look import ANGLES_DEG, FLOOR_DB, IDEAL, line_numbers
from lsa.widgets.assets import script
from lsa.widgets.base import Drawing, Panel, tied

Picture = dict[str, Any]
ROUND_OFF_DB = -120


class Pages(Drawing):
    """Draws the frame nearest to `value`."""

    _esm = script("flipbook.js")
    value = traitlets.Float().tag(sync=True)


def flipbook(
    label: str,
    values: ArrayLike,
    draw: Callable[[Any], Sequence[Any]],
    start: float | None = None,
) -> ipywidgets.VBox:
    """Make a slider over pictures that are drawn beforehand. The axes are the same in all.

    Parameters
    ----------
    label
        The slider's name, with its unit.
    values
        The slider's evenly spaced values, shape (V,).
    draw
        Called once with each value. It returns one or two panels, made by `polar`, `lines` or
        `sketch`, and then a sentence to show under them.
    start
        The slider opens at the value nearest to this, or else at the least.

    Returns
    -------
    ipywidgets.VBox
        The widget. It needs no kernel once it is drawn.
    """
    points = np.ravel(values).tolist()
    steps = np.diff(points)
    if not points or not np.allclose(steps, steps[:1], atol=0) or (steps == 0).any():
        raise InputError("A flipbook needs evenly spaced values, as from np.linspace.")
    points.sort()
    frames = [_frame(draw(value)) for value in points]
    if len({tuple(panel["kind"] for panel in frame["panels"]) for frame in frames}) > 1:
        raise InputError("draw must return the same kinds of panel for every value.")
    _number_lines(frames)
    pages = Pages(spec={"values": points, "frames": frames})
    control = tied(label, points, points[0] if start is None else start, pages, "value")
    return Panel([control, pages], f"A figure with a slider: {label}.")


def _frame(drawn: Sequence[Any]) -> dict[str, Any]:
    if [type(part) for part in drawn] not in ([dict, str], [dict, dict, str]):
        raise InputError("draw must return one or two panels, and then a sentence.")
    sentence = re.sub(r"(?<![\w.])-(?=\d)", "\N{MINUS SIGN}", drawn[-1])
    return {"panels": deepcopy(list(drawn[:-1])), "sentence": sentence}


def _number_lines(frames: Sequence[Mapping[str, Any]]) -> None:
    """Give each curve but the ideal the number of its style, which is the same in all frames."""
    panels = [panel for frame in frames for panel in frame["panels"]]
    curves = [curve for panel in panels for curve in panel["curves"]]
    numbers = line_numbers(curve["name"] for curve in curves)
    for curve in curves:
        if curve["name"] != IDEAL:
            curve["line"] = numbers[curve["name"]]


def polar(title: str, responses: Series) -> Picture:
    """Make a polar panel for `flipbook`. It shows levels in dB, from -40 at the centre.

    Parameters
    ----------
    title
        The panel's heading.
    responses
        Each curve's name and its linear response, real or complex, shape (361,), at the angles
        of `lsa.plotting.ANGLES_DEG`. 0° is to the right, along the array, and 90° is up.

    Returns
    -------
    dict
        The panel, as plain data.
    """
    curves = []
    for name, response in responses.items():
        _check_length(name, response, ANGLES_DEG)
        level = db(np.abs(response) ** 2).clip(min=FLOOR_DB).round(2)
        curves.append({"name": name, "y": _numbers(level)})
    return {"kind": "polar", "title": title, "curves": curves}


def lines(
    x: ArrayLike, xlabel: str, ylabel: str, curves: Series, mark: float | None = None
) -> Picture:
    """Make a panel of curves for `flipbook`.

    Parameters
    ----------
    x
        The points of the horizontal axis, shape (N,).
    xlabel, ylabel
        The axes' names, with their units. If `ylabel` says dB, values under -120 are taken for
        round-off, and drawn at -120.
    curves
        Each curve's name and its values, shape (N,). A NaN leaves a gap.
    mark
        Where to draw a vertical line, in the unit of `x`.

    Returns
    -------
    dict
        The panel, as plain data.
    """
    least = ROUND_OFF_DB if "dB" in ylabel else -np.inf
    for name, y in curves.items():
        _check_length(name, y, x)
    return {
        "kind": "lines",
        "title": ylabel,
        "xlabel": xlabel,
        "x": _numbers(x),
        "mark": None if mark is None else _numbers(mark)[0],
        "curves": [{"name": n, "y": _numbers(np.maximum(y, least))} for n, y in curves.items()],
    }


def sketch(
    title: str,
    shapes: Mapping[str, tuple[ArrayLike, ArrayLike]],
    labels: Mapping[str, tuple[float, float]] | None = None,
    dial: bool = False,
) -> Picture:
    """Make a drawing for `flipbook`, with equal scales and no axes.

    Parameters
    ----------
    title
        The panel's heading.
    shapes
        Each line's name and its ``(x, y)``, both of shape (N,) and in any one unit. A NaN breaks
        a line, and a point on its own is a dot. A name that starts with an underscore stays out
        of the legend, and its line is solid.
    labels
        Each text and the ``(x, y)`` of its middle.
    dial
        If true, a drag sets the slider to the hand's angle about the origin, in degrees from 0
        to 360, anticlockwise from the x axis.

    Returns
    -------
    dict
        The panel, as plain data.
    """
    curves = []
    for name, (x, y) in shapes.items():
        _check_length(name, y, x)
        curves.append({"name": name, "x": _numbers(x), "y": _numbers(np.where(np.isnan(x), x, y))})
    return {
        "kind": "sketch",
        "dial": dial,
        "title": title,
        "curves": curves,
        "labels": [[text, *_numbers(point)] for text, point in (labels or {}).items()],
    }


def _check_length(name: str, values: ArrayLike, axis: ArrayLike) -> None:
    if np.size(values) != np.size(axis):
        raise InputError(
            f"The curve {name!r} has {np.size(values)} values. Give {np.size(axis)}, one a point."
        )


def _numbers(values: ArrayLike) -> list[float | None]:
    """Keep the digits that can be seen. JSON has no NaN, so a gap becomes None."""
    flat = np.ravel(values).astype(float).round(9) + 0.0
    return [float(f"{value:.5g}") if np.isfinite(value) else None for value in flat]
