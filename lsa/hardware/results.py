"""The folders that ``lsa export`` and ``lsa apply`` write. See the page "File formats"."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from lsa.array import Array, Floats
from lsa.errors import warn
from lsa.files.geometry import as_rows
from lsa.files.output import optional_figure, write_table
from lsa.files.summary import Summary, describe_filter, result_folder
from lsa.hardware.audio import Recording, writing_wav
from lsa.hardware.fir import FirFilters, evaluate_taps, mismatch_range_db, passband, talker_response
from lsa.hardware.recordings import Levels, Scan, beam, without_offset
from lsa.metrics import db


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


@contextmanager
def _fir_results(out: str | Path, fir: FirFilters) -> Iterator[tuple[Path, Summary]]:
    _, gain, wng = talker_response(fir)
    design = evaluate_taps(fir)
    with result_folder(out, design, describe_filter(fir)) as (folder, summary):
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


def _channels(array: Array) -> list[Summary]:
    return [{"name": f"mic_{m}"} | row for m, row in enumerate(as_rows(array), start=1)]


def _write_scan(scan: Scan, stem: Path) -> Summary:
    """Draw the scan, and return the angle that fits the recording best, if one stands out."""
    angles, match = scan.match()
    best = float(angles[match.argmax()]) if np.ptp(match) > 0.02 else None
    with optional_figure(stem):
        _draw_scan(scan, angles, match, stem)
    return {"strongest_deg": best, "strongest_match": float(match.max())}


def _draw_scan(scan: Scan, angles: Floats, match: Floats, stem: Path) -> None:
    from lsa.plotting import AXIS, ink, stacked_axes
    from lsa.plotting.canvas import save_figure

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
    save_figure(figure, stem)
