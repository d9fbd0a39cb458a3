"""How every figure fits one column of a paper."""

import pickle
from itertools import combinations

import matplotlib
import pytest
from matplotlib.text import Text

import lsa
from tests.plotting.designs import ONE, TWO

THREE = {"LSA-I": ONE, "LSA-II": TWO, "A long name": ONE}
FIGURES = {
    "geometry": {"LSA-I": ONE, "LSA-II": TWO},
    "element_patterns": ONE,
    "against_frequency": THREE,
    "against_steering": THREE,
    "beampatterns": ONE,
    "maps": THREE,
}
EACH = pytest.mark.parametrize("name", FIGURES)


def draw(name):
    return getattr(lsa.figures, name)(FIGURES[name])


def drawn_texts(figure, monkeypatch):
    """Each text that the figure draws, and its box in pixels."""
    found, draw_text = {}, Text.draw

    def record(text, renderer):
        draw_text(text, renderer)
        if text.get_visible() and text.get_text():
            found[text] = Text.get_window_extent(text, renderer).frozen()

    monkeypatch.setattr(Text, "draw", record)
    figure.draw_without_rendering()
    return found


@EACH
def test_all_text_follows_the_font_size(name, monkeypatch):
    with matplotlib.rc_context({"font.size": 7}):
        sizes = [text.get_fontsize() for text in drawn_texts(draw(name), monkeypatch)]
    assert min(sizes) > 5 and max(sizes) == pytest.approx(7, abs=0.5)


def test_a_size_that_the_user_sets_for_one_kind_of_text_is_kept():
    with matplotlib.rc_context({"legend.fontsize": 6, "xtick.labelsize": 5}):
        figure = draw("against_frequency")
    assert figure.legends[0].texts[0].get_fontsize() == 6
    assert figure.axes[-1].get_xticklabels()[0].get_fontsize() == 5


@EACH
@pytest.mark.parametrize(("points", "height"), [(10, 1), (10, 3.5 / 5.2), (8, 3.5 / 5.2)])
def test_at_one_column_no_text_is_cut_off_or_covered(name, points, height, monkeypatch):
    with matplotlib.rc_context({"font.size": points}):
        figure = draw(name)
        figure.set_size_inches(3.5, height * figure.get_figheight())
        boxes = drawn_texts(figure, monkeypatch)
    page = figure.bbox.padded(0.5)
    for text, box in boxes.items():
        assert page.contains(*box.min) and page.contains(*box.max), text
    for (first, box), (second, other) in combinations(boxes.items(), 2):
        assert not box.padded(-0.5).overlaps(other.padded(-0.5)), (first, second)
    if name == "geometry":
        for axes in figure.axes:
            for marker, number in zip(axes.lines[2:], axes.texts, strict=True):
                assert marker.get_window_extent().y1 <= boxes[number].y0


@EACH
def test_a_figure_can_be_pickled_and_then_resized(name):
    figure = pickle.loads(pickle.dumps(draw(name)))
    figure.set_size_inches(3.5, 4)
    assert figure.get_figwidth() == 3.5 and figure.on_resize


@pytest.mark.parametrize("name", ["against_frequency", "maps"])
def test_a_wide_band_gets_fewer_numbers_at_one_column(name, monkeypatch):
    design = lsa.evaluate(lsa.uniform_array(), lsa.Parameters(f_high_hz=16000, f_step_hz=1000))
    with matplotlib.rc_context({"font.size": 8}):
        figure = getattr(lsa.figures, name)(design)
        figure.set_size_inches(3.5, 3.6)
        boxes = list(drawn_texts(figure, monkeypatch).values())
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)
