"""The source that each module was imported from. A process goes on running that, whatever becomes of the file.

Importing SkewD starts a watch on later imports, which changes none of them. It keeps the source of SkewD and of
all code outside ``site-packages``. The file of any other module is trusted if it is older than the import.
"""

import os
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType

_contents: dict[str, bytes] = {}  # by the file's path
_import_times: dict[str, float] = {}  # by the module's name


def source_of(name: str, spec: ModuleSpec) -> bytes | None:
    """Return the code that this process runs for a module, or would run if it imported it now.

    None means that this cannot be told: the module has no file, or one that may have changed since its import.
    """
    file = str(spec.origin)
    is_loaded = name in sys.modules
    if is_loaded and file in _contents:
        return _contents[file]
    try:
        content: bytes = spec.loader.get_data(file)  # type: ignore[union-attr]
        status = Path(getattr(spec.loader, "archive", file)).stat()
    except (AttributeError, OSError):
        return None
    if is_loaded:
        changed = status.st_ctime if os.name == "posix" else status.st_mtime  # a copy can keep an old mtime
        if changed > (_import_times.get(name) or _process_start()):
            return None
        _contents[file] = content
    return content


def is_installed(place: str) -> bool:
    """Whether a file or folder belongs to an installed package."""
    return "site-packages" in place or "dist-packages" in place


def watch_imports() -> None:
    """Keep the source of the modules that are being imported now, and of those that follow."""
    for name, module in list(sys.modules.items()):
        namespace = vars(module) if type(module) is ModuleType else {}  # a look would wake a lazy module
        is_running = name == "__main__" or getattr(namespace.get("__spec__"), "_initializing", False)
        if is_running and namespace.get("__file__"):
            _keep(namespace["__file__"])
    _keep(__file__)
    sys.meta_path.insert(0, _Watcher())


class _Watcher:
    """A finder that finds nothing, so that the import goes on as it would have."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> None:
        package = name.partition(".")[0]
        is_only_asked_for = name in sys.modules and target is None  # a reload has a target
        if is_only_asked_for or package in sys.stdlib_module_names:
            return
        _import_times[name] = time.time()
        if package == "skewd" or not (path and all(map(is_installed, map(str, path)))):
            spec = PathFinder.find_spec(name, path)
            if spec and spec.origin and (package == "skewd" or not is_installed(spec.origin)):
                _keep(spec.origin)


def _keep(file: str) -> None:
    with suppress(OSError):  # as for a module in a zip archive
        _contents[file] = Path(file).read_bytes()


def _process_start() -> float:
    import psutil

    return float(psutil.Process().create_time())
