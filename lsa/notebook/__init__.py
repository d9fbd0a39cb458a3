"""What the book's notebooks need besides the mathematics. It requires the ``book`` extra."""

from lsa.comparison import knee_hz
from lsa.notebook.display import check, compare, say, show, span, table, verdicts
from lsa.notebook.findings import band_means, band_table, findings
from lsa.notebook.player import listen
from lsa.notebook.run import offer, row_to_build, searched, study, unsearched
from lsa.notebook.settings import default_reading, start, to_build, with_paper_filter
from lsa.notebook.verdict import verdict_figure, verdict_table

# isort: split
# Only the notebooks of earlier releases import these.
from lsa.notebook.display import answer, glue
from lsa.notebook.run import over_seeds, studied
from lsa.notebook.settings import as_printed, both_readings
