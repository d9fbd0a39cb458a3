"""nbval sees a change in a figure, a slider, a sound or a sentence."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import papermill
import pytest

from book.tools.refresh import _tidy
from lsa.plotting.digest import digest

SETUP = """
import numpy as np
import lsa
from lsa.notebook import listen, say, show, sounds
from lsa.pattern import ideal_pattern
from lsa.plotting import ANGLES_DEG, curves, polars
from lsa.widgets import designer, explorer, flipbook, polar

beam = ideal_pattern([0.3, 0.5, 0.2], 60, ANGLES_DEG)[0]
x, y = np.arange(101.0), np.sin(np.arange(101) / 7)
swapped = y[[0, 1, 3, 2, *range(4, 101)]]
positions, a = np.array([0, 0.02, 0.05, 0.07, 0.1, 0.14]), [1, 0, 0.8, 0.3, 0.6, 0]
array, mirrored = lsa.Array(positions, a), lsa.Array(0.14 - positions, a)
clip = sounds.voice(8000) / 10
"""
# The cell, and the words in it to change.
CHANGES = [
    ("curves(x, 'x', {'y': {'y': y}})", " y}", " swapped}"),
    ("polars({'p': {'b': beam}})", "beam", "beam[::-1]"),
    ("lsa.figures.geometry(array)", "array", "mirrored"),
    ("show(polars({'p': {'b': beam}}), 'an image', 'c')", "beam", "beam[::-1]"),
    (
        "f = polars({'p': {'b': beam}}); f.axes[0].set_theta_direction(1); show(f, 'i', 'c')",
        "(1)",
        "(-1)",
    ),
    ("show(curves(x, 'x', {'y': {'y': y}}), 'an image', 'c')", "(x,", "(2 * x,"),
    ("show(curves(x, 'x', {'y': {'y': y}}), 'an image', 'c')", " y}", " swapped}"),
    ("flipbook('n', [1, 2], lambda n: (polar('p', {'b': beam}), 's'))", "beam", "beam[::-1]"),
    ("explorer({'e': lsa.evaluate(array)})", "array", "mirrored"),
    ("designer(array)", "array", "mirrored"),
    ("listen('clip', clip, 8000)", " clip,", " 0 * clip,"),
    ("listen('clip', clip, 8000)", " clip,", " clip[::-1],"),
    ("listen('scene', {'a': clip, 'b': clip, 'c': clip}, 8000)", "'a': clip", "'a': clip[::-1]"),
    ("listen('scene', {'a': clip, 'b': clip, 'c': clip}, 8000)", "'c': clip", "'c': clip[::-1]"),
    ("say(f'It is {y[5]:.2f}.')", "[5]", "[6]"),
]


@pytest.fixture(scope="module")
def committed():
    cells = [nbformat.v4.new_code_cell(code) for code in [SETUP, *(c[0] for c in CHANGES)]]
    notebook = papermill.execute_notebook(
        nbformat.v4.new_notebook(cells=cells), None, kernel_name="python3", language="python"
    )
    for count, cell in enumerate(notebook.cells, start=1):
        _tidy(cell, count)
    return nbformat.writes(notebook)


def test_each_change_fails_its_cell_in_this_checkout_under_any_matplotlibrc(committed, tmp_path):
    folder = tmp_path / "notebooks"
    folder.mkdir()
    shutil.copy("notebooks/conftest.py", folder)
    (folder / "matplotlibrc").write_text("figure.dpi: 150")
    for name in "book", "lsa":
        (tmp_path / name).symlink_to(Path(name).resolve())

    notebook = nbformat.reads(committed, as_version=4)
    notebook.cells[0].source += f"\nassert lsa.__file__.startswith({str(tmp_path)!r})"
    for cell, (_, old, new) in zip(notebook.cells[1:], CHANGES, strict=True):
        changed = {"source": cell.source.replace(old, new), "id": f"changed-{cell.id}"}
        notebook.cells.append(nbformat.from_dict(cell | changed))
    nbformat.write(notebook, folder / "copy.ipynb")

    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "."]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert f"copy.ipynb {'.' * (1 + len(CHANGES))}{'F' * len(CHANGES)}" in done.stdout, done.stdout
    assert not re.search("Cell execution caused an exception", done.stdout)


def test_round_off_does_not_change_a_digest(rng):
    for values in rng.normal(0, 30, (200, 361)):
        assert digest(values) == digest(values * (1 + 1e-12 * rng.standard_normal(361)))
    assert digest([1, np.nan]) != digest([np.nan, 1])
