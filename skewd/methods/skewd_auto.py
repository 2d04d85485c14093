"""SkewD-Auto and its ablation, as the experiments run them."""

from dataclasses import dataclass

from skewd.arrays import FloatArray
from skewd.methods.base import PairMethod
from skewd.pairs.auto import auto_score, explain
from skewd.pairs.pair import StandardPair

_VARIANTS: dict[str, dict[str, bool]] = {
    "SkewD-Auto": {},
    "SkewD-Auto (Bayes factor only)": {"independence": False},
    "SkewD-Auto (independence only)": {"evidence": False},
    "SkewD-Auto (Gaussian cause)": {"free_cause": False},
    "SkewD-Auto (Gaussian noise)": {"free_noise": False},
}


@dataclass(frozen=True)
class SkewDAuto(PairMethod):
    """The rule, and the rule less each of its parts, from one pair of fits."""

    version = 2
    rows = tuple(_VARIANTS)

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        forward, backward = explain(StandardPair.of(x, y), seed)
        return {row: auto_score(forward, backward, **switches) for row, switches in _VARIANTS.items()}
