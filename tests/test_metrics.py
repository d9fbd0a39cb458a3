"""The metrics, against quadrature and against arithmetic with 50 digits."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import lsa
from lsa.array import manifold, noise_covariance, wavenumber
from lsa.harmonics import ideal_correlation
from lsa.jacobi_anger import system_target
from lsa.metrics import beampattern, measure
from lsa.pattern import ideal_pattern, ideal_power, split_pattern
from tests.conftest import delay_and_sum, random_array

ANGLES = np.arange(0, 360, 0.5)


@pytest.mark.parametrize("order", range(7))
def test_closed_forms_match_quadrature(rng, order):
    array = random_array(rng, rng.integers(1, 12), 0.4)
    params = lsa.Parameters(pattern=rng.dirichlet(np.ones(order + 1)))
    f, steering = rng.uniform(50, 16000, 3), rng.uniform(0, 360, 4)
    h = rng.standard_normal((3, 4, len(array), 2)) @ [1, 1j]
    d, ideal = manifold(array, f, ANGLES), ideal_pattern(params.pattern, steering, ANGLES)
    pattern = beampattern(h, array, params, f, ANGLES)
    error = np.mean(abs(pattern - ideal) ** 2, axis=2)

    gamma = noise_covariance(array, f)
    p = ideal_correlation(array, wavenumber(f, 340), params.pattern, steering)
    closed = np.vecdot(h, h @ gamma - 2 * p).real + ideal_power(params.pattern)
    metrics = measure(h, array, params, f, steering)
    assert_allclose(gamma, d.mT @ d.conj() / len(ANGLES), atol=1e-12)
    assert_allclose(closed, error, rtol=1e-10)
    assert_allclose(metrics["error"], error, rtol=1e-8)
    assert_allclose(metrics["gain"] / metrics["df"], np.mean(abs(pattern) ** 2, 2), rtol=1e-8)
    assert_allclose(split_pattern(params.pattern, steering, ANGLES).sum(0), ideal, atol=1e-13)


@pytest.mark.parametrize(("order", "hz"), [(2, 20), (3, 30), (4, 100), (6, 400)])
def test_tiny_errors_and_huge_filters_match_50_digit_arithmetic(order, hz):
    params = lsa.Parameters(pattern=f"cardioid-{order}", mics=2 * order + 3, min_spacing_m=0.005)
    array = lsa.uniform_array(params)
    with mpmath.workdps(50):
        z = [2 * mpmath.pi * hz / 340 * x for x in array.offsets_m]
        mics = list(zip(z, array.directivities, strict=True))
        theta = mpmath.matrix(
            [
                [(-1j) ** n * mpmath.besselj(n, x) * (1 - a if odd else a) for x, a in mics]
                for odd in (0, 1)
                for n in range(order + 1)
            ]
        )
        scale = mpmath.diag([1 / mpmath.norm(theta[i, :]) for i in range(theta.rows)])
        theta, eta = scale * theta, scale * mpmath.matrix(system_target(params, 60)[0])
        h = theta.H * (theta * theta.H) ** -1 * eta
        error = 0
        for t in (2 * mpmath.pi * i / 64 for i in range(64)):
            d = [(a + (1 - a) * mpmath.sin(t)) * mpmath.expj(x * mpmath.cos(t)) for x, a in mics]
            ideal = ((1 + mpmath.cos(t - mpmath.pi / 3)) / 2) ** order
            error += abs((h.H * mpmath.matrix(d))[0] - ideal) ** 2 / 64
    assert lsa.db(float(error)) < -90
    assert lsa.evaluate(array, params, hz, 60).overall_error_db == pytest.approx(
        lsa.db(float(error)), abs=0.01
    )


@pytest.mark.parametrize("measure", ["magnitude", "shape"])
def test_a_long_array_gets_enough_angles(rng, measure):
    params = lsa.Parameters(error_measure=measure)
    e = lsa.evaluate(random_array(rng, 12, 3), params, [300, 8000], 60.3, filter=delay_and_sum)
    angles = np.arange(0, 360, 0.01)
    b, ideal = abs(e.beampattern(angles)), abs(ideal_pattern(params.pattern, 60.3, angles))
    if measure == "shape":
        b, ideal = b / b.max(axis=2, keepdims=True), ideal / ideal.max()
    assert_allclose(lsa.db(e.error), lsa.db(np.mean((b - ideal) ** 2, axis=2)), atol=0.02)
