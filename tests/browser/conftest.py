"""A server for the built book, and pages that fail on any error or outside request."""

import os
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser import DESKTOP, HTML, NO_BROWSER, launch

expect.set_options(timeout=20_000)  # other tests may be running


def lacking(message):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(message)


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="package")
def site(tmp_path_factory):
    if not (HTML / "index.html").exists():
        lacking("The book is not built. Run `make`.")
    root = tmp_path_factory.mktemp("site")
    (root / "project").symlink_to(HTML)
    (root / "favicon.ico").touch()  # the browser asks every server for one
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=root)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/project/"
        server.shutdown()


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright) or lacking(NO_BROWSER)


def watched(page, site):
    """Return the list that collects a page's errors and outside requests."""
    problems, inside = [], (site, HTML.as_uri(), "blob:", "data:")
    page.on("request", lambda r: r.url.startswith(inside) or problems.append(f"outside: {r.url}"))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", lambda m: m.type == "error" and problems.append(f"{m.text} {m.location}"))
    return problems


@pytest.fixture(scope="package")
def tab(browser, site):
    page = browser.new_page()
    return page, watched(page, site)


@pytest.fixture
def page(tab):
    """The one tab that most tests share, as its compiled scripts make a visit twice as quick."""
    page, problems = tab
    problems.clear()
    page.set_viewport_size(DESKTOP)
    page.emulate_media(media="null", color_scheme="light")
    yield page
    page.unroute_all()
    page.goto("about:blank")
    assert not problems


@pytest.fixture
def own_page(browser, site):
    """A page for a test that leaves something behind, such as a stored choice or a script."""
    page = browser.new_page(viewport=DESKTOP)
    problems = watched(page, site)
    yield page
    page.close()
    assert not problems
