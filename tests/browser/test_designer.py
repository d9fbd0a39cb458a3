"""designer.html, driven as a reader would."""

import io
import re
import shlex
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from matplotlib.image import imread
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import lsa
from lsa.plotting.look import line_numbers
from lsa.widgets import designer
from tests.browser import (
    DESIGNER,
    DESKTOP,
    assert_drawn,
    centre,
    drag,
    evaluated,
    handle,
    number,
    press,
    scores,
    settle,
    show,
    slide,
    specs,
    values,
    visit,
)

pytestmark = pytest.mark.filterwarnings("ignore::lsa.DesignWarning")

# Addresses that releases wrote, and the scores that they showed: three of 1.1.0, two of 1.2.0.
RELEASED_LINKS = {
    "average=linear&directivities=0.026192,1,0.714571,0.47,0.577876,1,0&error_measure=complex"
    "&filter=jacobi-anger&loading=0&min_wng_db=-10&positions_m=0.00030225,0.02030558,0.05314537,"
    "0.07315833,0.09316172,0.11318095,0.13324263&reference_m=0.075&steering=60"
    "&frequency=4800": -7.92,
    "average=linear&directivities=0.704998,0.821403,0.719943,0.48411,0.553178,0.651155,0.58288"
    "&error_measure=shape&filter=exact&loading=0&min_wng_db=-15&positions_m=0.01225974,0.03231242,"
    "0.05238463,0.07243026,0.09243659,0.11245555,0.13245936&reference_m=0.075"
    "&steering=61.00000000000001&frequency=4800": -24.66,
    "average=db&directivities=1,0,1,0,1,0,1&error_measure=shape&filter=jacobi-anger&loading=0.01"
    "&min_wng_db=-10&positions_m=0,0.02,0.04,0.06,0.08,0.1,0.12&reference_m=0.06"
    "&steering=61.00000000000001&frequency=4900.000000000001": -15.91,
    "average=linear&directivities=1,1,1,0.9,1,1,1&error_measure=complex&filter=exact&loading=0"
    "&min_wng_db=-10&positions_m=0,0.02,0.04,0.06,0.08,0.1,0.121&reference_m=0.06&steering=60"
    "&frequency=2000": -12.87,
    "average=linear&directivities=0.298155,0.313714,0.344482,0.41,0.460379,0.912504,0.873275"
    "&error_measure=shape&filter=jacobi-anger&loading=0&min_wng_db=-10&positions_m=0.0098889,"
    "0.02991218,0.05002426,0.07018791,0.09063755,0.11317135,0.1342&reference_m=0.075&steering=60"
    "&frequency=2000": -11.03,
}


@pytest.fixture(scope="module")
def spec(site):
    return specs("designer")[0]


@pytest.fixture(scope="module")
def presets(spec):
    """What each button gives, from the opening settings."""
    return {
        each["name"]: spec["start"] | each["design"] for each in spec["ladder"] + spec["searches"]
    }


def test_the_ladder_and_the_searches_score_as_in_python_on_one_screen(page, spec, presets):
    expected = {name: evaluated(design).overall_error_db for name, design in presets.items()}
    rungs, best = [rung["name"] for rung in spec["ladder"]], expected["Searched, exact filter"]
    visit(page, DESIGNER)
    assert_allclose(scores(page), [expected[rungs[0]], best], atol=0.01)
    expect(page.locator(".lsa-reading")).to_have_text("Desired signal's gain 0.0 dB")
    status, ladder = page.get_by_role("status"), page.get_by_role("group", name="Ladder")
    for i, name in enumerate(rungs):
        press(page, name)
        assert_allclose(scores(page), [expected[name], best], atol=0.01)
        expect(ladder.get_by_role("button")).to_have_count(len(rungs[: i + 2]))
        labels = [text.split() for text in ladder.locator("small").all_text_contents()]
        assert_allclose([number(w[0]) for w in labels], [expected[n] for n in rungs], atol=0.051)
        assert ["✓" in words for words in labels] == [j <= i for j in range(len(rungs))]
        assert re.findall("Next rung: (.*)", status.inner_text()) == rungs[i + 1 : i + 2]
    box = page.locator(".lsa-panel").bounding_box()
    assert box["y"] >= 0 and box["y"] + box["height"] <= DESKTOP["height"]
    press(page, "More")
    for name in (search["name"] for search in spec["searches"]):
        page.get_by_role("button", name=name, exact=True).click()
        assert_allclose(scores(page), [expected[name]] * 2, atol=0.01)
        expect(status).to_contain_text(name)
        expect(page.locator(f".lsa-beam.lsa-line-{line_numbers([name])[name]}")).to_have_count(1)
        expect(status).to_contain_text("Level, but with the rival's own array")


def test_a_newcomer_sees_the_goal_and_few_controls_and_a_link_opens_what_it_needs(page):
    visit(page, DESIGNER)
    settle(page)
    panel = page.locator(".lsa-panel")
    assert page.get_by_text("Goal:").bounding_box()["y"] < panel.bounding_box()["y"]
    buttons = [text.split(" −")[0] for text in panel.get_by_role("button").all_inner_texts()]
    first = ["▶ Listen", "Undo", "Redo", "All omnis", "LSA-II", "More"]
    assert buttons == [*first, "Copy link", "Download array"]
    expect(panel.get_by_role("combobox")).to_have_count(0)
    press(page, "More")
    expect(page.get_by_role("group", name="Ladder").get_by_role("button")).to_have_count(4)

    array = "positions_m=0,0.1&directivities=1,0&filter=exact"
    for query, opened in (array, "false"), (f"{array}&min_wng_db=-20", "true"):
        visit(page, f"{DESIGNER}?{query}")
        expect(page.get_by_role("button", name="More")).to_have_attribute("aria-expanded", opened)
    expect(page.get_by_role("spinbutton", name="WNG floor")).to_have_value("-20")


def test_the_page_offers_the_code_that_makes_the_designer(page):
    visit(page, DESIGNER)
    folds = page.get_by_text(re.compile("Show the (code|imports)"))
    expect(folds).to_have_count(2)
    for fold in folds.all():
        fold.click()
    for code in "import designer", "panel = designer(":
        expect(page.locator("pre", has_text=code)).to_be_visible()


def test_only_a_search_for_the_settings_in_force_is_a_rival(page):
    visit(page, DESIGNER)
    expect(page.get_by_role("combobox", name="Error measure")).to_be_hidden()
    press(page, "More")
    page.get_by_role("combobox", name="Error measure").select_option("shape")
    assert len(scores(page)) == 1
    expect(page.get_by_role("status")).to_contain_text("no rival")
    expect(page.locator(".lsa-polar .lsa-beam:not(.lsa-line-ideal)")).to_have_count(1)
    page.get_by_role("combobox", name="Filter").select_option("jacobi-anger")
    expect(page.get_by_role("status")).to_contain_text("LSA-I, by shape")


def test_omnis_get_no_star_and_a_leap_is_explained(page):
    visit(page, DESIGNER)
    press(page, "More")
    page.get_by_role("combobox", name="Filter").select_option("jacobi-anger")
    before, rival = scores(page)
    rungs = page.get_by_role("group", name="Ladder").get_by_role("button").all_inner_texts()
    assert ["stand-in" in text for text in rungs] == [True, False, True, False]
    expect(page.get_by_role("status")).to_contain_text("least-squares stand-in for (23)")
    assert before < rival
    expect(page.get_by_role("status")).to_contain_text("ahead, but by a least-squares fit")
    why = page.locator(".lsa-leap")
    expect(why).to_be_empty()
    handle(page, 4, "directivity").press("ArrowDown")
    assert scores(page)[0] > before + 40
    expect(why).to_contain_text(re.compile("leapt from −11 to .* Identical microphones"))
    page.get_by_role("button", name="LSA-I", exact=True).click()
    settle(page)
    press(page, "LSA-II")
    expect(why).to_contain_text(re.compile("This array is near a pole"))


def test_a_leap_is_from_where_the_move_began(page):
    visit(page, f"{DESIGNER}?filter=jacobi-anger")
    press(page, "All cardioids")
    began = scores(page)[0]
    x, y = centre(handle(page, 4, "directivity"))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y + 1)
    halfway = scores(page)[0]
    page.mouse.move(x, y + 10)
    page.mouse.up()
    ended = scores(page)[0]
    assert halfway - 6 > ended > began + 6
    why = page.locator(".lsa-leap")
    expect(why).to_contain_text(f"from {began:.0f} to {ended:.0f} dB".replace("-", "−"))
    press(page, "Undo")
    expect(why).to_contain_text(f"from {ended:.0f} to {began:.0f} dB".replace("-", "−"))


def test_matching_the_search_gets_the_star_but_nudging_its_array_does_not(page, presets):
    visit(page, DESIGNER)
    press(page, "More")
    press(page, "Searched, exact filter")
    handle(page, 1, "directivity").press("ArrowDown")
    own, rival = scores(page)
    assert abs(own - rival) < 0.1
    expect(page.get_by_role("status")).to_have_attribute("data-winning", "false")

    # The search's mirror image, in the steps that a hand can make, from the opening row.
    best = presets["Searched, exact filter"]
    shift = round(best["reference_m"] - np.mean(best["positions_m"]), 4)
    x = ",".join(f"{abs(shift) + 0.02 * m:.4f}" for m in range(7))
    a = ",".join(f"{value:.2f}" for value in best["directivities"][:: -1 if shift > 0 else 1])
    visit(page, f"{DESIGNER}?positions_m={x}&directivities={a}&reference_m=0.06&filter=exact")
    expect(page.get_by_role("status")).to_contain_text("★ You match the search")


def test_a_fair_win_gets_the_star(page):
    better = (
        "positions_m=0.0176,0.0376,0.0576,0.0776,0.0976,0.1176,0.15"
        "&directivities=1.0,1.0,0.377,0.505,0.346,0.0,0.0&reference_m=0.075"
    )
    visit(page, f"{DESIGNER}?{better}")
    expect(page.get_by_role("status")).to_contain_text("★ You win by 0.")


def test_without_searches_the_first_preset_is_the_one_to_beat(page, site):
    line = lsa.uniform_array()
    exact = lsa.evaluate(line, lsa.Parameters(filter="exact"))
    show(page, site, designer(line, presets={"<b>Paper": lsa.evaluate(line), "Exact": exact}))
    press(page, "Exact")
    assert_allclose(scores(page), [exact.overall_error_db, 28.4], atol=0.05)
    expect(page.get_by_role("status")).to_contain_text(re.compile("<b>Paper.*with another filter"))


def test_undo_and_redo_take_a_drag_a_preset_or_a_setting_as_one_step(page):
    def state():
        filter = page.get_by_role("combobox", name="Filter")
        return [*values(page), *values(page, "directivity"), filter.input_value()]

    visit(page, DESIGNER)
    press(page, "More")
    undo, redo = (page.get_by_role("button", name=name) for name in ("Undo", "Redo"))
    expect(undo).to_be_disabled()
    states = [state()]
    for act in (
        lambda: drag(page, handle(page, 7), 60, 0),
        lambda: page.get_by_role("button", name="LSA-I", exact=True).click(),
        lambda: page.get_by_role("combobox", name="Filter").select_option("exact"),
        lambda: press(page, "Add microphone"),
    ):
        act()
        states.append(state())
        assert states[-1] != states[-2]
    undo.click()
    for earlier, key in zip(states[3:0:-1], ["Control+z", "Meta+z", "Control+z"], strict=True):
        assert state() == earlier
        page.keyboard.press(key)
    assert state() == states[0]
    expect(undo).to_be_disabled()
    redo.click()
    page.keyboard.press("Control+Shift+Z")
    page.keyboard.press("Control+y")
    assert state() == states[3]
    handle(page, 1, "directivity").press("End")
    expect(redo).to_be_disabled()


def test_the_plots_follow_the_mouse_and_the_limits_hold(page, site, presets):
    visit(page, f"{site}designer.html")
    page.get_by_role("button", name="LSA-II").click()
    settle(page)
    drag(page, handle(page, 3), 500, 0)
    assert_allclose(values(page), [0, 20, 70, 90, 110, 130, 150])
    drag(page, handle(page, 3, "directivity"), 0, 20)
    directivities = values(page, "directivity")
    assert_allclose(directivities, [1, 0, 0.5, 0, 1, 0, 1])
    slide(page, "Frequency", 3000)
    page.mouse.up()

    changes = {"positions_m": values(page) / 1000, "directivities": directivities}
    design = evaluated(presets["LSA-II"] | changes)
    assert scores(page)[0] == pytest.approx(design.overall_error_db, abs=0.01)
    e = design.at(3000, 60)
    assert_drawn(page.locator(".lsa-polar"), 4, e.beampattern(np.arange(360))[0, 0])
    titles = page.locator(".lsa-chart .lsa-title").all_text_contents()
    shown = [number(title.split()[1]) for title in titles]
    assert_allclose(shown, lsa.db([e.df, e.wng, e.error]).ravel(), atol=0.01)

    pixels = page.locator(".lsa-map canvas").evaluate(
        "c => [...c.getContext('2d').getImageData(0, 0, c.width, c.height).data]"
    )
    brightness = np.reshape(pixels, (360, -1, 4))[::-1].sum(axis=2).T
    levels = lsa.db(abs(design.at(None, 60).beampattern(np.arange(360))[:, 0]) ** 2).clip(-40, 10)
    assert np.corrcoef(brightness.ravel(), levels.ravel())[0, 1] > 0.97


def test_the_keyboard_moves_adds_and_removes(page, site):
    visit(page, f"{site}designer.html")
    page.get_by_role("button", name="More").press("Enter")
    page.get_by_role("button", name="LSA-II").press("Enter")
    handle(page, 7).press("ArrowRight")
    page.keyboard.press("Shift+ArrowRight")
    page.keyboard.press("Tab")
    page.keyboard.press("PageDown")
    assert (values(page)[6], values(page, "directivity")[6]) == (121.1, 0.9)
    handle(page, 1).press("End")
    assert_allclose(values(page), 30 + 20 * np.arange(7))

    page.get_by_role("button", name="Add microphone").press("Enter")
    x = values(page)
    assert len(x) == 8 and x[0] >= 0 and x[-1] <= 150 and np.diff(x).min() > 20 - 1e-6
    expect(page.get_by_role("button", name="Add microphone")).to_be_disabled()
    handle(page, 3).focus()
    page.get_by_role("button", name="Remove microphone 3").press("Enter")
    assert_allclose(values(page), np.delete(x, 2))


@pytest.mark.parametrize(
    ("choices", "field", "reading"),
    [
        ({"Filter": "exact", "Error measure": "shape"}, ("WNG floor", "-15"), "measure = shape"),
        (
            {"Filter": "jacobi-anger", "Average": "db"},
            ("Loading", "0.01"),
            "average = db, loading = 0.01",
        ),
    ],
)
def test_a_design_survives_its_address_and_its_download(page, run, choices, field, reading):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visit(page, DESIGNER)
    press(page, "More")
    for label, value in choices.items():
        page.get_by_role("combobox", name=label).select_option(value)
    page.get_by_role("spinbutton", name=field[0]).fill(field[1])
    handle(page, 4).press("PageDown")
    page.get_by_role("slider", name="Steering").press("ArrowRight")
    before = [*scores(page), *values(page)]
    expect(page.get_by_role("status")).to_contain_text(reading)
    expect(page).to_have_url(re.compile("steering=61&"))
    assert field[1] in dict(parse_qsl(urlsplit(page.url).query)).values()
    press(page, "Copy link")
    expect(page.locator(".lsa-export")).to_contain_text("Link copied")

    visit(page, page.evaluate("navigator.clipboard.readText()"))
    assert [*scores(page), *values(page)] == before
    expect(page.get_by_role("textbox", name="Steering")).to_have_text("61")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download array").click()
    download.value.save_as(download.value.suggested_filename)
    status, out, _ = run(*shlex.split(page.locator(".lsa-command").inner_text())[1:])
    assert status == 0
    assert float(re.search(r"error: (\S+)", out)[1]) == pytest.approx(before[0], abs=0.011)


def test_back_and_forward_within_the_page_keep_the_design_in_the_address(page, site):
    visit(page, f"{site}designer.html")
    page.locator("h2 .headerlink").first.evaluate("link => link.click()")
    for travel in page.go_back, page.go_forward:
        before = page.url
        handle(page, 4, "directivity").press("PageDown")
        expect(page).not_to_have_url(before)
        edited, query = values(page, "directivity"), urlsplit(page.url).query
        travel()
        expect(page).to_have_url(re.compile(re.escape(query)))
        page.reload()
        handle(page, 4).wait_for()
        assert_allclose(values(page, "directivity"), edited)


def test_the_command_stands_beside_the_download(page):
    visit(page, DESIGNER)
    button = page.get_by_role("button", name="Download array")
    command = page.locator(".lsa-command")
    expect(command).to_be_visible()
    assert centre(command)[1] == pytest.approx(centre(button)[1], abs=5)


def test_each_microphone_keeps_its_sensitivity_through_edits_to_the_download(page, site, tmp_path):
    def downloaded():
        with page.expect_download() as download:
            press(page, "Download array")
        download.value.save_as(tmp_path / "array.json")
        return lsa.load_array(tmp_path / "array.json").sensitivity_db

    array = lsa.Array([0, 0.02, 0.15], [1, 0, 0.5], None, [-44, -38, -41.5])
    show(page, site, designer(array, ladder={"Even": lsa.uniform_array()}))
    handle(page, 1, "directivity").press("PageDown")
    assert downloaded() == (-44, -38, -41.5)
    press(page, "More")
    press(page, "Add microphone")
    assert downloaded() == (-44, -38, -38, -41.5)
    handle(page, 1).focus()
    press(page, "Remove microphone 1")
    assert downloaded() == (-38, -38, -41.5)
    expect(page.get_by_text("Sensitivities: −38, −38, −41.5 dB")).to_be_visible()
    press(page, "Even")
    assert downloaded() is None
    press(page, "Original")
    assert downloaded() == array.sensitivity_db


def test_a_link_keeps_its_sensitivities(page):
    visit(page, f"{DESIGNER}?positions_m=0,0.1&directivities=1,0&sensitivity_db=-38,-44")
    handle(page, 1, "directivity").press("PageDown")
    expect(page).to_have_url(re.compile("directivities=0.9,0&.*sensitivity_db=-38,-44"))
    press(page, "All omnis")
    expect(page).not_to_have_url(re.compile("sensitivity"))


def test_the_dotted_target_shows_where_the_rival_runs_along_it(page):
    def green_pixels():
        settle(page)
        picture = imread(io.BytesIO(page.locator(".lsa-polar").screenshot()))[..., :3]
        return (abs(255 * picture - [0x1F, 0xA3, 0x4D]).max(axis=2) < 25).sum()

    visit(page, DESIGNER)
    among_the_beams = green_pixels()
    page.add_style_tag(content=".lsa-beam:not(.lsa-line-ideal) { display: none }")
    assert among_the_beams > 0.9 * green_pixels() > 100


@pytest.mark.parametrize(
    ("query", "complaint"),
    [
        ("positions_m=0,0.1&directivities=1,0&sensitivity_db=-38", "as many sensitivities"),
        ("positions_m=<b>bold</b>&directivities=1", "“<b>bold</b>”"),
        ("positions_m=0,0.01&directivities=1,0", "less than 20 mm apart"),
        ("positions_m=0,0.1&directivities=1", "as many directivities"),
        ("positions_m=0,0.1&directivities=1,0&filter=best", "“best”"),
    ],
)
def test_a_bad_address_gives_a_message_and_the_default(page, site, presets, query, complaint):
    visit(page, f"{site}designer.html?{query}")
    expect(page.locator(".lsa-designer").get_by_role("alert")).to_contain_text(complaint)
    assert_allclose(values(page) / 1000, presets["All omnis"]["positions_m"])


def test_released_links_give_the_same_array_settings_and_score(page):
    for query, score in RELEASED_LINKS.items():
        visit(page, f"{DESIGNER}?{query}")
        link = dict(parse_qsl(query))
        assert scores(page)[0] == score
        assert_allclose(values(page) / 1000, np.array(link["positions_m"].split(","), float))
        for name in "filter", "error_measure":
            expect(page.locator(".lsa-command")).to_contain_text(f"{name} {link[name]}")
        for name in "steering", "frequency":
            expect(page.get_by_role("textbox", name=name)).to_have_text(f"{float(link[name]):.0f}")


def test_a_short_link_means_the_papers_filter_and_array(page, presets):
    visit(page, f"{DESIGNER}?positions_m=0,0.03,0.05,0.08,0.1,0.13&directivities=1,0,1,0,1,0")
    assert scores(page)[0] == 32.15  # as release 1.1.0 scored it
    visit(page, f"{DESIGNER}?filter=exact")
    lsa_i = evaluated(presets["LSA-I"] | {"filter": "exact"})
    assert scores(page)[0] == pytest.approx(lsa_i.overall_error_db, abs=0.01)


def test_a_floor_that_cannot_be_met_is_explained(page, site):
    visit(page, f"{site}designer.html?positions_m=0,0.1&directivities=0,0&filter=exact")
    expect(page.locator(".lsa-warning")).to_contain_text("No microphone hears 0°")
    expect(page.get_by_role("status")).to_contain_text("none")
    handle(page, 1, "directivity").press("PageUp")
    expect(page.locator(".lsa-warning")).to_contain_text("can reach only −20.00 dB")


def test_other_pages_leave_the_address_alone(own_page, site):
    page = own_page
    page.clock.install()
    show(page, site, designer(lsa.uniform_array()), "?positions_m=0&directivities=1")
    url = page.url
    assert len(values(page)) == 7
    handle(page, 1, "directivity").press("Home")
    page.clock.run_for(2000)  # longer than designer.html waits before it writes
    assert page.evaluate("location.href") == url
    expect(page.get_by_role("button", name="Copy link")).to_have_count(0)


def test_a_copied_link_opens_at_the_design(page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visit(page, f"{DESIGNER}#things-to-try")
    press(page, "Copy link")
    expect(page.locator(".lsa-export")).to_contain_text("Link copied")
    assert not urlsplit(page.evaluate("navigator.clipboard.readText()")).fragment


@pytest.mark.parametrize("keys", ["-20\n", "-20", "-"])
def test_undo_in_a_field_keeps_the_field_and_the_design_together(page, keys):
    visit(page, DESIGNER)
    press(page, "More")
    field = page.get_by_role("spinbutton", name="WNG floor")
    field.select_text()
    page.keyboard.type(keys)
    page.keyboard.press("Control+z")
    expect(field).to_have_value("-10")
    expect(page.locator(".lsa-command")).to_contain_text("min_wng_db -10")
