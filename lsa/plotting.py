"""The look of every figure, and the numbers behind one. Nothing here touches pyplot."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator, Mapping
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from numpy.typing import ArrayLike

from lsa.array import Floats
from lsa.metrics import db
from lsa.tables import write_table

ANGLES_DEG = np.arange(361.0)
FLOOR_DB = -40
WIDTH_IN = 5.2
IDEAL = "Ideal"
_IDEAL_STYLE = {"color": "#14883c", "linestyle": (0, (1.2, 1.2)), "linewidth": 2.0}
_STYLES: tuple[dict[str, Any], ...] = (
    {"color": "#cc2222", "linestyle": "-"},
    {"color": "#1f5fbf", "linestyle": "--"},
    {"color": "#222222", "linestyle": "-."},
    {"color": "#b86e00", "linestyle": (0, (4, 1, 1, 1, 1, 1))},
    {"color": "#7d3fb3", "linestyle": (0, (8, 2))},
)
Series = Mapping[str, ArrayLike]


class ShownFigure(Figure):
    """A figure that a notebook shows as a picture, with no need of pyplot or a magic."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=110)
        return image.getvalue()


def plain(text: str) -> str:
    """Keep Matplotlib from reading a name as mathematics."""
    return text.replace("$", r"\$")


def _styled(series: Series) -> Iterator[tuple[ArrayLike, dict[str, Any]]]:
    styles = cycle(_STYLES)
    for name, values in series.items():
        style = _IDEAL_STYLE if name == IDEAL else next(styles)
        yield values, {"label": plain(name), "linewidth": 1.6, **style}


def _legend(figure: Figure, where: Any = "outside upper center") -> None:
    named = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if len(named) > 1:
        columns = min(len(named), 4 if sum(map(len, named)) < 36 else 2)
        figure.legend(named.values(), named, loc=where, ncols=columns, frameon=False)


def stacked_axes(rows: int, row_height_in: float) -> tuple[Figure, list[Axes]]:
    """Make a figure of panels, one above the other, that share their x axis."""
    figure = ShownFigure(figsize=(WIDTH_IN, 0.9 + row_height_in * rows), layout="constrained")
    return figure, list(figure.subplots(rows, sharex=True, squeeze=False)[:, 0])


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
    figure, all_axes = stacked_axes(len(panels), 2.2 if len(panels) == 1 else 1.6)
    for axes, (ylabel, series) in zip(all_axes, panels.items(), strict=True):
        for values, style in _styled(series):
            y = np.asarray(values, dtype=float)
            if y.ndim == 2:
                axes.fill_between(x, y[0], y[2], color=style["color"], alpha=0.18, linewidth=0)
                for edge, side in (y[0], "lower"), (y[2], "upper"):
                    axes.plot(x, edge, visible=False, label=f"_{style['label']}, {side}")
                y = y[1]
            axes.plot(x, y, marker=marker, markersize=4, **style)
        axes.set(ylabel=ylabel, xscale="log" if log_x else "linear")
        axes.grid(alpha=0.3)
    if log_x:
        all_axes[-1].xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        all_axes[-1].xaxis.set_major_formatter("{x:g}")
        all_axes[-1].xaxis.set_minor_formatter("")
    all_axes[-1].set_xlabel(xlabel)
    figure.align_ylabels()
    _legend(figure)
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
    peak = max(np.abs(values).max() for series in panels.values() for values in series.values())
    top = max(3, math.ceil(db(peak**2) + 1))
    for axes, (title, series) in zip(all_axes, panels.items(), strict=True):
        for values, style in _styled(series):
            axes.plot(np.radians(ANGLES_DEG), db(np.abs(values) ** 2).clip(min=FLOOR_DB), **style)
        axes.set_title(title, fontsize=11.5, y=1, pad=28)
        axes.set_thetagrids(range(0, 360, 90), fontsize=11)
        axes.set_rgrids(range(-20, top, 20), angle=315, fontsize=10, ha="center", va="center")
        axes.set_rlim(FLOOR_DB, top)
    figure.supxlabel(f"Angle: arrival direction θ. Radius: gain (dB), from −{-FLOOR_DB}.", size=11)
    _legend(figure, "upper center")
    return figure


def polar_axes(count: int, columns: int, fill: float = 0.64) -> tuple[Figure, list[Any]]:
    """Make centred rows of polar panels. They are placed by rule, as a layout engine is slow."""
    columns = min(columns, count)
    cell = WIDTH_IN / max(columns, 2)
    side, rows = fill * cell, math.ceil(count / columns)
    pitch = side + (0.92 if fill < 0.8 else 0.4)  # a full panel has no angles round it
    height = rows * pitch + 0.55
    figure, all_axes = ShownFigure(figsize=(WIDTH_IN, height)), []
    for i in range(count):
        row, column = divmod(i, columns)
        in_row = min(columns, count - row * columns)
        left = (WIDTH_IN - side) / 2 + cell * (column - (in_row - 1) / 2)
        box = left / WIDTH_IN, (0.55 + (rows - 1 - row) * pitch) / height, side / WIDTH_IN
        axes = figure.add_axes((*box, side / height), projection="polar")
        axes.tick_params(axis="x", pad=5)
        axes.grid(alpha=0.4)
        all_axes.append(axes)
    return figure, all_axes


def settled(figure: Figure) -> Figure:
    """Lay a figure out once, so that saving it need not draw it twice."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    return figure


def plotted(figure: Figure) -> Iterator[tuple[str, str, Floats, Floats]]:
    """Yield the panel, name, x and y of each named curve. Angles are in degrees."""
    for axes in figure.axes:
        for line in axes.get_lines():
            name = str(line.get_label())
            if not name.startswith("_child"):
                x, y = np.asarray(line.get_xydata()).T
                panel = axes.get_title() or axes.get_ylabel()
                yield panel, name.lstrip("_"), np.degrees(x) if axes.name == "polar" else x, y


def save_figure(figure: Figure, stem: str | Path) -> None:
    """Save a figure as PNG and PDF, and its curves as CSV.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        Any figure.
    stem : str or pathlib.Path
        The three files' path without its ending, such as ``"fig3"``.
    """
    settled(figure).savefig(f"{stem}.png", dpi=200, pil_kwargs={"compress_level": 3})
    with rc_context({"pdf.fonttype": 42}):  # publishers refuse the default Type 3 fonts
        figure.savefig(f"{stem}.pdf", metadata={"CreationDate": None})
    rows = (
        (panel, name, *point)
        for panel, name, x, y in plotted(figure)
        for point in zip(x, y, strict=True)
    )
    write_table(Path(f"{stem}.csv"), ("panel", "series", "x", "y"), rows)
