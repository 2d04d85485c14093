"""Made-up results, in the layout that the runner writes."""

import numpy as np
import pandas as pd
import pytest

from skewd.experiments.results import Results


def _pairs(method, dataset, wrong=0, n=100, **columns):
    """A run whose last ``wrong`` pairs are decided wrongly, and least surely."""
    scores = np.arange(n, 0, -1.0) * np.where(np.arange(n) < n - wrong, 1, -1)
    run = {"dataset": dataset, "pair": np.arange(1, n + 1), "method": method, "score": scores, "weight": 1.0}
    return pd.DataFrame(run | {"seconds": 0.1, "error": ""} | columns)


def _graphs(method, dataset, shd, **columns):
    run = {"d": 6, "graph": np.arange(1, len(shd) + 1), "method": method, "shd": shd, "sid": shd}
    shares = {"precision": 0.5, "recall": 0.5, "f1": 0.5, "undirected": 3, "oriented": 3, "edges": "0>1"}
    return pd.DataFrame(run | shares | {"dataset": dataset, "seconds": 0.1, "error": ""} | columns)


def _results(*runs, table=None, name="made_up", scale="full", overrides=(), of=None, missing=None):
    items = pd.concat(runs, ignore_index=True).assign(experiment=name)
    table = table or ("pairs" if "pair" in items else "graphs")
    sizes = {run["dataset"].iloc[0]: len(run) for run in runs}
    datasets = {d: {"items": n, "of": of or n, "digest": d, "note": ""} for d, n in sizes.items()}
    datasets |= {d: {"items": 0, "of": 0, "digest": "", "note": note} for d, note in (missing or {}).items()}
    config = {"name": name, "table": table, "seed": 0, "scale": {"name": scale}, "overrides": list(overrides)}
    record = {
        "config": config | {"method": {"method": {"size": 1}}, "dataset": {"data": {"n": 1}}},
        "rows": dict.fromkeys(items["method"], "method"),
        "datasets": datasets,
        "code": ["0.1.0"],
        "versions": {"python": "3"},
        "hardware": "a laptop",
        "core_seconds": 1.0,
    }
    return Results({table: items}, {name: record})


@pytest.fixture(scope="session")
def pair_run():
    return _pairs


@pytest.fixture(scope="session")
def graph_run():
    return _graphs


@pytest.fixture(scope="session")
def results_of():
    return _results
