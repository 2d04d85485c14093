import importlib
import os
import shutil
import socket
import subprocess
import sys
import textwrap
import time
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from skewd.cli.main import main
from skewd.experiments.config import compose_config, key_of
from skewd.experiments.results import Results
from skewd.experiments.runner import run_experiment
from skewd.tracking.tracker import Tracker


class Bench:
    """A tiny experiment in a folder: a method, by default from ``toy_methods``, on eight pairs."""

    def __init__(self, folder):
        self.folder, self.output = folder, folder / "output"

    def overrides(self, *more, method="Toy"):
        return [
            "method=igci",
            f"method.igci._target_={method if '.' in method else f'toy_methods.{method}'}",
            *([f"+method.igci.folder='{self.folder}'"] if method == "Toy" else []),
            *(f"dataset.skew_noise.{text}" for text in ("n=30", "pairs=8", "mechanisms=[LSs]", "skewness=1")),
            f"output='{self.output}'",
            "tracking.enabled=false",
            "++engine.workers=1",
            *more,
        ]

    def sweep(self, *more, **choice):
        """Run a sweep whose overrides replace the bench's own, and return its exit status."""
        given = set(map(key_of, more))
        return main(["run", *(t for t in self.overrides(**choice) if key_of(t) not in given), *more, "-m"])

    def summary(self, suffix):
        return max(self.output.glob(f"sweeps/*/summary.{suffix}"))

    def config(self, *more, **choice):
        return compose_config(self.overrides(*more, **choice))

    def run(self, *more, **choice):
        return run_experiment(self.config(*more, **choice))

    def calls(self):
        """The pair's number and the process id of each call of the toy method."""
        return sorted(tuple(map(int, path.name.split("-")[1:3])) for path in self.folder.glob("call-*"))

    def stored(self):
        return len(list(self.output.glob("store/*/*/*.json")))

    def assert_equals_local_run(self, results):
        """Compare with a computation of its own, in this process and with an empty store."""
        expected = self.run(f"output='{self.folder / 'local'}'").results.tables["pairs"]
        columns = ["dataset", "pair", "method", "score", "weight", "error"]
        assert results.tables["pairs"][columns].to_dict("list") == expected[columns].to_dict("list")


@pytest.fixture
def bench(tmp_path, monkeypatch):
    here = Path(__file__).parent
    monkeypatch.syspath_prepend(here)
    monkeypatch.setenv("PYTHONPATH", str(here), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)
    return Bench(tmp_path)


class OwnCode:
    """A user's own modules, in a folder on the path."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, source):
        """Write a module, and forget all that are loaded from here, as a new process would."""
        path = self.folder / f"{name.replace('.', '/')}.py"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(source))
        self.forget()

    def write_method(self, name="mine", head="", body="value = 1.0"):
        self.write(
            name,
            f"""
            from skewd import PairMethod
            {head}
            class Mine(PairMethod):
                rows = ("Mine",)
                def __init__(self, **settings):
                    vars(self).update(settings)
                def score(self, x, y, seed):
                    {body}
                    return {{"Mine": value}}
            """,
        )

    def forget(self):
        places = {name: repr(getattr(module, "__spec__", "")) for name, module in list(sys.modules.items())}
        for name in [name for name, place in places.items() if str(self.folder) in place]:
            del sys.modules[name]
        importlib.invalidate_caches()


@pytest.fixture
def own_code(tmp_path, monkeypatch):
    code = OwnCode(tmp_path / "code")
    code.folder.mkdir()
    monkeypatch.syspath_prepend(code.folder)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # Python would miss two edits within a second
    yield code
    code.forget()


@pytest.fixture(scope="session")
def _empty_database(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mlflow")
    Tracker(folder).log(Results())
    return folder / "mlflow.db"


@pytest.fixture
def tracker(bench, _empty_database):
    """The bench's MLflow store. Creating one takes seconds, so it is copied."""
    bench.output.mkdir()
    shutil.copy(_empty_database, bench.output)
    return Tracker(bench.output)


@pytest.fixture
def reports(monkeypatch):
    """The experiments behind each report that is asked for. None is built: that has tests of its own."""
    asked = []
    builder = SimpleNamespace(build_report=lambda results, folder: asked.append(list(results.experiments)))
    monkeypatch.setitem(sys.modules, "skewd.report.build", builder)
    return asked


class Processes:
    """Starts Python modules, and ends them and their children with the test."""

    def __init__(self):
        self._started = []

    def start(self, *arguments, without=None, **options):
        """``without`` names a package that the process cannot import."""
        hiding = f"import runpy, sys; sys.modules[{without!r}] = None; "
        hiding += "runpy.run_module(sys.argv.pop(1), run_name='__main__')"
        python = [sys.executable, "-c", hiding] if without else [sys.executable, "-m"]
        self._started.append(subprocess.Popen([*python, *map(str, arguments)], **options))
        return self._started[-1]

    def end(self, process):
        if process.poll() is None:
            for member in [*psutil.Process(process.pid).children(recursive=True), process]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        process.wait()

    def end_all(self):
        for process in self._started:
            self.end(process)

    @staticmethod
    def wait_until(condition, *needed):
        """Wait, for as long as the ``needed`` processes run. The limit only keeps a fault from hanging."""
        deadline = time.monotonic() + 240
        while not condition():
            assert all(process.poll() is None for process in needed), "a process ended early"
            assert time.monotonic() < deadline, "the condition never came true"
            time.sleep(0.1)

    @staticmethod
    def are_gone(members):
        for member in members:
            with suppress(psutil.NoSuchProcess):
                if member.status() != psutil.STATUS_ZOMBIE:
                    return False
        return True

    @staticmethod
    def free_port():
        with socket.create_server(("127.0.0.1", 0)) as server:
            return server.getsockname()[1]

    @staticmethod
    def listens(port):
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture
def processes():
    started = Processes()
    yield started
    started.end_all()
