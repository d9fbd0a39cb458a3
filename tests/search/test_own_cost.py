"""Searching with a researcher's own cost."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lsa

BOTH = pytest.mark.parametrize("search", ["ga", "thorough"])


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


def test_the_summary_of_a_search_names_its_own_cost_and_a_rerun_warns(small, run):
    def shortest(array):
        return max(array.positions_m) - min(array.positions_m)

    assert (
        "shortest" in lsa.results.save_search(lsa.optimize(small, cost=shortest), "a")["own_cost"]
    )
    assert "its own cost" in run("optimize", "-f", "a/summary.json", "--out", "b")[2]
    assert run("optimize", "-f", "b/summary.json", "--out", "c")[2] == ""
