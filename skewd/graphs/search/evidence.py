"""SkewD-Search's score of a node given its parents: the evidence of the simplest model that the data accept."""

import math
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray
from skewd.graphs.constants import Penalty, Search
from skewd.graphs.nodes.columns import NodeColumns
from skewd.graphs.nodes.curved import CurvedModel
from skewd.graphs.nodes.fit import Fit, Parents, can_fit
from skewd.graphs.nodes.logit import LogitModel
from skewd.graphs.nodes.straight import StraightModel
from skewd.graphs.nodes.variables import Variable
from skewd.graphs.search.orders import Scored, charge, edge_penalty
from skewd.graphs.search.screen import Screen
from skewd.graphs.search.worth import Surcharges
from skewd.graphs.structure import Nodes
from skewd.stats.serial import own_inflation


class FitSummary(NamedTuple):
    """What is kept of a fit."""

    evidence: float
    gaussian_evidence: float  # with Gaussian noise, and no warp
    is_straight: bool
    is_warped: bool
    supports: dict[int, float]
    prospects: FloatArray
    n_rows: int
    inflation: float = 1.0  # by the serial dependence of the residuals

    @property
    def is_white(self) -> bool:
        return self.inflation == 1


class Families:
    """The fits of families on one table, each made once.

    A fit uses the rows that are complete in its own columns, so a gap costs no more rows than it must.
    """

    def __init__(self, columns: NodeColumns, link: bool = True) -> None:
        self.columns = columns
        self.variables = columns.variables
        self.n = self.variables[0].observed.size
        self.screen = Screen(columns.screened)
        self.surcharges = Surcharges(columns)
        self.share = columns.background.share_left if columns.background else 1.0
        # Within groups, the fitted location says nothing of the signal's size.
        self.link = link and not (columns.background and columns.background.has_groups)
        self._assessed: dict[tuple[int, Nodes, Nodes], FitSummary] = {}
        self.work = 0

    def key(self, child: int, parents: Nodes, beside: Nodes) -> tuple[int, Nodes, Nodes]:
        """Identify a fit: by its family, and by the columns whose gaps decide its rows."""
        return child, parents, (parents | beside | {child}) & self.columns.incomplete

    def assess(self, child: int, parents: Nodes, beside: Nodes = frozenset()) -> FitSummary:
        """Fit a family on the rows in which the columns ``beside`` it are known too."""
        key = self.key(child, parents, beside)
        if key not in self._assessed:
            self._assessed[key] = self._assess(*key)
            self.work += charge(parents) * self.n
        return self._assessed[key]

    def noise(self, child: int, parents: Nodes) -> FloatArray:
        """Return the normal scores of a continuous family's noise, with 0 in the rows that it lacks."""
        rows = self.columns.complete_rows(parents | {child})
        effect, causes = self.columns.cut(child, parents, rows)
        noise = np.zeros(self.n)
        if can_fit(effect, causes):
            noise[rows] = self._best_fit(child, effect, causes, self.key(child, parents, parents)[2])[
                0
            ].level_residuals[0]
        return noise

    def _assess(self, child: int, parents: Nodes, with_gaps: Nodes) -> FitSummary:
        rows = self.columns.complete_rows(with_gaps)
        effect, causes = self.columns.cut(child, parents, rows)
        n_rows = effect.response.size
        if not can_fit(effect, {}):
            no_prospects = np.full(len(self.variables), -np.inf)
            return FitSummary(
                0.0, 0.0, True, False, dict.fromkeys(parents, 0.0), no_prospects, max(n_rows, 1)
            )
        if not can_fit(effect, causes):  # which leaves these parents without any evidence
            return self.assess(child, frozenset(), with_gaps)._replace(supports=dict.fromkeys(parents, 0.0))
        best, fits = self._best_fit(child, effect, causes, with_gaps)
        return FitSummary(
            evidence=best.best_evidence,
            gaussian_evidence=max(fit.evidence for fit in fits),
            is_straight=best.is_straight,
            is_warped=all(best is not fit for fit in fits),
            supports=best.supports,
            prospects=self.screen.prospects(parents, best, rows),
            n_rows=n_rows,
            inflation=own_inflation(best.level_residuals[0]) if self.surcharges.has_series else 1.0,
        )

    def _best_fit(
        self, child: int, effect: Variable, causes: Parents, with_gaps: Nodes
    ) -> tuple[Fit, list[Fit]]:
        """Return the fit with the most evidence, and all those of the values themselves."""
        fits = self._fits(effect, causes)
        warped = []
        if effect.kind == "continuous" and causes:
            alone = self.assess(child, frozenset(), beside=with_gaps)
            if alone.evidence > alone.gaussian_evidence + Penalty.COPULA:
                warped = [_warped_fit(effect, causes, alone.evidence)]
        return max([*fits, *warped], key=lambda fit: fit.best_evidence), fits

    def _fits(self, effect: Variable, causes: Parents) -> list[Fit]:
        """Fit lines, and curves only if the residuals call for them."""
        if effect.kind != "continuous":
            return [LogitModel(effect, causes).fit]
        straight = StraightModel(effect.response, causes)
        if straight.is_adequate():
            return [straight.fit]
        return [straight.fit, CurvedModel(effect.response, causes, self.link).fit]


def _warped_fit(effect: Variable, causes: Parents, evidence_alone: float) -> Fit:
    """Fit lines between the normal scores, as a Gaussian copula does, and keep the effect's own density.

    A bounded effect keeps its sharp edges whatever its parents do. No shift or stretch of one noise describes
    that, and without this model its causes would be missed.
    """
    fit = StraightModel(effect.normal_scores, {j: cause.warped() for j, cause in causes.items()}).fit
    gain = fit.evidence + effect.response.size * math.log(effect.normal_scores.std())
    if effect.background:  # which leaves the scores with a shape that no parent has earned
        gain -= StraightModel(effect.normal_scores, {}).fit.shape_gain
    return fit._replace(evidence=evidence_alone + gain - Penalty.COPULA)


class Evidence:
    """The score of families, under one setting of the search.

    No curve is exact, and what a needless parent gains by patching it grows with the rows. So in a family that is
    not straight, each parent beyond the first must also gain more than chance does, and ``least_gain`` per row.
    """

    def __init__(
        self, families: Families, least_gain: float = Penalty.PER_ROW, free_shapes: bool = True
    ) -> None:
        self.families = families
        self.n = families.n
        self.free_shapes = free_shapes
        self._least_gain = least_gain
        self._least_prospect = edge_penalty(len(families.variables)) + Search.LEAST_IMPROVEMENT

    @property
    def is_spent(self) -> bool:
        return self.families.work > Search.BUDGET

    def of(self, child: int, parents: Nodes, beside: Nodes = frozenset()) -> float:
        """The log evidence of a family, on the rows in which the columns ``beside`` it are known too."""
        found = self.families.assess(child, parents, beside)
        per_parent = 0.0 if found.is_straight else Penalty.CHANCE + self._least_gain * found.n_rows
        allowance = per_parent * max(len(parents) - 1, 0)
        if self.families.surcharges.apply:
            allowance += self.families.surcharges.of(child, parents, found.is_white)[list(parents)].sum()
        evidence = found.evidence if self.free_shapes else found.gaussian_evidence
        return self.families.share * evidence - allowance

    def score(self, child: int, parents: Nodes) -> Scored:
        """Score a family against having no parents. With gaps, the gain per row is scaled up to all rows."""
        found = self.families.assess(child, parents)
        gain = self.of(child, parents) - self.of(child, frozenset(), beside=parents)
        gain *= self.families.n / found.n_rows
        if not self.families.surcharges.apply:
            return Scored(gain, found.supports, found.prospects)
        surcharges = self.families.surcharges.of(child, parents, found.is_white)
        supports = {j: self.families.share * support - surcharges[j] for j, support in found.supports.items()}
        # Only a fit can tell whether a parent whitens the residuals, so a surcharge just sends it to the back.
        prospects = np.maximum(
            found.prospects - surcharges, np.minimum(found.prospects, self._least_prospect)
        )
        return Scored(gain, supports, prospects)

    def gain_of(self, parent: int, child: int, others: Nodes) -> float:
        return self.of(child, others | {parent}) - self.of(child, others, beside=frozenset({parent}))
