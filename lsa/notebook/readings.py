"""Ten ways to fill in what the paper leaves open. See the chapter "Why the readings differ"."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lsa.array import Array, Complexes, Floats
from lsa.evaluation import Evaluation, evaluate, uniform_array
from lsa.jacobi_anger import system_matrix, system_target
from lsa.notebook.searches import best_first, lsa_i_runs, unsearched
from lsa.notebook.settings import default_reading, with_paper_filter
from lsa.notebook.store import announce
from lsa.parameters import Parameters

FEW = 3  # searches, for each reading that needs its own


class Reading(NamedTuple):
    """The designs under one reading: those searched, best first, those at random, and LSA-II."""

    searched: list[Evaluation]
    random: list[Evaluation]
    lsa_ii: Evaluation


def ten_readings(params: Parameters, controls: int = 0) -> dict[str, Reading]:
    """Find LSA-I and evaluate LSA-II under each of the book's ten readings of the paper.

    Parameters
    ----------
    params : Parameters
        The reader's settings. If they have the exact filter, the paper's are used instead.
    controls : int
        The number of random arrays to evaluate under each reading.

    Returns
    -------
    dict
        For each reading's name, the lists ``searched`` and ``random``, and ``lsa_ii``, as a named
        tuple. The first of ``searched`` is that reading's LSA-I.
    """
    if params.filter == "exact":
        print("This rerun does not use (23), so we keep to the paper's settings.")
        params = Parameters(seed=params.seed, repeats=params.repeats)
    base = default_reading(with_paper_filter(params)).replace(reference_m=None)
    few = base.replace(repeats=min(base.repeats, FEW))
    searched_anew = {
        "Search by dB": few.replace(average="db"),
        "Magnitude": few.replace(error_measure="magnitude"),
        "Shape †": few.replace(error_measure="shape"),
        "Loading": few.replace(loading=0.01),
        "Edge": few.replace(reference_m=0),
        "Edge, shape †": few.replace(reference_m=0, error_measure="shape"),
    }
    announce(run for settings in searched_anew.values() for run in lsa_i_runs(settings))

    def under(settings: Parameters) -> Reading:
        searched = [evaluate(result.array, settings) for result in best_first(settings)]
        lsa_ii = evaluate(uniform_array(settings), settings)
        return Reading(searched, unsearched(settings, controls), lsa_ii)

    def rescored(change: Any) -> Reading:
        searched, random = (list(map(change, group)) for group in default[:2])
        return Reading(searched, random, change(default.lsa_ii))

    others = {name: under(settings) for name, settings in searched_anew.items()}
    default = under(base)  # last, as in a build another notebook is already running these searches
    by_five = evaluate(default.lsa_ii.array, base, filter=_five_equations)
    return {
        "Default": default,
        "Mean of dB †": rescored(lambda design: replace(design, params=base.replace(average="db"))),
        "Five equations †": default._replace(lsa_ii=by_five),
        "Numerator of 1 †": rescored(_without_numerator),
    } | others


def _five_equations(array: Array, params: Parameters, f: Floats, steering: Floats) -> Complexes:
    """The shortest solution of (17) without its last row."""
    matrix = system_matrix(array, params, f)[:, :-1]
    wanted = system_target(params, steering)[:, :-1]
    return (np.linalg.pinv(matrix) @ wanted.T).mT


class _NumeratorOfOne(Evaluation):
    """A design whose DF and WNG have 1 in place of the desired signal's gain, on any grid."""

    def at(self, *where: Any, **named: Any) -> Evaluation:
        return _without_numerator(super().at(*where, **named))


def _without_numerator(design: Evaluation) -> Evaluation:
    gain = design.gain.clip(min=1e-30)
    return _NumeratorOfOne(**vars(design) | {"df": design.df / gain, "wng": design.wng / gain})
