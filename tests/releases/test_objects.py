"""Programs that were written for earlier releases can still take our results apart."""

from dataclasses import astuple, replace

from numpy.testing import assert_allclose

import lsa
from lsa.notebook.capsules import C414
from tests.conftest import ROW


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
