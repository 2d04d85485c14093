"""Checking the settings of a question about a pair."""

from collections.abc import Callable
from numbers import Integral

from skewd.errors import InputError
from skewd.model.solvers import Solver
from skewd.pairs.decide import RULES, Question
from skewd.pairs.rules import PaperModel
from skewd.seeds import as_seed


def check_question(
    rule: str,
    *,
    bootstrap: int,
    progress: Callable[[int, int], None] | None,
    random_state: int | None,
    solver: str | Solver = "newton",
) -> Question:
    if rule not in RULES:
        raise InputError(f"Unknown rule {rule!r}: choose one of {', '.join(RULES)}.")
    if not isinstance(bootstrap, Integral) or bootstrap < 0:
        raise InputError(f"bootstrap must be a number of resamples, not {bootstrap!r}.")
    return Question(rule, PaperModel(Solver.named(solver)), as_seed(random_state), int(bootstrap), progress)
