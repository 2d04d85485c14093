"""Scores as a figure: a panel for each data set, with 95 % intervals."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skewd.present.canvas import BLUE, GREEN, GREY, ORANGE, PINK, SAND, SKY
from skewd.present.escape import printable
from skewd.report.drawing import drawing, render
from skewd.studies.scores import Scores, are_numbers
from skewd.studies.tables import NAME, metric_title

_COLOURS = (BLUE, ORANGE, GREEN, PINK, SAND, SKY, "#000000", GREY)
_MARKERS = "osD^vPX"  # one fewer than the colours, so that a pair of them is slow to return
_MOST_LINES = 6  # in a panel; with more, each method gets a row of panels
_PANELS_ACROSS = 3
_PANEL_WIDTH, _PANEL_HEIGHT = 3.3, 2.3  # inches
_DODGE = 0.012  # of the axis, between neighbouring lines, so that equal values do not hide each other
_LOG_FROM = 8.0  # the ratio of the largest swept value to the smallest
_TITLE_WIDTH = 38


def summary_plots(scores: Scores, highlighted: Sequence[str] = ()) -> dict[str, bytes]:
    """Return the PNG and the PDF. Without a swept value, the methods are ranked and some may be highlighted."""
    with drawing(1, 1) as figure:
        if scores.axis:
            _draw_lines(figure, scores, scores.axis)
        else:
            _draw_ranking(figure, scores, highlighted)
        png, pdf = render(figure, scores.is_sample)
    return {f"{NAME}.png": png, f"{NAME}.pdf": pdf}


def _draw_lines(figure: Figure, scores: Scores, axis: str) -> None:
    others = [key for key in scores.keys if key != axis]
    settings = [
        ", ".join(f"{scores.heading(key)}={row[key]}" for key in others if row[key])
        for row in scores.frame.to_dict("records")
    ]
    frame = scores.frame.copy()
    lines = [", ".join(filter(None, parts)) for parts in zip(frame["method"], settings, strict=True)]
    datasets = list(frame["dataset"].unique())
    by_method = bool(others) and len(set(lines)) > _MOST_LINES
    frame["line"] = [text or "no further setting" for text in settings] if by_method else lines
    methods = list(frame["method"].unique()) if by_method else [""]
    ran = set(zip(frame["method"], frame["dataset"], strict=True))
    panels = [(method, d) for method in methods for d in datasets if not method or (method, d) in ran]
    is_grid = by_method and 1 < len(datasets) == len(panels) / len(methods)
    across = len(datasets) if is_grid else min(len(panels), _PANELS_ACROSS)
    names = list(frame["line"].unique())
    handles: dict[str, Any] = {}
    all_axes = _grid(figure, len(panels), across, _PANEL_HEIGHT)
    for axes, (method, dataset) in zip(all_axes, panels, strict=True):
        metric = scores.metric(dataset)
        shown = frame[(frame["dataset"] == dataset) & (frame["method"].eq(method) | (not method))]
        places = _set_axis(axes, scores.values(axis))
        for name, rows in shown.groupby("line", sort=False):
            index = names.index(name)
            shift = (index - (len(names) - 1) / 2) * _DODGE * min(1, _MOST_LINES / len(names))
            handles[str(name)] = _draw_line(axes, rows, rows[axis].map(places), metric, index, shift)
        _set_title(axes, f"{method} on {dataset}" if method else dataset)
        axes.set(xlabel=printable(scores.heading(axis)), ylabel=metric_title(metric))
        axes.grid(axis="y", alpha=0.3)
    if len({scores.metric(dataset) for dataset in datasets}) == 1:
        ends = [end for axes in all_axes for end in axes.get_ylim()]
        for axes in all_axes:
            axes.set_ylim(min(ends), max(ends))
    _add_legend(figure, {name: handles[name] for name in names})


def _set_axis(axes: Axes, values: list[str]) -> dict[str, float]:
    """Label the swept values, and return the place of each between 0 and 1."""
    places = np.arange(len(values), dtype=float)
    if are_numbers(values):
        places = np.array(values, dtype=float)
        if places[0] > 0 and places[-1] >= _LOG_FROM * places[0]:
            places = np.log(places)
    places = (places - places[0]) / (np.ptp(places) or 1)
    is_crowded = np.diff(places).min(initial=1) * 45 < max(map(len, values))
    slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if is_crowded else {}
    axes.set_xticks(places, [printable(value) for value in values], **slant)
    axes.set_xlim(-0.1, 1.1)
    return dict(zip(values, places, strict=True))


def _draw_line(axes: Axes, rows: pd.DataFrame, x: pd.Series, metric: str, index: int, shift: float) -> Any:
    colour = _COLOURS[index % len(_COLOURS)]
    if x.isna().all():  # the swept key does not concern this method
        row = rows.iloc[0]
        if not math.isnan(row[f"{metric}_low"]):
            axes.axhspan(row[f"{metric}_low"], row[f"{metric}_high"], color=colour, alpha=0.12, linewidth=0)
        return axes.axhline(row[metric], color=colour, linestyle="--", linewidth=1.2)
    ordered = rows.assign(x=x).sort_values("x")
    style: dict[str, Any] = {"marker": _MARKERS[index % len(_MARKERS)], "markersize": 4, "elinewidth": 0.8}
    for row in ordered[ordered["failures"] > 0].to_dict("records"):
        _mark_failures(axes, (row["x"] + shift, row[metric]), row["failures"])
    return axes.errorbar(
        ordered["x"] + shift, ordered[metric], _reach(ordered, metric), color=colour, **style
    )


def _draw_ranking(figure: Figure, scores: Scores, highlighted: Sequence[str]) -> None:
    frame = scores.frame
    datasets = list(frame["dataset"].unique())
    first = scores.metric(datasets[0])
    methods = list(scores.ranking(first).index)
    across = min(len(datasets), _PANELS_ACROSS)
    all_axes = _grid(figure, len(datasets), across, 0.9 + 0.17 * len(methods))
    figure.set_figwidth(2.4 * across + 0.075 * max(map(len, methods)) + 0.4)
    for index, (axes, dataset) in enumerate(zip(all_axes, datasets, strict=True)):
        metric = scores.metric(dataset)
        for method, rows in frame[frame["dataset"] == dataset].groupby("method", sort=False):
            colour = ORANGE if method in highlighted else BLUE
            y = methods.index(method)
            axes.errorbar(rows[metric], [y], xerr=_reach(rows, metric), fmt="o", markersize=4, color=colour)
            if failures := rows["failures"].sum():
                _mark_failures(axes, (rows[metric].iloc[0], y), failures)
        labels = [printable(method) if index % across == 0 else "" for method in methods]
        axes.set_yticks(range(len(methods)), labels)
        for label, method in zip(axes.get_yticklabels(), methods, strict=True):
            label.set_fontweight("bold" if method in highlighted else "normal")
        axes.set(ylim=(len(methods) - 0.4, -0.6), xlabel=metric_title(metric))
        axes.grid(alpha=0.3)
        _set_title(axes, dataset)
    if len({scores.metric(dataset) for dataset in datasets}) == 1:
        ends = [end for axes in all_axes for end in axes.get_xlim()]
        for axes in all_axes:
            axes.set_xlim(min(ends), max(ends))


def _grid(figure: Figure, count: int, across: int, panel_height: float) -> list[Axes]:
    down = math.ceil(count / across)
    figure.set_size_inches(max(_PANEL_WIDTH * across, 4.8), panel_height * down + (0.6 if count == 1 else 0))
    return [figure.add_subplot(down, across, index + 1) for index in range(count)]


def _add_legend(figure: Figure, handles: dict[str, Any]) -> None:
    entry_inches = 0.7 + 0.07 * max(map(len, handles))
    across = max(1, min(len(handles), int(figure.get_figwidth() / entry_inches)))
    figure.set_figheight(figure.get_figheight() + 0.2 * math.ceil(len(handles) / across) + 0.1)
    figure.legend(handles.values(), map(printable, handles), loc="outside lower center", ncols=across)


def _set_title(axes: Axes, title: str) -> None:
    axes.set_title(textwrap.fill(printable(title), _TITLE_WIDTH))


def _reach(rows: pd.DataFrame, metric: str) -> np.ndarray:
    below, above = rows[metric] - rows[f"{metric}_low"], rows[f"{metric}_high"] - rows[metric]
    return np.nan_to_num([below, above]).clip(0)


def _mark_failures(axes: Axes, place: tuple[float, float], count: int) -> None:
    axes.annotate(f"{count} failed", place, xytext=(4, 3), textcoords="offset points", fontsize=7)
