"""A column as the search sees it: a response to explain, and features that explain other columns."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from scipy.interpolate import BSpline
from scipy.special import ndtri

from skewd.arrays import FloatArray, IntArray, ranks, standardise
from skewd.graphs.constants import Node
from skewd.limits import is_discrete
from skewd.stats.background import Background

#: Yes/no columns, ratings and small counts are ordinal. Categories without an order are nominal.
Kind = Literal["continuous", "ordinal", "nominal"]
Rows = slice | IntArray
_BY_ROW = ("response", "normal_scores", "levels", "line", "curve", "observed")
_NEGLIGIBLE = 1e-7  # a feature's size, relative to the largest


@dataclass(frozen=True, eq=False)
class Variable:
    """One column. Arrays run over all rows along their last axis, and hold 0 at a gap.

    The features of ``line`` and ``curve`` have mean 0 and variance 1, and are uncorrelated.
    """

    kind: Kind
    response: FloatArray  # standardised and free of ties, if the column is continuous
    normal_scores: FloatArray  # the response's ranks as Gaussian quantiles; if it is discrete, the response
    levels: IntArray  # each value's place among the distinct values
    line: FloatArray  # the values as one feature; or, if they are nominal, a contrast for each level but one
    curve: FloatArray  # departures from the line, the smoothest first
    curve_variances: FloatArray  # their shares of the variance of a random smooth curve
    observed: np.ndarray  # False at a gap
    background: Background | None = None  # that was removed from the response and the features

    @classmethod
    def of(cls, column: FloatArray, is_nominal: bool, rng: np.random.Generator) -> "Variable":
        """Prepare a column that has NaN at its gaps."""
        observed = ~np.isnan(column)
        values = column[observed]
        distinct, levels, counts = np.unique(values, return_inverse=True, return_counts=True)
        kind: Kind = "ordinal" if is_discrete(distinct.size, values.size) else "continuous"
        line = np.zeros((1, values.size))  # a sample of the rows can leave a column constant
        curve = np.empty((0, values.size))
        variances = np.empty(0)
        if distinct.size > 1 and is_nominal:
            kind = "nominal"
            line = contrasts(counts / values.size, np.eye(distinct.size)[:-1])[:, levels]
        elif distinct.size > 1:
            line = standardise(values)[np.newaxis]
            curve, variances = _curve_features(line[0])
        response = normal_scores = line[0]
        if kind == "continuous":
            response = standardise(_dequantise(line[0], rng))
            normal_scores = ndtri(ranks(response))
        known = cls(kind, response, normal_scores, levels, line, curve, variances, observed[observed])
        return known.placed(np.flatnonzero(observed), column.size)

    def placed(self, rows: Rows, n_rows: int) -> "Variable":
        """Return a longer column that has these values in some rows, and gaps elsewhere."""

        def with_gaps(array: np.ndarray) -> Any:
            full = np.zeros((*array.shape[:-1], n_rows), array.dtype)
            full[..., rows] = array
            return full

        return replace(self, **{name: with_gaps(getattr(self, name)) for name in _BY_ROW})

    def without(self, background: Background) -> "Variable":
        """Return a column without gaps less its fixed effects, and again of variance 1."""
        line = background.remove(self.line)
        size = max(line.std(), _NEGLIGIBLE)
        return replace(
            self,
            response=standardise(background.remove(self.response)),
            normal_scores=standardise(background.remove(self.normal_scores)),
            line=line / size,
            curve=background.remove(self.curve) / size,
            background=background,
        )

    def on(self, rows: Rows) -> "Variable":
        """Return the column cut to some rows."""
        return replace(self, **{name: getattr(self, name)[..., rows] for name in _BY_ROW})

    def warped(self) -> "Variable":
        """Return the column with its normal scores in place of its line."""
        return replace(self, line=self.normal_scores[np.newaxis]) if self.kind == "continuous" else self

    def smoothest(self, count: int) -> FloatArray:
        """Return the line and the smoothest curves: ``count`` features, or all contrasts of a nominal column."""
        return np.vstack([self.line, self.curve[: count - 1]])


def contrasts(shares: FloatArray, patterns: np.ndarray) -> FloatArray:
    """Make each row of ``patterns`` a score per level with mean 0 and variance 1, uncorrelated with those before."""
    root = np.sqrt(shares)
    basis, triangle = np.linalg.qr(np.vstack([root, patterns * root]).T)
    return (basis * np.sign(triangle.diagonal())).T[1:] / root


def _blended_positions(values: FloatArray) -> FloatArray:
    """Map values to [0, 1], halfway between their ranks and a straight line: even, but with room for the tails."""
    blend = ranks(values) + (values - values.min()) / np.ptp(values)
    return (blend - blend.min()) / np.ptp(blend)


def _curve_features(x: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the Demmler–Reinsch basis of a cubic spline in a standardised x, and its prior variances.

    These are the principal components, over the rows, of splines with independent random second differences.
    """
    intervals = max(4, round(Node.INTERVALS_AT_1000_ROWS * (x.size / 1000) ** 0.2))
    order = x.argsort()
    inner = np.unique(np.interp(np.linspace(0, 1, intervals + 1), _blended_positions(x)[order], x[order]))
    knots = np.pad(inner, 3, mode="reflect", reflect_type="odd")
    splines = BSpline.design_matrix(x, knots, 3, extrapolate=True)

    gaps = np.diff(np.convolve(knots[1:-1], np.ones(3) / 3, "valid"))  # between the splines' centres
    slopes = np.diff(np.eye(gaps.size + 1), axis=0) / gaps[:, np.newaxis]
    second_differences = np.diff(slopes, axis=0) * np.sqrt(gaps[1:] * gaps[:-1])[:, np.newaxis]
    curves = splines @ np.linalg.pinv(second_differences)
    curves -= curves.mean(axis=0) + np.outer(x, x @ curves / x.size)

    components, sizes, _ = np.linalg.svd(curves, full_matrices=False)
    kept = sizes > _NEGLIGIBLE * np.sqrt(x.size)
    variances = sizes[kept] ** 2
    return components[:, kept].T * np.sqrt(x.size), variances / variances.sum()


def _dequantise(values: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Spread each tie evenly over a cell of its own, as a density could otherwise spike on it without bound.

    A cell reaches halfway to the nearest other value. Where values pile up, as at zero or at a ceiling, the
    others move apart to make room. Cells never overlap, so nothing is lost about the original values.
    """
    distinct, level, counts = np.unique(values, return_inverse=True, return_counts=True)
    if distinct.size == values.size:
        return values
    gaps = np.diff(distinct)
    nearest = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps))
    bulk = np.ptp(np.quantile(values, [0.16, 0.84])) or 1.0
    widths = np.where(counts > 1, np.maximum(nearest, bulk * counts / values.size), 0.0)
    centres = np.append(0.0, np.maximum(gaps, (widths[1:] + widths[:-1]) / 2).cumsum())
    return centres[level] + widths[level] * (rng.random(values.size) - 0.5)
