"""Where the figures that releases 1.3.0 to 1.5.0 pickled look for their class."""

from lsa.plotting.canvas import ShownFigure

__all__ = ["ShownFigure"]
