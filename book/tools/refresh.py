"""Copy a build's outputs into the committed notebooks, less all that changes from run to run."""

import json
import re
from dataclasses import fields
from pathlib import Path

import nbformat

from book.tools import step
from lsa import Parameters
from lsa.files.output import write_whole
from lsa.notebook.run import CELL_HEADING
from lsa.parameters import NAMES


def parameters_cell(old: str) -> str:
    """Write a parameters cell from `lsa.Parameters`, keeping the notebook's own names."""
    lines = [CELL_HEADING]
    for spec in fields(Parameters):
        value = "None" if spec.default is None else json.dumps(spec.default)
        lines.append(f"{spec.name} = {value}  # {spec.metadata['meaning']}")
    assignments = re.finditer(r"^(\w+) = .*", old, re.MULTILINE)
    return "\n".join(lines + [found[0] for found in assignments if found[1] not in NAMES])


def main(work: Path) -> None:
    """Rewrite each notebook from its executed copy in `work`."""
    for path in sorted(Path("notebooks").glob("*.ipynb")):
        notebook = nbformat.read(work / path.name, as_version=4)
        notebook.cells = [c for c in notebook.cells if "injected-parameters" not in c.metadata.tags]
        notebook.metadata = {
            "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
            "language_info": {"name": "python", "pygments_lexer": "ipython3"},
        }
        for cell in notebook.cells:
            cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.tags else {}
        for count, cell in enumerate((c for c in notebook.cells if c.cell_type == "code"), start=1):
            cell.execution_count = count
            if "parameters" in cell.metadata.get("tags", []):
                cell.source = parameters_cell(cell.source)
            for output in cell.outputs:
                output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
                if "execution_count" in output:
                    output.execution_count = count
        if (text := nbformat.writes(notebook) + "\n") != path.read_text(encoding="utf-8"):
            write_whole(path, text)


if __name__ == "__main__":
    step(main)
