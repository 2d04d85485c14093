"""Where the paper's text and its experiments differ, with what our results show about each point."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import skewnorm

from skewd.experiments.metrics import audrc
from skewd.report import ecm, paper
from skewd.report.cells import compared, number
from skewd.report.document import Remark, listing
from skewd.report.measures import Measures
from skewd.report.paper_tables import PRUNED

_OF_THE_CODE = "This is a fact about the authors' released code, which our results cannot show."
_NOT_RUN = "The experiments that would show this were not run."
_HALVED_METHODS = ("QCCD", "GRCI", "CAM", "RESIT", "IGCI", "IGCI-G")
_POOLED_CLASSES = (*paper.ADDITIVE[:2], *paper.LOCATION_SCALE[:2])


def differences(pairs: Measures, graphs: Measures) -> list[Remark]:
    points = (
        (
            "The heuristic has a floor",
            "The released CMA-ES keeps no candidate whose penalised negative log-likelihood is below zero. "
            "With little noise the optimum lies below zero, so the paper's ECM ablation compares ECM with "
            "a search that was held back. We run the ablation both ways.",
            " ".join(
                filter(None, (ecm.contribution(pairs, variant) for variant in (ecm.FLOOR, ecm.NO_FLOOR)))
            ),
        ),
        (
            "Tübingen is cut short for SkewD and LOCI",
            f"The released evaluation stops at pair number {paper.LAST_PAIR_READ} but divides by the weight "
            "of all 99 pairs, which are numbered up to 108. The other baselines are scored on every pair.",
            _tuebingen(pairs),
        ),
        (
            "IGCI-G and RESIT see raw data",
            "The text has IGCI-G standardise its input, but the code behind the published values only "
            "shifts it, and RESIT is not standardised either. Both therefore depend on the units. Our rows "
            "of those names do the same, and the -std rows standardise.",
            " ".join(filter(None, (_raw_data(pairs, method) for method in ("IGCI-G", "RESIT")))),
        ),
        (
            "Some AUDRC values seem to cover half a class",
            f"For {listing(_HALVED_METHODS)}, the paper's AUDRC on the four classes that pool two noises "
            "appears to be that of the skew-normal pairs alone. This is an inference. Our tables rank all "
            "pairs of a class.",
            _halves(pairs),
        ),
        (
            "CAM seems to be unpruned on graphs",
            "The paper gives no settings for its graph baselines. Its values for CAM suggest that the "
            "pruning stage was off, which leaves a complete DAG. This is an inference.",
            _pruning(graphs),
        ),
        (
            "Independence is compared by statistic",
            "The text picks the direction with the larger HSIC p-value. The experiments, and ours, pick "
            "the one with the smaller HSIC statistic.",
            _OF_THE_CODE,
        ),
        (
            "The graphs' noise has shape 20",
            "The text writes SN(0, 1, 0.985), but the released data have the shape 20, and so do ours.",
            "This is a fact about the authors' released data. The shape 20 gives a skewness of "
            f"{skewnorm.stats(20, moments='s'):.3f}, and the shape 0.985 one of "
            f"{skewnorm.stats(0.985, moments='s'):.3f}.",
        ),
        (
            "The cause's variance changes by row",
            "The text reads as if each skew-noise pair had one variance for its cause. The generator, and "
            "ours, draws one for every observation, so the cause is a mixture of Gaussians.",
            _OF_THE_CODE,
        ),
        (
            "SkewD-MV searches beyond the equivalence class",
            "The text scores the DAGs of the class. The experiments, and ours by default, score all "
            "acyclic ways to direct its undirected edges, including those that add a collider.",
            _OF_THE_CODE,
        ),
        (
            "CMA-ES stops on its objective",
            "The text stops when the parameters have settled for 25 generations. The code stops when the "
            "best value has settled for 200.",
            _OF_THE_CODE,
        ),
        (
            "The shape is updated after the location",
            "The paper's formula for λ takes the location coefficients of the previous iteration. Our ECM "
            "takes the new ones, which makes the step a conditional maximisation that cannot lower the "
            "objective.",
            "This concerns the printed formula, which our results do not test.",
        ),
    )
    return [Remark(title, text, evidence or _NOT_RUN) for title, text, evidence in points]


def _paper_mean(method: str, datasets: Sequence[str], metric: str = "accuracy") -> float:
    return float(np.mean([p.value for d in datasets if (p := paper.printed(method, d, metric))]))


def _tuebingen(pairs: Measures) -> str:
    methods = [m for m in paper.PAIR_METHODS[:4] if (m, paper.TUE) in pairs.runs]
    if not methods:
        return ""
    items = pairs.runs[methods[0], paper.TUE]
    late = items["weight"][items["pair"] > paper.LAST_PAIR_READ]
    cells = {m: [compared(pairs, m, d, "accuracy") for d in (paper.TUE, paper.TUE_CUT)] for m in methods}
    values = "; ".join(
        f"{m} {whole.ours} and {cut.ours} (paper: {cut.paper})" for m, (whole, cut) in cells.items()
    )
    return (
        f"The cut removes {len(late)} of our {len(items)} pairs, with "
        f"{100 * late.sum() / items['weight'].sum():.1f} % of the weight. Accuracy in %, uncut and cut: "
        f"{values}."
    )


def _raw_data(pairs: Measures, method: str) -> str:
    methods = (method, f"{method}-std")
    if not (datasets := pairs.shared(methods, (*paper.SKEW_CLASSES, *paper.BENCHMARKS))):
        return ""
    raw, standardised = (
        np.mean([abs(pairs.mean(name, [d]) - _paper_mean(method, [d])) for d in datasets]) for name in methods
    )
    return (
        f"Over {len(datasets)} data sets, {method} has a mean accuracy of "
        f"{number(pairs.mean(method, datasets))} % on raw data and "
        f"{number(pairs.mean(methods[1], datasets))} % on standardised data; the mean distance from the "
        f"paper's values is {raw:.1f} and {standardised:.1f} points."
    )


def _halves(pairs: Measures) -> str:
    distances = []
    for method in _HALVED_METHODS:
        for dataset in pairs.shared([method], _POOLED_CLASSES):
            items, theirs = pairs.runs[method, dataset], _paper_mean(method, [dataset], "audrc")
            if len(half := items[items["pair"] > paper.PAIRS_PER_NOISE]):
                distances.append(
                    [abs(audrc(part["score"], part["weight"]) - theirs) for part in (items, half)]
                )
    if not distances:
        return ""
    whole, half = np.mean(distances, axis=0)
    return (
        f"Over these {len(distances)} cells, our AUDRC is on average {whole:.2f} points from the paper's on "
        f"whole classes, and {half:.2f} points on their skew-normal halves."
    )


def _pruning(graphs: Measures) -> str:
    return " ".join(
        f"On {dataset}, SHD is {number(graphs.mean('CAM', [dataset], 'shd'), 2)} without pruning and "
        f"{number(graphs.mean(PRUNED, [dataset], 'shd'), 2)} with it (paper: "
        f"{_paper_mean('CAM', [dataset], 'shd'):.2f})."
        for dataset in graphs.shared(("CAM", PRUNED), paper.GRAPH_SETS)
    )
