"""The least error (9) under (3) and a floor on (5). See the chapter "The exact filter".

The problem is that of Mabande et al. (2009), solved by loading as in Cox et al. (1987).
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import (
    Array,
    Complexes,
    Floats,
    element_pattern,
    manifold,
    noise_covariance,
    wavenumber,
)
from lsa.capsules import Capsules, MeasuredArray, with_capsules
from lsa.errors import InputError, warn
from lsa.harmonics import all_harmonics, ideal_correlation, ideal_harmonics
from lsa.metrics import db
from lsa.parameters import Parameters

LEAST_LOADING = 1e-13  # the eigenvalues of Gamma are not known more closely than this
_MOST_LOADING = 1e13  # leaves the delay-and-sum filter, which has the highest WNG of all


def highest_wng(directivities: ArrayLike, steering_deg: ArrayLike) -> Floats:
    """The most white noise gain (5) that any filter can have, which delay-and-sum reaches.

    It is the sum of the squares of the microphones' gains (1), so M omnis give M.

    Parameters
    ----------
    directivities : array_like, shape (M,)
        The directivity parameters a_m: 1 is omnidirectional, 0.5 cardioid and 0 bidirectional.
    steering_deg : array_like, shape (S,)
        Where the beam is to point, in degrees.
        0° points along +x, and 90° is where the microphones face.

    Returns
    -------
    numpy.ndarray, shape (S,)
        Linear power ratios. They hold for any positions and any frequency.
    """
    return np.sum(element_pattern(directivities, steering_deg) ** 2, axis=-1)


def hears(directivities: ArrayLike, steering_deg: ArrayLike) -> np.ndarray:
    """Whether any of the microphones hears each direction. Where none does, no filter meets (3).

    Parameters
    ----------
    directivities : array_like, shape (M,)
        The directivity parameters a_m: 1 is omnidirectional, 0.5 cardioid and 0 bidirectional.
    steering_deg : array_like, shape (S,)
        The steering directions, in degrees from +x.

    Returns
    -------
    numpy.ndarray of bool, shape (S,)
    """
    return highest_wng(directivities, steering_deg) > 1e-20


def floor_shortfall(directivities: ArrayLike, params: Parameters, steering_deg: ArrayLike) -> str:
    """Say where the WNG floor is out of reach, or nothing if it is not.

    Raise `InputError` if some direction is not heard at all.
    """
    limit = highest_wng(directivities, steering_deg)
    angle = np.atleast_1d(steering_deg)[np.argmin(limit.round(12))]
    if not hears(directivities, angle).all():
        raise InputError(
            f"No microphone hears {angle:g} degrees, so no filter can meet (3) there. Leave that "
            "angle out (steer_min_deg, steer_max_deg, look_deg), or use another a_m; an omni "
            "hears every angle."
        )
    limit_db = 10 * np.log10(limit.min())
    if limit_db >= params.min_wng_db - 1e-9:
        return ""
    return (
        f"min_wng_db is {params.min_wng_db:g}, but at {angle:g} degrees these microphones can give "
        f"at most {np.floor(limit_db * 100 + 1e-9) / 100:.2f} dB. Lower min_wng_db to that, or use "
        "more microphones or higher a_m."
    )


def require_floor(directivities: ArrayLike, params: Parameters, steering_deg: ArrayLike) -> None:
    """Refuse microphones that cannot meet the WNG floor at every one of these angles."""
    if shortfall := floor_shortfall(directivities, params, steering_deg):
        raise InputError(shortfall)


def check_floor(
    array: Array, params: Parameters, f: ArrayLike, steering: ArrayLike, noise: Floats
) -> None:
    """Warn of the worst miss of a floor whose reach depends on the frequency.

    The grid has F frequencies in Hz and S angles in degrees. `noise` is the power of each
    microphone's self-noise, shape (F, M).
    """
    floor_shortfall(array.directivities, params, steering)  # raises if an angle is not heard
    look = manifold(array, f, steering, params.speed_of_sound)
    reach_db = db(np.sum(abs(look) ** 2 / noise[:, None], axis=2)).round(9)
    i, j = np.unravel_index(reach_db.argmin(), reach_db.shape)
    if reach_db[i, j] < params.min_wng_db:
        warn(
            f"The {params.filter} filter misses its floor: min_wng_db is {params.min_wng_db:g}, "
            f"but at {np.atleast_1d(f)[i]:g} Hz and {np.atleast_1d(steering)[j]:g} degrees these "
            f"microphones can give at most {np.floor(10 * reach_db[i, j]) / 10:g} dB. Lower "
            "min_wng_db to that, raise f_low_hz, or use more omnis."
        )


def exact_filter(
    array: Array, params: Parameters, frequencies_hz: ArrayLike, steering_deg: ArrayLike
) -> Complexes:
    """The weights of least error (9) that are distortionless (3) and keep a floor on the WNG (5).

    At each frequency and steering direction θs, they solve this problem::

        minimise    ε(h)
        subject to  h^H d(θs) = 1
                    10 log10 WNG(h) ≥ min_wng_db

    In a direction where that floor is out of reach, warn and return the weights of highest WNG. A
    direction that no microphone hears raises `InputError`.

    Parameters
    ----------
    array : Array
        The M microphones.
    params : Parameters
        The IDP ``pattern``, the floor ``min_wng_db`` and the ``speed_of_sound``.
    frequencies_hz : array_like, shape (F,)
        Frequencies in Hz. One number counts as a list of one.
    steering_deg : array_like, shape (S,)
        Where the beam is to point, in degrees.
        0° points along +x, and 90° is where the microphones face.

    Returns
    -------
    numpy.ndarray, shape (F, S, M)
        Complex weights h, not conjugated. The output is the sum of conj(h_m) times each signal.

    Examples
    --------
    >>> import lsa
    >>> from lsa.exact import exact_filter
    >>> from lsa.metrics import beampattern
    >>> array, params = lsa.uniform_array(), lsa.Parameters()
    >>> h = exact_filter(array, params, 5000, 60)
    >>> response = beampattern(h, array, params, 5000, 60).item()
    >>> round(abs(response), 6)  # equation (3)
    1.0
    """
    shortfall = floor_shortfall(array.directivities, params, steering_deg)
    if shortfall and not isinstance(array, MeasuredArray):  # their reach is for `check_floor`
        warn(shortfall)
    problem = problem_terms(array, params, frequencies_hz, steering_deg)
    return constrained_filter(*problem, params.min_wng_db)


def problem_terms(
    array: Array,
    params: Parameters,
    frequencies_hz: ArrayLike,
    steering_deg: ArrayLike,
    *,
    measured: Capsules | None = None,
) -> tuple[Floats | Complexes, Complexes, Complexes]:
    """Γ, d and p, as `constrained_filter` takes them, for ideal microphones or `measured` ones.

    The other arguments are those of `exact_filter`. The shapes are (F, M, M), (F, S, M) and
    (F, S, M).
    """
    array = with_capsules(array, measured)
    f, c = frequencies_hz, params.speed_of_sound
    look = manifold(array, f, steering_deg, c)
    if isinstance(array, MeasuredArray):  # these have no closed forms
        ideal = ideal_harmonics(params.pattern, steering_deg)
        harmonics = all_harmonics(array, f, c, params.order)
        return harmonics.mT @ harmonics.conj(), look, ideal @ harmonics[:, : ideal.shape[1]]
    correlation = ideal_correlation(array, wavenumber(f, c), params.pattern, steering_deg)
    return noise_covariance(array, f, c), look, correlation


def constrained_filter(
    covariance: Floats | Complexes, look: Complexes, correlation: Complexes, min_wng_db: float
) -> Complexes:
    """The exact filter for any microphones or noise: the least h^H Γ h - 2 Re(h^H p).

    It keeps the desired signal unchanged (3) and a floor on the WNG (5). Where that floor is out of
    reach, it is the filter of highest WNG.

    Parameters
    ----------
    covariance : numpy.ndarray, shape (F, M, M)
        Γ, the mean of d times its conjugate transpose over the directions of the noise.
    look : numpy.ndarray, shape (F, S, M)
        d for the desired signal in each steering direction, not conjugated.
    correlation : numpy.ndarray, shape (F, S, M)
        p, the mean of d times the IDP. Zeros give the superdirective filter.
    min_wng_db : float
        The floor on the white noise gain, in dB.

    Returns
    -------
    numpy.ndarray, shape (F, S, M)
        Complex weights h, not conjugated.
    """
    eigenvalues, basis = np.linalg.eigh(covariance)
    d, p, eigenvalues = np.broadcast_arrays(
        look @ basis.conj(), correlation @ basis.conj(), eigenvalues.clip(min=0)[:, None]
    )
    most_power = 10 ** (-min_wng_db / 10)
    h = _loaded_weights(d, p, eigenvalues + LEAST_LOADING)
    noisy = np.vecdot(h, h).real > most_power
    d, p, eigenvalues = d[noisy], p[noisy], eigenvalues[noisy]

    # The WNG rises with the loading. Bisect on a log scale for the least one that is enough.
    loading, step = np.full((len(d), 1), _MOST_LOADING), _MOST_LOADING / LEAST_LOADING
    for _ in range(41):
        step = np.sqrt(step)
        trial = _loaded_weights(d, p, eigenvalues + loading / step)
        loading[np.vecdot(trial, trial).real <= most_power] /= step
    h[noisy] = _loaded_weights(d, p, eigenvalues + loading)
    return h @ basis.mT


def _loaded_weights(d: Complexes, p: Complexes, eigenvalues: Floats) -> Complexes:
    """The best weights under (3) alone, in the basis in which Γ has these on its diagonal."""
    inverse = (1 / eigenvalues).astype(complex)  # so that NumPy converts it once
    free = inverse * p
    along = inverse * d
    share = (1 - np.vecdot(d, free)) / np.vecdot(d, along)
    return free + share[..., None] * along
