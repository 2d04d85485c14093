"""The authors' skew-noise pairs, drawn again from their seed."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from skewd.arrays import FloatArray
from skewd.datasets.items import Dataset, Item, Pair
from skewd.datasets.noise import Noise, location_scale_effect, sigmoid
from skewd.datasets.r_stream import RStream
from skewd.errors import InputError

MECHANISMS = ("ANs", "LSs")
#: The paper's noises in the order they are drawn, each with the skewness that names its class.
PAPER_NOISES = {
    "GNO(0.15)": "-0.455",
    "SN(-2)": "-0.455",
    "GNO(-0.31)": "0.985",
    "SN(20)": "0.985",
    "GNO(-0.5)": "1.750",
}
_PAPER = {"seed": 752, "n": 1000, "pairs": 100, "cause": None}
_MEAN_VARIANCE_OF_CAUSE = 1.5


def skew_noise_sets(
    noises: Sequence[Noise] = tuple(map(Noise.parse, PAPER_NOISES)),
    seed: int = 752,
    n: int = 1000,
    pairs: int = 100,
    cause: Noise | None = None,
) -> dict[tuple[str, str], list[Pair]]:
    """Draw the pairs of each (mechanism, noise), all from one stream."""
    stream = RStream(seed)
    return {
        (mechanism, str(noise)): [_draw_pair(stream, i + 1, mechanism, noise, cause, n) for i in range(pairs)]
        for mechanism in MECHANISMS
        for noise in noises
    }


def skew_noise_classes(
    seed: int = 752,
    n: int = 1000,
    pairs: int = 100,
    noise: str | Sequence[str] | None = None,
    skewness: float | None = None,
    mechanisms: Sequence[str] = MECHANISMS,
    classes: Sequence[str] | None = None,
    cause: str | None = None,
) -> list[Dataset]:
    """Return the paper's six classes, or the classes of other noises.

    A class pools the sets of equal skewness, numbered in the order drawn: GNO pairs first. ``noise`` replaces
    the paper's five noises. With ``skewness``, it names only the family, GNO by default. Classes that are not
    the paper's carry their settings in their name, so that they are never compared with its values.
    ``classes`` keeps only those named, by their names without these settings. ``cause`` replaces the law of
    the cause; the mechanisms and the noise stay the same draws.
    """
    if n < 2 or pairs < 1 or not set(mechanisms) <= set(MECHANISMS):
        raise InputError(f"Skew-noise data need n ≥ 2, pairs ≥ 1 and mechanisms among {MECHANISMS}.")
    if skewness is not None:
        noises = [Noise.with_skewness(str(noise or "GNO"), skewness)]
    else:
        noises = [
            Noise.parse(text) for text in ([noise] if isinstance(noise, str) else noise or PAPER_NOISES)
        ]
    papers_noises = noise is None and skewness is None
    cause_law = None if cause is None else Noise.parse(cause)
    settings = {"seed": seed, "n": n, "pairs": pairs, "cause": cause_law}
    changed = "".join(f" {key}={value}" for key, value in settings.items() if value != _PAPER[key])

    pooled: dict[str, list[Item]] = {}
    for (mechanism, label), drawn in skew_noise_sets(noises, seed, n, pairs, cause_law).items():
        if mechanism in mechanisms:
            name = f"{mechanism}({PAPER_NOISES[label]})" if papers_noises else f"{mechanism} {label}"
            members = pooled.setdefault(name, [])
            members += [replace(pair, number=len(members) + pair.number) for pair in drawn]
    wanted = [classes] if isinstance(classes, str) else classes or pooled
    if unknown := [name for name in wanted if name not in pooled]:
        raise InputError(f"Unknown class {unknown[0]!r}: choose from {', '.join(pooled)}.")
    titles = {} if papers_noises else {name: _title(name, noise, skewness) + changed for name in wanted}
    return [Dataset(name + changed, tuple(pooled[name]), title=titles.get(name, "")) for name in wanted]


def skew_noise_grid(
    skewness: Sequence[float], n: Sequence[int], mechanisms: Sequence[str], pairs: int, seed: int
) -> list[Dataset]:
    """Return a class with GNO noise for each skewness, number of rows and mechanism.

    Classes of equal ``n`` share their causes, their mechanisms and the quantiles of their noise.
    """
    return [
        dataset
        for level in skewness
        for rows in n
        for dataset in skew_noise_classes(seed, rows, pairs, skewness=level, mechanisms=mechanisms)
    ]


def _title(name: str, family: object, skewness: float | None) -> str:
    """Give a class's noise as it was asked for: by its skewness, or else by its shape."""
    mechanism, law = name.split()
    if skewness is None:
        return f"{mechanism} noise={law}"
    return f"{mechanism}{f' noise={family}' if family else ''} skewness={skewness:g}"


def _draw_pair(
    stream: RStream, number: int, mechanism: str, noise: Noise, cause_law: Noise | None, n: int
) -> Pair:
    """Draws that go unused keep the stream in step with the authors'."""
    normal = stream.normals(n)
    cause = np.sqrt(1 + stream.uniforms(n)) * normal
    if cause_law:
        cause = math.sqrt(_MEAN_VARIANCE_OF_CAUSE) * cause_law.from_normal(normal)
    stream.uniforms(n)
    shift, rising = stream.uniform(-2, 2), stream.uniform() >= 0.5
    up, down = stream.uniform(0.5, 2), stream.uniform(-2, -0.5)
    signal = sigmoid(cause, shift, up if rising else down, 1 + stream.exponential() / 4)
    errors = _draw_noise(stream, noise, n)
    if mechanism == "LSs":
        stream.normals(n)
        effect = location_scale_effect(signal, errors)
    else:
        effect = signal + 0.2 * errors
    return Pair(number, cause, effect, True) if stream.uniform() > 0.5 else Pair(number, effect, cause, False)


def _draw_noise(stream: RStream, noise: Noise, n: int) -> FloatArray:
    if noise.family != "SN":
        return noise.from_normal(ndtri(stream.uniforms(n)))
    delta = noise.shape / math.hypot(1, noise.shape)
    first, second = stream.normals(n), stream.normals(n)
    return np.sign(first) * (delta * first + math.sqrt(1 - delta**2) * second)
