"""Which of two variables causes the other."""

import math
from collections.abc import Callable, Sequence
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from skewd.api.pair_result import DirectionResult
from skewd.arrays import FloatArray, centre_and_spread, standardise
from skewd.errors import InputError
from skewd.model.regressor import SkewNormalRegressor
from skewd.model.solvers import Solver
from skewd.pairs import auto
from skewd.pairs.finding import Direction
from skewd.pairs.identifiability import EXACT, is_exact, why_undecided
from skewd.pairs.rules import PAPER_RULES, FittedDirection, doubts, paper_scores
from skewd.seeds import as_seed
from skewd.stats.hsic import hsic_test
from skewd.validation import clean_pair

RULES = ("auto", *PAPER_RULES)
MISFIT_LEVEL = 0.01
_NEITHER_FITS = (
    "In neither direction are the residuals independent of the supposed cause. A hidden common cause (a "
    "confounder), or a mechanism outside the model, may be at work."
)


def infer_direction(
    x: ArrayLike,
    y: ArrayLike,
    rule: str = "auto",
    *,
    names: Sequence[str] | None = None,
    bootstrap: int = 0,
    progress: Callable[[int, int], None] | None = None,
    solver: str | Solver = "newton",
    random_state: int | None = 0,
) -> DirectionResult:
    """Tell whether x causes y or y causes x.

    Parameters
    ----------
    x, y : array-like of shape (n,) or (n, 1)
        Continuous variables. Rows with a missing value, an infinite one or an extreme outlier are left out,
        and the result says so.
    rule : {"auto", "ll", "it", "kde"}
        SkewD-Auto; or the paper's likelihood score, its comparison of residual independence, or its
        likelihood score with kernel density estimates of the marginals.
    names : pair of str, optional
        By default the names of two Series, or "x" and "y".
    bootstrap : int
        The number of resamples that measure the decision's stability. Each is a random half of the rows,
        which varies as much as a draw with replacement and adds no ties.
    progress : callable, optional
        Called with (done, total) after each resample.
    solver : {"newton", "cma-ecm"} or Solver
        The solver of the skew-normal fits.
    random_state : int or None

    Returns
    -------
    DirectionResult
        Undecided if the variables look independent, or their relation exact or linear with Gaussian noise.
        The sign of its score forces a decision even then.

    Raises
    ------
    InputError
        If the data or the settings cannot be used.

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> x = rng.normal(size=500)
    >>> infer_direction(x, np.tanh(2 * x) + 0.1 * rng.gamma(2, size=500)).direction
    'x->y'
    """
    if rule not in RULES:
        raise InputError(f"Unknown rule {rule!r}: choose one of {', '.join(RULES)}.")
    if not isinstance(bootstrap, Integral) or bootstrap < 0:
        raise InputError(f"bootstrap must be a number of resamples, not {bootstrap!r}.")
    data, seed, solver = clean_pair(x, y, names), as_seed(random_state), Solver.named(solver)
    first, second, warnings = data.x, data.y, list(data.warnings)

    evidence, pvalues, models, stability = {rule: 0.0}, {}, {}, None
    if is_exact(first, second):
        reason: str | None = EXACT
    else:
        models["x->y"], forward = _fit(first, second, solver, seed)
        models["y->x"], backward = _fit(second, first, solver, seed)
        evidence = paper_scores(forward, backward)
        noises = [(fit.cause, fit.residuals) for fit in (forward, backward)]
        if rule == "auto":
            ways = auto.explain(first, second, seed)
            evidence = {"auto": auto.auto_score(*ways)} | evidence
            noises = [(way.cause, way.conditional.best.residuals) for way in ways]
            if first.size > auto.MAX_ROWS:
                warnings.append(
                    f"The rule auto used a random {auto.MAX_ROWS:,} of the rows; the others used all."
                )
        pvalues = {
            direction: hsic_test(*noise).pvalue for direction, noise in zip(models, noises, strict=True)
        }
        reason = why_undecided(first, second) or (
            None if evidence[rule] else "The evidence is exactly balanced."
        )
        if reason is None and max(pvalues.values()) < MISFIT_LEVEL:
            warnings.append(_NEITHER_FITS)
        if reason is None and rule == "auto" and abs(evidence[rule]) < auto.WEAK:
            warnings.append(f"The evidence is weak: scores within ±{auto.WEAK:g} often point the wrong way.")
        if reason is None and rule != "auto":
            warnings += doubts(rule, first, second, evidence[rule])
        if bootstrap:
            scores = _resample(first, second, rule, solver, seed, bootstrap, progress)
            stability = float(np.mean(np.sign(scores) == np.sign(evidence[rule])))

    decision: Direction = "x->y" if evidence[rule] > 0 else "y->x"
    return DirectionResult(
        direction="undecided" if reason else decision,
        score=evidence[rule],
        rule=rule,
        names=(data.names[0], data.names[1]),
        reason=reason,
        evidence=evidence,
        residual_pvalues=pvalues,
        n=first.size,
        n_dropped=data.n_dropped,
        warnings=tuple(warnings),
        stability=stability,
        n_bootstrap=0 if stability is None else int(bootstrap),
        models=models,
        x=first,
        y=second,
    )


def _fit(
    cause: FloatArray, effect: FloatArray, solver: Solver, seed: int
) -> tuple[SkewNormalRegressor, FittedDirection]:
    parents = cause[:, np.newaxis]
    model = SkewNormalRegressor(solver=solver, random_state=seed).fit(parents, effect)
    loglik = model.loglik_ + effect.size * math.log(centre_and_spread(effect)[1])
    return model, FittedDirection(standardise(cause), model.residuals(parents, effect), loglik)


def _resample(
    x: FloatArray,
    y: FloatArray,
    rule: str,
    solver: Solver,
    seed: int,
    count: int,
    progress: Callable[[int, int], None] | None,
) -> FloatArray:
    """Score random halves of the rows. A half in which a variable is constant scores zero."""
    rng, scores = np.random.default_rng(seed), np.zeros(count)
    for done in range(count):
        rows = rng.choice(x.size, x.size // 2, replace=False)
        a, b = x[rows], y[rows]
        if a.min() < a.max() and b.min() < b.max():
            scores[done] = _score(a, b, rule, solver, seed)
        if progress:
            progress(done + 1, count)
    return scores


def _score(x: FloatArray, y: FloatArray, rule: str, solver: Solver, seed: int) -> float:
    if rule == "auto":
        return auto.auto_score(*auto.explain(x, y, seed))
    return paper_scores(_fit(x, y, solver, seed)[1], _fit(y, x, solver, seed)[1], (rule,))[rule]
