"""SkewD with the paper's Bayesian penalty search and our Newton fits, to isolate what the search changes."""

from dataclasses import dataclass, field, replace

from skewd.datasets.items import Item, Pair
from skewd.methods.base import Method, Outcome
from skewd.model.solvers import Solver
from skewd.pairs.pair import StandardPair
from skewd.pairs.rules import PaperFits, PaperModel

ROWS = {"ll": "SkewD-LL (Bayesian search)", "it": "SkewD-IT (Bayesian search)"}


@dataclass(frozen=True)
class BayesPenalties(Method):
    """``search_gap`` is the pattern search's held-out log-likelihood less that of the Bayesian search."""

    rows = tuple(ROWS.values())

    solver: Solver = field(default_factory=Solver)

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Pair)
        pair = StandardPair.of(item.x, item.y)
        bayes = PaperModel(replace(self.solver, penalty_search="bayes")).fit(pair, seed)
        pattern = PaperModel(replace(self.solver, penalty_search="pattern")).fit(pair, seed)
        gaps = {
            "search_gap": _held_out(pattern, "x->y") - _held_out(bayes, "x->y"),
            "search_gap_backward": _held_out(pattern, "y->x") - _held_out(bayes, "y->x"),
        }
        return {ROWS[rule]: {"score": score, **gaps} for rule, score in bayes.scores(tuple(ROWS)).items()}


def _held_out(fits: PaperFits, direction: str) -> float:
    return fits.models[direction].estimate.trials[-1].held_out
