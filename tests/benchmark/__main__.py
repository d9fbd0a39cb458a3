"""Run the benchmark, and write its section of the book to the path given."""

import json
import os
import platform
import re
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

import lsa
from lsa.files.output import write_whole
from lsa.search.cost import Cost
from tests.benchmark.stacked import stacked_error_db

PAPER = lsa.Parameters()
SEEDS = range(10)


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


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    text = "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
    return re.sub(r"-(?=\d)", "−", text)


def spread(errors):
    figures = (f"{x:.2f}" for x in np.percentile(errors, [0, 50, 100]))
    return [*figures, f"{np.sum(np.array(errors) <= -8.3)} of {len(errors)}"]


def machine():
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    packages = ", ".join(f"{n} {version(n)}" for n in ("numpy", "scipy", "numba", "cma", "pymoo"))
    return (
        f"{os.cpu_count()} cores ({model[1] if model else platform.machine()}), "
        f"Python {platform.python_version()}, {packages}"
    )


def main(target):
    for name in "jacobi-anger", "exact":  # fill the compile cache
        process(filter=name, generations=0)
    runs = {name: [process(search=name, seed=s) for s in SEEDS] for name in ("ga", "thorough")}
    others = {
        "ten times the population": process(population=10 * PAPER.population),
        "ten times the frequencies": process(f_step_hz=PAPER.f_step_hz / 10),
        "`filter: exact`": process(filter="exact"),
        "`filter: exact`, stock capsules": process(
            filter="exact", capsules=[0, 0.25, 0.37, 0.5, 0.7, 1]
        ),
    }
    # A child's peak memory is never reported below its parent's, so the heavy work comes last.
    from tests.benchmark.rivals import BUDGETS, RIVALS, final_errors

    stacked = yardstick_seconds()
    base = np.median([run.seconds for run in runs["ga"]])
    slowest = max(t.seconds / g.seconds for g, t in zip(*runs.values(), strict=True))
    timed = {f"`search: {name}`": group for name, group in runs.items()}
    timed |= {name: [run] for name, run in others.items()}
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
        (name, step, *spread([lsa.evaluate(run.array, grid).overall_error_db for run in group]))
        for name, group in runs.items()
        for step, grid in (("100 Hz", PAPER), ("10 Hz", PAPER.replace(f_step_hz=10)))
    ]
    finals = {}
    for name, rival in RIVALS.items():
        print(name, flush=True)
        finals[name] = np.array([final_errors(rival, seed) for seed in SEEDS])
    columns = ["Best", "Median", "Worst", "At −8.3 or lower"]
    contests = "\n\n".join(
        f"After {budget:,} evaluations:\n\n"
        + table(["Optimiser", *columns], [(n, *spread(e[:, i])) for n, e in finals.items()])
        for i, budget in enumerate(BUDGETS)
    )
    text = f"""Measured on {machine()}.

## Speed

Each time is for `lsa optimize` as a whole process, with a warm compile cache. The first two rows
are medians over seeds 0 to 9, and the others are single runs of the GA. Memory is the highest peak.

{table(["Run", "Time (s)", "Times the GA's", "Memory (MB)", "Overall error (dB)"], speed)}

Scoring 48,400 random arrays with stacked NumPy and LAPACK calls and the closed-form error, with no
search round them, takes {stacked:.0f} s. The whole GA is **{stacked / base:.0f} times faster**. \
Part of that comes from its
second core, and from skipping unchanged individuals. Seed for seed, the thorough search takes at
most {slowest:.1f} times as long as the GA.

## Dependability

The overall error in dB over seeds 0 to 9, on the grid of the search and again on a finer one.

{table(["Search", "Grid", *columns], quality)}

## Other optimisers

All use our encoding and our compiled cost, with seeds 0 to 9. We take the best array within a fixed
number of evaluations and give its overall error in dB. For this our GA runs on past its 120
generations. SciPy's has its default strategy and population. pycma starts at random with a step of
0.25, and doubles its population at each restart. pymoo's has a population of 400 and its default
operators. Our operators were chosen on this problem, with other seeds, and the others were not
tuned, so the comparison favours us.

{contests}
"""
    write_whole(Path(target), text)


if __name__ == "__main__":
    main(sys.argv[1])
