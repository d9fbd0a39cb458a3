"""Reading tables of measured capsules, and refusing those that cannot be what they say."""

import csv

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lsa
from lsa.notebook.capsules import C414, C414_RINGS, read_capsules
from tests.conftest import ROW
from tests.tables import rows, text, thin_bass, written

HEADER = "frequency_hz,angle_deg,omni_db,omni_deg,0.5_db,0.5_deg\n"
ANGLES = np.arange(0, 360, 30)
CARDIOID_DB = (20 * np.log10(0.55 + 0.45 * np.cos(np.radians(ANGLES)))).round(1)
ROWS = [
    f"{hz},{angle},-6.5,90,{level},90\n"
    for hz in (500, 1000)
    for angle, level in zip(ANGLES, CARDIOID_DB, strict=True)
]
TABLE = HEADER + "".join(ROWS)
IDEAL = rows()


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "mine.csv").write_text(text, encoding=encoding)
    return read_capsules(tmp_path / "mine.csv")


def test_the_books_table_holds_the_four_kinds():
    f, angles, responses = read_capsules()
    assert_allclose(f, lsa.Parameters().frequencies_hz)
    assert list(responses) == [1, 0.5, 0.33, 0]
    for a, response in responses.items():
        ideal = a + (1 - a) * np.cos(np.radians(angles))
        assert lsa.db(np.mean(abs(response[f < 2000] - ideal) ** 2)) < -17


def test_the_books_table_is_the_mean_of_its_rings():
    mean, upper, lower = (lsa.load_capsules(path).responses for path in (C414, *C414_RINGS))
    for a in 1, 0.5:
        assert_allclose((upper[a] + lower[a]) / 2, mean[a], atol=0.005)
        assert abs(upper[a] - lower[a]).max() > 0.1


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TABLE, "utf-8-sig"),
        ("A title\n\n" + HEADER.upper() + "".join(ROWS[::-1]), "utf-16"),
        (TABLE.replace(",", ";").replace(".", ","), "cp1252"),
        ("# " + TABLE.replace(",", " "), "utf-8"),
        ("#\t" + TABLE.replace(",", "\t"), "utf-8"),
        (TABLE.replace("deg\n", "deg,,\n"), "utf-8"),
        ("\t" + TABLE.replace(",", "\t"), "utf-8"),
        ("By frequency_hz angle_deg omni_db and so on\n" + TABLE, "utf-8"),
        ("".join(f'"{line}"\n' for line in TABLE.splitlines()), "utf-8"),
        (TABLE.replace("\n500,0,", '\n"# 200 Hz, second take"\n500,0,'), "utf-8"),
        ("," + HEADER.replace("\n", ",\n") + "".join("7," + row for row in ROWS), "utf-8"),
        (TABLE.replace(",330,", ",-30,"), "utf-8"),
        (TABLE.replace("\n500,", "\n500.000,"), "utf-8"),
    ],
)
def test_a_table_reads_however_it_was_saved(tmp_path, text, encoding):
    f, angles, responses = read(tmp_path, text, encoding)
    assert f.tolist() == [500, 1000] and angles.tolist() == ANGLES.tolist()
    assert_allclose(responses[1], 1j * 10 ** (-6.5 / 20))
    assert_allclose(responses[0.5], [1j * 10 ** (CARDIOID_DB / 20)] * 2)


@pytest.mark.parametrize(
    "table",
    [
        rows(thin_bass, range(0, 361, 30)),
        rows(thin_bass, range(-180, 181, 30)),
        rows(thin_bass, range(0, 181, 30)),
        [[row[1], row[0], *row[:1:-1]] for row in rows(thin_bass)],
    ],
    ids=["closed", "about zero", "half", "other order"],
)
def test_other_layouts_give_the_same_capsules(tmp_path, table):
    found = lsa.load_capsules(written(tmp_path, table))
    plain = lsa.load_capsules(written(tmp_path, rows(thin_bass)))
    assert found.angles_deg.tolist() == plain.angles_deg.tolist()
    for a, response in plain.responses.items():
        assert_allclose(found.responses[a], response, atol=1e-8)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("".join(ROWS), "no header"),
        (TABLE.replace("omni_deg", "omni_rad"), "a level and a phase"),
        (TABLE.replace("omni", "cardioid"), "given twice"),
        (TABLE.replace("0.5_", "omni_"), "given twice"),
        (TABLE.replace("omni", "omnni"), "Did you mean omni"),
        (TABLE.replace("-6.5", "", 1), "omni_db on line 2"),
        (TABLE.replace("-6.5", "9999", 1), "omni_db on line 2"),
        (TABLE.replace("500,", "-500,"), "frequency_hz on line 2"),
        (TABLE.replace("-6.5", "nan", 1), "omni_db on line 2"),
        (TABLE.replace(",90,", ",-inf,", 1), "omni_deg on line 2"),
        (TABLE.replace("-6.5", "-inf", 12), "At 500 Hz, omni hears no angle"),
        (TABLE.replace("\n", ",0\n").replace("deg,0\n", "deg,tilt_deg\n"), "check tilt_deg"),
        (TABLE.replace("\n", ",a,b\n").replace("deg,a,b", "deg,notes"), "up to 'notes'"),
        (HEADER, "no rows above 0 Hz"),
        (TABLE.replace("1000,", "1.000,"), "no mark between the thousands"),
        (TABLE.replace("500,", "0.5,").replace("1000,", "1,"), "not kHz"),
        (TABLE.replace(",90\n", ",\n"), "Line 2 .* nothing under '0.5_deg'"),
        (TABLE + "500,0\n", "Line 26 has 2 cells"),
        (TABLE.replace(",30,", ",35,"), "evenly round the circle"),
        (HEADER + "".join(ROWS[1:]), "0 rows for 500 Hz and 0°"),
        (TABLE + ROWS[0], "2 rows for 500 Hz and 0°"),
    ],
)
def test_a_bad_table_is_refused_by_name(tmp_path, text, complaint):
    with pytest.raises(lsa.InputError, match=f"mine.csv: .*{complaint}"):
        read(tmp_path, text)


def off_centre(hz, theta, a):
    return np.exp(2j * np.pi * hz / 343 * 0.015 * np.cos(theta))


def omni_late(hz, theta, a):
    return np.exp(-2j * np.pi * hz * 0.0025 * (a == 1))


def without_phases(table):
    return [table[0]] + [[0 if i > 2 and i % 2 else v for i, v in enumerate(r)] for r in table[1:]]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (rows(off_centre), "a point off its centre"),
        (rows(omni_late), "recorded later"),
        (without_phases(IDEAL), "no phases"),
        ([IDEAL[0]] + [[hz, at + 90, *rest] for hz, at, *rest in IDEAL[1:]], "face 90°"),
        (rows(kinds={"omni": 0.5, "cardioid": 1}), "Check the headings"),
    ],
)
def test_an_implausible_table_is_refused_with_its_cause(tmp_path, table, cause):
    path = written(tmp_path, table)
    with pytest.raises(lsa.InputError, match=cause):
        lsa.load_capsules(path)
    with pytest.warns(lsa.DesignWarning, match=cause):  # as a release opened it
        read_capsules(path)


def test_levels_alone_draw_a_warning_even_where_they_fit(tmp_path):
    table = without_phases(rows(thin_bass, kinds={"omni": 1, "cardioid": 0.5}))
    with pytest.warns(lsa.DesignWarning, match="phases are zero"):
        lsa.load_capsules(written(tmp_path, table))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda hz, theta, a: 1 if a == 1 else -1, "differ in phase by 180°"),
        (lambda hz, theta, a: np.exp(-2j * np.pi * hz * (a < 1) / 24000), "in phase by 6[01]°"),
        (lambda *at: np.conj(thin_bass(*at)), "negative for a delay"),
        (lambda *at: abs(z := thin_bass(*at)) * np.exp(1j * np.radians(np.angle(z))), "in degrees"),
        (lambda hz, theta, a: off_centre(hz / 3, theta + 1, a), "lie 5 mm from"),
    ],
    ids=["inverted", "two samples late", "other sign", "radians", "a little off centre"],
)
def test_phases_that_would_ruin_the_filters_if_wrong_draw_a_warning(tmp_path, change, cause):
    with pytest.warns(lsa.DesignWarning, match=cause):
        lsa.load_capsules(written(tmp_path, rows(change)))


def test_what_real_capsules_do_is_plausible(tmp_path):
    def real(hz, theta, a):
        """A steep and late roll-off, behind a common delay."""
        own = 1 if a == 1 else (1j * hz / (800 + 1j * hz)) ** 2
        return own * np.exp(-2j * np.pi * hz * 0.004)

    path = tmp_path / "mine.csv"
    path.write_text(text(rows(real, kinds={"omni": 1, "cardioid": 0.6})))
    assert list(lsa.load_capsules(path).responses) == [1, 0.5]


def assert_same_capsules(found, expected):
    assert found.frequencies_hz.tolist() == expected.frequencies_hz.tolist()
    assert found.responses.keys() == expected.responses.keys()
    for a, response in expected.responses.items():
        assert_allclose(found.responses[a], response, atol=2e-9)


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    ("before", "after"),
    [
        ([""], []),
        (["#"], []),
        (["Unnamed: 0", "take"], []),
        ([], [""]),
        ([], ["Remarks"]),
        ([""], ["Remarks"]),
    ],
)
def test_further_columns_are_passed_over(tmp_path, before, after, separator):
    header, *body = rows(thin_bass)
    remarks = ["", "ok", "loud, then quiet; see\tlog"]
    with open(tmp_path / "wide.csv", "w", newline="") as file:
        writer = csv.writer(file, delimiter=separator)
        writer.writerow(before + header + after)
        for i, row in enumerate(body):
            writer.writerow([i] * len(before) + row + [remarks[i % 3]] * len(after))
    plain = lsa.load_capsules(written(tmp_path, [header, *body]))
    assert_same_capsules(lsa.load_capsules(tmp_path / "wide.csv"), plain)


@pytest.mark.parametrize("null", ["-inf", "-Infinity", "\N{MINUS SIGN}\N{INFINITY}", "-324.3"])
def test_a_null_may_be_as_deep_as_a_logarithm_makes_it(tmp_path, null):
    assert ",-180.0," in text(IDEAL)
    (tmp_path / "deep.csv").write_text(text(IDEAL).replace(",-180.0,", f",{null},"), "utf-8")
    found = lsa.load_capsules(tmp_path / "deep.csv")
    assert abs(found.responses[0.5][:, 6]).max() < 1e-16
    assert_same_capsules(found, lsa.load_capsules(written(tmp_path, IDEAL)))


@pytest.mark.parametrize("zero", ["0", "0.0", "0.000e+00"])
def test_the_rows_for_0_hz_are_left_out_whatever_they_hold(tmp_path, zero):
    still = [[zero, angle, 0, 0, "-inf", "nan", "", 0] for angle in ANGLES]
    found = lsa.load_capsules(written(tmp_path, [IDEAL[0], *still, *IDEAL[1:]]))
    assert_same_capsules(found, lsa.load_capsules(written(tmp_path, IDEAL)))


def test_every_bin_of_an_fft_gives_the_score_of_a_coarse_table(tmp_path):
    kinds, params = {"omni": 1, "cardioid": 0.5}, lsa.Parameters(filter="exact", min_wng_db=-3)
    coarse = lsa.load_capsules(written(tmp_path, rows(thin_bass, kinds=kinds)))
    bins = np.fft.rfftfreq(1024, 1 / 48000)
    path = written(tmp_path, rows(thin_bass, range(0, 360, 5), bins, kinds))
    fine = lsa.load_capsules(path)
    assert path.stat().st_size > 2**21 and fine.frequencies_hz.tolist() == bins[1:].tolist()
    scores = [lsa.evaluate(ROW, params, measured=m).overall_error_db for m in (fine, coarse)]
    assert scores[0] == pytest.approx(scores[1], abs=0.01)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("corner_hz", [60, 150, 600])
def test_phases_of_the_other_sign_draw_a_warning_however_little_the_bass_falls(
    tmp_path, corner_hz, order
):
    def falling(hz, theta, a):
        return 1 if a == 1 else (1j * hz / (corner_hz + 1j * hz)) ** order

    lsa.load_capsules(written(tmp_path, rows(falling)))
    with pytest.warns(lsa.DesignWarning, match="wrong sign.* negate them all"):
        lsa.load_capsules(written(tmp_path, rows(lambda *at: np.conj(falling(*at)))))
