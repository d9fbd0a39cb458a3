"""Copy a build's outputs into the committed notebooks, less all that changes from run to run."""

import json
import re
from dataclasses import Field, fields
from pathlib import Path

import nbformat

from book.tools import own_cells, step, written_metadata
from lsa import Parameters
from lsa.files.output import write_whole
from lsa.notebook.equations import link_equations
from lsa.notebook.settings import CELL_HEADING
from lsa.parameters import NAMES

PICTURE = Path("book/verdict.svg")  # the README shows the front page's cell that is tagged readme
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {
        "codemirror_mode": {"name": "ipython", "version": 3},
        "file_extension": ".py",
        "mimetype": "text/x-python",
        "name": "python",
        "nbconvert_exporter": "python",
        "pygments_lexer": "ipython3",
    },
}
GROUPS = {  # for a long parameters cell, with what people change first at the top
    "The array": "mics min_spacing_m aperture_m capsules",
    "Band and steering": "f_low_hz f_high_hz steer_min_deg steer_max_deg look_deg pattern_hz",
    "The IDP and the filter": "pattern filter min_wng_db truncation sample_rate_hz taps",
    "The search": "seed repeats search population generations crossover mutation",
    "How the paper is read": "reference_m error_measure average loading",
    "The grid and the air": "f_step_hz steer_step_deg speed_of_sound",
}
LONG = 8  # a cell with fewer parameters needs no headings


def _setting(spec: Field) -> list[str]:
    unset = spec.default is None or spec.name == "seed"  # a named seed asks for that search alone
    value = "None" if unset else json.dumps(spec.default)
    code, note = f"{spec.name} = {value}", "# {meaning}: {allowed}".format(**spec.metadata)
    return [f"{code}  {note}"] if len(code + note) <= 77 else [note, code]


def parameters_cell(old: str) -> str:
    """Write the parameters that a cell names from `lsa.Parameters`, and keep the notebook's own."""
    assigned = {found[1]: found[0] for found in re.finditer(r"^(\w+) = .*", old, re.MULTILINE)}
    lines = [CELL_HEADING, "# You may add any other parameter: see book/parameters.md."]
    lines += [line for name, line in assigned.items() if name not in NAMES]
    specs = {spec.name: spec for spec in fields(Parameters)}
    for heading, names in GROUPS.items():
        used = [specs[name] for name in names.split() if name in assigned]
        if used and len(assigned) >= LONG:
            lines += ["", f"# ---- {heading} ----"]
        lines += [line for spec in used for line in _setting(spec)]
    return "\n".join(lines)


def _tidy(cell: nbformat.NotebookNode, count: int) -> None:
    """Leave in a code cell what reads well with no kernel, no files and no sound."""
    cell.execution_count = count
    tags = cell.metadata.get("tags", [])
    if "parameters" in tags:
        cell.source = parameters_cell(cell.source)
    elif {"hide-input", "remove-input", "remove-cell"} & set(tags):
        cell.metadata["jupyter"] = {"source_hidden": True}
    if "hide-cell" in tags:  # an exercise's working, whose result would give the answer away
        cell.metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
    for output in cell.outputs:
        output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
        if output.get("metadata", {}).get("lsa", {}).get("live"):
            del output.data["text/html"]
        output.get("metadata", {}).get("lsa", {}).pop("numbers", None)  # the digest guards them
        if "readme" not in tags:  # the PNG is enough, except for the README's picture
            output.get("data", {}).pop("image/svg+xml", None)
        if "execution_count" in output:
            output.execution_count = count


def still(path: Path) -> str:
    """The picture of a notebook's cell that is tagged ``readme``, as SVG."""
    cells = nbformat.read(path, as_version=4).cells
    tagged = next(cell for cell in cells if "readme" in cell.metadata.get("tags", []))
    shown = [output.get("data", {}) for output in tagged.outputs]
    return next(data["image/svg+xml"] for data in shown if "image/svg+xml" in data) + "\n"


def main(work: Path) -> None:
    """Rewrite each notebook from its executed copy in `work`."""
    for path in sorted(Path("notebooks").glob("*.ipynb")):
        notebook = nbformat.read(work / path.name, as_version=4)
        notebook.cells = own_cells(notebook)
        notebook.metadata = nbformat.from_dict(METADATA)
        for cell in notebook.cells:
            cell.metadata = written_metadata(cell)
            if cell.cell_type == "markdown":
                cell.source = link_equations(cell.source)
        code = [cell for cell in notebook.cells if cell.cell_type == "code"]
        for count, cell in enumerate(code, start=1):
            _tidy(cell, count)
        if (text := nbformat.writes(notebook) + "\n") != path.read_text(encoding="utf-8"):
            write_whole(path, text)
    write_whole(PICTURE, still(Path("notebooks/index.ipynb")))


if __name__ == "__main__":
    step(main)
