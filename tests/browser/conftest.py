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
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=root)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/project/"
        server.shutdown()


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright) or lacking(NO_BROWSER)


@pytest.fixture
def screen():
    return {"viewport": DESKTOP}


@pytest.fixture
def page(browser, site, screen):
    page, problems = browser.new_page(**screen), []

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(lambda url: not url.startswith((site, HTML.as_uri(), "blob:", "data:")), refuse)
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", lambda m: m.type == "error" and problems.append(f"{m.text} {m.location}"))
    yield page
    page.close()
    assert not problems
