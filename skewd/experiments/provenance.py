"""The code, packages, hardware and data behind a result."""

import os
import platform
import re
import subprocess
from functools import cache
from importlib.metadata import PackageNotFoundError, requires, version
from pathlib import Path

import numpy as np

import skewd
from skewd.datasets.items import Dataset, Graph


@cache
def code_version() -> str:
    """Return the release, with the commit if SkewD runs from a checkout."""
    root = Path(skewd.__file__).parent.parent
    try:
        if (root / ".git").exists():
            commit = _git(root, "rev-parse", "--short=10", "HEAD")
            changes = _git(root, "status", "--porcelain", "--", "skewd", "baselines", "conf", "data")
            return f"{skewd.__version__}+{commit}{'.modified' if changes else ''}"
    except (OSError, subprocess.CalledProcessError):
        pass  # no git, or no commit yet
    return skewd.__version__


def _git(root: Path, *arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(root), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


@cache
def package_versions() -> dict[str, str]:
    """Return the versions of Python and of SkewD's direct dependencies."""
    versions = {"python": platform.python_version()}
    for requirement in requires("skewd") or []:
        name = re.split(r"[^\w.-]", requirement)[0]
        try:
            if "extra" not in requirement:
                versions[name] = version(name)
        except PackageNotFoundError:
            versions[name] = "not installed"
    return versions


@cache
def hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    processor = model[1] if model else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"


def data_fingerprint(dataset: Dataset) -> float:
    """Return a weighted sum of all the values and truths. Unlike a digest, it is hardly moved by rounding."""
    arrays = [
        np.ravel(array)
        for item in dataset.items
        for array in (
            (item.table, item.truth) if isinstance(item, Graph) else (item.x, item.y, item.x_is_cause)
        )
    ]
    values = np.nan_to_num(np.concatenate([np.zeros(1), *arrays]))
    return round(float(np.sum(np.arcsinh(values) * np.cos(np.arange(values.size)))), 6)
