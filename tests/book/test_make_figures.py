"""`make figures`, in a copy of the checkout: what it leaves, and what it must never lose."""

import json
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup

import lsa
from tests.benchmark.build import copy_checkout, make
from tests.book.cells import undrawn_reproduction
from tests.conftest import ROW, SMALL

pytestmark = pytest.mark.slow
OUT = Path("runs/my/figures")
NOTEBOOK = Path("notebooks/reproduction.ipynb")
CTRL_C = """
import os, signal, time
from lsa.search.progress import Scorekeeper

usual = Scorekeeper.end_generation

def interrupt(keeper, scores):
    usual(keeper, scores)
    os.kill(os.getpid(), signal.SIGINT)
    time.sleep(1)

Scorekeeper.end_generation = interrupt
"""
NO_SEARCH = "import lsa.search.seeds\nlsa.search.seeds.run_search = lambda *_: 1 / 0"
FULL_DISK = """
import lsa.plotting.canvas

def save_figure(*_):
    raise OSError(28, "No space left on device")

lsa.plotting.canvas.save_figure = save_figure
"""


def figures(folder, **changes):
    (folder / "my.yml").write_text(json.dumps(SMALL | {"repeats": 2} | changes))
    return make(folder, "figures", "PARAMS=my.yml")


def add_to_parameters_cell(folder, code):
    notebook = nbformat.read(folder / NOTEBOOK, as_version=4)
    (cell,) = (c for c in notebook.cells if "parameters" in c.metadata.get("tags", []))
    cell.source += f"\n{code}"
    notebook.metadata.kernelspec.name = "conda-env-lsa-py"  # as a reader's Jupyter may save it
    nbformat.write(notebook, folder / NOTEBOOK)


def add_to_the_step(folder, code):
    """Have the process that make starts run this code first."""
    with (folder / "book/tools/kernel.py").open("a") as file:
        file.write(f"\n{code}")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_one_message(done, words):
    assert done.returncode and words in done.stderr and "Traceback" not in done.stderr, done.stderr


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    copy_checkout(folder)
    nbformat.write(undrawn_reproduction(), folder / NOTEBOOK)
    done = figures(folder)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture
def checkout(first_run, tmp_path):
    """A checkout that holds the results of one small search."""
    return shutil.copytree(first_run, tmp_path / "checkout", symlinks=True)


def test_it_leaves_files_and_a_page_that_needs_nothing_else(checkout):
    shutil.rmtree(checkout / "runs")
    shutil.copy(NOTEBOOK, checkout / NOTEBOOK)
    (checkout / "matplotlibrc").write_text("figure.autolayout: True")
    lsa.save_array(lsa.Array([0, 0.02, 0.05], [1, 1, 1]), checkout / "<b>.json")
    done = figures(checkout, filter="exact", f_high_hz=3400, array_file="<b>.json")
    assert done.returncode == 0 and "not from this run" not in done.stdout, done.stderr

    files = contents(checkout / OUT)
    summary = json.loads(files["summary.json"])
    assert set(files) == {*summary["files"], "summary.json", "index.html"}
    assert "evaluations" not in summary
    page = BeautifulSoup(files["index.html"], "html.parser")
    pictures = sum(name.endswith(".png") for name in files)
    assert (
        pictures >= 5 and [image["src"][:10] for image in page("img")] == ["data:image"] * pictures
    )
    assert all(link["href"].startswith(("data:", "https:")) for link in page("a"))
    assert not page(["script", "b"]) and "$" not in page.text
    assert "f_high_hz = 3400" in page.text and "Your array loses to LSA-II" in page.text

    assert_one_message(figures(checkout, array_file="missing.csv"), "missing.csv")
    assert contents(checkout / OUT) == files


def test_params_alone_decides_and_a_new_look_deg_starts_no_search(checkout):
    before = contents(checkout / OUT)
    lsa.save_array(ROW, checkout / "mine.json")
    add_to_parameters_cell(checkout, f"array_file = 'mine.json'\nresults_dir = 'x'\n{NO_SEARCH}")
    add_to_the_step(checkout, NO_SEARCH)
    done = figures(checkout, look_deg=90)
    assert done.returncode == 0, done.stderr
    assert len(json.loads(before["summary.json"])["searches"]) == 2
    after = contents(checkout / OUT)
    assert json.loads(after["summary.json"])["array"] == json.loads(before["summary.json"])["array"]
    assert set(after) == set(before) and after["fig3.csv"] != before["fig3.csv"]


def test_an_array_in_the_folder_is_neither_deleted_nor_replaced(checkout):
    before = contents(checkout / OUT)
    done = figures(checkout, array_file=f"{OUT}/array.csv")
    assert done.stdout.endswith("not from this run: array.json, array.xml, history.csv\n")
    after = contents(checkout / OUT)
    assert all(after[name] == before[name] for name in ("array.csv", "array.json", "history.csv"))

    lsa.save_array(ROW, checkout / OUT / "metrics.csv")
    assert_one_message(figures(checkout, array_file=f"{OUT}/metrics.csv"), "would overwrite")
    assert lsa.load_array(checkout / OUT / "metrics.csv") == ROW


def test_ctrl_c_saves_the_best_array_so_far(checkout):
    before = contents(checkout / OUT)
    add_to_the_step(checkout, CTRL_C)
    assert_one_message(figures(checkout, seed=2), "is in runs/my/array-interrupted.json\n")
    assert len(lsa.load_array(checkout / "runs/my/array-interrupted.json")) == 7
    assert contents(checkout / OUT) == before and not list(checkout.glob("runs/my/.*"))


def test_files_that_the_notebook_cannot_save_fail_the_run(checkout):
    before = contents(checkout / OUT)
    add_to_parameters_cell(checkout, FULL_DISK)
    assert_one_message(figures(checkout, look_deg=90), "No space left on device")
    assert contents(checkout / OUT) == before


def test_so_does_a_page_that_cannot_be_written(checkout):
    before = contents(checkout / OUT)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(before["index.html"]) // 2, usual[1]))
    try:
        done = figures(checkout, look_deg=90)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert_one_message(done, "File too large")
    assert contents(checkout / OUT) == before


@pytest.mark.parametrize("target", ["figures", "book"])
def test_a_tilde_in_params_is_the_home_folder(checkout, tmp_path, monkeypatch, target):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "home.yml").write_text("mcis: 8\n")
    assert_one_message(make(checkout, target, "PARAMS=~/home.yml"), "Did you mean mics?")


def test_the_figures_and_the_inner_loop_need_nothing_that_only_the_book_does(checkout, monkeypatch):
    monkeypatch.setenv("PIP_NO_COMPILE", "0")  # pip reads that as "do not compile", for speed
    (checkout / ".venv").unlink()
    shutil.copy("README.md", checkout)
    done = make(checkout, "figures", "PARAMS=my.yml", f"PYTHON={sys.executable}")
    assert done.returncode == 0, done.stdout + done.stderr
    shutil.copytree("tests", checkout / "tests")
    monkeypatch.setenv("PYTEST_ADDOPTS", "--collect-only")  # which imports every test's file
    done = make(checkout, "unit")
    assert done.returncode == 0, done.stdout + done.stderr
    installed = subprocess.check_output([checkout / ".venv/bin/pip", "freeze"], text=True).lower()
    shutil.rmtree(checkout / ".venv")
    assert "papermill==" in installed
    assert not any(name in installed for name in ("nodejs", "sphinx", "widget", "sympy", "pyroom"))
