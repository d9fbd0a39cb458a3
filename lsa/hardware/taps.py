"""From a weight at each frequency to taps: long filters are windowed, and short ones fitted."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from lsa.array import Array, Complexes, Floats, manifold
from lsa.harmonics import covariance
from lsa.parameters import Parameters

MOST_FITTED_TAPS = 256
_MOST_UNKNOWNS = 5120  # 80 taps for 64 microphones; the fit's memory goes with the square
# What the fit counts beside the beampattern, whose weight is 1: the talker's response, each
# filter's own response (which guards the WNG), and the same while it fades out.
_TALKER, _OWN, _FADING = 1e3, 0.03, 0.003
Response = Callable[[Floats], Complexes]


def passband(params: Parameters) -> tuple[float, float]:
    """The band in which taps follow their design. Outside it they fade out.

    Parameters
    ----------
    params : Parameters
        The band, and the ``sample_rate_hz``.

    Returns
    -------
    tuple of float
        ``f_low_hz`` and ``f_high_hz``, each cut to 95 % of half the sample rate, in Hz.
    """
    high = min(params.f_high_hz, 0.475 * params.sample_rate_hz)
    return min(params.f_low_hz, high), high


def design_taps(response: Response, array: Array, params: Parameters) -> Floats:
    """The taps for filters h(f), given as a function to shape (F, M). Their shape is (taps, M)."""
    if params.taps <= MOST_FITTED_TAPS and params.taps * len(array) <= _MOST_UNKNOWNS:
        return _fitted_taps(response, array, params)
    return band_limited_taps(response, params)


def band_limited_taps(response: Response, params: Parameters) -> Floats:
    """Turn any weights into FIR filters, by an inverse FFT and a window.

    Parameters
    ----------
    response : callable
        It takes F frequencies in Hz, and returns the weights h, not conjugated, shape (F, M).
    params : Parameters
        It gives the band, ``sample_rate_hz`` and ``taps``.

    Returns
    -------
    numpy.ndarray, shape (taps, M)
        Real impulse responses, delayed by half their length.
    """
    _, _, spectra = _wanted_spectra(response, params)
    lags = np.arange(params.taps) - params.taps // 2
    window = _ramp(2 - 4 * abs(lags) / params.taps)  # flat in its middle half
    return np.fft.irfft(spectra, axis=0)[lags] * window[:, None]


def _fitted_taps(response: Response, array: Array, params: Parameters) -> Floats:
    """Minimise the sum over f of e^H W e, where e is the taps' response less the wanted one.

    In the passband, W is Gamma (the mean square of e's beampattern) plus a heavy
    weight on the talker. The normal equations are block Toeplitz, and inverse FFTs give them.
    """
    f, fade, spectra = _wanted_spectra(response, params)
    band = fade == 1
    eye = np.eye(len(array))
    weight = np.where(fade > 0, _FADING, 1)[:, None, None] * eye.astype(complex)
    weight[0] = weight[1]
    look = manifold(array, f[band], params.look_deg, params.speed_of_sound)
    gamma = covariance(array, f[band], params.speed_of_sound).conj()  # e holds conj(h)
    weight[band] = gamma + _TALKER * look.conj().mT @ look + _OWN * eye
    lags = np.arange(params.taps) - params.taps // 2
    blocks = np.fft.irfft(weight, axis=0)[lags[:, None] - lags]
    wanted = np.fft.irfft((weight @ spectra[..., None])[..., 0], axis=0)[lags]
    matrix = blocks.swapaxes(1, 2).reshape(wanted.size, wanted.size)
    return np.linalg.solve(matrix, wanted.ravel()).reshape(wanted.shape)


def _wanted_spectra(response: Response, params: Parameters) -> tuple[Floats, Floats, Complexes]:
    """The frequencies of an FFT, the fade at each, and the response wanted of each filter.

    Outside the band, h stays at its value on the edge and fades out along a raised cosine.
    """
    f = np.fft.rfftfreq(max(4 * params.taps, 4096), 1 / params.sample_rate_hz).astype(float)
    low, high = passband(params)
    stop = min(1.25 * high, params.sample_rate_hz / 2)
    inside, index = np.unique(f.clip(low, high), return_inverse=True)
    fade = _ramp(f / low) * _ramp((stop - f) / (stop - high))
    return f, fade, response(inside)[index].conj() * fade[:, None]  # the output is h^H times y


def _ramp(x: Floats) -> Floats:
    """Rise smoothly from 0 at x = 0 to 1 at x = 1."""
    return np.sin(np.pi / 2 * x.clip(0, 1)) ** 2
