"""The array and what it hears, against routes that share no code with it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import jv

import lsa
from lsa.array import bessel_vectors, element_pattern, manifold


def test_conventions():
    assert_allclose(element_pattern([1, 0.5, 0], [90, 270]), [[1, 1, 1], [1, 0, -1]], atol=1e-15)
    quarter_wave_ahead = lsa.Array([0.25], [1], reference_m=0)
    assert_allclose(manifold(quarter_wave_ahead, 340, [0, 180]).ravel(), [1j, -1j], atol=1e-15)


@pytest.mark.parametrize("order", [2, 8, 40, 300])
def test_the_bessel_vectors_are_scipys_at_any_order_and_distance(order):
    array = lsa.Array([-0.3, 0, 1e-6, 0.02, 1.5], [1] * 5, reference_m=0)
    k, n = np.array([1e-3, 1, 30, 180]), np.arange(order + 1)[:, None]
    expected = 1j ** (n % 4) * jv(n, k[:, None, None] * array.offsets_m)
    found = bessel_vectors(array, k, order)
    assert_allclose(found, expected, rtol=0, atol=1e-12)
    assert_allclose(found[0], expected[0], rtol=1e-11)  # the tiny ones keep their digits too
