"""Per-item results and their provenance: in memory, and as a folder of CSV files with one JSON file."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from skewd.errors import InputError
from skewd.files import packaged, write_atomically

FORMAT = 1
PROVENANCE = "provenance.json"
_REQUIRED = ("experiment", "dataset", "method", "seconds", "error")
_TEXT = ("dataset", "method", "experiment", "error", "edges", "variant")

#: For a (method, data set), the convergence curves of its first item: name -> [(iteration, objective)].
Curves = dict[tuple[str, str], dict[str, list[tuple[int, float]]]]


@dataclass
class Results:
    """Tables by name, with a row per (experiment, method, data set, item), and a record per experiment."""

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    experiments: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def is_sample(self) -> bool:
        return any(record["config"]["scale"]["name"] != "full" for record in self.experiments.values())

    @property
    def partial(self) -> list[str]:
        """The experiments of the main tables that left out items, though the scale is full."""
        if self.is_sample:
            return []
        return [
            name
            for name, record in self.experiments.items()
            if record["config"]["table"] in ("pairs", "graphs", "real_pairs", "real_graphs")
            and any(data["items"] < data["of"] for data in record["datasets"].values())
        ]

    @property
    def extent(self) -> str:
        """One word for how much of the data ran."""
        return "sample" if self.is_sample else "partial" if self.partial else "full"

    def update(self, newer: "Results") -> None:
        """Take over the experiments of ``newer``, in place of those of the same name."""
        self.tables = {name: t[~t["experiment"].isin(newer.experiments)] for name, t in self.tables.items()}
        for name, table in newer.tables.items():
            self.tables[name] = _with_text(pd.concat([self.tables.get(name), table], ignore_index=True))
        self.experiments |= newer.experiments

    def runs(self) -> Iterator[tuple[str, str, str, pd.DataFrame]]:
        """Yield the experiment, method and data set of each run, and its items."""
        for table in self.tables.values():
            for (experiment, method, dataset), items in table.groupby(
                ["experiment", "method", "dataset"], sort=False
            ):
                yield str(experiment), str(method), str(dataset), items

    def save(self, folder: Path) -> None:
        position = {name: index for index, name in enumerate(self.experiments)}
        for name, table in self.tables.items():
            ordered = table.sort_values("experiment", key=lambda names: names.map(position), kind="stable")
            write_atomically(folder / f"{name}.csv", table_to_csv(ordered))
        record = {"format": FORMAT, "experiments": self.experiments}
        write_atomically(folder / PROVENANCE, json.dumps(record, indent=1, ensure_ascii=False) + "\n")

    @classmethod
    def load(cls, folder: Path) -> "Results":
        try:
            record = json.loads((folder / PROVENANCE).read_bytes())
            check_format(record["format"], str(folder))
            names = dict.fromkeys(
                experiment["config"]["table"] for experiment in record["experiments"].values()
            )
            stored = [
                name for name in names if any(_has_rows(e, name) for e in record["experiments"].values())
            ]
            return cls({name: read_table(folder / f"{name}.csv") for name in stored}, record["experiments"])
        except FileNotFoundError as error:
            raise InputError(
                f"No results: {error.filename} does not exist. `skewd replicate` writes them."
            ) from None
        except InputError:
            raise
        except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(f"The results in {folder} cannot be read: {error!r}") from error


@cache
def committed_records() -> dict[str, dict[str, Any]]:
    """Return the record of each experiment of our full run."""
    return dict(json.loads(packaged("results", PROVENANCE).read_bytes())["experiments"])


def _has_rows(experiment: dict[str, Any], table: str) -> bool:
    return experiment["config"]["table"] == table and any(d["items"] for d in experiment["datasets"].values())


def check_format(found: int, where: str) -> None:
    if found > FORMAT:
        raise InputError(
            f"{where} has results in format {found}, but this SkewD reads up to {FORMAT}. Upgrade it."
        )


def table_to_csv(table: pd.DataFrame) -> str:
    return table.to_csv(index=False, float_format="%.8g", lineterminator="\n")


def read_table(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, dtype=dict.fromkeys(_TEXT, str), keep_default_na=False, na_values=[""])
    if missing := [name for name in _REQUIRED if name not in table]:
        raise ValueError(f"{path.name} has no column {missing[0]}")
    return _with_text(table)


def _with_text(table: pd.DataFrame) -> pd.DataFrame:
    return table.fillna({name: "" for name in _TEXT if name in table})
