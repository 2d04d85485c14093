import os
import re
import shutil
import subprocess
import sys

import pytest

from skewd.cli.main import main
from skewd.errors import InputError
from skewd.experiments.results import Results
from skewd.replication import replicate

LOCAL_JOBS = ("engine=slurm", "hydra/launcher=submitit_local")
QUIET = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def on_dask(bench, address, **choice):
    kept = [text for text in bench.overrides(**choice) if "engine.workers" not in text]
    return [*kept, "engine=dask", f"engine.address='{address}'"]


def start_scheduler(processes):
    """Return a scheduler that has no SkewD, and its address."""
    port = processes.free_port()
    scheduler = processes.start("distributed.cli.dask_scheduler", "--port", port, *QUIET, without="skewd")
    processes.wait_until(lambda: processes.listens(port), scheduler)
    return scheduler, f"tcp://127.0.0.1:{port}"


def start_worker(processes, address):
    return processes.start("distributed.cli.dask_worker", address, "--nthreads", 1, "--no-nanny", *QUIET)


def test_a_dask_cluster_gives_the_local_results_though_a_worker_is_killed(bench, processes):
    scheduler, address = start_scheduler(processes)
    workers = [start_worker(processes, address) for _ in range(2)]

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


def test_a_worker_with_other_code_or_none_is_refused(bench, own_code, processes, monkeypatch, capsys):
    own_code.write_method(body="value = -1.0")
    altered = shutil.copytree(own_code.folder, bench.folder / "on_the_worker")
    own_code.write_method(body="value = 1.0")
    own_code.write_method("only_here")
    monkeypatch.setenv("PYTHONPATH", str(altered))
    _, address = start_scheduler(processes)
    start_worker(processes, address)

    assert main(["run", *on_dask(bench, address, method="mine.Mine")]) == 2
    assert "has other code than this run started with, in mine" in capsys.readouterr().err
    assert main(["run", *on_dask(bench, address, method="only_here.Mine")]) == 2
    assert "No module named 'only_here'). Every worker needs" in capsys.readouterr().err
    assert bench.stored() == 0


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


def test_without_slurm_nothing_is_computed_on_the_login_node(bench, reports, monkeypatch):
    monkeypatch.setenv("PATH", str(bench.folder))
    with pytest.raises(InputError, match="sbatch is not on the PATH"):
        replicate(bench.overrides("engine=slurm", "experiments=[skew_noise]"))
    assert bench.calls() == []


def test_a_rejected_submission_says_so_and_its_script_hands_the_cores_to_srun(bench, monkeypatch):
    """In its own process: importing submitit closes all log handlers, and optax's then closes pytest's stderr."""
    commands = {
        "sbatch": 'cp "$1" submitted.sh; echo "sbatch: error: invalid partition" >&2; exit 1',
        "srun": 'echo "$SRUN_CPUS_PER_TASK cores"',
    }
    for name, script in commands.items():
        (bench.folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (bench.folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(bench.folder), prepend=os.pathsep)
    overrides = bench.overrides("engine=slurm", "hydra.launcher.cpus_per_task=3")
    finished = subprocess.run(
        [sys.executable, "-m", "skewd", "run", *overrides], capture_output=True, text=True
    )
    said = finished.stderr
    assert finished.returncode == 2
    assert re.search("Slurm rejected the submission.*invalid partition", said)
    assert "did not finish" not in said

    assert "#SBATCH --cpus-per-task=3" in (bench.folder / "submitted.sh").read_text()
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "3")  # as Slurm does for that option
    assert subprocess.check_output(["sh", "submitted.sh"], text=True) == "3 cores\n"
