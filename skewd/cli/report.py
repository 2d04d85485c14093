"""``skewd report``: build the tables and figures from stored results."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from skewd.errors import InputError

if TYPE_CHECKING:
    from skewd.experiments.results import Results

#: Where results are looked for, in this order.
DEFAULT_RESULTS = ("reports/results", "outputs/full/results", "outputs/sample/results")


def main(argv: Sequence[str]) -> int:
    """Read the results, write the report, and print where it is."""
    arguments = _parse(argv)
    results, beside = _from_folder(arguments.results) if arguments.mlflow is None else _from_mlflow(arguments)

    from skewd.report.build import build_report

    destination = arguments.to or beside
    try:
        build_report(results, destination)
    except OSError as error:
        raise InputError(
            f"The report cannot be written to {destination}: {error.strerror or error}."
        ) from error
    print(f"The {results.extent} report is {destination / 'report.html'}")
    return 0


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="skewd report",
        description="Build the paper's tables and figures, and a verdict on its claims, from stored results.",
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "--results",
        type=Path,
        metavar="DIR",
        help=f"a folder of results (default: the first of {', '.join(DEFAULT_RESULTS)})",
    )
    source.add_argument(
        "--mlflow",
        nargs="?",
        const="",
        metavar="URI",
        help="read the runs in the embedded store, or on a server",
    )
    add = parser.add_argument
    add("--output", type=Path, metavar="DIR", help="the folder of the embedded store (default: outputs)")
    add(
        "--filter",
        metavar="MLFLOW_FILTER",
        help="keep the runs that meet a filter, such as \"params.seed = '0'\"",
    )
    add(
        "--to",
        type=Path,
        metavar="DIR",
        help="where to write (default: beside the results, or OUTPUT/report)",
    )
    arguments = parser.parse_args(argv)
    if arguments.mlflow is None and (arguments.output or arguments.filter):
        parser.error("--output and --filter go with --mlflow")
    return arguments


def _from_folder(given: Path | None) -> tuple["Results", Path]:
    from skewd.experiments.results import PROVENANCE, Results

    folder = given or next(
        (path for path in map(Path, DEFAULT_RESULTS) if (path / PROVENANCE).exists()), None
    )
    if folder is None:
        raise InputError(
            f"No results in {', '.join(DEFAULT_RESULTS)}. Run `skewd replicate`, or give --results."
        )
    return Results.load(folder), folder.resolve().parent if folder.name in ("", "..") else folder.parent


def _from_mlflow(arguments: argparse.Namespace) -> tuple["Results", Path]:
    from skewd.tracking.tracker import Tracker

    output = arguments.output or Path("outputs")
    results = Tracker(output, arguments.mlflow or None).read(arguments.filter or "")
    for record in results.experiments.values():
        for notice in record["notices"]:
            print(notice, file=sys.stderr)
    return results, output / "report"
