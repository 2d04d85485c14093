import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import BSpline

from skewd.numerics.canonical import CanonicalTable
from skewd.numerics.design import LOCATION, SCALE, Design
from skewd.numerics.likelihood import Point
from skewd.numerics.newton import climb
from skewd.numerics.newton_step import Bounds, Stepper
from skewd.numerics.simd import exp
from skewd.numerics.splines import padded, splines_at

seeds = st.integers(0, 10**6)


def dense(block):
    matrix = np.zeros((block.cells.size, block.size))
    np.put_along_axis(matrix, block.cells[:, None] + np.arange(4), block.values, axis=1)
    return matrix


def test_exp_equals_numpy():
    x = np.linspace(-700, 700, 1001)
    compiled = numba.njit(lambda point: exp(point))
    assert [compiled(point) for point in x] == pytest.approx(np.exp(x), rel=1e-12, abs=0)


@given(seeds)
def test_splines_on_unequal_knots_equal_scipy_and_continue_along_their_tangents(seed):
    rng = np.random.default_rng(seed)
    knots = rng.uniform(0.1, 2, 8).cumsum()
    x = rng.uniform(knots[0] - 2, knots[-1] + 2, 100)
    inside = x.clip(knots[0], knots[-1])
    basis = BSpline(padded(knots), np.eye(knots.size + 2), 3)
    assert dense(splines_at(x, knots)) == pytest.approx(
        basis(inside) + (x - inside)[:, None] * basis(inside, 1)
    )


@given(seeds)
def test_the_sums_over_rows_equal_dense_matrix_products(seed):
    rng = np.random.default_rng(seed)
    blocks = [splines_at(rng.random(40), np.linspace(0, 1, rng.integers(2, 9))) for _ in range(4)]
    design = Design(blocks[:2], blocks[2:])
    n = np.hstack([dense(block) for block in blocks[:2]])
    z = np.hstack([dense(block) for block in blocks[2:]])
    w = rng.normal(size=(2, 2, 40))
    mixed = n.T * w[LOCATION, SCALE] @ z
    gram = np.block([[n.T * w[LOCATION, LOCATION] @ n, mixed], [mixed.T, z.T * w[SCALE, SCALE] @ z]])
    with_shape = np.concatenate([w, w[:1]])
    _, bordered = design.sums(w[1], with_shape, design.size + 1)
    assert bordered[:-1, :-1] == pytest.approx(gram)
    assert bordered[-1, :-1] == pytest.approx(design.project(w[0]))
    assert np.array_equal(bordered, bordered.T)
    for _ in range(2):  # the scratch space must be left clean
        assert design.gram(w) == pytest.approx(gram)
        assert design.project(w[0]) == pytest.approx(np.append(w[0, LOCATION] @ n, w[0, SCALE] @ z))


@given(seeds)
def test_newton_meets_the_optimality_conditions_of_a_bounded_quadratic(seed):
    rng = np.random.default_rng(seed)
    root = rng.normal(size=(9, 6))
    target = 3 * rng.normal(size=9)

    def evaluate(theta):
        misfit = target - root @ theta
        return Point(theta, -misfit @ misfit / 2, root.T @ misfit, -root.T @ root, 0.0)

    penalty = 0.1 * np.eye(6)
    bounds = Bounds(-np.ones(6), np.ones(6))
    point, trace, converged = climb(evaluate, Stepper(penalty, bounds), evaluate(np.zeros(6)), 1e-12, 50)
    assert converged
    assert np.all(np.diff(trace) > 0)
    assert bounds.clip(point.theta + point.gradient - penalty @ point.theta) == pytest.approx(
        point.theta, abs=1e-5
    )


@given(seeds)
def test_the_canonical_table_ignores_order_and_units(seed):
    rng = np.random.default_rng(seed)
    table = rng.gamma(2, size=(60, 5))
    other = CanonicalTable.of(table[:, rng.permutation(5)] * rng.uniform(0.1, 9, 5) + 7)
    assert other.values == pytest.approx(CanonicalTable.of(table).values)
    matrix = rng.random((5, 5))
    assert np.array_equal(other.to_original(other.to_canonical(matrix)), matrix)


def test_balanced_yes_no_columns_have_one_order_however_they_are_given_or_coded():
    rng = np.random.default_rng(0)
    table = np.column_stack([rng.permutation(np.arange(40) % 2) for _ in range(4)]).astype(float)
    order = CanonicalTable.of(table).order
    assert np.array_equal(CanonicalTable.of(table[:, ::-1]).order, 3 - order)
    assert np.array_equal(CanonicalTable.of(table * [1, -1, 1, -1]).order, order)
