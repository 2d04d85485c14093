"""The three file formats of the established benchmarks."""

import csv
from collections.abc import Collection
from pathlib import Path

import numpy as np

from skewd.datasets.items import Pair


def read_csv_pairs(folder: Path) -> list[Pair]:
    """One CSV with row names per pair; line N of ``pairs_gt.txt`` is 1 if the first variable is the cause."""
    pairs = []
    for number, truth in enumerate((folder / "pairs_gt.txt").read_text().split(), start=1):
        x, y = np.loadtxt(folder / f"pair_{number}.txt", delimiter=",", skiprows=1, usecols=(1, 2)).T.copy()
        pairs.append(Pair(number, x, y, truth == "1"))
    return pairs


def read_pairmeta(folder: Path, skip: Collection[int] = ()) -> list[Pair]:
    """One text file per pair; ``pairmeta.txt`` has its id, its cause and effect columns, and its weight."""
    pairs = []
    for number, cause, _, _, _, weight in np.loadtxt(folder / "pairmeta.txt", ndmin=2):
        if number not in skip:
            x, y = np.loadtxt(folder / f"pair{int(number):04}.txt", usecols=(0, 1)).T.copy()
            pairs.append(Pair(int(number), x, y, bool(cause == 1), float(weight)))
    return pairs


def read_one_row_per_pair(pairs: Path, targets: Path) -> list[Pair]:
    """Rows of ``pairN, a1 a2 ..., b1 b2 ...``, and a table of targets that are 1 for A -> B."""
    with targets.open(newline="") as file:
        truth = {row["SampleID"]: float(row["Target"]) > 0 for row in csv.DictReader(file)}
    rows = [line.split(",") for line in pairs.read_text().splitlines()[1:] if line.strip()]
    return [
        Pair(
            int(name.removeprefix("pair")),
            np.array(a.split(), float),
            np.array(b.split(), float),
            truth[name],
        )
        for name, a, b in rows
    ]
