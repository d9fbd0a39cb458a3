"""Does a search get worse when it is given more room? The larger problem contains the smaller."""

import numpy as np

import lsa
from lsa.search.seeds import search_all
from tests.benchmark.report import table

SEEDS = range(5)
TIGHT_M = {6: 0.13, 7: 0.15, 8: 0.17}  # each leaves 3 cm to spare, as the paper's settings do
LONGER_M = 0.2, 0.3, 0.6
SEARCHES = "ga", "thorough"
REFERENCES_M = (0, 0), (0.06, 0.06), (0.1, 0.55)  # in the tight aperture, and in the long one


def median_db(**settings):
    found = search_all([lsa.Parameters(seed=seed, **settings) for seed in SEEDS])
    errors = [result.overall_error_db for result in found]
    print(settings, np.round(errors, 2), flush=True)
    return np.median(errors)


def by_size(search):
    for mics, tight_m in TIGHT_M.items():
        lengths = tight_m, *LONGER_M
        errors = [median_db(search=search, mics=mics, aperture_m=m) for m in lengths]
        loss = max(errors) - errors[0]
        yield search, mics, *(f"{error:.2f}" for error in errors), f"{loss:.2f}"


def by_reference(search):
    for tight_m, long_m in REFERENCES_M:
        tight = median_db(search=search, reference_m=tight_m)
        long = median_db(search=search, reference_m=long_m, aperture_m=0.6)
        yield search, tight_m, long_m, f"{tight:.2f}", f"{long:.2f}", f"{max(long - tight, 0):.2f}"


def section():
    sizes = [row for search in SEARCHES for row in by_size(search)]
    references = [row for search in SEARCHES for row in by_reference(search)]
    header = ["Search", "Microphones", "Tight", *(f"{m} m" for m in LONGER_M), "Largest loss"]
    columns = ["Search", "Reference when tight (m)", "In 0.6 m (m)", "Tight", "0.6 m", "Loss"]
    return f"""## Room to spare

A longer aperture holds every array of a shorter one, so a perfect search would lose nothing in it.
Each value is the overall error in dB, as a median over seeds 0 to 4. A tight aperture leaves 3 cm
to spare, as the paper's does, and the loss is measured from there. The search's
[windows](parameters.md#searches) were chosen with other seeds.

{table(header, sizes)}

The next table moves the phase reference off the centre, for seven microphones. In each row, the
long aperture holds all of the tight one's arrays, at the same distances from the reference.

{table(columns, references)}
"""
