"""Outputs that read well in the book and in JupyterLab, each with a text twin for nbval."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from lsa.notebook.equations import NOT_PROSE, link_equations
from lsa.notebook.live import display
from lsa.plotting.canvas import Table


def text(value: object, digits: int = 2) -> str:
    """Write a value for a reader. Round-off decides neither a tie nor the sign of a zero."""
    if not isinstance(value, float | np.floating):
        return str(value)
    if np.isinf(value):
        return "\N{MINUS SIGN}∞" if value < 0 else "∞"
    number = round(round(float(value), digits + 5), digits) + 0.0
    return f"{number:.{digits}f}".replace("-", "\N{MINUS SIGN}")


def span(values: ArrayLike, digits: int = 0) -> str:
    """Write the range of some values, as in "3 to 5", or the one value if they round alike.

    Parameters
    ----------
    values : array_like
        Numbers, of any shape.
    digits : int
        The decimals to keep.
    """
    ends = (text(float(end(np.asarray(values))), digits) for end in (np.min, np.max))
    return " to ".join(dict.fromkeys(ends))


def _prose(markdown: str) -> str:
    """Give negative numbers a true minus sign, and link the equations."""

    def minus(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        return found[1] if float(found[1]) == 0 else f"\N{MINUS SIGN}{found[1]}"

    pattern = rf"{NOT_PROSE}|(?<![\w.])-(\d+(?:\.\d+)?)"
    return link_equations(re.sub(pattern, minus, inspect.cleandoc(markdown), flags=re.DOTALL))


def say(markdown: str) -> None:
    """Show Markdown that was computed, such as a finding.

    Parameters
    ----------
    markdown : str
        The text. Its negative numbers get a true minus sign, and its equations' numbers get links.
    """
    display({"text/markdown": _prose(markdown)}, raw=True)


def folded(summary: str, html: str, attributes: str = "") -> str:
    """Wrap HTML so that only `summary` shows until the reader opens it."""
    return f"<details{attributes}><summary>{escape(summary)}</summary>{html}</details>"


def check(what: str, actual: ArrayLike, expected: ArrayLike, tolerance: float = 1e-9) -> None:
    """Stop the notebook unless two routes to a result agree.

    Parameters
    ----------
    what : str
        The statement that is checked. It is printed if it holds.
    actual, expected : array_like
        The two results, of shapes that broadcast.
    tolerance : float
        The largest gap allowed, as a share of 1 or of the largest expected value.
    """
    actual, expected = np.asarray(actual), np.asarray(expected)
    gap = abs(actual - expected).max(initial=0) / abs(expected).max(initial=1)
    if not gap <= tolerance:
        raise AssertionError(f"Check failed: {what}. The two sides differ by {gap:.3g}.")
    print(f"\N{CHECK MARK} {what}")


def _table(header: Sequence[str], rows: Iterable[Iterable[object]], digits: int) -> tuple[str, str]:
    cells = [[text(value, digits) for value in row] for row in rows]
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in header)
    body = ""
    for row in cells:
        labelled = zip(map(escape, header), map(escape, row), strict=True)
        inside = "".join(f'<td data-label="{name}">{cell}</td>' for name, cell in labelled)
        inside = re.sub(r"(?<=\d) to (?=[−\d])", "&nbsp;to&nbsp;", inside)  # a range stays whole
        body += f"<tr>{inside}</tr>"
    wordy = any(sum(len(cell) > 45 for cell in row) > 1 for row in cells)
    classes = "lsa-table lsa-wordy" if wordy else "lsa-table"
    return (
        "\n".join(" | ".join(row) for row in [header, *cells]),
        f'<div class="{classes}"><table><thead><tr>{head}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>",
    )


def table(
    header: Sequence[str], rows: Iterable[Iterable[object]], digits: int = 2, *, fold: str = ""
) -> None:
    """Show a table.

    Parameters
    ----------
    header : list of str
        A heading for each column.
    rows : iterable
        Each row has a value for each column.
    digits : int
        The decimals of each float.
    fold : str
        If given, the table is folded away under these words.
    """
    plain, html = _table(header, rows, digits)
    display({"text/plain": plain, "text/html": folded(fold, html) if fold else html}, raw=True)


def captioned(markdown: str) -> str:
    """Mark some Markdown as a figure's caption."""
    return f'<div class="lsa-caption">\n\n{markdown}\n\n</div>'


def behind_figure(tables: Sequence[Table]) -> dict[str, str]:
    """The output that folds a figure's `lsa.plotting.canvas.numbers` away under it."""
    plain, html = zip(*(_table(header, rows, 2) for header, rows in tables), strict=True)
    fold = folded("The numbers behind this figure", "".join(html), ' class="lsa-numbers"')
    return {"text/plain": "\n".join(plain), "text/html": fold}
