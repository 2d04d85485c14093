"""Print, as a Markdown table, how often our baselines decide as the published scores do.

python scripts/check_baselines.py PUBLISHED_CSV [RESULTS_CSV]
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

KEY = ["dataset", "pair", "method"]
#: The share of pairs, in percent, on which each method has to agree.
REQUIRED = {
    "LOCI-LL": 93,
    "LOCI-IT": 93,
    "ROCHE": 93,
    "QCCD": 97,
    "GRCI": 97,
    "CAM": 97,
    "RESIT": 97,
    "RESIT-std": 97,
    "IGCI": 100,
    "IGCI-G": 100,
}


def compare(results: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Return the results that have a published score. Ties agree with ties, failures with nothing."""
    theirs = published.rename(columns={"benchmark": "dataset", "score": "published"})
    both = results.loc[results["method"].isin(list(REQUIRED)), [*KEY, "score"]].merge(theirs, on=KEY)
    return both.assign(agrees=np.sign(both["score"]) == np.sign(both["published"]))


def markdown_table(compared: pd.DataFrame) -> str:
    """Return a row per method, with the agreement in percent on each data set and on all."""
    datasets = list(compared["dataset"].unique())
    lines = [["Method", *datasets, "All", "Pairs", "Required"], ["---"] + ["---:"] * (len(datasets) + 3)]
    for method, required in REQUIRED.items():
        rows = compared[compared["method"] == method]
        if not rows.empty:
            shares = 100 * rows.groupby("dataset")["agrees"].mean()
            cells = [f"{shares[name]:.0f}" if name in shares else "–" for name in datasets]
            overall = f"**{100 * rows['agrees'].mean():.1f}**"
            lines.append([method, *cells, overall, str(len(rows)), str(required)])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def main() -> None:
    """Exit with status 1 if a method agrees less often than required, and 2 if the files cannot be used."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("published", type=Path, help="columns benchmark, pair, method, score")
    parser.add_argument(
        "results",
        type=Path,
        nargs="?",
        default="reports/results/pairs.csv",
        help="columns dataset, pair, method, score (default: %(default)s)",
    )
    arguments = parser.parse_args()
    try:
        compared = compare(
            pd.read_csv(arguments.results, usecols=[*KEY, "score"]),
            pd.read_csv(arguments.published, usecols=["benchmark", "pair", "method", "score"]),
        )
    except (OSError, ValueError) as error:
        parser.error(str(error))
    if compared.empty:
        parser.error("no result has a published score to compare with")
    print(markdown_table(compared))
    shares = 100 * compared.groupby("method")["agrees"].mean()
    if short := [method for method in shares.index if shares[method] < REQUIRED[method]]:
        parser.exit(1, f"Below the required agreement: {', '.join(short)}\n")


if __name__ == "__main__":
    main()
