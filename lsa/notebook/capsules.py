"""The book's tables of measured capsules. See the chapter "Real microphones"."""

from __future__ import annotations

from pathlib import Path

from lsa.notebook.legacy.capsules import read_capsules as read_capsules  # its released import path

C414 = Path(__file__).with_name("c414.csv")
"""The path of the table for one AKG C414. It is the mean of the two `C414_RINGS`."""

C414_RINGS = C414.with_name("c414-upper.csv"), C414.with_name("c414-lower.csv")
"""The paths of its omni and cardioid, as each of two rings of loudspeakers measured them."""
