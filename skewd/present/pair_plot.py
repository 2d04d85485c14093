"""Draw both fits of a pair, with their bands and residuals."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skewd.arrays import FloatArray, IntArray
from skewd.pairs.finding import PairFinding
from skewd.present.canvas import BLUE, GREY, LITERAL, ORANGE, finish, label, new_figure
from skewd.present.pair_summary import arrow, pair_headline, pvalue

_MAX_POINTS = 5000
_BANDS = ((0.9, 0.16), (0.5, 0.28))  # coverage, opacity
_POINTS: dict[str, Any] = {"s": 7, "color": "#333333", "alpha": 0.4, "linewidths": 0, "rasterized": True}


def plot_pair(result: PairFinding, path: str | Path | None = None) -> Figure:
    """Draw a column per direction, or just the data if nothing was fitted."""
    n = len(result.x)
    rows = np.sort(np.random.default_rng(0).permutation(n)[:_MAX_POINTS])
    title = label(pair_headline(result), 70)
    if len(rows) < n:
        title += f"\n({len(rows):,} of {n:,} rows shown)"
    if not result.models:
        figure = new_figure(6.5, 5, path)
        _scatter(figure.subplots(), result.x[rows], result.y[rows], *result.names)
    else:
        figure = new_figure(10, 7.5, path)
        axes = figure.subplots(2, 2, sharex="col", height_ratios=(3, 2))
        for column, way in enumerate(("x->y", "y->x")):
            _direction(axes[0, column], axes[1, column], result, way, rows)
    figure.suptitle(title, fontweight="bold", **LITERAL)
    return finish(figure, path)


def _direction(top: Axes, bottom: Axes, result: PairFinding, way: str, rows: IntArray) -> None:
    cause, effect = (result.x, result.y) if way == "x->y" else (result.y, result.x)
    cause_name, effect_name = result.names if way == "x->y" else result.names[::-1]
    model = getattr(result.models[way], "_model", result.models[way])
    chosen = way == result.direction
    colour = GREY if result.direction == "undecided" else BLUE if chosen else ORANGE

    _scatter(top, cause[rows], effect[rows], "", effect_name)
    top.set_ylim(top.get_ylim())  # a band may flare where there are no data
    grid = np.linspace(cause.min(), cause.max(), 300)[:, None]
    top.plot(grid, model.mean(grid), color=colour, linewidth=2, label="mean")
    for coverage, opacity in _BANDS:
        low, high = (model.quantiles(grid, (1 + side * coverage) / 2) for side in (-1, 1))
        name = f"central {coverage:.0%}"
        top.fill_between(grid[:, 0], low, high, color=colour, alpha=opacity, linewidth=0, label=name)
    top.legend(frameon=False, fontsize="small")
    top.set_title(label(arrow(result.names, way), 44) + (" (chosen)" if chosen else ""), **LITERAL)

    # An affine image of the tested residuals, which skewed noise leaves off centre.
    shown = cause[rows, None]
    residuals = (effect[rows] - model.mean(shown)) / model.std(shown)
    _scatter(bottom, cause[rows], residuals, cause_name, "standardised residual")
    bottom.axhline(0, color=colour, linewidth=1)
    if way in result.residual_pvalues:
        p = pvalue(result.residual_pvalues[way])
        bottom.set_title(f"test of independence: p {p if '<' in p else '= ' + p}", fontsize="medium")


def _scatter(axes: Axes, x: FloatArray, y: FloatArray, x_name: str, y_name: str) -> None:
    axes.scatter(x, y, **_POINTS)
    axes.set_xlabel(label(x_name, 50), **LITERAL)
    axes.set_ylabel(label(y_name, 40), **LITERAL)
    axes.spines[["top", "right"]].set_visible(False)
