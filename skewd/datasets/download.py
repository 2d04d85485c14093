"""Fetching data, as single files or from an archive, and verifying them by their git blob ids."""

import hashlib
import io
import os
import sys
import tarfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from time import sleep
from urllib.parse import urlsplit

import pooch
import requests
from filelock import FileLock
from platformdirs import user_cache_path
from urllib3 import Retry
from urllib3.exceptions import InvalidHeader, ProtocolError, ReadTimeoutError

from skewd.errors import InputError
from skewd.files import make_folder, write_atomically

_TIMEOUT = (3, 10)  # seconds to connect, and of silence while reading
_PAUSES = (1, 2, 4, 8, 16, 32)  # seconds before each further try: together just over a rate limit's minute
_LONGEST_PAUSE = 300
_BUSY = (408, 429, 500, 502, 503, 504)


class Unavailable(Exception):
    """Data that cannot be had just now. The message says why."""


@dataclass(frozen=True)
class PinnedFile:
    """A file at an address, whose content is fixed by a checksum."""

    path: str  # within the mirror and the cache
    url: str
    blob_id: str

    def locate(self, may_download: bool = True) -> Path:
        """Return a verified copy: from the mirror, the cache or a download. Otherwise raise Unavailable.

        Nothing is downloaded when SKEWD_BENCHMARKS names a mirror or SKEWD_OFFLINE is set.
        """
        checksums = {self.path: self.blob_id}
        mirror = mirror_folder()
        for folder in (mirror, download_folder()):
            if folder and not faults(folder, checksums):
                return folder / self.path
        if mirror:
            raise Unavailable(f"in the mirror, {faults(mirror, checksums)[0]}")
        if not may_download or is_forbidden(self.url):
            raise Unavailable("it has not been downloaded")
        return self.fetch()

    def fetch(self) -> Path:
        """Download the file into the cache, unless it is there. Only verified content is kept."""
        folder = download_folder()
        if faults(folder, {self.path: self.blob_id}):
            content = _receive(self.url, self.path)
            if blob_id(content) != self.blob_id:
                raise Unavailable(f"{self.path} in the download does not match its checksum")
            try:
                write_atomically(folder / self.path, content)
            except OSError as error:
                raise Unavailable(f"the download could not be kept in {folder} ({error.strerror})") from error
        return folder / self.path


def is_forbidden(url: str) -> bool:
    """SKEWD_OFFLINE forbids every address but this machine's own, so the tests can keep it set."""
    return bool(os.environ.get("SKEWD_OFFLINE")) and urlsplit(url).hostname != "127.0.0.1"


def download_folder() -> Path:
    """Return where downloads are kept."""
    return Path(os.environ.get("SKEWD_DOWNLOADS") or user_cache_path("skewd") / "benchmarks")


def mirror_folder() -> Path | None:
    """Return the local mirror that SKEWD_BENCHMARKS names, if it is set."""
    mirror = os.environ.get("SKEWD_BENCHMARKS")
    if mirror and not Path(mirror).is_dir():
        raise InputError(f"SKEWD_BENCHMARKS names {mirror!r}, which is not a folder.")
    return Path(mirror) if mirror else None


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
    """Unpack the listed files from under ``root`` in the archive. Only verified files reach ``folder``.

    A file that is wrong or absent is reported at the end, so that it costs no other benchmark its files.
    """
    make_folder(folder)
    with FileLock(folder / ".lock"):
        if not faults(folder, checksums):  # another process has just fetched them
            return
        archive = io.BytesIO(_receive(url, url))
        mismatches = []
        try:
            with tarfile.open(fileobj=archive, mode="r:gz") as tar:
                for member in tar:
                    name = member.name.removeprefix(root)
                    if member.isfile() and name in checksums and (file := tar.extractfile(member)):
                        content = file.read()
                        if blob_id(content) == checksums[name]:
                            write_atomically(folder / name, content)
                        else:
                            mismatches.append(name)
        except (tarfile.TarError, EOFError, OSError, zlib.error) as error:
            raise Unavailable(f"the download could not be unpacked ({error})") from error
        if mismatches:
            raise Unavailable(f"{mismatches[0]} in the download does not match its checksum")
        if wrong := faults(folder, checksums):
            raise Unavailable(f"in the download, {wrong[0]}")


def _receive(url: str, name: str) -> bytes:
    """Ask again, after ever longer pauses, while the server is busy or the transfer breaks off."""
    pauses = iter(_PAUSES)
    while True:
        received = io.BytesIO()
        try:
            pooch.HTTPDownloader(timeout=_TIMEOUT, chunk_size=1 << 16)(url, received, None)
            return received.getvalue()
        except requests.RequestException as error:
            is_reply = isinstance(error, requests.HTTPError)
            reason = str(error).split(" for url")[0] if is_reply else type(error).__name__
            failure = f"the download of {name} failed ({reason})"
            backoff = next(pauses, None)
            if backoff is None or not _may_pass(error):
                raise Unavailable(failure) from error
            pause = max(backoff, _pause_asked_for(error.response))
            if pause > _LONGEST_PAUSE:
                raise Unavailable(f"{failure}, and the server asks for a pause of {pause:.0f} s") from error
        print(f"Trying again in {pause:.0f} s: {failure}.", file=sys.stderr)
        sleep(pause)


def _may_pass(error: requests.RequestException) -> bool:
    """A machine that cannot connect at all is most likely offline, and is not kept waiting."""
    if error.response is not None:
        return error.response.status_code in _BUSY
    return any(isinstance(cause, ProtocolError | ReadTimeoutError) for cause in error.args)


def _pause_asked_for(response: requests.Response | None) -> float:
    """Read ``Retry-After``, which holds seconds or a date."""
    try:
        return 0 if response is None else Retry().parse_retry_after(response.headers["Retry-After"])
    except (KeyError, InvalidHeader):
        return 0
