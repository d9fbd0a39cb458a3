"""The functions that chapters give a reader to copy work on the reader's own recordings."""

import nbformat
import numpy as np
import pytest
from numpy.testing import assert_allclose

import lsa
from lsa.array import manifold
from lsa.jacobi_anger import minimum_norm_filter

SENSITIVITY_DB = np.array([-44, -38, -39, -47, -46, -43, -45])
ARRAY = lsa.Array(0.02 * np.arange(7), [0.7, 1, 1, 0.5, 0.5, 0.7, 0.7], None, SENSITIVITY_DB)


def recipe(chapter, name):
    """Run a chapter's imports and the cell that defines a function, and return that."""
    cells = nbformat.read(f"notebooks/{chapter}.ipynb", as_version=4).cells
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    namespace = {}
    exec(code[1].partition("\nparams = ")[0], namespace)
    exec(next(text for text in code if text.startswith(f"def {name}(")), namespace)
    return namespace[name]


@pytest.mark.parametrize("rate", [8000, 16000, 48000])
def test_a_click_levels_an_array_despite_offsets_and_an_echo(rng, rate):
    level, signs = recipe("tolerances", "level"), np.array([1, -1, 1, 1, -1, 1, 1])
    gains = 0.5 * signs * 10 ** ((SENSITIVITY_DB + 38) / 20)
    click = rng.normal(0, 1e-4, (rate, 7)) + rng.uniform(-0.05, 0.05, 7)
    click[rate // 3] += gains
    click[rate // 3 + rate // 250] += rng.uniform(-0.2, 0.2, 7)
    levels_db, polarity = level(click, rate)
    assert_allclose(levels_db, SENSITIVITY_DB + 38, atol=0.1)
    assert polarity.tolist() == signs.tolist()
    with pytest.raises(lsa.InputError, match="too weak"):
        level(click + rng.normal(0, 0.05, click.shape), rate)


@pytest.fixture
def click(rng):
    sound = rng.normal(0, 1e-3, (4000, 4))
    sound[2056] += 0.3 * np.array([1, 0.5, -1, 0.355])
    return sound


def test_a_pop_at_the_start_does_not_pass_for_the_click(click):
    click[0] += 1
    levels_db, polarity = recipe("tolerances", "level")(click, 16000)
    assert_allclose(levels_db, [0, -6, 0, -9], atol=0.2)
    assert polarity.tolist() == [1, 1, -1, 1]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda click: np.clip(8 * click, -1, 1), "clipped"),
        (lambda click: np.c_[click, 0.8 * (np.arange(4000) == 2000)], "Channel 5 .* loopback"),
        (lambda click: click * [1, 0, 1, 1], "Channel 2 .* wiring"),
        (lambda click: click[2000:], "too early"),
        (lambda click: click[2000:2100], "a second before"),
        (lambda click: click[:, 0], "a channel for each"),
        (
            lambda click: np.clip(click + np.roll(click, 1, 0) + np.roll(click, 2, 0), -0.2, 0.2),
            "clip",
        ),
        (lambda click: np.r_[click, click / 2], "two loud sounds"),
        (lambda click: np.c_[click[:, :3], np.roll(click[:, 3], 2)], "Channel 4 .* in front"),
    ],
)
def test_a_click_that_would_give_wrong_levels_is_refused(click, spoil, message):
    with pytest.raises(lsa.InputError, match=message):
        recipe("tolerances", "level")(spoil(click), 16000)


def test_the_filter_of_ones_own_is_the_nearest_to_23_that_is_distortionless():
    grid = ARRAY, lsa.Parameters(), [6000], [75]
    h = minimum_norm_filter(*grid)[0, 0]
    d = manifold(ARRAY, 6000, 75)[0]
    nearest = h + np.linalg.lstsq(d.conj(), 1 - d.conj() @ h)[0]
    assert_allclose(recipe("own-idea", "my_filter")(*grid)[0, 0], nearest)


def test_the_superdirective_filter_holds_the_talker_of_unequal_capsules():
    settings = lsa.Parameters(sample_rate_hz=16000, look_deg=90)
    fir = recipe("listening", "superdirective")(ARRAY, settings)
    tone = np.sin(2 * np.pi * 500 * np.arange(8000) / 16000)
    signals = np.outer(tone, 10 ** ((SENSITIVITY_DB + 38) / 20))
    assert_allclose(lsa.apply(fir, signals, 16000)[2000:6000], tone[2000:6000], atol=0.01)
