"""Running one experiment: every method on every item, computing only what the store lacks."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

from skewd.datasets.items import Dataset, Graph, Pair
from skewd.errors import InputError
from skewd.experiments.config import Config, DataCache, build, load_datasets
from skewd.experiments.provenance import data_fingerprint, hardware, package_versions
from skewd.experiments.results import Results
from skewd.experiments.store import Attempt, Store, digest, item_digest, method_digest
from skewd.experiments.units import Scorer, Unit, attempt
from skewd.files import make_folder
from skewd.methods.base import GraphMethod, Method, PairMethod

#: For a (method, data set), the convergence curves of its first item: name -> [(iteration, objective)].
Curves = dict[tuple[str, str], dict[str, list[tuple[int, float]]]]
_DECIDES_RESULTS = ("name", "table", "seed", "scale", "method", "dataset", "overrides")
console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)


@dataclass(frozen=True)
class Finished:
    results: Results
    curves: Curves
    computed: int  # units that the store did not have


def run_experiment(config: Config, cache: DataCache | None = None) -> Finished:
    """Run the experiment that a resolved config describes."""
    methods: dict[str, Method] = {name: build(section) for name, section in config["method"].items()}
    engine = build(config["engine"])
    make_folder(Path(config["output"]))
    loaded = load_datasets(config, cache)
    datasets = [dataset for dataset, _ in loaded]
    _check_fit(methods, datasets)
    digests = {dataset.name: [item_digest(item) for item in dataset.items] for dataset in datasets}
    units = list(_units(list(methods.values()), datasets, digests, config["seed"]))

    store = Store(Path(config["output"]) / "store")
    attempts = {unit.key: found for _, unit in units if (found := store.get(unit.key))}
    missing = list({unit.key: unit for _, unit in units if unit.key not in attempts}.values())
    console.print(f"{config['name']}: {len(missing):,} to compute, {len(attempts):,} stored")
    if missing:
        columns = (
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            MofNCompleteColumn(),
            TimeRemainingColumn(),
        )
        with Progress(*columns, console=console, speed_estimate_period=600) as progress:
            bar = progress.add_task(config["name"], total=len(missing))
            for key, result in engine.map(attempt, missing):
                store.put(key, result)
                attempts[key] = result
                progress.advance(bar)

    table, curves = _tabulate(units, attempts)
    record = {
        "config": {key: config[key] for key in _DECIDES_RESULTS},
        "rows": {row: name for name, method in methods.items() for row in method.rows},
        "datasets": {
            d.name: {
                "items": len(d.items),
                "of": total,
                "digest": digest(digests[d.name]),
                "fingerprint": data_fingerprint(d),
                "note": d.note,
            }
            for d, total in loaded
        },
        "code": sorted({result.code for result in attempts.values()}),
        "versions": package_versions(),
        "hardware": hardware(),
        "core_seconds": round(sum(result.seconds for result in attempts.values()), 1),
    }
    tables = {config["table"]: table.assign(experiment=config["name"])} if units else {}
    return Finished(Results(tables, {config["name"]: record}), curves, len(missing))


def _check_fit(methods: dict[str, Method], datasets: list[Dataset]) -> None:
    for names in ([row for method in methods.values() for row in method.rows], [d.name for d in datasets]):
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"{repeated[0]} appears twice in the experiment.")
    for name, method in methods.items():
        for kind, wrong, what in ((PairMethod, Graph, "pairs"), (GraphMethod, Pair, "graphs")):
            unfit = [d.name for d in datasets if d.items and isinstance(d.items[0], wrong)]
            if isinstance(method, kind) and unfit:
                raise InputError(f"The method {name} works on {what}, so it cannot run on {unfit[0]}.")


def _units(
    methods: list[Method], datasets: list[Dataset], digests: dict[str, list[str]], seed: int
) -> Iterator[tuple[str, Unit]]:
    """Yield each unit with its data set's name. Methods alternate, which keeps the time left steady."""
    keys = [method_digest(method) for method in methods]
    for dataset in datasets:
        for item, content in zip(dataset.items, digests[dataset.name], strict=True):
            for method, settings in zip(methods, keys, strict=True):
                yield dataset.name, Unit(digest([settings, content, seed]), method, item, seed)


def _tabulate(units: list[tuple[str, Unit]], attempts: dict[str, Attempt]) -> tuple[pd.DataFrame, Curves]:
    rows: dict[str, list[dict[str, Any]]] = {}
    scorers: dict[int, Scorer] = {}
    curves: Curves = {}
    for dataset, unit in units:
        if id(unit.item) not in scorers:
            scorers[id(unit.item)] = Scorer(unit.item)
        result = attempts[unit.key]
        for name in unit.method.rows:
            rows.setdefault(name, []).append(scorers[id(unit.item)].row(dataset, name, result))
            curves.setdefault((name, dataset), result.outcome.get(name, {}).get("curves", {}))
    return pd.DataFrame([row for of_method in rows.values() for row in of_method]), curves
