"""Find the microphones' sensitivities among the columns of an array file."""

import re
from collections.abc import Sequence

from lsa.errors import InputError, quote
from lsa.values import is_null, letters, number

SENSITIVITY = re.compile(r"(?i)sens(?!or)|vpa$")
_IN_DB = re.compile(r"(mic)?sens(itivit(y|ies))?(in)?(db(v|u|fs)?(re1v)?(pa)?)+((at)?1khz)?")
_CELL_UNIT = re.compile(r"(?i)db[a-z/]*$")


def take_sensitivity(columns: dict[str, Sequence[str]]) -> list[float] | None:
    """Take the column of sensitivities in dB out of `columns`, and return its numbers.

    Without one, a like column in another unit is refused, unless it shows no differences.
    """
    named = [name for name in columns if SENSITIVITY.search(letters(name))]
    in_db = [name for name in named if _IN_DB.fullmatch(letters(name) + _unit(columns[name]))]
    if len(in_db) > 1:
        raise InputError(f"{quote(in_db[0])} and {quote(in_db[1])} give the same thing. Keep one.")
    if in_db:
        return _levels(in_db[0], columns.pop(in_db[0]))
    if varying := [name for name in named if len(set(columns[name])) > 1]:
        raise InputError(
            f"{quote(varying[0])} is not plainly a sensitivity in dB. Name it sensitivity_db, and "
            "give 20 log10 of any value in mV/Pa. If it is something else, remove it."
        )
    return None


def _unit(cells: Sequence[str]) -> str:
    """The kind of dB that the cells state, if they agree. Only in dB can all be negative."""
    units = {letters("".join(_CELL_UNIT.findall(cell))) for cell in cells if cell}
    if units == {""} and all(re.match("[-−–]", cell) for cell in cells):
        return "db"
    return units.pop() if len(units) == 1 else ""


def _levels(name: str, cells: Sequence[str]) -> list[float]:
    unit = _unit(cells)
    levels_db = []
    for m, cell in enumerate(cells, start=1):
        where = f"{quote(name)} of microphone {m}"
        if is_null(cell):
            raise InputError(f"{where} is empty. Give it for every microphone, or for none.")
        text = _CELL_UNIT.sub("", cell) if unit else cell
        levels_db.append(number(where, text.replace(",", ".").replace("\N{EN DASH}", "-")))
    return levels_db
