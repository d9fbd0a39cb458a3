"""The named patterns, against their definitions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lsa.pattern import ideal_pattern, ideal_power, named_pattern

ANGLES = np.arange(0, 360, 0.5)


@pytest.mark.parametrize("order", range(1, 7))
def test_named_patterns_meet_their_definitions(rng, order):
    phi = ANGLES + 0.25
    shape = ideal_pattern(named_pattern(f"cardioid-{order}"), 0, phi)[0]
    assert_allclose(shape, np.cos(np.radians(phi) / 2) ** (2 * order), atol=1e-14)
    assert ideal_power(named_pattern(f"hypercardioid-{order}")) == pytest.approx(
        1 / (2 * order + 1)
    )

    nodes, weights = np.polynomial.legendre.leggauss(60)

    def front_to_back(alpha):
        front, back = (ideal_pattern(alpha, 0, middle + 90 * nodes)[0] for middle in (0, 180))
        return front**2 @ weights / (back**2 @ weights)

    best = np.array(named_pattern(f"supercardioid-{order}"))
    nearby = best + 1e-6 * rng.standard_normal((50, order + 1))
    assert front_to_back(best) > max(map(front_to_back, nearby))


def test_second_order_supercardioid():
    assert_allclose(named_pattern("Supercardioid 2"), [0.30958, 0.48403, 0.20639], atol=5e-6)
