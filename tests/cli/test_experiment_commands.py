"""Help and usage errors. What the commands do is tested with the experiments and the data."""

import socket

import pytest

from skewd.cli.main import main


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def status_of(command):
    try:
        return main(command.split())
    except SystemExit as stop:
        return stop.code or 0


@pytest.mark.parametrize("command", ["replicate", "run", "verify", "ui", "data"])
def test_help_leaves_no_files(command, capsys, tmp_path):
    assert status_of(f"{command} --help") == 0
    assert f"usage: skewd {command}" in capsys.readouterr().out
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("replicate --multirun", "unrecognized arguments"),
        ("run --colour", "unrecognized arguments"),
        ("verify", "No results"),
        ("verify --per-experiment 0", "at least 1"),
        ("ui --port 70000", "65535"),
        ("data delete", "invalid choice"),
        ("data fetch", "SKEWD_OFFLINE forbids"),
    ],
)
def test_usage_errors(command, message, capsys):
    assert status_of(command) == 2
    assert message in capsys.readouterr().err


def test_ui_names_a_taken_port_and_missing_results(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert status_of(f"ui --port {port}") == 2
    assert "Choose another with --port" in capsys.readouterr().err
    assert status_of(f"ui --port {port} --load nowhere") == 2
    assert "No results" in capsys.readouterr().err


def test_a_list_that_depends_on_the_scale_can_be_printed_resolved(capsys):
    assert status_of("run experiment=solver_agreement scale=sample --cfg job --resolve") == 0
    assert "names:\n    - Tue\n" in capsys.readouterr().out
