"""The two searches."""

import random
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import lsa
from lsa.search import kernel, thorough
from lsa.search.cost import Cost
from lsa.search.encoding import decode

BOTH = pytest.mark.parametrize("search", ["ga", "thorough"])


def assert_feasible(positions, params):
    assert np.diff(positions).min() >= params.min_spacing_m - 1e-13
    assert np.min(positions) >= 0 and np.max(positions) <= params.aperture_m


def on_10_hz_grid(result):
    return lsa.evaluate(result.array, result.params.replace(f_step_hz=10)).overall_error_db


@pytest.mark.parametrize("aperture_m", [0.12, 0.15, 1 / 3])
def test_any_genes_are_feasible(rng, aperture_m):
    params = lsa.Parameters(aperture_m=aperture_m)
    assert_feasible(decode(rng.normal(0.5, 1, (2000, 14)), params)[0], params)


def test_lsa_i(lsa_i):
    assert_feasible(lsa_i.array.positions_m, lsa_i.params)
    assert lsa_i.array.reference_m == 0.075
    assert lsa_i.overall_error_db <= -7.0
    assert abs(on_10_hz_grid(lsa_i) - lsa_i.overall_error_db) < 0.3
    _, best, _ = np.array(lsa_i.history).T
    assert len(best) == 121 and (np.diff(best) <= 0).all()


@pytest.mark.slow
def test_the_thorough_search_does_better():
    result = lsa.optimize(lsa.Parameters(search="thorough"))
    assert_feasible(result.array.positions_m, result.params)
    assert max(result.overall_error_db, on_10_hz_grid(result)) <= -8.3


@pytest.mark.slow
@pytest.mark.parametrize(("search", "margin_db"), [("ga", 1), ("thorough", 0.5)])
def test_room_to_spare_costs_little(search, margin_db):
    tight = lsa.Parameters(mics=8, aperture_m=0.17, search=search, f_step_hz=300, population=200)
    roomy = lsa.optimize(tight.replace(aperture_m=0.6))
    assert_feasible(roomy.array.positions_m, roomy.params)
    assert roomy.overall_error_db < lsa.optimize(tight).overall_error_db + margin_db


@BOTH
def test_a_small_search_finds_a_short_array_in_a_long_aperture(small, search):
    params = small.replace(search=search, mics=6, aperture_m=0.6, population=60, generations=20)
    assert np.ptp(lsa.optimize(params).array.positions_m) < 0.16


@BOTH
def test_the_seed_alone_decides_and_global_state_is_kept(small, search):
    params = small.replace(search=search)
    first = lsa.optimize(params)
    random.seed(99)
    before = random.getstate(), str(np.random.get_state())  # noqa: NPY002
    assert lsa.optimize(params) == first
    assert (random.getstate(), str(np.random.get_state())) == before  # noqa: NPY002
    assert lsa.optimize(params.replace(seed=1)).array != first.array


@BOTH
@pytest.mark.parametrize(
    "changes",
    [
        {"population": 2, "generations": 0},
        pytest.param(
            {"population": 5, "generations": 900, "mics": 1, "filter": "exact", "f_high_hz": 200},
            marks=pytest.mark.slow,
        ),
        {"aperture_m": 0.12, "capsules": [0, 1]},
        {"aperture_m": 0.6},
        {"aperture_m": 0.6, "mics": 1, "filter": "exact", "population": 2},
        {"f_high_hz": 200, "steer_max_deg": 0},
    ],
)
def test_corner_cases_return_what_they_scored(small, search, changes):
    result = lsa.optimize(small.replace(search=search, **changes))
    assert result.history[-1][1] == pytest.approx(result.overall_error_db, abs=0.01)


def test_unchanged_individuals_are_not_scored_again(small):
    assert lsa.optimize(small.replace(crossover=0, mutation=0)).evaluations == small.population
    for change in {"crossover": 0}, {"mutation": 0}:
        assert lsa.optimize(small.replace(**change)).evaluations > small.population


@pytest.mark.parametrize("kind", ["threads", pytest.param("spawn", marks=pytest.mark.slow)])
def test_an_executor_changes_nothing(small, kind):
    runs = [small.replace(seed=s, search=name) for s in range(2) for name in ("ga", "thorough")]
    pool = ThreadPoolExecutor(4) if kind == "threads" else ProcessPoolExecutor(2, get_context(kind))
    with pool:
        assert lsa.optimize_many(runs, pool) == lsa.optimize_many(runs)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_search_is_the_same_with_any_number_of_threads(lsa_i, monkeypatch, threads):
    monkeypatch.setattr("numba.config.NUMBA_NUM_THREADS", threads)
    assert lsa.optimize() == lsa_i


@BOTH
def test_last_bit_noise_in_the_cost_changes_nothing(small, search, rng, monkeypatch):
    params = small.replace(search=search, population=60, generations=60)
    clean, exact = lsa.optimize(params), Cost.error_db
    monkeypatch.setattr(
        Cost, "error_db", lambda *args: (e := exact(*args)) + 1e-14 * rng.standard_normal(len(e))
    )
    assert lsa.optimize(params).array == clean.array


def test_progress_bar(small, capsys):
    lsa.optimize(small)
    assert not capsys.readouterr().err
    lsa.optimize(small, progress=True)
    first, *_, last = capsys.readouterr().err.strip().split("\r")
    assert "compiles" in first and "7/7" in last and "best" in last


def test_another_thread_drawing_numbers_changes_nothing(small):
    params, done = small.replace(generations=60), threading.Event()
    alone = lsa.optimize(params)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(lambda: [random.random() for _ in iter(lambda: done.wait(1e-5), True)])
        try:
            assert lsa.optimize(params) == alone
        finally:
            done.set()


def test_a_deap_that_draws_in_another_way_is_refused(small, monkeypatch):
    monkeypatch.setattr("deap.tools.selection.random", np.random)
    with pytest.raises(RuntimeError, match="Install 'deap"):
        lsa.optimize(small)


@BOTH
@pytest.mark.parametrize("reference_m", [0.06, 0.5])
def test_a_small_search_finds_an_array_round_its_reference(small, search, reference_m):
    params = small.replace(search=search, aperture_m=0.6, reference_m=reference_m, population=60)
    assert abs(lsa.optimize(params).array.offsets_m).max() < 0.13


def test_a_run_that_starts_from_a_finalist_keeps_its_window(small, rng):
    params = small.replace(aperture_m=0.6)
    finalist = thorough._start(params, [], 0.3, rng)
    assert thorough._start(params, [finalist], 0.9, rng).window == finalist.window < 0.1


def test_a_damaged_cache_of_the_kernel_is_named(tmp_path, small, monkeypatch):
    """An empty index, as a crash can leave, of a function that is compiled as the kernel is."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    kernel.compiled(half)(1.0)
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(b"")
    monkeypatch.setattr(kernel, "jacobi_anger_error", lambda *_: kernel.compiled(half)(1.0))
    with pytest.raises(lsa.InputError, match="Delete the .nbi and .nbc files in "):
        lsa.optimize(small)


def half(x):
    return x / 2
