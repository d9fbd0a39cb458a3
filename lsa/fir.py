"""Causal FIR filters for one look direction. See the chapter "Filters to take away"."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, Complexes, Floats, check_phase, noise_covariance
from lsa.errors import DesignWarning, InputError
from lsa.evaluation import design_filters, referenced
from lsa.metrics import db
from lsa.parameters import Parameters

GOOD_ENOUGH_DB = -30


@dataclass(frozen=True, eq=False)
class FirFilters:
    """What `design_fir` returns. Convolve channel m with ``taps[:, m]`` and add the results.

    Attributes
    ----------
    array
        The array that the filters are for.
    params
        The parameters of the design.
    taps
        The impulse responses, shape (taps, M), in the array's channel order.
    """

    array: Array
    params: Parameters = field(repr=False)
    taps: Floats = field(repr=False)

    @property
    def delay_samples(self) -> int:
        """How far the output lags the wave at the array's phase reference."""
        return len(self.taps) // 2

    def realised(self, frequencies_hz: ArrayLike) -> Complexes:
        """The filters h that the taps amount to, less their delay, shape (F, 1, M)."""
        seconds = (np.arange(len(self.taps)) - self.delay_samples) / self.params.sample_rate_hz
        spectra = [
            np.exp(2j * np.pi * f * seconds) @ self.taps for f in np.atleast_1d(frequencies_hz)
        ]
        return np.array(spectra)[:, None]

    def deviation_db(self, frequencies_hz: ArrayLike) -> Floats:
        """The mean square over angle of the realised less the designed beampattern, shape (F,)."""
        designed = design_filters(self.array, self.params, frequencies_hz, self.params.look_deg)
        gap = self.realised(frequencies_hz) - designed
        gamma = noise_covariance(self.array, frequencies_hz, self.params.speed_of_sound)
        return db(abs(np.vecdot(gap, gap @ gamma))[:, 0])

    @property
    def worst_deviation_db(self) -> float:
        """The highest `deviation_db` at 1,000 frequencies across the band."""
        return float(self.deviation_db(np.geomspace(*passband(self.params), 1000)).max())


def passband(params: Parameters) -> tuple[float, float]:
    """The band, ending at 95 % of half the sample rate at most, to leave room for the fade."""
    high = min(params.f_high_hz, 0.475 * params.sample_rate_hz)
    return min(params.f_low_hz, high), high


def check_sample_rate(params: Parameters) -> None:
    """Refuse a sample rate that cannot carry the band."""
    if params.sample_rate_hz < 2 * params.f_high_hz:
        raise InputError(
            f"sample_rate_hz is {params.sample_rate_hz}, too low for f_high_hz "
            f"{params.f_high_hz:g}. Use {2 * params.f_high_hz:g} or more, or lower f_high_hz."
        )


def design_fir(array: Array, params: Parameters | None = None) -> FirFilters:
    """Turn the filters for ``look_deg`` into ``taps`` coefficients at ``sample_rate_hz``.

    Warn if the realised beampattern strays from the designed one by more than -30 dB in the band.
    """
    params = params or Parameters()
    check_sample_rate(params)
    array = referenced(array, params)
    check_phase(params.f_high_hz, abs(array.offsets_m).max(), params.speed_of_sound)

    def response(f: Floats) -> Complexes:
        parts = np.array_split(f, -(-len(f) // 512))
        return np.vstack([design_filters(array, params, p, params.look_deg)[:, 0] for p in parts])

    fir = FirFilters(array, params, band_limited_taps(response, params))
    if (worst := fir.worst_deviation_db) > GOOD_ENOUGH_DB:
        other = "" if params.filter == "exact" else ", or set filter to exact, which needs fewer"
        warnings.warn(
            f"{params.taps} taps are too few: the realised beampattern strays from the design by "
            f"up to {worst:.1f} dB, above {GOOD_ENOUGH_DB} dB. Raise taps or narrow the band"
            f"{other}.",
            DesignWarning,
            stacklevel=2,
        )
    return fir


def band_limited_taps(response: Callable[[Floats], Complexes], params: Parameters) -> Floats:
    """Window the impulse responses of filters h(f), given as a function to shape (F, M).

    Outside the band, h stays at its value on the edge and fades out along a raised cosine.
    """
    size = max(4 * params.taps, 4096)
    f = np.fft.rfftfreq(size, 1 / params.sample_rate_hz)
    low, high = passband(params)
    stop = min(1.25 * high, params.sample_rate_hz / 2)
    inside, index = np.unique(f.clip(low, high), return_inverse=True)
    fade = _ramp(f / low) * _ramp((stop - f) / (stop - high))
    spectra = response(inside)[index].conj() * fade[:, None]  # the output is h^H times the input
    lags = np.arange(params.taps) - params.taps // 2
    window = _ramp(2 - 4 * abs(lags) / params.taps)  # flat in its middle half
    return np.fft.irfft(spectra, size, axis=0)[lags] * window[:, None]


def _ramp(x: Floats) -> Floats:
    """Rise smoothly from 0 at x = 0 to 1 at x = 1."""
    return np.sin(np.pi / 2 * x.clip(0, 1)) ** 2
