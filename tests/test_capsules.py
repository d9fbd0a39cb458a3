"""Designing for measured capsules, and scoring with them."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose

import lsa
from lsa.array import manifold
from lsa.capsules import with_capsules
from lsa.exact import exact_filter
from lsa.hardware import taps
from lsa.hardware.fir import talker_response
from lsa.hardware.recordings import Scan
from lsa.notebook.capsules import C414
from lsa.pattern import ideal_pattern
from lsa.tolerances import added_error, as_built_db, capsule_noise
from tests.conftest import ROW, SMALL, SMALL_FLAGS
from tests.tables import rows, thin_bass, written

EXACT = lsa.Parameters(**SMALL, filter="exact", min_wng_db=-3)
DENSE = np.geomspace(200, 8000, 40).round()
SENSITIVITY_DB = [-38, -44, -44, -44, -38, -38, -38]


def lopsided(hz, theta, a):
    """Thin in the bass, and with a phase that tells the left from the right."""
    return thin_bass(hz, theta, a) * np.exp(0.3j * a * (1 - a) * np.sin(theta))


def weak(hz, theta, a):
    """The same, with directional capsules 6 dB down, and all behind one loudspeaker."""
    loudspeaker = np.exp(-2j * np.pi * hz * 0.004) * hz**0.5
    return lopsided(hz, theta, a) * loudspeaker * (1 if a == 1 else 0.5)


@pytest.fixture
def load(tmp_path):
    return lambda *how, **more: lsa.load_capsules(written(tmp_path, rows(*how, **more)))


@pytest.mark.parametrize("name", ["exact", "quiet"])
@pytest.mark.parametrize("measure", ["complex", "shape"])
def test_ideal_capsules_change_nothing_whatever_frequencies_they_list(load, name, measure):
    params = EXACT.replace(filter=name, error_measure=measure)
    ideal = lsa.evaluate(ROW, params)
    for tones in [200, 8000], DENSE:
        design = lsa.evaluate(ROW, params, measured=load(tones=tones))
        for metric in "error", "df", "wng", "gain", "noisy_wng":
            assert_allclose(getattr(design, metric), getattr(ideal, metric), rtol=1e-5)
    assert as_built_db(design) == pytest.approx(as_built_db(ideal))


def test_the_scores_are_means_round_the_circle():
    design = lsa.evaluate(ROW, EXACT, measured=lsa.load_capsules(C414))
    angles = np.arange(360)
    beam = design.beampattern(angles)
    ideal = ideal_pattern(EXACT.pattern, design.steering_deg, angles)
    assert_allclose(design.error, np.mean(abs(beam - ideal) ** 2, axis=2))
    assert_allclose(design.df, 1 / np.mean(abs(beam) ** 2, axis=2))
    assert_allclose(design.at(1400, 60).error, design.error[2, 2])


def test_a_fitted_filter_wins_back_what_a_thin_bass_costs(load):
    params, thin = lsa.Parameters(filter="exact", min_wng_db=-3), load(thin_bass)
    unfitted = lsa.evaluate(ROW, params, filter=exact_filter, measured=thin)
    assert unfitted.overall_error_db == pytest.approx(-18.1, abs=0.1)
    assert lsa.evaluate(ROW, params, measured=thin).overall_error_db < -21.3


def test_no_small_change_improves_the_fitted_filter(load, rng):
    measured, free = load(lopsided), EXACT.replace(min_wng_db=-100)
    best = lsa.evaluate(ROW, free, 3000, 60, measured=measured)
    h, d = best.filters(), measured.patterns(ROW.directivities, 3000, 60)
    d = d * np.exp(2j * np.pi * 3000 / 340 * ROW.offsets_m / 2)
    for nudge in 1e-3 * rng.standard_normal((10, 7, 2)) @ [1, 1j]:
        other = (h + nudge) / np.vecdot(d, h + nudge)[..., None]
        tried = lsa.evaluate(ROW, free, 3000, 60, filter=lambda *_, h=other: h, measured=measured)
        assert tried.gain == pytest.approx(1) and tried.error > best.error


@pytest.mark.usefixtures("undrawn")
@pytest.mark.parametrize("name", ["exact", "quiet"])
def test_a_recorded_plane_wave_gives_the_beam_that_was_predicted(run, tmp_path, name):
    """The recordings come from the capsules' formula, and from no code of the package."""
    table = written(tmp_path, rows(weak, tones=DENSE))
    lsa.save_array(ROW, "row.csv")
    flags = "--measured", table, "-p", "filter", name, "-p", "min_wng_db", -3
    grid = "-p", "steer_min_deg", 60, "-p", "steer_max_deg", 60
    assert run("evaluate", "row.csv", *flags, *grid, "--out", "predicted")[0] == 0
    predicted = np.genfromtxt("predicted/metrics.csv", delimiter=",", names=True)

    tones, angles = np.array([300, 500, 1000, 3000, 6000]), np.arange(0, 360, 10)
    waves = np.exp(2j * np.pi * np.outer(np.arange(8000) / 16000, tones))
    sound = []
    for theta in np.radians(angles):
        heard = np.empty((len(tones), 7), complex)
        for m, (x, a) in enumerate(zip(ROW.offsets_m, ROW.directivities, strict=True)):
            capsule = weak(tones, theta - np.pi / 2, a) / weak(tones, 0, 1)
            lead = np.exp(2j * np.pi * tones * x * np.cos(theta) / 340)
            heard[:, m] = (a + (1 - a) * np.sin(theta)) * capsule * lead
        sound.append(0.05 * (waves @ heard).real)
    soundfile.write("waves.wav", np.vstack(sound), 16000, "FLOAT")

    def beam(*flags):
        assert run("apply", "row.csv", "waves.wav", *flags, "--out", "o")[0] == 0
        steady = soundfile.read("o/beam.wav")[0].reshape(len(angles), -1)[:, 2400:5600]
        return steady @ waves[2400:5600].conj() / (0.05 * 1600)

    target = ideal_pattern(EXACT.pattern, 60, angles).T
    expected = predicted[np.isin(predicted["frequency_hz"], tones)]
    found = beam(*flags)
    assert_allclose(found[angles == 60], 1, atol=0.01)
    assert_allclose(lsa.db(np.mean(abs(found - target) ** 2, 0)), expected["error_db"], atol=0.2)
    assert_allclose(-lsa.db(np.mean(abs(found) ** 2, 0)), expected["df_db"], atol=0.05)
    unaware = lsa.db(np.mean(abs(beam(*flags[2:]) - target) ** 2, 0))
    assert unaware.mean() > expected["error_db"].mean() + 3


@pytest.mark.usefixtures("undrawn")
def test_the_scan_finds_a_source_through_measured_capsules(run, tmp_path, rng):
    table, theta = written(tmp_path, rows(weak, tones=DENSE)), np.radians(40)
    f = np.fft.rfftfreq(32768, 1 / 16000).clip(200)
    source = np.fft.rfft(rng.normal(0, 0.05, 32768)) * (f > 200) * (f < 900)
    channels = []
    for x, a in zip(ROW.offsets_m, ROW.directivities, strict=True):
        capsule = (a + (1 - a) * np.sin(theta)) * weak(f, theta - np.pi / 2, a) / weak(f, 0, 1)
        channels.append(source * capsule * np.exp(2j * np.pi * f * x * np.cos(theta) / 340))
    soundfile.write("in.wav", np.fft.irfft(channels).T, 16000, "FLOAT")
    lsa.save_array(ROW, "row.csv")
    run("apply", "row.csv", "in.wav", "--measured", table, "--out", "o")
    summary = json.loads(Path("o/summary.json").read_text())
    assert abs(summary["strongest_deg"] - 40) <= 1
    assert summary["strongest_match"] > 0.999


def test_a_level_counts_once(load):
    """A table's levels, the array's own, or both: the cardioids are raised by the same 6 dB."""

    def flat(hz, theta, a):
        return 1 if a == 1 else 10 ** (-6 / 20)

    stated = replace(ROW, sensitivity_db=SENSITIVITY_DB)
    expected = lsa.design_fir(stated, EXACT).taps
    for array, table in (ROW, load(flat)), (stated, load(flat)), (stated, load()):
        assert_allclose(lsa.design_fir(array, EXACT, measured=table).taps, expected, atol=1e-6)


def test_short_taps_are_fitted_to_the_measured_capsules(load):
    params = EXACT.replace(taps=128, sample_rate_hz=16000, f_low_hz=500)
    fir = lsa.design_fir(ROW, params, measured=load(weak))
    assert abs(talker_response(fir)[1]).max() < 0.05

    f, angles = np.array([700.0]), np.arange(360)
    gap = fir.realised(f) - lsa.evaluate(ROW, params, f, 60, measured=fir.measured).filters()
    strays = lsa.evaluate(ROW, params, f, 60, filter=lambda *_: gap, measured=fir.measured)
    assert_allclose(fir.deviation_db(f), lsa.db(np.mean(abs(strays.beampattern(angles)) ** 2)))


def test_beyond_its_band_a_table_holds_its_nearest_row_and_says_so(load):
    narrow = load(thin_bass, tones=[500, 1000, 4000])
    inside, outside = (narrow.patterns([1, 0.5], f, 30) for f in ([500, 4000], [100, 9000]))
    assert_allclose(outside, inside)
    for band in {"f_low_hz": 500}, {"f_high_hz": 4000}:
        with pytest.warns(lsa.DesignWarning, match="known from 500 to 4000 Hz"):
            lsa.evaluate(ROW, EXACT.replace(**band), measured=narrow)


def test_bass_that_was_never_raised_brings_no_hiss(load):
    noise = capsule_noise(ROW, EXACT, 200, measured=load(thin_bass))
    share = abs(thin_bass(200, 0, 0.5) / thin_bass(1000, 0, 0.5)) ** 2
    assert noise[0, 1] == pytest.approx(share * capsule_noise(ROW, EXACT, 200)[0, 1])


def test_nor_does_bass_beyond_flat_bring_more(load):
    boomy = load(lambda hz, theta, a: 1 if a == 1 else 1 + 300 / hz)
    assert_allclose(capsule_noise(ROW, EXACT, 200, measured=boomy), capsule_noise(ROW, EXACT, 200))


def test_mismatch_counts_in_proportion_to_what_a_capsule_hears(load):
    measured = load(thin_bass)
    design = lsa.evaluate(ROW, EXACT, 200, 60, measured=measured)
    gains = abs(np.array([thin_bass(200, 0, a) / thin_bass(1000, 0, a) for a in ROW.directivities]))
    h = design.filters()
    of_flat_capsules = added_error(replace(design, measured=None), gains * h)
    assert_allclose(added_error(design, h), of_flat_capsules)


def test_a_floor_that_a_thin_bass_puts_out_of_reach_draws_a_warning(load):
    high = EXACT.replace(min_wng_db=6.5)
    lsa.evaluate(ROW, high)
    with pytest.warns(lsa.DesignWarning, match="exact filter misses its floor.* at 200 Hz"):
        lsa.evaluate(ROW, high, measured=load(thin_bass))


def test_what_cannot_use_a_table_says_so(load, run, tmp_path):
    with pytest.raises(lsa.InputError, match="Set filter to exact or quiet"):
        lsa.evaluate(ROW, lsa.Parameters(), measured=load())
    with pytest.raises(lsa.InputError, match="a_m = 0.7, but .* has only 1, 0.5, 0"):
        lsa.evaluate(lsa.Array([0, 0.02], [1, 0.7]), measured=load())
    with pytest.raises(lsa.InputError, match="Give the result of lsa.load_capsules"):
        lsa.design_fir(ROW, measured="mine.csv")
    with pytest.raises(lsa.InputError, match="use as_built_db"):
        lsa.monte_carlo(lsa.evaluate(ROW, EXACT, measured=load()))
    status, _, err = run("optimize", "--measured", tmp_path / "mine.csv", "--out", "o")
    assert status == 2 and "A search cannot use measured microphones" in err


@pytest.mark.usefixtures("undrawn")
def test_a_summary_names_its_table_and_a_repeat_without_it_is_warned_of(run):
    lsa.save_array(ROW, "row.csv")
    status, _, err = run("evaluate", "row.csv", "--measured", C414, *SMALL_FLAGS, "--out", "o")
    assert (status, err) == (0, "")
    summary = json.loads(Path("o/summary.json").read_text())
    assert (summary["filter"], summary["capsule_table"]) == ("exact", str(C414))
    _, _, err = run("export", "row.csv", "-f", "o/summary.json", "--out", "taps")
    assert "is of a run with --measured" in err


@pytest.mark.usefixtures("undrawn")
def test_an_export_scores_its_taps_with_the_table_and_says_what_it_raises(run, tmp_path):
    table = written(tmp_path, rows(weak, tones=DENSE))
    lsa.save_array(ROW, "row.csv")
    flags = "-p", "min_wng_db", -3, "-p", "sample_rate_hz", 16000, "-p", "f_high_hz", 2000
    status, out, _ = run("export", "row.csv", "--measured", table, *flags, "--out", "o")
    assert status == 0 and "raised by 0.0, 6.4, 6.4, 6.4, 0.0, 0.0, 0.0 dB" in out

    params = lsa.load_parameters("o/summary.json", f_step_hz=4)
    design = lsa.evaluate(ROW, params, steering_deg=60, measured=lsa.load_capsules(table))
    summary = json.loads(Path("o/summary.json").read_text())
    assert summary["band_error_db"] == pytest.approx(design.overall_error_db, abs=0.05)


def test_the_scans_power_is_that_of_the_beam_fitted_to_the_table(load, rng):
    params = EXACT.replace(sample_rate_hz=16000)
    fir = lsa.design_fir(ROW, params, measured=load(weak))
    f = np.fft.rfftfreq(2**16, 1 / 16000)[:, None]
    white = np.fft.rfft(rng.standard_normal((2**16, 7)), axis=0)
    signals = np.fft.irfft(white * (f > 300) * (f < 500), axis=0)
    signals[:, 1:] = signals[:, :1]  # one sound in all channels, so that the weights' phases count
    scan = Scan(fir)
    scan.add(signals)
    angles, power = scan.power()
    beam_db = lsa.db(np.mean(lsa.apply(fir, signals, 16000) ** 2))
    assert lsa.db(power[angles == 60]) == pytest.approx(beam_db, abs=0.3)


def test_no_small_change_improves_fitted_taps(load):
    """The slope of the fit's cost is zero, with its mean over angles taken here as a plain sum."""
    params = EXACT.replace(taps=16, sample_rate_hz=16000, f_low_hz=2000, f_high_hz=6000)
    design = lsa.evaluate(ROW, params, steering_deg=60, measured=load(lopsided))
    found = taps.design_taps(lambda f: design.at(f).filters()[:, 0], design.microphones, params)
    f, fade, wanted = taps._wanted_spectra(lambda f: design.at(f).filters()[:, 0], params)
    delays = np.exp(-2j * np.pi * np.outer(f, np.arange(16) - 8) / 16000)
    gap, band = delays @ found - wanted, fade == 1

    def slope(angles):
        d = manifold(design.microphones, f[band], angles)
        return np.mean((d @ gap[band, :, None]) * d.conj(), axis=1)

    pull = np.where(fade > 0, taps._FADING, 1)[:, None] * gap
    pull[0] *= taps._FADING
    pull[band] = slope(np.arange(0, 360, 5)) + taps._TALKER * slope(60) + taps._OWN * gap[band]
    pull[[0, -1]] /= 2  # the other bins stand for a negative frequency too
    assert abs((delays.conj().T @ pull).real).max() < 1e-6


def test_an_array_of_measured_microphones_is_not_the_ideal_array(load):
    table = load(thin_bass)
    measured = with_capsules(ROW, table)
    assert measured not in [ROW] and ROW not in [measured]
    assert measured == with_capsules(ROW, table) != with_capsules(ROW, load())
    assert len({ROW, measured, with_capsules(ROW, table)}) == 2


def test_it_takes_a_new_reference_and_keeps_its_table(load):
    table, edge = load(thin_bass), replace(ROW, reference_m=0)
    measured = with_capsules(ROW, table)
    assert replace(measured, reference_m=0) == with_capsules(edge, table) != measured
    moved = lsa.evaluate(measured, EXACT.replace(reference_m=0))
    assert_allclose(moved.error, lsa.evaluate(edge, EXACT, measured=table).error)
