"""Which of two variables causes the other."""

from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import ArrayLike

from skewd.api.pair_inputs import check_data, check_question
from skewd.api.pair_result import DirectionResult
from skewd.model.regressor import as_regressor
from skewd.model.solvers import Solver
from skewd.pairs.decide import decide


def infer_direction(
    x: ArrayLike,
    y: ArrayLike,
    rule: str = "auto",
    *,
    names: Sequence[str] | None = None,
    given: Any = None,
    min_confidence: float | None = None,
    bootstrap: int = 0,
    progress: Callable[[int, int], None] | None = None,
    solver: str | Solver = "newton",
    random_state: int | None = 0,
) -> DirectionResult:
    """Tell whether x causes y or y causes x.

    Parameters
    ----------
    x, y : array-like of shape (n,) or (n, 1)
        Measurements, counts, ratings or a few categories; the paper's rules take continuous variables only. Rows
        with a missing value, an infinite one or an extreme outlier are left out, and the result says so.
    rule : {"auto", "ll", "it", "kde"}
        SkewD-Auto; or the paper's likelihood score, its comparison of residual independence, or its
        likelihood score with kernel density estimates of the marginals.
    names : pair of str, optional
        By default the names of two Series, or "x" and "y".
    given : DataFrame, mapping, array or list of columns, optional
        Other columns to adjust for, such as suspected common causes. They may be categorical.
    min_confidence : float, optional
        Below this confidence the answer is "undecided": by default 0.7, and with 0.5 never. Like ``given``, it
        belongs to the rule auto.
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
        Undecided if the confidence is too low, if the variables look independent, or if their relation is exact
        or linear with Gaussian noise. Its ``leaning`` forces a decision even then.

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
    question = check_question(
        rule,
        min_confidence=min_confidence,
        bootstrap=bootstrap,
        progress=progress,
        solver=solver,
        random_state=random_state,
    )
    finding = decide(check_data(x, y, names, given, rule), question)
    facts = dict(vars(finding))
    facts["models"] = {
        way: as_regressor(fit, question.model.solver, question.seed) for way, fit in finding.models.items()
    }
    return DirectionResult(**facts)
