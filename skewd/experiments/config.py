"""Composing a Hydra config, and building the methods, data and engine that it names."""

import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from typing import Any, cast

import numpy as np
from hydra import compose, initialize_config_module
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from hydra.utils import get_object, instantiate
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from skewd.datasets.items import Dataset, Graph, Item
from skewd.errors import InputError, check_choice
from skewd.experiments.metrics import SHOWN_METRICS
from skewd.experiments.settings import check_arguments

Config = dict[str, Any]
#: What each data section of a config has loaded, so that a series of experiments loads it once.
DataCache = dict[str, Dataset | list[Dataset]]
CONFIG_MODULE = "skewd.conf"


def _by_scale(full: Any, sample: Any, _root_: DictConfig) -> Any:
    """In a config, ``${by_scale:A,B}`` is A at full scale and B in a sample."""
    chosen = full if _root_.scale.name == "full" else sample
    return OmegaConf.create(chosen) if isinstance(chosen, list) else chosen


OmegaConf.register_new_resolver("by_scale", _by_scale, replace=True)


@contextmanager
def config_errors() -> Iterator[None]:
    """Report a bad override or setting as an InputError that carries the innermost message."""
    try:
        yield
    except (HydraException, OmegaConfBaseException) as error:
        cause = error.__cause__ if isinstance(error.__cause__, InputError) else error
        raise InputError(str(cause).split("\nConfig search path:")[0].strip()) from error


@contextmanager
def hydra_ready() -> Iterator[None]:
    """Let Hydra compose SkewD's configs, unless it has been told where to look already."""
    is_ready = GlobalHydra.instance().is_initialized()
    starting = nullcontext() if is_ready else initialize_config_module(CONFIG_MODULE, version_base="1.3")
    with config_errors(), starting:
        yield


def compose_config(overrides: Sequence[str] = ()) -> Config:
    """Return the resolved config for some overrides."""
    with hydra_ready():
        return resolve(compose("config", list(overrides)), overrides)


def resolve(config: DictConfig, overrides: Sequence[str]) -> Config:
    """Return a composed config as plain values, with the overrides that can change a result."""
    resolved = cast(Config, OmegaConf.to_container(config, resolve=True, throw_on_missing=True))
    if not (isinstance(resolved["seed"], int) and resolved["seed"] >= 0):
        raise InputError(f"The seed must be a whole number from 0, not {resolved['seed']!r}.")
    for key in ("name", "table", "output", "destination"):
        if not isinstance(resolved[key], str | int) or resolved[key] == "":
            raise InputError(f"{key} must be a name, not {resolved[key]!r}.")
        resolved[key] = str(resolved[key])
    for group in ("method", "dataset", "scale", "engine", "tracking", "store"):
        if not (isinstance(resolved.get(group), dict) and resolved[group]):
            raise InputError(f"The config has no {group}. `skewd run --help` lists the choices.")
    for key in ("reuse_other_code", "retry_failures"):
        if not isinstance(value := resolved["store"].get(key), bool):
            raise InputError(f"store.{key} must be true or false, not {value!r}.")
    if resolved.setdefault("metric", None) is not None:
        check_choice("metric", resolved["metric"], SHOWN_METRICS)
    return resolved | {"overrides": [text for text in overrides if not is_about_this_machine(text)]}


def command_line(words: Sequence[str]) -> str:
    """Spell a command for others to repeat. Where it ran is left out, as a server's address may hold a password."""
    return shlex.join(word for word in words if not ("=" in word and is_about_this_machine(word)))


def key_of(override: str) -> str:
    return override.partition("=")[0].lstrip("+~")


def is_about_this_machine(override: str) -> bool:
    """Whether an override says where or how work is done, and not what the work is."""
    return override.lstrip("+~").startswith(("engine", "tracking", "store", "output", "destination", "hydra"))


def build(section: Config) -> Any:
    """Instantiate the ``_target_`` of a config section."""
    if not (isinstance(section, dict) and "_target_" in section):
        raise InputError(f"The settings {section!r} belong to no method or data set of this experiment.")
    try:
        target = get_object(section["_target_"])
    except ImportError as error:
        raise InputError(str(error)) from error
    check_arguments(target, section)
    with config_errors():
        return instantiate(section, _convert_="all")


def load_datasets(config: Config, cache: DataCache | None = None) -> list[tuple[Dataset, int]]:
    """Return each data set cut to the config's scale, with the number of items that it had."""
    limit, max_rows = config["scale"]["items"], config["scale"]["max_rows"]
    for what, count in (("The number of items", limit), ("scale.max_rows", max_rows)):
        if count is not None and not (isinstance(count, int) and count > 0):
            raise InputError(f"{what} must be a positive whole number or null, not {count!r}.")
    cache = {} if cache is None else cache
    for section in config["dataset"].values():
        if repr(section) not in cache:
            cache[repr(section)] = build(section)
    loaded = [cache[repr(section)] for section in config["dataset"].values()]
    datasets = [dataset for group in loaded for dataset in (group if isinstance(group, list) else [group])]
    return [
        (replace(dataset, items=_cut(dataset.items, limit, max_rows)), len(dataset.items))
        for dataset in datasets
    ]


def row_count(item: Item) -> int:
    return len(item.table if isinstance(item, Graph) else item.x)


def _cut(items: Sequence[Item], limit: int | None, max_rows: int | None) -> tuple[Item, ...]:
    """Keep evenly spaced items. Long ones are passed over, or thinned if there are no others."""
    if max_rows is not None:
        items = [item for item in items if row_count(item) <= max_rows] or [
            _thin(item, max_rows) for item in items
        ]
    if limit is None or limit >= len(items):
        return tuple(items)
    return tuple(items[i * len(items) // limit] for i in range(limit))


def _thin(item: Item, count: int) -> Item:
    if isinstance(item, Graph) and item.is_series:
        return replace(item, table=item.table[:count])
    rows = np.arange(count) * row_count(item) // count
    return (
        replace(item, table=item.table[rows])
        if isinstance(item, Graph)
        else replace(item, x=item.x[rows], y=item.y[rows])
    )
