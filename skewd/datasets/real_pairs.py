"""Two sets of real pairs with model-labelled directions, from files of the Rdatasets collection."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from skewd.datasets.benchmarks import HOW_TO_GET
from skewd.datasets.download import PinnedFile, Unavailable
from skewd.datasets.items import Dataset, Pair
from skewd.files import packaged

NAME = "Real"
LEVELS = "Levels"
MAX_ROWS = 2000
_SECTIONS = {NAME: "files", LEVELS: "level_files"}  # of the registry


def load_real_pairs(seed: int = 0) -> Dataset:
    """Load every pair. If a file cannot be had there are no items, and the note says how to get them.

    The seed decides which rows are kept, their order, and which column comes first.
    """
    return _load(NAME, seed)


def load_level_pairs(seed: int = 0) -> Dataset:
    """Load the pairs in which one column has few levels, in the same way."""
    return _load(LEVELS, seed)


def source_files(name: str = NAME) -> dict[int, str]:
    """Return the file that each pair comes from, by the pair's number. This needs no data."""
    files = [file for file, entry in _files(name).items() for _ in entry["pairs"]]
    return dict(enumerate(files, start=1))


def roles_of_levels() -> dict[int, str]:
    """Return whether the levels are the "cause" or the "effect", by the level pair's number."""
    roles = [label["few_levels"] for entry in _files(LEVELS).values() for label in entry["pairs"]]
    return dict(enumerate(roles, start=1))


def locate(may_download: bool, name: str = NAME) -> dict[str, Path]:
    """Return a verified copy of each file. The first that cannot be had raises Unavailable."""
    return {file: pinned.locate(may_download) for file, pinned in _pinned_files(name).items()}


def fetch() -> None:
    """Download every file into the cache."""
    for name in _SECTIONS:
        for pinned in _pinned_files(name).values():
            pinned.fetch()


def state(name: str = NAME) -> str:
    """Say whether the files are at hand, without downloading any."""
    try:
        paths = locate(may_download=False, name=name)
    except Unavailable as error:
        return f"missing: {error}"
    folders = sorted({str(path.parents[1]) for path in paths.values()})
    return f"verified, in {' and '.join(folders)}"


@cache
def registry() -> dict[str, Any]:
    """Return the collection's address, and each file's checksum and labelled pairs."""
    return dict(yaml.safe_load(packaged("data", "real_pairs.yaml").read_text(encoding="utf-8")))


def _files(name: str) -> dict[str, Any]:
    return dict(registry()[_SECTIONS[name]])


def _pinned_files(name: str) -> dict[str, PinnedFile]:
    return {
        file: PinnedFile(registry()["folder"] + file, registry()["url"] + file, entry["blob_id"])
        for file, entry in _files(name).items()
    }


def _load(name: str, seed: int) -> Dataset:
    try:
        paths = locate(may_download=True, name=name)
    except Unavailable as error:
        return Dataset(name, (), f"A file cannot be had: {error}. {HOW_TO_GET}")
    pairs: list[Pair] = []
    for file, entry in _files(name).items():
        table = pd.read_csv(paths[file], low_memory=False)
        weight = 1 / len(entry["pairs"])
        for label in entry["pairs"]:
            pairs.append(_draw_pair(table, label, len(pairs) + 1, weight, seed))
    return Dataset(name, tuple(pairs))


def _draw_pair(table: pd.DataFrame, label: dict[str, Any], number: int, weight: float, seed: int) -> Pair:
    """Take the complete rows in random order, since many files are sorted by the cause."""
    for column, value in label.get("where", {}).items():
        table = table[table[column] == value]
    columns = table[[label["cause"], label["effect"]]].dropna()
    complete = columns.apply(_as_numbers, order=label.get("order")).to_numpy(float)
    rng = np.random.default_rng([seed, number])
    cause, effect = rng.permutation(complete)[:MAX_ROWS].T.copy()
    if rng.integers(2):
        return Pair(number, cause, effect, x_is_cause=True, weight=weight)
    return Pair(number, effect, cause, x_is_cause=False, weight=weight)


def _as_numbers(column: pd.Series, order: list[str] | None) -> pd.Series:
    """Number the levels of a column of text: in their order, or else by the alphabet."""
    if pd.api.types.is_numeric_dtype(column):
        return column
    return column.map({level: place for place, level in enumerate(order or sorted(set(column)))})
