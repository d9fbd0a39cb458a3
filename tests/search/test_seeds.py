"""LSA-I is the best of several searches, unless a seed is named."""

import csv
import json
import os
import signal
from pathlib import Path
from threading import Timer

import numpy as np
import pytest

import lsa
from lsa.search.progress import Scorekeeper
from lsa.search.seeds import search_all, seeded
from tests.conftest import SMALL_FLAGS, summary

pytestmark = pytest.mark.usefixtures("undrawn")
FOUR = "--out", "o", *SMALL_FLAGS, "-p", "repeats", 4, "-p", "mics", 8


@pytest.fixture
def singly(small):
    return [lsa.optimize(small.replace(repeats=4, mics=8, seed=seed)) for seed in range(4)]


def test_the_command_takes_the_least_error_and_its_summary_repeats_that_search(run, singly):
    best = min(singly, key=lambda result: result.overall_error_db)
    assert best.params.seed != 0
    _, out, _ = run("reproduce", *FOUR)
    found = summary()
    assert lsa.load_array("o/array.json") == best.array and "seed =" not in out
    assert found["parameters"]["seed"] == found["searches"][0]["seed"] == best.params.seed
    assert {lsa.Array(**each["array"]) for each in found["searches"]} == {r.array for r in singly}

    rows = list(csv.DictReader(Path("o/fig3.csv").read_text(encoding="utf-8").splitlines()))
    upper = [
        float(r["y"]) for r in rows if (r["panel"], r["series"]) == ("DF (dB)", "LSA-I, upper")
    ]
    df = [lsa.evaluate(r.array, r.params, steering_deg=60).df[:, 0] for r in singly]
    assert upper == pytest.approx(lsa.db(np.max(df, axis=0)))

    run("reproduce", "-f", "o/summary.json", "--out", "again")
    assert summary("again")["array"] == found["array"] and "searches" not in summary("again")


@pytest.mark.parametrize("words", ["reproduce -p seed 0", "reproduce -f seed.yml", "optimize"])
def test_a_named_seed_and_the_other_command_run_one_search(run, singly, words):
    Path("seed.yml").write_text("Seed: 0")
    run(*words.split(), *FOUR)
    assert lsa.load_array("o/array.json") == singly[0].array and "searches" not in summary()


def test_a_null_seed_names_none(run):
    Path("seed.yml").write_text("seed: 3")
    run("reproduce", "-f", "seed.yml", "-p", "seed", "null", *FOUR)
    assert sorted(each["seed"] for each in summary()["searches"]) == [0, 1, 2, 3]
    assert lsa.load_parameters("seed.yml", seed=None) == lsa.Parameters()


def test_the_searches_share_one_bar(small, capsys):
    search_all(seeded(small.replace(repeats=3)), progress=True)
    shown = capsys.readouterr().err
    assert shown.count("\n") == 1 and "21/21" in shown


def test_ctrl_c_stops_the_searches_and_keeps_the_best_array_of_any(small, singly):
    def keep(params, search):
        if params.seed < 3:
            return singly[params.seed]
        Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        finished.append(search())

    finished = []
    runs = seeded(small.replace(repeats=4, population=2, generations=100_000, mutation=0))
    with pytest.raises(lsa.SearchInterrupted) as stop:
        search_all(runs, keep=keep)
    assert stop.value.result == min(singly[:3], key=lambda result: result.overall_error_db)
    assert not finished


def printed_array(message):
    assert message.count("\n") == 1
    return lsa.Array(**json.loads(message[message.index("{") :]))


def full_disk(*_, **__):
    raise OSError(28, "No space left on device")


def test_ctrl_c_on_a_full_disk_prints_the_array(run, monkeypatch):
    def interrupt(keeper, scores):
        usual(keeper, scores)
        raise KeyboardInterrupt

    usual = Scorekeeper.end_generation
    monkeypatch.setattr(Scorekeeper, "end_generation", interrupt)
    monkeypatch.setattr(Path, "write_text", full_disk)
    status, _, err = run("optimize", *FOUR)
    assert status == 130 and len(printed_array(err)) == 8 and not list(Path("o").iterdir())


@pytest.mark.parametrize("fault", [OSError(28, "Full"), KeyboardInterrupt(), ImportError("No Qt")])
@pytest.mark.parametrize("step", ["lsa.figures.geometry", "lsa.plotting.canvas.save_figure"])
def test_no_fault_in_a_figure_loses_the_array(run, monkeypatch, singly, step, fault):
    def fail(*_):
        raise fault

    monkeypatch.setattr(step, fail)
    _, _, err = run("reproduce", "-p", "seed", 0, *FOUR)
    saved = [lsa.load_array(path) for path in Path("o").glob("array*.json")]
    assert (saved or [printed_array(err)]) == [singly[0].array]
