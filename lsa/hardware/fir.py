"""Causal FIR filters for one steering direction. See the chapter "Filters to take away"."""

from __future__ import annotations

from dataclasses import InitVar, dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, Complexes, Floats, manifold
from lsa.capsules import Capsules
from lsa.design import OWN, Design, Filter, parameters_and_filter, referenced
from lsa.errors import InputError, warn
from lsa.evaluation import Evaluation, evaluate
from lsa.exact import highest_wng
from lsa.hardware.taps import design_taps, passband
from lsa.hardware.tolerances import added_error
from lsa.harmonics import covariance
from lsa.metrics import db
from lsa.parameters import Parameters, spell

GOOD_ENOUGH_DB = -30
TALKER_DB = 3
LOWEST_WNG_DB = -20
_LOUDEST_DB = 20  # a sensitivity above this has probably lost its minus sign


@dataclass(frozen=True, eq=False)
class FirFilters(Design):
    """What `design_fir` returns. Convolve channel m with ``taps[:, m]`` and add the results.

    Attributes
    ----------
    array : Array
        The M microphones that the filters are for.
    params : Parameters
        The parameters of the design, among them ``look_deg`` and ``sample_rate_hz``.
    taps : numpy.ndarray, shape (taps, M)
        Real impulse responses for the channels as recorded, in the array's order. Their spectra
        are conj(h) times `levelling_gains`, delayed by `delay_samples`. Taps that you give
        by hand are used as they are, so put those gains in yourself.
    filter : callable or None
        The function that designed the weights. None stands for taps that you gave by hand, which
        `deviation_db` holds against the filter that ``params.filter`` names.
    measured : Capsules or None
        The measured microphones that the taps are for. None stands for the ideal ones (1).
        `dataclasses.replace` keeps it and `filter`, but `asdict` and `astuple` leave both out.
    """

    array: Array
    params: Parameters = field(repr=False)
    taps: Floats = field(repr=False)
    filter: InitVar[Filter | None] = None  # no fields, as released programs unpack three
    measured: InitVar[Capsules | None] = None

    def __post_init__(self, filter: Filter | None, measured: Capsules | None) -> None:
        self._settle(filter, measured)

    @property
    def filter_name(self) -> str:
        """As for any design, except that taps which were given by hand are the user's own."""
        return OWN if self.filter is None else super().filter_name

    @property
    def levelling_gains(self) -> Floats:
        """The factors that level the channels, shape (M,): the array's, or else the table's."""
        return self.microphones.levelling_gains

    @property
    def delay_samples(self) -> int:
        """How many samples the output lags the wave at the array's phase reference."""
        return len(self.taps) // 2

    def realised(self, frequencies_hz: ArrayLike) -> Complexes:
        """The weights that the taps amount to, less their delay and the levelling gains.

        Like every score, they are for microphones that are equally sensitive.

        Parameters
        ----------
        frequencies_hz : array_like, shape (F,)
            Frequencies in Hz. One number counts as a list of one.

        Returns
        -------
        numpy.ndarray, shape (F, 1, M)
            Complex weights h, as `lsa.metrics.measure` takes them: the conjugates of the spectra.
        """
        seconds = (np.arange(len(self.taps)) - self.delay_samples) / self.params.sample_rate_hz
        spectra = [
            np.exp(2j * np.pi * f * seconds) @ self.taps for f in np.atleast_1d(frequencies_hz)
        ]
        return np.array(spectra)[:, None] / self.levelling_gains

    def deviation_db(self, frequencies_hz: ArrayLike) -> Floats:
        """How far the taps stray: the mean square of the realised less the designed beampattern.

        Parameters
        ----------
        frequencies_hz : array_like, shape (F,)
            Frequencies in Hz. One number counts as a list of one.

        Returns
        -------
        numpy.ndarray, shape (F,)
            The mean over all angles, in dB against a talker who passes unchanged.
        """
        f = np.array(frequencies_hz, dtype=float, ndmin=1)
        gap = self.realised(f) - _wanted_weights(self, f)
        gamma = covariance(self.microphones, f, self.params.speed_of_sound)
        return db(abs(np.vecdot(gap, gap @ gamma.mT))[:, 0])

    @property
    def worst_deviation_db(self) -> float:
        """The highest `deviation_db` at 1,000 frequencies across the band."""
        return float(self.deviation_db(np.geomspace(*passband(self.params), 1000)).max())


def check_sample_rate(params: Parameters) -> None:
    """Refuse a sample rate that cannot carry the band."""
    if params.sample_rate_hz < 2 * params.f_high_hz:
        raise InputError(
            f"sample_rate_hz is {params.sample_rate_hz}, too low for f_high_hz "
            f"{params.f_high_hz:g}. Use {2 * params.f_high_hz:g} or more, or lower f_high_hz."
        )


def design_fir(
    array: Array,
    params: Parameters | None = None,
    *,
    filter: Filter | str | None = None,
    measured: Capsules | None = None,
) -> FirFilters:
    """Turn an array's weights for one steering direction into causal FIR filters.

    Up to 256 taps are fitted by least squares, and more are windowed. Warn, with the cause and a
    remedy, if anywhere in the passband the taps put the talker off by more than 3 dB, have a WNG
    under -20 dB, or stray from the designed beampattern by more than -30 dB.

    Parameters
    ----------
    array : Array
        The M microphones. If they have a ``sensitivity_db``, the taps undo its differences.
    params : Parameters, optional
        The filter and its band, the length ``taps``, the ``sample_rate_hz``, and ``look_deg`` in
        degrees from +x. By default, the paper's filter, with 1024 taps at 48 kHz.
    filter : str or callable, optional
        A name such as ``"quiet"`` or your own design, as for `evaluate`.
    measured : Capsules, optional
        Capsules from `load_capsules`, as for `evaluate`. Unless the array has a
        ``sensitivity_db``, the taps undo the differences in the table's levels at 1 kHz.

    Returns
    -------
    FirFilters
        The taps, of shape (taps, M).

    Examples
    --------
    >>> import lsa
    >>> params = lsa.Parameters(filter="exact", look_deg=60)
    >>> fir = lsa.design_fir(lsa.uniform_array(), params)
    >>> fir.taps.shape, fir.delay_samples
    ((1024, 7), 512)
    """
    params, filter = parameters_and_filter(params, filter, measured)
    check_sample_rate(params)
    plan = FirFilters(referenced(array, params), params, np.empty(0), filter, measured)
    plan.check(np.geomspace(*passband(params), 100), params.look_deg)
    fir = _with_taps(plan)
    if (levels_db := array.sensitivity_db) and _LOUDEST_DB < min(levels_db) < max(levels_db):
        warn(
            f"Every sensitivity is above +{_LOUDEST_DB} dB, which no microphone has in dBV/Pa. If "
            "the minus signs were lost, the wrong channels are raised, so put them back. If the "
            "values are right, take 60 from each, as only their differences count."
        )
    if faults := _faults(fir):
        warn(_diagnosis(fir, ", and ".join(faults)))
    return fir


def evaluate_taps(fir: FirFilters) -> Evaluation:
    """Measure the taps themselves, not their design, across the passband."""
    f, h = _spectra(fir, 4)

    def taps(_: Array, __: Parameters, part: Floats, ___: Floats) -> Complexes:
        return h[np.searchsorted(f, part)]

    return evaluate(
        fir.array, fir.params, f, fir.params.look_deg, filter=taps, measured=fir.measured
    )


def mismatch_range_db(design: Evaluation) -> list[float]:
    """How far ordinary mismatch can lower and raise the talker, at the worst frequency.

    It adds an error to the beam whose mean square is the sum of D_m times the squared size of h_m.
    We take twice its root, against the talker and with it. The fall is cut off at -40 dB.
    """
    added = added_error(design, design.filters())
    error = 2 * np.sqrt(np.max(added / design.gain.clip(min=1e-30)))
    return db([max(1 - error, 0.01) ** 2, (1 + error) ** 2]).tolist()


def talker_response(fir: FirFilters) -> tuple[Floats, Floats, Floats]:
    """What the taps do to a talker at ``look_deg``, on a grid fine enough to find a notch.

    Parameters
    ----------
    fir : FirFilters
        The taps.

    Returns
    -------
    frequencies_hz : numpy.ndarray, shape (F,)
        The passband, both edges included.
    gain_db : numpy.ndarray, shape (F,)
        The talker's gain, which (3) asks to be 0 dB.
    wng_db : numpy.ndarray, shape (F,)
        The WNG (5): the talker's gain over that of the microphones' self-noise.
    """
    f, h = _spectra(fir, 32)
    return f, *_gain_and_wng(fir, f, h)


def _with_taps(plan: FirFilters) -> FirFilters:
    """A copy with the taps that the other fields ask for."""
    taps = design_taps(lambda f: _wanted_weights(plan, f)[:, 0], plan.microphones, plan.params)
    return replace(plan, taps=taps * plan.levelling_gains)


def _wanted_weights(fir: FirFilters, f: Floats) -> Complexes:
    """The weights that the taps stand for, shape (F, 1, M)."""
    look = np.array([fir.params.look_deg])
    parts = np.array_split(f, 1 + (len(f) - 1) // 512)
    return np.vstack([fir.weights(part, look) for part in parts])


def _spectra(fir: FirFilters, points_per_bin: int) -> tuple[Floats, Complexes]:
    """`FirFilters.realised` across the passband, both edges included, by a padded FFT."""
    size = min(points_per_bin * max(len(fir.taps), 1024), 2**19)
    f = np.fft.rfftfreq(size, 1 / fir.params.sample_rate_hz)
    low, high = passband(fir.params)
    inside = (low < f) & (f < high)
    delay = np.exp(-2j * np.pi * f[inside] * fir.delay_samples / fir.params.sample_rate_hz)
    spectra = np.fft.rfft(fir.taps, size, axis=0)[inside].conj() * delay[:, None]
    spectra /= fir.levelling_gains
    parts = fir.realised(low), spectra[:, None], fir.realised(high)
    return np.r_[low, f[inside], high], np.vstack(parts)


def _gain_and_wng(fir: FirFilters, f: Floats, h: Complexes) -> tuple[Floats, Floats]:
    look = manifold(fir.microphones, f, fir.params.look_deg, fir.params.speed_of_sound)
    gain = db(abs(np.vecdot(h, look))[:, 0] ** 2)
    return gain, gain - db(np.vecdot(h, h).real[:, 0])


def _talker_faults(f: Floats, gain: Floats, wng: Floats) -> list[str]:
    worst = dict.fromkeys(i for i in (gain.argmin(), gain.argmax()) if abs(gain[i]) > TALKER_DB)
    levels = " and ".join(f"{gain[i]:+.1f} dB near {f[i]:.0f} Hz" for i in worst)
    faults = [f"the talker is at {levels}"] if worst else []
    if round(wng.min(), 1) < LOWEST_WNG_DB:
        faults.append(f"the WNG falls to {wng.min():.1f} dB near {f[wng.argmin()]:.0f} Hz")
    return faults


def _faults(fir: FirFilters) -> list[str]:
    dense, gain, wng = talker_response(fir)
    if faults := _talker_faults(dense, gain, wng):
        return faults
    f = np.geomspace(*passband(fir.params), 1000)
    if (deviation := fir.deviation_db(f)).max() <= GOOD_ENOUGH_DB:
        return []
    return [
        f"the realised beampattern strays from the design by {deviation.max():.1f} dB near "
        f"{f[deviation.argmax()]:.0f} Hz, above {GOOD_ENOUGH_DB} dB, though {_talker_verdict(gain)}"
    ]


def _diagnosis(fir: FirFilters, faults: str) -> str:
    """Blame the taps only if the weights that they stand for are sound."""
    array, params = fir.array, fir.params
    f = np.linspace(*passband(params), 2000)
    h = _wanted_weights(fir, f)
    name = fir.filter_name
    poles = _poles(fir, f, h) if name == "jacobi-anger" and not params.loading else []
    if not poles and not _talker_faults(f, *_gain_and_wng(fir, f, h)):
        if remedy := _remedy(fir, _longer_taps(params)):
            return f"{params.taps} taps are too few: {faults}. {remedy}"
        cause = "The weights change too sharply with frequency for the taps to follow."
    elif poles:
        cause = f"Equation (17) is singular near {', '.join(f'{hz:.0f}' for hz in poles)} Hz."
    elif name == OWN:
        cause = "The weights that your filter returns do the same."
    elif name != "jacobi-anger":
        cause = f"min_wng_db is {params.min_wng_db:g}, which allows this."
    else:
        cause = "Filter (23) neither holds the talker's gain nor limits the WNG."
    reach_db = float(np.floor(db(highest_wng(array.directivities, params.look_deg))[0]))
    if reach_db <= LOWEST_WNG_DB:
        cause = f"These microphones hardly hear {params.look_deg:g} degrees."
        remedy = "Choose another look_deg, or add an omni."
    elif name == OWN:
        remedy = "Mend that function, or leave that frequency out of the band."
    else:
        floor = min(max(params.min_wng_db, Parameters.min_wng_db), reach_db)
        exact = {"filter": "quiet" if name == "quiet" else "exact", "min_wng_db": floor}
        remedy = _remedy(fir, [exact | length for length in [{}, *_longer_taps(params)]])
    remedy = remedy or "No filter that was tried mends it. Leave that frequency out of the band."
    return f"With these taps {faults}. {cause} {remedy}"


def _poles(fir: FirFilters, f: Floats, h: Complexes) -> list[float]:
    """Where the weights are infinite: peaks of their norm that keep growing as one zooms in."""
    size = np.linalg.norm(h[:, 0], axis=1)
    peaks = 1 + np.flatnonzero((size[1:-1] > size[:-2]) & (size[1:-1] >= size[2:]))
    poles = []
    for i in peaks[np.argsort(-size[peaks])][:5]:
        centre, step = f[i], f[1] - f[0]
        most = 0.0
        for _ in range(4):
            near = centre + step * np.linspace(-1, 1, 21)
            norms = np.linalg.norm(_wanted_weights(fir, near)[:, 0], axis=1)
            centre = near[norms.argmax()]
            step /= 10
            most = max(most, norms.max())
        if most > 1000 * min(size[i - 1], size[i + 1]):
            poles.append(float(centre))
    return sorted(poles)


def _longer_taps(params: Parameters) -> list[dict[str, Any]]:
    """Longer lengths to try, shortest first."""
    most = max(8 * params.taps, 8192)
    return [{"taps": 2**n} for n in range(6, 17) if params.taps < 2**n <= most]


def _remedy(fir: FirFilters, trials: list[dict[str, Any]]) -> str:
    """Try these changes in turn, and name the first that has no fault."""
    for changes in trials:
        settings = {n: value for n, value in changes.items() if value != getattr(fir.params, n)}
        if not settings:
            continue
        trial = _with_taps(replace(fir, params=fir.params.replace(**settings)))
        if not _faults(trial):
            flags = " ".join(f"-p {name} {spell(value)}" for name, value in settings.items())
            held = _talker_verdict(talker_response(trial)[1])
            return f"Use {flags}, in place of what is set now: that mends it, and {held}."
    return ""


def _talker_verdict(gain_db: Floats) -> str:
    return f"the talker is within {np.ceil(abs(gain_db).max() * 10) / 10:g} dB"
