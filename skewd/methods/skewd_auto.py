"""SkewD-Auto and its ablation, as the experiments run them."""

from dataclasses import dataclass

from skewd.arrays import FloatArray
from skewd.datasets.items import Item, Pair
from skewd.methods.base import Outcome, PairMethod
from skewd.pairs.auto.confidence import confidence_of
from skewd.pairs.auto.rule import AutoFits
from skewd.pairs.identifiability import why_not_fitted, why_undecided
from skewd.pairs.pair import StandardPair

_WHOLE = "SkewD-Auto"
_VARIANTS: dict[str, dict[str, bool]] = {
    _WHOLE: {},
    "SkewD-Auto (Bayes factor only)": {"independence": False, "counts": False},
    "SkewD-Auto (independence only)": {"evidence": False, "counts": False},
    "SkewD-Auto (Gaussian cause)": {"free_cause": False},
    "SkewD-Auto (Gaussian noise)": {"free_noise": False},
    "SkewD-Auto (no count of values)": {"counts": False},
}


@dataclass(frozen=True)
class SkewDAuto(PairMethod):
    """The rule, and the rule less each of its parts, from one pair of fits.

    The whole rule's record also has its ``confidence``, and whether the pair is ``identifiable``: if not, users
    would be told "undecided" at any confidence.
    """

    version = 4
    rows = tuple(_VARIANTS)

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        return _scores(AutoFits.of(StandardPair.of(x, y), seed))

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Pair)
        pair = StandardPair.of(item.x, item.y)
        fits = AutoFits.of(pair, seed)
        outcome: Outcome = {row: {"score": score} for row, score in _scores(fits).items()}
        outcome[_WHOLE]["confidence"] = float(confidence_of(outcome[_WHOLE]["score"]))
        outcome[_WHOLE]["identifiable"] = int(not (why_not_fitted(pair) or why_undecided(pair, fits)))
        return outcome


def _scores(fits: AutoFits) -> dict[str, float]:
    return {row: float(fits.score(**switches)) for row, switches in _VARIANTS.items()}
