"""Run one notebook with papermill, in a kernel of this environment."""

import json
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.manager import AsyncKernelManager

from lsa import Parameters, SearchInterrupted
from lsa.notebook.store import BUILD_VARIABLE, WORK_VARIABLE
from lsa.results import save_interrupted

ENVIRONMENT = {
    "TQDM_DISABLE": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "JUPYTER_PREFER_ENV_PATH": "1",  # the user may have a kernel of the same name
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",  # whatever the shell has
    BUILD_VARIABLE: "1",
}


class _Kernel(AsyncKernelManager):
    """It is killed when its notebook ends, but after Ctrl-C it has time to save a search."""

    async def shutdown_kernel(  # type: ignore[override]
        self, now: bool = False, restart: bool = False
    ) -> None:
        interrupted = isinstance(sys.exception(), KeyboardInterrupt)
        await super().shutdown_kernel(now=not interrupted, restart=restart)


@contextmanager
def working_in(work: Path) -> Iterator[None]:
    """Have notebooks keep their searches in the store, and put their downloads in `work`.

    An interrupted search saves its array beside `work`. Each such file is named in the interrupt.
    """
    os.environ.update(ENVIRONMENT | {WORK_VARIABLE: str(work.resolve())})
    pattern = "array-interrupted*.json"
    earlier = set(work.parent.glob(pattern))
    try:
        yield
    except SearchInterrupted as stop:  # a search of this process, and not of a kernel
        note = save_interrupted(stop.result, work.parent).removeprefix("Interrupted. ")
        raise KeyboardInterrupt(note) from None
    except KeyboardInterrupt:
        new = sorted(set(work.parent.glob(pattern)) - earlier)
        notes = [f"A search's best array so far is in {path}" for path in new]
        raise KeyboardInterrupt(*notes) from None


def for_papermill(params: Parameters, seed_named: bool) -> dict[str, Any]:
    """The parameters by name, with lists for tuples, which papermill does not take."""
    return json.loads(json.dumps(asdict(params))) | ({} if seed_named else {"seed": None})


def run_notebook(
    source: Path, cells: Any, unfinished: Path, parameters: dict[str, Any]
) -> nbformat.NotebookNode | str:
    """Return the executed notebook if every cell succeeds. Otherwise say what went wrong.

    `cells` is the notebook at `source`, or a part of it. What ran of a failed one is left at
    `unfinished`.
    """
    unfinished.parent.mkdir(parents=True, exist_ok=True)
    papermill.execute.logger.setLevel("ERROR")  # a chapter lists only the parameters that it uses
    logging.getLogger("asyncio").disabled = True  # it reports each task that Ctrl-C cuts short
    try:
        notebook = papermill.execute_notebook(
            cells,
            unfinished,
            parameters,
            kernel_name="python3",  # whichever kernel the notebook was saved with
            language="python",
            kernel_manager_class=_Kernel,
            progress_bar=False,
            request_save_on_cell_execute=False,
            extra_arguments=["--IPKernelApp.log_level=CRITICAL", "--HistoryManager.enabled=False"],
        )
    except papermill.PapermillExecutionError as error:
        return (
            f"{source} failed in cell In [{error.exec_count}], which begins "
            f"`{error.source.splitlines()[0]}`:\n  {error.ename}: {error.evalue}\n"
            f"The notebook as far as it ran is {unfinished}"
        )
    # papermill may return normally after Ctrl-C, with the remaining cells unrun.
    if any(cell.metadata.papermill.status != "completed" for cell in notebook.cells):
        raise KeyboardInterrupt
    unfinished.unlink()
    return notebook
