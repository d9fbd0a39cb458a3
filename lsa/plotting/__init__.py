"""Tools for drawing. The paper's figures themselves are in `lsa.figures`."""

from lsa.plotting.canvas import ShownFigure as ShownFigure  # for the pickles of release 1.2.0
from lsa.plotting.canvas import plotted, save_figure
from lsa.plotting.charts import curves, polars, stacked_axes
from lsa.plotting.look import ANGLES_DEG, AXIS, DESIGNS, IDEAL, ink, plain

__all__ = [
    "ANGLES_DEG",
    "AXIS",
    "DESIGNS",
    "IDEAL",
    "curves",
    "ink",
    "plain",
    "plotted",
    "polars",
    "save_figure",
    "stacked_axes",
]
