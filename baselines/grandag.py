"""GraN-DAG++ (Lachapelle et al. 2020): Gaussian location-scale networks under an acyclicity constraint."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.sparse.csgraph import connected_components

from skewd.arrays import Adjacency, FloatArray, standardise
from skewd.methods.base import GraphMethod

from ._checks import require_usable
from ._node_networks import LEAK, Descent, Layers, descend, node_loss, workspace, zero_layers

_RECORD_EVERY = 100  # steps between evaluations on the held-out rows
_TRAINING_SHARE = 0.8
_LEAST_DESCENT = 1e-4  # per step; a subproblem whose held-out objective falls more slowly is solved

# The penalty μ grows whenever a subproblem leaves h above a share of its previous value.
_FIRST_PENALTY = 1e-3
_PENALTY_GROWTH = 10
_ENOUGH_SHRINKAGE = 0.9


@dataclass(frozen=True)
class GranDag(GraphMethod):
    """The original's defaults, without pre-selection or pruning."""

    rows: ClassVar[tuple[str, ...]] = ("GraN-DAG++",)

    hidden_units: int = 10
    rate: float = 1e-3
    batch_size: int = 64
    max_steps: int = 100_000
    weakest_edge: float = 1e-4  # an input whose path strength falls to this is masked for good
    acyclic_below: float = 1e-8
    standardised: bool = False

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        require_usable("GraN-DAG++", *table.T)
        rng = np.random.default_rng(seed)
        data = rng.permutation(standardise(table) if self.standardised else table)
        with_ones = np.column_stack([data, np.ones(len(data))])
        training, held_out = np.split(with_ones, [int(_TRAINING_SHARE * len(data))])
        state = self.start(training, rng)
        self._solve(state, held_out, rng)
        return {"GraN-DAG++": drop_weakest_until_acyclic(state.mask, _sensitivities(state.layers, training))}

    def start(self, training: FloatArray, rng: np.random.Generator) -> Descent:
        """Return Xavier-uniform networks with every edge allowed. ``training`` ends with a column of ones."""
        nodes = training.shape[1] - 1
        layers = zero_layers(nodes, self.hidden_units)
        gradient = zero_layers(nodes, self.hidden_units)
        squared_gain = 2 / (1 + LEAK**2)
        for layer in (layers.first, layers.second, layers.last):
            weights = layer[:, :, :-1]
            bound = math.sqrt(squared_gain * 6 / sum(weights.shape[1:]))
            weights[:] = rng.uniform(-bound, bound, weights.shape)
        mask = 1 - np.eye(nodes)
        layers.first[:, :, :-1] *= mask[:, None, :]
        work = workspace(layers, min(self.batch_size, len(training)))
        return Descent(
            layers, gradient, np.zeros_like(layers.flat), mask, np.array(training, order="C"), work
        )

    def _solve(self, state: Descent, held_out: FloatArray, rng: np.random.Generator) -> None:
        """Run the augmented Lagrangian method until the constraint h is met."""
        batch = held_out.T.copy()
        work = workspace(state.layers, len(held_out))
        batch_size = state.work.outputs.shape[1]
        multiplier = 0.0
        penalty = _FIRST_PENALTY
        previous_cycles = math.inf
        records: list[float] = []
        for step in range(0, self.max_steps, _RECORD_EVERY):
            uniforms = rng.random((_RECORD_EVERY if step else 1, batch_size))
            cycles = descend(
                state, uniforms, self.rate, multiplier, penalty, self.weakest_edge, self.acyclic_below
            )
            if not math.isfinite(cycles):
                raise FloatingPointError(
                    f"GraN-DAG++ diverged within {step + 1} steps. For large values, set standardised=true."
                )
            if cycles <= self.acyclic_below:
                return
            loss = sum(
                node_loss(state.layers, state.gradient, j, batch, work) for j in range(len(state.mask))
            )
            records.append(loss + multiplier * cycles + penalty * cycles**2 / 2)
            if step and step % (2 * _RECORD_EVERY) == 0 and _has_converged(*records[-3:]):
                multiplier += penalty * cycles
                if cycles > _ENOUGH_SHRINKAGE * previous_cycles:
                    penalty *= _PENALTY_GROWTH
                previous_cycles = cycles
                state.mean_square.fill(0.0)
                records[-1] = loss + multiplier * cycles + penalty * cycles**2 / 2
        raise RuntimeError(f"GraN-DAG++ found no acyclic graph in {self.max_steps} steps.")


def _has_converged(oldest: float, middle: float, newest: float) -> bool:
    monotone = min(oldest, newest) < middle < max(oldest, newest)
    return monotone and (newest - oldest) / _RECORD_EVERY > -_LEAST_DESCENT


def _sensitivities(layers: Layers, training: FloatArray) -> FloatArray:
    """Return the mean of |∂ ln p_j / ∂x_i| at [i, j], up to a common factor."""
    nodes, hidden = layers.first.shape[:2]
    batch = training.T.copy()
    work = workspace(layers, len(training))
    unused = zero_layers(nodes, hidden)
    sensitivities = np.empty((nodes, nodes))
    for node in range(nodes):
        node_loss(layers, unused, node, batch, work)
        sensitivities[:, node] = np.abs(layers.first[node, :, :-1].T @ work.by_first[:hidden]).mean(axis=1)
    return sensitivities


def drop_weakest_until_acyclic(mask: FloatArray, strengths: FloatArray) -> Adjacency:
    """Remove edges from the weakest up, whether or not they lie on a cycle, until no cycle is left."""
    graph = mask.astype(np.int8)
    for edge in np.argsort(strengths, axis=None, kind="stable"):
        if connected_components(graph, connection="strong")[0] == len(graph):
            break
        graph.flat[edge] = 0
    return graph
