"""Where the paper's text and its experiments differ, with what our results show about each point."""

import numpy as np
from scipy.stats import skewnorm

from skewd.report import paper
from skewd.report.cells import compared, graph_size, method_row, number
from skewd.report.document import Cell, Remark, Row, Table
from skewd.report.measures import Measures
from skewd.report.paper_tables import PRUNED


def differences(pairs: Measures, graphs: Measures) -> list[Remark]:
    return [
        Remark(
            "Tübingen is cut short for SkewD and LOCI",
            f"The released evaluation stops at pair number {paper.LAST_PAIR_READ} but divides by the weight of "
            "all 99 pairs, which are numbered up to 108. The later pairs thus count as errors, and are left out "
            "of AUDRC. The other baselines are scored on every pair. Our tables have a column for each way.",
            [_tuebingen(pairs)],
        ),
        Remark(
            "IGCI-G and RESIT see raw data",
            "The text has IGCI-G standardise its input, but the code behind the published values only "
            "shifts it, and RESIT is not standardised either. Both therefore depend on the units. Our rows "
            "of those names do the same, and the -std rows standardise.",
            [_raw_data(pairs)],
        ),
        Remark(
            "CAREFL seems to come from its stand-alone runner",
            "The text names CAREFL's configuration for pairs, which treats both columns alike. The paper's values "
            "seem instead to be those of the original's stand-alone runner, given the cause first: a tenth of the "
            "learning rate, weight decay, a scale for the cause in the forward model only, and PyTorch's seed 0 "
            "before every fit. This is an inference from their agreement. We take the runner for the paper's row. "
            "It depends on the order of the columns, so it is no measure of CAREFL on data of unknown direction.",
            [_carefl(pairs)],
        ),
        Remark(
            "CAM seems to be unpruned on graphs",
            "The paper gives no settings for its graph baselines. Its values for CAM suggest that the "
            "pruning stage was off, which leaves a complete DAG. This is an inference.",
            [_pruning(graphs)],
        ),
        Remark(
            "Smaller points",
            "These are facts about the authors' released code and data, which our results cannot show.",
            [_smaller_points()],
        ),
    ]


def _tuebingen(pairs: Measures) -> Table:
    versions = (paper.TUE, paper.TUE_CUT)
    rows = [
        Row(method, [compared(pairs, method, version, "accuracy") for version in versions])
        for method in paper.PAIR_METHODS[:4]
        if (method, paper.TUE) in pairs.runs
    ]
    notes = []
    if rows:
        items = pairs.runs[rows[0].label, paper.TUE]
        late = items["weight"][items["pair"] > paper.LAST_PAIR_READ]
        share = 100 * late.sum() / items["weight"].sum()
        notes.append(f"The cut removes {len(late)} of {len(items)} pairs, with {share:.1f} % of the weight.")
    return Table("", "", ["Accuracy in %", *versions], rows, notes)


def _raw_data(pairs: Measures) -> Table:
    rows = []
    for method in ("IGCI-G", "RESIT"):
        variants = (method, f"{method}-std")
        datasets = pairs.shared(variants, (*paper.SKEW_CLASSES, *paper.BENCHMARKS))
        for variant in variants if datasets else ():
            distances = [abs(pairs.mean(variant, [d]) - paper.mean(method, [d])) for d in datasets]
            figures = (pairs.mean(variant, datasets), float(np.mean(distances)))
            rows.append(Row(variant, [Cell(str(len(datasets))), *(Cell(number(x)) for x in figures)]))
    return Table("", "", ["Method", "Data sets", "Mean accuracy, %", "Mean distance from the paper's"], rows)


def _carefl(pairs: Measures) -> Table:
    rows = [
        method_row(method, [compared(pairs, method, d, "accuracy") for d in paper.CAREFL_SETS], added)
        for method, added in ((paper.CAREFL, False), ("CAREFL", True))
    ]
    notes = [
        f"For SIM and Tue the paper gives only an upper bound, {number(*paper.carefl_bound())} %.",
        *pairs.notes(paper.CAREFL_SETS),
    ]
    return Table("carefl", "Accuracy of CAREFL in %", ["Accuracy in %", *paper.CAREFL_SETS], rows, notes)


def _pruning(graphs: Measures) -> Table:
    rows = [
        Row(method, [compared(graphs, method, dataset, "shd") for dataset in paper.GRAPH_SETS])
        for method in ("CAM", PRUNED)
    ]
    return Table("", "", ["SHD", *map(graph_size, paper.GRAPH_SETS)], rows)


def _smaller_points() -> Table:
    skewness = {shape: f"{skewnorm.stats(shape, moments='s'):.3f}" for shape in (0.985, 20)}
    points = {
        "Independence": ("The larger HSIC p-value wins.", "The smaller HSIC statistic wins."),
        "The graphs' noise": (
            f"It is SN(0, 1, 0.985), whose skewness is {skewness[0.985]}.",
            f"It has the shape 20, and so the skewness {skewness[20]}.",
        ),
        "The cause of a skew-noise pair": (
            "It reads as if each pair had one variance.",
            "Each observation has its own, so the cause is a mixture of Gaussians.",
        ),
        "SkewD-MV's candidates": (
            "They are the DAGs of the class.",
            "They are all acyclic ways to direct its undirected edges, also those that add a collider.",
        ),
        "The order of PC's columns": (
            "It is not given, though PC's orientations depend on it.",
            "They are passed as they were generated.",
        ),
        "When CMA-ES stops": (
            "The parameters have settled for 25 generations.",
            "The best value has settled for 200.",
        ),
    }
    columns = ["Point", "In the text", "In the experiments, and ours"]
    rows = [Row(point, [Cell(text) for text in texts]) for point, texts in points.items()]
    note = (
        "We depart from one printed formula. It updates λ from the previous location coefficients; our ECM takes "
        "the new ones, which makes the step a conditional maximisation that cannot lower the objective."
    )
    return Table("", "", columns, rows, [note], prose=columns[1:])
