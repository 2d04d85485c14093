"""The metrics of each method on each data set, computed from the stored items."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from skewd.arrays import FloatArray
from skewd.experiments.metrics import accuracy, audrc
from skewd.experiments.results import Results
from skewd.report import paper
from skewd.report.uncertainty import (
    Estimate,
    Interval,
    audrc_error,
    effective_size,
    mean_interval,
    paired_interval,
    share_interval,
)

#: Tables whose rows describe fits, not decisions.
DIAGNOSTIC_TABLES = ("solvers", "budget")
_F1_OVER_HITS = (*paper.GRAPH_BASELINES, "CAM-pruned")
#: What one graph's mistake adds to a metric: no mean is known better than that, even if all graphs agree.
_STEP = {"shd": 2.0, "sid": 2.0, "precision": 1.0, "recall": 1.0, "f1": 1.0, "seconds": 0.0}


class Measures:
    """Looks up runs by (method, data set), among those on pairs or those on graphs.

    Where several experiments hold the same run, the last of those with the most items counts.
    """

    def __init__(self, results: Results, item: str) -> None:
        self.is_sample, self._item, self._records = results.is_sample, item, results.experiments
        self.runs: dict[tuple[str, str], pd.DataFrame] = {}
        self._estimates: dict[tuple[str, str, str], Estimate | None] = {}
        needed = [item, "score" if item == "pair" else "shd"]
        tables = {
            name: table.dropna(subset=item).drop_duplicates(
                ["experiment", "method", "dataset", item], keep="last"
            )
            for name, table in results.tables.items()
            if name not in DIAGNOSTIC_TABLES and set(needed) <= set(table)
        }
        for _, method, dataset, items in Results(tables).runs():
            if len(items) >= len(self.runs.get((method, dataset), ())):
                self.runs[method, dataset] = (
                    items if items[item].is_monotonic_increasing else items.sort_values(item)
                )

    def methods(self, datasets: Iterable[str]) -> list[str]:
        """The methods that ran on any of some data sets."""
        wanted = set(datasets)
        return list(dict.fromkeys(method for method, dataset in self.runs if dataset in wanted))

    def with_variants(self, methods: Iterable[str], datasets: Iterable[str]) -> list[str]:
        """Each method, followed by those of its variants that ran on any of some data sets."""
        ran = self.methods(datasets)
        return [
            name for method in methods for name in (method, *(m for m in ran if m.startswith(f"{method} [")))
        ]

    def datasets(self) -> list[str]:
        return list(dict.fromkeys(dataset for _, dataset in self.runs))

    def datasets_of(self, experiment: str) -> list[str]:
        return list(self._records.get(experiment, {}).get("datasets", ()))

    def shared(self, methods: Iterable[str], datasets: Iterable[str]) -> list[str]:
        """Those of the data sets on which all of the methods ran."""
        names = list(methods)
        return [dataset for dataset in datasets if all((method, dataset) in self.runs for method in names)]

    def is_complete(self, method: str, dataset: str) -> bool:
        """Whether a run covers every item that its data set had."""
        if (items := self.runs.get((method, dataset))) is None:
            return False
        return len(items) >= int(self._records[items["experiment"].iloc[0]]["datasets"][dataset]["of"])

    def notes(self, datasets: Iterable[str]) -> list[str]:
        """Return the caveats of those data sets that ran."""
        notes = []
        for dataset in datasets:
            records = [r["datasets"][dataset] for r in self._records.values() if dataset in r["datasets"]]
            found = dict.fromkeys(r["note"] for r in records if r["note"] and r["items"])
            notes += [f"{dataset}: {note.rstrip('.')}." for note in found]
        return notes

    def scores(self, method: str, dataset: str) -> pd.Series:
        """A run's scores by the number of the pair. Positive is right."""
        return self.runs[method, dataset].set_index("pair")["score"]

    def estimate(self, method: str, dataset: str, metric: str) -> Estimate | None:
        """Return a metric, or None if the method did not run or the metric is undefined there."""
        key = (method, dataset, metric)
        if key not in self._estimates:
            items = self.runs.get((method, paper.TUE if dataset == paper.TUE_CUT else dataset))
            self._estimates[key] = None if items is None else estimate_of(items, method, dataset, metric)
        return self._estimates[key]

    def accuracy_interval(self, method: str, dataset: str) -> Interval | None:
        found = self.estimate(method, dataset, "accuracy")
        return share_interval(found.value, found.trials) if found and found.trials else None

    def shd_interval(self, method: str, dataset: str) -> Interval | None:
        items = self.runs.get((method, dataset))
        return None if items is None else mean_interval(items["shd"].to_numpy(float))

    def mean(self, method: str, datasets: Iterable[str], metric: str = "accuracy") -> float:
        """The mean over data sets, or NaN if one of them has no value."""
        estimates = [self.estimate(method, dataset, metric) for dataset in datasets]
        return float(np.mean([e.value if e else np.nan for e in estimates] or [np.nan]))

    def pooled(self, method: str, datasets: Iterable[str], column: str) -> pd.Series:
        """One column of a method's items on several data sets, less the missing values."""
        runs = [self.runs[method, dataset] for dataset in self.shared([method], datasets)]
        parts = [items[column].dropna() for items in runs if column in items]
        return pd.concat(parts) if parts else pd.Series([], dtype=float)

    def difference(
        self, method: str, other: str, datasets: Sequence[str], metric: str = "accuracy"
    ) -> Interval | None:
        """The mean of ``method`` less that of ``other``, on the items that both have."""
        strata = []
        for dataset in self.shared([method, other], datasets):
            first, second = self.runs[method, dataset], self.runs[other, dataset]
            _, left, right = np.intersect1d(first[self._item], second[self._item], return_indices=True)
            gaps = _per_item(first, metric)[left] - _per_item(second, metric)[right]
            weights = first["weight"].to_numpy(float)[left] if self._item == "pair" else np.ones(gaps.size)
            if (known := ~np.isnan(gaps)).any():
                strata.append((gaps[known], weights[known]))
        return paired_interval(strata) if strata and len(strata) == len(datasets) else None


def estimate_of(items: pd.DataFrame, method: str, dataset: str, metric: str) -> Estimate | None:
    """Score one run as the paper does."""
    if metric in ("accuracy", "audrc"):
        return _of_pairs(items, metric, cut=dataset == paper.TUE_CUT)
    over_hits = metric == "f1" and method in _F1_OVER_HITS and dataset in paper.GRAPH_SETS
    return _of_graphs(items[items["f1"] > 0] if over_hits else items, metric)


def _per_item(items: pd.DataFrame, metric: str) -> FloatArray:
    if metric == "accuracy":
        return 100.0 * (items["score"].to_numpy(float) > 0)
    return np.asarray(items[metric], float)


def _of_pairs(items: pd.DataFrame, metric: str, cut: bool) -> Estimate | None:
    scores, weights = items["score"].to_numpy(float), items["weight"].to_numpy(float)
    read = items["pair"].to_numpy() <= (paper.LAST_PAIR_READ if cut else np.inf)
    if metric == "accuracy":
        return Estimate(accuracy(np.where(read, scores, np.nan), weights), trials=effective_size(weights))
    if not read.any():
        return None
    scores, weights = scores[read], weights[read]
    return Estimate(audrc(scores, weights), audrc_error(scores, weights), effective_size(weights))


def _of_graphs(items: pd.DataFrame, metric: str) -> Estimate | None:
    if metric == "oriented":
        edges = items["undirected"].sum() if "undirected" in items else 0
        return Estimate(float(100 * items["oriented"].sum() / edges), trials=float(edges)) if edges else None
    values = items[metric].dropna().to_numpy(float)
    if not values.size:
        return None
    return Estimate(
        float(values.mean()), float(max(values.std() / values.size**0.5, _STEP[metric] / values.size))
    )
