"""The code, packages, hardware and data behind a result."""

import os
import platform
import re
import subprocess
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import PackageNotFoundError, packages_distributions, requires, version
from pathlib import Path

import numpy as np
from llvmlite.binding import get_host_cpu_name

import skewd
from skewd.datasets.items import Dataset, Graph
from skewd.experiments.digests import digest
from skewd.experiments.sources import Sources

#: Variables of the environment that change the instructions which compute, and with them the rounding.
_ARITHMETIC_VARIABLES = (
    "JAX_ENABLE_X64",
    "NUMBA_CPU_FEATURES",
    "NUMBA_CPU_NAME",
    "NUMBA_DISABLE_JIT",
    "NUMBA_ENABLE_AVX",
    "NUMBA_OPT",
    "OPENBLAS_CORETYPE",
    "XLA_FLAGS",
)


@dataclass(frozen=True)
class Origin:
    """What computed a unit. Of a unit in format 1, only ``code`` is known."""

    code: str  # the release of SkewD, and the commit
    source: str = ""  # the digest of the source that the method depends on
    versions: dict[str, str] = field(default_factory=dict)
    hardware: str = "not recorded"
    arithmetic: str = ""  # a digest of the instruction sets and the C library in use

    def computes_like(self, other: "Origin") -> bool:
        """Whether both must give the same numbers. The commit is left out, as most commits change no method."""
        deciding = ("source", "versions", "hardware", "arithmetic")
        return bool(self.source) and all(getattr(self, name) == getattr(other, name) for name in deciding)


def origin_here(sources: Sources) -> Origin:
    """Describe this process, as it runs a method with these sources."""
    return Origin(
        code_version(), sources.digest, package_versions(sources.packages), hardware(), arithmetic()
    )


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
def package_versions(imported: tuple[str, ...]) -> dict[str, str]:
    """Return the versions of Python, of SkewD's direct dependencies, and of the packages with these import names."""
    required = [re.split(r"[^\w.-]", text)[0] for text in requires("skewd") or [] if "extra" not in text]
    used = [name for package in imported for name in _distributions().get(package, [])]
    versions = {"python": platform.python_version()}
    for name in sorted({name.lower().replace("_", "-") for name in (*required, *used)}):
        with suppress(PackageNotFoundError):
            versions[name] = version(name)
    return versions


_distributions = cache(packages_distributions)


@cache
def hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    processor = model[1] if model else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"


@cache
def arithmetic() -> str:
    """Tell apart machines that round differently, though a virtual machine gives their processors one name."""
    numpy_instructions = np.show_config(mode="dicts")["SIMD Extensions"]
    variables = {name: os.environ[name] for name in _ARITHMETIC_VARIABLES if name in os.environ}
    return digest([get_host_cpu_name(), numpy_instructions, platform.libc_ver(), variables])[:16]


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
