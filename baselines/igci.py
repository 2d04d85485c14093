"""IGCI (Daniušis et al. 2010): on a common reference scale, the cause has the higher entropy."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.methods.base import PairMethod

from ._checks import require_usable


@dataclass(frozen=True)
class Igci(PairMethod):
    """IGCI scales to [0, 1] and IGCI-G-std standardises. IGCI-G, as published, takes the data as they are."""

    rows: ClassVar[tuple[str, ...]] = ("IGCI", "IGCI-G", "IGCI-G-std")

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable("IGCI", x, y)
        return {
            "IGCI": spacing_entropy(_unit_range(x)) - spacing_entropy(_unit_range(y)),
            "IGCI-G": spacing_entropy(x) - spacing_entropy(y),
            "IGCI-G-std": spacing_entropy(standardise(x)) - spacing_entropy(standardise(y)),
        }


def spacing_entropy(values: FloatArray) -> float:
    """Estimate the entropy in bits, up to a constant. Ties add nothing but still count in the divisor."""
    gaps = np.diff(np.sort(values))
    return float(np.log2(gaps[gaps > 0]).sum() / gaps.size)


def _unit_range(values: FloatArray) -> FloatArray:
    return (values - values.min()) / np.ptp(values)
