"""``skewd compare``: a method in one's own file, beside the committed results of all others."""

import argparse
from pathlib import Path


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="skewd compare",
        description="Run the PairMethod or GraphMethod classes of a file, and set them beside the committed "
        "results of the other methods on the same items. The table and the plot go to OUTPUT/compare/.",
        epilog="Example: skewd compare mine.py items=50 'dataset=[skew_noise,tuebingen]' method.Mine.degree=3,5",
    )
    parser.add_argument("file", type=Path, metavar="FILE.py")
    parser.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="as for `skewd run`")
    arguments = parser.parse_args(argv)

    from skewd.experiments.config import command_line
    from skewd.studies.compare import compare

    return compare(arguments.file, arguments.overrides, command_line(["skewd", "compare", *argv]))
