"""The entry points in ``scripts/`` hand their arguments to the commands, and pass on the exit status."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).parents[1] / "scripts"


def run_script(name, arguments, folder):
    command = [sys.executable, SCRIPTS / f"{name}.py", *arguments.split()]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [("replicate", "experiments=[nothing]", "nothing"), ("report", "--results nowhere", "nowhere")],
)
def test_an_error_of_the_command_comes_through(name, arguments, message, tmp_path):
    finished = run_script(name, arguments, tmp_path)
    assert finished.returncode == 2
    assert finished.stderr.startswith(f"skewd {name}: ")
    assert message in finished.stderr


def test_run_sweeps_its_overrides(tmp_path):
    data = "dataset.skew_noise.pairs=2 dataset.skew_noise.noise=SN:20 dataset.skew_noise.mechanisms=[ANs]"
    overrides = f"experiment=skew_noise method=igci tracking=none engine.workers=1 {data}"
    finished = run_script("run", f"{overrides} dataset.skew_noise.n=30,40 --multirun", tmp_path)
    assert finished.returncode == 0, finished.stderr
    assert finished.stdout.splitlines()[2].split()[-2:] == ["30", "40"]
    assert len(list(tmp_path.glob("outputs/store/**/*.json"))) == 4
