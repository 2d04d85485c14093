"""Finished units of work, each in a file of its own under a key of everything that decides it.

A file appears whole or not at all, and equal keys mean equal work. So a run may be killed at any moment, and
any number of runs may share a store, on a network file system too.
"""

import hashlib
import json
from dataclasses import asdict, dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from skewd.datasets.items import Item
from skewd.files import write_atomically
from skewd.methods.base import Method, Outcome

FORMAT = 1


@dataclass(frozen=True)
class Attempt:
    """One method on one item: its outcome, or why it failed."""

    outcome: Outcome
    seconds: float  # of processor time
    code: str  # the version of SkewD that computed it
    error: str = ""


def digest(value: Any) -> str:
    """Return a digest of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:32]


def item_digest(item: Item) -> str:
    """Return a digest of an item's numbers and its truth, but not of its name or weight."""
    arrays = [
        np.asarray(getattr(item, f.name), "<f8") for f in fields(item) if f.name not in ("number", "weight")
    ]
    return digest([(array.shape, hashlib.sha256(array.tobytes()).hexdigest()) for array in arrays])


def method_digest(method: Method) -> str:
    settings = asdict(method) if is_dataclass(method) else vars(method)
    return digest([type(method).__module__, type(method).__qualname__, method.version, settings])


class Store:
    def __init__(self, folder: Path) -> None:
        self._folder = folder / f"v{FORMAT}"

    def get(self, key: str) -> Attempt | None:
        """Return the stored result. A damaged file counts as absent, so that its work is done again."""
        try:
            return Attempt(**json.loads(self._path(key).read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            return None

    def put(self, key: str, attempt: Attempt) -> None:
        """Store a result. A failure is not one."""
        if not attempt.error:
            write_atomically(self._path(key), json.dumps(vars(attempt)))

    def _path(self, key: str) -> Path:
        return self._folder / key[:2] / f"{key}.json"
