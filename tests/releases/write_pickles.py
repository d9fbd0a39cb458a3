"""Pickle one of each public object with whichever release is on the path.

To add a release, run this in its checkout, and name ``tests/data/release-X/objects.pickle.xz``.
"""

import lzma
import pickle
import random
import sys
from contextlib import suppress

import matplotlib
import numpy as np

import lsa
import lsa.figures
from lsa.exact import exact_filter

FIGURES = "geometry", "element_patterns", "against_frequency", "against_steering", "beampatterns"


def makers():
    params = lsa.Parameters(f_step_hz=1300, steer_step_deg=60, taps=64, sample_rate_hz=16000)
    array = lsa.Array([0, 0.02, 0.05, 0.07, 0.1, 0.12, 0.14], [1, 0, 0.7, 0.5, 0.6, 1, 0], 0.07)
    design = lsa.evaluate(array, params)
    baseline = lsa.evaluate(lsa.uniform_array(), params)
    exact = params.replace(filter="exact")
    angles = np.arange(0.0, 360, 30)
    omnis = lsa.Array([0, 0.02], [1, 1])

    def capsules():
        return lsa.Capsules(np.array([100.0, 9000]), angles, {1.0: np.ones((2, 12), complex)})

    def operators(aperture_m):
        """A whole toolbox would hold the kernel's bytecode, which only one Python can read."""
        toolbox = lsa.toolbox(params.replace(aperture_m=aperture_m))
        names = "individual", "select", "mate", "mutate", "array"
        return toolbox.population(3), {name: getattr(toolbox, name) for name in names}

    def figure(name):
        if name == "geometry":
            return lsa.figures.geometry({"LSA-I": array})
        if name == "element_patterns":
            return lsa.figures.element_patterns(omnis)
        both = {"LSA-I": design, "LSA-II": baseline}
        return getattr(lsa.figures, name)(design if name == "beampatterns" else both)

    return {
        "parameters": lambda: params,
        "array": lambda: array,
        "evaluation": lambda: design,
        "evaluation by function": lambda: lsa.evaluate(array, params, filter=exact_filter),
        "evaluation of capsules": lambda: lsa.evaluate(omnis, exact, measured=capsules()),
        "fir": lambda: lsa.design_fir(array, exact),
        "fir by function": lambda: lsa.design_fir(array, params, filter=exact_filter),
        "result": lambda: lsa.SearchResult(array, params, -7.0, ((24, -7.0, 0.0),)),
        "claims": lambda: lsa.check_claims(design, baseline),
        "operators": lambda: operators(0.15),
        "operators for a long aperture": lambda: operators(0.4),
    } | {f"figure {name}": lambda name=name: figure(name) for name in (*FIGURES, "maps")}


def main(path):
    random.seed(0)
    pickles = {}
    for name, make in makers().items():
        with suppress(AttributeError, TypeError, pickle.PicklingError):  # it could not, then
            pickles[name] = pickle.dumps(make())
    with lzma.open(path, "wb") as file:
        pickle.dump((matplotlib.__version__, pickles), file)
    print(*pickles, sep=", ")


if __name__ == "__main__":
    main(*sys.argv[1:])
