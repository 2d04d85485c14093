"""Measure the figures of docs/evidence.md on simulations that played no part in SkewD-Auto's design.

python scripts/benchmark_pairs.py [PAIRS]
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter
from threadpoolctl import threadpool_limits

from skewd import DirectionResult, infer_direction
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


def _responders(rng: Generator, dose: FloatArray) -> FloatArray:
    responds = rng.random(dose.size) < rng.uniform(0.2, 0.7) * dose
    return draw_noise(rng, dose.size, 1, 1) + rng.uniform(1.5, 5) * responds


def _two_humps(rng: Generator, dose: FloatArray) -> FloatArray:
    """The treatment moves both humps, or moves rows from one to the other."""
    shift, transfer = rng.permutation([0, 1]) * [rng.uniform(0.5, 2), rng.uniform(0.2, 0.5)]
    is_high = rng.random(dose.size) < rng.uniform(0.1, 0.4) + transfer * dose
    return draw_noise(rng, dose.size, 1, 1) + rng.uniform(2.5, 7) * is_high + shift * dose


def _unequal_spread(rng: Generator, dose: FloatArray) -> FloatArray:
    spread = np.exp(rng.uniform(0.3, 1.2) * dose)
    return rng.uniform(-2, 2) * dose + spread * draw_noise(rng, dose.size, 1, 1)


TREATMENTS: dict[str, Callable[[Generator, FloatArray], FloatArray]] = {
    "Treatment with responders": _responders,
    "Treatment with two humps": _two_humps,
    "Treatment with unequal spread": _unequal_spread,
}


def _trial(rng: Generator, outcome: Callable[[Generator, FloatArray], FloatArray]) -> DirectionResult:
    """From 100 to 5,000 rows are assigned at random to 2 to 5 arms."""
    arm = rng.integers(rng.integers(2, 6), size=round(100 * 50 ** rng.random()))
    return infer_direction(arm, outcome(rng, arm / arm.max()))


def _print_row(name: str, results: list[DirectionResult]) -> None:
    """In each result, x is the cause."""
    right = np.mean([result.leaning == "x->y" for result in results])
    answered = np.mean([result.direction != "undecided" for result in results])
    wrong = np.mean([result.direction == "y->x" for result in results])
    print(f"| {name} | {100 * right:.0f} | {100 * answered:.0f} | {100 * wrong:.0f} |", flush=True)


def main(count: int) -> None:
    print("| Pairs | Leaning right, % | Answered, % | Answered wrongly, % |\n|---|--:|--:|--:|")
    for dataset in recorded_suite(SEED, count):
        pairs = [pair for pair in dataset.items if isinstance(pair, Pair)]
        results = [infer_direction(*((p.x, p.y) if p.x_is_cause else (p.y, p.x))) for p in pairs]
        _print_row(dataset.name.removeprefix("Recorded ").capitalize(), results)
    rng = np.random.default_rng([SEED, 2])
    for name, outcome in TREATMENTS.items():
        _print_row(name, [_trial(rng, outcome) for _ in range(count)])
    rng = np.random.default_rng(SEED)
    for name, draw in UNRELATED.items():
        questions = [draw(rng) for _ in range(count)]
        answered = np.mean([infer_direction(x, y, given=z).direction != "undecided" for x, y, z in questions])
        print(f"| {name} | | {100 * answered:.0f} | {100 * answered:.0f} |", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
