"""`skewd compare`, and the manual's three ways from a question to a plot."""

import re
import shlex
import sys
from pathlib import Path

import pandas as pd
import pytest

from skewd.cli.main import main
from skewd.experiments.results import Results
from skewd.files import packaged

HERE = ("tracking=none", "engine.workers=1")
MANUAL = (Path(__file__).parents[2] / "docs" / "sweeps.md").read_text(encoding="utf-8")
GRAPH_METHOD = """
    import numpy as np
    from skewd import GraphMethod
    class Nothing(GraphMethod):
        rows = ("Nothing",)
        def discover(self, table, seed):
            return {"Nothing": np.zeros((table.shape[1],) * 2, int)}
"""


@pytest.fixture
def compare(bench, own_code, monkeypatch):
    """The folder of the user's code is not on the path."""
    monkeypatch.setattr(sys, "path", [entry for entry in sys.path if entry != str(own_code.folder)])
    return lambda name, *overrides: main(["compare", str(own_code.folder / f"{name}.py"), *HERE, *overrides])


def summary_of(name):
    return pd.read_csv(f"outputs/compare/{name}/summary.csv").set_index(["method", "dataset"])


def test_the_others_come_from_the_committed_results_on_the_same_items(compare, own_code, capsys):
    own_code.write_method()
    assert compare("mine", "items=10", "dataset.skew_noise.classes=['LSs(1.750)']") == 0
    assert len(list(Path("outputs").glob("store/*/*/*.json"))) == 10

    committed = Results.load(packaged("results")).tables["pairs"]
    theirs = committed.query("method == 'QCCD' and dataset == 'LSs(1.750)' and pair % 10 == 1")
    accuracy = summary_of("mine").xs("LSs(1.750)", level="dataset")["accuracy"]
    assert accuracy["QCCD"] == 100 * (theirs["score"] > 0).mean()
    assert not [method for method in accuracy.index if "CMA-ES" in method]
    (line,) = [line for line in capsys.readouterr().out.splitlines() if line.startswith("QCCD")]
    gap, low, high = map(float, re.findall(r"[-+]\d+\.\d", line))
    assert low < gap == accuracy["Mine"] - accuracy["QCCD"] < high

    latex = Path("outputs/compare/mine/summary.tex").read_text()
    assert all(
        part in latex for part in (r"\caption{Accuracy", r"\label{tab:", r"SkewD{-}LL & \textbf{100.0}")
    )
    assert r"QCCD & \textbf" not in latex


def test_a_graph_method_is_compared_on_graphs_by_workers_that_find_its_file(compare, own_code, processes):
    own_code.write("no-edges", GRAPH_METHOD)
    command = ["compare", own_code.folder / "no-edges.py", "items=3", "tracking=none", "engine.workers=2"]
    assert processes.start("skewd", *command).wait(240) == 0
    shd = summary_of("no-edges")["shd"]
    assert shd["SkewD-MV-O", "ER6"] < shd["Nothing", "ER6"] == 6


@pytest.mark.parametrize("change", ["dataset.skew_noise.n=50", "scale.max_rows=50"])
def test_other_data_are_not_compared(compare, own_code, capsys, change):
    own_code.write_method()
    assert compare("mine", "items=2", "dataset.skew_noise.mechanisms=[ANs]", change) == 0
    assert "the committed results have nothing on these data" in capsys.readouterr().err
    assert set(summary_of("mine").reset_index()["method"]) == {"Mine"}


@pytest.mark.parametrize(
    ("name", "source", "status", "message"),
    [
        ("mine", "import numpy\n\n1 / 0", 2, "ZeroDivisionError: division by zero (mine.py, line 3)"),
        ("mine", "def f(:\n", 2, "(mine.py, line 1)"),
        ("mine", "x = 1", 2, "defines no subclass of skewd.PairMethod"),
        ("mine", GRAPH_METHOD.replace("discover", "find"), 2, "lacks the method discover"),
        ("mine", GRAPH_METHOD.replace("rows =", "names ="), 2, "needs the names of its results"),
        ("mine", GRAPH_METHOD.replace("shape[1]", "shape[7]"), 1, "out of range (mine.py, line 7)"),
        ("json", GRAPH_METHOD, 2, "another module named json"),
    ],
)
def test_a_fault_in_the_file_is_named_with_its_line(compare, own_code, capsys, name, source, status, message):
    own_code.write(name, source)
    assert compare(name, "items=1") == status
    assert message in capsys.readouterr().err


HOW_TOS = re.findall(r"```sh\n(skewd (?:run|compare) .*?)```\n\n!\[", MANUAL, re.DOTALL)


@pytest.mark.parametrize("number", range(3))
def test_the_manuals_commands_end_with_a_plot(compare, own_code, monkeypatch, capsys, number):
    (method,) = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    own_code.write("my_rule", method)
    monkeypatch.chdir(own_code.folder)
    arguments = [text for text in shlex.split(HOW_TOS[number].replace("\\\n", "")) if "items=" not in text]
    assert main([*arguments[1:], "items=1", *HERE]) == 0
    said = capsys.readouterr().err
    assert "Warning" not in said
    assert Path(re.search(r"The plot is (\S+png)", said)[1]).stat().st_size > 10_000
