"""Does a search get worse when it is given more room? The larger problem contains the smaller."""

import numpy as np

import lsa
from lsa.search.seeds import search_all
from tests.benchmark.report import table

SEEDS = range(5)
TIGHT_M = {6: 0.13, 7: 0.15, 8: 0.17}  # each leaves 3 cm to spare, as the paper's settings do
LONGER_M = 0.2, 0.3, 0.6
SEARCHES = "ga", "thorough"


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


def section():
    sizes = [row for search in SEARCHES for row in by_size(search)]
    header = ["Search", "Microphones", "Tight", *(f"{m} m" for m in LONGER_M), "Largest loss"]
    return f"""## Room to spare

A longer aperture holds every array of a shorter one, so a perfect search would lose nothing in it.
Each value is the overall error in dB, as a median over seeds 0 to 4. A tight aperture leaves 3 cm
to spare, as the paper's does, and the loss is measured from there. The search's
[windows](parameters.md#searches) were chosen with other seeds.

{table(header, sizes)}
"""
