"""SkewD-Search with its settings, in a form that other processes can run on halves of a table."""

from dataclasses import dataclass

from skewd.arrays import Adjacency
from skewd.graphs.finding import FoundGraph
from skewd.graphs.progress import Tally
from skewd.graphs.search.score_search import ScoreSearch
from skewd.prepare.knowledge import Knowledge
from skewd.prepare.table import MixedTable


@dataclass(frozen=True)
class SearchMethod:
    knowledge: Knowledge
    seed: int

    def run(self, table: MixedTable, n_jobs: int = 1, tally: Tally | None = None) -> FoundGraph:
        return ScoreSearch(table, self.seed, tally).find(self.knowledge, n_jobs)

    def dag(self, table: MixedTable) -> Adjacency:
        return ScoreSearch(table, self.seed).dag(self.knowledge)

    def confirm(self, half: MixedTable, dag: Adjacency) -> Adjacency:
        return ScoreSearch(half, self.seed).confirm(dag, self.knowledge)
