"""The answer for two variables."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from skewd.arrays import FloatArray

if TYPE_CHECKING:
    from skewd.pairs.drawn import DrawnFit
    from skewd.pairs.rules import PaperOnDemand

Direction = Literal["x->y", "y->x", "undecided"]


@dataclass(frozen=True, eq=False)
class PairFinding:
    """The facts of an answer. :class:`skewd.DirectionResult` describes them, and adds the ways to show them."""

    direction: Direction
    score: float
    rule: str
    names: tuple[str, str]
    reason: str | None
    evidence: dict[str, float]
    residual_pvalues: dict[str, float]
    n: int
    n_dropped: int
    warnings: tuple[str, ...]
    stability: float | None
    n_bootstrap: int
    models: dict[str, Any] = field(repr=False)
    x: FloatArray = field(repr=False)
    y: FloatArray = field(repr=False)
    confidence: float | None = None
    given: tuple[str, ...] = ()
    # Internal: the deciding fits, for the plot.
    drawn: dict[str, "DrawnFit"] = field(default_factory=dict, repr=False)
    types: dict[str, str] = field(default_factory=dict)
    # Internal: the paper's model, where it applies.
    paper: "PaperOnDemand | None" = field(default=None, repr=False)
    group: str | None = None
    time: str | None = None
    # Internal: the names of the values of x and of y, from the smallest up, for the plot. Numbers have none.
    level_names: tuple[tuple[str, ...], ...] = field(default=((), ()), repr=False)

    @property
    def leaning(self) -> Direction | None:
        """The direction that the score favours, even when undecided. None if it favours neither."""
        return "x->y" if self.score > 0 else "y->x" if self.score < 0 else None

    @property
    def cause(self) -> str | None:
        """The name of the cause, or None when undecided."""
        return {"x->y": self.names[0], "y->x": self.names[1]}.get(self.direction)

    @property
    def effect(self) -> str | None:
        """The name of the effect, or None when undecided."""
        return {"x->y": self.names[1], "y->x": self.names[0]}.get(self.direction)

    @property
    def rules_agree(self) -> bool:
        """Whether every rule points the same way."""
        scores = self.evidence.values()
        return all(score > 0 for score in scores) or all(score < 0 for score in scores)
