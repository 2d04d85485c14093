"""GraN-DAG's inner loop: a Gaussian network per node, and RMSprop on the augmented Lagrangian.

A batch has one row per variable, then a row of ones; likewise, each layer's last column holds its biases.
"""

import math
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray
from skewd.numerics.compiled import inlined, kernel
from skewd.numerics.simd import exp

_LEAK = 0.01


class Layers(NamedTuple):
    """The weights of all nodes' networks, indexed [node, output, input], as views of one vector."""

    flat: FloatArray
    first: FloatArray
    second: FloatArray
    last: FloatArray  # outputs: the mean and the log standard deviation


def zero_layers(nodes: int, hidden: int) -> Layers:
    """Return networks whose weights are all zero."""
    shapes = [(nodes, hidden, nodes + 1), (nodes, hidden, hidden + 1), (nodes, 2, hidden + 1)]
    ends = np.cumsum([math.prod(shape) for shape in shapes])
    flat = np.zeros(ends[-1])
    return Layers(flat, *map(np.reshape, np.split(flat, ends[:-1]), shapes))


def workspace(layers: Layers, rows: int) -> FloatArray:
    """Return the memory that :func:`node_loss` needs for a batch of ``rows``."""
    return np.ones((5, layers.last.shape[2] + 1, rows))


@kernel
def node_loss(layers: Layers, gradient: Layers, node: int, batch: FloatArray, work: FloatArray) -> float:
    """Return a node's share of the mean negative log-likelihood, and write its gradient.

    Afterwards ``work[4]`` starts with the derivatives by the first layer's outputs, for each row of the data.
    """
    hidden, rows = layers.first.shape[1], batch.shape[1]
    first, second, outputs = work[0, : hidden + 1], work[1, : hidden + 1], work[2, :2]
    by_second, by_first = work[3, : hidden + 1], work[4, : hidden + 1]
    np.dot(layers.first[node], batch, first[:hidden])
    _leak(first[:hidden], first)
    np.dot(layers.second[node], first, second[:hidden])
    _leak(second[:hidden], second)
    np.dot(layers.last[node], second, outputs)
    total, share = 0.0, 1 / (rows * layers.first.shape[0])
    for i in range(rows):  # the outputs make way for the derivatives by them
        inverse_std = exp(-work[2, 1, i])
        z = (batch[node, i] - work[2, 0, i]) * inverse_std
        total += z * z / 2 + work[2, 1, i] + math.log(2 * math.pi) / 2
        work[2, 0, i], work[2, 1, i] = -share * z * inverse_std, share * (1 - z * z)
    np.dot(outputs, second.T, gradient.last[node])
    np.dot(layers.last[node].T, outputs, by_second)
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
            values[unit, i] *= 1.0 if signs[unit, i] > 0 else _LEAK


@kernel
def _connectivity(layers: Layers, onward: FloatArray, strengths: FloatArray) -> None:
    """Write the mean absolute path products, and in ``onward`` the part of them beyond each hidden unit."""
    nodes, hidden = layers.first.shape[:2]
    first, second, last = layers.first, layers.second, layers.last
    onward.fill(0.0)
    strengths.fill(0.0)
    for node in range(nodes):
        for unit in range(hidden):
            beyond = (abs(last[node, 0, unit]) + abs(last[node, 1, unit])) / (2 * hidden * hidden)
            onward[node, 1, unit] = beyond
            for i in range(hidden):
                onward[node, 0, i] += beyond * abs(second[node, unit, i])
        for unit in range(hidden):
            for i in range(nodes):
                strengths[i, node] += onward[node, 0, unit] * abs(first[node, unit, i])


@kernel
def _exponential_less_identity(matrix: FloatArray) -> FloatArray:
    """Sum the power series. No entry is negative, so nothing cancels and a tiny trace keeps its digits."""
    total, term, product = matrix.copy(), matrix.copy(), matrix.copy()
    for order in range(2, 1000):
        np.dot(term, matrix, product)
        size = 0.0
        for i in range(len(matrix)):
            for j in range(len(matrix)):
                term[i, j] = product[i, j] / order
                total[i, j] += term[i, j]
                size += term[i, j]
        if not size > 1e-13:
            break
    return total


@kernel
def add_constraint(
    layers: Layers, gradient: Layers, multiplier: float, penalty: float, strengths: FloatArray
) -> float:
    """Return h = tr exp(A) - d, write A to ``strengths``, and add the gradient of λh + μh²/2."""
    nodes, hidden = layers.first.shape[:2]
    first, second, last = layers.first, layers.second, layers.last
    by_first, by_second, by_last = gradient.first, gradient.second, gradient.last
    onward, inward = np.empty((nodes, 2, hidden)), np.empty(hidden)
    _connectivity(layers, onward, strengths)
    walks, cycles = _exponential_less_identity(strengths), 0.0
    for node in range(nodes):
        cycles += walks[node, node]
    pull = multiplier + penalty * cycles
    for node in range(nodes):
        for unit in range(hidden):
            total, beyond = 0.0, pull * onward[node, 0, unit]
            for i in range(nodes):
                total += abs(first[node, unit, i]) * walks[node, i]
                by_first[node, unit, i] += math.copysign(beyond * walks[node, i], first[node, unit, i])
            inward[unit] = pull * total
        for unit in range(hidden):
            total, beyond = 0.0, onward[node, 1, unit]
            for i in range(hidden):
                total += abs(second[node, unit, i]) * inward[i]
                by_second[node, unit, i] += math.copysign(beyond * inward[i], second[node, unit, i])
            for k in range(2):
                by_last[node, k, unit] += math.copysign(total / (2 * hidden * hidden), last[node, k, unit])
    return cycles


class Descent(NamedTuple):
    """The state of training, updated in place. The weights of a masked input stay at zero."""

    layers: Layers
    gradient: Layers
    mean_square: FloatArray  # RMSprop's
    mask: FloatArray  # [i, j] is 1 while i may be a parent of j
    rows: FloatArray  # the training data, a row per observation, shuffled as batches are drawn
    work: FloatArray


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
    weights, slopes, first = layers.flat, gradient.flat, layers.first
    nodes, cycles = len(mask), np.inf
    batch, strengths = np.empty((nodes + 1, uniforms.shape[1])), np.empty((nodes, nodes))
    for step in range(len(uniforms)):
        for i in range(uniforms.shape[1]):  # the start of a Fisher-Yates shuffle
            drawn = i + int(uniforms[step, i] * (len(rows) - i))
            for column in range(nodes + 1):
                batch[column, i] = rows[drawn, column]
                rows[drawn, column], rows[i, column] = rows[i, column], batch[column, i]
        for node in range(nodes):
            node_loss(layers, gradient, node, batch, work)
        cycles = add_constraint(layers, gradient, multiplier, penalty, strengths)
        for i in range(weights.size):
            mean_square[i] = 0.99 * mean_square[i] + 0.01 * slopes[i] ** 2 + 1e-100  # never subnormal
            weights[i] -= rate * slopes[i] / (math.sqrt(mean_square[i]) + 1e-8)
        for node in range(nodes):
            for i in range(nodes):
                if strengths[i, node] <= weakest:
                    mask[i, node] = 0.0
                    for unit in range(first.shape[1]):
                        first[node, unit, i] = 0.0
        if not cycles > acyclic:
            break
    return cycles
