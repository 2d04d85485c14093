"""The network and the training that LOCI and ROCHE share.

The network has one input, one tanh layer, and a trainable gain on each output. Being a smooth function of
one variable, it is evaluated at a few nodes and interpolated to the sample. Every ``_CHECK_EVERY`` steps the
result is compared with the network itself at every point. Where they differ, nodes are added and those steps
are repeated.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numba
import numpy as np

from skewd.arrays import FloatArray
from skewd.errors import InputError
from skewd.numerics.compiled import inlined, kernel

from ._densities import Likelihood
from ._optimisers import TorchStream, adam_step
from ._panels import Panels, interpolate, interpolate_transposed, make_panels, split_inaccurate
from ._vector_math import tanh

_CHECK_EVERY = 100


class Training(NamedTuple):
    """A stretch of training. The weights, the moments and the losses are updated in place."""

    y: FloatArray
    panels: Panels
    outputs: int
    weights: FloatArray
    moments: FloatArray
    steps_done: int
    rates: FloatArray
    losses: FloatArray


class _Layout(NamedTuple):
    """The number of hidden units, and where each part starts in the vector of weights."""

    hidden: int
    slopes: int
    shifts: int
    output_weights: int  # those of one output after another
    biases: int
    gains: int


class Fit(NamedTuple):
    """A trained network."""

    outputs: FloatArray  # one row per output, one column per observation
    losses: FloatArray  # before each step


@dataclass(frozen=True)
class ShallowNetwork:
    """The settings of the network and its training: full-batch Adam with a cosine schedule."""

    hidden_units: int = 100
    steps: int = 5000
    first_rate: float = 1e-2
    last_rate: float = 1e-6
    initial_seed: int = 711  # the published start, shared by all pairs and both directions
    tolerance: float = 1e-4  # on the interpolation error of each output; 0 turns interpolation off

    def initial_weights(self, outputs: int) -> FloatArray:
        """Return the hidden layer, the output layer and the gains, as PyTorch would draw them."""
        stream = TorchStream(self.initial_seed)
        layers = [stream.linear_layer(1, self.hidden_units), stream.linear_layer(self.hidden_units, outputs)]
        return np.concatenate([*layers, stream.uniform(1.0, 1), np.zeros(outputs - 1)])

    def train(self, x: FloatArray, y: FloatArray, outputs: int, advance: Callable[[Training], None]) -> Fit:
        """Train with ``advance``, a compiled call of :func:`take_steps` with the method's likelihood."""
        if self.steps < 1 or self.hidden_units < 1 or self.tolerance < 0:
            raise InputError("The network needs steps ≥ 1, hidden_units ≥ 1 and tolerance ≥ 0.")
        order = np.argsort(x, kind="stable")
        x = x[order]
        y = y[order]
        cosine = (1 + np.cos(np.pi * np.arange(self.steps) / self.steps)) / 2
        rates = self.last_rate + (self.first_rate - self.last_rate) * cosine
        weights = self.initial_weights(outputs)
        moments = np.zeros((2, weights.size))
        losses = np.empty(self.steps)
        exact, interpolated = np.empty((2, outputs, x.size))
        panels = make_panels(x, np.array([0, x.size]))
        done = 0
        while done < self.steps:
            span = slice(done, done + _CHECK_EVERY)
            trial = Training(
                y, panels, outputs, weights.copy(), moments.copy(), done, rates[span], losses[span]
            )
            advance(trial)
            exact = _evaluate(trial.weights, outputs, x)
            if not np.isfinite(exact).all():
                raise FloatingPointError(f"Training diverged within {done + trial.rates.size} steps.")
            interpolate(panels, _evaluate(trial.weights, outputs, panels.nodes), interpolated)
            finer = split_inaccurate(panels, x, np.abs(interpolated - exact).max(axis=0), self.tolerance)
            if finer is None:
                weights = trial.weights
                moments = trial.moments
                done = span.stop
            else:
                panels = finer
        return Fit(exact[:, np.argsort(order)], losses)


@numba.njit(inline="always")  # a kernel that passes a function on at run time could not be cached
def take_steps(training: Training, likelihood: Likelihood) -> None:
    """Take one Adam step for each of ``training.rates``."""
    panels = training.panels
    weights = training.weights
    outputs = training.outputs
    activations = np.empty((_layout(weights, outputs).hidden, panels.nodes.size))
    at_nodes = np.empty((outputs, panels.nodes.size))
    at_points = np.empty((outputs, training.y.size))
    slopes = np.empty((outputs, training.y.size))
    gradient = np.empty(weights.size)
    for step in range(training.rates.size):
        _forward(weights, panels.nodes, activations, at_nodes)
        interpolate(panels, at_nodes, at_points)
        training.losses[step] = likelihood(training.y, at_points, slopes)
        interpolate_transposed(panels, slopes, at_nodes)
        _backward(weights, panels.nodes, activations, at_nodes, gradient)
        adam_step(weights, gradient, training.moments, training.rates[step], training.steps_done + step + 1)


def _evaluate(weights: FloatArray, outputs: int, x: FloatArray) -> FloatArray:
    values = np.empty((outputs, x.size))
    _forward(weights, x, np.empty((1, x.size)), values)
    return values


@inlined
def _layout(weights: FloatArray, outputs: int) -> _Layout:
    gains = weights.size - outputs
    biases = gains - outputs
    hidden = biases // (2 + outputs)
    return _Layout(hidden, slopes=0, shifts=hidden, output_weights=2 * hidden, biases=biases, gains=gains)


@kernel
def _forward(weights: FloatArray, x: FloatArray, activations: FloatArray, values: FloatArray) -> None:
    """Write the outputs at ``x``. ``activations`` keeps a row per hidden unit, or has one row for scratch."""
    outputs = values.shape[0]
    at = _layout(weights, outputs)
    for k in range(outputs):
        values[k].fill(weights[at.gains + k] * weights[at.biases + k])
    for unit in range(at.hidden):
        row = min(unit, activations.shape[0] - 1)
        slope = weights[at.slopes + unit]
        shift = weights[at.shifts + unit]
        for i in range(x.size):
            activations[row, i] = tanh(slope * x[i] + shift)
        for k in range(outputs):
            weight = weights[at.gains + k] * weights[at.output_weights + k * at.hidden + unit]
            for i in range(x.size):
                values[k, i] += weight * activations[row, i]


@kernel
def _backward(
    weights: FloatArray, x: FloatArray, activations: FloatArray, slopes: FloatArray, gradient: FloatArray
) -> None:
    """Write the gradient by the weights, given the ``slopes`` of the loss by the outputs at ``x``."""
    outputs = slopes.shape[0]
    at = _layout(weights, outputs)
    gradient.fill(0.0)
    for k in range(outputs):
        gain = weights[at.gains + k]
        total = 0.0
        for i in range(x.size):
            total += slopes[k, i]
        gradient[at.biases + k] = gain * total
        gradient[at.gains + k] = weights[at.biases + k] * total
        for unit in range(at.hidden):
            by_weight = 0.0
            by_slope = 0.0
            by_shift = 0.0
            for i in range(x.size):
                by_weight += slopes[k, i] * activations[unit, i]
                by_input = slopes[k, i] * (1 - activations[unit, i] ** 2)
                by_slope += by_input * x[i]
                by_shift += by_input
            index = at.output_weights + k * at.hidden + unit
            gradient[at.slopes + unit] += gain * weights[index] * by_slope
            gradient[at.shifts + unit] += gain * weights[index] * by_shift
            gradient[index] = gain * by_weight
            gradient[at.gains + k] += weights[index] * by_weight
