"""Reading a notebook's cells."""

import nbformat

UNDRAWN = """
import contextlib, pathlib, lsa.plotting.canvas

lsa.plotting.canvas.settled = contextlib.nullcontext
lsa.plotting.canvas.ShownFigure.savefig = lambda _, path, **__: pathlib.Path(path).touch()
"""


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def undrawn_reproduction():
    """The reproduction, with no figure on show and empty pictures among its files, for speed."""
    notebook = nbformat.read("notebooks/reproduction.ipynb", as_version=4)
    notebook.cells = [cell for cell in notebook.cells if "mystnb" not in cell.metadata]
    notebook.cells[2].source += UNDRAWN
    return notebook
