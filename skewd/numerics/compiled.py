"""How the numerical kernels are compiled, and where the machine code is kept."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

F = TypeVar("F", bound=Callable[..., Any])

# Reordered sums and fused multiply-adds, but NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
    "error_model": "numpy",
    "nogil": True,
}
_digests: dict[str, str] = {}


def kernel(function: F) -> F:
    """Compile on first use, and cache the machine code in the user's cache folder if that is writable."""
    configured = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    root = Path(configured) if configured else user_cache_path("skewd") / "compiled"
    numba.config.CACHE_DIR = str(root / _source_digest(function))  # type: ignore[attr-defined]
    try:
        return cast(F, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(F, numba.njit(**_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = configured  # type: ignore[attr-defined]


def inlined(function: F) -> F:
    """Compile a small function into each kernel that calls it."""
    _source_digest(function)
    return cast(F, numba.njit(forceinline=True, **_OPTIONS)(function))


def is_compiled() -> bool:
    """Whether the solver's machine code is at hand, so that a first fit starts without compiling."""
    from skewd.model.newton import climb

    solver = cast(Any, climb)
    return bool(solver.signatures) or any(
        Path(solver.stats.cache_path or os.devnull).glob("newton.climb*.nbi")
    )


def _source_digest(function: Callable[..., Any]) -> str:
    """Digest the function's file and those of the kernels it imports; numba watches only the first."""
    module = function.__module__
    if module not in _digests:
        imported = {getattr(value, "__module__", "") for value in function.__globals__.values()}
        digest = hashlib.sha256(Path(function.__code__.co_filename).read_bytes())
        digest.update("".join(_digests[name] for name in sorted(imported & _digests.keys())).encode())
        _digests[module] = digest.hexdigest()[:12]
    return _digests[module]
