"""What is known of why some of our values differ from the paper's. ``causes`` leads each cell here."""

import numpy as np

from skewd.experiments.metrics import accuracy, audrc
from skewd.methods import bayes_penalties, short_fits
from skewd.report import causes, chance_graphs, paper
from skewd.report.cells import METRIC_NAMES, compared, graph_size, method_row, number
from skewd.report.comparisons import comparisons
from skewd.report.document import Cell, Remark, Row, Table, listing
from skewd.report.measures import Measures

_KDE = "SkewD-LL (KDE)"
_ORACLES = {"gaussian": "SkewD-MV-O", "kde": "SkewD-MV-O (KDE)"}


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
            "KDE marginals take back most of the lead that the true direction has with Gaussian ones, so an error "
            "in a conditional fit turns far more of their decisions. The first table lowers each conditional "
            "log-likelihood by a random, exponential amount of the given mean. The second takes the fits of "
            "CMA-ES with the authors' floor, and ECM. We infer that the paper's fits ended below the optimum, "
            "which Newton's method reaches. The amounts were chosen to span the paper's values, so they show that "
            "this is enough, not that it happened. SkewD-MV (KDE) and the benchmark LSs were not tried this way.",
            [_short_graph_fits(graphs), _short_pair_fits(pairs)],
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
            "Our fits take their penalties from a pattern search, and the paper's from Bayesian optimisation. If "
            "that were why SkewD-IT differs, then Bayesian optimisation with the same Newton fits would move our "
            f"values to the paper's. {_what_the_search_changes(pairs)}",
            [_penalty_searches(pairs)],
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
    return {
        *((row, dataset) for row in bayes_penalties.BayesPenalties.rows for dataset in causes.PENALTY_SETS),
        *((row, dataset) for row in short_fits.ShortFits.rows for dataset in paper.GRAPH_SETS),
    }


def _short_graph_fits(graphs: Measures) -> Table:
    rows = []
    for marginal, method in _ORACLES.items():
        for dataset in paper.GRAPH_SETS:
            variants = [short_fits.row_name(marginal, shortfall) for shortfall in short_fits.SHORTFALLS]
            cells = [compared(graphs, row, dataset, "shd") for row in (method, *variants)]
            rows.append(Row(f"{method}, {graph_size(dataset)}", cells))
    return Table(
        "", "", ["SHD", "At the optimum", *(f"{mean} short" for mean in short_fits.SHORTFALLS)], rows
    )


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


def _penalty_searches(pairs: Measures) -> Table:
    bayes = bayes_penalties.ROWS["it"]
    rows = []
    for dataset in pairs.shared(["SkewD-IT", bayes], causes.PENALTY_SETS):
        theirs, ours = pairs.scores(bayes, dataset).align(pairs.scores("SkewD-IT", dataset), join="inner")
        if (change := pairs.difference(bayes, "SkewD-IT", [dataset])) is None:
            continue
        accuracies = [number(accuracy(scores, np.ones(len(scores)))) for scores in (ours, theirs)]
        cells = [Cell(text) for text in (str(len(ours)), *accuracies, change.text())]
        rows.append(method_row(dataset, [compared(pairs, "SkewD-IT", dataset, "accuracy"), *cells]))
    columns = ["All pairs", "Pairs tried", "Pattern search", "Bayesian search", "Change"]
    note = "By default the Bayesian search has 20 calls here, where the authors give skew-noise pairs 60."
    return Table("", "", ["SkewD-IT, accuracy in %", *columns], rows, [note])


def _what_the_search_changes(pairs: Measures) -> str:
    """Say on which data sets the interval of the change reaches as far as the paper's value."""
    changes = {
        dataset: change
        for dataset in causes.PENALTY_SETS
        if (change := pairs.difference(bayes_penalties.ROWS["it"], "SkewD-IT", [dataset]))
    }
    if pairs.is_sample or not changes:
        return "That needs the full experiment bayes_penalties."
    within_reach = [
        dataset
        for dataset, change in changes.items()
        if change.low <= paper.mean("SkewD-IT", [dataset]) - pairs.mean("SkewD-IT", [dataset]) <= change.high
    ]
    if not within_reach:
        return "On none of these data sets does it move them that far. The cause is not known."
    return f"The interval of the change reaches that far only on {listing(within_reach)}. No other cause is known."


def _unexplained(pairs: Measures, graphs: Measures) -> Table:
    rows = [
        Row(found.method, [Cell(found.dataset), Cell(METRIC_NAMES[found.metric]), found.cell])
        for found in comparisons(pairs, graphs)
        if found.cell.differs and found.cell.cause == causes.UNKNOWN
    ]
    notes = [] if rows else ["No such value."]
    return Table("", "", ["Method", "Data set", "Metric", "Value"], rows, notes, prose=["Data set", "Metric"])
