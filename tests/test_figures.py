"""What the paper's figures and the maps show."""

import csv
import re

import matplotlib
import numpy as np
import pytest

import lsa
from lsa import figures
from lsa.plotting import canvas
from tests.conftest import MINE
from tests.plotting.designs import COARSE, ONE, TWO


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


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(lsa.InputError, match="Give the result of lsa.evaluate"):
        lsa.figures.against_frequency([0, 0.02])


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


def test_names_stay_text_in_figures_and_their_tables(tmp_path):
    figure = figures.geometry({r"=1+$\nonsense$": lsa.uniform_array()})
    figures.save_figure(figure, tmp_path / "f")
    assert (tmp_path / "f.csv").read_text().splitlines()[1].startswith("'=1+")


def test_fig_4_can_show_one_mean_and_the_range_of_several_designs(tmp_path):
    figure = figures.against_steering({"a": ONE}, average="db", ranges={"a": [ONE, TWO]})
    rows = saved(figure, tmp_path)
    means = [(10 * np.log10(design.wng)).mean(0) for design in (ONE, TWO)]
    panel = "WNG (dB), mean of dB values"
    assert len(figure.axes) == 3 and rows[panel, "a"] == pytest.approx(means[0])
    assert rows[panel, "a, lower"] == pytest.approx(np.minimum(*means))
    assert rows[panel, "a, upper"] == pytest.approx(np.maximum(*means))


def test_fig_3_leaves_poles_off_its_error_axis_and_marks_each():
    figure = figures.against_frequency(lsa.uniform_array())
    axes = figure.axes[2]
    above, below = (marks.get_offsets()[:, 0].tolist() for marks in axes.collections)
    assert axes.get_ylim() == pytest.approx([-56.3, 3.7], abs=0.05)
    assert (above, below) == ([4800, 8000], [200]) and "Triangles" in figure.get_supxlabel()

    whole = figures.against_frequency(ONE.at([2000, 3000]))
    assert not whole.axes[2].collections and np.ptp(whole.axes[2].get_ylim()) < 20


def test_a_third_curve_has_other_dashes_than_the_papers_two():
    lines = figures.against_frequency({"LSA-I": ONE, "LSA-II": TWO, "Mine": ONE}).axes[0].lines
    assert [len(line._unscaled_dash_pattern[1] or ()) for line in lines[:3]] == [0, 2, 4]


@pytest.mark.parametrize("names", [(6, 7), ("_x", "y")])
def test_any_name_is_text_in_a_legend_and_in_a_table(names, tmp_path):
    expected = list(map(str, names))
    for figure in (
        figures.against_frequency(dict(zip(names, [ONE, TWO], strict=True))),
        lsa.plotting.curves([0, 1], "x", {"y": dict.fromkeys(names, [0, 1])}),
    ):
        assert [text.get_text() for text in figure.legends[0].texts] == expected
        assert [name for _, name, *_ in canvas.plotted(figure)][:2] == expected


def test_more_rows_than_a_band_has_are_refused():
    with pytest.raises(lsa.InputError, match="numpy.percentile"):
        lsa.plotting.curves([0, 1], "x", {"y": {"a": np.zeros((5, 2))}})


def test_a_map_of_one_frequency_or_direction_has_one_tick_and_no_word_of_a_dashed_line():
    for where, axis, tick in ((1000, None), "xaxis", 1), ((None, 60), "yaxis", 60):
        figure = figures.maps(TWO.at(*where), "error")
        assert getattr(figure.axes[0], axis).get_ticklocs().tolist() == [tick]
        assert "Dashed" not in figure.get_supxlabel()
    assert "Dashed" in figures.maps(TWO, "error").get_supxlabel()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("setting", ["figure.autolayout", "figure.constrained_layout.use"])
def test_a_users_automatic_layout_spoils_no_figure(setting, tmp_path):
    with matplotlib.rc_context({setting: True}):
        for figure in figures.element_patterns(lsa.Array([0], [1])), figures.maps(TWO, "df"):
            figures.save_figure(figure, tmp_path / "f")
            assert figure._repr_mimebundle_()[0]["image/png"]
    width = max(map(int, re.findall(rb"/Width (\d+)", (tmp_path / "f.pdf").read_bytes())))
    assert width >= 299 * figure.get_figwidth() * figure.axes[0].get_position().width


def test_no_curve_crosses_the_label_of_a_ring():
    (axes,) = lsa.plotting.polars({"p": {"b": np.full(361, 0.1)}}).axes
    label = next(text for text in axes.texts if text.get_text() == "−20")
    assert label.get_bbox_patch().get_facecolor()[3] == 1
    assert label.get_zorder() > max(line.get_zorder() for line in axes.lines)
