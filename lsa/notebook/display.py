"""Outputs that read well in the book and in JupyterLab, each with a text twin for nbval."""

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from lsa.array import Floats
from lsa.plotting import plotted


def text(value: object, digits: int = 2) -> str:
    """Write a value for a reader. Round-off decides neither a tie nor the sign of a zero."""
    if not isinstance(value, float | np.floating):
        return str(value)
    number = round(round(float(value), digits + 5), digits) + 0.0
    return f"{number:.{digits}f}".replace("-", "\N{MINUS SIGN}")


def glue(digits: int = 1, **values: object) -> None:
    """Hand numbers and words to the prose, which quotes them with the ``glue:text`` role."""
    prefix = "application/papermill.record/"
    for name, value in values.items():
        display(
            {f"{prefix}text/plain": text(value, digits)},
            metadata={"scrapbook": {"name": name, "mime_prefix": prefix}},
            raw=True,
        )


def check(what: str, actual: ArrayLike, expected: ArrayLike, tolerance: float = 1e-9) -> None:
    """Stop the notebook unless two routes agree, to `tolerance` of 1 or of the largest value."""
    actual, expected = np.asarray(actual), np.asarray(expected)
    gap = abs(actual - expected).max(initial=0) / abs(expected).max(initial=1)
    if not gap <= tolerance:
        raise AssertionError(f"Check failed: {what}. The two sides differ by {gap:.3g}.")
    print(f"\N{CHECK MARK} {what}")


def _table(header: Sequence[str], rows: Iterable[Iterable[object]], digits: int) -> tuple[str, str]:
    cells = [[text(value, digits) for value in row] for row in rows]
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in header)
    body = "".join(
        "<tr>"
        + "".join(
            f'<td data-label="{escape(name)}">{escape(cell)}</td>'
            for name, cell in zip(header, row, strict=True)
        )
        + "</tr>"
        for row in cells
    )
    wordy = " lsa-wordy" * any(sum(len(cell) > 45 for cell in row) > 1 for row in cells)
    return (
        "\n".join(" | ".join(row) for row in [header, *cells]),
        f'<div class="lsa-table{wordy}"><table><thead><tr>{head}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>",
    )


def table(header: Sequence[str], rows: Iterable[Iterable[object]], digits: int = 2) -> None:
    """Show a table, with floats rounded to `digits` decimals."""
    plain, html = _table(header, rows, digits)
    display({"text/plain": plain, "text/html": html}, raw=True)


def show(figure: Figure, alt: str, caption: str) -> None:
    """Show a figure with its alt text, its caption, and a digest of each curve. One to a cell."""
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=150, metadata={"Software": None})
    display(
        {"image/png": base64.b64encode(image.getvalue()).decode(), "text/plain": alt},
        metadata={"image/png": {"alt": alt, "width": 600}},
        raw=True,
    )
    rows = [
        (panel.translate(dict.fromkeys(map(ord, "${}"))), name, *_digest(y))
        for panel, name, _, y in plotted(figure)
    ]
    header = "Panel", "Curve", "First", "Middle", "Last", "Least", "Mean", "Most"
    plain, html = _table(header, rows, 2)
    html = (
        f'<p class="lsa-caption">{escape(caption)}</p><details class="lsa-numbers">'
        f"<summary>The numbers behind this figure</summary>{html}</details>"
    )
    display({"text/plain": f"{caption}\n{plain}", "text/html": html}, raw=True)


def _digest(y: Floats) -> list[float]:
    y = y[np.isfinite(y)] if np.isfinite(y).any() else np.array([np.nan])
    return [y[0], y[len(y) // 2], y[-1], y.min(), y.mean(), y.max()]


def listen(name: str, samples: Floats, sample_rate_hz: int) -> None:
    """Show a player for a clip whose samples lie from -1 to 1."""
    from scipy.io import wavfile

    wav = io.BytesIO()
    wavfile.write(wav, sample_rate_hz, (samples * 32767).round().astype(np.int16))
    html = (
        f'<div class="lsa-clip"><span>{escape(name)}</span>'
        f'<audio controls aria-label="{escape(name)}" '
        f'src="data:audio/wav;base64,{base64.b64encode(wav.getvalue()).decode()}"></audio></div>'
    )
    plain = f"{name}: {len(samples) / sample_rate_hz:.1f} s, RMS {text(samples.std())}"
    display({"text/plain": plain, "text/html": html}, raw=True)
