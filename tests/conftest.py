"""Small problems that several test files share."""

import signal

import numpy as np
import pytest

import lsa
from lsa.cli import main

SMALL = {"population": 24, "generations": 6, "f_step_hz": 600, "steer_step_deg": 30}
SMALL_FLAGS = [word for name, value in SMALL.items() for word in ("-p", name, str(value))]


def pytest_configure():
    """A background job ignores Ctrl-C, and some tests need it to arrive."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def random_array(rng, mics=7, aperture_m=0.15):
    return lsa.Array(rng.uniform(0, aperture_m, mics), rng.random(mics))


@pytest.fixture
def rng():
    return np.random.default_rng(2510)


@pytest.fixture
def small():
    return lsa.Parameters(**SMALL)


@pytest.fixture(scope="session")
def lsa_i():
    return lsa.optimize()


@pytest.fixture(scope="session")
def new_design():
    return lsa.optimize(lsa.Parameters(filter="exact"))


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder; return its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: (main([str(word) for word in words]), *capsys.readouterr())
