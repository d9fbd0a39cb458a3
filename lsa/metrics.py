"""How good a filter is: equations (3)-(6) and (9). See the chapter "Measuring a beamformer".

`filters` has shape (F, S, M): frequency, steering, microphone. Results are linear, not dB.
"""

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, Complexes, Floats, manifold, wavenumber
from lsa.harmonics import array_harmonics, highest_order, ideal_harmonics
from lsa.parameters import Parameters


def db(power: ArrayLike) -> Floats:
    """Express a power ratio in dB. Zero becomes -300 dB, so that results stay finite."""
    return 10 * np.log10(np.maximum(power, 1e-30))


def beampattern(
    filters: Complexes,
    array: Array,
    params: Parameters,
    frequencies_hz: ArrayLike,
    angles_deg: ArrayLike,
) -> Complexes:
    """Equation (4): the response to a wave from each angle, shape (F, S, T)."""
    return filters.conj() @ manifold(array, frequencies_hz, angles_deg, params.speed_of_sound).mT


def measure(
    filters: Complexes,
    array: Array,
    params: Parameters,
    frequencies_hz: ArrayLike,
    steering_deg: ArrayLike,
) -> dict[str, Floats]:
    """Equations (3), (5), (6) and (9) for any filters, each of shape (F, S).

    Returns
    -------
    dict
        ``df`` is (6), ``wng`` is (5), ``error`` is (9), and ``gain`` is the squared magnitude of
        the left side of (3). The two integrals over angle are sums of squares of circular
        harmonics, so they stay accurate for very large filters and very small errors.
    """
    k = wavenumber(frequencies_hz, params.speed_of_sound)
    order = int(highest_order(k.max() * abs(array.offsets_m).max(), params.truncation_order))
    harmonics = filters.conj() @ array_harmonics(array, k, order).mT
    noise = _power(harmonics)
    ideal = ideal_harmonics(params.pattern, steering_deg)
    harmonics[..., : ideal.shape[1]] -= ideal

    look = manifold(array, frequencies_hz, steering_deg, params.speed_of_sound)
    gain = abs(np.vecdot(filters, look)) ** 2
    tiny = np.finfo(float).tiny  # a filter of zeros has no gain of any kind
    return {
        "df": gain / (noise + tiny),
        "wng": gain / (_power(filters) + tiny),
        "error": _power(harmonics),
        "gain": gain,
    }


def _power(vectors: Complexes) -> Floats:
    return np.vecdot(vectors, vectors).real
