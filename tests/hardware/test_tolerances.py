"""The Monte Carlo, against first-order theory."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lsa
from lsa.array import element_pattern
from lsa.tolerances import as_built_db

NONE = {"gain_db": 0, "phase_deg": 0, "position_m": 0, "directivity": 0}
ARRAY = lsa.Array(np.arange(7) * 0.02, [0.2, 0.8, 0.3, 0.7, 0.2, 0.6, 0.4])


@pytest.fixture
def design():
    return lsa.evaluate(ARRAY, None, 300, 60)


def test_perfect_microphones_change_nothing(design):
    assert_allclose(lsa.monte_carlo(design, trials=1, **NONE)["error"], design.error)


def test_it_is_seeded(design):
    first = lsa.monte_carlo(design, trials=5)["error"]
    assert_array_equal(lsa.monte_carlo(design, trials=5)["error"], first)
    other = lsa.evaluate(ARRAY, lsa.Parameters(seed=1), 300, 60)
    assert (lsa.monte_carlo(other, trials=5)["error"] != first).all()


@pytest.mark.parametrize("name", NONE)
def test_each_error_adds_what_theory_says(design, name):
    theta = np.radians(np.arange(360))[:, None]
    gains = element_pattern(ARRAY.directivities, np.arange(360))
    spread, slope = {
        "gain_db": (0.3, gains * np.log(10) / 20),
        "phase_deg": (2, gains * np.pi / 180),
        "position_m": (0.001, gains * np.cos(theta) * 2 * np.pi * 300 / 340),
        "directivity": (0.02, 1 - np.sin(theta)),
    }[name]
    added = np.sum(abs(design.filters()) ** 2 * np.mean((spread * slope) ** 2, axis=0))
    errors = lsa.monte_carlo(design, trials=1000, **(NONE | {name: spread}))["error"]
    assert errors.mean() - design.error.item() == pytest.approx(added, rel=0.12)
    expected = as_built_db(design, **(NONE | {name: spread}))
    assert expected == pytest.approx(lsa.db(design.error.item() + added), abs=1e-9)
