"""Real and third-party tables with a known graph: from a local mirror, the download cache, or a download."""

import io
import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any
from zipfile import ZipFile

import numpy as np
import pandas as pd
import yaml

from skewd.datasets.download import PinnedFile, Unavailable
from skewd.datasets.items import Dataset, Graph
from skewd.errors import InputError
from skewd.files import packaged

MAX_ROWS = 2_000
_HOW_TO_GET = "Run `skewd data fetch` with a network, or set SKEWD_BENCHMARKS to a mirror that has it."


@cache
def registry() -> dict[str, Any]:
    """Return each data set's file, and where in it the tables are."""
    return dict(yaml.safe_load(packaged("data", "real_graphs.yaml").read_text(encoding="utf-8")))


def pinned_files() -> dict[str, PinnedFile]:
    return {name: PinnedFile(**entry["file"]) for name, entry in registry().items()}


def state(name: str) -> str:
    """Say whether a data set's file is at hand, without downloading it."""
    try:
        return f"verified, in {pinned_files()[name].locate(may_download=False).parent}"
    except Unavailable as error:
        return f"missing: {error}"


def load_real_graphs(names: Sequence[str] | None = None) -> list[Dataset]:
    """Load some data sets, or all. One that cannot be had comes back with no items, and a note on how to get it."""
    datasets = []
    for name in [names] if isinstance(names, str) else names or registry():
        if name not in registry():
            raise InputError(f"Unknown data set {name!r}: choose from {', '.join(registry())}.")
        try:
            with ZipFile(pinned_files()[name].locate()) as archive:
                read = _from_csv if "table" in registry()[name] else _from_arrays
                datasets.append(Dataset(name, read(archive, registry()[name])))
        except Unavailable as error:
            datasets.append(Dataset(name, (), f"It cannot be had: {error}. {_HOW_TO_GET}"))
    return datasets


def _from_arrays(archive: ZipFile, entry: dict[str, Any]) -> tuple[Graph, ...]:
    def load(name: str) -> np.ndarray:
        content = io.BytesIO(archive.read(f"{entry['folder']}/{name}.npy"))
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # that Python 2 wrote the file
            return np.asarray(np.load(content, allow_pickle=False))

    return tuple(
        Graph(number, load(f"data{number}").astype(float), (load(f"DAG{number}") != 0).astype(np.int8))
        for number in range(1, entry["graphs"] + 1)
    )


def _from_csv(archive: ZipFile, entry: dict[str, Any]) -> tuple[Graph, ...]:
    """Return the columns that the true edges name, in alphabetical order, on a fixed random sample of rows."""
    effects: dict[str, list[str]] = entry["effects"]
    names = sorted(set(effects).union(*effects.values()))
    table = pd.read_csv(io.BytesIO(archive.read(entry["table"])))[names].to_numpy(float)
    rows = np.random.default_rng(0).choice(len(table), min(len(table), MAX_ROWS), replace=False)
    truth = np.array([[effect in effects.get(cause, ()) for effect in names] for cause in names], np.int8)
    return (Graph(1, table[np.sort(rows)], truth),)
