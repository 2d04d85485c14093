"""What MLflow is told about one method on one data set."""

import csv
import io
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd
import yaml

from skewd.experiments import origins
from skewd.experiments.config import key_of
from skewd.experiments.digests import digest
from skewd.experiments.metrics import summarise
from skewd.experiments.results import FORMAT, Curves, Results, table_to_csv
from skewd.experiments.settings import flatten
from skewd.experiments.variants import labelled, names_in_sweep, short_key, title_in, variant_in
from skewd.report.places import beside_paper, places_of

#: MLflow's comparison opens on the metric that was logged first.
_FIRST_METRICS = ("accuracy", "shd")
_LONGEST_PARAMETER = 6000
_YAML = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


def tag_of(place: str) -> str:
    """Return the tag that marks the runs of a table or figure, such as ``table_5``."""
    return place.lower().replace(" ", "_")


@dataclass(frozen=True)
class Entry:
    row: str
    dataset: str
    record: dict[str, Any]  # the experiment's, narrowed to this method and data set
    items: pd.DataFrame
    curves: Mapping[str, list[tuple[int, float]]] = field(default_factory=dict)
    swept: Mapping[str, str] = field(default_factory=dict)  # the values at its point of a sweep

    @cached_property
    def key(self) -> str:
        """Identify a run by its settings, source and rows, whichever table of results they were cut from."""
        config = self.record["config"]
        settings = [config["method"], config["seed"], config["scale"]["name"], self.record["datasets"]]
        columns = zip(*csv.reader(io.StringIO(self._csv)), strict=True)
        filled = io.StringIO()
        in_order = sorted(column for column in columns if any(column[1:]))
        csv.writer(filled, lineterminator="\n").writerows(zip(*in_order, strict=True))
        return digest([*settings, filled.getvalue(), *self._sources])

    @property
    def name(self) -> str:
        """What was swept comes first, since the list cuts a name at its end."""
        method, dataset = names_in_sweep(self.record, self.row, self.dataset, self.items, list(self.swept))
        values = [
            f"{short_key(key, self.swept)}={value}"
            for key, value in self.swept.items()
            if key not in ("method", "dataset")
        ]
        return ": ".join(filter(None, [" ".join(values), f"{method} on {dataset}"]))

    @property
    def status(self) -> str:
        return "FAILED" if (self.items["error"] != "").all() else "FINISHED"

    @property
    def milliseconds(self) -> int:
        """The time computed. The rows of one method share theirs."""
        return round(1000 * self.items["seconds"].sum())

    @cached_property
    def places(self) -> list[str]:
        return places_of(self.row, self.dataset) if self._has_papers_settings else []

    @cached_property
    def metrics(self) -> dict[str, float]:
        summary = summarise(self.items)
        metrics = {name: summary[name] for name in _FIRST_METRICS if name in summary} | summary
        compared = beside_paper(self.row, self.dataset, self.items) if self._has_papers_settings else {}
        for metric, (papers, ours) in compared.items():
            name = "oriented_share" if metric == "oriented" else metric
            metrics |= {f"paper_{name}": papers, f"{name}_minus_paper": round(ours - papers, 6)}
            if round(ours - summary[name], 6):
                metrics[f"{name}_scored_as_paper"] = ours
        return metrics

    @property
    def parameters(self) -> dict[str, str]:
        config = self.record["config"]
        settings = flatten({key: config[key] for key in ("method", "dataset", "seed", "scale")})
        named = {"method": labelled(self.row, self._variant), "dataset": title_in(self.record, self.dataset)}
        named["row"] = self.row
        shown = named | {key: value for key, value in self.swept.items() if key not in (*settings, *named)}
        return {name: str(value)[:_LONGEST_PARAMETER] for name, value in (shown | settings).items()}

    @property
    def tags(self) -> dict[str, str]:
        config = self.record["config"]
        data = self.record["datasets"][self.dataset]
        own = {
            "format": FORMAT,
            "key": self.key,
            "experiment": config["name"],
            "table": config["table"],
            "method": self.row,
            "dataset": self.dataset,
            "settings": digest([config["method"], config["seed"]]),
            "scale": config["scale"]["name"],
            "items": f"{data['items']} of {data['of']}",
            "code": ", ".join(self.record["code"]),
            "source": ", ".join(self._sources),
            "versions": " ".join(f"{name}=={version}" for name, version in self.record["versions"].items()),
            "hardware": self.record["hardware"],
            "data_digest": data["digest"],
            "note": data["note"],
        }
        of_paper = dict.fromkeys(map(tag_of, self.places), "true")
        return {f"skewd.{name}": str(value) for name, value in own.items()} | of_paper

    @property
    def files(self) -> dict[str, str]:
        return {
            "items.csv": self._csv,
            "config.yaml": yaml.dump(self.record["config"], Dumper=_YAML, sort_keys=False),
            "record.json": json.dumps(self.record, indent=1),
        }

    @cached_property
    def _csv(self) -> str:
        return table_to_csv(self.items)

    @cached_property
    def _variant(self) -> str:
        return variant_in(self.record, self.row, self.items)

    @property
    def _has_papers_settings(self) -> bool:
        """Changed data have another name. Thinned data do not."""
        return not self._variant and "scale.max_rows" not in map(key_of, self.record["config"]["overrides"])

    @property
    def _sources(self) -> list[str]:
        return sorted({entry["source"] for entry in self.record.get("origins", []) if entry["source"]})


def entries_of(results: Results, curves: Curves, swept: Mapping[str, str]) -> Iterator[Entry]:
    for experiment, row, dataset, items in results.runs():
        record = results.experiments[experiment]
        key = record["rows"][row]
        narrowed = record | {
            "config": record["config"] | {"method": {key: record["config"]["method"][key]}},
            "rows": {row: key},
            "datasets": {dataset: record["datasets"][dataset]},
        }
        if "origins" in record:
            narrowed |= origins.describe(origins.entries_of(record, key, dataset))
        yield Entry(row, dataset, narrowed, items, curves.get((row, dataset), {}), swept)
