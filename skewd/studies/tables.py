"""Scores as one table, for the terminal, Markdown and LaTeX, and as CSV."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import rich.console
import rich.table
from rich.text import Text

from skewd.present.escape import printable
from skewd.report.cells import METRIC_NAMES, UNDEFINED
from skewd.report.document import SAMPLE_MARK, Cell, Row, Table
from skewd.report.formats import csv_text
from skewd.studies.scores import LOWER_IS_BETTER, Scores

NAME = "summary"
_PERCENTAGES = ("accuracy", "audrc")
_LISTED = ("accuracy", "audrc", "shd", "sid", "f1", "median_gap", "seconds_per_item")
_FAILURES = "A failure counts as a wrong decision, or as the empty graph."
_WIDE_ENOUGH = 10_000  # so that no cell is wrapped or cut

Record = Mapping[Any, Any]


def metric_title(metric: str) -> str:
    return METRIC_NAMES[metric] + (" in %" if metric in _PERCENTAGES else "")


def digits_of(metric: str) -> int:
    return 1 if metric in _PERCENTAGES else 3 if metric == "seconds_per_item" else 2


def summary_table(scores: Scores) -> Table:
    """Set the metric against the swept values, or list all metrics where nothing is to be set against."""
    metrics = {scores.metric(dataset) for dataset in scores.frame["dataset"].unique()}
    if scores.axis and len(metrics) == 1:
        return _against(scores, scores.axis, metrics.pop())
    return _listing(scores)


def value_cell(row: Record, metric: str, best: float = math.nan, interval: bool = True) -> Cell:
    """A metric, perhaps with its interval, and always with the failures behind it."""
    if math.isnan(row[metric]):
        return Cell(UNDEFINED)
    digits = digits_of(metric)
    text = f"{row[metric]:.{digits}f}"
    if interval and not math.isnan(low := row[f"{metric}_low"]):
        text += f" [{low:.{digits - 1}f}, {row[f'{metric}_high']:.{digits - 1}f}]"
    if row["failures"]:
        text += f" ({row['failures']} failed)"
    return Cell(text, is_best=round(row[metric], digits) == round(best, digits))


def best_of(values: pd.Series, metric: str) -> float:
    """The best of several values. One alone is not the best."""
    if values.count() < 2:
        return math.nan
    return float(values.min() if metric in LOWER_IS_BETTER else values.max())


def extent_notes(frame: pd.DataFrame) -> list[str]:
    """Say how many items and seeds a value rests on, and how failures count."""
    least, most = frame["items"].min(), frame["items"].max()
    items = f"{least} to {most} items" if least < most else f"{most} item{'s' * int(most > 1)}"
    seeds = f", averaged over {frame['seeds'].max()} seeds" if frame["seeds"].max() > 1 else ""
    return [f"Each value is from {items}{seeds}.", *([_FAILURES] if frame["failures"].any() else [])]


def _against(scores: Scores, axis: str, metric: str) -> Table:
    others = [key for key in scores.keys if key != axis]
    values = scores.values(axis)
    rows = []
    for dataset, of_dataset in scores.frame.groupby("dataset", sort=False):
        at = {value: of_dataset[of_dataset[axis].isin([value, ""])] for value in values}
        for method, of_method in of_dataset.groupby("method", sort=False):
            for settings in dict.fromkeys(tuple(row) for row in of_method[others].to_numpy()):
                cells = [Cell(text) for text in (str(method), *settings)]
                for found in at.values():
                    own = found[(found["method"] == method) & (found[others] == list(settings)).all(axis=1)]
                    best = best_of(found[metric], metric)
                    cells.append(value_cell(own.iloc[0].to_dict(), metric, best) if len(own) else Cell(""))
                rows.append(Row(str(dataset), cells))
    words = ["Method", *map(scores.heading, others)]
    return Table(
        NAME,
        f"{metric_title(metric)} by {scores.heading(axis)}",
        ["Data set", *words, *values],
        rows,
        ["Brackets hold 95 % intervals.", *extent_notes(scores.frame)],
        prose=words,
    )


def _listing(scores: Scores) -> Table:
    listed = [name for name in dict.fromkeys([*_LISTED, scores.wanted_metric]) if name in scores.frame]
    rows = []
    for row in scores.frame.to_dict("records"):
        cells = [Cell(str(row[name])) for name in ("dataset", *scores.keys, "items", "failures")]
        numbers = [Cell("" if math.isnan(row[name]) else f"{row[name]:.4g}") for name in listed]
        rows.append(Row(row["method"], cells + numbers))
    words = ["data set", *map(scores.heading, scores.keys)]
    columns = ["method", *words, "items", "failures", *(str(name).replace("_", " ") for name in listed)]
    notes = extent_notes(scores.frame) if rows else []
    return Table(NAME, "Metrics by method and data set", columns, rows, notes, prose=words)


def scores_csv(frame: pd.DataFrame) -> str:
    def text(value: Any) -> str:
        return ("" if math.isnan(value) else f"{value:.8g}") if isinstance(value, float) else str(value)

    lines: list[Sequence[Any]] = [list(frame.columns), *frame.itertuples(index=False)]
    return csv_text(map(text, line) for line in lines)


def print_table(table: Table, is_sample: bool) -> None:
    shown = rich.table.Table(box=None, pad_edge=False)
    for index, column in enumerate(table.columns):
        is_text = index == 0 or column in table.prose
        shown.add_column(Text(printable(column)), justify="left" if is_text else "right")
    for row in table.rows:
        cells = (Text(printable(cell.ours), "bold" if cell.is_best else "") for cell in row.cells)
        shown.add_row(Text(printable(row.label)), *cells)
    print(f"\n{printable(table.title)}{f' ({SAMPLE_MARK})' if is_sample else ''}")
    rich.console.Console(width=_WIDE_ENOUGH).print(shown)
    print(printable(" ".join(table.notes)), flush=True)
