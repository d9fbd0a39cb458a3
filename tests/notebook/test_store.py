"""The store of searches never hands out a stale or damaged result."""

import json
import shutil
import time

import grimp
import pytest

import lsa
from lsa.notebook import best_first, searched, start, store
from lsa.parameters import NAMES
from lsa.search import encoding, operators, thorough

SHOWN = {"look_deg": 10, "pattern_hz": 500, "taps": 64, "sample_rate_hz": 16000, "repeats": 2}
OTHER = {
    "pattern": [0.3, 0.5, 0.2],
    "truncation": 3,
    "reference_m": 0,
    "capsules": [0, 1],
    "error_measure": "shape",
    "average": "db",
    "filter": "exact",
    "search": "thorough",
}


@pytest.fixture
def searches(tmp_path, monkeypatch):
    """The searches that really ran."""
    monkeypatch.setenv(store.STORE_VARIABLE, str(tmp_path / "store"))
    monkeypatch.setenv(store.BUILD_VARIABLE, "1")
    ran = []
    monkeypatch.setattr(
        "lsa.notebook.searches.optimize", lambda p, progress: ran.append(p) or lsa.optimize(p)
    )
    return ran


def test_what_is_only_shown_starts_no_search(searches, small):
    shown = small.replace(**SHOWN, min_wng_db=-5)
    assert searched(small) == lsa.optimize(small)
    assert searched(shown) == lsa.optimize(shown)
    assert searches == [small]


@pytest.mark.parametrize("name", sorted(set(NAMES) - set(SHOWN)))
def test_every_other_parameter_is_in_the_key(name):
    base = lsa.Parameters(filter="exact" if name == "min_wng_db" else "jacobi-anger")
    old = getattr(base, name)
    new = OTHER[name] if name in OTHER else old + (1 if isinstance(old, int) else 0.001)
    assert store.key(base.replace(**{name: new})) != store.key(base)


def test_the_key_holds_all_the_code_that_a_search_runs_and_no_more(tmp_path, monkeypatch, small):
    used = grimp.build_graph("lsa", cache_dir=None).find_upstream_modules("lsa.search", True)
    assert used == {f"lsa.{path.stem}" for path in store.sources() if path.parent == store.PACKAGE}

    monkeypatch.setattr(store, "PACKAGE", shutil.copytree(store.PACKAGE, tmp_path / "lsa"))
    for name, matters in ("figures", False), ("search/kernel", True), ("metrics", True):
        before = store.key(small)
        with (tmp_path / f"lsa/{name}.py").open("a") as file:
            file.write("CHANGED = True\n")
        assert (store.key(small) != before) == matters


def another_score(text):
    entry = json.loads(text)
    entry["result"][1] -= 1
    return json.dumps(entry)


@pytest.mark.parametrize(
    "damage",
    [lambda t: "", lambda t: t[: len(t) // 2], lambda t: "[]", lambda t: "\0", another_score],
)
def test_a_damaged_entry_is_replaced(searches, tmp_path, small, damage):
    first = searched(small)
    (entry,) = tmp_path.glob("store/*.json")
    entry.write_text(damage(entry.read_text()))
    assert searched(small) == searched(small) == first
    assert len(searches) == 2


def test_an_entry_under_another_name_is_not_used(searches, tmp_path, small):
    first, other = searched(small), small.replace(seed=1)
    (entry,) = tmp_path.glob("store/*.json")
    entry.rename(entry.with_stem(store.key(other)))
    assert searched(other).array != first.array


def test_a_store_that_cannot_be_written_is_done_without(searches, tmp_path, small):
    (tmp_path / "store").write_text("a file, not a folder")
    assert searched(small) == lsa.optimize(small)


def test_code_that_is_edited_under_a_running_kernel_stores_nothing(tmp_path, monkeypatch, small):
    monkeypatch.setenv("LSA_STORE", str(tmp_path / "store"))
    monkeypatch.setattr(store, "_LOADED", ["the code as it was"])
    assert store.kept(small, lambda: lsa.optimize(small)) == lsa.optimize(small)
    assert not list(tmp_path.rglob("*.json"))


@pytest.mark.parametrize("name", ["python", "deap", "numba", "numpy", "scipy"])
def test_each_version_is_in_the_key(monkeypatch, small, name):
    before, version = store.key(small), store.version
    if name == "python":
        monkeypatch.setattr(store, "python_version", lambda: "3.99.0")
    else:
        monkeypatch.setattr(store, "version", lambda asked: version(asked) + "+1" * (asked == name))
    assert store.key(small) != before


@pytest.mark.parametrize(
    ("module", "name"), [(operators, "MUTATION_SPREAD"), (encoding, "LITTLE_SPARE")]
)
def test_a_constant_that_a_notebook_sets_is_in_the_key(searches, monkeypatch, small, module, name):
    usual = searched(small)
    with monkeypatch.context() as patch:
        patch.setattr(module, name, 0.01)
        assert searched(small) == lsa.optimize(small) != usual
    assert searched(small) == usual


def test_a_constant_of_the_thorough_search_is_in_the_key(monkeypatch, small):
    params = small.replace(search="thorough")
    before = store.key(params)
    monkeypatch.setattr(thorough, "RACES", 1)
    assert store.key(params) != before


def test_the_thorough_search_is_not_repeated_for_rates_that_it_ignores(small):
    params = small.replace(search="thorough")
    assert store.key(params.replace(crossover=0.1, mutation=0.9)) == store.key(params)


@pytest.mark.parametrize("later", [store.BUILD_VARIABLE, store.WORK_VARIABLE])
def test_the_build_and_the_guard_ignore_a_search_by_hand(
    searches, monkeypatch, tmp_path, small, later
):
    monkeypatch.delenv(store.BUILD_VARIABLE)
    with monkeypatch.context() as patch:
        patch.setattr(operators, "_ring_tournaments", lambda population, *_, **__: population)
        spoilt = searched(small)
    assert searched(small) == spoilt  # by hand, it is kept
    monkeypatch.setenv(later, str(tmp_path / "work"))
    assert searched(small) == lsa.optimize(small) != spoilt


def test_a_notebook_by_hand_takes_what_the_build_stored(searches, monkeypatch, small):
    built = searched(small)
    monkeypatch.delenv(store.BUILD_VARIABLE)
    assert searched(small) == built and len(searches) == 1


@pytest.mark.parametrize(("seed", "seeds"), [(None, {0, 1, 2}), (0, {0}), (5, {5})])
def test_lsa_i_is_the_best_of_several_unless_the_notebook_names_a_seed(
    searches, monkeypatch, small, seed, seeds
):
    monkeypatch.setattr("lsa.notebook.settings.NAMED", named := set())
    monkeypatch.setattr("lsa.notebook.searches.NAMED", named)
    params = start(vars(small) | {"seed": seed, "repeats": 3})
    found = best_first(params)
    assert {result.params.seed for result in found} == seeds
    assert found[0].overall_error_db == min(result.overall_error_db for result in found)
    assert [searched(result.params) for result in found] == found and not searches


def test_a_build_can_count_its_searches(searches, small):
    began = time.time() - 1
    store.announce([small, small.replace(seed=1), small.replace(seed=2)])
    searched(small)
    assert store.tally(began) == (1, 2) and store.tally(began + 1000) == (0, 0)
