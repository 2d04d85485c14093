"""How the fast solver agrees with the paper's algorithm, and what the authors' budget would cost."""

import pandas as pd

from skewd.experiments.results import Results
from skewd.methods import bayes_penalties
from skewd.report.cells import UNDEFINED, number
from skewd.report.document import Cell, Row, Table
from skewd.report.ecm import TOLERANCE

_GAP_COLUMNS = (
    *("Fits", "Number", f"Gap ≥ -{TOLERANCE}, %", f"Gap > {TOLERANCE}, %"),
    *("Least gap", "Median gap", "Largest gap"),
)
_COMPARISONS = {
    "Newton against CMA-ES + ECM": ("", "newton_seconds", "cma_seconds"),
    "Pattern search against Bayesian optimisation": ("search_", "pattern_seconds", "bayes_seconds"),
}


def agreement_table(results: Results) -> Table:
    return Table(
        "solver-agreement",
        "Newton against CMA-ES + ECM at equal penalties",
        _GAP_COLUMNS,
        _gap_rows(results, "gap"),
        [
            "The gap is Newton's penalised log-likelihood less that of CMA-ES + ECM, so positive favours Newton."
        ],
    )


def penalty_search_table(results: Results) -> Table:
    rows = _gap_rows(results, "search_gap")
    for variant, items in _finished(results, "penalties", bayes_penalties.ROWS["it"]):
        gaps = pd.concat([items["search_gap"], items["search_gap_backward"]])
        rows.append(_gap_row(f"Pairs of the experiment bayes_penalties{variant}", gaps))
    note = (
        "The gap is the held-out log-likelihood at the pattern search's penalties less that at the Bayesian "
        "search's, so positive favours the pattern search. Both fit their folds by Newton's method."
    )
    return Table(
        "penalty-searches", "The pattern search against Bayesian optimisation", _GAP_COLUMNS, rows, [note]
    )


def decision_table(results: Results) -> Table:
    rows = []
    for variant, items in _finished(results, "solvers"):
        if "ll_agrees" in items and len(pairs := items[items["ll_agrees"].notna()]):
            for name, (prefix, fast, slow) in _COMPARISONS.items():
                changed = [int((pairs[f"{prefix}{rule}_agrees"] == 0).sum()) for rule in ("ll", "it")]
                times = [number(pairs[column].mean(), 3) for column in (fast, slow)]
                rows.append(Row(name + variant, [Cell(str(x)) for x in (len(pairs), *changed, *times)]))
    return Table(
        "solver-decisions",
        "Decisions that differ, and CPU time per pair",
        ["Comparison", "Pairs", "Differ by LL", "Differ by IT", "Seconds, first", "Seconds, second"],
        rows,
        ["The solvers' times are for the final fits alone; the searches' times include those fits."],
    )


def budget_table(results: Results) -> Table:
    rows = [
        Row(
            f"{item.dataset}, pair {int(item.pair)}{variant}",
            [
                Cell(f"{item.cma_runs_timed:.0f} of {item.cma_runs:.0f}"),
                Cell(f"{item.ecm_iterations_timed:.0f}"),
                Cell(number(item.timed_seconds)),
                Cell(number(item.extrapolated_cma_seconds / 3600, 2)),
                Cell(number(item.extrapolated_ecm_seconds / 3600, 2)),
                Cell(number(item.gap, 3)),
            ],
        )
        for variant, items in _finished(results, "budget")
        for item in items.itertuples()
    ]
    return Table(
        "authors-budget",
        "Extrapolated cost of one pair at the authors' budget",
        [
            *("Pair", "CMA-ES runs timed", "ECM iterations timed", "Seconds timed"),
            *("Extrapolated hours, CMA-ES", "Extrapolated hours, ECM", "Gap of CMA-ES to Newton"),
        ],
        rows,
        [
            "The hours are an extrapolation from the timed part to both directions on one core, not a "
            "measurement. They assume that ECM uses all of its iterations, and are for our compiled "
            "likelihood."
        ],
    )


def _finished(results: Results, table: str, method: str = "") -> list[tuple[str, pd.DataFrame]]:
    """Group the items that did not fail by their variant in a sweep, such as " [seed=1]"."""
    if table not in results.tables:
        return []
    items = results.tables[table]
    groups = items[(items["error"] == "") & items["method"].str.startswith(method)].groupby(
        "method", sort=False
    )
    return [("".join(str(row).partition(" [")[1:]), group) for row, group in groups]


def _gap_rows(results: Results, column: str) -> list[Row]:
    rows = []
    for variant, found in _finished(results, "solvers"):
        items = found.reindex(columns=[column, f"{column}_backward", "parents"])
        several = items["parents"] > 1
        groups = {
            "One parent, both directions": pd.concat([items[column][~several], items[f"{column}_backward"]]),
            "Several parents": items[column][several],
        }
        groups["All"] = pd.concat(groups.values())
        rows += [_gap_row(label + variant, gaps) for label, gaps in groups.items()]
    return rows


def _gap_row(label: str, values: pd.Series) -> Row:
    gaps = values.dropna().astype(float)
    shares = [100 * (gaps >= -TOLERANCE).mean(), 100 * (gaps > TOLERANCE).mean()]
    cells = [
        str(len(gaps)),
        *(number(share, 1, UNDEFINED) for share in shares),
        *(number(gap, 3, UNDEFINED) for gap in (gaps.min(), gaps.median(), gaps.max())),
    ]
    return Row(label, [Cell(text) for text in cells])
