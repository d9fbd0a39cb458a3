"""Read a table of measured microphones. See the page "File formats"."""

from __future__ import annotations

import csv
import re
from collections import Counter
from contextlib import suppress
from itertools import product
from pathlib import Path

import numpy as np

from lsa.array import Floats
from lsa.capsules import Capsules
from lsa.errors import InputError, quote, warn
from lsa.files.text import opened_text
from lsa.hardware.plausibility import reason_to_refuse, reason_to_warn
from lsa.values import directivity, number

Columns = dict[str, Floats]
MOST_MB = 100
_AXES = "frequency_hz", "angle_deg"
_OURS = re.compile(r"^frequency_hz$|_(db|deg)$")
_ZERO = re.compile(r"0+([.,]0*)?(e[+-]?0+)?")
_LIMITS = {"hz": (0.001, 1e6), "db": (-np.inf, 300), "deg": (-1e6, 1e6)}  # by a heading's unit
_FORM = "Write a header such as frequency_hz,angle_deg,omni_db,omni_deg,0.5_db,0.5_deg."


def load_capsules(path: str | Path, *, check: bool = True) -> Capsules:
    """Read a table of measured microphones, for the ``measured`` of `evaluate` or `design_fir`.

    Parameters
    ----------
    path : str or pathlib.Path
        A CSV file, in the form that the page "File formats" gives.
    check : bool
        Whether to refuse a table that is too far from the ideal microphones (1) to be plausible.
        If not, it draws a warning.

    Returns
    -------
    Capsules
        The responses as the table has them. A half circle is mirrored.
    """
    with opened_text(str(path), MOST_MB) as text:
        measured = _as_capsules(_columns(text), str(path))
        implausible = reason_to_refuse(measured)
        if implausible and check:
            raise InputError(implausible)
    if remark := implausible or reason_to_warn(measured):
        warn(f"{path}: {remark}")
    return measured


def _columns(text: str) -> Columns:
    """The numbers under each of our headings. What stands above them is a title or a credit."""
    lines = text.lower().replace("\N{MINUS SIGN}", "-").replace("\N{INFINITY}", "inf").split("\n")
    start, separator, header = _header(lines)
    below = enumerate(lines[start:], start + 1)
    body = [(n, line) for n, line in below if _is_row(line, separator, header)]
    if body and _is_indented(header, body[0][1], separator):
        header = [name for name in header if name]
    ours = {header[i]: i for i in _places(header)}
    if any(header.count(name) > 1 for name in ours):
        raise InputError("One column is given twice. Keep one pair of columns for each kind.")
    rows = []
    for n, line in body:
        cells = _cells(line, separator)
        if empty := [name for name, i in ours.items() if i >= len(cells)]:
            raise InputError(
                f"Line {n} has {len(cells)} cells, and nothing under {quote(empty[0])}. "
                "Give a number there."
            )
        if len(cells) > len(header):  # a quoted remark may hold the separator
            cells = next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True))
        if not max(ours.values()) < len(cells) <= len(header):
            raise InputError(
                f"Line {n} has {len(cells)} cells. Give {len(header)}, one for each column up to "
                f"{quote(header[-1])}."
            )
        if not _ZERO.fullmatch(cells[ours["frequency_hz"]].strip()):  # an FFT starts at 0 Hz
            rows.append([_value(name, cells[i], n) for name, i in ours.items()])
    if not rows:
        raise InputError("It has no rows above 0 Hz. Give one for each angle at each frequency.")
    return dict(zip(ours, np.transpose(rows), strict=True))


def _cells(line: str, separator: str | None) -> list[str]:
    """A line's cells up to the last full one, with no quotes."""
    return line.replace('"', "").rstrip(",;\t ").split(separator)


def _is_row(line: str, separator: str | None, header: list[str]) -> bool:
    """Whether a line is neither blank nor a comment. A spreadsheet may put either in quotes."""
    unquoted = line.replace('"', "")
    if line.startswith("#") or not unquoted.strip(",;\t "):
        return False
    if not unquoted.startswith("#"):
        return True
    # A first column of the user's own may hold a label such as "#2", with all our cells after it.
    ours = _places(header)
    return ours[0] > 0 and len(_cells(line, separator)) > ours[-1]


def _is_indented(header: list[str], row: str, separator: str | None) -> bool:
    """Whether a row is so short that the header's empty cells cannot head columns."""
    needed = _places(header)[-1] + 1
    if any(header[needed:]):  # the cells under further headings may be empty
        return len(row.split(separator)) < len(header)
    return len(_cells(row, separator)) < needed


def _places(header: list[str]) -> list[int]:
    """Where our headings stand."""
    return [i for i, name in enumerate(header) if _OURS.search(name)]


def _header(lines: list[str]) -> tuple[int, str | None, list[str]]:
    """The header's line number, separator and headings. A title has more other words than it."""
    found = []
    naming = [(n, line) for n, line in enumerate(lines, 1) if "frequency_hz" in line]
    for (n, line), separator in product(naming, (";", "\t", ",", None)):
        uncommented = re.sub("^ *#+ *", "", line.replace('"', "")).rstrip("# ")
        cells = [cell.strip() for cell in uncommented.split(separator)]
        if set(_AXES) < set(cells) and any(cell.endswith("_db") for cell in cells):
            found.append((n, separator, cells))
    if not found:
        raise InputError(f"It has no header with frequency_hz, angle_deg and a level. {_FORM}")
    return min(found, key=lambda each: sum(not _OURS.search(c) for c in each[2] if c))


def _value(name: str, cell: str, line: int) -> float:
    cell = cell.replace(",", ".")
    low, high = _LIMITS[name.rpartition("_")[2]]
    with suppress(ValueError):
        if low <= float(cell) <= high:
            return float(cell)
    return number(f"{name} on line {line}", cell, low, high)  # it says what is wrong


def _kinds(header: list[str]) -> dict[float, str]:
    """The a_m of each pair of columns, and the name that it goes by."""
    names = [name.removesuffix("_db") for name in header if name.endswith("_db")]
    pairs = {f"{name}_{unit}" for name in names for unit in ("db", "deg")}
    if columns := " and ".join(sorted(set(header) ^ {*_AXES, *pairs})):
        raise InputError(f"It needs a level and a phase for each kind, so check {columns}. {_FORM}")
    kinds = {
        directivity(f"The kind in {quote(name + '_db')}", name.replace(",", ".")): name
        for name in names
    }
    if len(kinds) < len(names):
        raise InputError("One kind of microphone is given twice. Keep one pair of columns for it.")
    return kinds


def _as_capsules(columns: Columns, name: str) -> Capsules:
    kinds = _kinds(list(columns))
    f = np.unique(columns["frequency_hz"])
    if f[0] < 10 and f[-1] < 1000:
        raise InputError(
            f"Its frequencies run from {f[0]:g} to {f[-1]:g} Hz. Write them in Hz, not kHz, with "
            "no mark between the thousands: 1000, and not 1.000."
        )
    row_at = _row_index(columns["frequency_hz"], columns["angle_deg"])
    angles = np.unique([angle for _, angle in row_at])
    _check_grid(row_at, f, angles)
    rows = np.array([[row_at[hz, angle] for angle in angles] for hz in f])
    responses = {}
    for a, kind in kinds.items():
        size = 10 ** (columns[f"{kind}_db"][rows] / 20)
        if (silent := f[size.max(axis=1) < 1e-20]).size:
            raise InputError(f"At {silent[0]:g} Hz, {kind} hears no angle. Remove those rows.")
        responses[a] = size * np.exp(1j * np.radians(columns[f"{kind}_deg"][rows]))
    return Capsules(f, angles, responses, name)


def _row_index(f: Floats, angles: Floats) -> dict[tuple[float, float], int]:
    """The row for each frequency and each angle from 0 up to 360."""
    places = list(zip(f.tolist(), angles.tolist(), strict=True))
    (hz, angle), count = Counter(places).most_common(1)[0]
    if count > 1:
        raise InputError(f"It has {count} rows for {hz:g} Hz and {angle:g}°. Give exactly one row.")
    sides = (1, -1) if (angles.min(), angles.max()) == (0, 180) else (1,)
    row_at: dict[tuple[float, float], int] = {}
    for side in sides:
        for row, (hz, angle) in enumerate(places):
            row_at.setdefault((hz, round(side * angle % 360, 9)), row)  # 360 may repeat 0
    return row_at


def _check_grid(row_at: dict[tuple[float, float], int], f: Floats, angles: Floats) -> None:
    steps = np.diff([*angles, angles[0] + 360])
    if len(angles) < 12 or len(angles) % 2 or np.ptp(steps) > 0.1:
        raise InputError(
            f"It has {len(angles)} angles, from {angles[0]:g}° to {angles[-1]:g}°. Give an even "
            "number, 12 or more, evenly round the circle, or the half of them from 0° to 180°."
        )
    for hz, angle in product(f, angles):
        if (hz, angle) not in row_at:
            raise InputError(
                f"It has 0 rows for {hz:g} Hz and {angle:g}°. Give exactly one row for each angle "
                "at each frequency."
            )
