"""Programs that were written for earlier releases can still unpack, copy and unpickle results."""

import io
import pickle
from dataclasses import astuple, replace

import pytest
from numpy.testing import assert_allclose

import lsa
from lsa.exact import exact_filter
from lsa.notebook.capsules import C414
from tests.conftest import ROW, delay_and_sum


def test_results_unpack_as_they_did_and_keep_what_was_added_since(small):
    measured, exact = lsa.load_capsules(C414), small.replace(filter="exact")
    fir = lsa.design_fir(ROW, exact, measured=measured)
    array, params, taps = astuple(fir)
    assert (array, params) == (astuple(ROW), astuple(exact)) and (taps == fir.taps).all()
    for copy in replace(fir, taps=taps), lsa.FirFilters(ROW, exact, taps, fir.filter, measured):
        assert (copy.filter, copy.measured) == (fir.filter, measured)

    design = lsa.evaluate(ROW, exact, measured=measured)
    *_, gain, filter = astuple(design)
    assert (gain == design.gain).all() and filter is design.filter
    copy = replace(design, gain=2 * gain)
    assert copy.measured is measured
    assert_allclose(copy.noisy_wng, 2 * design.noisy_wng)


@pytest.mark.parametrize("filter", [None, exact_filter, delay_and_sum, "measured"])
def test_an_evaluation_can_be_made_again_from_its_attributes(small, filter):
    if filter == "measured":
        design = lsa.evaluate(ROW, small, filter="exact", measured=lsa.load_capsules(C414))
    else:
        design = lsa.evaluate(ROW, small, filter=filter)
    noisy_wng = design.noisy_wng  # a cache of it must not turn up among the attributes
    copy = lsa.Evaluation(**vars(design))
    assert (copy.filter_name, copy.measured) == (design.filter_name, design.measured)
    assert_allclose(copy.filters(), design.filters())
    assert_allclose(copy.noisy_wng, noisy_wng)


def found_at(module, name):
    """What a pickle gets when it asks for this name."""
    return pickle.Unpickler(io.BytesIO()).find_class(module, name)


def unpickled(module, name, **attributes):
    """An object as pickle restores it: from its class's path and attributes, with no __init__."""
    thing = object.__new__(found_at(module, name))
    vars(thing).update(attributes)
    return thing


def test_the_paths_and_attributes_in_the_pickles_of_1_5_0_still_make_working_objects(small):
    params = small.replace(filter="exact")
    stated = {name: getattr(ROW, name) for name in ("positions_m", "directivities", "reference_m")}
    array = unpickled("lsa.array", "Array", **stated)
    assert array == ROW

    named = found_at("lsa.design", "design_filters")
    common = {"array": array, "params": params, "filter": named, "measured": None}
    now = lsa.evaluate(ROW, params)
    names = "frequencies_hz", "steering_deg", "df", "wng", "error", "gain"
    grids = {name: getattr(now, name) for name in names} | {"_self_noise": now.gain / now.noisy_wng}
    design = unpickled("lsa.evaluation", "Evaluation", **common, **grids)
    assert design.filter_name == "exact"
    assert_allclose(design.at().error, now.error)
    assert_allclose(design.noisy_wng, now.noisy_wng)

    fresh = lsa.design_fir(ROW, params)
    fir = unpickled("lsa.fir", "FirFilters", **common, taps=fresh.taps)
    assert fir.filter_name == "exact"
    assert_allclose(fir.deviation_db(1000), fresh.deviation_db(1000))

    found = {"array": array, "params": params, "overall_error_db": -7.0, "history": ((24, -7, 0),)}
    assert unpickled("lsa.search.progress", "SearchResult", **found) == lsa.SearchResult(**found)
    assert found_at("lsa.parameters", "Parameters") is lsa.Parameters
    assert found_at("lsa.capsules", "Capsules") is lsa.Capsules
