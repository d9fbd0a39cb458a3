"""Array files: clean, untidy and wrong."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lsa
from lsa.files import array_csv
from lsa.files.arrays import check_array, read_array
from tests.conftest import random_array

ARRAY = lsa.Array([0.04, 0, 0.0215], [1, 0, 0.5])  # not in order of position
XML = """<?xml version="1.0" encoding="utf-8"?><MicArray name="é">
<pos x="\t0.04 " y="0.3" z="1"/><POS X="0" Y="0.3" Z="1" Directivity="Figure 8"/>
<pos x="2.15e-2" y="0.3" z="1" directivity="0.5"/></MicArray>"""


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "array").write_bytes(text.encode(encoding))
        return lsa.load_array(tmp_path / "array")

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        '{"positions_m": [0.04, 0, 0.0215], "directivities": [1, 0, 0.5]}',
        "position_m,directivity\n0.04,1\n0,0\n0.0215,0.5",
        "Café bar, v2\r\n\r\nMic;Position (cm);DIRECTIVITY\r\n"
        "A;4;Omni\r\n;;\r\nB;0;figure-8\r\nC;2,15;0,5\r\n",
        'directivity, x_mm ,\romni,40,\r0,0,\rcardioid,"21,5",\r',
        "#\tX [mm]\tY [mm]\tdirectivity\n1\t40\t7\t1\n2\t0\t7\tdipole\n3\t21.5\t7\t.5\n",
        "x;y;directivity\ncm;cm;\n4;0;1\n0;0;0\n2,15;0;0,5",
        "x_mm,unit,directivity,facing (°)\n40,mm,1,12\n0,m,0,9.0E+01°\n2.15,cm,0.5,+y",
        "position,directivity,azimuth\nmm,,rad\n4 cm,1,0\n0,0,1.571\n21.5mm,0.5,1.57",
        "x y z directivity\n0.04 0 0 omni\n0 0 0 dipole\n0.0215 0 0 cardioid",
        "My bar\n# a comment\nA 40 mm\t0 omni\nB  0 mm 0 dipole \nC 21,5 mm 0 cardioid",
        "0.04,omni\n0,figure 8\n0.0215,cardioid",
        "1,0.04,0,0,omni\n2,0,0,0,dipole\n3,0.0215,0,0,cardioid",
        "Mic 0 0.04 0 omni\nMic 1 0 0 dipole\nMic 2 0.0215 0 cardioid",
        "x (mm)  y (mm)  directivity  tilt\n40 0 1 90\n0 0 0 0\n21.5 0 0.5 0",
        XML,
    ],
)
def test_the_same_array_however_it_is_saved(load, text, encoding):
    assert load(text, encoding) == ARRAY


@pytest.mark.parametrize("ending", ["json", "csv", "xml"])
def test_round_trip_keeps_every_bit_and_the_reference(rng, tmp_path, ending):
    array = random_array(rng)
    array = lsa.Array(array.positions_m, array.directivities, 0.075)
    lsa.save_array(array, tmp_path / f"a.{ending}")
    assert lsa.load_array(tmp_path / f"a.{ending}") == array


@pytest.mark.slow
def test_acoular_loads_our_xml(tmp_path):
    lsa.save_array(ARRAY, tmp_path / "a.xml")
    code = "import acoular; print(acoular.MicGeom(file='a.xml').pos.tolist())"
    out = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert out.splitlines()[-1] == str([list(ARRAY.positions_m), [0.0] * 3, [0.0] * 3])


@pytest.mark.parametrize("direction", [(0, 1, 0), (0, 0, 1), (0.8, -0.6, 0), (1 / 3, 2 / 3, 2 / 3)])
def test_any_straight_line(load, direction):
    points = np.outer(ARRAY.positions_m, direction) + [10, -3, 1.5]
    rows = "".join(f'<pos x="{x}" y="{y}" z="{z}"/>' for x, y, z in points)
    assert_allclose(load(f"<MicArray>{rows}</MicArray>").offsets_m, ARRAY.offsets_m, atol=1e-11)


@pytest.mark.parametrize("rows", [",directivity\n2.125,1", ";directivity\n2,125;0,5"])
def test_three_decimals_are_not_thousands_where_the_table_is_clear(load, rows):
    assert load("x_mm" + rows).positions_m == (0.002125,)


def test_any_line_rounded_to_a_millimetre(load, rng):
    x = np.array([0, 0.03, 0.07, 0.12, 0.2])
    for direction in rng.normal(size=(100, 3)):
        points = np.outer(x, direction / np.linalg.norm(direction)) + rng.uniform(0, 5, 3)
        found = load("\n".join(" ".join(f"{value:.3f}" for value in point) for point in points))
        assert_allclose(abs(np.diff(found.positions_m)), np.diff(x), atol=0.0018)


@pytest.mark.parametrize(
    "text",
    [
        "y_mm,directivity,facing,Serial\n0,0.5,180,a\n20,0.5,-x,b\n40,omni,0,c",
        '<a unit="mm"><pos x="0" y="0" z="0" directivity="0.5" Azimuth="180" Serial="a"/>'
        '<pos x="0" y="20" z="0" directivity="0.5" Serial="b"/><pos x="0" y="40" z="0"/></a>',
    ],
)
def test_an_agreeing_orientation_passes_and_other_columns_are_named_once(tmp_path, text):
    (tmp_path / "a").write_text(text)
    array, notes = read_array(tmp_path / "a")
    assert array == lsa.Array([0, 0.02, 0.04], ["cardioid", "cardioid", "omni"])
    assert notes[0] == "Read 3 microphones (2 cardioid, 1 omni) on a line 40 mm long."
    assert notes[-1].lower() == "ignored: 'serial'."


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Channel,x_mm\n0,0\n2,20\n1,40", "--channels 1,3,2."),
        ("Channel,x_mm\n1,0\n2,20", "Ignored: 'Channel'."),
        ("x (mm),height (mm)\n0,0\n20,20", "name it y or z."),
        ("x (mm),height (mm)\n0,20\n20,20", "Ignored: 'height (mm)'."),
    ],
)
def test_an_ignored_column_that_may_matter_is_pointed_out(tmp_path, text, words):
    (tmp_path / "a").write_text(text)
    assert read_array(tmp_path / "a")[1][-1].endswith(words)


@pytest.mark.parametrize("delimiter", [",", " ", "\t", ";"])
@pytest.mark.parametrize("form", ["%.18e", "%g"])
@pytest.mark.parametrize(
    ("header", "columns", "a"),
    [
        ("x_cm,directivity", [[0, 2, 4], [0.7] * 3], 0.7),
        ("position directivity", [[0, 0.02, 0.04], [0.5] * 3], 0.5),
        ("x_cm y_cm z_cm", [[0] * 3, [0, 2, 4], [0] * 3], 1),
        ("x y", [[0, 0.02, 0.04], [0.5] * 3], 1),
        ("mic x_mm", [[1, 2, 3], [0, 20, 40]], 1),
        ("My bar\nPosition (mm), Directivity\n\nmade in May", [[0, 20, 40], [0] * 3], 0),
        ("x_mm", [[0, 20, 40]], 1),
    ],
)
def test_numpys_header_is_read(tmp_path, header, columns, a, delimiter, form):
    np.savetxt(tmp_path / "a", np.transpose(columns), form, delimiter, header=header, footer="end")
    assert lsa.load_array(tmp_path / "a") == lsa.Array([0, 0.02, 0.04], [a] * 3)


@pytest.mark.parametrize(
    "text",
    [
        "# position and directivity\n0,0,0\n0.02,0,0",
        "# x in metres\n0 0 0\n0 0.02 0",
        "# x, y, z (metres)\n0,0,1\n0,0.02,1",
        "# z = 0\n0\n0.02",
        "# x values\n0\n0.02",
        "# x y z\n0 0 0 omni\n0.02 0 0 omni",
        "# x_cm,directivity\nx_m,y_m\n0,0\n# 0.01,0\n0.02,0",
        "x,y\n# 20 mm apart\n0,0\n0.02,0",
        "# x_mm directivity\n1 0 omni\n2 20 omni",
    ],
)
def test_a_comment_that_is_no_header_changes_nothing(load, text):
    assert load(text) == lsa.Array([0, 0.02], [1, 1])


def test_the_floor_is_checked_at_look_deg_too():
    array = lsa.Array([0, 0.02], [0.5, 0.5])
    check_array(array, lsa.Parameters(filter="exact"))
    with pytest.raises(lsa.InputError, match="at 260 degrees"):
        check_array(array, lsa.Parameters(filter="exact", look_deg=260))


def test_unlike_microphones_may_share_a_spot(load):
    assert load("x_m,directivity\n0,omni\n0,figure-8").directivities == (1, 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("0,1\n0.02,0", "No header row"),
        ("x_mm;directivity\n20,5;1\n1.060;1", "line 3 .* decimals or thousands"),
        ("x_mm,y,directivity\n0,1,1", "'y' on line 2 has no unit"),
        ("x_m,y_ft,directivity\n0,1,1", "'y_ft' .* has no unit"),
        ("x_m,x_mm,directivity\n0,0,1", "give the same thing"),
        ("x_m,directivity\n", "no microphones"),
        ("x_m,directivity\n0,1\n20,0", "millimetres"),
        ("x_m,directivity\n0,1\n0,omni", "1 and 2 are alike"),
        ("x_m,directivity\n0,1.5", "line 2 is 1.5"),
        ("x_m,directivity\n0,", "directivity on line 2"),
        ("x_m,directivity\nNaN,1", "line 2 is 'NaN'"),
        ("x_m,directivity\n0,cardiod", "Did you mean cardioid"),
        ("x_m,directivity\n0,02,1", "Line 2 has more cells"),
        ("x_mm;directivity\n1,250;1", "decimals or thousands"),
        ("x_m,y_m,directivity\n0,0,1\n.1,.002,1\n.2,0,1", "not on a straight line"),
        ("x_mm,directivity\n" + "".join(f"{x},1\n" for x in range(65)), "65 microphones"),
        ('{"format": 2, "anything": 1}', "format 2.* Upgrade"),
        ('{"positions_m": [0], "directivities": [1], "referense_m": 0}', "mean reference_m"),
        ('{"positions_m": [0], "positions_m": [1]}', "given twice"),
        ('{"positions_m": [0, 1], "directivities": [1]}', "one of each"),
        ('{"positions_m": [NaN], "directivities": [1]}', "finite"),
        ('{"positions_m": [0], "directivities": [true]}', "directivities of microphone 1"),
        ('{"mics": [[0, 0, 0]]}', "no positions_m.* Retype"),
        ("position\n0 mm\n20\n40 mm", "line 3 has no unit"),
        ("x_mm\ncm\n0\n2", "Keep one unit"),
        ("x,y\nft,ft\n0,0\n1,0", "line 2 is 'ft'"),
        ("0,00\n0,03\n0,06", "decimals after a comma"),
        ("0 0.5\n0.02 0.5", "could be y, a directivity"),
        ("0.0e+00,6.999999999999999556e-01\n2.0e-02,7.0e-01", "could be y, a directivity"),
        ("# x_ft y_ft\n0 0\n1 0", "no unit that we know"),
        ("# x,a_m\n0,0.6\n0.02,0.6", "Did you mean directivity"),
        ("# x y\n# in cm\n0 0\n2 0", "title mentions cm"),
        ("# x_cm,y_cm\nA,0,0\nB,2,0", "title mentions cm"),
        ("# only a comment", "Retype"),
        ("0 0.03 0.06", "Retype"),
        ("0 0\n0.03 0 0\n0.06 0 0", "Retype"),
        ("0,O,0\n0.03,0,0\n0.06,0,0", "line 1 is not coordinates"),
        ("east_cm,north_cm\n0,0\n3,0", "Retype"),
        ("x,0,20,40\ny,0,0,0", "a row for each axis"),
        ("Mic positions in cm\nx,y\n0,0\n2,0", "title mentions cm"),
        ("x,y\n0,0\n40,0", "No unit is given, and 40 m is too long"),
        ("Mic,Distance (mm)\n1,0\n2,20", "No column is named x"),
        ('x_in\n0\n1.5"', "such as 20 or 1.5 in"),
        ("x_mm,directivity\n0,unidirectional", "Did you mean cardioid"),
        ("x_mm,directivity,azimuth,elevation\n0,cardioid,90,90", "'elevation' of microphone 1"),
        ("x_mm,type\n0,omni\n20,Cardioid", "'type' .* Did you mean directivity"),
        ("x_mm,directivty\n0,1\n20,0.5", "Did you mean directivity"),
        ("x_mm,a_m\n0,1\n20,0.5", "Did you mean directivity"),
        ("x_mm,directivity,Orientation\n0,dipole,270", "'Orientation' of microphone 1"),
        ("x_mm,directivity,azimuth\n0,omni,0\n9,0.5,front", "microphone 2 is 'front'"),
        ("y_mm,directivity,facing\n0,0.5,90\n20,0.5,90", "-x, an azimuth of 180"),
        ('{"positions_m": [0], "directivities": [0], "facing_deg": [0]}', "all face 90"),
        ('<a facing="0"><pos x="0" y="0" z="0" directivity="0"/></a>', "all face 90"),
        ('{"positions_m": [0', "not valid JSON"),
        ('<a><pos x="0" y="0"/></a>', "has no z"),
        ('<a><pos x="0" y="0" z="0" directivty="0"/></a>', "Did you mean directivity"),
        ("<a><pos></a>", "not valid XML"),
        ('<!DOCTYPE a [<!ENTITY e "0">]><a><pos x="&e;" y="0" z="0"/></a>', "entities"),
        ("PK\3\4\0\0", "not a text file"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_refusals(load, text, message):
    with pytest.raises(lsa.InputError, match=message):
        load(text)


@pytest.mark.parametrize("comment", ["x positions", "sensitivity -38 dB, x in m"])
def test_a_remark_with_as_many_words_as_columns_is_no_header(tmp_path, comment):
    (tmp_path / "a.csv").write_text(f"# {comment}\n0,0\n0.02,0\n0.05,0\n")
    assert lsa.load_array(tmp_path / "a.csv") == lsa.Array([0, 0.02, 0.05], [1, 1, 1])


@pytest.mark.parametrize(
    "text",
    [
        "# position_m,directivity,Bass (Hz at -3 dB)\n0,0.5,80\n0.02,0.5,80\n0.04,0.5,80",
        '"# position_m","directivity","Bass"\n"0","0.5","8"\n"0.02","0.5","8"\n"0.04","0.5","8"',
        "Bar 2\n# position_m,directivity,Make and model\n0,0.5,1\n0.02,0.5,1\n0.04,0.5,1",
        "# position_m,directivity,Notes\n0,0.5\n0.02,0.5,spare\n0.04,0.5",
        "# position_m,directivity\n# x y\n0,0.5,\n0.02,0.5,\n0.04,0.5,",
        "x_m,directivity\n0,0.5\n# x_m,directivity\n0.02,0.5\n0.04,0.5",
    ],
)
def test_a_line_that_names_our_columns_is_a_header_whatever_else_it_holds(load, text):
    assert load(text) == lsa.Array([0, 0.02, 0.04], [0.5] * 3)


def test_no_microphone_is_lost_to_a_comment_among_the_rows(load):
    assert len(load("0,omni\n# x_m,directivity\n0.02,omni\n0.04,omni")) == 3


def test_a_header_that_is_too_short_is_not_passed_over(load):
    with pytest.raises(lsa.InputError, match="Line 2 has more cells than the header"):
        load("# position_m,directivity\n0,0.5,80\n0.02,0.5,80")


@pytest.mark.parametrize("last", ["", "end\n"])
@pytest.mark.parametrize("remark", ["x_mm {} measured", "x position {}"])
def test_a_comment_over_every_row_costs_work_in_step_with_the_rows(load, monkeypatch, remark, last):
    cut, rows = [], array_csv._rows
    monkeypatch.setattr(array_csv, "_rows", lambda text, by: cut.append(text) or rows(text, by))
    text = "".join(f"# {remark.format(m)}\n{m / 1000},0\n" for m in range(400)) + last
    with pytest.raises(lsa.InputError):
        load(text)
    assert len("".join(cut)) < 30 * len(text)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ('// My bar\n{"positions_m": [0, 0.02]}', 1),
        ('{\n"positions_m": [0, 0.02] // in metres\n}', 2),
        ('{"facing": ["a // b"],\n\n/* in metres */ "positions_m": [0]}', 3),
    ],
)
def test_a_comment_in_json_is_named(tmp_path, text, line):
    (tmp_path / "a.json").write_text(text)
    with pytest.raises(lsa.InputError, match=f"Line {line} has a comment that starts with /"):
        lsa.load_array(tmp_path / "a.json")


@pytest.mark.parametrize("row", ["{},0,0", "{} 0 0", "{},0"])
@pytest.mark.parametrize(
    "remark",
    [
        "position, directivity, not yet calibrated",
        "position, directivity, and sensitivity to follow",
        "position vs directivity",
    ],
)
def test_a_sentence_over_plain_coordinates_stays_a_remark(tmp_path, row, remark):
    rows = [row.format(x) for x in (0, 0.02, 0.04)]
    (tmp_path / "a.csv").write_text("\n".join([f"# {remark}", *rows]))
    assert lsa.load_array(tmp_path / "a.csv") == lsa.Array([0, 0.02, 0.04], [1, 1, 1])


@pytest.mark.parametrize("last", ["", ",Bass", ",size and weight"])
def test_a_column_of_numbers_named_no_hides_no_header(tmp_path, last):
    rows = [f"{m},{0.02 * m},0.5{',80' * bool(last)}" for m in range(3)]
    (tmp_path / "a.csv").write_text("\n".join([f"# No,position_m,directivity{last}", *rows]))
    assert lsa.load_array(tmp_path / "a.csv") == lsa.Array([0, 0.02, 0.04], [0.5] * 3)


@pytest.mark.parametrize("mark", [", ", "\t"])
def test_a_heading_that_starts_with_unit_is_no_column_of_units(load, mark):
    lines = ["Unit price", "position_m", "directivity"], ["1", "0", "0.5"], ["2", "0.02", "0.5"]
    assert load("\n".join(map(mark.join, lines))) == lsa.Array([0, 0.02], [0.5, 0.5])
