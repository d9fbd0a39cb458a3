"""Run the reproduction alone, and write its files and one page that needs nothing else."""

import base64
import json
import os
import re
import shutil
import sys
from collections.abc import Sequence
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from markdown_it import MarkdownIt

from book.tools import build_folder, parameter_file, step
from book.tools.kernel import for_papermill, run_notebook, working_in
from lsa import Parameters, load_array
from lsa.files.arrays import check_array
from lsa.files.output import check_folder, check_not_replaced, leftovers, staging
from lsa.files.parameters import read_settings
from lsa.notebook.store import kept
from lsa.parameters import stated
from lsa.search import check_search
from lsa.search.seeds import contenders, search_all
from lsa.values import is_null

SOURCE = Path("notebooks/reproduction.ipynb")
PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>The figures of arXiv:2510.26822, drawn anew</title>
<link rel="icon" href="data:,">
<style>
body {{ max-width: 46em; margin: 2em auto; padding: 0 1em; font: 1rem/1.55 system-ui, sans-serif; }}
img {{ display: block; width: 560px; max-width: 100%; margin: 1em auto; }}
code {{ overflow-wrap: anywhere; }}
pre, .lsa-table {{ overflow-x: auto; }}
table {{ border-collapse: collapse; margin: 1em 0; }}
td, th {{ padding: 0.3em 0.8em; border-bottom: 1px solid #ccc; text-align: left; }}
.caption {{ color: #555; font-size: 0.92em; }}
</style>
<main>
{body}
</main>
</html>
"""


def _checked_inputs(name: str) -> tuple[Parameters, bool, str | None]:
    """A file's parameters, whether it names a seed, and the ``array_file`` that it may name."""
    settings = stated(read_settings(name, also=("array_file",))) if name else {}
    array_file = settings.pop("array_file", None)
    params = Parameters().replace(**settings)
    if is_null(array_file):
        array_file = None
        check_search(params)
    else:
        array_file = os.path.expanduser(str(array_file))
        check_array(load_array(array_file), params)
    return params, "seed" in settings, array_file


def _embedded(data: bytes, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def _prose(markdown: str) -> str:
    """Markdown as HTML. The other chapters are not at hand, so links to them become text."""
    html = MarkdownIt().render(markdown)
    return re.sub(r'<a href="(?!https:)[^>]*>(.*?)</a>', r"\1", html, flags=re.DOTALL)


def _output(output: Any, cell: Any) -> str:
    data = output.get("data", {})
    if "image/svg+xml" in data:
        image = _embedded(data["image/svg+xml"].encode(), "image/svg+xml")
        return f'<img alt="{escape(cell.metadata.mystnb.image.alt)}" src="{image}">'
    if "text/markdown" in data:
        return _prose(data["text/markdown"])
    return data.get("text/html") or f"<p>{escape(output.get('text', ''))}</p>"


def _without_sliders(notebook: Any) -> list:
    return [cell for cell in notebook.cells if "sliders" not in cell.metadata.get("tags", [])]


def page(notebook: Any, downloads: Path) -> str:
    """An executed notebook's prose and outputs, with the files that it links to inside."""

    def attached(link: re.Match[str]) -> str:
        path = downloads / link[1]
        content = _embedded(path.read_bytes(), "application/octet-stream")
        return f'href="{content}" download="{path.name}"'

    parts = []
    for cell in _without_sliders(notebook):
        if cell.cell_type == "code":
            parts += [_output(output, cell) for output in cell.outputs]
        elif "caption" in cell.metadata.get("tags", []):
            parts.append(f'<div class="caption">{_prose(cell.source)}</div>')
        else:
            parts.append(_prose(cell.source))
    return PAGE.format(body=re.sub(r'href="(results/.*?)" download', attached, "\n".join(parts)))


def save(notebook: Any, work: Path, arrays: Sequence[str] = ()) -> None:
    """Put an executed reproduction's page and files in ``figures/``, beside `work`, and say so.

    `arrays` has the paths of the array files that it read, which must not be replaced.
    """
    out = work.parent / "figures"
    saved = work / "downloads/results/reproduction"
    names = [*json.loads((saved / "summary.json").read_text())["files"], "summary.json"]
    check_not_replaced(arrays, out, names, remedy="Copy it to another folder, and name that.")
    with staging(out) as fresh:
        (fresh / "index.html").write_text(page(notebook, work / "downloads"), encoding="utf-8")
        for name in names:
            shutil.copy(saved / name, fresh)
    print(
        f"The paper's figures are in {out / 'index.html'}, with their files beside it.", flush=True
    )
    if remark := leftovers(out, names, arrays):
        print(remark)


def main() -> None:
    """Leave all in ``figures/``, in the folder of the build that PARAMS names."""
    name = parameter_file()
    params, seed_named, array_file = _checked_inputs(name)
    # papermill sets everything, so that nothing saved in the notebook's own cell counts.
    inputs = for_papermill(params, seed_named) | {"array_file": array_file}
    build = build_folder(name)
    check_folder(build / "figures")
    build.mkdir(parents=True, exist_ok=True)
    notebook = nbformat.read(SOURCE, as_version=4)
    notebook.cells = _without_sliders(notebook)
    with TemporaryDirectory(dir=build, prefix=".unfinished-") as scratch:
        work = build / Path(scratch).name  # a relative path, for the messages
        with working_in(work):
            if (
                array_file is None
            ):  # here a bar can reach the terminal; the notebook finds them kept
                search_all(contenders(params, seed_named), sys.stderr.isatty(), kept)
            ran = run_notebook(SOURCE, notebook, build / "work/unfinished" / SOURCE.name, inputs)
        if isinstance(ran, str):
            sys.exit(ran)
        save(ran, work, [array_file] if array_file else [])


if __name__ == "__main__":
    step(main)
