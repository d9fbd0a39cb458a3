"""Load and save arrays. JSON is the native format."""

import json
from dataclasses import asdict
from pathlib import Path

from lsa.array import Array
from lsa.errors import InputError, quote, suggest
from lsa.files.array_csv import format_csv, parse_csv
from lsa.files.array_xml import format_xml, parse_xml
from lsa.files.geometry import directivity
from lsa.files.output import write_whole
from lsa.files.text import parse_json, reading
from lsa.values import is_null, items, number, whole

FORMAT = 1
_KEYS = ("format", "positions_m", "directivities", "reference_m")


def load_array(path: str | Path) -> Array:
    """Read an array from JSON, CSV or Acoular XML. The content tells which; see "File formats"."""
    with reading(path) as text:
        if not text.strip():
            raise InputError("It is empty. Save the array in it again.")
        parse = {"{": _parse_json, "<": parse_xml}.get(text.lstrip()[:1], parse_csv)
        if parse is parse_csv and Path(path).suffix.lower() == ".json":
            raise InputError("It must hold one JSON object with positions_m and directivities.")
        return parse(text)


def save_array(array: Array, path: str | Path) -> None:
    """Write an array in the format that the path's ending names: .json, .csv or .xml."""
    write = {".json": _format_json, ".csv": format_csv, ".xml": format_xml}.get(
        Path(path).suffix.lower()
    )
    if write is None:
        raise InputError(f"{path}: End the name with .json, .csv or .xml.")
    write_whole(Path(path), write(array))


def _parse_json(text: str) -> Array:
    found = parse_json(text)
    version = whole("format", found.get("format", FORMAT), 1, 10**9)
    if version > FORMAT:
        raise InputError(
            f"It has format {version}, and this version of lsa reads up to format {FORMAT}. "
            "Upgrade lsa."
        )
    for key in sorted(found.keys() - _KEYS):
        raise InputError(f"The key {quote(key)} is not known. {suggest(key, _KEYS)}")
    for key in sorted({"positions_m", "directivities"} - found.keys()):
        raise InputError(f"It has no {key}. Add a list with one value for each microphone.")
    positions, capsules = (items(key, found[key]) for key in ("positions_m", "directivities"))
    reference = found.get("reference_m")
    return Array(
        [number(f"positions_m of microphone {m}", x) for m, x in enumerate(positions, 1)],
        [
            directivity(f"directivities of microphone {m}", str(a))
            for m, a in enumerate(capsules, 1)
        ],
        None if is_null(reference) else number("reference_m", reference),
    )


def _format_json(array: Array) -> str:
    return json.dumps({"format": FORMAT} | asdict(array), indent=2) + "\n"
