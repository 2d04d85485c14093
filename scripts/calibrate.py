"""Fit the constants of SkewD-Auto's confidence on real pairs, and print how well the confidence holds.

python scripts/calibrate.py [RESULTS_DIR]
"""

import argparse
from pathlib import Path

import pandas as pd

from skewd.datasets.real_pairs import LEVELS
from skewd.datasets.real_pairs import NAME as REAL
from skewd.errors import InputError
from skewd.experiments.calibration import fitted_slope
from skewd.experiments.results import Results
from skewd.pairs.auto.confidence import LEVEL_WEIGHT, SLOPE
from skewd.report.document import Table
from skewd.report.level_pairs import answers_table
from skewd.report.measures import Measures
from skewd.report.real_pairs import assessable_run, confidence_table


def main() -> None:
    """Change nothing: a new constant goes into skewd/pairs/auto/confidence.py by hand."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "results", type=Path, nargs="?", default="reports/results", help="default: %(default)s"
    )
    folder = parser.parse_args().results
    try:
        pairs = Measures(Results.load(folder), "pair")
    except InputError as error:
        parser.error(str(error))
    real = assessable_run(pairs, REAL)
    if real is None:
        parser.error(f"{folder} has no confidence on the real pairs. The experiment real_pairs gives it.")

    if pairs.is_sample:
        print("These results are a sample, which is too small to calibrate on.")
    print(f"Fitted slope:  {fitted_slope(real):.3f}\nShipped slope: {SLOPE:.3f}\n")
    _print(confidence_table(pairs))
    if (levels := assessable_run(pairs, LEVELS)) is not None:
        weight = LEVEL_WEIGHT * fitted_slope(levels) / SLOPE  # the stored scores hold the shipped weight
        print(
            f"\nFitted weight of few levels:  {weight:.2f}\nShipped weight of few levels: {LEVEL_WEIGHT:.2f}\n"
        )
        _print(answers_table(pairs))


def _print(table: Table) -> None:
    figures = {row.label: [cell.ours for cell in row.cells] for row in table.rows}
    print(pd.DataFrame(figures, index=list(table.columns[1:])).to_string())
    print("", *table.notes, sep="\n")


if __name__ == "__main__":
    main()
