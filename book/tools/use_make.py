"""A Sphinx extension that stops Jupyter Book if the Makefile has not prepared its sources."""

import sys
from pathlib import Path

from sphinx.application import Sphinx


def setup(app: Sphinx) -> dict[str, bool]:
    """Register with Sphinx."""
    if not Path(app.srcdir, "inputs.stamp").exists():
        sys.exit("lsa: Build this book with `make`, which first runs the notebooks.")
    return {"parallel_read_safe": True}
