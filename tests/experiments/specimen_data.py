"""The data behind the specimens in formats/. They are the same on every processor, and must never change."""

import numpy as np

from skewd.datasets.items import Dataset, Graph, Pair

_STEPS = np.arange(120.0)
_A = (_STEPS * 53) % 127
_B = _A * _A + ((_STEPS * 37) % 41) ** 2
_C = 3 * _B + ((_STEPS * 29) % 61) ** 2


def pairs():
    tied = Pair(2, _B // 2000, _A // 8, False)
    return Dataset("Specimen pairs", (Pair(1, _A, _B, True), tied))


def graphs():
    return Dataset(
        "Specimen graph", (Graph(1, np.column_stack([_A, _B, _C]), np.eye(3, k=1, dtype=np.int8)),)
    )
