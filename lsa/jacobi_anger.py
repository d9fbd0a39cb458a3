"""The paper's filter: equations (16)-(23). See the chapter "The minimum-norm filter"."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, Complexes, Floats, bessel_vectors, wavenumber
from lsa.errors import warn
from lsa.parameters import Parameters
from lsa.pattern import eta, eta_tilde

_RANK_TOLERANCE = 1e-13


def system_matrix(array: Array, params: Parameters, frequencies_hz: ArrayLike) -> Complexes:
    """Equations (18) and (19): the matrix Θ of (17), which turns weights h into harmonics.

    Its upper half is for the microphones' omni parts, and its lower half is for their
    bidirectional parts::

        Θ   = [ Θ_K Λ_0 ]                    (18)
              [ Θ_K Λ_1 ]

        Θ_K = [ β_0  β_1  …  β_K ]^H         (19)

        Λ_0 = diag(a_m),    Λ_1 = diag(1 − a_m)

    The vectors β_n are those of `lsa.array.bessel_vectors`.

    Parameters
    ----------
    array : Array
        The M microphones.
    params : Parameters
        The ``speed_of_sound``, and the order K at which ``truncation`` cuts the series.
    frequencies_hz : array_like, shape (F,)
        Frequencies in Hz. One number counts as a list of one.

    Returns
    -------
    numpy.ndarray, shape (F, 2 K + 2, M)
        Complex matrices. They multiply h itself, not its conjugate.
    """
    k = wavenumber(frequencies_hz, params.speed_of_sound)
    theta = bessel_vectors(array, k, params.truncation_order).conj()
    a = np.array(array.directivities)
    return np.concatenate([theta * a, theta * (1 - a)], axis=1)


def system_target(params: Parameters, steering_deg: ArrayLike) -> Floats:
    """Equations (20)-(22): the right-hand side η of (17), which holds the harmonics wanted.

    It stacks (13) on (14), each padded with zeros to K + 1 entries::

        η    = [ even ]                              (20)
               [ odd  ]

        even = [ η_0  …  η_N      0  …  0 ]^T        (21)

        odd  = [ η̃_0  …  η̃_(N−1)  0  …  0 ]^T        (22)

    Parameters
    ----------
    params : Parameters
        The IDP ``pattern``, and the order K at which ``truncation`` cuts the series.
    steering_deg : array_like, shape (S,)
        Where the beam is to point, in degrees.
        0° points along +x, and 90° is where the microphones face.

    Returns
    -------
    numpy.ndarray, shape (S, 2 K + 2)
        Real values, the same at all frequencies.
    """
    halves = eta(params.pattern, steering_deg), eta_tilde(params.pattern, steering_deg)
    width = params.truncation_order + 1
    return np.hstack([np.pad(half, [(0, 0), (0, width - half.shape[1])]) for half in halves])


def truncated_beampattern(
    filters: Complexes,
    array: Array,
    params: Parameters,
    frequencies_hz: ArrayLike,
    angles_deg: ArrayLike,
) -> Complexes:
    """Equation (16): the beampattern (4), with its Bessel series cut at the truncation order.

    With K for that order, and β_n, Λ_0 and Λ_1 as in `system_matrix`::

        B(θ) ≈   Σ   exp(jnθ) h^H Λ_0 β_n
               |n|≤K

               + sin θ   Σ   exp(jnθ) h^H Λ_1 β_n
                       |n|≤K

    This is the part that (23) controls. What is cut off becomes that filter's error.

    Parameters
    ----------
    filters : numpy.ndarray, shape (F, S, M)
        Complex weights h for each frequency and steering direction. Give them as they are: the
        conjugate is taken here.
    array : Array
        The M microphones.
    params : Parameters
        The ``truncation`` and the ``speed_of_sound``.
    frequencies_hz : array_like, shape (F,)
        Frequencies in Hz. One number counts as a list of one.
    angles_deg : array_like, shape (T,)
        Where waves come from, in degrees.
        0° points along +x, and 90° is where the microphones face.

    Returns
    -------
    numpy.ndarray, shape (F, S, T)
        Complex amplitudes.
    """
    weights = (filters @ system_matrix(array, params, frequencies_hz).mT).conj()
    theta = np.radians(np.atleast_1d(angles_deg))
    n = np.arange(params.truncation_order + 1)[:, None]
    pairs = np.where(n > 0, 2, 1) * np.cos(n * theta)
    return weights @ np.vstack([pairs, np.sin(theta) * pairs])


def minimum_norm_filter(
    array: Array, params: Parameters, frequencies_hz: ArrayLike, steering_deg: ArrayLike
) -> Complexes:
    """Equations (17) and (23): the shortest weights whose truncated beampattern is the IDP.

    With Θ from `system_matrix` and η from `system_target`, the system and its solution are::

        Θ h = η                          (17)

        h_opt = Θ^H (Θ Θ^H)⁻¹ η          (23)

    Where (17) has no solution, warn and return the shortest least-squares fit.

    Parameters
    ----------
    array : Array
        The M microphones.
    params : Parameters
        The ``pattern``, ``truncation`` and ``speed_of_sound``. With ``loading``, that much of
        the identity is added inside the bracket of (23), and a filter always exists.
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
    >>> import numpy as np
    >>> import lsa
    >>> from lsa.jacobi_anger import minimum_norm_filter, system_matrix, system_target
    >>> array, params = lsa.uniform_array(), lsa.Parameters()
    >>> h = minimum_norm_filter(array, params, 1000, 60)[0, 0]
    >>> theta, eta = system_matrix(array, params, 1000)[0], system_target(params, 60)[0]
    >>> np.allclose(theta @ h, eta)  # equation (17)
    True
    """
    theta = system_matrix(array, params, frequencies_hz)
    wanted = system_target(params, steering_deg).T
    if not params.loading:
        theta, wanted = _balanced(theta, wanted)

    # With the SVD Θ = U Σ V^H, equation (23) is h = V Σ⁻¹ U^H η. This form never computes Θ Θ^H,
    # whose condition number is the square of Θ's.
    u, sigma, vh = np.linalg.svd(theta, full_matrices=False)
    along_u = u.conj().mT @ wanted
    if params.loading:
        along_v = (sigma / (sigma**2 + params.loading))[..., None] * along_u
    else:
        along_v = along_u / _nonzero(sigma, u, wanted)[..., None]
    return (vh.conj().mT @ along_v).mT


def _balanced(theta: Complexes, wanted: Floats) -> tuple[Complexes, Floats]:
    """Both sides of (17), with the tiny rows that high orders have at low frequencies scaled up.

    That leaves a solution as it is, but would reweight a least-squares fit. So it is done only at
    the frequencies where the rows are independent. The right side gains an axis of frequency.
    """
    size = np.linalg.norm(sum(np.split(theta, 2, axis=1)), axis=2, keepdims=True)
    scale = np.tile(1 / np.where(size > 0, size, 1), (1, 2, 1))
    rank = np.linalg.matrix_rank(scale * theta, rtol=_RANK_TOLERANCE)
    scale[rank < theta.any(axis=2).sum(axis=1)] = 1
    return scale * theta, scale * wanted


def _nonzero(sigma: Floats, u: Complexes, wanted: Floats) -> Floats:
    """The singular values, with infinity for those that are only round-off. Warn if (17) is missed.

    Dividing by infinity drops a direction, which gives the shortest least-squares fit.
    """
    kept = sigma > _RANK_TOLERANCE * sigma[:, :1]
    reached = u @ (kept[..., None] * (u.conj().mT @ wanted))
    if (np.linalg.norm(reached - wanted, axis=1) > 1e-9 * np.linalg.norm(wanted, axis=1)).any():
        warn(
            "Equation (17) has no exact solution for this array, so a least-squares fit is used. "
            f"It needs {wanted.shape[1]} or more microphones of mixed directivity; the exact "
            "filter does not.",
            depth=2,
        )
    return np.where(kept, sigma, np.inf)
