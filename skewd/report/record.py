"""The record of the run: what departs from the full replication, what failed, and where it all came from."""

from collections import Counter
from dataclasses import replace

import pandas as pd

from skewd.experiments.origins import reused_rows
from skewd.experiments.results import Results
from skewd.report.document import Block, Cell, Remark, Row, Table, listing

#: Overrides that choose what runs without changing how.
_CHOICES = ("experiment=", "experiments=", "scale=", "name=", "question=", "metric=")


def notices(results: Results) -> list[str]:
    """What a reader must know before the numbers: changed settings, partial data, and reused results."""
    changed: dict[str, list[str]] = {}
    for name, record in results.experiments.items():
        if changes := [text for text in record["config"]["overrides"] if not text.startswith(_CHOICES)]:
            changed.setdefault(" ".join(changes), []).append(name)
    found = [f"Settings were changed in {listing(names)}: {changes}" for changes, names in changed.items()]
    if partial := results.partial:
        found.append(f"Only part of the data ran in {listing(partial)}. No claim is judged on a part.")
    for name, record in results.experiments.items():
        if reused := reused_rows(record):
            found.append(
                f"In {name}, results of {listing(reused)} were reused from other or unrecorded code."
            )
    return found + [notice for record in results.experiments.values() for notice in record.get("notices", [])]


def missing_data(results: Results) -> dict[str, str]:
    """Return the data sets on which nothing ran, each with the way to get it."""
    records = [item for record in results.experiments.values() for item in record["datasets"].items()]
    present = {name for name, record in records if record["items"]}
    return {name: record["note"] for name, record in records if name not in present}


def missing_notes(results: Results) -> list[str]:
    """Give each reason once, with all the data sets that share it."""
    by_reason: dict[str, list[str]] = {}
    for name, reason in missing_data(results).items():
        by_reason.setdefault(reason, []).append(name)
    return [f"Not run: {listing(names)}. {reason}" for reason, names in by_reason.items()]


def failure_notes(results: Results) -> dict[str, str]:
    """Return a sentence for each method that failed on some item."""
    counts: dict[str, list[str]] = {}
    for _, method, dataset, items in results.runs():
        if failed := (items["error"] != "").sum():
            counts.setdefault(method, []).append(f"{failed} of {len(items)} items of {dataset}")
    return {
        method: f"{method} failed on {listing(dict.fromkeys(parts))}." for method, parts in counts.items()
    }


def with_failures(block: Block, notes: dict[str, str]) -> Block:
    """Have a table say which of its methods failed, since a failure is scored as a wrong answer."""
    if isinstance(block, Remark):
        return replace(block, evidence=[_noting(table, notes) for table in block.evidence])
    return _noting(block, notes) if isinstance(block, Table) and block.name != "failures" else block


def _noting(table: Table, notes: dict[str, str]) -> Table:
    failed = dict.fromkeys(notes[row.label] for row in table.rows if row.label in notes)
    return replace(table, notes=[*table.notes, *failed])


def failure_table(results: Results) -> Table:
    """One row for each method that failed on some item."""
    runs: dict[tuple[str, str], list[pd.DataFrame]] = {}
    for experiment, method, _, items in results.runs():
        runs.setdefault((method, experiment), []).append(items)
    rows = []
    for (method, experiment), parts in runs.items():
        if errors := Counter(error for items in parts for error in items["error"] if error):
            counts = f"{errors.total()} of {sum(map(len, parts))}"
            rows.append(Row(method, [Cell(experiment), Cell(counts), Cell(errors.most_common(1)[0][0])]))
    return Table(
        "failures",
        "Failures per method",
        ["Method", "Experiment", "Failed", "Most frequent error"],
        rows,
        ["A failure counts as a wrong decision, or as the empty graph. No other method failed on any item."],
        prose=["Experiment", "Most frequent error"],
    )


def provenance_table(results: Results) -> Table:
    rows = []
    for name, record in results.experiments.items():
        items, total = (
            sum(dataset[key] for dataset in record["datasets"].values()) for key in ("items", "of")
        )
        cells = [f"{items} of {total}", record["config"]["seed"], f"{record['core_seconds'] / 60:.1f}"]
        rows.append(
            Row(name, [Cell(str(x)) for x in (*cells, ", ".join(record["code"]), record["hardware"])])
        )
    hours = sum(record["core_seconds"] for record in results.experiments.values()) / 3600
    versions = dict.fromkeys(
        f"{package} {version}"
        for record in results.experiments.values()
        for package, version in record["versions"].items()
    )
    return Table(
        "provenance",
        "The experiments",
        ["Experiment", "Items", "Seed", "Core minutes", "Code", "Hardware"],
        rows,
        [f"In all, {hours:.2f} core hours.", f"Versions: {', '.join(versions)}."],
        prose=["Code", "Hardware"],
    )
