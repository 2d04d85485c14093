"""Running one experiment: every method on every item, computing only what the store lacks."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, cast

import pandas as pd

from skewd.datasets.items import Dataset, Graph, Pair
from skewd.errors import InputError
from skewd.experiments import origins
from skewd.experiments.attempts import Unit, attempt
from skewd.experiments.changes import released_version
from skewd.experiments.config import Config, DataCache, build, load_datasets
from skewd.experiments.digests import dataset_digest, digest, item_digest, method_digest
from skewd.experiments.engines import Engine
from skewd.experiments.progress import console, with_progress
from skewd.experiments.provenance import data_fingerprint
from skewd.experiments.results import Curves, Results
from skewd.experiments.scoring import Scorer
from skewd.experiments.settings import check_signs
from skewd.experiments.sources import sources_of
from skewd.experiments.store import Attempt, Store
from skewd.experiments.variants import variant_of
from skewd.files import make_folder
from skewd.methods.base import GraphMethod, Method, PairMethod

_DECIDES_RESULTS = ("name", "table", "seed", "scale", "method", "dataset", "overrides")


@dataclass(frozen=True)
class Finished:
    results: Results
    curves: Curves
    computed: int  # units that the store did not have


class _Planned(NamedTuple):
    method: str  # its key in the config
    dataset: str
    unit: Unit


@dataclass(frozen=True)
class Experiment:
    """What a resolved config describes, built and checked. Nothing has been computed."""

    config: Config
    methods: dict[str, Method]  # by their keys in the config
    variants: dict[str, str]  # of each row
    loaded: list[tuple[Dataset, int]]  # with the number of items before the cut to the config's scale
    engine: Engine

    @classmethod
    def of(cls, config: Config, cache: DataCache | None = None) -> "Experiment":
        methods = {name: build_method(name, section) for name, section in config["method"].items()}
        engine = build(config["engine"])
        make_folder(Path(config["output"]))
        loaded = load_datasets(config, cache)
        _check_fit(methods, [dataset for dataset, _ in loaded])
        variants: dict[str, str] = {}
        for name, method in methods.items():
            variants |= dict.fromkeys(method.rows, variant_of(config, name, method.rows))
        return cls(config, methods, variants, loaded, engine)


def run_experiment(config: Config) -> Finished:
    return run(Experiment.of(config))


def run(experiment: Experiment) -> Finished:
    config, methods, loaded = experiment.config, experiment.methods, experiment.loaded
    datasets = [dataset for dataset, _ in loaded]
    plan = list(_plan(methods, datasets, config["seed"]))

    store = Store(Path(config["output"]) / "store")
    units = {planned.unit.key: planned.unit for planned in plan}
    attempts = _look_up(units, store, config)
    missing = [unit for key, unit in units.items() if key not in attempts]
    if missing:
        for done in with_progress(experiment.engine.map(attempt, missing), len(missing), config["name"]):
            if done.will_repeat:
                store.put(done.key, done.attempt)
            attempts[done.key] = done.attempt

    table, curves = _tabulate(plan, attempts)
    if plan and any(experiment.variants.values()):
        table["variant"] = table["method"].map(experiment.variants)
    record = {
        "config": {key: config[key] for key in _DECIDES_RESULTS},
        "rows": {row: name for name, method in methods.items() for row in method.rows},
        "method_versions": {name: method.version for name, method in methods.items()},
        "datasets": {dataset.name: _describe_data(dataset, total) for dataset, total in loaded},
        **origins.describe(_origin_entries(plan, attempts)),
        "core_seconds": round(sum(result.seconds for result in attempts.values()), 1),
    }
    if config.get("question"):
        record["question"] = str(config["question"])
    tables = {config["table"]: table.assign(experiment=config["name"])} if plan else {}
    return Finished(Results(tables, {config["name"]: record}), curves, len(missing))


def build_method(name: str, section: Config) -> Method:
    try:
        method = build(section)
        check_signs(method, section)
    except InputError as error:
        raise InputError(f"In method.{name}: {error}") from error
    rows = getattr(method, "rows", None)
    if not (isinstance(rows, tuple | list) and rows and all(isinstance(row, str) for row in rows)):
        raise InputError(f'{type(method).__name__} needs the names of its results, as in rows = ("Mine",).')
    return cast(Method, method)


def _check_fit(methods: dict[str, Method], datasets: list[Dataset]) -> None:
    for names in ([row for method in methods.values() for row in method.rows], [d.name for d in datasets]):
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"{repeated[0]} appears twice in the experiment.")
    for name, method in methods.items():
        for kind, wrong, what in ((PairMethod, Graph, "pairs"), (GraphMethod, Pair, "graphs")):
            unfit = [d.name for d in datasets if d.items and isinstance(d.items[0], wrong)]
            if isinstance(method, kind) and unfit:
                raise InputError(f"The method {name} works on {what}, so it cannot run on {unfit[0]}.")


def _plan(methods: dict[str, Method], datasets: list[Dataset], seed: int) -> Iterator[_Planned]:
    """Methods alternate, which keeps the time left steady."""
    settings = {name: method_digest(method) for name, method in methods.items()}
    sources = {name: sources_of(method) for name, method in methods.items()}
    for dataset in datasets:
        for item in dataset.items:
            content = item_digest(item)
            for name, method in methods.items():
                key = digest([settings[name], content, seed])
                yield _Planned(name, dataset.name, Unit(key, method, sources[name], item, seed))


def _of_other_code(unit: Unit, store: Store) -> Attempt | None:
    """Look under the unit's own key, and then under the one that it had in the earlier releases."""
    found = store.get_from_other_code(unit.key, unit.sources.digest)
    version = released_version(unit.method)
    if found or version == unit.method.version:
        return found
    key = digest([method_digest(unit.method, version), item_digest(unit.item), unit.seed])
    return store.get_from_other_code(key, unit.sources.digest)


def _look_up(units: dict[str, Unit], store: Store, config: Config) -> dict[str, Attempt]:
    """Return the stored attempts that this run may use, and say what else the store has."""
    own: dict[str, Attempt] = {}
    of_other_code: dict[str, Attempt] = {}
    for key, unit in units.items():
        source = unit.sources.digest
        if found := store.get(key, source):
            if not (found.error and config["store"]["retry_failures"]):
                own[key] = found
        elif (found := _of_other_code(unit, store)) and _has_rows(found, unit.method):
            of_other_code[key] = found

    reuse = config["store"]["reuse_other_code"]
    usable = own | of_other_code if reuse else own
    console.print(f"{config['name']}: {len(units) - len(usable):,} to compute, {len(usable):,} stored")
    if of_other_code:
        codes = ", ".join(sorted({found.origin.code for found in of_other_code.values()}))
        whose = f"other or unrecorded source code (SkewD {codes})"
        console.print(
            f"  {len(of_other_code):,} of the stored results are reused from {whose}."
            if reuse
            else f"  The store has {len(of_other_code):,} of those to compute from {whose}, and keeps them. "
            "To use them as they are, add store.reuse_other_code=true."
        )
    if failures := sum(bool(found.error) for found in own.values()):
        console.print(f"  {failures:,} of the stored failed. To try again, add store.retry_failures=true.")
    return usable


def _has_rows(found: Attempt, method: Method) -> bool:
    """Other code may not have given all the rows that the method fills now."""
    return set(method.rows) <= set(found.outcome)


def _tabulate(plan: list[_Planned], attempts: dict[str, Attempt]) -> tuple[pd.DataFrame, Curves]:
    rows: dict[str, list[dict[str, Any]]] = {}
    scorers: dict[int, Scorer] = {}
    curves: Curves = {}
    for _, dataset, unit in plan:
        if id(unit.item) not in scorers:
            scorers[id(unit.item)] = Scorer(unit.item)
        result = attempts[unit.key]
        for name in unit.method.rows:
            rows.setdefault(name, []).append(scorers[id(unit.item)].row(dataset, name, result))
            curves.setdefault((name, dataset), result.outcome.get(name, {}).get("curves", {}))
    return pd.DataFrame([row for of_method in rows.values() for row in of_method]), curves


def _describe_data(dataset: Dataset, total: int) -> dict[str, Any]:
    return {
        "items": len(dataset.items),
        "of": total,
        "digest": dataset_digest(dataset),
        "fingerprint": data_fingerprint(dataset),
        "note": dataset.note,
    } | ({"title": dataset.title} if dataset.title else {})


def _origin_entries(plan: list[_Planned], attempts: dict[str, Attempt]) -> Iterator[origins.Entry]:
    for method, dataset, unit in plan:
        origin = attempts[unit.key].origin
        yield origins.entry(method, origin, origin.source != unit.sources.digest, {dataset: 1})
