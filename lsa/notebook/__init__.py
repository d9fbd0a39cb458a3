"""What the book's notebooks need besides the mathematics. It requires the ``book`` extra."""

from lsa.notebook.display import check, glue, listen, show, table
from lsa.notebook.run import offer, searched, start, with_paper_filter

__all__ = [
    "check",
    "glue",
    "listen",
    "offer",
    "searched",
    "show",
    "start",
    "table",
    "with_paper_filter",
]
