"""The folders of results that the commands and the book write. See the page "File formats"."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import astuple
from importlib.metadata import version
from itertools import count
from pathlib import Path
from platform import python_version
from typing import Any
from warnings import catch_warnings

import numpy as np

from lsa.array import Array, as_dict
from lsa.claims import YOURS, check_claims, renamed
from lsa.comparison import knee_hz, look_remark, mismatch_remark
from lsa.design import Design, design_filters
from lsa.errors import DesignWarning, warn
from lsa.evaluation import METRICS, Evaluation, evaluate, uniform_array
from lsa.exact import exact_filter
from lsa.files.arrays import save_array
from lsa.files.audio import Recording, writing_wav
from lsa.files.geometry import as_rows
from lsa.files.output import staging
from lsa.fir import FirFilters, evaluate_taps, mismatch_range_db, passband, talker_response
from lsa.jacobi_anger import minimum_norm_filter
from lsa.metrics import db
from lsa.parameters import KNEE_HZ, Parameters, rerun_notice, resolved, under_reading
from lsa.quiet import quiet_filter
from lsa.recordings import Levels, Scan, beam, without_offset
from lsa.search.progress import SearchResult
from lsa.tables import write_table

__all__ = ["save_evaluation", "save_fir", "save_reproduction", "save_search"]
Summary = dict[str, Any]
_FILTERS = {"jacobi-anger": minimum_norm_filter, "exact": exact_filter, "quiet": quiet_filter}
_PACKAGES = ("linear-superarray", "numpy", "scipy", "deap", "numba", "matplotlib")


def save_search(result: SearchResult, out: str | Path) -> Summary:
    """Write what ``lsa optimize`` writes: the array in three formats, and the history.

    Parameters
    ----------
    result : SearchResult
        What `lsa.optimize` returned.
    out : str or pathlib.Path
        The folder, which is made if need be. Files in it are replaced only when all are ready.

    Returns
    -------
    dict
        What ``summary.json`` holds; see the page "File formats".
    """
    with _results(out, evaluate(result.array, result.params)) as (folder, summary):
        summary |= _write_search(result, folder)
    return summary


def save_evaluation(design: Evaluation, out: str | Path) -> Summary:
    """Write what ``lsa evaluate`` writes: the metrics, and Figs. 1-5 for one array.

    Parameters
    ----------
    design : Evaluation
        What `lsa.evaluate` returned.
    out : str or pathlib.Path
        The folder, which is made if need be. Files in it are replaced only when all are ready.

    Returns
    -------
    dict
        What ``summary.json`` holds; see the page "File formats".
    """
    with _results(out, design) as (folder, summary):
        _write_metrics(design, folder / "metrics.csv")
        _write_figures({"Array": design}, folder, KNEE_HZ)
    return summary


def save_reproduction(result: SearchResult | Evaluation | Array, out: str | Path) -> Summary:
    """Write what ``lsa reproduce`` writes: the search, both arrays' metrics, figures and claims.

    Parameters
    ----------
    result : SearchResult, Evaluation or Array
        The search whose array is LSA-I, or a design of your own in its place. Its parameters give
        LSA-II. A bare array is evaluated at the paper's settings.
    out : str or pathlib.Path
        The folder, which is made if need be. Files in it are replaced only when all are ready.

    Returns
    -------
    dict
        What ``summary.json`` holds; see the page "File formats".
    """
    if isinstance(result, SearchResult):
        one, name = evaluate(result.array, result.params), "LSA-I"
    else:
        one = result if isinstance(result, Evaluation) else evaluate(result)
        name = YOURS
    params = one.params
    two = evaluate(uniform_array(params), params, one.frequencies_hz, one.steering_deg)
    claims = check_claims(one, two, name=name)
    with _results(out, one) as (folder, summary):
        if isinstance(result, SearchResult):
            summary |= _write_search(result, folder)
        summary |= {
            "lsa_ii": _describe(two),
            "claims_apply_to": _scope(one, name),
            "claims": [vars(claim) for claim in claims],
        }
        _write_metrics(one, folder / "metrics.csv")
        _write_metrics(two, folder / "metrics-lsa-ii.csv")
        _write_figures({name: one, "LSA-II": two}, folder, knee_hz(two))
        header = "statement", "test", "measured", "verdict", "applies_to", "key"
        rows = ([*astuple(c), summary["claims_apply_to"], vars(c)["key"]] for c in claims)
        write_table(folder / "claims.csv", header, rows)
    return summary


def _scope(design: Evaluation, name: str) -> str:
    """Say what a reproduction's verdicts are about, and where they could mislead."""
    subject = f"{YOURS}, in LSA-I's place." if name == YOURS else ""
    mismatch = renamed(mismatch_remark(design), name)
    settings = rerun_notice(design.params) or ("" if mismatch else "The paper's settings.")
    return " ".join(filter(None, [subject, settings, mismatch, look_remark(design.params)]))


def save_fir(fir: FirFilters, out: str | Path) -> Summary:
    """Write what ``lsa export`` writes: the taps as WAV and CSV. Warn if a tap is above 1.

    Parameters
    ----------
    fir : FirFilters
        What `lsa.design_fir` returned.
    out : str or pathlib.Path
        The folder, which is made if need be. Files in it are replaced only when all are ready.

    Returns
    -------
    dict
        What ``summary.json`` holds; see the page "File formats".
    """
    from scipy.io import wavfile

    with _fir_results(out, fir) as (folder, summary):
        peak = float(abs(fir.taps).max())
        gains = {"filters.wav": 1.0}
        if peak > 1 or Path(out, "filters-scaled.wav").exists():  # never leave a stale one
            gain = 2.0 ** -max(math.frexp(peak)[1], 0)  # a power of two changes no digit
            gains["filters-scaled.wav"] = summary["scaled_wav_gain"] = gain
        for name, gain in gains.items():
            taps = (gain * fir.taps).astype("float32")
            wavfile.write(folder / name, fir.params.sample_rate_hz, taps)
        write_table(folder / "filters.csv", [c["name"] for c in summary["channels"]], fir.taps)
        summary |= {
            "use": "Convolve each microphone with its channel, then add all channels.",
            "peak_tap": peak,
        }
    if peak > 1:
        warn(
            f"The largest tap is {peak:.3g}, and sox and fixed-point tools clip taps above 1. Give "
            f"them filters-scaled.wav, and multiply their output by {1 / gain:.0f}."
        )
    return summary


def save_beam(
    fir: FirFilters, recording: Recording, out: str | Path, *, progress: bool = False
) -> Summary:
    """Write what ``lsa apply`` writes, and return the summary."""
    levels, scan = Levels(fir.array), Scan(fir)
    peak = 0.0
    blocks = without_offset(map(levels.add, recording.blocks(progress)))
    with _fir_results(out, fir) as (folder, summary):
        with writing_wav(folder / "beam.wav", recording.rate_hz, recording.samples) as wav:
            for block in beam(fir, map(scan.add, blocks)):
                wav.write(block)
                peak = max(peak, float(abs(block).max(initial=0)))
        for channel, (path, number) in zip(summary["channels"], recording.sources, strict=True):
            channel |= {"file": path, "channel": number}
        summary |= {"samples": recording.samples, "peak": peak}
        summary |= _write_scan(scan, folder / "steering")
    for fault in levels.faults(recording.samples):
        warn(fault)
    if peak > 1:
        warn(f"beam.wav peaks at {peak:.3g}, and many players clip above 1. Scale it first.")
    return summary


def save_interrupted(result: SearchResult, out: str | Path) -> str:
    """Save an interrupted search's array under a name that no other file has, and say where."""
    Path(out).mkdir(parents=True, exist_ok=True)
    for n in count(1):
        path = Path(out, "array-interrupted.json" if n == 1 else f"array-interrupted-{n}.json")
        with suppress(FileExistsError):
            path.touch(exist_ok=False)  # claims the name: one Ctrl-C may stop several searches
            break
    save_array(result.array, path)
    error = f"{result.overall_error_db:.2f} dB{under_reading(result.params)}"
    return f"Interrupted. The best array so far, at {error}, is in {path}"


@contextmanager
def _results(
    out: str | Path, design: Evaluation, origin: Summary | None = None
) -> Iterator[tuple[Path, Summary]]:
    summary = _describe(design) | (origin or _origin(design))
    named = {} if summary["filter"] == "own" else {"filter": summary["filter"]}
    with staging(out) as folder:
        yield folder, summary
        summary["parameters"] = resolved(design.params) | named
        summary["versions"] = {"python": python_version()} | {p: version(p) for p in _PACKAGES}
        summary["files"] = sorted(file.name for file in folder.iterdir())
        text = json.dumps(summary, indent=2, allow_nan=False) + "\n"
        (folder / "summary.json").write_text(text, encoding="utf-8")


@contextmanager
def _fir_results(out: str | Path, fir: FirFilters) -> Iterator[tuple[Path, Summary]]:
    _, gain, wng = talker_response(fir)
    design = evaluate_taps(fir)
    with _results(out, design, _origin(fir)) as (folder, summary):
        summary["band_error_db"] = summary.pop("overall_error_db")  # one angle is not "overall"
        summary |= {
            "lowest_wng_db": float(wng.min()),
            "gain_range_db": [float(gain.min()), float(gain.max())],
            "mismatch_range_db": mismatch_range_db(design),
            "channels": _channels(fir.array),
            "passband_hz": passband(fir.params),
            "delay_samples": fir.delay_samples,
            "delay_s": fir.delay_samples / fir.params.sample_rate_hz,
            "worst_deviation_db": fir.worst_deviation_db,
        }
        yield folder, summary


def _origin(design: Design) -> Summary:
    """Which filter was really used, and for which microphones."""
    table = {"capsule_table": design.measured.name} if design.measured else {}
    if design.filter is None and isinstance(design, FirFilters):
        own = "taps"
    elif design.filter in (None, design_filters):
        return {"filter": design.params.filter} | table
    elif not table and (names := [n for n, known in _FILTERS.items() if known is design.filter]):
        return {"filter": names[0]}
    else:
        own = f"function {getattr(design.filter, '__name__', type(design.filter).__name__)}"
    remark = f"The user's {own}, not the filter in parameters."
    return {"filter": "own", "own_filter": remark} | table


def _channels(array: Array) -> list[Summary]:
    return [{"name": f"mic_{m}"} | row for m, row in enumerate(as_rows(array), start=1)]


def _describe(design: Evaluation) -> Summary:
    reading = {"reading": design.params.reading} if design.params.reading else {}
    return reading | {
        "overall_error_db": design.overall_error_db,
        "median_error_db": design.median_error_db,
        "lowest_wng_db": float(db(design.wng.min())),
        "lowest_noisy_wng_db": float(db(design.noisy_wng.min())),
        "gain_range_db": db([design.gain.min(), design.gain.max()]).tolist(),
        "array": as_dict(design.array),
    }


def _write_search(result: SearchResult, folder: Path) -> Summary:
    for ending in "json", "csv", "xml":
        save_array(result.array, folder / f"array.{ending}")
    rows = ((generation, *row) for generation, row in enumerate(result.history))
    header = "generation", "evaluations", "best_db", "median_db"
    _write_errors(folder / "history.csv", header, rows, result.params)
    return {"evaluations": result.evaluations}


def _write_metrics(design: Evaluation, path: Path) -> None:
    grid = np.meshgrid(design.frequencies_hz, design.steering_deg, indexing="ij")
    columns = np.stack([*grid, *(db(getattr(design, name)) for name in METRICS)], axis=-1)
    header = ["frequency_hz", "steering_deg", *(f"{name}_db" for name in METRICS)]
    _write_errors(path, header, columns.reshape(-1, len(header)), design.params)


def _write_errors(
    path: Path, header: Sequence[str], rows: Iterable[Iterable[object]], params: Parameters
) -> None:
    if reading := params.reading:
        header, rows = [*header, "reading"], ([*row, reading] for row in rows)
    write_table(path, header, rows)


def _write_scan(scan: Scan, stem: Path) -> Summary:
    """Draw the scan, and return the angle that fits the recording best, if one stands out."""
    from lsa.plotting import AXIS, ink, stacked_axes

    angles, match = scan.match()
    best = float(angles[match.argmax()]) if np.ptp(match) > 0.02 else None
    figure, (top, bottom) = stacked_axes(2, 1.6)
    steering, power = scan.power()
    top.plot(steering, db(power), color=ink(), label="Beam")
    bottom.plot(angles, match, color=ink(), label="Match")
    top.set(ylabel="Beam's power (dB FS)")
    bottom.set(ylabel="Match to a plane wave", ylim=(0, 1.05), xlim=(0, angles[-1]))
    bottom.set_xticks(np.arange(0, angles[-1] + 1, 30))
    bottom.set_xlabel("Steering angle (degrees). Dashed: look_deg.")
    for axes in top, bottom:
        axes.axvline(scan.folded(scan.fir.params.look_deg), color=AXIS, linestyle="--")
    figure.align_ylabels()
    _save_if_drawable(figure, stem)
    return {"strongest_deg": best, "strongest_match": float(match.max())}


def _write_figures(designs: dict[str, Evaluation], folder: Path, mark_hz: float | None) -> None:
    from lsa import figures  # Matplotlib is slow to import, and a search does not need it

    name, first = next(iter(designs.items()))
    with catch_warnings(action="ignore", category=DesignWarning):  # evaluate has given them
        drawn = (
            figures.geometry({label: design.array for label, design in designs.items()}),
            figures.element_patterns(first.array, name),
            figures.against_frequency(designs, mark_hz=mark_hz),
            figures.against_steering(designs),
            figures.beampatterns(first, name),
        )
    for number, figure in enumerate(drawn, start=1):
        _save_if_drawable(figure, folder / f"fig{number}")
    if len(designs) > 1:
        _save_if_drawable(figures.maps(designs), folder / "maps")


def _save_if_drawable(figure: Any, stem: Path) -> None:
    """Save a figure. One that the user's Matplotlib settings spoil must not cost the results."""
    from lsa import figures

    try:
        figures.save_figure(figure, stem)
    except (RuntimeError, ValueError) as error:
        for part in stem.parent.glob(f"{stem.name}.*"):
            part.unlink()
        cause = str(error).strip().partition("\n")[0]
        warn(
            f"No figure is written, as Matplotlib cannot draw it: {cause}. Check your "
            "matplotlibrc; text.usetex needs LaTeX. Any figure in the folder is an earlier run's."
        )
