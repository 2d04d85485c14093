"""The answer for two variables, as users get it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from skewd.pairs.finding import PairFinding
from skewd.present.escape import printable
from skewd.present.notebook import to_html
from skewd.present.pair_record import pair_record
from skewd.present.pair_summary import pair_headline, summarise_pair
from skewd.present.text import to_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from skewd.model.regressor import SkewNormalRegressor


@dataclass(frozen=True, eq=False, repr=False)
class DirectionResult(PairFinding):
    """What ``infer_direction`` found.

    Attributes
    ----------
    direction : {"x->y", "y->x", "undecided"}
        The answer.
    score : float
        The chosen rule's evidence: positive for x -> y. It is not a probability.
    confidence : float or None
        The probability that the favoured direction is right, given that one variable causes the other. It is
        calibrated on real data. None for the paper's rules.
    leaning : {"x->y", "y->x"} or None
        The favoured direction, even when the answer is undecided.
    rule : str
        The rule that decided.
    names : tuple of str
        The names of x and y.
    given : tuple of str
        The columns that were adjusted for.
    types : dict
        How each column was taken, as ``types=`` would declare it.
    reason : str or None
        Why the answer is undecided.
    evidence : dict
        The score of each rule that applies. Scores of different rules are on different scales. With the rule auto,
        the paper's model is fitted when this, ``rules_agree``, ``models`` or ``to_dict`` is first used.
    residual_pvalues : dict
        For ``"x->y"`` and ``"y->x"``, the p-value of the test that the residuals are independent of the
        supposed cause. A small value means that the model does not fit. Empty for an exact relation.
    n, n_dropped : int
        The rows used, and those left out for a missing or infinite value.
    warnings : tuple of str
        What to know before trusting the answer.
    stability : float or None
        The share of bootstrap resamples whose score has the same sign.
    n_bootstrap : int
        The number of those resamples.
    models : dict
        For ``"x->y"`` and ``"y->x"``, the paper's fitted model, in the data's units. Empty for an exact
        relation, with ``given``, and if a variable has under six values.
    x, y : ndarray
        The rows used.
    """

    def __post_init__(self) -> None:
        if self.paper:  # uncover the two properties below, which fit the paper's model when first read
            del vars(self)["evidence"], vars(self)["models"]

    @cached_property  # type: ignore[misc]
    def evidence(self) -> dict[str, float]:
        assert self.paper
        return ({"auto": self.score} if self.rule == "auto" else {}) | self.paper.scores

    @cached_property  # type: ignore[misc]
    def models(self) -> dict[str, "SkewNormalRegressor"]:
        from skewd.model.regressor import as_regressor  # scikit-learn takes a second to import

        assert self.paper
        solver = self.paper.model.solver
        return {
            way: as_regressor(fit, solver, self.paper.seed) for way, fit in self.paper.fits.models.items()
        }

    def to_dict(self) -> dict[str, Any]:
        """Return the answer in the format of ``skewd pair --json``."""
        return pair_record(self)

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Draw the two fits that decided, and their residuals. Save to ``path``, or else leave the figure to pyplot."""
        from skewd.present.pair_plot import plot_pair

        return plot_pair(self, path)

    def __str__(self) -> str:
        return to_text(summarise_pair(self))

    def __repr__(self) -> str:
        return f"<DirectionResult: {printable(pair_headline(self))}, score={self.score:.4g}, n={self.n}>"

    def _repr_html_(self) -> str:
        return to_html(summarise_pair(self))
