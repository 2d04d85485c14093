"""GraN-DAG's inner loop: a Gaussian network per node, and RMSprop on the augmented Lagrangian.

A batch has one row per variable, then a row of ones; likewise, each layer's last column holds its biases.
"""

import math
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray
from skewd.numerics.compiled import inlined, kernel
from skewd.numerics.simd import exp

from ._optimisers import EPSILON

LEAK = 0.01
_OUTPUTS = 2
_MEAN, _LOG_STD = range(_OUTPUTS)

_MOST_TERMS = 1000  # of the matrix exponential's series
_NEGLIGIBLE_TERM = 1e-13

# RMSprop's average of the squared gradient: how much is kept, how much is new, and what keeps it from turning
# subnormal, which is slow.
_SQUARE_DECAY = 0.99
_SQUARE_UPDATE = 0.01
_SQUARE_FLOOR = 1e-100


class Layers(NamedTuple):
    """The weights of all nodes' networks, indexed [node, output, input], as views of one vector."""

    flat: FloatArray
    first: FloatArray
    second: FloatArray
    last: FloatArray  # outputs: the mean and the log standard deviation


def zero_layers(nodes: int, hidden: int) -> Layers:
    """Return networks whose weights are all zero."""
    shapes = [(nodes, hidden, nodes + 1), (nodes, hidden, hidden + 1), (nodes, _OUTPUTS, hidden + 1)]
    ends = np.cumsum([math.prod(shape) for shape in shapes])
    flat = np.zeros(ends[-1])
    return Layers(flat, *map(np.reshape, np.split(flat, ends[:-1]), shapes))


class Workspace(NamedTuple):
    """One network's values on a batch, and the loss's derivatives by them, indexed [unit, row]."""

    first: FloatArray
    second: FloatArray
    outputs: FloatArray
    by_first: FloatArray  # by the values before the leaky ReLU
    by_second: FloatArray
    by_outputs: FloatArray


def workspace(layers: Layers, rows: int) -> Workspace:
    """Return the memory that :func:`node_loss` needs for a batch of ``rows``."""
    first, second, by_first, by_second = np.ones((4, layers.last.shape[2], rows))
    outputs, by_outputs = np.empty((2, _OUTPUTS, rows))
    return Workspace(first, second, outputs, by_first, by_second, by_outputs)


@kernel
def node_loss(layers: Layers, gradient: Layers, node: int, batch: FloatArray, work: Workspace) -> float:
    """Return a node's share of the mean negative log-likelihood, write its gradient, and fill ``work``."""
    nodes, hidden = layers.first.shape[:2]
    rows = batch.shape[1]
    first, second, outputs, by_first, by_second, by_outputs = work
    np.dot(layers.first[node], batch, first[:hidden])
    _leak(first[:hidden], first)
    np.dot(layers.second[node], first, second[:hidden])
    _leak(second[:hidden], second)
    np.dot(layers.last[node], second, outputs)

    share = 1 / (rows * nodes)
    total = 0.0
    for i in range(rows):
        inverse_std = exp(-outputs[_LOG_STD, i])
        z = (batch[node, i] - outputs[_MEAN, i]) * inverse_std
        total += z * z / 2 + outputs[_LOG_STD, i] + math.log(2 * math.pi) / 2
        by_outputs[_MEAN, i] = -share * z * inverse_std
        by_outputs[_LOG_STD, i] = share * (1 - z * z)

    np.dot(by_outputs, second.T, gradient.last[node])
    np.dot(layers.last[node].T, by_outputs, by_second)
    _leak(by_second[:hidden], second)
    np.dot(by_second[:hidden], first.T, gradient.second[node])
    np.dot(layers.second[node].T, by_second[:hidden], by_first)
    _leak(by_first[:hidden], first)
    np.dot(by_first[:hidden], batch.T, gradient.first[node])
    return share * total


@inlined
def _leak(values: FloatArray, signs: FloatArray) -> None:
    """Shrink the values where ``signs`` is not positive: a leaky ReLU, or its derivative."""
    for unit in range(values.shape[0]):
        for i in range(values.shape[1]):
            values[unit, i] *= 1.0 if signs[unit, i] > 0 else LEAK


@kernel
def _connectivity(layers: Layers, strengths: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Write the mean absolute path products. Return their part beyond each unit of either hidden layer."""
    nodes, hidden = layers.first.shape[:2]
    _, first, second, last = layers
    paths = _OUTPUTS * hidden * hidden
    beyond_first = np.zeros((nodes, hidden))
    beyond_second = np.empty((nodes, hidden))
    strengths.fill(0.0)
    for node in range(nodes):
        for unit in range(hidden):
            beyond = (abs(last[node, _MEAN, unit]) + abs(last[node, _LOG_STD, unit])) / paths
            beyond_second[node, unit] = beyond
            for i in range(hidden):
                beyond_first[node, i] += beyond * abs(second[node, unit, i])
        for unit in range(hidden):
            for i in range(nodes):
                strengths[i, node] += beyond_first[node, unit] * abs(first[node, unit, i])
    return beyond_first, beyond_second


@kernel
def _exponential_less_identity(matrix: FloatArray) -> FloatArray:
    """Sum the power series. No entry is negative, so nothing cancels and a tiny trace keeps its digits."""
    total = matrix.copy()
    term = matrix.copy()
    product = np.empty_like(term)
    for order in range(2, _MOST_TERMS):
        np.dot(term, matrix, product)
        size = 0.0
        for i in range(len(matrix)):
            for j in range(len(matrix)):
                term[i, j] = product[i, j] / order
                total[i, j] += term[i, j]
                size += term[i, j]
        if not size > _NEGLIGIBLE_TERM:
            break
    return total


@kernel
def add_constraint(
    layers: Layers, gradient: Layers, multiplier: float, penalty: float, strengths: FloatArray
) -> float:
    """Return h = tr exp(A) - d, write A to ``strengths``, and add the gradient of λh + μh²/2."""
    nodes, hidden = layers.first.shape[:2]
    _, first, second, last = layers
    _, by_first, by_second, by_last = gradient
    paths = _OUTPUTS * hidden * hidden
    beyond_first, beyond_second = _connectivity(layers, strengths)
    walks = _exponential_less_identity(strengths)
    cycles = 0.0
    for node in range(nodes):
        cycles += walks[node, node]
    by_cycles = multiplier + penalty * cycles
    inward = np.empty(hidden)  # the derivatives by ``beyond_first``
    for node in range(nodes):
        for unit in range(hidden):
            total = 0.0
            beyond = by_cycles * beyond_first[node, unit]
            for i in range(nodes):
                total += abs(first[node, unit, i]) * walks[node, i]
                by_first[node, unit, i] += math.copysign(beyond * walks[node, i], first[node, unit, i])
            inward[unit] = by_cycles * total
        for unit in range(hidden):
            total = 0.0
            beyond = beyond_second[node, unit]
            for i in range(hidden):
                total += abs(second[node, unit, i]) * inward[i]
                by_second[node, unit, i] += math.copysign(beyond * inward[i], second[node, unit, i])
            for k in range(_OUTPUTS):
                by_last[node, k, unit] += math.copysign(total / paths, last[node, k, unit])
    return cycles


class Descent(NamedTuple):
    """The state of training, updated in place. The weights of a masked input stay at zero."""

    layers: Layers
    gradient: Layers
    mean_square: FloatArray  # RMSprop's
    mask: FloatArray  # [i, j] is 1 while i may be a parent of j
    rows: FloatArray  # the training data, a row per observation, shuffled as batches are drawn
    work: Workspace


@kernel
def descend(
    state: Descent,
    uniforms: FloatArray,
    rate: float,
    multiplier: float,
    penalty: float,
    weakest: float,
    acyclic: float,
) -> float:
    """Take a step for each row of ``uniforms``, or stop once h ≤ ``acyclic``. Return the last h."""
    layers, gradient, mean_square, mask, rows, work = state
    weights = layers.flat
    slopes = gradient.flat
    first = layers.first
    nodes = len(mask)
    batch = np.empty((nodes + 1, uniforms.shape[1]))
    strengths = np.empty((nodes, nodes))
    cycles = np.inf
    for step in range(len(uniforms)):
        for i in range(uniforms.shape[1]):  # the start of a Fisher-Yates shuffle
            drawn = i + int(uniforms[step, i] * (len(rows) - i))
            for column in range(nodes + 1):
                batch[column, i] = rows[drawn, column]
                rows[drawn, column] = rows[i, column]
                rows[i, column] = batch[column, i]
        for node in range(nodes):
            node_loss(layers, gradient, node, batch, work)
        cycles = add_constraint(layers, gradient, multiplier, penalty, strengths)
        for i in range(weights.size):
            mean_square[i] = _SQUARE_DECAY * mean_square[i] + _SQUARE_UPDATE * slopes[i] ** 2 + _SQUARE_FLOOR
            weights[i] -= rate * slopes[i] / (math.sqrt(mean_square[i]) + EPSILON)
        for node in range(nodes):
            for i in range(nodes):
                if strengths[i, node] <= weakest:
                    mask[i, node] = 0.0
                    for unit in range(first.shape[1]):
                        first[node, unit, i] = 0.0
        if not cycles > acyclic:
            break
    return cycles
