"""A recorded variable regressed on others, of any kind and number: none gives its own density."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray
from skewd.flexible.conditional import Conditional, fit_conditional
from skewd.flexible.recorded import Recorded
from skewd.flexible.terms import Resolution, Term


@dataclass(frozen=True, eq=False)
class Covariate:
    """A standardised variable with the fineness of its two splines, or else the numbered levels of a category."""

    values: FloatArray
    location: Resolution | None = None
    scale: Resolution | None = None

    def at(self, rows: np.ndarray | slice) -> "Covariate":
        return Covariate(self.values[rows], self.location, self.scale)

    def term(self, resolution: Resolution | None) -> Term:
        if resolution is None:
            return Term.of_levels(np.unique(self.values, return_inverse=True)[1])
        return Term.of(self.values, resolution)


def regress(y: Recorded, covariates: Sequence[Covariate]) -> Conditional:
    covariates = covariates or [Covariate(np.zeros(y.values.size))]
    location = [covariate.term(covariate.location) for covariate in covariates]
    scale = [covariate.term(covariate.scale) for covariate in covariates]
    return fit_conditional(location, scale, y)
