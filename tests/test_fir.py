"""Exported filters, checked with SciPy and with pyroomacoustics."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import freqz

import lsa
from lsa.array import manifold
from lsa.notebook import room

ANGLES = np.arange(0, 360, 5)


@pytest.fixture(scope="module")
def fir(new_design):
    return lsa.design_fir(new_design.array, new_design.params)


def realised(fir, f, angles):
    rate = fir.params.sample_rate_hz
    spectra = np.array([freqz(taps, worN=f, fs=rate)[1] for taps in fir.taps.T]).T
    undelayed = spectra * np.exp(2j * np.pi * f * fir.delay_samples / rate)[:, None]
    return (manifold(fir.array, f, angles) @ undelayed[..., None])[..., 0]


def designed(fir, f):
    return lsa.evaluate(fir.array, fir.params, f, 60).beampattern(ANGLES)[:, 0]


def test_the_realised_pattern_is_within_30_db_of_the_design(fir):
    f = np.arange(300.0, 7501, 7)
    deviation = lsa.db(np.mean(abs(realised(fir, f, ANGLES) - designed(fir, f)) ** 2, axis=1))
    assert deviation.max() < -30
    assert_allclose(fir.deviation_db(f[:50]), deviation[:50], atol=0.01)


def test_the_response_fades_smoothly_outside_the_band(fir):
    f = np.arange(0.0, 24000, 10)
    gain = abs(realised(fir, f, 60)[:, 0])
    assert gain[0] < 0.1 and gain[f > 10200].max() < 1e-3
    assert abs(np.diff(gain)).max() < 0.1 and gain.max() < 1.02


def test_a_band_up_to_half_the_sample_rate_fades_in_time(fir):
    narrow = lsa.design_fir(fir.array, fir.params.replace(sample_rate_hz=16000, taps=512))
    gain = abs(realised(narrow, np.array([7500.0, 8000]), 60)[:, 0])
    assert_allclose(gain, [1, 0], atol=0.01)


def test_an_odd_length_has_the_stated_delay():
    fir = lsa.design_fir(lsa.Array([0], [1]), lsa.Parameters(filter="exact", taps=1001))
    assert fir.taps[:, 0].argmax() == fir.delay_samples == 500


def test_pyroomacoustics_hears_the_same_beam(fir):
    f = np.array([500.0, 1500, 4000, 7000])
    simulated = room.free_field(fir, f, ANGLES)
    assert abs(simulated - designed(fir, f)).max() < 0.03
    assert abs(ANGLES[abs(simulated).argmax(axis=1)] - 60).max() <= 5


def test_delay_and_sum_passes_the_talker_and_its_mirror_image():
    fir = room.delay_and_sum(np.arange(7) * 0.02, lsa.Parameters())
    levels = abs(room.free_field(fir, 4000, [60, 300, 120]))[0]
    assert_allclose(levels[:2], 1, atol=0.01)
    assert levels[2] < 0.3
