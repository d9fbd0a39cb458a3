"""What the book's notebooks need besides the mathematics. It requires the ``book`` extra."""

from lsa.comparison import knee_hz
from lsa.notebook.downloads import offer
from lsa.notebook.findings import band_means, band_table, findings
from lsa.notebook.legacy.outputs import answer, compare, glue, show, verdicts
from lsa.notebook.legacy.runs import as_printed, both_readings, over_seeds, studied
from lsa.notebook.legacy.verdict import verdict_figure, verdict_table
from lsa.notebook.outputs import check, say, span, table
from lsa.notebook.player import listen
from lsa.notebook.readings import ten_readings
from lsa.notebook.searches import best_first, row_to_build, searched, study, unsearched
from lsa.notebook.settings import default_reading, start, to_build, with_paper_filter
