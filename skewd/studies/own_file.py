"""Loading the methods in a researcher's own file, and giving them the config that they would otherwise need."""

import importlib
import inspect
import sys
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from hydra.core.config_store import ConfigStore

from skewd.errors import InputError
from skewd.experiments.attempts import place_of
from skewd.methods.base import GraphMethod, Method, PairMethod

_OPTION = "from_file"
_PLAIN = (bool, int, float, str, type(None))


def overrides_for(file: Path) -> list[str]:
    """Return the overrides that choose a file's methods, and data of their kind."""
    module = _import(file)
    classes = [
        found
        for found in vars(module).values()
        if inspect.isclass(found) and issubclass(found, PairMethod | GraphMethod)
        if found.__module__ == module.__name__
    ]
    if not classes:
        raise InputError(f"{file} defines no subclass of skewd.PairMethod or skewd.GraphMethod.")
    complete = [found for found in classes if not inspect.isabstract(found)]
    if not complete:
        raise InputError(
            f"{classes[0].__name__} in {file} lacks the method {min(classes[0].__abstractmethods__)}."
        )
    named = [found for found in complete if hasattr(found, "rows")] or complete  # the others are their bases
    on_pairs = {issubclass(found, PairMethod) for found in named}
    if len(on_pairs) > 1:
        raise InputError(f"{file} has methods for pairs and for graphs. Give each kind a file of its own.")
    ConfigStore.instance().store(
        _OPTION, {found.__name__: _section(found) for found in named}, group="method"
    )
    data = ["dataset=skew_noise"] if on_pairs.pop() else ["dataset=er6", "table=graphs"]
    return [f"method={_OPTION}", *data]


def _section(method: type[Method]) -> dict[str, Any]:
    """Each plain default becomes a key that can be overridden."""
    parameters = inspect.signature(method).parameters.values()
    defaults = {p.name: p.default for p in parameters if isinstance(p.default, _PLAIN)}
    return {"_target_": f"{method.__module__}.{method.__qualname__}", **defaults}


def _import(file: Path) -> ModuleType:
    """The file's folder joins the path, so that the file finds its neighbours and worker processes find the file."""
    if not (file.is_file() and file.suffix == ".py"):
        raise InputError(f"{file} is no Python file.")
    if "." in file.stem:
        raise InputError(f"Python cannot import {file.name}, because of the further dot. Rename the file.")
    sys.path.append(str(file.parent.resolve()))
    importlib.invalidate_caches()
    spec = find_spec(file.stem)
    if not (spec and spec.origin and Path(spec.origin).resolve() == file.resolve()):
        raise InputError(f"Python has another module named {file.stem}. Rename {file}.")
    try:
        return importlib.import_module(file.stem)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"{file} cannot be loaded. {type(error).__name__}: {error}{place_of(error, file)}"
        ) from error
