"""Tables of measured capsules. See the chapter "Real capsules"."""

from __future__ import annotations

import re
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np

from lsa.array import Complexes, Floats
from lsa.errors import InputError, quote
from lsa.files.text import reading
from lsa.values import directivity, number

_FORM = "Write a header such as frequency_hz,angle_deg,omni_db,omni_deg,0.5_db,0.5_deg."


def read_capsules(path: str | Path | None = None) -> tuple[Floats, Floats, dict[float, Complexes]]:
    """Read the responses of some kinds of capsule, round the horizontal.

    Parameters
    ----------
    path : str or pathlib.Path, optional
        A table in the form that the page "File formats" gives. By default, the book's own.

    Returns
    -------
    frequencies_hz : numpy.ndarray, shape (F,)
        The rising frequencies, in Hz.
    angles_deg : numpy.ndarray, shape (T,)
        Even steps round the circle, in degrees counter-clockwise from the capsule's front.
    responses : dict
        For each kind's a_m, its complex amplitudes, shape (F, T).
    """
    with reading(Path(__file__).with_name("c414.csv") if path is None else str(path)) as text:
        header, rows = _cells(text)
        kinds = _kinds(header)
        rows[:, 1] %= 360
        f, angles = np.unique(rows[:, 0]), np.unique(rows[:, 1])
        _check_grid(rows, f, angles)
    grid = rows[np.lexsort(rows[:, 1::-1].T)].reshape(len(f), len(angles), -1)
    levels_db, phases_deg = grid[..., 2::2], grid[..., 3::2]
    responses = np.asarray(10 ** (levels_db / 20) * np.exp(1j * np.radians(phases_deg)), complex)
    return f, angles, {a: responses[..., i] for i, a in enumerate(kinds)}


def _check_grid(rows: Floats, f: Floats, angles: Floats) -> None:
    steps = np.diff([*angles, angles[0] + 360])
    if len(angles) < 12 or len(angles) % 2 or np.ptp(steps) > 0.1:
        raise InputError(
            f"It has {len(angles)} angles, from {angles[0]:g}° to {angles[-1]:g}°. Give an even "
            "number, 12 or more, evenly round the circle. Mirror a half circle to fill it."
        )
    counts = Counter(map(tuple, rows[:, :2].tolist()))
    for hz, angle in product(f, angles):
        if counts[hz, angle] != 1:
            raise InputError(
                f"It has {counts[hz, angle]} rows for {hz:g} Hz and {angle:g}°. Give exactly one "
                "row for each angle at each frequency, and count 360° as 0°."
            )


def _cells(text: str) -> tuple[list[str], Floats]:
    """The header, and the numbers under it. What stands above it is a title or a credit."""
    header: list[str] = []
    rows = []
    for count, line in enumerate(text.lower().replace('"', "").split("\n"), start=1):
        if not header and (found := re.match(r"[#\s]*frequency_hz *([,;\t]?)", line)):
            separator = found[1] or None
            header = [cell.strip() for cell in line.strip("#,;\t ").split(separator)]
        elif header and line.strip(",;\t ") and not line.startswith("#"):
            cells = [cell.replace(",", ".") for cell in line.rstrip(",;\t ").split(separator)]
            if len(cells) != len(header):
                raise InputError(f"Line {count} has {len(cells)} cells. Give {len(header)}.")
            named = zip(header, cells, strict=True)
            rows.append([_value(name, cell, count) for name, cell in named])
    if not rows:
        raise InputError(f"It has no header that starts with frequency_hz, or no rows. {_FORM}")
    return header, np.array(rows)


def _value(name: str, cell: str, line: int) -> float:
    limits = (-300, 300) if name.endswith("_db") else (-1e6, 1e6)
    return number(f"{name} on line {line}", cell, *((1, 1e6) if name == "frequency_hz" else limits))


def _kinds(header: list[str]) -> list[float]:
    """The a_m of each pair of columns."""
    names = [name.removesuffix("_db") for name in header[2::2]]
    pairs = [f"{name}_{unit}" for name in names for unit in ("db", "deg")]
    if header[1:] != ["angle_deg", *pairs] or len(names) < 2:
        raise InputError(f"It needs a level and a phase for two kinds of capsule or more. {_FORM}")
    kinds = [
        directivity(f"The kind in {quote(name + '_db')}", name.replace(",", ".")) for name in names
    ]
    if len(set(kinds)) < len(kinds):
        raise InputError("One kind of capsule is given twice. Keep one pair of columns for it.")
    return kinds
