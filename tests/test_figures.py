"""The figures' look, and what they give to a notebook and to a file."""

import re
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest

import lsa
from lsa.plotting import INK, LINES, curves, line_numbers


def test_a_design_keeps_its_line_and_no_other_curve_takes_it():
    assert line_numbers(["Mine", "LSA-II", "LSA-I, (23)"]) == {
        "Mine": 4,
        "LSA-II": 1,
        "LSA-I, (23)": 0,
    }
    names = ["LSA-I, one", "LSA-I, two", *"abcdef"]
    assert sorted(line_numbers(names).values()) == list(range(8))
    figure = curves([0, 1], "x", {"y": {"a": [0, 1], "b": [1, 0]}, "z": {"b": [0, 1]}})
    assert figure.axes[0].lines[1].get_color() == figure.axes[1].lines[0].get_color()


def test_the_widgets_have_the_figures_lines():
    css = Path("lsa/widgets/page/view.css").read_text()
    accent = re.search(r"--lsa-accent: (#\w+)", css)[1]
    css = css.replace("var(--lsa-accent)", accent).replace("var(--lsa-ink)", INK)
    found = re.findall(r"line-\d { color: (#\w+);(?: stroke-dasharray: ([\d ]+);)?", css)
    assert [(colour, tuple(map(int, dashes.split()))) for colour, dashes in found] == list(LINES)


def test_a_readers_pdf_embeds_truetype_and_changes_no_setting(tmp_path):
    before = matplotlib.rcParams["pdf.fonttype"]
    lsa.figures.geometry(lsa.uniform_array()).savefig(tmp_path / "fig1.pdf")
    pdf = (tmp_path / "fig1.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    assert matplotlib.rcParams["pdf.fonttype"] == before == 3


def test_the_svg_is_the_same_each_time_and_a_name_stays_text():
    def svg():
        figure = lsa.figures.geometry({"<b>$x$ & co": lsa.uniform_array()})
        return figure._repr_mimebundle_()[0]["image/svg+xml"]

    assert svg() == svg()
    assert "<b>$x$ & co" in ElementTree.fromstring(svg()).itertext()


@pytest.mark.filterwarnings("ignore::lsa.DesignWarning")
def test_the_titles_of_fig_5_keep_clear_of_the_angles():
    figure = lsa.figures.beampatterns(lsa.uniform_array())
    figure.draw_without_rendering()
    labels = [label for axes in figure.axes for label in (axes.title, *axes.get_xticklabels())]
    boxes = [label.get_window_extent() for label in labels]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * 30
