"""The cache of machine code never serves stale code, and gives the numbers that fresh code gives."""

import os
import subprocess
import sys

import pytest

from skewd.numerics import compiled

KERNELS = {
    "by name": "from toy_constants import VALUE\n@kernel\ndef use(): return VALUE[0]",
    "through its module": "import toy_constants\n@kernel\ndef use(): return toy_constants.VALUE[0]",
    "through a helper": "from toy_helper import helper\n@kernel\ndef use(): return helper()",
}
HELPER = """
from skewd.numerics.compiled import inlined
from toy_constants import VALUE
@inlined
def helper(): return VALUE[0]
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Import a kernel afresh, as a new process would, with the same cache folder."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "toy_helper.py").write_text(HELPER)

    def forget():
        for name in ("toy_constants", "toy_helper", "toy_kernel"):
            sys.modules.pop(name, None)
            compiled._digests.pop(name, None)

    def load(source, constant):
        forget()
        (tmp_path / "toy_constants.py").write_text(f"import numpy\nVALUE = {constant}")
        if not (tmp_path / "toy_kernel.py").exists():
            (tmp_path / "toy_kernel.py").write_text(f"from skewd.numerics.compiled import kernel\n{source}")
        return __import__("toy_kernel").use

    yield load
    forget()


@pytest.mark.parametrize("form", ["({},)", "numpy.array([{}])"])
@pytest.mark.parametrize("route", KERNELS)
def test_a_changed_constant_of_another_module_is_compiled_in(load, route, form):
    assert load(KERNELS[route], form.format(25.0))() == 25
    assert compiled.is_compiled(load(KERNELS[route], form.format(25.0)))
    assert load(KERNELS[route], form.format(30.0))() == 30


def test_changed_options_compile_afresh(load, monkeypatch):
    load(KERNELS["by name"], "(1.0,)")()
    monkeypatch.setitem(compiled.OPTIONS, "fastmath", {"contract"})
    assert not compiled.is_compiled(load(KERNELS["by name"], "(1.0,)"))


def test_fresh_and_cached_kernels_give_the_same_bits(tmp_path):
    """ROCHE trains for long enough to amplify a difference in the last bit to 0.2 %."""
    code = (
        "import numpy as np; from skewd.baselines.roche import Roche;"
        "x, e = np.random.default_rng(0).normal(size=(2, 200));"
        "print(Roche().score(x, np.tanh(x) + e / 5, 0))"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    fresh, cached = (subprocess.check_output([sys.executable, "-c", code], env=environment) for _ in range(2))
    assert fresh == cached


def test_an_unwritable_cache_folder_serves_no_stale_code(load, tmp_path):
    (tmp_path / "cache").touch()  # a file in its place stops even the superuser
    assert load(KERNELS["through a helper"], "(25.0,)")() == 25
    assert compiled.is_compiled(load(KERNELS["through a helper"], "(25.0,)"))
    assert load(KERNELS["through a helper"], "(30.0,)")() == 30


def test_with_no_folder_to_write_to_nothing_is_cached(load, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "last resort of numba"))
    (tmp_path / "cache").touch()
    (tmp_path / "__pycache__").touch()
    assert load(KERNELS["through a helper"], "(25.0,)")() == 25
    assert load(KERNELS["through a helper"], "(30.0,)")() == 30


def test_without_compilation_the_numbers_are_the_same():
    code = (
        "import numpy as np, skewd; from skewd.numerics.compiled import is_compiled;"
        "from skewd.numerics.design import add_predictors; is_compiled(add_predictors);"
        "x, e = np.random.default_rng(0).normal(size=(2, 40)); y = np.tanh(x) + np.exp(e) / 5;"
        "print(skewd.SkewNormalRegressor(1.0, 1.0).fit(x[:, None], y).loglik_, *skewd.hsic_test(x, y))"
    )

    def numbers(disable):
        environment = os.environ | {"NUMBA_DISABLE_JIT": disable}
        return list(
            map(float, subprocess.check_output([sys.executable, "-c", code], env=environment).split())
        )

    assert numbers("1") == pytest.approx(numbers("0"), rel=1e-5)
