"""The verdicts follow the data."""

from dataclasses import astuple, replace

import pytest

import lsa
import lsa.notebook


def verdicts(one, two):
    return {claim.key: claim.verdict for claim in lsa.check_claims(one, two)}


def test_swapping_a_good_and_a_bad_design_swaps_the_verdicts(new_design):
    good = lsa.evaluate(new_design.array, new_design.params)
    bad = lsa.evaluate(lsa.uniform_array())
    right, swapped = verdicts(good, bad), verdicts(bad, good)
    for key in (
        "baseline_collapses",
        "higher_mean_df",
        "lower_mean_error",
        "treble_to_blame",
        "spacing_to_blame",
    ):
        assert (right[key], swapped[key]) == ("holds", "does not hold")
    directivity = "steady_df"
    assert (right[directivity], swapped[directivity]) == ("holds", "holds in part")


def test_an_array_does_not_beat_itself():
    design = lsa.evaluate(lsa.uniform_array())
    same = verdicts(design, design)
    assert same["similar_wng"] == "holds"
    assert same["smaller_error"] == "does not hold"
    assert same["less_noise"] == "does not hold"


def test_a_broken_beam_is_noticed():
    design = lsa.evaluate(lsa.uniform_array(), lsa.Parameters(pattern_hz=7500))
    found = verdicts(design, design)
    assert found["keeps_shape"] == "does not hold"
    assert found["on_target"] == "does not hold"


def test_a_test_asks_no_more_than_the_papers_sentence(lsa_i):
    one, two = lsa.evaluate(lsa_i.array), lsa.evaluate(lsa.uniform_array())
    assert one.wng.mean() < two.wng.mean() and lsa.db(two.at(200, 60).wng) < -10
    found = verdicts(one, two)
    assert found["less_noise"] == "holds"
    assert found["baseline_good"] == "holds"
    edge = lsa.evaluate(two.array, lsa.Parameters(reference_m=0))
    assert verdicts(one, edge)["baseline_good"] == "does not hold"


def test_a_claim_holds_its_numbers_as_data(lsa_i):
    one, two = lsa.evaluate(lsa_i.array), lsa.evaluate(lsa.uniform_array())
    claims = {claim.key: claim for claim in lsa.check_claims(one, two)}
    wins = one.at(None, 60).error < two.at(None, 60).error
    assert len(set(claims.values())) == 13
    statement, _, measured, verdict = astuple(claims["smaller_error"])  # as 1.0.0's notebook does
    assert (measured, verdict) == ("38 of 79 frequencies", "does not hold")
    assert replace(claims["robust"], statement=statement).key == "robust"
    assert claims["smaller_error"].values == {"passed": wins.sum(), "points": 79}
    lead = lsa.db(one.df.mean() / two.df.mean())
    assert claims["less_noise"].values["df_db"] == pytest.approx(lead, abs=1e-5)


def test_the_table_leads_with_what_does_not_always_hold(monkeypatch):
    shown = []
    monkeypatch.setattr("lsa.notebook.display.display", lambda data, raw: shown.append(data))
    runs = [
        [lsa.Claim("Sure", "", "", "holds"), lsa.Claim("Shaky", "", "", verdict)]
        for verdict in ("holds", "does not hold")
    ]
    lsa.notebook.verdicts({"Both": runs, "First": runs[:1]})
    assert "1 of the 2 statements" in shown[0]["text/markdown"]
    assert shown[1]["text/plain"].splitlines()[1:] == [
        "Shaky | ✗ no (1 of 2, holds in 1) | ✓ holds (1 of 1)",
        "Sure | ✓ holds (2 of 2) | ✓ holds (1 of 1)",
    ]
