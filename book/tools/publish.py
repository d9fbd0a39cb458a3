"""Build the HTML from the executed notebooks, and put it in place only if it is flawless."""

import json
import re
import shutil
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_output

from book.tools import (
    COMPUTED,
    built_with,
    code_stamp,
    own_cells,
    seed_named,
    step,
    written_metadata,
)
from book.tools.links import for_the_book
from lsa import Parameters
from lsa.files.output import uninterrupted
from lsa.notebook.outputs import behind_figure, captioned
from lsa.parameters import differences

WHOLE = "_build/whole"  # this file marks a build of the pages that finished
IMPORTS_FOLD = {
    "code_prompt_show": "Show the imports and setup, which a copy of this page needs",
    "code_prompt_hide": "Hide the imports and setup",
}
WORKING_FOLD = {"code_prompt_show": "Show the working", "code_prompt_hide": "Hide the working"}
NOT_THIS_RUN = "Written for the paper's settings, not for this rerun:"


def _chapter(path: Path, address: str, rerun: bool = False) -> bytes:
    """An executed notebook, as the book needs it."""
    notebook = nbformat.read(path, as_version=4)
    if rerun and path.stem != COMPUTED:
        _disclaim(notebook.cells)
    notebook.cells = _with_captions(_lead_first(own_cells(notebook)))
    for cell in notebook.cells:
        cell.metadata = written_metadata(cell)
        if cell.cell_type == "markdown":
            cell.source = for_the_book(cell.source, address)
        elif re.search(r"(?m)^(from \S+ )?import ", cell.source):
            cell.metadata["mystnb"] = IMPORTS_FOLD | cell.metadata.get("mystnb", {})
        elif "hide-cell" in cell.metadata.get("tags", []):
            cell.metadata["mystnb"] = WORKING_FOLD | cell.metadata.get("mystnb", {})
        for output in list(cell.get("outputs", [])):
            data, metadata = output.get("data", {}), output.get("metadata", {})
            if "image/svg+xml" in data:
                data.pop("image/png", None)
            if "text/markdown" in data:
                data["text/markdown"] = for_the_book(data["text/markdown"], address)
            if alt := metadata.get("image/png", {}).get("alt"):  # from `show`
                cell.metadata["mystnb"] = {"image": {"alt": alt}}
            if metadata.get("lsa", {}).get("maps"):  # the dark theme must not invert its scale
                image = cell.metadata.setdefault("mystnb", {}).setdefault("image", {})
                image["classes"] = "lsa-true-colours"
            if tables := metadata.get("lsa", {}).get("numbers"):
                plain = [([name.replace("$", "") for name in head], rows) for head, rows in tables]
                cell.outputs.append(new_output("display_data", behind_figure(plain)))
    return json.dumps(
        notebook, sort_keys=True
    ).encode()  # far quicker than nbformat's indented text


def _download(path: Path, params: Parameters, names_seed: bool = False) -> str:
    """An executed notebook for Jupyter. Its captions stay Markdown, and so outlast Run All."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = own_cells(notebook)
    for cell in notebook.cells:
        cell.metadata = written_metadata(cell)
    # papermill's own cell sets every parameter, and would undo any edit to the cell above it.
    paper = asdict(Parameters()) | ({"seed": None} if names_seed else {})
    changes = [f"{k} = {value!r}" for k, value in asdict(params).items() if value != paper[k]]
    if changes:
        tags = [cell.metadata.get("tags", []) for cell in notebook.cells]
        above = next((i for i, own in enumerate(tags) if "parameters" in own), -1)
        source = "\n".join(["# Parameters", *changes])
        rerun = new_code_cell(source, id="rerun", metadata={"tags": ["injected-parameters"]})
        notebook.cells.insert(above + 1, rerun)
    return nbformat.writes(notebook)


def _disclaim(cells: list) -> None:
    """Have each caption and alt text say that it describes the paper's settings."""
    for cell in cells:
        if "caption" in cell.metadata.get("tags", []):
            cell.source = f"**{NOT_THIS_RUN}** {cell.source}"
        if image := cell.metadata.get("mystnb", {}).get("image"):
            image["alt"] = f"{NOT_THIS_RUN} {image['alt']}"


def _lead_first(cells: list) -> list:
    """In a notebook, the lead follows the cell that shows a rerun's notice. A page has a banner."""
    title, *rest = cells
    return [title, *sorted(rest, key=lambda cell: "lead" not in cell.metadata.get("tags", []))]


def _with_captions(cells: list) -> list:
    """Make each Markdown cell that is tagged as a caption an output of the cell above it."""
    kept: list = []
    for cell in cells:
        if "caption" in cell.metadata.get("tags", []) and kept and "outputs" in kept[-1]:
            caption = {"text/markdown": captioned(cell.source)}
            kept[-1].outputs.append(new_output("display_data", caption))
        else:
            kept.append(cell)
    return kept


def _sources(work: Path, vendor: Path) -> dict[Path, bytes]:
    def under(folder: Path, into: str) -> dict[Path, bytes]:
        return {
            into / p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()
        }

    address = json.loads((work / "inputs.json").read_text())["address"]
    files = {Path(p.name): p.read_bytes() for p in Path("book").glob("*.*")}
    files |= under(Path("book/_static"), "_static") | under(Path("book/examples"), "examples")
    # Scripts in _static would be added to every page, so these get a folder of their own.
    files |= under(vendor / "vendor", "_scripts/vendor")
    files[Path("_scripts/widget-setup.js")] = Path("book/tools/widget-setup.js").read_bytes()
    files[Path("inputs.stamp")] = (work / "inputs.json").read_bytes() + code_stamp().encode()
    chapters = Path("notebooks").glob("*.ipynb")
    rerun = bool(differences(built_with(work)) or seed_named(work))
    return files | {Path(p.name): _chapter(work / p.name, address, rerun) for p in chapters}


def _assemble(source: Path, files: dict[Path, bytes]) -> None:
    """Keep Sphinx's last build if it was whole and only pages have changed. Else start afresh."""
    changed = {
        name
        for name, data in files.items()
        if not (source / name).exists() or (source / name).read_bytes() != data
    }
    only_pages = all(name.suffix in (".md", ".ipynb") for name in changed)
    if not (only_pages and (source / WHOLE).exists()):
        shutil.rmtree(source, ignore_errors=True)
        changed = set(files)
    (source / WHOLE).unlink(missing_ok=True)
    for name in changed:
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).write_bytes(files[name])


def main(out: Path, vendor: Path) -> None:
    """Assemble the sources in the build's own folder, so that builds never share a file."""
    work, html = out / "work", out / "html"
    source, fresh = work / "source", work / "fresh"
    _assemble(source, _sources(work, vendor))

    print("Building the pages", flush=True)
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    flags = ["-W", "-n", "--keep-going", "-q"]
    done = subprocess.run([*command, "build", source, *flags], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr.partition("Traceback (most")[0].strip() or done.stdout + done.stderr)
    (source / WHOLE).touch()

    shutil.rmtree(fresh, ignore_errors=True)
    shutil.copytree(source / "_build/html", fresh)
    shutil.copytree(work / "downloads", fresh, dirs_exist_ok=True)
    for served in fresh.glob("_sources/*.ipynb"):  # what each page's download button gives
        text = _download(work / served.name, built_with(work), seed_named(work))
        served.write_text(text, encoding="utf-8")
    (fresh / ".nojekyll").touch()  # else GitHub Pages leaves out _static and _images
    (fresh / "index.html").touch()  # make takes its time for the book's
    with uninterrupted():
        shutil.rmtree(html, ignore_errors=True)
        fresh.rename(html)


if __name__ == "__main__":
    step(main)
