import os
import sys
from importlib.util import find_spec

import numpy as np
import pytest

from skewd.baselines.cdt_pairwise import CdtPairwise
from skewd.baselines.igci import Igci
from skewd.errors import InputError

needs_torch = pytest.mark.skipif(
    find_spec("torch") is None and not os.environ.get("SKEWD_REQUIRE_TORCH"), reason="install the cdt extra"
)


@pytest.fixture
def pair():
    rng = np.random.default_rng(0)
    x = rng.uniform(-1, 1, 500)
    return x, x**3 + 0.02 * rng.normal(size=500)


def test_without_torch_the_error_names_the_extra(pair, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(InputError, match=r"\.\[cdt\]"):
        CdtPairwise("IGCI").score(*pair, seed=0)


@needs_torch
def test_cdts_igci_is_our_standardised_one_in_nats(pair):
    expected = np.log(2) * Igci().score(*pair, seed=0)["IGCI-G-std"]
    assert CdtPairwise("IGCI").score(*pair, seed=0) == pytest.approx({"cdt-IGCI": expected})


@needs_torch
def test_reci_orients_a_nearly_deterministic_pair(pair):
    assert CdtPairwise("RECI").score(*pair, seed=0)["cdt-RECI"] > 0


@needs_torch
def test_an_unknown_model_is_refused_with_the_known_ones(pair):
    with pytest.raises(InputError, match=r"no pairwise method 'RICE'.*RECI"):
        CdtPairwise("RICE").score(*pair, seed=0)
