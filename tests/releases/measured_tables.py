"""One table of measured microphones, in every mix of the ways in which people save it."""

import csv
import io
from itertools import product

import numpy as np

TONES = [500, 1000]
ANGLES = list(range(0, 360, 30))
OMNI_DB, OMNI_DEG, CARDIOID_DEG = -0.5, 2.5, -4
CARDIOID_DB = {
    angle: round(20 * np.log10(0.55 + 0.45 * np.cos(np.radians(angle))).item(), 1)
    for angle in ANGLES
}
NAMES = [
    ["frequency_hz", "angle_deg", "omni_db", "omni_deg", "0.5_db", "0.5_deg"],
    ["Frequency_Hz", "Angle_deg", "1_dB", "1_deg", "Cardioid_dB", "Cardioid_deg"],
]
FURTHER = [  # the cells before and after ours, in the header and then in each row
    (([], []), ([], [])),
    (([], [""]), ([], [""])),
    (([], ["", ""]), ([], [])),
    (([], []), ([], ["", ""])),
    (([], ["Remarks"]), ([], [""])),
    (([], ["Remarks"]), ([], ["loud, then quiet"])),
    (([""], []), (["7"], [])),
    (([""], []), ([], [])),
    (([""], [""]), (["7"], [])),
    (([""], []), ([], [""])),
    (([""], [""]), ([], [""])),
    (([""], ["Remarks"]), (["7"], [""])),
    (([""], ["Remarks"]), ([], ["good"])),
    ((["take"], []), (["#2"], [])),
]
SEPARATORS = [",", ", ", ";", "\t", " "]
QUOTING = ["where needed", "every cell", "every line"]
MARKS = ["", "# ", "#"]  # before the header
REMARKS = [  # a line above the header, and a line among the rows
    ("", ""),
    ("My microphones, measured in May", "# second take"),
    ("# levels against frequency_hz and angle_deg", '"# 200 Hz, second take"'),
    ('"Bar 2; front row"', '"# second take",,,,,'),
    ("", '""'),
    ("", '"","","","","",""'),
    (",,,,,", ";;;;;"),
    ("", "#500,0,0,0,0,0"),
    ("", '# the 1" capsule'),
    ("", '"#",again'),
    ("# frequency_hz: the tone", "\t"),
]


def line(cells, separator, quoting):
    if separator == ";":
        cells = [str(cell).replace(".", ",") for cell in cells]
    if quoting == "every line":
        return '"' + separator.join(map(str, cells)) + '"'
    style = csv.QUOTE_ALL if quoting == "every cell" else csv.QUOTE_MINIMAL
    text = io.StringIO()
    csv.writer(text, delimiter=separator[0], lineterminator="", quoting=style).writerow(cells)
    return text.getvalue().replace(separator[0], separator)


def table(names, further, separator, quoting, mark, remarks):
    (before_names, after_names), (before, after) = further
    header = mark + line([*before_names, *names, *after_names], separator, quoting)
    rows = []
    for hz, angle in product(TONES, ANGLES):
        cells = [hz, angle, OMNI_DB, OMNI_DEG, CARDIOID_DB[angle], CARDIOID_DEG]
        rows.append(line([*before, *cells, *after], separator, quoting))
    above, among = remarks
    return "\n".join([above, header, among, *rows[:12], among, *rows[12:], ""])


def is_meant(frequencies_hz, angles_deg, responses):
    """Whether these are the microphones that every table here describes."""
    levels = {1: [OMNI_DB] * len(ANGLES), 0.5: list(CARDIOID_DB.values())}
    phases = {1: OMNI_DEG, 0.5: CARDIOID_DEG}
    if (list(frequencies_hz), list(angles_deg), set(responses)) != (TONES, ANGLES, set(levels)):
        return False
    return all(
        np.allclose(found, 10 ** (np.array(levels[a]) / 20) * np.exp(1j * np.radians(phases[a])))
        for a, found in responses.items()
    )


def sample():
    """About 1,000 tables. The step shares no factor with a list's length."""
    mixes = [*product(NAMES, FURTHER, SEPARATORS, QUOTING, MARKS, REMARKS)]
    return [table(*mix) for mix in mixes[::13]]
