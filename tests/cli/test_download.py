"""`delineate download` against a server on loopback that has PhysioNet's folders."""

import hashlib
import io
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from delineate.datasets.fetching import download

SIGNAL = np.random.default_rng(0).bytes(3 * download.BLOCK_BYTES)
# What each project publishes; "+" marks what belongs to the database.
PROJECTS = {
    "ludb/1.0.1": "+RECORDS +LICENSE.txt +ludb.csv +data/1.hea +data/1.dat +data/1.avf README",
    "qtdb/1.0.0": "+RECORDS +sel100.hea +sel100.dat +sel100.q1c +sel100.pu0 sel100.xws doc/a.pdf",
    "mitdb/1.0.0": "+RECORDS +100.hea +100.dat +100.atr 100.xws x_mitdb/x_108.hea ../../100.dat",
    "afdb/1.0.0": "+00735.hea +00735.qrs +04015.dat +04015.atr +05091.qrsc old/04015.dat",
    "svdb/1.0.0": "+RECORDS +800.hea +800.dat +800.atr 800.xws 800.hea-",
    "cudb/1.0.0": "+RECORDS +cu01.hea +cu01.dat +cu01.atr cu01.xws cu01.atr-",
    "vfdb/1.0.0": "+RECORDS +418.hea +418.dat +418.atr 418.xws",
    "ptb-xl/1.0.3": "+ptbxl_database.csv +records100/00000/00001_lr.hea "
    "+records100/21000/21837_lr.dat records500/00000/00001_hr.dat example_physionet.py",
    "ecg-arrhythmia/1.0.0": "+WFDBRecords/01/010/JS00001.hea +WFDBRecords/02/021/JS01253.mat "
    "WFDBRecords/01/010/RECORDS WFDBRecords/46/461/JS45551.mat",
    "nstdb/1.0.0": "+bw.hea +bw.dat +em.dat +ma.dat 118e00.dat old/oldbw.dat",
    "challenge-2020/1.0.2": "+training/cpsc_2018/g1/A0001.hea +training/cpsc_2018/g7/A6877.mat "
    "training/cpsc_2018_extra/g1/Q0001.hea training/georgia/g1/E00001.hea",
}
FOLDERS = {"challenge-2020": "cpsc2018", "ptb-xl": "ptbxl", "ecg-arrhythmia": "chapman"}
ARCHIVE = "/challenge-2017/1.0.0/training2017.zip"
NOISE = "/nstdb/1.0.0/bw.dat"


def pack(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def publish():
    members = {"RECORDS": "A00001\n", "A00001.hea": "header", "A00001.mat": SIGNAL, "../x.hea": ""}
    files = {
        ARCHIVE: pack({f"training2017/{name}": content for name, content in members.items()}),
        "/challenge-2017/1.0.0/REFERENCE-v3.csv": b"A00001,N\n",
    }
    for project, names in PROJECTS.items():
        sums = ""
        for name in names.replace("+", "").split():
            content = files[f"/{project}/{name}"] = name.encode() + SIGNAL
            sums += f"{hashlib.sha256(content).hexdigest()} {name}\n"
        files[f"/{project}/SHA256SUMS.txt"] = sums.encode()
    return files


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        start = int(self.headers.get("Range", "bytes=0-")[6:-1]) if server.has_ranges else 0
        server.requests.append((self.path, start))
        content = server.files.get(self.path)
        if content is None or start >= len(content):
            self.send_error(404 if content is None else 416)
            return
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", str(len(content) - start))
        self.end_headers()
        self.wfile.write(content[start : server.breaks.get(self.path)])

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.requests, server.breaks, server.has_ranges = publish(), [], {}, True
        server.handle_error = lambda *_: None  # a client that stops hangs up
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def fetch(cli, server, tmp_path, monkeypatch):
    monkeypatch.setenv("DELINEATE_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    mirror = f"http://127.0.0.1:{server.server_port}"
    return lambda *names: cli("download", *names, "--mirror", mirror)


def list_files(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_every_database_arrives_whole_and_nothing_else(fetch, tmp_path):
    assert fetch("all").code == 0
    expected = {"RECORDS", "REFERENCE-v3.csv", "A00001.hea", "A00001.mat"}
    expected = {f"data/cinc2017/{name}" for name in expected}
    for project, names in PROJECTS.items():
        folder = project.partition("/")[0]
        folder = FOLDERS.get(folder, folder)
        for name in (name[1:] for name in names.split() if name.startswith("+")):
            path = f"data/{folder}/{name.removeprefix('training/cpsc_2018/')}"
            assert (tmp_path / path).read_bytes() == name.encode() + SIGNAL
            expected.add(path)
    assert list_files(tmp_path) == expected


def test_the_rdb_cannot_be_fetched_and_says_how_to_get_it(fetch, server):
    run = fetch("rdb")
    assert (run.code, server.requests) == (1, [])
    assert "in a browser" in run.err


def test_a_second_run_fetches_only_what_is_missing_or_damaged(fetch, server, tmp_path):
    fetch("nstdb", "cinc2017")
    (tmp_path / "data/nstdb/bw.dat").write_bytes(b"damaged")
    (tmp_path / "data/nstdb/em.dat").unlink()
    server.requests.clear()
    assert fetch("nstdb", "cinc2017").code == 0
    fetched = {path for path, _ in server.requests if not path.endswith(download.CHECKSUMS)}
    assert fetched == {NOISE, "/nstdb/1.0.0/em.dat"}


@pytest.mark.parametrize("has_ranges", [True, False])
def test_a_broken_transfer_leaves_no_file_and_is_continued(fetch, server, tmp_path, has_ranges):
    server.breaks[NOISE], server.has_ranges = download.BLOCK_BYTES, has_ranges
    broken = fetch("nstdb")
    assert broken.code == 1
    assert "run the command again" in broken.err.splitlines()[-1]
    assert not (tmp_path / "data/nstdb/bw.dat").exists()

    server.breaks.clear()
    server.requests.clear()
    assert fetch("nstdb").code == 0
    assert (NOISE, download.BLOCK_BYTES if has_ranges else 0) in server.requests
    assert (tmp_path / "data/nstdb/bw.dat").read_bytes() == server.files[NOISE]
    assert list_files(tmp_path / "data/nstdb") == {"bw.hea", "bw.dat", "em.dat", "ma.dat"}


@pytest.mark.parametrize("size", [10, 10 * len(SIGNAL)])
def test_a_wrong_remnant_is_discarded(fetch, server, tmp_path, size):
    (tmp_path / "data/nstdb").mkdir(parents=True)
    (tmp_path / "data/nstdb/.bw.dat.partial").write_bytes(bytes(size))
    assert fetch("nstdb").code == 0
    assert (tmp_path / "data/nstdb/bw.dat").read_bytes() == server.files[NOISE]


@pytest.mark.parametrize(
    ("name", "path", "content", "message"),
    [
        ("nstdb", NOISE, b"other bytes", "does not match its published checksum"),
        ("nstdb", NOISE, None, "404"),
        ("nstdb", "/nstdb/1.0.0/SHA256SUMS.txt", b"<html>Sign in</html>", "lists none"),
        ("cinc2017", ARCHIVE, b"<html>Sign in</html>", "is damaged"),
    ],
)
def test_wrong_content_is_refused_and_not_kept(
    fetch, server, tmp_path, name, path, content, message
):
    server.files[path] = content
    run = fetch(name)
    assert run.code == 1
    assert message in run.err.splitlines()[-1]
    assert not list(tmp_path.rglob(f"*{path.rpartition('/')[2]}*"))


def test_an_unknown_name_lists_the_databases_before_any_request(fetch, server):
    run = fetch("ludb", "ptb")
    assert (run.code, server.requests) == (1, [])
    assert "'ptb'; choose from ludb, qtdb" in run.err


def test_progress_ends_at_the_total(server, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    steps = []
    mirror = f"http://127.0.0.1:{server.server_port}/"
    download.download_database("nstdb", tmp_path, mirror, lambda *step: steps.append(step))
    assert steps[-1] == (4, 4)
    assert any(0 < done < 1 for done, _ in steps)
