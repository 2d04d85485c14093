"""Parse the command line and hand over to a command.

Each command is a module with ``main(argv) -> int``. It is imported only when it runs, so that help is instant.
"""

import argparse
import atexit
import gc
import sys
from collections.abc import Sequence
from importlib import import_module

from skewd import __version__
from skewd.errors import InputError

COMMANDS = {
    "pair": "tell which of two columns of a table causes the other",
    "graph": "find the causal graph over the columns of a table",
    "replicate": "run every experiment of the paper and write the report",
    "run": "run one experiment, or sweep it with --multirun",
    "compare": "set the method in your own file beside all others",
    "report": "build the tables and figures from stored results",
    "verify": "recompute a random sample of stored results and compare",
    "ui": "browse the runs in MLflow",
    "data": "list or fetch the benchmarks",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 for an answer, 1 for work that failed, and 2 for unusable input."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(
        prog="skewd",
        description="Tell cause from effect, and replicate the SkewD paper.",
        epilog="`skewd COMMAND --help` describes a command.",
    )
    parser.add_argument("--version", action="version", version=f"skewd {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary, add_help=False)
    command = parser.parse_args(arguments[:1]).command
    if argv is None and command in ("pair", "graph"):
        # Most of a short run is imports. Collecting garbage among them, and again at exit, adds a quarter.
        gc.set_threshold(2_000_000)
        atexit.register(gc.freeze)
    try:
        return int(import_module(f"skewd.cli.{command}").main(arguments[1:]))
    except InputError as error:
        print(f"skewd {command}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(f"skewd {command}: interrupted", file=sys.stderr)
        return 130
