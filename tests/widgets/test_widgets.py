"""The widgets' Python side. The tests in browser/ drive them on the page."""

import base64
import io
import json
import shlex

import numpy as np
import pytest
import soundfile

import lsa
from lsa.array import manifold
from lsa.plotting import ANGLES_DEG
from lsa.plotting.digest import DIGEST
from lsa.widgets import assets, designer, explorer, flipbook, lines, polar

UNEVEN = lsa.Array([0, 0.02, 0.05, 0.07, 0.1, 0.12, 0.15], [1, 0, 0.7, 0.2, 1, 0.4, 0])
MIRRORED = lsa.Array(UNEVEN.positions_m, UNEVEN.directivities[::-1])


def delay_and_sum(array, params, frequencies_hz, steering_deg):
    return manifold(array, frequencies_hz, steering_deg) / len(array)


def design(array=UNEVEN, params=None, **filter):
    return lsa.evaluate(array, params, 500, 60, **filter)


def guard(widget):
    return widget._repr_mimebundle_()[DIGEST]


@pytest.mark.parametrize(
    "changes",
    [
        {"f_step_hz": 10},
        {"mics": 64, "aperture_m": 1.3, "steer_max_deg": 360, "filter": "exact"},
        {"f_high_hz": 200, "steer_min_deg": 45, "steer_max_deg": 45},
    ],
)
def test_shipped_weights_stay_under_3_mb_with_fine_steering(changes):
    params = lsa.Parameters(**changes)
    own = design(lsa.uniform_array(params), params, filter=delay_and_sum)
    steering, frequency, view = explorer({"one": own, "two": own}).children
    assert 0 < len(base64.b64encode(view.data)) < 2_900_000
    assert steering.step <= 2
    assert (steering.min, steering.max) == (params.steer_min_deg, params.steer_max_deg)
    assert (frequency.min, frequency.max) == (params.f_low_hz, params.f_high_hz)


def test_built_in_filters_ship_no_weights():
    _, frequency, view = explorer({"one": design()}, frequency_hz=4790).children
    assert (view.data, frequency.value, view.frequency) == (b"", 4800, 4800)


def test_the_designer_keeps_the_latest_valid_array():
    panel = designer(UNEVEN, lsa.Parameters(reference_m=0.01))
    bench = panel.children[-1]
    assert panel.array == lsa.Array(UNEVEN.positions_m, UNEVEN.directivities, 0.01)
    bench.design = bench.design | {"positions_m": [0, 0.045], "directivities": [1, 0.3]}
    bench.design = bench.design | {"positions_m": [0, 0], "directivities": [1, 1]}
    assert panel.array == lsa.Array([0, 0.045], [1, 0.3], 0.01)


def test_the_designer_keeps_the_sensitivities():
    levelled = lsa.Array([0, 0.02, 0.05], [1, 0, 0.5], 0.01, [-38, -44, -41])
    assert designer(levelled).array == levelled


def test_the_limits_are_the_parameters_unless_the_array_breaks_them():
    def limits(array, **others):
        found = designer(array, **others).children[-1].spec["limits"]
        return [found[name] for name in ("low", "high", "spacing", "most")]

    assert limits(UNEVEN, ladder={"Tight": lsa.Array([0, 0.01], [1, 0])}) == [0, 0.15, 0.01, 16]
    assert limits(UNEVEN) == [0, 0.15, 0.02, 8]
    assert limits(lsa.Array([-0.05, 0.05], [1, 0])) == [-0.075, 0.075, 0.02, 8]
    assert limits(lsa.Array([-0.4, -0.395, 0.4], [1, 0, 1])) == [-0.5, 0.5, 0.005, 64]


def test_the_designers_flags_carry_the_fixed_parameters(run):
    params = lsa.Parameters(
        pattern="supercardioid-2", truncation=3, f_step_hz=1300, steer_min_deg=-20, seed=5
    )
    flags = " ".join(designer(UNEVEN, params).children[-1].spec["flags"])
    assert "seed" not in flags
    lsa.save_array(UNEVEN, "array.json")
    with pytest.warns(lsa.DesignWarning):
        expected = lsa.evaluate(UNEVEN, params).overall_error_db
    _, out, _ = run("evaluate", "array.json", "--out", "results", *shlex.split(flags))
    assert f"{expected:.2f} dB" in out


def test_a_preset_cannot_bring_a_python_filter():
    with pytest.raises(lsa.InputError, match="written in Python"):
        designer(UNEVEN, presets={"Mine": design(filter=delay_and_sum)})


def test_the_designer_refuses_the_quiet_filter_and_does_not_offer_it():
    quiet = lsa.Parameters(filter="quiet")
    for arguments in {"params": quiet}, {"presets": {"Quiet": design(params=quiet)}}:
        with pytest.raises(lsa.InputError, match="cannot run the quiet filter"):
            designer(UNEVEN, **arguments)
    menu = designer(UNEVEN).children[-1].spec["settings"]["filter"]
    assert list(menu["options"]) == ["jacobi-anger", "exact"]


def test_no_widget_takes_measured_capsules_for_ideal_ones():
    capsules = lsa.load_capsules("lsa/notebook/c414.csv")
    designs = {"Real": design(lsa.uniform_array(), measured=capsules)}
    with pytest.raises(lsa.InputError, match="'Real' is for measured capsules"):
        designer(UNEVEN, presets=designs)
    with pytest.raises(lsa.InputError, match="'Real' is for measured capsules"):
        explorer(designs)


def beams(values=(0, 30, 60), sign=1, noise=0.0):
    def draw(turn):
        response = np.cos(np.radians(sign * ANGLES_DEG - turn)) + noise
        level = lines(ANGLES_DEG, "Angle", "Gain (dB)", {"Beam": lsa.db(response**2)})
        return polar("Beam", {"Beam": response}), level, "A dipole."

    return flipbook("Turn", values, draw, start=40)


def test_a_flipbook_opens_near_its_start_and_sends_plain_json():
    control, pages = beams().children
    assert (control.description, control.value, control.step, pages.value) == ("Turn", 30, 30, 30)
    json.dumps(lines([0, 1], "x", "y", {"gap": [np.nan, 1]}), allow_nan=False)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: beams([0, 1, 3]), "evenly spaced"),
        (lambda: flipbook("a", [0, 1], lambda _: ("No panel.",)), "one or two panels"),
        (lambda: polar("Short", {"Beam": [1, 2]}), "Give 361"),
    ],
)
def test_a_flipbook_says_what_is_wrong(make, message):
    with pytest.raises(lsa.InputError, match=message):
        make()


def test_the_guard_sees_mirrored_and_reordered_data_but_not_round_off():
    def conjugated(*where):
        return delay_and_sum(*where).conj()

    one, two = design(), design(MIRRORED)
    pairs = [
        (beams(), beams(sign=-1)),
        (explorer({"a": one, "b": two}), explorer({"a": two, "b": one})),
        [explorer({"a": design(filter=own)}) for own in (delay_and_sum, conjugated)],
        (designer(UNEVEN), designer(MIRRORED)),
    ]
    assert all(guard(first) != guard(second) for first, second in pairs)
    assert guard(beams()) == guard(beams(noise=1e-15))


def test_python_numbers_the_lines():
    view = explorer({"a": design(), "LSA-II": design()}).children[-1]
    assert [entry["line"] for entry in view.spec["designs"]] == [4, 1]
    panels = [lines([0], "x", "y", dict.fromkeys(names, 1)) for names in (["Ideal", "a"], "ba")]
    pages = flipbook("n", [0, 1], lambda n: (panels[n], "A dot.")).children[-1]
    curves = [curve for frame in pages.spec["frames"] for curve in frame["panels"][0]["curves"]]
    assert [curve.get("line") for curve in curves] == [None, 4, 6, 4]
    assert "line" not in panels[1]["curves"][0]


@pytest.mark.parametrize(
    "make", [lambda: designer(UNEVEN), lambda: explorer({"a": design()}, compact=True)]
)
def test_the_clip_goes_small_with_its_licence_and_in_no_digest(make, monkeypatch, tmp_path):
    monkeypatch.setattr(assets, "SPEECH", tmp_path)
    without = make()
    assert without.children[-1].speech == {}

    soundfile.write(tmp_path / assets.CLIP, 0.1 * np.sin(0.2 * np.arange(64000)), 16000)
    (tmp_path / "COPYING").write_text("### Keep this ##\n### notice. ##\n")
    widget = make()
    speech = widget.children[-1].speech
    assert soundfile.info(io.BytesIO(speech["clip"])).format == "MP3"
    assert len(speech["clip"]) < 15_000
    assert speech["licence"] == "Keep this notice."
    assert guard(widget) == guard(without)
    assert explorer({"a": design()}).children[-1].speech == {}


def test_the_text_form_names_the_designs_and_is_the_same_on_every_run():
    first, second = (explorer({"LSA-I": design()})._repr_mimebundle_() for _ in range(2))
    assert first["text/plain"] == second["text/plain"]
    assert "LSA-I" in first["text/plain"] and "Run All" in first["text/plain"]
