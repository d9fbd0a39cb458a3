"""Programs that were written for earlier releases can still unpack and copy results."""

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
