"""The paper's two noise families, and its sigmoid mechanism."""

import math
import re
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from skewd.arrays import FloatArray
from skewd.errors import InputError


@dataclass(frozen=True)
class Noise:
    """Skew-normal noise ``SN(shape)``, or generalised normal (shifted log-normal) noise ``GNO(shape)``."""

    family: str
    shape: float

    @classmethod
    def parse(cls, text: str) -> "Noise":
        """Read ``SN(20)`` or ``GNO(-0.5)``; ``SN:20`` is the same and needs no quotes in a shell."""
        match = re.fullmatch(r"(SN|GNO)[(:](-?\d*\.?\d+)\)?", str(text).strip())
        if not match:
            raise InputError(f"Unknown noise {text!r}: write it like SN:20 or GNO:-0.5.")
        return cls(match[1], float(match[2]))

    @classmethod
    def with_skewness(cls, family: str, skewness: float) -> "Noise":
        """Find the member of a family that has the given skewness."""
        reach = {"SN": 1e3, "GNO": 2.0}.get(family)
        if reach is None:
            raise InputError(f"Unknown noise family {family!r}: choose SN or GNO.")
        limit = abs(cls(family, reach).skewness)
        if abs(skewness) > limit:
            raise InputError(f"{family} noise cannot have skewness {skewness}: its limit is ±{limit:.3f}.")
        return cls(family, brentq(lambda shape: cls(family, shape).skewness - skewness, -reach, reach))

    @property
    def skewness(self) -> float:
        if self.family == "SN":
            mean = math.sqrt(2 / math.pi) * self.shape / math.hypot(1, self.shape)
            return (4 - math.pi) / 2 * mean**3 / (1 - mean**2) ** 1.5
        growth = math.expm1(self.shape**2)
        return -math.copysign((growth + 3) * math.sqrt(growth), self.shape)

    def __str__(self) -> str:
        return f"{self.family}({self.shape:.4g})"


def generalised_normal(normal: FloatArray, shape: float) -> FloatArray:
    """Turn standard normal draws into GNO draws."""
    return -np.expm1(-shape * normal) / shape if shape else normal


def sigmoid(x: FloatArray, shift: float, slope: float, height: float) -> FloatArray:
    inner = slope * (x + shift)
    return height * inner / (1 + np.abs(inner))


def location_scale_effect(signal: FloatArray, noise: FloatArray) -> FloatArray:
    """The effect whose noise grows from zero with the signal."""
    return signal + (signal - signal.min()) * 0.2 * noise
