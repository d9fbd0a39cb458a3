"""The figures' look, and what they give to a notebook and to a file."""

import base64
import io
import re
from pathlib import Path
from xml.etree import ElementTree

import matplotlib.style
import numpy as np
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.image import imread

import lsa
from lsa.plotting import canvas
from lsa.plotting.charts import curves, polar_axes, polars, stacked_axes
from lsa.plotting.digest import DIGEST
from lsa.plotting.look import INK, LINES, line_numbers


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


def falling():
    return curves([0, 1], "x", {"y": {"a": [-20, -10]}})


def shown(figure):
    return figure._repr_mimebundle_()[0]


def pixels(figure):
    """The figure's lightness from 0 to 1, with the top row first."""
    return imread(io.BytesIO(base64.b64decode(canvas.png(figure))))[..., :3].mean(axis=-1)


def test_save_figure_embeds_truetype_and_changes_no_setting(tmp_path):
    before = matplotlib.rcParams["pdf.fonttype"]
    canvas.save_figure(lsa.figures.geometry(lsa.uniform_array()), tmp_path / "fig1")
    pdf = (tmp_path / "fig1.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    assert matplotlib.rcParams["pdf.fonttype"] == before == 3


@pytest.mark.parametrize("fonttype", [3, 42])
def test_a_pdf_of_several_pages_is_what_matplotlib_writes(fonttype):
    """If pages are drawn for one type of font and closed with another, the minus signs go."""

    def pdf(save):
        file = io.BytesIO()
        with PdfPages(file, metadata={"CreationDate": None}) as pages:
            save(falling(), pages, format="pdf")
            save(falling(), pages, format="pdf")
        return file.getvalue()

    with matplotlib.rc_context({"pdf.fonttype": fonttype}):
        ours = pdf(canvas.ShownFigure.savefig)
        assert ours == pdf(Figure.savefig)
    assert (b"/FontFile2" in ours) == (fonttype == 42)


@pytest.mark.parametrize("style", ["default", "dark_background"])
def test_curves_dots_and_labels_stand_out_in_any_style(style):
    with matplotlib.style.context(style):
        beam = polars({"p": {"b": np.ones(361)}})
        figures = falling(), beam, lsa.figures.geometry(lsa.uniform_array())
    for figure in figures:
        axes = figure.axes[0]
        colours = [axes.get_xticklabels()[0].get_color()]
        colours += [line.get_color() for line in axes.lines if line.get_label() in ("a", "b")]
        colours += [dots.get_facecolor()[0] for dots in axes.collections]
        contrast = to_rgba_array(colours) - figure.get_facecolor()
        assert abs(contrast[:, :3]).min() > 0.8


@pytest.mark.parametrize("style", ["default", "dark_background"])
def test_grids_and_discs_stay_faint_in_any_style(style):
    with matplotlib.style.context(style):
        for figure, (axes,) in stacked_axes(1, 2), polar_axes(1, 1):
            axes.tick_params(labelleft=False)
            image = pixels(figure)
            height, width = image.shape
            x, y = axes.get_position().padded(-0.1).get_points().T
            left, right = (width * x).astype(int)
            bottom, top = (height * (1 - y)).astype(int)
            contrast = abs(image[top:bottom, left:right] - image[0, 0])
            assert np.median(contrast) < 0.05
            assert 0.1 < np.quantile(contrast, 0.995) < 0.25


@pytest.mark.parametrize(
    "name", ["geometry", "element_patterns", "against_frequency", "beampatterns"]
)
def test_the_papers_figures_need_no_transparency_in_eps(name, tmp_path, caplog):
    getattr(lsa.figures, name)(lsa.uniform_array()).savefig(tmp_path / "figure.eps")
    assert "transparency" not in caplog.text


def test_panels_may_have_their_own_x_axes():
    for options, expected in ({}, (3, 4)), ({"sharex": False}, (0, 1)):
        _, (top, bottom) = stacked_axes(2, 1, **options)
        top.set_xlim(3, 4)
        assert bottom.get_xlim() == expected


def test_the_guard_sees_the_numbers_behind_a_figure(monkeypatch):
    before = shown(falling())[DIGEST]
    [(header, [[label, *values]])] = canvas.numbers(falling())
    assert (header, label, values) == (["x", "0", "1"], "y: a", [-20, -10])
    for table in (
        (header, [[label, 20, 10]]),
        (header, [[label, -20, "–"]]),
        (header, [["y: b", *values]]),
        (["x", "1", "0"], [[label, *values]]),
    ):
        monkeypatch.setattr(canvas, "numbers", lambda figure, table=table: [table])
        assert shown(falling())[DIGEST] != before


def test_the_guard_sees_annotations_but_not_round_off():
    def guard(note, noise=0.0):
        figure = curves([0, 1], "x", {"y": {"a": [0.125 + noise, noise]}})
        figure.axes[0].annotate(note, (0, 0))
        return canvas.guard(figure)

    notes = ["0.0 dB", "0.04 dB", "−0.04 dB", "0.5 dB", "-0.5 dB", "louder"]
    assert len(set(map(guard, notes))) == len(notes)
    assert guard("0.0 dB, or 0.", 1e-15) == guard("−0.0 dB, or -0.", -1e-15)


def test_a_figure_that_was_shown_still_makes_room_for_a_new_label():
    figure = falling()
    shown(figure)
    label = figure.axes[0].set_ylabel("one\ntwo\nthree")
    figure.draw_without_rendering()
    assert label.get_window_extent().x0 >= 0


def test_the_svg_names_fonts_that_a_reader_has():
    families = set(re.findall(r'font-family: ([^;"]*)', shown(falling())["image/svg+xml"]))
    assert families == {"system-ui, 'DejaVu Sans', sans-serif"}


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


@pytest.mark.parametrize(("top_hz", "marks"), [(8000, [4000]), (3400, [])])
def test_fig_3_marks_the_papers_knee_if_the_band_crosses_it(small, top_hz, marks):
    design = lsa.evaluate(lsa.uniform_array(), small.replace(f_high_hz=top_hz))
    for axes in lsa.figures.against_frequency(design).axes:
        assert [line.get_xdata()[0] for line in axes.get_lines()[1:]] == marks
