"""A chapter as its page shows it, and as its reader downloads it."""

import json
import shutil
import subprocess
import sys
from dataclasses import asdict

import nbformat
import papermill
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import lsa
from book.tools.links import source_address
from book.tools.publish import _chapter, _download
from lsa.notebook.equations import link_equations
from lsa.notebook.settings import CELL_HEADING

CAPTION = "It rises. See [aliasing](aliasing.ipynb) and [the formats](../book/formats.md)."
IMPORTS = "from lsa.notebook import start\n\nparams = start(globals())"
RERUN = lsa.Parameters(mics=8, pattern=[0.3, 0.5, 0.2], filter="exact")


def built(path, params):
    """Write a small chapter with papermill's cell in it, as the build leaves it."""
    cells = [
        new_code_cell(f"{CELL_HEADING}\nlook_deg = 60", metadata={"tags": ["parameters"]}),
        new_code_cell(IMPORTS, metadata={"tags": ["hide-input"]}),
        new_code_cell("print(repr(params))  # of no import", metadata={"tags": ["hide-input"]}),
        new_markdown_cell(CAPTION, metadata={"tags": ["caption"]}),
    ]
    kernel = {"name": "python3", "language": "python", "display_name": "Python 3"}
    notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    values = json.loads(json.dumps(asdict(params)))
    papermill.execute_notebook(notebook, path, values, prepare_only=True)
    return path


@pytest.mark.parametrize("params", [lsa.Parameters(), RERUN])
def test_run_all_keeps_the_captions_the_parameters_and_the_readers_edit(tmp_path, params):
    text = _download(built(tmp_path / "a.ipynb", params), params)
    notebook = nbformat.reads(text.replace("look_deg = 60", "look_deg = 10"), as_version=4)
    nbformat.validate(notebook)
    *_, printed, caption = papermill.execute_notebook(notebook, None).cells
    assert (caption.cell_type, caption.source) == ("markdown", CAPTION)
    assert printed.outputs[0].text.strip() == repr(params.replace(look_deg=10))


def test_only_the_fold_of_the_imports_is_labelled(tmp_path):
    text = _chapter(built(tmp_path / "a.ipynb", RERUN), "").decode()
    cells = nbformat.reads(text, as_version=4).cells
    (labelled,) = [cell for cell in cells if "mystnb" in cell.metadata]
    assert labelled.source == IMPORTS
    assert "imports" in labelled.metadata.mystnb.code_prompt_show


def test_a_measurement_in_brackets_is_not_an_equation():
    assert link_equations("| 20 (24) | 1.5 (3) |") == "| 20 (24) | 1.5 (3) |"
    assert link_equations("Filter (23)").startswith("Filter [(23)](")


def test_a_source_inside_another_repository_does_not_link_to_that(tmp_path, monkeypatch):
    monkeypatch.delenv("GITHUB_REPOSITORY", raising=False)
    for words in ["init", "-q"], ["remote", "add", "origin", "https://git.example/me/thesis"]:
        subprocess.run(["git", *words], cwd=tmp_path, check=True)
    (tmp_path / "lsa").mkdir()
    monkeypatch.chdir(tmp_path / "lsa")
    assert source_address() == ""


@pytest.mark.slow
def test_jupyter_book_alone_says_to_use_make(tmp_path):
    shutil.copytree("book", tmp_path / "book", ignore=shutil.ignore_patterns("_build"))
    command = [shutil.which("jb", path=f"{sys.prefix}/bin"), "build", "book"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode and done.stderr.count("\n") == 1 and "`make`" in done.stderr
