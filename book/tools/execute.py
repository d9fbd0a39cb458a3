"""Run the stale notebooks with papermill, three at a time, for the parameters of one build."""

import hashlib
import json
import os
import shutil
import signal
import sys
import time
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import nbformat

from book.tools import (
    COMPUTED,
    built_with,
    code_stamp,
    figures,
    named_files,
    own_cells,
    seed_named,
    step,
)
from book.tools.kernel import for_papermill, run_notebook, working_in
from lsa.files.output import write_whole
from lsa.notebook.sounds import speech
from lsa.notebook.store import tally

AT_ONCE = 3  # on two cores, as a notebook often waits for its kernel or for a shared search
REPORT_S = 5
# The paper's figures go first, and then the slow chapters, so that both cores are busy to the end.
# The first two also compile two kernels side by side, and the last two reuse others' searches.
FIRST = COMPUTED, "sweep", "readings", "own-idea", "freedoms", "algorithm", "why-this-array"
LAST = "claims", "designer"
ORDER = {name: i - len(FIRST) for i, name in enumerate(FIRST)} | dict.fromkeys(LAST, 1)


def _run(source: Path, work: Path, parameters: dict[str, Any], stamp: str) -> str:
    """Write the executed notebook into `work`, or say what went wrong."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        notebook = run_notebook(source, source, work / "unfinished" / source.name, parameters)
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # an idle worker would print a traceback
    if isinstance(notebook, str):
        return notebook
    del notebook.metadata["papermill"]
    notebook.metadata["lsa_stamp"] = stamp
    write_whole(work / source.name, json.dumps(notebook))
    return ""


def _stamp(notebook: nbformat.NotebookNode, inputs: object) -> str:
    code = [(c.source, "parameters" in c.metadata.get("tags", [])) for c in _code(notebook)]
    return hashlib.sha256(json.dumps([code, inputs]).encode()).hexdigest()


def _code(notebook: nbformat.NotebookNode) -> list[nbformat.NotebookNode]:
    return [cell for cell in own_cells(notebook) if cell.cell_type == "code"]


def _reuse(notebook: nbformat.NotebookNode, target: Path, stamp: str) -> bool:
    """If an earlier run had the same code, put its outputs between today's Markdown cells."""
    try:
        earlier = nbformat.read(target, as_version=4)
    except (OSError, ValueError):
        return False
    if earlier.metadata.get("lsa_stamp") != stamp:
        return False
    for cell, ran in zip(_code(notebook), _code(earlier), strict=True):
        cell.outputs, cell.execution_count = ran.outputs, ran.execution_count
    notebook.metadata = earlier.metadata
    write_whole(target, json.dumps(notebook))
    return True


def _stale(work: Path, inputs: object) -> dict[Path, str]:
    """The notebooks that must run, in the order to start them, and the stamp of each."""
    sources = sorted(Path("notebooks").glob("*.ipynb"))
    stale = {}
    for source in sorted(sources, key=lambda path: ORDER.get(path.stem, 0)):
        notebook = nbformat.read(source, as_version=4)
        stamp = _stamp(notebook, [inputs, named_files(source)])
        if not _reuse(notebook, work / source.name, stamp):
            stale[source] = stamp
    if len(stale) == len(sources):  # an earlier build may have offered other files
        shutil.rmtree(work / "downloads", ignore_errors=True)
    return stale


def _progress(done: int, left: int, running: Iterable[Path], since: float) -> str:
    """One line. A notebook asks for its searches only as it runs, so more may be left."""
    searched, waiting = tally(since)
    searches = f"{searched} done" + f", at least {waiting} left" * bool(waiting)
    names = ", ".join(source.stem for source in running)
    line = f"Notebooks: {done} done, {left} left. Searches: {searches}."
    return f"{line} Running {names}." if names else line


def main(work: Path) -> None:
    """Bring `work` up to date, and mark it so."""
    began = time.time()
    parameters = for_papermill(built_with(work), seed_named(work))
    stamps = _stale(work, [parameters, code_stamp()])
    waiting, finished, said = list(stamps), 0, ""
    running: dict[Future[str], Path] = {}
    speech()  # fetch the clip now, so that every page finds it
    os.environ["PYTHONSTARTUP"] = str(Path(__file__).with_name("default_style.py").resolve())
    with working_in(work), ProcessPoolExecutor(AT_ONCE, get_context("spawn")) as pool:
        while waiting or running:
            while waiting and len(running) < AT_ONCE:
                source = waiting.pop(0)
                running[pool.submit(_run, source, work, parameters, stamps[source])] = source
            if (
                line := _progress(finished, len(stamps) - finished, running.values(), began)
            ) != said:
                print(said := line, flush=True)
            done, _ = wait(running, REPORT_S, return_when=FIRST_COMPLETED)
            for run in done:
                source = running.pop(run)
                if failure := run.result():
                    sys.exit(failure)
                if source.stem == COMPUTED:
                    ran = nbformat.read(work / source.name, as_version=4)
                    figures.save(ran, work, list(named_files(source)))
            finished += len(done)
        if finished:
            print(_progress(finished, 0, [], began), flush=True)
    (work / ".executed").touch()
    os.utime(work / ".executed", (began, began))  # a file saved during the run is still stale


if __name__ == "__main__":
    step(main)
