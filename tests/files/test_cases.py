"""Array files of the kinds that people bring, through the commands."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lsa
from tests.conftest import SMALL_FLAGS


@pytest.mark.parametrize(
    ("name", "gaps_mm", "words"),
    [
        ("along-y.csv", [24] * 3, ["0 degrees points to +y and 90 to -x"]),
        ("no-directivity.csv", [30] * 3, ["(4 omni) on a line 90 mm", "taken as omnis"]),
        ("no-directivity.json", [30] * 2, ["taken as omnis"]),
        ("bare-xyz.txt", [30] * 3, ["no header", "taken as metres", "taken as omnis"]),
        ("room-mm.csv", [40.3, 49.7, 60, 100.3], ["The largest offset is 0.12 mm"]),
        ("units-in-cells.csv", [20] * 2, ["(2 omni, 1 cardioid)"]),
        ("centimetres.xml", [2000] * 2, ["4 m long"]),
    ],
)
def test_a_command_first_says_what_it_read(case, name, gaps_mm, words):
    status, out, err, summary = case(f"evaluate {name} -p filter exact {' '.join(SMALL_FLAGS)}")
    assert status == 0 and out.startswith("Read ") and all(word in out for word in words)
    assert_allclose(1000 * np.diff(summary["array"]["positions_m"]), gaps_mm, atol=0.05)
    assert "47 wavelengths" in err if name == "centimetres.xml" else not err


@pytest.mark.parametrize("name", ["facing.csv", "facing.xml"])
def test_a_capsule_that_faces_elsewhere_is_refused(case, name):
    status, _, err, summary = case(f"export {name} -p filter exact -p look_deg 0")
    assert (status, summary) == (2, None) and "all face 90 degrees" in err


@pytest.mark.parametrize("name", ["odas-line.cfg", "hark-line.xml"])
def test_other_tools_formats_get_an_example_that_works(case, name):
    status, _, err, _ = case(f"evaluate {name}")
    message, *example = err.splitlines()
    assert status == 2 and "JSON" in message and "Acoular" in message and len(example) == 3
    Path("typed").write_text("\n".join(example))
    assert len(lsa.load_array("typed")) == 2
