"""Measure the figures of docs/performance.md against their targets.

    python scripts/benchmark.py [SECTION ...]

Run it on an idle machine. The exit status is 1 if a target is missed.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy.stats import norm
from threadpoolctl import threadpool_limits

from skewd import SkewNormalRegressor, discover_graph, infer_direction
from skewd.arrays import FloatArray, standardise
from skewd.datasets.items import Graph, Pair
from skewd.datasets.random_graphs import random_graphs
from skewd.datasets.skew_noise import skew_noise_classes, skew_noise_sets
from skewd.methods.skewd_pairs import SkewD
from skewd.model.problem import Problem

ROOT = Path(__file__).parent.parent
_IMPORTS = "import numpy, scipy, numba, pandas"


class Figure(NamedTuple):
    name: str
    value: float
    at_most: float = np.inf
    at_least: float = -np.inf


def exactness() -> Iterator[Figure]:
    sets, errors = skew_noise_sets(), []
    for row in pd.read_csv(ROOT / "tests/model/check_values.csv", comment="#").to_numpy():
        pair = sets[row[0], row[1]][row[2] - 1]
        x, y = map(standardise, (pair.x, pair.y) if pair.x_is_cause else (pair.y, pair.x))
        for cause, effect, expected in ((x, y, row[3]), (y, x, row[5])):
            errors.append(
                abs(SkewNormalRegressor(1, 1).fit(cause[:, None], effect).penalized_loglik_ - expected)
            )
    yield Figure("largest distance from the ten check values", max(errors), at_most=0.01)

    theta = np.append(np.random.default_rng(0).normal(0, 0.3, 21), 3.0)
    evaluate = Problem(x[:, np.newaxis], y).likelihood.at
    point = evaluate(theta)
    sides = [(evaluate(theta + step), evaluate(theta - step)) for step in 1e-5 * np.eye(theta.size)]
    for name, exact, differences in (
        ("gradient", point.gradient, [up.loglik - down.loglik for up, down in sides]),
        ("Hessian", point.hessian, [up.gradient - down.gradient for up, down in sides]),
    ):
        error = np.abs(np.array(differences) / 2e-5 - exact).max() / np.abs(exact).max()
        yield Figure(f"{name} against finite differences, relative", error, at_most=1e-6)


def pair() -> Iterator[Figure]:
    pairs = _pairs()[::10]
    x, y = standardise(pairs[0].x), standardise(pairs[0].y)
    splines = np.random.default_rng(0).dirichlet(np.ones(21), x.size)
    n, z, psi, rho = splines[:, :14].copy(), splines[:, 14:].copy(), np.zeros(14), np.zeros(7)

    def through_scipy() -> float:
        eta = z @ rho
        noise = (y - n @ psi) * np.exp(-eta / 2)
        return float(np.sum(np.log(2) - eta / 2 + norm.logpdf(noise) + norm.logcdf(3 * noise)))

    infer_direction(x, y)
    seconds = _seconds(lambda: [infer_direction(p.x, p.y, "ll") for p in pairs]) / len(pairs)
    evaluation = _seconds(lambda: [through_scipy() for _ in range(10_000)]) / 10_000
    yield Figure("a pair of 1,000 rows with the paper's three rules, s", seconds, at_most=0.1)
    yield Figure("the same in evaluations of the likelihood through SciPy", seconds / evaluation, at_most=600)
    seconds = _seconds(lambda: [infer_direction(p.x, p.y) for p in pairs]) / len(pairs)
    yield Figure("a pair with SkewD-Auto, s", seconds, at_most=0.5)


def noises() -> Iterator[Figure]:
    pairs = _pairs()[::10]

    def seconds(noise: str) -> float:
        method = SkewD(noise=noise)
        method.score(pairs[0].x, pairs[0].y, 0)
        return _seconds(lambda: [method.score(p.x, p.y, 0) for p in pairs])

    skew_normal = seconds("skew_normal")
    for noise in ("gaussian", "student_t", "skew_t"):
        yield Figure(
            f"time with `noise={noise}` over the skew-normal's", seconds(noise) / skew_normal, at_most=3
        )


def scaling() -> Iterator[Figure]:
    infer_direction(*_simulated(100, 0))
    times = []
    for n, repeats in ((1000, 30), (10_000, 10), (100_000, 3)):
        samples = [_simulated(n, seed) for seed in range(repeats)]
        times.append(
            sum(_seconds(lambda x=x, y=y: infer_direction(x, y, "ll")) for x, y in samples) / repeats
        )
    yield Figure("time at 10,000 rows over time at 1,000", times[1] / times[0], at_most=12)
    yield Figure("time at 100,000 rows over time at 10,000", times[2] / times[1], at_most=12)
    yield Figure("`skewd pair` on 100,000 rows, GB", _pair_process(100_000)[1], at_most=1)


def command() -> Iterator[Figure]:
    yield Figure("`skewd --help`, s", np.median([_process("--help")[0] for _ in range(5)]), at_most=0.3)
    warm = float(np.median([_pair_process(1000)[0] for _ in range(5)]))
    yield Figure("`skewd pair` on 1,000 rows, s", warm, at_most=3)
    imports = (
        _seconds(lambda: [subprocess.run([sys.executable, "-c", _IMPORTS], check=True) for _ in range(5)]) / 5
    )
    yield Figure(f"the same over `{_IMPORTS}`", warm / imports, at_most=2)
    with tempfile.TemporaryDirectory() as empty, patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        yield Figure(
            "the first answer, with nothing compiled, over the same", _pair_process(1000)[0] / imports
        )
    seconds, gigabytes = _pair_process(1_000_000)
    yield Figure("`skewd pair` on a million rows, s", seconds, at_most=120)
    yield Figure("`skewd pair` on a million rows, GB", gigabytes, at_most=2)


def undecided() -> Iterator[Figure]:
    def share(pairs: list[tuple[FloatArray, FloatArray]]) -> float:
        return float(100 * np.mean([infer_direction(x, y, "ll").direction == "undecided" for x, y in pairs]))

    rng = np.random.default_rng(0)
    independent = [(rng.gamma(rng.uniform(1, 9), size=1000), rng.standard_t(5, 1000)) for _ in range(200)]
    linear = [(x, rng.uniform(0.3, 3) * x + rng.normal(size=1000)) for x in rng.normal(size=(200, 1000))]
    yield Figure("undecided of 200 independent pairs, %", share(independent), at_least=90)
    yield Figure("undecided of 200 linear-Gaussian pairs, %", share(linear), at_least=90)
    yield Figure(
        "undecided of the 1,000 skew-noise pairs, %", share([(p.x, p.y) for p in _pairs()]), at_most=5
    )


def kci() -> Iterator[Figure]:
    from causallearn.search.ConstraintBased.PC import pc

    from skewd.stats.kci import NAME

    table, seconds, pvalues = _graphs(10, 1)[0].table, [], []
    pc(table[:100, :4], 0.05, NAME, show_progress=False)
    for test in (NAME, "kci"):
        start = time.perf_counter()
        found = pc(table, 0.05, test, show_progress=False)
        seconds.append(time.perf_counter() - start)
        pvalues.append({key: p for key, p in found.test.pvalue_cache.items() if ";" in key})
    differences = [abs(pvalues[0][key] - p) for key, p in pvalues[1].items() if key in pvalues[0]]
    yield Figure(f"largest difference of {len(differences)} KCI p-values", max(differences), at_most=0.001)
    yield Figure("PC at d = 10 with the fast test, s", seconds[0])
    yield Figure("the stock test's time over that", seconds[1] / seconds[0], at_least=30)


def search() -> Iterator[Figure]:
    discover_graph(_graphs(3, 1)[0].table)
    times = [_seconds(lambda g=g: discover_graph(g.table, n_jobs=1)) for g in _graphs(10, 5)]
    yield Figure("SkewD-Search at d = 10 on one core, slowest of 5, s", max(times), at_most=30)
    (graph,), start = _graphs(30, 1), time.perf_counter()
    found = discover_graph(graph.table)
    yield Figure("SkewD-Search at d = 30, s", time.perf_counter() - start, at_most=600)
    yield Figure("its SHD, with 30 true edges", np.abs(found.adjacency - graph.truth).sum())


def _pairs() -> list[Pair]:
    return [item for dataset in skew_noise_classes() for item in dataset.items if isinstance(item, Pair)]


def _graphs(d: int, count: int) -> list[Graph]:
    return [item for item in random_graphs(d, graphs=count).items if isinstance(item, Graph)]


def _simulated(n: int, seed: int) -> tuple[FloatArray, FloatArray]:
    rng = np.random.default_rng(seed)
    x = rng.normal(size=n)
    return x, np.tanh(x) + 0.1 * np.exp(x / 4) * rng.gamma(4, size=n)


def _seconds(work: Callable[..., Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _process(*arguments: str) -> tuple[float, float]:
    """Return the seconds and the peak gigabytes of a whole ``skewd`` process, on Linux."""
    start = time.perf_counter()
    child = subprocess.Popen([sys.executable, "-m", "skewd", *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"skewd {' '.join(arguments)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 2**20


def _pair_process(n: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "pair.csv"
        np.savetxt(path, np.column_stack(_simulated(n, 0)), "%.9g", ",", header="a,b", comments="")
        return _process("pair", str(path))


SECTIONS = {
    section.__name__: section
    for section in (exactness, pair, noises, scaling, command, undecided, kci, search)
}


def main(names: list[str]) -> int:
    if not set(names) <= set(SECTIONS):
        raise SystemExit(f"{__doc__}The sections are {', '.join(SECTIONS)}.")
    missed = False
    print("| Section | Figure | Measured | Target |\n|---|---|---:|---|")
    with threadpool_limits(1):
        for section in names or SECTIONS:
            for name, value, at_most, at_least in SECTIONS[section]():
                target = (
                    f"≤ {at_most:g}" if at_most < np.inf else f"≥ {at_least:g}" if at_least > -np.inf else ""
                )
                met = at_least <= value <= at_most
                missed |= not met
                print(
                    f"| {section} | {name} | {value:.3g} | {target}{'' if met else ', missed'} |", flush=True
                )
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
