"""From two clean variables to the answer."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.fitted import FittedModel
from skewd.pairs import auto
from skewd.pairs.finding import Direction, PairFinding
from skewd.pairs.identifiability import EXACT, is_exact, why_undecided
from skewd.pairs.pair import StandardPair
from skewd.pairs.rules import PAPER_RULES, PaperModel, doubts
from skewd.stats.hsic import hsic_test
from skewd.validation import CleanTable

RULES = ("auto", *PAPER_RULES)
MISFIT_LEVEL = 0.01
_NEITHER_FITS = (
    "In neither direction are the residuals independent of the supposed cause. A hidden common cause (a "
    "confounder), or a mechanism outside the model, may be at work."
)


@dataclass(frozen=True)
class Question:
    """Checked settings."""

    rule: str
    model: PaperModel
    seed: int
    bootstrap: int = 0
    progress: Callable[[int, int], None] | None = None


def decide(data: CleanTable, question: Question) -> PairFinding:
    rule = question.rule
    pair = StandardPair.of(data.x, data.y)
    warnings = list(data.warnings)
    evidence = {rule: 0.0}
    pvalues: dict[str, float] = {}
    models: dict[str, FittedModel] = {}
    stability = None
    reason: str | None = EXACT
    if not is_exact(pair.x, pair.y):
        fits = question.model.fit(pair, question.seed)
        models = fits.models
        evidence = fits.scores()
        noises = [(fit.cause, fit.residuals) for fit in (fits.forward, fits.backward)]
        if rule == "auto":
            ways = auto.explain(pair, question.seed)
            evidence = {"auto": auto.auto_score(*ways)} | evidence
            noises = [(way.cause, way.conditional.best.residuals) for way in ways]
            if pair.x.size > auto.MAX_ROWS:
                warnings.append(
                    f"The rule auto used a random {auto.MAX_ROWS:,} of the rows; the others used all."
                )
        pvalues = {
            direction: hsic_test(*noise).pvalue for direction, noise in zip(models, noises, strict=True)
        }
        reason = why_undecided(pair.x, pair.y) or (
            None if evidence[rule] else "The evidence is exactly balanced."
        )
        if reason is None and max(pvalues.values()) < MISFIT_LEVEL:
            warnings.append(_NEITHER_FITS)
        if reason is None and rule == "auto" and abs(evidence[rule]) < auto.WEAK:
            warnings.append(f"The evidence is weak: scores within ±{auto.WEAK:g} often point the wrong way.")
        if reason is None and rule != "auto":
            warnings += doubts(rule, pair, evidence[rule])
        if question.bootstrap:
            stability = float(np.mean(np.sign(_resample(data, question)) == np.sign(evidence[rule])))

    decision: Direction = "x->y" if evidence[rule] > 0 else "y->x"
    return PairFinding(
        direction="undecided" if reason else decision,
        score=evidence[rule],
        rule=rule,
        names=(data.names[0], data.names[1]),
        reason=reason,
        evidence=evidence,
        residual_pvalues=pvalues,
        n=pair.x.size,
        n_dropped=data.n_dropped,
        warnings=tuple(warnings),
        stability=stability,
        n_bootstrap=0 if stability is None else question.bootstrap,
        models=models,
        x=data.x,
        y=data.y,
    )


def _resample(data: CleanTable, question: Question) -> FloatArray:
    """Score random halves of the rows. A half in which a variable is constant scores zero."""
    rng = np.random.default_rng(question.seed)
    n = len(data.values)
    scores = np.zeros(question.bootstrap)
    for done in range(question.bootstrap):
        half = data.values[rng.choice(n, n // 2, replace=False)]
        if (half.min(axis=0) < half.max(axis=0)).all():
            scores[done] = _score(StandardPair.of(*half.T), question)
        if question.progress:
            question.progress(done + 1, question.bootstrap)
    return scores


def _score(pair: StandardPair, question: Question) -> float:
    if question.rule == "auto":
        return auto.auto_score(*auto.explain(pair, question.seed))
    return question.model.fit(pair, question.seed).scores((question.rule,))[question.rule]
