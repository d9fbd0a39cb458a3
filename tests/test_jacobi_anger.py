"""The paper's filter, and the system that it solves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lsa
from lsa.jacobi_anger import (
    minimum_norm_filter,
    system_matrix,
    system_target,
    truncated_beampattern,
)
from lsa.pattern import ideal_pattern
from tests.conftest import random_array

ANGLES = np.arange(0, 360, 0.5)


@pytest.mark.parametrize(("order", "truncation"), [(0, 0), (1, 1), (1, 3), (3, 4), (6, 6)])
def test_the_truncated_pattern_is_the_ideal_one(rng, order, truncation):
    params = lsa.Parameters(pattern=rng.dirichlet(np.ones(order + 1)), truncation=truncation)
    e = lsa.evaluate(random_array(rng, 2 * truncation + 4), params, 3000, [20, 250])
    truncated = truncated_beampattern(e.filters(), e.array, params, 3000, ANGLES)
    assert_allclose(truncated[0], ideal_pattern(params.pattern, [20, 250], ANGLES), atol=1e-8)


@pytest.mark.parametrize("directivities", [[1] * 7, [0.5] * 7, [0, 1, 0.3], [0.5]])
def test_a_system_without_a_solution_warns_and_is_fitted(directivities):
    array, params = lsa.Array(np.arange(len(directivities)) * 0.02, directivities), lsa.Parameters()
    with pytest.warns(lsa.DesignWarning, match="no exact solution"):
        h = lsa.evaluate(array, params, 2000, 60).filters()[0, 0]
    fit = np.linalg.lstsq(system_matrix(array, params, 2000)[0], system_target(params, 60)[0])
    assert_allclose(h, fit[0], atol=1e-9)


def test_omnis_need_no_warning_at_endfire():
    e = lsa.evaluate(lsa.Array(np.arange(5) * 0.01, np.ones(5)), None, 300, [0, 180])
    assert e.overall_error_db < -50


def test_loading_is_inside_the_bracket_for_any_array(rng):
    params, array = lsa.Parameters(loading=0.03), random_array(rng, 4)
    theta, eta = system_matrix(array, params, 900)[0], system_target(params, 50)[0]
    literal = theta.conj().T @ np.linalg.inv(theta @ theta.conj().T + 0.03 * np.eye(6)) @ eta
    assert_allclose(minimum_norm_filter(array, params, 900, 50)[0, 0], literal)
