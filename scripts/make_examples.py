"""Write the example tables. They are simulated, so their true causes are known."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import skewnorm

from skewd.arrays import FloatArray


def skewed(rng: np.random.Generator, n: int, shape: float) -> FloatArray:
    """Draw skew-normal noise with mean 0 and variance 1."""
    noise = skewnorm(shape)
    return (noise.rvs(n, random_state=rng) - noise.mean()) / noise.std()


def weather(n: int = 500) -> pd.DataFrame:
    """altitude -> temperature, beside a station code and with a few gaps."""
    rng = np.random.default_rng(1)
    altitude = np.abs(rng.normal(1400, 520, n))
    height = np.tanh((altitude - 1300) / 700)
    temperature = 4 - 7 * height + (1.3 + 0.7 * height) * skewed(rng, n, -6)
    temperature[rng.choice(n, 4, replace=False)] = np.nan
    return pd.DataFrame(
        {
            "station": [f"S{i:03}" for i in range(1, n + 1)],
            "altitude": altitude.round().astype(int),
            "temperature": temperature.round(2),
        }
    )


def field(n: int = 600) -> pd.DataFrame:
    """rain -> moisture, sunshine -> moisture, moisture -> growth, fertiliser -> growth, growth -> harvest."""
    rng = np.random.default_rng(2)
    rain, sunshine, fertiliser = rng.uniform((200, 4, 0), (900, 10, 160), (n, 3)).T
    wet = np.tanh((rain - 520) / 170) - 0.7 * np.tanh((sunshine - 7) / 1.3)
    moisture = 27 + 7 * wet + (1.5 + 0.5 * wet) * skewed(rng, n, 6)
    fed = np.tanh((moisture - 25) / 6) + 0.8 * np.tanh((fertiliser - 60) / 40)
    growth = 70 + 18 * fed + (4 + 1.5 * fed) * skewed(rng, n, 6)
    tall = np.tanh((growth - 70) / 20)
    harvest = 6 + 2.5 * tall + (0.45 + 0.25 * tall) * skewed(rng, n, -6)
    names = ("rain", "sunshine", "fertiliser", "moisture", "growth", "harvest")
    table = pd.DataFrame(
        np.column_stack([rain, sunshine, fertiliser, moisture, growth, harvest]), columns=names
    )
    table.insert(0, "plot_id", range(1, n + 1))
    return table.round(2)


def heights(n: int = 400) -> pd.DataFrame:
    """parent -> child, but linear with Gaussian noise, so that no method can tell."""
    rng = np.random.default_rng(3)
    parent = rng.normal(172, 7, n)
    return pd.DataFrame({"parent": parent, "child": 62 + 0.65 * parent + rng.normal(0, 5, n)}).round(1)


def main() -> None:
    """Write each table as CSV."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parents[1] / "data/examples")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for make in (weather, field, heights):
        make().to_csv(folder / f"{make.__name__}.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
