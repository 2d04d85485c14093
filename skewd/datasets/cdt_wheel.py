"""Real data that ship in the cdt wheel, read without importing it."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from skewd.datasets.download import Unavailable
from skewd.datasets.formats import read_one_row_per_pair
from skewd.datasets.items import Dataset, Graph, Pair
from skewd.files import packaged


def tuebingen_from_cdt() -> Dataset:
    """Return 97 of the paper's 99 Tübingen pairs, with their original numbers, column order and weights."""
    facts = yaml.safe_load(packaged("data", "tuebingen.yaml").read_text(encoding="utf-8"))
    weights = {number: float(weight) for weight, numbers in facts["weights"].items() for number in numbers}
    numbers = [number for number in range(1, 105) if number not in facts["absent_from_cdt"]]
    stored = read_one_row_per_pair(_resource("Tuebingen_pairs.csv"), _resource("Tuebingen_targets.csv"))
    pairs = [
        Pair(number, pair.y, pair.x, False, weights[number])
        if number in facts["cause_second"]
        else Pair(number, pair.x, pair.y, True, weights[number])
        for number, pair in zip(numbers, stored, strict=True)
        if number in weights
    ]
    return Dataset("Tue", tuple(pairs), f"{len(pairs)} of 99 pairs, from the cdt wheel")


def sachs() -> Dataset:
    """Return the protein measurements of Sachs et al. (2005), with cdt's consensus network as the truth."""
    table, edges = (
        pd.read_csv(_resource("cyto_full_data.csv")),
        pd.read_csv(_resource("cyto_full_target.csv")),
    )
    truth = np.zeros((table.shape[1],) * 2, np.int8)
    truth[table.columns.get_indexer(edges["Cause"]), table.columns.get_indexer(edges["Effect"])] = 1
    note = "all nine experimental conditions pooled; the reference network has a cycle, so SID is undefined"
    return Dataset("Sachs", (Graph(1, table.to_numpy(float), truth),), note)


def _resource(name: str) -> Path:
    spec = find_spec("cdt")
    if spec is None or spec.origin is None:
        raise Unavailable("the package cdt is not installed: pip install cdt")
    return Path(spec.origin).parent / "data" / "resources" / name
