"""Finding one's way: the sidebar, the buttons above a page, and the search."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser import PAGES, visit

SIDEBAR = ".bd-docs-nav"
OUTLINE = "node => getComputedStyle(node).outlineStyle"


def test_the_sidebar_is_short_and_the_reproduction_follows_the_front_page(page, site):
    page.goto(f"{site}index.html")
    shown = page.locator(f"{SIDEBAR} a:visible")
    assert shown.count() <= 20
    expect(shown.nth(1)).to_have_attribute("href", "reproduction.html")
    expect(page.locator("a.right-next")).to_have_attribute("href", "reproduction.html")
    expect(page.locator(f"{SIDEBAR} a")).to_have_count(len(PAGES))


def test_a_keyboard_unfolds_a_chapter_and_the_fold_stays_open_on_its_pages(page, site):
    page.goto(f"{site}index.html")
    page.locator(f"{SIDEBAR} .has-children > a").first.focus()
    page.keyboard.press("Tab")
    expect(page.locator(":focus")).to_have_accessible_name(re.compile("^Pages under ."))
    assert page.locator(":focus .toctree-toggle").evaluate(OUTLINE) == "solid"
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    title = page.locator(".toctree-l2 > a:focus").inner_text()
    page.keyboard.press("Enter")
    expect(page.locator("article h1")).to_contain_text(title)
    expect(page.locator(f"{SIDEBAR} .toctree-l2.current")).to_be_visible()


@pytest.mark.parametrize("width", [1366, 360])
def test_the_buttons_above_a_page_show_the_focus_and_keep_it(own_page, site, width):
    page = own_page
    page.set_viewport_size({"width": width, "height": 768})
    page.goto(f"{site}equations.html")
    page.keyboard.press("Tab")
    buttons = page.locator(".bd-header-article button:visible:not(.btn-fullscreen-button)").all()
    assert len(buttons) >= 3
    for button in buttons:
        button.focus()
        assert button.evaluate(OUTLINE) == "solid"
        page.keyboard.press("Enter")
        page.keyboard.press("Escape")  # out of any menu or drawer
        expect(button).to_be_focused()


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("crossover", "algorithm.html"),
        ("Bessel", "jacobi-anger.html"),
        ("Fig. 4", "reproduction.html"),
        ("optimization", "algorithm.html"),
        ("white noise gain", "metrics.html"),
        ("MVDR", "superdirective.html"),
        ("parameters", "parameters.html"),
        ("noise_covariance", "api.html#lsa.array.noise_covariance"),
        ("equation 14", "steering.html#equation-14"),
        ("Eq. (1)", "signal-model.html#equation-1$"),
    ],
)
def test_the_search_puts_first_what_was_asked_for(page, site, query, first):
    page.goto(f"{site}search.html?q={query}")
    link = page.locator("#search-results li > a").first
    expect(link).to_have_attribute("href", re.compile(f"^{first}"))
    page.wait_for_load_state("networkidle")  # each excerpt is fetched
    excerpts = page.locator("#search-results .context").all_inner_texts()
    assert excerpts and not re.search(r"\\[(\[]|\\math|\\theta|start\(globals", "".join(excerpts))


def test_the_search_finds_a_chapter(page, site):
    visit(page, f"{site}index.html")
    page.keyboard.press("Control+k")
    page.keyboard.type("pyroomacoustics\n")
    expect(page.locator("#search-results")).to_contain_text("In a room")
