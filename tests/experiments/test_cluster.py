import os

import pytest

from skewd.cli.main import main
from skewd.errors import InputError
from skewd.experiments.results import Results
from skewd.replication import replicate

LOCAL_JOBS = ("engine=slurm", "hydra/launcher=submitit_local")


def on_dask(bench, address):
    kept = [text for text in bench.overrides() if "engine.workers" not in text]
    return [*kept, "engine=dask", f"engine.address='{address}'"]


def test_a_dask_cluster_gives_the_local_results_though_a_worker_is_killed(bench, processes):
    port, quiet = (
        processes.free_port(),
        ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
    )
    address = f"tcp://127.0.0.1:{port}"
    scheduler = processes.start("distributed.cli.dask_scheduler", "--port", port, *quiet)
    processes.wait_until(lambda: processes.listens(port), scheduler)
    worker = ("distributed.cli.dask_worker", address, "--nthreads", 1, "--no-nanny", *quiet)
    workers = [processes.start(*worker) for _ in range(2)]

    (bench.folder / "hold").touch()
    run = processes.start("skewd", "run", *on_dask(bench, address))
    processes.wait_until(lambda: any(number > 3 for number, _ in bench.calls()), run, scheduler, *workers)
    held, busy = bench.calls()[-1]
    processes.end(next(worker for worker in workers if worker.pid == busy))
    (bench.folder / "hold").unlink()

    assert run.wait(240) == 0
    assert {pid for number, pid in bench.calls() if number == held} == {worker.pid for worker in workers}
    stored = bench.run()
    assert stored.computed == 0
    bench.assert_equals_local_run(stored.results)


def test_a_bad_scheduler_address_is_a_usage_error(bench, capsys):
    assert main(["run", *on_dask(bench, "nonsense://127.0.0.1")]) == 2
    assert "No Dask scheduler answers" in capsys.readouterr().err


def test_a_sweep_runs_as_a_job_per_point(bench, processes):
    run = processes.start("skewd", "run", *bench.overrides(*LOCAL_JOBS, "seed=0,1"))
    assert run.wait(240) == 0
    assert len({pid for _, pid in bench.calls()} - {run.pid}) == 2
    stored = bench.run()
    assert (stored.computed, bench.run("seed=1").computed) == (0, 0)
    bench.assert_equals_local_run(stored.results)


def test_replicate_leaves_the_work_to_jobs(bench, reports):
    assert main(["replicate", *bench.overrides(*LOCAL_JOBS, "experiments=[skew_noise]", "scale=full")]) == 0
    assert len(bench.calls()) == 8
    assert os.getpid() not in {pid for _, pid in bench.calls()}
    assert reports == [["skew_noise"]]
    scores = Results.load(bench.output / "full" / "results").tables["pairs"]["score"]
    assert list(scores) == pytest.approx(list(bench.run("output=local").results.tables["pairs"]["score"]))


def test_without_slurm_nothing_is_computed_on_the_login_node(bench, reports, monkeypatch, capfd):
    monkeypatch.setenv("PATH", str(bench.folder))
    with pytest.raises(InputError, match="Not every job finished"):
        replicate(bench.overrides("engine=slurm", "experiments=[skew_noise]"))
    assert "sbatch is not on the PATH" in capfd.readouterr().err
    assert bench.calls() == []
