"""Recomputing a random sample of stored results on today's code, without the store."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import pandas as pd

from skewd.datasets.items import Dataset, Item
from skewd.experiments import agreement
from skewd.experiments.agreement import Row
from skewd.experiments.config import DataCache, build, load_datasets
from skewd.experiments.provenance import data_fingerprint
from skewd.experiments.results import Results
from skewd.experiments.store import digest, item_digest
from skewd.experiments.units import Scorer, Unit, attempt
from skewd.methods.base import Method

FINGERPRINT_TOLERANCE = 1e-4


class Finding(NamedTuple):
    """``equal`` and ``inconclusive`` are said of recomputed units only."""

    verdict: Literal["equal", "inconclusive", "mismatch", "skipped", "note"]
    subject: str
    detail: str = ""


@dataclass(frozen=True)
class Verifier:
    """Checks experiments against ``results``. With ``exact``, nothing is put down to rounding."""

    results: Results
    per_experiment: int
    seed: int
    max_seconds: float
    exact: bool = False
    _cache: DataCache = field(default_factory=dict, init=False, repr=False)

    def check(self, experiment: str) -> Iterator[Finding]:
        """Check all of an experiment's data, that no row is missing, and a sample of its units."""
        record = self.results.experiments[experiment]
        recorded = {name: data for name, data in record["datasets"].items() if data["items"]}
        if not recorded:
            yield Finding("skipped", experiment, "it has no results")
            return
        table = self.results.tables[record["config"]["table"]]
        table = table[table["experiment"] == experiment]
        counts = table.groupby(["method", "dataset"]).size().to_dict()
        loaded = {
            dataset.name: (dataset, total) for dataset, total in load_datasets(record["config"], self._cache)
        }
        items: dict[tuple[str, int], Item] = {}
        for name, data in recorded.items():
            subject = f"{experiment}: {name}"
            for row in record["rows"]:
                if (count := counts.get((row, name), 0)) != data["items"]:
                    yield Finding("mismatch", subject, f"{row} has {count} rows for {data['items']} items")
            if name not in loaded:
                yield Finding("mismatch", subject, "the config no longer gives this data set")
                continue
            yield from self._check_data(subject, data, *loaded[name])
            items |= {(name, item.number): item for item in loaded[name][0].items}
        yield from self._check_units(experiment, table, items)

    def _check_data(
        self, subject: str, recorded: dict[str, Any], dataset: Dataset, total: int
    ) -> Iterator[Finding]:
        if not dataset.items:
            yield Finding("skipped", subject, dataset.note)
        elif total != recorded["of"] and dataset.note != recorded["note"]:
            yield Finding("note", subject, f"no digest to compare: {total} items here, {recorded['of']} then")
        elif digest([item_digest(item) for item in dataset.items]) != recorded["digest"]:
            distance = abs(data_fingerprint(dataset) - recorded.get("fingerprint", float("inf")))
            if distance <= FINGERPRINT_TOLERANCE and not self.exact:
                yield Finding(
                    "note", subject, "the data's digest differs, but their fingerprint agrees: rounding"
                )
            else:
                yield Finding(
                    "mismatch", subject, "the data are not those on which the results were computed"
                )

    def _check_units(
        self, experiment: str, table: pd.DataFrame, items: dict[tuple[str, int], Item]
    ) -> Iterator[Finding]:
        record = self.results.experiments[experiment]
        units: dict[tuple[str, str, int], list[Row]] = {}
        for row in table.to_dict("records"):
            number = row["pair"] if pd.notna(row.get("pair")) else row["graph"]
            if (row["dataset"], number) in items and row["method"] in record["rows"]:
                units.setdefault((record["rows"][row["method"]], row["dataset"], int(number)), []).append(row)
        quick = [unit for unit, rows in units.items() if not rows[0]["seconds"] > self.max_seconds]
        if slow := len(units) - len(quick):
            detail = f"{slow:,} of {len(units):,} units took over {self.max_seconds:g} s (see --max-seconds)"
            yield Finding("skipped", experiment, detail)

        rng = random.Random(f"{self.seed} {experiment}")
        for key, dataset, number in rng.sample(quick, min(self.per_experiment, len(quick))):
            method: Method = build(record["config"]["method"][key])
            unit = Unit("", method, items[dataset, number], record["config"]["seed"])
            subject = f"{experiment}: {key} on {dataset} no. {number}"
            yield self._check_unit(
                subject, unit, units[key, dataset, number], table[table["dataset"] == dataset]
            )

    def _check_unit(self, subject: str, unit: Unit, rows: list[Row], peers: pd.DataFrame) -> Finding:
        stored, fresh = {row["method"]: row for row in rows}, _compute(unit)
        if gone := [name for name in stored if name not in fresh]:
            return Finding("mismatch", subject, f"the method no longer gives {gone[0]}")
        tolerance = agreement.EXACT if self.exact else agreement.TOLERANCE
        differing = [
            (name, column)
            for name, row in stored.items()
            for column in agreement.differences(row, fresh[name], _typical_sizes(peers, name), tolerance)
        ]
        if not differing:
            return Finding("equal", subject)

        unexplained = differing
        for seed in range(0 if self.exact else agreement.NUDGES):
            nudged = _compute(unit._replace(item=agreement.nudge(unit.item, seed)))
            unexplained = [
                (name, column)
                for name, column in unexplained
                if not agreement.is_explained(column, stored[name], fresh[name], nudged[name])
            ]
            if not unexplained:
                break
        name, column = (unexplained or differing)[0]
        detail = f"{column} of {name} is {fresh[name].get(column)!r}, stored {stored[name].get(column)!r}"
        if unexplained:
            return Finding("mismatch", subject, detail)
        return Finding("inconclusive", subject, f"{detail}; a rounding error in the data moves it comparably")


def _compute(unit: Unit) -> dict[str, Row]:
    result, scorer = attempt(unit)[1], Scorer(unit.item)
    return {name: scorer.row("", name, result) for name in unit.method.rows}


def _typical_sizes(table: pd.DataFrame, method: str) -> dict[str, float]:
    numbers = table[table["method"] == method].select_dtypes("number").dropna(axis=1, how="all")
    return dict(numbers.abs().median())
