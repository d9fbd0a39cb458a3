"""Evaluating an array over a grid, under each reading of the paper."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lsa
from lsa import figures
from lsa.parameters import rerun_notice
from lsa.plotting import plotted
from tests.conftest import random_array

# Computed by direct quadrature in a separate program, and rounded to 0.001 dB.
CASES = json.loads(Path(__file__).with_name("data").joinpath("quadrature.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_values(case):
    design = lsa.evaluate(lsa.Array(**case["array"]), lsa.Parameters(**case["parameters"]))
    assert design.overall_error_db == pytest.approx(case["overall_error_db"], abs=0.002)
    for hz, steering, *expected in case["points"]:
        e = design.at(hz, steering)
        assert_allclose(lsa.db([e.df, e.wng, e.error, e.gain]).ravel(), expected, atol=0.002)


def test_lsa_ii_is_the_papers():
    assert lsa.uniform_array() == lsa.Array(**CASES[0]["array"])
    assert lsa.uniform_array(lsa.Parameters(mics=4)).directivities == (1, 0, 1, 0)


def test_the_parameter_overrides_the_arrays_reference():
    array = lsa.uniform_array()
    edge = lsa.Array(array.positions_m, array.directivities, 0)
    moved = lsa.evaluate(array, lsa.Parameters(reference_m=0))
    assert moved.overall_error_db == lsa.evaluate(edge).overall_error_db
    assert moved.overall_error_db != lsa.evaluate(array).overall_error_db


def test_a_grid_too_large_for_one_pass_is_filled_in_order():
    e = lsa.evaluate(lsa.uniform_array(), None, [500, 900], np.linspace(0, 80, 5000))
    assert_allclose(e.wng[1, -1], e.at(900, 80).wng.item())


@pytest.mark.parametrize("name", ["jacobi-anger", "exact"])
def test_a_measure_changes_no_filter(rng, small, name):
    array, params = random_array(rng), small.replace(filter=name)
    other = params.replace(error_measure="shape", average="db")
    assert (lsa.evaluate(array, params).filters() == lsa.evaluate(array, other).filters()).all()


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
