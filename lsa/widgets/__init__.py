"""Figures to play with, in a notebook or on a static page. They require the ``book`` extra."""

from lsa.widgets.design import designer
from lsa.widgets.explore import explorer
from lsa.widgets.flip import flipbook, lines, polar, sketch

__all__ = ["designer", "explorer", "flipbook", "lines", "polar", "sketch"]
