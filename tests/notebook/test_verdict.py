"""The front page's figure states a finding only where its curves bear that out."""

import warnings

import numpy as np
import pytest

import lsa
from lsa.notebook import verdict_figure, verdict_table
from lsa.plotting.canvas import guard, numbers

LSA_II = lsa.uniform_array()
CARDIOIDS = lsa.Array(LSA_II.positions_m, [0.5] * 7)


def scored(*arrays, **settings):
    params = lsa.Parameters(f_step_hz=200, steer_step_deg=10, **settings)
    with warnings.catch_warnings(action="ignore"):  # like capsules get a least-squares fit
        return [lsa.evaluate(array, params) for array in arrays]


def words(*designs):
    *searched, usual, plain = designs
    panels = verdict_figure(searched, usual, plain).axes
    return [" / ".join([p.get_title("left"), *(t.get_text() for t in p.texts)]) for p in panels]


@pytest.fixture(scope="module")
def three(lsa_i):
    return scored(lsa_i.array, LSA_II, CARDIOIDS)


@pytest.mark.slow
def test_the_papers_settings_bring_every_finding(three):
    mends, costs, round_about, misses = words(*three)
    one, two, _ = three
    treble = one.frequencies_hz > 4000
    gain_db = 10 * np.log10(one.df[treble].mean() / two.df[treble].mean())
    assert f"gains {gain_db:.1f} dB of DF" in mends and "collapses" in mends
    assert "loses WNG below 4 kHz, and gains it above" in costs
    assert "fail behind" in round_about and "deaf" in round_about
    assert "29° off" in misses and "40° to 140°" in misses


@pytest.mark.slow
def test_one_search_that_gains_nothing_takes_the_findings_away(three):
    one, two, plain = three
    mends, costs, *_ = words(one, two, two, plain)
    assert "gains" not in mends and "loses" not in costs and "lower" not in costs


@pytest.mark.slow
def test_cardioids_that_lose_in_front_are_not_said_to_win(three):
    one, _, plain = three
    (exact,) = scored(LSA_II, filter="exact", min_wng_db=-40)
    assert "win" not in words(one, exact, plain)[2]


def test_nothing_is_said_of_cardioids_that_behave_like_the_others():
    *_, round_about, misses = words(*scored(LSA_II, LSA_II, LSA_II))
    assert not any(word in round_about + misses for word in ("win", "deaf", "cannot", "off"))


def test_the_curves_are_named_where_they_run_and_in_a_rerun_by_a_legend():
    paper = lsa.evaluate(LSA_II)
    figure = verdict_figure([paper], paper, paper)
    assert not figure.legends
    assert all("LSA-II" in [text.get_text() for text in axes.texts] for axes in figure.axes)
    (rerun,) = scored(LSA_II)
    assert len(verdict_figure([rerun], rerun, rerun).legends[0].texts) == 3


def test_each_panels_numbers_stand_under_its_own_axis():
    one, two, plain = scored(LSA_II, LSA_II, CARDIOIDS)
    headings = [header[0] for header, _ in numbers(verdict_figure([one], two, plain))]
    assert headings == ["Frequency (kHz)", "Steering direction", "Steering direction"]


def test_a_band_with_no_treble_has_no_collapse(capsys):
    designs = scored(LSA_II, LSA_II, CARDIOIDS, f_high_hz=3400)
    mends, *_ = words(*designs)
    assert "collapses" not in mends and "gains" not in mends
    verdict_table({"LSA-II": designs[:1]})
    out = capsys.readouterr().out
    assert out.startswith("In dB | DF, steered in front") and "| –\n" in out  # as in a script


@pytest.mark.parametrize("groups", [{}, {"Mine": []}])
def test_an_empty_table_is_refused(groups):
    with pytest.raises(lsa.InputError, match="lsa.evaluate"):
        verdict_table(groups)


def test_the_guard_sees_each_heading():
    (design,) = scored(LSA_II)
    figure = verdict_figure([design], design, design)
    seen = {guard(figure)}
    for axes in figure.axes:
        axes.set_title("Another finding", loc="left")
        seen.add(guard(figure))
    assert len(seen) == 5
