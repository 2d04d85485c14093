"""The metrics of a sweep, with their intervals: a row for each value of the swept keys, data set and method."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from skewd.experiments.metrics import SHOWN_METRICS, summarise
from skewd.experiments.results import Results
from skewd.experiments.variants import names_in_sweep, short_key
from skewd.report.uncertainty import (
    Z_95,
    Interval,
    audrc_error,
    effective_size,
    mean_interval,
    share_interval,
)

LOWER_IS_BETTER = ("shd", "sid", "seconds_per_item")
_SHARES = ("precision", "recall", "f1")
_USUAL_METRICS = ("accuracy", "shd", "seconds_per_item")

#: What a point of a sweep gave, and its values of the swept keys.
PointResults = tuple[Results, dict[str, str]]


@dataclass(frozen=True)
class Scores:
    """``frame`` has the ``keys``, dataset, method, and each metric with its ``_low`` and ``_high``.

    A key's value is empty in the rows on which it has no effect.
    """

    frame: pd.DataFrame
    keys: list[str]
    wanted_metric: str | None = None
    is_sample: bool = False

    def metric(self, dataset: str) -> str:
        """The metric to show: the wanted one if the data set has it, and else the usual one for its items."""
        rows = self.frame[self.frame["dataset"] == dataset]
        choices = (self.wanted_metric, *_USUAL_METRICS)
        return next(name for name in choices if name and name in rows and rows[name].notna().any())

    def values(self, key: str) -> list[str]:
        """The values of a key in order: names as they were given, then numbers by their size."""
        return _in_order([value for value in self.frame[key].unique() if value])

    @property
    def axis(self) -> str | None:
        """The key to set the metric against: one with numbers if there is any, and that with the most values."""
        return max(self.keys, key=lambda k: (are_numbers(self.values(k)), len(self.values(k))), default=None)

    def ranking(self, metric: str) -> pd.Series:
        """Each method's mean over the data sets, the best first. Those that lack one have none, and come last."""
        values = self.frame.pivot(index="method", columns="dataset", values=metric)
        means = values.mean(axis=1, skipna=False).reindex(self.frame["method"].unique())
        return means.sort_values(ascending=metric in LOWER_IS_BETTER, kind="stable")

    def heading(self, key: str) -> str:
        return short_key(key, self.keys)


def score_points(points: Sequence[PointResults], swept: Sequence[str], metric: str | None = None) -> Scores:
    """Seeds are averaged. The methods and the data sets have columns of their own, swept or not."""
    keys = [key for key in swept if key not in ("method", "dataset") and key.rpartition(".")[2] != "seed"]
    repeats: dict[tuple[str, ...], list[pd.DataFrame]] = {}
    for results, values in points:
        for experiment, row, dataset, items in results.runs():
            method, panel = names_in_sweep(results.experiments[experiment], row, dataset, items, swept)
            repeats.setdefault((*(values.get(key, "") for key in keys), panel, method), []).append(items)
    columns = [*keys, "dataset", "method"]
    rows = [dict(zip(columns, place, strict=True)) | measure(runs) for place, runs in repeats.items()]
    frame = pd.DataFrame(rows) if rows else pd.DataFrame(columns=columns)
    ranks = {key: _in_order(list(frame[key].unique())) for key in keys}
    frame = (
        frame.sort_values(keys, key=lambda c: c.map(ranks[str(c.name)].index), kind="stable")
        if keys
        else frame
    )
    return Scores(frame, keys, metric, any(results.is_sample for results, _ in points))


def measure(repeats: Sequence[pd.DataFrame]) -> dict[str, Any]:
    """Average the metrics of one method's runs under several seeds. An item that they share counts once."""
    summaries = pd.DataFrame([summarise(items) for items in repeats])
    items = pd.concat(repeats)
    measured: dict[str, Any] = {}
    for metric in (name for name in SHOWN_METRICS if name in summaries):
        interval = _interval(metric, float(summaries[metric].mean()), items, repeats)
        measured |= {metric: interval.value, f"{metric}_low": interval.low, f"{metric}_high": interval.high}
    others = summaries.drop(columns=[*measured, "items", "failures"], errors="ignore").mean().to_dict()
    counts = {"items": len(per_item(items, "seconds_per_item")), "seeds": len(repeats)}
    return measured | others | counts | {"failures": int(summaries["failures"].sum())}


def per_item(items: pd.DataFrame, metric: str) -> pd.DataFrame:
    """Return each item's ``value`` of a metric and its ``weight``."""
    column = {"accuracy": "score", "seconds_per_item": "seconds"}.get(metric, metric)
    values = 100.0 * (items[column] > 0) if metric == "accuracy" else items[column]
    numbers = items.reindex(columns=["pair", "graph"]).bfill(axis=1)["pair"]
    weights = items["weight"].fillna(1.0) if "weight" in items else 1.0
    frame = pd.DataFrame({"dataset": items["dataset"], "number": numbers, "value": values, "weight": weights})
    return frame.groupby(["dataset", "number"]).mean().dropna()


def are_numbers(values: Sequence[str]) -> bool:
    return all(math.isfinite(_number(value)) for value in values)


def _interval(metric: str, value: float, items: pd.DataFrame, repeats: Sequence[pd.DataFrame]) -> Interval:
    if metric == "accuracy":
        return share_interval(value, effective_size(per_item(items, metric)["weight"].to_numpy()))
    if metric == "audrc":
        errors = [audrc_error(run["score"].to_numpy(float), run["weight"].to_numpy(float)) for run in repeats]
        reach = Z_95 * float(np.mean(errors))
        return Interval(value, max(value - reach, 0), min(value + reach, 100))
    return mean_interval(per_item(items, metric)["value"].to_numpy(), 1 if metric in _SHARES else math.inf)


def _in_order(values: list[str]) -> list[str]:
    return sorted(values, key=lambda value: -math.inf if math.isnan(_number(value)) else _number(value))


def _number(value: str) -> float:
    try:
        return float(value)
    except ValueError:
        return math.nan
