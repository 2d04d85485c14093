"""Finding the files that ship with SkewD, and writing files so that a reader never sees half of one."""

import os
import uuid
from importlib import import_module
from pathlib import Path

from skewd.errors import InputError


def make_folder(folder: Path) -> None:
    """Make sure that ``folder`` exists and can be written to, before any work is spent on filling it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be created: {error.strerror}.") from error
    if not os.access(folder, os.W_OK):
        raise InputError(f"The folder {folder} cannot be written to.")


def write_atomically(path: Path, content: bytes | str) -> None:
    """Replace ``path`` in one step, creating its folder. Text is written as UTF-8."""
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f".{path.name}.{uuid.uuid4().hex}.part")
    try:
        with part.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        part.replace(path)
    finally:
        part.unlink(missing_ok=True)


def packaged(folder: str, name: str = "") -> Path:
    """Return the path of a file that is installed with SkewD, in ``conf``, ``data``, ``paper`` or ``results``."""
    return Path(str(import_module(f"skewd.{folder}").__file__)).parent / name
