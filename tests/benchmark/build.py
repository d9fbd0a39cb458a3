"""How long `make` takes, in a copy of the checkout that borrows this environment."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from tests.benchmark.report import table

SHOWN = "look_deg: 90\npattern_hz: 2000\ntaps: 512\n"


def copy_checkout(folder):
    for name in "book", "lsa", "notebooks":
        shutil.copytree(name, folder / name, ignore=shutil.ignore_patterns("_build", "results"))
    for name in "Makefile", "pyproject.toml", "requirements.lock":
        shutil.copy2(name, folder)
    (folder / ".venv").symlink_to(sys.prefix)


def make(folder, *words):
    foreign = "MAKE", "MFLAGS", "PARAMS", "PYTHON", "CONDA", "LSA_"
    own = {k: v for k, v in os.environ.items() if not k.startswith(foreign)}
    return subprocess.run(["make", *words], cwd=folder, env=own, capture_output=True, text=True)


def section():
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        copy_checkout(folder)
        (folder / "shown.yml").write_text(SHOWN)

        def timed(name, *words):
            print("make", *words, flush=True)
            before = len(list(folder.glob("book/_build/searches/*.json")))
            began = time.perf_counter()
            done = make(folder, *words)
            seconds = time.perf_counter() - began
            assert done.returncode == 0, done.stdout + done.stderr
            searches = len(list(folder.glob("book/_build/searches/*.json"))) - before
            return name, searches, f"{seconds:.0f}"

        rows = [timed("`make` from clean"), timed("`make`, with nothing changed")]
        path = folder / "notebooks/reproduction.ipynb"
        notebook = nbformat.read(path, as_version=4)
        notebook.cells[0].source += "\n\nOne more sentence."
        nbformat.write(notebook, path)
        rows += [
            timed("`make` after an edit to a notebook's prose"),
            timed("a rerun with new `look_deg`, `pattern_hz` and `taps`", "PARAMS=shown.yml"),
            timed("the conference bar", "PARAMS=book/examples/conference-bar.yml"),
        ]
    return f"""## The build

Each row is one run of `make`, in this order, in a fresh copy of the checkout. `.venv` and the
compile cache are already made.

{table(["Run", "Searches", "Time (s)"], rows)}
"""
