"""The pages and their widgets on a phone, under a finger."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from lsa.widgets import flipbook, lines
from tests.browser import DESIGNER, HTML, centre, handle, settle, show, values, visit
from tests.browser.conftest import watched

WIDTH, HEIGHT = 390, 844


@pytest.fixture(scope="module")
def phone(browser, site):
    """One tab for all these tests, as its compiled scripts make a visit quicker."""
    with browser.new_page(has_touch=True, is_mobile=True) as page:
        yield page, watched(page, site)


@pytest.fixture
def page(phone):
    page, problems = phone
    problems.clear()
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    yield page
    page.unroute_all()
    page.goto("about:blank")
    assert not problems


def swipe(page, target, dx, dy):
    """Move a finger from the middle of `target`, and return how far the page scrolled."""
    target.evaluate("node => node.scrollIntoView({ block: 'center', behavior: 'instant' })")
    before, (x, y) = page.evaluate("scrollY"), centre(target)
    session = page.context.new_cdp_session(page)

    def touch(kind, *points):
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    touch("touchStart", {"x": x, "y": y})
    for part in 0.05, 0.1, 0.5, 1:
        touch("touchMove", {"x": x + part * dx, "y": y + part * dy})
    page.wait_for_timeout(150)  # a finger that has come to rest flings nothing
    touch("touchEnd")
    return page.evaluate("scrollY") - before


def sliders(page):
    return page.locator(".widget-readout").all_inner_texts()


def test_the_microphones_the_beam_and_the_score_share_the_first_screen(page):
    visit(page, DESIGNER)
    settle(page)
    for part in ".lsa-bench", ".lsa-polar", ".lsa-score":
        expect(page.locator(part)).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize(("width", "height"), [(WIDTH, HEIGHT), (375, 667), (360, 640)])
def test_listening_leaves_the_knobs_and_the_beam_on_the_screen(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    visit(page, DESIGNER)
    settle(page)
    page.evaluate("scrollTo({ top: 100, behavior: 'instant' })")  # past the title
    page.get_by_role("button", name="Listen").tap()
    expect(page.locator(".lsa-source")).to_have_count(2)
    for part in ".lsa-listen", ".lsa-bench", ".lsa-polar":
        expect(page.locator(part)).to_be_in_viewport(ratio=1)


def test_a_swipe_scrolls_the_designer_and_changes_nothing(page):
    visit(page, f"{DESIGNER}?directivities=0.5,0.4&positions_m=0.02,0.1")
    before = [*values(page), *values(page, "directivity"), *sliders(page)]
    plots = [page.locator(part).first for part in (".lsa-polar", ".lsa-chart", ".noUi-base")]
    for target in handle(page, 2), *plots:
        assert swipe(page, target, 12, -70) > 30
    assert [*values(page), *values(page, "directivity"), *sliders(page)] == before


def test_nor_does_it_move_a_source(page):
    visit(page, DESIGNER)
    page.get_by_role("button", name="Listen").tap()
    talker = page.get_by_role("slider", name="Talker angle")
    assert swipe(page, talker, 12, -70) > 30
    expect(talker).to_have_value("60")
    swipe(page, talker, 50, 0)
    expect(talker).not_to_have_value("60")


def test_a_finger_drags_a_microphone_and_turns_a_knob_at_the_first_touch(page):
    visit(page, DESIGNER)
    assert swipe(page, handle(page, 7), 25, 0) == 0
    assert 130 < values(page)[6] < 140
    assert swipe(page, handle(page, 7, "directivity"), 0, 20) == 0
    assert values(page, "directivity")[6] == pytest.approx(0.5, abs=0.03)
    before = sliders(page)
    swipe(page, page.get_by_role("slider", name="Steering"), 60, 0)
    assert sliders(page) != before


@pytest.mark.parametrize("widget", ["front page", "flipbook"])
def test_a_figure_scrolls_under_a_swipe_and_follows_a_sideways_drag(page, site, widget):
    if widget == "flipbook":
        x = np.arange(41)
        show(page, site, flipbook("n", x, lambda n: (lines(x, "x", "y", {"y": x}, n), "A ramp.")))
        page.add_style_tag(content="body { height: 3000px }")
    else:
        visit(page, (HTML / "index.html").as_uri())
    figure, before = page.locator(".lsa-view svg[role=img]").first, sliders(page)
    assert swipe(page, figure, 12, -70) > 30
    assert sliders(page) == before
    assert swipe(page, figure, -50, -10) == 0
    expect(page.locator(".widget-readout").first).not_to_have_text(before[0])


def test_a_tap_on_a_track_moves_its_slider(page):
    visit(page, (HTML / "index.html").as_uri())
    track = page.locator(".noUi-base").first
    track.scroll_into_view_if_needed()
    x, y = centre(track)
    page.touchscreen.tap(x, y + 8)  # a finger is not exact
    expect(page.locator(".widget-readout").first).to_have_text(re.compile("^(89|90|91)$"))


def test_a_finger_drags_the_handles_of_a_polar_plot_upwards(page):
    visit(page, f"{DESIGNER}?steering=10")
    page.get_by_role("button", name="Listen").tap()
    assert swipe(page, page.locator(".lsa-polar .lsa-knob"), 0, -60) == 0
    assert float(sliders(page)[0]) > 30
    assert swipe(page, page.locator(".lsa-source").last, 0, -40) == 0
    expect(page.get_by_role("slider", name="Strings angle")).not_to_have_value("300")


def test_the_contents_close_when_a_section_is_chosen(page, site):
    visit(page, f"{site}equations.html")
    page.locator(".secondary-toggle").tap()
    page.get_by_role("dialog").get_by_role("link", name="Terms that we add").tap()
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(page.get_by_role("heading", name="Terms that we add")).to_be_in_viewport()


def test_a_finger_unfolds_a_chapter_in_the_sidebar(page, site):
    page.goto(f"{site}equations.html")
    page.locator(".primary-toggle").tap()
    page.locator(".toctree-toggle").first.tap()
    link = page.locator(".toctree-l2 > a").first
    address = site + link.get_attribute("href")
    link.tap()
    expect(page).to_have_url(address)
