"""The flexible model's word on a close call between two directions."""

import math

from skewd.arrays import FloatArray, standardise
from skewd.flexible.conditional import Resolution, Term, fit_conditional
from skewd.flexible.variable import marginal_evidence
from skewd.graphs.constants import Review
from skewd.graphs.nodes.fit import Parents
from skewd.graphs.search.evidence import Families
from skewd.graphs.structure import Nodes


class Referee:
    """Fits continuous families with local smoothness and under their own noise, at several times the search's cost."""

    def __init__(self, families: Families) -> None:
        self._families = families
        self._evidence: dict[tuple[int, Nodes, Nodes], tuple[float, float]] = {}

    def can_judge(self, child: int, parents: Nodes, beside: Nodes) -> bool:
        return (
            len(parents) <= Review.MAX_PARENTS
            and all(self._families.variables[j].kind == "continuous" for j in parents | {child})
            and self._families.assess(child, parents, beside).n_rows >= Review.FEWEST_ROWS
        )

    def evidence(self, child: int, parents: Nodes, beside: Nodes, free_shapes: bool) -> float:
        """The log evidence of a family, on the rows in which the columns ``beside`` it are known too."""
        key = self._families.key(child, parents, beside)
        if key not in self._evidence:
            self._evidence[key] = self._fit(*key)
        gaussian, best = self._evidence[key]
        return best if free_shapes else gaussian

    def _fit(self, child: int, parents: Nodes, with_gaps: Nodes) -> tuple[float, float]:
        table = self._families.columns
        effect, causes = table.cut_with_whole_causes(child, parents, table.complete_rows(with_gaps))
        y = standardise(effect.response)
        jacobian = -y.size * math.log(effect.response.std()) if table.background else 0.0
        gaussian, best = self._evidence_of(y, causes) if parents else marginal_evidence(y)
        return self._families.share * (gaussian + jacobian), self._families.share * (best + jacobian)

    def _evidence_of(self, y: FloatArray, causes: Parents) -> tuple[float, float]:
        columns = [standardise(cause.line[0]) for cause in causes.values()]
        location = [Term.of(column, Resolution(*Review.LOCATION)) for column in columns]
        scale = [Term.of(column, Resolution(*Review.SCALE)) for column in columns]
        found = fit_conditional(
            location, scale, y, Resolution(*Review.LINK) if self._families.link and len(causes) > 1 else None
        )
        return found.gaussian.evidence, found.best.evidence
