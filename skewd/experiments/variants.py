"""A changed setting is part of a row's name, as in "SkewD-IT [location_size=4]".

What a run changed is stored in its table's column ``variant``. Results without that column get it from their overrides.
"""

import inspect
import re
from collections.abc import Collection, Sequence
from functools import cache
from typing import Any

import pandas as pd
from hydra.utils import get_object

from skewd.experiments.config import Config, compose_config, key_of
from skewd.experiments.results import Results, committed_records
from skewd.experiments.settings import flatten
from skewd.files import packaged

_ABSENT = object()


def variant_of(config: Config, key: str, rows: tuple[str, ...]) -> str:
    """Return the settings of a config's method that are not as SkewD ships them, or as its class has them."""
    section = config["method"][key]
    reference = _shipped(config, key)
    if reference.get("_target_") == section["_target_"]:
        return _spell(_differences(section, reference), config)
    parameters = inspect.signature(get_object(section["_target_"])).parameters
    defaults = {name: p.default for name, p in parameters.items() if p.default is not p.empty}
    optional = {name: value for name, value in section.items() if name in defaults or name not in parameters}
    if "solver" in optional:
        defaults["solver"] = _composed()["solver"]
    changed = _differences(optional, defaults)
    is_foreign = not section["_target_"].startswith("skewd.")
    if is_foreign and any(row in record["rows"] for record in committed_records().values() for row in rows):
        changed = {"class": section["_target_"]} | changed
    return _spell(changed, config)


def labelled(row: str, variant: str) -> str:
    return f"{row} [{variant}]" if variant else row


def variant_in(record: dict[str, Any], row: str, items: pd.DataFrame) -> str:
    """Return the variant of one stored run."""
    stored = items["variant"].iloc[0] if "variant" in items else ""
    if isinstance(stored, str) and stored:
        return stored
    config, key = record["config"], record["rows"].get(row)
    named = [key_of(text).removeprefix(f"method.{key}.") for text in config["overrides"]]
    section = config["method"].get(key, {})
    if record.get("rows_are_labelled") or not any(name.partition(".")[0] in section for name in named):
        return ""
    reference = _shipped(config, key)
    if not reference or reference["_target_"] != section.get("_target_"):
        return ""
    changed = _differences(section, reference)
    return _spell({n: v for n, v in changed.items() if n in named or n.partition(".")[0] in named}, config)


def title_in(record: dict[str, Any], dataset: str) -> str:
    return str(record["datasets"].get(dataset, {}).get("title", dataset))


def names_in_sweep(
    record: dict[str, Any], row: str, dataset: str, items: pd.DataFrame, swept: Sequence[str]
) -> tuple[str, str]:
    """Return the names of a run's method and data set without the swept settings, which all points share."""
    of_method = {key.removeprefix(f"method.{record['rows'][row]}.") for key in swept}
    settings = re.split(r" (?=[\w.]+=)", variant_in(record, row, items))
    method = labelled(row, " ".join(text for text in settings if key_of(text) not in of_method))
    title = title_in(record, dataset)
    for name in (key.rpartition(".")[2] for key in swept if key.startswith("dataset.")):
        title = re.sub(r"(?<=^ER)\d+" if name == "d" else rf" {re.escape(name)}=\S+", "", title)
    return method, title


def short_key(key: str, swept: Collection[str]) -> str:
    """Return a swept key's last part, unless another has the same."""
    last = key.rpartition(".")[2]
    return key if [other.rpartition(".")[2] for other in swept].count(last) > 1 else last


def as_shown(results: Results) -> Results:
    """Return results under the names that readers see: rows with their variants, and data sets by their titles."""
    labels = {
        (experiment, row): labelled(row, variant_in(results.experiments[experiment], row, items))
        for experiment, row, _, items in results.runs()
    }
    titles = {name: title_in(r, name) for r in results.experiments.values() for name in r["datasets"]}
    tables = {
        name: table.drop(columns="variant", errors="ignore").assign(
            method=[labels[run] for run in zip(table["experiment"], table["method"], strict=True)],
            dataset=[titles.get(dataset, dataset) for dataset in table["dataset"]],
        )
        for name, table in results.tables.items()
    }
    records = {
        name: record
        | {
            "rows": {labels.get((name, row), row): key for row, key in record["rows"].items()},
            "datasets": {titles[dataset]: data for dataset, data in record["datasets"].items()},
            "rows_are_labelled": True,
        }
        for name, record in results.experiments.items()
    }
    return Results(tables, records)


def _shipped(config: Config, key: str) -> Config:
    """Return a method's section without overrides: as its experiment has it, or else as its own file does."""
    chosen = [text.partition("=")[2] for text in config["overrides"] if key_of(text) == "experiment"]
    experiment = chosen[-1] if chosen else config["name"]
    if packaged("conf", "experiment").joinpath(f"{experiment}.yaml").is_file():
        scale = "full" if config["scale"]["name"] == "full" else "sample"
        if section := _composed(f"experiment={experiment}", f"scale={scale}")["method"].get(key):
            return dict(section)
    if packaged("conf", "method").joinpath(f"{key}.yaml").is_file():
        return dict(_composed(f"method={key}")["method"][key])
    return {}


@cache
def _composed(*overrides: str) -> Config:
    return compose_config(overrides)


def _differences(section: Config, reference: Config) -> dict[str, Any]:
    expected = flatten(reference)
    return {
        name: value
        for name, value in flatten(section).items()
        if not name.endswith("_target_") and expected.get(name, _ABSENT) != value
    }


def _spell(changed: dict[str, Any], config: Config) -> str:
    """A solver that was chosen by its name goes by that, and not by all of its settings."""
    given = {key_of(text): text.partition("=")[2] for text in config["overrides"]}
    of_solver = [name for name in changed if name.startswith("solver.")]
    if of_solver and "solver" in given:
        by_name = [name for name in of_solver if not any(key.endswith(name) for key in given)]
        rest = {name: value for name, value in changed.items() if name not in by_name}
        changed = {"solver": given["solver"]} | rest if by_name else rest
    return " ".join(f"{name}={_as_override(value)}" for name, value in changed.items())


def _as_override(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_as_override, value))}]"
    return "null" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
