"""Microphones that differ in sensitivity: the array, its files, its taps and its recordings."""

import copy
import pickle
from dataclasses import asdict, astuple, replace
from pathlib import Path

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose

import lsa
from lsa.files.arrays import read_array
from lsa.notebook import room
from tests.conftest import summary
from tests.hardware.signals import RATE, gap_db, plane_wave

pytestmark = pytest.mark.usefixtures("undrawn")
EVEN = lsa.Array(0.02 * np.arange(7), [0.7, 1, 1, 0.5, 0.5, 0.7, 0.7])
MIXED = replace(EVEN, sensitivity_db=[-44, -38, -38, -44, -44, -44, -44])
HEARS = 10 ** (np.array([-6, 0, 0, -6, -6, -6, -6]) / 20)
PAIR = lsa.Array([0, 0.02], [1, 0.5], sensitivity_db=[-38, -44.5])


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "array").write_text(text, encoding="utf-8")
        return read_array(tmp_path / "array")

    return read


def pair(heading, first, second):
    return f"x_mm;directivity;{heading}\n0;omni;{first}\n20;cardioid;{second}"


def test_an_array_without_it_is_three_fields():
    plain = lsa.Array([0, 1], [1, 0])
    assert plain.sensitivity_db is None and lsa.Array(**asdict(plain)) == plain
    assert astuple(plain) == ((0, 1), (1, 0), 0.5) and hash(plain) == hash(astuple(plain))
    assert repr(plain) == "Array(positions_m=(0.0, 1.0), directivities=(1.0, 0.0), reference_m=0.5)"


def test_it_is_part_of_the_arrays_value():
    assert PAIR.sensitivity_db == (-38, -44.5) and len({MIXED, EVEN, copy.deepcopy(MIXED)}) == 2
    assert pickle.loads(pickle.dumps(PAIR)) == eval(repr(PAIR), vars(lsa)) == PAIR
    assert replace(PAIR, reference_m=0).sensitivity_db == PAIR.sensitivity_db
    assert replace(MIXED, sensitivity_db=None) == EVEN


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([-38], "sensitivity_db has 1"),
        ([], "sensitivity_db has 0"),
        (-38, "flat list"),
        ([-38, None], "finite numbers"),
        ([-38, "loud"], "finite numbers"),
        ([-38, 44], "Check the signs"),
    ],
)
def test_bad_values(values, message):
    with pytest.raises(lsa.InputError, match=message):
        replace(PAIR, sensitivity_db=values)


@pytest.mark.parametrize("ending", ["json", "csv", "xml"])
def test_saving_keeps_it(tmp_path, ending):
    lsa.save_array(PAIR, tmp_path / f"a.{ending}")
    assert lsa.load_array(tmp_path / f"a.{ending}") == PAIR


@pytest.mark.parametrize(
    "text",
    [
        pair("Sensitivity (dB)", "-38", "-44,5"),
        pair("Sensitivity (dBV/Pa)", "\N{MINUS SIGN}38", "\N{EN DASH}44.5"),
        pair("Sens. [dB re 1 V/Pa]", "-38 dB", "-44.5 dB"),
        pair("Sensitivity", "-38 dBFS", "-44.5dBFS"),
        pair("Sensitivity", "-38", "-44.5"),
        pair("Sensitivity", "-38 +/-3", "-44.5 +- 3dB"),
        pair("Sensitivity at 1 kHz (dB)", "-38", "-44.5"),
        pair("dBV/Pa", "-38 dB ±3 dB", "-44.5 dB"),
        pair("Sensitivity tolerance (dB);Sensitivity (dB)", "1;-38", "3;-44.5"),
        pair("Sensitivity (mV/Pa);sensitivity_db", "12.6;-38", "6;-44.5"),
        "x,directivity,sensitivity\nmm,,dBV/Pa\n0,1,-38\n20,0.5,-44.5",
        "# position directivity sensitivity_db\n0e0,1e0,-3.8e+01\n2e-2,5e-1,-4.45e+01",
        "x (mm) directivity Sensitivity (dB)\n0 1 -38\n20 0.5 -44.5",
        '{"positions_m": [0, 0.02], "directivities": [1, 0.5], "sensitivity_db": [-38, -44.5]}',
        '<a sensitivity_db="-38"><pos x="0" y="0" z="0"/>'
        '<pos x="0.02" y="0" z="0" directivity="0.5" Sensitivity_dB="-44.5"/></a>',
    ],
)
def test_it_is_read_as_data_sheets_give_it(read, text):
    assert read(text)[0] == PAIR


@pytest.mark.parametrize(
    "text",
    [
        pair("Sensitivity (mV/Pa)", 10, 1),
        pair("mV/Pa", "10,0", "1,0"),
        pair("Sensitivity", "10 mV/Pa", "1mV/Pa"),
        pair("Sensitivity (mV/Pa)", "10 ±3 dB", "1 ±10%"),
        "x,directivity,sensitivity\nmm,,mV/Pa\n0,1,10\n20,0.5,1",
    ],
)
def test_millivolts_become_dbv(read, text):
    assert read(text)[0].sensitivity_db == pytest.approx([-40, -60])


@pytest.mark.parametrize(
    ("saved", "reopened"),
    [("utf-8", None), ("cp1252", None), ("utf-8", "cp1252"), ("utf-8", "mac-roman")],
)
def test_a_tolerance_is_left_out_in_any_code_page(tmp_path, saved, reopened):
    data = pair("Sensitivity (dB)", "-38 ±3", "-44,5±1,5 dB").encode(saved)
    (tmp_path / "a.csv").write_bytes(data.decode(reopened).encode() if reopened else data)
    assert lsa.load_array(tmp_path / "a.csv") == PAIR


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (pair("Sensitivity", 12.6, 6.3), "head it Sensitivity (dB)"),
        (pair("Sensitivity", "12.6 ±3 dB", "6.3 ±3 dB"), "head it"),
        (pair("senstivity_db", -38, -44), "head it"),
        (pair("Sensitivity tolerance (dB)", 1, 3), "head it"),
        (pair("Sensitivity (µV/Pa)", 12600, 6300), "head it"),
        (pair("Sensitivity (mV/Pa)", -38, -44), "head it"),
        ("x,sensitivity_db\nmm,mV/Pa\n0,12.6\n20,6.3", "head it"),
        (pair("Sensitivity (mV/Pa)", 12.6, 0), "microphone 2 is 0"),
        (pair("sensitivity_db", "-38", "6.3 mV/Pa"), "microphone 2 is '6.3 mV/Pa'"),
        (pair("sensitivity_db", "-38 dBV", "-26 dBFS"), "microphone 1 is '-38 dBV'"),
        (pair("sensitivity_db", "-38 ±3 dBV", "-26 ±1 dBFS"), "microphone 1 is '-38 dBV'"),
        (pair("sensitivity_db", "-38", "-47 to -41"), "microphone 2 is '-47 to -41'"),
        (pair("sensitivity_db", -38, ""), "microphone 2 is empty"),
        (pair("sensitivity_db", -38, 44), "Check their signs"),
        (pair("sensitivity_db;Sensitivity (dBV)", "0;0", "1;1"), "the same thing"),
        ('{"positions_m": [0, 1], "sensitivity_db": [-38, null]}', "microphone 2 is empty"),
        (
            '<a><pos x="0" y="0" z="0" sensitivity_db="1"/><pos x="1" y="0" z="0"/></a>',
            "2 is empty",
        ),
    ],
)
def test_what_is_not_plain_opens_unlevelled_and_says_why(read, text, cause):
    array, notes = read(text)
    (remark,) = [note for note in notes if "not levelled" in note]
    assert array.sensitivity_db is None and cause in remark


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"positions_m": [0, 1], "sensitivity_db": [-38]}', "one of each"),
        ('{"positions_m": [0], "sensitivity": [-38]}', "Did you mean sensitivity_db"),
    ],
)
def test_our_own_format_is_held_to_its_keys_and_lengths(read, text, message):
    with pytest.raises(lsa.InputError, match=message):
        read(text)


def test_a_pattern_or_an_aim_is_not_ignored_for_having_sensitivity_in_its_heading(read):
    with pytest.raises(lsa.InputError, match="Did you mean directivity"):
        read("x_mm,Sensitivity pattern\n0,omni\n20,cardioid")
    with pytest.raises(lsa.InputError, match="all face 90 degrees"):
        read(pair("Azimuth of highest sensitivity", 90, 0))


@pytest.mark.parametrize(
    "column", [("Sensitivity tolerance (dB)", 3, 3), ("Sensor", 1, 2), ("sense_pin", "A1", "A2")]
)
def test_a_column_that_levelling_does_not_need_is_named_and_ignored(read, column):
    array, notes = read(pair(*column))
    assert array.sensitivity_db is None and notes[-1] == f"Ignored: '{column[0]}'."


@pytest.mark.parametrize("taps", [256, 1024])
def test_the_taps_undo_it_and_their_weights_do_not(taps):
    params = lsa.Parameters(filter="exact", sample_rate_hz=RATE, taps=taps, reference_m=0.05)
    even, mixed = lsa.design_fir(EVEN, params), lsa.design_fir(MIXED, params)
    assert_allclose(mixed.taps * HEARS, even.taps, atol=1e-12)
    assert_allclose(mixed.realised([500, 3000]), even.realised([500, 3000]), atol=1e-12)
    assert (lsa.evaluate(MIXED, params, 1000).error == lsa.evaluate(EVEN, params, 1000).error).all()


def test_taps_given_by_hand_are_used_as_they_are():
    fir = lsa.FirFilters(PAIR, lsa.Parameters(), np.ones((1, 2)))
    assert_allclose(lsa.apply(fir, [[1, 2]], 48000), 3)


def test_the_talker_comes_out_at_the_level_of_the_most_sensitive():
    dry, signals = plane_wave(EVEN, 60, RATE)
    assert gap_db(lsa.apply(MIXED, signals * HEARS, RATE, look_deg=60), dry) < -30


@pytest.mark.parametrize("command", ["apply a.csv a.wav", "export a.csv -p taps 32"])
def test_a_command_gives_the_same_figures_and_says_what_it_assumes(run, command):
    signals, said = plane_wave(EVEN, 60, RATE)[1], {}
    for out, array, hears in ("even", EVEN, 1), ("mixed", MIXED, HEARS):
        lsa.save_array(array, "a.csv")
        soundfile.write("a.wav", signals * hears, RATE, "FLOAT")
        status, lines, warnings = run(*command.split(), "-p", "filter", "exact", "--out", out)
        assert status == 0
        said[out] = lines.splitlines()[:-1] + [warnings]
    assert "give each one's sensitivity_db" in said["even"].pop(2)
    assert "raised by 6, 0, 0, 6, 6, 6, 6 dB" in said["mixed"].pop(2)
    assert said["even"] == said["mixed"]
    even, mixed = summary("even"), summary("mixed")
    for name in even.keys() - {"array", "channels", "parameters", "versions", "peak_tap"}:
        assert mixed[name] == pytest.approx(even[name], abs=1e-5)
    assert lsa.Array(**mixed["array"]) == MIXED and mixed["channels"][0]["sensitivity_db"] == -44
    assert "sensitivity" not in Path("even/summary.json").read_text()
    if "apply" in command:
        drawn = [np.loadtxt(f"{out}/steering.csv", str, delimiter=",")[1:, -1] for out in said]
        assert_allclose(*np.array(drawn, float), atol=1e-3)
        assert mixed["strongest_deg"] == 60


@pytest.mark.parametrize(("stated", "silent"), [([0, -35, 0], False), (None, True)])
def test_a_microphone_that_is_known_to_be_weak_is_not_silent(run, stated, silent):
    array = lsa.Array([0, 0.02, 0.04], [1] * 3, sensitivity_db=stated)
    lsa.save_array(array, "a.csv")
    soundfile.write("a.wav", plane_wave(array, 60, RATE)[1] * [1, 0.018, 1], RATE, "FLOAT")
    _, out, err = run("apply", "a.csv", "a.wav", "--out", "o")
    assert ("silent or stuck: 2." in err) == silent and "equally sensitive" not in out


@pytest.mark.parametrize(
    ("levels_db", "doubted"),
    [([38, 44], True), ([-38, -44], False), ([0, 44], False), ([38, 38], False)],
)
def test_levelling_by_values_that_lost_their_minus_warns(run, levels_db, doubted):
    Path("a.csv").write_text(pair("Sensitivity (dBV/Pa)", *levels_db))
    array = lsa.load_array("a.csv")
    signals = plane_wave(array, 60, RATE)[1]
    soundfile.write("a.wav", signals, RATE, "FLOAT")
    for command in "evaluate a.csv", "export a.csv", "apply a.csv a.wav":
        status, _, err = run(*command.split(), "-p", "filter", "exact", "--out", command[:5])
        assert status == 0
        assert err.count("minus signs") == (doubted and "evaluate" not in command)
    if doubted:
        with pytest.warns(lsa.DesignWarning, match="minus signs were lost"):
            lsa.apply(array, signals, RATE)


def test_a_simulated_room_gives_the_same_beam_whatever_the_sensitivities():
    params = lsa.Parameters(filter="exact", sample_rate_hz=RATE)
    even, mixed = (room.free_field(lsa.design_fir(a, params), 1000, 60) for a in (EVEN, MIXED))
    assert_allclose(mixed, even, atol=1e-9)


@pytest.mark.parametrize("heading", ["sensitivity_db", "Sensitivity"])
def test_load_array_warns_of_a_mistyped_value(tmp_path, heading):
    (tmp_path / "a.csv").write_text(pair(heading, "-38", "-4O"))
    with pytest.warns(lsa.DesignWarning, match="a.csv: .* not levelled.* microphone 2 is '-4O'"):
        assert lsa.load_array(tmp_path / "a.csv") == replace(PAIR, sensitivity_db=None)
