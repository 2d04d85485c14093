import pytest

from skewd.cli.main import main
from skewd.experiments.results import Results

pytestmark = pytest.mark.usefixtures("reports")


def replicate(bench, *overrides):
    return main(["replicate", *bench.overrides("experiments=[skew_noise]", "sample_items=2", *overrides)])


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_default_is_a_sample_in_a_folder_of_its_own(bench):
    assert replicate(bench) == 0
    results = Results.load(bench.output / "sample" / "results")
    assert results.is_sample
    assert list(results.tables["pairs"]["pair"]) == [1, 5]


def test_a_sample_never_replaces_full_results(bench, capsys):
    assert replicate(bench, "scale=full", "destination=kept") == 0
    before = contents(bench.folder / "kept" / "results")
    assert replicate(bench, "destination=kept", "seed=1") == 2
    assert "holds full results" in capsys.readouterr().err
    assert contents(bench.folder / "kept" / "results") == before


def test_full_results_replace_a_sample_whole(bench):
    assert replicate(bench, "destination=kept", "name=earlier") == 0
    assert replicate(bench, "destination=kept", "scale=full") == 0
    results = Results.load(bench.folder / "kept" / "results")
    assert (list(results.experiments), len(results.tables["pairs"])) == (["skew_noise"], 8)


def test_the_report_follows_each_experiment_and_a_second_run_changes_nothing(
    bench, reports, monkeypatch, capsys
):
    monkeypatch.delenv("SKEWD_BENCHMARKS", raising=False)
    monkeypatch.setenv("SKEWD_DOWNLOADS", str(bench.folder))
    command = ["replicate", "experiments=[skew_noise,benchmarks]", "scale=full", "items=1", "method=igci"]
    command += ["tracking=none", "engine.workers=1"]
    assert main(command) == 0
    assert reports == [["skew_noise"], ["skew_noise", "benchmarks"]]
    said = capsys.readouterr().err
    assert "Tue: 97 of 99 pairs" in said
    assert "Cha, Net, Multi not run: It has not been downloaded. Run `skewd data fetch`" in said

    folder = bench.folder / "outputs" / "full" / "results"
    before = contents(folder)
    assert main(command) == 0
    assert capsys.readouterr().err.count(": 0 to compute") == 2
    assert (contents(folder), len(reports)) == (before, 3)


def test_missing_benchmarks_are_named_once(bench, monkeypatch, capsys):
    monkeypatch.delenv("SKEWD_BENCHMARKS", raising=False)
    monkeypatch.setenv("SKEWD_DOWNLOADS", str(bench.folder))
    settings = ["sample_items=1", "method=igci", "tracking=none", "engine.workers=1"]
    assert main(["replicate", "experiments=[benchmarks,baselines_pairs]", *settings]) == 0
    assert capsys.readouterr().err.count("Multi not run") == 1


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("experiment=auto", "experiments=[NAME,...]"),
        ("experiments=[]", "at least one"),
        ("experiments=[skew_noise,nothing]", "experiment/nothing"),
        ("seed=0,1", "skewd run"),
        ("destination=taken", "cannot be created"),
    ],
)
def test_a_usage_error_comes_before_any_work(bench, capsys, override, message):
    (bench.folder / "taken").touch()
    assert replicate(bench, override) == 2
    assert message in capsys.readouterr().err
    assert bench.calls() == []
