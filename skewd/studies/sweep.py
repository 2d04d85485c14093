"""From overrides to the points of a sweep: all composed, and so checked, before any is computed."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from hydra import compose
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import ConfigCompositionException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from skewd.errors import InputError
from skewd.experiments.config import Config, hydra_ready, key_of, resolve
from skewd.experiments.digests import digest
from skewd.experiments.settings import flatten, suggestion

_WORK = ("name", "table", "seed", "scale", "method", "dataset", "output")


@dataclass(frozen=True)
class Point:
    config: Config
    overrides: list[str]  # those that apply here
    values: dict[str, str] = field(default_factory=dict)  # of the swept keys that make a difference here

    @cached_property
    def work(self) -> str:
        """The same for two points only if they would compute and store the same."""
        return digest([self.config[key] for key in _WORK])


@dataclass(frozen=True)
class Sweep:
    """A single run is a sweep of one point."""

    overrides: list[str]
    points: list[Point]
    swept: list[str]  # the keys that were given several values
    is_multirun: bool
    folder: Path
    runs_as_jobs: bool  # whether Hydra's launcher must start the points
    config_name: str

    @property
    def keys(self) -> list[str]:
        """The swept keys that make a difference."""
        return [key for key in self.swept if any(key in point.values for point in self.points)]


class _Composed(NamedTuple):
    point: Point
    hydra: DictConfig


def plan_sweep(overrides: Sequence[str], multirun: bool, config_name: str = "config") -> Sweep:
    """Compose every point. A setting of a method or data set applies to the points that have that one."""
    with hydra_ready():
        choices = [_choices(text) for text in overrides]
        hydra = _compose([texts[0] for texts in choices], config_name).hydra
        multirun = multirun or hydra.mode == RunMode.MULTIRUN
        if multirun:
            given = set(map(key_of, overrides))
            listed = (hydra.sweeper.get("params") or {}).items()
            choices = [_choices(f"{k}={v}") for k, v in listed if key_of(k) not in given] + choices
        swept = [key_of(texts[0]) for texts in choices if len(texts) > 1]
        if swept and not multirun:
            raise InputError(f"{swept[0]} has several values. To sweep it, add --multirun.")
        points = [
            _compose(list(texts), config_name, number).point
            for number, texts in enumerate(itertools.product(*choices))
        ]
        for texts in choices:
            if not any(text in point.overrides for text in texts for point in points):
                raise _unknown_key(texts[0], points[0].config)
        is_basic = hydra.launcher._target_.endswith("BasicLauncher")
        runs_as_jobs = bool((multirun and not is_basic) or hydra.job.env_set or hydra.callbacks)
        shape = [len(texts) for texts in choices if len(texts) > 1]
        distinct = _distinct(points, swept, shape)
        return Sweep(
            [*overrides], distinct, swept, multirun, Path(hydra.sweep.dir), runs_as_jobs, config_name
        )


def compose_point(overrides: list[str], config_name: str) -> Point:
    with hydra_ready():
        return _compose(overrides, config_name).point


def _choices(text: str) -> list[str]:
    """Return an override for each value of ``a=1,2``, ``a=range(1,3)`` or ``a=glob(*)``."""
    parser = OverridesParser.create(config_loader=GlobalHydra.instance().config_loader())
    (override,) = parser.parse_overrides([text])
    if not override.is_sweep_override():
        return [text]
    if not override.is_discrete_sweep():
        raise InputError(f"{text} is no list of values. Write it like a=1,2,4 or a=range(1,5).")
    if texts := [f"{override.get_key_element()}={value}" for value in override.sweep_string_iterator()]:
        return list(dict.fromkeys(texts))
    raise InputError(f"{text} gives no value.")


def _compose(overrides: list[str], config_name: str, number: int = 0) -> _Composed:
    try:
        config = compose(config_name, overrides, return_hydra_config=True)
    except ConfigCompositionException as error:
        refused = next(
            (text for text in overrides if f"To append to your config use +{text}" in str(error)), ""
        )
        if not (refused and "Could not override" in str(error)):
            raise
        rest = _compose([text for text in overrides if text != refused], config_name, number)
        group, _, within = key_of(refused).partition(".")
        if group in ("method", "dataset") and within.partition(".")[0] not in rest.point.config[group]:
            return rest
        raise _unknown_key(refused, rest.point.config) from error
    config.hydra.job.num = config.hydra.job.id = number
    HydraConfig.instance().set_config(config)
    task = OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
    return _Composed(Point(resolve(task, overrides), overrides), config.hydra)


def _unknown_key(override: str, config: Config) -> InputError:
    key = key_of(override)
    known = [*flatten({k: v for k, v in config.items() if k != "overrides"}), *config, "experiment"]
    group, _, within = key.partition(".")
    if group in ("method", "dataset") and "." in within and within.partition(".")[0] not in config[group]:
        reason = f"the {group} {within.partition('.')[0]} is not part of this run"
    else:
        reason = "there is no such key"
    return InputError(f"Could not override {key}: {reason}.{suggestion(key, known)}")


def _distinct(points: list[Point], swept: list[str], shape: list[int]) -> list[Point]:
    """Give the points their values. Those that differ only in a key without effect on them become one."""
    grid = dict(zip(itertools.product(*map(range, shape)), points, strict=True))
    distinct: dict[str, Point] = {}
    for place, point in grid.items():
        given = {key_of(text): text.partition("=")[2].strip("'\"") for text in point.overrides}
        values = {}
        for axis, key in enumerate(swept):
            along = (grid[(*place[:axis], index, *place[axis + 1 :])] for index in range(shape[axis]))
            if key in given and any(other.work != point.work for other in along):
                values[key] = given[key].lower() if given[key] in ("True", "False") else given[key]
        distinct.setdefault(digest([point.work, values]), Point(point.config, point.overrides, values))
    return list(distinct.values())
