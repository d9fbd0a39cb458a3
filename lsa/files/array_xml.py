"""Arrays in Acoular's MicGeom format."""

from lsa.array import Array
from lsa.errors import InputError, quote, suggest
from lsa.files.geometry import FORMS, ORIENTATION, Read, as_rows, assemble, metres
from lsa.files.text import unique_keys
from lsa.values import directivity, letters, number

_KNOWN = ("x", "y", "z", "directivity", "unit", "units", "name", "reference_m")


def parse_xml(text: str) -> Array:
    """Return the array of `read_xml` alone."""
    return read_xml(text)[0]


def read_xml(text: str) -> Read:
    """Read every ``<pos>`` element, in order. The root's attributes apply to all of them."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import ParseError, fromstring

    try:
        root = fromstring(text.strip())
    except ParseError as error:
        raise InputError(f"It is not valid XML ({error}). Correct it.") from None
    except DefusedXmlException:
        raise InputError("It defines XML entities. Write their values out instead.") from None
    shared = unique_keys(root.attrib.items())
    inherited = {name: value for name, value in shared.items() if name not in ("x", "y", "z")}
    microphones = [
        inherited | unique_keys([*e.attrib.items(), *{c.tag: c.text or "" for c in e}.items()])
        for e in root.iter()
        if e.tag.rpartition("}")[2].lower() == "pos"
    ]
    if not microphones:
        raise InputError(f"It has no <pos> elements, so it is not Acoular's XML. {FORMS}")
    points, directivities = [], []
    for m, found in enumerate(microphones, start=1):
        if axis := min(set("xyz") - set(found), default=""):
            raise InputError(f'<pos> number {m} has no {axis}. Add it, as in {axis}="0".')
        unit = letters(found.get("unit", found.get("units", "m")))
        points.append([metres(f"{axis} of <pos> number {m}", found[axis], unit) for axis in "xyz"])
        kind = found.get("directivity", "omni")
        directivities.append(directivity(f"The directivity of <pos> number {m}", kind))
    names = dict.fromkeys(name for found in microphones for name in found)
    others = {n: [found.get(n, "") for found in microphones] for n in names if n not in _KNOWN}
    for name in others:  # a near miss of our attribute must not pass as an omni
        if name in ("a", "a_m") or (name.startswith("direc") and not ORIENTATION.search(name)):
            raise InputError(f"{quote(name)} is not known. {suggest(name, ['directivity'])}")
    reference = number("reference_m", shared["reference_m"]) if "reference_m" in shared else None
    notes = [] if {"unit", "units"} & set(names) else ["Acoular's XML is in metres."]
    given = directivities if "directivity" in names else []
    if given and not all("directivity" in found for found in microphones):
        notes.append("Those with no directivity are taken as omnis.")
    return assemble(points, given, reference, others, notes)


def format_xml(array: Array) -> str:
    """Write a file that Acoular loads, and that reads back as the same array."""
    rows = []
    for m, row in enumerate(as_rows(array), start=1):
        x = row.pop("position_m")
        ours = " ".join(f'{name}="{value!r}"' for name, value in row.items())
        rows.append(f'  <pos Name="Point {m}" x="{x!r}" y="0" z="0" {ours}/>\n')
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        f'<MicArray name="array" reference_m="{array.reference_m!r}">\n'
        f"{''.join(rows)}</MicArray>\n"
    )
