"""``skewd verify``: recompute a random sample of stored results and compare."""

import argparse
import random
from collections import Counter
from pathlib import Path

from skewd.errors import InputError


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="skewd verify",
        description="Check the data behind stored results, and recompute a random sample of them.",
        epilog="Values must agree to 1 part in 10,000; times are not compared. A larger difference is "
        "inconclusive if a rounding error in the data moves the method by a tenth of it or more, and "
        "otherwise a mismatch. The status is 1 on a mismatch.",
    )
    add = parser.add_argument
    add("--results", metavar="DIR", type=Path, default=Path("reports/results"), help="default: %(default)s")
    add("--experiments", metavar="NAME", nargs="+", help="default: all")
    add("--per-experiment", metavar="N", type=int, default=3, help="units to recompute; default: %(default)s")
    add("--seed", metavar="S", type=int, help="of the sample; default: a new one each time")
    add(
        "--max-seconds",
        metavar="T",
        type=float,
        default=30,
        help="pass over units that took longer; default: %(default)s; inf for none",
    )
    add("--exact", action="store_true", help="allow for no rounding, as on the machine that computed them")
    return parser


def main(argv: list[str]) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.per_experiment < 1:
        parser.error("--per-experiment must be at least 1")

    from skewd.experiments.results import Results
    from skewd.experiments.verify import Verifier

    results = Results.load(arguments.results)
    names = arguments.experiments or list(results.experiments)
    if unknown := [name for name in names if name not in results.experiments]:
        raise InputError(f"No results of {unknown[0]!r}: choose from {', '.join(results.experiments)}.")
    seed = random.randrange(10**6) if arguments.seed is None else arguments.seed
    verifier = Verifier(results, arguments.per_experiment, seed, arguments.max_seconds, arguments.exact)

    print(f"Verifying {arguments.results} with --seed {seed}")
    counts: Counter[str] = Counter()
    for name in names:
        for verdict, subject, detail in verifier.check(name):
            counts[verdict] += 1
            print(f"{verdict:<13}{subject}{': ' if detail else ''}{detail}", flush=True)
    print(", ".join(f"{counts[verdict]} {verdict}" for verdict in ("equal", "inconclusive", "mismatch")))
    if counts["mismatch"]:
        return 1
    if not counts["equal"]:
        raise InputError("Nothing could be confirmed: every unit was skipped or inconclusive.")
    return 0
