"""A few numbers that stand for many, so that nbval can guard pictures, sliders and sounds."""

import numpy as np
from numpy.typing import ArrayLike

DIGEST = "text/x-lsa-digest"
"""The type of output that carries a digest. nbval compares it, and no viewer shows it."""


def digest(values: ArrayLike, digits: int = 3) -> str:
    """Three weighted sums that change with any value, and with the order of the values.

    A hash would do that too, but it would also change with the last bit, which differs between
    processors. The weights are chirps, which no smooth or symmetric change can slip between.
    """
    flat = np.nan_to_num(np.ravel(values).astype(float), nan=-1.5, posinf=2.5, neginf=-2.5)
    n = np.arange(1, flat.size + 1)
    weights = np.cos(np.outer([2**0.5, 3**0.5, 5**0.5], n * n % 1_000_003))
    sums = weights @ flat / np.sqrt(max(flat.size, 1))
    return f"{flat.size}: " + " ".join(f"{round(s, digits) + 0.0:.{digits}f}" for s in sums)
