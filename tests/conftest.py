"""Small problems that several test files share."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # matrices are small, and workers share cores

import json
import signal
from contextlib import nullcontext
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import lsa
from lsa.array import manifold
from lsa.cli import main

SMALL = {"population": 24, "generations": 6, "f_step_hz": 600, "steer_step_deg": 30}
SMALL_FLAGS = [word for name, value in SMALL.items() for word in ("-p", name, str(value))]
ROW = lsa.Array(0.02 * np.arange(7), [1, 0.5, 0.5, 0.5, 1, 1, 1], 0.054)  # the row to build
MINE = lsa.Array([0, 0.02, 0.053, 0.073, 0.093, 0.113, 0.133], [0, 1, 0.7, 0.46, 0.58, 1, 0], 0.075)
CASES = Path(__file__).parent / "data" / "cases"


def pytest_configure():
    """A background job ignores Ctrl-C, and some tests need it to arrive."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    matplotlib.rcdefaults()  # nor may the user's matplotlibrc decide a test


def pytest_collection_modifyitems(items):
    """Mark whatever needs the build, a browser or a search of the paper's size as slow.

    The slowest folders go first, so that the workers end together.
    """
    items.sort(key=lambda item: item.path.parent.name not in ("book", "browser"))
    for item in items:
        builds = item.path.stem in ("test_make", "test_guard", "test_checks")
        searches = {"lsa_i", "new_design"} & set(getattr(item, "fixturenames", ()))
        if builds or searches or item.path.parent.name == "browser":
            item.add_marker(pytest.mark.slow)


def random_array(rng, mics=7, aperture_m=0.15):
    return lsa.Array(rng.uniform(0, aperture_m, mics), rng.random(mics))


def delay_and_sum(array, params, frequencies_hz, steering_deg):
    d = manifold(array, frequencies_hz, steering_deg, params.speed_of_sound)
    return d / np.vecdot(d, d)[..., None]


def stored(params):
    from lsa.notebook import searched  # the core's tests need no IPython

    return searched(params, progress=False)


def summary(folder="o"):
    return json.loads(Path(folder, "summary.json").read_text())


@pytest.fixture
def rng():
    return np.random.default_rng(2510)


@pytest.fixture
def small():
    return lsa.Parameters(**SMALL)


@pytest.fixture(scope="session")
def lsa_i():
    """The search with seed 0. Like the next, it comes from the store if `make` has run it."""
    return stored(lsa.Parameters())


@pytest.fixture(scope="session")
def new_design():
    return stored(lsa.Parameters(filter="exact"))


@pytest.fixture
def undrawn(monkeypatch):
    """Save pictures as empty files. Drawing is slow, and the test of installing does it."""
    monkeypatch.setattr(Figure, "savefig", lambda _, path, **__: Path(path).touch())
    monkeypatch.setattr("lsa.plotting.canvas.settled", nullcontext)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder; return its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: (main([str(word) for word in words]), *capsys.readouterr())


@pytest.fixture
def case(run, monkeypatch):
    """Run a command on a case; return its status, output, errors and summary."""
    monkeypatch.setattr("lsa.plotting.canvas.save_figure", lambda *_: None)  # drawing is slow
    monkeypatch.setattr("lsa.results._write_figures", lambda *_: None)

    def case(line):
        command, name, *flags = line.split()
        result = run(command, CASES / name, *flags, "--out", "o")
        path = Path("o/summary.json")
        return *result, json.loads(path.read_text()) if path.exists() else None

    return case
