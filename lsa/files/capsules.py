"""Read a table of measured capsules. See the page "File formats"."""

from __future__ import annotations

import re
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np

from lsa.array import Floats
from lsa.capsules import Capsules
from lsa.errors import InputError, quote, warn
from lsa.files.plausibility import doubt, fault
from lsa.files.text import reading
from lsa.values import directivity, number

Columns = dict[str, Floats]
_AXES = "frequency_hz", "angle_deg"
_FORM = "Write a header such as frequency_hz,angle_deg,omni_db,omni_deg,0.5_db,0.5_deg."


def load_capsules(path: str | Path, *, check: bool = True) -> Capsules:
    """Read a table of measured capsules, for the ``measured`` of `evaluate` or `design_fir`.

    Parameters
    ----------
    path : str or pathlib.Path
        A CSV file, in the form that the page "File formats" gives.
    check : bool
        Whether to refuse a table that is too far from the ideal capsules (1) to be plausible.
        If not, it draws a warning.

    Returns
    -------
    Capsules
        The responses as the table has them. A half circle is mirrored.
    """
    with reading(str(path)) as text:
        measured = _gridded(_columns(text), str(path))
        implausible = fault(measured)
        if implausible and check:
            raise InputError(implausible)
    if remark := implausible or doubt(measured):
        warn(f"{path}: {remark}")
    return measured


def _columns(text: str) -> Columns:
    """The numbers under each heading. What stands above the header is a title or a credit."""
    header: list[str] = []
    rows = []
    for count, line in enumerate(text.lower().replace('"', "").split("\n"), start=1):
        if not header and (found := _header(line)):
            separator, header = found
        elif header and line.strip(",;\t ") and not line.startswith("#"):
            cells = [cell.replace(",", ".") for cell in line.rstrip(",;\t ").split(separator)]
            if len(cells) != len(header):
                raise InputError(f"Line {count} has {len(cells)} cells. Give {len(header)}.")
            named = zip(header, cells, strict=True)
            rows.append([_value(name, cell, count) for name, cell in named])
    if not rows:
        raise InputError(f"It has no header with frequency_hz and angle_deg, or no rows. {_FORM}")
    if len(set(header)) < len(header):
        raise InputError("One column is given twice. Keep one pair of columns for each kind.")
    return dict(zip(header, np.transpose(rows), strict=True))


def _header(line: str) -> tuple[str | None, list[str]] | None:
    """The separator and the headings, if this line is the header."""
    line = line.strip("#,;\t ")
    for separator in ";", "\t", ",", None:
        cells = [cell.strip() for cell in line.split(separator)]
        if set(_AXES) <= set(cells) and all(re.search("_(hz|deg|db|rad)$", c) for c in cells[:2]):
            return separator, cells
    return None


def _value(name: str, cell: str, line: int) -> float:
    limits: tuple[float, float] = (-300, 300) if name.endswith("_db") else (-1e6, 1e6)
    if name == "frequency_hz":
        limits = (0.001, 1e6)  # so that a table in kHz is told what is wrong with it
    return number(f"{name} on line {line}", cell, *limits)


def _kinds(header: list[str]) -> dict[float, str]:
    """The a_m of each pair of columns, and the name that it goes by."""
    names = [name.removesuffix("_db") for name in header if name.endswith("_db")]
    pairs = {f"{name}_{unit}" for name in names for unit in ("db", "deg")}
    if set(header) != {*_AXES, *pairs} or not names:
        raise InputError(f"It needs a level and a phase for each kind, and no more. {_FORM}")
    kinds = {
        directivity(f"The kind in {quote(name + '_db')}", name.replace(",", ".")): name
        for name in names
    }
    if len(kinds) < len(names):
        raise InputError("One kind of capsule is given twice. Keep one pair of columns for it.")
    return kinds


def _gridded(columns: Columns, name: str) -> Capsules:
    kinds = _kinds(list(columns))
    f = np.unique(columns["frequency_hz"])
    if f[0] < 10 and f[-1] < 1000:
        raise InputError(
            f"Its frequencies run from {f[0]:g} to {f[-1]:g} Hz. Write them in Hz, not kHz, with "
            "no mark between the thousands: 1000, and not 1.000."
        )
    row_at = _rows(columns["frequency_hz"], columns["angle_deg"])
    angles = np.unique([angle for _, angle in row_at])
    _check_grid(row_at, f, angles)
    rows = np.array([[row_at[hz, angle] for angle in angles] for hz in f])
    responses = {}
    for a, kind in kinds.items():
        size = 10 ** (columns[f"{kind}_db"][rows] / 20)
        responses[a] = size * np.exp(1j * np.radians(columns[f"{kind}_deg"][rows]))
    return Capsules(f, angles, responses, name)


def _rows(f: Floats, angles: Floats) -> dict[tuple[float, float], int]:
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
