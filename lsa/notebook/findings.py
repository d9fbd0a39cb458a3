"""What one run of the reproduction found, in sentences that are true for any parameters."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from warnings import catch_warnings

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, Floats
from lsa.claims import MARGIN_DB, Claim, check_claims, renamed
from lsa.comparison import (
    LEVEL_DB,
    MEANS,
    ROBUST_WNG_DB,
    ZERO_DB,
    failure_hz,
    is_robust,
    is_the_papers,
    khz,
    knee_hz,
    lead_db,
    level_db,
    look_remark,
    median_change_db,
    mismatch_remark,
    require_alike,
    robust_from_hz,
    smaller_error,
    steered,
)
from lsa.errors import DesignWarning, InputError
from lsa.evaluation import Evaluation, same_design
from lsa.metrics import db, mean_db
from lsa.notebook.outputs import span, table, text
from lsa.parameters import KNEE_HZ, under_reading
from lsa.pattern import ideal_power

PURE = 0.05  # an a_m this near to 1 or 0 is called omnidirectional or bidirectional
_HOW_AVERAGED = {
    "linear": "These means are taken before the values are put in dB.",
    "db": "These means are taken of the values in dB.",
}


def band_means(design: Evaluation, split_hz: float | None = KNEE_HZ) -> dict[str, Floats]:
    """A design's mean DF, WNG and error, and its median error, over each part of the band.

    Parameters
    ----------
    design : Evaluation
        The means are over its steering directions too, as its ``params.average`` says.
    split_hz : float or None
        Where the band is split, in Hz.

    Returns
    -------
    dict
        For the whole band, and then for each side of the split if the band has both, its name and
        the four values in dB. They are rounded to 0.1 dB, so that their differences are as a reader
        would find them. A power of zero gives minus infinity.
    """
    found = {}
    for name, part in _parts(design.frequencies_hz, split_hz).items():
        metrics = design.df, design.wng, design.error
        means = [_mean(metric[part], design, design.params.average) for metric in metrics]
        found[name] = np.round([*means, level_db(np.median(design.error[part]))], 6).round(1)
    return found


def band_table(designs: Mapping[str, Evaluation]) -> None:
    """Show each design's `band_means` and lowest WNG, on either side of where LSA-II fails.

    Parameters
    ----------
    designs : dict
        ``{name: design}`` for the array and then for LSA-II, on one grid.
    """
    designs = dict(zip(designs, require_alike(designs), strict=True))
    *_, two = designs.values()
    split_hz = knee_hz(two)
    means = {name: band_means(design, split_hz) for name, design in designs.items()}
    rows = []
    for words, part in _parts(two.frequencies_hz, split_hz).items():
        for name, design in designs.items():
            df, wng, error, median = means[name][words]
            lowest = float(level_db(design.wng[part].min()))
            rows.append((f"{name}, {words}", df, wng, lowest, error, median))
    header = ["In dB", "Mean DF", "Mean WNG", "Lowest WNG", "Mean error", "Median error"]
    table(header, rows, digits=1)


def _parts(f: Floats, split_hz: float | None) -> dict[str, np.ndarray]:
    whole = f"from {f.min():g} to {f.max():g} Hz" if len(f) > 1 else f"at {f[0]:g} Hz"
    if split_hz is None or not f.min() < split_hz < f.max():
        return {whole: f > 0}
    at = khz(split_hz)
    return {whole: f > 0, f"above {at}": f > split_hz, f"below {at}": f < split_hz}


def _mean(power: Floats, design: Evaluation, average: str, axis: int | None = None) -> Floats:
    """A mean in dB, which is minus infinity if it would rest on the stand-in for zero."""
    mean = mean_db(power, design.params.replace(average=average), axis)
    weakest = power.min(axis) if average == "db" else power.max(axis)
    return np.where(np.isinf(level_db(weakest)), -np.inf, mean)


def findings(designs: Mapping[str, Evaluation]) -> dict[str, str]:
    """Say how an array compares with LSA-II, overall and in each of the paper's figures.

    Parameters
    ----------
    designs : dict
        ``{name: design}`` for the array and then for LSA-II. `lsa.check_claims` says what they must
        share.

    Returns
    -------
    dict
        Markdown, under the keys ``headline``, ``maps``, ``fig1`` to ``fig5`` and ``reference``.
    """
    if len(designs) != 2:
        raise InputError(
            f"findings takes two designs, the array and then LSA-II, but was given {len(designs)}. "
            "Call it once for each array."
        )
    name = str(next(iter(designs)))
    one, two = require_alike(designs)
    claims = {claim.key: claim for claim in check_claims(one, two)}
    found = {
        "headline": _headline(one, two),
        "maps": _worse_than_silence(one, two),
        "fig1": f"LSA-I has {_layout(one.array)}. LSA-II has {_layout(two.array)}.",
        "fig2": _kinds(np.array(one.array.directivities)),
        "fig3": _across_the_band(one, two, claims),
        "fig4": " ".join(_across_directions(one, two, average) for average in MEANS),
        "fig5": _beampatterns(one, claims),
        "reference": _references(one, two),
    }
    return {key: renamed(words, name) for key, words in found.items()}


def _headline(one: Evaluation, two: Evaluation) -> str:
    first, second = (band_means(design, knee_hz(two)) for design in (one, two))
    parts = list(first)[-2:]  # each side of the split, or else the whole band
    outcomes, details = [], []
    for part in parts:
        df, wng, error, median = _less(first[part], second[part]).round(1)
        opening = f"{part[0].upper()}{part[1:]}, its" if len(parts) > 1 else "Its"
        outcomes.append(_outcome([df, wng, -error, -median]))
        details.append(
            f"{opening} mean DF is {_by(df, LEVEL_DB)}, its mean WNG is {_by(wng, LEVEL_DB)}, "
            f"and its median error is {_by(median, LEVEL_DB)}."
        )
        # A pole can make a mean error as large as the grid allows, so its size is not quoted.
        if _outcome([error]) not in (_outcome([median]), _outcome([0])):
            details.append(f"Its mean error is {'higher' if error > 0 else 'lower'}.")
    if len(set(outcomes)) > 1:
        result = f"{outcomes[0]} LSA-II {parts[0]}, and {outcomes[1]} it {parts[1]}"
    else:
        result = f"{outcomes[0]} LSA-II {' and '.join(parts)}"
    details.append(_HOW_AVERAGED[one.params.average])
    if one.params.reading:
        details.append(f"These results are under the reading {one.params.reading}.")
    if one.filter_name in ("exact", "quiet") or one.params.loading:  # these filters have no poles
        first_db, second_db = (text(design.overall_error_db, 1) for design in (one, two))
        details.append(f"LSA-I's overall error is {first_db} dB, and LSA-II's is {second_db} dB.")
    details += _spikes({"LSA-I": one, "LSA-II": two})
    verdict = " ".join([f"**LSA-I {result}.**", *details])
    remarks = [mismatch_remark(one, two), _other_baseline(two), look_remark(one.params)]
    return "\n\n".join(filter(None, [verdict, _too_noisy(one, two), *remarks]))


def _too_noisy(one: Evaluation, two: Evaluation) -> str:
    """Say where each array is too noisy to use. A linear mean of the WNG all but ignores that."""
    limits = []
    for design in one, two:
        from_hz = robust_from_hz(design)
        if from_hz is None:
            limits.append("over the whole band")
        elif from_hz > design.frequencies_hz[0]:
            limits.append(f"below {from_hz:g} Hz")
        else:
            limits.append("")
    if not any(limits):
        return ""
    first, second = (f"is too noisy to use {limit}" if limit else "" for limit in limits)
    quiet = "is quiet enough at the bottom of the band"
    return (
        f"LSA-I {first or quiet}, and LSA-II {second or quiet}. We call an array too noisy until "
        f"its WNG has risen to {ROBUST_WNG_DB} dB in half of the steering directions."
    )


def _less(first: ArrayLike, second: ArrayLike) -> Floats:
    """The difference of two levels. Two powers of zero are level."""
    return np.subtract(first, second, out=np.zeros(np.shape(first)), where=first != second)


def _outcome(leads_db: list[float]) -> str:
    wins, loses = max(leads_db) >= LEVEL_DB, min(leads_db) <= -LEVEL_DB
    if wins and loses:
        return "has both gains and losses against"
    if wins or loses:
        return "beats" if wins else "loses to"
    return "is about level with"


def _by(change_db: float, least_db: float = 0.05) -> str:
    if abs(change_db) < least_db:
        return "about the same"
    amount = "far" if abs(change_db) > ZERO_DB else f"{text(abs(change_db), 1)} dB"
    return f"{amount} {'higher' if change_db > 0 else 'lower'}"


def _other_baseline(two: Evaluation) -> str:
    if is_the_papers(two):
        return ""
    remark = (
        "This LSA-II, or its IDP, is not the paper's, so the paper's statements about 4 kHz are "
        "not tested."
    )
    if split_hz := knee_hz(two):
        by = "" if two.params.error_measure == "complex" else " by the complex error"
        return f"{remark} We split the band at {khz(split_hz)}, where this LSA-II fails{by}."
    return remark


def _spikes(designs: Mapping[str, Evaluation]) -> list[str]:
    """A remark on each design for which one frequency out of many makes most of a linear mean."""
    found = []
    for name, design in designs.items():
        sums = design.error.sum(axis=1)
        if design.params.average == "linear" and len(sums) >= 10 and sums.max() > sums.sum() / 2:
            hz = design.frequencies_hz[sums.argmax()]
            found.append(f"A single frequency, {hz:g} Hz, causes most of {name}'s overall error.")
    return found


def _worse_than_silence(one: Evaluation, two: Evaluation) -> str:
    silence = ideal_power(one.params.pattern)
    first, second = (np.mean(level_db(e.error / silence).round(6) > 0) for e in (one, two))
    return (
        f"The error of silence is {text(db(silence), 1)} dB. LSA-I's error"
        f"{under_reading(one.params)} is larger than that at {_percent(first)} of the grid's "
        f"points, and LSA-II's at {_percent(second)}."
    )


def _percent(share: float | np.floating) -> str:
    """A share in words that never round a few points to none, or most of them to all."""
    if 0 < share < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


def _layout(array: Array) -> str:
    if len(array) == 1:
        return "one microphone"
    cm = 100 * np.sort(array.positions_m)
    length, gaps = text(np.ptp(cm), 1), span(np.diff(cm), 1)
    return f"{len(array)} microphones over {length} cm, and their spacing is {gaps} cm"


def _kinds(a: Floats) -> str:
    between = a[(a > PURE) & (a < 1 - PURE)]
    counts = {"omnidirectional": len(a[a >= 1 - PURE]), "bidirectional": len(a[a <= PURE])}
    if between.size:
        kind = "between omnidirectional and bidirectional"
        counts[f"{kind}, with a directivity parameter of {span(between, 2)}"] = between.size
    if len(a) > 1 and len(a) in counts.values():
        return f"All of LSA-I's microphones are {max(counts, key=lambda kind: counts[kind])}."
    *others, last = (f"{n} {'is' if n == 1 else 'are'} {kind}" for kind, n in counts.items() if n)
    return f"Of LSA-I's microphones, {', '.join(others)}{' and ' * bool(others)}{last}."


def _share(passed: float, points: float, noun: str) -> str:
    """Such as "56 of the 79 frequencies", for the noun "frequencies"."""
    if points == 1:
        return f"{int(passed)} of 1 {noun.replace('ies', 'y').removesuffix('s')}"
    if passed == points:
        return f"all {points} {noun}"
    return f"{passed or 'none'} of the {points} {noun}"


def _count(claim: Claim, noun: str) -> str:
    return _share(claim.values["passed"], claim.values["points"], noun)


def _across_the_band(one: Evaluation, two: Evaluation, claims: Mapping[str, Claim]) -> str:
    look_deg = one.params.look_deg
    first, second = steered(one), steered(two)
    wins = smaller_error(first, second)[:, 0]
    split_hz = knee_hz(two)
    parts = dict(list(_parts(one.frequencies_hz, split_hz).items())[-2:])
    counts = [f"{_share(wins[p].sum(), p.sum(), 'frequencies')} {w}" for w, p in parts.items()]
    sentences = [
        look_remark(one.params),
        f"Steered to {look_deg:g}°, LSA-I has the smaller error at {', and at '.join(counts)}.",
        f"Its DF is within {MARGIN_DB} dB of the IDP's at "
        f"{_count(claims['steady_df'], 'frequencies')}.",
        _roll_off("LSA-I", first),
        _roll_off("LSA-II", second),
    ]
    if split_hz:
        where, under = parts
        df, wng = (median_change_db(second, metric, split_hz) for metric in ("df", "wng"))
        sentences.append(
            f"When we go from {under} to {where}, LSA-II's median DF is {_by(df)}, and its "
            f"median WNG is {_by(wng)}."
        )
    if two.params.error_measure == "complex" and (fails_hz := failure_hz(two)):
        sentences.append(
            f"LSA-II fails at {khz(fails_hz)}: there its error (9) becomes larger than that of "
            "silence in most steering directions."
        )
    if one.filter_name in ("exact", "quiet"):
        sentences.append(
            f"The filter has a floor on the WNG of {text(one.params.min_wng_db, 1)} dB."
        )
    return " ".join(filter(None, sentences))


def _roll_off(name: str, look: Evaluation) -> str:
    """Where a design's WNG, in one direction, comes up to the line for robustness."""
    f, line = look.frequencies_hz, f"{ROBUST_WNG_DB} dB"
    enough, from_hz = is_robust(look.wng[:, 0]), robust_from_hz(look)
    if from_hz is None:
        return f"{name}'s WNG never rises to {line}."
    if enough.all():
        return f"In this direction, {name}'s WNG is {line} or more at every frequency."
    reaches = f"starts at {line} or more" if enough[0] else f"rises to {line} at {from_hz:g} Hz"
    dips_hz = f[~enough & (f > from_hz)]
    if not dips_hz.size:
        return f"{name}'s WNG {reaches}, and does not fall below that again."
    return f"{name}'s WNG {reaches}, but falls below that at {dips_hz[0]:g} Hz."


def _across_directions(one: Evaluation, two: Evaluation, average: str) -> str:
    df, wng, error = (lead_db(one, two, metric, average) for metric in ("df", "wng", "error"))
    count = len(one.steering_deg)
    higher = _share(int(np.sum(df > 0)), count, "directions")
    lower = _share(int(np.sum(error < 0)), count, "directions")
    words = (
        f"By the {MEANS[average]}, LSA-I has the higher DF in {higher}, and the lower error in "
        f"{lower}."
    )
    if any(np.isinf(_mean(e.wng, e, average, axis=0)).any() for e in (one, two)):
        return words
    return f"{words} Its WNG is {_range(wng.min().round(1), wng.max().round(1))}."


def _range(low: float, high: float) -> str:
    """Where LSA-I's values lie against LSA-II's, for leads from `low` to `high` dB."""
    if low == high == 0:
        return "the same as LSA-II's"
    if low < 0 < high:
        return f"from {-low:.1f} dB lower than LSA-II's to {high:.1f} dB higher"
    least, most = sorted([abs(low), abs(high)])
    amount = span([least, most], 1) if least else f"up to {most:.1f}"
    return f"{amount} dB {'higher' if high > 0 else 'lower'} than LSA-II's"


def _beampatterns(one: Evaluation, claims: Mapping[str, Claim]) -> str:
    params = one.params
    where = f"{params.pattern_hz:g} Hz"
    if not params.f_low_hz <= params.pattern_hz <= params.f_high_hz:
        where += ", which is outside this run's band"
    shape = _count(claims["keeps_shape"], "steering directions")
    words = f"At {where}, LSA-I's beampattern keeps the IDP's shape in {shape}."

    gain_db = level_db(one.at(params.pattern_hz).gain)
    if deaf := np.isinf(gain_db).sum():
        return f"{words} It hears nothing from {_share(deaf, gain_db.size, 'directions')}."
    if params.order:
        miss_deg = max(np.ceil(claims["on_target"].values["worst_deg"]), 1)
        words += f" Its highest peak is at most {miss_deg:.0f}° from the IDP's."
    return f"{words} Its gain for the desired signal is {span(gain_db, 1)} dB."


def _references(one: Evaluation, two: Evaluation) -> str:
    def median_db(design: Evaluation, share: float | None) -> str:
        """The median error, with the reference as it is, or at this share of the array's length."""
        if share is not None:
            x = design.array.positions_m
            with catch_warnings(action="ignore", category=DesignWarning):  # given once already
                design = same_design(design, reference_m=min(x) + share * np.ptp(x))
        return text(float(level_db(np.median(design.error))), 1)

    sentences = [
        f"Here LSA-I's reference is at {text(100 * one.array.reference_m, 1)} cm, and the median "
        f"errors of LSA-I and LSA-II are {median_db(one, None)} and {median_db(two, None)} dB."
    ]
    for where, share in ("midway between its array's ends", 0.5), ("at its array's left end", 0):
        with suppress(InputError):  # a long array is too many wavelengths from its end
            errors = f"{median_db(one, share)} and {median_db(two, share)} dB"
            sentences.append(f"With each reference {where}, they are {errors}.")
    return " ".join(sentences)
