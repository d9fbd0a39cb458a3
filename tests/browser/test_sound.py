"""The widgets' sound: rendered offline against Python's beampattern, and live in the page."""

import base64
import re

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose
from playwright.sync_api import expect
from scipy.signal import correlate

import lsa
from lsa.widgets import assets, designer, explorer
from lsa.widgets.assets import script
from lsa.widgets.data import MODEL, SETTINGS, describe
from tests.browser import DESIGNER, HTML, centre, drag, handle, press, show, slide, visit

RATE, STEERING = 32000, 60
UNEVEN = lsa.Array([0, 0.02, 0.05, 0.07, 0.1, 0.12, 0.15], [1, 0, 0.7, 0.2, 1, 0.4, 0], 0.075)
EXACT = lsa.Parameters(filter="exact")
TONES_HZ = np.array([410, 1000, 1730, 2500, 3950, 6210, 7700])

# Play some sounds through one design after another, for a second each.
RENDER = """async ({ designs, steering, angles, sounds }) => {
  const context = new OfflineAudioContext(1, designs.length * RATE_HZ, RATE_HZ);
  const own = [singer, strings, whiteNoise];
  const tones = (all) => Float32Array.from({ length: RATE_HZ }, (_, i) =>
    all.reduce((sum, hz) => sum + Math.cos((2 * Math.PI * hz * i) / RATE_HZ + hz * hz), 0));
  const fadeTo = playScene(context, sounds?.map(tones) ?? own.map((make) => make(RATE_HZ)));
  const frequencies = audibleFrequencies(200, 8000);
  const cuts = designs.map((design, second) => {
    const gains = (hz) => gainsOf(design && beamformer(design, hz), steering, angles);
    const { filters, cutDb } = soundFilters(frequencies, frequencies.map(gains));
    context.suspend(second).then(() => (fadeTo(filters), context.resume()));
    return cutDb;
  });
  const { buffer } = (await context.startRendering()).getChannelData(0);
  return [btoa(Array.from(new Uint8Array(buffer), (b) => String.fromCharCode(b)).join("")), cuts];
}"""
# Keep the page's audio contexts, and the sounds that they loop, and put a meter before
# their loudspeakers.
METER = """{
  window.meters = [];
  const { connect } = AudioNode.prototype;
  AudioNode.prototype.connect = function (to) {
    if (to instanceof AudioDestinationNode) {
      meters.push(connect.call(this, new AnalyserNode(to.context, { fftSize: 16384 })));
    }
    return connect.call(this, to);
  };
  window.loops = [];
  const { start } = AudioBufferSourceNode.prototype;
  AudioBufferSourceNode.prototype.start = function () {
    loops.push(this.buffer.getChannelData(0));
    return start.call(this);
  };
  window.level = () => {
    const samples = new Float32Array(16384);
    meters.at(-1).getFloatTimeDomainData(samples);
    return 10 * Math.log10(samples.reduce((sum, x) => sum + x * x, 1e-20) / samples.length);
  };
}"""


def render(page, designs, angles, sounds=None):
    """The output, shape (designs, RATE), and the limiter's cuts. A design of None is one omni."""
    modules = "".join(script(name) for name in ("maths.js", "sound.js", "voices.js"))
    function = f"(input) => {{ {modules.replace('export ', '')}; return ({RENDER})(input) }}"
    designs = [design and describe(*design, SETTINGS + MODEL) for design in designs]
    scene = {"designs": designs, "steering": STEERING, "angles": angles, "sounds": sounds}
    samples, cuts = page.evaluate(function, scene)
    return np.frombuffer(base64.b64decode(samples), "<f4").reshape(-1, RATE), cuts


def amplitudes(output, hz):
    """Each tone's complex amplitude in the second half of each second."""
    return np.fft.rfft(output[:, RATE // 2 :])[:, hz // 2]


@pytest.mark.parametrize(
    "params", [EXACT, EXACT.replace(min_wng_db=-25), lsa.Parameters(loading=0.01)], ids=range(3)
)
def test_each_source_comes_out_as_the_beampattern_says_and_the_hiss_as_the_wng(page, params):
    tones, angles = [TONES_HZ, TONES_HZ + 20, TONES_HZ + 40], [75, 290]
    output, cuts = render(page, [None, (UNEVEN, params)], angles, [hz.tolist() for hz in tones])
    assert cuts == [0, 0]
    for hz, angle in zip(tones, [*angles, None], strict=True):
        omni, array = amplitudes(output, hz)
        e = lsa.evaluate(UNEVEN, params, hz, STEERING)
        expected = np.sqrt(e.gain / e.wng) if angle is None else e.beampattern([angle])
        assert_allclose(array / omni, expected.ravel(), rtol=0.01, atol=0.005)


def test_a_change_of_array_makes_no_click(page):
    designs = [None, (UNEVEN, EXACT), (lsa.uniform_array(), EXACT), None]
    output, _ = render(page, designs, [200, None], [[510], [], []])
    assert np.ptp(lsa.db(abs(amplitudes(output, np.array([510]))) ** 2)) > 10
    # This difference cancels a steady tone, and leaves the size of any jump.
    x = output.ravel()
    jumps = x[2:] - 2 * np.cos(2 * np.pi * 510 / RATE) * x[1:-1] + x[:-2]
    assert abs(jumps).max() < 1e-3 * abs(x).max()


def test_a_pole_is_turned_down_and_never_clipped(page):
    line = lsa.uniform_array()
    nearly_omnis = lsa.Array(line.positions_m, [1, 1, 1, 0.999, 1, 1, 1])
    designs = [None, (UNEVEN, EXACT), (line, lsa.Parameters()), (nearly_omnis, lsa.Parameters())]
    output, cuts = render(page, designs, [STEERING, 210])
    assert cuts[:2] == [0, 0] and min(cuts[2:]) > 10
    levels = lsa.db(np.mean(output**2, axis=1))
    assert -32 < levels[0] < -24 and levels.max() < levels[0] + 6
    assert abs(output).max() < 0.5


def test_a_first_good_move_takes_off_the_strings_in_the_twin_beam(page):
    line = lsa.uniform_array()
    rows = [lsa.Array(line.positions_m, [1, 1, 1, a, 1, 1, 1]) for a in (1, 0.5)]
    before, after = (render(page, [(row, EXACT)], [None, 300])[0].var() for row in rows)
    assert lsa.db(after / before) < -10


def test_no_sample_passes_the_ceiling(page):
    output, _ = render(page, [None], [0, 0], [[1000] * 100, [], []])
    assert abs(output).max() == pytest.approx(0.5)


@pytest.mark.parametrize("as_file", [True, False])
def test_listen_plays_when_asked_and_follows_the_reader(own_page, site, as_file):
    page = own_page

    def wait_for_level(low, high):
        page.wait_for_function(f"level() > {low} && level() < {high}", polling=50)

    page.add_init_script(METER)
    visit(page, DESIGNER if as_file else f"{site}designer.html")
    handle(page, 1).press("ArrowRight")
    assert page.evaluate("meters.length") == 0
    press(page, "Listen")
    wait_for_level(-36, -22)
    if as_file:
        page.get_by_role("checkbox", name="Talker").uncheck()
        badge, beam = page.locator(".lsa-source"), page.locator(".lsa-disc")
        expect(badge).to_have_count(1)
        strings = page.get_by_role("slider", name="Strings")
        expect(strings).to_have_value("300")
        (x, y), (x0, y0) = centre(badge), centre(beam)
        drag(page, badge, x0 - x, y0 + 70 - y)
        expect(strings).to_have_value(re.compile("269|27[01]"))
        strings.fill("300")
        wait_for_level(-36, -22)
        press(page, "The rival")
        wait_for_level(-62, -43)

        page.get_by_role("checkbox", name="Strings").uncheck()
        press(page, "One omni")
        wait_for_level(-57, -55.5)
        press(page, "Your array")
        press(page, "More")
        page.get_by_role("spinbutton", name="WNG floor").fill("-30")
        page.keyboard.press("Enter")
        wait_for_level(-45, -27)

        page.get_by_role("checkbox", name="Talker").check()
        page.get_by_role("combobox", name="Filter").select_option("jacobi-anger")
        handle(page, 4, "directivity").press("ArrowDown")
        expect(page.locator(".lsa-limiter")).to_contain_text(re.compile(r"down by \d\d dB"))
        press(page, "One omni")
        expect(page.locator(".lsa-limiter")).to_be_empty()
    press(page, "Stop")
    page.wait_for_function("meters[0].context.state === 'closed'")


def played_talker(page):
    page.wait_for_function("loops.length === 3")
    return np.array(page.evaluate("[...loops[0]]"))


def test_the_talker_is_the_clip_and_comes_with_its_licence(own_page):
    page = own_page
    page.add_init_script(f"{METER}; navigator.audioSession = {{ type: 'auto' }}")
    visit(page, DESIGNER)
    press(page, "Listen")
    assert page.evaluate("navigator.audioSession.type") == "playback"
    heard, clip = played_talker(page)[::2], soundfile.read(assets.SPEECH / assets.CLIP)[0]
    assert heard.var() == pytest.approx(1, abs=0.02)
    assert correlate(clip, heard).max() > 0.98 * np.linalg.norm(clip) * np.linalg.norm(heard)

    scene = page.locator(".lsa-scene")
    expect(scene.get_by_text("© 2003 Carnegie Mellon University, modified")).to_be_visible()
    press(page, "Licence")
    expect(scene.get_by_text(re.compile("must retain the above .* DISCLAIM ALL"))).to_be_visible()
    scene.get_by_role("link", name="real directional ones have more").click()
    expect(page.locator("#noisy-microphones")).to_be_in_viewport()


@pytest.mark.parametrize("speech", [{}, {"clip": b"no sound", "licence": "Free."}])
def test_the_singer_stands_in_for_a_clip_that_is_absent_or_undecodable(own_page, site, speech):
    widget = designer(UNEVEN, EXACT)
    widget.children[-1].speech = speech
    own_page.add_init_script(METER)
    show(own_page, site, widget)
    press(own_page, "Listen")
    assert len(played_talker(own_page)) == 4 * RATE
    expect(own_page.locator(".lsa-credit")).to_have_count(1 if speech else 0)


def test_the_front_page_plays_each_design_and_follows_the_steering(own_page):
    page = own_page
    page.add_init_script(METER)
    visit(page, (HTML / "index.html").as_uri())
    press(page, "Hear it")
    expect(page.locator(".lsa-credit")).to_contain_text("Carnegie Mellon")
    limiter = page.locator(".lsa-limiter")
    expect(page.get_by_role("button", name="LSA-II")).to_have_attribute("aria-pressed", "true")
    expect(limiter).to_contain_text(re.compile(r"down by \d\d dB"))
    at_first = limiter.inner_text()
    slide(page, "Steering", 90)
    page.mouse.up()
    expect(limiter).not_to_have_text(at_first)
    badges = page.locator(".lsa-polar").first.locator(".lsa-source")
    talker, strings = map(centre, badges.all())
    assert talker[0] == pytest.approx(strings[0], abs=1) and talker[1] < strings[1]
    press(page, "One microphone")
    expect(limiter).to_be_empty()
    page.wait_for_function("meters.length && level() > -36", polling=50)
    press(page, "Stop")
    page.wait_for_function("meters[0].context.state === 'closed'")


def test_a_filter_from_python_is_not_offered_to_the_ear(page, site):
    def delay_and_sum(array, params, f, steering):
        return lsa.array.manifold(array, f, steering) / len(array)

    own = {"Mine": lsa.evaluate(UNEVEN, None, 1000, 60, filter=delay_and_sum)}
    show(page, site, explorer(own, compact=True))
    expect(page.get_by_role("button")).to_have_count(0)
    show(page, site, explorer(own | {"Exact": lsa.evaluate(UNEVEN, EXACT, 1000, 60)}, compact=True))
    press(page, "Hear it")
    ears = page.get_by_role("group", name="Hear").get_by_role("button")
    expect(ears).to_have_text(["One microphone", "Exact"])
