"""What `lsa export` writes and says, checked from its WAV file alone."""

import re

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose
from scipy.signal import freqz
from scipy.special import jn_zeros

import lsa


def pair_response(summary, angles_deg):
    """The frequencies, beampattern and noise power of exported omnis, from filters.wav alone."""
    taps, rate = soundfile.read("o/filters.wav")
    f = np.linspace(*summary["passband_hz"], 7801)
    spectra = np.array([freqz(column, worN=f, fs=rate)[1] for column in taps.T]).T
    spectra *= np.exp(2j * np.pi * f * summary["delay_s"])[:, None]
    x = np.array(summary["array"]["positions_m"]) - summary["array"]["reference_m"]
    lead_s = np.outer(np.cos(np.radians(angles_deg)), x) / 340
    pattern = (spectra[:, None] * np.exp(2j * np.pi * f[:, None, None] * lead_s)).sum(axis=2)
    return f, pattern, np.sum(abs(spectra) ** 2, axis=1)


def test_a_notch_between_the_grids_points_is_reported(case):
    line = "export pair30.csv -p pattern cardioid-1 -p look_deg 0"
    status, _, err, summary = case(line)
    f, pattern, _ = pair_response(summary, 0)
    found = re.search(r"talker is at (\S+) dB near (\d+) Hz and \+8.3 dB near 8000 Hz", err)
    assert status == 0 and "Use -p filter exact," in err and "within 0.1 dB" in err
    # The response passes through zero, so the depth that is found depends on the grid.
    assert float(found[1]) < -56 and abs(int(found[2]) - f[abs(pattern).argmin()]) <= 2
    assert summary["gain_range_db"] == pytest.approx([float(found[1]), 8.3], abs=0.05)
    _, _, err, summary = case(f"{line} -p filter exact")
    assert not err and abs(lsa.db(abs(pair_response(summary, 0)[1]) ** 2)).max() < 0.1


def test_a_singular_frequency_is_named_and_taps_are_not_blamed(case):
    err = case("export pair50.csv -p pattern cardioid-1 -p look_deg 0 -p sample_rate_hz 16000")[2]
    assert f"(17) is singular near {jn_zeros(0, 1)[0] * 340 / (np.pi * 0.05):.0f} Hz" in err
    assert "-p taps" not in err and "too few" not in err


@pytest.mark.parametrize(("look_deg", "taps"), [(90, 64), (0, 16), (0, 260)])
def test_every_figure_of_an_export_describes_its_taps(case, look_deg, taps):
    flags = f"-p filter exact -p look_deg {look_deg} -p sample_rate_hz 16000 -p taps {taps}"
    summary = case(f"export pair50.csv {flags}")[3]
    turn = np.arange(0, 360, 10)
    _, pattern, noise = pair_response(summary, look_deg + turn)
    gain = lsa.db(abs(pattern[:, 0]) ** 2)
    ideal = 0.309 + 0.484 * np.cos(np.radians(turn)) + 0.207 * np.cos(np.radians(2 * turn))
    error = np.mean(abs(pattern - ideal) ** 2, axis=1)
    assert abs(gain).max() < 0.5
    assert_allclose(summary["gain_range_db"], [gain.min(), gain.max()], atol=0.001)
    names = "lowest_wng_db", "band_error_db", "median_error_db"
    expected = (gain - lsa.db(noise)).min(), lsa.db(error.mean()), lsa.db(np.median(error))
    assert_allclose([summary[name] for name in names], expected, atol=0.01)


def test_taps_above_one_come_with_a_scaled_copy_that_is_never_stale(case):
    for name, large in ("jacobi-anger", True), ("exact", False):
        flags = f"-p sample_rate_hz 16000 -p look_deg {0 if large else 90} -p filter {name}"
        _, _, err, summary = case(f"export four-omni.csv {flags}")
        taps, scaled = (soundfile.read(f"o/filters{end}.wav")[0] for end in ("", "-scaled"))
        assert ("sox" in err) == (abs(taps).max() > 1) == large
        assert abs(scaled).max() < 1 and (scaled == summary["scaled_wav_gain"] * taps).all()
