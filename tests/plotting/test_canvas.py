"""What a figure gives to a notebook, to a file and to the guard."""

import io
import re
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import matplotlib.style
import numpy as np
import pytest
import soundfile
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

import lsa
from lsa.plotting import canvas
from lsa.plotting.charts import curves
from lsa.plotting.digest import DIGEST
from tests.conftest import CASES
from tests.plotting.designs import falling


def shown(figure):
    return figure._repr_mimebundle_()[0]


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


@pytest.mark.parametrize(("recordings", "kept"), [(["a.wav"], "beam.wav"), ([], "metrics.csv")])
def test_a_figure_that_cannot_be_drawn_costs_no_result(run, rng, monkeypatch, recordings, kept):
    soundfile.write("a.wav", rng.normal(0, 0.05, (8000, 1)) * np.ones(4), 16000)
    command = "apply" if recordings else "evaluate", CASES / "four-omni.csv", *recordings
    monkeypatch.setenv("PATH", "")  # so there is no LaTeX
    with matplotlib.rc_context({"text.usetex": True}):
        status, out, err = run(*command, "-p", "filter", "exact", "--out", "o")
    assert status == 0 and {path.name for path in Path("o").iterdir()} == {kept, "summary.json"}
    assert err.count("Warning") == 1 and "latex could not be found" in err
    assert "steering.png" not in out
