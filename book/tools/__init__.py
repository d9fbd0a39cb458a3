"""The steps that the Makefile runs."""

import atexit
import gc
import hashlib
import json
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lsa import InputError, Parameters
from lsa.files.output import exit_when_killed

COMPUTED = "reproduction"  # the one chapter whose text is true for any parameters


def parameter_file() -> str:
    """The file that PARAMS names, or nothing. Not every shell expands a ~ after PARAMS=."""
    return os.path.expanduser(os.environ.get("PARAMS", ""))


def build_folder(file: str | None) -> Path:
    """Where the paper's build goes, or that of a rerun, which is named after its file."""
    if not file:
        return Path("book/_build")
    return Path("runs", re.sub(r"[^\w.-]+", "-", Path(file).stem).strip(".-") or "run")


def built_with(work: Path) -> Parameters:
    """The parameters that `prepare` recorded for a build."""
    return Parameters(**json.loads((work / "inputs.json").read_text())["parameters"])


def seed_named(work: Path) -> bool:
    """Whether a build's parameters name a seed. If not, LSA-I is the best of several searches."""
    return bool(json.loads((work / "inputs.json").read_text())["seed_named"])


def named_default(work: Path) -> list[str]:
    """Words for a seed of 0 that a build names. It is a change, although 0 is the default."""
    is_named = seed_named(work) and built_with(work).seed == Parameters.seed
    return ["seed = 0 (by default, LSA-I is the best of several seeds)"] if is_named else []


def package_files() -> list[Path]:
    """Every file of the package."""
    found = Path("lsa").rglob("*")
    return sorted(path for path in found if path.is_file() and "__pycache__" not in path.parts)


def code_stamp() -> str:
    """A hash of the package, the build's steps and the lock. Any result may depend on them."""
    files = [*package_files(), *sorted(Path("book/tools").glob("*.*")), Path("requirements.lock")]
    stamp = hashlib.sha256(f"{sys.prefix} {sys.version}".encode())
    for path in files:
        stamp.update(path.read_bytes())
    return stamp.hexdigest()


def named_files(notebook: Path) -> dict[str, str]:
    """A hash of each file whose path stands in quotes in a notebook's code, as `array_file` may."""
    cells = json.loads(notebook.read_bytes())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    quoted = re.findall(r'"(.*?)"', code) + re.findall(r"'(.*?)'", code)
    paths = filter(os.path.isfile, quoted)
    return {path: hashlib.sha256(Path(path).read_bytes()).hexdigest() for path in paths}


def own_cells(notebook: Any) -> list:
    """A notebook's cells, less the one that papermill puts in."""
    return [c for c in notebook.cells if "injected-parameters" not in c.metadata.get("tags", [])]


def written_metadata(cell: Any) -> dict[str, Any]:
    """What a cell's author wrote in its metadata: tags, and a figure's alt text."""
    return {name: cell.metadata[name] for name in ("mystnb", "tags") if cell.metadata.get(name)}


def step(main: Callable[..., None]) -> None:
    """Run a step on the command line's paths, and end a bad or interrupted one with one line."""
    exit_when_killed()
    atexit.register(gc.freeze)  # spares Python a last walk through all of Numba's objects
    try:
        main(*map(Path, sys.argv[1:]))
    except InputError as error:
        _stop(2, str(error))
    except OSError as error:
        _stop(2, f"The build cannot go on: {error}. Earlier results are whole.")
    except KeyboardInterrupt as stop:
        _stop(130, "\n".join(["Interrupted. Earlier results are whole.", *stop.args]))


def _stop(status: int, message: str) -> None:
    print(f"lsa: {message}", file=sys.stderr)
    sys.exit(status)
