"""What Figs. 4 and 5 and the maps show, and how every figure fits one column of a paper."""

import csv
import pickle
import re
from itertools import combinations
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.text import Text

import lsa
from lsa.plotting import canvas

MINE = lsa.Array([0, 0.02, 0.053, 0.073, 0.093, 0.113, 0.133], [0, 1, 0.7, 0.46, 0.58, 1, 0], 0.075)
MANUAL = Path("book/rerun.md").read_text(encoding="utf-8")
COARSE = lsa.Parameters(f_step_hz=600, steer_step_deg=30)
ONE, TWO = (lsa.evaluate(array, COARSE) for array in (MINE, lsa.uniform_array()))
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


def saved(figure, folder):
    """The y values of each panel and series, from the figure's CSV."""
    lsa.figures.save_figure(figure, folder / "figure")
    found = {}
    with (folder / "figure.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            found.setdefault((row["panel"], row["series"]), []).append(float(row["y"]))
    return found


@pytest.mark.parametrize("average", ["linear", "db"])
def test_fig_4_has_both_means_and_its_file_keeps_the_name_for_the_runs_own(average, tmp_path):
    design = lsa.evaluate(TWO.array, COARSE.replace(average=average))
    figure = lsa.figures.against_steering({"LSA-II": design})
    by_db, linear = (10 * np.log10(design.df)).mean(0), 10 * np.log10(design.df.mean(0))
    left, right = figure.axes[::3]
    assert [axes.get_title("left") for axes in (left, right)] == [
        "Mean of dB",
        "Linear mean",
    ]
    assert left.lines[0].get_ydata() == pytest.approx(by_db)
    assert right.lines[0].get_ydata() == pytest.approx(linear)

    figure.set_size_inches(3.5, 3)
    rows = saved(figure, tmp_path)
    own, other = (by_db, linear) if average == "db" else (linear, by_db)
    mean = "linear mean" if average == "db" else "mean of dB values"
    assert rows["Mean DF (dB)", "LSA-II"] == pytest.approx(own)
    assert rows[f"DF (dB), {mean}", "LSA-II"] == pytest.approx(other)
    assert len(rows) == 6


@pytest.mark.parametrize(
    ("low", "high", "angles"),
    [
        (0, 180, [0, 30, 60, 90, 135, 180]),
        (70, 110, [70, 75, 85, 90, 100, 110]),
        (0, 360, [0, 60, 120, 180, 240, 300]),
        (12.5, 167.5, [15, 45, 60, 90, 120, 165]),
        (33.3, 33.3, [33.3]),
    ],
)
def test_fig_5_takes_round_angles_inside_the_range(low, high, angles):
    design = lsa.evaluate(MINE, COARSE.replace(steer_min_deg=low, steer_max_deg=high))
    titles = [axes.get_title() for axes in lsa.figures.beampatterns(design).axes]
    assert titles == [f"{angle}°, 1000 Hz" for angle in angles]


def test_the_maps_colour_each_point_on_one_scale(tmp_path):
    figure = lsa.figures.maps({"LSA-I": ONE, "LSA-II": TWO}, ["wng", "error"])
    meshes = [axes.collections[0] for axes in figure.axes[:4]]
    for mesh, values in zip(meshes, [ONE.wng, ONE.error, TWO.wng, TWO.error], strict=True):
        assert np.asarray(mesh.get_array()) == pytest.approx(10 * np.log10(values.T))
    for first, second in zip(meshes[:2], meshes[2:], strict=True):
        assert first.get_clim() == second.get_clim()
    for mesh, better, worse in (meshes[0], 0, -20), (meshes[1], -20, 0):
        assert sum(mesh.to_rgba(better)) > sum(mesh.to_rgba(worse))
    assert figure.axes[1].collections[1].levels == pytest.approx([-6.31], abs=0.01)
    assert saved(figure, tmp_path)["LSA-II, WNG (dB)", "60°"] == pytest.approx(
        lsa.db(TWO.wng[:, 2])
    )


def test_a_map_takes_any_grid_and_the_guard_sees_every_point():
    for f, steering in (1000, 60), ([3000, 1000, 2000], [90, 0]):
        mesh = lsa.figures.maps(ONE.at(f, steering), "df").axes[0].collections[0]
        ordered = ONE.at(np.sort(f, axis=None), np.sort(steering, axis=None))
        assert np.asarray(mesh.get_array()) == pytest.approx(lsa.db(ordered.df.T))
    other = ONE.at()
    other.df[5, 1] *= 2
    assert canvas.guard(lsa.figures.maps(other, "df")) != canvas.guard(lsa.figures.maps(ONE, "df"))
    with pytest.raises(lsa.InputError, match="Did you mean error"):
        lsa.figures.maps(ONE, "errors")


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


def test_the_manuals_recipe_writes_a_pdf_of_one_column(tmp_path, monkeypatch, small):
    recipe = re.search(r"## Figures for a paper.*?```python\n(.*?)```", MANUAL, re.DOTALL)[1]
    monkeypatch.chdir(tmp_path)
    lsa.results.save_search(lsa.optimize(small), ".")
    with matplotlib.rc_context():
        exec(recipe, {})
    assert b"/MediaBox [ 0 0 252 " in Path("column.pdf").read_bytes()


def test_the_manuals_sweep_draws_a_curve_for_each_number_of_microphones(tmp_path, monkeypatch):
    recipe = re.search(r"## A sweep.*?```python\n(.*?)```", MANUAL, re.DOTALL)[1]
    monkeypatch.chdir(tmp_path)
    quick = "Parameters(population=8, generations=1, f_step_hz=2000, "
    with matplotlib.rc_context():
        exec(recipe.replace("Parameters(", quick), namespace := {})
    labels = [text.get_text() for text in namespace["figure"].legends[0].texts]
    assert labels == ["M = 6", "M = 7", "M = 8"]
    assert b"/MediaBox [ 0 0 252 " in Path("sweep.pdf").read_bytes()
