"""Coloured maps of a design's metrics over its grid."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lsa.array import Floats
from lsa.evaluation import Evaluation
from lsa.metrics import db
from lsa.pattern import ideal_power
from lsa.plotting.canvas import ShownFigure
from lsa.plotting.layout import text_size
from lsa.plotting.look import (
    LABELS,
    WIDTH_IN,
    dress,
    plain,
    round_angles,
    title_look,
)


def draw_maps(named: Mapping[str, Evaluation], metrics: Sequence[str]) -> ShownFigure:
    """Draw a row for each design and a column for each metric, as `lsa.figures.maps` describes."""
    row_in = 1.5 if len(metrics) == 1 else 1.25
    figure = ShownFigure(figsize=(WIDTH_IN, 1.2 + row_in * len(named)), layout="constrained")
    grid = figure.subplots(len(named), len(metrics), sharex=True, sharey=True, squeeze=False)
    silence_db = float(db(ideal_power(next(iter(named.values())).params.pattern)))
    scales = {  # the IDP's DF is one over the error of silence
        "df": {"cmap": "viridis", "vmin": -silence_db - 12, "vmax": -silence_db + 2},
        "wng": {"cmap": "viridis", "vmin": -25, "vmax": 10},
        "error": {"cmap": "viridis_r", "vmin": silence_db - 30, "vmax": silence_db + 10},
    }
    for column, metric in zip(grid.T, metrics, strict=True):
        for axes, (name, design) in zip(column, named.items(), strict=True):
            mesh = _draw_map(figure, axes, plain(name), design, metric, scales[metric])
        shape: Any = {"extend": "both", "pad": 0.01, "aspect": 42 / len(metrics)}
        bar = figure.colorbar(mesh, ax=column, location="top", **shape)
        bar.ax.set_title(LABELS[metric], **title_look())
        bar.ax.tick_params(labelsize=text_size(0.9, "xtick.labelsize"))
        if metric == "error" and any(map(crosses_silence, named.values())):
            bar.ax.axvline(silence_db, color="white", linestyle="--", linewidth=1)
        column[-1].set_xlabel("Frequency (kHz)")
    for axis, name, unit in (axes.xaxis, "frequencies_hz", 1000), (axes.yaxis, "steering_deg", 1):
        points = np.unique(np.concatenate([getattr(design, name) for design in named.values()]))
        if len(points) == 1:
            axis.set_ticks(points / unit)  # the panels share their axes
    for axes, name in zip(grid[:, 0], named, strict=True):
        axes.set_ylabel(plain(name), **title_look())
    figure.supylabel("Steering direction (°)", size=text_size(1, "axes.labelsize"))
    return figure


def _draw_map(
    figure: ShownFigure, axes: Any, name: str, design: Evaluation, metric: str, scale: dict
) -> Any:
    """Colour a cell for each point of a design's grid, and return the mesh."""
    f, rows = np.unique(design.frequencies_hz, return_index=True)
    steering, columns = np.unique(design.steering_deg, return_index=True)
    values = db(getattr(design, metric)[rows][:, columns])
    figure.maps.append((f"{name}, {LABELS[metric]}", f, steering, values))

    dress(axes)
    axes.grid(False)
    round_angles(axes.yaxis, steering)
    axes.locator_params(axis="x", steps=[1, 2, 5, 10], min_n_ticks=3)
    mesh = axes.pcolormesh(_edges(f) / 1000, _edges(steering), values.T, rasterized=True, **scale)
    if metric == "error" and crosses_silence(design):
        line = {"colors": "white", "linestyles": "--", "linewidths": 0.9}
        axes.contour(f / 1000, steering, values.T, [db(ideal_power(design.params.pattern))], **line)
    return mesh


def crosses_silence(design: Evaluation) -> bool:
    """Whether a map of this design's error has a dashed line, at the error of silence."""
    is_area = np.ptp(design.frequencies_hz) > 0 and np.ptp(design.steering_deg) > 0
    silence = ideal_power(design.params.pattern)
    return bool(is_area and design.error.min() < silence < design.error.max())


def _edges(points: Floats) -> Floats:
    """The N + 1 edges of the cells round N rising points."""
    if len(points) == 1:
        return points + np.array([-0.5, 0.5])
    return np.concatenate([points[:1], (points[:-1] + points[1:]) / 2, points[-1:]])
