"""How good a filter is: equations (3)-(6) and (9). See the chapter "Measuring a beamformer".

`filters` has shape (F, S, M): frequency, steering, microphone. Results are linear, not dB.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, Complexes, Floats, manifold, wavenumber
from lsa.capsules import Capsules, with_capsules
from lsa.harmonics import all_harmonics, ideal_harmonics
from lsa.parameters import Parameters
from lsa.pattern import ideal_pattern


def db(power: ArrayLike) -> Floats:
    """Express a power ratio in dB: ten times its logarithm.

    Parameters
    ----------
    power : array_like
        Linear powers, of any shape. Square an amplitude first.

    Returns
    -------
    numpy.ndarray
        Decibels, of the same shape. Zero becomes -300 dB, so that results stay finite.
    """
    return 10 * np.log10(np.maximum(power, 1e-30))


def beampattern(
    filters: Complexes,
    array: Array,
    params: Parameters,
    frequencies_hz: ArrayLike,
    angles_deg: ArrayLike,
    *,
    measured: Capsules | None = None,
) -> Complexes:
    """Equation (4): the beampattern, which is a beamformer's response to a plane wave.

    It applies the filter h to the manifold vector (2)::

        B(θ) = h^H d(θ)

    Parameters
    ----------
    filters : numpy.ndarray, shape (F, S, M)
        Complex weights h for each frequency and steering direction. Give them as they are: the
        conjugate is taken here.
    array : Array
        The M microphones.
    params : Parameters
        Only ``speed_of_sound`` is used.
    frequencies_hz : array_like, shape (F,)
        Frequencies in Hz. One number counts as a list of one.
    angles_deg : array_like, shape (T,)
        Where waves come from, in degrees.
        0° points along +x, and 90° is where the microphones face.
    measured : Capsules, optional
        Measured microphones, in place of the ideal ones (1).

    Returns
    -------
    numpy.ndarray, shape (F, S, T)
        Complex amplitudes. A wave that passes unchanged gives 1.
    """
    array = with_capsules(array, measured)
    waves = manifold(array, frequencies_hz, angles_deg, params.speed_of_sound)
    return filters.conj() @ waves.mT


def measure(
    filters: Complexes,
    array: Array,
    params: Parameters,
    frequencies_hz: ArrayLike,
    steering_deg: ArrayLike,
    *,
    measured: Capsules | None = None,
) -> dict[str, Floats]:
    """Equations (3), (5), (6) and (9): the constraint, WNG, DF and error of any filters.

    For a filter h that is steered to θs, with the beampattern B of (4) and the IDP B_N of (8)::

        h^H d(θs) = 1                                    (3)

        WNG = |h^H d(θs)|² / (h^H h)                     (5)

        DF  = |h^H d(θs)|² / (h^H Γ h)                   (6)

        ε   = (1 / 2π) ∫ |B(θ) − B_N(θs, θ)|² dθ         (9)

    The integral runs round the circle. The means over angle are computed as sums of squares of
    circular harmonics, so they stay accurate for very large filters and very small errors.

    Parameters
    ----------
    filters : numpy.ndarray, shape (F, S, M)
        Complex weights h for each frequency and steering direction. Give them as they are: the
        conjugate is taken here.
    array : Array
        The M microphones.
    params : Parameters
        The IDP ``pattern``, the ``error_measure`` and the ``speed_of_sound``.
    frequencies_hz : array_like, shape (F,)
        Frequencies in Hz. One number counts as a list of one.
    steering_deg : array_like, shape (S,)
        Where the beam is to point, in degrees.
        0° points along +x, and 90° is where the microphones face.
    measured : Capsules, optional
        Measured microphones, in place of the ideal ones (1).

    Returns
    -------
    dict of str to numpy.ndarray
        Four linear power ratios, each of shape (F, S): ``wng`` (5), ``df`` (6), ``error`` (9), and
        ``gain``. That is the numerator of (5) and (6), which (3) asks to be 1.
    """
    array = with_capsules(array, measured)
    c = params.speed_of_sound
    harmonics = filters.conj() @ all_harmonics(array, frequencies_hz, c, params.truncation_order).mT
    noise = _power(harmonics)
    ideal = ideal_harmonics(params.pattern, steering_deg)
    harmonics[..., : ideal.shape[1]] -= ideal
    error = _power(harmonics)
    if params.error_measure != "complex":
        f, steering = np.atleast_1d(frequencies_hz), np.atleast_1d(steering_deg)
        error = _magnitude_error(filters, array, params, f, steering)

    look = manifold(array, frequencies_hz, steering_deg, c)
    gain = abs(np.vecdot(filters, look)) ** 2
    tiny = np.finfo(float).tiny  # a filter of zeros has no gain of any kind
    df, wng = gain / (noise + tiny), gain / (_power(filters) + tiny)
    return {"df": df, "wng": wng, "error": error, "gain": gain}


def as_measured(pattern: np.ndarray, params: Parameters) -> np.ndarray:
    """What ``params.error_measure`` sees of patterns whose last axis is the angle."""
    if params.error_measure == "complex":
        return pattern
    size = abs(pattern)
    peak = size.max(axis=-1, keepdims=True) if params.error_measure == "shape" else 1
    return size / np.where(peak > 0, peak, 1)


def _magnitude_error(
    filters: Complexes, array: Array, params: Parameters, f: Floats, steering: Floats
) -> Floats:
    """Equation (9) for the measures that have no closed form, as a mean over angles."""
    filters = np.broadcast_to(filters, (len(f), len(steering), len(array)))
    # Lobes narrow as the array grows: take 360 angles for each 40 radians of phase along it.
    phase = wavenumber(f, params.speed_of_sound) * np.ptp(array.positions_m)
    counts = 360 * np.ceil(phase / 40).clip(min=1).astype(int)
    error = np.empty(filters.shape[:2])
    for count in np.unique(counts):
        angles = np.arange(count) * 360 / count
        for s in np.array_split(np.arange(len(steering)), 1 + len(steering) * count // 10**6):
            ideal = as_measured(ideal_pattern(params.pattern, steering[s], angles), params)
            for i in np.flatnonzero(counts == count):
                actual = beampattern(filters[i, s], array, params, f[i], angles)
                error[i, s] = np.mean((as_measured(actual[0], params) - ideal) ** 2, axis=-1)
    return error


def mean_db(power: ArrayLike, params: Parameters, axis: int | None = None) -> Floats:
    """Average a metric, and return the result in dB.

    Parameters
    ----------
    power : array_like
        Linear values of any shape, such as ``design.error``.
    params : Parameters
        Its ``average`` says whether the linear values or their decibels are averaged.
    axis : int, optional
        The axis to average along: of an (F, S) metric, 0 is frequency. By default, all.

    Returns
    -------
    numpy.ndarray
        Decibels, without that axis.
    """
    if params.average == "db":
        return db(power).mean(axis)
    return db(np.asarray(power).mean(axis))


def _power(vectors: Complexes) -> Floats:
    return np.vecdot(vectors, vectors).real
