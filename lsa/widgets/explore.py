"""Steering and frequency sliders over named designs. The page computes their filters itself."""

from __future__ import annotations

from collections.abc import Mapping

import ipywidgets
import numpy as np
import traitlets

from lsa.errors import InputError
from lsa.evaluation import Evaluation
from lsa.metrics import db
from lsa.parameters import under_reading
from lsa.pattern import ideal_power
from lsa.plotting.digest import digest
from lsa.plotting.look import line_numbers
from lsa.widgets.assets import packed_speech, script, styles
from lsa.widgets.base import Panel, Steered
from lsa.widgets.base import slider as slider  # its released import path
from lsa.widgets.data import (
    MODEL,
    SETTINGS,
    describe,
    frequency_grid,
    needs_python,
    require_ideal,
    steering_grid,
)

MAX_BYTES = 2_000_000  # under 3 MB once it is written into a page as base64
WEIGHT = np.dtype("<c16")


class View(Steered):
    """Draws the designs. `data` holds the weights of those whose filter only Python has."""

    _esm = script("comparison.js")
    data = traitlets.Bytes().tag(sync=True)

    def digests(self) -> list[str]:
        """Add a line for the weights, compressed so that no huge one hides the others."""
        weights = np.arcsinh(np.frombuffer(self.data, "<f8"))
        return [*super().digests(), f"weights {digest(weights)}"]


class Cards(View):
    """Draws the compact form, which can be heard."""

    _esm = script("cards.js")
    _css = styles("view.css", "listen.css", "cards.css")


def explorer(
    designs: Mapping[str, Evaluation], *, frequency_hz: float | None = None, compact: bool = False
) -> ipywidgets.VBox:
    """Show the beampatterns of some designs, with sliders for steering and frequency.

    Parameters
    ----------
    designs
        Each design's name and its result from `lsa.evaluate`. The sliders span the first one's
        band and steering range, and the steering opens at its ``look_deg``. None may be
        for measured capsules.
    frequency_hz
        The frequency to open at, in Hz. If unset, the first design's ``pattern_hz``.
    compact
        If true, each array is drawn under its own beampattern, with a key in plain words
        and no charts. The beampatterns share one scale. A button plays the designs, except
        those with the quiet filter or one's own.

    Returns
    -------
    ipywidgets.VBox
        The widget. It needs no kernel once it is drawn.
    """
    if not designs:
        raise InputError("The explorer needs a design, as in {'Mine': lsa.evaluate(array)}.")
    for name, design in designs.items():
        require_ideal(name, design)
    params = next(iter(designs.values())).params
    steerings, frequencies = steering_grid(params), frequency_grid(params)
    shipped_mics = sum(len(e.array) for e in designs.values() if needs_python(e))
    if shipped_mics:  # their weights go into the page, so thin the grids
        if (len(steerings) - 1) % 2 == 0:
            steerings = steerings[::2]
        room = MAX_BYTES // (WEIGHT.itemsize * shipped_mics * len(steerings))
        frequencies = frequency_grid(params, max(room, 2))

    numbers = line_numbers(designs)
    data, entries = b"", []
    for name, design in designs.items():
        entry = describe(design.array, design.params, SETTINGS + MODEL)
        entry |= {
            "name": name,
            "line": numbers.get(name, 4),
            "reading": under_reading(design.params),
        }
        if needs_python(design):
            entry["weightsAt"] = len(data)
            data += design.at(frequencies, steerings).filters().astype(WEIGHT).tobytes()
        else:
            design.at(frequencies[-1], steerings)  # refuses, or warns of, what the page cannot show
        entries.append(entry)
    spec = {
        "frequencies": frequencies,
        "steerings": steerings,
        "idealDf": float(-db(ideal_power(params.pattern))),
        "designs": entries,
    }
    kind, speech = (Cards, packed_speech()) if compact else (View, {})
    view = kind(spec=spec, data=data, speech=speech)
    opening_hz = params.pattern_hz if frequency_hz is None else frequency_hz
    names = " and ".join(designs)
    sentence = f"The beampatterns of {names}, with sliders for steering and frequency."
    return Panel([*view.sliders(params.look_deg, opening_hz), view], sentence)
