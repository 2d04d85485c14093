"""A researcher's own method beside our committed results, on the same items and without recomputing them."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from skewd.datasets.items import Dataset
from skewd.errors import InputError
from skewd.experiments.config import DataCache, is_about_this_machine, key_of, load_datasets
from skewd.experiments.digests import dataset_digest
from skewd.experiments.progress import console
from skewd.experiments.provenance import data_fingerprint
from skewd.experiments.results import Results
from skewd.experiments.runner import Experiment
from skewd.experiments.variants import as_shown
from skewd.experiments.verify import FINGERPRINT_TOLERANCE
from skewd.files import make_folder, packaged
from skewd.report.cells import AUTO, METRIC_NAMES, SEARCH
from skewd.report.document import NOT_RUN, Cell, Row, Table
from skewd.report.uncertainty import Interval, paired_interval
from skewd.studies import jobs
from skewd.studies.launch import Study
from skewd.studies.own_file import overrides_for
from skewd.studies.scores import Scores, measure, per_item
from skewd.studies.summary import Files, save, summary_files
from skewd.studies.tables import NAME, best_of, digits_of, extent_notes, metric_title, print_table, value_cell

#: The experiments that study SkewD's solver or one part of our search, and hold no method to compare with.
_DIAGNOSTIC = (
    *("ecm_ablation", "solver_agreement", "solver_agreement_skew", "authors_budget"),
    *("bayes_penalties", "short_fits", "search_unlinked"),
)

#: The items of each (method, data set).
Runs = dict[tuple[str, str], pd.DataFrame]


def compare(file: Path, overrides: Sequence[str], command: str) -> int:
    """Print the comparison, write its files, and return the exit status."""
    given = set(map(key_of, overrides))
    if given & {"method", "experiment"}:
        raise InputError("The file gives the methods. Choose the data with dataset=, or use `skewd run`.")
    defaults = [text for text in (*overrides_for(file), "name=compare") if key_of(text) not in given]
    sweep = jobs.plan([*defaults, *overrides], multirun=True)
    if others := [
        key for key in sweep.swept if not (key.startswith("method.") or is_about_this_machine(key))
    ]:
        raise InputError(f"Only the method's own settings can have several values here, not {others[0]}.")
    config = sweep.points[0].config
    if config["metric"] in ("audrc", "seconds_per_item"):
        raise InputError(f"{config['metric']} cannot be compared item by item. It is in {NAME}.csv.")
    if sweep.runs_as_jobs:
        raise InputError(
            "A comparison runs here or on Dask. For Hydra's launchers, use `skewd run --config-dir`."
        )
    cache: DataCache = {}
    study = Study(sweep, command, cache)
    folder = Path(config["output"]) / "compare" / file.stem
    make_folder(folder)
    with study:
        study.ending.files = _run_and_print(study, cache)
        save(study.ending.files, folder)
    return study.status()


def _run_and_print(study: Study, cache: DataCache) -> Files:
    shown = [as_shown(finished.results) for _, finished in study.run()]
    own = {(method, dataset): items for results in shown for _, method, dataset, items in results.runs()}
    if not own:
        raise InputError("None of the data sets has any item here.")
    runs = own | _committed_runs(study.experiments[0], cache)
    frame = pd.DataFrame([{"dataset": d, "method": m} | measure([items]) for (m, d), items in runs.items()])
    scores = Scores(frame, [], study.sweep.points[0].config["metric"], shown[0].is_sample)
    own_rows = tuple(dict.fromkeys(method for method, _ in own))
    table = _table(scores, runs, own_rows[0])
    print_table(table, scores.is_sample)
    return summary_files(scores, table, own_rows)


def _committed_runs(experiment: Experiment, cache: DataCache) -> Runs:
    """Return the committed results of every method that has all of the experiment's items of a data set."""
    committed = Results.load(packaged("results"))
    uncut = experiment.config | {"scale": {"items": None, "max_rows": None}}
    runs: Runs = {}
    for (used, _), (whole, _) in zip(experiment.loaded, load_datasets(uncut, cache), strict=True):
        is_thinned = not set(map(id, used.items)) <= set(map(id, whole.items))
        numbers = {item.number for item in used.items}
        found = {} if is_thinned or not numbers else dict(_on_data(committed, whole))
        for method, items in found.items():
            kept = items[items["pair" if "pair" in items else "graph"].isin(numbers)]
            if len(kept) == len(numbers):
                runs[method, used.name] = kept
        if numbers and not found:
            console.print(
                f"Warning: the committed results have nothing on these data: {used.title or used.name}"
            )
    return runs


def _on_data(committed: Results, dataset: Dataset) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the methods that ran on the very same data, up to the rounding of another processor."""
    digest, fingerprint = dataset_digest(dataset), data_fingerprint(dataset)
    for experiment, method, name, items in committed.runs():
        is_ablation = experiment in _DIAGNOSTIC or method.startswith((f"{AUTO} (", f"{SEARCH} ("))
        if name == dataset.name and not is_ablation:
            data = committed.experiments[experiment]["datasets"][name]
            if data["digest"] == digest or abs(data["fingerprint"] - fingerprint) <= FINGERPRINT_TOLERANCE:
                yield method, items


def _table(scores: Scores, runs: Runs, reference: str) -> Table:
    frame = scores.frame.set_index(["method", "dataset"])
    datasets = list(scores.frame["dataset"].unique())
    metric = scores.metric(datasets[0])
    values = frame[metric].unstack()
    means = scores.ranking(metric)
    rows = []
    for method, mean in means.items():
        cells = [
            value_cell(frame.loc[method, d].to_dict(), metric, best_of(values[d], metric), interval=False)
            if (method, d) in runs
            else Cell(NOT_RUN)
            for d in datasets
        ]
        if len(datasets) > 1:
            average = {metric: mean, "failures": 0}
            cells.append(value_cell(average, metric, best_of(means, metric), interval=False))
        gap = None if method == reference else _difference(runs, reference, str(method), metric)
        rows.append(Row(str(method), [*cells, Cell(gap.text(digits_of(metric)) if gap else "")]))
    return Table(
        NAME,
        f"{metric_title(metric)} of {reference} and other methods",
        ["Method", *datasets, *(["Mean"] if len(datasets) > 1 else []), "Difference"],
        rows,
        [
            f"The difference is the mean {METRIC_NAMES[metric].replace('Acc', 'acc')} of {reference} less that of "
            "the row, over the data sets that both have, with a paired 95 % bootstrap interval.",
            *extent_notes(scores.frame),
        ],
    )


def _difference(runs: Runs, method: str, other: str, metric: str) -> Interval | None:
    strata = []
    for dataset in (dataset for name, dataset in runs if name == other):
        first, second = (per_item(runs[name, dataset], metric) for name in (method, other))
        gaps = (first["value"] - second["value"]).dropna()
        if len(gaps):
            strata.append((gaps.to_numpy(), first["weight"][gaps.index].to_numpy()))
    return paired_interval(strata) if strata else None
