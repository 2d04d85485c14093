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


@dataclass(frozen=True)
class Carefl(PairMethod):
    """Each layer maps (a, b) to (exp(c) a + c, exp(g(a)) b + t(a)), and the result is taken to be Laplace."""

    rows: ClassVar[tuple[str, ...]] = ("CAREFL",)

    depths: Sequence[int] = (1, 3)
    hidden_units: int = 5
    epochs: int = 750
    batch_size: int = 128
    rate: float = 1e-3

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable("CAREFL", x, y)
        x, y = standardise(x), standardise(y)
        return {"CAREFL": self._held_out_loglik(x, y, seed) - self._held_out_loglik(y, x, seed)}

    def initial_weights(self, depth: int, rng: np.random.Generator) -> FloatArray:
        """Return a row per layer: c, then for g and for t the slopes, shifts, output weights and bias."""
        hidden = self.hidden_units
        bounds = np.tile(np.repeat([1.0, hidden**-0.5], [2 * hidden, hidden + 1]), 2)
        return np.column_stack([rng.normal(size=depth), rng.uniform(-bounds, bounds, (depth, bounds.size))])

    def _held_out_loglik(self, cause: FloatArray, effect: FloatArray, seed: int) -> float:
        """The first 80 % of the rows train a flow of each depth; the best on the other rows counts."""
        rng, data, split = np.random.default_rng(seed), np.stack([cause, effect]), int(0.8 * cause.size)
        losses = []
        for depth in self.depths:
            weights, schedule = self.initial_weights(depth, rng), PlateauSchedule(self.rate, patience=3)
            moments, batches = np.zeros((2, weights.size)), math.ceil(split / self.batch_size)
            for epoch in range(self.epochs):
                order, done = rng.permutation(split), epoch * batches
                schedule.record(
                    train_epoch(weights, moments, data, order, self.batch_size, schedule.rate, done)
                )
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
) -> float:
    """Take an Adam step on each batch of ``order``, and return the summed loss."""
    gradient, total = np.empty(weights.shape), 0.0
    for start in range(0, order.size, batch_size):
        total += flow_loss(weights, data, order[start : start + batch_size], gradient)
        steps_done += 1
        adam_step(weights.reshape(-1), gradient.reshape(-1), moments, rate, steps_done)
    return total


@kernel
def flow_loss(weights: FloatArray, data: FloatArray, rows: IntArray, gradient: FloatArray) -> float:
    """Return the negative log-likelihood summed over ``rows``, and write its gradient."""
    depth, n, middle = len(weights), rows.size, (weights.shape[1] + 1) // 2
    a, b, stretch = np.empty((depth + 1, n)), np.empty((depth + 1, n)), np.empty((depth, n))
    by_a, by_b, by_g = np.empty(n), np.empty(n), np.empty(n)
    for i in range(n):
        a[0, i], b[0, i] = data[0, rows[i]], data[1, rows[i]]
    total = 2 * math.log(2) * n
    for layer in range(depth):
        c = weights[layer, 0]
        _network(weights[layer, 1:middle], a[layer], stretch[layer])
        _network(weights[layer, middle:], a[layer], b[layer + 1])
        for i in range(n):
            total -= c + stretch[layer, i]
            stretch[layer, i] = exp(stretch[layer, i])
        for i in range(n):
            a[layer + 1, i] = exp(c) * a[layer, i] + c
        for i in range(n):
            b[layer + 1, i] += stretch[layer, i] * b[layer, i]
    for i in range(n):
        total += abs(a[depth, i]) + abs(b[depth, i])
        by_a[i], by_b[i] = math.copysign(1.0, a[depth, i]), math.copysign(1.0, b[depth, i])
    for layer in range(depth - 1, -1, -1):
        scale, by_c = exp(weights[layer, 0]), 0.0
        for i in range(n):
            by_c += by_a[i] * (scale * a[layer, i] + 1) - 1
            by_a[i] *= scale
        gradient[layer, 0] = by_c
        _network_backward(weights[layer, middle:], a[layer], by_b, gradient[layer, middle:], by_a)
        for i in range(n):
            by_b[i] *= stretch[layer, i]
            by_g[i] = by_b[i] * b[layer, i] - 1
        _network_backward(weights[layer, 1:middle], a[layer], by_g, gradient[layer, 1:middle], by_a)
    return total


@kernel
def _network(weights: FloatArray, x: FloatArray, output: FloatArray) -> None:
    hidden = weights.size // 3
    output.fill(weights[-1])
    for unit in range(hidden):
        slope, shift, weight = weights[unit], weights[hidden + unit], weights[2 * hidden + unit]
        for i in range(x.size):
            level = slope * x[i] + shift
            output[i] += weight * level * (1.0 if level > 0 else _LEAK)


@kernel
def _network_backward(
    weights: FloatArray, x: FloatArray, by_output: FloatArray, gradient: FloatArray, by_x: FloatArray
) -> None:
    """Write the gradient by the weights, and add the derivatives by the input to ``by_x``."""
    hidden, by_bias = weights.size // 3, 0.0
    for i in range(x.size):
        by_bias += by_output[i]
    gradient[-1] = by_bias
    for unit in range(hidden):
        slope, shift, weight = weights[unit], weights[hidden + unit], weights[2 * hidden + unit]
        passed = passed_times_x = 0.0
        for i in range(x.size):
            signal = by_output[i] * (1.0 if slope * x[i] + shift > 0 else _LEAK)
            passed += signal
            passed_times_x += signal * x[i]
            by_x[i] += signal * weight * slope
        gradient[unit], gradient[hidden + unit] = weight * passed_times_x, weight * passed
        gradient[2 * hidden + unit] = slope * passed_times_x + shift * passed
