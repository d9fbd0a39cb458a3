"""What the book's notebooks need besides the mathematics. It requires the ``book`` extra."""

from lsa.notebook.display import answer, check, glue, listen, say, show, span, table, verdicts
from lsa.notebook.run import offer, over_seeds, searched, studied, study
from lsa.notebook.settings import (
    as_printed,
    both_readings,
    default_reading,
    start,
    to_build,
    with_paper_filter,
)

__all__ = [
    "check",
    "default_reading",
    "listen",
    "offer",
    "searched",
    "show",
    "span",
    "start",
    "study",
    "table",
    "to_build",
    "verdicts",
    "with_paper_filter",
]
# Only the notebooks of earlier releases import these.
__all__ += ["answer", "as_printed", "both_readings", "glue", "over_seeds", "say", "studied"]
