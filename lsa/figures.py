"""The paper's five figures for any arrays, and maps of the whole grid.

Each function returns a Matplotlib figure. As the last line of a notebook's cell it shows itself,
and in a script ``figure.savefig("name.png")`` saves it. Its text follows Matplotlib's ``rcParams``,
and ``figure.set_size_inches`` fits it to a column.
"""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lsa.array import Array, Floats, element_pattern
from lsa.comparison import MEANS, khz
from lsa.errors import InputError, quote
from lsa.evaluation import Evaluation, evaluate
from lsa.metrics import db, mean_db
from lsa.parameters import KNEE_HZ, Parameters
from lsa.pattern import ideal_pattern
from lsa.plotting.canvas import ShownFigure
from lsa.plotting.canvas import save_figure as save_figure
from lsa.plotting.charts import add_legend, curves, polar_axes, polars, stacked_axes
from lsa.plotting.layout import fit_labels, text_size
from lsa.plotting.look import (
    ANGLES_DEG,
    AXIS,
    FLOOR_DB,
    IDEAL,
    LABELS,
    WIDTH_IN,
    dress,
    ink,
    plain,
    round_angles,
    styles,
    tint,
    title_look,
)
from lsa.plotting.maps import draw_maps
from lsa.values import choice

_COLUMNS = {"db": "Mean of dB", "linear": "Linear mean"}
Drawable = Array | Evaluation


def geometry(arrays: Drawable | Mapping[str, Drawable]) -> Figure:
    """Fig. 1: where the microphones are, each inside its pattern (1) and under its a_m.

    Parameters
    ----------
    arrays : Array, Evaluation or dict
        One array, or several as ``{name: array}``. Each gets a panel.

    Examples
    --------
    >>> import lsa
    >>> figure = lsa.figures.geometry({"LSA-II": lsa.uniform_array()})
    """
    named = {name: _array(each) for name, each in _named(arrays).items()}
    figure, all_axes = stacked_axes(len(named), 0.95)
    everywhere = [100 * x for array in named.values() for x in array.positions_m]
    margin = max(np.ptp(everywhere), 1) / 12
    ends = min(everywhere) - margin, max(everywhere) + margin
    style_of = styles(named)
    for axes, (name, array) in zip(all_axes, named.items(), strict=True):
        x, a = 100 * np.array(array.positions_m), np.array(array.directivities)
        axes.plot(x, a, visible=False, label=plain(name))  # carries the data into the CSV
        axes.axhline(0, color=AXIS, linewidth=0.8)
        markers = _draw_microphones(axes, x, a, style_of[name]["color"])
        axes.scatter(100 * array.reference_m, -0.8, marker="^", color=ink(), s=25)
        look: Any = {"textcoords": "offset points", "ha": "center", "size": text_size(0.9)}
        numbers = [axes.annotate(f"{v:.2f}", (at, 0), (0, 0), **look) for at, v in np.c_[x, a]]
        axes.set_title(plain(name), **title_look())
        axes.set(yticks=[], ylim=(-1, 1.2))

        share = np.diff(np.sort(x)).min(initial=np.inf) / (ends[1] - ends[0])
        figure.on_resize.append(partial(_fit_microphones, figure, markers, numbers, share))
        figure.on_resize[-1]()
    references = [100 * array.reference_m for array in named.values()]
    all_axes[-1].set_xlim(min(ends[0], *references), max(ends[1], *references))
    all_axes[-1].set_xlabel("Position (cm). Numbers: $a_m$. ▲: phase reference.")
    return figure


def _draw_microphones(axes: Any, x: Floats, a: Floats, colour: str) -> list:
    """Draw each microphone as a dot, in a marker that has the shape of its pattern."""
    angles = ANGLES_DEG[::5]
    circle = np.exp(1j * np.radians(angles))
    look = {"markeredgecolor": colour, "markerfacecolor": tint(colour, 0.2)}
    markers = []
    for position, gain in zip(x, element_pattern(a, angles).T, strict=True):
        outline = abs(gain) * circle
        markers += axes.plot(position, 0, marker=np.c_[outline.real, outline.imag], **look)
    axes.scatter(x, 0 * x, color=ink(), s=6, zorder=3)
    return markers


def _fit_microphones(figure: Figure, markers: list, numbers: list, share: float) -> None:
    """Size the markers for a gap that is this share of the axis, and put the numbers over them."""
    em = numbers[0].get_fontsize()  # all lengths are in points
    gap = 0.95 * 72 * figure.get_figwidth() * share
    panel = (72 * figure.get_figheight() - 4.5 * em) / len(figure.axes) - 2.2 * em
    upright = gap >= 2.6 * em
    above = 0.55 * panel - (1.1 if upright else 2.4) * em
    size = np.clip(min(0.92 * gap, 2 * above), 0.7 * em, 4 * em)
    for marker, number in zip(markers, numbers, strict=True):
        marker.set_markersize(size)
        number.set(position=(0, size / 2 + 0.2 * em), rotation=0 if upright else 90, va="bottom")


def element_patterns(array: Drawable, name: str = "Array") -> Figure:
    """Fig. 2: each microphone's own gain (1) against the arrival angle, on a linear radius.

    Parameters
    ----------
    array : Array or Evaluation
        The microphones. 0 degrees, along the line, is to the right, and 90 is up.
    name : str
        The array's name, which sets its colour as in the other figures.

    Examples
    --------
    >>> import lsa
    >>> figure = lsa.figures.element_patterns(lsa.Array([0, 0.02], ["omni", "cardioid"]))
    """
    array, colour = _array(array), styles([name])[name]["color"]
    gains, theta = element_pattern(array.directivities, ANGLES_DEG).T, np.radians(ANGLES_DEG)
    figure, all_axes = polar_axes(len(array), 4, labelled=False)
    size = text_size(0.95, "axes.titlesize")
    for m, (axes, gain) in enumerate(zip(all_axes, gains, strict=True)):
        levels = db(gain**2).clip(min=FLOOR_DB)
        axes.plot(theta, levels, visible=False, label="gain (dB)")  # carries the data into the CSV
        axes.plot(theta, abs(gain), color=colour, linewidth=1.2)
        axes.fill(theta[::3], gain[::3].clip(min=0), color=tint(colour, 0.25), zorder=0.4)
        rear = (-gain[::3]).clip(min=0)
        axes.fill(theta[::3], rear, fill=False, edgecolor=colour, hatch="////", linewidth=0)
        axes.set_title(f"$a_{{{m + 1}}}$ = {array.directivities[m]:.2f}", fontsize=size, y=1)
        axes.set(xticks=theta[:-1:90], xticklabels=[], yticks=[0.5], yticklabels=[], rlim=(0, 1.03))
    note = "Up is 90°. Radius: gain, 0 to 1. Hatched: sign reversed."
    figure.supxlabel(note, size=text_size(0.9))
    return figure


def against_frequency(
    designs: Drawable | Mapping[str, Drawable], *, mark_hz: float | None = KNEE_HZ
) -> Figure:
    """Fig. 3: DF, WNG and error in dB against frequency, steered to ``look_deg``.

    Parameters
    ----------
    designs : Evaluation, Array or dict
        One design, or several on one grid as ``{name: design}``. A bare array is evaluated at the
        paper's settings.
    mark_hz : float or None
        A frequency to mark, if it is in the band. By default, the paper's 4 kHz.

    Examples
    --------
    >>> import lsa
    >>> array = lsa.uniform_array()
    >>> designs = {"(23)": lsa.evaluate(array), "Exact": lsa.evaluate(array, filter="exact")}
    >>> figure = lsa.figures.against_frequency(designs)
    >>> [axes.get_ylabel() for axes in figure.axes]
    ['DF (dB)', 'WNG (dB)', 'Error (dB)']
    """
    named = {name: _evaluated(each) for name, each in _named(designs).items()}
    looks = {name: e.at(steering_deg=e.params.look_deg) for name, e in named.items()}
    first = next(iter(looks.values()))
    panels = {
        label: {name: db(getattr(e, metric)[:, 0]) for name, e in looks.items()}
        for metric, label in LABELS.items()
    }
    xlabel = f"Frequency (Hz), steered to {first.params.look_deg:g}°"
    figure = curves(first.frequencies_hz, xlabel + _readings(named), panels)
    if mark_hz and first.frequencies_hz.min() < mark_hz < first.frequencies_hz.max():
        for axes in figure.axes:
            axes.axvline(mark_hz, color=AXIS, linewidth=0.8)
        top = figure.axes[0]
        where = top.get_xaxis_transform()
        top.text(mark_hz, 1.02, khz(mark_hz), transform=where, ha="center", size=text_size(0.9))
    return figure


def against_steering(designs: Drawable | Mapping[str, Drawable]) -> Figure:
    """Fig. 4: the band's mean DF, WNG and error in dB against the steering direction.

    The paper does not say what it averages. So the left column is the mean of the dB values, and
    the right one is the linear mean.

    Parameters
    ----------
    designs : Evaluation, Array or dict
        As for `against_frequency`.

    Examples
    --------
    >>> import lsa
    >>> design = lsa.evaluate(lsa.uniform_array(), lsa.Parameters(f_high_hz=4000))
    >>> figure = lsa.figures.against_steering({"LSA-II, up to 4 kHz": design})
    """
    named = {name: _evaluated(each) for name, each in _named(designs).items()}
    style_of = styles(named)
    figure = ShownFigure(figsize=(WIDTH_IN, 5.4), layout="constrained")
    grid = figure.add_gridspec(len(LABELS), len(MEANS))
    first = next(iter(named.values()))
    for j, (average, mean) in enumerate(MEANS.items()):
        for i, (metric, label) in enumerate(LABELS.items()):
            axes = figure.add_subplot(grid[i, j], sharex=figure.axes[0] if figure.axes else None)
            axes.tick_params(labelbottom=i == len(LABELS) - 1)
            dress(axes)
            axes.set_ylabel(f"Mean {label.replace('Error', 'error')}", visible=j == 0)
            if average != first.params.average:
                axes.set_label(f"{label}, {mean}")  # the panel's name in the CSV
            for name, e in named.items():
                values = mean_db(getattr(e, metric), e.params.replace(average=average), axis=0)
                marker = "o" if values.size == 1 else ""
                axes.plot(e.steering_deg, values, marker=marker, **style_of[name])
        column = figure.axes[-len(LABELS) :]
        column[0].set_title(_COLUMNS[average], loc="left", **title_look())
        column[-1].set_xlabel("Steering direction (°)")
    round_angles(figure.axes[0].xaxis, first.steering_deg)
    figure.align_ylabels(figure.axes[: len(LABELS)])
    add_legend(figure)
    return _with_note(figure, _readings(named))


def maps(
    designs: Drawable | Mapping[str, Drawable],
    metrics: str | Sequence[str] = ("df", "wng", "error"),
) -> Figure:
    """DF, WNG or error in dB over the whole grid of frequencies and steering directions.

    Each design has a row, and each metric has a column with one scale, on which brighter is better.
    The scales depend only on the IDP, so two figures can be compared. On a map of the error, a
    dashed line marks the error of silence, which a filter of zeros would have.

    Parameters
    ----------
    designs : Evaluation, Array or dict
        One design, or several as ``{name: design}``. A bare array is evaluated at the paper's
        settings.
    metrics : str or list of str
        Any of ``"df"``, ``"wng"`` and ``"error"``.

    Examples
    --------
    >>> import lsa
    >>> figure = lsa.figures.maps({"LSA-II": lsa.uniform_array()}, ["wng", "error"])
    """
    named = {name: _evaluated(each) for name, each in _named(designs).items()}
    asked = [metrics] if isinstance(metrics, str) or not metrics else metrics
    metrics = [choice("metrics", metric, list(LABELS)) for metric in asked]
    figure = draw_maps(named, metrics)
    note = "Brighter is better." + " Dashed: the error of silence." * ("error" in metrics)
    return _with_note(figure, note + _readings(named))


def _with_note(figure: ShownFigure, note: str) -> Figure:
    """Put any note under a grid of panels, and let its labels follow its size."""
    if note:
        figure.supxlabel(note.strip(), size=text_size(0.9))
    figure.on_resize.append(partial(fit_labels, figure))
    return figure


def _readings(designs: Mapping[str, Evaluation]) -> str:
    """A line for each reading in a figure, unless all are the default."""
    readings = {name: e.params.reading for name, e in designs.items()}
    if len(set(readings.values())) == 1:
        readings = {"Reading": next(iter(readings.values()))}
    lines = (f"{plain(name)}: {reading}" for name, reading in readings.items() if reading)
    return "".join(f"\n{textwrap.fill(line, 55)}" for line in lines)


def beampatterns(design: Drawable, name: str = "Beam") -> Figure:
    """Fig. 5: the beampattern and the IDP at ``pattern_hz``, in six steering directions.

    Parameters
    ----------
    design : Evaluation or Array
        One design. A bare array is evaluated at the paper's settings.
    name : str
        Its name in the legend.

    Examples
    --------
    >>> import lsa
    >>> design = lsa.evaluate(lsa.uniform_array(), lsa.Parameters(pattern_hz=2000))
    >>> figure = lsa.figures.beampatterns(design, "LSA-II")
    >>> figure.axes[2].get_title()
    '60°, 2000 Hz'
    """
    design = _evaluated(design)
    params, steering = design.params, _spread(design.params)
    actual = design.at(params.pattern_hz, steering).beampattern(ANGLES_DEG)[0]
    ideal = ideal_pattern(params.pattern, steering, ANGLES_DEG)
    panels = {
        f"{angle:g}°, {params.pattern_hz:g} Hz": {name: actual[s], IDEAL: ideal[s]}
        for s, angle in enumerate(steering)
    }
    return polars(panels, columns=3)


def _spread(params: Parameters) -> Floats:
    """Up to six round angles. Short of a whole turn, only the two ends are mirror images."""
    low, high = params.steer_min_deg, params.steer_max_deg
    if high - low > 330:  # the ends would be the same direction, or nearly
        return 15 * np.ceil(low / 15) + np.arange(0.0, 301, 60)
    step = next((step for step in (15, 5, 1) if high - low >= 6 * step), 1)
    first, last = np.ceil(low / step), np.floor(high / step)
    if first > last:
        return np.unique([low, high])
    shares = np.array([0, 2, 4, 6, 9, 12]) / 12
    return step * np.unique(np.round(first + shares * (last - first))) + 0.0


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
