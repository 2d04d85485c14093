"""Every experiment of the paper in turn, with the results saved and the report refreshed after each."""

import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from filelock import FileLock
from hydra.core.override_parser.overrides_parser import OverridesParser

from skewd.errors import InputError
from skewd.experiments.config import compose_config, config_errors
from skewd.experiments.progress import console
from skewd.experiments.results import PROVENANCE, Results
from skewd.files import make_folder
from skewd.studies.launch import Launcher


def replicate(overrides: Sequence[str]) -> Path:
    """Run the experiments, at sample scale unless overridden, and return the folder of the report."""
    from skewd.report.build import build_report

    if any(text.startswith("experiment=") for text in overrides):
        raise InputError("Choose experiments with experiments=[NAME,...], or run one with `skewd run`.")
    if not any(text.startswith("scale=") for text in overrides):
        overrides = ["scale=sample", *overrides]
    with config_errors():
        if any(
            override.is_sweep_override()
            for override in OverridesParser.create().parse_overrides([*overrides])
        ):
            raise InputError("A replication takes one value per setting. Sweep with `skewd run --multirun`.")
    config = compose_config(overrides)
    names = [config["experiments"]] if isinstance(config["experiments"], str) else config["experiments"]
    if not (isinstance(names, list) and names):
        raise InputError("Name at least one experiment in experiments=[NAME,...].")
    configs = [compose_config([f"experiment={name}", *overrides]) for name in names]
    destination = Path(config["destination"])
    is_full = config["scale"]["name"] == "full"
    make_folder(destination)
    _results_to_extend(destination, is_full)
    if "engine=slurm" in overrides:
        _fill_store_from_jobs(names, overrides)
        for experiment in configs:
            experiment["store"]["retry_failures"] = False  # the jobs have done that

    launcher = Launcher(cache={})
    for experiment in configs:
        finished = launcher.run(experiment)
        with FileLock(Path(config["output"]) / "results.lock"):
            results = _results_to_extend(destination, is_full)
            results.update(finished.results)
            results.save(destination / "results")
            if experiment is configs[-1] or (is_full and finished.computed):
                build_report(results, destination)
    console.print(f"The {results.extent} report is {destination / 'report.html'}")
    return destination


def _results_to_extend(destination: Path, is_full: bool) -> Results:
    """Return the results already there. Scales never mix: full results replace a sample, not the reverse."""
    if not (destination / "results" / PROVENANCE).exists():
        return Results()
    results = Results.load(destination / "results")
    if results.experiments and not results.is_sample and not is_full:
        raise InputError(
            f"{destination} holds full results, which a sample must not replace. Change destination."
        )
    return Results() if is_full and results.is_sample else results


def _fill_store_from_jobs(names: Sequence[str], overrides: Sequence[str]) -> None:
    """Run a job per experiment and wait. Logging is left to this process, which finds the results stored."""
    sweep = [f"experiment={','.join(names)}", *overrides, "tracking.enabled=false"]
    if subprocess.run([sys.executable, "-m", "skewd", "run", *sweep], check=False).returncode:
        raise InputError("Stopped for the reason above. The same command goes on from what is stored.")
