"""The array to build, and the settings that find it."""

import pytest

import lsa
from lsa.notebook import row_to_build, searched, to_build
from tests.conftest import ROW


@pytest.mark.slow
def test_the_example_finds_the_row_to_build():
    found = searched(lsa.load_parameters("book/examples/to-build.yml")).array
    assert found.directivities == ROW.directivities
    assert found.offsets_m == pytest.approx(ROW.offsets_m, abs=0.001)
    assert row_to_build(lsa.Parameters()) == ROW == lsa.load_array("book/examples/to-build.csv")


def test_the_stock_settings_are_those_of_the_released_example():
    released = lsa.load_parameters("tests/data/release-1.3.0/examples/to-build.yml")
    assert to_build(lsa.Parameters(), stock=True) == released


def test_a_readers_floor_is_kept_and_none_is_out_of_reach():
    assert to_build(lsa.Parameters(min_wng_db=-5)).min_wng_db == -5
    assert to_build(lsa.Parameters(capsules=[0.25])).min_wng_db == -10
