"""Checking stored results against today's data, and choosing a random sample of their units to recompute."""

import random
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

import pandas as pd

from skewd.datasets.items import Dataset
from skewd.experiments.agreement import Row
from skewd.experiments.config import DataCache, load_datasets
from skewd.experiments.digests import dataset_digest
from skewd.experiments.progress import with_progress
from skewd.experiments.provenance import data_fingerprint
from skewd.experiments.recompute import Finding, StoredUnit
from skewd.experiments.results import Results

FINGERPRINT_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Verifier:
    """Checks experiments against ``results``. With ``exact``, nothing is put down to rounding."""

    results: Results
    per_experiment: int
    seed: int
    max_seconds: float  # that a unit took when it was stored
    time_limit: float  # seconds for the whole check
    exact: bool = False
    _cache: DataCache = field(default_factory=dict, init=False, repr=False)

    def check(self, experiments: Sequence[str]) -> Iterator[Finding]:
        """Check all the data, that no row is missing, and as much of a sample of the units as time allows."""
        deadline = time.monotonic() + self.time_limit
        samples = []
        for experiment in with_progress(experiments, len(experiments), "Checking the data"):
            findings, units = self._check_experiment(experiment)
            quick = [unit for unit in units if not unit.seconds > self.max_seconds]
            if slow := len(units) - len(quick):
                detail = (
                    f"{slow:,} of {len(units):,} units took over {self.max_seconds:g} s (see --max-seconds)"
                )
                findings.append(Finding("skipped", experiment, detail))
            yield from _with_notes_joined(experiment, findings)
            rng = random.Random(f"{self.seed} {experiment}")
            samples.append(rng.sample(quick, min(self.per_experiment, len(quick))))

        sample = _in_turns(samples)
        left_out = 0
        for unit in with_progress(sample, len(sample), "Recomputing"):
            if time.monotonic() + unit.longest_check(self.exact) > deadline:
                left_out += 1
            else:
                yield unit.check(self.exact)
        if left_out:
            subject = f"{left_out:,} of the {len(sample):,} sampled units"
            yield Finding("skipped", subject, "too little time was left (see --time-limit)")

    def _check_experiment(self, experiment: str) -> tuple[list[Finding], list[StoredUnit]]:
        """Return what is amiss with an experiment's data and rows, and its units that can be recomputed."""
        record = self.results.experiments[experiment]
        recorded = {name: data for name, data in record["datasets"].items() if data["items"]}
        if not recorded:
            return [Finding("skipped", experiment, "it has no results")], []
        table = self.results.tables[record["config"]["table"]]
        table = table[table["experiment"] == experiment]
        counts = table.groupby(["method", "dataset"]).size().to_dict()
        loaded = {
            dataset.name: (dataset, total) for dataset, total in load_datasets(record["config"], self._cache)
        }
        findings = []
        units = []
        for name, data in recorded.items():
            subject = f"{experiment}: {name}"
            for row in record["rows"]:
                if (count := counts.get((row, name), 0)) != data["items"]:
                    detail = f"{row} has {count} rows for {data['items']} items"
                    findings.append(Finding("mismatch", subject, detail))
            if name not in loaded:
                findings.append(Finding("mismatch", subject, "the config no longer gives this data set"))
                continue
            dataset, total = loaded[name]
            same_data = dataset_digest(dataset) == data["digest"]
            if not same_data:
                findings.append(self._judge_other_data(subject, data, dataset, total))
            units += _stored_units(record, dataset, table[table["dataset"] == name], same_data)
        return findings, units

    def _judge_other_data(
        self, subject: str, recorded: dict[str, Any], dataset: Dataset, total: int
    ) -> Finding:
        if not dataset.items:
            return Finding("skipped", subject, dataset.note)
        if total != recorded["of"] and dataset.note != recorded["note"]:
            return Finding(
                "note", subject, f"no digest to compare: {total} items here, {recorded['of']} then"
            )
        distance = abs(data_fingerprint(dataset) - recorded.get("fingerprint", float("inf")))
        if distance <= FINGERPRINT_TOLERANCE and not self.exact:
            return Finding(
                "note", subject, "the data's digest differs, but their fingerprint agrees: rounding"
            )
        return Finding("mismatch", subject, "the data are not those on which the results were computed")


def _with_notes_joined(experiment: str, findings: list[Finding]) -> list[Finding]:
    """Say a note once for all the data sets of an experiment that share it."""
    datasets: dict[str, list[str]] = {}
    for verdict, subject, detail in findings:
        if verdict == "note":
            datasets.setdefault(detail, []).append(subject.removeprefix(f"{experiment}: "))
    notes = [Finding("note", f"{experiment}: {', '.join(names)}", note) for note, names in datasets.items()]
    return [*notes, *(finding for finding in findings if finding.verdict != "note")]


def _stored_units(
    record: dict[str, Any], dataset: Dataset, table: pd.DataFrame, same_data: bool
) -> list[StoredUnit]:
    items = {item.number: item for item in dataset.items}
    rows: dict[tuple[str, int], dict[str, Row]] = {}
    for row in table.to_dict("records"):
        number = row["pair"] if pd.notna(row.get("pair")) else row["graph"]
        if number in items and row["method"] in record["rows"]:
            rows.setdefault((record["rows"][row["method"]], int(number)), {})[row["method"]] = row
    return [
        StoredUnit(record, method, dataset.name, items[number], of_unit, table, same_data)
        for (method, number), of_unit in rows.items()
    ]


def _in_turns(samples: list[list[StoredUnit]]) -> list[StoredUnit]:
    """Give each experiment a unit before any gets another. Within a turn, quick units come first."""
    turns = ([unit for unit in turn if unit] for turn in zip_longest(*samples))
    return [unit for turn in turns for unit in sorted(turn, key=lambda unit: unit.seconds)]
