"""The quick ways to the paper's figures, and the slow ways to its search."""

import random
import shutil
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import numpy as np

import lsa
from tests.benchmark.build import copy_checkout, make
from tests.benchmark.report import table
from tests.benchmark.search import process
from tests.benchmark.textbook import search

ROUNDS = 3
SAMPLE = 400


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def figures_and_optimize():
    """The median times of `make figures`, of that with a seed, and of one search. None is kept."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        copy_checkout(folder)

        (folder / "one.yml").write_text("seed: 0")

        def figures(*words):
            shutil.rmtree(folder / "book/_build", ignore_errors=True)
            assert make(folder, "figures", *words).returncode == 0

        named = partial(figures, "PARAMS=one.yml")
        named()  # fills the compile caches
        process()

        times = [(seconds(figures), seconds(named), process().seconds) for _ in range(ROUNDS)]
    return np.median(times, axis=0)


def one_page_search():
    """How long the one page's `fitness` would take for the paper's population and generations."""
    cells = nbformat.read("notebooks/one-page.ipynb", as_version=4).cells
    namespace = {}
    for cell in (cell for cell in cells if cell.cell_type == "code"):
        if "fitness" not in namespace:
            exec(cell.source, namespace)
    genes = np.random.default_rng(0).random((SAMPLE, 2 * namespace["M"]))
    return seconds(lambda: [*map(namespace["fitness"], genes)]) * 400 * 121 / SAMPLE


def own_cost_search():
    """How long a search of the paper's size would take by the slow and general route."""
    first = lsa.Parameters(population=SAMPLE, generations=0)
    spent = seconds(lambda: lsa.optimize(first, cost=lambda a: lsa.evaluate(a).overall_error_db))
    return spent * 400 * 121 / SAMPLE


def section():
    figures, named, optimize = figures_and_optimize()
    lsa.optimize(lsa.Parameters(generations=0))  # loads the compiled code
    random.seed(0)
    searches = [
        ("`lsa.optimize`", f"{seconds(lsa.optimize):.1f}"),
        ("`lsa.toolbox` in `eaSimple`", f"{seconds(lambda: search(lsa.toolbox(), 1, 0)):.1f}"),
        ("`lsa.optimize` with a `cost` that calls `lsa.evaluate`", f"{own_cost_search():.0f}"),
        ("the paper on one page", f"{one_page_search():.0f}"),
    ]
    return f"""## The quick ways

`make figures` takes {figures:.1f} s with its ten searches. That is **{figures / optimize:.1f} \
times** the {optimize:.1f} s of `lsa optimize`.
With a named seed it takes {named:.1f} s.
Each is the median of {ROUNDS} whole processes, run in turn with a warm compile cache.

These are single searches of the paper's size, inside a running Python. The last two are scaled up
from a few hundred arrays to 48,400, and the last has that page's coarser grid of steering
directions.

{table(["Search", "Time (s)"], searches)}
"""
