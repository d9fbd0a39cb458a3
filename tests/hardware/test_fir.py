"""Exported filters, checked with SciPy and with pyroomacoustics."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import fftconvolve, freqz

import lsa
from lsa.array import manifold
from lsa.exact import exact_filter
from lsa.fir import band_limited_taps
from lsa.hardware.fir import evaluate_taps, mismatch_range_db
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


@pytest.mark.filterwarnings("ignore:.* taps are too few")
@pytest.mark.parametrize("look_deg", [0, 45, 90])
@pytest.mark.parametrize(("spacing_m", "taps"), [(0.015, 40), (0.03, 64), (0.05, 64), (0.08, 79)])
def test_short_filters_hold_the_talker(spacing_m, taps, look_deg):
    params = lsa.Parameters(filter="exact", sample_rate_hz=16000, taps=taps, look_deg=look_deg)
    short = lsa.design_fir(lsa.Array([0, spacing_m], [1, 1]), params)
    assert abs(realised(short, np.linspace(200, 7600, 2000), look_deg) - 1).max() < 0.02


@pytest.mark.filterwarnings("ignore:.* taps are too few")
def test_short_filters_beat_a_window(fir):
    params = fir.params.replace(sample_rate_hz=16000, taps=64)
    f = np.linspace(200, 7600, 300)
    windowed = band_limited_taps(lambda f: exact_filter(fir.array, params, f, 60)[:, 0], params)
    fitted, cut = (
        np.mean(abs(realised(each, f, ANGLES) - designed(each, f)) ** 2)
        for each in (lsa.design_fir(fir.array, params), lsa.FirFilters(fir.array, params, windowed))
    )
    assert fitted < cut


@pytest.mark.parametrize(
    ("directivities", "changes", "cause"),
    [
        ([1, 0, 1, 0, 1, 0, 1], {}, "is singular near"),
        ([1, 1, 1, 1], {"filter": "exact", "min_wng_db": -40}, "min_wng_db is -40"),
        ([1, 1, 1, 1], {"filter": "exact", "taps": 48}, "48 taps are too few"),
    ],
)
def test_the_remedy_in_a_warning_works(directivities, changes, cause):
    array = lsa.Array(0.02 * np.arange(len(directivities)), directivities)
    params = lsa.Parameters(sample_rate_hz=16000, **changes)
    with pytest.warns(lsa.DesignWarning, match=cause) as caught:
        lsa.design_fir(array, params)
    remedy = dict(re.findall(r"-p (\w+) ([^ ,]+)", str(caught[0].message)))
    assert ("taps" in remedy) == ("taps" in changes)
    mended = lsa.design_fir(array, params.replace(**remedy))  # a warning would fail the test
    assert abs(realised(mended, np.linspace(200, 7600, 999), 60) - 1).max() < 0.03


@pytest.mark.parametrize(
    ("changes", "instead"),
    [
        ({"taps": 128, "look_deg": 0}, {"f_low_hz": 400}),
        ({"taps": 300, "look_deg": 20}, {"taps": 256}),
    ],
)
def test_the_manuals_ways_to_keep_filters_short_work(changes, instead):
    array = lsa.Array([0, 0.03, 0.06], [0.5] * 3)
    params = lsa.Parameters(filter="exact", **changes)
    with pytest.warns(lsa.DesignWarning, match="too few.* though the talker is within"):
        lsa.design_fir(array, params)
    assert lsa.design_fir(array, params.replace(**instead)).worst_deviation_db < -30


@pytest.mark.parametrize("floor", [-10, 0])
@pytest.mark.parametrize("array", [lsa.Array(np.arange(4) * 0.02, [1] * 4), lsa.uniform_array()])
def test_the_range_for_mismatch_holds_nearly_all_imperfect_arrays_and_is_not_loose(array, floor):
    params = lsa.Parameters(filter="exact", min_wng_db=floor, sample_rate_hz=16000)
    low, high = mismatch_range_db(evaluate_taps(lsa.design_fir(array, params)))
    design = lsa.evaluate(array, params, [200, 500, 1000, 3000, 7000], 60)
    least, most = np.percentile(
        lsa.db(lsa.monte_carlo(design, trials=100)["gain"]), [2.5, 97.5], axis=0
    )
    assert low < least.min() < low / 2 and high / 2 < most.max() < high


def test_no_filter_is_offered_for_a_direction_that_is_hardly_heard():
    params = lsa.Parameters(filter="exact", min_wng_db=-40, look_deg=2)
    with pytest.warns(lsa.DesignWarning, match="hardly hear 2 degrees. Choose another look_deg"):
        lsa.design_fir(lsa.Array([0, 0.02], [0, 0]), params)


@pytest.mark.parametrize("seconds", [None, 0.8])
def test_the_room_rings_as_long_as_it_is_asked_to(seconds):
    params = lsa.Parameters(sample_rate_hz=16000)
    response = room.microphone_responses(lsa.Array([0], [1]), params, 60, seconds)[0, :, 0]
    left_db = lsa.db(np.cumsum(response[::-1] ** 2)[::-1] / np.sum(response**2))  # Schroeder
    decay = np.flatnonzero((left_db < -5) & (left_db > -25))
    slope = np.polyfit(decay / 16000, left_db[decay], 1)[0]
    assert -60 / slope == pytest.approx(seconds or room.REVERBERATION_S, rel=0.15)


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


def test_a_longer_reverberation_shrinks_and_evens_out_the_gain(new_design):
    """The answer to the listening chapter's first exercise."""
    params = new_design.params.replace(sample_rate_hz=16000)
    systems = lsa.design_fir(new_design.array, params), room.delay_and_sum([0], params)

    def gains_db(seconds):
        levels = []
        for each in systems:
            echoes = room.microphone_responses(each.array, params, [60, 120, 240], seconds)
            out = fftconvolve(echoes, each.taps[None], axes=1).sum(axis=2)
            levels.append(lsa.db(np.sum(out**2, axis=1)))
        ours, omni = levels
        return (ours[0] - ours[1:]) - (omni[0] - omni[1:])

    short, long = gains_db(0.3), gains_db(0.8)
    assert (long < short - 1).all() and np.ptp(long) < np.ptp(short) - 1
