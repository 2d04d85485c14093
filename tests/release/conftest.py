"""What a program written against release d04dde8 or e073da7 may rely on.

These tests use the public interface alone. All pass on e073da7, and all but those named after it pass on d04dde8.
They allow additions, and fix only results that any sound method gives. If one fails, restore the interface; do not
edit the test.
"""

import json
import sys
from importlib.metadata import entry_points

import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="session")
def chain():
    """A table with a -> b -> c, so strong that any method finds a and b adjacent."""
    rng = np.random.default_rng(0)
    a = rng.normal(size=150)
    b = np.tanh(2 * a) + 0.1 * rng.gamma(2, size=150)
    c = b**2 + 0.1 * rng.gamma(2, size=150)
    return pd.DataFrame({"a": a, "b": b, "c": c})


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Return a function that runs the installed ``skewd`` command in an empty folder and gives its output."""
    (script,) = entry_points(group="console_scripts", name="skewd")
    monkeypatch.chdir(tmp_path)

    def run(line, *more, status=0):
        arguments = [*line.split(), *map(str, more)]
        monkeypatch.setattr(sys, "argv", ["skewd", *arguments])
        try:
            found = script.load()(arguments)
        except SystemExit as stop:
            found = stop.code
        printed = capsys.readouterr()
        assert (found or 0) == status, printed.err
        return printed.out

    return run


@pytest.fixture
def answer(command, chain):
    """Return a function that gives a command's JSON. The chain is in ``chain.csv``."""
    chain.to_csv("chain.csv", index=False)
    return lambda line, *more: json.loads(command(line, *more, "--json"))
