"""``skewd pair``: tell which of two columns causes the other."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from skewd.cli import _output
from skewd.cli._reading import add_layout_arguments, add_reading_arguments, count, read_options

if TYPE_CHECKING:
    from skewd.cli._choose import Selection
    from skewd.pairs.finding import PairFinding


def main(argv: Sequence[str]) -> int:
    """Read the table, decide, and print the answer."""
    arguments = _parse(argv)

    from skewd.cli._choose import choose_pair
    from skewd.present.pair_record import pair_record
    from skewd.present.pair_summary import summarise_pair
    from skewd.tables.read import read_table

    with _output.explained():
        _output.check_outputs(arguments.file, {"--plot": arguments.plot})
        table = read_table(arguments.file, read_options(arguments))
        roles = {"group": arguments.group, "time": arguments.time}
        columns = choose_pair(table, arguments.x, arguments.y, arguments.given, dict(arguments.types), roles)
        del table  # a large one would double the peak of memory
    with _output.explained(columns.notes):
        result = _decide(columns, arguments)
    warnings = [*columns.advice, *result.warnings]
    if arguments.json:
        _output.print_json(pair_record(result) | {"warnings": warnings}, columns.notes)
    else:
        _output.print_summary(replace(summarise_pair(result, columns.notes), warnings=warnings))
    if arguments.plot:
        from skewd.present.pair_plot import plot_pair

        with _output.writing(arguments.plot):
            plot_pair(result, arguments.plot)
    return 0


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="skewd pair",
        usage="%(prog)s FILE [options]",
        description="Tell which of two columns causes the other, or why the data cannot tell.",
        epilog="The exit status is 0 for an answer, undecided included, and 2 for input that cannot be used.",
    )
    add = parser.add_argument
    add("--x", metavar="COL", help="one column, by name or position; needed if there is a choice")
    add("--y", metavar="COL", help="the other column; the order does not matter")
    add(
        "--rule",
        type=str.lower,
        choices=("auto", "ll", "it", "kde"),
        help="combined evidence, likelihood, independence, or likelihood with an estimated marginal",
    )
    add("--given", nargs="+", action="extend", default=[], metavar="COL", help="adjust for other columns")
    add_layout_arguments(parser)
    add(
        "--min-confidence",
        type=float,
        metavar="P",
        help="answer undecided below this confidence, from 0.5 to 1 (default: 0.7)",
    )
    add("--method", metavar="NAME", help="run another method instead, such as roche or LOCI-IT")
    add("--bootstrap", type=count, default=0, metavar="N", help="count how many of N resamples agree")
    add("--seed", type=count, default=0, metavar="S", help="the seed of all random choices (default: 0)")
    add("--json", action="store_true", help="print the answer as JSON")
    add("--plot", type=Path, metavar="PNG", help="draw both fits and their residuals, as .png, .pdf or .svg")
    add_reading_arguments(parser)
    arguments = parser.parse_args(argv)
    own_flags = (arguments.rule, arguments.bootstrap, arguments.given, arguments.min_confidence is not None)
    if arguments.method is not None and any(own_flags):
        parser.error(
            "--rule, --bootstrap, --given and --min-confidence are SkewD's, so they do not go with --method"
        )
    if arguments.method is not None and {arguments.group, arguments.time} != {None}:
        parser.error("the other methods are for independent rows, and take no --group or --time")
    return arguments


def _decide(columns: "Selection", arguments: argparse.Namespace) -> "PairFinding":
    if arguments.method is not None:
        from skewd.cli._other_methods import run_on_pair

        return run_on_pair(arguments.method, columns, arguments.seed)

    from skewd.api.direction import infer_direction

    given = columns.cells()
    _output.announce_compilation()
    with _output.progress_bar("Bootstrap", arguments.bootstrap) as progress:
        return infer_direction(
            given.pop(columns.names[0]),
            given.pop(columns.names[1]),
            arguments.rule or "auto",
            names=columns.names[:2],
            given=given,
            group=columns.roles.get("group"),
            time=columns.roles.get("time"),
            types=columns.types,
            min_confidence=arguments.min_confidence,
            bootstrap=arguments.bootstrap,
            progress=progress,
            random_state=arguments.seed,
        )
