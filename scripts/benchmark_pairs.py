"""Measure the figures of docs/pairs.md on simulations that played no part in SkewD-Auto's design.

python scripts/benchmark_pairs.py [PAIRS]
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter
from threadpoolctl import threadpool_limits

from skewd import infer_direction
from skewd.arrays import FloatArray
from skewd.datasets.items import Pair
from skewd.datasets.mechanisms import draw_noise, draw_sample, mechanism
from skewd.datasets.recorded_suite import recorded_suite

SEED = 7_319
ROWS = 600
_Question = tuple[FloatArray, FloatArray, Any]  # two variables, and what is given


def _series(rng: Generator, persistence: float) -> _Question:
    x, y = lfilter([1], [1, -persistence], rng.normal(size=(2, ROWS)))
    return x, y, None


def _common_cause(rng: Generator) -> _Question:
    common = draw_sample(rng, ROWS)
    x, y = (mechanism(rng, common) + draw_noise(rng, ROWS, 0.2, 0.8) for _ in range(2))
    return x, y, common


def _common_group(rng: Generator) -> _Question:
    group = rng.integers(0, 5, ROWS)
    x, y = (rng.normal(size=5)[group] + draw_noise(rng, ROWS, 0.2, 0.8) for _ in range(2))
    return x, y, np.array(list("abcde"))[group]


UNRELATED: dict[str, Callable[[Generator], _Question]] = {
    "Independent random walks": lambda rng: _series(rng, 1.0),
    "Independent AR(0.95) series": lambda rng: _series(rng, 0.95),
    "A common cause, given": _common_cause,
    "A common category, given": _common_group,
}


def main(count: int) -> None:
    print("| Pairs | Leaning right, % | Answered, % | Answered wrongly, % |\n|---|--:|--:|--:|")
    for dataset in recorded_suite(SEED, count):
        pairs = [pair for pair in dataset.items if isinstance(pair, Pair)]
        results = [infer_direction(*((p.x, p.y) if p.x_is_cause else (p.y, p.x))) for p in pairs]
        right = np.mean([result.leaning == "x->y" for result in results])
        answered = np.mean([result.direction != "undecided" for result in results])
        wrong = np.mean([result.direction == "y->x" for result in results])
        name = dataset.name.removeprefix("Recorded ").capitalize()
        print(f"| {name} | {100 * right:.0f} | {100 * answered:.0f} | {100 * wrong:.0f} |", flush=True)
    rng = np.random.default_rng(SEED)
    for name, draw in UNRELATED.items():
        questions = [draw(rng) for _ in range(count)]
        answered = np.mean([infer_direction(x, y, given=z).direction != "undecided" for x, y, z in questions])
        print(f"| {name} | | {100 * answered:.0f} | {100 * answered:.0f} |", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
