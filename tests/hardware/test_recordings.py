"""Steering recordings, checked with exact plane waves, pyroomacoustics, SciPy and ffmpeg."""

import csv
import os
import re
import shutil
import signal
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose
from scipy.signal import fftconvolve, welch

import lsa
from lsa.hardware.audio import BLOCK
from lsa.hardware.recordings import Scan
from lsa.notebook import room
from tests.conftest import summary
from tests.hardware.signals import RATE, gap_db, plane_wave

pytestmark = pytest.mark.usefixtures("undrawn")
ROOT = Path(__file__).parents[2]
FOUR = lsa.Array([0, 0.02, 0.05, 0.09], [1] * 4)


def chunk(name, body):
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def need_ffmpeg():
    if not shutil.which("ffmpeg"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("ffmpeg is not installed")


@pytest.fixture
def heard(run):
    """A talker at 40 degrees, saved in the working folder with its array."""
    lsa.save_array(FOUR, "array.csv")
    signals = plane_wave(FOUR, 40, RATE)[1]
    soundfile.write("meeting.wav", signals, RATE, "FLOAT")
    return signals


@pytest.fixture
def steer(run, heard):
    """Steer these signals to the talker with the command; return the beam, output and warnings."""

    def steer(signals, subtype="FLOAT"):
        soundfile.write("x.wav", signals, RATE, subtype)
        status, out, err = run("apply", "array.csv", "x.wav", "-p", "look_deg", 40, "--out", "o")
        assert status == 0
        return soundfile.read("o/beam.wav")[0], out, err

    return steer


@pytest.fixture(scope="module")
def recipe():
    """The manual's commands to export and to play, in the words for the installed ffmpeg."""
    need_ffmpeg()
    page = (ROOT / "book/apply.md").read_text(encoding="utf-8")
    export, play, check = re.findall("```bash\n((?:lsa export|ffmpeg) .*?)```", page, re.S)

    def passes(afir):  # the manual's own way to tell
        done = subprocess.getoutput(check.replace("afir=irnorm=-1", afir).strip() + " -nostdin")
        return "max_volume: -20.0 dB" in done

    (afir,) = filter(passes, re.findall(r"\| `(afir=.*?)` \|", page))
    return export, play.replace("afir=irnorm=-1", afir)


def played_gap_db(play, recording):
    """How far ffmpeg's beam is from a direct convolution."""
    signals, taps = (soundfile.read(path)[0] for path in (recording, "filters/filters.wav"))
    numbers = [str(m) for m in range(taps.shape[1])]
    play = play.replace("0|1|2|3", "|".join(numbers)).replace("0+c1+c2+c3", "+c".join(numbers))
    play = play.replace("meeting.wav", recording)
    subprocess.run(play, shell=True, check=True, stdin=subprocess.DEVNULL, capture_output=True)
    expected = fftconvolve(signals, taps, axes=0).sum(axis=1)[: len(signals)]
    return gap_db(soundfile.read("played.wav")[0][: len(signals)], expected)


@pytest.mark.parametrize(
    ("array", "angle", "rate"),
    [
        (lsa.Array([0, 0.03], [1, 1]), 0, 16000),
        (lsa.Array([0], [1]), 60, 8000),
        (FOUR, 135, 44100),
        (FOUR, 0, 96000),
        (lsa.uniform_array(), 250, 48000),
    ],
)
def test_the_talker_comes_out_as_it_went_in(array, angle, rate):
    dry, signals = plane_wave(array, angle, rate)
    assert gap_db(lsa.apply(array, signals, rate, look_deg=angle), dry) < -30


@pytest.mark.parametrize("taps", [1, 64, 1001, 20000])
@pytest.mark.parametrize("samples", [1, 300, BLOCK, 2 * BLOCK + 7])
def test_blocks_join_into_one_convolution(rng, taps, samples):
    fir = lsa.FirFilters(FOUR, lsa.Parameters(), rng.normal(size=(taps, 4)))
    signals = rng.normal(size=(samples, 4))
    expected = fftconvolve(signals, fir.taps, axes=0).sum(axis=1)[taps // 2 :][:samples]
    assert_allclose(lsa.apply(fir, signals, 48000), expected, atol=1e-9)


@pytest.mark.slow
def test_a_talker_in_pyroomacoustics_is_kept_and_found():
    array, params = lsa.uniform_array(), lsa.Parameters(filter="exact", sample_rate_hz=RATE)
    dry = plane_wave(array, 0, RATE)[0][: 2 * RATE, None]

    def record(array, angle, seconds):
        responses = room.microphone_responses(array, params, angle, seconds)[0]
        return fftconvolve(dry, responses, axes=0)[: len(dry)]

    talker, other = (lsa.apply(array, record(array, angle, 0), RATE) for angle in (60, 180))
    assert gap_db(talker, record(lsa.Array([0], [1]), 60, 0)[:, 0]) < -20  # it is only 1.2 m away
    assert lsa.db(other.var() / talker.var()) < -10
    scan = Scan(lsa.design_fir(array, params))
    scan.add(record(array, 60, 0.3))
    angles, match = scan.match()
    assert abs(angles[match.argmax()] - 60) <= 5


def test_the_command_writes_the_functions_beam_and_finds_the_talker(run, heard):
    status, out, err = run("apply", "array.csv", "meeting.wav", "--out", "o", "-p", "look_deg", 40)
    assert (status, err) == (0, "") and out.startswith("Read 4") and "Lowest WNG" in out
    info, beam = soundfile.info("o/beam.wav"), soundfile.read("o/beam.wav")[0]
    assert (info.channels, info.samplerate, info.subtype) == (1, RATE, "FLOAT")
    assert_allclose(beam, lsa.apply(FOUR, heard, RATE, look_deg=40), atol=1e-6)
    assert (summary()["strongest_deg"], summary()["passband_hz"]) == (40, [200, 7600])
    rows = csv.DictReader(Path("o/steering.csv").read_text().splitlines())
    drawn = {(row["series"], float(row["x"])): float(row["y"]) for row in rows}
    assert drawn["Match", 40] > 0.99
    for angle in 40, 150:
        power = lsa.apply(FOUR, heard, RATE, look_deg=angle).var()
        assert drawn["Beam", angle] == pytest.approx(lsa.db(power), abs=0.5)


def test_mono_files_and_picked_channels(run, heard):
    names = [f"mic {m}.flac" for m in range(4)]
    for name, channel in zip(names, heard.T, strict=True):
        soundfile.write(name, channel, RATE, "PCM_24")
    soundfile.write("board.wav", np.pad(heard[:, ::-1], [(0, 0), (1, 1)]), RATE, "PCM_24")
    for words in names, ["board.wav", "--channels", "5-3,2"]:
        assert run("apply", "array.csv", *words, "--out", "o")[0] == 0
        assert gap_db(soundfile.read("o/beam.wav")[0], lsa.apply(FOUR, heard, RATE)) < -80
    assert [c["channel"] for c in summary()["channels"]] == [5, 4, 3, 2]
    run("apply", "array.csv", "board.wav", "--channels", "2-5", "--out", "o")
    assert summary()["strongest_deg"] == pytest.approx(180 - 40, abs=5)  # the gaps are uneven
    err = run("apply", "array.csv", "board.wav", "--channels", "1-4", "--out", "o")[2]
    assert "silent or stuck: 1." in err


def test_wiring_faults_are_pointed_out(run, heard, rng):
    def outcome(signals):
        soundfile.write("fault.wav", signals, RATE, "FLOAT")
        return "".join(run("apply", "array.csv", "fault.wav", "--out", "o")[1:])

    assert "The match is 1.00" in (sound := outcome(heard)) and "weak" not in sound
    assert "That is weak" in outcome(heard * [1, -1, 1, 1])
    heard[:, 1] = rng.normal(0, heard.std() / 100, len(heard))
    assert "silent or stuck: 2." in outcome(heard)


@pytest.mark.parametrize(
    ("array", "angle", "settings", "floor"),
    [
        (FOUR, 40, {}, 0),
        (FOUR, 40, {"min_wng_db": -10}, -10),
        (lsa.Array([0, 0.03], [0.5, 0.5]), 0, {}, lsa.db(0.5)),
        (lsa.Array([0, 0.03], [0, 0]), 13, {}, lsa.db(2 * np.sin(np.radians(13)) ** 2)),
    ],
)
def test_the_floor_is_0_db_unless_it_is_set_or_out_of_reach(rng, array, angle, settings, floor):
    hiss = rng.normal(size=(8 * RATE, len(array)))
    beam = lsa.apply(array, hiss, RATE, look_deg=angle, **settings)
    density = welch(beam, RATE, nperseg=128)[1]
    assert lsa.db(density[2:].max() * RATE / 2) == pytest.approx(-floor, abs=1)


def test_a_floor_from_a_file_is_obeyed(run, heard):
    Path("p.yml").write_text("min_wng_db: -10")
    for flags, floor in ([], 0), (["-f", "p.yml"], -10):
        assert run("apply", "array.csv", "meeting.wav", "--out", "o", *flags)[0] == 0
        assert summary()["lowest_wng_db"] == pytest.approx(floor, abs=0.2)


def test_the_highest_floor_gives_delay_and_sum(rng):
    signals = rng.normal(size=(RATE, 4))
    beam = lsa.apply(FOUR, signals, RATE, look_deg=90, min_wng_db=6.02)
    plain = lsa.apply(lsa.Array([0], [1]), signals.mean(axis=1), RATE)  # for the same passband
    assert gap_db(beam, plain) < -35


def test_gains_that_are_off_by_1_db_move_the_talker_by_under_2_db():
    array = lsa.Array(np.arange(4) * 0.02, [1] * 4)
    signals = plane_wave(array, 60, RATE)[1]
    clean, moved = (
        welch(lsa.apply(array, signals * 10 ** (np.array(gains_db) / 20), RATE))[1][4:120]
        for gains_db in (0, [1, -1, -1, 1])
    )
    assert abs(lsa.db(moved / clean)).max() < 2


def test_apply_and_export_say_what_mismatch_can_do(run, heard):
    for words in ["apply", "array.csv", "meeting.wav"], ["export", "array.csv"]:
        out = run(*words, "-p", "filter", "exact", "--out", "o")[1]
        low, high = summary()["mismatch_range_db"]
        assert low < -1 and f"mismatch can move it by {low:+.1f} to {high:+.1f} dB" in out


@pytest.mark.parametrize("offsets", [0.05, [0.05, -0.2, 0, 0.3]])
def test_an_offset_changes_neither_the_beam_nor_the_angle(steer, heard, offsets):
    quiet = heard / 300
    clean = lsa.apply(FOUR, quiet, RATE, look_deg=40)
    beam, _, err = steer(quiet + offsets)
    assert (summary()["strongest_deg"], err) == (40, "")
    for found in beam, lsa.apply(FOUR, quiet + offsets, RATE, look_deg=40):
        assert abs(found - clean).max() < clean.std() / 100


@pytest.mark.parametrize("start", [0, BLOCK // 2])
def test_a_stuck_converter_is_named_and_the_others_are_not(steer, heard, start):
    signals = np.tile(heard, (3, 1)) / 100
    signals[start:, 2] = 0.3
    assert "silent or stuck: 3." in steer(signals)[2]


def test_so_is_one_that_sticks_late_in_a_long_recording(steer, rng):
    signals = rng.normal(0, 0.01, (4 * BLOCK, 4))
    signals[3 * BLOCK :, 2] = 0.3
    assert "silent or stuck: 3." in steer(signals)[2]


def test_a_tone_just_under_full_scale_is_not_clipped(steer):
    tone = 0.995 * np.sin(np.arange(8000) * np.pi / 8)
    assert "is clipped" not in steer(np.tile(tone[:, None], 4), "PCM_16")[2]


@pytest.mark.parametrize("subtype", ["FLOAT", "PCM_16", "PCM_24", "PCM_U8"])
def test_clipping_is_named_with_its_microphones_and_share(steer, heard, subtype):
    loud = heard / abs(heard).max() * [0.9, 3, 0.9, 2]
    err = steer(loud.clip(-1, 1), subtype)[2]
    found = {int(m): float(share) for m, share in re.findall(r"(\d) \((\S+) %\)", err)}
    shares = 100 * np.mean(abs(loud) >= 1, axis=0)
    assert "is clipped" in err and found == pytest.approx({2: shares[1], 4: shares[3]}, rel=0.1)


@pytest.mark.parametrize("peak", [1, 8])
def test_a_loud_recording_is_not_a_clipped_one(steer, heard, peak):
    assert "clipped" not in steer(peak * heard / abs(heard).max())[2]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_name_that_is_not_utf_8(run, heard):
    name = os.fsdecode(b"caf\xe9")
    os.rename("meeting.wav", f"{name}.wav")
    status, out, _ = run("apply", "array.csv", f"{name}.wav", "--out", name)
    assert status == 0 and "are in caf" in out and summary(name)["samples"] == len(heard)


def test_like_capsules_are_scanned_only_where_they_can_be_steered():
    array = lsa.Array([0, 0.03, 0.06], [0.5] * 3)
    scan = Scan(lsa.design_fir(array, lsa.Parameters(filter="exact", sample_rate_hz=RATE)))
    scan.add(plane_wave(array, 100, RATE)[1])
    angles, match = scan.match()
    assert angles[match.argmax()] == 100 and angles.max() == scan.power()[0].max() == 180


def test_another_commands_summary_is_not_overwritten_when_it_is_read(run, heard):
    Path("o").mkdir()
    Path("o/summary.json").write_text('{"parameters": {"look_deg": 40}}')
    words = "apply", "array.csv", "meeting.wav", "-f", "o/summary.json", "--out"
    assert "would overwrite o/summary.json" in run(*words, "o")[2]
    assert "array's file first" in run("apply", "meeting.wav", "array.csv", "--out", "o")[2]


def test_sound_past_a_stale_header_is_not_dropped_in_silence(run, heard):
    whole = Path("meeting.wav").read_bytes()
    soundfile.write("meeting.wav", heard[:RATE], RATE, "FLOAT")
    start = Path("meeting.wav").read_bytes()
    Path("meeting.wav").write_bytes(start + whole[len(start) :])
    status, _, err = run("apply", "array.csv", "meeting.wav", "--out", "o")
    assert status == 0 and f"last {len(whole) - len(start)} bytes are not read" in err


@pytest.mark.parametrize("form", ["WAV", "RF64"])
def test_an_old_data_size_is_named_with_a_command_that_recovers_all(run, heard, form):
    soundfile.write("IN.wav", heard, RATE, "FLOAT", format=form)
    data = bytearray(Path("IN.wav").read_bytes())
    place = data.index(b"data") + 4 if form == "WAV" else data.index(b"ds64") + 16
    struct.pack_into("<I", data, place, 16 * 4000)
    Path("IN.wav").write_bytes(data)
    status, _, err = run("apply", "array.csv", "IN.wav", "--out", "o")
    assert status == 0 and f"last {16 * (len(heard) - 4000)} bytes are not read" in err
    need_ffmpeg()
    subprocess.run(err.partition("recover it: ")[2].split(), check=True, capture_output=True)
    assert_allclose(soundfile.read("OUT.wav")[0], heard, atol=1e-7)


@pytest.mark.parametrize(
    "options", [{}, {"format": "RF64"}, {"format": "WAVEX"}, {"endian": "BIG"}]
)
def test_a_whole_wav_passes_with_whatever_follows_its_sound(run, heard, options):
    soundfile.write("x.wav", heard[:999], RATE, **options)
    tags = b"" if "endian" in options else chunk(b"iXML", b"x" * 5001) + chunk(b"id3 ", bytes(900))
    Path("x.wav").write_bytes(Path("x.wav").read_bytes() + tags + b"TAG" + bytes(125))
    status, _, err = run("apply", "array.csv", "x.wav", "--out", "o")
    assert (status, err, summary()["samples"]) == (0, "", 999)


@pytest.mark.parametrize(
    ("rate", "flags", "high_hz", "taps"),
    [
        (48000, [], 22800, 1024),
        (48000, ["-p", "f_high_hz", 8000], 8000, 1024),
        (48000, ["-f", ROOT / "tests/data/release-1.0.0/evaluate/summary.json"], 8000, 1024),
        (8000, ["-f", ROOT / "tests/data/release-1.0.0/export/summary.json"], 3800, 320),
    ],
)
def test_the_band_follows_the_recording_unless_it_is_set(run, heard, rate, flags, high_hz, taps):
    soundfile.write("short.wav", heard[:100], rate)
    assert run("apply", "array.csv", "short.wav", "--out", "o", *flags)[0] == 0
    found = summary()
    assert found["passband_hz"] == [200, high_hz] and found["samples"] == 100
    assert (found["parameters"]["sample_rate_hz"], found["parameters"]["taps"]) == (rate, taps)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("six.wav", "6 channels, but the array has 4 microphones. Give"),
        ("a.wav b.wav", "2 channels, but the array has 4"),
        ("six.wav --channels 1-3", "--channels picks 3"),
        ("six.wav --channels 0-3", "channels are 1 to 6"),
        ("six.wav --channels 1,1,2,3", "twice"),
        ("a.wav ./a.wav b.wav slow.wav", "given twice"),
        ("a.wav six.wav", "six.wav has 6 channels"),
        ("a.wav slow.wav", "has 99 at 8000 Hz"),
        ("a.wav short.wav", "has 98 at 16000 Hz"),
        ("cut.wav", "cut.wav: It is truncated"),
        ("cut.flac", "cut.flac: It is truncated"),
        ("cut.rf64", "cut.rf64: It is truncated"),
        ("tagged.wav", "tagged.wav: It is truncated"),
        ("array.csv", "not audio"),
        ("missing.wav", "cannot be read"),
        ("empty.wav", "no samples"),
        ("nan.wav", "at 0.500 s is NaN"),
        ("o/beam.wav", "would overwrite o/beam.wav"),
        ("meeting.wav -p f_low_hz 7900", "too high for a recording at 16000 Hz"),
    ],
)
def test_a_bad_recording_gets_one_line_and_loses_nothing(run, heard, words, message):
    mono = heard[:99, 0]
    for name, data in {"a": mono, "b": mono, "short": mono[1:], "empty": heard[:0]}.items():
        soundfile.write(f"{name}.wav", data, RATE)
    soundfile.write("slow.wav", mono, RATE // 2)
    soundfile.write("six.wav", np.zeros((9, 6)), RATE)
    for cut in Path("cut.wav"), Path("cut.flac"), Path("cut.rf64"):
        soundfile.write(cut, heard, RATE)
        cut.write_bytes(cut.read_bytes()[:-1000])
    whole = Path("cut.wav").read_bytes()
    tags = b"".join(chunk(name, b"a long note " * 80) for name in (b"ICMT", b"INAM", b"IART"))
    Path("tagged.wav").write_bytes(whole[:36] + chunk(b"LIST", b"INFO" + tags) + whole[36:])
    heard[RATE // 2, 2] = np.nan
    soundfile.write("nan.wav", heard, RATE, "FLOAT")
    Path("o").mkdir()
    shutil.copy("meeting.wav", "o/beam.wav")
    status, _, err = run("apply", "array.csv", *words.split(), "--out", "o")
    assert (status, err.count("\n")) == (2, 1) and message in err
    assert os.listdir("o") == ["beam.wav"]
    assert Path("o/beam.wav").read_bytes() == Path("meeting.wav").read_bytes()


def test_a_wav_that_was_written_to_a_pipe_is_not_truncated(run, heard):
    data = bytearray(Path("meeting.wav").read_bytes())
    for start in 4, data.index(b"data") + 4:
        data[start : start + 4] = b"\xff" * 4
    Path("meeting.wav").write_bytes(data)
    assert run("apply", "array.csv", "meeting.wav", "--out", "o")[0] == 0
    assert summary()["samples"] == len(heard)


def test_ctrl_c_leaves_no_half_written_beam(run, heard, monkeypatch):
    def interrupt(_, block):
        if len(block) < BLOCK:  # the first block is written by now
            signal.raise_signal(signal.SIGINT)
        return block

    monkeypatch.setattr(Scan, "add", interrupt)
    assert run("apply", "array.csv", "meeting.wav", "--out", "o")[0] == 130
    assert os.listdir("o") == []


def test_nor_does_a_kill(heard):
    code = (
        "import os, lsa.cli; "
        "lsa.hardware.recordings.Scan.add = lambda *_: os.kill(os.getpid(), 15); "
        "lsa.cli.main()"
    )
    command = [sys.executable, "-c", code, "apply", "array.csv", "meeting.wav", "--out", "o"]
    assert subprocess.run(command, capture_output=True).returncode == 128 + signal.SIGTERM
    assert os.listdir("o") == []


@pytest.mark.parametrize(
    ("signals", "rate", "message"),
    [
        (np.zeros((4, 100)), 48000, r"shape \(samples, 4\)"),
        (np.zeros((0, 4)), 48000, "shape"),
        ([[0, 0], [0]], 48000, "unequal"),
        (np.full((9, 4), np.nan), 48000, "NaN"),
        (np.zeros((9, 4)), 16000, "for 48000 Hz"),
    ],
)
def test_bad_signals(signals, rate, message):
    with pytest.raises(lsa.InputError, match=message):
        lsa.apply(lsa.FirFilters(FOUR, lsa.Parameters(), np.ones((8, 4))), signals, rate)


def test_a_flac_that_states_no_length_gets_a_command_that_mends_it(run, heard):
    need_ffmpeg()
    soundfile.write("whole.flac", heard, RATE, "PCM_24")
    piped = subprocess.check_output("ffmpeg -nostdin -v error -i whole.flac -f flac -", shell=True)
    Path("IN.flac").write_bytes(piped)
    status, _, err = run("apply", "array.csv", "IN.flac", "--out", "o")
    assert status == 2
    subprocess.run(err.partition("run: ")[2].split(), check=True, capture_output=True)
    assert (soundfile.read("OUT.flac")[0] == soundfile.read("whole.flac")[0]).all()


@pytest.mark.parametrize("name", ["exact", "jacobi-anger"])  # the second has taps above 1
def test_the_documented_ffmpeg_command_plays_the_filters(run, heard, recipe, name):
    export, play = recipe
    assert run(*export.replace("exact", name).replace("90", "0").split()[1:])[0] == 0
    soundfile.write("meeting.wav", heard, RATE, "PCM_16")
    assert summary("filters")["peak_tap"] > 1 or name == "exact"
    assert played_gap_db(play, "meeting.wav") < -80


@pytest.mark.parametrize(
    ("mics", "layout"),  # a number is a WAV's mask of loudspeakers; sox gives four channels 0x33
    [(3, "flac"), (4, "flac"), (7, "flac"), (2, 0xC), (4, 0x33), (4, 0xF), (7, 0x637), (12, 0xFFF)],
)
def test_it_does_so_whatever_layout_the_recording_claims(run, rng, recipe, mics, layout):
    export, play = recipe
    lsa.save_array(lsa.Array(0.02 * np.arange(mics), [1] * mics), "array.csv")
    assert run(*export.split()[1:])[0] == 0
    name, form = ("x.flac", "FLAC") if layout == "flac" else ("x.wav", "WAVEX")
    soundfile.write(name, rng.normal(0, 0.1, (4000, mics)), RATE, format=form)
    if form == "WAVEX":
        data = bytearray(Path(name).read_bytes())
        struct.pack_into("<I", data, data.index(b"fmt ") + 28, layout)
        Path(name).write_bytes(data)
    assert played_gap_db(play, name) < -80


@pytest.mark.parametrize(
    ("numbers", "flags", "warned"),
    [
        ([1, 10, 2], [], True),
        ([10, 1, 2], [], True),  # as a shell sorts them in most locales
        ([1, 2, 10], [], False),
        ([10, 2, 1], [], False),
        ([1, 10, 2], ["--channels", "1,3,2"], False),
    ],
)
def test_files_that_are_sorted_as_text_keep_their_order_with_a_warning(run, numbers, flags, warned):
    array = lsa.Array([0, 0.02, 0.05], [1] * 3)
    lsa.save_array(array, "a.csv")
    paths = [f"ch{number}.wav" for number in numbers]
    for path, sound in zip(paths, plane_wave(array, 40, RATE, 8000)[1].T, strict=True):
        soundfile.write(path, sound, RATE, "FLOAT")
    status, _, err = run("apply", "a.csv", *paths, *flags, "--out", "o")
    assert status == 0 and ("in this order: ch1.wav ch2.wav ch10.wav" in err) == warned
    if not flags:
        assert [channel["file"] for channel in summary()["channels"]] == paths
        assert summary()["strongest_deg"] == 40
