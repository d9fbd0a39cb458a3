"""Arrays in Acoular's MicGeom format."""

from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from lsa.array import Array
from lsa.errors import InputError, quote, suggest
from lsa.files.geometry import along_line, directivity
from lsa.files.text import unique_keys
from lsa.values import number


def parse_xml(text: str) -> Array:
    """Read every ``<pos>`` element, in order."""
    try:
        root = fromstring(text.strip())
    except ParseError as error:
        raise InputError(f"It is not valid XML ({error}). Correct it.") from None
    except DefusedXmlException:
        raise InputError("It defines XML entities. Write their values out instead.") from None
    points, directivities = [], []
    microphones = [e for e in root.iter() if e.tag.rpartition("}")[2].lower() == "pos"]
    for m, element in enumerate(microphones, start=1):
        found = _attributes(element)
        for axis in sorted(set("xyz") - set(found)):
            raise InputError(f'<pos> number {m} has no {axis}. Add it, as in {axis}="0".')
        points.append([number(f"{axis} of <pos> number {m}", found[axis]) for axis in "xyz"])
        capsule = found.get("directivity", "omni")
        directivities.append(directivity(f"The directivity of <pos> number {m}", capsule))
    if not points:
        raise InputError('It has no microphones. Give each as <pos x="0.02" y="0" z="0"/>.')
    reference = _attributes(root).get("reference_m")
    return Array(
        along_line(points),
        directivities,
        None if reference is None else number("reference_m", reference),
    )


def _attributes(element: Element) -> dict[str, str]:
    """Other programs' attributes are ignored, but a near miss of ours must not pass as an omni."""
    found = unique_keys(element.attrib.items())
    for name in found.keys() - {"directivity", "direction"}:
        if name.startswith("direc") or name in ("a", "a_m"):
            raise InputError(f"{quote(name)} is not known. {suggest(name, ['directivity'])}")
    return found


def format_xml(array: Array) -> str:
    """Write a file that Acoular loads, and that reads back as the same array."""
    pairs = enumerate(zip(array.positions_m, array.directivities, strict=True), start=1)
    rows = [
        f'  <pos Name="Point {m}" x="{x!r}" y="0" z="0" directivity="{a!r}"/>\n'
        for m, (x, a) in pairs
    ]
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        f'<MicArray name="array" reference_m="{array.reference_m!r}">\n'
        f"{''.join(rows)}</MicArray>\n"
    )
