"""Run the stale notebooks with papermill, three at a time, for the parameters of one build."""

import hashlib
import json
import os
import shutil
import signal
import sys
import time
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import nbformat

from book.tools import built_with, code_stamp, named_files, own_cells, step
from book.tools.kernel import for_papermill, run_notebook, working_in
from lsa.files.output import write_whole
from lsa.notebook.sounds import speech

AT_ONCE = 3  # on two cores, as a notebook often waits for its kernel or for a shared search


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
    write_whole(work / source.name, nbformat.writes(notebook))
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
    write_whole(target, nbformat.writes(notebook))
    return True


def main(work: Path) -> None:
    """Bring `work` up to date, and mark it so."""
    began = time.time()
    parameters = for_papermill(built_with(work))
    inputs = [parameters, code_stamp()]
    speech()  # fetch the clip now, so that every page finds it
    waiting = []
    sources = sorted(Path("notebooks").glob("*.ipynb"))
    for source in sources:
        notebook = nbformat.read(source, as_version=4)
        stamp = _stamp(notebook, [inputs, named_files(source)])
        if not _reuse(notebook, work / source.name, stamp):
            code = "".join(cell.source for cell in _code(notebook))
            slow = 10 * code.count("study(") + code.count("searched(")
            waiting.append((slow, source, stamp))
    if len(waiting) == len(sources):  # an earlier build may have offered other files
        shutil.rmtree(work / "downloads", ignore_errors=True)
    waiting.sort()  # the slow ones go first, so that both cores are busy to the end
    running: set[Future[str]] = set()
    with working_in(work), ProcessPoolExecutor(AT_ONCE, get_context("spawn")) as pool:
        while waiting or running:
            while waiting and len(running) < AT_ONCE:
                _, source, stamp = waiting.pop()
                print(f"Running {source}; {len(waiting)} more to start", flush=True)
                running.add(pool.submit(_run, source, work, parameters, stamp))
            done, running = wait(running, return_when=FIRST_COMPLETED)
            for failure in filter(None, (run.result() for run in done)):
                sys.exit(failure)
    (work / ".executed").touch()
    os.utime(work / ".executed", (began, began))  # a file saved during the run is still stale


if __name__ == "__main__":
    step(main)
