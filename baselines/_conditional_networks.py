"""HOST's conditional densities: many small models of one table, trained together.

A model predicts one column from a subset of the others. It has a two-layer network for each parameter of its
density. These lie side by side in one hidden and one output layer, with no connection between them.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from skewd.arrays import FloatArray, IntArray
from skewd.numerics.compiled import kernel

from ._densities import (
    COMPONENTS,
    Likelihood,
    bounded_gaussian_loss,
    bounded_gaussian_scores,
    mixture_loss,
    mixture_scores,
)
from ._normalised_layers import Layer, Signals, backward, forward, make_layer, make_signals
from ._optimisers import PlateauSchedule, adam_step, amsgrad_step

_GRADIENT_BOUND = 1.0
_RATE_PATIENCE = 3  # epochs without a gain in training
_STOPPING_PATIENCE = 10  # epochs without a gain on the held-out rows
_LEAST_GAIN = 1e-4


class Models(NamedTuple):
    """What to fit. A model of weight 0 is idle, and its parameters stay at zero."""

    targets: IntArray
    inputs: NDArray[np.bool_]  # [model, column]
    weights: FloatArray  # in the objective
    penalty: float  # on the sum of all parameters' absolute values


class Batch(NamedTuple):
    """The models' layers, some rows of the table, and the memory to pass those through one model."""

    models: Models
    hidden: Layer
    output: Layer
    columns: FloatArray
    at_hidden: Signals
    at_output: Signals


class Family(NamedTuple):
    """A kind of conditional density, its networks, and their training."""

    networks: int
    hidden_units: int  # of each network
    output_units: int
    normalised_output: bool
    loss: Callable[[Batch, bool], float]  # a compiled call of :func:`_weighted_loss`
    normal_scores: Callable[[FloatArray, FloatArray], FloatArray]
    amsgrad: bool
    weight_decay: float
    batch_size: int
    held_out_share: float


@kernel
def _predict(batch: Batch, model: int, training: bool) -> None:
    varies = batch.models.inputs[model].any()
    forward(batch.hidden, model, batch.columns, batch.at_hidden, training, varies)
    forward(batch.output, model, batch.at_hidden.values, batch.at_output, training, varies)


@numba.njit(inline="always")  # a kernel that passes a function on at run time could not be cached
def _weighted_loss(batch: Batch, training: bool, likelihood: Likelihood) -> float:
    """Return the models' negative log-likelihood. In training, also write its gradient."""
    models, hidden, output, columns, at_hidden, at_output = batch
    not_needed = np.empty((0, 0))
    total = 0.0
    for model, weight in enumerate(models.weights):
        if weight == 0:
            continue
        _predict(batch, model, training)
        total += weight * likelihood(columns[models.targets[model]], at_output.values, at_output.slopes)
        if training:
            slopes = at_output.slopes.reshape(-1)
            for i in range(slopes.size):
                slopes[i] *= weight
            backward(output, model, at_hidden.values, at_output, at_hidden.slopes)
            backward(hidden, model, columns, at_hidden, not_needed)
    return total


@kernel
def _weighted_gaussian_loss(batch: Batch, training: bool) -> float:
    return _weighted_loss(batch, training, bounded_gaussian_loss)


@kernel
def _weighted_mixture_loss(batch: Batch, training: bool) -> float:
    return _weighted_loss(batch, training, mixture_loss)


#: For the order.
GAUSSIAN = Family(
    networks=2,
    hidden_units=32,
    output_units=1,
    normalised_output=False,
    loss=_weighted_gaussian_loss,
    normal_scores=bounded_gaussian_scores,
    amsgrad=True,
    weight_decay=0.0,
    batch_size=2048,
    held_out_share=0.1,
)
#: For the edges.
MIXTURE = Family(
    networks=3,
    hidden_units=4,
    output_units=COMPONENTS,
    normalised_output=True,
    loss=_weighted_mixture_loss,
    normal_scores=mixture_scores,
    amsgrad=False,
    weight_decay=5e-5,
    batch_size=512,
    held_out_share=0.2,
)


class Networks:
    """The models' networks and the state of their optimiser. Data come with one row per column of the table."""

    def __init__(self, family: Family, models: Models, rng: np.random.Generator) -> None:
        self._family = family
        self._models = models
        self.layers = (_hidden_layer(family, models, rng), _output_layer(family, models, rng))
        for layer in self.layers:
            layer.parameters[models.weights == 0] = 0.0
        self._moments = [np.zeros((2, layer.parameters.size)) for layer in self.layers]
        self._largest_squares = [np.zeros(layer.parameters.size) for layer in self.layers]  # AMSGrad's
        self._steps = 0

    def objective(self, columns: FloatArray, training: bool = False) -> float:
        """Return the penalised loss. In training, write the gradient of the loss without the penalty."""
        size = sum(np.abs(layer.parameters).sum() for layer in self.layers)
        return self._family.loss(self._batch(columns), training) + self._models.penalty * size

    def step(self, columns: FloatArray, rate: float) -> float:
        """Take one step of the optimiser, and return the objective before it."""
        objective = self.objective(columns, training=True)
        self._steps += 1
        for layer, moments, largest in zip(self.layers, self._moments, self._largest_squares, strict=True):
            parameters = layer.parameters.reshape(-1)
            gradient = layer.gradient.reshape(-1) + self._models.penalty * np.sign(parameters)
            gradient = gradient.clip(-_GRADIENT_BOUND, _GRADIENT_BOUND)
            gradient += self._family.weight_decay * parameters
            if self._family.amsgrad:
                amsgrad_step(parameters, gradient, moments, largest, rate, self._steps)
            else:
                adam_step(parameters, gradient, moments, rate, self._steps)
        return objective

    def normal_scores(self, columns: FloatArray) -> FloatArray:
        """Return each model's target, mapped to N(0, 1) given its inputs; zeros for an idle model."""
        scores = np.zeros((len(self._models.targets), columns.shape[1]))
        for start in range(0, columns.shape[1], self._family.batch_size):
            rows = slice(start, start + self._family.batch_size)
            batch = self._batch(columns[:, rows])
            for model in np.flatnonzero(self._models.weights).tolist():
                _predict(batch, model, False)
                target = batch.columns[self._models.targets[model]]
                scores[model, rows] = self._family.normal_scores(target, batch.at_output.values)
        return scores

    def _batch(self, columns: FloatArray) -> Batch:
        hidden, output = self.layers
        rows = columns.shape[1]
        return Batch(
            self._models,
            hidden,
            output,
            np.ascontiguousarray(columns),
            make_signals(hidden, rows),
            make_signals(output, rows),
        )


def _hidden_layer(family: Family, models: Models, rng: np.random.Generator) -> Layer:
    connected = np.repeat(models.inputs[:, None, :], family.networks * family.hidden_units, axis=1)
    weights = rng.uniform(-1, 1, connected.shape)
    biases = rng.uniform(-1, 1, connected.shape[:2])
    return make_layer(connected, weights, biases, normalised=True)


def _output_layer(family: Family, models: Models, rng: np.random.Generator) -> Layer:
    one_network = np.ones((family.output_units, family.hidden_units), dtype=bool)
    side_by_side = np.kron(np.eye(family.networks, dtype=bool), one_network)
    connected = np.tile(side_by_side, (len(models.targets), 1, 1))
    weights = np.zeros(connected.shape)
    weights[connected] = rng.uniform(-1, 1, connected.sum())
    biases = rng.uniform(-1, 1, connected.shape[:2])
    return make_layer(connected, weights, biases, family.normalised_output)


def normal_scores(
    family: Family, models: Models, table: FloatArray, epochs: int, rate: float, rng: np.random.Generator
) -> FloatArray:
    """Train with early stopping. Return each model's target, mapped to N(0, 1) given the model's inputs."""
    n = len(table)
    held_out, training = np.split(rng.permutation(n), [math.ceil(family.held_out_share * n)])
    batches = math.ceil(training.size / family.batch_size)
    networks = Networks(family, models, rng)
    schedule = PlateauSchedule(rate, _RATE_PATIENCE)
    best = math.inf
    stalled = 0
    for _ in range(epochs):
        equal_batches = np.resize(rng.permutation(training), (batches, training.size // batches))
        schedule.record(sum(networks.step(table[rows].T, schedule.rate) for rows in equal_batches))
        objective = networks.objective(table[held_out].T)
        if objective < best - _LEAST_GAIN:
            best = objective
            stalled = 0
        else:
            stalled += 1
        if stalled == _STOPPING_PATIENCE:
            break
    scores = networks.normal_scores(table.T)
    if not np.isfinite(scores).all():
        raise FloatingPointError("HOST diverged: its residuals are not finite.")
    return scores
