"""How fast and how dependable the searches are."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

import lsa
from lsa.search.cost import Cost
from lsa.search.seeds import search_all
from tests.benchmark.report import SEEDS, spread, table
from tests.benchmark.stacked import stacked_error_db

PAPER = lsa.Parameters()
MORE_SEEDS = range(10, 60)


class Run(NamedTuple):
    seconds: float
    megabytes: float
    error_db: float
    array: lsa.Array


def process(**changes):
    """Time ``lsa optimize`` as a whole process."""
    flags = [word for name, value in changes.items() for word in ("-p", name, str(value))]
    print("lsa optimize", *flags, flush=True)
    with TemporaryDirectory() as out:
        began = time.perf_counter()
        command = [sys.executable, "-m", "lsa", "optimize", "--out", out, *flags]
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, _, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - began
        summary = json.loads(Path(out, "summary.json").read_text())
    megabytes = usage.ru_maxrss / 1e6 * (1 if sys.platform == "darwin" else 1024)
    return Run(seconds, megabytes, summary["overall_error_db"], lsa.Array(**summary["array"]))


def yardstick_seconds():
    """Time the stacked calls on as many arrays as the paper's GA holds, and check their answers."""
    print("stacked NumPy", flush=True)
    shape = PAPER.generations + 1, PAPER.population, 2 * PAPER.mics
    populations = np.random.default_rng(0).random(shape)
    began = time.perf_counter()
    scores = [stacked_error_db(genes, PAPER) for genes in populations]
    seconds = time.perf_counter() - began
    np.testing.assert_allclose(scores[0], Cost(PAPER)(populations[0]), atol=1e-3)
    return seconds


def is_like(array, best):
    """Whether this is the same design, or its mirror image: each a_m is within 0.15."""
    a = np.array(array.directivities)
    return any(abs(order - best.directivities).max() < 0.15 for order in (a, a[::-1]))


def section():
    for changes in {}, {"filter": "exact"}, {"error_measure": "shape"}:  # fill the compile cache
        process(generations=0, **changes)
    kinds = {
        "`search: ga`": {},
        "`search: thorough`": {"search": "thorough"},
        "`error_measure: shape`": {"error_measure": "shape"},
    }
    by_seed = [[process(seed=s, **changes) for changes in kinds.values()] for s in SEEDS]
    ga, thorough, shape = groups = list(zip(*by_seed, strict=True))
    timed = dict(zip(kinds, groups, strict=True)) | {
        "ten times the population": [process(population=10 * PAPER.population)],
        "ten times the frequencies": [process(f_step_hz=PAPER.f_step_hz / 10)],
        "`filter: exact`": [process(filter="exact")],
    }
    stacked = min(yardstick_seconds() for _ in range(2))
    base = np.median([run.seconds for run in ga])
    ratios = [stacked / run.seconds for run in ga]

    def slowest(group):
        return max(run.seconds / usual.seconds for run, usual in zip(group, ga, strict=True))

    speed = [
        (
            name,
            f"{(seconds := np.median([run.seconds for run in group])):.1f}",
            f"{seconds / base:.1f}",
            f"{max(run.megabytes for run in group):.0f}",
            f"{np.median([run.error_db for run in group]):.2f}",
        )
        for name, group in timed.items()
    ]
    quality = [
        (name, step, *spread([lsa.evaluate(r.array, grid).overall_error_db for r in group]))
        for name, group in (("ga", ga), ("thorough", thorough))
        for step, grid in (("100 Hz", PAPER), ("10 Hz", PAPER.replace(f_step_hz=10)))
    ]
    quality += [("ga, by shape", "100 Hz", *spread([r.error_db for r in shape]))]
    lsa_i = min(ga, key=lambda run: run.error_db).array
    others = search_all([PAPER.replace(seed=seed) for seed in MORE_SEEDS])
    alike = sum(is_like(found.array, lsa_i) for found in [*ga, *others])
    thorough_alike = sum(is_like(run.array, lsa_i) for run in thorough)
    return f"""## The search

Each time is for `lsa optimize` as a whole process, with a warm compile cache. The first three rows
are medians over seeds 0 to 9, and the others are single runs of the GA. Memory is the highest peak.

{table(["Run", "Time (s)", "Times the GA's", "Memory (MB)", "Overall error (dB)"], speed)}

Seed for seed, the thorough search takes at most {slowest(thorough):.1f} times as long as the GA, \
and the search by
shape at most {slowest(shape):.1f} times.

The yardstick is well-written NumPy (`tests/benchmark/stacked.py`). It scores 48,400 random arrays
on one core, with no search round them and no start-up, in {stacked:.1f} s at the better of two \
runs.
The whole GA is **{min(ratios):.1f} to {max(ratios):.1f} times faster**. Part of its lead comes
from its second core, and from skipping unchanged individuals.

This is the overall error in dB over the same seeds, on the grid of the search and on a finer one.

{table(["Search", "Grid", "Best", "Median", "Worst"], quality)}

Of {len(ga) + len(others)} runs of the GA, from seed 0, **{alike} end at LSA-I's design** or its \
mirror image.
By that we mean that each directivity parameter is within 0.15 of LSA-I's. So do {thorough_alike} \
of the {len(thorough)} thorough searches.
"""
