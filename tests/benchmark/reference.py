"""Does more room cost a search anything when the phase reference is off the aperture's centre?"""

from tests.benchmark.report import table
from tests.benchmark.room import SEARCHES, median_db

REFERENCES_M = (0, 0), (0.06, 0.06), (0.1, 0.55)  # in the tight aperture, and in the long one


def section():
    rows = []
    for search in SEARCHES:
        for tight_m, long_m in REFERENCES_M:
            tight = median_db(search=search, reference_m=tight_m)
            long = median_db(search=search, reference_m=long_m, aperture_m=0.6)
            errors = f"{tight:.2f}", f"{long:.2f}", f"{max(long - tight, 0):.2f}"
            rows.append((search, f"{tight_m} and {long_m}", *errors))
    header = ["Search", "`reference_m` in the two apertures", "0.15 m", "0.6 m", "Loss"]
    return f"""## A reference off the centre

Each value is the overall error in dB for seven microphones, as a median over seeds 0 to 4. In each
row, the long aperture holds every array of the short one, at the same distances from the reference.

{table(header, rows)}
"""
