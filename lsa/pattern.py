"""The ideal directivity pattern, or IDP: equations (8) and (12)-(15).

See the chapter "The ideal directivity pattern". `alpha` holds the N + 1 coefficients of
cos(n theta). Angles are in degrees.
"""

from __future__ import annotations

from math import comb

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Floats
from lsa.errors import InputError, quote, suggest
from lsa.values import CAPSULES, capsule

MAX_ORDER = 6
_NEED_AN_ORDER = ("hypercardioid", "supercardioid")  # as patterns, these are not the microphones


def ideal_pattern(alpha: ArrayLike, steering_deg: ArrayLike, angles_deg: ArrayLike) -> Floats:
    """Equation (8): the IDP, which is the beampattern that we ask for.

    It is a series of cosines of the angle off the steering direction θs::

                      N
        B_N(θs, θ) =  Σ  α_n cos(nθ − nθs)
                     n=0

    Parameters
    ----------
    alpha : array_like, shape (N + 1,)
        The weights of cos(nθ) in (8), from n = 0, such as ``params.pattern``.
    steering_deg : array_like, shape (S,)
        Where the beam is to point, in degrees.
        0° points along +x, and 90° is where the microphones face.
    angles_deg : array_like, shape (T,)
        Where waves come from, in degrees on the same scale.

    Returns
    -------
    numpy.ndarray, shape (S, T)
        Real amplitudes. They are the same at all frequencies.
    """
    alpha = np.asarray(alpha, dtype=float)
    off_axis = np.radians(np.atleast_1d(angles_deg) - np.atleast_1d(steering_deg)[:, None])
    return np.cos(off_axis[..., None] * np.arange(len(alpha))) @ alpha


def ideal_power(alpha: ArrayLike) -> float:
    """The mean square of (8) over all angles: α_0² plus half the other squares.

    Parameters
    ----------
    alpha : array_like, shape (N + 1,)
        The weights of cos(nθ) in (8), from n = 0, such as ``params.pattern``.

    Returns
    -------
    float
        A linear power. It is the error (9) of silence, and one over the IDP's DF.
    """
    alpha = np.asarray(alpha, dtype=float)
    return float(alpha[0] ** 2 + np.sum(alpha[1:] ** 2) / 2)


def steered_coefficients(alpha: ArrayLike, steering_deg: ArrayLike) -> tuple[Floats, Floats]:
    """The weights of cos(n theta) and of sin(n theta) in (8), each of shape (S, N + 1)."""
    alpha = np.asarray(alpha, dtype=float)
    turn = np.outer(np.radians(steering_deg), np.arange(len(alpha)))
    return alpha * np.cos(turn), alpha * np.sin(turn)


def eta(alpha: ArrayLike, steering_deg: ArrayLike) -> Floats:
    """Equation (13): the harmonics of the part of (8) that is even about the array's line.

    For the steering direction θs, they are::

        η_0 = α_0
        η_n = α_|n| cos(nθs) / 2    for n ≠ 0

    Parameters
    ----------
    alpha : array_like, shape (N + 1,)
        The weights of cos(nθ) in (8), from n = 0, such as ``params.pattern``.
    steering_deg : array_like, shape (S,)
        Where the beam is to point, in degrees.
        0° points along +x, and 90° is where the microphones face.

    Returns
    -------
    numpy.ndarray, shape (S, N + 1)
        Real values for n = 0 to N. Those for -n are the same.
    """
    cosines, _ = steered_coefficients(alpha, steering_deg)
    cosines[:, 1:] /= 2
    return cosines


def gamma(alpha: ArrayLike, steering_deg: ArrayLike) -> Floats:
    """Equation (15): the odd part of (8), as sin θ times a polynomial in cos θ.

    For the steering direction θs, the weight of cos θ to the power i is::

        γ_i = Σ (−1)^k α_n sin(nθs) 2^i C(i + k, k)
              k

        n = i + 2k + 1,    k = 0, …, ⌊(N − 1 − i) / 2⌋

    C(p, q) is the binomial "p choose q", which the paper prints upside down.

    Parameters
    ----------
    alpha : array_like, shape (N + 1,)
        The weights of cos(nθ) in (8), from n = 0, such as ``params.pattern``.
    steering_deg : array_like, shape (S,)
        Where the beam is to point, in degrees.
        0° points along +x, and 90° is where the microphones face.

    Returns
    -------
    numpy.ndarray, shape (S, N)
        Real values for i = 0 to N - 1.
    """
    _, sines = steered_coefficients(alpha, steering_deg)
    order = sines.shape[1] - 1
    result = np.zeros((len(sines), order))
    for i in range(order):
        for k in range((order - 1 - i) // 2 + 1):
            result[:, i] += (-1) ** k * sines[:, i + 2 * k + 1] * 2**i * comb(i + k, k)
    return result


def eta_tilde(alpha: ArrayLike, steering_deg: ArrayLike) -> Floats:
    """Equation (14): the harmonics of the polynomial in cos θ whose weights are (15).

    Times sin θ, their series is the odd part of (8)::

        η̃_n = Σ γ_i C(i, k) / 2^i
              k

        i = n + 2k,    k = max(−n, 0), …, ⌊(N − 1 − n) / 2⌋

    C(p, q) is the binomial "p choose q", which the paper prints upside down.

    Parameters
    ----------
    alpha : array_like, shape (N + 1,)
        The weights of cos(nθ) in (8), from n = 0, such as ``params.pattern``.
    steering_deg : array_like, shape (S,)
        Where the beam is to point, in degrees.
        0° points along +x, and 90° is where the microphones face.

    Returns
    -------
    numpy.ndarray, shape (S, N)
        Real values for n = 0 to N - 1. Those for -n are the same.
    """
    gammas = gamma(alpha, steering_deg)
    order = gammas.shape[1]
    result = np.zeros_like(gammas)
    for n in range(order):
        for k in range((order - 1 - n) // 2 + 1):
            result[:, n] += gammas[:, n + 2 * k] * comb(n + 2 * k, k) / 2 ** (n + 2 * k)
    return result


def split_pattern(alpha: ArrayLike, steering_deg: ArrayLike, angles_deg: ArrayLike) -> Floats:
    """Equation (12): the IDP as a part that is even in θ and a part that is odd.

    Its coefficients are those of (13) and (14)::

        B_N(θs, θ) =   Σ   η_n exp(jnθ)
                     |n|≤N

                     + sin θ   Σ   η̃_n exp(jnθ)
                             |n|<N

    Omnis on a line can make only the first part. The second needs the microphones' sin θ.

    Parameters
    ----------
    alpha : array_like, shape (N + 1,)
        The weights of cos(nθ) in (8), from n = 0, such as ``params.pattern``.
    steering_deg : array_like, shape (S,)
        Where the beam is to point, in degrees.
        0° points along +x, and 90° is where the microphones face.
    angles_deg : array_like, shape (T,)
        Where waves come from, in degrees on the same scale.

    Returns
    -------
    numpy.ndarray, shape (2, S, T)
        Real amplitudes: the even part, then the odd one. Their sum is (8).
    """
    theta = np.radians(np.atleast_1d(angles_deg))

    def series(weights: Floats) -> Floats:
        n = np.arange(weights.shape[1])
        return (weights * np.where(n > 0, 2, 1)) @ np.cos(np.outer(n, theta))

    even, odd = eta(alpha, steering_deg), eta_tilde(alpha, steering_deg)
    return np.stack([series(even), np.sin(theta) * series(odd)])


def named_pattern(name: str) -> tuple[float, ...]:
    """Compute the coefficients of (8) for a pattern's name.

    The definitions are two-dimensional. A cardioid has all its nulls at the back, a hypercardioid
    has the highest DF, and a supercardioid has the highest ratio of front to back
    power. Any other microphone's name stands for that microphone's pattern, raised to the order.

    Parameters
    ----------
    name : str
        A family and an order N from 1 to 6, such as ``"hypercardioid-3"``.

    Returns
    -------
    tuple of float
        The N + 1 weights α_n of cos(nθ), from n = 0. They sum to one.
    """
    text = "-".join(name.lower().replace("_", " ").split())
    family, _, digits = text.rpartition("-")
    if capsule(family) is None:
        family = text
        digits = "" if text in _NEED_AN_ORDER else "1"
    if (a := capsule(family)) is None:
        hint = suggest(text.rstrip("-0123456789"), CAPSULES)
        raise InputError(f"pattern {quote(name)} is not known. {hint}")
    if digits not in [str(n) for n in range(1, MAX_ORDER + 1)]:
        raise InputError(
            f"pattern {quote(name)} needs an order from 1 to {MAX_ORDER}, as in {family}-2."
        )
    order = 0 if a == 1 else int(digits)
    n = np.arange(-order, order + 1)
    if a == CAPSULES["hypercardioid"]:
        weights = np.ones(len(n))
    elif a != CAPSULES["supercardioid"]:
        weights = np.ones(1)
        for _ in range(order):
            weights = np.convolve(weights, [(1 - a) / 2, a, (1 - a) / 2])
    else:
        front_power = np.sinc((n[:, None] - n) / 2) / 2
        weights = np.linalg.eigh(front_power).eigenvectors[:, -1]
    alpha = (weights + weights[::-1])[order:]
    alpha[0] /= 2
    return tuple((alpha / alpha.sum()).tolist())
