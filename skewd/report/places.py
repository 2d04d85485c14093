"""Where a run appears among the paper's tables and figures, and what the paper prints for it."""

from typing import NamedTuple

import pandas as pd

from skewd.report import paper
from skewd.report.measures import estimate_of
from skewd.report.paper_tables import LAYOUTS


class Beside(NamedTuple):
    papers: float
    ours: float  # scored in the paper's way, which differs for Tübingen and for the baselines' F1


def places_of(method: str, dataset: str) -> list[str]:
    """Return names such as "Table 5"."""
    layouts = {f"Table {number}": layout for number, layout in sorted(LAYOUTS.items())}
    layouts["Figure 2"] = (paper.PAIR_METHODS, paper.SKEW_CLASSES)
    return [name for name, (rows, datasets) in layouts.items() if method in rows and dataset in datasets]


def beside_paper(method: str, dataset: str, items: pd.DataFrame) -> dict[str, Beside]:
    """Return each metric for which the paper has a value."""
    scored = paper.as_scored(method, dataset)
    found = {}
    for metric in ("accuracy", "audrc", "shd", "sid", "precision", "recall", "f1", "oriented"):
        if (papers := paper.printed(method, scored, metric)) and (
            ours := estimate_of(items, method, scored, metric)
        ):
            found[metric] = Beside(papers.value, ours.value)
    return found
