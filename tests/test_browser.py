"""The built book in Chromium, served under a sub-path, with every other request blocked."""

import os
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import numpy as np
import pytest
import yaml
from bs4 import BeautifulSoup
from numpy.testing import assert_allclose
from playwright.sync_api import expect, sync_playwright

import lsa
from lsa.pattern import ideal_pattern

HTML = Path("book/_build/html").resolve()
TOC = yaml.safe_load(Path("book/_toc.yml").read_text())
PAGES = [TOC["root"], *(chapter["file"] for part in TOC["parts"] for chapter in part["chapters"])]


def lacking(message):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(message)


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if not (HTML / "index.html").exists():
        lacking("The book is not built. Run `make`.")
    root = tmp_path_factory.mktemp("site")
    (root / "project").symlink_to(HTML)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=root)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/project/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        usual = "chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path
        names = [os.environ["LSA_BROWSER"]] if "LSA_BROWSER" in os.environ else usual
        path = next(filter(None, map(shutil.which, names)), None)
        if path is None:
            lacking(
                "No browser was found. Install Chromium (`apt install chromium`, or "
                "`.venv/bin/playwright install chromium`), or set LSA_BROWSER to its path."
            )
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic"])


@pytest.fixture
def page(browser, site):
    page, problems = browser.new_page(), []

    def route(request):
        if request.request.url.startswith((site, HTML.as_uri(), "blob:", "data:")):
            request.continue_()
        else:
            problems.append(f"outside request: {request.request.url}")
            request.abort()

    page.route("**/*", route)
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", lambda m: m.type == "error" and problems.append(f"{m.text} {m.location}"))
    yield page
    page.close()
    assert not problems


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_at_phone_width(page, site, name):
    page.set_viewport_size({"width": 375, "height": 800})
    page.goto(f"{site}{name}.html", wait_until="networkidle")
    article = page.locator("article.bd-article")
    expect(article.locator("h1")).to_have_count(1)
    expect(article.locator(".math:not(:has(mjx-container))")).to_have_count(0)
    expect(article.locator('[data-mml-node="merror"], [fill="red"]')).to_have_count(0)
    prose = " ".join(article.locator("p, li, td").all_inner_texts())
    assert not [mark for mark in ("$", "\\(", "{glue", "{{", ":::", "](") if mark in prose]
    images = article.locator("img").evaluate_all("all => all.map(i => [i.naturalWidth, i.alt])")
    assert all(width and " " in alt for width, alt in images)
    assert len(images) == article.locator(".lsa-caption").count()
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_every_link_leads_somewhere(site):
    soups = {path: BeautifulSoup(path.read_bytes(), "html.parser") for path in HTML.glob("*.html")}
    for path, soup in soups.items():
        for link in soup.select("a[href]"):
            url = urlsplit(link["href"])
            if not url.scheme:
                target = HTML / unquote(url.path) if url.path else path
                assert target.exists(), (path.name, link["href"])
                assert not url.fragment or soups[target].find(id=unquote(url.fragment)), link
        for state in soup.select('script[type$="widget-state+json"]'):
            assert len(state.string) < 3_000_000


def slide(page, index, value):
    """Drag a slider by its handle to about `value`, and keep holding it."""
    handle = page.locator(".noUi-handle").nth(index)
    handle.hover()
    page.mouse.down()
    low, high = (float(handle.get_attribute(f"aria-value{end}")) for end in ("min", "max"))
    track = page.locator(".noUi-base").nth(index).bounding_box()
    page.mouse.move(track["x"] + track["width"] * (value - low) / (high - low), track["y"], steps=4)


def assert_view_shows(page, designs, hz, steering):
    expect(page.locator(".lsa-readouts caption")).to_contain_text(
        f"{hz} Hz, steered to {steering}°"
    )
    top = float(page.locator(".lsa-polar").get_attribute("data-top-db"))
    angles = np.arange(360)

    def assert_drawn(style, response):
        points = page.locator(f".lsa-polar .lsa-line-{style}").get_attribute("points")
        drawn = np.array([point.split(",") for point in points.split()], float) @ [1, -1j]
        radius = 130 * (lsa.db(abs(response) ** 2).clip(min=-40) + 40) / (top + 40)
        assert_allclose(drawn, radius * np.exp(1j * np.radians(angles)), atol=0.1)

    for i, (name, design) in enumerate(designs.items()):
        e = design.at(hz, steering)
        cells = page.locator(f'.lsa-readouts tr[data-name="{name}"] td').all_inner_texts()
        shown = [float(cell.replace("−", "-")) for cell in cells]
        assert_allclose(shown, lsa.db([e.df, e.wng, e.error, e.gain]).ravel(), atol=0.05)
        assert_drawn(i, e.beampattern(angles)[0, 0])
    assert_drawn("ideal", ideal_pattern(e.params.pattern, steering, angles)[0])
    marker = float(page.locator(".lsa-marker").first.get_attribute("cx"))
    assert marker == pytest.approx(38 + 240 * (hz - 200) / 7800)


@pytest.mark.parametrize("name", ["index", "reproduction", "exact-filter", "index as a file"])
def test_sliders_show_what_lsa_computes(page, site, name, lsa_i, new_design):
    designs = {"LSA-I": lsa.evaluate(lsa_i.array), "LSA-II": lsa.evaluate(lsa.uniform_array())}
    if name == "exact-filter":
        ours = lsa.evaluate(new_design.array, new_design.params)
        designs = {"New design": ours, "LSA-I": designs["LSA-I"]}
    page.goto((HTML / "index.html").as_uri() if " " in name else f"{site}{name}.html")
    page.wait_for_load_state("networkidle")
    at = [60, 1000]
    assert_view_shows(page, designs, at[1], at[0])
    for index, value in (0, 134), (1, 4800), (0, 0), (1, 200), (0, 180), (1, 8000):
        slide(page, index, value)
        at[index] = value
        assert_view_shows(page, designs, at[1], at[0])
        page.mouse.up()


def test_the_clips_play(page, site):
    page.goto(f"{site}listening.html")
    page.locator("h1").last.click()  # browsers play nothing before the reader has acted
    clips = page.locator("audio").all()
    assert len(clips) >= 5
    for clip in clips:
        assert clip.evaluate("async a => { await a.play(); a.pause(); return a.duration }") > 2
