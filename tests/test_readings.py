"""The readings of the paper, and a researcher's own filter or cost."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lsa
from lsa import figures
from lsa.array import manifold
from lsa.jacobi_anger import minimum_norm_filter, system_matrix, system_target
from lsa.parameters import rerun_notice
from lsa.pattern import ideal_pattern
from lsa.plotting import plotted
from lsa.search.cost import Cost
from lsa.search.encoding import to_array
from tests.conftest import random_array

BOTH = pytest.mark.parametrize("search", ["ga", "thorough"])


def delay_and_sum(array, params, frequencies_hz, steering_deg):
    d = manifold(array, frequencies_hz, steering_deg, params.speed_of_sound)
    return d / np.vecdot(d, d)[..., None]


@pytest.mark.parametrize("measure", ["magnitude", "shape"])
def test_a_long_array_gets_enough_angles(rng, measure):
    params = lsa.Parameters(error_measure=measure)
    e = lsa.evaluate(random_array(rng, 12, 3), params, [300, 8000], 60.3, filter=delay_and_sum)
    angles = np.arange(0, 360, 0.01)
    b, ideal = abs(e.beampattern(angles)), abs(ideal_pattern(params.pattern, 60.3, angles))
    if measure == "shape":
        b, ideal = b / b.max(axis=2, keepdims=True), ideal / ideal.max()
    assert_allclose(lsa.db(e.error), lsa.db(np.mean((b - ideal) ** 2, axis=2)), atol=0.02)


@pytest.mark.parametrize("name", ["jacobi-anger", "exact"])
def test_a_measure_changes_no_filter(rng, small, name):
    array, params = random_array(rng), small.replace(filter=name)
    other = params.replace(error_measure="shape", average="db")
    assert (lsa.evaluate(array, params).filters() == lsa.evaluate(array, other).filters()).all()


def test_loading_is_inside_the_bracket_for_any_array(rng):
    params, array = lsa.Parameters(loading=0.03), random_array(rng, 4)
    theta, eta = system_matrix(array, params, 900)[0], system_target(params, 50)[0]
    literal = theta.conj().T @ np.linalg.inv(theta @ theta.conj().T + 0.03 * np.eye(6)) @ eta
    assert_allclose(minimum_norm_filter(array, params, 900, 50)[0, 0], literal)


@pytest.mark.parametrize("name", ["jacobi-anger", "exact"])
@pytest.mark.parametrize("average", ["linear", "db"])
@pytest.mark.parametrize("measure", ["complex", "magnitude", "shape"])
@pytest.mark.parametrize("seed", range(4))
def test_the_compiled_cost_follows_each_reading(small, name, average, measure, seed):
    rng = np.random.default_rng(seed)
    params = small.replace(
        filter=name,
        average=average,
        error_measure=measure,
        loading=[0, 0.01][seed % 2],
        pattern=rng.dirichlet(np.ones(seed + 1)),
        mics=[3, 3, 7, 9][seed],
        aperture_m=0.2,
        reference_m=[None, 0.02][seed // 2],
        steer_min_deg=-40 * seed,
        min_wng_db=-20,
    )
    genes = rng.random((8, 2 * params.mics))
    readable = [lsa.evaluate(to_array(g, params), params).overall_error_db for g in genes]
    # A search takes fewer angles, which matters where a magnitude has a corner or a peak.
    assert_allclose(Cost(params)(genes), readable, atol=0.01 if measure == "complex" else 0.15)


def test_outputs_name_the_reading_unless_it_is_the_default(small):
    params = small.replace(error_measure="shape", average="db")
    plain, other = (lsa.evaluate(lsa.uniform_array(), p) for p in (small, params))
    for draw in figures.against_frequency, figures.against_steering:
        figure = draw({"x": other})
        labels = figure.axes[-1].get_xlabel() + figure.get_supxlabel()
        assert "error_measure = shape, average = db" in labels
        assert "\n" not in draw({"x": plain}).axes[-1].get_xlabel()
    means = [y for *_, y in plotted(figures.against_steering({"x": other}))]
    assert_allclose(means[:3], lsa.db([other.df, other.wng, other.error]).mean(axis=1))
    assert any("shape" in claim.test for claim in lsa.check_claims(other, other))
    notice = rerun_notice(lsa.Parameters(loading=0.01))
    assert "loading = 0.01" in notice and "differs" not in notice
    assert not lsa.Parameters(loading=0.01, filter="exact").reading


def test_an_own_filter_is_carried_through(small):
    array = lsa.Array(np.arange(4) * 0.02, np.ones(4))  # (23) would warn of these omnis
    e = lsa.evaluate(array, small, filter=delay_and_sum)
    assert_allclose(e.at(1234, 77).wng, 4)
    assert_allclose(abs(e.at(steering_deg=10).filters()), 1 / 4)
    assert_allclose(
        next(y for p, *_, y in plotted(figures.against_frequency({"x": e})) if "WNG" in p),
        lsa.db(4),
    )
    assert_allclose(lsa.monte_carlo(e, trials=20)["wng"].mean(), 4, rtol=0.05)
    assert len(lsa.check_claims(e, e)) == 13


def test_an_evaluation_built_by_hand_uses_the_filter_of_its_parameters(small):
    usual = lsa.evaluate(lsa.uniform_array(), small)
    by_hand = replace(usual, filter=None)
    assert (by_hand.filters() == usual.filters()).all() and (by_hand.at().df == usual.df).all()


@pytest.mark.parametrize(
    ("design", "message"),
    [
        (lambda array: 0, "raised TypeError"),
        (lambda *where: delay_and_sum(*where)[0], r"returned shape \(7, 7\)"),
        (lambda *where: delay_and_sum(*where) * np.nan, "not finite at 200 Hz"),
    ],
)
def test_a_bad_filter_is_named(small, design, message):
    with pytest.raises(lsa.InputError, match=message):
        lsa.evaluate(lsa.uniform_array(), small, filter=design)


@BOTH
@pytest.mark.parametrize("scale", [1e-12, 1, 1e9])
def test_an_own_cost_of_any_scale_is_minimised(small, search, scale):
    def cost(array):
        if array.positions_m[0] > 0.1:
            return float("inf")
        return scale * np.sum((np.subtract(array.directivities, [0.2, 0.9])) ** 2)

    params = small.replace(search=search, mics=2, population=60, generations=40)
    result = lsa.optimize(params, cost=cost)
    assert_allclose(result.array.directivities, [0.2, 0.9], atol=0.02)
    assert result.history[-1][1] == cost(result.array)


@BOTH
@pytest.mark.parametrize(
    ("cost", "message"),
    [
        (lambda array: 1 / 0, "raised ZeroDivisionError.*positions_m"),
        (lambda array: float("nan"), "returned nan"),
        (lambda array: None, "returned None"),
        (lambda array: array.offsets_m, "Return one real number"),
        (lambda array: 1j, "Return one real number"),
        (lambda array: float("inf"), "infinite for every array"),
    ],
)
def test_a_bad_cost_is_named(small, search, cost, message):
    with pytest.raises(lsa.InputError, match=message):
        lsa.optimize(small.replace(search=search), cost=cost)


def test_a_search_is_not_lost_if_its_own_cost_picks_an_array_with_no_filter():
    params = lsa.Parameters(mics=2, filter="exact", capsules=[0, 1], population=16, generations=2)
    result = lsa.optimize(params, cost=lambda array: sum(array.directivities))
    assert result.array.directivities == (0, 0) and np.isnan(result.overall_error_db)
