"""The messages, the manual and the Makefile give one recipe for each peer."""

import re
import tomllib
from pathlib import Path

import pytest

from skewd.baselines.graph_peers import DirectLingam, Flop, PcmciPlus, VarLingam

ROOT = Path(__file__).parents[2]
EXTRAS = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]


@pytest.mark.parametrize("peer", [Flop, DirectLingam, VarLingam, PcmciPlus])
def test_a_recipe_is_in_the_manual_and_the_full_run_follows_it(peer):
    assert peer.recipe in (ROOT / "docs" / "install.md").read_text(encoding="utf-8")
    (extra,) = re.findall(r"\.\[(\w+)\]", peer.recipe)
    without_dependencies = peer.recipe.partition("--no-deps")[2]
    assert peer.package in " ".join([*EXTRAS[extra], without_dependencies])

    target = (ROOT / "Makefile").read_text().partition("\npeers:")[2].partition("\n\n")[0]
    assert re.search(rf"\.\[[\w,]*{extra}", target)
    assert without_dependencies in target


def test_no_extra_names_a_package_that_would_downgrade_scipy():
    required = {re.split(r"[^\w-]", text)[0] for extra in EXTRAS.values() for text in extra}
    assert not required & {"lingam", "pygam"}
