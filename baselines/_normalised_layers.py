"""The layers of HOST's networks: linear, then optionally tanh and batch normalisation, as in PyTorch.

One layer object holds that layer of many models. Values are indexed [unit, row].
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from skewd.arrays import FloatArray
from skewd.numerics.compiled import kernel

from ._vector_math import tanh

# A unit's parameters are one weight per input, and then these three.
BIAS = -3
SCALE = -2
SHIFT = -1

_MOMENTUM = 0.1  # of the running statistics
_VARIANCE_OFFSET = 1e-5


class Layer(NamedTuple):
    """Arrays indexed [model, unit, ...]. Training updates the last four in place."""

    normalised: bool  # False for a layer that is only linear
    connected: NDArray[np.bool_]  # [model, unit, input]; any other weight stays at zero
    parameters: FloatArray
    gradient: FloatArray
    running_mean: FloatArray
    running_variance: FloatArray


class Signals(NamedTuple):
    """What passes through one model's layer."""

    values: FloatArray
    slopes: FloatArray  # of the loss, by the values
    deviations: FloatArray  # of tanh from its mean
    mean: FloatArray
    inverse_std: FloatArray


def make_layer(
    connected: NDArray[np.bool_], weights: FloatArray, biases: FloatArray, normalised: bool
) -> Layer:
    """Start as PyTorch would, from ``weights`` and ``biases`` that are uniform on (-1, 1)."""
    bound = 1 / np.sqrt(np.maximum(connected.sum(axis=-1), 1))
    scales = np.full(biases.shape, float(normalised))
    shifts = np.zeros(biases.shape)
    parameters = np.dstack([bound[..., None] * connected * weights, bound * biases, scales, shifts])
    return Layer(
        normalised,
        np.ascontiguousarray(connected),
        np.ascontiguousarray(parameters),
        gradient=np.zeros(parameters.shape),
        running_mean=np.zeros(biases.shape),
        running_variance=np.ones(biases.shape),
    )


def make_signals(layer: Layer, rows: int) -> Signals:
    """Return the memory for a batch of ``rows``."""
    units = layer.parameters.shape[1]
    return Signals(*np.empty((3, units, rows)), *np.empty((2, units)))


@kernel
def forward(
    layer: Layer, model: int, inputs: FloatArray, signals: Signals, training: bool, varies: bool
) -> None:
    """Write the values. Unless the model's input ``varies``, normalisation leaves only the shift."""
    rows = inputs.shape[1]
    parameters = layer.parameters[model]
    values = signals.values
    deviations = signals.deviations
    for unit in range(len(parameters)):
        values[unit].fill(parameters[unit, BIAS])
        for source in range(len(inputs)):
            if layer.connected[model, unit, source]:
                weight = parameters[unit, source]
                for i in range(rows):
                    values[unit, i] += weight * inputs[source, i]
        if not layer.normalised:
            continue

        total = 0.0
        for i in range(rows):
            values[unit, i] = tanh(values[unit, i])
            total += values[unit, i]
        mean = total / rows if training else layer.running_mean[model, unit]
        squares = 0.0
        for i in range(rows):
            deviations[unit, i] = values[unit, i] - mean
            squares += deviations[unit, i] ** 2
        variance = squares / rows if training else layer.running_variance[model, unit]
        if training:
            unbiased = squares / (rows - 1)
            layer.running_mean[model, unit] += _MOMENTUM * (mean - layer.running_mean[model, unit])
            layer.running_variance[model, unit] += _MOMENTUM * (
                unbiased - layer.running_variance[model, unit]
            )

        inverse_std = 1 / math.sqrt(variance + _VARIANCE_OFFSET) if varies else 0.0
        signals.mean[unit] = mean
        signals.inverse_std[unit] = inverse_std
        gain = parameters[unit, SCALE] * inverse_std
        shift = parameters[unit, SHIFT]
        for i in range(rows):
            values[unit, i] = gain * deviations[unit, i] + shift


@kernel
def backward(layer: Layer, model: int, inputs: FloatArray, signals: Signals, by_inputs: FloatArray) -> None:
    """Write the model's gradient, and the slopes ``by_inputs`` unless that has no rows. Uses up the slopes."""
    rows = inputs.shape[1]
    parameters = layer.parameters[model]
    gradient = layer.gradient[model]
    slopes = signals.slopes
    by_inputs.fill(0.0)
    for unit in range(len(parameters)):
        if layer.normalised:
            _undo_normalised_tanh(parameters[unit], gradient[unit], signals, unit)
        by_bias = 0.0
        for i in range(rows):
            by_bias += slopes[unit, i]
        gradient[unit, BIAS] = by_bias
        for source in range(len(inputs)):
            if not layer.connected[model, unit, source]:
                continue
            by_weight = 0.0
            for i in range(rows):
                by_weight += slopes[unit, i] * inputs[source, i]
            gradient[unit, source] = by_weight
            if len(by_inputs):
                weight = parameters[unit, source]
                for i in range(rows):
                    by_inputs[source, i] += weight * slopes[unit, i]


@kernel
def _undo_normalised_tanh(parameters: FloatArray, gradient: FloatArray, signals: Signals, unit: int) -> None:
    """Write a unit's gradient by its scale and shift, and turn its slopes into those by its linear part."""
    slopes = signals.slopes[unit]
    deviations = signals.deviations[unit]
    mean = signals.mean[unit]
    inverse_std = signals.inverse_std[unit]
    by_shift = 0.0
    by_gain = 0.0
    for i in range(slopes.size):
        by_shift += slopes[i]
        by_gain += slopes[i] * deviations[i]
    gradient[SHIFT] = by_shift
    gradient[SCALE] = by_gain * inverse_std

    # Every row also acts through the batch's mean and variance.
    through_mean = by_shift / slopes.size
    through_variance = by_gain * inverse_std**2 / slopes.size
    gain = parameters[SCALE] * inverse_std
    for i in range(slopes.size):
        by_tanh = gain * (slopes[i] - through_mean - through_variance * deviations[i])
        slopes[i] = by_tanh * (1 - (mean + deviations[i]) ** 2)
