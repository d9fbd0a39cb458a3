"""What only the listening chapter of release 1.0.0 uses."""

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Floats
from lsa.hardware.fir import FirFilters

_FORMANTS_HZ = ((750, 1200, 2600), (300, 2250, 3000), (480, 850, 2500), (500, 1850, 2600))


def voice(sample_rate_hz: int) -> Floats:
    """Six sung vowels: the harmonics of a wavering pitch, shaped by three resonances."""
    t = np.arange(int(3 * sample_rate_hz)) / sample_rate_hz
    note = (2 * t).astype(int)
    pitch = 130 * 2 ** (np.array([0, 4, 7, 9, 7, 4])[note] / 12) * (1 + 0.012 * np.sin(35 * t))
    phase = 2 * np.pi * np.cumsum(pitch) / sample_rate_hz
    formants = np.array(_FORMANTS_HZ)[note % len(_FORMANTS_HZ)].T
    sound = np.zeros_like(t)
    for n in range(1, 60):
        level = np.sum(1 / np.hypot(1, (n * pitch - formants) / 70), axis=0) / np.sqrt(n)
        sound += level * np.sin(n * phase) * (n * pitch < sample_rate_hz / 2)
    sound *= abs(np.sin(2 * np.pi * t)) ** 0.5
    return sound / sound.std()


def in_room(fir: FirFilters, angles_deg: ArrayLike) -> Floats:
    """The impulse response from a source at each angle to the output, shape (T, samples)."""
    from lsa.notebook.room import filtered, microphone_responses  # room imports this module

    return filtered(microphone_responses(fir.array, fir.params, angles_deg), fir)
