"""The verdicts follow the data."""

import re
from dataclasses import astuple, replace

import numpy as np
import pytest

import lsa
import lsa.notebook
from lsa.comparison import knee_hz
from lsa.jacobi_anger import minimum_norm_filter, system_matrix


def verdicts(one, two):
    return {claim.key: claim.verdict for claim in lsa.check_claims(one, two)}


def test_swapping_a_good_and_a_bad_design_swaps_the_verdicts(new_design):
    good = lsa.evaluate(new_design.array, new_design.params)
    bad = lsa.evaluate(lsa.uniform_array())
    right, swapped = verdicts(good, bad), verdicts(bad, good)
    for key in "higher_mean_df", "lower_mean_error", "less_noise", "robust":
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
    assert found["robust"] == found["baseline_good"] == "holds"
    edge = lsa.evaluate(two.array, lsa.Parameters(reference_m=0))
    assert verdicts(one, edge)["baseline_good"] == "does not hold"


def test_the_account_of_lsa_ii_fails_under_a_filter_that_mends_it():
    keys = "baseline_collapses", "treble_to_blame", "spacing_to_blame"
    for name, verdict in ("jacobi-anger", "holds"), ("exact", "does not hold"):
        two = lsa.evaluate(lsa.uniform_array(), filter=name)
        assert [verdicts(two, two)[key] for key in keys] == [verdict] * 3


def test_robust_fails_for_a_dip_and_for_a_roll_off_that_takes_half_the_band():
    def robust(**settings):
        params = lsa.Parameters(**settings)
        design = lsa.evaluate(lsa.uniform_array(params), params)
        return next(c for c in lsa.check_claims(design, design) if c.key == "robust")

    dips = robust()
    assert dips.verdict == "does not hold" and dips.values["passed"] >= 0.95 * 79
    assert (dips.values["from_hz"], round(dips.values["dip_db"])) == (400, -28)
    assert robust(f_high_hz=4000).verdict == "holds"
    late = robust(min_spacing_m=0.001)
    assert late.verdict == "does not hold" and late.values["dip_db"] >= -10
    assert "from_hz" not in robust(min_spacing_m=0.0005).values


def test_lsa_ii_is_not_good_merely_because_the_other_array_is_worse():
    def noisy(level):
        def weights(array, params, f, steering):
            """Filter (23), and a large part that the array's symmetry hides from (17)."""
            hidden = np.linalg.svd(system_matrix(array, params, f)).Vh[:, -1].conj()
            return minimum_norm_filter(array, params, f, steering) + level * hidden[:, None]

        params = lsa.Parameters(f_low_hz=20, f_high_hz=100, f_step_hz=10)
        return lsa.evaluate(lsa.uniform_array(), params, filter=weights)

    one, two = noisy(1000), noisy(0)
    assert (one.wng < two.wng).all() and lsa.db(two.wng).max() < -10
    assert verdicts(one, two)["baseline_good"] == "does not hold"


@pytest.mark.parametrize(
    ("lead_db", "verdict"), [(-0.1, "does not hold"), (0.1, "holds in part"), (0.6, "holds")]
)
def test_better_noise_suppression_needs_a_lead_that_the_page_calls_one(lead_db, verdict):
    two = lsa.evaluate(lsa.uniform_array())
    one = replace(two, df=two.df * 10 ** (lead_db / 10))
    assert verdicts(one, two)["less_noise"] == verdict


@pytest.mark.parametrize(
    "settings",
    [
        {"min_spacing_m": 0.01, "f_high_hz": 16000, "f_step_hz": 200},
        {"min_spacing_m": 0.015, "mics": 8, "pattern": "supercardioid-3"},
        {"pattern": "cardioid-2"},
    ],
)
def test_the_statements_about_4_khz_are_for_the_papers_lsa_ii_alone(settings):
    params = lsa.Parameters(**settings)
    two = lsa.evaluate(lsa.uniform_array(params), params)
    claims = {claim.key: claim for claim in lsa.check_claims(two, two)}
    assert claims["baseline_good"].verdict == claims["baseline_collapses"].verdict == "not tested"
    assert f"above {knee_hz(two) / 1000:g} kHz" in claims["treble_to_blame"].test


def test_lsa_ii_fails_an_octave_higher_at_half_the_spacing():
    def fails_at(spacing_m, **settings):
        params = lsa.Parameters(min_spacing_m=spacing_m, f_high_hz=16000, **settings)
        return knee_hz(lsa.evaluate(lsa.uniform_array(params), params))

    assert fails_at(0.008) == pytest.approx(2 * fails_at(0.016), abs=100)
    assert fails_at(0.016, error_measure="shape", steer_step_deg=45) == pytest.approx(5500, abs=100)
    assert fails_at(0.004) is None
    assert fails_at(0.02) == fails_at(0.02, speed_of_sound=343) == 4000


@pytest.mark.filterwarnings("ignore::lsa.DesignWarning")
def test_no_claim_quotes_the_stand_in_for_zero():
    params = lsa.Parameters(look_deg=0, steer_step_deg=30)
    deaf = lsa.evaluate(lsa.Array([0, 0.02, 0.04], [0, 0, 0]), params)
    claims = lsa.check_claims(deaf, lsa.evaluate(lsa.uniform_array(), params))
    assert not re.search(r"[23]\d\d\.\d", " ".join(claim.measured for claim in claims))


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
    monkeypatch.setattr("lsa.notebook.outputs.display", lambda data, raw: shown.append(data))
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


def test_round_off_wins_no_frequency():
    two = lsa.uniform_array()
    shifted = lsa.Array([x + 0.1 for x in two.positions_m], two.directivities)
    claims = lsa.check_claims(lsa.evaluate(shifted), lsa.evaluate(two))
    assert {c.key: c.values for c in claims}["smaller_error"]["passed"] == 0
