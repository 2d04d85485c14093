"""Adding to a stored experiment the benchmarks that could not be had when it ran."""

import inspect
from collections.abc import Iterator
from typing import Any

import pandas as pd
from hydra.utils import get_object

from skewd.experiments import origins
from skewd.experiments.changes import deliberate_change
from skewd.experiments.config import Config
from skewd.experiments.results import Results
from skewd.experiments.runner import build_method

Record = dict[str, Any]

_LOADER = "skewd.datasets.benchmarks.load_benchmarks"
_SETTINGS = ("table", "seed", "scale", "method", "dataset")
_NOT_SET = "not set"


def benchmarks_of(config: Config) -> list[str]:
    """Return the established benchmarks that an experiment's config names."""
    names: list[str] = []
    for section in config["dataset"].values():
        if section.get("_target_") == _LOADER:
            names += [section["names"]] if isinstance(section["names"], str) else section["names"]
    return names


def missing_benchmarks(record: Record) -> list[str]:
    return [name for name in benchmarks_of(record["config"]) if not record["datasets"][name]["items"]]


def narrowed(config: Config, benchmarks: list[str]) -> Config:
    """Return the config with these benchmarks as its only data, so that no other data are loaded."""
    return config | {"dataset": {"benchmarks": {"_target_": _LOADER, "names": benchmarks}}}


def conflicts(record: Record, config: Config) -> list[str]:
    """Say why rows computed with ``config`` would not belong beside those of ``record``."""
    stored = {key: record["config"][key] for key in _SETTINGS}
    today = {key: config[key] for key in _SETTINGS}
    if differences := list(_differences(stored, today)):
        return differences

    found = []
    for key, section in config["method"].items():
        method = build_method(key, section)
        changes = {deliberate_change(record, key, dataset, method) for dataset in record["datasets"]}
        found += [f"method.{key}: {change}" for change in sorted(changes) if change]
        stored_rows = [row for row, owner in record["rows"].items() if owner == key]
        if set(stored_rows) != set(method.rows):
            found.append(f"method.{key} gave {', '.join(stored_rows)}, and gives {', '.join(method.rows)}")
    return found


def _differences(stored: Config, today: Config, prefix: str = "") -> Iterator[str]:
    """A setting that only one side names has its default on the other."""
    defaults = _defaults(today)
    for key in stored | today:
        then = stored.get(key, defaults.get(key, _NOT_SET))
        now = today.get(key, defaults.get(key, _NOT_SET))
        if isinstance(then, dict) and isinstance(now, dict):
            yield from _differences(then, now, f"{prefix}{key}.")
        elif then != now:
            yield f"{prefix}{key} was {_spell(then)}, and is {_spell(now)}"


def _defaults(section: Config) -> dict[str, Any]:
    try:
        parameters = inspect.signature(get_object(section["_target_"])).parameters
    except (KeyError, ImportError):  # a plain group of settings, or a target that building will refuse
        return {}
    return {name: p.default for name, p in parameters.items() if p.default is not p.empty}


def _spell(value: Any) -> str:
    return "set" if isinstance(value, dict) else "null" if value is None else str(value)


def add_benchmarks(results: Results, name: str, newer: Results) -> list[str]:
    """Give the experiment ``name`` the benchmarks that it lacks and ``newer`` has, and return their names.

    The new rows follow the experiment's others, which stay as they are.
    """
    record = results.experiments[name]
    new_record = newer.experiments[name]
    added = [found for found in missing_benchmarks(record) if found in _datasets_with_rows(new_record)]
    if not added:
        return []

    table_name = record["config"]["table"]
    new_table = newer.tables[table_name]
    parts = [new_table[new_table["dataset"].isin(added)]]
    if (table := results.tables.get(table_name)) is not None:
        own_rows = table[table["experiment"] == name]
        is_left_over = own_rows["dataset"].isin(added)  # by a run that was killed before it saved the record
        parts.insert(0, own_rows[~is_left_over])

    entries = [*_origin_entries(record, _datasets_with_rows(record)), *_origin_entries(new_record, added)]
    completed = record | origins.describe(entries)
    completed["datasets"] = record["datasets"] | {found: new_record["datasets"][found] for found in added}
    completed["core_seconds"] = round(record["core_seconds"] + new_record["core_seconds"], 1)
    results.update(Results({table_name: pd.concat(parts, ignore_index=True)}, {name: completed}))
    return added


def _datasets_with_rows(record: Record) -> list[str]:
    return [name for name, data in record["datasets"].items() if data["items"]]


def _origin_entries(record: Record, datasets: list[str]) -> Iterator[origins.Entry]:
    for method in record["config"]["method"]:
        for dataset in datasets:
            yield from origins.entries_of(record, method, dataset)
