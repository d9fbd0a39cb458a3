"""Make text follow Matplotlib's settings, and make a figure's parts fit when its size is set."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from matplotlib import rcParams, rcParamsDefault
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

_SMALLEST_DISC = 6  # in heights of a title's letters. A smaller one has no room for its angles.


def text_size(share: float, setting: str = "font.size") -> float:
    """A size in points: this share of ``font.size``, unless the user has changed `setting`."""
    if setting != "font.size" and rcParams[setting] != rcParamsDefault[setting]:  # type: ignore[index]
        return FontProperties(size=rcParams[setting]).get_size_in_points()  # type: ignore[index]
    return float(share * rcParams["font.size"])


def _inches(artist: Any) -> tuple[float, float]:
    """The width and height of a text, a legend or a panel."""
    width, height = artist.get_window_extent().size / artist.figure.dpi
    return width, height


def wrap(text: Text, room_in: float) -> None:
    """Break a text, upright or on its side, until no line is longer than `room_in` inches."""
    along = 1 if text.get_rotation() == 90 else 0
    lines = text.get_text().splitlines()
    letters = max(map(len, lines), default=0)
    while letters > 1 and _inches(text)[along] > room_in:
        letters -= 1
        text.set_text("\n".join(_broken(line, letters) for line in lines))


def _broken(line: str, letters: int) -> str:
    """Break a line after a sentence if that is enough, and else between words."""
    first, _, last = line.rpartition(". ")
    if first and max(len(first) + 1, len(last)) <= letters < len(line):
        return f"{first}.\n{last}"
    return textwrap.fill(line, letters, break_long_words=False, break_on_hyphens=False)


def fit_labels(figure: Figure) -> None:
    """Break the notes under a figure, and the labels of its panels, where they would not fit."""
    width, height = figure.get_size_inches()
    for note in figure.texts:
        wrap(note, 0.96 * (height if note.get_rotation() else width))
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        for axes in figure.axes:
            across, up = _inches(axes)
            _thin_ticks(axes)
            wrap(axes.xaxis.label, across)
            wrap(axes.yaxis.label, 1.05 * up)


def _thin_ticks(axes: Any) -> None:
    """Ask for fewer ticks along a panel, for as long as their numbers touch."""
    locator = axes.xaxis.get_major_locator()
    if isinstance(locator, MaxNLocator):
        for fewer in range(len(locator()) - 2, 1, -1):
            boxes = [label.get_window_extent().padded(2) for label in axes.get_xticklabels()]
            if not any(left.overlaps(right) for left, right in pairwise(boxes)):
                return
            locator.set_params(nbins=fewer)


def fit_legend(figure: Figure, make: Callable[..., Any], columns: int) -> None:
    """Make the figure's legend anew, with fewer than `columns`, for as long as it is too wide."""
    for fewer in range(columns - 1, 0, -1):
        if figure.legends and _inches(figure.legends[0])[0] > figure.get_figwidth():
            figure.legends[0].remove()
            make(ncols=fewer)


def place_polars(
    all_axes: Sequence[Any], columns: int, cell: float, side: float, pitch: float, foot: float
) -> None:
    """Put discs of one `side` in centred rows, `cell` apart across and `pitch` apart upwards.

    The lowest row starts at `foot`. All four are in inches.
    """
    width, height = all_axes[0].figure.get_size_inches()
    rows = math.ceil(len(all_axes) / columns)
    for i, axes in enumerate(all_axes):
        row, column = divmod(i, columns)
        in_row = min(columns, len(all_axes) - row * columns)
        left = (width - side) / 2 + cell * (column - (in_row - 1) / 2)
        bottom = foot + (rows - 1 - row) * pitch
        axes.set_position((left / width, bottom / height, side / width, side / height))


def fit_polars(all_axes: Sequence[Any], columns: int) -> None:
    """Give polar panels the largest discs that their figure has room for.

    Discs that are too small for the angles round them go without.
    """
    figure = all_axes[0].figure
    width, height = figure.get_size_inches()
    em = all_axes[0].title.get_fontsize() / 72  # all lengths are in inches
    cell = width / max(columns, 2)
    for axes in all_axes:
        wrap(axes.title, cell - em / 2)
    title = max(_inches(axes.title)[1] for axes in all_axes)
    foot = 0.01 * height + em / 2 + sum(_inches(note)[1] for note in figure.texts)
    head = sum(_inches(legend)[1] + em / 2 for legend in figure.legends)
    pitch = (height - foot - head) / math.ceil(len(all_axes) / columns)

    def largest(margin: float) -> float:
        """The side of a disc with this margin above and below it, and half as much more beside."""
        return min(cell - 3 * margin, pitch - title - 2 * margin - em / 2)

    has_numbers = any(axes.xaxis.get_major_formatter()(0, 0) for axes in all_axes)
    numbered = has_numbers and largest(2.2 * em) >= _SMALLEST_DISC * em
    margin = 2.2 * em if numbered else 0.35 * em
    side = max(largest(margin), em)
    for axes in all_axes:
        axes.tick_params(labelbottom=numbered)
        font = axes.title.get_fontproperties().copy()
        axes.set_title(axes.get_title(), y=1, pad=72 * (margin + em / 4), fontproperties=font)
    place_polars(all_axes, columns, cell, side, pitch, foot + margin)
