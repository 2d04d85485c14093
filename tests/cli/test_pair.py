import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import skewd
from skewd.cli.main import main
from skewd.experiments.registry import load_method
from skewd.files import packaged

WEATHER = packaged("data", "examples/weather.csv")

rng = np.random.default_rng(0)
CAUSE = rng.normal(size=400)
NOISE = 0.08 * rng.gamma(3, size=400)
EFFECT = np.tanh(1.5 * CAUSE) + NOISE
HEAVY = rng.standard_t(1.5, size=400)


def replaced(values, **at):
    values = values.copy()
    for row, value in enumerate(at.values()):
        values[row] = value
    return values


@pytest.fixture
def run(capsys):
    def run(*arguments):
        try:
            status = main(["pair", *map(str, arguments)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def answer(run):
    def answer(*arguments):
        status, out, err = run(*arguments, "--json")
        assert status == 0, err
        return json.loads(out, parse_constant=pytest.fail)

    return answer


@pytest.fixture
def saved(tmp_path):
    def save(**columns):
        pd.DataFrame({name: pd.Series(v) for name, v in columns.items()}).to_csv(path, index=False)
        return path

    path = tmp_path / "table.csv"
    return save


def test_the_command_gives_the_library_s_answer(answer):
    table = pd.read_csv(WEATHER)
    expected = skewd.infer_direction(table.altitude, table.temperature, "ll", bootstrap=3, random_state=5)
    record = answer(WEATHER, "--rule", "LL", "--bootstrap", 3, "--seed", 5)
    assert "'station'" in record.pop("notes")[0]
    assert record == expected.to_dict()
    assert (record["cause"], record["n"], record["n_dropped"]) == ("altitude", 496, 4)


def test_the_text_names_the_columns_and_progress_goes_to_standard_error(run):
    status, out, err = run(WEATHER, "--bootstrap", 2)
    assert (status, out.partition(", with ")[0]) == (0, "altitude → temperature")
    assert "Note: Left out 'station'" in out
    assert "2/2" in err


def test_reordering_the_columns_only_relabels_the_answer(answer, saved):
    forward, backward = answer(saved(a=CAUSE, b=EFFECT)), answer(saved(b=EFFECT, a=CAUSE))
    assert (forward["direction"], backward["direction"]) == ("x->y", "y->x")
    assert forward["cause"] == backward["cause"] == "a"
    assert forward["score"] == pytest.approx(-backward["score"])
    assert answer(saved(b=EFFECT, a=CAUSE), "--x", "A", "--y", "1") == forward


def test_every_format_and_reading_flag_gives_the_same_score(answer, tmp_path, monkeypatch):
    table, score = pd.read_csv(WEATHER), answer(WEATHER)["score"]
    table.to_excel(tmp_path / "t.xlsx", sheet_name="data")
    table.to_parquet(tmp_path / "t.parquet")
    assert answer(tmp_path / "t.xlsx", "--sheet", "data")["score"] == score
    assert answer(tmp_path / "t.parquet")["score"] == score
    text = "a~b~c\n" + table.to_csv(index=False, sep="~", decimal=",", na_rep="rien")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode("cp500"))))
    flags = "--delimiter ~ --decimal , --thousands none --encoding cp500 --header-row 2 --missing rien"
    assert answer("-", *flags.split())["score"] == score


@pytest.mark.parametrize(
    ("a", "b", "dropped", "warning"),
    [
        (replaced(CAUSE, gap=np.nan, high=np.inf, low=-np.inf), EFFECT, 3, "missing or infinite"),
        (CAUSE, replaced(EFFECT, outlier=1e9), 1, "outlier"),
        (CAUSE.round(1), EFFECT.round(1), 0, ""),
        (CAUSE * 1e150, EFFECT * 1e-150, 0, ""),
        (CAUSE + 1e12, EFFECT - 1e10, 0, ""),
        ((CAUSE * 1000).astype(int), EFFECT.astype(np.float32), 0, ""),
    ],
    ids=["gaps", "outlier", "rounded", "magnitudes", "offsets", "integer and float32"],
)
def test_hard_data_get_the_right_answer(answer, saved, a, b, dropped, warning):
    record = answer(saved(a=a, b=b))
    assert (record["cause"], record["n_dropped"]) == ("a", dropped)
    assert warning in " ".join(record["warnings"])


def test_a_heavy_tailed_cause_gets_the_right_answer_or_a_warning(answer, saved):
    record = answer(saved(a=HEAVY, b=np.tanh(HEAVY) + NOISE))
    assert record["cause"] == "a" or "heavy tails" in " ".join(record["warnings"])


@pytest.mark.parametrize(
    ("b", "reason"),
    [
        (CAUSE, "exact"),
        (-2.5 * CAUSE, "exact"),
        (NOISE, "independent"),
        (CAUSE + rng.normal(size=400), "linear"),
    ],
    ids=["duplicate", "proportional", "independent", "linear Gaussian"],
)
def test_undecided_is_an_answer(answer, saved, b, reason):
    record = answer(saved(a=CAUSE, b=b))
    assert (record["direction"], record["cause"], record["effect"]) == ("undecided", None, None)
    assert reason in record["reason"]


@pytest.mark.parametrize("method", [(), ("--method", "igci")])
@pytest.mark.parametrize(
    ("b", "message"),
    [
        (np.full(400, 7.5), "'b' is constant"),
        (EFFECT[:5], "not 5"),
        ([*EFFECT[:10], "oops", *EFFECT[11:]], "'oops' (line 12)"),
    ],
    ids=["constant", "few rows", "stray word"],
)
def test_unusable_data_get_a_message(run, saved, b, message, method):
    status, out, err = run(saved(a=CAUSE, b=b), "--json", *method)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("flags", [("--rule", "ll"), ("--method", "igci")])
def test_only_the_default_rule_takes_a_column_with_few_values(run, answer, saved, flags):
    file = saved(a=CAUSE, b=(EFFECT > 0).astype(int))
    assert list(answer(file)["evidence"]) == ["auto"]
    status, _, err = run(file, *flags)
    assert (status, "2 distinct" in err) == (2, True)


def test_a_column_of_text_can_be_a_cause_or_be_adjusted_for(answer, saved):
    rng = np.random.default_rng(0)
    level = rng.integers(0, 3, 400)
    noise = 0.3 * rng.gamma(2, size=(2, 400))
    file = saved(site=np.array(["north", "east", "south"])[level], a=level + noise[0], b=noise[1] - level**2)
    assert answer(file, "--x", "a", "--y", "site")["cause"] == "site"
    adjusted = answer(file, "--given", "site")
    assert (adjusted["direction"], adjusted["given"]) == ("undecided", ["site"])
    assert "Given 'site'" in adjusted["reason"]


def test_the_least_confidence_can_be_raised(answer, run):
    record = answer(WEATHER, "--min-confidence", 0.999)
    assert (record["direction"], record["leaning"]) == ("undecided", "x->y")
    assert 0.7 < record["confidence"] < 0.999
    assert run(WEATHER, "--min-confidence", 80)[0] == 2


def test_a_shorter_column_is_reported_as_missing_values(answer, saved):
    record = answer(saved(a=CAUSE, b=EFFECT[:350]))
    assert (record["cause"], record["n"], record["n_dropped"]) == ("a", 350, 50)


def test_another_method_runs_on_the_same_rows(answer, saved, tmp_path):
    method, row = load_method("igci")
    record = answer(
        saved(a=replaced(CAUSE, gap=np.nan), b=EFFECT), "--method", "IgCi", "--plot", tmp_path / "p.png"
    )
    assert record["score"] == method.score(CAUSE[1:], EFFECT[1:], 0)[row]
    assert record["direction"] == ("x->y" if record["score"] > 0 else "y->x")
    assert (record["method"], record["rule"], record["n_dropped"]) == (row, None, 1)
    assert record.keys() == answer(WEATHER).keys()
    assert (tmp_path / "p.png").stat().st_size


@pytest.mark.parametrize(
    ("score", "message"), [(lambda: 1 / 0, "ZeroDivisionError"), (lambda: np.nan, "finite")]
)
def test_a_method_s_failure_is_a_message(run, monkeypatch, score, message):
    method, row = load_method("igci")
    monkeypatch.setattr(type(method), "score", lambda *_: print("chatter") or {row: score()})
    status, out, err = run(WEATHER, "--method", "igci")
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere.csv"], "cannot read nowhere.csv"),
        (["."], "cannot read ."),
        ([WEATHER, "--x", "height"], "no column 'height'"),
        ([WEATHER, "--method", "cam_graph"], "ROCHE"),
        ([WEATHER, "--method", "igci", "--bootstrap", "5"], "do not go with --method"),
        ([WEATHER, "--seed", "-1"], "whole number"),
        ([WEATHER, "--delimiter", "::"], "one character"),
    ],
)
def test_unusable_arguments(run, arguments, message):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("plot", "message"),
    [
        ("link.png", "overwrite the input"),
        ("no/plot.png", "cannot write"),
        ("dir.png", "cannot write"),
        ("p.doc", ".png"),
    ],
)
def test_a_bad_output_is_refused_before_the_data_are_read(run, tmp_path, plot, message):
    (table := tmp_path / "table.csv").write_text("not a table")
    (tmp_path / "link.png").hardlink_to(table)
    (tmp_path / "dir.png").mkdir()
    status, _, err = run(table, "--plot", tmp_path / plot)
    assert status == 2
    assert message in err
    assert table.read_text() == "not a table"


def test_a_failed_run_leaves_outputs_as_they_were(run, tmp_path):
    (tmp_path / "old.png").write_text("old")
    for name in ("old.png", "new.png"):
        assert run(WEATHER, "--x", "height", "--plot", tmp_path / name)[0] == 2
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.png", "old")]


@pytest.mark.parametrize("compiled", [False, True])
def test_the_first_compilation_is_announced(run, monkeypatch, compiled):
    monkeypatch.setattr("skewd.numerics.compiled.is_compiled", lambda _: compiled)
    assert ("Compiling" in run(WEATHER)[2]) != compiled


def test_an_ascii_terminal_gets_ascii(saved, monkeypatch):
    monkeypatch.setattr(sys, "stdout", terminal := io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main(["pair", str(saved(Höhe=CAUSE, **{"b\x1b[2J": EFFECT}))]) == 0
    assert terminal.buffer.getvalue().startswith(rb"H\xf6he -> b\x1b[2J")


@pytest.mark.parametrize("command", ["pair", "graph"])
def test_help_loads_no_numerical_library(command):
    arguments = [sys.executable, "-X", "importtime", "-m", "skewd", command, "--help"]
    process = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert "--delimiter" in process.stdout
    assert not any(library in process.stderr for library in ("numpy", "pandas", "pyarrow", "rich"))


def test_a_suspected_code_for_missing_values_is_a_warning(run, tmp_path):
    path = tmp_path / "coded.csv"
    pd.DataFrame({"gas": CAUSE, "sensor": replaced(EFFECT, a=-200, b=-200, c=-200)}).to_csv(path, index=False)
    assert "Warning: Column 'sensor' has -200 in 3 of its rows" in run(path)[1]
    record = json.loads(run(path, "--json")[1])
    assert record["warnings"][0].endswith("--missing -200")
    assert record["warnings"][0] in record["notes"]
    assert "far from" not in run(path, "--missing", "-200")[1]


def test_the_text_of_the_default_rule_never_fits_the_papers_model(monkeypatch):
    monkeypatch.setattr("skewd.pairs.rules.PaperModel.fit", None)
    assert main(["pair", str(packaged("data", "examples/weather.csv"))]) == 0
