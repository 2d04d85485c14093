"""The section on real pairs: every method's accuracy, and how far SkewD-Auto's confidence holds."""

import pandas as pd
from matplotlib.axes import Axes

from skewd.datasets.real_pairs import NAME as REAL
from skewd.datasets.real_pairs import source_files
from skewd.experiments import calibration
from skewd.experiments.calibration import Calibration
from skewd.pairs.auto.confidence import MIN_CONFIDENCE, SLOPE
from skewd.present.canvas import BLUE, GREY
from skewd.report import paper
from skewd.report.cells import AUTO, UNDEFINED, method_row, number
from skewd.report.document import NOT_RUN, Block, Cell, Picture, Row, Table, listing
from skewd.report.drawing import drawing, render
from skewd.report.measures import Measures
from skewd.report.uncertainty import RESAMPLES, Interval, paired_interval

FEWER_VALUES = "Fewer values"
_SETS = {REAL: "real pairs", paper.TUE: "Tübingen"}
_CROSS_VALIDATED = "Real pairs, cross-validated"
_HELD_OUT = "Tübingen, shipped slope"
_INTRODUCTION = (
    "The real pairs are columns of files in the Rdatasets collection, and are not in the paper. Their "
    "directions are model-labelled, from each data set's documentation. The constant that turns "
    f"{AUTO}'s score into a confidence was fitted on them. Tübingen stays out of that fit."
)


def section(pairs: Measures) -> list[Block]:
    return [_INTRODUCTION, accuracy_table(pairs), confidence_table(pairs), reliability_diagram(pairs)]


def shown_runs(pairs: Measures) -> set[tuple[str, str]]:
    """The runs that the table of accuracies shows."""
    return {(method, dataset) for method in _methods(pairs) for dataset in _SETS}


def accuracy_table(pairs: Measures) -> Table:
    columns = [f"{what}, {name}" for name in _SETS.values() for what in ("Accuracy", f"{AUTO} less it")]
    rows = []
    for method in _methods(pairs):
        cells = [cell(pairs, method, dataset) for dataset in _SETS for cell in (_accuracy, _lead_of_auto)]
        rows.append(method_row(method, cells, added=method == FEWER_VALUES))
    notes = [
        f"Every pair is forced to a decision. Brackets hold 95 % intervals from {RESAMPLES:,} bootstrap "
        "resamples: of source files for the real pairs, where the pairs of a file share a weight of 1, and of "
        "pairs for Tübingen, which is weighted and uncut. Differences are paired.",
        f'"{FEWER_VALUES}" takes the column with fewer distinct values for the cause. A tie is an error.',
        *pairs.notes(_SETS),
    ]
    partial = [
        name
        for dataset, name in _SETS.items()
        if not all(pairs.is_complete(method, dataset) for method in pairs.methods([dataset]))
    ]
    if partial:
        notes.append(f"Not every pair ran for {listing(partial)}.")
    return Table("real-pairs", "Weighted accuracy on real pairs, in %", ["Method", *columns], rows, notes)


def confidence_table(pairs: Measures) -> Table:
    columns = ["Pairs", "Answered, %", "Of those right, %", "Calibration error", "Stated less right"]
    rows = []
    for label, found in _calibrations(pairs).items():
        if found is None:
            rows.append(Row(label, [Cell(NOT_RUN)] * len(columns)))
            continue
        figures = (found.answered, found.right, found.error, found.overconfidence)
        texts = [str(found.pairs), *(number(figure, missing=UNDEFINED) for figure in figures)]
        rows.append(Row(label, [Cell(text) for text in texts]))
    notes = [
        f"A pair is answered if it is identifiable and its confidence is at least {MIN_CONFIDENCE:g}. The "
        f"shipped slope is {SLOPE:g}. Cross-validation fits the slope anew, leaving out one source file at a "
        "time. All shares are weighted.",
        "The last two columns are in points, over all identifiable pairs, answered or not. The calibration "
        "error is the mean distance between the stated confidence and the share that is right, in "
        f"{len(calibration.INNER_BIN_EDGES) + 1} bins of equal width. It includes each bin's sampling error. "
        '"Stated less right" is positive if the confidence is too high.',
    ]
    if any(method == AUTO and not calibration.can_assess(run) for (method, _), run in pairs.runs.items()):
        notes.append(f"Results of {AUTO} that were stored without a confidence count as {NOT_RUN}.")
    return Table("confidence", f"Answers and confidence of {AUTO}", ["Data", *columns], rows, notes)


def reliability_diagram(pairs: Measures) -> Picture:
    calibrations = _calibrations(pairs)
    with drawing(8, 3.8) as figure:
        for axes, title in zip(figure.subplots(1, 2), (_CROSS_VALIDATED, _HELD_OUT), strict=True):
            axes.set(title=title, xlabel="Stated confidence, %", ylabel="Share right, %")
            _draw_reliability(axes, calibrations[title])
        files = render(figure, pairs.is_sample)
    return Picture(
        "reliability",
        f"Reliability of {AUTO}'s confidence",
        "Each point is a bin of identifiable pairs, with their number. On the dashed line the confidence is "
        "exact, and below it too high. Pairs to the right of the dotted line are answered.",
        *files,
    )


def assessable_run(pairs: Measures, *datasets: str) -> pd.DataFrame | None:
    """SkewD-Auto's rows on some data sets, unless one of them lacks what the confidence needs."""
    runs = [pairs.runs[AUTO, dataset] for dataset in pairs.shared([AUTO], datasets)]
    is_whole = len(runs) == len(datasets) and all(map(calibration.can_assess, runs))
    return pd.concat(runs, ignore_index=True) if is_whole else None


def _methods(pairs: Measures) -> list[str]:
    return list(dict.fromkeys([AUTO, *pairs.methods([REAL]), FEWER_VALUES]))


def _calibrations(pairs: Measures) -> dict[str, Calibration | None]:
    real = assessable_run(pairs, REAL)
    tuebingen = assessable_run(pairs, paper.TUE)
    skewed = assessable_run(pairs, *paper.SKEW_CLASSES)
    return {
        _CROSS_VALIDATED: None if real is None else calibration.cross_validated(real, source_files()),
        _HELD_OUT: None if tuebingen is None else calibration.as_shipped(tuebingen),
        "Skew classes, shipped slope": None if skewed is None else calibration.as_shipped(skewed),
    }


def _accuracy(pairs: Measures, method: str, dataset: str) -> Cell:
    items = pairs.runs.get((method, dataset))
    if items is None:
        return Cell(NOT_RUN)
    found = _bootstrap(items.assign(value=100.0 * (items["score"] > 0)), dataset)
    return Cell(f"{number(found.value)} [{number(found.low)}, {number(found.high)}]")


def _lead_of_auto(pairs: Measures, method: str, dataset: str) -> Cell:
    if method == AUTO:
        return Cell(UNDEFINED)
    if not pairs.shared([AUTO, method], [dataset]):
        return Cell(NOT_RUN)
    other = pairs.runs[method, dataset][["pair", "score"]]
    both = pairs.runs[AUTO, dataset].merge(other, on="pair", suffixes=("", "_other"))
    lead = 100.0 * (both["score"] > 0) - 100.0 * (both["score_other"] > 0)
    return Cell(_bootstrap(both.assign(value=lead), dataset).text() if len(both) else NOT_RUN)


def _bootstrap(items: pd.DataFrame, dataset: str) -> Interval:
    """The weighted mean of the column ``value``. Real pairs of one file are drawn together."""
    groups = items["pair"].map(source_files()) if dataset == REAL else items["pair"]
    weights = items["weight"].groupby(groups).sum()
    means = (items["value"] * items["weight"]).groupby(groups).sum() / weights
    return paired_interval([(means.to_numpy(float), weights.to_numpy(float))])


def _draw_reliability(axes: Axes, found: Calibration | None) -> None:
    axes.set(xlim=(48, 102), ylim=(-4, 110))
    if found is None:
        axes.text(0.5, 0.5, NOT_RUN, transform=axes.transAxes, ha="center", color=GREY)
        return
    axes.plot([50, 100], [50, 100], color=GREY, linestyle="--", linewidth=1)
    axes.axvline(100 * MIN_CONFIDENCE, color=GREY, linestyle=":", linewidth=1)
    points = [(group.stated, group.right) for group in found.bins]
    axes.plot(*zip(*points, strict=True), color=BLUE, marker="o")
    for group, point in zip(found.bins, points, strict=True):
        axes.annotate(str(group.pairs), point, xytext=(0, 7), textcoords="offset points", ha="center")
