"""The tutorial's commands run, and print the lines that it shows."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from skewd.cli.main import main

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "data/examples"
TUTORIAL = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
STEPS = re.findall(r"^\$ (skewd .*)\n((?:(?!\$ |```).*\n)*)", TUTORIAL, re.MULTILINE)


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "data/examples")
    monkeypatch.chdir(tmp_path)


def test_no_command_escapes_the_test():
    assert len(STEPS) == len(re.findall(r"^\W*skewd (pair|graph)", TUTORIAL, re.MULTILINE)) > 0


@pytest.mark.parametrize(("command", "shown"), STEPS, ids=[command for command, _ in STEPS])
def test_a_command_prints_the_answer_shown(command, shown, capsys):
    arguments = shlex.split(command)[1:]
    assert main(arguments) == 0
    out = capsys.readouterr().out
    assert out.startswith(shown.split("\n")[0].removesuffix(" ..."))
    if arguments[0] == "graph" and shown:
        assert set(re.findall(r"\w+ → \w+", out)) == set(re.findall(r"\w+ → \w+", shown))
    assert all(Path(name).stat().st_size for name in arguments if re.search(r"\.(png|dot|csv)$", name))


def test_the_python_example(capsys):
    (code,) = re.findall(r"```python\n(.*?)```", TUTORIAL, re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*  # (.*)", code)


def test_the_examples_are_what_their_script_writes(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts/make_examples.py", tmp_path / "new"], check=True)
    made, shipped = (
        {f.name: f.read_text() for f in folder.iterdir()} for folder in (tmp_path / "new", EXAMPLES)
    )
    assert made == shipped
