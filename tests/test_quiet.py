"""The quiet filter, and the solver that it shares with the exact one."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import lsa
from lsa.exact import constrained_filter, problem_terms
from lsa.results import save_evaluation, save_fir
from lsa.tolerances import capsule_noise, quiet_filter
from tests.conftest import ROW, SMALL_FLAGS

STOCK = lsa.Array(0.02 * np.arange(7), [0.7, 1, 1, 0.5, 0.5, 0.7, 0.7])
CARDIOIDS = lsa.Array(0.02 * np.arange(7), [0.5] * 7)


def by_solver(gamma, d, p, noise, most_hiss):
    """The least cost under (3) and a limit on the hiss, by a general solver."""

    def cost(w):
        h = w.view(complex)
        return (np.vdot(h, gamma @ h) - 2 * np.vdot(h, p)).real

    rules = [
        {"type": "eq", "fun": lambda w: np.array([np.vdot(w.view(complex), d) - 1]).view(float)},
        {"type": "ineq", "fun": lambda w: most_hiss - noise @ abs(w.view(complex)) ** 2},
    ]
    start = np.zeros(2 * len(d))
    return minimize(cost, start, constraints=rules, tol=1e-13, jac="3-point").x.view(complex)


@pytest.mark.parametrize("floor_db", [-20, 6])
def test_a_complex_covariance_gives_what_a_general_solver_finds(rng, floor_db):
    waves = rng.standard_normal((8, 4, 2)) @ [1, 1j]
    gamma, d, p = waves.T @ waves.conj() / 8, 1.5 * waves[0], rng.standard_normal(8) @ waves
    h = constrained_filter(gamma[None], d[None, None], p[None, None], floor_db)[0, 0]
    assert_allclose(h, by_solver(gamma, d, p, np.ones(4), 10 ** (-floor_db / 10)), atol=1e-5)


def test_the_quiet_filter_is_the_best_that_keeps_its_floor():
    params = lsa.Parameters(min_wng_db=-10)
    noise = capsule_noise(STOCK, params, 400)[0]
    h = quiet_filter(STOCK, params, 400, 60)[0, 0]
    terms = (term.squeeze() for term in problem_terms(STOCK, params, 400, 60))
    assert noise @ abs(h) ** 2 == pytest.approx(10)
    assert_allclose(h, by_solver(*terms, noise, 10), atol=1e-4)


def test_a_figure_of_eight_hisses_as_an_equalised_pair_of_omnis_does():
    pair = lsa.Array([0, 0.02], [1, 0])
    talker = abs(np.exp(2j * np.pi * 200 * 0.01 / 340) - 1) ** 2
    assert_allclose(capsule_noise(pair, lsa.Parameters(), 200), [[1, 2 / talker]], rtol=1e-3)


def test_no_capsule_is_quieter_than_an_omni():
    assert capsule_noise(ROW, lsa.Parameters(), 8000).tolist() == [[1] * 7]


def test_the_name_gives_the_same_filter_and_the_wng_that_it_holds(small):
    by_name = lsa.evaluate(ROW, small, filter="quiet")
    assert_allclose(by_name.error, lsa.evaluate(ROW, small, filter=quiet_filter).error)
    assert lsa.db(by_name.noisy_wng.min()) == pytest.approx(-10)
    assert lsa.db(lsa.evaluate(ROW, small, filter="exact").noisy_wng.min()) < -20


@pytest.mark.parametrize("design", [lsa.evaluate, lsa.design_fir])
@pytest.mark.parametrize("quiet", ["quiet", quiet_filter])
def test_a_missed_floor_draws_a_warning(small, design, quiet):
    with pytest.warns(lsa.DesignWarning, match="misses its floor.* at 200 Hz"):
        design(CARDIOIDS, small.replace(look_deg=0, taps=4096), filter=quiet)


@pytest.mark.usefixtures("undrawn")
def test_the_command_warns_once_and_reports_the_hiss_that_it_warned_of(run):
    lsa.save_array(CARDIOIDS, "a.json")
    status, out, err = run(
        "evaluate", "a.json", "-p", "filter", "quiet", *SMALL_FLAGS, "--out", "o"
    )
    assert status == 0 and err.count("Warning") == 1 and "at most -23.3 dB" in err
    assert "counts the microphones' self-noise: -23.2 dB" in out


def test_a_search_says_that_it_cannot_be_quiet(run):
    status, _, err = run("optimize", "-p", "filter", "quiet", "--out", "o")
    assert status == 2 and "A search cannot use the quiet filter" in err


def test_apply_takes_a_name_or_a_function_and_lowers_its_floor_for_the_name(rng):
    signals = rng.standard_normal((3000, 7))
    by_name = lsa.apply(ROW, signals, 16000, filter="Quiet")
    by_function = lsa.apply(ROW, signals, 16000, filter=quiet_filter, min_wng_db=-10)
    assert_allclose(by_name, by_function, atol=1e-9)
    assert abs(by_name - lsa.apply(ROW, signals, 16000, min_wng_db=-10)).max() > 0.1
    with pytest.raises(lsa.InputError, match="These filters are finished"):
        lsa.apply(lsa.design_fir(ROW, filter="quiet"), signals, 48000, filter="exact")


def test_a_fault_in_ones_own_filter_is_not_blamed_on_another():
    def too_loud(*arguments):
        return 3 * quiet_filter(*arguments)

    with pytest.warns(lsa.DesignWarning, match="your filter returns.*Mend that function"):
        lsa.design_fir(ROW, filter=too_loud)


@pytest.mark.usefixtures("undrawn")
def test_a_summary_names_the_filter_that_was_used(small, tmp_path):
    exact = small.replace(filter="exact")
    fir = lsa.design_fir(ROW, exact, filter=quiet_filter)
    for summary in (
        save_fir(fir, tmp_path),
        save_evaluation(lsa.evaluate(ROW, exact, filter=quiet_filter), tmp_path),
    ):
        assert summary["filter"] == summary["parameters"]["filter"] == "quiet"
        assert summary["lowest_noisy_wng_db"] == pytest.approx(-10, abs=0.5)
    assert save_fir(fir, tmp_path)["worst_deviation_db"] < -30
    save_fir(lsa.FirFilters(ROW, exact, fir.taps), tmp_path)
    assert json.loads(Path(tmp_path, "summary.json").read_text())["filter"] == "own"


def test_an_unheard_angle_is_refused_as_by_the_exact_filter():
    with pytest.raises(lsa.InputError, match="No microphone hears 270 degrees"):
        quiet_filter(CARDIOIDS, lsa.Parameters(), 1000, [90, 270])
