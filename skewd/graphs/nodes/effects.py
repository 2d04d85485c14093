"""What one more unit of each parent, or another level of it, does to its child on average, in their own units.

This takes a fit of its own, of the child's mean. The search's models fit a robust location, of values whose ties
were spread, and under skewed noise that is another curve.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.graphs.nodes.columns import NodeColumns
from skewd.graphs.nodes.fit import Parents, can_fit
from skewd.graphs.nodes.predictor import LinearPredictor, Term, level_terms
from skewd.graphs.structure import Nodes
from skewd.stats.background import Background

_ROUNDS = 8  # of MacKay's updates
_MOST_PRODUCTS = 20  # for two parents: enough for a slope in each category
_LINE_PRECISION = 0.01  # of a line's prior, so wide that a slope is not shrunk
_REACH = 0.5  # of the stretch for a slope, on each side, in the cause's mean absolute deviations
_LEAST_VARIANCE = 1e-8  # of the noise


class Effect(NamedTuple):
    """The fields of an :class:`Edge` that are in the columns' own units."""

    per_unit: float | None = None
    per_level: tuple[tuple[str, float], ...] | None = None
    probability_of: str | None = None


def family_effects(columns: NodeColumns, child: int, parents: Nodes) -> dict[int, Effect]:
    """Return each parent's average effect, with the other parents, the group and the time held fixed."""
    rows = columns.complete_rows(parents | {child})
    variable = columns.variables[child].on(rows)
    causes = {j: columns.variables[j].on(rows) for j in sorted(parents)}
    has_no_mean = variable.kind == "nominal" and len(variable.line) > 1
    if not parents or has_no_mean or not can_fit(variable, causes):
        return dict.fromkeys(parents, Effect())

    y = columns.recorded(child)[rows]
    probability_of = None
    if np.unique(y).size == 2 and (columns.level_names(child) or np.isin(y, (0, 1)).all()):
        probability_of = _level_name(columns, child, y.max())
        y = (y == y.max()).astype(float)
    size = np.abs(y - y.mean()).max()  # divided out first, as the squares of extreme units overflow
    unit = size * (y / size).std()
    background = columns.background and columns.background.on(rows)
    mean = _fit_mean((y - y.mean()) / unit, causes, background)

    effects = {}
    for j, cause in causes.items():
        _, examples, counts = np.unique(cause.levels, return_index=True, return_counts=True)
        x = columns.recorded(j)[rows][examples]
        part = unit * mean.values(mean.positions(j, "line", "curve"))[examples]
        if x.size == 1:
            effects[j] = Effect()
        elif cause.kind == "nominal":
            levels = [_level_name(columns, j, code) for code in x]
            per_level = tuple(zip(levels, (part - part[0]).tolist(), strict=True))
            effects[j] = Effect(None, per_level, probability_of)
        else:
            effects[j] = Effect(_average_slope(x, part, counts), None, probability_of)
    return effects


def _level_name(columns: NodeColumns, column: int, code: float) -> str:
    names = columns.level_names(column)
    return names[int(code)] if names else f"{code:g}"


def _fit_mean(y: FloatArray, causes: Parents, background: Background | None) -> LinearPredictor:
    """Least squares on each parent's line, with the curves and products that the evidence supports."""
    terms = [term for column, cause in causes.items() for term in level_terms(column, cause)]
    mean = LinearPredictor([*terms, *_products(causes)], y.size)
    lines = np.concatenate([mean.positions(column, "line") for column in causes])
    features = mean.features
    freedom = float(y.size)
    if background:
        features = background.remove(features)
        y = background.remove(y)
        freedom *= background.share_left
    gram = features @ features.T
    moments = features @ y
    variance = 1.0
    for round_number in range(_ROUNDS):
        if round_number:
            mean.resize()
        mean.precision[lines] = _LINE_PRECISION
        mean.step((moments - gram @ mean.coefficients) / variance, gram / variance)
        residuals = y - mean.coefficients @ features
        variance = max(residuals @ residuals / freedom, _LEAST_VARIANCE)
    return mean


def _products(causes: Parents) -> list[Term]:
    """Both factors are centred, so a product adds nothing to either parent's effect on average over the rows."""
    lines = {column: cause.line - cause.line.mean(axis=1, keepdims=True) for column, cause in causes.items()}
    terms = []
    for a, b in combinations(lines, 2):
        if (count := len(lines[a]) * len(lines[b])) <= _MOST_PRODUCTS:
            features = (lines[a][:, np.newaxis] * lines[b]).reshape(count, -1)
            terms.append(Term(features, np.ones(count), (a, b), "product"))
    return terms


def _average_slope(x: FloatArray, curve: FloatArray, counts: IntArray) -> float:
    """Average over the rows the slope across a short stretch around each value. ``x`` holds the distinct values.

    The slope at a point would not do: where values pile up, as at zero, one wiggle of the curve would decide it.
    """
    order = x.argsort()
    every_row = x.repeat(counts)
    reach = _REACH * np.abs(every_row - np.median(every_row)).mean()
    ends = np.clip([x - reach, x + reach], x.min(), x.max())
    before, after = np.interp(ends, x[order], curve[order])
    return float(np.average((after - before) / (ends[1] - ends[0]), weights=counts))
