"""Files that earlier releases wrote or shipped still open, with the same results.

Beside each example is a JSON file of the values that the release read from it.
"""

import csv
import json
from pathlib import Path

import pytest
import soundfile
from numpy.testing import assert_allclose

import lsa
from lsa.files import geometry
from lsa.files.array_csv import parse_csv
from lsa.files.array_xml import parse_xml
from lsa.notebook.capsules import read_capsules
from lsa.parameters import resolved
from tests.conftest import ROW

pytestmark = pytest.mark.usefixtures("undrawn")
DATA = Path(__file__).parents[1] / "data"
ALL = [DATA / f"release-1.{n}.0" for n in range(7)]
FIRST, SECOND, THIRD, FOURTH, FIFTH, SIXTH, SEVENTH = ALL
RELEASES = pytest.mark.parametrize("release", ALL, ids=lambda path: path.name)
LATER = pytest.mark.parametrize("release", ALL[1:], ids=lambda path: path.name)


CORRECTED = {"robust", "less_noise", "baseline_good"}  # the upgrade notes list these


def read(*parts):
    return json.loads(Path(*parts).read_text())


@pytest.fixture
def repeat(run):
    """Run a release's command from its summary, and return the old summary and the new one."""

    def repeat(release, command):
        array = release / ("levelled" if release == FOURTH else "optimize") / "array.json"
        inputs = [] if command in ("optimize", "reproduce") else [array]
        if command == "apply":
            inputs.append(release / "apply/recording.wav")
        old = read(release, command, "summary.json")
        if "capsule_table" in old:
            inputs += ["--measured", release / old["capsule_table"]]
        assert run(command, *inputs, "-f", release / command / "summary.json", "--out", "o")[0] == 0
        new = read("o/summary.json")
        assert old.keys() <= new.keys() and set(old["files"]) <= set(new["files"])
        assert old["parameters"].items() <= new["parameters"].items()
        assert old["array"] == new["array"]
        return old, new

    return repeat


def assert_same(old, new, *names):
    for name in names:
        assert new[name] == pytest.approx(old[name], abs=1e-4)


def assert_same_sound(old, new):
    assert_allclose(soundfile.read(new)[0], soundfile.read(old)[0], atol=1e-6)


@RELEASES
@pytest.mark.parametrize("ending", ["json", "csv", "xml"])
def test_arrays(release, ending):
    expected = lsa.Array(**read(release, "optimize/summary.json")["array"])
    assert lsa.load_array(release / f"optimize/array.{ending}") == expected


@pytest.mark.parametrize("ending", ["json", "csv", "xml"])
def test_an_array_is_saved_with_the_same_bytes(tmp_path, ending):
    old, new = THIRD / f"optimize/array.{ending}", tmp_path / f"array.{ending}"
    lsa.save_array(lsa.load_array(old), new)
    assert new.read_bytes() == old.read_bytes()


@pytest.mark.parametrize("ending", ["json", "csv", "xml"])
def test_an_array_with_sensitivities(ending):
    expected = lsa.Array(**read(FOURTH, "evaluate/summary.json")["array"])
    assert expected.sensitivity_db
    assert lsa.load_array(FOURTH / f"levelled/array.{ending}") == expected


def test_a_table_of_capsules():
    old = read(FOURTH, "capsules/c414.json")
    f, angles, responses = read_capsules(FOURTH / "capsules/c414.csv")
    assert (f.tolist(), angles.tolist()) == (old["frequencies_hz"], old["angles_deg"])
    for a, (real, imaginary) in old["at_4000_hz_and_84_deg"].items():
        assert responses[float(a)][f == 4000, angles == 84] == pytest.approx(real + 1j * imaginary)


@pytest.mark.parametrize("release", [FIFTH, SIXTH], ids=lambda path: path.name)
def test_the_array_to_build(release):
    found = lsa.load_array(release / "examples/to-build.csv")
    assert_allclose(found.offsets_m, ROW.offsets_m)
    assert found.directivities == ROW.directivities


def test_the_parsers_still_return_an_array():
    array = lsa.load_array(FIRST / "optimize/array.json")
    assert parse_csv((FIRST / "optimize/array.csv").read_text()) == array
    assert parse_xml((FIRST / "optimize/array.xml").read_text()) == array
    assert_allclose(geometry.along_line([[0, 0, 0], [3, 4, 0]]), [0, 5])
    assert geometry.directivity("a", "cardioid") == 0.5


@pytest.mark.parametrize(
    "example", sorted(DATA.glob("*/examples/*.yml")), ids=lambda path: str(path.relative_to(DATA))
)
def test_examples(example):
    now = json.loads(json.dumps(resolved(lsa.load_parameters(example))))
    for key, value in read(example.with_suffix(".json")).items():
        assert now[key] == pytest.approx(value)


@RELEASES
@pytest.mark.parametrize("command", ["optimize", "evaluate"])
def test_a_summary_repeats_its_run(repeat, release, command):
    names = "overall_error_db", "median_error_db", "lowest_wng_db", "gain_range_db"
    old, new = repeat(release, command)
    assert_same(old, new, *names, *old.keys() & {"lowest_noisy_wng_db"})


@RELEASES
def test_an_export_has_the_same_taps(repeat, release):
    old, new = repeat(release, "export")
    assert_same(old, new, "passband_hz", "delay_samples", "delay_s", "worst_deviation_db")
    assert old["channels"] == new["channels"]
    assert_same_sound(release / "export/filters.wav", "o/filters.wav")


@LATER
def test_a_recording_gives_the_same_beam(repeat, release):
    old, new = repeat(release, "apply")
    assert_same(old, new, "band_error_db", "lowest_wng_db", "strongest_deg", "strongest_match")
    assert_same_sound(release / "apply/beam.wav", "o/beam.wav")


@LATER
def test_a_reproduction_has_the_same_verdicts_in_the_same_columns(repeat, release):
    old, new = repeat(release, "reproduce")
    assert_same(old, new, "overall_error_db", "evaluations")
    for before, now in zip(old["claims"], new["claims"], strict=True):
        assert before.keys() <= now.keys()
        assert before["verdict"] == now["verdict"] or now["key"] in CORRECTED
        assert before["statement"] == now["statement"]  # released notebooks look for its words
    before, now = (
        list(csv.reader((folder / "claims.csv").read_text(encoding="utf-8").splitlines()))
        for folder in (release / "reproduce", Path("o"))
    )
    assert now[0][: len(before[0])] == before[0]
    assert [row[3] for row in now[1:]] == [claim["verdict"] for claim in new["claims"]]


@pytest.mark.parametrize("name", ["fig4.csv", "maps.csv"])
def test_a_figures_table_has_the_same_rows(repeat, name):
    repeat(SEVENTH, "reproduce")
    before, now = (
        list(csv.reader((folder / name).read_text(encoding="utf-8").splitlines()))
        for folder in (SEVENTH / "reproduce", Path("o"))
    )
    assert [row[:3] for row in now] == [row[:3] for row in before]
    assert_allclose(*([float(row[3]) for row in rows[1:]] for rows in (now, before)), atol=1e-4)
