"""The classes that every widget is made of: a drawing, and a panel of sliders above it."""

import zlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import anywidget
import ipywidgets
import numpy as np
import traitlets

from lsa.plotting.digest import DIGEST, digest
from lsa.widgets.assets import styles


class Drawing(anywidget.AnyWidget):
    """The part of a widget that our script draws, from the plain data in `spec`."""

    _css = styles("view.css")
    spec: Any = traitlets.Dict().tag(sync=True)

    def digests(self) -> list[str]:
        """One line for each part of the data that the page is sent."""
        return [summary(name, part) for name, part in self.spec.items()]


def _leaves(data: Any) -> Iterator[Any]:
    if isinstance(data, Mapping):
        data = list(data.items())
    if isinstance(data, list | tuple):
        for item in data:
            yield from _leaves(item)
    else:
        yield data


def summary(name: str, data: Any) -> str:
    """A digest of the numbers in some plain data, and a checksum of its text."""
    leaves = list(_leaves(data))
    words = "\n".join(leaf for leaf in leaves if isinstance(leaf, str))
    numbers = np.array([leaf for leaf in leaves if not isinstance(leaf, str)], dtype=float)
    return f"{name} {digest(numbers, digits=5)}, text {zlib.crc32(words.encode()):08x}"


class Panel(ipywidgets.VBox):
    """Sliders above a `Drawing`. Its text form is `sentence`, the same on every run."""

    def __init__(self, children: Sequence[ipywidgets.Widget], sentence: str) -> None:
        self.sentence = sentence
        super().__init__(children)
        self.add_class("lsa-panel")

    def __repr__(self) -> str:
        return f"{self.sentence} Choose Run All, or open the book, to use it."

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        *sliders, drawing = self.children
        ranges = [[s.description, s.min, s.max, s.step, s.value] for s in sliders]
        lines = [summary("sliders", ranges), *drawing.digests()]
        bundle = super()._repr_mimebundle_(**kwargs)
        return {**bundle, "text/plain": repr(self), DIGEST: "\n".join(lines)}


def slider(label: str, low: float, high: float, step: float, value: float, form: str) -> Any:
    """Make a slider whose readout has the format `form`."""
    shown = {"description": label, "readout_format": form, "disabled": low == high}
    return ipywidgets.FloatSlider(value, min=low, max=high, step=step, **shown)


def tied(label: str, grid: Sequence[float], wanted: float, drawing: Drawing, trait: str) -> Any:
    """Make a slider over an even grid, tied to a trait of `drawing` with no need of a kernel."""
    step = (grid[-1] - grid[0]) / (len(grid) - 1) if len(grid) > 1 else 1
    decimals = 0
    while decimals < 7 and abs(np.round(grid, decimals) - grid).max() > step / 20:
        decimals += 1
    nearest = min(grid, key=lambda point: abs(point - wanted))
    control = slider(label, grid[0], grid[-1], step, nearest, f".{decimals}f")
    setattr(drawing, trait, control.value)
    ipywidgets.jslink((control, "value"), (drawing, trait))
    return control


class Steered(Drawing):
    """A drawing at one steering direction and frequency, out of those that its `spec` lists."""

    steering = traitlets.Float().tag(sync=True)
    frequency = traitlets.Float().tag(sync=True)
    speech: Any = traitlets.Dict().tag(sync=True)  # apart from `spec`, so that no digest holds it

    def sliders(self, steering_deg: float, frequency_hz: float) -> list[Any]:
        """Make the two sliders, open as near to these values as they go."""
        spec = self.spec
        return [
            tied("Steering direction (°)", spec["steerings"], steering_deg, self, "steering"),
            tied("Frequency (Hz)", spec["frequencies"], frequency_hz, self, "frequency"),
        ]
