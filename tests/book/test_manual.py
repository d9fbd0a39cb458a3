"""The recipes for figures in the README and the manual, run as they are printed."""

import re
from pathlib import Path

import matplotlib
import nbformat
import papermill
import pytest

import lsa
from tests.book.cells import outputs

MANUAL = Path("book/rerun.md").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_recipe_draws_in_a_fresh_kernel_as_it_is_printed():
    pages = Path("README.md").read_text(), Path("book/api.md").read_text()
    (recipe,) = {re.search(r"```python\n(.*?)```", page, re.DOTALL)[1] for page in pages}
    others = "geometry", "element_patterns", "against_steering", "beampatterns"
    quick = "import sys, lsa; assert not {'matplotlib', 'numba'} & set(sys.modules)"
    cells = [recipe, *(recipe.replace("against_frequency", name) for name in others)]
    cells += ["lsa.figures.geometry(mine)", "import matplotlib.pyplot as p; p.close(p.figure())"]
    notebook = nbformat.v4.new_notebook(
        cells=[*map(nbformat.v4.new_code_cell, [quick, *cells, recipe])]
    )
    papermill_options = {"kernel_name": "python3", "language": "python"}
    ran = papermill.execute_notebook(notebook, None, **papermill_options)
    assert ["image/png" in output.data for output in outputs(ran)] == [True] * 7


@pytest.mark.filterwarnings("error")  # such as for a sign that the font lacks
def test_the_manuals_recipe_writes_a_pdf_of_one_column(tmp_path, monkeypatch, small):
    recipe = re.search(r"## Figures for a paper.*?```python\n(.*?)```", MANUAL, re.DOTALL)[1]
    monkeypatch.chdir(tmp_path)
    lsa.results.save_search(lsa.optimize(small), ".")
    with matplotlib.rc_context():
        exec(recipe, namespace := {})
        namespace["figure"].savefig("column.eps")
        for name in "geometry", "against_steering":
            getattr(lsa.figures, name)(namespace["designs"]).draw_without_rendering()
    assert b"/FontType 42" in Path("column.eps").read_bytes()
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
