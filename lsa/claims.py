"""The statements of the paper's Simulations section, each turned into a numerical test.

The paper makes them in words, so the thresholds are ours. They are conventional round numbers, and
every verdict comes with the value measured, so that readers can apply their own. A test asks no
more than the paper's sentence does; the chapter "What reproduces" says why.
"""

import re
from collections.abc import Iterator
from dataclasses import InitVar, dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from lsa.array import Array, Floats
from lsa.comparison import (
    LEVEL_DB,
    MEANS,
    ROBUST_WNG_DB,
    ZERO_DB,
    is_robust,
    is_the_papers,
    khz,
    knee_hz,
    lead_db,
    median_change_db,
    miss_deg,
    require_alike,
    robust_from_hz,
    smaller_error,
    steered,
)
from lsa.evaluation import Evaluation, same_design
from lsa.metrics import db, mean_db
from lsa.parameters import KNEE_HZ, under_reading
from lsa.pattern import ideal_power

MARGIN_DB = 3
ON_TARGET_DEG = 5
YOURS = "Your array"  # the name of an array that was given in LSA-I's place
HOLDS, IN_PART, FAILS, UNTESTED = "holds", "holds in part", "does not hold", "not tested"
_STATEMENTS = {  # released notebooks look for these very words
    "baseline_good": "LSA-II has good DF and WNG below 4 kHz.",
    "baseline_collapses": "LSA-II gets much worse above 4 kHz.",
    "steady_df": "LSA-I keeps its directivity over the band.",
    "robust": "LSA-I stays robust over the band.",
    "smaller_error": "LSA-I has the smaller error throughout the band.",
    "higher_mean_df": "LSA-I has the higher average DF at most angles.",
    "lower_mean_error": "LSA-I has the lower average error across the angles.",
    "similar_wng": "The two have similar average WNG.",
    "less_noise": "LSA-I suppresses noise better.",
    "treble_to_blame": "High frequencies pull LSA-II's average DF down.",
    "spacing_to_blame": "The cause is LSA-II's wide spacing.",
    "keeps_shape": "LSA-I keeps its shape as it is steered.",
    "on_target": "LSA-I's main lobe points where it is steered.",
}


@dataclass(frozen=True)
class Claim:
    """One of the paper's statements, and how it fared. `check_claims` makes these.

    Most tests of many points hold if 95 % of them pass, and hold in part if half do. The two about
    "most angles" ask only for more than half, and ``robust`` allows no dip at all. A test of
    several conditions holds if all are met, and in part if any is.

    Attributes
    ----------
    statement : str
        The statement, in our words.
    test : str
        What was asked of the arrays.
    measured : str
        What was found, in words.
    verdict : str
        "holds", "holds in part" or "does not hold". It is "not tested" when the run lacks the
        frequencies, or the LSA-II, that the statement is about.
    key : str
        A name that stays the same when the wording changes, such as ``"smaller_error"``. The page
        "File formats" lists them.
    values : dict of str to float
        The numbers in `measured`. A count is ``passed`` of ``points``, and other names end in
        their unit.
    """

    statement: str
    test: str
    measured: str
    verdict: str
    # These two are attributes but not fields, as released programs unpack a claim into four.
    if TYPE_CHECKING:
        key: str = ""
        values: Any = None
    else:
        key: InitVar[str] = ""
        values: InitVar[dict[str, float] | None] = None

        def __post_init__(self, key: str, values: dict[str, float] | None) -> None:
            vars(self).update(key=key, values=values or {})


def check_claims(lsa_i: Evaluation, lsa_ii: Evaluation, *, name: str = "LSA-I") -> list[Claim]:
    """Test each of the thirteen statements in the paper's Simulations section.

    Parameters
    ----------
    lsa_i : Evaluation
        The optimised array, or any other in its place.
    lsa_ii : Evaluation
        The baseline. Its filter may differ. Another grid, ``look_deg``, IDP, speed of sound,
        measure of error or kind of mean is refused.
    name : str
        What the claims call the first array, as at the start of a sentence.

    Returns
    -------
    list of Claim
        Always the same statements, in the same order.

    Examples
    --------
    >>> import lsa
    >>> mine = lsa.Array([0, 0.02, 0.04, 0.06, 0.08, 0.10, 0.12], [1, 0.2, 0.7, 0.5, 0.6, 1, 0])
    >>> claims = lsa.check_claims(lsa.evaluate(mine), lsa.evaluate(lsa.uniform_array()))
    >>> claims[2].statement, claims[2].verdict
    ('LSA-I keeps its directivity over the band.', 'holds in part')
    """
    lsa_i, lsa_ii = require_alike({"the first": lsa_i, "the second": lsa_ii})
    looks = steered(lsa_i), steered(lsa_ii)
    claims = [
        *_baseline(looks[1]),
        *_against_frequency(*looks),
        *_against_steering(lsa_i, lsa_ii),
        *_cause_of_collapse(lsa_ii),
        *_beampatterns(lsa_i),
    ]
    texts = "statement", "test", "measured"
    return [replace(c, **{t: renamed(getattr(c, t), name) for t in texts}) for c in claims]


def renamed(text: str, name: str) -> str:
    """Put another name in LSA-I's place. Inside a sentence, `YOURS` loses its capital."""
    text = re.sub(r"\bLSA-I\b", lambda _: name, text)
    return re.sub(rf"(?<=[\w,;:] ){YOURS}", YOURS.lower(), text)


def _claim(key: str, test: str, words: str, met: list, **values: float) -> Claim:
    """A test of the conditions in `met`. `words` is a format for the values."""
    verdict = FAILS
    if all(met):
        verdict = HOLDS
    elif any(met):
        verdict = IN_PART
    numbers = {name: np.asarray(value).item() for name, value in values.items()}
    shown = {name: _unless_zero(name, value) for name, value in numbers.items()}
    return Claim(_STATEMENTS[key], test, words.format(**shown), verdict, key, numbers)


def _unless_zero(name: str, value: float) -> float:
    """A power of zero is infinitely many decibels down, whatever number stands in for it."""
    return value * np.inf if name.endswith("_db") and abs(value) > ZERO_DB else value


def _points(
    key: str, test: str, words: str, passed: np.ndarray, most: bool = False, **values: float
) -> Claim:
    """A test of many points. With `most`, it asks only that more than half pass."""
    if not passed.size:
        return _untested(key, test)
    met = [passed.mean() > 0.5] if most else [passed.mean() >= 0.5, passed.mean() >= 0.95]
    words = "{passed} of {points} " + words
    return _claim(key, test, words, met, passed=passed.sum(), points=passed.size, **values)


def _untested(key: str, test: str, why: str = f"the band does not cross {KNEE_HZ} Hz") -> Claim:
    return Claim(_STATEMENTS[key], test, why, UNTESTED, key)


def _directive(design: Evaluation) -> np.ndarray:
    return abs(db(design.df * ideal_power(design.params.pattern))) <= MARGIN_DB


def _robust(wng: Floats) -> np.ndarray:
    """Where a WNG of shape (F, 1) is high enough, or is still rolling off at the band's foot.

    Every differential array rolls off there. A roll-off that takes half of the band is not excused.
    """
    enough = is_robust(wng)
    rolling_off = ~np.logical_or.accumulate(enough)
    return enough | (rolling_off & (2 * rolling_off.sum() < len(wng)))


_DIRECTIVE = f"DF is within {MARGIN_DB} dB of the IDP's"
_ROBUST = f"WNG rises to {ROBUST_WNG_DB} dB by the middle of the range tested, and stays above that"


def _baseline(two: Evaluation) -> Iterator[Claim]:
    at = f"At {two.params.look_deg:g}°,"
    good = f"Only frequencies below 4 kHz count. {at} {_DIRECTIVE}, and {_ROBUST}."
    worse = f"{at} median DF and median WNG are each at least {MARGIN_DB} dB lower above 4 kHz."
    if not is_the_papers(two):
        why = "the paper says this of another LSA-II or IDP"
        yield _untested("baseline_good", good, why)
        yield _untested("baseline_collapses", worse, why)
        return

    low, high = two.frequencies_hz < KNEE_HZ, two.frequencies_hz > KNEE_HZ
    passed = _directive(two)[low] & _robust(two.wng[low])
    yield _points("baseline_good", good, "frequencies", passed)

    if low.any() and high.any():
        df, wng = (median_change_db(two, metric, KNEE_HZ) for metric in ("df", "wng"))
        words = "DF {df_db:+.1f} dB, WNG {wng_db:+.1f} dB"
        met = [df <= -MARGIN_DB, wng <= -MARGIN_DB]
        yield _claim("baseline_collapses", worse, words, met, df_db=df, wng_db=wng)
    else:
        yield _untested("baseline_collapses", worse)


def _against_frequency(one: Evaluation, two: Evaluation) -> Iterator[Claim]:
    at = f"At {one.params.look_deg:g}°,"
    words = "frequencies; lowest DF {lowest_db:.1f} dB"
    lowest_db = db(one.df).min()
    yield _points("steady_df", f"{at} {_DIRECTIVE}.", words, _directive(one), lowest_db=lowest_db)

    wng_db = db(one.wng[:, 0]).round(6)
    enough = is_robust(one.wng)
    values = {"passed": enough.sum(), "points": enough.size, "lowest_db": wng_db.min()}
    words = "{passed} of {points} frequencies; lowest WNG {lowest_db:.1f} dB"
    if from_hz := robust_from_hz(one):
        values |= {"from_hz": from_hz, "dip_db": wng_db[one.frequencies_hz >= from_hz].min()}
        words += "; from {from_hz:g} Hz upwards, the lowest is {dip_db:.1f} dB"
    yield _claim("robust", f"{at} {_ROBUST}.", words, [_robust(one.wng).all()], **values)

    test = f"{at} its error{under_reading(one.params)} is below LSA-II's."
    yield _points("smaller_error", test, "frequencies", smaller_error(one, two))


def _against_steering(one: Evaluation, two: Evaluation) -> Iterator[Claim]:
    average = one.params.average
    df, wng, error = (lead_db(one, two, metric, average) for metric in ("df", "wng", "error"))
    by = f"By the {MEANS[average]} over the band,"
    test = f"{by} its DF is above LSA-II's in more than half of the directions."
    yield _points("higher_mean_df", test, "directions", df > 0, most=True)

    test = f"{by} its error{under_reading(one.params)} is below LSA-II's in more than half."
    yield _points("lower_mean_error", test, "directions", error < 0, most=True)

    test = f"{by} the two are within {MARGIN_DB} dB."
    near = abs(wng) <= MARGIN_DB
    words = "directions; LSA-I's WNG minus LSA-II's is {lowest_db:+.1f} to {highest_db:+.1f} dB"
    yield _points("similar_wng", test, words, near, lowest_db=wng.min(), highest_db=wng.max())

    df_db, wng_db = (float(lead_db(one, two, metric, average, None)) for metric in ("df", "wng"))
    test = (
        f"By the {MEANS[average]} over the grid, its DF is higher, and by {LEVEL_DB} dB "
        "or more. The paper argues from the DF."
    )
    words = "DF {df_db:+.2f} dB; WNG, not tested, {wng_db:+.1f} dB"
    met = [df_db > 0, df_db >= LEVEL_DB]
    yield _claim("less_noise", test, words, met, df_db=df_db, wng_db=wng_db)


def _cause_of_collapse(two: Evaluation) -> Iterator[Claim]:
    knee = knee_hz(two)
    above = f"above {khz(knee)}" if knee else "at high frequencies"
    by = f"By the {MEANS[two.params.average]},"
    treble = f"{by} its DF is at least {MARGIN_DB} dB lower {above} than below."
    spacing = f"{by} halving the spacing raises its DF {above} by at least {MARGIN_DB} dB."
    if knee is None:
        why = "the band has no frequencies on both sides of where LSA-II fails"
        yield _untested("treble_to_blame", treble, why)
        yield _untested("spacing_to_blame", spacing, why)
        return
    low, high = two.frequencies_hz < knee, two.frequencies_hz > knee
    high_db = mean_db(two.df[high], two.params)
    drop = float(high_db - mean_db(two.df[low], two.params))
    yield _claim("treble_to_blame", treble, "{df_db:+.1f} dB", [drop <= -MARGIN_DB], df_db=drop)

    halved = Array(two.array.offsets_m / 2, two.array.directivities, 0)
    quickest = "complex"  # only the DF is wanted
    f = two.frequencies_hz[high]
    again = same_design(two, halved, f, reference_m=None, error_measure=quickest)
    rise = float(mean_db(again.df, two.params) - high_db)
    yield _claim("spacing_to_blame", spacing, "{df_db:+.1f} dB", [rise >= MARGIN_DB], df_db=rise)


def _beampatterns(one: Evaluation) -> Iterator[Claim]:
    at = f"At {one.params.pattern_hz:g} Hz,"
    tone = same_design(one, None, one.params.pattern_hz, error_measure="shape")  # as a plot shows
    test = f"{at} the error of its shape is -20 dB or lower."
    words = "directions; worst {worst_db:.1f} dB"
    error = db(tone.error)
    yield _points("keeps_shape", test, words, error <= -20, worst_db=error.max())

    miss = miss_deg(tone)
    test = f"{at} the peak is within {ON_TARGET_DEG}° of the steering direction."
    words = "directions; worst {worst_deg:.2f}°"
    yield _points("on_target", test, words, miss <= ON_TARGET_DEG, worst_deg=miss.max())
