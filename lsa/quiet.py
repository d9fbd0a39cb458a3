"""The exact filter for capsules that hiss unequally. See the chapter "The row to build"."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, Complexes, Floats, wavenumber
from lsa.capsules import Capsules, heard, relative_power
from lsa.errors import warn
from lsa.exact import constrained_filter, floor_shortfall, problem_terms
from lsa.metrics import db
from lsa.parameters import Parameters

PATH_M = 0.01  # our assumed path from the front of a directional capsule to its back


def capsule_noise(
    array: Array, params: Parameters, frequencies_hz: ArrayLike, *, measured: Capsules | None = None
) -> Floats:
    """The N_m of the chapter "The row to build": each capsule's hiss, against an omni's.

    A directional capsule takes a difference over 1 cm. Raising its bass again raises its hiss.

    Parameters
    ----------
    array : Array
        The M microphones.
    params : Parameters
        It gives the speed of sound.
    frequencies_hz : array_like, shape (F,)
        Frequencies in Hz, above zero.
    measured : Capsules, optional
        Their responses. Bass that a capsule has not raised brings no hiss with it.

    Returns
    -------
    numpy.ndarray, shape (F, M)
        Linear powers, of 1 or more.
    """
    a = np.array(array.directivities)
    k = wavenumber(frequencies_hz, params.speed_of_sound)[:, None]
    if_flat = a**2 + 2 * (1 - a) ** 2 / (k * PATH_M) ** 2
    raised = np.minimum(1, relative_power(array, frequencies_hz, measured))
    return np.maximum(1, raised * if_flat)


def quiet_filter(
    array: Array, params: Parameters, frequencies_hz: ArrayLike, steering_deg: ArrayLike
) -> Complexes:
    """The exact filter, with its floor on a WNG that counts each capsule's own `capsule_noise`.

    Where that floor is out of reach, warn and return the filter of least hiss. The parameter
    ``filter="quiet"`` names this filter.

    Parameters
    ----------
    array : Array
        The M microphones.
    params : Parameters
        The ideal ``pattern``, the floor ``min_wng_db`` and the ``speed_of_sound``.
    frequencies_hz : array_like, shape (F,)
        Frequencies in Hz, above zero.
    steering_deg : array_like, shape (S,)
        Where the beam is to point, in degrees from +x.

    Returns
    -------
    numpy.ndarray, shape (F, S, M)
        Complex weights h, not conjugated.
    """
    quiet = params.replace(filter="quiet")
    check_floor(array, quiet, frequencies_hz, steering_deg, None)
    return floored_filter(array, quiet, frequencies_hz, steering_deg, None)


def floored_filter(
    array: Array, params: Parameters, f: ArrayLike, steering: ArrayLike, measured: Capsules | None
) -> Complexes:
    """The exact or quiet filter, as ``params.filter`` says, for ideal or measured capsules."""
    covariance, look, correlation = problem_terms(array, params, f, steering, measured=measured)
    # Turn each capsule down until all hiss alike. That is the exact filter's problem again.
    gains = _counted_noise(array, params, f, measured)[:, None] ** -0.5
    levelled = gains.mT * covariance * gains, gains * look, gains * correlation
    return gains * constrained_filter(*levelled, params.min_wng_db)


def check_floor(
    array: Array, params: Parameters, f: ArrayLike, steering: ArrayLike, measured: Capsules | None
) -> None:
    """Warn of the point on this grid at which `floored_filter` misses its floor by most."""
    floor_shortfall(array.directivities, params, steering)  # raises if an angle is not heard
    look = heard(array, f, steering, params.speed_of_sound, measured)
    noise = _counted_noise(array, params, f, measured)[:, None]
    reach_db = db(np.sum(abs(look) ** 2 / noise, axis=2)).round(9)
    i, j = np.unravel_index(reach_db.argmin(), reach_db.shape)
    if reach_db[i, j] < params.min_wng_db:
        warn(
            f"The {params.filter} filter misses its floor: min_wng_db is {params.min_wng_db:g}, "
            f"but at {np.atleast_1d(f)[i]:g} Hz and {np.atleast_1d(steering)[j]:g} degrees these "
            f"capsules can give at most {np.floor(10 * reach_db[i, j]) / 10:g} dB. Lower "
            "min_wng_db to that, raise f_low_hz, or use more omnis."
        )


def _counted_noise(
    array: Array, params: Parameters, f: ArrayLike, measured: Capsules | None
) -> Floats:
    noise = capsule_noise(array, params, f, measured=measured)
    return noise if params.filter == "quiet" else np.ones_like(noise)
