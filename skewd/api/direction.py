"""Which of two variables causes the other."""

from collections.abc import Callable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

from numpy.typing import ArrayLike

from skewd.api.pair_result import DirectionResult
from skewd.errors import InputError
from skewd.model.solvers import Solver
from skewd.pairs.auto.confidence import MIN_CONFIDENCE
from skewd.pairs.decide import RULES, Question, decide
from skewd.pairs.rules import PaperModel
from skewd.prepare.columns import columns_of_pair, layout_of_pair
from skewd.prepare.pair import prepare_pair
from skewd.seeds import as_seed


def infer_direction(
    x: ArrayLike,
    y: ArrayLike,
    rule: str = "auto",
    *,
    names: Sequence[str] | None = None,
    given: Any = None,
    group: Any = None,
    time: Any = None,
    types: Mapping[Any, str | Sequence[object]] | None = None,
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
    group : array-like of shape (n,), optional
        Which rows belong to one person, site or country. What is constant within a group then does not link x and y.
    time : array-like of shape (n,), optional
        When each row was recorded, as numbers or dates. A shared trend or season then does not link x and y.
    types : mapping, optional
        What a column is, by its name or position: ``"number"``, ``"category"``, ``"ordered:low,mid,high"`` or a
        list of levels in their order, or ``"ignore"``. The other columns are judged by their type and their cells.
    min_confidence : float, optional
        Below this confidence the answer is "undecided": by default 0.7, and with 0.5 never. Like ``given``, ``group``
        and ``time``, it belongs to the rule auto.
    bootstrap : int
        The number of resamples that measure the decision's stability. Each is a random half of the rows,
        which varies as much as a draw with replacement and adds no ties. It takes whole groups, or blocks in time.
    progress : callable, optional
        Called with (done, total) after each resample.
    solver : str or Solver
        The solver of the skew-normal fits: ``"newton"``, ``"cma-ecm"`` or one of your own.
    random_state : int or None
        The seed of all random choices.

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
    if rule not in RULES:
        raise InputError(f"Unknown rule {rule!r}: choose one of {', '.join(RULES)}.")
    if not isinstance(bootstrap, Integral) or bootstrap < 0:
        raise InputError(f"bootstrap must be a number of resamples, not {bootstrap!r}.")
    model = PaperModel(Solver.named(solver))
    least_confidence = _least_confidence(min_confidence, rule)
    question = Question(rule, model, as_seed(random_state), least_confidence, int(bootstrap), progress)
    columns = columns_of_pair(x, y, names, given, types)
    if len(columns) > 2 and rule != "auto":
        raise InputError(
            f"Only the rule auto can adjust for other columns; the rule {rule} is the paper's, for two."
        )
    layout = layout_of_pair(x, group, time)
    if layout.is_declared and rule != "auto":
        raise InputError(
            f"The rule {rule} is the paper's, for independent rows, and takes no group or time. The rule auto does."
        )
    return DirectionResult(**vars(decide(prepare_pair(columns, rule != "auto", layout), question)))


def _least_confidence(wanted: float | None, rule: str) -> float:
    if wanted is None:
        return MIN_CONFIDENCE
    if not (isinstance(wanted, Real) and 0.5 <= float(wanted) <= 1):
        raise InputError(f"The least confidence must be a probability from 0.5 to 1, not {wanted!r}.")
    if rule != "auto" and wanted > 0.5:
        raise InputError(f"Only the rule auto has a confidence, so the rule {rule} cannot be held to one.")
    return float(wanted)
