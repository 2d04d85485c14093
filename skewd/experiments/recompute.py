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
from skewd.experiments.config import build
from skewd.experiments.origins import origins_of
from skewd.experiments.provenance import origin_here
from skewd.experiments.scoring import Scorer
from skewd.experiments.sources import sources_of

#: Methods whose packages draw random numbers and take no seed, so that no run can be repeated.
_UNSEEDED = ("skewd.baselines.graph_peers.Flop",)


class Finding(NamedTuple):
    """``equal`` and ``inconclusive`` are said of recomputed units only."""

    verdict: Literal["equal", "inconclusive", "mismatch", "skipped", "note"]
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
        return self.seconds * (1 if exact or self._computed_like_here else 1 + agreement.NUDGES)

    def check(self, exact: bool) -> Finding:
        """Compare exactly if asked to, or if nothing differs that could change the rounding."""
        if contradiction := self._contradiction():
            return Finding("mismatch", self.subject, contradiction)
        if self.record["config"]["method"][self.method]["_target_"] in _UNSEEDED:
            return Finding("skipped", self.subject, "its package takes no seed, so runs differ")
        if reason := _why_skipped(self.rows):
            return Finding("skipped", self.subject, f"it was not run then: {reason}")
        fresh = self._compute(self.item)
        if reason := _why_skipped(fresh):
            return Finding("skipped", self.subject, reason)
        if gone := [name for name in self.rows if name not in fresh]:
            return Finding("mismatch", self.subject, f"the method no longer gives {gone[0]}")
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

        unexplained = differing if exact else self._unexplained(fresh, sizes)
        name, column = (unexplained or differing)[0]
        detail = f"{column} of {name} is {fresh[name].get(column)!r}, stored {self.rows[name].get(column)!r}"
        if unexplained:
            return Finding("mismatch", self.subject, f"{detail}; compared exactly" if exact else detail)
        return Finding(
            "inconclusive", self.subject, f"{detail}; a rounding error in the data moves it comparably"
        )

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
        return {name: self._scorer.row(self.dataset, name, result) for name in self._unit.method.rows}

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
