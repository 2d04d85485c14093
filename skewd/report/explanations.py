"""What is known of why some of our values differ from the paper's. ``causes`` leads each cell here."""

import numpy as np
from scipy.stats import mannwhitneyu

from skewd.experiments.metrics import audrc
from skewd.methods.floored_search import FLOORED, FREE
from skewd.report import causes, chance_graphs, paper
from skewd.report.cells import METRIC_NAMES, UNDEFINED, compared, graph_size, number
from skewd.report.comparisons import comparisons
from skewd.report.document import Cell, Remark, Row, Table, listing
from skewd.report.extensions import interval_cell
from skewd.report.measures import Measures

_KDE = "SkewD-LL (KDE)"
_ORACLE = "SkewD-MV-O"
_MARGIN = "smallest_margin"


def explanations(pairs: Measures, graphs: Measures) -> list[Remark]:
    return [
        Remark(
            causes.CHANCE_GRAPHS,
            "Each data set has a graph of its own, so scoring against a neighbour's truth measures chance. The "
            "paper's values for GraN-DAG++ are close to that, as are its precision, recall and F1 for HOST and CAM "
            "at d = 6. Its SHD and SID for those two agree with the own truth, and for CAM its SHD implies another "
            "precision than it prints. We infer that these scores came from mismatched graphs. Any other "
            "mismatch would look alike, and we have not seen the authors' evaluation.",
            [chance_graphs.neighbours_table(graphs), chance_graphs.complete_dag_table()],
        ),
        Remark(
            causes.SHORT_FITS,
            "A fit that ends below its optimum turns only the close calls. The first table shows that the graphs "
            "which the authors' runs get wrong are among our closest. KDE marginals take back most of the lead "
            "that the true direction has with Gaussian ones, so they leave far more close calls. The second table "
            "shows that lead, and the accuracy with the fits of CMA-ES under the authors' floor, and ECM. We infer "
            "that the paper's fits ended below the optimum, which Newton's method reaches. The KDE rows on graphs "
            "and on the benchmark LSs were not tested on their own.",
            [_closest_calls(graphs), _short_pair_fits(pairs)],
        ),
        Remark(
            causes.HALF_CLASSES,
            f"For {listing(causes.HALVED_METHODS)}, the paper's AUDRC on the four classes that pool two noises "
            "appears to be that of the skew-normal pairs alone. This is an inference. Our tables rank all "
            "pairs of a class.",
            [_halves(pairs)],
        ),
        Remark(
            causes.FLOOR,
            "The released CMA-ES keeps no candidate whose penalised negative log-likelihood is below zero. With "
            "little noise the optimum lies below zero, so the paper's ECM ablation compares ECM with a search "
            "that was held back. We run the ablation both ways. Under the floor, the result is whichever "
            "candidate came closest to zero, and depends on the path of the search. Ours is one run of another "
            "package where the authors take the best of nine. We infer, without a test, that this is why single "
            "cells of CMA-ES-LL and CMA-ES-IT differ in both directions.",
        ),
        Remark(
            causes.PENALTY_SEARCH,
            "The authors also fit their cross-validation folds by CMA-ES. Under the floor, a fold's penalised "
            "log-likelihood stays near zero, so its log-likelihood is about its penalty. That should reward heavy "
            "smoothing, which can leave structure in the residuals. We choose from one grid of penalties with and "
            f"without the floor, and then fit to the optimum. {_what_the_floor_changes(pairs)}",
            [_floored_searches(pairs)],
        ),
        Remark(
            causes.UNKNOWN,
            "We know of no cause for a difference that links here. At the 5 % level, chance alone can mark a "
            "few of several hundred values.",
            [_unexplained(pairs, graphs)],
        ),
    ]


def shown_runs() -> set[tuple[str, str]]:
    """The runs that only these explanations show."""
    return {(row, dataset) for row in (FREE, FLOORED) for dataset in causes.PENALTY_SETS}


def _closest_calls(graphs: Measures) -> Table:
    """Where the graphs that the authors' runs get wrong stand among our smallest margins."""
    rows = []
    for dataset, numbers in paper.WRONG_ORACLE_GRAPHS.items():
        if not graphs.is_complete(_ORACLE, dataset) or _MARGIN not in graphs.runs[_ORACLE, dataset]:
            continue
        margins = graphs.runs[_ORACLE, dataset].set_index("graph")[_MARGIN].dropna()
        is_wrong = margins.index.isin(numbers)
        if is_wrong.all() or not is_wrong.any():
            continue
        wrong = margins[is_wrong]
        ranks = sorted(margins.rank(method="max")[is_wrong].astype(int))
        texts = (
            ", ".join(f"{graph:.0f}" for graph in wrong.index),
            f"{', '.join(map(str, ranks))} of {len(margins)}",
            f"{wrong.min():.0f} to {wrong.max():.0f}",
            f"{margins.median():.0f}",
            f"{mannwhitneyu(wrong, margins[~is_wrong], method='exact').pvalue:.1g}",
        )
        rows.append(Row(graph_size(dataset), [Cell(text) for text in texts]))
    columns = ["The authors' wrong graphs", "Their ranks", "Their margins", "Median margin of all", "p"]
    note = (
        "A graph's margin is the least log-likelihood that our SkewD-MV-O loses by turning an edge round. Rank 1 "
        "is the smallest. Graphs whose class leaves no edge open are left out. p is of Mann and Whitney's test. "
        "The wrong graphs are listed in MV_analysis.ipynb of the authors' repository, causality-lab/skewd."
    )
    lacking = "The authors' wrong graphs can be ranked only after the full experiment multivariate."
    return Table("", "", ["SkewD-MV-O", *columns], rows, [note if rows else lacking])


def _short_pair_fits(pairs: Measures) -> Table:
    """The marginals' part of a score does not depend on the fit, so it can be added to that of another solver."""
    rows = []
    for dataset in pairs.shared([_KDE, "SkewD-LL", "CMA-ES+ECM-LL"], paper.SKEW_CLASSES):
        gaussian = pairs.scores("SkewD-LL", dataset)
        kde = pairs.scores(_KDE, dataset)
        floored = (pairs.scores("CMA-ES+ECM-LL", dataset) + kde - gaussian).dropna()
        cells = [
            Cell(number(gaussian.median(), 0)),
            Cell(number(kde.median(), 0)),
            compared(pairs, _KDE, dataset, "accuracy"),
            Cell(number(100 * (floored > 0).mean())),
        ]
        rows.append(Row(dataset, cells))
    columns = ["Median lead, Gaussian", "Median lead, KDE", "KDE at the optimum, %", "KDE after the floor, %"]
    return Table("", "", ["Class", *columns], rows)


def _halves(pairs: Measures) -> Table:
    rows = []
    for method in causes.HALVED_METHODS:
        distances = []
        for dataset in pairs.shared([method], causes.POOLED_CLASSES):
            whole = pairs.runs[method, dataset]
            half = whole[whole["pair"] > paper.PAIRS_PER_NOISE]
            theirs = paper.mean(method, [dataset], "audrc")
            if len(half):
                distances.append(
                    [abs(audrc(part["score"], part["weight"]) - theirs) for part in (whole, half)]
                )
        if distances:
            rows.append(Row(method, [Cell(number(mean, 2)) for mean in np.mean(distances, axis=0)]))
    return Table(
        "", "", ["Mean distance from the paper's AUDRC", "Whole classes", "Skew-normal halves"], rows
    )


def _floored_searches(pairs: Measures) -> Table:
    rows = []
    for dataset in pairs.shared([FREE, FLOORED], causes.PENALTY_SETS):
        free, floored = (pairs.runs[row, dataset] for row in (FREE, FLOORED))
        if "floor_binds" not in floored:  # every pair failed
            continue
        chosen = [run["log_penalty"][run["floor_binds"] == 1].mean() for run in (free, floored)]
        cells = [
            compared(pairs, "SkewD-IT", dataset, "accuracy"),
            Cell(f"{floored['floor_binds'].sum():.0f} of {len(floored)}"),
            *(Cell(number(mean, missing=UNDEFINED)) for mean in chosen),
            *(Cell(number(pairs.mean(row, [dataset]))) for row in (FREE, FLOORED)),
            interval_cell(pairs.difference(FLOORED, FREE, [dataset]), 1),
        ]
        rows.append(Row(dataset, cells))
    columns = [
        *("SkewD-IT, %", "The floor binds on"),
        *("Log-penalty, no floor", "Log-penalty, floor"),
        *("Accuracy, no floor", "Accuracy, floor", "Change"),
    ]
    note = (
        "The floor binds on a pair if it holds back a fold of the causal direction. The log-penalty is the mean of "
        "those chosen on such pairs, from -4 (light smoothing) to 4 (heavy). By default the grid has five "
        "candidates and is judged on three folds, where the authors try 60 on eight."
    )
    return Table("", "", ["Class", *columns], rows, [note] if rows else [])


def _what_the_floor_changes(pairs: Measures) -> str:
    """Say how much of the distance to the paper's values the floor covers."""
    classes = causes.PENALTY_SETS
    change = pairs.difference(FLOORED, FREE, classes)
    has_runs = all(pairs.is_complete("SkewD-IT", name) and (FLOORED, name) in pairs.runs for name in classes)
    if change is None or not has_runs:
        return "That needs the full experiments skew_noise and floored_search."
    distance = paper.mean("SkewD-IT", classes) - pairs.mean("SkewD-IT", classes)
    tested = sum(len(pairs.runs[FLOORED, name]) for name in classes)
    finding = (
        f"On {tested} pairs of the two classes the floor changes the accuracy by {change.text()} points. On the "
        f"whole classes the paper's value differs from ours by {distance:+.1f}."
    )
    if change.high >= 0:
        return f"{finding} So this test does not show that the floor is the cause."
    share = "is enough to cause" if change.low <= distance else "causes a part of"
    return f"{finding} We infer that the floor {share} the difference."


def _unexplained(pairs: Measures, graphs: Measures) -> Table:
    rows = [
        Row(found.method, [Cell(found.dataset), Cell(METRIC_NAMES[found.metric]), found.cell])
        for found in comparisons(pairs, graphs)
        if found.cell.differs and found.cell.cause == causes.UNKNOWN
    ]
    notes = [] if rows else ["No such value."]
    return Table("", "", ["Method", "Data set", "Metric", "Value"], rows, notes, prose=["Data set", "Metric"])
