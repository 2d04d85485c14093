"""HOST's conditional densities: many small networks on one table, trained together in JAX.

Arrays are indexed [model, network, unit, row]. A model predicts one column from a subset of the others.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax import Array
from numpy.typing import NDArray

from skewd.arrays import FloatArray, IntArray

from ._optimisers import PlateauSchedule

Layer = dict[str, Array]
Statistics = list[tuple[Array, Array]]  # each block's running mean and variance


class Family(NamedTuple):
    """A kind of conditional density, its networks, and their optimiser."""

    networks: int
    blocks: tuple[int, ...]  # the widths of the blocks: linear, tanh, batch normalisation
    linear_output: bool
    log_density: Callable[[Array, Array], Array]
    normal_score: Callable[[Array, Array], Array]
    optimiser: optax.GradientTransformation
    batch_size: int
    held_out_share: float


def _gaussian_score(outputs: Array, target: Array) -> Array:
    precision = 2 * jnp.exp(jnp.clip(outputs[:, 1, 0], -4, 4))
    return (target - outputs[:, 0, 0] / precision) * jnp.sqrt(precision)


def _gaussian_log_density(outputs: Array, target: Array) -> Array:
    log_precision = jnp.clip(outputs[:, 1, 0], -4, 4) + math.log(2)
    return (log_precision - _gaussian_score(outputs, target) ** 2 - math.log(2 * math.pi)) / 2


def _components(outputs: Array, target: Array) -> tuple[Array, Array]:
    return jax.nn.softmax(outputs[:, 2], axis=1), (target[:, None] - outputs[:, 0]) * jnp.exp(-outputs[:, 1])


def _mixture_log_density(outputs: Array, target: Array) -> Array:
    shares, z = _components(outputs, target)
    density = (shares * jnp.exp(-z * z / 2 - outputs[:, 1])).sum(axis=1) / math.sqrt(2 * math.pi)
    return jnp.log(jnp.maximum(density, 1e-8))


def _mixture_score(outputs: Array, target: Array) -> Array:
    shares, z = _components(outputs, target)
    probability = (shares * (1 + jax.lax.erf(z / math.sqrt(2))) / 2).sum(axis=1)
    return math.sqrt(2) * jax.lax.erf_inv(2 * jnp.clip(probability, 1e-6, 1 - 1e-6) - 1)


def _scale_by_amsgrad() -> optax.GradientTransformation:
    """PyTorch's AMSGrad, which takes the running maximum before the bias correction; optax takes it after."""
    adam = optax.scale_by_adam()

    def update(gradient: Any, state: Any, params: Any = None) -> tuple[Any, Any]:
        moments = adam.update(gradient, state[0])[1]
        largest = jax.tree.map(jnp.maximum, state[1], moments.nu)
        first, second = 1 - 0.9**moments.count, 1 - 0.999**moments.count
        direction = jax.tree.map(lambda m, v: m / first / (jnp.sqrt(v / second) + 1e-8), moments.mu, largest)
        return direction, (moments, largest)

    return optax.GradientTransformation(lambda params: (adam.init(params), adam.init(params).nu), update)


#: In natural parameters, for the order.
GAUSSIAN = Family(
    networks=2,
    blocks=(32,),
    linear_output=True,
    log_density=_gaussian_log_density,
    normal_score=_gaussian_score,
    optimiser=optax.chain(optax.clip(1.0), _scale_by_amsgrad()),
    batch_size=2048,
    held_out_share=0.1,
)
#: Four Gaussians, for the edges.
MIXTURE = Family(
    networks=3,
    blocks=(4, 4),
    linear_output=False,
    log_density=_mixture_log_density,
    normal_score=_mixture_score,
    optimiser=optax.chain(optax.clip(1.0), optax.add_decayed_weights(5e-5), optax.scale_by_adam()),
    batch_size=512,
    held_out_share=0.2,
)


class Models(NamedTuple):
    """What to fit. A model of weight 0 is idle; it keeps the shapes fixed, which saves compiling."""

    targets: IntArray
    inputs: NDArray[np.bool_]  # [model, column]
    weights: FloatArray  # in the objective
    penalty: float  # on the sum of all parameters' absolute values


def normal_scores(
    family: Family, models: Models, table: FloatArray, epochs: int, rate: float, rng: np.random.Generator
) -> FloatArray:
    """Train with early stopping. Return each model's target, mapped to N(0, 1) given the model's inputs."""
    columns, n = table.T.astype(np.float32), len(table)
    held_out, training = np.split(rng.permutation(n), [math.ceil(family.held_out_share * n)])
    batches = math.ceil(training.size / family.batch_size)
    layers, statistics = _initialise(family, models, rng)
    moments = jax.tree.map(
        lambda leaf: np.zeros(leaf.shape, leaf.dtype), jax.eval_shape(family.optimiser.init, layers)
    )
    schedule, best, stalled = PlateauSchedule(rate, patience=3), math.inf, 0
    for _ in range(epochs):
        total = 0.0
        for rows in np.resize(rng.permutation(training), (batches, training.size // batches)):
            layers, statistics, moments, loss = _step(
                family, models, layers, statistics, moments, columns[:, rows], schedule.rate
            )
            total += float(loss)
        schedule.record(total)
        loss = float(_evaluate(family, models, layers, statistics, columns[:, held_out])[0])
        best, stalled = (loss, 0) if loss < best - 1e-4 else (best, stalled + 1)
        if stalled == 10:
            break
    chunks = np.resize(np.arange(n), (math.ceil(n / held_out.size), held_out.size))
    scores = np.hstack(
        [_evaluate(family, models, layers, statistics, columns[:, rows])[1] for rows in chunks]
    )
    if not np.isfinite(scores).all():
        raise FloatingPointError("HOST diverged: its residuals are not finite.")
    return scores[:, :n].astype(float)


def _initialise(family: Family, models: Models, rng: np.random.Generator) -> tuple[list[Layer], Statistics]:
    """Start as PyTorch would, with zeros for unused inputs and idle models."""
    used, active = models.inputs[:, None, None, :], (models.weights > 0)[:, None, None, None]
    layers, statistics = [], []
    for depth, width in enumerate(family.blocks + (1,) * family.linear_output):
        shape = (len(models.targets), family.networks, width, 1)
        bound = active / np.sqrt(np.maximum(used.sum(axis=-1, keepdims=True), 1))
        layer = {
            "weight": bound * used * rng.uniform(-1, 1, (*shape[:3], used.shape[-1])),
            "bias": bound * rng.uniform(-1, 1, shape),
        }
        if depth < len(family.blocks):
            layer |= {"scale": active * np.ones(shape), "shift": np.zeros(shape)}
            statistics.append((np.zeros(shape), np.ones(shape)))
        layers.append(layer)
        used = np.ones((1, 1, 1, width), dtype=bool)
    return jax.tree.map(lambda leaf: leaf.astype(np.float32), (layers, statistics))


def _forward(
    models: Models, layers: list[Layer], statistics: Statistics, columns: Array, training: bool
) -> tuple[Array, Statistics]:
    # Without inputs there is nothing to normalise, and only the shift remains.
    has_inputs = jnp.any(models.inputs, axis=1)[:, None, None, None]
    values, updated, rows = columns, [], columns.shape[-1]
    for depth, layer in enumerate(layers):
        weight = layer["weight"] if depth else layer["weight"] * models.inputs[:, None, None, :]
        values = weight @ values + layer["bias"]
        if depth < len(statistics):
            values, (mean, variance) = jnp.tanh(values), statistics[depth]
            if training:
                old_mean, old_variance = mean, variance
                mean, variance = values.mean(axis=-1, keepdims=True), values.var(axis=-1, keepdims=True)
                updated.append(
                    (0.9 * old_mean + 0.1 * mean, 0.9 * old_variance + 0.1 * variance * rows / (rows - 1))
                )
            values = (values - mean) * (has_inputs * layer["scale"] * jax.lax.rsqrt(variance + 1e-5))
            values += layer["shift"]
    return values, updated


def _objective(family: Family, models: Models, layers: list[Layer], outputs: Array, columns: Array) -> Array:
    size = sum((leaf * jnp.sign(leaf)).sum() for leaf in jax.tree.leaves(layers))  # with slope 0 at 0
    loglik = family.log_density(outputs, columns[models.targets]).mean(axis=1)
    return models.penalty * size - loglik @ models.weights


@partial(jax.jit, static_argnums=0)
def _step(
    family: Family,
    models: Models,
    layers: list[Layer],
    statistics: Statistics,
    moments: Any,
    columns: Array,
    rate: float,
) -> tuple[list[Layer], Statistics, Any, Array]:
    def objective(layers: list[Layer]) -> tuple[Array, Statistics]:
        outputs, updated = _forward(models, layers, statistics, columns, training=True)
        return _objective(family, models, layers, outputs, columns), updated

    (loss, updated), gradient = jax.value_and_grad(objective, has_aux=True)(layers)
    direction, moments = family.optimiser.update(gradient, moments, layers)
    return jax.tree.map(lambda leaf, move: leaf - rate * move, layers, direction), updated, moments, loss


@partial(jax.jit, static_argnums=0)
def _evaluate(
    family: Family, models: Models, layers: list[Layer], statistics: Statistics, columns: Array
) -> tuple[Array, Array]:
    outputs, _ = _forward(models, layers, statistics, columns, training=False)
    scores = family.normal_score(outputs, columns[models.targets])
    return _objective(family, models, layers, outputs, columns), scores
