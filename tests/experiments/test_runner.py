import psutil
import pytest

from skewd.cli.main import main
from skewd.errors import InputError
from skewd.experiments import progress
from skewd.experiments.config import compose_config, load_datasets
from skewd.experiments.engines import LocalEngine
from skewd.experiments.metrics import summarise
from skewd.experiments.runner import run_experiment
from skewd.tracking.tracker import Tracker


def test_a_score_is_positive_when_the_decision_is_right(bench):
    ((dataset, _),) = load_datasets(bench.config())
    table = bench.run("+method.igci.value=2", method="Constant").results.tables["pairs"]
    assert list(table["score"]) == [2 if pair.x_is_cause else -2 for pair in dataset.items]
    assert table["score"].nunique() == 2


def test_only_what_decides_a_result_makes_it_new(bench, monkeypatch):
    assert bench.run("items=4").computed == 4
    assert bench.run().computed == 4
    assert bench.run("name=renamed", "scale=sample").computed == 0
    for change in ("seed=1", "+method.igci.factor=2", "dataset.skew_noise.seed=1"):
        assert bench.run(change).computed == 8
    monkeypatch.setattr("toy_methods.Toy.version", 2)
    assert bench.run().computed == 8


def test_a_damaged_entry_is_computed_again(bench):
    bench.run()
    next(bench.output.glob("store/*/*/*.json")).write_text('{"outcome": {"To')
    again = bench.run()
    assert again.computed == 1
    bench.assert_equals_local_run(again.results)


def test_failures_are_shown_and_counted_as_errors_until_they_are_retried(bench, capsys):
    (bench.folder / "fail").touch()
    assert main(["run", *bench.overrides()]) == 0
    assert "Toy failed on 4: ArithmeticError: an even pair" in capsys.readouterr().err
    assert main(["run", *bench.overrides()]) == 0
    said = capsys.readouterr().err
    assert "0 to compute" in said
    assert "store.retry_failures=true" in said
    assert "Toy failed on 4: ArithmeticError: an even pair" in said
    failing = bench.run().results.tables["pairs"]
    assert len(bench.calls()) == 8

    (bench.folder / "fail").unlink()
    mended = bench.run("store.retry_failures=true")
    right = mended.results.tables["pairs"].query("pair % 2 == 1 and score > 0")
    summary = summarise(failing)
    assert (summary["items"], summary["failures"], summary["accuracy"]) == (8, 4, 100 * len(right) / 8)
    assert mended.computed == 4
    assert summarise(mended.results.tables["pairs"])["failures"] == 0
    assert summarise(bench.run().results.tables["pairs"])["failures"] == 0


@pytest.mark.parametrize(
    ("kind", "message", "wrapped", "remembered"),
    [
        ("RuntimeError", "no acyclic graph", False, True),
        ("ZeroDivisionError", "", True, True),
        ("MemoryError", "", False, False),
        ("MemoryError", "", True, False),
        ("KeyboardInterrupt", "", True, False),
        ("ModuleNotFoundError", "torch", False, False),
        ("TimeoutError", "", False, False),
        ("RuntimeError", "RESOURCE_EXHAUSTED: Out of memory", False, False),
        ("ValueError", "It needs PyTorch: pip install torch", False, False),
    ],
)
def test_only_a_failure_that_will_repeat_is_remembered(bench, kind, message, wrapped, remembered):
    settings = [
        f"+method.igci.{text}" for text in (f"kind={kind}", f"message='{message}'", f"wrapped={wrapped}")
    ]
    table = bench.run("items=1", *settings, method="Raising").results.tables["pairs"]
    assert (table["error"] != "").all()
    assert bench.stored() == remembered


def test_an_interrupt_ends_the_run_and_is_not_remembered(bench):
    assert main(["run", *bench.overrides("+method.igci.kind=KeyboardInterrupt", method="Raising")]) == 130
    assert bench.stored() == 0


def test_a_score_that_is_no_number_is_a_failure(bench):
    table = bench.run("+method.igci.value=nan", method="Constant").results.tables["pairs"]
    assert table["error"].str.contains("the score of Constant is nan").all()


def test_a_cyclic_graph_is_a_failure_scored_as_the_empty_graph(bench):
    overrides = ["dataset=er6", "dataset.er6.graphs=2", "method=igci", "engine.workers=1"]
    overrides += ["method.igci._target_=toy_methods.Chain", "+method.igci.closed=true"]
    table = run_experiment(compose_config(overrides)).results.tables["pairs"]
    assert table["error"].str.contains("not a DAG").all()
    assert list(table["shd"]) == [6, 6]


def test_a_killed_run_leaves_no_workers_and_resumes_where_it_was(bench, processes):
    (bench.folder / "hold").touch()
    run = processes.start("skewd", "run", *bench.overrides("engine.workers=2"))
    processes.wait_until(lambda: bench.stored() == 3 and len(bench.calls()) == 5, run)
    children = psutil.Process(run.pid).children(recursive=True)
    assert {pid for _, pid in bench.calls()} <= {child.pid for child in children}
    run.kill()
    processes.wait_until(lambda: processes.are_gone(children))

    (bench.folder / "hold").unlink()
    resumed = bench.run()
    assert resumed.computed == 5
    assert [number for number, _ in bench.calls()] == [1, 2, 3, 4, 4, 5, 5, 6, 7, 8]
    bench.assert_equals_local_run(resumed.results)


def test_two_runs_at_once_share_both_stores(bench, processes):
    (bench.folder / "hold").touch()
    runs = [processes.start("skewd", "run", *bench.overrides("tracking.enabled=true")) for _ in range(2)]
    processes.wait_until(lambda: sum(number == 4 for number, _ in bench.calls()) == 2, *runs)
    (bench.folder / "hold").unlink()
    assert [run.wait(240) for run in runs] == [0, 0]
    again = bench.run()
    assert (bench.stored(), again.computed) == (8, 0)
    bench.assert_equals_local_run(again.results)
    assert list(Tracker(bench.output).read().tables["pairs"]["pair"]) == list(range(1, 9))


def test_a_dying_worker_ends_the_run_with_advice(bench):
    with pytest.raises(InputError, match="A worker process died"):
        bench.run("engine.workers=2", method="Fatal")


def test_a_worker_that_loads_a_large_library_is_not_replaced(bench):
    from toy_methods import grow

    assert len(set(LocalEngine(2).map(grow, range(10)))) <= 2


def test_a_log_shows_progress_too(bench, monkeypatch, capsys):
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LINES", 0)
    bench.run()
    assert "custom: 3 of 8" in capsys.readouterr().err
