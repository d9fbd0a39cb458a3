"""Algorithm 1's tournaments, which are held among neighbours on a ring."""

import random

import numpy as np
import pytest

from lsa.search.operators import NEIGHBOURS, make_toolbox


@pytest.mark.parametrize("k", [20, 30, 60, 120, 240])
def test_the_tournaments_are_spread_evenly_round_the_ring(small, k):
    size, rng = 120, random.Random(0)
    toolbox = make_toolbox(small, None, rng)
    scores = np.array([rng.random() for _ in range(size)])
    winners = np.array(toolbox.select(range(size), k, scores=scores))
    places = np.linspace(0, size, k, endpoint=False).astype(int)
    apart = (winners - places + size // 2) % size - size // 2
    assert abs(apart).max() == NEIGHBOURS
