"""Two synthetic sounds of unit power, easy to tell apart by ear."""

import numpy as np

from lsa.array import Floats

SECONDS = 3.0
_FORMANTS_HZ = ((750, 1200, 2600), (300, 2250, 3000), (480, 850, 2500), (500, 1850, 2600))


def voice(sample_rate_hz: int) -> Floats:
    """Six sung vowels: the harmonics of a wavering pitch, shaped by three resonances."""
    t = np.arange(int(SECONDS * sample_rate_hz)) / sample_rate_hz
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


def machine(sample_rate_hz: int, seed: int) -> Floats:
    """Pink noise that throbs seven times a second."""
    count = int(SECONDS * sample_rate_hz)
    white = np.fft.rfft(np.random.default_rng(seed).standard_normal(count))
    pink = np.fft.irfft(
        white / np.sqrt(np.fft.rfftfreq(count, 1 / sample_rate_hz).clip(200)), count
    )
    sound = pink * (1 + 0.6 * np.sin(2 * np.pi * 7 * np.arange(count) / sample_rate_hz))
    return sound / sound.std()
