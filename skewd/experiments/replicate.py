"""Every experiment of the paper in turn, with the results saved and the report refreshed after each."""

import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from filelock import FileLock

from skewd.errors import InputError
from skewd.experiments.config import compose_config
from skewd.experiments.launch import run_and_track
from skewd.experiments.results import PROVENANCE, Results
from skewd.experiments.runner import console


def replicate(overrides: Sequence[str]) -> Path:
    """Run the experiments, at sample scale unless overridden, and return the folder of the report."""
    from skewd.report.build import build_report

    overrides = [
        *([] if any(text.startswith("scale=") for text in overrides) else ["scale=sample"]),
        *overrides,
    ]
    if any(text.startswith("experiment=") for text in overrides):
        raise InputError(
            "Choose experiments with experiments=[NAME,...], or run a single one with `skewd run`."
        )
    config = compose_config(overrides)
    destination, is_full = Path(config["destination"]), config["scale"]["name"] == "full"
    configs = [compose_config([f"experiment={name}", *overrides]) for name in config["experiments"]]
    if not is_full and not _existing(destination).is_sample and _existing(destination).experiments:
        raise InputError(
            f"{destination} holds full results, which a sample must not replace. Change destination."
        )
    if "engine=slurm" in overrides:  # the jobs fill the store, and the loop below finds their results there
        sweep = f"experiment={','.join(config['experiments'])}"
        subprocess.run([sys.executable, "-m", "skewd", "run", sweep, *overrides], check=False)

    for number, experiment in enumerate(configs, start=1):
        finished = run_and_track(experiment)
        with FileLock(Path(config["output"]) / "results.lock"):
            results = _existing(destination)
            if results.is_sample == is_full:
                results = Results()  # sample and full results never mix
            results.update(finished.results)
            results.save(destination / "results")
            if number == len(configs) or (is_full and finished.computed):
                build_report(results, destination)
    console.print(f"The {'full' if is_full else 'sample'} report is {destination / 'report.html'}")
    return destination


def _existing(destination: Path) -> Results:
    folder = destination / "results"
    return Results.load(folder) if (folder / PROVENANCE).exists() else Results()
