"""The checks, tables and sentences that a chapter shows."""

import re

import numpy as np
import pytest

from lsa.notebook import check, say, table


def test_a_check_can_fail():
    for wrong in 1.001, np.nan:
        with pytest.raises(AssertionError, match="Check failed: it"):
            check("it", [1, wrong], [1, 1])


def test_text_stays_text_and_numbers_read_well(monkeypatch):
    shown = []
    monkeypatch.setattr("lsa.notebook.outputs.display", lambda data, raw: shown.append(data))
    table(['"><b>'], [["<script>"], [-1e-17]])
    assert not re.search("<b>|<script>|−0", shown[0]["text/html"])
    say("-3.5 and -0.0 in $f(2) -1$, cardioid-2")
    assert shown[1]["text/markdown"] == "−3.5 and 0.0 in $f(2) -1$, cardioid-2"
