"""Exact plane waves, and how far a beam is from one."""

import numpy as np

import lsa
from lsa.hardware.audio import BLOCK

RATE = 16000


def plane_wave(array, angle_deg, rate, samples=BLOCK + 5001):
    """Noise with the tilt of speech across the passband, and what each microphone hears of it."""
    f = np.fft.rfftfreq(samples, 1 / rate)
    white = np.fft.rfft(np.random.default_rng(1).standard_normal(samples))
    spectrum = white * ((f >= 200) & (f <= 0.475 * rate)) * 0.2 / np.hypot(1, f / 500)
    theta, a = np.radians(angle_deg), np.array(array.directivities)
    lead = np.exp(2j * np.pi * np.outer(f, array.offsets_m) * np.cos(theta) / 340)
    heard = spectrum[:, None] * lead * (a + (1 - a) * np.sin(theta))
    return np.fft.irfft(spectrum, samples), np.fft.irfft(heard, samples, axis=0)


def gap_db(found, wanted):
    return lsa.db(np.sum((found - wanted) ** 2) / np.sum(wanted**2))
