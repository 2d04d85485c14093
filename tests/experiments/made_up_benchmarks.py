"""Generated stand-ins for Cha, Net and Multi, and a server on loopback that offers them as GitHub would."""

import io
import os
import tarfile
import threading
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from unittest.mock import patch

import numpy as np

from skewd.datasets import benchmarks, real_graphs, real_pairs
from skewd.datasets.download import blob_id

NAMES = ("Cha", "Net", "Multi")
#: The standard deviations of Cha's pairs of whole numbers, in turn. None is a pair with decimals.
_CHA_SPREADS = (5000, None, None, 300, 20, 2)
_CHUNK = 1 << 16


def _cause_and_effect(rng, rows):
    cause = rng.normal(size=rows) + rng.choice(rng.normal(size=3), rows)
    location = np.tanh(rng.normal() * cause + rng.normal()) + 0.3 * rng.normal() * cause
    scale = 0.2 * np.exp(0.5 * np.sin(rng.normal() * cause))
    effect = location + scale * rng.gamma(rng.uniform(2, 20), size=rows) / 3
    return [(column - column.mean()) / column.std() for column in (cause, effect)]


def _cell(name, number, column):
    """Every value has a space before it."""
    spread = _CHA_SPREADS[(number - 1) % len(_CHA_SPREADS)]
    if name == "Cha" and spread:
        return "".join(f" {round(spread * value)}" for value in column)
    return "".join(f" {value:.12g}" for value in column)


def generate(pairs, rows):
    """Return the six files by their paths. The pair files end their lines with CRLF, and the targets with LF."""
    files = {}
    for index, name in enumerate(NAMES):
        rng = np.random.default_rng(index)
        lines = ["SampleID,A,B"]
        targets = ["SampleID,Target"]
        for number in range(1, pairs + 1):
            target = rng.choice([1, -1])
            cells = [_cell(name, number, column) for column in _cause_and_effect(rng, rows)]
            lines.append(",".join([f"pair{number}", *cells[::target]]))
            targets.append(f"pair{number},{target:.1f}")
        path = benchmarks.registry()["benchmarks"][name]["path"]
        files[f"{path}pairs.csv"] = "".join(f"{line}\r\n" for line in lines).encode()
        files[f"{path}targets.csv"] = "".join(f"{line}\n" for line in targets).encode()
    return files


def _archive(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz", compresslevel=6, pax_headers={"comment": "commit"}) as tar:
        for name, content in files.items():
            member = tarfile.TarInfo(benchmarks.registry()["root"] + name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


@contextmanager
def served(files, downloads):
    """Pin ``files``, and let this process download them, and nothing else. Yield the paths that are requested.

    The archive lacks the other ten benchmarks. It comes after a redirect, in chunks and without a length.
    """
    body = _archive(files)
    requested = []

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def do_GET(self):
            requested.append(self.path)
            is_moved = self.path == "/archive.tar.gz"
            self.send_response(302 if is_moved else 200)
            if is_moved:
                self.send_header("Location", "/moved")
            self.send_header("Transfer-Encoding", "chunked")
            self.send_header("Connection", "close")
            self.end_headers()
            content = b"" if is_moved else body
            chunks = [content[start : start + _CHUNK] for start in range(0, len(content), _CHUNK)]
            for chunk in [*chunks, b""]:
                self.wfile.write(b"%x\r\n%b\r\n" % (len(chunk), chunk))

        def log_message(self, *_):
            pass

    pinned = benchmarks.checksums() | {name: blob_id(content) for name, content in files.items()}

    def checksums(prefix=""):
        return {name: digest for name, digest in pinned.items() if name.startswith(prefix)}

    with HTTPServer(("127.0.0.1", 0), Handler) as server, ExitStack() as stack:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        stack.callback(server.shutdown)
        url = f"http://127.0.0.1:{server.server_port}/archive.tar.gz"
        graph_files = [entry["file"] for entry in real_graphs.registry().values()]
        for source in (benchmarks.registry(), real_pairs.registry(), *graph_files):
            stack.enter_context(patch.dict(source, url=url))
        stack.enter_context(patch.object(benchmarks, "checksums", checksums))
        stack.enter_context(patch.dict(os.environ, SKEWD_DOWNLOADS=str(downloads)))
        os.environ.pop("SKEWD_BENCHMARKS", None)
        yield requested
