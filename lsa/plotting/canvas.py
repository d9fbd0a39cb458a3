"""A figure as a notebook shows it and as a file holds it, with the numbers behind it."""

from __future__ import annotations

import base64
import io
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lsa.array import Floats
from lsa.files.output import write_table
from lsa.plotting.digest import DIGEST, digest

PIXELS_PER_INCH = 108  # on a page
_PAGE_FONT = "font-family: system-ui, 'DejaVu Sans', sans-serif"
_NO_VALUE = "–"
_NO_USUAL_LAYOUT: Any = {"figure.autolayout": False, "figure.constrained_layout.use": False}
Table = tuple[list[str], list[list[Any]]]  # a header, and the rows under it


class ShownFigure(Figure):
    """A figure that a notebook shows as a picture, with no need of pyplot or a magic.

    Attributes
    ----------
    on_resize : list of callable
        What arranges the figure anew when its size is set. Each is called with no argument.
    maps : list of tuple
        For each coloured panel: its name, its X frequencies in Hz, its Y steering directions in
        degrees, and its values, shape (X, Y).
    """

    def __init__(self, *args: Any, **options: Any) -> None:
        self.on_resize: list[Callable[[], None]] = []
        self.maps: list[tuple[str, Floats, Floats, Floats]] = []
        super().__init__(*args, **options)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Unpickle. The figures of earlier releases lack our two attributes."""
        super().__setstate__({"on_resize": [], "maps": []} | state)  # type: ignore[misc]

    def set_layout_engine(self, *args: Any, **options: Any) -> None:
        """As Matplotlib does, except that no engine means none, whatever ``rcParams`` say."""
        with rc_context(_NO_USUAL_LAYOUT):
            super().set_layout_engine(*args, **options)

    def set_size_inches(self, *args: Any, **options: Any) -> None:
        """Set the size as Matplotlib does, and make the parts fit it."""
        before = self.get_size_inches()
        super().set_size_inches(*args, **options)
        if (self.get_size_inches() != before).any():  # saving sets the same size, at its own dpi
            for arrange in self.on_resize:
                arrange()

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        """SVG is sharp at any zoom, but JupyterLab shows only the PNG of an untrusted notebook."""
        with settled(self):
            data = {"image/svg+xml": _svg(self), "image/png": png(self), DIGEST: guard(self)}
        size = {"width": round(PIXELS_PER_INCH * self.get_figwidth())}
        ours = {"numbers": numbers(self)} | ({"maps": True} if self.maps else {})
        return data, {"image/svg+xml": size, "image/png": size, "lsa": ours}


def png(figure: Figure) -> str:
    """The figure as PNG, in base64."""
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=150, metadata={"Software": None})
    return base64.b64encode(image.getvalue()).decode()


def _svg(figure: Figure) -> str:
    """The figure as one line of SVG that is the same on every run, in the reader's own font."""
    image = io.StringIO()
    unsigned = dict.fromkeys(["Creator", "Date", "Format", "Type"])
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "lsa"}):
        figure.savefig(image, format="svg", metadata=unsigned)
    svg = "<svg" + image.getvalue().partition("<svg")[2]
    svg = re.sub(r'font-family: [^;"]*', _PAGE_FONT, svg)
    svg = re.sub(r' d="[^"]*"', lambda path: re.sub(r"(?<=\.\d\d)\d+", "", path[0]), svg)
    return " ".join(svg.split())


@contextmanager
def settled(figure: Figure) -> Iterator[None]:
    """Lay a figure out once for this block, so that saving it need not draw it twice."""
    engine = figure.get_layout_engine()
    if engine:
        engine.execute(figure)
    try:
        with rc_context(_NO_USUAL_LAYOUT):
            figure.set_layout_engine(None)
            yield
    finally:
        if engine:
            figure.set_layout_engine(engine)


def is_named(line: Line2D) -> bool:
    """Whether a curve is on show under a name that somebody gave it, even one like "_x"."""
    label = str(line.get_label())
    return line.get_visible() and bool(label) and not label.startswith(("_child", "_nolegend_"))


def plotted(figure: Figure) -> Iterator[tuple[str, str, Floats, Floats]]:
    """Yield the panel, name, x and y of each named curve. Angles are in degrees."""
    for axes in figure.axes:
        for line in axes.get_lines():
            name = str(line.get_label())
            if not name.startswith("_child"):
                x, y = np.asarray(line.get_xydata()).T
                yield (
                    _panel(axes),
                    name if is_named(line) else name.removeprefix("_"),
                    np.degrees(x) if axes.name == "polar" else x,
                    y,
                )


def _panel(axes: Any) -> str:
    """A panel's name, on one line."""
    return " ".join((axes.get_label() or axes.get_title() or axes.get_ylabel()).split())


def _maps(figure: Figure) -> list[tuple[str, Floats, Floats, Floats]]:
    return figure.maps if isinstance(figure, ShownFigure) else []


def _picks(count: int, most: int) -> np.ndarray:
    """Up to `most` indices, spread evenly from the first to the last."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


def guard(figure: Figure) -> str:
    """What nbval compares in place of a picture: its curves, axes, annotations and `numbers`."""
    drawn = [line.get_xydata() for axes in figure.axes for line in axes.get_lines()]
    drawn += [marks.get_offsets() for axes in figure.axes for marks in axes.collections]
    lines = [f"x {digest(x)}, y {digest(y)}" for x, y in map(np.transpose, drawn)]
    lines += [f"map {digest(values, 2)}" for *_, values in _maps(figure)]
    lines += [_directions(axes) for axes in figure.axes]
    lines += filter(None, map(_annotations, figure.axes))
    lines += [_table_digest(table) for table in numbers(figure)]
    return "\n".join(lines)


def _annotations(axes: Any) -> str:
    """The titles and notes of a panel, less the sign of a zero, which round-off decides."""
    titles = [axes.get_title(place) for place in ("left", "center", "right")]
    words = " | ".join(filter(None, [*titles, *(text.get_text() for text in axes.texts)]))
    return re.sub(r"[-+−](?=0(\.0+)?(?!\.?\d))", "", words)


def _table_digest(table: Table) -> str:
    header, rows = table
    labels = [row[0] for row in rows]
    values = [np.nan if value == _NO_VALUE else value for row in rows for value in row[1:]]
    checksum = zlib.crc32(" | ".join(header + labels).encode())
    return f"numbers {digest(values)}, text {checksum:08x}"


def _directions(axes: Any) -> str:
    """Which way the axes run, since that can mirror a picture."""
    if axes.name == "polar":
        return f"polar {axes.get_theta_direction()} from {axes.get_theta_offset():.2f}"
    return str([(axis.get_scale(), bool(axis.get_inverted())) for axis in (axes.xaxis, axes.yaxis)])


def numbers(figure: Figure) -> list[Table]:
    """Tables of each curve's values at up to nine of its points. Curves on one grid share one."""
    tables: dict[tuple[str, ...], list[list[Any]]] = {}
    panels = {_panel(axes): axes for axes in figure.axes}
    curves = []
    for panel, name, x, y in plotted(figure):
        axes = panels[panel] if panels[panel].get_xlabel() else figure.axes[-1]
        xlabel = re.split(r"\n|[,.] ", axes.get_xlabel())[0]
        heading = "Angle (°)" if axes.name == "polar" else xlabel
        curves.append((heading, panel, name, x, y))
    for panel, f, steering, grid in _maps(figure):
        for j in _picks(len(steering), 5):
            curves.append(("Frequency (Hz)", panel, f"{steering[j]:g}°", f, grid[:, j]))

    for heading, panel, name, x, y in curves:
        picks = _picks(len(x), 9)
        places = [f"{float(f'{at:.4g}'):g}" for at in x[picks].round(9)]
        label = re.sub(r"[${}]", "", " ".join(f"{panel}: {name}".split()))
        values = [value if np.isfinite(value) else _NO_VALUE for value in y[picks].tolist()]
        tables.setdefault((heading, *places), []).append([label, *values])
    return [(list(header), rows) for header, rows in tables.items()]


def save_figure(figure: Figure, stem: str | Path) -> None:
    """Save a figure as PNG and as PDF with TrueType fonts, and its curves or maps as CSV.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        Any figure.
    stem : str or pathlib.Path
        The three files' path without its ending, such as ``"fig3"``.
    """
    with settled(figure):
        figure.savefig(f"{stem}.png", dpi=200, pil_kwargs={"compress_level": 3})
        with rc_context({"pdf.fonttype": 42}):  # TrueType, as publishers refuse the usual Type 3
            figure.savefig(f"{stem}.pdf", dpi=300, metadata={"CreationDate": None})
    curves = list(plotted(figure))
    for panel, f, steering, grid in _maps(figure):
        curves += [(panel, f"{angle:g}°", f, grid[:, j]) for j, angle in enumerate(steering)]
    rows = (
        (panel, name, *point) for panel, name, x, y in curves for point in zip(x, y, strict=True)
    )
    write_table(Path(f"{stem}.csv"), ("panel", "series", "x", "y"), rows)
