"""Digests of settings and data. Stored results are found by them, so what they give must never change."""

import hashlib
import json
from dataclasses import asdict, fields, is_dataclass
from typing import Any

import numpy as np

from skewd.datasets.items import Dataset, Item
from skewd.methods.base import Method


def digest(value: Any) -> str:
    """Return a digest of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:32]


def method_digest(method: Method, version: int | None = None) -> str:
    """Return a digest of a method's class and settings, but not of its code.

    Those that it lists as ``added_settings`` count only away from their defaults, which keeps its earlier digests.
    """
    settings = asdict(method) if is_dataclass(method) else dict(vars(method))
    for name in getattr(method, "added_settings", ()):
        if settings[name] == getattr(type(method), name):
            del settings[name]
    return digest([type(method).__module__, type(method).__qualname__, version or method.version, settings])


def item_digest(item: Item) -> str:
    """Return a digest of an item's values and its truth, but not of its name or weight.

    A field left at its default does not count, so a new optional field keeps the digests of earlier items.
    """
    parts = [
        getattr(item, field.name)
        for field in fields(item)
        if field.name not in ("number", "weight") and getattr(item, field.name) is not field.default
    ]
    return digest([_content(part) for part in parts])


def _content(part: Any) -> Any:
    array = np.asarray(part)
    if array.dtype.kind not in "biuf":
        return array.tolist()
    numbers = np.where(np.isnan(array), np.nan, array).astype("<f8")  # NaN has many bit patterns
    return array.shape, hashlib.sha256(numbers.tobytes()).hexdigest()


def dataset_digest(dataset: Dataset) -> str:
    return digest([item_digest(item) for item in dataset.items])
