"""Which filter a design has: one of the package's, or a researcher's own."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lsa
from lsa import figures
from lsa.plotting import plotted
from tests.conftest import delay_and_sum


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
