"""Arrays as spreadsheets save them."""

import csv
import io
import re
from decimal import Decimal

from lsa.array import Array
from lsa.errors import InputError, quote
from lsa.files.geometry import along_line, directivity, letters
from lsa.values import number

_UNITS = {"m": "1", "cm": "0.01", "mm": "0.001", "in": "0.0254", "inch": "0.0254"}
_UNITS |= {"inches": "0.0254"} | {
    prefix + ending: _UNITS[unit]
    for prefix, unit in (("", "m"), ("centi", "cm"), ("milli", "mm"))
    for ending in ("metre", "metres", "meter", "meters")
}
_LENGTH = re.compile(
    r"(?:pos(?:itions?)?(?=[xyz]))?(x|y|z|reference|pos)(?:pos)?(?:itions?)?(?:in)??"
    rf"({'|'.join(_UNITS)})?"
)
_THOUSANDS = re.compile(r"[+-]?[1-9]([.,])\d{3}")
_DIRECTIVITY = ("directivity", "directivities", "directivityam")
Row = tuple[int, list[str]]
Columns = dict[str, tuple[int, str]]


def parse_csv(text: str) -> Array:
    """Read the table under the first row that names a position and a directivity."""
    header, columns, rows, marks = _find_table(text)
    points, directivities, references = [], [], set()
    for line, cells in rows:
        if any(cells[len(header) :]):
            raise InputError(
                f"Line {line} has more cells than the header. If it has decimal commas, separate "
                "the cells with semicolons or use decimal points."
            )
        cells = cells + [""] * len(header)
        lengths = {
            role: _metres(f"{quote(header[i])} on line {line}", cells[i], unit, marks)
            for role, (i, unit) in columns.items()
            if role != "directivity" and (cells[i] or role != "reference")
        }
        points.append([lengths.get(axis, 0.0) for axis in "xyz"])
        references.add(lengths.get("reference"))
        capsule = cells[columns["directivity"][0]].replace(",", ".")
        directivities.append(directivity(f"The directivity on line {line}", capsule))
    references.discard(None)
    if not points:
        raise InputError("It has a header but no microphones. Add one row for each.")
    if len(references) > 1:
        raise InputError("The reference column holds different values. An array has only one.")
    return Array(along_line(points), directivities, next(iter(references), None))


def _find_table(text: str) -> tuple[list[str], Columns, list[Row], set[str]]:
    for delimiter in ",;\t| ":
        rows = _rows(text, delimiter)
        for i, (_, header) in enumerate(rows):
            roles = [_role(cell) for cell in header]
            names = [role for role, _ in roles]
            if "directivity" in names and {"x", "y", "z"} & set(names):
                if delimiter == " " and not all(unit for role, unit in roles if role):
                    continue  # a sentence in a title, not a header
                body = rows[i + 1 :]
                return header, _columns(header, roles), body, _decimal_marks(body, delimiter)
    raise InputError(
        "No header row was found. It needs a position column with its unit and a directivity "
        "column, as in: position_mm,directivity"
    )


def _rows(text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(
            f"Line {reader.line_num} is not valid CSV ({error}). Correct it."
        ) from None
    # A spreadsheet's "#" column heading is not a comment, but "# text" is.
    return [(n, cells) for n, cells in rows if any(cells) and not re.match(r"# \w", cells[0])]


def _role(heading: str) -> tuple[str, str]:
    """What a column holds, and its unit. Both are empty for a column that we do not need."""
    if letters(heading) in _DIRECTIVITY:
        return "directivity", "a_m"
    if match := _LENGTH.fullmatch(letters(heading)):
        return match[1].replace("pos", "x"), match[2] or ""
    if match := re.match(r"([xyz])[\s_(\[/]", heading.lower()):
        return match[1], ""  # never drop a coordinate because its unit is unknown
    return "", ""


def _columns(header: list[str], roles: list[tuple[str, str]]) -> Columns:
    columns: Columns = {}
    for i, (role, unit) in enumerate(roles):
        if role in columns:
            first = header[columns[role][0]]
            raise InputError(
                f"The columns {quote(first)} and {quote(header[i])} give the same thing. Keep one."
            )
        if role and not unit:
            raise InputError(
                f"The column {quote(header[i])} has no unit that we know. Name it with m, cm, mm "
                f"or in, as in {role}_mm."
            )
        if role:
            columns[role] = i, unit
    return columns


def _decimal_marks(rows: list[Row], delimiter: str) -> set[str]:
    """The marks that this table plainly uses for decimals."""
    cells = [cell for _, row in rows for cell in row if not _THOUSANDS.fullmatch(cell)]
    marks = {found[1] for cell in cells if (found := re.fullmatch(r"[+-]?\d*([.,])\d+", cell))}
    return marks or (set() if delimiter == ";" else {"."})


def _metres(name: str, cell: str, unit: str, marks: set[str]) -> float:
    # A thousand of any larger unit is past the limit on length, so only millimetres are in doubt.
    found = _THOUSANDS.fullmatch(cell)
    if found and _UNITS[unit] == _UNITS["mm"] and marks != {found[1]}:
        raise InputError(
            f"{name} is {quote(cell)}, where '{found[1]}' could mark decimals or thousands. "
            f"Write {cell}0 or {cell.replace(found[1], '')}."
        )
    value = number(name, cell.replace(",", "."))
    return float(Decimal(repr(value)) * Decimal(_UNITS[unit]))


def format_csv(array: Array) -> str:
    """Write a table that reads back as the same array."""
    pairs = zip(array.positions_m, array.directivities, strict=True)
    rows = [f"{x!r},{a!r},{array.reference_m!r}\n" for x, a in pairs]
    return "position_m,directivity,reference_m\n" + "".join(rows)
