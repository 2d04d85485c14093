import numpy as np
import pytest
from scipy.linalg import block_diag, null_space
from scipy.optimize import minimize

from skewd.arrays import standardise
from skewd.baselines._additive import AdditiveModels
from skewd.baselines.cam import Cam
from skewd.baselines.cam_graph import CamGraph


def dense_regression(predictors, y):
    """The thin-plate model from full eigendecompositions, with GCV minimised by a general optimiser."""
    blocks, penalties = [], []
    for x in predictors:
        knots, rows = np.unique(x, return_inverse=True)
        values, vectors = np.linalg.eigh(np.abs(knots[:, None] - knots) ** 3 / 12)
        leading = np.argsort(-np.abs(values))[:10]
        values, vectors = values[leading], vectors[:, leading]
        free = null_space(np.stack([np.ones_like(knots), knots]) @ vectors)
        blocks.append((vectors * values @ free)[rows])
        penalties.append(np.linalg.cholesky(free.T * values @ free).T)
    design = np.column_stack([*blocks, *predictors, np.ones_like(y)])

    def fit(logs):
        roots = [np.exp(log / 2) * root for log, root in zip(logs, penalties, strict=True)]
        stacked = np.vstack([design, block_diag(*roots, np.zeros((0, len(blocks) + 1)))])
        factor = np.linalg.qr(stacked)[0][: y.size]
        squares = ((y - factor @ (factor.T @ y)) ** 2).sum()
        return y.size * squares / (y.size - (factor**2).sum()) ** 2, squares / y.size

    runs = [minimize(lambda logs: fit(logs)[0], [start] * len(blocks), method="Powell") for start in (-8, -2)]
    return fit(min(runs, key=lambda run: run.fun).x)[1]


@pytest.mark.parametrize("predictors", [[0], [1], [2], [0, 1, 2]], ids=["normal", "heavy", "tied", "all"])
def test_regression_equals_the_dense_computation(predictors):
    rng = np.random.default_rng(0)
    a, b, c = rng.normal(size=300), rng.standard_t(2, 300), rng.integers(20, size=300)
    y = np.sin(2 * a) + np.tanh(b) + np.cos(c / 3) + 0.3 * rng.normal(size=300)
    table = standardise(np.column_stack([a, b, c, y]))
    expected = dense_regression(table.T[predictors], table[:, 3])
    assert AdditiveModels(table, 10).fit(3, predictors).unexplained == pytest.approx(expected, rel=5e-4)


def test_pruning_pvalues_of_an_irrelevant_parent_are_not_small():
    pvalues = []
    for seed in range(40):
        a, b, noise = np.random.default_rng(seed).normal(size=(3, 200))
        models = AdditiveModels(np.column_stack([a, b, np.sin(2 * a) + 0.5 * noise]), 10)
        pvalues.append(models.pvalues(models.fit(2, [0, 1])))
    relevant, irrelevant = np.transpose(pvalues)
    assert relevant.max() < 1e-10
    assert irrelevant.min() > 1e-3
    assert 0.3 < irrelevant.mean() < 0.65


def test_units_change_the_confidence_but_not_the_decision():
    x, noise = np.random.default_rng(0).normal(size=(2, 300))
    y = x**2 + 0.3 * noise
    score = Cam().score(x, y, seed=0)["CAM"]
    assert score > 0
    assert Cam().score(x / np.e, y, seed=0)["CAM"] == pytest.approx(score + 2)


def test_it_recovers_a_graph_with_additive_gaussian_noise():
    noise = np.random.default_rng(0).normal(size=(5, 500))
    c = noise[2]
    a = np.sin(2 * c) + 0.3 * noise[0]
    d = np.abs(c) + 0.3 * noise[3]
    b = a**2 + np.cos(2 * d) + 0.3 * noise[1]
    graphs = CamGraph().discover(np.column_stack([a, b, c, d, noise[4]]), seed=0)
    assert np.argwhere(graphs["CAM-pruned"]).tolist() == [[0, 1], [2, 0], [2, 3], [3, 1]]
    assert sorted(graphs["CAM"].sum(axis=0)) == [0, 1, 2, 3, 4]  # complete and acyclic


def test_few_rows_limit_the_number_of_parents():
    table = np.random.default_rng(0).normal(size=(40, 5))
    assert CamGraph().discover(table, seed=0)["CAM"].sum(axis=0).max() == 2
