"""``skewd data``: which benchmarks are at hand, and fetching the rest."""

import argparse
import sys

from skewd.errors import InputError


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="skewd data",
        description="List the benchmarks, or download and verify them.",
        epilog="SKEWD_BENCHMARKS names a local mirror, and SKEWD_DOWNLOADS the folder for downloads. "
        "SKEWD_OFFLINE=1 forbids them. The status is 1 if a download fails.",
    )
    parser.add_argument("action", nargs="?", choices=("list", "fetch"), default="list", help="default: list")
    action = parser.parse_args(argv).action

    from skewd.datasets import benchmarks, real_graphs, real_pairs
    from skewd.datasets.download import Unavailable, is_forbidden

    if action == "fetch":
        if is_forbidden(benchmarks.registry()["url"]):
            raise InputError("SKEWD_OFFLINE forbids downloads. Unset it to fetch the benchmarks.")
        print(f"Fetching the benchmarks into {benchmarks.download_folder()}", flush=True)
        try:
            benchmarks.fetch()
            real_pairs.fetch()
            for pinned in real_graphs.pinned_files().values():
                pinned.fetch()
        except Unavailable as error:
            print(f"skewd data: {error}. Try again, or set SKEWD_BENCHMARKS to a mirror.", file=sys.stderr)
            return 1

    complete = True
    states = {}
    for name in benchmarks.registry()["benchmarks"]:
        try:
            folder, caveat = benchmarks.locate(name, may_download=False)
            state = f"{caveat or 'verified'}, in {folder}"
        except Unavailable as error:
            complete = False
            state = (
                f"missing: {error}{'; most pairs come from the cdt wheel instead' if name == 'Tue' else ''}"
            )
        states[name] = state
    states |= {name: real_pairs.state(name) for name in (real_pairs.NAME, real_pairs.LEVELS)}
    states |= {name: real_graphs.state(name) for name in real_graphs.registry()}
    width = max(map(len, states)) + 1
    for name, state in states.items():
        print(f"{name:<{width}}{state}")
    if not complete:
        print(benchmarks.HOW_TO_GET)
    return 0
