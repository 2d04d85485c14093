"""From two clean variables to the answer."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from skewd.arrays import FloatArray
from skewd.limits import MIN_DISTINCT
from skewd.pairs import caveats, drawn
from skewd.pairs.auto.confidence import confidence_of
from skewd.pairs.auto.rule import AutoFits
from skewd.pairs.finding import PairFinding
from skewd.pairs.identifiability import why_not_fitted, why_undecided
from skewd.pairs.pair import StandardPair, covariate_of
from skewd.pairs.rules import PAPER_RULES, PaperModel, PaperOnDemand, doubts
from skewd.prepare.advice import NOT_ALLOWED_FOR, on_series
from skewd.prepare.dependence import half_of
from skewd.prepare.pair import PreparedPair

RULES = ("auto", *PAPER_RULES)
_ALLOWANCE = "Their evidence was counted for what it is worth."


@dataclass(frozen=True)
class Question:
    """Checked settings."""

    rule: str
    model: PaperModel
    seed: int
    min_confidence: float
    bootstrap: int = 0
    progress: Callable[[int, int], None] | None = None
    is_ordered: bool = True  # False if either variable is a category


def decide(data: PreparedPair, question: Question) -> PairFinding:
    """Score the pair by the chosen rule, and name a cause unless there is a reason not to."""
    given = [covariate_of(column) for column in data.given]
    pair = StandardPair.of(data.x, data.y, given, data.dependence).with_fixed_effects()
    question = replace(question, is_ordered="category" not in map(data.types.get, data.names))
    blank = _blank_finding(data, question.rule)
    if reason := why_not_fitted(pair):
        return replace(blank, reason=reason)

    by_rule = _by_auto if question.rule == "auto" else _by_paper_rule
    finding = by_rule(blank, pair, question)
    on_rows = on_series(
        pair.dependence, data.names, data.layout, _ALLOWANCE if question.rule == "auto" else NOT_ALLOWED_FOR
    )
    finding = replace(finding, warnings=(*finding.warnings, *on_rows))
    if finding.reason is None:
        finding = _conclude(finding, question.min_confidence)
    if question.bootstrap:
        stability = float(np.mean(np.sign(_resample(data, pair, question)) == np.sign(finding.score)))
        finding = replace(finding, stability=stability, n_bootstrap=question.bootstrap)
    return finding


def _blank_finding(data: PreparedPair, rule: str) -> PairFinding:
    return PairFinding(
        direction="undecided",
        score=0.0,
        rule=rule,
        names=data.names,
        reason=None,
        evidence={rule: 0.0},
        residual_pvalues={},
        n=data.x.size,
        n_dropped=data.n_dropped,
        warnings=tuple(data.warnings),
        stability=None,
        n_bootstrap=0,
        models={},
        x=data.x,
        y=data.y,
        confidence=0.5 if rule == "auto" else None,
        given=tuple(column.name for column in data.given),
        types=data.types,
        level_names=data.level_names,
        group=data.layout.group,
        time=data.layout.time,
    )


def _by_auto(blank: PairFinding, pair: StandardPair, question: Question) -> PairFinding:
    fits = AutoFits.of(pair, question.seed, question.is_ordered)
    score = fits.score()
    is_continuous = min(fits.forward.cause.counts.size, fits.backward.cause.counts.size) >= MIN_DISTINCT
    notes = caveats.on_the_recording(pair, fits, blank.names)
    return replace(
        blank,
        score=score,
        evidence={"auto": score},
        confidence=float(confidence_of(score)),
        reason=why_undecided(pair, fits, blank.given),
        residual_pvalues=fits.residual_pvalues(),
        warnings=(*blank.warnings, *notes),
        paper=PaperOnDemand(question.model, pair, question.seed)
        if is_continuous and not pair.given
        else None,
        drawn={
            "x->y": drawn.of_flexible_model(fits.forward, pair),
            "y->x": drawn.of_flexible_model(fits.backward, pair.swapped()),
        },
    )


def _by_paper_rule(blank: PairFinding, pair: StandardPair, question: Question) -> PairFinding:
    paper = PaperOnDemand(question.model, pair, question.seed)
    fits = paper.fits
    score = paper.scores[question.rule]
    reason = why_undecided(pair)
    notes = [] if reason else doubts(question.rule, pair, score)
    return replace(
        blank,
        score=score,
        reason=reason,
        residual_pvalues={
            "x->y": fits.forward.residual_pvalue(),
            "y->x": fits.backward.residual_pvalue(),
        },
        warnings=(*blank.warnings, *notes),
        paper=paper,
        drawn={
            "x->y": drawn.of_paper_model(fits.models["x->y"], blank.x, blank.y),
            "y->x": drawn.of_paper_model(fits.models["y->x"], blank.y, blank.x),
        },
    )


def _conclude(finding: PairFinding, min_confidence: float) -> PairFinding:
    """Answer for a relation that may have a direction, if the evidence is enough."""
    if max(finding.residual_pvalues.values()) < caveats.MISFIT_LEVEL:
        finding = replace(finding, warnings=(*finding.warnings, caveats.NEITHER_FITS))
    if finding.leaning is None:
        return replace(finding, reason="The evidence is exactly balanced.")
    if finding.confidence is not None and finding.confidence < min_confidence:
        cause, effect = finding.names if finding.leaning == "x->y" else finding.names[::-1]
        reason = f"The data lean to {cause} → {effect}, but an answer needs a confidence of {100 * min_confidence:g} %."
        return replace(finding, reason=reason)
    return replace(finding, direction=finding.leaning)


def _resample(data: PreparedPair, pair: StandardPair, question: Question) -> FloatArray:
    """Score random halves of the rows. A half in which a variable is constant scores zero."""
    rng = np.random.default_rng(question.seed)
    scores = np.zeros(question.bootstrap)
    for done in range(question.bootstrap):
        rows = half_of(data.x.size, pair.dependence, rng)
        given = [covariate.at(rows) for covariate in pair.given]
        half = StandardPair.of(data.x[rows], data.y[rows], given, pair.dependence.on(rows))
        if half.x.any() and half.y.any():
            scores[done] = _score(half, question)
        if question.progress:
            question.progress(done + 1, question.bootstrap)
    return scores


def _score(pair: StandardPair, question: Question) -> float:
    if question.rule == "auto":
        return AutoFits.of(pair, question.seed, question.is_ordered).score()
    return question.model.fit(pair, question.seed).scores((question.rule,))[question.rule]
