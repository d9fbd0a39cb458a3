"""What every page must do, and what the site does for all of them."""

import io
import json
import re
import sys
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from urllib.parse import unquote, urlsplit

import papermill
import pytest
from bs4 import BeautifulSoup
from matplotlib.image import imread
from nbformat.v4 import new_code_cell, new_notebook
from numpy.testing import assert_allclose
from playwright.sync_api import expect

from lsa.notebook.equations import HOMES
from lsa.notebook.settings import notice_html
from tests.benchmark.page import compressing_server
from tests.browser import DESKTOP, HTML, PAGES, PHONE, press, settle, visit

MODULES = Path(sys.prefix, "npm/node_modules")
AXE = """async ([within, options]) => {
  // Formulas are MathJax's, and their thousands of nodes would take most of the time.
  for (const part of document.querySelectorAll("mjx-container > * > *")) part.remove();
  const scope = { include: [within], exclude: ["mjx-container > *"] };
  const found = await axe.run(scope, { resultTypes: ["violations"], elementRef: true, ...options });
  const headedByFormula = (id, cell) => id === "empty-table-header" && cell.querySelector(".math");
  return found.violations.flatMap(({ id, nodes }) =>
    nodes.filter((node) => !headedByFormula(id, node.element)).map(({ html }) => `${id}: ${html}`));
}"""
CUT_OFF = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  const folded = document.querySelectorAll("article details:not([open])");
  for (const fold of folded) fold.open = true;
  for (let i = 0; i < 3; i++) await frame();
  const isCut = (box) => box.clientWidth > 1 && box.scrollWidth > box.clientWidth + 2
    && (box === document.documentElement || getComputedStyle(box).overflowX !== "visible");
  const saysSo = (box) => getComputedStyle(box, "::before").content.includes("Scroll sideways");
  const boxes = document.querySelectorAll("html, main, main *:not(mjx-container *, svg *, pre *)");
  const cut = [...boxes].filter((box) => isCut(box) && !saysSo(box));
  for (const fold of folded) fold.open = false;
  return cut.map((box) => box.outerHTML.slice(0, 200));
}"""
WIDE_CODE = """all => all.filter(pre => {
  pre.style.whiteSpace = "pre";
  const short = pre.textContent.split("\\n").every(line => line.length < 80);
  return short && pre.scrollWidth > pre.clientWidth;
}).map(pre => pre.textContent)"""
ONE_OF_EACH_TOKEN = """all => {
  const kept = new Map(all.map(token => [token.className, token]));
  for (const token of all) if (kept.get(token.className) !== token) token.remove();
}"""
CONTRAST = {"runOnly": ["color-contrast", "button-name", "link-name"]}


@pytest.fixture(scope="module")
def axe(site):
    return (MODULES / "axe-core/axe.min.js").read_text()


def add_axe(page, axe):
    page.add_style_tag(content="* { transition: none !important }")  # no colour caught halfway
    page.evaluate(axe)


def set_theme(page, theme):
    page.emulate_media(color_scheme=theme)
    page.wait_for_function("theme => document.documentElement.dataset.theme === theme", arg=theme)


def own_pages():
    return [*HTML.glob("*.html"), *HTML.glob("_modules/**/*.html")]


@cache
def soup_of(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")


def assert_formulas_render(page, kind="SVG"):
    article = page.locator("article.bd-article")
    expect(article.locator(f'.math:not(:has(mjx-container[jax="{kind}"]))')).to_have_count(0)
    expect(article.locator('[data-mml-node="merror"], [fill="red"], mjx-merror')).to_have_count(0)


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_and_accessible(page, site, axe, name):
    page.set_viewport_size(PHONE)
    visit(page, f"{site}{name}.html")
    article = page.locator("article.bd-article")
    expect(article.locator("h1")).to_have_count(1)
    assert_formulas_render(page)
    article.locator("details:not([class])").evaluate_all("all => all.forEach(d => d.open = true)")
    prose = " ".join(article.locator("p, li, td").all_inner_texts())
    assert not [mark for mark in ("$", "\\(", "{glue", "{{", ":::", "](") if mark in prose]
    images = article.locator("img").evaluate_all("all => all.map(i => [i.naturalWidth, i.alt])")
    assert all(width and " " in alt for width, alt in images)
    assert len(images) <= article.locator(".lsa-caption").count()
    assert "$" not in "".join(article.locator("th, summary").all_text_contents())
    assert page.evaluate(CUT_OFF) == []
    for track in article.locator(".noUi-base").all():
        assert track.bounding_box()["width"] > 250

    add_axe(page, axe)
    within = "html" if name == PAGES[0] else "article.bd-article"  # all pages share the rest
    assert page.evaluate(AXE, [within, {}]) == []

    page.set_viewport_size(DESKTOP)
    set_theme(page, "dark")
    assert article.locator("pre").evaluate_all(WIDE_CODE) == []
    assert page.evaluate(AXE, [within, CONTRAST]) == []


def test_the_pages_that_sphinx_adds_are_whole_and_legible(page, site, axe):
    names = {path.relative_to(HTML).as_posix() for path in own_pages()}
    added = sorted(names - {f"{name}.html" for name in PAGES})
    assert "_modules/lsa/array.html" in added
    page.set_viewport_size(PHONE)
    seen = set()
    for name in added:
        page.goto(site + name)
        assert page.evaluate(CUT_OFF) == [], name
        # The pages of source share one style, so only a new kind of token can have a new contrast.
        kinds = set(page.locator("main *").evaluate_all("all => all.map(e => e.className + '')"))
        if name.startswith("_modules/lsa") and kinds <= seen:
            continue
        seen |= kinds if name.startswith("_modules/lsa") else set()
        page.evaluate("location.hash = document.querySelector('.viewcode-block')?.id ?? ''")
        page.locator("pre span:not(:target *)").evaluate_all(ONE_OF_EACH_TOKEN)  # for speed
        page.locator("pre :target span").evaluate_all(ONE_OF_EACH_TOKEN)
        add_axe(page, axe)
        for theme in "dark", "light":
            set_theme(page, theme)
            assert page.evaluate(AXE, ["main", CONTRAST]) == [], (name, theme)


@pytest.mark.parametrize(
    ("address", "part"),
    [("api.html#lsa.array.manifold", "dt:target"), ("search.html?q=manifold", "#search-results")],
)
def test_what_is_highlighted_is_legible(page, site, axe, address, part):
    page.goto(site + address)
    expect(page.locator("dt:target, .highlighted").first).to_be_visible()
    add_axe(page, axe)
    for theme in "dark", "light":
        set_theme(page, theme)
        assert page.evaluate(AXE, [part, CONTRAST]) == [], theme


def test_on_a_phone_the_map_shows_each_equations_function(page, site):
    page.set_viewport_size(PHONE)
    visit(page, f"{site}equations.html")
    function = page.get_by_role("link", name="noise_covariance")
    function.evaluate("link => scrollBy({ top: link.getBoundingClientRect().top - 300 })")
    expect(function).to_be_in_viewport(ratio=1)


def test_the_designer_is_accessible_with_everything_open(page, site, axe):
    visit(page, f"{site}designer.html?filter=jacobi-anger")
    press(page, "Listen")
    settle(page)
    page.evaluate(axe)
    assert page.evaluate(AXE, [".lsa-panel", {}]) == []


def test_every_link_leads_somewhere(site):
    anchors = {path: {tag["id"] for tag in soup_of(path).select("[id]")} for path in own_pages()}
    for path in own_pages():
        soup = soup_of(path)
        for link in soup.select("a[href]"):
            url = urlsplit(link["href"])
            if not url.scheme:
                target = (path.parent / unquote(url.path)).resolve() if url.path else path
                assert target.exists(), (path.name, link["href"])
                assert not url.fragment or unquote(url.fragment) in anchors[target], link
        for state in soup.select('script[type$="widget-state+json"]'):
            assert len(state.string) < 3_000_000


def test_every_anchor_of_a_release_is_still_there(site):
    for name, anchors in json.loads(Path("tests/data/released-anchors.json").read_text()).items():
        soup = soup_of(HTML / f"{name}.html")
        assert [anchor for anchor in anchors if not soup.find(id=anchor)] == [], name


def test_an_old_anchor_leads_to_the_page_that_has_its_section(page, site):
    page.goto(f"{site}reproduction.html#the-claims")
    expect(page).to_have_url(f"{site}claims.html#the-claims")
    page.goto(f"{site}reproduction.html#the-beam-itself")
    expect(page.get_by_role("heading", name="Fig. 5")).to_be_in_viewport()
    expect(page.get_by_text("This section has moved").first).to_be_hidden()


def test_the_map_leads_to_each_equations_source_and_that_leads_back(site):
    links = soup_of(HTML / "equations.html").select('#equations td a[href^="api.html#"]')
    assert len(links) >= len(HOMES)
    for name in {link["href"].partition("#")[2] for link in links}:
        source = soup_of(HTML / "api.html").find(id=name).select_one("a:has(.viewcode-link)")
        path, _, anchor = source["href"].partition("#")
        block = soup_of(HTML / path).find(id=anchor)
        assert f"def {name.rpartition('.')[2]}(" in block.get_text()
        assert block.a["href"].endswith(f"api.html#{name}")


def test_a_propertys_docstring_is_not_cut_at_a_colon(site):
    entries = soup_of(HTML / "api.html").select("dl.property")
    assert entries
    for entry in entries:
        opening = re.match(r"[\w ]*", resolve_name(entry.dt["id"]).__doc__)[0]
        assert entry.dd.get_text().strip().startswith(opening), entry.dt["id"]


def choose(page, *path):
    page.locator("article mjx-container").first.click(button="right")
    for label in path:
        item = page.locator(".CtxtMenu_MenuItem", has_text=re.compile(rf"^\W*{label}\W*$")).last
        item.hover()
    item.click()


@pytest.mark.parametrize(
    ("path", "sign", "as_file"),
    [
        (["Math Settings", "Math Renderer", "CHTML"], "mjx-math", False),
        (["Accessibility", "Collapsible Math"], "[data-semantic-complexity]", False),
        (["Accessibility", "Activate"], "mjx-container[aria-label]", True),
    ],
)
def test_formulas_survive_a_choice_in_their_menu(own_page, site, path, sign, as_file):
    page = own_page
    url = f"{HTML.as_uri()}/signal-model.html" if as_file else f"{site}signal-model.html"
    visit(page, url)
    choose(page, *path)
    for reopen in False, True:  # the choice is remembered
        if reopen:
            visit(page, url)
        expect(page.locator(f"article {sign}").first).to_be_attached()
        assert_formulas_render(page, "CHTML" if "CHTML" in path else "SVG")


def test_printing_is_dark_on_light_with_the_answers_open(page, site):
    page.emulate_media(color_scheme="dark")
    visit(page, f"{site}signal-model.html")
    answer = page.locator("article details:not([class])").first
    heading = page.locator("article h2").first
    page.emulate_media(media="print")
    expect(answer).to_have_attribute("open", "")
    expect(heading).to_have_css("break-after", "avoid")
    colour = page.locator("article p").first.evaluate("p => getComputedStyle(p).color")
    assert max(map(int, re.findall(r"\d+", colour)[:3])) < 80
    page.emulate_media(media="screen")
    expect(answer).not_to_have_attribute("open", "")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")


def test_a_reruns_notice_is_printed(page, site):
    notice = f'<aside class="bd-header-announcement">{notice_html("A rerun. It differs.")}</aside>'
    html = (HTML / "citing.html").read_text(encoding="utf-8").replace("<header", f"{notice}<header")
    page.route("**/citing.html", lambda route: route.fulfill(body=html, content_type="text/html"))
    page.goto(f"{site}citing.html")
    page.emulate_media(media="print")
    expect(page.get_by_text("It differs.")).to_be_visible()


def test_a_clip_plays_on_while_an_arrow_key_is_held(page, site):
    page.goto(f"{site}listening.html")
    clips = page.locator(".lsa-clips").first
    clips.get_by_role("radio").first.click()
    clips.locator("audio:visible").evaluate("a => a.play()")
    # A held key can switch again before the last switch's events have come.
    clips.get_by_role("radio").evaluate_all("all => all.forEach(radio => radio.click())")
    for _ in range(20):
        page.keyboard.down("ArrowDown")
    page.keyboard.up("ArrowDown")
    settle(page)
    playing = clips.locator("audio").evaluate_all("all => all.filter(a => !a.paused).length")
    assert playing == 1 and not clips.locator("audio:visible").evaluate("a => a.paused")


def test_each_scene_has_one_player_and_they_play_one_at_a_time(page, site):
    page.goto(f"{site}listening.html")
    page.locator("h1").last.click()  # browsers play nothing before the reader has acted
    players = page.locator("article audio:visible")
    assert players.count() == page.locator(".lsa-clips").count() > 1
    for i, player in enumerate(players.all()):
        assert player.evaluate("async a => { await a.play(); return a.duration }") > 2
        paused = players.evaluate_all("all => all.map(a => a.paused)")
        assert all(paused[:i] + paused[i + 1 :])


def test_a_players_switch_keeps_its_place_with_none_of_the_books_scripts(own_page):
    page = own_page
    soup = BeautifulSoup((HTML / "listening.html").read_bytes(), "html.parser")
    page.set_content(str(soup.select_one("form:has(.lsa-clips)")))  # as in JupyterLab
    player = page.locator("audio:visible")

    def state():
        return player.evaluate("a => [a.ariaLabel, a.currentTime, a.volume, a.paused]")

    player.evaluate("a => { a.currentTime = 2; a.volume = 0.5 }")
    page.get_by_role("radio", name="LSA-I", exact=True).check()
    assert state() == ["LSA-I", 2, 0.5, True]

    player.evaluate("a => { a.playbackRate = 0; return a.play() }")  # so that the place stays put
    page.keyboard.press("ArrowDown")
    assert state() == ["The array to build", pytest.approx(2, abs=0.1), 0.5, False]
    assert page.locator("audio[hidden]").evaluate_all("all => all.every(a => a.paused)")


def test_all_that_the_widget_script_bundles_comes_with_its_licence(site):
    folder = HTML / "_static/vendor/widgets"
    named = re.findall(rb"please see (\S+\.txt)", (folder / "embed-amd.js").read_bytes())
    assert named and all((folder / name.decode()).exists() for name in named)
    shipped = (folder / "THIRD-PARTY-LICENSES.txt").read_bytes()
    for package in "backbone", "d3-format", "lodash", "sanitize-html":
        assert (MODULES / package / "LICENSE").read_bytes().strip() in shipped


def test_the_first_screen_has_the_paper_and_the_whole_figure(page, site):
    visit(page, f"{site}index.html")
    paper = page.get_by_role("link", name="Joint Optimization of Microphone Array Geometry")
    expect(paper).to_have_attribute("href", "https://arxiv.org/abs/2510.26822")
    for part in paper, page.locator(".lsa-panel"), page.get_by_role("button", name="Hear it"):
        expect(part).to_be_in_viewport(ratio=1)


def test_a_first_visit_fetches_at_most_one_and_a_half_megabytes_and_one_font(browser, site):
    with compressing_server() as (address, sent), browser.new_page(viewport=DESKTOP) as page:
        visit(page, f"{address}index.html")
        page.wait_for_load_state("networkidle")
    assert sum(size for _, size in sent) <= 1_500_000, sorted(sent, key=lambda file: -file[1])
    assert [name for name, _ in sent if name.endswith(".woff2")] == ["fa-solid-900.woff2"]


def test_the_text_shows_while_the_widgets_and_the_search_index_are_on_their_way(own_page, site):
    held = []
    own_page.route(re.compile("embed-amd|searchindex"), lambda route: held.append(route))
    own_page.goto(f"{site}index.html", wait_until="commit")
    expect(own_page.locator("article p").last).to_be_visible()
    expect(own_page.locator(".lsa-panel")).to_have_count(0)
    assert len(held) == 2
    for route in held:
        route.continue_()
    expect(own_page.locator(".lsa-panel").first).to_be_visible()


@pytest.mark.parametrize("name", ["reproduction", "real-capsules", "your-array"])
def test_the_code_copied_from_a_page_draws_its_figures(site, tmp_path, name):
    soup = BeautifulSoup((HTML / f"{name}.html").read_bytes(), "html.parser")
    cells = [new_code_cell(pre.get_text()) for pre in soup.select(".cell_input pre")]
    options = {"kernel_name": "python3", "language": "python", "cwd": tmp_path}
    ran = papermill.execute_notebook(new_notebook(cells=cells), None, **options)
    shown = [output.get("data", {}) for cell in ran.cells for output in cell.outputs]
    assert sum("image/svg+xml" in data for data in shown) == len(soup.select("article img")) > 0


def test_a_phone_can_read_the_front_pages_maps_and_the_table_of_results(page, site):
    page.set_viewport_size(PHONE)
    visit(page, f"{site}index.html")
    maps = page.get_by_alt_text("Maps of the")
    svg = (HTML / maps.get_attribute("src")).read_text(encoding="utf-8")
    scale = maps.bounding_box()["width"] / float(re.search(r'viewBox="0 0 ([\d.]+)', svg)[1])
    assert scale * min(map(float, re.findall(r"font-size: ([\d.]+)px", svg))) > 9
    page.goto(f"{site}formats.html")
    ends = page.locator("#results table code").evaluate_all(
        "all => all.map(code => code.getBoundingClientRect().right)"
    )
    assert max(ends) <= PHONE["width"]


def test_the_dark_theme_does_not_invert_a_map(page, site):
    page.emulate_media(color_scheme="dark")
    for name in "index", "reproduction":
        visit(page, f"{site}{name}.html")
        expect(page.get_by_alt_text("Maps of the")).to_have_css("filter", "none")


def test_a_figure_lets_the_dark_page_show_through(page, site):
    page.emulate_media(color_scheme="dark")
    visit(page, f"{site}steering.html")
    picture = imread(io.BytesIO(page.locator("article img").screenshot()))[..., :3]
    paper = page.locator("body").evaluate("body => getComputedStyle(body).backgroundColor")
    assert_allclose(255 * picture[5, 5], [*map(int, re.findall(r"\d+", paper))], atol=1)
    assert picture.max() > 0.8
