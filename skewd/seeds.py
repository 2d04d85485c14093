"""Turning scikit-learn's kinds of ``random_state`` into one integer."""

from numbers import Integral

import numpy as np

from skewd.errors import InputError

_SEEDS = 2**31


def as_seed(random_state: int | np.random.RandomState | None) -> int:
    """Return a whole number as it is. Otherwise draw one, for None from NumPy's global generator."""
    if isinstance(random_state, Integral) and int(random_state) >= 0:
        return int(random_state)
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(_SEEDS))
    if random_state is None or random_state is np.random:
        return int(np.random.randint(_SEEDS))  # noqa: NPY002
    raise InputError(f"The seed must be a whole number from 0, not {random_state!r}.")
