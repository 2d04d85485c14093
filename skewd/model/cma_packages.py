"""The two CMA-ES packages behind one interface: ask for a generation, then tell its losses."""

import warnings
from typing import Any

import numpy as np

from skewd.arrays import FloatArray
from skewd.numerics.newton_step import Bounds

COLLAPSED = 1e-3  # a generation whose values span less has shrunk to a point
_STEP_SIZE = 1.0


class Cma:
    """The ``cma`` package, kept from writing files and from touching NumPy's global seed.

    Candidates are mirrored into the bounds here, since the package does that one at a time, at several times
    the cost of the likelihood.
    """

    def __init__(self, start: FloatArray, bounds: Bounds, population: int, rng: np.random.Generator) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about its plotting
            import cma
        options = {
            "popsize": population,
            "seed": np.nan,
            "randn": lambda *shape: rng.standard_normal(shape),
            "verbose": -9,
            "verb_log": 0,
            "signals_filename": "",
        }
        self._strategy = cma.CMAEvolutionStrategy(start, _STEP_SIZE, options)
        self._bounded = np.isfinite(bounds.lower)
        self._lower = bounds.lower[self._bounded]
        self._span = bounds.upper[self._bounded] - self._lower

    def ask(self) -> FloatArray:
        self._asked = self._strategy.ask()
        population = np.array(self._asked)
        folded = (population[:, self._bounded] - self._lower) % (2 * self._span)
        population[:, self._bounded] = self._lower + self._span - np.abs(folded - self._span)
        return population

    def tell(self, losses: FloatArray) -> bool:
        """Pass on the losses, and return whether the population has collapsed to a point."""
        self._strategy.tell(self._asked, losses.tolist())
        return bool(np.ptp(losses) < COLLAPSED)


class Cmaes:
    """The ``cmaes`` package with learning-rate adaptation, as the authors ran it."""

    def __init__(self, start: FloatArray, bounds: Bounds, population: int, rng: np.random.Generator) -> None:
        from cmaes import CMA

        seed = int(rng.integers(2**31))
        self._strategy: Any = CMA(
            start.copy(),
            _STEP_SIZE,
            np.column_stack(bounds),
            seed=seed,
            population_size=population,
            lr_adapt=True,
        )

    def ask(self) -> FloatArray:
        self._asked = np.array([self._strategy.ask() for _ in range(self._strategy.population_size)])
        return self._asked

    def tell(self, losses: FloatArray) -> bool:
        self._strategy.tell(list(zip(self._asked, losses, strict=True)))
        return False
