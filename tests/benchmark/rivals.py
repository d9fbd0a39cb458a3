"""Five optimisers on one cost, each stopped after the same number of evaluations."""

from contextlib import suppress
from importlib.metadata import version

import cma
import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from scipy.optimize import differential_evolution

import lsa
from lsa.search import genetic, thorough
from lsa.search.cost import Cost
from lsa.search.encoding import to_array
from lsa.search.progress import Scorekeeper
from tests.benchmark.report import SEEDS, spread, table

PAPER = lsa.Parameters()
SIZE = 2 * PAPER.mics
BUDGETS = (48_400, 144_000)


class Spent(Exception):
    """The last budget is used up."""


def _ga(cost, seed):
    genetic.run(PAPER.replace(seed=seed, generations=100_000), Scorekeeper(cost, lambda _: None))


def _thorough(cost, seed):
    thorough.run(PAPER.replace(seed=seed), Scorekeeper(cost, lambda _: None))


def _scipy(cost, seed):
    options = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 0}
    differential_evolution(lambda x: cost(x.T), [(0, 1)] * SIZE, maxiter=10**6, rng=seed, **options)


def _pycma(cost, seed):
    rng = np.random.default_rng(seed)
    options = {"bounds": [0, 1], "seed": seed + 1, "tolfun": 1e-4, "verbose": -9}
    cma.fmin2(
        None,
        lambda: rng.random(SIZE),
        0.25,
        options,
        restarts=20,
        parallel_objective=lambda x: cost(np.array(x)).tolist(),
    )


def _pymoo(cost, seed):
    class Arrays(Problem):
        def _evaluate(self, x, out):
            out["F"] = cost(x)

    problem = Arrays(n_var=SIZE, xl=0.0, xu=1.0)
    minimize(problem, GA(pop_size=PAPER.population), ("n_gen", 10**6), seed=seed)


RIVALS = {
    "`lsa`, ga": _ga,
    "`lsa`, thorough": _thorough,
    "SciPy differential evolution": _scipy,
    "pycma with restarts": _pycma,
    "pymoo GA": _pymoo,
}


def final_errors(rival, seed):
    """The overall error, by `lsa.evaluate`, of the best array within each budget."""
    score, genes, scores = Cost(PAPER), [], []

    def cost(population):
        if len(scores) >= BUDGETS[-1]:
            raise Spent
        genes.extend(np.array(population))
        scores.extend(score(population))
        return np.array(scores[-len(population) :])

    with suppress(Spent):
        rival(cost, seed)
    best = (genes[np.argmin(scores[:budget])] for budget in BUDGETS)
    return [lsa.evaluate(to_array(row, PAPER)).overall_error_db for row in best]


def section():
    finals = {}
    for name, rival in RIVALS.items():
        print(name, flush=True)
        finals[name] = np.array([final_errors(rival, seed) for seed in SEEDS])
    header = ["Optimiser", "Best", "Median", "Worst"]
    contests = "\n\n".join(
        f"After {budget:,} evaluations:\n\n"
        + table(header, [(name, *spread(errors[:, i])) for name, errors in finals.items()])
        for i, budget in enumerate(BUDGETS)
    )
    return f"""## Other optimisers

All use our encoding and our compiled cost, with seeds 0 to 9. We take the best array within a fixed
number of evaluations and give its overall error in dB. For this our GA runs on past its 120
generations. SciPy's has its default strategy and population. pycma {version("cma")} starts at \
random with a
step of 0.25, and doubles its population at each restart. The GA of pymoo {version("pymoo")} has a \
population of
400 and its default operators. Our operators were chosen on this problem, with other seeds, and the
others were not tuned, so the comparison favours us.

{contests}
"""
