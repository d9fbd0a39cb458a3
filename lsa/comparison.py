"""How designs are compared: whether they can be, what is measured, and what would be unfair.

The figures, the claims and the findings all ask here, so that they cannot disagree.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Floats
from lsa.errors import InputError
from lsa.evaluation import METRICS, Evaluation, same_design, uniform_array
from lsa.metrics import db, mean_db
from lsa.parameters import KNEE_HZ, Parameters, spell
from lsa.pattern import ideal_pattern, ideal_power

LEVEL_DB = 0.5  # two means that are nearer than this are called about the same
ROBUST_WNG_DB = -10
ZERO_DB = 200  # only a power of zero, or its round-off, is this far from another
MEANS = {"db": "mean of dB values", "linear": "linear mean"}  # for each ``average``
GRIDS = {"frequencies_hz": ("frequencies", " Hz"), "steering_deg": ("directions", "°")}
CONDITIONS = (*GRIDS, "look_deg", "pattern", "speed_of_sound", "error_measure", "average")
"""What two designs must share to be compared. Their arrays and their filters may differ."""
_AIR = 325, 355  # speeds of sound in m/s, from frost to a hot day
_ROUNDING = 0.005  # the share by which a published length may be off


def unlike(
    designs: Mapping[str, Evaluation], conditions: Iterable[str] = CONDITIONS
) -> dict[str, str]:
    """For each design's name, words for those `conditions` that the designs do not all share.

    The result is empty if they share them all.
    """
    described = {name: [_condition(e, c) for c in conditions] for name, e in designs.items()}
    differ = [
        len({value for value, _ in each}) > 1 for each in zip(*described.values(), strict=True)
    ]
    if not any(differ):
        return {}
    return {
        name: " and ".join(
            words for (_, words), differs in zip(own, differ, strict=True) if differs
        )
        for name, own in described.items()
    }


def _condition(design: Evaluation, name: str) -> tuple[object, str]:
    """One condition's value, free of round-off and of a grid's order, and words for it."""
    if name in GRIDS:
        points, (noun, unit) = np.sort(getattr(design, name)).round(6), GRIDS[name]
        if len(points) == 1:
            return tuple(points), f"only {points[0]:g}{unit}"
        return tuple(points), f"{len(points)} {noun} from {points[0]:g} to {points[-1]:g}{unit}"
    value = getattr(design.params, name)
    return value, f"{name} = {spell(value)}"


def require_alike(designs: Mapping[str, Evaluation]) -> list[Evaluation]:
    """Refuse designs that differ in any of the `CONDITIONS`. Else return them on rising grids."""
    if found := unlike(designs):
        listed = ", but ".join(f"{name} has {words}" for name, words in found.items())
        raise InputError(
            f"These designs cannot be compared: {listed}. Evaluate them with the same parameters."
        )
    return [in_order(design) for design in designs.values()]


def in_order(design: Evaluation) -> Evaluation:
    """The same design, with its frequencies and its steering directions in rising order."""
    rows, columns = design.frequencies_hz.argsort(), design.steering_deg.argsort()
    metrics = {name: getattr(design, name)[np.ix_(rows, columns)] for name in METRICS}
    f, steering = design.frequencies_hz[rows], design.steering_deg[columns]
    return replace(design, frequencies_hz=f, steering_deg=steering, **metrics)


def steered(design: Evaluation) -> Evaluation:
    """The design in the one direction of Fig. 3, ``look_deg``."""
    return design.at(steering_deg=design.params.look_deg)


def level_db(power: ArrayLike) -> Floats:
    """Decibels, with minus infinity for a power of zero."""
    return np.where(db(power) < -ZERO_DB, -np.inf, db(power))


def lead_db(
    one: Evaluation, two: Evaluation, metric: str, average: str, axis: int | None = 0
) -> Floats:
    """How far the first design's mean of a metric is above the second's, in dB.

    `average` is "linear" or "db". The mean is over the band, shape (S,), unless `axis` is None.
    """
    how = one.params.replace(average=average)
    first, second = (mean_db(getattr(design, metric), how, axis) for design in (one, two))
    return (first - second).round(6)


def median_change_db(design: Evaluation, metric: str, split_hz: float) -> float:
    """How far a metric's median is higher above a frequency than below it, in dB."""
    levels, f = db(getattr(design, metric)), design.frequencies_hz
    return float(np.median(levels[f > split_hz]) - np.median(levels[f < split_hz]))


def is_robust(wng: ArrayLike) -> np.ndarray:
    """Where a linear WNG, of any shape, is `ROBUST_WNG_DB` or more."""
    return db(wng).round(6) >= ROBUST_WNG_DB


def robust_from_hz(design: Evaluation) -> float | None:
    """The first frequency at which a design is robust in its median steering direction, if any."""
    enough = is_robust(np.median(design.wng, axis=1))
    return float(design.frequencies_hz[enough].min()) if enough.any() else None


def is_the_papers(lsa_ii: Evaluation) -> bool:
    """Whether this is the paper's LSA-II, with its IDP, under any reading or filter."""
    paper, params = Parameters(), lsa_ii.params
    ours, theirs = lsa_ii.array, uniform_array()
    return bool(
        ours.directivities == theirs.directivities
        and np.allclose(np.diff(ours.positions_m), paper.min_spacing_m)
        and params.order == params.truncation_order == paper.order
        and np.allclose(params.pattern, paper.pattern, atol=0.002)
        and _AIR[0] <= params.speed_of_sound <= _AIR[1]
    )


def failure_hz(design: Evaluation) -> float | None:
    """The frequency at which a design stops working, or None if that is not in its band.

    There its complex error (9) rises above the error of silence, in the median steering direction.
    """
    if design.params.error_measure != "complex":
        design = same_design(design, error_measure="complex")
    fails = np.median(design.error, axis=1) > ideal_power(design.params.pattern)
    rises = design.frequencies_hz[1:][fails[1:] & ~fails[:-1]]
    return float(rises[0]) if rises.size else None


def knee_hz(lsa_ii: Evaluation) -> float | None:
    """Where a comparison splits the band: at 4 kHz for the paper's LSA-II, else where it fails.

    Parameters
    ----------
    lsa_ii : Evaluation
        The baseline. It fails where its error (9) rises above that of silence, in the median
        steering direction.

    Returns
    -------
    float or None
        A frequency in Hz, or None if the band has no such frequency inside it.
    """
    hz = KNEE_HZ if is_the_papers(lsa_ii) else failure_hz(lsa_ii)
    f = lsa_ii.frequencies_hz
    return hz if hz is not None and f.min() < hz < f.max() else None


def khz(hz: float) -> str:
    """Write a frequency such as "4 kHz"."""
    return f"{hz / 1000:g} kHz"


def smaller_error(one: Evaluation, two: Evaluation) -> np.ndarray:
    """Where the first design's error is the smaller by more than round-off, shape (F, S)."""
    return (db(one.error) - db(two.error)).round(6) < 0


def miss_deg(tone: Evaluation) -> Floats:
    """How many degrees the highest peak is from the IDP's, at one frequency, shape (S,).

    Of peaks that are equally high, as the mirror images of a line of omnis are, the nearest counts.
    So does the nearest of the IDP's own, if it has several, as a bidirectional pattern does.
    """
    angles = np.arange(0, 360, 0.25)
    ideal = abs(ideal_pattern(tone.params.pattern, 0, angles)[0])
    is_peak = (ideal >= np.roll(ideal, 1)) & (ideal >= np.roll(ideal, -1))
    targets = np.append(0, angles[is_peak & (abs(ideal - ideal[0]) < 0.01)])
    off_target = abs((angles[:, None] - targets + 180) % 360 - 180).min(axis=1)

    parts = np.array_split(tone.steering_deg, 1 + len(tone.steering_deg) // 2000)  # bounds memory
    misses = []
    for steering in parts:
        size = abs(tone.at(steering_deg=steering).beampattern(angles)[0])
        highest = size >= (1 - 1e-9) * size.max(axis=1, keepdims=True)
        apart = np.interp(angles - steering[:, None], angles, off_target, period=360)
        misses.append(np.where(highest, apart, 180).min(axis=1))
    return np.concatenate(misses)


def look_remark(params: Parameters) -> str:
    """A warning if Fig. 3 is steered outside the steering range, or else nothing."""
    low, high = params.steer_min_deg, params.steer_max_deg
    if (params.look_deg - low) % 360 <= high - low:
        return ""
    return (
        f"Fig. 3 and five of the claims are for {params.look_deg:g}°, which is outside the "
        f"steering range of {low:g}° to {high:g}°. Set look_deg to a direction inside it."
    )


def mismatch_remark(one: Evaluation, lsa_ii: Evaluation) -> str:
    """A warning if the size or the phase reference of two arrays is unlike, or else nothing."""
    return " ".join(filter(None, [_size_remark(one), _reference_remark(one, lsa_ii)]))


def _reference_remark(one: Evaluation, lsa_ii: Evaluation) -> str:
    """A warning if ``reference_m`` lies much further from one array's centre than the other's."""
    first, second = (
        abs(e.array.offsets_m.min() + e.array.offsets_m.max()) / 2 for e in (one, lsa_ii)
    )
    if one.params.reference_m is None or abs(first - second) <= one.params.min_spacing_m:
        return ""
    return (
        f"The two phase references are not alike. LSA-I's is {100 * first:.1f} cm from its centre, "
        f"and LSA-II's is {100 * second:.1f} cm, because LSA-II's positions start at 0. That "
        "favours the array whose reference is the nearer. Leave reference_m unset, so that each "
        "array has its own."
    )


def _size_remark(design: Evaluation) -> str:
    """A warning if an array is not within the limits that LSA-II keeps to, or else nothing."""
    params, positions = design.params, np.sort(design.array.positions_m)
    mics, length = len(positions), float(np.ptp(positions))
    gap = float(np.diff(positions).min()) if mics > 1 else params.min_spacing_m
    too_close = gap < (1 - _ROUNDING) * params.min_spacing_m
    too_long = length > (1 + _ROUNDING) * params.aperture_m
    if mics == params.mics and not too_close and not too_long:
        return ""

    spacing = max(round(gap, 6), 0.0001)  # the least that the parameter allows
    fair = {"mics": mics, "min_spacing_m": spacing if spacing <= 1 else params.min_spacing_m}
    aperture = max(length, (mics - 1) * fair["min_spacing_m"])
    fair["aperture_m"] = max(round(aperture, 6), params.aperture_m)
    changes = [f"{n} to {value:g}" for n, value in fair.items() if value != getattr(params, n)]
    own = "one microphone"
    if mics > 1:
        own = f"{mics} microphones, {1000 * gap:.3g} mm apart or more, over {100 * length:.3g} cm"
    remark = (
        f"The two arrays are not alike. LSA-I has {own}, while LSA-II has {params.mics}, "
        f"{1000 * params.min_spacing_m:g} mm apart, and may fill {100 * params.aperture_m:g} cm."
    )
    return f"{remark} To match them, set {' and '.join(changes)}." if changes else remark
