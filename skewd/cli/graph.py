"""``skewd graph``: find the causal graph over the columns of a table."""

import argparse
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from skewd.cli import _output
from skewd.cli._reading import add_layout_arguments, add_reading_arguments, count, read_options

if TYPE_CHECKING:
    from skewd.api.graph_result import GraphResult
    from skewd.cli._choose import Selection
    from skewd.tables.table import Column

_PATIENCE = 2.0  # seconds before a progress bar appears


def main(argv: Sequence[str]) -> int:
    """Read the table, search, and print and export the graph."""
    arguments = _parse(argv)

    from skewd.present.graph_files import to_dagitty, to_dot, to_edge_csv
    from skewd.present.graph_summary import summarise_graph

    with _output.explained():
        outputs = {
            "--plot": arguments.plot,
            "--dot": arguments.dot,
            "--dagitty": arguments.dagitty,
            "--edges": arguments.edges,
        }
        _output.check_outputs(arguments.file, outputs)
        selection, constraints = _read(arguments)
    with _output.explained(selection.notes):
        result = _search(selection, constraints, arguments)
        first = 1 if result.caution else 0
        result = replace(
            result, warnings=(*result.warnings[:first], *selection.advice, *result.warnings[first:])
        )
    if arguments.json:
        _output.print_json(result.to_dict(), selection.notes)
    else:
        _output.print_summary(summarise_graph(result, selection.notes))
    for path, export in (
        (arguments.dot, to_dot),
        (arguments.dagitty, to_dagitty),
        (arguments.edges, to_edge_csv),
    ):
        if path:
            with _output.writing(path):
                path.write_text(export(result), encoding="utf-8")
    if arguments.plot:
        with _output.writing(arguments.plot):
            result.plot(arguments.plot)
    return 0


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="skewd graph",
        usage="%(prog)s FILE [options]",
        description="Find the causal graph over the columns of a table.",
        epilog="The exit status is 0 for an answer, and 2 for input that cannot be used.",
    )
    add = parser.add_argument
    edge: dict[str, Any] = {"nargs": 2, "action": "append", "default": [], "metavar": ("CAUSE", "EFFECT")}
    add("--columns", nargs="+", metavar="COL", help="by name or position (default: all that can be used)")
    add(
        "--search",
        type=str.lower,
        choices=("score", "pc"),
        help="search by likelihood score, or run PC and orient the edges that it leaves open",
    )
    add("--method", metavar="NAME", help="run another method instead, such as cam")
    add("--forbid", **edge, help="rule out an edge; repeatable")
    add("--require", **edge, help="insist on an edge; repeatable")
    add(
        "--tiers",
        nargs="+",
        action="extend",
        default=[],
        metavar="COL,COL",
        help="groups of columns, the earliest first; no column causes one in an earlier group",
    )
    add_layout_arguments(parser)
    add(
        "--lags", type=count, default=0, metavar="N", help="let each column depend on the last N steps of any"
    )
    add("--bootstrap", type=count, default=0, metavar="N", help="give each edge's stability over N resamples")
    add("--seed", type=count, default=0, metavar="S", help="the seed of all random choices (default: 0)")
    add("--json", action="store_true", help="print the answer as JSON")
    add("--plot", type=Path, metavar="PNG", help="draw the graph, as .png, .pdf or .svg")
    add("--dot", type=Path, metavar="FILE", help="write the graph for Graphviz")
    add("--dagitty", type=Path, metavar="FILE", help="write the graph for dagitty")
    add("--edges", type=Path, metavar="FILE", help="write the edges as CSV")
    add_reading_arguments(parser)
    arguments = parser.parse_args(argv)
    own_flags = (arguments.search, arguments.forbid, arguments.require, arguments.tiers, arguments.bootstrap)
    if arguments.method is not None and any(own_flags):
        parser.error(
            "--search, --forbid, --require, --tiers and --bootstrap belong to SkewD, so they do not go with --method"
        )
    if arguments.method is not None and (arguments.lags or {arguments.group, arguments.time} != {None}):
        parser.error("the other methods are for independent rows, and take no --group, --time or --lags")
    return arguments


def _read(arguments: argparse.Namespace) -> tuple["Selection", dict[str, Any]]:
    """Return the columns, and what the user knows about them, with the names as the table spells them."""
    from skewd.cli._choose import choose_columns, find_column
    from skewd.tables.read import read_table

    table = read_table(arguments.file, read_options(arguments))
    constraints: dict[str, Any] = {
        kind: [tuple(find_column(table.columns, end).name for end in edge) for edge in edges]
        for kind, edges in (("forbidden", arguments.forbid), ("required", arguments.require))
    }
    constraints["tiers"] = [_tier(table.columns, group) for group in arguments.tiers]
    takes_text = arguments.method is None and arguments.search != "pc"
    roles = {"group": arguments.group, "time": arguments.time}
    return choose_columns(table, arguments.columns, takes_text, dict(arguments.types), roles), constraints


def _tier(columns: Sequence["Column"], group: str) -> list[str]:
    """Split a group at its commas, unless it is the name of one column."""
    from skewd.cli._choose import find_column

    is_one_name = any(column.name == group for column in columns)
    return [find_column(columns, name).name for name in ([group] if is_one_name else group.split(","))]


def _search(
    selection: "Selection", constraints: dict[str, Any], arguments: argparse.Namespace
) -> "GraphResult":
    if arguments.method is not None:
        from skewd.cli._other_methods import run_on_table

        return run_on_table(arguments.method, selection, arguments.seed)

    import pandas as pd

    from skewd.api.discover import discover_graph

    _output.announce_compilation()
    with _late_progress_bar() as progress:
        return discover_graph(
            pd.DataFrame(selection.cells() | {str(cells.name): cells for cells in selection.roles.values()}),
            arguments.search or "score",
            types=selection.types,
            lags=arguments.lags,
            bootstrap=arguments.bootstrap,
            progress=progress,
            random_state=arguments.seed,
            **constraints,
            **{role: cells.name for role, cells in selection.roles.items()},
        )


@contextmanager
def _late_progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Yield a callback that shows a bar once the search has proved long."""
    start = time.monotonic()
    with ExitStack() as stack:
        show = None

        def progress(done: int, total: int) -> None:
            nonlocal show
            if show is None and time.monotonic() - start > _PATIENCE:
                show = stack.enter_context(_output.progress_bar("Searching", total))
            if show:
                show(done, total)

        yield progress
