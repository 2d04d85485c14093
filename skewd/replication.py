"""Every experiment of the paper in turn, with the results saved after each, and the report kept fresh."""

import math
import time
from collections.abc import Sequence
from pathlib import Path

from filelock import FileLock
from hydra.core.override_parser.overrides_parser import OverridesParser

from skewd.errors import InputError
from skewd.experiments.config import command_line, compose_config, config_errors, key_of
from skewd.experiments.digests import digest
from skewd.experiments.progress import console
from skewd.experiments.results import PROVENANCE, Results
from skewd.files import make_folder
from skewd.studies import jobs
from skewd.studies.launch import Study
from skewd.tracking.pages import REPLICATION
from skewd.tracking.parents import Ending, Parent

_SECONDS_BETWEEN_REPORTS = 900  # a report takes longer than most experiments do


def replicate(overrides: Sequence[str]) -> int:
    """Run the experiments, at sample scale unless overridden, and return the exit status."""
    from skewd.report.build import build_report

    if any(text.startswith("experiment=") for text in overrides):
        raise InputError("Choose experiments with experiments=[NAME,...], or run one with `skewd run`.")
    if not any(text.startswith("scale=") for text in overrides):
        overrides = ["scale=sample", *overrides]
    with config_errors():
        if any(
            parsed.is_sweep_override() for parsed in OverridesParser.create().parse_overrides([*overrides])
        ):
            raise InputError("A replication takes one value per setting. Sweep with `skewd run --multirun`.")
    config = compose_config([text for text in overrides if key_of(text) == "experiments"])
    names = [config["experiments"]] if isinstance(config["experiments"], str) else config["experiments"]
    if not (isinstance(names, list) and names):
        raise InputError("Name at least one experiment in experiments=[NAME,...].")
    sweep = jobs.plan([f"experiment={','.join(names)}", *overrides], multirun=True)
    config = sweep.points[0].config
    destination = Path(config["destination"])
    is_full = config["scale"]["name"] == "full"
    make_folder(destination)
    _results_to_extend(destination, is_full)
    command = command_line(["skewd", "replicate", *overrides])
    study = Study(sweep, command, parent=parent_of(destination, config["scale"]["name"], command))
    if sweep.runs_as_jobs:
        jobs.fill_store_from_jobs(sweep)

    any_succeeded = False
    reported_at = -math.inf
    with study:
        for point, finished in study.run():
            any_succeeded |= any((table["error"] == "").any() for table in finished.results.tables.values())
            with FileLock(Path(config["output"]) / "results.lock"):
                results = _results_to_extend(destination, is_full)
                results.update(finished.results)
                results.save(destination / "results")
                is_due = time.monotonic() - reported_at > _SECONDS_BETWEEN_REPORTS
                if point is sweep.points[-1] or (is_full and finished.computed and is_due):
                    build_report(results, destination)
                    reported_at = time.monotonic()
        study.ending = ending_of(results, destination)
    console.print(f"The {results.extent} report is {destination / 'report.html'}")
    return 0 if any_succeeded else study.status()


def parent_of(destination: Path, scale: str, command: str) -> Parent:
    """A replication has one parent run in MLflow for each folder of results and scale."""
    return Parent(digest([destination.resolve(), scale]), f"Replication ({scale})", REPLICATION, command)


def ending_of(results: Results, destination: Path) -> Ending:
    """A replication's parent holds the report in ``destination``, if there is one."""
    report = destination / "report.html"
    parts = (
        [report, *destination.glob("tables/*"), *destination.glob("figures/*")] if report.is_file() else []
    )
    files = {path.relative_to(destination).as_posix(): path.read_bytes() for path in parts if path.is_file()}
    return Ending(seconds=sum(record["core_seconds"] for record in results.experiments.values()), files=files)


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
