"""The paper's five figures for any arrays, and maps of the whole grid.

Each function returns a Matplotlib figure. As the last line of a notebook's cell it shows itself,
and in a script ``figure.savefig("name.png")`` saves it. Its text follows Matplotlib's ``rcParams``,
and ``figure.set_size_inches`` fits it to a column.
"""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lsa.array import Array, Floats, element_pattern
from lsa.comparison import GRIDS, MEANS, in_order, khz, require_alike, steered, unlike
from lsa.errors import InputError, quote, suggest
from lsa.evaluation import Evaluation, evaluate
from lsa.metrics import db, mean_db
from lsa.parameters import KNEE_HZ, Parameters
from lsa.pattern import ideal_pattern, ideal_power
from lsa.plotting.canvas import ShownFigure
from lsa.plotting.canvas import save_figure as save_figure
from lsa.plotting.charts import add_legend, cut_axis, draw_band, polar_axes, polars, stacked_axes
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
from lsa.plotting.maps import crosses_silence, draw_maps
from lsa.values import choice

_COLUMNS = {"db": "Mean of dB", "linear": "Linear mean"}
Drawable = Array | Evaluation
Ranges = Mapping[str, Sequence[Evaluation]]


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
    designs: Drawable | Mapping[str, Drawable],
    *,
    mark_hz: float | None = KNEE_HZ,
    ranges: Ranges | None = None,
) -> Figure:
    """Fig. 3: DF, WNG and error in dB against frequency, steered to ``look_deg``.

    A pole can make the error as large as the grid allows. So that axis runs from at most 50 dB
    below the error of silence to at most 10 dB above it, unless a curve's median needs more room.
    A triangle marks where a curve leaves it.

    Parameters
    ----------
    designs : Evaluation, Array or dict
        One design, or several as ``{name: design}``. A bare array is evaluated at the paper's
        settings. Each is drawn at its own frequencies, and a note names any conditions that
        differ.
    mark_hz : float or None
        A frequency to mark, if it is in the band. By default, the paper's 4 kHz.
    ranges : dict, optional
        For any of the names, a list of designs, such as those of other seeds. Their range is
        shaded behind that curve.

    Examples
    --------
    >>> import lsa
    >>> array = lsa.uniform_array()
    >>> designs = {"(23)": lsa.evaluate(array), "Exact": lsa.evaluate(array, filter="exact")}
    >>> figure = lsa.figures.against_frequency(designs)
    >>> [axes.get_ylabel() for axes in figure.axes]
    ['DF (dB)', 'WNG (dB)', 'Error (dB)']
    """
    named, ranges = _with_ranges(designs, ranges)
    figure, all_axes = stacked_axes(len(LABELS), 1.5)
    looks = {name: steered(design) for name, design in named.items()}
    spreads = {name: [steered(run) for run in runs] for name, runs in ranges.items()}
    for axes, (metric, label) in zip(all_axes, LABELS.items(), strict=True):
        _draw(axes, looks, spreads, partial(_along_the_band, metric))
        axes.set_ylabel(label)

    first = next(iter(looks.values()))
    medians_db = [look.median_error_db for look in looks.values()]
    silence_db = float(db(ideal_power(first.params.pattern)))
    bottom, top = min(silence_db - 40, *medians_db) - 10, max(silence_db, *medians_db) + 10
    triangles = " Triangles: off the scale." if cut_axis(all_axes[-1], bottom, top) else ""

    where = "" if unlike(named, ["look_deg"]) else f", steered to {first.params.look_deg:g}°"
    all_axes[-1].set_xlabel(
        f"Frequency (Hz){where}" + _conditions(named, "frequencies_hz", "look_deg")
    )
    f = np.concatenate([look.frequencies_hz for look in looks.values()])
    if mark_hz and f.min() < mark_hz < f.max():
        for axes in all_axes:
            axes.axvline(mark_hz, color=AXIS, linewidth=0.8)
        above: Any = {"transform": all_axes[0].get_xaxis_transform(), "size": text_size(0.9)}
        all_axes[0].text(mark_hz, 1.02, khz(mark_hz), ha="center", **above)
    figure.align_ylabels()
    add_legend(figure)
    return _with_note(figure, _shading(ranges) + triangles)


def _along_the_band(metric: str, look: Evaluation) -> tuple[Floats, Floats]:
    return look.frequencies_hz, db(getattr(look, metric)[:, 0])


def against_steering(
    designs: Drawable | Mapping[str, Drawable],
    *,
    average: str | None = None,
    ranges: Ranges | None = None,
) -> Figure:
    """Fig. 4: the band's mean DF, WNG and error in dB against the steering direction.

    The paper does not say what it averages. So by default the left column is the mean of the dB
    values, and the right one is the linear mean.

    Parameters
    ----------
    designs : Evaluation, Array or dict
        As for `against_frequency`. Each mean is over that design's own frequencies.
    average : str, optional
        ``"db"`` or ``"linear"``, for the three panels of that mean alone.
    ranges : dict, optional
        As for `against_frequency`.

    Examples
    --------
    >>> import lsa
    >>> design = lsa.evaluate(lsa.uniform_array(), lsa.Parameters(f_high_hz=4000))
    >>> figure = lsa.figures.against_steering({"LSA-II, up to 4 kHz": design})
    """
    named, ranges = _with_ranges(designs, ranges)
    averages = list(MEANS) if average is None else [choice("average", average, list(MEANS))]
    figure = ShownFigure(figsize=(WIDTH_IN, 5.4), layout="constrained")
    figure.on_resize.append(partial(fit_labels, figure))
    grid = figure.add_gridspec(len(LABELS), len(averages))
    first = next(iter(named.values()))
    for j, kind in enumerate(averages):
        for i, (metric, label) in enumerate(LABELS.items()):
            axes = figure.add_subplot(grid[i, j], sharex=figure.axes[0] if figure.axes else None)
            axes.tick_params(labelbottom=i == len(LABELS) - 1)
            dress(axes)
            axes.set_ylabel(f"Mean {label.replace('Error', 'error')}", visible=j == 0)
            if kind != first.params.average:
                axes.set_label(f"{label}, {MEANS[kind]}")  # the panel's name in the CSV
            _draw(axes, named, ranges, partial(_over_the_band, metric, kind))
        column = figure.axes[-len(LABELS) :]
        column[0].set_title(_COLUMNS[kind], loc="left", **title_look())
        column[-1].set_xlabel("Steering direction (°)")
    round_angles(figure.axes[0].xaxis, first.steering_deg)
    figure.align_ylabels(figure.axes[: len(LABELS)])
    add_legend(figure)
    return _with_note(figure, _shading(ranges) + _conditions(named, *GRIDS))


def _over_the_band(metric: str, average: str, design: Evaluation) -> tuple[Floats, Floats]:
    how = design.params.replace(average=average)
    return design.steering_deg, mean_db(getattr(design, metric), how, axis=0)


def _with_ranges(designs: Any, ranges: Ranges | None) -> tuple[dict[str, Evaluation], Ranges]:
    """The designs by name, and each list of two or more to shade. All are on rising grids."""
    named = {name: in_order(_evaluated(each)) for name, each in _named(designs).items()}
    shaded = {}
    for name, runs in (ranges or {}).items():
        if str(name) not in named:
            raise InputError(f"ranges has no curve named {quote(name)}. {suggest(name, named)}")
        if len(runs) > 1:
            pairs = ({str(name): named[str(name)], "its range": _evaluated(run)} for run in runs)
            shaded[str(name)] = [require_alike(pair)[1] for pair in pairs]
    return named, shaded


def _draw(axes: Any, named: Mapping[str, Evaluation], ranges: Ranges, curve: Callable) -> None:
    """Draw each design in its range. `curve` gives a design's x and y."""
    style_of = styles(named)
    for name, design in named.items():
        x, y = curve(design)
        axes.plot(x, y, marker="o" if x.size == 1 else "", markersize=4, **style_of[name])
    for name, runs in ranges.items():
        x, rows = curve(runs[0])[0], [curve(run)[1] for run in runs]
        colour = style_of[name]["color"]
        # EPS has no transparency, so only bands that may overlap have it.
        look = {"color": colour, "alpha": 0.2} if len(ranges) > 1 else {"color": tint(colour, 0.2)}
        draw_band(axes, x, np.percentile(rows, [0, 100], axis=0), plain(name), zorder=0.4, **look)


def _shading(ranges: Ranges) -> str:
    counts = " or ".join(dict.fromkeys(str(len(runs)) for runs in ranges.values()))
    return f"Shading: the range of {counts} arrays." if ranges else ""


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
    figure.on_resize.append(partial(fit_labels, figure))
    note = "Brighter is better."
    if "error" in metrics and any(map(crosses_silence, named.values())):
        note += " Dashed: the error of silence."
    return _with_note(figure, note + _conditions(named))


def _with_note(figure: ShownFigure, note: str) -> Figure:
    """Put a note, if there is one, under a figure."""
    if note:
        figure.supxlabel(note.strip(), size=text_size(0.9))
    return figure


def _conditions(designs: Mapping[str, Evaluation], *relevant: str) -> str:
    """Lines for any reading but the default, and for what the designs do not share.

    `relevant` names the conditions, besides the IDP and the air, that could mislead in this figure.
    """
    readings = {name: e.params.reading for name, e in designs.items()}
    if len(set(readings.values())) == 1:
        readings = {"Reading": next(iter(readings.values()))}
    notes = [*unlike(designs, [*relevant, "pattern", "speed_of_sound"]).items(), *readings.items()]
    lines = (f"{plain(name)}: {words}" for name, words in notes if words)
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
    if isinstance(designs, Mapping) and designs:
        return {str(name): design for name, design in designs.items()}
    return {"Array": designs}


def _array(design: object) -> Array:
    array = getattr(design, "array", design)
    if not isinstance(array, Array):
        raise InputError(f"{quote(design)} cannot be drawn. Give the result of lsa.evaluate.")
    return array


def _evaluated(design: object) -> Evaluation:
    if isinstance(design, Evaluation):
        return design
    return evaluate(_array(design), getattr(design, "params", None))
