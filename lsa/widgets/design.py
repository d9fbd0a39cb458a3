"""Design an array by hand. The page does the computing, so it works with or without a kernel."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import fields
from typing import Any

import ipywidgets
import numpy as np
import traitlets

from lsa.array import MAX_LENGTH_M, MAX_MICS, Array, check_phase
from lsa.errors import InputError
from lsa.evaluation import Evaluation, referenced
from lsa.files.arrays import FORMAT
from lsa.parameters import Parameters
from lsa.plotting.look import line_numbers
from lsa.search.progress import SearchResult
from lsa.widgets.assets import packed_speech, script, styles
from lsa.widgets.base import Panel, Steered, summary
from lsa.widgets.data import (
    FILTER_SETTINGS,
    FILTERS,
    GEOMETRY,
    MODEL,
    SETTINGS,
    describe,
    frequency_grid,
    needs_python,
    require_ideal,
    steering_grid,
    values,
)

_GRID = ("f_low_hz", "f_high_hz", "f_step_hz", "steer_min_deg", "steer_max_deg", "steer_step_deg")
_SLACK_M = 1e-7  # saved positions are rounded


class Workbench(Steered):
    """Draws the designer. The page keeps `design` up to date with the reader's changes."""

    _esm = script("designer.js")
    _css = styles("view.css", "listen.css", "designer.css")
    design: Any = traitlets.Dict().tag(sync=True)
    selected = traitlets.Int().tag(sync=True)

    def digests(self) -> list[str]:
        """Add a line for the design on show."""
        return [*super().digests(), summary("design", self.design)]


def designer(
    array: Array,
    params: Parameters | None = None,
    presets: Mapping[str, Evaluation] | None = None,
    *,
    frequency_hz: float | None = None,
    ladder: Mapping[str, Array] | None = None,
    searches: Mapping[str, SearchResult] | None = None,
) -> ipywidgets.VBox:
    """Drag an array's microphones about, see its beam and its overall error follow, and listen.

    Parameters
    ----------
    array
        The array to open with. If it has a ``sensitivity_db``, each microphone keeps its own
        through every edit. One that is added gets the highest, which leaves the others' levelling
        as it was. A button that loads another array loads that array's sensitivities, or none.
    params
        The settings to open with, the grid to score on, and the minimum spacing and the aperture.
        Those two limits are eased as far as the given arrays need. If unset, the paper's.
        The page cannot run the quiet filter, or use measured capsules.
    presets
        Each button's name and a result from `lsa.evaluate`, whose array and filter it loads.
        Without `searches`, the first is the one to beat, and without either, `array` itself is.
    frequency_hz
        The frequency to open at, in Hz. If unset, ``params.pattern_hz``.
    ladder
        Each button's name and the array that it loads. These arrays are scored under the
        settings in force, as rungs to climb.
    searches
        Each button's name and a result from `lsa.optimize`, whose array and settings it loads.
        The one to beat is the one that was searched for the filter and the reading in force. If
        none was, there is no contest.

    Returns
    -------
    ipywidgets.VBox
        The widget. It needs no kernel once it is drawn. While one runs, the attribute ``array``
        holds the latest valid array, ready for `lsa.save_array`.
    """
    params = params or Parameters()
    array = referenced(array, params)
    check_phase(params.f_high_hz, abs(array.offsets_m).max(), params.speed_of_sound)
    start = _design(array, params, SETTINGS)
    offered = [_preset(name, design) for name, design in (presets or {}).items()]
    if not presets and not searches:
        offered = [{"name": "Original", "design": _design(array, params, FILTER_SETTINGS)}]
    rungs = [{"name": n, "design": _design(a, params, ())} for n, a in (ladder or {}).items()]
    found = [
        {"name": name, "design": _design(result.array, result.params, SETTINGS)}
        for name, result in (searches or {}).items()
    ]
    for rival in offered + found:  # drawn as in the book, and unlike the reader's own
        rival["line"] = line_numbers(["Your array", rival["name"]]).get(rival["name"], 5)
    settings = {f.name: _allowed(f.metadata) for f in fields(params) if f.name in SETTINGS}
    spec = {
        "frequencies": frequency_grid(params),
        "steerings": steering_grid(params),
        "grid": {
            "frequencies": params.frequencies_hz.tolist(),
            "steerings": params.steering_deg.tolist(),
        },
        "look": params.look_deg,
        "start": start,
        "presets": offered,
        "ladder": rungs,
        "searches": found,
        "limits": _limits([start, *(each["design"] for each in offered + rungs + found)], params),
        "settings": settings | {"filter": {"options": FILTERS}},
        "fixedParameters": values(params, MODEL),
        "flags": _flags(params),
        "format": FORMAT,
    }
    bench = Workbench(spec=spec, design=start, selected=len(array) // 2, speech=packed_speech())
    sentence = "A designer: drag the microphones, watch the beampattern and its error, and listen."
    opening_hz = params.pattern_hz if frequency_hz is None else frequency_hz
    panel = Panel([*bench.sliders(params.look_deg, opening_hz), bench], sentence)
    panel.add_class("lsa-wide")

    def keep_array(_: object = None) -> None:
        with suppress(InputError):
            positions, directivities, reference = map(bench.design.get, GEOMETRY)
            sensitivities = bench.design.get("sensitivity_db") or None
            panel.array = Array(positions, directivities, reference, sensitivities)

    bench.observe(keep_array, "design")
    keep_array()
    return panel


def _design(array: Array, params: Parameters, names: tuple[str, ...]) -> dict[str, Any]:
    """An array and some parameters, as the page edits them. No sensitivities make an empty list."""
    if params.filter not in FILTERS:
        raise InputError(
            f"The designer cannot run the {params.filter} filter. Set filter to "
            f"{' or '.join(FILTERS)}, or show the design with explorer."
        )
    return describe(array, params, names) | {"sensitivity_db": array.sensitivity_db or ()}


def _preset(name: str, design: Evaluation) -> dict[str, Any]:
    require_ideal(name, design)
    described = _design(design.array, design.params, FILTER_SETTINGS)
    if needs_python(design):
        raise InputError(
            f"The preset {name!r} has a filter written in Python, which the page cannot run on a "
            "changed array. Show it with explorer instead."
        )
    return {"name": name, "design": described}


def _limits(designs: Sequence[Mapping[str, Any]], params: Parameters) -> dict[str, Any]:
    """The spacing and aperture of `params`, eased as far as these designs need."""
    lines = [np.sort(design["positions_m"]) for design in designs]
    first, last = min(x[0] for x in lines), max(x[-1] for x in lines)
    low, length = 0.0, params.aperture_m
    if first < -_SLACK_M or last > length + _SLACK_M:
        if last - first > length + _SLACK_M:
            length = min(1.25 * (last - first), MAX_LENGTH_M)
        low = (first + last - length) / 2
    gaps = np.concatenate([np.diff(x) for x in lines])
    tight = gaps[(gaps > _SLACK_M) & (gaps < params.min_spacing_m - _SLACK_M)]
    even = length / max(max(map(len, lines)) - 1, 1)
    spacing = min(params.min_spacing_m, even, *tight)
    references = [low, low + length, *(design["reference_m"] for design in designs)]
    return {
        "low": round(low, 9),
        "high": round(low + length, 9),
        "spacing": round(spacing, 9),
        "step": 10 ** np.floor(np.log10(length) - 3 + 1e-9),
        "most": min(int(length / spacing + 1e-6) + 1, MAX_MICS),
        "references": [min(references), max(references)],
    }


def _allowed(metadata: Mapping[str, Any]) -> dict[str, Any]:
    """What `lsa.Parameters` accepts for a setting, for the page to check in the same way."""
    rule = metadata["read"].keywords
    return rule if "options" in rule else {"range": [rule["low"], rule["high"]]}


def _flags(params: Parameters) -> list[str]:
    """The options of ``lsa evaluate`` for the parameters that matter and the reader cannot set."""
    flags = []
    for name in (*_GRID, *MODEL, "look_deg"):
        value = getattr(params, name)
        if value != getattr(Parameters, name):
            numbers = [str(item).removesuffix(".0") for item in np.ravel(value).tolist()]
            flags.append(f"-p {name} {','.join(numbers)}")
    return flags
