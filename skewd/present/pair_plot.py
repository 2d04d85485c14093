"""Draw the fits that decided a pair, with their bands and residuals."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skewd.arrays import FloatArray
from skewd.pairs.drawn import DrawnFit, shown_rows
from skewd.pairs.finding import PairFinding
from skewd.present.canvas import BLUE, GREEN, LITERAL, ORANGE, finish, label, new_figure
from skewd.present.pair_axis import PairAxis, axes_of
from skewd.present.pair_summary import arrow, percent, pvalue

_UNDECIDED = GREEN
_OPACITY_BY_COVERAGE = {0.9: 0.18, 0.5: 0.3}
_HALF_BOX = 0.4  # in steps between levels
_POINTS: dict[str, Any] = {"color": "#333333", "linewidths": 0, "rasterized": True}
_CROWD = 500  # beyond so many points they fade, so that the fit shows


def plot_pair(result: PairFinding, path: str | Path | None = None) -> Figure:
    """Draw a column per direction, or just the data if nothing was fitted."""
    x, y = axes_of(result)
    rows = shown_rows(len(result.x))
    if result.drawn:
        figure = new_figure(10, 7.5, path)
        axes = figure.subplots(2, 2, sharex="col", height_ratios=(3, 2))
        for column, (way, cause, effect) in enumerate((("x->y", x, y), ("y->x", y, x))):
            is_chosen = way == result.direction
            colour = _UNDECIDED if result.direction == "undecided" else BLUE if is_chosen else ORANGE
            top, bottom = axes[:, column]
            _draw_fit(top, result.drawn[way], cause, effect, colour, is_adjusted=bool(result.given))
            title = f"{cause.name} → {effect.name}" + (" (chosen)" if is_chosen else "")
            top.set_title(label(title, 44, lines=3), **LITERAL)
            _draw_residuals(bottom, result.drawn[way], cause, colour, result.residual_pvalues[way])
    else:
        figure = new_figure(6.5, 5, path)
        panel = figure.subplots()
        _scatter(panel, x, x.values[rows], y, y.values[rows])
        panel.set_xlabel(x.label, **LITERAL)
    figure.suptitle(_title(result, (x.name, y.name), rows.size), fontweight="bold", **LITERAL)
    return finish(figure, path)


def _title(result: PairFinding, names: tuple[str, str], n_shown: int) -> str:
    details = []
    if result.drawn:
        details.append(
            "the flexible model of the rule auto" if result.rule == "auto" else "the skew-normal model"
        )
    if result.drawn and (result.given or result.group or result.time):
        details.append("all else held fixed")
    if result.confidence is not None and result.direction != "undecided":
        details.append(f"confidence {percent(result.confidence)}")
    if n_shown < len(result.x):
        details.append(f"{n_shown:,} of {len(result.x):,} rows shown")
    is_undecided = result.direction == "undecided"
    answer = f"undecided between {' and '.join(names)}" if is_undecided else arrow(names, result.direction)
    headline = label(answer, 70)
    return f"{headline}\n({'; '.join(details)})" if details else headline


def _draw_fit(
    axes: Axes, fit: DrawnFit, cause: PairAxis, effect: PairAxis, colour: str, is_adjusted: bool
) -> None:
    if is_adjusted and effect.levels is None:
        _scatter(axes, cause, fit.cause, PairAxis(f"{effect.name}, adjusted", fit.effect), fit.effect)
    else:  # all the data, as the curve may leave out a floor or a ceiling of the cause
        rows = shown_rows(cause.values.size)
        _scatter(axes, cause, cause.values[rows], effect, effect.values[rows])
    axes.set_ylim(axes.get_ylim())  # a band may flare where there are no data

    places, rows = _path(fit, cause)
    if fit.thresholds is None:
        axes.plot(
            places, fit.quantiles(np.array([0.5]))[0, rows], color=colour, linewidth=2.5, label="median"
        )
        for coverage, opacity in _OPACITY_BY_COVERAGE.items():
            low, high = fit.quantiles(np.array([1 - coverage, 1 + coverage]) / 2)[:, rows]
            axes.fill_between(
                places, low, high, color=colour, alpha=opacity, linewidth=0, label=f"central {coverage:.0%}"
            )
    else:
        axes.plot(places, fit.mean_level()[rows], color=colour, linewidth=2.5, label="mean level")
    axes.legend(fontsize="small", edgecolor="none")


def _path(fit: DrawnFit, cause: PairAxis) -> tuple[FloatArray, np.ndarray]:
    """Return the places along a curve, and the fit's row for each. Each level gets a flat piece, and then a gap."""
    values, rows = np.unique(fit.cause, return_index=True)
    if cause.levels is None:
        return values, rows
    piece = [-_HALF_BOX, _HALF_BOX, np.nan]
    return np.add.outer(cause.places(values), piece).ravel(), rows.repeat(len(piece))


def _draw_residuals(axes: Axes, fit: DrawnFit, cause: PairAxis, colour: str, p: float) -> None:
    residuals = (fit.noise - fit.noise.mean()) / fit.noise.std()
    _scatter(axes, cause, fit.cause, PairAxis("standardised residual", residuals), residuals)
    axes.set_xlabel(cause.label, **LITERAL)
    axes.axhline(0, color=colour, linewidth=1)
    text = pvalue(p)
    axes.set_title(f"test of independence: p {text if '<' in text else '= ' + text}", fontsize="medium")


def _scatter(axes: Axes, across: PairAxis, x: FloatArray, up: PairAxis, y: FloatArray) -> None:
    rng = np.random.default_rng(0)
    sparseness = np.sqrt(_CROWD / x.size)
    size = np.clip(9 * sparseness, 6, 18)
    opacity = np.clip(0.45 * sparseness, 0.18, 0.6)
    axes.scatter(across.spread(x, rng), up.spread(y, rng), s=size, alpha=opacity, **_POINTS)
    across.name_levels(axes, "x")
    up.name_levels(axes, "y")
    axes.set_ylabel(up.label, **LITERAL)
    axes.spines[["top", "right"]].set_visible(False)
