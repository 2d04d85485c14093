"""The download, against a server on loopback that offers two made-up benchmarks."""

import io
import socket
import tarfile
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from skewd.cli.main import main
from skewd.datasets import benchmarks, download, real_graphs, real_pairs
from skewd.datasets.download import PinnedFile, Unavailable, blob_id

FILES = {
    "one/pairs_gt.txt": b"0\n",
    "one/pair_1.txt": b'"","x","y"\n"1",1.5,2\n"2",3,4\n',
    "two/pairmeta.txt": b"0001 1 1 2 2 0.5\n",
    "two/pair0001.txt": b"5 6\n7 8\n",
}


def archive(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as tar:
        for name, content in files.items():
            member = tarfile.TarInfo(f"top/{name}")
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


GOOD = archive(FILES | {"unlisted.txt": b"not wanted"})


@pytest.fixture
def source(tmp_path, monkeypatch):
    """The server's reply, the requests that it has had, and the folder for downloads.

    ``first`` holds a status and a ``Retry-After`` for each request that comes before that reply. Status 0 hangs up.
    """
    state = SimpleNamespace(status=200, body=GOOD, length=None, requests=0, folder=tmp_path / "downloads")
    state.first = []
    state.pauses = []
    monkeypatch.setattr(download, "sleep", state.pauses.append)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.requests += 1
            status, retry_after = state.first.pop(0) if state.first else (state.status, None)
            if not status:
                return
            self.send_response(status)
            if retry_after:
                self.send_header("Retry-After", retry_after)
            self.send_header("Content-Length", str(state.length or len(state.body)))
            self.end_headers()
            self.wfile.write(state.body)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        listed = {
            "One": {"format": "csv_pairs", "path": "one/"},
            "Two": {"format": "pairmeta", "path": "two/"},
        }
        state.registry = {
            "url": f"http://127.0.0.1:{server.server_port}/",
            "root": "top/",
            "benchmarks": listed,
        }
        monkeypatch.setattr(benchmarks, "registry", lambda: state.registry)
        monkeypatch.setattr(
            benchmarks,
            "checksums",
            lambda prefix="": {
                name: blob_id(data) for name, data in FILES.items() if name.startswith(prefix)
            },
        )
        state.real = {"url": state.registry["url"], "folder": "real/", "files": {}, "level_files": {}}
        monkeypatch.setattr(real_pairs, "registry", lambda: state.real)
        state.graphs = {}
        monkeypatch.setattr(real_graphs, "registry", lambda: state.graphs)
        monkeypatch.setenv("SKEWD_DOWNLOADS", str(state.folder))
        monkeypatch.delenv("SKEWD_BENCHMARKS", raising=False)
        yield state
        server.shutdown()


def kept(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".lock")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_blob_ids_are_gits():
    assert blob_id(b"hello\n") == "ce013625030ba8dba906f756967f9e9ca394464a"  # from `git hash-object`


def test_one_download_serves_every_benchmark_from_then_on(source, capsys):
    one, two = (dataset.items[0] for dataset in benchmarks.load_benchmarks(["One", "Two"]))
    assert (list(one.x), list(one.y), one.x_is_cause) == ([1.5, 3], [2, 4], False)
    assert (list(two.x), list(two.y), two.x_is_cause, two.weight) == ([5, 7], [6, 8], True, 0.5)
    assert main(["data", "fetch"]) == 0
    assert capsys.readouterr().out.count("verified, in") == 4  # with both sets of real pairs
    assert (kept(source.folder), source.requests) == (FILES, 1)


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ({"body": GOOD[:100]}, "could not be unpacked"),
        ({"body": b"<html>Please sign in</html>"}, "could not be unpacked"),
        ({"body": archive(dict.fromkeys(FILES, b"1\n"))}, "does not match its checksum"),
        ({"body": archive({"other.txt": b""})}, "is missing"),
        ({"status": 404}, "404"),
    ],
    ids=["truncated", "no archive", "corrupt", "incomplete", "not found"],
)
def test_a_bad_reply_is_tried_once_keeps_nothing_wrong_and_does_not_spoil_the_next(source, reply, message):
    vars(source).update(reply)
    for dataset in benchmarks.load_benchmarks(["One", "Two"]):
        assert (dataset.items, message in dataset.note, "skewd data fetch" in dataset.note) == (
            (),
            True,
            True,
        )
    assert kept(source.folder).items() < FILES.items()
    assert source.requests == 1
    assert main(["data", "fetch"]) == 1

    vars(source).update(status=200, body=GOOD, length=None)
    assert main(["data", "fetch"]) == 0
    assert kept(source.folder) == FILES


def test_a_wrong_file_in_the_archive_costs_no_other_benchmark_its_files(source):
    source.body = archive(FILES | {"one/pairs_gt.txt": b"1\n"})
    one, two = benchmarks.load_benchmarks(["One", "Two"])
    assert "pairs_gt.txt in the download does not match its checksum" in one.note
    assert (len(one.items), len(two.items), source.requests) == (0, 1, 1)


def test_the_real_graphs_are_listed_and_fetched_too(source, capsys):
    source.graphs["Web"] = {
        "file": {"path": "web.zip", "url": source.registry["url"], "blob_id": blob_id(GOOD)}
    }
    assert main(["data"]) == 0
    assert "Web    missing: it has not been downloaded" in capsys.readouterr().out
    assert main(["data", "fetch"]) == 0
    assert "Web    verified" in capsys.readouterr().out
    assert kept(source.folder)["web.zip"] == GOOD


def test_a_refused_connection_is_reported(source, capsys):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        source.registry["url"] = f"http://127.0.0.1:{deaf.getsockname()[1]}/"
        assert main(["data", "fetch"]) == 1
    assert f"the download of {source.registry['url']} failed (ConnectionError)" in capsys.readouterr().err
    assert source.pauses == []


def test_a_damaged_cache_is_mended(source):
    benchmarks.fetch()
    (source.folder / "two/pair0001.txt").write_text("0 0\n")
    assert list(benchmarks.load_benchmark("Two").items[0].x) == [5, 7]


def test_nothing_is_fetched_from_elsewhere_when_offline(source, monkeypatch):
    monkeypatch.setattr(download, "_receive", lambda url, _: pytest.fail(f"{url} was asked for"))
    source.registry["url"] = "http://elsewhere.invalid/"
    assert benchmarks.load_benchmarks("One")[0].items == ()
    assert main(["data", "fetch"]) == 2
    with pytest.raises(Unavailable, match="has not been downloaded"):
        PinnedFile("table.csv", source.registry["url"], "").locate()


def test_nothing_is_downloaded_unasked_with_a_mirror(source, monkeypatch, tmp_path):
    monkeypatch.setenv("SKEWD_BENCHMARKS", str(tmp_path))
    assert (benchmarks.load_benchmarks("One")[0].items, source.requests) == ((), 0)


@pytest.fixture
def pinned(source):
    source.body = b"1,2\n"
    return PinnedFile("set/table.csv", source.registry["url"], blob_id(source.body))


def test_a_single_file_is_downloaded_once_and_again_if_it_is_damaged(source, pinned):
    assert pinned.locate().read_bytes() == pinned.locate().read_bytes() == b"1,2\n"
    assert source.requests == 1
    pinned.locate().write_bytes(b"damaged")
    assert pinned.locate().read_bytes() == b"1,2\n"


@pytest.mark.parametrize(
    ("reply", "reason"),
    [({"body": b"other"}, "checksum"), ({"status": 404}, "404"), ({"length": 99}, "failed")],
)
def test_a_single_file_that_arrives_wrong_is_not_kept(source, pinned, reply, reason):
    vars(source).update(reply)
    with pytest.raises(Unavailable, match=reason):
        pinned.locate()
    assert kept(source.folder) == {}


def test_a_single_file_comes_from_the_mirror_and_is_never_downloaded_beside_one(
    source, pinned, tmp_path, monkeypatch
):
    monkeypatch.setenv("SKEWD_BENCHMARKS", str(tmp_path))
    with pytest.raises(Unavailable, match=r"in the mirror, set/table\.csv is missing"):
        pinned.locate()
    (tmp_path / "set").mkdir()
    (tmp_path / pinned.path).write_bytes(source.body)
    assert pinned.locate() == tmp_path / pinned.path
    assert source.requests == 0


@pytest.fixture
def two_real_files(source):
    source.body = b"group,u,v\na,1,10\na,2,\nb,3,30\na,4,40\n"
    label = {"cause": "v", "effect": "u", "where": {"group": "a"}}
    entry = {"blob_id": blob_id(source.body), "pairs": [label]}
    source.real["files"] = {"p/one.csv": entry, "p/two.csv": entry}


def test_real_pairs_are_downloaded_once_and_cut_to_their_complete_rows(source, two_real_files):
    real_pairs.fetch()
    dataset = real_pairs.load_real_pairs()
    assert (len(dataset.items), source.requests) == (2, 2)
    for pair in dataset.items:
        cause, effect = (pair.x, pair.y) if pair.x_is_cause else (pair.y, pair.x)
        assert sorted(zip(cause, effect, strict=True)) == [(10, 1), (40, 4)]


@pytest.mark.parametrize(
    ("first", "pauses"),
    [
        ([(429, None), (503, None), (0, None)], [1, 2, 4]),
        ([(200, None), (429, "60")], [60]),
        ([(429, "soon"), (429, "Wed, 21 Oct 2015 07:28:00 GMT")], [1, 2]),
    ],
)
def test_a_busy_server_is_asked_again_after_a_pause(source, two_real_files, first, pauses):
    source.first = list(first)
    assert len(real_pairs.load_real_pairs().items) == 2
    assert source.pauses == pauses


def test_retry_after_may_be_a_date_and_holds_for_the_archive_too(source):
    source.first = [(429, formatdate(time.time() + 200, usegmt=True))]
    benchmarks.fetch()
    assert kept(source.folder) == FILES
    assert source.pauses == [pytest.approx(200, abs=60)]


@pytest.mark.parametrize("reply", [{"status": 429}, {"length": 99}], ids=["busy", "cut off"])
def test_a_failure_that_lasts_names_its_file(source, two_real_files, reply):
    vars(source).update(reply)
    assert "the download of real/p/one.csv failed" in real_pairs.load_real_pairs().note
    assert (source.pauses, source.requests) == ([1, 2, 4, 8, 16, 32], 7)


def test_a_pause_of_an_hour_is_reported_and_not_sat_out(source, pinned):
    source.first = [(429, "3600")]
    with pytest.raises(Unavailable, match=r"set/table\.csv failed \(429 .* a pause of 3600 s"):
        pinned.locate()
    assert source.pauses == []


def test_the_first_failure_ends_the_download_of_real_pairs(source, two_real_files):
    source.status = 404
    dataset = real_pairs.load_real_pairs()
    assert (dataset.items, source.requests) == ((), 1)
    assert "404" in dataset.note
    assert "skewd data fetch" in dataset.note
