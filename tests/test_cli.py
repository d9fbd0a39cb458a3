"""The commands, and what they leave on disk."""

import csv
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import wavfile

import lsa
from lsa import results
from lsa.search.progress import Scorekeeper
from tests.conftest import SMALL_FLAGS, summary

pytestmark = pytest.mark.usefixtures("undrawn")


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_optimize_then_evaluate_agree_in_every_format(run):
    assert run("optimize", "--out", "a b", *SMALL_FLAGS, "-p", "pattern", "cardioid-1")[0] == 0
    found = summary("a b")
    assert found["parameters"]["pattern"] == [0.5, 0.5] and found["parameters"]["truncation"] == 1
    assert not {"reading", "own_filter"} & set(found)
    assert found["versions"]["numpy"] == np.__version__
    for ending in "json", "csv", "xml":
        run("evaluate", f"a b/array.{ending}", "-f", "a b/summary.json", "--out", ending)
        assert summary(ending)["overall_error_db"] == found["overall_error_db"]


def test_metrics_and_figure_data_are_the_librarys(run, small):
    lsa.save_array(lsa.uniform_array(), "a.json")
    Path("p.yml").write_text("look_deg: 10\npopulation: 5")
    run("evaluate", "a.json", "--out", "o", "-f", "p.yml", *SMALL_FLAGS, "-p", "look_deg", "-3e1")
    e = lsa.evaluate(lsa.uniform_array(), small)
    lines = Path("o/metrics.csv").read_text().splitlines()
    assert lines[0] == "frequency_hz,steering_deg,df_db,wng_db,error_db,gain_db"
    rows = np.loadtxt(lines[1:], delimiter=",")
    assert_allclose(rows[8], [800, 30, *lsa.db([e.df, e.wng, e.error, e.gain])[:, 1, 1]])
    assert len(rows) == e.df.size
    for name, panel, expected in (
        ("fig3", "WNG (dB)", e.at(steering_deg=-30).wng[:, 0]),
        ("fig4", "Mean DF (dB)", e.df.mean(axis=0)),
    ):
        data = csv.DictReader(Path(f"o/{name}.csv").read_text(encoding="utf-8").splitlines())
        assert_allclose([float(r["y"]) for r in data if r["panel"] == panel], lsa.db(expected))


def test_a_rerun_does_not_pass_as_the_paper(run):
    _, out, _ = run("reproduce", "--out", "o", *SMALL_FLAGS, "-p", "f_high_hz", 3000)
    assert "not the paper" in out and "not tested" in out
    assert "not the paper" in Path("o/claims.csv").read_text(encoding="utf-8")
    assert {f"fig{n}.{e}" for n in range(1, 6) for e in ("png", "pdf", "csv")} < set(contents("o"))


@pytest.mark.parametrize("command", ["optimize", "reproduce", "evaluate a.json", "export a.json"])
def test_every_error_names_its_reading(run, command):
    lsa.save_array(lsa.uniform_array(), "a.json")
    flags = [*command.split(), "--out", "o", *SMALL_FLAGS, "-p", "filter", "exact"]
    status, out, _ = run(*flags, "-p", "error_measure", "shape", "-p", "average", "db")
    reading = "error_measure = shape, average = db"
    assert status == 0 and f" dB (reading: {reading})\nLowest WNG: " in out
    assert summary("o")["reading"] == reading
    for path in [*Path("o").glob("metrics*.csv"), *Path("o").glob("history.csv")]:
        assert {row["reading"] for row in csv.DictReader(path.read_text().splitlines())} == {
            reading
        }


def test_files_of_an_earlier_run_are_kept_and_named(run):
    assert "not from this run" not in run("reproduce", "--out", "o", *SMALL_FLAGS)[1]
    before = contents("o")
    lsa.save_array(lsa.uniform_array(), "a.json")
    _, out, _ = run("reproduce", "a.json", "--out", "o", *SMALL_FLAGS)
    assert out.endswith("not from this run: array.csv, array.json, array.xml, history.csv\n")
    assert contents("o")["array.json"] == before["array.json"]
    _, out, _ = run("optimize", "--out", "o", *SMALL_FLAGS)
    named = out.partition("not from this run: ")[2].strip().split(", ")
    assert set(named) == set(before) - {"summary.json", *summary("o")["files"]}


def test_a_tilde_that_the_shell_has_left_is_the_home_folder(run, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert run("optimize", "--out=~/o", *SMALL_FLAGS)[0] == 0
    assert os.listdir() == ["home"] and "array.csv" in contents("home/o")


def test_an_interrupted_search_names_its_reading(tmp_path):
    result = lsa.SearchResult(lsa.uniform_array(), lsa.Parameters(loading=0.1), -3, ())
    assert "-3.00 dB (reading: loading = 0.1)" in results.save_interrupted(result, tmp_path)


def test_a_users_own_filter_is_saved_as_such(small, tmp_path):
    def first_omni(array, params, f, steering):
        return np.broadcast_to(np.eye(len(array))[0], (len(f), len(steering), len(array)))

    design = lsa.evaluate(lsa.uniform_array(), small, filter=first_omni)
    assert "first_omni" in results.save_evaluation(design, tmp_path)["own_filter"]
    rows = csv.DictReader((tmp_path / "fig3.csv").read_text(encoding="utf-8").splitlines())
    assert_allclose([float(r["y"]) for r in rows if r["panel"] == "WNG (dB)"], 0, atol=1e-9)


def test_export(run, new_design):
    lsa.save_array(new_design.array, "a.json")
    status, out, err = run("export", "a.json", "--out", "o", "-p", "filter", "exact")
    assert (status, err) == (0, "") and "512 samples" in out
    rate, taps = wavfile.read("o/filters.wav")
    assert (rate, taps.dtype, taps.shape) == (48000, np.float32, (1024, 7))
    assert_allclose(np.loadtxt("o/filters.csv", delimiter=",", skiprows=1), taps, atol=1e-7)
    assert [c["position_m"] for c in summary("o")["channels"]] == [*new_design.array.positions_m]
    status, _, err = run(
        "export", "a.json", "--out", "o", "-p", "filter", "exact", "-p", "taps", 300
    )
    assert status == 0 and err.startswith("Warning: 300 taps are too few") and err.count("\n") == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("optimize", "--out"),
        ("optimize --out o -p mic 7", "Did you mean mics"),
        ("optimize --out o -p mics 7 -p mics 8", "given twice"),
        ("optimize --out o -f none.yml", "none.yml: It cannot be read"),
        ("optimize --out a.json/o", "not a folder"),
        ("reproduce --out o -p mics 4", "needs 6"),
        ("evaluate . --out o", "cannot be read"),
        ("evaluate a.json --out o -p filter exact -p min_wng_db 7", "0 degrees"),
        ("export a.json --out o -p sample_rate_hz 8000", "Use 16000 or more"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(run, words, message):
    lsa.save_array(lsa.uniform_array(), "a.json")
    status, _, err = run(*words.split())
    assert (status, err.count("\n")) == (2, 1) and message in err
    assert list(contents(".")) == ["a.json"]


@pytest.mark.parametrize("search", ["ga", "thorough"])
def test_ctrl_c_saves_the_best_so_far_and_nothing_else(run, monkeypatch, small, search):
    run("optimize", "--out", "o", *SMALL_FLAGS)
    before, scores, usual = contents("o"), [], Scorekeeper.end_generation

    def interrupt(keeper, marks):
        usual(keeper, marks)
        if len(keeper.history) == 3:
            scores.append(keeper.best[0])
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Scorekeeper, "end_generation", interrupt)
    for seed, name in enumerate(["array-interrupted.json", "array-interrupted-2.json"]):
        flags = "-p", "seed", seed, "-p", "search", search
        status, _, err = run("optimize", "--out", "o", *SMALL_FLAGS, *flags)
        assert status == 130 and name in err
        saved = lsa.evaluate(lsa.load_array(f"o/{name}"), small)
        assert saved.overall_error_db == pytest.approx(scores[-1], abs=1e-3)
    assert before.items() < contents("o").items()


def test_a_failure_while_writing_leaves_earlier_results_whole(run, monkeypatch):
    run("optimize", "--out", "o", *SMALL_FLAGS)
    before = contents("o")

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("lsa.plotting.canvas.save_figure", full_disk)
    status, _, err = run("reproduce", "--out", "o", *SMALL_FLAGS, "-p", "seed", 1)
    assert status == 2 and "No space left" in err
    assert contents("o") == before


@pytest.mark.parametrize("closed", [["stdout"], ["stdout", "stderr"]])
def test_a_reader_who_has_gone_costs_no_result(tmp_path, closed):
    lsa.save_array(lsa.Array([0, 0.03], [1, 1]), tmp_path / "a.json")
    reader, writer = os.pipe()
    os.close(reader)
    streams = {"stderr": subprocess.PIPE} | dict.fromkeys(closed, writer)
    command = [sys.executable, "-m", "lsa", "export", "a.json", "--out", "o"]  # it has to warn
    done = subprocess.run(command, cwd=tmp_path, text=True, **streams)
    os.close(writer)
    assert done.returncode == 0 and "filters.wav" in summary(tmp_path / "o")["files"]
    assert all(line.startswith("Warning: ") for line in (done.stderr or "").splitlines())


def test_the_price_of_a_low_error_is_printed(case):
    out = case("evaluate four-omni.csv")[1]
    assert "-11.36 dB\nLowest WNG: -43.3 dB. Talker's gain: -7.2 to +0.0 dB." in out
    out = case("evaluate four-omni.csv -p filter exact")[1]
    assert "-9.10 dB\nLowest WNG: -10.0 dB. Talker's gain: +0.0 to +0.0 dB." in out


def test_a_search_takes_a_capsules_name(run):
    flags = "-p mics 4 -p capsules omni -p filter exact -p pattern dipole-1"
    assert run("optimize", "--out", "o", *flags.split(), *SMALL_FLAGS)[0] == 0
    assert lsa.load_array("o/array.json").directivities == (1,) * 4
