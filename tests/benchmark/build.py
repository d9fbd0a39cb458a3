"""How long `make` takes, in a copy of the checkout that borrows this environment."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import numpy as np

from tests.benchmark.report import table
from tests.benchmark.search import process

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


def times(folder):
    """Each run's name, with the number of searches that it stored and its seconds."""
    (folder / "shown.yml").write_text(SHOWN)
    shutil.rmtree(folder / "lsa/search/__pycache__", ignore_errors=True)

    def timed(*words):
        print("make", *words, flush=True)
        before = len(list(folder.glob("book/_build/searches/*.json")))
        began = time.perf_counter()
        done = make(folder, *words)
        seconds = time.perf_counter() - began
        assert done.returncode == 0, done.stdout + done.stderr
        searches = len(list(folder.glob("book/_build/searches/*.json"))) - before
        return searches, seconds

    found = {"`make` from clean": timed(), "`make`, with nothing changed": timed()}
    path = folder / "notebooks/reproduction.ipynb"
    notebook = nbformat.read(path, as_version=4)
    notebook.cells[0].source += "\n\nOne more sentence."
    nbformat.write(notebook, path)
    found["`make` after an edit to a notebook's prose"] = timed()
    found["a rerun with new `look_deg`, `pattern_hz` and `taps`"] = timed("PARAMS=shown.yml")
    return found


def section():
    with TemporaryDirectory() as folder:
        copy_checkout(Path(folder))
        found = times(Path(folder))
    search_s = np.median([process().seconds for _ in range(3)])
    rows = [(name, n, f"{s:.0f}", f"{s / search_s:.0f}") for name, (n, s) in found.items()]
    return f"""## The build

Each row is one run of `make`, in this order, in a fresh copy of the checkout with `.venv` already
made. The first run includes compiling the searches. The yardstick is one `lsa optimize`, which took
{search_s:.1f} s straight afterwards. Besides the stored searches, every run of all the notebooks
makes 13 that are not stored, as their code is on show in a chapter.

{table(["Run", "Searches stored", "Time (s)", "Times one search"], rows)}
"""
