"""The quick ways to rerun: papermill, and the recipes of the page on reruns."""

import json
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import papermill
import pytest
from nbconvert import HTMLExporter

import lsa
from book.tools.refresh import GROUPS
from lsa.notebook.settings import page_notice
from lsa.parameters import NAMES
from tests.book.cells import undrawn_reproduction
from tests.conftest import SMALL

MANUAL = Path("book/running.md").read_text(encoding="utf-8")


def recipe(heading, language="python"):
    return re.search(rf"{heading}.*?```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


@pytest.fixture
def elsewhere(tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    nbformat.write(undrawn_reproduction(), tmp_path / "notebooks/reproduction.ipynb")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LSA_STORE", str(tmp_path / "store"))


def assert_links_lead_somewhere(path):
    links = re.findall(r'href=\\"(.*?)\\" download', path.read_text(encoding="utf-8"))
    assert len(links) > 15 and all((path.parent / link).is_file() for link in links)


def test_the_notice_names_every_change():
    assert page_notice(lsa.Parameters()) == ""
    for change in {"repeats": 2}, {"loading": 0.01, "filter": "exact"}, {"taps": 64}:
        notice = page_notice(lsa.Parameters(**change))
        assert "may be false" in notice and all(f"{name} = " in notice for name in change)


def test_every_parameter_has_one_heading():
    assert sorted(" ".join(GROUPS.values()).split()) == sorted(NAMES)


@pytest.mark.slow
def test_nbconvert_shows_the_notice_before_the_lead():
    ran = papermill.execute_notebook("notebooks/problem.ipynb", None, SMALL | {"repeats": 2})
    html, _ = HTMLExporter(exclude_input=True).from_notebook_node(ran)
    assert html.index("repeats = 2 (default 10)") < html.index("To choose between arrays")


@pytest.mark.slow
def test_the_sweep_keeps_each_run_and_ends_in_a_table(elsewhere, capsys):
    small = f'{{**{SMALL}, "repeats": 2, "mics"'
    exec(recipe("## A notebook for each run").replace('{"mics"', small).replace(", 7, ", ", "), {})
    header, *rows = capsys.readouterr().out.splitlines()
    assert [row.split()[0] for row in rows] == ["6", "8"]
    lsa_ii = lsa.Parameters(mics=8, **SMALL)
    expected = lsa.evaluate(lsa.uniform_array(lsa_ii), lsa_ii).median_error_db
    assert rows[1].split()[2] == f"{expected:.1f}"
    assert_links_lead_somewhere(Path("runs/sweep/mics-6.ipynb"))
    assert len(lsa.load_array("runs/sweep/mics-6/reproduction/array.json")) == 6


@pytest.mark.slow
def test_links_start_from_the_output_notebook_if_papermill_names_it(elsewhere):
    Path("deep").mkdir()
    flags = "--inject-paths", "-p", "results_dir", "mine", "-y", json.dumps(SMALL)
    command = [sys.executable, "-m", "papermill", "notebooks/reproduction.ipynb", "deep/out.ipynb"]
    subprocess.run([*command, *flags], check=True, capture_output=True)
    assert_links_lead_somewhere(Path("deep/out.ipynb"))
    assert not Path("results").exists()


def test_a_slider_of_ones_own_redraws():
    namespace = {}
    exec(recipe("## A slider of your own"), namespace)
    widget = namespace["draw"].widget
    errors = []
    for spacing_mm in 5, 25:
        widget.children[0].value = spacing_mm
        errors.append(widget.result.axes[-1].lines[0].get_ydata().max())
    assert errors[0] < -10 < 10 < errors[1]


@pytest.mark.slow
def test_the_manuals_command_converts_a_figure_to_latex(elsewhere):
    cell = nbformat.v4.new_code_cell("import lsa; lsa.figures.geometry(lsa.uniform_array())")
    notebook = nbformat.v4.new_notebook(cells=[cell])
    papermill.execute_notebook(notebook, "out.ipynb", kernel_name="python3", language="python")
    _, *words = recipe("For LaTeX", "bash").replace("\\\n", " ").split()
    subprocess.run([sys.executable, "-m", *words], check=True, capture_output=True)
    (picture,) = re.findall(r"\{(out_files/\S+\.png)\}", Path("out.tex").read_text())
    assert Path(picture).is_file()
