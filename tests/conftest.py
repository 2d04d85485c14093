import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

os.environ["SKEWD_OFFLINE"] = "1"  # no test downloads, except from a server of its own

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


def _folder(variable, what):
    folder = os.environ.get(variable)
    if not folder or not Path(folder).is_dir():
        pytest.skip(f"set {variable} to {what}")
    return Path(folder)


@pytest.fixture(scope="session")
def mirror():
    return _folder("SKEWD_BENCHMARKS", "a local mirror of the benchmarks")


@pytest.fixture(scope="session")
def reference():
    return _folder("SKEWD_REFERENCE", "a folder with published_scores.csv and CE-Multi_first5_pairs.csv")


@pytest.fixture
def rng():
    return np.random.default_rng(0)
