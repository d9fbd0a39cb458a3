"""The figure and the table that only the front page and the claims of earlier releases show.

Each title and note on the figure that states a finding is drawn only if every run bears it out.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any
from warnings import catch_warnings

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lsa.array import Floats
from lsa.claims import MARGIN_DB, ON_TARGET_DEG
from lsa.comparison import miss_deg
from lsa.errors import DesignWarning, InputError
from lsa.evaluation import Evaluation
from lsa.exact import hears
from lsa.metrics import db
from lsa.notebook.outputs import span, table
from lsa.parameters import KNEE_HZ, rerun_notice
from lsa.plotting.charts import add_legend, stacked_axes
from lsa.plotting.look import AXIS, ink, styles, tint

_CIRCLE_DEG = np.arange(0.0, 361, 5)
_FRONT, _BEHIND = _CIRCLE_DEG <= 180, (_CIRCLE_DEG > 180) & (_CIRCLE_DEG < 360)
_LOWEST_DF_DB = -11
_ONE, _TWO, _PLAIN = "LSA-I", "LSA-II", "Plain cardioids"
_KNEE = f"{KNEE_HZ / 1000:g} kHz"
_PLACES = (  # for `_name`, in each panel
    {_PLAIN: (0.84, 4), _ONE: (0.8, 5), _TWO: (0.79, -16)},
    {_PLAIN: (0.72, 6), _ONE: (0.27, -16), _TWO: (0.66, -46)},
    {_PLAIN: (0.4, 4), _ONE: (0.53, -26), _TWO: (0.75, 3)},
    {_PLAIN: (0.78, 66), _ONE: (0.04, 9), _TWO: (0.96, 9)},
)


class _Runs:
    """The measures of some designs on one grid. Each has a row for each design, and is linear."""

    def __init__(self, designs: Sequence[Evaluation]) -> None:
        if isinstance(designs, Evaluation) or not designs:
            raise InputError("A group must be a list of one or more results of lsa.evaluate.")
        self.f = designs[0].frequencies_hz
        self.below, self.above = self.f < KNEE_HZ, self.f > KNEE_HZ
        self.df = np.array([e.df.mean(axis=1) for e in designs])
        self.error = np.array([e.error.mean(axis=1) for e in designs])
        self.self_noise = np.array([np.mean(1 / e.wng.clip(min=1e-30), axis=1) for e in designs])
        self.tone_hz, self.steering_deg = designs[0].params.pattern_hz, designs[0].steering_deg
        band = self.f[self.above] if self.above.any() else self.f
        with catch_warnings(action="ignore", category=DesignWarning):  # of angles not asked for
            self.df_all_round = np.array([_round_the_circle(e, band) for e in designs])
            self.miss_deg = np.array([miss_deg(e.at(self.tone_hz)) for e in designs])


def _round_the_circle(design: Evaluation, f: Floats) -> Floats:
    """The band's mean DF in each steering direction. It is zero where no microphone hears."""
    heard = hears(design.array.directivities, _CIRCLE_DEG)
    df = np.zeros(len(_CIRCLE_DEG))
    df[heard] = design.at(f, _CIRCLE_DEG[heard]).df.mean(axis=0)
    return df


def _mean_db(values: Floats, where: np.ndarray) -> Floats:
    """Each design's mean over some points. With none it is NaN, for which no finding holds."""
    return db(values[:, where].mean(axis=1)) if where.any() else np.full(len(values), np.nan)


def verdict_table(groups: Mapping[str, Sequence[Evaluation]]) -> None:
    """Show the measures of `verdict_figure` for any groups of designs, each as a range.

    They fill two tables. The harmonic mean of the WNG is one over the mean self-noise.

    Parameters
    ----------
    groups : dict
        For each row's name, results of `lsa.evaluate` on one grid.
    """
    if not groups:
        raise InputError("verdict_table needs a group, as in {'Mine': [lsa.evaluate(array)]}.")
    steering, accuracy = [], []
    for name, designs in groups.items():
        runs = _Runs(designs)
        front, behind = (_mean_db(runs.df_all_round, side) for side in (_FRONT, _BEHIND))
        wng = [-_mean_db(runs.self_noise, side) for side in (runs.below, runs.above)]
        overall = np.array([design.overall_error_db for design in designs])
        steering.append([name, *_cells(front, behind), span(runs.miss_deg.max(axis=1))])
        accuracy.append([name, *_cells(overall, _mean_db(runs.error, runs.below), *wng)])
    band = f" above {_KNEE}" if runs.above.any() else ""
    columns = [f"DF{band}, steered in front", f"DF{band}, steered behind"]
    table(["In dB", *columns, f"Worst miss at {runs.tone_hz:g} Hz (°)"], steering)
    columns = [f"Harmonic mean WNG {side} {_KNEE}" for side in ("below", "above")]
    table(["In dB", "Overall error", f"Error below {_KNEE}", *columns], accuracy)


def _cells(*columns: Floats) -> list[str]:
    return ["–" if np.isnan(values).any() else span(values, 1) for values in columns]


def verdict_figure(
    searched: Sequence[Evaluation], usual: Evaluation, cardioids: Evaluation
) -> Figure:
    """Draw what the search mends and costs, and where plain cardioids win and fail.

    Parameters
    ----------
    searched : list of Evaluation
        LSA-I, from each of some searches. Their median is drawn, in a band that holds them all.
    usual, cardioids : Evaluation
        LSA-II and an array of cardioids, on the same grid.
    """
    runs = {_TWO: _Runs([usual]), _PLAIN: _Runs([cardioids]), _ONE: _Runs(searched)}
    figure, all_axes = stacked_axes(4, 1.75, sharex=False)
    for draw, axes in zip(
        [_directivity_factor, _white_noise_gain, _round_about, _misses], all_axes, strict=True
    ):
        axes.set_title(draw(axes, runs), loc="left", fontsize=10.5, fontweight="bold")
        for label in axes.xaxis.label, axes.yaxis.label:
            label.set_fontsize(9)
    if rerun_notice(usual.params):  # the curves run elsewhere, so names on them might collide
        add_legend(figure)
    else:
        for axes, places in zip(all_axes, _PLACES, strict=True):
            _name(axes, places)
    figure.align_ylabels()
    return figure


def _directivity_factor(axes: Axes, runs: Mapping[str, _Runs]) -> str:
    one, two = runs[_ONE], runs[_TWO]
    _against_frequency(axes, one.f, {name: db(each.df) for name, each in runs.items()})
    axes.set(ylabel="DF (dB)")
    axes.margins(y=0.14)
    usual_db = _mean_db(two.df, two.above)
    if usual_db < _mean_db(two.df, two.below) - MARGIN_DB:
        worst = two.df[0].argmin()
        _note(axes, "LSA-II collapses", (one.f[worst] / 1000, db(two.df[0, worst])), (-40, 14))
    gain_db = _mean_db(one.df, one.above) - usual_db
    if not gain_db.min() > 1:
        return "DF across the band"
    return f"Above {_KNEE}, LSA-I gains {span(gain_db, 1)} dB of DF"


def _white_noise_gain(axes: Axes, runs: Mapping[str, _Runs]) -> str:
    one, two = runs[_ONE], runs[_TWO]
    _against_frequency(axes, one.f, {name: -db(each.self_noise) for name, each in runs.items()})
    axes.set(ylabel="WNG, harmonic\nmean (dB)")
    axes.margins(y=0.14)
    more_db = _mean_db(one.self_noise, one.below) - _mean_db(two.self_noise, two.below)
    if not more_db.min() > 1:
        return "WNG across the band"
    middle = np.median(-db(one.self_noise[:, 0]))
    _note(
        axes,
        f"{span(more_db)} dB lower than\nLSA-II, on average",
        (one.f[0] / 1000, middle),
        (24, -8),
    )
    less_db = _mean_db(two.self_noise, two.above) - _mean_db(one.self_noise, one.above)
    saves = ", and gains it above" if less_db.min() > 1 else ""
    return f"It loses WNG below {_KNEE}{saves}"


def _round_about(axes: Axes, runs: Mapping[str, _Runs]) -> str:
    _draw(axes, _CIRCLE_DEG, {name: db(each.df_all_round) for name, each in runs.items()})
    above = f"\nabove {_KNEE}" if runs[_ONE].above.any() else ""
    axes.axvspan(180, 360, color=tint(AXIS, 0.12), zorder=0)
    axes.set(ylabel=f"DF{above} (dB)", xlabel="Steering direction", xlim=(0, 360))
    axes.set_xticks(range(0, 361, 90), ["0°", "90°, in front", "180°", "270°, behind", "360°"])
    highest = max(each.df_all_round.max() for each in runs.values())
    axes.set_ylim(_LOWEST_DF_DB, float(db(highest)) + 3.5)
    front, behind = (
        {name: _mean_db(each.df_all_round, side) for name, each in runs.items()}
        for side in (_FRONT, _BEHIND)
    )
    if not runs[_PLAIN].df_all_round[:, _CIRCLE_DEG == 270].any():
        _note(axes, "cardioids\nare deaf", (270, _LOWEST_DF_DB), (0, 22))
    wins = front[_PLAIN] > max(*front[_ONE], *front[_TWO])
    fails = behind[_PLAIN] < min(*behind[_ONE], *behind[_TWO])
    if not (wins and fails):
        return "DF round the circle"
    return "On average, cardioids win in front and fail behind"


def _misses(axes: Axes, runs: Mapping[str, _Runs]) -> str:
    steering, plain = runs[_PLAIN].steering_deg, runs[_PLAIN].miss_deg[0]
    _draw(axes, steering, {name: each.miss_deg for name, each in runs.items()})
    axes.set(ylabel=f"Main lobe's miss at\n{runs[_PLAIN].tone_hz:g} Hz (degrees)")
    axes.set(xlabel="Steering direction. 0° and 180° are along the array.")
    axes.locator_params(axis="x", nbins=7, steps=[1, 1.5, 3, 6, 10])
    axes.xaxis.set_major_formatter("{x:g}°")
    worst = plain.argmax()
    mixed = max(runs[_ONE].miss_deg.max(), runs[_TWO].miss_deg.max())
    if not (
        mixed <= ON_TARGET_DEG < plain[worst] and abs(np.sin(np.radians(steering[worst]))) < 0.5
    ):
        return "How far the main lobe is from the steering direction"
    _note(axes, f"{plain[worst]:.0f}° off", (steering[worst], plain[worst]), (30, -4))
    good = np.flatnonzero(plain <= ON_TARGET_DEG)
    has_room = plain[worst] > 3 * ON_TARGET_DEG
    if has_room and good.size and np.ptp(good) == good.size - 1:
        words = f"within {ON_TARGET_DEG}° from\n{steering[good[0]]:g}° to {steering[good[-1]]:g}°"
        _note(axes, words, (steering[good].mean(), ON_TARGET_DEG), (0, 22))
    return "But cardioids cannot steer along the array"


def _against_frequency(axes: Axes, f: Floats, curves: Mapping[str, Floats]) -> None:
    _draw(axes, f / 1000, curves)
    axes.set_xlabel("Frequency (kHz)")
    if f[0] < KNEE_HZ < f[-1]:
        axes.axvline(KNEE_HZ / 1000, color=AXIS, linewidth=0.8)


def _draw(axes: Axes, x: Floats, curves: Mapping[str, Floats]) -> None:
    """Draw the median of each name's rows, in a band from the lowest to the highest."""
    style_of = styles(curves)
    for name, rows in curves.items():
        axes.plot(x, np.median(rows, axis=0), **style_of[name])
        if len(rows) > 1:
            colour = style_of[name]["color"]
            axes.fill_between(x, rows.min(0), rows.max(0), color=colour, alpha=0.22, linewidth=0)


def _name(axes: Axes, places: Mapping[str, tuple[float, float]]) -> None:
    """Write each curve's name at a share of its length, and some points above it."""
    for line in axes.get_lines():
        if (name := str(line.get_label())) in places:
            share, rise_pt = places[name]
            points = np.asarray(line.get_xydata())
            x, y = points[round(share * (len(points) - 1))]
            look: Any = {"color": line.get_color(), "ha": "center", "size": 9, "weight": "bold"}
            axes.annotate(name, (x, y), (0, rise_pt), textcoords="offset points", **look)


def _note(axes: Axes, words: str, point: tuple[Any, Any], offset_pt: tuple[float, float]) -> None:
    side = {-1: "right", 0: "center", 1: "left"}[np.sign(offset_pt[0])]
    arrow = {"arrowstyle": "-", "color": AXIS, "linewidth": 0.8}
    look: Any = {"color": ink(), "ha": side, "va": "center", "size": 9, "arrowprops": arrow}
    axes.annotate(words, point, offset_pt, textcoords="offset points", **look)
