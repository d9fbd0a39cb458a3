"""The paper's five figures, for any arrays. See the chapter "LSA-I against LSA-II".

Each function returns a Matplotlib figure. As the last line of a notebook's cell it shows itself,
and in a script ``figure.savefig("name.png")`` saves it.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lsa.array import Array, element_pattern
from lsa.errors import InputError, quote
from lsa.evaluation import Evaluation, evaluate
from lsa.metrics import db, mean_db
from lsa.parameters import Parameters
from lsa.pattern import ideal_pattern
from lsa.plotting import (
    ANGLES_DEG,
    FLOOR_DB,
    IDEAL,
    curves,
    plain,
    polar_axes,
    polars,
    stacked_axes,
)
from lsa.plotting import save_figure as save_figure

_LABELS = {"df": "DF (dB)", "wng": "WNG (dB)", "error": "Error (dB)"}
Design = Array | Evaluation


def geometry(arrays: Design | Mapping[str, Design]) -> Figure:
    """Fig. 1: where the microphones are, with the directivity a_m above each.

    Parameters
    ----------
    arrays : Array, Evaluation or dict
        One array, or several as ``{name: array}``. Each gets a panel.
    """
    named = {name: _array(each) for name, each in _named(arrays).items()}
    figure, all_axes = stacked_axes(len(named), 0.85)
    for axes, (name, array) in zip(all_axes, named.items(), strict=True):
        x, a = 100 * np.array(array.positions_m), np.array(array.directivities)
        axes.plot(x, a, visible=False, label=plain(name))  # carries the data into the CSV
        axes.axhline(0, color="0.6", linewidth=0.8, zorder=0)
        axes.scatter(x, 0 * x, c=a, s=90, cmap="gray_r", vmin=0, vmax=1, edgecolors="black")
        axes.scatter(100 * array.reference_m, -0.55, marker="^", color="#cc2222")
        crowded = np.diff(np.sort(x)).min(initial=np.inf) < np.ptp(x) / 12
        rotation, top = (90, 1.5) if crowded else (0, 1)
        for position, value in zip(x, a, strict=True):
            axes.text(position, 0.35, f"{value:.2f}", ha="center", rotation=rotation, size=9)
        axes.set(title=plain(name), yticks=[], ylim=(-0.85, top))
        axes.spines[["left", "right", "top"]].set_visible(False)
    all_axes[-1].set_xlabel("Position (cm). Numbers: $a_m$. Triangle: phase reference.")
    return figure


def element_patterns(array: Design) -> Figure:
    """Fig. 2: each microphone's own gain (1) against the arrival angle, on a linear radius.

    Parameters
    ----------
    array : Array or Evaluation
        The microphones. 0 degrees, along the line, is to the right, and 90 is up.
    """
    array = _array(array)
    gains, theta = element_pattern(array.directivities, ANGLES_DEG).T, np.radians(ANGLES_DEG)
    figure, all_axes = polar_axes(len(array), 4, fill=0.9)
    for m, (axes, gain) in enumerate(zip(all_axes, gains, strict=True)):
        levels = db(gain**2).clip(min=FLOOR_DB)
        axes.plot(theta, levels, visible=False, label="gain (dB)")  # carries the data into the CSV
        axes.plot(theta, abs(gain), color="#222222", linewidth=1.2)
        axes.fill(theta, gain.clip(min=0), color="#cc2222", alpha=0.35, linewidth=0)
        axes.fill(theta, (-gain).clip(min=0), facecolor="none", edgecolor="#1f5fbf", hatch="////")
        axes.set_title(f"$a_{{{m + 1}}}$ = {array.directivities[m]:.2f}", fontsize=11.5, y=1)
        axes.set(xticks=theta[:-1:90], xticklabels=[], yticks=[0.5], yticklabels=[], rlim=(0, 1.03))
    figure.supxlabel("Up is 90°. Radius: gain, 0 to 1. Hatched: sign reversed.", size=11)
    return figure


def against_frequency(designs: Design | Mapping[str, Design]) -> Figure:
    """Fig. 3: DF, WNG and error in dB against frequency, steered to ``look_deg``.

    Parameters
    ----------
    designs : Evaluation, Array or dict
        One design, or several on one grid as ``{name: design}``. A bare array is evaluated at the
        paper's settings.
    """
    named = {name: _evaluated(each) for name, each in _named(designs).items()}
    looks = {name: e.at(steering_deg=e.params.look_deg) for name, e in named.items()}
    first = next(iter(looks.values()))
    panels = {
        label: {name: db(getattr(e, metric)[:, 0]) for name, e in looks.items()}
        for metric, label in _LABELS.items()
    }
    xlabel = f"Frequency (Hz), steered to {first.params.look_deg:g}°"
    return curves(first.frequencies_hz, xlabel + _readings(named), panels)


def against_steering(designs: Design | Mapping[str, Design]) -> Figure:
    """Fig. 4: the band's mean DF, WNG and error in dB against the steering angle.

    Parameters
    ----------
    designs : Evaluation, Array or dict
        As for `against_frequency`.
    """
    named = {name: _evaluated(each) for name, each in _named(designs).items()}
    panels = {
        f"Mean {label.replace('Error', 'error')}": {
            name: mean_db(getattr(e, metric), e.params, axis=0) for name, e in named.items()
        }
        for metric, label in _LABELS.items()
    }
    xlabel = "Steering angle (degrees)" + _readings(named)
    return curves(next(iter(named.values())).steering_deg, xlabel, panels)


def _readings(designs: Mapping[str, Evaluation]) -> str:
    """A line for each reading in a figure, unless all are the default."""
    readings = {name: e.params.reading for name, e in designs.items()}
    if len(set(readings.values())) == 1:
        readings = {"Reading": next(iter(readings.values()))}
    return "".join(f"\n{plain(name)}: {reading}" for name, reading in readings.items() if reading)


def beampatterns(design: Design, name: str = "Beam") -> Figure:
    """Fig. 5: the beampattern and the ideal one at ``pattern_hz``, at six steering angles.

    Parameters
    ----------
    design : Evaluation or Array
        One design. A bare array is evaluated at the paper's settings.
    name : str
        Its name in the legend.
    """
    design = _evaluated(design)
    params, steering = design.params, _spread(design.params)
    actual = design.at(params.pattern_hz, steering).beampattern(ANGLES_DEG)[0]
    ideal = ideal_pattern(params.pattern, steering, ANGLES_DEG)
    return polars(
        {
            f"{angle:g}°, {params.pattern_hz:g} Hz": {name: actual[s], IDEAL: ideal[s]}
            for s, angle in enumerate(steering)
        }
    )


def _spread(params: Parameters) -> np.ndarray:
    """Six angles that include both ends, the middle, and no two mirror images but the ends."""
    shares = np.array([0, 2, 4, 6, 9, 12]) / 12
    return np.unique(params.steer_min_deg + shares * (params.steer_max_deg - params.steer_min_deg))


def _named(designs: Any) -> Mapping[str, Any]:
    return designs if isinstance(designs, Mapping) and designs else {"Array": designs}


def _array(design: object) -> Array:
    array = getattr(design, "array", design)
    if not isinstance(array, Array):
        raise InputError(f"{quote(design)} cannot be drawn. Give the result of lsa.evaluate.")
    return array


def _evaluated(design: object) -> Evaluation:
    if isinstance(design, Evaluation):
        return design
    return evaluate(_array(design), getattr(design, "params", None))
