"""The widgets' Python side. test_browser.py drives them on the page."""

import base64

import pytest

import lsa
from lsa.widgets import designer, explorer


@pytest.mark.parametrize(
    "changes",
    [
        {"f_step_hz": 10},
        {"mics": 64, "aperture_m": 1.3, "steer_max_deg": 360, "filter": "exact"},
        {"f_high_hz": 200, "steer_min_deg": 45, "steer_max_deg": 45},
    ],
)
def test_the_data_stay_under_3_mb_with_fine_steering(changes):
    params = lsa.Parameters(**changes)
    design = lsa.evaluate(lsa.uniform_array(params), params, 500, 60)
    steering, frequency, view = explorer({"one": design, "two": design}).children
    assert len(base64.b64encode(view.data)) < 2_900_000
    assert steering.step <= 2
    assert (steering.min, steering.max) == (params.steer_min_deg, params.steer_max_deg)
    assert (frequency.min, frequency.max) == (params.f_low_hz, params.f_high_hz)


def test_the_designer_recomputes_and_survives_a_bad_move(small):
    panel = designer(lsa.uniform_array(), small)
    *rows, status, steering = panel.children
    before = steering.children[-1].data
    rows[1].children[1].value = 0.3
    rows[2].children[0].value = 45
    assert (panel.array.directivities[1], panel.array.positions_m[2]) == (0.3, 0.045)
    assert f"{lsa.evaluate(panel.array, small).overall_error_db:.2f} dB (orig" in status.value
    assert steering.children[-1].data != before

    rows[2].children[0].value = 0
    assert "alike" in status.value and panel.array.positions_m[2] == 0.045
