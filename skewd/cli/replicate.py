"""``skewd replicate``: every experiment in turn, and the report."""

import argparse

_EXAMPLES = """\
examples:
  skewd replicate                                    a sample of every experiment, in outputs/sample/
  skewd replicate scale=full                         everything, in outputs/full/
  skewd replicate 'experiments=[skew_noise,auto]'    some of the experiments
  skewd replicate scale=full engine=dask             on a Dask cluster
  skewd replicate scale=full destination=reports only_missing_benchmarks=true
                                                     add the benchmarks that the results in reports/ lack

A run that is stopped goes on where it was. `skewd run --help` lists all settings."""


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="skewd replicate",
        description="Run the paper's experiments, and write their results and the report.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "overrides", metavar="KEY=VALUE", nargs="*", help="a change to every experiment's config"
    )
    overrides = parser.parse_args(argv).overrides

    from skewd.replication import replicate

    return replicate(overrides)
