import inspect
from importlib import import_module

import pytest

from skewd.cli.main import main
from skewd.errors import InputError
from skewd.experiments.config import build, compose_config, load_datasets
from skewd.experiments.registry import load_method
from skewd.files import packaged
from skewd.methods.base import GraphMethod, Method, PairMethod

OPTIONS = sorted(f"{path.parent.name}={path.stem}" for path in packaged("conf").glob("*/*.yaml"))
NEEDS_FILES = ("dataset=folder", "dataset=real_pairs", "dataset=level_pairs")  # these have tests of their own
DATASETS = [option for option in OPTIONS if option.startswith("dataset=") and option not in NEEDS_FILES]
EXPERIMENTS = [option for option in OPTIONS if option.startswith("experiment=")]


@pytest.mark.parametrize("overrides", [*OPTIONS, *(f"{option} scale=sample" for option in EXPERIMENTS)])
def test_every_config_composes_and_instantiates(overrides):
    config = compose_config(overrides.split())
    assert all(isinstance(build(section), Method) for section in config["method"].values())
    assert callable(build(config["engine"]).map)
    for section in config["dataset"].values():
        module, _, name = section.pop("_target_").rpartition(".")
        inspect.signature(getattr(import_module(module), name)).bind(**section)
    if overrides.startswith("experiment="):
        assert f"experiment={config['name']}" == overrides.split()[0]


@pytest.mark.parametrize("option", DATASETS)
def test_every_data_config_loads_and_is_cut_to_a_sample(option, monkeypatch, tmp_path):
    monkeypatch.delenv("SKEWD_BENCHMARKS", raising=False)
    monkeypatch.setenv("SKEWD_DOWNLOADS", str(tmp_path))
    config = compose_config([option, "scale=sample", "sample_items=2", "scale.max_rows=600"])
    for section in config["dataset"].values():
        section |= dict.fromkeys({"pairs", "graphs"} & section.keys(), 3)
    datasets = load_datasets(config)
    loaded = [(dataset, total) for dataset, total in datasets if total]
    assert loaded or all("SKEWD_BENCHMARKS" in dataset.note for dataset, _ in datasets)
    for dataset, total in loaded:
        assert 1 <= len(dataset.items) <= min(2, total)
        assert all(len(item.x if hasattr(item, "x") else item.table) <= 600 for item in dataset.items)


def test_replicate_covers_every_experiment_that_the_report_uses():
    names = [*compose_config()["experiments"], "bayes_penalties", "short_fits"]
    assert sorted(f"experiment={name}" for name in names) == EXPERIMENTS


def test_a_shared_name_means_the_method_that_fits():
    (pair, _), (graph, row) = load_method("cam", PairMethod), load_method("cam", GraphMethod)
    assert (isinstance(pair, PairMethod), isinstance(graph, GraphMethod), row) == (True, True, "CAM")
    assert load_method("igci-g")[1] == "IGCI-G"
    with pytest.raises(InputError, match=r"Unknown method 'host': choose from .*ROCHE"):
        load_method("host", PairMethod)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("experiment=nothing", "skew_noise"),
        ("colour=red", "colour"),
        ("seed=-1", "The seed must be"),
        ("seed=1,2", "--multirun"),
        ("items=0", "number of items"),
        ("scale.max_rows=none", "max_rows"),
        ("name=null", "name must be"),
        ("store.reuse_other_code=perhaps", "true or false"),
        ("engine.workers=0", "engine.workers"),
        ("dataset.skew_noise.n=1", "n ≥ 2"),
        ("+method.igci.colour=red", "colour"),
        ("+method.roche.steps=5", "belong to no method"),
        ("output=taken/below", "taken"),
        ("[", "["),
    ],
)
def test_a_bad_override_is_a_usage_error(bench, capsys, overrides, message):
    (bench.folder / "taken").touch()
    assert main(["run", *bench.overrides(overrides)]) == 2
    assert message in capsys.readouterr().err


def test_a_graph_method_is_refused_for_pairs(bench):
    with pytest.raises(InputError, match="works on graphs"):
        bench.run(method="Chain")
