"""The laws of simulated noise and causes, and the paper's sigmoid mechanism."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats
from scipy.optimize import brentq
from scipy.special import ndtr

from skewd.arrays import FloatArray
from skewd.errors import InputError

#: For the families that can be asked for a skewness, the shapes between which it is looked for.
_SKEWED = {"SN": (-1e3, 1e3), "GNO": (-2.0, 2.0), "GAMMA": (1e-2, 1e8), "LOGNORMAL": (1e-4, 2.0)}
_WITHOUT_SHAPE = ("NORMAL", "UNIFORM")
_POSITIVE_SHAPE = ("T", "GAMMA", "LOGNORMAL")


@dataclass(frozen=True)
class Noise:
    """The paper's skew-normal ``SN(shape)`` or generalised normal ``GNO(shape)``, or one of our further laws.

    ``T(degrees of freedom)`` has scale 1. ``GAMMA(shape)``, ``LOGNORMAL(sigma)``, ``UNIFORM`` and ``NORMAL`` have
    mean 0 and variance 1.
    """

    family: str
    shape: float = 0.0

    @classmethod
    def parse(cls, text: str) -> "Noise":
        """Read ``SN(20)`` or ``GNO(-0.5)``; ``SN:20`` is the same and needs no quotes in a shell."""
        spelled = str(text).strip().upper()
        if spelled in _WITHOUT_SHAPE:
            return cls(spelled)
        match = re.fullmatch(r"(SN|GNO|T|GAMMA|LOGNORMAL)[(:](-?\d*\.?\d+)\)?", spelled)
        if not match:
            raise InputError(
                f"Unknown noise {text!r}: write it like SN:20, GNO:-0.5, T:3, GAMMA:2, LOGNORMAL:0.5, UNIFORM "
                "or NORMAL."
            )
        if match[1] in _POSITIVE_SHAPE and float(match[2]) <= 0:
            raise InputError(f"The shape of {match[1]} must be positive, not {match[2]}.")
        return cls(match[1], float(match[2]))

    @classmethod
    def with_skewness(cls, family: str, skewness: float) -> "Noise":
        """Find the member of a family that has the given skewness."""
        family = family.upper()
        if family not in _SKEWED:
            raise InputError(
                f"Unknown noise family {family!r}: with a skewness, choose {', '.join(_SKEWED)}."
            )
        if skewness == 0 and family in _POSITIVE_SHAPE:
            return cls("NORMAL")  # their limit
        least, most = sorted(cls(family, shape).skewness for shape in _SKEWED[family])
        if not least <= skewness <= most:
            limit = f"limit is ±{most:.3f}" if least < 0 else f"range is 0 to {most:.3f}"
            raise InputError(f"{family} noise cannot have skewness {skewness}: its {limit}.")
        return cls(family, brentq(lambda shape: cls(family, shape).skewness - skewness, *_SKEWED[family]))

    @property
    def skewness(self) -> float:
        if self.family == "SN":
            mean = math.sqrt(2 / math.pi) * self.shape / math.hypot(1, self.shape)
            return (4 - math.pi) / 2 * mean**3 / (1 - mean**2) ** 1.5
        if self.family == "GNO":
            growth = math.expm1(self.shape**2)
            return -math.copysign((growth + 3) * math.sqrt(growth), self.shape)
        return float(self._law().stats("s"))

    def from_normal(self, normal: FloatArray) -> FloatArray:
        """Turn standard normal draws into this law's, by their quantiles."""
        if self.family == "GNO":
            return generalised_normal(normal, self.shape)
        law = self._law()
        draws: FloatArray = law.ppf(ndtr(normal))
        return draws if self.family in ("SN", "T") else (draws - law.mean()) / law.std()

    def _law(self) -> Any:
        if self.family in _WITHOUT_SHAPE:
            return stats.norm() if self.family == "NORMAL" else stats.uniform()
        families = {"SN": stats.skewnorm, "T": stats.t, "GAMMA": stats.gamma, "LOGNORMAL": stats.lognorm}
        return families[self.family](self.shape)

    def __str__(self) -> str:
        return self.family if self.family in _WITHOUT_SHAPE else f"{self.family}({self.shape:.4g})"


def generalised_normal(normal: FloatArray, shape: float) -> FloatArray:
    """Turn standard normal draws into GNO draws."""
    return -np.expm1(-shape * normal) / shape if shape else normal


def sigmoid(x: FloatArray, shift: float, slope: float, height: float) -> FloatArray:
    inner = slope * (x + shift)
    return height * inner / (1 + np.abs(inner))


def location_scale_effect(signal: FloatArray, noise: FloatArray) -> FloatArray:
    """The effect whose noise grows from zero with the signal."""
    return signal + (signal - signal.min()) * 0.2 * noise
