"""Parameters, their files, and their refusals."""

import inspect
import pydoc
from pathlib import Path

import numpy as np
import pytest

import lsa
from book.tools.prepare import check_book
from lsa.parameters import describe_parameters, rerun_notice
from lsa.search import check_search
from lsa.values import CAPSULES


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"aperture": 0.2}, "Did you mean aperture_m"),
        ({"mics": 7.5}, "mics .* whole number"),
        ({"mics": True}, "mics is True"),
        ({"mics": "seven"}, "mics is 'seven'"),
        ({"mics": None}, "mics is None"),
        ({"mics": 65}, "mics .* 1 to 64"),
        ({"mics": 9}, "Set aperture_m to 0.16"),
        ({"mics": 5}, "needs 6 or more"),
        ({"f_low_hz": float("nan")}, "f_low_hz is nan"),
        ({"f_high_hz": "1e999"}, "f_high_hz .* finite"),
        ({"f_low_hz": 0}, "f_low_hz is 0"),
        ({"f_low_hz": 9000}, "f_low_hz .* above f_high_hz"),
        ({"steer_min_deg": 200}, "steer_min_deg .* above steer_max_deg"),
        ({"f_step_hz": 0.01}, "limit is 1,000,000"),
        ({"aperture_m": 150}, "millimetres, write 0.15"),
        ({"min_spacing_m": 20}, "millimetres, write 0.02"),
        ({"reference_m": 75}, "reference_m .* millimetres"),
        ({"aperture_m": "0,15"}, "decimal point"),
        ({"aperture_m": 5, "f_high_hz": 40000}, "wavelengths"),
        ({"truncation": 1}, "truncation is 1, below"),
        ({"pattern": [0.5, 0.4]}, "pattern sums to 0.9"),
        ({"pattern": [0.125] * 8}, "order 7"),
        ({"pattern": "hypercardiod-2"}, "Did you mean hypercardioid"),
        ({"pattern": "supercardioid"}, "as in supercardioid-2"),
        ({"capsules": [0, 1.2]}, "capsules is 1.2"),
        ({"capsules": []}, "capsules must be a list"),
        ({"capsules": [0.5]}, "two kinds"),
        ({"filter": "exakt"}, "Did you mean exact"),
        ({"filter": "exact", "min_wng_db": 9}, "at most 8.45 dB"),
        ({"filter": "exact", "capsules": [0]}, "No microphone hears 0 degrees"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(lsa.InputError, match=message):
        check_search(lsa.Parameters().replace(**changes))


def test_text_and_numpy_values_mean_the_same():
    typed = lsa.Parameters(
        mics="8", f_low_hz="1e3", pattern="(0.5, 0.5)", capsules="[1,0]", truncation="None"
    )
    assert typed == lsa.Parameters(
        mics=np.int64(8), f_low_hz=1000, pattern=np.array([0.5, 0.5]), capsules=(0, 1)
    )


@pytest.mark.parametrize(("name", "a"), CAPSULES.items())
def test_a_capsules_name_works_everywhere(name, a):
    assert lsa.Array([0], [name.upper()]).directivities == (a,)
    assert lsa.Parameters(capsules=f"[{name}]").capsules == (a,)
    pattern = lsa.Parameters(pattern=f"{name}-3").pattern
    if name not in ("hypercardioid", "supercardioid"):  # these are optimal designs, not powers
        theta = np.linspace(0, np.pi, 9)
        found = sum(alpha * np.cos(n * theta) for n, alpha in enumerate(pattern))
        assert found == pytest.approx((a + (1 - a) * np.cos(theta)) ** 3)


def test_an_order_may_be_left_out_where_it_is_plain():
    for name in "dipole", "dipole-1", "Figure 8", "figure-8-1":
        assert lsa.Parameters(pattern=name).pattern == (0, 1)
    assert lsa.Array([0], ["dipole-1"]).directivities == (0,)


def test_grids_hold_both_ends():
    assert lsa.Parameters(f_high_hz=450).frequencies_hz.tolist() == [200, 300, 400, 450]
    assert lsa.Parameters(f_high_hz=200).frequencies_hz.tolist() == [200]
    assert len(lsa.Parameters(steer_max_deg=2.1, steer_step_deg=0.3).steering_deg) == 8


def test_a_pattern_is_in_cosines_of_multiples_as_the_help_says():
    assert "cos nθ" in {name: meaning for name, _, meaning, _ in describe_parameters()}["pattern"]
    assert lsa.Parameters(pattern="cardioid-2").pattern == pytest.approx([0.375, 0.5, 0.125])


def test_help_gives_each_parameter_with_its_default():
    text = " ".join(pydoc.render_doc(lsa.Parameters, renderer=pydoc.plaintext).split())
    for name, _, meaning, allowed in describe_parameters():
        default = getattr(lsa.Parameters, name)
        assert f"{name} | {meaning} ({allowed}; by default {default!r})" in text


@pytest.mark.parametrize("function", [lsa.evaluate, lsa.apply, lsa.Array, lsa.metrics.measure])
def test_a_signature_fits_a_tooltip(function):
    assert len(str(inspect.signature(function))) < 250


def test_a_rerun_names_its_differences():
    assert rerun_notice(lsa.Parameters(truncation=2)) == ""
    assert "mics = 8 (default 7)" in rerun_notice(lsa.Parameters(mics=8))


@pytest.mark.parametrize("name", ["laptop-bezel", "conference-bar", "third-order"])
def test_examples_are_valid(name):
    params = lsa.load_parameters(Path("book/examples", f"{name}.yml"))
    check_book(params)
    assert rerun_notice(params)


def test_a_cardioid_needs_no_order():
    assert lsa.Parameters(pattern="cardioid").pattern == (0.5, 0.5)


@pytest.mark.parametrize(
    "text",
    [
        '["omni", "cardioid"]',
        "('omni','cardioid')",
        "['omni' 'cardioid']",
        '["Omni", 0.5,]',
        '["1", "0.5"]',
        "omni, cardioid",
    ],
)
def test_a_list_may_quote_its_entries(text):
    assert lsa.Parameters(capsules=text).capsules == (0.5, 1)


def test_a_quoted_name_may_hold_spaces_and_no_entry_may_be_left_out():
    assert lsa.Parameters(capsules="('figure of eight',)").capsules == (0,)
    with pytest.raises(lsa.InputError, match="pattern is ''"):
        lsa.Parameters(pattern="[0.5,,0.5]")


def test_a_range_through_0_degrees_is_offered_its_negative_start():
    with pytest.raises(lsa.InputError, match="set steer_min_deg to -30"):
        lsa.Parameters(steer_min_deg=330, steer_max_deg=30)
