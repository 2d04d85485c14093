import numpy as np
import pytest

from skewd.baselines.graph_peers import DirectLingam, EmptyGraph, Flop, LinearPc
from skewd.datasets.items import Graph
from skewd.datasets.real_graphs import load_real_graphs, registry
from skewd.errors import InputError
from skewd.experiments.config import compose_config
from skewd.experiments.runner import run_experiment
from skewd.graphs.structure import is_acyclic
from skewd.report import real_graphs
from skewd.report.measures import Measures
from skewd.report.record import missing_notes


@pytest.fixture
def collider():
    first, second, noise = np.random.default_rng(0).uniform(size=(3, 500))
    truth = np.array([[0, 1, 0], [0, 0, 0], [0, 1, 0]], np.int8)
    return Graph(1, np.column_stack([first, first + second + noise, second]), truth)


def test_the_tables_have_their_published_sizes(mirror):
    datasets = load_real_graphs()
    sizes = [(len(d.items), *d.items[0].table.shape) for d in datasets]
    assert sizes == [(1, 853, 11), (1, 2000, 20), (10, 500, 20), (10, 1000, 10)]
    assert [d.items[0].truth.sum() for d in datasets[:2]] == [17, 39]
    assert all(is_acyclic(graph.truth) for d in datasets for graph in d.items)


def test_the_report_shows_every_data_set_of_the_registry():
    assert tuple(registry()) == real_graphs.DATASETS


@pytest.mark.parametrize("peer", [Flop(), DirectLingam(), LinearPc()], ids=lambda peer: peer.rows[0])
def test_a_peer_finds_a_linear_collider(peer, collider):
    if peer.package_version is None:
        pytest.skip(f"install {peer.package}")
    assert np.array_equal(peer.discover(collider.table, 0)[peer.rows[0]], collider.truth)
    assert not EmptyGraph().discover(collider.table, 0)["Empty graph"].any()


def run(tmp_path, *overrides):
    config = compose_config(["experiment=real_graphs", f"output={tmp_path}", "engine.workers=1", *overrides])
    return run_experiment(config).results


def test_without_the_data_the_report_says_how_to_get_them(tmp_path, monkeypatch):
    monkeypatch.delenv("SKEWD_BENCHMARKS", raising=False)
    monkeypatch.setenv("SKEWD_DOWNLOADS", str(tmp_path))
    [note] = missing_notes(run(tmp_path))
    assert note.startswith("Not run: Sachs (observational), Chamber, SynTReN and Dense GP. It cannot be had")
    assert "skewd data fetch" in note


def test_without_its_package_a_peer_is_skipped_and_not_scored(tmp_path, mirror, collider):
    missing = ("+method.flop.package_version=null", "+method.direct_lingam.package_version=null")
    results = run(tmp_path, "scale=sample", "dataset.real_graphs.names=['Sachs (observational)']", *missing)
    table = real_graphs.tables(Measures(results, "graph"))[0]
    assert [row.label for row in table.rows] == ["SkewD-Search", "PC (linear)", "Empty graph"]
    assert "Not run: FLOP needs the package flopsearch" in " ".join(table.notes)
    with pytest.raises(InputError, match=r"pip install '\.\[flop\]'"):
        Flop(package_version=None).discover(collider.table, 0)
