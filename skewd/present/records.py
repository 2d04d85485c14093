"""What the records of ``--json`` share."""

import math

#: Raised when a key is removed or changes its meaning, not when one is added.
FORMAT_VERSION = 1


def finite_or_none(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
