"""The colours, lines and names of every figure, which are also those of the widgets."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import same_color, to_hex, to_rgb
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from lsa.plotting.layout import text_size

ANGLES_DEG = np.arange(361.0)
FLOOR_DB = -40
WIDTH_IN = 5.2
IDEAL = "Ideal"  # the IDP's name in code and in files; a legend says "IDP"
INK = "#222222"  # on white paper; `ink` gives the colour to draw with
AXIS = "#868686"  # a grey for any background
_IDEAL_STYLE = {"color": "#1fa34d", "linestyle": (0, (0.9, 1.3)), "linewidth": 2.1}
# Colours and dashes. The widgets' view.css has the same, and a test holds the two together.
LINES = (
    ("#e5403a", ()),
    ("#3b86e8", (7, 3)),
    ("#c98200", (8, 3, 2, 3)),
    ("#a06cd5", (14, 4)),
    (INK, ()),
    ("#1a9ca6", (4, 3)),
    ("#d6609a", (8, 3, 2, 3, 2, 3)),
    ("#8a8f98", (11, 3, 4, 3)),
)
DESIGNS = {"LSA-I": 0, "LSA-II": 1, "The array to build": 2, "Searched": 3, "LSA-I, by shape": 6}
DESIGNS |= {"The design to build": 2, "The row to build": 2}  # its names in released notebooks
LABELS = {"df": "DF (dB)", "wng": "WNG (dB)", "error": "Error (dB)"}


def ink() -> str:
    """The colour for plain curves and notes: that of the Matplotlib style's text, or `INK`."""
    colour = rcParams["text.color"]
    return INK if same_color(colour, "black") else to_hex(colour)


def tint(colour: str, share: float) -> str:
    """The style's background, with a share of a colour mixed in. EPS has no transparency."""
    background = np.array(to_rgb(rcParams["figure.facecolor"]))
    return to_hex(tuple(background + share * (np.array(to_rgb(colour)) - background)))


def plain(name: object) -> str:
    """A name as text, which Matplotlib will not read as mathematics."""
    return str(name).replace("$", r"\$")


def line_numbers(names: Iterable[str]) -> dict[str, int]:
    """Give each curve of one figure its place in `LINES`.

    The book's `DESIGNS` keep theirs, also with a comma and a remark after the name. Other curves
    take those places only when the rest have run out, or to differ from both LSA-I and LSA-II.
    """
    names = list(dict.fromkeys(names))
    order: tuple[int, ...] = (4, 5, 7, 6, 3, 2, 1, 0)
    if IDEAL in names:
        names.remove(IDEAL)
        order = (4, 6, 7, 3, 2, 1, 0, 5)  # short teal dashes look like its green dots
    numbers: dict[str, int] = {}
    for name in names:
        own = DESIGNS.get(name, DESIGNS.get(str(name).partition(",")[0]))
        if own is not None and own not in numbers.values():
            numbers[name] = own
    if 0 in numbers.values() and 1 in numbers.values():
        order = (2, 6, 7, 3, 5, 4)  # a third curve needs other dashes, for print in grey
    spare = cycle([n for n in order if n not in numbers.values()] or order)
    return {name: numbers[name] if name in numbers else next(spare) for name in names}


def styles(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """The keywords of ``Axes.plot`` for each curve of one figure."""
    found = {IDEAL: _IDEAL_STYLE | {"label": IDEAL}}
    for name, number in line_numbers(names).items():
        colour, dashes = LINES[number]
        colour = ink() if colour == INK else colour
        pattern = (0, [length / 2 for length in dashes]) if dashes else "-"
        found[name] = {"label": plain(name), "color": colour, "linestyle": pattern}
    return found


def dress(axes: Axes) -> None:
    """Give one panel the book's look."""
    axes.spines[["left", "right", "top"]].set_visible(False)
    axes.spines["bottom"].set_color(AXIS)
    axes.tick_params(color=AXIS, labelcolor=ink(), left=False, which="both")
    axes.tick_params("x", which="both", labelsize=text_size(0.9, "xtick.labelsize"))
    axes.tick_params("y", which="both", labelsize=text_size(0.9, "ytick.labelsize"))
    axes.grid(axis="y", color=tint(AXIS, 0.37))
    axes.set_axisbelow(True)


def round_angles(axis: Axis, angles_deg: ArrayLike) -> None:
    """Put an axis's ticks at round angles: as in 45, 90, 135, or for a short range 70, 80, 90."""
    steps = [1, 1.5, 3, 4.5, 6, 9, 10] if np.ptp(np.asarray(angles_deg)) >= 135 else [1, 2, 5, 10]
    axis.set_major_locator(MaxNLocator("auto", steps=steps, min_n_ticks=3))


def title_look() -> dict[str, Any]:
    """The keywords of ``Axes.set_title`` for a panel's title."""
    return {"fontsize": text_size(0.95, "axes.titlesize"), "fontweight": "bold"}
