"""SkewD for two variables, as the experiments run it: on the data as they are, always with a decision."""

from dataclasses import dataclass, field

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.datasets.items import Item, Pair
from skewd.methods.base import Outcome, PairMethod
from skewd.model.problem import Stage
from skewd.model.solvers import Solver, estimate
from skewd.pairs.rules import FittedDirection, pair_problem, paper_scores

_ROWS = {"ll": "SkewD-LL", "it": "SkewD-IT", "kde": "SkewD-LL (KDE)"}


@dataclass(frozen=True)
class SkewD(PairMethod):
    """The paper's three rules."""

    rows = tuple(_ROWS.values())

    solver: Solver = field(default_factory=Solver)
    location_size: int = 14
    scale_size: int = 7
    folds: int = 8

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        return {row: record["score"] for row, record in self._outcome(x, y, seed).items()}

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Pair)
        return self._outcome(item.x, item.y, seed)

    def _outcome(self, x: FloatArray, y: FloatArray, seed: int) -> Outcome:
        fits, curves = [], dict[str, list[tuple[int, float]]]()
        for name, cause, effect in (("forward", x, y), ("backward", y, x)):
            problem = pair_problem(cause, effect, self.location_size, self.scale_size)
            found = estimate(problem, self.solver, np.full(2, np.nan), self.folds, seed)
            fits.append(FittedDirection.at(standardise(cause), problem, found.final.theta))
            curves |= convergence_curves(name, found.stages)
        outcome: Outcome = {
            _ROWS[rule]: {"score": score} for rule, score in paper_scores(fits[0], fits[1]).items()
        }
        outcome["SkewD-LL"]["curves"] = curves
        return outcome


def convergence_curves(prefix: str, stages: dict[str, Stage]) -> dict[str, list[tuple[int, float]]]:
    """Return each stage's objective at up to 25 iterations, spaced logarithmically."""
    return {
        f"{prefix}/{name}": [
            (int(step), round(float(stage.trace[step]), 4))
            for step in np.unique(np.geomspace(1, stage.trace.size, 25).round().astype(int) - 1)
            if np.isfinite(stage.trace[step])
        ]
        for name, stage in stages.items()
    }
