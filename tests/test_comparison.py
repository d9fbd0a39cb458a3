"""Designs that are not alike are refused or labelled, wherever they are compared."""

import re
from dataclasses import replace

import numpy as np
import pytest

import lsa
from tests.conftest import MINE
from tests.plotting.designs import COARSE, ONE, TWO

CHANGES = [
    ({"f_low_hz": 100, "f_high_hz": 4000, "f_step_hz": 300}, "14 frequencies from 100 to 4000 Hz"),
    ({"f_step_hz": 1300}, "7 frequencies"),
    ({"steer_max_deg": 90}, "4 directions from 0 to 90°"),
    ({"look_deg": 90}, "look_deg = 90"),
    ({"pattern": [0.5, 0.3, 0.2]}, "pattern = [0.5, 0.3, 0.2]"),
    ({"speed_of_sound": 1500}, "speed_of_sound = 1500"),
    ({"error_measure": "shape"}, "error_measure = shape"),
    ({"average": "db"}, "average = db"),
]


def other(changes):
    return lsa.evaluate(TWO.array, COARSE.replace(**changes))


def notes(figure):
    texts = [figure.axes[-1].get_xlabel(), *(text.get_text() for text in figure.texts)]
    return " ".join(" ".join(texts).split())


@pytest.mark.parametrize(("changes", "words"), CHANGES)
def test_the_claims_refuse_unlike_designs_and_name_the_difference(changes, words):
    with pytest.raises(lsa.InputError, match=re.escape(f"but the second has {words}")):
        lsa.check_claims(TWO, other(changes))


def test_the_order_of_a_grid_changes_no_claim():
    backwards = [e.at(e.frequencies_hz[::-1], e.steering_deg[::-1]) for e in (ONE, TWO)]
    expected = lsa.check_claims(ONE, TWO)
    assert lsa.check_claims(*backwards) == lsa.check_claims(ONE, backwards[1]) == expected


@pytest.mark.parametrize("changes", [changes for changes, _ in CHANGES[:2]])
def test_fig_3_draws_each_design_at_its_own_frequencies(changes):
    design = other(changes)
    lines = lsa.figures.against_frequency({"a": TWO, "b": design}).axes[0].lines
    for line, e in (lines[0], TWO), (lines[1], design):
        assert line.get_xdata() == pytest.approx(e.frequencies_hz)
        assert line.get_ydata() == pytest.approx(lsa.db(e.at(None, 60).df[:, 0]))


@pytest.mark.parametrize(
    ("figure", "case"),
    [("against_frequency", case) for case in (1, 3, 4)]
    + [("against_steering", 0), ("against_steering", 2), ("maps", 5)],
)
def test_a_figure_names_what_differs(figure, case):
    changes, words = CHANGES[case]
    said = notes(getattr(lsa.figures, figure)({"a": TWO, "b": other(changes)}))
    assert f"b: {words}" in said and ("steered to 60°" in said) == (case in (1, 4))


def test_a_range_must_be_like_its_curve():
    with pytest.raises(lsa.InputError, match="its range has look_deg = 90"):
        lsa.figures.against_frequency({"a": TWO}, ranges={"a": [TWO, other({"look_deg": 90})]})
    with pytest.raises(lsa.InputError, match="no curve named 'b'"):
        lsa.figures.against_steering({"a": TWO}, ranges={"b": [TWO, ONE]})


def test_a_reference_at_one_arrays_centre_and_the_others_end_is_named(tmp_path, undrawn):
    def scope(array, reference_m):
        design = lsa.evaluate(array, COARSE.replace(reference_m=reference_m))
        return lsa.results.save_reproduction(design, tmp_path)["claims_apply_to"]

    centred = replace(TWO.array, positions_m=np.array(TWO.array.positions_m) - 0.06)
    assert "0.0 cm from its centre, and LSA-II's is 6.0 cm" in scope(centred, 0)
    assert "not alike" not in scope(MINE, 0)
