"""Questions about the paper's method that the paper does not ask. Each gets one figure and a few sentences."""

import re
from collections.abc import Sequence

from skewd.methods.variant import row_name
from skewd.present.canvas import BLUE, GREEN, GREY, ORANGE, PINK, SAND, SKY
from skewd.report import paper
from skewd.report.cells import graph_size
from skewd.report.document import NOT_RUN, Block, Picture, listing
from skewd.report.drawing import drawing, render
from skewd.report.interval_chart import Look, add_legend, draw_intervals
from skewd.report.measures import Measures

TITLE = "What the paper did not ask"
GAUSSIAN = "Gaussian noise"
_CONSTANT = "constant scale"
_PAPERS_NOISE = "skew-normal noise (SkewD)"
_LOCI = "LOCI"
_NOISES = {
    _PAPERS_NOISE: Look(BLUE),
    GAUSSIAN: Look(SKY, "s"),
    "t noise": Look(GREEN, "^"),
    "skew-t noise": Look(PINK, "v"),
    _CONSTANT: Look(GREY, "D"),
    _LOCI: Look(ORANGE, "X"),
}
_RULES = ("LL", "IT")
_KDE = "SkewD-LL (KDE)"
_LOG_SPLINE = row_name("SkewD-LL", "log-spline")
_MARGINALS = {"SkewD-LL": Look(BLUE), _KDE: Look(SAND, "s"), _LOG_SPLINE: Look(GREEN, "^")}
_ORIENTERS = {"SkewD-MV": "from PC's class", "SkewD-MV-O": "from the true class"}
_ORIENTATIONS = {"likelihood": Look(BLUE), "independence": Look(SAND, "s")}
_RIVALS = {
    "SkewD-LL": Look(BLUE),
    "SkewD-IT": Look(SKY, "s"),
    "ROCHE": Look(ORANGE, "^"),
    "LOCI-LL": Look(PINK, "v"),
    "LOCI-IT": Look(SAND, "D"),
    "GRCI": Look("black", "P"),
    "QCCD": Look(GREY, "X"),
}
#: The experiments that vary one setting of the data: its name in a data set's title, and its value if that lacks it.
_GRIDS = {"by_skewness": ("skewness", ""), "by_sample_size": ("n", "1000")}
_ACCURACY = "accuracy, %"


def section(pairs: Measures, graphs: Measures) -> list[Block]:
    return [
        "These experiments are ours, on the paper's method. Vertical lines are 95 % intervals: Wilson's for an "
        "accuracy, and Student's for an SHD. Round brackets hold a paired change, in points of accuracy or in "
        "SHD, with its bootstrap interval.",
        _noise_models(pairs),
        _by_skewness(pairs, _grid(pairs, "by_skewness")),
        _by_sample_size(pairs, _grid(pairs, "by_sample_size")),
        _marginals(pairs),
        _orientation(graphs),
    ]


def shown_runs(pairs: Measures) -> set[tuple[str, str]]:
    """The runs that belong to these figures."""
    noise_rows = [_noise_row(rule, noise) for rule in _RULES for noise in _NOISES]
    grid_sets = [dataset for experiment in _GRIDS for dataset in _grid(pairs, experiment).values()]
    return {
        *((row, dataset) for row in noise_rows for dataset in paper.SKEW_CLASSES),
        *((_LOG_SPLINE, dataset) for dataset in (*paper.SKEW_CLASSES, *paper.BENCHMARKS)),
        *((row_name(method, "independence"), d) for method in _ORIENTERS for d in paper.GRAPH_SETS),
        *((row, dataset) for row in (*_RIVALS, _KDE) for dataset in grid_sets),
    }


def _noise_row(rule: str, noise: str) -> str:
    plain = {_PAPERS_NOISE: f"SkewD-{rule}", _LOCI: f"LOCI-{rule}"}
    return plain.get(noise) or row_name(f"SkewD-{rule}", noise)


def _noise_models(pairs: Measures) -> Picture:
    with drawing(11, 4) as figure:
        for axes, rule in zip(figure.subplots(1, 2, sharey=True), _RULES, strict=True):
            accuracies = {
                noise: [pairs.accuracy_interval(_noise_row(rule, noise), d) for d in paper.SKEW_CLASSES]
                for noise in _NOISES
            }
            draw_intervals(
                axes, [name.replace("(", "\n(") for name in paper.SKEW_CLASSES], accuracies, _NOISES
            )
            axes.set_title("By likelihood (LL)" if rule == "LL" else "By independence (IT)")
        figure.axes[0].set_ylabel(_ACCURACY)
        add_legend(figure, _NOISES)
        files = render(figure, pairs.is_sample)

    def compare(rule: str, noise: str, datasets: Sequence[str]) -> str:
        return _comparison(pairs, _noise_row(rule, noise), f"SkewD-{rule}", datasets)

    most_skewed = (paper.ADDITIVE[-1], paper.LOCATION_SCALE[-1])
    varying = paper.LOCATION_SCALE
    sentences = [
        "Each variant has SkewD's splines and chooses its own penalties. Each is compared with SkewD's row.",
        f"By likelihood, at skewness 1.750, Gaussian noise {compare('LL', GAUSSIAN, most_skewed)}, t noise "
        f"{compare('LL', 't noise', most_skewed)}, and skew-t noise {compare('LL', 'skew-t noise', most_skewed)}.",
        f"By independence, on the LSs classes, Gaussian noise {compare('IT', GAUSSIAN, varying)}. LOCI, whose "
        f"noise is Gaussian too, {compare('IT', _LOCI, varying)}.",
        f"On those classes a constant scale {compare('LL', _CONSTANT, varying)} by likelihood, and "
        f"{compare('IT', _CONSTANT, varying)} by independence.",
    ]
    return Picture("noise-models", "The noise model and the scale", " ".join(sentences), *files)


def _grid(pairs: Measures, experiment: str) -> dict[str, str]:
    """Return an experiment's LSs data sets by their value of the setting that it varies."""
    setting, default = _GRIDS[experiment]
    datasets = pairs.datasets_of(experiment)
    found = {title: re.search(rf" {setting}=(\S+)", title) for title in datasets if title.startswith("LSs ")}
    return {match[1] if match else default: title for title, match in found.items()}


def _by_skewness(pairs: Measures, grid: dict[str, str]) -> Picture:
    caption = (
        "New LSs pairs of 1,000 rows with GNO noise. All levels share their mechanisms and their causes, which are "
        "nearly Gaussian, as SkewD-LL assumes. A skew-normal cannot have a skewness above 0.995. "
        f"{_at_the_ends(pairs, grid, 'skewness {}')}"
    )
    files = _curves(pairs, grid, "skewness of the noise")
    return Picture("accuracy-by-skewness", "Accuracy against skewness", caption, *files)


def _by_sample_size(pairs: Measures, grid: dict[str, str]) -> Picture:
    caption = f"New LSs pairs with GNO noise of skewness 1.75. {_at_the_ends(pairs, grid, '{} rows')}"
    files = _curves(pairs, grid, "rows per pair")
    return Picture("accuracy-by-sample-size", "Accuracy against the sample size", caption, *files)


def _curves(pairs: Measures, grid: dict[str, str], label: str) -> tuple[bytes, bytes]:
    with drawing(8.5, 4) as figure:
        axes = figure.subplots()
        accuracies = {row: [pairs.accuracy_interval(row, d) for d in grid.values()] for row in _RIVALS}
        draw_intervals(axes, list(grid), accuracies, _RIVALS, joined=True)
        axes.set(xlabel=label, ylabel=_ACCURACY, ylim=(-3, 103))
        add_legend(figure, _RIVALS)
        return render(figure, pairs.is_sample)


def _at_the_ends(pairs: Measures, grid: dict[str, str], place: str) -> str:
    """Compare SkewD's rules with the best baseline, on the first data set and on the last."""
    sentences = []
    for value in dict.fromkeys([*grid][:1] + [*grid][-1:]):
        dataset = grid[value]
        accuracies = {row: pairs.mean(row, [dataset]) for row in _RIVALS if (row, dataset) in pairs.runs}
        baselines = [row for row in accuracies if not row.startswith("SkewD")]
        if baselines and "SkewD-LL" in accuracies:
            best = max(baselines, key=accuracies.__getitem__)
            sentences.append(
                f"At {place.format(value)}, SkewD-LL is right on {accuracies['SkewD-LL']:.0f} % of "
                f"{len(pairs.runs['SkewD-LL', dataset])} pairs, SkewD-IT on {accuracies['SkewD-IT']:.0f} %, and "
                f"the best baseline, {best}, on {accuracies[best]:.0f} %."
            )
    return " ".join(sentences)


def _marginals(pairs: Measures) -> Picture:
    datasets = pairs.shared([_LOG_SPLINE], (*paper.SKEW_CLASSES, *paper.BENCHMARKS))
    with drawing(11, 3.8) as figure:
        axes = figure.subplots()
        accuracies = {row: [pairs.accuracy_interval(row, d) for d in datasets] for row in _MARGINALS}
        draw_intervals(axes, [name.replace("(", "\n(") for name in datasets], accuracies, _MARGINALS)
        axes.set_ylabel(_ACCURACY)
        add_legend(figure, _MARGINALS)
        files = render(figure, pairs.is_sample)
    groups = {"the skew-noise classes": paper.SKEW_CLASSES, listing(paper.OTHER_CAUSES): paper.OTHER_CAUSES}
    sentences = [
        f"On {name}, compared with the Gaussian it {_comparison(pairs, _LOG_SPLINE, 'SkewD-LL', sets)}, "
        f"and compared with KDE it {_comparison(pairs, _LOG_SPLINE, _KDE, sets)}."
        for name, sets in groups.items()
    ]
    caption = (
        "SkewD-LL takes the cause to be Gaussian, and the paper tries KDE in its place. The log-spline is a "
        f"third, smooth estimate of the cause's density. {' '.join(sentences)} Tübingen is weighted and uncut."
    )
    return Picture("marginals", "A log-spline density for the cause", caption, *files)


def _orientation(graphs: Measures) -> Picture:
    sentences = []
    with drawing(8.5, 3.4) as figure:
        for axes, (method, source) in zip(
            figure.subplots(1, 2, sharey=True), _ORIENTERS.items(), strict=True
        ):
            rows = {"likelihood": method, "independence": row_name(method, "independence")}
            distances = {
                rule: [graphs.shd_interval(row, d) for d in paper.GRAPH_SETS] for rule, row in rows.items()
            }
            draw_intervals(axes, list(map(graph_size, paper.GRAPH_SETS)), distances, _ORIENTATIONS)
            axes.set_title(f"{method}, {source}")
            outcome = _comparison(graphs, rows["independence"], method, paper.GRAPH_SETS, "shd")
            sentences.append(f"Starting {source}, independence {outcome}.")
        figure.axes[0].set_ylabel("SHD (lower is better)")
        add_legend(figure, _ORIENTATIONS)
        files = render(figure, graphs.is_sample)
    caption = (
        "The paper orients a class by likelihood only. Here the chosen DAG is the one with the least HSIC between "
        "each node's residuals and its parents, summed over the edges. For two nodes that is SkewD-IT. "
        f"{' '.join(sentences)} These changes are of the mean SHD over both sizes."
    )
    return Picture("graphs-by-independence", "SkewD-MV by independence", caption, *files)


def _comparison(
    measures: Measures, method: str, other: str, datasets: Sequence[str], metric: str = "accuracy"
) -> str:
    """Say how a method does beside another, as in "does worse (-7.5 [-11.5, -4.0])"."""
    found = measures.difference(method, other, datasets, metric)
    if found is None:
        return f"was {NOT_RUN}"
    is_accuracy = metric == "accuracy"
    if measures.is_sample:
        verdict = "has too few items to judge"
    elif found.low <= 0 <= found.high:
        verdict = "does not clearly differ"
    else:
        verdict = "does better" if (found.value > 0) == is_accuracy else "does worse"
    return f"{verdict} ({found.text(1 if is_accuracy else 2)})"
