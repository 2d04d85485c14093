"""SkewD for two variables, as the experiments run it: on the data as they are, always with a decision."""

from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray
from skewd.datasets.items import Item, Pair
from skewd.methods.base import Outcome, PairMethod
from skewd.model.algorithm import Stages
from skewd.pairs.pair import StandardPair
from skewd.pairs.rules import PaperModel

_CURVE_POINTS = 25
_ROWS = {"ll": "SkewD-LL", "it": "SkewD-IT", "kde": "SkewD-LL (KDE)"}


@dataclass(frozen=True)
class SkewD(PaperModel, PairMethod):
    """The paper's three rules."""

    rows = tuple(_ROWS.values())
    added_settings = ("noise", "constant_scale", "location_penalty", "scale_penalty", "marginal")

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        return {_ROWS[rule]: score for rule, score in self.fit(StandardPair.of(x, y), seed).scores().items()}

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Pair)
        fits = self.fit(StandardPair.of(item.x, item.y), seed)
        outcome: Outcome = {_ROWS[rule]: {"score": score} for rule, score in fits.scores().items()}
        forward = convergence_curves("forward", fits.models["x->y"].estimate.stages)
        backward = convergence_curves("backward", fits.models["y->x"].estimate.stages)
        outcome["SkewD-LL"]["curves"] = forward | backward
        return outcome


def convergence_curves(prefix: str, stages: Stages) -> dict[str, list[tuple[int, float]]]:
    """Return each stage's objective at a few iterations, spaced logarithmically."""
    return {
        f"{prefix}/{name}": [
            (int(step), round(float(stage.trace[step]), 4))
            for step in np.unique(np.geomspace(1, stage.trace.size, _CURVE_POINTS).round().astype(int) - 1)
            if np.isfinite(stage.trace[step])
        ]
        for name, stage in stages.items()
    }
