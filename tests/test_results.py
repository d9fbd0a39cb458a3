"""The paper's figures and claims for any array in LSA-I's place."""

import json
import re
from pathlib import Path

import pytest

import lsa
from tests.conftest import MINE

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
