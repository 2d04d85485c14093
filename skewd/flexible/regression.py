"""A recorded variable regressed on others, of any kind and number: none gives its own density."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray
from skewd.flexible.conditional import Conditional, fit_conditional
from skewd.flexible.recorded import Recorded
from skewd.flexible.terms import Resolution, Term


@dataclass(frozen=True, eq=False)
class Predictor:
    """A standardised variable with the fineness of its two splines, or else the numbered levels of a category."""

    values: FloatArray
    location: Resolution | None = None
    scale: Resolution | None = None

    def at(self, rows: np.ndarray | slice) -> "Predictor":
        return Predictor(self.values[rows], self.location, self.scale)

    def term(self, resolution: Resolution | None) -> Term:
        if resolution is None:
            return Term.of_levels(np.unique(self.values, return_inverse=True)[1])
        return Term.of(self.values, resolution)


def regress(y: Recorded, predictors: Sequence[Predictor]) -> Conditional:
    predictors = predictors or [Predictor(np.zeros(y.values.size))]
    location = [predictor.term(predictor.location) for predictor in predictors]
    scale = [predictor.term(predictor.scale) for predictor in predictors]
    return fit_conditional(location, scale, y)
