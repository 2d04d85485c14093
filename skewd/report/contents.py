"""The report's two parts and their sections, in order."""

from skewd.experiments.results import Results
from skewd.experiments.variants import as_shown
from skewd.report import (
    ablations,
    charts,
    ecm,
    examples,
    extensions,
    level_pairs,
    paper_tables,
    real_graphs,
    real_pairs,
    record,
    series,
    settled,
    solvers,
    summary,
)
from skewd.report.claims import IDENTIFIABILITY, judge_claims
from skewd.report.comparisons import comparisons
from skewd.report.differences import differences
from skewd.report.document import Block, Part, Report, Section
from skewd.report.explanations import explanations
from skewd.report.further import further_tables
from skewd.report.measures import Measures

_SUBJECT = "A replication of SkewD (Klippert and Marx, 2026): causal discovery under skewed noise."
_INTERVALS = (
    "Square brackets hold paired 95 % bootstrap intervals. Methods are compared on all of Tübingen, "
    "though the paper's values for SkewD and LOCI count a part of it as errors."
)
_NARROW = "On the few items of a sample, intervals are unreliable."
_BRACKETS = "In all tables, the paper's value is in round brackets beside ours."
_PARTS = "A claim is reproduced if all of its parts hold, and partly reproduced if some do."
_UNTESTED = "A sample is too small to test the difference."
_TESTED = (
    "The sign ≠ marks a difference of more than 1.96 standard errors, taking the two values as independent "
    "studies of the same size. They share their data, so the test is lenient. Each such cell links to what "
    "is known of its cause."
)
_MARKS = "Rows marked [added] are variants that the paper lacks."

_Contents = dict[str, list[Block]]  # the blocks of each section, by its title


def compose_report(results: Results) -> Report:
    results = as_shown(results)
    pairs, graphs, is_sample = Measures(results, "pair"), Measures(results, "graph"), results.is_sample
    table, claims = paper_tables.paper_tables(pairs, graphs), judge_claims(pairs, graphs)
    causal_fits, both_fits = examples.fit_pictures(is_sample)
    failures = record.failure_table(results)
    replication: _Contents = {
        summary.CLAIMS: [
            f"{_NARROW if is_sample else _PARTS} {_BRACKETS} {_INTERVALS}",
            *claims,
            IDENTIFIABILITY,
        ],
        summary.EXPLANATIONS: [_UNTESTED if is_sample else _TESTED, *explanations(pairs, graphs)],
        "Where the paper and its experiments differ": [
            "Unless a point says otherwise, the replication follows the authors' experiments.",
            *differences(pairs, graphs),
        ],
        "Skewed noise": [_MARKS, causal_fits, both_fits, charts.accuracy_chart(pairs), table[5], table[6]],
        "Established benchmarks": [table[1], table[7], table[8], table[9], charts.decision_rates(pairs)],
        "Graphs": [table[2], table[10], paper_tables.orientation_table(graphs)],
        "ECM ablation": [*ecm.budget(results), table[3], table[4], ecm.gap_table(pairs)],
        "KDE ablation": [table[place] for place in range(11, 17)],
        "Solvers": [
            "By default SkewD's rows come from a Newton solver, which maximises the same objective as the "
            "paper's Algorithm 1. These experiments compare the two.",
            solvers.agreement_table(results),
            solvers.penalty_search_table(results),
            solvers.decision_table(results),
            solvers.budget_table(results),
        ],
        "The skew-noise data": list(examples.scatter_pictures(is_sample)),
        ablations.TITLE: ablations.section(pairs, graphs),
        "Further results": [found for found in further_tables(pairs, graphs) if found.rows],
        summary.RECORD: [
            *record.missing_notes(results),
            failures if failures.rows else "No method failed on any item.",
            record.provenance_table(results),
        ],
    }
    parts = {"Part 1. The replication": replication, "Part 2. Our own methods": _own_methods(pairs, graphs)}
    compared = comparisons(pairs, graphs)
    failed = record.failure_notes(results)
    return Report(
        is_sample,
        _SUBJECT,
        record.notices(results),
        summary.headlines(claims, compared, list(record.missing_data(results)), is_sample),
        charts.against_paper(compared, is_sample),
        [Part(title, _sections(contents, failed)) for title, contents in parts.items()],
    )


def _own_methods(pairs: Measures, graphs: Measures) -> _Contents:
    return {
        "Beyond the paper": [
            "The replication ends here, and nothing in it rests on what follows. SkewD-Auto, a rule for pairs, "
            "and SkewD-Search, a search over graphs, are not the paper's. Their rows are marked [ours]."
        ],
        "SkewD-Auto": [
            extensions.auto_table(pairs),
            extensions.auto_intervals(pairs),
            extensions.auto_by_dataset(pairs),
            extensions.suite_table(pairs, "accuracy"),
        ],
        "Real pairs": real_pairs.section(pairs),
        "Few levels against a measurement": level_pairs.section(pairs),
        "SkewD-Search": [
            extensions.search_table(graphs),
            extensions.search_intervals(graphs),
            *real_graphs.tables(graphs),
            settled.table(graphs),
            series.table(graphs),
            extensions.sachs_table(graphs),
            extensions.suite_table(graphs, "shd"),
        ],
    }


def _sections(contents: _Contents, failed: dict[str, str]) -> list[Section]:
    return [
        Section(title, [record.with_failures(block, failed) for block in blocks])
        for title, blocks in contents.items()
        if blocks
    ]
