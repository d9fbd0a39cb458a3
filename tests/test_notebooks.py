"""The committed notebooks, their guard, and their use with plain papermill."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import papermill
import pytest

import lsa
from book.tools.refresh import parameters_cell
from lsa.notebook import check, run, searched, table
from tests.conftest import SMALL

NOTEBOOKS = sorted(Path("notebooks").glob("*.ipynb"))


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_executed_clean_and_has_the_default_parameters(path):
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert "parameters" in code[0].metadata.tags
    assert code[0].source == parameters_cell(code[0].source)
    assert outputs(notebook) and set(notebook.metadata) == {"kernelspec", "language_info"}
    assert not re.search(r"(?i)nbval[-_]|model_id|site-packages", path.read_text(encoding="utf-8"))


def test_every_equation_is_in_the_chapter_that_the_index_names():
    rows = re.findall(r"\| \((\d+)\) \|.*\{doc\}`(.+?)`", Path("book/equations.md").read_text())
    assert [int(number) for number, _ in rows] == list(range(1, 25))
    for number, chapter in rows:
        assert rf"\\tag{{{number}}}" in Path(f"notebooks/{chapter}.ipynb").read_text("utf-8")


@pytest.mark.parametrize("where", [None, "figure", "prose"])
def test_a_changed_number_fails_the_guard(tmp_path, where):
    notebook = nbformat.read("notebooks/jacobi-anger.ipynb", as_version=4)
    if where:
        key = "text/plain" if where == "figure" else "application/papermill.record/text/plain"
        found = (o["data"] for o in outputs(notebook) if "data" in o)
        data = next(d for d in found if re.search(r"\d\.\d", d.get(key, "")))
        data[key] = data[key][:-1] + str((int(data[key][-1]) + 1) % 10)
    nbformat.write(notebook, tmp_path / "copy.ipynb")
    for name in "conftest.py", "nbval.cfg":
        shutil.copy(f"notebooks/{name}", tmp_path)
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "."]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == (1 if where else 0), done.stdout
    assert ("1 failed" in done.stdout) == bool(where)


def test_a_check_can_fail():
    for wrong in 1.001, np.nan:
        with pytest.raises(AssertionError, match="Check failed: it"):
            check("it", [1, wrong], [1, 1])


def test_text_in_a_table_stays_text(monkeypatch):
    shown = []
    monkeypatch.setattr("lsa.notebook.display.display", lambda data, raw: shown.append(data))
    table(['"><b>'], [["<script>"], [-1e-17]])
    assert not re.search("<b>|<script>|−0", shown[0]["text/html"])


def test_plain_papermill_takes_parameters_and_says_so(tmp_path):
    changes = SMALL | {"mics": 9, "aperture_m": "2e-1", "pattern": "hypercardioid-3"}
    notebook = papermill.execute_notebook(
        "notebooks/reproduction.ipynb", None, changes, cwd=tmp_path
    )
    text = str([output.get("data", {}).get("text/plain") for output in outputs(notebook)])
    assert "mics = 9 (default 7)" in text and "The 9 microphones" in text
    assert not list(tmp_path.iterdir())


def test_the_array_notebook_reads_a_file(tmp_path):
    lsa.save_array(lsa.uniform_array(), tmp_path / "mine.xml")
    changes = {"array_file": "mine.xml"}
    notebook = papermill.execute_notebook("notebooks/your-array.ipynb", None, changes, cwd=tmp_path)
    assert "jacobi-anger | 28.42" in str(outputs(notebook))


def test_a_notebook_refuses_a_misspelt_name():
    with pytest.raises(papermill.PapermillExecutionError, match="Did you mean mics"):
        papermill.execute_notebook("notebooks/steering.ipynb", None, {"mcis": 8})


def test_searches_are_shared_only_for_the_same_parameters(tmp_path, monkeypatch, small):
    monkeypatch.setenv(run.WORK_VARIABLE, str(tmp_path))
    first, calls = searched(small), []
    monkeypatch.setattr(run, "optimize", lambda params, progress: calls.append(params) or first)
    assert searched(small) == first and not calls
    searched(small.replace(speed_of_sound=343))
    assert len(calls) == 1
