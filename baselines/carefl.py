"""CAREFL (Khemakhem et al. 2021): the held-out likelihood of an affine autoregressive flow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from skewd.arrays import FloatArray, IntArray, standardise
from skewd.methods.base import PairMethod
from skewd.numerics.compiled import kernel
from skewd.numerics.simd import exp

from ._checks import require_usable
from ._optimisers import PlateauSchedule, adam_step

_LEAK = 0.2
_TRAINING_SHARE = 0.8
_RATE_PATIENCE = 3  # epochs
_C = 0  # where c stands among the weights of a layer; those of g and of t follow


@dataclass(frozen=True)
class Carefl(PairMethod):
    """Each layer maps (a, b) to (exp(c) a + c, exp(g(a)) b + t(a)), and the result is taken to be Laplace."""

    rows: ClassVar[tuple[str, ...]] = ("CAREFL",)

    depths: Sequence[int] = (1, 3)
    hidden_units: int = 5
    epochs: int = 750
    batch_size: int = 128
    rate: float = 1e-3
    weight_decay: float = 0.0

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable("CAREFL", x, y)
        x = standardise(x)
        y = standardise(y)
        return {self.rows[0]: self.held_out_loglik(x, y, seed) - self.held_out_loglik(y, x, seed)}

    def initial_weights(self, depth: int, rng: np.random.Generator, with_c: bool = True) -> FloatArray:
        """Return a row per layer: c, then for g and for t the slopes, shifts, output weights and bias."""
        hidden = self.hidden_units
        bounds = np.tile(np.repeat([1.0, hidden**-0.5], [2 * hidden, hidden + 1]), 2)
        c = rng.normal(size=depth) if with_c else np.zeros(depth)
        return np.column_stack([c, rng.uniform(-bounds, bounds, (depth, bounds.size))])

    def held_out_loglik(self, cause: FloatArray, effect: FloatArray, seed: int, with_c: bool = True) -> float:
        """The first 80 % of the rows train a flow of each depth; the best on the other rows counts."""
        rng = np.random.default_rng(seed)
        data = np.stack([cause, effect])
        split = int(_TRAINING_SHARE * cause.size)
        batches = math.ceil(split / self.batch_size)
        losses = []
        for depth in self.depths:
            weights = self.initial_weights(depth, rng, with_c)
            moments = np.zeros((2, weights.size))
            schedule = PlateauSchedule(self.rate, _RATE_PATIENCE)
            for epoch in range(self.epochs):
                order = rng.permutation(split)
                done = epoch * batches
                loss = train_epoch(
                    weights,
                    moments,
                    data,
                    order,
                    self.batch_size,
                    schedule.rate,
                    done,
                    self.weight_decay,
                    with_c,
                )
                schedule.record(loss)
            losses.append(flow_loss(weights, data, np.arange(split, cause.size), np.empty_like(weights)))
        if not np.isfinite(losses).any():
            raise FloatingPointError("CAREFL diverged at every depth.")
        return -float(np.nanmin(losses)) / (cause.size - split)


@kernel
def train_epoch(
    weights: FloatArray,
    moments: FloatArray,
    data: FloatArray,
    order: IntArray,
    batch_size: int,
    rate: float,
    steps_done: int,
    weight_decay: float,
    with_c: bool,
) -> float:
    """Take an Adam step on each batch of ``order``, and return the summed loss."""
    gradient = np.empty(weights.shape)
    total = 0.0
    for start in range(0, order.size, batch_size):
        total += flow_loss(weights, data, order[start : start + batch_size], gradient)
        for layer in range(len(weights)):
            for k in range(weights.shape[1]):
                gradient[layer, k] += weight_decay * weights[layer, k]
            if not with_c:
                gradient[layer, _C] = 0
        steps_done += 1
        adam_step(weights.reshape(-1), gradient.reshape(-1), moments, rate, steps_done)
    return total


@kernel
def flow_loss(weights: FloatArray, data: FloatArray, rows: IntArray, gradient: FloatArray) -> float:
    """Return the negative log-likelihood summed over ``rows``, and write its gradient."""
    depth = len(weights)
    n = rows.size
    middle = (weights.shape[1] + 1) // 2
    of_g = slice(_C + 1, middle)
    of_t = slice(middle, weights.shape[1])
    cause = data[0]
    effect = data[1]

    a = np.empty((depth + 1, n))  # before each layer, and after the last
    b = np.empty((depth + 1, n))
    g = np.empty(n)
    stretch = np.empty((depth, n))  # exp(g)
    for i in range(n):
        a[0, i] = cause[rows[i]]
        b[0, i] = effect[rows[i]]
    total = 2 * math.log(2) * n
    for layer in range(depth):
        c = weights[layer, _C]
        _network(weights[layer, of_g], a[layer], g)
        _network(weights[layer, of_t], a[layer], b[layer + 1])
        for i in range(n):
            total -= c + g[i]
            stretch[layer, i] = exp(g[i])
        for i in range(n):
            a[layer + 1, i] = exp(c) * a[layer, i] + c
        for i in range(n):
            b[layer + 1, i] += stretch[layer, i] * b[layer, i]

    by_a = np.empty(n)
    by_b = np.empty(n)
    by_g = np.empty(n)
    for i in range(n):
        total += abs(a[depth, i]) + abs(b[depth, i])
        by_a[i] = math.copysign(1.0, a[depth, i])
        by_b[i] = math.copysign(1.0, b[depth, i])
    for layer in range(depth - 1, -1, -1):
        scale = exp(weights[layer, _C])
        by_c = 0.0
        for i in range(n):
            by_c += by_a[i] * (scale * a[layer, i] + 1) - 1
            by_a[i] *= scale
        gradient[layer, _C] = by_c
        _network_backward(weights[layer, of_t], a[layer], by_b, gradient[layer, of_t], by_a)
        for i in range(n):
            by_b[i] *= stretch[layer, i]
            by_g[i] = by_b[i] * b[layer, i] - 1
        _network_backward(weights[layer, of_g], a[layer], by_g, gradient[layer, of_g], by_a)
    return total


@kernel
def _network(weights: FloatArray, x: FloatArray, output: FloatArray) -> None:
    """Write g or t. The weights are a slope, a shift and an output weight per unit, and then the bias."""
    hidden = weights.size // 3
    output.fill(weights[-1])
    for unit in range(hidden):
        slope = weights[unit]
        shift = weights[hidden + unit]
        weight = weights[2 * hidden + unit]
        for i in range(x.size):
            level = slope * x[i] + shift
            output[i] += weight * level * (1.0 if level > 0 else _LEAK)


@kernel
def _network_backward(
    weights: FloatArray, x: FloatArray, by_output: FloatArray, gradient: FloatArray, by_x: FloatArray
) -> None:
    """Write the gradient by the weights, and add the derivatives by the input to ``by_x``."""
    hidden = weights.size // 3
    by_bias = 0.0
    for i in range(x.size):
        by_bias += by_output[i]
    gradient[-1] = by_bias
    for unit in range(hidden):
        slope = weights[unit]
        shift = weights[hidden + unit]
        weight = weights[2 * hidden + unit]
        passed = 0.0
        passed_times_x = 0.0
        for i in range(x.size):
            signal = by_output[i] * (1.0 if slope * x[i] + shift > 0 else _LEAK)
            passed += signal
            passed_times_x += signal * x[i]
            by_x[i] += signal * weight * slope
        gradient[unit] = weight * passed_times_x
        gradient[hidden + unit] = weight * passed
        gradient[2 * hidden + unit] = slope * passed_times_x + shift * passed
