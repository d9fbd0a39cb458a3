"""Curves in stacked panels, and polar plots. Nothing here touches pyplot."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator
from numpy.typing import ArrayLike

from lsa.errors import InputError
from lsa.metrics import db
from lsa.plotting.canvas import ShownFigure, is_named
from lsa.plotting.layout import fit_labels, fit_legend, fit_polars, place_polars, text_size
from lsa.plotting.look import (
    ANGLES_DEG,
    AXIS,
    FLOOR_DB,
    IDEAL,
    WIDTH_IN,
    dress,
    ink,
    styles,
    tint,
    title_look,
)

Series = Mapping[str, ArrayLike]


def add_legend(figure: Figure, where: Any = "outside upper center") -> None:
    """Give a figure one legend for all its panels, if it has more than one named curve."""
    named = {}
    for axes in figure.axes:
        handles, _ = axes.get_legend_handles_labels()
        for handle in [*filter(is_named, axes.lines), *handles]:
            named[str(handle.get_label())] = handle
    if len(named) > 1:
        width = sum(len(name) + 6 for name in named)  # in characters, with each one's line
        columns = min(len(named), 4 if width < 56 else 2)
        labels = ["IDP" if name == IDEAL else name for name in named]
        size = text_size(0.95, "legend.fontsize")
        look: Any = {"loc": where, "frameon": False, "fontsize": size, "handlelength": 2.6}
        make = partial(_legend, figure, list(named.values()), labels, **look)
        make(ncols=columns)
        if isinstance(figure, ShownFigure):
            figure.on_resize.insert(0, partial(fit_legend, figure, make, columns))


def _legend(figure: Figure, handles: list, labels: list[str], **look: Any) -> None:
    """Matplotlib's legend, which by itself may leave out a label that starts with "_"."""
    legend = figure.legend(handles, ["name"] * len(labels), **look)
    for text, label in zip(legend.texts, labels, strict=True):
        text.set_text(label)


def draw_band(axes: Axes, x: ArrayLike, rows: ArrayLike, label: str, **look: Any) -> None:
    """Shade from the first of two rows, shape (2, X), to the second, and record both as `label`."""
    lower, upper = np.asarray(rows)
    axes.fill_between(x, lower, upper, linewidth=0, **look)
    for edge, side in (lower, "lower"), (upper, "upper"):
        axes.plot(x, edge, visible=False, label=f"_{label}, {side}")


def cut_axis(axes: Axes, bottom: float, top: float) -> bool:
    """Keep the y axis within these limits, and say whether any curve then leaves it.

    A triangle at the edge marks the furthest point of each stretch that is off the scale.
    """
    lowest, highest = axes.get_ylim()
    axes.set_ylim(max(lowest, bottom), min(highest, top))
    leaves = False
    for line in filter(Line2D.get_visible, axes.lines):
        x, y = np.asarray(line.get_xydata()).T
        for marker, edge, beyond in ("^", top, y - top), ("v", bottom, bottom - y):
            stretches = np.split(np.arange(len(x)), np.flatnonzero(np.diff(beyond > 0)) + 1)
            peaks = [each[beyond[each].argmax()] for each in stretches if beyond[each[0]] > 0]
            if peaks:
                look: Any = {"color": line.get_color(), "s": text_size(2.4), "clip_on": False}
                axes.scatter(x[peaks], [edge] * len(peaks), marker=marker, zorder=3, **look)
                leaves = True
    return leaves


def stacked_axes(
    rows: int, row_height_in: float, *, sharex: bool = True
) -> tuple[ShownFigure, list[Axes]]:
    """Make an empty figure in the book's look, with its panels one above the other.

    Parameters
    ----------
    rows : int
        The number of panels.
    row_height_in : float
        The height of each panel, in inches. The figure has 0.9 more for labels, and is 5.2 wide.
    sharex : bool
        Whether the panels share one x axis, whose numbers then stand under the last panel only.

    Returns
    -------
    figure : matplotlib.figure.Figure
        It shows itself as the last line of a notebook's cell.
    axes : list of matplotlib.axes.Axes
        The `rows` panels, from the top down.
    """
    figure = ShownFigure(figsize=(WIDTH_IN, 0.9 + row_height_in * rows), layout="constrained")
    all_axes = list(figure.subplots(rows, sharex=sharex, squeeze=False)[:, 0])
    for axes in all_axes:
        dress(axes)
    figure.on_resize.append(partial(fit_labels, figure))
    return figure, all_axes


def curves(
    x: ArrayLike,
    xlabel: str,
    panels: Mapping[str, Series],
    *,
    marker: str = "",
    log_x: bool = False,
) -> Figure:
    """Plot named curves in panels, one above the other.

    Parameters
    ----------
    x : array_like
        The X points that all curves share.
    xlabel : str
        The label of that axis, with its unit.
    panels : dict
        ``{y label: {curve name: values}}``. Values of shape (X,) make a curve. Values of shape
        (3, X) make a middle curve in a band from the first row to the last.
    marker : str
        A Matplotlib marker for each point, such as ``"o"``.
    log_x : bool
        Whether the x axis is logarithmic.

    Returns
    -------
    matplotlib.figure.Figure
    """
    x = np.asarray(x)
    if x.size == 1:
        marker = marker or "o"  # a line through one point cannot be seen
    figure, all_axes = stacked_axes(len(panels), 2.2 if len(panels) == 1 else 1.5)
    style_of = styles(name for series in panels.values() for name in series)
    for axes, (ylabel, series) in zip(all_axes, panels.items(), strict=True):
        for name, values in series.items():
            y, style = np.asarray(values, dtype=float), style_of[name]
            if y.size != x.size and y.shape != (3, x.size):
                raise InputError(
                    f"The curve {name} has shape {y.shape}. Give {x.size} values, or three rows of "
                    "them for a band, as from numpy.percentile(rows, [0, 50, 100], axis=0)."
                )
            if y.shape == (3, x.size):
                draw_band(axes, x, y[::2], style["label"], color=style["color"], alpha=0.22)
                y = y[1]
            axes.plot(x, y, marker=marker, markersize=4, **style)
        axes.set(ylabel=ylabel, xscale="log" if log_x else "linear")
    if log_x:
        all_axes[-1].xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        all_axes[-1].xaxis.set_major_formatter("{x:g}")
        all_axes[-1].xaxis.set_minor_formatter("")
    all_axes[-1].set_xlabel(xlabel)
    figure.align_ylabels()
    add_legend(figure)
    return figure


def polars(panels: Mapping[str, Series], columns: int = 2) -> Figure:
    """Plot responses against the arrival angle, in dB. 0 degrees is to the right, and 90 is up.

    Parameters
    ----------
    panels : dict
        ``{title: {curve name: response}}``. A response is a linear amplitude, real or complex, at
        each of `ANGLES_DEG` (0 to 360 degrees), shape (361,). The name `IDEAL` is drawn dotted.
    columns : int
        The number of panels in a row.

    Returns
    -------
    matplotlib.figure.Figure
    """
    figure, all_axes = polar_axes(len(panels), columns)
    style_of = styles(name for series in panels.values() for name in series)
    peak = max(np.abs(values).max() for series in panels.values() for values in series.values())
    top = max(5, math.ceil(db(peak**2) + 1))
    rings = range(-20, top, 20)
    theta = np.radians(ANGLES_DEG)
    for axes, (title, series) in zip(all_axes, panels.items(), strict=True):
        for i, (name, values) in enumerate(series.items()):
            levels = db(np.abs(values) ** 2).clip(min=FLOOR_DB)
            axes.plot(theta, levels, **style_of[name])
            if i == 0:
                axes.fill(theta, levels, color=tint(style_of[name]["color"], 0.15), zorder=0.4)
        axes.set_title(title, y=1, pad=text_size(2.2), **title_look())
        axes.set_thetagrids(range(0, 360, 90), fontsize=text_size(0.85, "xtick.labelsize"))
        small = text_size(0.75, "ytick.labelsize")
        axes.set_rgrids(rings, labels=[])
        for ring in rings:  # Matplotlib's own labels would lie under the curves
            paper = {"boxstyle": "square,pad=0.05", "fc": tint(AXIS, 0.07), "ec": "none"}
            look: Any = {"size": small, "color": ink(), "ha": "center", "va": "center"}
            axes.text(1.5 * np.pi, ring, f"{ring}".replace("-", "−"), bbox=paper, **look)
        axes.set_rlim(FLOOR_DB, top)
    note = f"Angle: where sound comes from. Radius: gain in dB, from −{-FLOOR_DB}."
    figure.supxlabel(note, size=text_size(0.9))
    add_legend(figure, "upper center")
    return figure


def polar_axes(count: int, columns: int, labelled: bool = True) -> tuple[ShownFigure, list[Any]]:
    """Make centred rows of polar panels. They are placed by rule, as a layout engine is slow.

    A `labelled` panel has room for angles round it, and its figure has room for a legend.
    """
    columns = min(columns, count)
    margins = [0.66, 0.78, 0.5, 0.1] if labelled else [0.14, 0.36, 0.35, 0]  # for 10 points
    beside, above, foot, head = text_size(0.1) * np.array(margins)  # all lengths are in inches
    cell = WIDTH_IN / max(columns, 2)
    side = max(cell - beside, cell / 4)
    height = foot + math.ceil(count / columns) * (side + above) + head
    figure = ShownFigure(figsize=(WIDTH_IN, height))
    all_axes = []
    for _ in range(count):
        axes = figure.add_axes((0, 0, 1, 1), projection="polar", facecolor=tint(AXIS, 0.07))
        axes.spines["polar"].set_color(tint(AXIS, 0.37))
        axes.tick_params(pad=1, labelcolor=ink())
        axes.grid(color=tint(AXIS, 0.4))
        axes.set_axisbelow(True)
        all_axes.append(axes)
    place_polars(all_axes, columns, cell, side, side + above, foot)
    figure.on_resize += [partial(fit_labels, figure), partial(fit_polars, all_axes, columns)]
    return figure, all_axes
