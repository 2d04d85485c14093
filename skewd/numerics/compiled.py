"""How the numerical kernels are compiled, and where the machine code is kept."""

import hashlib
import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from platformdirs import user_cache_path

from skewd.imported import source_of

F = TypeVar("F", bound=Callable[..., Any])

OPTIONS: dict[str, Any] = {
    # Reordered sums and fused multiply-adds, but NaN and infinity keep their meaning.
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
    "error_model": "numpy",
    "nogil": True,
    # Each kernel holds its own copy of those that it calls. Otherwise a fresh kernel and a cached one link to
    # differently optimised copies, and round differently.
    "forceinline": True,
    "no_cfunc_wrapper": True,
}
_digests: dict[str, str] = {}


def kernel(function: F) -> F:
    """Compile on first use. The machine code is cached for the user, or else beside the source, or else not."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    configured = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    of_user = Path(configured) if configured else user_cache_path("skewd") / "compiled"
    beside_source = Path(function.__code__.co_filename).with_name("__pycache__")
    for root in (of_user, beside_source):
        if cached := _cached_in(root / _module_digest(function), function):
            return cast(F, cached)
    return cast(F, numba.njit(**OPTIONS)(function))


def _cached_in(folder: Path, function: Callable[..., Any]) -> Any:
    """Return None if numba cannot use the folder. It would fall back on one of its own, which has no digest."""
    configured = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
    try:
        cached = numba.njit(cache=True, **OPTIONS)(function)
    except RuntimeError:
        return None
    finally:
        numba.config.CACHE_DIR = configured  # type: ignore[attr-defined]
    return cached if Path(cached.stats.cache_path).is_relative_to(folder) else None


def inlined(function: F) -> F:
    """Compile a small function into each kernel that calls it. For Python it stays as it is."""
    _module_digest(function)
    return cast(F, register_jitable(**OPTIONS)(function))


def is_compiled(function: Any) -> bool:
    """Whether a kernel's first call starts without compiling."""
    if not hasattr(function, "stats"):  # NUMBA_DISABLE_JIT is set
        return True
    folder = Path(function.stats.cache_path or os.devnull)
    return bool(function.signatures) or any(folder.glob(f"*.{function.__name__}-*.nbi"))


def _module_digest(function: Callable[..., Any]) -> str:
    """Digest all that goes into the machine code of a module's kernels. Numba watches their own file alone."""
    module = function.__module__
    if module not in _digests:
        spec = function.__globals__.get("__spec__")
        source = spec and source_of(module, spec)
        digest = hashlib.sha256(source or Path(function.__code__.co_filename).read_bytes())
        digest.update(json.dumps(OPTIONS, default=sorted).encode())
        for value in _own_values(function.__globals__):
            digest.update(_frozen(value).encode())
        _digests[module] = digest.hexdigest()[:12]
    return _digests[module]


def _frozen(value: Any, within_module: bool = False) -> str:
    """Describe what numba would freeze into a kernel that names this value."""
    if isinstance(value, int | float | complex | str | np.generic):
        return repr(value)
    if isinstance(value, np.ndarray):
        return hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, tuple):
        return repr([_frozen(item) for item in value])
    if isinstance(value, ModuleType):
        if within_module or _is_library(value):
            return ""
        return repr([_frozen(member, within_module=True) for member in _own_values(vars(value))])
    fields = getattr(value, "_fields", "")  # of a named tuple's class
    return f"{fields}{_digests.get(getattr(value, '__module__', ''), '')}"


def _own_values(namespace: dict[str, Any]) -> list[Any]:
    """Leave out the entries that the import system adds."""
    return [value for name, value in namespace.items() if not name.startswith("__")]


def _is_library(module: ModuleType) -> bool:
    return module.__name__.partition(".")[0] in {
        *sys.stdlib_module_names,
        "numpy",
        "numba",
        "llvmlite",
        "scipy",
    }
