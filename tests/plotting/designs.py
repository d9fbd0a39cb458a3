"""Small things to draw: two designs on a coarse grid, and one falling line."""

import lsa
from lsa.plotting.charts import curves
from tests.conftest import MINE

COARSE = lsa.Parameters(f_step_hz=600, steer_step_deg=30)
ONE, TWO = (lsa.evaluate(array, COARSE) for array in (MINE, lsa.uniform_array()))


def falling():
    return curves([0, 1], "x", {"y": {"a": [-20, -10]}})
