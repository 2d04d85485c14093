"""Draw the fits that decided a pair, with their bands and residuals."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skewd.arrays import FloatArray
from skewd.pairs.drawn import DrawnFit, shown_rows
from skewd.pairs.finding import PairFinding
from skewd.present.canvas import BLUE, GREY, LITERAL, ORANGE, finish, label, new_figure
from skewd.present.pair_summary import arrow, pair_headline, percent, pvalue

_OPACITY_BY_COVERAGE = {0.9: 0.16, 0.5: 0.28}
_POINTS: dict[str, Any] = {"s": 7, "color": "#333333", "alpha": 0.4, "linewidths": 0, "rasterized": True}


def plot_pair(result: PairFinding, path: str | Path | None = None) -> Figure:
    """Draw a column per direction, or just the data if nothing was fitted."""
    rows = shown_rows(len(result.x))
    if result.drawn:
        figure = new_figure(10, 7.5, path)
        axes = figure.subplots(2, 2, sharex="col", height_ratios=(3, 2))
        for column, way in enumerate(("x->y", "y->x")):
            _direction(axes[0, column], axes[1, column], result, way)
    else:
        figure = new_figure(6.5, 5, path)
        _scatter(figure.subplots(), result.x[rows], result.y[rows], *result.names)
    figure.suptitle(_title(result, rows.size), fontweight="bold", **LITERAL)
    return finish(figure, path)


def _title(result: PairFinding, n_shown: int) -> str:
    details = []
    if result.drawn:
        details.append(
            "the flexible model of the rule auto" if result.rule == "auto" else "the skew-normal model"
        )
    if result.confidence is not None and result.direction != "undecided":
        details.append(f"confidence {percent(result.confidence)}")
    if n_shown < len(result.x):
        details.append(f"{n_shown:,} of {len(result.x):,} rows shown")
    headline = label(pair_headline(result), 70)
    return f"{headline}\n({'; '.join(details)})" if details else headline


def _direction(top: Axes, bottom: Axes, result: PairFinding, way: str) -> None:
    cause_name, effect_name = result.names if way == "x->y" else result.names[::-1]
    fit = result.drawn[way]
    chosen = way == result.direction
    colour = GREY if result.direction == "undecided" else BLUE if chosen else ORANGE

    if result.given:
        _scatter(top, fit.cause, fit.effect, "", f"{effect_name}, adjusted")
    else:  # all the data, as the curve may leave out a floor or a ceiling of the cause
        cause, effect = (result.x, result.y) if way == "x->y" else (result.y, result.x)
        rows = shown_rows(cause.size)
        _scatter(top, cause[rows], effect[rows], "", effect_name)
    top.set_ylim(top.get_ylim())  # a band may flare where there are no data
    _bands(top, fit, colour)
    top.set_title(label(arrow(result.names, way), 44) + (" (chosen)" if chosen else ""), **LITERAL)

    _scatter(
        bottom,
        fit.cause,
        (fit.noise - fit.noise.mean()) / fit.noise.std(),
        cause_name,
        "standardised residual",
    )
    bottom.axhline(0, color=colour, linewidth=1)
    p = pvalue(result.residual_pvalues[way])
    bottom.set_title(f"test of independence: p {p if '<' in p else '= ' + p}", fontsize="medium")


def _bands(axes: Axes, fit: DrawnFit, colour: str) -> None:
    cause, rows = np.unique(fit.cause, return_index=True)

    def quantile(level: float) -> FloatArray:
        return fit.location[rows] + fit.scale[rows] * fit.noise_quantiles(np.array([level]))

    axes.plot(cause, quantile(0.5), color=colour, linewidth=2, label="median")
    for coverage, opacity in _OPACITY_BY_COVERAGE.items():
        low = quantile((1 - coverage) / 2)
        high = quantile((1 + coverage) / 2)
        axes.fill_between(
            cause, low, high, color=colour, alpha=opacity, linewidth=0, label=f"central {coverage:.0%}"
        )
    axes.legend(frameon=False, fontsize="small")


def _scatter(axes: Axes, x: FloatArray, y: FloatArray, x_name: str, y_name: str) -> None:
    axes.scatter(x, y, **_POINTS)
    axes.set_xlabel(label(x_name, 50), **LITERAL)
    axes.set_ylabel(label(y_name, 40), **LITERAL)
    axes.spines[["top", "right"]].set_visible(False)
