"""Run one notebook with papermill, for the parameters of the build that it belongs to."""

import json
import os
import sys
from dataclasses import asdict
from pathlib import Path

import nbformat
import papermill

from book.tools import built_with, step
from lsa.files.output import write_whole

QUIET = {"TQDM_DISABLE": "1", "OPENBLAS_NUM_THREADS": "1"}


def main(source: Path, target: Path) -> None:
    """Write `target` only if every cell succeeds."""
    work = target.parent
    parameters = json.loads(json.dumps(asdict(built_with(work))))  # papermill takes no tuples
    os.environ.update(QUIET, LSA_WORK=str(work.resolve()))
    unfinished = work / "unfinished" / target.name
    unfinished.parent.mkdir(exist_ok=True)
    print(f"papermill {source}", flush=True)
    try:
        notebook = papermill.execute_notebook(
            source,
            unfinished,
            parameters,
            progress_bar=False,
            request_save_on_cell_execute=False,
            extra_arguments=["--IPKernelApp.log_level=CRITICAL"],
        )
    except papermill.PapermillExecutionError as error:
        sys.exit(
            f"{source} failed in cell In [{error.exec_count}], which begins "
            f"`{error.source.splitlines()[0]}`:\n  {error.ename}: {error.evalue}\n"
            f"The notebook as far as it ran is {unfinished}"
        )
    # papermill returns normally after Ctrl-C, with the remaining cells unrun.
    if any(cell.metadata.papermill.status != "completed" for cell in notebook.cells):
        raise KeyboardInterrupt
    del notebook.metadata["papermill"]
    for cell in notebook.cells:
        if "injected-parameters" in cell.metadata.tags:
            cell.metadata.tags.append("remove-cell")
        for output in cell.get("outputs", []):  # the book takes alt text only from the cell
            if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                cell.metadata["mystnb"] = {"image": {"alt": alt}}
    write_whole(target, nbformat.writes(notebook))
    unfinished.unlink()


if __name__ == "__main__":
    step(main)
