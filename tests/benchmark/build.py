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

LAST, LAST_COMMIT = "1.5.0", "213588c"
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


def copy_release(folder):
    """The last release, with files so old that make installs nothing."""
    archive = subprocess.run(["git", "archive", LAST_COMMIT], capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    for file in folder.rglob("*"):
        os.utime(file, (0, 0))
    (folder / ".venv").symlink_to(sys.prefix)


def times(folder, examples=()):
    """Each run's name, with the number of searches that it stored and its seconds."""
    (folder / "shown.yml").write_text(SHOWN)
    for flags in "-p filter jacobi-anger", "-p filter exact", "-p error_measure shape":
        command = f"-m lsa optimize --out warm -p generations 0 {flags}"  # fills the compile cache
        subprocess.run([sys.executable, *command.split()], cwd=folder, capture_output=True)

    def timed(*words):
        print("make", *words, flush=True)
        before = len(list(folder.glob("book/_build/searches/*.json")))
        began = time.perf_counter()
        done = make(folder, *words)
        seconds = time.perf_counter() - began
        assert done.returncode == 0, done.stdout + done.stderr
        searches = len(list(folder.glob("book/_build/searches/*.json"))) - before
        return searches, f"{seconds:.0f}"

    found = {"`make` from clean": timed(), "`make`, with nothing changed": timed()}
    path = folder / "notebooks/reproduction.ipynb"
    notebook = nbformat.read(path, as_version=4)
    notebook.cells[0].source += "\n\nOne more sentence."
    nbformat.write(notebook, path)
    found["`make` after an edit to a notebook's prose"] = timed()
    found["a rerun with new `look_deg`, `pattern_hz` and `taps`"] = timed("PARAMS=shown.yml")
    for name in examples:
        found[f"the example `{name}`"] = timed(f"PARAMS=book/examples/{name}")
    return found


def section():
    with TemporaryDirectory() as now, TemporaryDirectory() as last:
        copy_checkout(Path(now))
        copy_release(Path(last))
        ours, theirs = times(Path(now), ["conference-bar.yml"]), times(Path(last))
    rows = [(name, *ours[name], *theirs.get(name, ("", ""))) for name in ours]
    header = ["Run", "Searches", "Time (s)", f"Searches in {LAST}", f"Time in {LAST} (s)"]
    return f"""## The build

Each row is one run of `make`, in this order, in a fresh copy of the checkout. `.venv` and the
compile cache are already made. Release {LAST}, from the git history, is measured straight
afterwards, as a yardstick for the machine.

{table(header, rows)}
"""
