"""Checking a config section against the signature of what it builds, and finding the key that was meant."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from difflib import SequenceMatcher
from types import NoneType, UnionType
from typing import Any, get_args, get_type_hints

from skewd.errors import InputError

_KINDS = {int: "a whole number", float: "a number", bool: "true or false", str: "a name", NoneType: "null"}
_ALIKE = 0.75


def flatten(section: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return the settings under their dotted keys."""
    flat: dict[str, Any] = {}
    for key, value in section.items():
        flat |= flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {f"{prefix}{key}": value}
    return flat


def suggestion(key: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the known key most like ``key``, whole or in its last part, or nothing."""

    def likeness(other: str) -> tuple[float, float]:
        last_parts = SequenceMatcher(None, key.rpartition(".")[2], other.rpartition(".")[2])
        return last_parts.ratio(), SequenceMatcher(None, key, other).ratio()

    best = max((other for other in known if not other.endswith("_target_")), key=likeness, default="")
    return f" Did you mean {best}?" if likeness(best)[0] >= _ALIKE else ""


def check_arguments(target: Callable[..., Any], section: Mapping[str, Any]) -> None:
    """Refuse a setting that the target lacks. Of SkewD's own targets, also refuse a value of the wrong kind."""
    parameters = inspect.signature(target).parameters
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        return
    hints = get_type_hints(target) if target.__module__.startswith("skewd.") else {}
    for name, value in section.items():
        if name.startswith("_"):
            continue
        if name not in parameters:
            raise InputError(f"{target.__name__} has no setting {name}.{suggestion(name, parameters)}")
        hint = hints.get(name)
        kinds = get_args(hint) if isinstance(hint, UnionType) else (hint,)
        if set(kinds) <= _KINDS.keys() and not any(_is_of_kind(value, kind) for kind in kinds):
            raise InputError(f"{name} must be {' or '.join(_KINDS[kind] for kind in kinds)}, not {value!r}.")


def check_signs(method: object, section: Mapping[str, Any]) -> None:
    """The numbers among the settings of SkewD's own methods are counts and amounts."""
    if not type(method).__module__.startswith("skewd."):
        return
    for name, value in section.items():
        default = getattr(type(method), name, None)
        least = 1 if type(default) is int and default > 0 else 0
        if type(value) in (int, float) and not value >= least:
            raise InputError(f"{name} must be at least {least}, not {value!r}.")


def _is_of_kind(value: Any, kind: type) -> bool:
    return type(value) is kind or (kind is float and type(value) is int)
