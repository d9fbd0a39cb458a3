"""The explorer and the flipbook show what Python computes, with no kernel."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import lsa
from lsa.pattern import ideal_pattern
from lsa.plotting.look import ANGLES_DEG, line_numbers
from lsa.widgets import explorer, flipbook, lines, polar, sketch
from tests.browser import HTML, assert_drawn, evaluated, number, press, show, slide, specs, visit

ANGLES = np.arange(360)
MOVES = ("Steering", 134), ("Frequency", 200), ("Steering", 0), ("Frequency", 8000)


def assert_comparison_shows(page, designs, hz, steering):
    caption = page.locator(".lsa-readouts caption").first
    expect(caption).to_contain_text(f"{hz} Hz, steered to {steering}°")
    view = page.locator(".lsa-explorer").first
    for name, design in designs.items():
        e = design.at(hz, steering)
        line = line_numbers(designs)[name]
        shown = map(number, view.locator(f'tr[data-name="{name}"] td').all_inner_texts())
        assert_allclose([*shown], lsa.db([e.df, e.wng, e.error, e.gain]).ravel(), atol=0.01)
        assert_drawn(view.locator(".lsa-polar"), line, e.beampattern(ANGLES)[0, 0])
    ideal = ideal_pattern(e.params.pattern, steering, ANGLES)[0]
    assert_drawn(view.locator(".lsa-polar"), "ideal", ideal)


def test_the_explorer_follows_its_sliders(page, site):
    uneven = lsa.Array([0, 0.02, 0.05, 0.07, 0.1, 0.12, 0.15], [1, 0, 0.7, 0.2, 1, 0.4, 0])
    designs = {
        "Uniform": lsa.evaluate(lsa.uniform_array(), None, 1000, 60),
        "By shape": lsa.evaluate(uneven, lsa.Parameters(error_measure="shape"), 1000, 60),
        "Exact": lsa.evaluate(uneven, lsa.Parameters(filter="exact"), 1000, 60),
    }
    show(page, site, explorer(designs))
    for slider, value in MOVES:
        slide(page, slider, value)
        expect(page.get_by_role("textbox", name=slider).first).to_have_text(str(value))
        at = [page.get_by_role("textbox", name=n).first.inner_text() for n in ("Freq", "Steer")]
        assert_comparison_shows(page, designs, *map(int, at))
        page.mouse.up()


def test_the_front_page_shows_the_arrays_and_their_beams_as_a_file(page):
    designs = specs("index")[0]["designs"]
    visit(page, (HTML / "index.html").as_uri())
    hz = int(page.get_by_role("textbox", name="Frequency").inner_text())
    for steering in 60, 90:
        for i, design in enumerate(designs):
            card = page.locator(".lsa-cards > *").nth(i)
            beam, e = card.locator(".lsa-polar"), evaluated(design, hz, steering)
            expect(card.get_by_role("img", name=f"{hz} Hz, steered to {steering}°")).to_be_visible()
            expect(card.locator(".lsa-capsule")).to_have_count(len(e.array))
            assert_drawn(beam, i, e.beampattern(ANGLES)[0, 0])
        beam.click(position={"x": beam.bounding_box()["width"] / 2, "y": 30})
    expect(page.get_by_role("textbox", name="Steering")).to_have_text("90")


def test_the_compact_explorer_is_short_and_speaks_plainly(page, site):
    designs = {
        "Paper": lsa.evaluate(lsa.uniform_array(), None, 4800, 60),
        "Exact": lsa.evaluate(lsa.uniform_array(), lsa.Parameters(filter="exact"), 4800, 60),
    }
    show(page, site, explorer(designs, frequency_hz=4800, compact=True))
    page.add_style_tag(content="body { width: 750px }")
    loud = f"The talker comes out {lsa.db(designs['Paper'].gain).item():.0f} dB too loud"
    level = "The talker comes out at the right level"
    expect(page.locator(".lsa-verdict")).to_have_text([loud, level])
    expect(page.locator(".lsa-capsule-key .lsa-capsule")).to_have_count(3)
    first, second = page.locator(".lsa-polar .lsa-line-ideal").all()
    assert first.get_attribute("points") == second.get_attribute("points")
    press(page, "Hear it")
    panel = page.locator(".lsa-panel")
    assert not re.search(r"error|DF|WNG|omnis?\b", panel.inner_text(), re.IGNORECASE)
    assert panel.bounding_box()["height"] <= 435


def test_each_line_number_has_a_style_of_its_own(page, site):
    curves = {f"Curve {n}": [n, n] for n in range(8)}
    widget = flipbook("n", [0, 1], lambda _: (lines([0, 1], "x", "y", curves), "Eight lines."))
    for n, curve in enumerate(widget.children[-1].spec["frames"][0]["panels"][0]["curves"]):
        curve["line"] = 7 - n
    show(page, site, widget)
    keys = page.locator(".lsa-key polyline")
    expect(keys).to_have_class([f"lsa-line-{7 - n}" for n in range(8)])
    read = "all => all.map(key => getComputedStyle(key))"
    looks = keys.evaluate_all(f"{read}.map(s => [s.stroke, s.strokeDasharray, s.strokeWidth])")
    colours, dashes, widths = map(set, zip(*looks, strict=True))
    assert (len(colours), len(dashes), widths) == (8, 7, {"2px"})

    widget = explorer({"One": lsa.evaluate(lsa.uniform_array(), None, 1000, 60)})
    show(page, site, widget)
    expect(page.locator(".lsa-beam.lsa-line-4")).to_have_css("fill-opacity", "0.1")


def test_the_explorer_shows_the_quiet_filter(page, site):
    quiet = lsa.evaluate(lsa.uniform_array(), lsa.Parameters(filter="quiet"), 300, 60)
    show(page, site, explorer({"Quiet": quiet}, frequency_hz=300))
    assert_comparison_shows(page, {"Quiet": quiet}, 300, 60)


def test_the_explorer_shows_a_filter_of_ones_own_and_names_the_reading(page, site):
    def delay_and_sum(array, params, f, steering):
        return lsa.array.manifold(array, f, steering) / len(array)

    array, params = lsa.uniform_array(), lsa.Parameters(error_measure="shape")
    designs = {
        "<i>Built in": lsa.evaluate(array, params, 1000, 60),
        "Mine": lsa.evaluate(array, params, 1000, 60, filter=delay_and_sum),
    }
    show(page, site, explorer(designs, frequency_hz=3000))
    assert_comparison_shows(page, designs, 3000, 60)
    expect(page.locator(".lsa-reading").first).to_contain_text("<i>Built in (reading: error_meas")


def test_a_flipbook_turns_by_key_and_by_drag_and_keeps_its_axes(page, site):
    values = np.linspace(0, 1, 11)

    def response(a):
        return 3 * a + (1 - a) * np.sin(np.radians(ANGLES_DEG))

    def draw(a):
        curve = lines(values, "a", "Level", {"Ramp": a * values}, mark=a)
        return polar("Capsule", {"Beam": response(a)}), curve, f"<b>a is {a:.1f}"

    show(page, site, flipbook("Directivity", values, draw, start=0.52))
    sentence, chart = page.locator(".lsa-sentence"), page.locator(".lsa-lines")
    expect(sentence).to_have_text("<b>a is 0.5")
    axes = page.locator(".lsa-view text").all_text_contents()
    page.get_by_role("slider", name="Directivity").press("ArrowRight")
    expect(sentence).to_have_text("<b>a is 0.6")
    assert_drawn(page.locator(".lsa-polar"), 4, response(0.6))
    chart.click(position={"x": chart.bounding_box()["width"] - 16, "y": 100})
    expect(sentence).to_have_text("<b>a is 1.0")
    assert page.locator(".lsa-view text").all_text_contents() == axes


def test_a_sketch_keeps_its_aspect_and_draws_lone_points_as_dots(page, site):
    shapes = {"Square": ([0, 1, 1, 0], [0, 0, 1, 1]), "Dots": ([0, np.nan, 3], [0, np.nan, 0])}
    show(page, site, flipbook("Step", [1, 2], lambda _: (sketch("Plan", shapes), "A plan.")))
    expect(page.locator(".lsa-sketch .lsa-dot")).to_have_count(2)
    box = page.locator(".lsa-sketch polyline").bounding_box()
    assert box["width"] == pytest.approx(box["height"], abs=0.5)


def test_only_the_lines_in_a_sketchs_legend_are_dashed(page, site):
    shapes = {name: ([0, 1], [y, y]) for y, name in enumerate(["First", "Second", "_third"])}
    show(page, site, flipbook("Step", [1, 2], lambda _: (sketch("Plan", shapes), "A plan.")))
    expect(page.locator(".lsa-sketch .lsa-line-5")).to_have_css("stroke-dasharray", "4px, 3px")
    expect(page.locator(".lsa-sketch .lsa-line-7")).to_have_css("stroke-dasharray", "none")


def test_a_dial_follows_the_hand_round_its_origin(page, site):
    ring = {"Ring": (np.cos(np.radians(ANGLES)), np.sin(np.radians(ANGLES)))}
    angles = np.arange(0, 361, 15)
    show(page, site, flipbook("Angle", angles, lambda _: (sketch("Plan", ring, dial=True), "A.")))
    drawing = page.locator(".lsa-sketch")
    box = drawing.bounding_box()
    drawing.click(position={"x": box["width"] / 2 - 70, "y": box["height"] / 2 + 70})
    expect(page.get_by_role("textbox", name="Angle")).to_have_text("225")


def test_a_typed_frequency_is_taken_whole_or_not_at_all(page, site):
    visit(page, f"{site}index.html")
    field = page.get_by_role("textbox", name="Frequency")
    for typed, shown in ("5,000", "5000"), ("3,5", "5000"), ("2k", "5000"), ("6 100", "6100"):
        field.select_text()
        field.focus()
        page.keyboard.type(f"{typed}\n")
        expect(field).to_have_text(shown)
