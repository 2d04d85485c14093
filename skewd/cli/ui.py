"""``skewd ui``: MLflow's pages for the embedded store, on loopback only."""

import argparse
import os
import socket
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from skewd.errors import InputError
from skewd.files import packaged

if TYPE_CHECKING:
    from skewd.tracking.tracker import Tracker

HOST = "127.0.0.1"
_UNNEEDED = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_ENABLE_AI_GATEWAY": "false"}


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="skewd ui", description=f"Browse the runs in MLflow, served on {HOST} only. Ctrl-C stops it."
    )
    add = parser.add_argument
    add(
        "--output",
        metavar="DIR",
        type=Path,
        default=Path("outputs"),
        help="of the runs; default: %(default)s",
    )
    add("--port", metavar="P", type=int, default=5000, help="default: %(default)s")
    add(
        "--load",
        metavar="RESULTS_DIR",
        type=Path,
        nargs="?",
        const=packaged("results"),
        help="first log stored results; without a folder, the committed ones",
    )
    arguments = parser.parse_args(argv)
    if not 0 < arguments.port < 2**16:
        parser.error("--port must be from 1 to 65535")
    _require_free(arguments.port)

    from skewd.tracking.client import ENVIRONMENT
    from skewd.tracking.tracker import Tracker

    tracker = Tracker(arguments.output)
    address = f"http://{HOST}:{arguments.port}/"
    if arguments.load or not tracker.is_empty():
        _prepare(tracker, arguments.load, address)
    else:
        print(f"{arguments.output} has no runs yet, so it gets the committed results.", flush=True)
        _while_the_server_starts(lambda: _prepare(tracker, packaged("results"), address))
    command = [sys.executable, "-m", "mlflow", "server", "--backend-store-uri", tracker.uri, "--workers", "1"]
    command += ["--host", HOST, "--port", str(arguments.port), "--uvicorn-opts", "--log-level warning"]
    command += ["--artifacts-destination", str(arguments.output / "artifacts")]
    # MLflow takes over this process, so that whatever stops the command stops the server.
    os.execve(sys.executable, command, ENVIRONMENT | _UNNEEDED | dict(os.environ))


def _prepare(tracker: "Tracker", results: Path | None, address: str) -> None:
    from skewd.tracking.pages import ALL_EXPERIMENTS, MAIN

    if results:
        _load(tracker, results)
    links = tracker.prepare_for_browsing()
    print(f"Starting MLflow. The results are at {address}{links[MAIN]}")
    print(f"All experiments are at {address}{ALL_EXPERIMENTS}", flush=True)


def _while_the_server_starts(work: Callable[[], None]) -> None:
    """Each takes some seconds, so a second process does the work where there can be one."""
    if not hasattr(os, "fork"):
        work()
    elif os.fork() == 0:
        try:
            work()
        except Exception as error:
            print(f"skewd ui: {error}", file=sys.stderr, flush=True)
        finally:
            os._exit(0)


def _load(tracker: "Tracker", folder: Path) -> None:
    from skewd.experiments.results import Results
    from skewd.replication import ending_of, parent_of

    results = Results.load(folder)
    print(f"Loading {sum(1 for _ in results.runs()):,} runs from {folder}", flush=True)
    scale = "sample" if results.is_sample else "full"
    destination = folder.resolve().parent
    parent = parent_of(destination, scale, f"skewd replicate scale={scale}")
    print(f"{tracker.log(results, command=parent.command, parent=parent):,} of them are new", flush=True)
    tracker.end(parent, ending_of(results, destination))


def _require_free(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        reason = os.strerror(error.errno or 0).lower()
        raise InputError(f"Port {port} cannot be used ({reason}). Choose another with --port.") from error
