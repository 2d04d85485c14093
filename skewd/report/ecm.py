"""The budget of the ECM ablation and how far its fits get, with and without the floor of the authors' heuristic."""

from skewd.experiments.results import Results
from skewd.report import paper
from skewd.report.cells import number
from skewd.report.document import NOT_RUN, Cell, Row, Table
from skewd.report.measures import Measures

FLOOR, NO_FLOOR = "", " (no floor)"
#: A fit within this much of the best penalised log-likelihood has found the same optimum.
TOLERANCE = 0.01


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
