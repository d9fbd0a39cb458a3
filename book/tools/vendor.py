"""Gather the third-party JavaScript that the book serves itself, so that it needs no CDN."""

import json
import re
import shutil
from importlib.metadata import distribution
from pathlib import Path

from book.tools import step
from lsa import InputError

# MathJax itself, and then all that its menu can ask for.
MATHJAX = "tex-svg-full.js", "a11y/*", "input/mml.js", "input/mml/entities.js", "output/chtml.js"
LICENCES = "THIRD-PARTY-LICENSES.txt"
JUPYTER = "@jupyter-widgets/", "@jupyterlab/", "@lumino/"
Files = dict[str, bytes]


def _pick(folder: Path, *patterns: str) -> Files:
    paths = [path for pattern in patterns for path in folder.glob(pattern) if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _installed(package: str, pattern: str) -> bytes:
    """Read the first file of an installed Python package that matches a pattern."""
    return next(f for f in distribution(package).files or [] if f.match(pattern)).read_binary()


def _mathjax(package: Path) -> Files:
    """Each language's speech rules become a script, which a page can load even from a file."""
    files = _pick(package, "LICENSE") | _pick(package / "es5", *MATHJAX, "output/chtml/**/*")
    for path in package.glob("es5/sre/mathmaps/*.json"):
        rules = json.dumps(path.read_text(encoding="utf-8"))
        files[f"sre/mathmaps/{path.stem}.js"] = f'speechRules["{path.stem}"] = {rules};\n'.encode()
    return files


def _bundled_licences(modules: Path, source_map: Path) -> bytes:
    """The licences of all that the widget manager's script bundles, which npm leaves out of it."""
    sources = "\n".join(json.loads(source_map.read_bytes())["sources"])
    # webpack's loaders are bundled but not installed. JupyterLab's extension has their licences.
    listed = json.loads(_installed("jupyterlab_widgets", "third-party-licenses.json"))["packages"]
    texts = {entry["name"]: entry["extractedText"] for entry in listed}
    sections = [f"Project Jupyter's BSD licence, in LICENSE, covers {'*, '.join(JUPYTER)}*."]
    for name in sorted(set(re.findall(r".*node_modules/((?:@[^/]+/)?[^/]+)", sources))):
        own = b"\n".join(_pick(modules / name, "LICENSE*", "license*").values()).decode()
        if text := own or texts.get(name):
            sections.append(f"{name}\n{'=' * len(name)}\n\n{text.strip()}")
        elif not name.startswith(JUPYTER):
            raise InputError(f"The licence of {name} is missing. Add it to package.json.")
    return "\n\n\n".join(sections).encode() + b"\n"


def _widget_manager(modules: Path) -> Files:
    """The script, its licences, and a pointer to them under each name that the script mentions."""
    dist = modules / "@jupyter-widgets/html-manager/dist"
    files = _pick(dist, "embed-amd.js", "*.woff2")
    files["LICENSE"] = _installed("ipywidgets", "LICENSE")
    files[LICENCES] = _bundled_licences(modules, dist / "embed.js.map")
    pointer = f"The full licences are in {LICENCES}.\n\n".encode()
    for name in re.findall(rb"please see (\S+\.LICENSE\.txt)", files["embed-amd.js"]):
        files[name.decode()] = pointer + (dist / "embed.js.LICENSE.txt").read_bytes()
    return files


def main(modules: Path, target: Path) -> None:
    """Fill `target` from npm's `modules`, with one folder for each library, licences included."""
    shutil.rmtree(target, ignore_errors=True)
    libraries = {
        "requirejs": _pick(modules / "requirejs", "require.js"),  # its licence is inside
        "widgets": _widget_manager(modules),
        "mathjax": _mathjax(modules / "mathjax"),
        "anywidget": {
            "index.js": _installed("anywidget", "anywidget/nbextension/index.js"),
            "LICENSE": _installed("anywidget", "LICENSE"),
        },
    }
    for library, files in libraries.items():
        for name, data in files.items():
            path = target / "vendor" / library / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)


if __name__ == "__main__":
    step(main)
