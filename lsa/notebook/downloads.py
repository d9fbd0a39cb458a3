"""The files that a chapter offers."""

import os
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from lsa.errors import InputError
from lsa.notebook.live import live
from lsa.notebook.outputs import folded
from lsa.notebook.settings import PLACES
from lsa.notebook.store import BUILD_VARIABLE, WORK_VARIABLE


def offer(save: Callable[[Any, Path], object], result: object, name: str, label: str = "") -> None:
    """Save a result in ``results_dir/name/``, and link to it.

    By default ``results_dir`` is ``results``, in the kernel's working directory. The links start
    from that directory too, or from the output notebook's if papermill has ``--inject-paths``.

    Parameters
    ----------
    save : callable
        A function of the result and a folder, such as `lsa.results.save_search`.
    result : object
        What to save.
    name : str
        The folder's name.
    label : str
        What stands before the links. By default, the folder's name.
    """
    work = os.environ.get(WORK_VARIABLE)
    place = PLACES["results"] / name
    folder = Path(work, "downloads", place) if work else place
    try:
        summary = save(result, folder)
    except (InputError, OSError) as error:
        if BUILD_VARIABLE in os.environ:  # make must not publish a page without its files
            raise
        print(f"Nothing was saved. {error}")
        return
    files = sorted(file.name for file in folder.iterdir() if not file.name.startswith("."))
    if isinstance(summary, dict) and "files" in summary:  # leave out what an earlier run left
        files = [file for file in files if file in (*summary["files"], "summary.json")]
    address = quote(Path(os.path.relpath(place, PLACES["notebook"])).as_posix())
    links = (f'<a href="{address}/{quote(f)}" download>{escape(f)}</a>' for f in files)
    row = " · ".join(links)
    label = f"Download {label or name}"
    if len(files) > 6:
        html = folded(f"{label} ({len(files)} files)", f'<p class="lsa-files">{row}</p>')
    else:
        html = f'<p class="lsa-files"><strong>{escape(label)}:</strong> {row}</p>'
    live(f"Run All saves, in {place.as_posix()}/: {', '.join(files)}", html)
