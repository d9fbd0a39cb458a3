"""An import path of earlier releases."""

from lsa.notebook.downloads import offer
from lsa.notebook.legacy.runs import as_printed, both_readings, over_seeds, studied
from lsa.notebook.searches import searched
from lsa.notebook.settings import CELL_HEADING, start, with_paper_filter

__all__ = [
    "CELL_HEADING",
    "as_printed",
    "both_readings",
    "offer",
    "over_seeds",
    "searched",
    "start",
    "studied",
    "with_paper_filter",
]
