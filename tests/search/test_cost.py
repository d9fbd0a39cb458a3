"""The compiled cost, held to the readable path."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import jv

import lsa
from lsa.harmonics import highest_order
from lsa.search import kernel
from lsa.search.cost import UNUSABLE_DB, Cost
from lsa.search.encoding import decode, to_array
from tests.benchmark.stacked import stacked_error_db


def readable(genes, params):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lsa.DesignWarning)
        return np.array([lsa.evaluate(to_array(g, params), params).overall_error_db for g in genes])


@pytest.mark.parametrize("reach", [1e-9, 0.3, 11, 150, 1000])
def test_bessel_functions(reach):
    x, top = np.linspace(-1, 1, 101)[None], int(highest_order(reach, 2))
    j = np.empty((top + 2, *x.shape))
    kernel.bessel(x, float(reach), top, j)
    orders = np.arange(top + 1)[:, None, None]
    assert_allclose(j[:-1], jv(orders, reach * x), atol=1e-7)


@pytest.mark.parametrize("name", ["jacobi-anger", "exact"])
@pytest.mark.parametrize("seed", range(21))
def test_random_problems(name, seed):
    rng, order = np.random.default_rng(seed), seed % 7
    truncation = order + rng.integers(3)
    low = rng.uniform(-90, 90)
    params = lsa.Parameters(
        filter=name,
        pattern=rng.dirichlet(np.ones(order + 1)),
        truncation=truncation,
        mics=rng.integers(1, 12) if name == "exact" else 2 * truncation + 2 + rng.integers(4),
        min_spacing_m=0.004,
        aperture_m=rng.uniform(0.1, 0.5),
        reference_m=[None, 0, 0.03][seed % 3],
        f_low_hz=rng.uniform(100, 500),
        f_step_hz=1100,
        steer_min_deg=low,
        steer_max_deg=low + rng.uniform(0, 200) * (seed % 5 > 0),
        steer_step_deg=23,
        speed_of_sound=rng.uniform(300, 400),
        min_wng_db=rng.uniform(-50, -10),
    )
    genes = rng.random((12, 2 * params.mics))
    scores = Cost(params)(genes)
    usable = scores < UNUSABLE_DB
    assert usable.sum() >= 6
    assert_allclose(scores[usable], readable(genes[usable], params), atol=0.01)


@pytest.mark.parametrize("name", ["jacobi-anger", "exact"])
@pytest.mark.parametrize("floor", [-10, -120])
def test_ill_conditioned_arrays_never_score_too_well(rng, small, name, floor):
    """Nearly equal capsules, packed nearly on top of each other, down to 20 Hz."""
    params = small.replace(filter=name, min_wng_db=floor, min_spacing_m=1e-4, f_low_hz=20)
    spread = 10.0 ** rng.uniform(-7, 0, (150, 2, 1))
    genes = (rng.random((150, 2, 1)) + spread * rng.standard_normal((150, 2, 7))).reshape(150, 14)
    scores = Cost(params)(genes)
    usable = scores < UNUSABLE_DB
    truth = readable(genes[usable], params)
    assert np.isfinite(scores).all() and usable.sum() > 50
    assert (scores[usable] > truth - 0.01).all()
    if floor == -10:
        assert_allclose(scores[usable], truth, atol=0.01)


@pytest.mark.parametrize("a", [[1] * 7, [0] * 7, [0.5] * 7, [1, 1, 1, 1, 1, 0, 0]])
def test_singular_candidates_get_a_bad_score(rng, small, a):
    assert Cost(small)([[*rng.random(7), *a]])[0] == UNUSABLE_DB


def test_deaf_candidates_get_a_bad_score(rng, small):
    assert UNUSABLE_DB < Cost(small.replace(filter="exact"))([[*rng.random(7), *[0] * 7]]) < np.inf


@pytest.mark.parametrize("name", ["jacobi-anger", "exact"])
def test_a_score_does_not_depend_on_its_batch_by_one_bit(rng, small, name):
    cost = Cost(small.replace(filter=name))
    x, a = decode(rng.random((300, 14)), small)
    alone = [cost.error_db(x[[i]], a[[i]])[0] for i in range(0, 300, 7)]
    assert_array_equal(cost.error_db(x, a)[::7], alone)


def test_the_benchmarks_yardstick_computes_the_same_thing(rng, small):
    genes = rng.random((10, 14))
    assert_allclose(stacked_error_db(genes, small), readable(genes, small), atol=1e-4)


def test_the_kernel_loads_no_less_than_the_readable_filter():
    assert kernel.LEAST_LOADING == lsa.exact.LEAST_LOADING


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
