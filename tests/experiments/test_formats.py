"""What earlier versions stored must always open. The files in formats/1 are never rewritten."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from skewd.datasets.items import Dataset, Pair
from skewd.errors import InputError
from skewd.experiments import runner
from skewd.experiments.metrics import summarise
from skewd.experiments.results import FORMAT, Results

FORMAT_1 = Path(__file__).parent / "formats" / "1"


def test_a_format_1_entry_is_found_under_its_key(bench, monkeypatch):
    shutil.copytree(FORMAT_1 / "store", bench.output / "store")
    pair = Pair(1, np.array([0.0, 1.0, 2.5]), np.array([3.0, -1.0, 0.25]), False)
    monkeypatch.setattr(runner, "load_datasets", lambda *_: [(Dataset("Three points", (pair,)), 1)])
    finished = bench.run("+method.igci.value=1.5", method="Constant")
    assert finished.computed == 0
    assert list(finished.results.tables["pairs"]["score"]) == [-1.5]


def test_format_1_results_open_and_are_saved_unchanged(tmp_path):
    results = Results.load(FORMAT_1 / "results")
    summaries = {method: summarise(items) for _, method, _, items in results.runs()}
    assert (summaries["Constant"]["items"], summaries["Constant"]["accuracy"]) == (4, 75)
    assert summaries["Chain"]["shd"] == 10
    results.save(tmp_path)
    for name in ("pairs.csv", "graphs.csv"):
        assert (tmp_path / name).read_text() == (FORMAT_1 / "results" / name).read_text()


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    (tmp_path / "provenance.json").write_text(json.dumps({"format": FORMAT + 1}))
    with pytest.raises(InputError, match="Upgrade"):
        Results.load(tmp_path)
