"""An import path of earlier releases."""

from lsa.notebook.legacy.outputs import answer, glue, show
from lsa.notebook.outputs import check, say, span, table, text
from lsa.notebook.player import listen

__all__ = ["answer", "check", "glue", "listen", "say", "show", "span", "table", "text"]
