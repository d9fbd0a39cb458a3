"""Outputs that only the notebooks of earlier releases show."""

from __future__ import annotations

import inspect
from collections import Counter
from collections.abc import Mapping, Sequence
from html import escape

import numpy as np
from matplotlib.figure import Figure

from lsa.claims import FAILS, HOLDS, IN_PART, UNTESTED, Claim
from lsa.evaluation import Evaluation
from lsa.metrics import db, mean_db
from lsa.notebook.live import display
from lsa.notebook.outputs import behind_figure, captioned, folded, say, span, table, text
from lsa.parameters import KNEE_HZ
from lsa.plotting.canvas import guard, numbers, png, settled
from lsa.plotting.digest import DIGEST

_MARKS = {HOLDS: "✓ holds", IN_PART: "◐ partly", FAILS: "✗ no", UNTESTED: "– not tested"}


def answer(markdown: str) -> None:
    """Show the computed answer to an exercise, folded away, for the notebooks of 1.1.0."""
    say(folded("Answer", f"\n\n{inspect.cleandoc(markdown)}\n\n"))


def glue(digits: int = 1, **values: object) -> None:
    """Hand numbers and words to MyST's ``glue:text`` role, for the notebooks of 1.0.0."""
    prefix = "application/papermill.record/"
    for name, value in values.items():
        display(
            {f"{prefix}text/plain": text(value, digits)},
            metadata={"scrapbook": {"name": name, "mime_prefix": prefix}},
            raw=True,
        )


def compare(groups: Mapping[str, Sequence[Evaluation]], average: str = "linear") -> None:
    """Show the mean DF and WNG of some groups of designs, each as a range over its group.

    Parameters
    ----------
    groups : dict
        For each row's name, results of `lsa.evaluate` on one grid.
    average : str
        What is averaged over the grid: ``"linear"`` values, or their ``"db"``.
    """
    rows = []
    for name, designs in groups.items():
        how = designs[0].params.replace(average=average)
        treble = designs[0].frequencies_hz > KNEE_HZ
        row = [name]
        for metric in "df", "wng":
            for band in np.ones_like(treble), treble:
                means = [mean_db(getattr(e, metric)[band], how) for e in designs if band.any()]
                row.append(span(means, 1) if means else "–")
        rows.append([*row, span(db([e.gain for e in designs]))])
    header = ["In dB", "DF", "DF above 4 kHz", "WNG", "WNG above 4 kHz", "Desired signal's gain"]
    table(header, rows)


def verdicts(claims: Mapping[str, Sequence[Sequence[Claim]]]) -> None:
    """Show each statement's usual verdict over many runs, and count those that always hold.

    Parameters
    ----------
    claims : dict
        For each column's heading, the result of `lsa.check_claims` for each run.
    """
    found: dict[str, dict[str, list[str]]] = {}
    for heading, runs in claims.items():
        for claim in (claim for run in runs for claim in run):
            found.setdefault(claim.statement, {}).setdefault(heading, []).append(claim.verdict)
    always = [s for s, cells in found.items() if all(set(v) == {HOLDS} for v in cells.values())]
    say(f"**{len(always)} of the {len(found)} statements hold in every run.**")
    order = sorted(found, key=lambda statement: statement in always)
    table(["Statement", *claims], [(s, *map(_tally, found[s].values())) for s in order])


def _tally(found: list[str]) -> str:
    """The commonest verdict, then the counts. A tie goes to the weaker."""
    weakest_first = sorted(found, key=list(_MARKS).index, reverse=True)
    (usual, count), *others = Counter(weakest_first).most_common()
    rest = "".join(f", {_MARKS[verdict][2:]} in {n}" for verdict, n in others)
    return f"{_MARKS[usual]} ({count} of {len(found)}{rest})"


def show(figure: Figure, alt: str, caption: str) -> None:
    """Show any Matplotlib figure with alt text, a computed caption and its values. One to a cell.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure.
    alt : str
        What it shows, for a reader who cannot see it.
    caption : str
        Markdown to go under it.
    """
    alt = " ".join(alt.split())
    with settled(figure):
        picture = png(figure)
    display(
        {
            "image/png": picture,
            "text/plain": alt,
            DIGEST: guard(figure),
        },
        metadata={"image/png": {"alt": alt, "width": 560}},
        raw=True,
    )
    say(captioned(escape(inspect.cleandoc(caption), quote=False)))
    if tables := numbers(figure):
        display(behind_figure(tables), raw=True)
