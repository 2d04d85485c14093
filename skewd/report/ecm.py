"""What ECM contributes, with and without the floor of the authors' heuristic."""

from skewd.experiments.results import Results
from skewd.report import paper
from skewd.report.cells import number
from skewd.report.document import NOT_RUN, Cell, Row, Table
from skewd.report.measures import Measures
from skewd.report.uncertainty import Interval

FLOOR, NO_FLOOR = "", " (no floor)"
#: A fit within this much of the best penalised log-likelihood has found the same optimum.
TOLERANCE = 0.01


def gain(pairs: Measures, rule: str, variant: str) -> Interval | None:
    """The accuracy that ECM adds to CMA-ES, over the location-scale classes."""
    return pairs.difference(f"CMA-ES+ECM-{rule}{variant}", f"CMA-ES-{rule}{variant}", paper.LOCATION_SCALE)


def contribution(pairs: Measures, variant: str) -> str:
    """Say what ECM changes, or nothing if the ablation did not run."""
    by_test, by_likelihood = gain(pairs, "IT", variant), gain(pairs, "LL", variant)
    if by_test is None or by_likelihood is None:
        return ""
    rows = [f"{stage}-IT{variant}" for stage in ("CMA-ES", "CMA-ES+ECM")]
    pooled = [pairs.pooled(row, paper.LOCATION_SCALE, "gap") for row in rows]
    gaps = [number(values.median(), 3) for values in pooled]
    short = [number(100 * (values > TOLERANCE).mean()) for values in pooled]
    before, after = (number(pairs.mean(row, paper.LOCATION_SCALE)) for row in rows)
    effect = (
        "raises" if by_test.low > 0 else "lowers" if by_test.high < 0 else "makes no measurable change to"
    )
    lead = "this sample gives" if pairs.is_sample else f"ECM {effect}"
    return (
        f"{'Without' if variant else 'With'} the floor, on the LSs classes, {lead} the accuracy of "
        f"independence testing: {before} % before and {after} % after, {by_test.text()} points. For "
        f"likelihood scoring the change is {by_likelihood.text()}. The median gap to the optimum is "
        f"{gaps[0]} before ECM and {gaps[1]} after, and {short[0]} % and {short[1]} % of the fits fall "
        f"short of it by more than {TOLERANCE}."
    )


def budget(results: Results) -> list[str]:
    """State the settings with which the ablation ran."""
    sections = [
        record["config"]["method"][record["rows"][row]]
        for record in results.experiments.values()
        for row in record["rows"]
        if row.startswith("CMA-ES")
    ]
    return list(
        dict.fromkeys(
            f"The budget per direction is {1 + solver['fold_starts']} × CMA-ES (the package "
            f"{solver['heuristic']}) with a population of {solver['population']} and at most "
            f"{solver['generations']:,} generations, at the penalties of the {solver['penalty_search']} "
            f"search. ECM has at most {solver['ecm_iterations']:,} iterations from the floored candidate "
            f"and {section['polish_iterations']:,} from the best one; its scale step is by "
            f"{solver['rho_step']}."
            for section in sections
            if (solver := section.get("solver")) and "polish_iterations" in section
        )
    )


def gap_table(pairs: Measures) -> Table:
    rows = []
    for variant in (FLOOR, NO_FLOOR):
        for stage in ("CMA-ES", "CMA-ES+ECM"):
            gaps = [pairs.pooled(f"{stage}-LL{variant}", [d], "gap") for d in paper.SKEW_CLASSES]
            every = pairs.pooled(f"{stage}-LL{variant}", paper.SKEW_CLASSES, "gap")
            reached = number(100 * (every <= TOLERANCE).mean()) if len(every) else NOT_RUN
            rows.append(Row(stage + variant, [*(Cell(number(g.median(), 3)) for g in gaps), Cell(reached)]))
    return Table(
        "ecm-gaps",
        "Median gap to the optimum after each stage",
        ["Stage", *paper.SKEW_CLASSES, f"Within {TOLERANCE}, %"],
        rows,
        [
            "The gap is the Newton solver's penalised log-likelihood less the stage's, in the causal "
            "direction."
        ],
    )
