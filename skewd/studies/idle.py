"""Finding the overrides that change nothing, which are most often a slip."""

from collections.abc import Sequence

from skewd.errors import InputError
from skewd.experiments.config import is_about_this_machine, key_of
from skewd.experiments.runner import Experiment
from skewd.studies.sweep import Point, Sweep, compose_point

#: These decide the work or its presentation directly, even where they repeat a default.
_DIRECT = (
    "method",
    "dataset",
    "seed",
    "scale",
    "name",
    "table",
    "experiment",
    "experiments",
    "metric",
    "question",
)


def idle_overrides(sweep: Sweep, experiments: Sequence[Experiment]) -> list[str]:
    """Return the overrides on which no result of the sweep depends. ``experiments`` are those of its points."""
    idle = []
    for text in sweep.overrides:
        key = key_of(text)
        if is_about_this_machine(text):
            continue
        if key in sweep.swept:
            has_effect = key in sweep.keys
        else:
            is_direct = key.partition(".")[0] in _DIRECT
            has_effect = is_direct or any(_differs_without(key, p, sweep.config_name) for p in sweep.points)
        if not has_effect or _is_unread(key, experiments):
            idle.append(text)
    return idle


def _differs_without(key: str, point: Point, config_name: str) -> bool:
    try:
        without = compose_point([text for text in point.overrides if key_of(text) != key], config_name)
    except InputError:  # another override needs it
        return True
    return without.work != point.work


def _is_unread(key: str, experiments: Sequence[Experiment]) -> bool:
    """Whether every method that has a setting says that its other settings leave it unused."""
    verdicts = []
    for experiment in experiments:
        for name, method in experiment.methods.items():
            setting = key.removeprefix(f"method.{name}.")
            if setting.partition(".")[0] in experiment.config["method"][name]:
                verdicts.append(setting in getattr(method, "unused_settings", set)())
    return bool(verdicts) and all(verdicts)
