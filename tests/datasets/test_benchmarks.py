import shutil

import numpy as np
import pytest

from skewd.cli.main import main
from skewd.datasets.benchmarks import load_benchmark, load_benchmarks
from skewd.datasets.cdt_wheel import sachs, tuebingen_from_cdt
from skewd.datasets.formats import read_one_row_per_pair
from skewd.errors import InputError
from skewd.experiments.config import compose_config
from skewd.experiments.runner import run_experiment


@pytest.fixture(autouse=True)
def _nothing_downloaded(tmp_path, monkeypatch):
    monkeypatch.setenv("SKEWD_DOWNLOADS", str(tmp_path / "downloads"))


@pytest.fixture
def five_pairs(reference, mirror, tmp_path, monkeypatch):
    """A mirror that has only the first five pairs of Multi."""
    folder = tmp_path / "mirror" / "Dataverse_pairs"
    folder.mkdir(parents=True)
    shutil.copyfile(reference / "CE-Multi_first5_pairs.csv", folder / "CE-Multi_pairs.csv")
    shutil.copyfile(mirror / "Dataverse_pairs" / "CE-Multi_targets.csv", folder / "CE-Multi_targets.csv")
    monkeypatch.setenv("SKEWD_BENCHMARKS", str(folder.parent))
    return folder


@pytest.mark.usefixtures("mirror")
@pytest.mark.parametrize("name", ["AN", "ANs", "LS", "LSs", "MNU", "SIM", "SIMc", "SIMln", "SIMG"])
def test_a_simulated_benchmark_has_100_verified_pairs_in_both_orders(name):
    dataset = load_benchmark(name)
    assert (dataset.note, [pair.number for pair in dataset.items]) == ("", list(range(1, 101)))
    assert all(np.isfinite([pair.x, pair.y]).all() and pair.x.size == 1000 for pair in dataset.items)
    assert {(pair.x_is_cause, pair.weight) for pair in dataset.items} == {(True, 1), (False, 1)}


@pytest.mark.usefixtures("mirror")
def test_tuebingen_has_the_papers_selection_and_weights_and_the_cdt_wheel_agrees():
    pairs = {pair.number: pair for pair in load_benchmark("Tue").items}
    assert set(range(1, 109)) - pairs.keys() == {47, 52, 53, 54, 55, 70, 71, 105, 107}
    assert sum(pair.weight for pair in pairs.values()) == pytest.approx(35.4979)
    assert sum(not pair.x_is_cause for pair in pairs.values()) == 26
    assert (pairs[1].x[0], pairs[1].y[0], pairs[69].x.size) == (205, 9.7, 16_382)

    fallback = tuebingen_from_cdt().items
    assert pairs.keys() - {pair.number for pair in fallback} == {106, 108}
    for pair in fallback:
        original = pairs[pair.number]
        assert (pair.x_is_cause, pair.weight) == (original.x_is_cause, original.weight)
        np.testing.assert_allclose([pair.x, pair.y], [original.x, original.y], rtol=1e-10)


def test_the_one_row_format_on_real_pairs(five_pairs):
    files = five_pairs / "CE-Multi_pairs.csv", five_pairs / "CE-Multi_targets.csv"
    pairs = read_one_row_per_pair(*files)
    rows, targets = ([line.split(",") for line in file.read_text().splitlines()[1:6]] for file in files)
    assert [(pair.number, pair.x.size, pair.y.size) for pair in pairs] == [
        (n, 1500, 1500) for n in range(1, 6)
    ]
    assert [pair.x[0] for pair in pairs] == [float(row[1].split()[0]) for row in rows]
    assert [pair.y[-1] for pair in pairs] == [float(row[2].split()[-1]) for row in rows]
    assert [pair.x_is_cause for pair in pairs] == [target == "1.0" for _, target in targets]


@pytest.mark.usefixtures("five_pairs")
def test_multi_runs_once_present_and_igci_decides_as_published(reference, tmp_path):
    overrides = [
        "dataset=benchmarks",
        "dataset.benchmarks.names=[Multi,Cha]",
        "method=igci",
        "engine.workers=1",
    ]
    results = run_experiment(compose_config([*overrides, f"output='{tmp_path}'"])).results
    lines = (line.split(",") for line in (reference / "published_scores.csv").read_text().splitlines())
    published = {
        int(n): float(score) for name, n, method, score in lines if (name, method) == ("Multi", "IGCI")
    }
    ours = results.tables["pairs"].query("method == 'IGCI'")
    assert list(ours["score"]) == pytest.approx([published[n] for n in range(1, 6)], rel=1e-3)
    datasets = results.experiments["custom"]["datasets"]
    assert datasets["Multi"]["note"].startswith("not the pinned data")
    assert (datasets["Cha"]["items"], "CE-Cha_pairs.csv is missing" in datasets["Cha"]["note"]) == (0, True)


def test_an_unreadable_file_makes_its_benchmark_unavailable(five_pairs):
    (five_pairs / "CE-Multi_pairs.csv").write_text("SampleID,A,B\npair1, 1 2 3\n")
    (dataset,) = load_benchmarks("Multi")
    assert (dataset.items, "cannot be read" in dataset.note) == ((), True)


def test_with_nothing_at_hand_only_tuebingen_loads(monkeypatch, capsys):
    monkeypatch.delenv("SKEWD_BENCHMARKS", raising=False)
    missing, tuebingen = load_benchmarks(["SIM", "Tue"])
    assert (missing.items, "skewd data fetch" in missing.note) == ((), True)
    assert (len(tuebingen.items), tuebingen.note) == (97, "97 of 99 pairs, from the cdt wheel")
    assert main(["data"]) == 0
    assert (
        capsys.readouterr().out.count("missing: it has not been downloaded") == 13 + 2 + 4
    )  # and the real data


def test_wrong_names_are_input_errors(monkeypatch, tmp_path):
    with pytest.raises(InputError, match="choose from AN, "):
        load_benchmarks(["Tuebingen"])
    monkeypatch.setenv("SKEWD_BENCHMARKS", str(tmp_path / "nowhere"))
    with pytest.raises(InputError, match="not a folder"):
        load_benchmarks(["Tue"])


def test_sachs_has_eleven_proteins():
    (graph,) = sachs().items
    assert (graph.table.shape, graph.truth.shape, graph.truth.sum()) == ((7466, 11), (11, 11), 18)
