"""The paper's main claims, each with a rule that turns our results into a verdict."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from skewd.report import ecm, paper
from skewd.report.cells import compared, number
from skewd.report.document import NOT_RUN, Claim, listing
from skewd.report.measures import Measures
from skewd.report.uncertainty import differs

REPRODUCED, NOT_REPRODUCED, NO_VERDICT = "reproduced", "not reproduced", "no verdict: sample"
#: "Perfect" allows one error in 200 pairs.
PERFECT = 99.5
_GAUSSIAN_NOISE = ("AN", "ANs", "LS", "LSs")
_OTHER_CAUSES = ("SIM", "SIMc", "SIMln", paper.TUE)

#: Whether the claim holds, and the numbers that say so.
Finding = tuple[bool, str]


class _Test(NamedTuple):
    statement: str
    rule: str
    measures: Measures
    methods: Sequence[str]
    datasets: Sequence[str]
    find: Callable[[Measures, Sequence[str], Sequence[str]], Finding]


def judge_claims(pairs: Measures, graphs: Measures) -> list[Claim]:
    return [_judge(test) for test in _tests(pairs, graphs)]


def _judge(test: _Test) -> Claim:
    measures = test.measures
    runs = [(method, dataset) for method in test.methods for dataset in test.datasets]
    usable = (lambda *run: run in measures.runs) if measures.is_sample else measures.is_complete
    if lacking := [run for run in runs if not usable(*run)]:
        methods, datasets = (listing(dict.fromkeys(names)) for names in zip(*lacking, strict=True))
        return Claim(
            test.statement, NOT_RUN, f"This needs complete runs of {methods} on {datasets}.", test.rule
        )
    try:
        holds, evidence = test.find(measures, test.methods, test.datasets)
    except _TooFewItemsError:
        return Claim(test.statement, NOT_RUN, "The runs lack the items that this needs.", test.rule)
    verdict = NO_VERDICT if measures.is_sample else REPRODUCED if holds else NOT_REPRODUCED
    return Claim(test.statement, verdict, evidence, test.rule)


class _TooFewItemsError(Exception):
    """A sample has left out what a claim is about."""


def _tests(pairs: Measures, graphs: Measures) -> list[_Test]:
    skew, scaled, rules = paper.SKEW_CLASSES, paper.LOCATION_SCALE, ("SkewD-LL", "SkewD-IT")
    kde = ("SkewD-LL", "SkewD-LL (KDE)")
    obtained = [d for d in paper.BENCHMARKS if d in pairs.datasets()] or list(paper.BENCHMARKS)
    ahead = "The paired 95 % interval of the difference in mean accuracy lies above zero."
    lower = "For each rival, size and metric, the paired 95 % interval of the difference lies below zero."
    falls = "Each accuracy is lower on LSs(1.750) than on LSs(-0.455), by more than sampling error."
    perfect, best = (
        f"At least {PERFECT} % on each data set.",
        "No other method of the paper is more accurate.",
    )
    on_pairs = partial(_Test, measures=pairs)
    return [
        on_pairs(
            "SkewD-LL is right on every pair of the six skew-noise classes.",
            perfect,
            methods=rules[:1],
            datasets=skew,
            find=_perfect,
        ),
        on_pairs(
            "Under skewed noise, no baseline is better than SkewD-LL.",
            best,
            methods=paper.PAIR_METHODS,
            datasets=skew,
            find=_best,
        ),
        on_pairs(
            "ROCHE, LOCI-LL and QCCD lose accuracy as location-scale noise grows more skewed.",
            falls,
            methods=("ROCHE", "LOCI-LL", "QCCD"),
            datasets=scaled,
            find=_falls,
        ),
        on_pairs(
            "CAREFL loses accuracy as location-scale noise grows more skewed.",
            falls,
            methods=("CAREFL",),
            datasets=scaled,
            find=_falls,
        ),
        on_pairs(
            "On skewed location-scale noise, SkewD's likelihood beats its independence test.",
            ahead,
            methods=rules,
            datasets=scaled,
            find=_ahead,
        ),
        on_pairs(
            f"On pair {paper.EXAMPLE_PAIR} of {paper.EXAMPLE_CLASS}, SkewD-IT is right where LOCI-IT is "
            "wrong.",
            "Both stored decisions are as stated.",
            methods=("SkewD-IT", "LOCI-IT"),
            datasets=(paper.EXAMPLE_CLASS,),
            find=_example,
        ),
        on_pairs(
            "On the established benchmarks, SkewD-IT is competitive: only one method is ahead of it.",
            "At most one of the paper's methods leads it with a paired 95 % interval above zero.",
            methods=("SkewD-IT", "SkewD-LL", *paper.PAIR_BASELINES),
            datasets=obtained,
            find=_second,
        ),
        on_pairs(
            "On the established benchmarks, SkewD's independence test is more robust than its likelihood.",
            ahead,
            methods=rules[::-1],
            datasets=obtained,
            find=_ahead,
        ),
        on_pairs(
            "SkewD-LL stays perfect when the noise is Gaussian.",
            perfect,
            methods=rules[:1],
            datasets=_GAUSSIAN_NOISE,
            find=_perfect,
        ),
        on_pairs(
            "SkewD-LL is the most accurate method on SIMG.",
            best,
            methods=paper.PAIR_METHODS,
            datasets=("SIMG",),
            find=_best,
        ),
        _Test(
            "SkewD-MV recovers graphs better than HOST, GraN-DAG++ and CAM, in SHD and in SID.",
            lower,
            graphs,
            ("SkewD-MV", *paper.GRAPH_BASELINES),
            paper.GRAPH_SETS,
            _closer,
        ),
        _Test(
            "Given the true equivalence class, SkewD-MV orients nearly every edge correctly.",
            "At neither size is the share below the paper's by more than sampling error.",
            graphs,
            ("SkewD-MV-O",),
            paper.GRAPH_SETS,
            _oriented,
        ),
        on_pairs(
            "ECM improves on the CMA-ES heuristic as the authors ran it, with its floor.",
            ahead,
            methods=("CMA-ES+ECM-IT", "CMA-ES-IT"),
            datasets=scaled,
            find=partial(_refined, ecm.FLOOR),
        ),
        on_pairs(
            "CMA-ES needs ECM to refine its solution: tested with the floor removed.",
            ahead,
            methods=("CMA-ES+ECM-IT (no floor)", "CMA-ES-IT (no floor)"),
            datasets=scaled,
            find=partial(_refined, ecm.NO_FLOOR),
        ),
        on_pairs(
            "A Gaussian marginal beats a KDE marginal on the skew-noise classes.",
            ahead,
            methods=kde,
            datasets=skew,
            find=_ahead,
        ),
        on_pairs(
            "A KDE marginal beats a Gaussian one where the cause is not Gaussian.",
            ahead,
            methods=kde[::-1],
            datasets=_OTHER_CAUSES,
            find=_ahead,
        ),
        _Test(
            "On the random graphs, Gaussian marginals beat KDE marginals.",
            lower,
            graphs,
            ("SkewD-MV", "SkewD-MV (KDE)"),
            paper.GRAPH_SETS,
            _closer,
        ),
    ]


def _beside(measures: Measures, method: str, datasets: Sequence[str], metric: str = "accuracy") -> str:
    """Our values on some data sets, then the paper's."""
    cells = [compared(measures, method, dataset, metric) for dataset in datasets]
    return f"{', '.join(cell.ours for cell in cells)} (paper: {', '.join(cell.paper for cell in cells)})"


def _over(datasets: Sequence[str]) -> str:
    groups = {paper.SKEW_CLASSES: "the six classes", paper.LOCATION_SCALE: "the LSs classes"}
    return groups.get(tuple(datasets), listing("Tue (uncut)" if d == paper.TUE else d for d in datasets))


def _perfect(pairs: Measures, methods: Sequence[str], datasets: Sequence[str]) -> Finding:
    least = min(pairs.mean(methods[0], [dataset]) for dataset in datasets)
    return (
        least >= PERFECT - 1e-9,
        f"Accuracy in % on {_over(datasets)}: {_beside(pairs, methods[0], datasets)}.",
    )


def _best(pairs: Measures, methods: Sequence[str], datasets: Sequence[str]) -> Finding:
    means = {method: pairs.mean(method, datasets) for method in methods}
    rivals = sorted(methods[1:], key=lambda method: -means[method])
    others = listing(f"{method} ({number(means[method])} %)" for method in rivals[:3])
    return (
        means[methods[0]] >= means[rivals[0]] - 1e-9,
        f"On {_over(datasets)}, {methods[0]} has {number(means[methods[0]])} %. The best others are "
        f"{others}.",
    )


def _falls(pairs: Measures, methods: Sequence[str], datasets: Sequence[str]) -> Finding:
    holds = True
    for method in methods:
        mild, strong = pairs.mean(method, datasets[:1]), pairs.estimate(method, datasets[-1], "accuracy")
        holds &= strong is not None and strong.value < mild and differs([strong], [mild])
    values = "; ".join(f"{method} {_beside(pairs, method, datasets)}" for method in methods)
    return holds, f"Accuracy in % by rising skewness: {values}."


def _ahead(pairs: Measures, methods: Sequence[str], datasets: Sequence[str]) -> Finding:
    if (lead := pairs.difference(methods[0], methods[1], datasets)) is None:
        raise _TooFewItemsError
    means = listing(f"{method} has {number(pairs.mean(method, datasets))} %" for method in methods)
    return lead.low > 0, f"Over {_over(datasets)}, {means}: {lead.text()} points."


def _example(pairs: Measures, methods: Sequence[str], datasets: Sequence[str]) -> Finding:
    right = []
    for method in methods:
        scores = pairs.runs[method, datasets[0]].set_index("pair")["score"]
        if paper.EXAMPLE_PAIR not in scores.index:
            raise _TooFewItemsError
        right.append(bool(scores.loc[paper.EXAMPLE_PAIR] > 0))
    said = listing(
        f"{m} is {'right' if is_right else 'wrong'}" for m, is_right in zip(methods, right, strict=True)
    )
    return right == [True, False], f"{said}."


def _second(pairs: Measures, methods: Sequence[str], datasets: Sequence[str]) -> Finding:
    leads = {rival: lead for rival in methods[1:] if (lead := pairs.difference(rival, methods[0], datasets))}
    ranked = sorted(leads, key=lambda rival: -leads[rival].value)
    if not ranked:
        raise _TooFewItemsError
    rank = 1 + sum(lead.value > 0 for lead in leads.values())
    return (
        sum(lead.low > 0 for lead in leads.values()) <= 1,
        f"Over {_over(datasets)}, {methods[0]} has {number(pairs.mean(methods[0], datasets))} % and rank "
        f"{rank} of {len(methods)}. The best others, in points ahead of it: "
        f"{'; '.join(f'{rival} {leads[rival].text()}' for rival in ranked[:3])}.",
    )


def _closer(graphs: Measures, methods: Sequence[str], datasets: Sequence[str]) -> Finding:
    unclear = [
        f"{rival} in {metric.upper()} on {dataset}"
        for rival in methods[1:]
        for metric in ("shd", "sid")
        for dataset in datasets
        if (gap := graphs.difference(methods[0], rival, [dataset], metric)) is None or gap.high >= 0
    ]
    values = " ".join(
        f"{metric.upper()} at d = 6 and 10: "
        f"{'; '.join(f'{method} {_beside(graphs, method, datasets, metric)}' for method in methods)}."
        for metric in ("shd", "sid")
    )
    exceptions = (
        f" There is no clear lead over {listing(unclear)}." if unclear and not graphs.is_sample else ""
    )
    return not unclear, values + exceptions


def _oriented(graphs: Measures, methods: Sequence[str], datasets: Sequence[str]) -> Finding:
    holds = True
    for dataset in datasets:
        ours, theirs = (find(methods[0], dataset, "oriented") for find in (graphs.estimate, paper.printed))
        if ours is None or theirs is None:
            raise _TooFewItemsError
        holds &= ours.value >= theirs.value or not compared(graphs, methods[0], dataset, "oriented").differs
    return holds, f"Share in % at d = 6 and 10: {_beside(graphs, methods[0], datasets, 'oriented')}."


def _refined(variant: str, pairs: Measures, methods: Sequence[str], datasets: Sequence[str]) -> Finding:
    return _ahead(pairs, methods, datasets)[0], ecm.contribution(pairs, variant)
