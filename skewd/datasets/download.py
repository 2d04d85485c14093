"""Fetching the benchmark archive, and verifying files by their git blob ids."""

import hashlib
import tarfile
import tempfile
import zlib
from collections.abc import Mapping
from pathlib import Path

import pooch
import requests
from filelock import FileLock

from skewd.files import make_folder, write_atomically

_TIMEOUT = (3, 10)  # seconds to connect, and of silence while reading


class Unavailable(Exception):
    """Data that cannot be had just now. The message says why."""


def blob_id(content: bytes) -> str:
    """Return the id that git gives to a file's content."""
    return hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest()


def faults(folder: Path, checksums: Mapping[str, str]) -> list[str]:
    """Describe each listed file that is missing from ``folder`` or has other content."""
    found = []
    for name, expected in checksums.items():
        if not (folder / name).is_file():
            found.append(f"{name} is missing")
        elif blob_id((folder / name).read_bytes()) != expected:
            found.append(f"{name} does not match its checksum")
    return found


def download(url: str, root: str, checksums: Mapping[str, str], folder: Path) -> None:
    """Unpack the listed files from under ``root`` in the archive. Only verified files reach ``folder``."""
    make_folder(folder)
    with FileLock(folder / ".lock"), tempfile.TemporaryDirectory(dir=folder, prefix=".part") as scratch:
        if not faults(folder, checksums):  # another process has just fetched them
            return
        archive = Path(scratch) / "archive.tar.gz"
        try:
            pooch.HTTPDownloader(timeout=_TIMEOUT, chunk_size=1 << 16)(url, str(archive), None)
            with tarfile.open(archive, "r:gz") as tar:
                for member in tar:
                    name = member.name.removeprefix(root)
                    if member.isfile() and name in checksums and (file := tar.extractfile(member)):
                        content = file.read()
                        if blob_id(content) != checksums[name]:
                            raise Unavailable(f"{name} in the download does not match its checksum")
                        write_atomically(folder / name, content)
        except requests.HTTPError as error:
            raise Unavailable(f"the download failed ({str(error).split(' for url')[0]})") from error
        except requests.RequestException as error:
            raise Unavailable(f"the download failed ({type(error).__name__})") from error
        except (tarfile.TarError, EOFError, OSError, zlib.error) as error:
            raise Unavailable(f"the download could not be unpacked ({error})") from error
        if wrong := faults(folder, checksums):
            raise Unavailable(f"in the download, {wrong[0]}")
