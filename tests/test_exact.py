"""The exact filter, and the designs found with it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import lsa
from lsa.array import manifold
from lsa.pattern import ideal_pattern
from tests.conftest import random_array, stored

EXACT = lsa.Parameters(filter="exact")
STOCK = [0, 0.25, 0.37, 0.5, 0.7, 1]


@pytest.mark.parametrize(
    ("mics", "hz", "floor"),
    [
        (2, 900, -12),
        (4, 200, -5),
        (7, 400, -20),
        (7, 6000, -10),
        pytest.param(12, 1500, 3, marks=pytest.mark.slow),
    ],
)
def test_it_matches_a_general_solver(rng, mics, hz, floor):
    array, angles = random_array(rng, mics), np.arange(360)
    waves, d = manifold(array, hz, angles)[0], manifold(array, hz, 50)[0, 0]
    target = ideal_pattern(EXACT.pattern, 50, angles)[0]
    solved = minimize(
        lambda w: np.mean(abs(waves @ w.view(complex) - target) ** 2),
        np.zeros(2 * mics),
        method="SLSQP",
        jac="3-point",
        constraints=[
            {"type": "eq", "fun": lambda w: np.array([d @ w.view(complex) - 1]).view(float)},
            {"type": "ineq", "fun": lambda w: 1 - w @ w * 10 ** (floor / 10)},
        ],
        options={"ftol": 1e-15, "maxiter": 2000},
    )
    design = lsa.evaluate(array, EXACT.replace(min_wng_db=floor), hz, 50)
    assert design.overall_error_db == pytest.approx(lsa.db(solved.fun), abs=0.001)


def assert_constraints_met(design):
    assert_allclose(lsa.db(design.gain), 0, atol=1e-6)
    assert lsa.db(design.wng.min()) >= design.params.min_wng_db - 1e-6


@pytest.mark.parametrize("mics", [1, 3, 64])
@pytest.mark.parametrize("floor", [-100, -10, 0])
def test_constraints_hold_even_where_gamma_is_singular(small, mics, floor):
    omnis = lsa.Array(np.arange(mics) * 0.002, np.ones(mics))
    assert_constraints_met(lsa.evaluate(omnis, small.replace(filter="exact", min_wng_db=floor)))


def test_an_unreachable_floor_is_named_and_the_best_wng_given():
    with pytest.warns(lsa.DesignWarning, match=r"at 0 degrees .* at most 6\.02 dB"):
        design = lsa.evaluate(lsa.uniform_array(), EXACT.replace(min_wng_db=7), 500, [0, 90])
    assert_allclose(lsa.db(design.wng[0]), [lsa.db(4), 7], atol=1e-6)


def test_a_direction_that_nobody_hears_is_named():
    with pytest.raises(lsa.InputError, match="No microphone hears 180 degrees"):
        lsa.evaluate(lsa.Array([0, 0.02], [0, 0]), EXACT, 500, [90, 180])


def test_the_new_design_meets_its_target(new_design):
    assert new_design.overall_error_db <= -23.0
    assert_constraints_met(lsa.evaluate(new_design.array, EXACT))


@pytest.mark.slow
def test_stock_capsules_meet_their_target():
    result = stored(EXACT.replace(capsules=STOCK, min_wng_db=-3))  # as the book searches
    assert result.overall_error_db <= -21.8
    assert set(result.array.directivities) <= set(STOCK)
    assert result.history[-1][1] == pytest.approx(result.overall_error_db, abs=1e-4)


@pytest.mark.parametrize("search", ["ga", "thorough"])
def test_a_search_finds_its_way_to_a_high_floor(small, search):
    params = small.replace(filter="exact", min_wng_db=7.5, generations=40, search=search)
    assert_constraints_met(lsa.evaluate(lsa.optimize(params).array, params))
