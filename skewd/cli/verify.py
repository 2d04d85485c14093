"""``skewd verify``: recompute a random sample of stored results and compare."""

import argparse
import math
import random
from collections import Counter
from pathlib import Path

from skewd.errors import InputError

_PER_EXPERIMENT = 3
_MAX_SECONDS = 30
_TIME_LIMIT = 80


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="skewd verify",
        description="Check the data behind stored results, and recompute a random sample of them.",
        epilog="Results of the same code, versions and processor must agree in every stored digit, and others to "
        "1 part in 10,000. For those, a larger difference is inconclusive if a rounding error in the data moves "
        "the method comparably, and changed if the method was since changed on purpose. Any other is a mismatch, "
        "and the status is 1. Times are not compared.",
    )
    add = parser.add_argument
    add("--results", metavar="DIR", type=Path, default=Path("reports/results"), help="default: %(default)s")
    add("--experiments", metavar="NAME", nargs="+", help="default: all")
    add("--per-experiment", metavar="N", type=int, help=f"units to recompute; default: {_PER_EXPERIMENT}")
    add("--seed", metavar="S", type=int, help="of the sample; default: a new one each time")
    add(
        "--max-seconds",
        metavar="T",
        type=float,
        help=f"pass over units that took longer; default: {_MAX_SECONDS}; inf for none",
    )
    add(
        "--time-limit",
        metavar="T",
        type=float,
        help=f"start no unit that would end after T seconds; default: {_TIME_LIMIT}, "
        "or none with --per-experiment or --max-seconds",
    )
    add("--exact", action="store_true", help="allow for no rounding, whatever computed the results")
    return parser


def main(argv: list[str]) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.per_experiment is not None and arguments.per_experiment < 1:
        parser.error("--per-experiment must be at least 1")

    from skewd.experiments.results import Results
    from skewd.experiments.verify import Verifier

    results = Results.load(arguments.results)
    names = arguments.experiments or list(results.experiments)
    if unknown := [name for name in names if name not in results.experiments]:
        raise InputError(f"No results of {unknown[0]!r}: choose from {', '.join(results.experiments)}.")
    seed = random.randrange(10**6) if arguments.seed is None else arguments.seed
    verifier = Verifier(
        results,
        per_experiment=arguments.per_experiment or _PER_EXPERIMENT,
        seed=seed,
        max_seconds=_MAX_SECONDS if arguments.max_seconds is None else arguments.max_seconds,
        time_limit=_time_limit(arguments),
        exact=arguments.exact,
    )

    print(f"Verifying {arguments.results} with --seed {seed}", flush=True)
    counts: Counter[str] = Counter()
    for verdict, subject, detail in verifier.check(names):
        counts[verdict] += 1
        print(f"{verdict:<13}{subject}{': ' if detail else ''}{detail}", flush=True)
    verdicts = ["equal", "inconclusive", "mismatch", *(["changed"] if counts["changed"] else [])]
    print(", ".join(f"{counts[verdict]} {verdict}" for verdict in verdicts))
    if counts["mismatch"]:
        return 1
    if not (counts["equal"] or counts["changed"]):
        raise InputError("Nothing could be confirmed: every unit was skipped or inconclusive.")
    return 0


def _time_limit(arguments: argparse.Namespace) -> float:
    """Whoever sets the size of the sample gets all of it."""
    if arguments.time_limit is not None:
        return float(arguments.time_limit)
    is_default_sample = arguments.per_experiment is None and arguments.max_seconds is None
    return _TIME_LIMIT if is_default_sample else math.inf
