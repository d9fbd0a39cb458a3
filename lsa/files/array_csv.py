"""Arrays as tables of coordinates, typed by hand or saved by a spreadsheet."""

import csv
import io
import re
from bisect import bisect
from collections.abc import Iterator
from functools import cache, partial
from itertools import product, takewhile

import numpy as np

from lsa.array import MAX_LENGTH_M, Array
from lsa.errors import InputError, quote
from lsa.files.geometry import FORMS, UNITS, Read, as_rows, assemble, metres
from lsa.files.sensitivity import SENSITIVITY
from lsa.values import CAPSULES, capsule, directivity, letters, number

_UNIT = "|".join(UNITS)
_HEADING = re.compile(
    r"(?:(?:pos(?:itions?)?|mic|coord)(?=[xyz]))?(x|y|z|reference|pos)(?:pos|coord(?:inate)?)?"
    rf"(?:itions?)?(?:in)??({_UNIT})?"
)
_LENGTH = re.compile(rf"([-+−]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?) *({_UNIT})?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[+-]?[1-9]([.,])\d{3}")
_UNIT_IN_TITLE = re.compile(r"(?i)(?:\b|(?<=\b[xyz]_))([cm]m|inches|(milli|centi)met[er]+s?)\b")
_COMMENT = re.compile(r"(?m)^ *#(?: *$| +([^\s,;|].*))")  # a column that is named # is none
_PROSE = re.compile(  # a joining word, a negative value, or an axis before anything but a unit
    rf"(?i)\b(and|or|then|with|is|are|not?|the)\b| [-−]\d|^[xyz] (?![(\[]|(in )?({_UNIT})$)"
)
_OUR_COORDINATE = re.compile(rf"(?i)(position|[xyz])_({_UNIT})")
_ZERO = re.compile(r"0(\.0*)?")
_ROLES = dict.fromkeys(("directivity", "directivities", "directivityam"), "directivity")
_ROLES |= {"unit": "unit", "units": "unit"}
_AXES = {"x", "y", "z"}
_ADD_UNIT = "Name the unit in a header, as in x_mm,y_mm for millimetres."
_DELIMITERS = ",;\t| "
Row = tuple[int, list[str]]  # a line's number and its cells
Table = tuple[list[str], list[Row], str]  # the header, the rows under it, and the delimiter
Microphones = tuple[list[list[float]], list[float], float | None]  # points, a_m, the reference


def parse_csv(text: str) -> Array:
    """Return the array of `read_csv` alone."""
    return read_csv(text)[0]


def read_csv(text: str) -> Read:
    """Read a table with a row for each microphone."""
    text = re.sub(r'(?m)^"# +(?=.*")', '# "', text)  # a spreadsheet may quote the mark too
    bare = _COMMENT.sub("", text)
    plain = _with_header(bare)
    headed = plain or _with_header_in_comment(text, bare) or _with_header(text)
    header, rows, delimiter = headed or _without_header(bare)
    notes = [] if headed else [f"There is no header, so each row is {', '.join(header)}."]
    _fill_rows(header, rows)
    columns = _columns(header)
    units = _take_units(header, rows, columns)
    if not rows:
        raise InputError("It has a header but no microphones. Add one row for each.")
    if letters(rows[0][1][0]) == "y" and _LENGTH.fullmatch(header[-1]):
        raise InputError(f"It has a row for each axis. {FORMS}")
    in_cells = any(_split(cells[i])[1] for _, cells in rows for i in units)
    if unstated := not (any(units.values()) or in_cells or "unit" in columns):
        title = text.split("\n")[: rows[0][0] - (2 if plain else 1)]
        if hint := _UNIT_IN_TITLE.search("\n".join(title)):
            raise InputError(f"Its title mentions {hint[0]}, but no column has a unit. {_ADD_UNIT}")
        units = dict.fromkeys(units, "m")
        notes.append("No unit is given, so the coordinates are taken as metres.")
    points, directivities, reference = _microphones((header, rows, delimiter), columns, units)
    if unstated and (length := np.ptp(points, axis=0).max()) > MAX_LENGTH_M:
        raise InputError(f"No unit is given, and {length:g} m is too long a line. {_ADD_UNIT}")
    return assemble(points, directivities, reference, _other_columns(header, rows, columns), notes)


def _fill_rows(header: list[str], rows: list[Row]) -> None:
    """Make each row as long as the header."""
    for line, cells in rows:
        if any(cells[len(header) :]):
            raise InputError(
                f"Line {line} has more cells than the header. If it has decimal commas, separate "
                "the cells with semicolons or use decimal points."
            )
        cells += [""] * (len(header) - len(cells))


def _take_units(header: list[str], rows: list[Row], columns: dict[str, int]) -> dict[int, str]:
    """The unit of each column of lengths, if it states one. A row of units is taken off `rows`."""
    units = {i: _role(header[i])[1] for role, i in columns.items() if role not in _ROLES}
    if rows and _only_units([rows[0][1][i] for i in units]):
        for i, unit in enumerate(map(letters, rows.pop(0)[1][: len(header)])):
            if units.get(i) and unit and UNITS.get(units[i]) != UNITS[unit]:
                raise InputError(f"{quote(header[i])} has {quote(unit)} under it. Keep one unit.")
            if i in units:
                units[i] = unit or units[i]
            elif unit.startswith("rad"):
                header[i] += " (rad)"
            elif unit and SENSITIVITY.search(letters(header[i])):
                header[i] += f" ({unit})"
    return units


def _microphones(table: Table, columns: dict[str, int], units: dict[int, str]) -> Microphones:
    """Read the cells. A cell's own unit comes first, then its row's, then its column's."""
    header, rows, delimiter = table
    marks = _decimal_marks(rows, delimiter)
    points, directivities, references = [], [], set()
    for line, cells in rows:
        row_unit = letters(cells[columns["unit"]]) if "unit" in columns else ""
        point = dict.fromkeys("xyz", 0.0)
        for role, i in columns.items():
            name = f"{quote(header[i])} on line {line}"
            unit = row_unit if row_unit in UNITS or not units.get(i) else units[i]
            if role in point:
                point[role] = _length(name, cells[i], unit, marks)
            elif role == "reference" and cells[i]:
                references.add(_length(name, cells[i], unit, marks))
        points.append(list(point.values()))
        if "directivity" in columns:
            kind = cells[columns["directivity"]].replace(",", ".")
            directivities.append(directivity(f"The directivity on line {line}", kind))
    if len(references) > 1:
        raise InputError("The reference column holds different values. An array has only one.")
    return points, directivities, min(references, default=None)


def _other_columns(header: list[str], rows: list[Row], columns: dict[str, int]) -> dict:
    """The cells of the columns that were not read, under names that differ."""
    others = {}
    for i, name in enumerate(header):
        values = [cells[i] for _, cells in rows]
        if i not in columns.values() and any(values):
            unique = name and header.count(name) == 1
            others[name if unique else f"{name} column {i + 1}".strip()] = values
    return others


def _with_header(text: str) -> Table | None:
    """The table under the row that names the most columns, a coordinate among them."""
    best, most = None, (False, 0)
    for delimiter in _DELIMITERS:
        rows = _rows(text, delimiter)
        for i, (_, header) in enumerate(rows):
            roles = [(role, unit) for role, unit in map(_role, header) if role]
            names = {role for role, _ in roles}
            plain = all(role in _ROLES or unit in UNITS for role, unit in roles)
            if delimiter == " " and not (plain or len(roles) == len(header)):
                continue  # a sentence in a title, not a header
            if delimiter == " ":
                names -= {"unit"}  # it may be cut from a heading such as "Unit price"
            score = "directivity" in names, len(names) + int(plain)
            if names & _AXES and score > most:
                best, most = (header, rows[i + 1 :], delimiter), score
    return best


class _Body:
    """The rows of a table under one delimiter, and what each comment needs to know of them.

    It is worked out once, as a table may have as many comments as rows.
    """

    def __init__(self, bare: str, delimiter: str) -> None:
        self.rows = _rows(bare, delimiter)
        self.lines = [line for line, _ in self.rows]
        kinds = [_kinds(cells) for _, cells in self.rows]
        self.first_microphone = self.lines[kinds.index(kinds[-1])] if kinds else 0
        more_than_x = (n for n, cells in self.rows if not all(map(_ZERO.fullmatch, cells[1:])))
        self.last_with_more_than_x = max(more_than_x, default=0)


def _with_header_in_comment(text: str, bare: str) -> Table | None:
    """The table under a comment, as NumPy writes it. One that names our columns goes first."""
    guessed = None
    bodies = cache(partial(_Body, bare))
    for (line, comment, delimiter), mark in product(_comments(text), _DELIMITERS):
        header = next((cells for _, cells in _rows(comment, mark)), [])
        if not any(_role(cell)[0] in _AXES for cell in header):
            continue
        body = bodies(delimiter)
        start = bisect(body.lines, line)
        if start == len(body.rows) or body.first_microphone < line:
            continue  # it stands among the microphones, or after them
        first_row = body.rows[start][1]
        if first_row[0].startswith("#") and "n" not in _kinds(first_row):
            continue  # it stands over another comment
        if body.last_with_more_than_x <= line and _is_remark(comment, header):
            continue  # releases have read such rows of x and zeros as having no header
        if _names_our_columns(header, mark, first_row):
            return header, body.rows[start:], delimiter
        fits = body.lines[0] >= line and len(header) == len(first_row)
        if fits and not guessed and _are_headings(header, " " in comment.strip()):
            guessed = header, body.rows[start:], delimiter
    return guessed


def _comments(text: str) -> Iterator[tuple[int, str, str]]:
    """Each comment from the last to the first: its line, its words and the next row's delimiter."""
    delimiter = " "
    for line, row in reversed(list(enumerate(text.split("\n"), 1))):
        if comment := _COMMENT.match(row):
            yield line, comment[1] or "", delimiter
        elif row.strip():
            delimiter = next((mark for mark in ";\t|," if mark in row), " ")


def _is_remark(comment: str, words: list[str]) -> bool:
    """Whether this is a sentence with no unit."""
    if " " not in comment.strip() or any(_role(word)[1] for word in words):
        return False
    return not all(_role(word)[0] or letters(word).startswith("sensitivity") for word in words)


def _names_our_columns(header: list[str], mark: str, first_row: list[str]) -> bool:
    """Whether a line, cut at `mark`, names our columns exactly. Its other cells do not count."""
    before_sentence = takewhile(lambda cell: mark != " " or not _PROSE.fullmatch(cell), header)
    names = [cell for cell in before_sentence if not _PROSE.search(cell)]
    roles = [_role(name)[0] for name in names]
    if not _AXES & set(roles):
        return False
    ours = "directivity" in roles or any(map(SENSITIVITY.match, names))
    if mark == " ":  # spaces cut up a sentence too, so its words must fit the columns one to one
        repeats = any(roles.count(role) > 1 for role in roles if role)
        has_commas = any(word.endswith(",") for word in header)
        return ours and len(header) == len(first_row) and not (repeats or has_commas)
    if len(header) == len(first_row):
        return ours or any(map(_OUR_COORDINATE.fullmatch, names))
    labelled = len(header) < len(first_row) and "c" in _kinds(first_row)  # these need no header
    return "directivity" in roles[: len(first_row)] and not labelled


def _are_headings(words: list[str], spaced: bool) -> bool:
    """Tell the names of columns from a sentence that mentions one of them."""
    roles = [_role(word) for word in words]
    units = [unit for role, unit in roles if role in _AXES]
    named = [role for role, _ in roles if role]
    if len(set(named)) < len(named) or any(map(_PROSE.search, words)):
        return False
    if not spaced:
        return True
    if any(units):
        return all(units) and all(_role(word)[0] or " " not in word for word in words)
    return len(units) == len(words)


def _without_header(text: str) -> Table:
    """Rows of one to three coordinates, perhaps after a name and before the name of a kind."""
    for delimiter in _DELIMITERS:
        rows = _rows(text, delimiter)
        _mark_row_numbers([cells for _, cells in rows if "nn" in _kinds(cells)])
        shape = _kinds(rows[-1][1]) if rows else ""
        if not re.fullmatch("t{0,2}n{1,3}c?", shape):
            continue
        while _is_title(rows[0][1], len(shape)):
            rows.pop(0)
        body = rows[1:] if _only_units(rows[0][1]) else rows
        if len(body) < 2:
            continue
        if odd := [line for line, cells in body if _kinds(cells) != shape]:
            raise InputError(
                f"No column is named x or position, and line {odd[0]} is not coordinates as on "
                f"line {body[-1][0]}. {FORMS}"
            )
        if shape.lstrip("t") == "nn":
            _check_is_y([cells[len(shape) - 1] for _, cells in body])
        header = ["name"] * shape.count("t") + ["x", "y", "z"][: shape.count("n")]
        return header + ["directivity"] * shape.count("c"), rows, delimiter
    raise InputError(f"It is neither a table with a header nor plain rows of x, y and z. {FORMS}")


def _check_is_y(cells: list[str]) -> None:
    """Refuse a second column with no header that need not be a coordinate."""
    values = {number("y", cell.replace(",", ".")) for cell in cells if not _split(cell)[1]}
    typical = (values - {0}) & set(CAPSULES.values()) and values != {1}
    if typical or any(re.match(r"0\d", cell) for cell in cells):
        raise InputError(
            "No header row was found, and the second column could be y, a directivity or "
            "decimals after a comma. Add a header, such as x_m,y_m or x_m,directivity."
        )


def _kinds(cells: list[str]) -> str:
    """A letter for each cell up to the last full one: n for a number, c a kind, t other text."""
    used = cells[: max(i + 1 for i, cell in enumerate(cells) if cell)]
    return "".join(map(_kind, used))


def _kind(cell: str) -> str:
    if _LENGTH.fullmatch(cell):
        return "n"
    return "t" if capsule(cell) is None else "c"


def _is_title(cells: list[str], width: int) -> bool:
    kinds = _kinds(cells)
    return bool(re.fullmatch("t+n?t*", kinds)) and len(kinds) != width and not _only_units(cells)


def _mark_row_numbers(rows: list[list[str]]) -> None:
    """Turn a first number that counts the rows into a label, if the rest can be coordinates."""
    places = [[i for i, cell in enumerate(row) if _LENGTH.fullmatch(cell)] for row in rows]
    numbers = [tuple(row[i] for i in where) for row, where in zip(rows, places, strict=True)]
    counts = [str(n) for n in range(len(rows) + 1)]
    counting = [row[0] for row in numbers] in (counts[:-1], counts[1:])
    if counting and len({row[1:] for row in numbers}) == len(rows) > 1:
        for row, (i, *_) in zip(rows, places, strict=True):
            row[i] = f"number {row[i]}"


def _rows(text: str, delimiter: str) -> list[Row]:
    if delimiter == " ":
        text = re.sub(rf"(?<=\d) +(?=({_UNIT})\b)", "", text.replace("\t", " "))
        text = re.sub(r"(?m) +(?=$|[(\[])", "", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"Line {reader.line_num} is not CSV ({error}). Correct it.") from None
    # A spreadsheet's "#" column heading is not a comment, but "# text" is.
    return [(n, cells) for n, cells in rows if any(cells) and not re.match(r"# \w", cells[0])]


def _role(heading: str) -> tuple[str, str]:
    """What a column holds, and its unit. Both are empty for a column that we do not need."""
    if letters(heading) in _ROLES:
        return _ROLES[letters(heading)], ""
    if match := _HEADING.fullmatch(letters(heading)):
        return match[1].replace("pos", "x"), match[2] or ""
    if match := re.match(r"([xyz])[\s_(\[/](.*)", heading.lower()):
        return match[1], match[2].strip(" ()[]")  # never drop a coordinate for its unknown unit
    return "", ""


def _columns(header: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for i, (role, _) in enumerate(map(_role, header)):
        if role and columns.setdefault(role, i) != i:
            first = header[columns[role]]
            raise InputError(
                f"The columns {quote(first)} and {quote(header[i])} give the same thing. Keep one."
            )
    return columns


def _only_units(cells: list[str]) -> bool:
    return any(cells) and all(letters(cell) in UNITS for cell in cells if cell)


def _split(cell: str) -> tuple[str, str]:
    """A cell's number and its unit."""
    found = _LENGTH.fullmatch(cell)
    return (found[1], (found[2] or "").lower()) if found else (cell, "")


def _decimal_marks(rows: list[Row], delimiter: str) -> set[str]:
    """The marks that this table plainly uses for decimals."""
    numbers = [_split(cell)[0] for _, row in rows for cell in row]
    cells = [cell for cell in numbers if not _THOUSANDS.fullmatch(cell)]
    marks = {found[1] for cell in cells if (found := re.fullmatch(r"[+-]?\d*([.,])\d+", cell))}
    return marks if marks or delimiter == ";" else {"."}


def _length(name: str, cell: str, unit: str, marks: set[str]) -> float:
    text, own = _split(cell)
    unit = own or unit
    if not _LENGTH.fullmatch(cell):
        raise InputError(f"{name} is {quote(cell)}. Write one length, such as 20 or 1.5 in.")
    if not unit and metres(name, text.replace(",", "."), "m"):
        raise InputError(f"{name} has no unit, though others have. Add m, cm, mm or in.")
    # A thousand of any larger unit is past the limit on length, so only millimetres are in doubt.
    found = _THOUSANDS.fullmatch(text)
    if found and UNITS.get(unit) == UNITS["mm"] and marks != {found[1]}:
        raise InputError(
            f"{name} is {quote(cell)}, where '{found[1]}' could mark decimals or thousands. "
            f"Write {text}0 for decimals, or {text.replace(found[1], '')} for thousands."
        )
    return metres(name, text.replace(",", "."), unit or "m")


def format_csv(array: Array) -> str:
    """Write a table that reads back as the same array."""
    rows = [row | {"reference_m": array.reference_m} for row in as_rows(array)]
    lines = [",".join(map(repr, row.values())) for row in rows]
    return "\n".join([",".join(rows[0]), *lines, ""])
