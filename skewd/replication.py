"""Every experiment of the paper in turn, with the results saved after each, and the report kept fresh."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from filelock import FileLock
from hydra.core.override_parser.overrides_parser import OverridesParser

from skewd.errors import InputError
from skewd.experiments import completion
from skewd.experiments.config import command_line, compose_config, config_errors, key_of
from skewd.experiments.digests import digest
from skewd.experiments.progress import console
from skewd.experiments.results import PROVENANCE, Results
from skewd.files import make_folder
from skewd.studies import jobs
from skewd.studies.launch import FAILED, Study
from skewd.studies.sweep import Point, Sweep
from skewd.tracking.pages import REPLICATION
from skewd.tracking.parents import Ending, Parent

_SECONDS_BETWEEN_REPORTS = 900  # a report takes longer than most experiments do
_ONLY_MISSING = "only_missing_benchmarks"


def replicate(overrides: Sequence[str]) -> int:
    """Run the experiments, at sample scale unless overridden, and return the exit status."""
    if any(text.startswith("experiment=") for text in overrides):
        raise InputError("Choose experiments with experiments=[NAME,...], or run one with `skewd run`.")
    if not any(text.startswith("scale=") for text in overrides):
        overrides = ["scale=sample", *overrides]
    with config_errors():
        if any(
            parsed.is_sweep_override() for parsed in OverridesParser.create().parse_overrides([*overrides])
        ):
            raise InputError("A replication takes one value per setting. Sweep with `skewd run --multirun`.")
    config = compose_config([text for text in overrides if key_of(text) in ("experiments", _ONLY_MISSING)])
    if not isinstance(config[_ONLY_MISSING], bool):
        raise InputError(f"{_ONLY_MISSING} must be true or false, not {config[_ONLY_MISSING]!r}.")
    names = [config["experiments"]] if isinstance(config["experiments"], str) else config["experiments"]
    if not (isinstance(names, list) and names):
        raise InputError("Name at least one experiment in experiments=[NAME,...].")
    command = command_line(["skewd", "replicate", *overrides])
    settings = [text for text in overrides if key_of(text) != _ONLY_MISSING]
    sweep = jobs.plan([f"experiment={','.join(names)}", *settings], multirun=True)
    return _add_missing_benchmarks(sweep, command) if config[_ONLY_MISSING] else _run_whole(sweep, command)


def _run_whole(sweep: Sweep, command: str) -> int:
    """Run each experiment on all of its data, in place of the stored one of its name."""
    from skewd.report.build import build_report

    config = sweep.points[0].config
    destination = Path(config["destination"])
    is_full = config["scale"]["name"] == "full"
    make_folder(destination)
    _results_to_extend(destination, is_full)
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


def _add_missing_benchmarks(sweep: Sweep, command: str) -> int:
    """Run the stored experiments on the benchmarks that they lack, and add those rows to the results."""
    from skewd.report.build import build_report

    config = sweep.points[0].config
    destination = Path(config["destination"])
    if sweep.runs_as_jobs:
        raise InputError(f"{_ONLY_MISSING} starts no jobs. Use engine=local or engine=dask.")
    stored = _results_to_complete(destination)
    for point in sweep.points:
        if point.config["name"] not in stored.experiments and completion.benchmarks_of(point.config):
            console.print(f"{point.config['name']} is skipped, as the results do not have this experiment.")
    points = _points_of_missing_benchmarks(sweep, stored)
    if not points:
        console.print(f"No benchmark is missing from {destination / 'results'}, so nothing was done.")
        return 0

    make_folder(destination / "results")
    parent = parent_of(destination, config["scale"]["name"], command)
    with Study(replace(sweep, points=points), command, parent=parent) as study:
        computed = {point.config["name"]: finished.results for point, finished in study.run()}
        if study.failed or not any(newer.tables for newer in computed.values()):
            study.status()
            console.print(f"Nothing was added to {destination / 'results'}.")
            return FAILED
        with FileLock(Path(config["output"]) / "results.lock"):
            results = Results.load(destination / "results")
            if results.experiments != stored.experiments:
                raise InputError(f"Another run has changed {destination / 'results'}. Repeat the command.")
            added = {name: completion.add_benchmarks(results, name, new) for name, new in computed.items()}
            # The report comes first: once the results are saved, a repeated command has nothing to do.
            build_report(results, destination)
            results.save(destination / "results")
        study.ending = ending_of(results, destination)
    for name, benchmarks in added.items():
        lacking = completion.missing_benchmarks(results.experiments[name])
        still_missing = f"; still missing: {', '.join(lacking)}" if lacking else ""
        console.print(f"{name}: added {', '.join(benchmarks) or 'nothing'}{still_missing}")
    console.print(f"The {results.extent} report is {destination / 'report.html'}")
    return 0


def _results_to_complete(destination: Path) -> Results:
    if not (destination / "results" / PROVENANCE).exists():
        raise InputError(
            f"{destination} has no results to add benchmarks to. "
            "For the committed results of a clone, give scale=full destination=reports."
        )
    return Results.load(destination / "results")


def _points_of_missing_benchmarks(sweep: Sweep, stored: Results) -> list[Point]:
    """Return the points whose stored experiment lacks benchmarks, with only those as their data."""
    points = []
    conflicts = []
    for point in sweep.points:
        name = point.config["name"]
        record = stored.experiments.get(name)
        if record and (missing := completion.missing_benchmarks(record)):
            conflicts += [f"  {name}: {text}" for text in completion.conflicts(record, point.config)]
            points.append(replace(point, config=completion.narrowed(point.config, missing)))
    if conflicts:
        advice = (
            f"Give the stored settings, or run such an experiment whole, without {_ONLY_MISSING}. "
            "experiments=[NAME,...] chooses the experiments."
        )
        heading = "Nothing was added, because new rows would not be comparable with the stored ones:"
        raise InputError("\n".join([heading, *conflicts, advice]))
    return points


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
