"""What holds for every configured baseline."""

import importlib.util
from dataclasses import replace
from importlib.resources import files

import numpy as np
import pytest
from hydra.utils import instantiate
from omegaconf import OmegaConf

from skewd.errors import InputError
from skewd.methods.base import GraphMethod, PairMethod


def configured(kind, but=()):
    for path in sorted(files("skewd.conf").joinpath("method").iterdir(), key=str):
        if "skewd.baselines." in path.read_text(encoding="utf-8"):
            name = path.name.removesuffix(".yaml")
            method = instantiate(OmegaConf.create(path.read_text(encoding="utf-8"))[name])
            missing = name.startswith("cdt") and importlib.util.find_spec("torch") is None
            if isinstance(method, kind) and name not in but:
                yield pytest.param(method, id=name, marks=pytest.mark.skipif(missing, reason="needs torch"))


SYMMETRIC = list(configured(PairMethod, but=["carefl_runner"]))


def shortened(method):
    return replace(method, **{field: 100 for field in ("steps", "epochs") if hasattr(method, field)})


def pair(kind):
    rng = np.random.default_rng(0)
    x = rng.standard_t(1.5, 300) if kind == "heavy tails" else rng.normal(size=300)
    y = 3 * np.tanh(x) + 0.5 * rng.normal(size=300)
    if kind == "ties":
        return np.round(2 * x), np.round(y)
    return (np.sign(x), y) if kind == "binary" else (x, y)


@pytest.mark.parametrize("kind", ["smooth", "ties", "binary", "heavy tails"])
@pytest.mark.parametrize("method", SYMMETRIC)
def test_swapping_the_variables_negates_the_score(method, kind):
    method, (x, y) = shortened(method), pair(kind)
    forward, backward = method.score(x, y, seed=3), method.score(y, x, seed=3)
    assert tuple(forward) == method.rows
    for row, score in forward.items():
        assert score == pytest.approx(-backward[row], rel=1e-9, abs=0)
        assert np.isfinite(score)
        assert score != 0 or kind != "smooth" or row == "Fewer values"  # which needs ties


@pytest.mark.parametrize("method", SYMMETRIC)
def test_a_variable_and_its_copy_get_no_direction(method):
    x, _ = pair("ties")
    assert set(shortened(method).score(x, x.copy(), seed=0).values()) == {0}


@pytest.mark.parametrize("method", [*configured(PairMethod), *configured(GraphMethod)])
def test_unusable_data_are_refused(method):
    x, y = pair("smooth")
    cases = {"constant": (x, 0 * y), "missing": (x, np.where(y > 2, np.nan, y)), "at least": (x[:3], y[:3])}
    for message, columns in cases.items():
        if isinstance(method, PairMethod):
            call, arguments = method.score, columns
        else:
            call, arguments = method.discover, [np.column_stack(columns)]
        with pytest.raises(InputError, match=message):
            call(*arguments, seed=0)
