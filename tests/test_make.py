"""The build, in a copy of the checkout that borrows this environment."""

import os
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest

from tests.conftest import SMALL

RERUN = SMALL | {
    "mics": 8,
    "pattern": "supercardioid-3",
    "f_high_hz": 4000,
    "steer_min_deg": 30,
    "steer_max_deg": 150,
}
PARAMS = "my $(run); 'one'.yml"
CTRL_C = "import os, signal, time; os.kill(os.getppid(), signal.SIGINT); time.sleep(30)"
OUT = "runs/my-run-one"


def make(folder, *words):
    own = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "MFLAGS", "PARAMS"))}
    return subprocess.run(["make", *words], cwd=folder, env=own, capture_output=True, text=True)


def snapshot(folder):
    files = (p for p in folder.rglob("*") if p.is_file() and "__pycache__" not in p.parts)
    return {p: p.read_bytes() for p in files}


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    if not Path(".venv/vendor/.done").exists():
        pytest.skip("Run `make` first.")
    folder = tmp_path_factory.mktemp("checkout")
    for name in "book", "lsa", "notebooks":
        shutil.copytree(name, folder / name, ignore=shutil.ignore_patterns("_build"))
    for name in "Makefile", "pyproject.toml", "requirements.lock":
        shutil.copy2(name, folder)
    (folder / ".venv").symlink_to(Path(".venv").resolve())
    (folder / PARAMS).write_text("".join(f"{name}: {value}\n" for name, value in RERUN.items()))
    sources = snapshot(folder / "notebooks") | snapshot(folder / "book")
    done = make(folder, f"PARAMS={PARAMS}")
    assert done.returncode == 0, done.stdout + done.stderr
    assert snapshot(folder / "notebooks") | snapshot(folder / "book") == sources
    return folder


def test_every_page_of_a_rerun_says_how_it_differs(checkout):
    pages = list((checkout / OUT / "html").glob("*.html"))
    assert len(pages) > 25
    for page in pages:
        assert "mics = 8 (default 7)" in page.read_text(encoding="utf-8"), page
    chapter = (checkout / OUT / "html/reproduction.html").read_text(encoding="utf-8")
    assert "The 8 microphones" in chapter and "from 200 to 4000 Hz" in chapter
    assert "These verdicts are for the paper" not in chapter


def test_only_what_is_stale_is_done_again(checkout):
    assert make(checkout, f"PARAMS={PARAMS}").stdout == f"The book is at {OUT}/html/index.html\n"

    def rerun_after(changed):
        plan = make(checkout, "-n", "-W", changed, "html", f"OUT={OUT}").stdout
        return plan.count("book.tools.execute"), plan.count("book.tools.publish")

    assert rerun_after("book/notation.md") == (0, 1)
    assert rerun_after("notebooks/steering.ipynb") == (1, 1)
    assert rerun_after("lsa/array.py") == (len(list(checkout.glob("notebooks/*.ipynb"))), 1)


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
    path = checkout / "notebooks/steering.ipynb"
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
