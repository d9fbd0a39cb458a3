"""The paper's figures and claims for any array in LSA-I's place."""

import csv
import json
import re
from itertools import product
from pathlib import Path
from threading import Thread

import numpy as np
import pytest

import lsa
from lsa.exact import exact_filter
from lsa.files.output import staging
from tests.conftest import MINE, ROW, delay_and_sum
from tests.tables import rows, thin_bass, written

pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.fixture(autouse=True)
def no_search(monkeypatch):
    monkeypatch.setattr("lsa.search.genetic.run", lambda *_: pytest.fail("It searched."))


def test_the_command_reproduces_for_an_array_and_never_calls_it_searched(run):
    lsa.save_array(MINE, "mine.json")
    status, out, _ = run("reproduce", "mine.json", "--out", "o")
    summary = json.loads(Path("o/summary.json").read_text())
    assert status == 0 and "reference is at 0.075 m" in out
    assert summary["overall_error_db"] == lsa.evaluate(MINE).overall_error_db
    assert summary["lsa_ii"]["overall_error_db"] == pytest.approx(28.42, abs=0.01)
    assert "evaluations" not in summary and "history.csv" not in summary["files"]
    tables = [path.read_text(encoding="utf-8") for path in Path("o").glob("*.csv")]
    for text in out, json.dumps(summary), *tables:
        assert not re.search(r"LSA-I\b(?!'s place)", text)
    assert summary["claims_apply_to"].endswith("The paper's settings.")


def test_the_claims_name_an_unequal_contest_and_a_direction_outside_the_range(run):
    lsa.save_array(lsa.Array([0.012 * m for m in range(8)], [1, 0.3] * 4), "mine.json")
    run("reproduce", "mine.json", "--out", "o")
    table = Path("o/claims.csv").read_text(encoding="utf-8")
    assert "set mics to 8 and min_spacing_m to 0.012" in table and "paper's settings" not in table
    run("reproduce", "mine.json", "--out", "o", "-p", "steer_min_deg", 70)
    assert "Set look_deg" in Path("o/claims.csv").read_text(encoding="utf-8")


def test_python_writes_the_same_and_the_name_changes_no_verdict(tmp_path):
    claims = lsa.results.save_reproduction(MINE, tmp_path)["claims"]
    usual = lsa.check_claims(lsa.evaluate(MINE), lsa.evaluate(lsa.uniform_array()))
    assert [(c["key"], c["verdict"], c["values"]) for c in claims] == [
        (c.key, c.verdict, c.values) for c in usual
    ]
    assert claims[2]["statement"] == "Your array keeps its directivity over the band."


def test_lsa_ii_is_scored_on_the_designs_grid(tmp_path):
    grid = [500, 1000, 3000], [30, 60]
    summary = lsa.results.save_reproduction(lsa.evaluate(MINE, None, *grid), tmp_path)
    expected = lsa.evaluate(lsa.uniform_array(), None, *grid)
    assert summary["lsa_ii"]["overall_error_db"] == expected.overall_error_db
    with (tmp_path / "metrics-lsa-ii.csv").open(encoding="utf-8") as file:
        points = [(row["frequency_hz"], row["steering_deg"]) for row in csv.DictReader(file)]
    assert [(float(hz), float(degrees)) for hz, degrees in points] == list(product(*grid))


@pytest.mark.parametrize("filter", ["exact", exact_filter], ids=["name", "function"])
def test_lsa_ii_gets_the_exact_filter_however_it_was_asked_for(filter, tmp_path):
    summary = lsa.results.save_reproduction(lsa.evaluate(MINE, filter=filter), tmp_path)
    assert summary["lsa_ii"]["overall_error_db"] == pytest.approx(-12.0, abs=0.05)
    for described in summary, summary["lsa_ii"], summary["parameters"]:
        assert described["filter"] == "exact"


def test_lsa_ii_gets_a_users_own_filter(small, tmp_path):
    design = lsa.evaluate(MINE, small, filter=delay_and_sum)
    lsa_ii = lsa.results.save_reproduction(design, tmp_path)["lsa_ii"]
    expected = lsa.evaluate(lsa.uniform_array(), small, filter=delay_and_sum)
    assert lsa_ii["overall_error_db"] == expected.overall_error_db
    assert lsa_ii["filter"] == "own" and "delay_and_sum" in lsa_ii["own_filter"]


def test_lsa_ii_gets_the_measured_microphones(small, tmp_path):
    measured = lsa.load_capsules(written(tmp_path, rows(thin_bass)))
    params = small.replace(filter="exact")
    design = lsa.evaluate(ROW, params, measured=measured)
    lsa_ii = lsa.results.save_reproduction(design, tmp_path / "o")["lsa_ii"]
    real, ideal = (lsa.evaluate(lsa.uniform_array(), params, measured=m) for m in (measured, None))
    assert lsa_ii["overall_error_db"] == real.overall_error_db != ideal.overall_error_db
    assert lsa_ii["capsule_table"] == measured.name


def assert_lsa_ii_falls_back(design, folder, cause):
    """It has ideal microphones and the filter of the parameters, and a warning says why."""
    name = design.params.filter
    message = f"LSA-II has ideal microphones and the {name} filter.*{cause}"
    with pytest.warns(lsa.DesignWarning, match=message):
        lsa_ii = lsa.results.save_reproduction(design, folder)["lsa_ii"]
    expected = lsa.evaluate(lsa.uniform_array(), design.params, None, design.steering_deg)
    assert lsa_ii["overall_error_db"] == expected.overall_error_db
    assert lsa_ii["filter"] == name and "capsule_table" not in lsa_ii


def test_a_table_without_lsa_iis_microphones_draws_a_warning(small, tmp_path):
    table = rows(thin_bass, kinds={"omni": 1, "cardioid": 0.5})
    measured = lsa.load_capsules(written(tmp_path, table))
    design = lsa.evaluate(ROW, small, None, [30, 60], filter="exact", measured=measured)
    assert_lsa_ii_falls_back(design, tmp_path / "o", "a_m = 0")


def test_a_filter_that_does_not_fit_lsa_ii_draws_a_warning(small, tmp_path):
    def for_four(array, params, frequencies_hz, steering_deg):
        return np.full((len(frequencies_hz), len(steering_deg), 4), 1 / 4)

    four = lsa.Array([0, 0.02, 0.04, 0.06], [1] * 4)
    design = lsa.evaluate(four, small, None, [30, 60], filter=for_four)
    assert_lsa_ii_falls_back(design, tmp_path, "returned shape")


def test_two_runs_that_save_into_one_folder_do_not_mix_their_files(tmp_path, monkeypatch):
    def save(text):
        with staging(tmp_path) as folder:
            for name in "ab":
                (folder / name).write_text(text)

    def move(file, target):
        """While the first run is between its two files, let the second try to save."""
        if target.name == "b" and second.ident is None:
            second.start()
            second.join(0.2)
        usual(file, target)

    usual, second = Path.replace, Thread(target=save, args=["second"])
    monkeypatch.setattr(Path, "replace", move)
    save("first")
    second.join()
    assert [(tmp_path / name).read_text() for name in "ab"] == ["second"] * 2
