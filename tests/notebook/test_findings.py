"""The reproduction's sentences follow its numbers, whatever the settings."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pytest

import lsa
from lsa.exact import exact_filter
from lsa.notebook import band_table, findings
from tests.conftest import delay_and_sum

pytestmark = pytest.mark.filterwarnings("ignore::lsa.DesignWarning")
GOOD = lsa.Array([0, 0.02, 0.053, 0.073, 0.093, 0.113, 0.133], [0, 1, 0.7, 0.46, 0.58, 1, 0], 0.075)
OMNIS = lsa.Array(0.02 * np.arange(7), [1] * 7)
CLOSE = lsa.Array(0.012 * np.arange(8), [1, 0, 0.5, 0.3, 0.7, 1, 0, 1])


def compared(array, name="LSA-I", **settings):
    params = lsa.Parameters(**{"steer_step_deg": 15} | settings)
    one, two = (lsa.evaluate(each, params) for each in (array, lsa.uniform_array(params)))
    return one, two, findings({name: one, "LSA-II": two})


@pytest.mark.parametrize(
    ("array", "settings", "headline"),
    [
        (GOOD, {}, "beats LSA-II above 4 kHz, and loses to it below 4 kHz"),
        (GOOD, {"f_high_hz": 3400}, "loses to LSA-II from 200 to 3400 Hz"),
        (GOOD, {"f_low_hz": 1000, "f_high_hz": 1000}, "loses to LSA-II at 1000 Hz"),
        (lsa.uniform_array(), {}, "is about level with LSA-II above 4 kHz and below"),
        (GOOD, {"filter": "exact"}, "has both gains and losses against LSA-II above 4 kHz"),
    ],
)
def test_the_headline(array, settings, headline):
    assert compared(array, **settings)[2]["headline"].startswith(f"**LSA-I {headline}")


def dB(power):
    return 10 * np.log10(power)


def signed(text, before):
    """The change that follows these words, such as "2.0 dB lower", as a number."""
    said = re.search(rf"{before} (?:about the same|([\d.]+) dB (higher|lower))", text)
    return 0 if said[1] is None else float(said[1]) * (1 if said[2] == "higher" else -1)


def counted(text, before):
    """The count that follows these words, as in "3 of the 9", "all 9" or "none of the 9"."""
    said = re.search(rf"{before} (?:all (\d+)|(\d+) of|none of)", text)
    return int(said[1] or said[2] or 0)


def numbers(text):
    return [float(n.replace("−", "-")) for n in re.findall(r"[-−]?\d+\.\d+", text)]


@pytest.fixture(scope="module", params=[GOOD, OMNIS, CLOSE], ids=["good", "omnis", "close"])
def case(request):
    with warnings.catch_warnings(action="ignore"):
        return compared(request.param)


def test_the_headlines_numbers(case):
    one, two, found = case
    f = one.frequencies_hz
    for side, part in ("Above", f > 4000), ("Below", f < 4000):
        sentence = found["headline"].partition(f"{side} 4 kHz, its")[2]
        for words, metric, middle in (
            ("mean DF is", "df", np.mean),
            ("mean WNG is", "wng", np.mean),
            ("median error is", "error", np.median),
        ):
            lead = dB(middle(getattr(one, metric)[part]) / middle(getattr(two, metric)[part]))
            said = signed(sentence, words)
            assert said == pytest.approx(lead, abs=0.11 if said else 0.55)


def test_the_tables_numbers(case, capsys):
    one, two, _ = case
    band_table({"LSA-I": one, "LSA-II": two})
    row = next(r for r in capsys.readouterr().out.splitlines() if r.startswith("LSA-I, above"))
    df, wng, error = (m[one.frequencies_hz > 4000] for m in (one.df, one.wng, one.error))
    expected = dB([df.mean(), wng.mean(), wng.min(), error.mean(), np.median(error)])
    assert numbers(row) == pytest.approx(expected, abs=0.051)


def test_the_shares_that_are_worse_than_silence(case):
    one, two, found = case
    silence = lsa.evaluate(one.array, one.params, filter=lambda *a: 0 * exact_filter(*a)).error
    assert numbers(found["maps"]) == pytest.approx([dB(silence.mean())], abs=0.051)
    shares = [round(100 * np.mean(design.error > silence)) for design in (one, two)]
    assert list(map(int, re.findall(r"(\d+)%", found["maps"]))) == shares


def test_the_layout_and_the_kinds_of_microphone():
    found = compared(lsa.Array([0.05, 0, 0.02, 0.1, 0.12, 0.14], [1, 0.97, 1, 0, 0.3, 0.6]))[2]
    assert "LSA-I has 6 microphones over 14.0 cm, and their spacing is 2.0 to 5.0" in found["fig1"]
    assert "LSA-II has 7 microphones over 12.0 cm, and their spacing is 2.0 cm" in found["fig1"]
    assert "3 are omnidirectional, 1 is bidirectional and 2 are between" in found["fig2"]
    assert "0.30 to 0.60" in found["fig2"]


def test_the_numbers_under_fig_3(case):
    one, two, found = case
    f, text = one.frequencies_hz, found["fig3"]
    first, second = one.at(None, 60), two.at(None, 60)
    wins = first.error < second.error
    assert counted(text, "smaller error at") == wins[f > 4000].sum()
    assert counted(text, "above 4 kHz, and at") == wins[f < 4000].sum()
    assert counted(text, "of the IDP's at") == np.sum(abs(dB(first.df) - 6.312) <= 3)
    for words, metric in ("LSA-II's median DF is", second.df), ("median WNG is", second.wng):
        change = np.median(dB(metric[f > 4000])) - np.median(dB(metric[f < 4000]))
        assert signed(text, words) == pytest.approx(change, abs=0.051)

    reached_hz = f[first.wng[:, 0] >= 0.1][0]
    assert f"LSA-I's WNG rises to -10 dB at {reached_hz:g} Hz, and does not fall" in text
    assert "LSA-II's WNG rises to -10 dB at 400 Hz, but falls below that at 4900 Hz" in text
    assert list(second.wng[np.isin(f, [300, 400, 4800, 4900]), 0] >= 0.1) == [0, 1, 1, 0]
    fails_hz = 1000 * float(re.search(r"fails at ([\d.]+) kHz", text)[1])
    before, after = dB(np.median(two.at([fails_hz - 100, fails_hz]).error, axis=1))
    assert before < -6.312 < after


def test_the_numbers_under_fig_4_name_their_mean(case):
    one, two, found = case
    _, by_db, linear = re.split("By the mean of dB values,|By the linear mean,", found["fig4"])
    for text, mean in (by_db, lambda m: dB(m).mean(0)), (linear, lambda m: dB(m.mean(0))):
        assert counted(text, "higher DF in") == np.sum(mean(one.df) > mean(two.df))
        assert counted(text, "lower error in") == np.sum(mean(one.error) < mean(two.error))
        lead = mean(one.wng) - mean(two.wng)
        ends = [0] * ("up to" in text) + numbers(text)
        if "from" in text:
            assert re.search("lower than LSA-II's to .* higher", text)
            ends[0] *= -1
        elif "dB lower" in text:
            ends = [-end for end in reversed(ends)]
        assert ends == pytest.approx([lead.min(), lead.max()], abs=0.051)


@pytest.mark.parametrize(
    ("leads_db", "words"),
    [
        ((-3, 0), "up to 3.0 dB lower than"),
        ((0, 2), "up to 2.0 dB higher than"),
        ((1, 10), "1.0 to 10.0 dB higher than"),
        ((-2, -1), "1.0 to 2.0 dB lower than"),
        ((0, 0.01), "the same as"),
    ],
)
def test_no_range_ends_at_nothing(leads_db, words):
    two = lsa.evaluate(lsa.uniform_array(), steering_deg=[30, 60])
    one = replace(two, wng=two.wng * 10 ** (np.array(leads_db) / 10))
    assert findings({"LSA-I": one, "LSA-II": two})["fig4"].count(f"WNG is {words} LSA-II's") == 2


def test_the_numbers_under_fig_5():
    one, _, found = compared(CLOSE, pattern_hz=7000)
    tone, angles = one.at(7000), np.arange(0, 360, 0.25)
    peaks = angles[abs(tone.beampattern(angles)[0]).argmax(axis=1)]
    miss = abs((peaks - tone.steering_deg + 180) % 360 - 180).max()
    assert f"at most {np.ceil(miss):.0f}°" in found["fig5"]
    assert numbers(found["fig5"]) == pytest.approx(dB([tone.gain.min(), tone.gain.max()]), abs=0.06)
    shape = lsa.evaluate(CLOSE, one.params.replace(error_measure="shape"), 7000)
    assert counted(found["fig5"], "shape in") == np.sum(shape.error <= 0.01)


@pytest.mark.parametrize("weights", [None, exact_filter])
def test_the_errors_for_other_references_keep_the_filter(weights):
    def median_db(array, reference_m=None):
        params = lsa.Parameters(steer_step_deg=30, reference_m=reference_m)
        return lsa.evaluate(array, params, filter=weights).median_error_db

    params, usual = lsa.Parameters(steer_step_deg=30), lsa.uniform_array()
    one, two = (lsa.evaluate(array, params, filter=weights) for array in (GOOD, usual))
    expected = [7.5, median_db(GOOD), median_db(usual)]
    expected += [median_db(GOOD, 0.0665), median_db(usual), median_db(GOOD, 0), median_db(usual, 0)]
    said = numbers(findings({"LSA-I": one, "LSA-II": two})["reference"])
    assert said == pytest.approx(expected, abs=0.051)


def test_a_reference_that_is_too_many_wavelengths_away_is_left_out():
    long = lsa.Array(np.linspace(0, 3, 7), [1, 0, 1, 0, 1, 0, 1])
    text = compared(long, f_high_hz=20000, f_step_hz=5000, steer_step_deg=90)[2]["reference"]
    assert "midway" in text and "left end" not in text


def test_another_lsa_ii_splits_the_band_where_it_fails():
    found = compared(GOOD, min_spacing_m=0.01, f_high_hz=16000, f_step_hz=200)[2]
    assert "We split the band at 8.8 kHz" in found["headline"]
    assert not re.search(r"(above|below) 4 kHz", " ".join(found.values()), re.IGNORECASE)
    unsplit = compared(GOOD, min_spacing_m=0.01)[2]
    assert "from 200 to 8000 Hz" in unsplit["headline"] and "fails" not in unsplit["fig3"]


def test_a_direction_outside_the_steering_range_is_named():
    found = compared(GOOD, steer_min_deg=70, steer_max_deg=110)[2]
    assert all("Set look_deg" in found[key] for key in ("headline", "fig3"))
    for settings in {"look_deg": 90}, {"look_deg": -270}:
        inside = compared(GOOD, steer_min_deg=70, steer_max_deg=110, **settings)[2]
        assert "look_deg" not in " ".join(inside.values())


@pytest.mark.parametrize(
    ("mics", "gap_m"), [(8, 0.012), (7, 0.015), (7, 0.04), (12, 0.02), (6, 0.02), (1, 0.02)]
)
def test_an_unequal_contest_is_named_with_the_settings_that_remove_it(mics, gap_m):
    array = lsa.Array(gap_m * np.arange(mics), np.resize([1, 0.3], mics))
    coarse = {"f_step_hz": 1300, "steer_step_deg": 60}
    headline = compared(array, "Your array", **coarse)[2]["headline"]
    advice = re.findall(r"(mics|min_spacing_m|aperture_m) to ([\d.]*\d)", headline)
    assert "not alike" in headline
    assert "not alike" not in compared(array, **coarse, **dict(advice))[2]["headline"]


@pytest.mark.parametrize("average", ["linear", "db"])
def test_the_stand_in_for_zero_is_never_quoted(average, capsys):
    deaf = lsa.Array(0.02 * np.arange(7), [0] * 7)
    one, two, found = compared(deaf, average=average, look_deg=0)
    band_table({"LSA-I": one, "LSA-II": two})
    assert max(map(abs, numbers(" ".join(found.values()) + capsys.readouterr().out))) < 100
    assert "hears nothing" in found["fig5"]


def test_a_symmetric_idp_has_two_peaks_to_hit():
    assert int(re.search(r"most (\d+)°", compared(GOOD, pattern="dipole-2")[2]["fig5"])[1]) < 10


def test_the_overall_errors_are_quoted_only_for_a_filter_with_no_poles():
    one, two, found = compared(GOOD, filter="exact")
    expected = [one.overall_error_db, two.overall_error_db]
    assert numbers(found["headline"])[-2:] == pytest.approx(expected, abs=0.051)
    assert "overall error is" not in compared(GOOD)[2]["headline"]
    assert compared(OMNIS)[2]["fig2"] == "All of LSA-I's microphones are omnidirectional."


def test_the_spike_of_either_array_is_named():
    wide = lsa.Array(3 * np.array(lsa.uniform_array().positions_m), [1, 0, 1, 0, 1, 0, 1])
    assert "most of your array's overall error" in compared(wide, "Your array")[2]["headline"]
    assert "most of LSA-I's" not in compared(GOOD)[2]["headline"]


def test_a_mirror_lobe_of_the_same_height_is_no_miss():
    _, _, found = compared(OMNIS, filter="exact", steer_min_deg=260, steer_max_deg=280)
    assert int(re.search(r"at most (\d+)°", found["fig5"])[1]) < 10


def test_a_band_below_4_khz_has_no_word_of_a_collapse():
    _, _, found = compared(GOOD, f_high_hz=3400)
    assert "fails" not in found["fig3"] and "above 4 kHz" not in " ".join(found.values())


def test_lsa_ii_is_not_said_to_collapse_under_the_exact_filter():
    assert signed(compared(GOOD)[2]["fig3"], "LSA-II's median DF is") < -9
    assert signed(compared(GOOD, filter="exact")[2]["fig3"], "LSA-II's median DF is") > -1


def test_a_floor_on_the_wng_and_a_beampattern_outside_the_band_are_named():
    found = compared(GOOD, filter="exact", min_wng_db=-5, f_low_hz=5000)[2]
    assert "floor on the WNG of −5.0 dB" in found["fig3"]
    assert "1000 Hz, which is outside" in found["fig5"]
    assert not re.search("floor|outside", " ".join(compared(GOOD)[2].values()))


@pytest.mark.parametrize("array", [GOOD, lsa.Array([0], [1]), lsa.Array([0, 0.02], [0, 0])])
def test_any_array_gets_whole_sentences_under_its_own_name(array):
    text = " ".join(compared(array, "Your array", steer_max_deg=0)[2].values())
    assert not re.search(r"LSA-I\b|nan|inf|[a-z] Your|\b1 (are|directions|microphones)", text)


def test_unlike_designs_and_a_third_design_are_refused():
    one, two, _ = compared(GOOD, f_step_hz=1300)
    for function in findings, band_table:
        with pytest.raises(lsa.InputError, match="cannot be compared: A has 2 frequencies"):
            function({"A": one.at([200, 300]), "LSA-II": two})
    with pytest.raises(lsa.InputError, match="takes two designs"):
        findings({"A": one, "B": one, "LSA-II": two})


def test_the_headline_names_a_reference_that_favours_one_array():
    centred = lsa.Array(0.02 * np.arange(-3, 4), [1, 0, 1, 0, 1, 0, 1])
    assert "references are not alike" in compared(centred, reference_m=0)[2]["headline"]
    assert "not alike" not in compared(centred)[2]["headline"]


def test_the_headline_says_below_which_frequency_each_array_is_too_noisy():
    one, two, found = compared(GOOD)
    for design, hz in zip(
        [one, two], re.findall(r"below (\d+) Hz", found["headline"]), strict=True
    ):
        before, after = np.median(design.at([int(hz) - 100, int(hz)]).wng, axis=1)
        assert before < 0.1 <= after
    assert "noisy" not in compared(GOOD, filter="exact")[2]["headline"]
    tiny = lsa.Array(0.0005 * np.arange(7), GOOD.directivities)
    assert "too noisy to use over the whole band" in compared(tiny)[2]["headline"]


def test_nothing_is_said_of_an_error_or_a_filter_that_is_not_on_show():
    assert "fails at" not in compared(GOOD, error_measure="shape")[2]["fig3"]
    params = lsa.Parameters(filter="exact", f_step_hz=1300)
    arrays = {"LSA-I": GOOD, "LSA-II": lsa.uniform_array()}
    designs = {n: lsa.evaluate(a, params, filter=delay_and_sum) for n, a in arrays.items()}
    assert "floor" not in findings(designs)["fig3"]


def test_two_bad_points_are_not_rounded_to_none():
    one, two, _ = compared(GOOD)
    error = np.full_like(one.error, 0.01)
    error[0, :2] = 1
    assert "at under 1% of" in findings({"A": replace(one, error=error), "B": two})["maps"]
