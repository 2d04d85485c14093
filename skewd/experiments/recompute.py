"""Recomputing one stored unit on today's code, without the store, and judging the difference."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from skewd.datasets.items import Graph, Item
from skewd.experiments import agreement
from skewd.experiments.agreement import Row
from skewd.experiments.attempts import Unit, attempt
from skewd.experiments.changes import deliberate_change
from skewd.experiments.config import build
from skewd.experiments.origins import origins_of
from skewd.experiments.provenance import origin_here
from skewd.experiments.scoring import Scorer
from skewd.experiments.sources import sources_of

Verdict = Literal["equal", "inconclusive", "changed", "mismatch", "skipped", "note"]

#: What every release has stored, and so must be there. A method's further values may have come later.
_ALWAYS_STORED = ("score", "weight", "edges", "shd", "skipped", "error")
#: No change of a method explains a difference in these.
_NOT_THE_METHODS = ("weight", "error")


class Finding(NamedTuple):
    """``equal``, ``inconclusive`` and ``changed`` are said of recomputed units only."""

    verdict: Verdict
    subject: str
    detail: str = ""


@dataclass(frozen=True)
class StoredUnit:
    record: dict[str, Any]  # of its experiment
    method: str  # its key in the config
    dataset: str
    item: Item
    rows: dict[str, Row]  # by their names
    peers: pd.DataFrame  # all the experiment's rows on the data set
    same_data: bool  # whether today's data set has the recorded digest

    @property
    def subject(self) -> str:
        return f"{self.record['config']['name']}: {self.method} on {self.dataset} no. {self.item.number}"

    @property
    def seconds(self) -> float:
        return float(next(iter(self.rows.values()))["seconds"])

    def longest_check(self, exact: bool) -> float:
        """Return the seconds that a check takes if it needs every nudge, judging by the stored time."""
        needs_no_nudges = exact or self._computed_like_here or self._change
        return self.seconds * (1 if needs_no_nudges else 1 + agreement.NUDGES)

    def check(self, exact: bool) -> Finding:
        """Compare exactly if asked to, or if nothing differs that could change the rounding."""
        if contradiction := self._contradiction():
            return Finding("mismatch", self.subject, contradiction)
        if not self._unit.method.is_repeatable:
            return Finding("skipped", self.subject, "the method takes no seed, so runs differ")
        if reason := _why_skipped(self.rows):
            return Finding("skipped", self.subject, f"it was not run then: {reason}")
        fresh = self._compute(self.item)
        if reason := _why_skipped(fresh):
            return Finding("skipped", self.subject, reason)
        if gone := [name for name in self.rows if name not in fresh]:
            verdict: Verdict = "changed" if self._change else "mismatch"
            return Finding(verdict, self.subject, f"the method no longer gives {gone[0]}")
        return self._compare(fresh, exact or self._computed_like_here)

    def _compare(self, fresh: dict[str, Row], exact: bool) -> Finding:
        sizes = {name: {} if exact else self._typical_sizes(name) for name in self.rows}
        tolerance = agreement.EXACT if exact else agreement.TOLERANCE
        differing = [
            (name, column)
            for name, row in self.rows.items()
            for column in agreement.differences(row, fresh[name], sizes[name], tolerance)
        ]
        if not differing:
            return Finding("equal", self.subject, "exactly" if exact else "")

        def detail(name: str, column: str) -> str:
            return (
                f"{column} of {name} is {fresh[name].get(column)!r}, stored {self.rows[name].get(column)!r}"
            )

        if self._change and not any(column in _NOT_THE_METHODS for _, column in differing):
            return Finding("changed", self.subject, f"{detail(*differing[0])}; on purpose: {self._change}")
        if exact:
            return Finding("mismatch", self.subject, f"{detail(*differing[0])}; compared exactly")
        if unexplained := self._unexplained(fresh, sizes):
            return Finding("mismatch", self.subject, detail(*unexplained[0]))
        excuse = "a rounding error in the data moves it comparably"
        return Finding("inconclusive", self.subject, f"{detail(*differing[0])}; {excuse}")

    @cached_property
    def _change(self) -> str:
        return deliberate_change(self.record, self.method, self.dataset, self._unit.method)

    @cached_property
    def _unit(self) -> Unit:
        config = self.record["config"]
        method = build(config["method"][self.method])
        return Unit("", method, sources_of(method), self.item, config["seed"])

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self.item)

    @cached_property
    def _computed_like_here(self) -> bool:
        here = origin_here(self._unit.sources)
        recorded = origins_of(self.record, self.method, self.dataset)
        return self.same_data and bool(recorded) and all(origin.computes_like(here) for origin in recorded)

    def _compute(self, item: Item) -> dict[str, Row]:
        result = attempt(self._unit._replace(item=item)).attempt
        rows = {name: self._scorer.row(self.dataset, name, result) for name in self._unit.method.rows}
        return {name: self._without_later_values(row, self.rows.get(name, {})) for name, row in rows.items()}

    def _without_later_values(self, fresh: Row, stored: Row) -> Row:
        """Leave out the values that today's code gives, and the other code that computed the unit did not."""
        recorded = origins_of(self.record, self.method, self.dataset)
        if all(origin.source == self._unit.sources.digest for origin in recorded):
            return fresh
        return {
            column: value
            for column, value in fresh.items()
            if column in _ALWAYS_STORED or not agreement.is_blank(stored.get(column))
        }

    def _unexplained(
        self, fresh: dict[str, Row], sizes: dict[str, dict[str, float]]
    ) -> list[tuple[str, str]]:
        """Rerun on nudged data until every difference is accounted for, and return those that never are."""
        reruns = [fresh]
        for seed in range(agreement.NUDGES):
            reruns.append(self._compute(agreement.nudge(self.item, seed)))
            remaining = [
                (name, column)
                for name, row in self.rows.items()
                for column in agreement.unexplained(row, [rerun[name] for rerun in reruns], sizes[name])
                if column not in self._metrics_of_edges(row)  # these are checked against the stored edges
            ]
            if not remaining:
                break
        return remaining

    def _contradiction(self) -> str:
        """Say where a graph's stored metrics are not those of its stored edges. No rounding excuses that."""
        for name, row in self.rows.items():
            try:
                metrics = self._metrics_of_edges(row)
            except (ValueError, IndexError):
                return f"the stored edges of {name} are not a DAG over the columns"
            if wrong := agreement.differences(row, {**row, **metrics}, {}, agreement.EXACT):
                column = wrong[0]
                return f"{column} of {name} is {metrics[column]!r} by its edges, stored {row.get(column)!r}"
        return ""

    def _metrics_of_edges(self, row: Row) -> dict[str, Any]:
        if not isinstance(self.item, Graph) or pd.isna(row.get("shd")):
            return {}
        dag = np.zeros_like(self.item.truth)
        for edge in row.get("edges", "").split():
            cause, effect = map(int, edge.split(">"))
            dag[cause, effect] = 1
        return {name: value for name, value in self._scorer.graph_columns(dag).items() if name != "edges"}

    def _typical_sizes(self, name: str) -> dict[str, float]:
        numbers = self.peers[self.peers["method"] == name].select_dtypes("number").dropna(axis=1, how="all")
        return dict(numbers.abs().median())


def _why_skipped(rows: dict[str, Row]) -> str:
    """Return the reason that a method gave for not running, such as a missing package, if it gave one."""
    reasons = [row.get("skipped") for row in rows.values()]
    return next((reason for reason in reasons if isinstance(reason, str)), "")
