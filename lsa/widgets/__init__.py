"""Sliders that steer a beam. They require the ``book`` extra."""

from lsa.widgets.design import designer
from lsa.widgets.explore import explorer

__all__ = ["designer", "explorer"]
