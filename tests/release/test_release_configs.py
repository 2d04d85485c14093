"""The Hydra groups, options and keys, and the ``_target_`` names that users' configs and results hold."""

import inspect
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from hydra.utils import get_object, instantiate

RELEASES = {
    name: yaml.safe_load(Path(__file__).with_name(f"configs_{name}.yaml").read_text(encoding="utf-8"))
    for name in ("d04dde8", "e073da7")
}
SOLVER = RELEASES["d04dde8"]["solver"]
TOP_KEYS = {"name", "table", "seed", "items", "sample_items", "output", "destination", "experiments"}
ONLY_ON_REQUEST = {"bayes_penalties", "short_fits"}  # they still run, but the report no longer uses them
ENGINES = {
    "local": {"_target_": "skewd.experiments.engines.LocalEngine", "workers": -1},
    "dask": {"_target_": "skewd.experiments.engines.DaskEngine", "address": "tcp://127.0.0.1:8786"},
}
GROUP_KEYS = {
    "solver": SOLVER.keys(),
    "scale": {"name", "items", "max_rows"},
    "tracking": {"enabled", "uri"},
}


def released(group):
    """Return each option of a group with its section, as each release had it."""
    return [
        pytest.param(option, section, id=f"{release}-{option}")
        for release, groups in RELEASES.items()
        for option, section in groups[group].items()
    ]


@pytest.fixture
def compose(command):
    return lambda overrides: yaml.safe_load(command(f"run {overrides} --cfg job"))


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("group", ["method", "dataset"])
def test_methods_and_data_sets_keep_their_keys(compose, release, group):
    options = RELEASES[release][group]
    sections = compose(f"{group}=[{','.join(options)}]")[group]
    for option, settings in options.items():
        assert settings.keys() <= sections[option].keys(), option


@pytest.mark.parametrize(("experiment", "selected"), released("experiment"))
def test_experiments_keep_their_methods_and_data_sets(compose, experiment, selected):
    config = compose(f"experiment={experiment}")
    assert config["name"] == experiment
    assert experiment in config["experiments"] or experiment in ONLY_ON_REQUEST
    for group, options in selected.items():
        assert set(options) <= config[group].keys()


@pytest.mark.parametrize(
    ("engine", "overrides"),
    [
        ("local", "solver=newton scale=full tracking=local"),
        ("local", "solver=cma_ecm scale=sample tracking=none"),
        ("dask", "solver=authors"),
        ("local", "solver=authors_graphs"),
    ],
)
def test_the_other_groups_keep_their_keys(compose, engine, overrides):
    config = compose(f"engine={engine} {overrides}")
    assert config.keys() >= TOP_KEYS
    assert config["engine"].keys() >= ENGINES[engine].keys()
    for group, keys in GROUP_KEYS.items():
        assert config[group].keys() >= keys


def test_the_slurm_engine_keeps_its_keys(tmp_path):
    """In its own process: importing submitit closes all log handlers, and optax's then closes pytest's stderr."""
    launcher = "hydra.launcher.cpus_per_task=2 hydra.launcher.mem_gb=4 hydra.launcher.timeout_min=5"
    arguments = f"-m skewd run engine=slurm engine.workers=2 {launcher} --cfg job"
    printed = subprocess.check_output([sys.executable, *arguments.split()], cwd=tmp_path)
    assert yaml.safe_load(printed)["engine"]["workers"] == 2


def test_a_config_may_choose_by_scale(compose):
    assert compose("scale=sample seed=${by_scale:1,2} --resolve")["seed"] == 2


@pytest.mark.parametrize(("option", "section"), released("method"))
def test_a_released_method_section_still_builds_with_its_settings(option, section):
    method = instantiate(section, _convert_="all")
    assert method.rows
    for key in section.keys() - {"_target_", "solver"}:
        assert getattr(method, key) == section[key], f"{option}.{key}"


@pytest.mark.parametrize(("option", "section"), [*released("dataset"), *ENGINES.items(), ("solver", SOLVER)])
def test_any_other_released_target_takes_its_settings(option, section):
    settings = {key: value for key, value in section.items() if key != "_target_"}
    bound = inspect.signature(get_object(section["_target_"])).bind(**settings)
    assert bound.arguments.keys() == settings.keys(), option
