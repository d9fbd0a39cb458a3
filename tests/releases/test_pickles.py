"""The objects that each release pickled, with `write_pickles.py`, still load and work."""

import io
import lzma
import pickle
import random
from functools import cache

import matplotlib
import numpy as np
import pytest
from numpy.testing import assert_allclose

import lsa
from lsa.plotting import plotted
from tests.releases.test_files import ALL
from tests.releases.write_pickles import makers

pytestmark = pytest.mark.filterwarnings("ignore::lsa.DesignWarning")


@cache
def pickles(release):
    with lzma.open(release / "objects.pickle.xz") as file:
        return pickle.load(file)


def each(prefix):
    """Run a test on every release's objects whose names start so."""
    found = [(r, name) for r in ALL for name in pickles(r)[1] if name.startswith(prefix)]
    assert found
    return pytest.mark.parametrize(
        ("release", "name"), found, ids=lambda value: getattr(value, "name", value)
    )


def old(release, name):
    return pickle.loads(pickles(release)[1][name])


@cache
def new(name):
    return makers()[name]()


@each(("parameters", "array", "result"))
def test_plain_values_are_equal(release, name):
    assert old(release, name) == new(name)


@each("evaluation")
def test_a_design_keeps_its_filter_and_its_microphones(release, name):
    design = old(release, name)
    assert design.filter_name == new(name).filter_name
    assert_allclose(design.at(3000, 45).error, new(name).at(3000, 45).error)
    assert_allclose(design.noisy_wng, new(name).noisy_wng, rtol=1e-5)


@each("fir")
def test_taps_are_saved_under_their_filters_name(release, name, tmp_path):
    fir = old(release, name)
    summary = lsa.results.save_fir(fir, tmp_path)
    assert_allclose(np.loadtxt(tmp_path / "filters.csv", delimiter=",", skiprows=1), fir.taps)
    assert summary["filter"] == "exact"


@each("claims")
def test_claims_keep_their_words(release, name):
    claims = old(release, name)
    assert {claim.verdict for claim in claims} <= {"holds", "holds in part", "does not hold"}
    assert "LSA-II has good DF and WNG below 4 kHz." in [claim.statement for claim in claims]


@each("operators")
def test_a_checkpoint_of_a_search_can_go_on(release, name):
    random.seed(0)
    population, entries = old(release, name)
    population.append(entries["individual"]())
    for rank, individual in enumerate(population):
        individual.fitness.values = (rank,)
    first, second = entries["select"](population, 2)
    (child,) = entries["mutate"](entries["mate"](first, second)[0])
    assert len(entries["array"](child)) == 7


@each("figure")
def test_a_figure_has_its_curves_and_can_be_resized_and_drawn(release, name):
    if pickles(release)[0] != matplotlib.__version__:
        pytest.skip("Matplotlib reads only the pickles of its own version.")
    figure = old(release, name)
    assert any(plotted(figure)) or figure.maps
    figure.set_size_inches(4, 4)
    figure.savefig(file := io.BytesIO(), format="raw", dpi=20)
    assert np.frombuffer(file.getvalue(), np.uint8).std() > 1
