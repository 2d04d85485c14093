"""The error that SkewD raises for input it cannot use, and the two commonest checks that raise it."""

from collections.abc import Collection
from numbers import Integral


class InputError(ValueError):
    """Data or settings that cannot be used. The message names the cause and, if there is one, the remedy."""


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not (isinstance(value, str) and value in choices):
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")


def check_count(name: str, value: object, least: int, hint: str = "") -> None:
    if isinstance(value, bool) or not (isinstance(value, Integral) and int(value) >= least):
        raise InputError(f"{name} must be a whole number from {least}, not {value!r}. {hint}".strip())
