"""A stored result belongs to the code that computed it."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest

import skewd
from skewd.datasets.items import Pair
from skewd.errors import InputError
from skewd.experiments import provenance
from skewd.experiments.config import build, compose_config
from skewd.experiments.digests import item_digest
from skewd.experiments.origins import reused_rows
from skewd.experiments.registry import method_names
from skewd.experiments.sources import sources_of

MINE = {"method": "mine.Mine"}
REUSE = "store.reuse_other_code=true"


def scores(finished):
    return set(finished.results.tables["pairs"]["score"].abs())


@pytest.mark.parametrize(
    ("head", "body"),
    [
        ("from lab.parts.helper import VALUE", "value = VALUE"),
        ("", "import lab.parts.helper as helper; value = helper.VALUE"),
        ("", "from .parts import helper; value = helper.VALUE"),
        ("import importlib", "value = importlib.import_module('lab.parts.helper').VALUE"),
        ("from between import *", "value = VALUE"),
    ],
)
def test_an_edit_to_anything_imported_gives_fresh_results(bench, own_code, head, body):
    own_code.write("lab.__init__", "")
    own_code.write("between", "from lab.parts.helper import VALUE")
    own_code.write_method("lab.mine", head, body)
    for value, computed in ((1.0, 1), (2.0, 1), (1.0, 0)):
        own_code.write("lab.parts.helper", f"VALUE = {value}")
        finished = bench.run("items=1", method="lab.mine.Mine")
        assert (finished.computed, scores(finished)) == (computed, {value})


def test_code_that_only_the_settings_name_counts(own_code):
    own_code.write_method()
    digests = set()
    for value in (1, 2):
        own_code.write("kernels", f"def kernel(): return {value}")
        digests.add(sources_of(import_module("mine").Mine(steps=[import_module("kernels").kernel])).digest)
    assert len(digests) == 2


def test_comments_docstrings_and_other_modules_recompute_nothing(bench, own_code):
    own_code.write_method()
    bench.run(**MINE)
    own_code.write("unrelated", "VALUE = 3")
    own_code.write_method(head="# A comment.", body="'''A docstring.'''; value = (1.0)")
    assert bench.run(**MINE).computed == 0


def test_imports_that_cannot_be_followed_do_no_harm(bench, own_code):
    own_code.write("broken", "def (")
    own_code.write_method(
        body="value = 1.0\n                    if seed: import absent.part, broken; from .. import x"
    )
    assert scores(bench.run(**MINE)) == {1}


def test_source_too_deep_to_walk_still_counts(bench, own_code):
    own_code.write_method("mine", "from generated import VALUE", "value = VALUE")
    for terms in (900, 901):
        own_code.write("generated", f"ONE = 1.0\nVALUE = {' + '.join(['ONE'] * terms)}")
        assert scores(bench.run("items=1", **MINE)) == {terms}


def test_a_public_name_brings_in_what_is_behind_it(own_code):
    def modules(head):
        own_code.write_method(head=head)
        return set(sources_of(import_module("mine").Mine()).modules)

    solver = skewd.Solver.__module__
    assert solver not in modules("")
    assert solver in modules("from skewd import infer_direction")
    assert solver in modules("import skewd")
    assert not [name for name in modules("import skewd") if name.startswith("skewd.present")]


@pytest.mark.parametrize("name", method_names())
def test_no_method_depends_on_the_report_the_commands_or_the_harness(name):
    for section in compose_config([f"method={name}"])["method"].values():
        method = build(section)
        modules = sources_of(method).modules
        assert type(method).__module__ in modules
        assert not {module.split(".")[1] for module in modules} & {"cli", "present", "report", "experiments"}


def test_the_digest_holds_all_that_skewd_loads_and_is_the_same_in_another_install(tmp_path):
    shutil.copytree(Path(skewd.__file__).parent, tmp_path / "skewd", ignore=shutil.ignore_patterns("*.pyc"))
    (tmp_path / "skewd" / "report" / "build.py").write_text("EDITED = True")
    script = (
        "import sys; from skewd.methods.skewd_pairs import SkewD; loaded = list(sys.modules);"
        "from skewd.experiments.sources import sources_of; print(sources_of(SkewD()).digest, *loaded)"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True)
    digest, *loaded = said.split()
    sources = sources_of(build(compose_config()["method"]["skewd"]))
    assert sources.digest == digest
    assert {name for name in loaded if name.startswith("skewd.")} <= set(sources.modules)


def test_a_file_edited_during_a_run_stores_nothing_under_the_old_digest(bench, own_code):
    own_code.write("helper", "VALUE = 1.0")
    edit = f"open({str(own_code.folder / 'helper.py')!r}, 'w').write('VALUE = 2.0')"
    own_code.write_method(body=f"{edit}; from helper import VALUE as value")
    with pytest.raises(InputError, match="other code than this run started with, in helper"):
        bench.run(**MINE)
    assert bench.stored() == 0


def test_a_module_edited_after_its_import_counts_as_the_code_that_runs(bench, own_code):
    own_code.write("helper", "VALUE = 1.0")
    own_code.write_method(head="from helper import VALUE", body="value = VALUE")
    import_module("helper")
    (own_code.folder / "helper.py").write_text("VALUE = 2.0")
    assert scores(bench.run(**MINE)) == {1}
    own_code.forget()
    fresh = bench.run(**MINE)
    assert (fresh.computed, scores(fresh)) == (8, {2})


@pytest.mark.parametrize("folder", ["own", "site-packages"])
@pytest.mark.parametrize("imports", ["skewd, lab.helper", "lab.helper, skewd"])
def test_a_worker_knows_that_it_imported_a_module_before_an_edit(tmp_path, folder, imports):
    package = tmp_path / folder / "lab"
    package.mkdir(parents=True)
    (package / "helper.py").write_text("VALUE = 1.0")
    (package / "mine.py").write_text("from lab.helper import VALUE\nclass Mine: pass")
    edit = f"time.sleep(0.05); open({str(package / 'helper.py')!r}, 'w').write('VALUE = 22.0')"
    show = (
        "import lab.mine; from skewd.experiments.sources import sources_of;"
        "print(sources_of(lab.mine.Mine()).modules['lab.helper'])"
    )

    def digest_after(steps):
        environment = os.environ | {"PYTHONPATH": str(package.parent)}
        return subprocess.check_output([sys.executable, "-c", f"{steps}; {show}"], env=environment)

    of_worker = digest_after(f"import time, {imports}; {edit}")
    assert of_worker != digest_after("import skewd")


def test_results_of_other_code_are_reused_only_on_request_and_are_marked(bench, own_code, capsys):
    own_code.write_method(body="value = 1.0")
    bench.run("items=4", **MINE)
    own_code.write_method(body="value = 2.0")
    mixed = bench.run(REUSE, **MINE)
    assert (mixed.computed, scores(mixed)) == (4, {1, 2})
    assert reused_rows(mixed.results.experiments["custom"]) == ["Mine"]
    fresh = bench.run(**MINE)
    assert (fresh.computed, scores(fresh)) == (4, {2})
    assert f"add {REUSE}" in capsys.readouterr().err
    assert reused_rows(bench.run(REUSE, **MINE).results.experiments["custom"]) == []


def test_a_failure_of_other_code_is_never_reused(bench, own_code):
    own_code.write_method(body="value = 1 / 0")
    bench.run(**MINE)
    own_code.write_method()
    assert scores(bench.run(REUSE, **MINE)) == {1}


def test_the_record_names_what_computed_the_units_and_not_what_read_them(bench, own_code, monkeypatch):
    own_code.write_method(head="import psutil")
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(provenance, "package_versions", lambda _: {"numpy": "0.1"})
        elsewhere.setattr(provenance, "hardware", lambda: "Abacus")
        bench.run("items=4", **MINE)
    record = bench.run("items=4", **MINE).results.experiments["custom"]
    assert (record["versions"], record["hardware"]) == ({"numpy": "0.1"}, "Abacus")
    record = bench.run(**MINE).results.experiments["custom"]
    assert record["versions"]["numpy"] == f"0.1 / {np.__version__}"
    assert record["versions"]["psutil"] == version("psutil")
    assert [sum(entry["units"].values()) for entry in record["origins"]] == [4, 4]


def test_an_item_may_have_gaps_and_optional_fields_of_text():
    @dataclass(frozen=True)
    class Labelled(Pair):
        levels: tuple[str, ...] = ()

    x = np.array([0.0, np.nan])
    plain = item_digest(Pair(1, x, x, True))
    assert item_digest(Labelled(1, x, np.array([0.0, -np.nan]), True)) == plain
    assert len({plain, *(item_digest(Labelled(1, x, x, True, levels=(name,))) for name in "ab")}) == 3
