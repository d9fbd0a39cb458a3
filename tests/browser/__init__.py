"""The built book in Chromium, served under a sub-path, with every other request blocked."""

import json
import os
import re
import shutil
from pathlib import Path

import numpy as np
import yaml
from bs4 import BeautifulSoup
from ipywidgets.embed import dependency_state, embed_data
from numpy.testing import assert_allclose

import lsa
from lsa.parameters import NAMES

HTML = Path("book/_build/html").resolve()
TOC = yaml.safe_load(Path("book/_toc.yml").read_text())
CHAPTERS = [chapter for part in TOC["parts"] for chapter in part["chapters"]]
PAGES = [TOC["root"], *(page["file"] for c in CHAPTERS for page in [c, *c.get("sections", [])])]
PHONE, DESKTOP = {"width": 360, "height": 800}, {"width": 1366, "height": 768}
DESIGNER = (HTML / "designer.html").as_uri()
OFFLINE = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
NO_BROWSER = (
    "No browser was found. Install Chromium (`apt install chromium`, or "
    "`.venv/bin/playwright install chromium`), or set LSA_BROWSER to its path."
)


def launch(playwright):
    """Start Chromium, or return None if there is none."""
    usual = "chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path
    names = [os.environ["LSA_BROWSER"]] if "LSA_BROWSER" in os.environ else usual
    path = next(filter(None, map(shutil.which, names)), None)
    return path and playwright.chromium.launch(executable_path=path, args=OFFLINE)


def visit(page, url):
    """Open a page, and wait until its formulas and widgets are drawn."""
    page.goto(url)
    page.evaluate("async () => { await window.MathJax?.startup?.promise }")
    page.wait_for_function(
        """() => {
          const count = (selector) => document.querySelectorAll(selector).length;
          const drawn = count('.lsa-panel:has(.lsa-view svg[role="img"] > *)');
          return drawn === count('script[type$="widget-view+json"]');
        }"""
    )


def show(page, site, widget, query=""):
    """Serve a page that holds just this widget, with the book's scripts."""
    data = embed_data([widget], state=dependency_state(widget, drop_defaults=False))
    scripts = "vendor/requirejs/require.js", "widget-setup.js", "vendor/widgets/embed-amd.js"
    body = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">'
    body += '<meta name="viewport" content="width=device-width"><body>'
    body += "".join(f'<script src="_static/{name}"></script>' for name in scripts)
    for kind, content in ("state", data["manager_state"]), ("view", data["view_specs"][0]):
        text = json.dumps(content).replace("<", "\\u003c")
        body += f'<script type="application/vnd.jupyter.widget-{kind}+json">{text}</script>'
    url = f"{site}own.html{query}"
    page.route(url, lambda route: route.fulfill(body=body, content_type="text/html"))
    visit(page, url)


def specs(name):
    """The data of each of our widgets on a page."""
    soup = BeautifulSoup((HTML / f"{name}.html").read_bytes(), "html.parser")
    models = json.loads(soup.select_one('script[type$="widget-state+json"]').string)["state"]
    return [model["state"]["spec"] for model in models.values() if "spec" in model["state"]]


def evaluated(design, *where):
    """Evaluate, in Python, a design in the form that the page holds it."""
    array = lsa.Array(design["positions_m"], design["directivities"], design["reference_m"])
    params = lsa.Parameters(**{name: design[name] for name in NAMES if name in design})
    return lsa.evaluate(array, params, *where)


def number(text):
    return float(text.replace("−", "-"))


def handle(page, m, what="position"):
    return page.get_by_role("slider", name=f"Microphone {m} {what}")


def settle(page):
    page.evaluate("() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
    page.wait_for_function("""!document.querySelector('.lsa-designer [aria-busy="true"]')""")


def values(page, what="position"):
    settle(page)
    handles = page.get_by_role("slider", name=re.compile(rf"Microphone \d+ {what}"))
    return np.array(handles.evaluate_all("all => all.map(h => +h.ariaValueNow)"))


def scores(page):
    """The overall errors on show: the reader's, and the one to beat."""
    settle(page)
    shown = page.get_by_role("status").locator("strong:visible").all_inner_texts()
    return [number(text.removesuffix(" dB")) for text in shown]


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, locator, dx, dy):
    x, y = centre(locator)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + dx, y + dy, steps=3)
    page.mouse.up()


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def slide(page, name, value):
    """Drag an ipywidgets slider by its handle to about `value`, and keep holding it."""
    handle = page.get_by_role("slider", name=name).first
    handle.hover()
    page.mouse.down()
    low, high = (float(handle.get_attribute(f"aria-value{end}")) for end in ("min", "max"))
    track = page.locator(".noUi-base", has=page.get_by_role("slider", name=name)).first
    box = track.bounding_box()
    page.mouse.move(box["x"] + box["width"] * (value - low) / (high - low), box["y"], steps=2)


def assert_drawn(polar, style, response):
    """A polar plot's curve is this response at 0°, 1°, 2°, ..., to a tenth of a pixel."""
    top, outer = (float(polar.get_attribute(f"data-{name}")) for name in ("top-db", "radius"))
    points = polar.locator(f".lsa-line-{style}").get_attribute("points")
    drawn = np.array([point.split(",") for point in points.split()], float) @ [1, -1j]
    radius = outer * (lsa.db(abs(response) ** 2).clip(min=-40) + 40) / (top + 40)
    assert_allclose(drawn, radius * np.exp(1j * np.radians(np.arange(len(response)))), atol=0.1)
