"""The lines and colours of the figures, in any Matplotlib style."""

import base64
import io
import re
from pathlib import Path

import matplotlib
import matplotlib.style
import numpy as np
import pytest
from matplotlib.colors import to_rgba_array
from matplotlib.image import imread

import lsa
from lsa.plotting import canvas
from lsa.plotting.charts import curves, polar_axes, polars, stacked_axes
from lsa.plotting.look import INK, LINES, line_numbers
from tests.plotting.designs import falling


def pixels(figure):
    """The figure's lightness from 0 to 1, with the top row first."""
    return imread(io.BytesIO(base64.b64decode(canvas.png(figure))))[..., :3].mean(axis=-1)


def test_a_design_keeps_its_line_and_no_other_curve_takes_it():
    assert line_numbers(["Mine", "LSA-II, (23)"]) == {"Mine": 4, "LSA-II, (23)": 1}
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
