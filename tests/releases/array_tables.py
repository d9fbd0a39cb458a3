"""Tables of one array, in every mix of the ways in which people head, pad and separate them."""

import csv
import io
from itertools import product

import lsa

METRES = ["0", "0.02", "0.05"]
MILLIMETRES = ["0", "20", "50"]
ZEROS = ["0"] * 3
MIXED = ["1", "0.5", "0.5"]
NAMED = ["omni", "cardioid", "cardioid"]
LEVELS = ["-38", "-44", "-44"]
OURS = [
    {"position_m": METRES, "directivity": ["0.5"] * 3},
    {"position_m": METRES, "directivity": MIXED, "sensitivity_db": LEVELS},
    {"x_mm": MILLIMETRES, "y_mm": ZEROS, "directivity": NAMED},
    {"directivity": MIXED, "x_cm": ["0", "2", "5"]},
    {"Position (mm)": MILLIMETRES, "Directivity": NAMED},
    {"position": METRES, "directivity": MIXED},
    {"x (mm)": MILLIMETRES, "Sensitivity (dB)": LEVELS},
    {"X [m]": METRES, "Y [m]": ZEROS, "Z [m]": ZEROS},
    {"x_m": ZEROS, "y_m": METRES},
    {"x_mm": MILLIMETRES},
    {"x": METRES, "y": ZEROS, "z": ZEROS},
]
FURTHER = [
    {},
    {"Serial": ["A17", "B4", "C9"]},
    {"Bass (Hz at -3 dB)": ["80"] * 3},
    {"Gain −6 dB pad": ["1", "0", "0"]},
    {"Make and model": ["EM272", "EM200", "EM200"]},
    {"Is it the spare?": ["no", "no", "yes"]},
    {"Notes": ["", "", "spare"]},
    {"Price": ["12.5", "20", "20"]},
]
SEPARATORS = [",", ", ", ";", "\t", "|", " "]
MARKS = ["", "# ", "#"]  # before the header
FRAMES = [
    "{header}\n{rows}",
    "My bar\n\n{header}\n{rows}",
    "Bar 2, built in May\n{header}\n{rows}",
    "# position and directivity of the microphones\n{header}\n{rows}",
    "# sensitivity -38 dB, x in m\n{header}\n{rows}",
    "{header}\n# measured with a ruler\n{rows}# end\n",
]
REMARKS = [
    "",
    "My bar\n",
    "# x positions\n",
    "# x in metres\n",
    "# position and directivity\n",
    "# position, and the directivity\n",
    "# sensitivity -38 dB, x in m\n",
    "# x position directivity\n",
    "# directivity, x and y\n",
    "# x_m is along the bar\n",
    "# x_m and y_m\n",
    "# the columns are x_m y_m z_m\n",
    "# Microphone coordinates, x (m), y (m)\n",
    "# gain -3 dB, no pad, z = 0\n",
]
BARE = [
    {"x": METRES},
    {"x": METRES, "y": ZEROS},
    {"x": ZEROS, "y": METRES, "z": ZEROS},
    {"x": METRES, "directivity": NAMED},
    {"name": ["A", "B", "C"], "x": METRES, "y": ZEROS},
    {"number": ["1", "2", "3"], "x": METRES, "y": ZEROS, "z": ZEROS, "directivity": NAMED},
]


def line(cells, separator):
    """One row as a spreadsheet saves it, with quotes only where they are needed."""
    text = io.StringIO()
    csv.writer(text, delimiter=separator[0], lineterminator="").writerow(cells)
    return text.getvalue().replace(separator[0], separator)


def body(columns, separator):
    rows = zip(*columns.values(), strict=True)
    text = "".join(line(row, separator) + "\n" for row in rows)
    return text.replace(".", ",") if separator == ";" else text


def meant(columns):
    """The array that these columns describe."""
    known = {name.lower().partition(" ")[0]: cells for name, cells in columns.items()}
    kinds = [a if a.isalpha() else float(a) for a in known.get("directivity", ["1"] * 3)]
    levels = known.get("sensitivity_db") or known.get("sensitivity")
    return lsa.Array([0, 0.02, 0.05], kinds, sensitivity_db=levels)


def headed():
    """Yield the text of each table that has a header, and the columns of it that count."""
    for ours, further, first, separator, mark, frame in product(
        OURS, FURTHER, (False, True), SEPARATORS, MARKS, FRAMES
    ):
        leads_with_a_gap = separator == " " and "Notes" in further  # spaces cannot show that
        if not first or (further and not leads_with_a_gap):
            columns = further | ours if first else ours | further
            header = mark + line(columns, separator)
            yield frame.format(header=header, rows=body(columns, separator)), ours


def headless():
    for columns, separator, remark in product(BARE, SEPARATORS, REMARKS):
        yield remark + body(columns, separator), columns


def sample():
    """About 900 tables, each with its array. The step shares no factor with a list's length."""
    chosen = [*headed()][::37] + [*headless()]
    return [(text, meant(columns)) for text, columns in chosen]
