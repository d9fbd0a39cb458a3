"""The build, in a copy of the checkout that borrows this environment."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup

from book.tools import code_stamp, named_default, prepare
from tests.benchmark.build import copy_checkout, make
from tests.conftest import SMALL

RERUN = SMALL | {
    "mics": 8,
    "repeats": 2,
    "error_measure": "magnitude",
    "pattern": "supercardioid-3",
    "f_high_hz": 4000,
    "steer_min_deg": 30,
    "steer_max_deg": 150,
}
PARAMS = "my $(run); 'one'.yml"
CTRL_C = "import os, signal, time; os.kill(os.getppid(), signal.SIGINT); time.sleep(30)"
OUT = "runs/my-run-one"
STAND_IN = """#!/bin/sh
echo "$0 $*" >> log
sleep 0.1
mkdir -p .venv/vendor book/_build/work
touch book/_build/work/inputs.json
echo book/_build
echo done >> log
"""
STORE_AND_COMPILE = """
import numpy as np
import lsa
from lsa.notebook import store
from lsa.search import kernel

params = lsa.Parameters()
store.kept(params, lambda: lsa.SearchResult(lsa.uniform_array(), params, 0.0, ()))
kernel.bessel(np.ones((1, 1)), 1.0, 2, np.zeros((4, 1, 1)))
"""


def snapshot(folder):
    files = (p for p in folder.rglob("*") if p.is_file())
    files = (p for p in files if not {"__pycache__", "_build"} & set(p.parts))
    return {p: p.read_bytes() for p in files}


@pytest.fixture(scope="module")
def on_github():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GITHUB_SERVER_URL", "https://github.com")
        patch.setenv("GITHUB_REPOSITORY", "team/lsa")
        yield


@pytest.fixture(scope="module")
def checkout(tmp_path_factory, on_github):
    if not Path(sys.prefix, "vendor/.done").exists():
        pytest.skip("Run `make` first.")
    folder = tmp_path_factory.mktemp("checkout")
    copy_checkout(folder)
    (folder / PARAMS).write_text("".join(f"{name}: {value}\n" for name, value in RERUN.items()))
    (folder / "mine.csv").write_text("x_mm\n0\n20\n50\n")
    (folder / "matplotlibrc").write_text("figure.dpi: 150")
    own = folder / "notebooks/your-array.ipynb"
    text = own.read_text().replace("array_file = None", "array_file = 'mine.csv'")
    own.write_text(text.replace('"name": "python3"', '"name": "conda-env-lsa-py"'))
    sources = snapshot(folder / "notebooks") | snapshot(folder / "book")
    done = make(folder, f"PARAMS={PARAMS}")
    assert done.returncode == 0, done.stdout + done.stderr
    assert snapshot(folder / "notebooks") | snapshot(folder / "book") == sources
    (folder / "make.log").write_text(done.stdout)
    return folder


def test_every_page_of_a_rerun_says_how_it_differs(checkout):
    pages = list((checkout / OUT / "html").glob("*.html"))
    assert len(pages) > 35
    for page in pages:
        text = page.read_text(encoding="utf-8")
        assert "mics = 8 (default 7)" in text and "repeats = 2" in text, page
        assert ("may be false" in text) == (page.stem != "reproduction"), page
        captions = BeautifulSoup(text, "html.parser").select("article .lsa-caption")
        disclaimed = {caption.text.strip().startswith("Written for") for caption in captions}
        assert disclaimed <= {page.stem != "reproduction"}, page
    chapter = (checkout / OUT / "html/reproduction.html").read_text(encoding="utf-8")
    chapter = " ".join(chapter.split())
    assert "a_8 = " in chapter and " 8 frequencies" in chapter
    assert "error_measure = magnitude" in chapter


def test_the_page_offers_its_notebook_and_labels_its_imports(checkout):
    html = checkout / OUT / "html"
    page = (html / "signal-model.html").read_text(encoding="utf-8")
    assert page.count("Show the imports") == 1 and 'href="_sources/signal-model.ipynb"' in page
    cells = nbformat.read(html / "_sources/signal-model.ipynb", as_version=4).cells
    assert any("caption" in cell.metadata.get("tags", []) for cell in cells)
    assert any("\nmics = 8\n" in cell.source for cell in cells)


def test_the_papers_figures_come_first_and_the_progress_counts_down(checkout):
    lines = (checkout / "make.log").read_text().splitlines()
    assert "Running reproduction" in lines[0] and (checkout / OUT / "figures/fig3.pdf").exists()
    where = next(i for i, line in enumerate(lines) if f"{OUT}/figures/index.html" in line)
    left = [
        int(n) for n in re.findall(r"Notebooks: \d+ done, (\d+) left", "\n".join(lines[where:]))
    ]
    assert left == sorted(left, reverse=True) and left[0] > 20 and left[-1] == 0
    searches = len(list(checkout.glob("book/_build/searches/*.json")))
    assert lines[-3].endswith(f"Searches: {searches} done.")


def test_only_what_is_stale_is_done_again(checkout):
    assert make(checkout, f"PARAMS={PARAMS}").stdout == f"The book is at {OUT}/html/index.html\n"

    def page(name):
        return (checkout / OUT / f"html/{name}.html").read_text(encoding="utf-8")

    for name, cell in (
        ("metrics", nbformat.v4.new_markdown_cell("A new sentence.")),
        ("by-hand", nbformat.v4.new_code_cell("print('A new', 'result.')")),
    ):
        notebook = nbformat.read(checkout / f"notebooks/{name}.ipynb", as_version=4)
        notebook.cells.append(cell)
        nbformat.write(notebook, checkout / f"notebooks/{name}.ipynb")
    assert "50 mm long" in page("your-array")
    (checkout / "mine.csv").write_text("x_mm\n0\n20\n70\n")  # which that notebook reads

    said = make(checkout, f"PARAMS={PARAMS}").stdout
    assert "0 done, 2 left" in said and "Running by-hand, your-array." in said
    assert "A new sentence." in page("metrics") and "A new result." in page("by-hand")
    assert "70 mm long" in page("your-array")


def test_the_build_ignores_the_users_matplotlibrc(checkout):
    chapter = (checkout / OUT / "work/steering.ipynb").read_text(encoding="utf-8")
    assert "<ShownFigure size 520x" in chapter


def test_a_change_to_the_package_makes_every_notebook_stale(checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    before, path = code_stamp(), Path("lsa/new.css")
    path.write_text("/* new */")
    changed = code_stamp()
    path.unlink()
    assert changed != before == code_stamp()


def test_the_environment_follows_python_and_conda(checkout, tmp_path):
    def plan(*words):
        return make(checkout, "-n", "lint", *words).stdout

    assert "-m venv" not in plan(f"PYTHON={sys.executable}")
    other = tmp_path / "other-python"
    other.write_text("#!/bin/sh\necho another\n")
    other.chmod(0o755)
    assert f"{other} -m venv --clear .venv" in plan(f"PYTHON={other}")
    assert ".venv/bin/python" in plan(f"CONDA_PREFIX={tmp_path}")
    (tmp_path / "lib/python3.11/site-packages/__editable__.linear_superarray-1.pth").mkdir(
        parents=True
    )
    assert ".venv" not in plan(f"CONDA_PREFIX={tmp_path}")


@pytest.mark.parametrize("fault", [None, "copied", "no Python"])
def test_an_environment_that_was_copied_or_has_lost_its_python_is_made_anew(tmp_path, fault):
    copy_checkout(tmp_path)
    venv = tmp_path / ".venv"
    venv.unlink()
    (venv / "bin").mkdir(parents=True)
    (venv / "bin/python").symlink_to("gone" if fault == "no Python" else sys.executable)
    (venv / "bin/lsa").write_text(f"#!{'/else/.venv' if fault == 'copied' else venv}/bin/python")
    (venv / "pyvenv.cfg").touch()
    (venv / ".figures").touch()
    assert ("-m venv --clear .venv" in make(tmp_path, "-n", "figures").stdout) == bool(fault)


def test_the_inner_loop_needs_neither_node_nor_the_book(tmp_path):
    copy_checkout(tmp_path)
    (tmp_path / ".venv").unlink()
    plan = make(tmp_path, "-n", "unit", "TESTS=tests/search").stdout
    assert re.findall(r"\.\[\w+\]|npm|book\.tools", plan) == [".[figures]", ".[unit]"]
    assert plan.endswith("tests/search\n")


def test_a_parallel_make_takes_each_step_once_and_in_order(tmp_path):
    copy_checkout(tmp_path)
    (tmp_path / ".venv").unlink()
    (tmp_path / ".venv/bin").mkdir(parents=True)
    for name in "python", "pip", "npm", "node", "lint-imports":
        (tmp_path / ".venv/bin" / name).write_text(STAND_IN)
        (tmp_path / ".venv/bin" / name).chmod(0o755)
    done = make(tmp_path, "-j4", "test")
    assert done.returncode == 0, done.stderr
    lines = (tmp_path / "log").read_text().splitlines()
    begun = lines[::2]
    assert lines[1::2] == ["done"] * len(begun) and len(set(begun)) == len(begun)
    steps = re.findall(r"\.\[\w+\]|\bci\b|tools\.execute", "\n".join(begun))
    assert steps == [".[figures]", ".[book]", ".[test]", "ci", "tools.execute"]


def test_too_new_a_python_is_refused_by_name():
    (code,) = re.findall(r"^SUPPORTED := (.*)", Path("Makefile").read_text(), re.MULTILINE)
    pretend = f"import sys; sys.version_info = (3, 15, 0); {code}"
    done = subprocess.run([sys.executable, "-c", pretend], capture_output=True, text=True)
    assert done.returncode and "3.11 to 3.14" in done.stderr


def test_clean_clears_the_store_and_the_compiled_kernel(tmp_path, monkeypatch):
    for name in "NUMBA_CACHE_DIR", "LSA_STORE":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LSA_BUILD", "1")
    copy_checkout(tmp_path)
    shutil.rmtree(tmp_path / "lsa/search/__pycache__", ignore_errors=True)
    subprocess.run([sys.executable, "-c", STORE_AND_COMPILE], cwd=tmp_path, check=True)
    kept = [*tmp_path.glob("book/_build/searches/*.json"), *tmp_path.glob("lsa/**/*.nbc")]
    assert {path.suffix for path in kept} == {".json", ".nbc"}
    assert make(tmp_path, "clean").returncode == 0
    assert not any(path.exists() for path in kept)


def test_bad_parameters_stop_make_before_any_work(checkout):
    (checkout / "bad.yml").write_text("aperture: 0.2\n")
    done = make(checkout, "PARAMS=bad.yml")
    assert done.returncode and "Did you mean aperture_m?" in done.stderr
    assert "Traceback" not in done.stderr and not (checkout / "runs/bad").exists()


@pytest.mark.parametrize(
    ("code", "message"),
    [("1 / 0", "cell In [4], which begins `1 / 0`"), (CTRL_C, "Interrupted")],
)
def test_a_failed_notebook_fails_every_time_and_spares_the_book(checkout, code, message):
    path = checkout / "notebooks/ideal-pattern.ipynb"
    backup = shutil.copy2(path, checkout / "backup")
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(3, nbformat.v4.new_code_cell(code))
    nbformat.write(notebook, path)
    book = snapshot(checkout / OUT / "html")
    try:
        for _ in range(2):
            done = make(checkout, f"PARAMS={PARAMS}")
            assert done.returncode and message in done.stderr and "Traceback" not in done.stderr
    finally:
        shutil.copy2(backup, path)
    assert snapshot(checkout / OUT / "html") == book


def test_a_book_from_github_has_binder_buttons_and_no_jekyll(checkout):
    html = checkout / OUT / "html"
    assert (html / ".nojekyll").exists()
    link = "https://mybinder.org/v2/gh/team/lsa/HEAD?urlpath=lab/tree/notebooks/aliasing.ipynb"
    assert link in (html / "aliasing.html").read_text(encoding="utf-8")
    assert "mybinder.org/v2" not in (html / "notation.html").read_text(encoding="utf-8")


def test_a_new_address_or_a_named_seed_makes_the_pages_stale(tmp_path, monkeypatch):
    def recorded(settings):
        Path("my.yml").write_text(settings)
        prepare.main()
        return Path("runs/my/work/inputs.json").read_text()

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PARAMS", "my.yml")
    usual = recorded("")
    assert recorded("seed: null") == usual and not named_default(Path("runs/my/work"))
    assert recorded("seed: 0") != usual and named_default(Path("runs/my/work"))
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://github.com")
    monkeypatch.setenv("GITHUB_REPOSITORY", "another/lsa")
    assert recorded("") != usual
