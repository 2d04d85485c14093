"""The paper's claims, each whole and counted once, and how its checks make a verdict."""

from collections.abc import Callable
from typing import NamedTuple

from skewd.report import graph_evidence, pair_evidence
from skewd.report.checks import Evidence, LackingRunsError
from skewd.report.document import NOT_RUN, Cell, Claim, Remark, Row, Table
from skewd.report.measures import Measures

REPRODUCED = "reproduced"
PARTLY = "partly reproduced"
NOT_REPRODUCED = "not reproduced"
NO_VERDICT = "no verdict: sample"

IDENTIFIABILITY = Remark(
    "Identifiability is not tested",
    "The paper proves no identifiability result of its own. Section 5.4 and Appendix A.6 restate those of Immer "
    "et al. and of Strobl and Lasko: a location-scale noise model fits both directions only if its densities "
    "and functions solve a certain differential equation. The paper itself proves that Gaussian marginals cancel "
    "after standardising, and that only nodes with an undirected edge matter for orienting a class. "
    "Experiments cannot confirm a theorem, so these get no verdict.",
)

_CLEAR = "The interval of each lead lies above zero."
_FALLS = "lower at skewness 1.750 than at -0.455, by more than sampling error"


class _Stated(NamedTuple):
    title: str
    section: str
    statement: str
    rule: str
    evidence: Callable[[Measures, Measures], Evidence]


_CLAIMS = (
    _Stated(
        "Perfect under skewed noise",
        "Section 6.1",
        "SkewD-LL is the only method that is right on every pair of the six skew-noise classes.",
        "It makes no error, and the best of the other methods makes one or more.",
        pair_evidence.only_perfect,
    ),
    _Stated(
        "Likelihood beats independence under skewed noise",
        "Section 6.1",
        "SkewD-LL is more accurate than SkewD-IT, especially on the LSs classes.",
        "Its lead on all classes has an interval above zero, and is larger on LSs than on ANs.",
        pair_evidence.likelihood_leads,
    ),
    _Stated(
        "ROCHE under skewed noise",
        "Section 6.1",
        "ROCHE is the most reliable location-scale baseline, but loses accuracy as the LSs classes grow skewed.",
        f"Its mean is the highest of those baselines, and its accuracy on LSs is {_FALLS}.",
        pair_evidence.roche,
    ),
    _Stated(
        "LOCI and QCCD under skewed noise",
        "Section 6.1",
        "Both versions of LOCI, and QCCD, lose accuracy as skewness grows. On LSs, QCCD comes to favour the "
        "wrong direction.",
        f"Each accuracy is, on ANs or on LSs, {_FALLS}. QCCD also ends below 50 % on LSs.",
        pair_evidence.loci_and_qccd,
    ),
    _Stated(
        "CAM and RESIT under skewed noise",
        "Section 6.1",
        "CAM and RESIT are robust to skewed additive noise, but lose accuracy under location-scale noise.",
        f"At least {pair_evidence.ROBUST} % on ANs, and less on LSs by more than sampling error.",
        pair_evidence.additive_methods,
    ),
    _Stated(
        "CAREFL under skewed noise",
        "Section 6.1",
        "CAREFL loses accuracy as the LSs classes grow skewed.",
        f"Its accuracy is {_FALLS}.",
        pair_evidence.carefl_falls,
    ),
    _Stated(
        "CAREFL on SIM and Tübingen",
        "Section 6.1",
        "CAREFL is not competitive on SIM and Tübingen, with accuracies of at most 44 %.",
        "The row of the stand-alone runner is at or below that bound on each.",
        pair_evidence.carefl_is_weak,
    ),
    _Stated(
        "Second on the benchmarks",
        "Section 6.1",
        "On the established benchmarks SkewD-IT ranks second, behind ROCHE.",
        "No method but ROCHE leads it with an interval above zero.",
        pair_evidence.second_place,
    ),
    _Stated(
        "SkewD against LOCI",
        "Section 6.1",
        "SkewD has a slight advantage over LOCI on the established benchmarks, and a strong one under skewed noise.",
        "Rule by rule, any lead on the benchmarks, and one with an interval above zero on the skew classes.",
        pair_evidence.against_loci,
    ),
    _Stated(
        "Independence is more robust",
        "Section 6.1",
        "Across the established benchmarks, testing independence is more robust than comparing likelihoods.",
        _CLEAR,
        pair_evidence.independence_leads,
    ),
    _Stated(
        "The lead on SIMG",
        "Section 6.1",
        f"On SIMG, SkewD-LL beats every other method by at least {pair_evidence.SIMG_LEAD} points.",
        "Both parts, as stated.",
        pair_evidence.simg,
    ),
    _Stated(
        "Perfect under Gaussian noise",
        "Section 6.1",
        "SkewD-LL is right on every pair of AN, ANs, LS and LSs.",
        "It makes no error.",
        pair_evidence.gaussian_noise,
    ),
    _Stated(
        "Right where LOCI is wrong",
        "Appendix B.2",
        "Modelling the skewness lets SkewD-IT find the cause where LOCI-IT does not, as on the example, "
        "pair 6 of LSs(1.750).",
        "An example stands for a pattern. On its class, SkewD-IT leads with an interval above zero: over LOCI-IT, "
        "and over the same splines with Gaussian noise.",
        pair_evidence.example_pattern,
    ),
    _Stated(
        "ECM is needed",
        "Appendix B.3",
        "ECM improves the decisions of CMA-ES on the LSs classes, which shows that the heuristic needs refining.",
        f"{_CLEAR} The need is tested by taking away the floor of the authors' heuristic.",
        pair_evidence.ecm,
    ),
    _Stated(
        "SHD and SID",
        "Section 6.2",
        "SkewD-MV recovers graphs better than HOST, GraN-DAG++ and CAM, in SHD and in SID.",
        _CLEAR,
        graph_evidence.distances,
    ),
    _Stated(
        "Precision, recall and F1",
        "Appendix B.5",
        "SkewD-MV also beats those baselines in precision, recall and F1.",
        _CLEAR,
        graph_evidence.edge_metrics,
    ),
    _Stated(
        "Orienting the true class",
        "Section 6.2",
        "Given the true equivalence class, SkewD-MV orients nearly every edge correctly.",
        "The share is not below the paper's by more than sampling error.",
        graph_evidence.oriented,
    ),
    _Stated(
        "Parent sets fitted",
        "Section 5.3",
        f"With ten nodes, no graph needs more than {graph_evidence.MOST_PARENT_SETS} parent sets to be fitted.",
        "As stated, for the estimated class and for the true one.",
        graph_evidence.parent_sets,
    ),
    _Stated(
        "Gaussian marginals for Gaussian causes",
        "Appendix B.6",
        "A Gaussian marginal beats KDE where the cause is nearly Gaussian: on the skew-noise classes, SIMG, "
        "AN, ANs, LS and LSs.",
        _CLEAR,
        pair_evidence.gaussian_marginals,
    ),
    _Stated(
        "KDE on MNU and on graphs",
        "Appendix B.6",
        "KDE marginals are also consistently worse on MNU and on the random graphs.",
        _CLEAR,
        graph_evidence.kde_is_worse,
    ),
    _Stated(
        "KDE for other causes",
        "Appendix B.6",
        "KDE marginals gain on SIM, SIMc, SIMln and Tübingen, whose causes are not Gaussian.",
        "Any lead on each, and one with an interval above zero on their mean.",
        pair_evidence.kde_marginals,
    ),
)


def judge_claims(pairs: Measures, graphs: Measures) -> list[Claim]:
    return [_judge(stated, pairs, graphs) for stated in _CLAIMS]


def _judge(stated: _Stated, pairs: Measures, graphs: Measures) -> Claim:
    try:
        evidence = stated.evidence(pairs, graphs)
    except LackingRunsError as lack:
        verdict = NOT_RUN
        table = Table("", stated.title, [], [], [str(lack)])
    else:
        verdict = NO_VERDICT if pairs.is_sample else _verdict(evidence)
        table = _table(stated.title, evidence, is_judged=not pairs.is_sample)
    return Claim(stated.title, stated.section, stated.statement, stated.rule, verdict, table)


def _verdict(evidence: Evidence) -> str:
    parts = [check.holds for check in evidence.checks if check.holds is not None]
    return REPRODUCED if all(parts) else PARTLY if any(parts) else NOT_REPRODUCED


def _table(title: str, evidence: Evidence, is_judged: bool) -> Table:
    columns = [*evidence.columns, "Holds"] if is_judged else evidence.columns
    rows = []
    for check in evidence.checks:
        holds = Cell("" if check.holds is None else "yes" if check.holds else "no")
        rows.append(Row(check.label, [*check.cells, holds] if is_judged else check.cells))
    return Table("", title, columns, rows, [evidence.note] if evidence.note else [])
