"""Fetch the public databases from PhysioNet: checked, resumable, and never half-written."""

import hashlib
import re
import shutil
import threading
import zipfile
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path

import requests
from requests.adapters import HTTPAdapter, Retry

from delineate.atomic import atomic_path
from delineate.datasets.fetching.physionet import PHYSIONET, SOURCES, Source
from delineate.errors import InputError

CONNECTIONS = 4  # most files are small, so one connection would mostly wait
ATTEMPTS = 3
TIMEOUT_S = 30
BLOCK_BYTES = 1 << 16
MAX_UNPACKED_BYTES = 2 << 30  # ten times the one archive that is fetched
CHECKSUMS = "SHA256SUMS.txt"

_CHECKSUM_LINE = re.compile(r"^([0-9a-f]{64})[ \t]+\*?(?:\./)?(\S+)", re.MULTILINE)
_PACKED_RECORD = re.compile(r"(?:\w+/)*(\w+\.(?:hea|mat)|RECORDS)")


@dataclass(frozen=True)
class _File:
    url: str
    target: Path
    sha256: str | None


def download_database(
    name: str,
    root: Path,
    mirror: str = PHYSIONET,
    on_progress: Callable[[float, float], None] = lambda done, total: None,
) -> Path:
    """Bring `root/name` up to date and return it. Progress is in files, with fractions."""
    source, folder = SOURCES[name], root / name
    project_url = f"{mirror.rstrip('/')}/{source.project}/"
    with requests.Session() as session:
        # Ranges count stored bytes, so the transfer must not be compressed.
        session.headers["Accept-Encoding"] = "identity"
        busy = Retry(ATTEMPTS, backoff_factor=0.5, status_forcelist=(429, 500, 502, 503, 504))
        session.mount(project_url, HTTPAdapter(max_retries=busy))
        try:
            files = _list_files(session, project_url, source, folder)
            _fetch_all(session, files, on_progress)
        except requests.RequestException as error:
            cause = type(error).__name__
            if isinstance(error, requests.HTTPError):
                cause = str(error)
            raise InputError(
                f"Could not fetch {name} from {project_url} ({cause}); check the connection "
                "and --mirror, then run the command again to carry on."
            ) from error
    for file in files:
        if file.target.suffix == ".zip":
            _unpack(file.target, folder)
    return folder


def _list_files(
    session: requests.Session, project_url: str, source: Source, folder: Path
) -> list[_File]:
    """Take the names from the published checksums, unless the source states them."""
    response = session.get(project_url + CHECKSUMS, timeout=TIMEOUT_S)
    if not (source.names and response.status_code == HTTPStatus.NOT_FOUND):
        response.raise_for_status()
    sums = {path: sha256 for sha256, path in _CHECKSUM_LINE.findall(response.text)}
    # The patterns admit no "..", so a name from the server cannot lead out of the folder.
    wanted = re.compile(re.escape(source.subfolder) + f"(?:{source.pattern})", re.ASCII)
    paths = source.names or [path for path in sums if wanted.fullmatch(path)]
    if not paths:
        raise InputError(f"{project_url}{CHECKSUMS} lists none of the records; check --mirror.")
    return [
        _File(project_url + path, folder / path.removeprefix(source.subfolder), sums.get(path))
        for path in paths
        if not (path.endswith(".zip") and _is_unpacked(folder))
    ]


def _fetch_all(
    session: requests.Session, files: list[_File], on_progress: Callable[[float, float], None]
) -> None:
    stopped = threading.Event()
    under_way: dict[Path, float] = {}
    done = 0

    def fetch(file: _File) -> None:
        def advance(share: float) -> None:
            if stopped.is_set():
                raise InterruptedError
            under_way[file.target] = share
            on_progress(done + sum(under_way.copy().values()), len(files))

        _fetch(session, file, advance)
        under_way.pop(file.target, None)

    with ThreadPoolExecutor(CONNECTIONS) as pool:
        try:
            for future in as_completed([pool.submit(fetch, file) for file in files]):
                future.result()
                done += 1
                on_progress(done + sum(under_way.copy().values()), len(files))
        finally:
            stopped.set()
            pool.shutdown(cancel_futures=True)


def _fetch(session: requests.Session, file: _File, advance: Callable[[float], None]) -> None:
    """Collect the bytes in a hidden file, which takes the real name once it is whole and right."""
    if _is_intact(file.target, file.sha256):
        return
    file.target.parent.mkdir(parents=True, exist_ok=True)
    partial = file.target.with_name(f".{file.target.name}.partial")
    for attempt in range(1, ATTEMPTS + 1):
        try:
            _continue_transfer(session, file.url, partial, advance)
        except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
            if attempt == ATTEMPTS:
                raise
            continue
        if _is_intact(partial, file.sha256):
            partial.replace(file.target)
            return
        partial.unlink(missing_ok=True)
    raise InputError(
        f"{file.url} does not match its published checksum; try again later or another --mirror."
    )


def _continue_transfer(
    session: requests.Session, url: str, partial: Path, advance: Callable[[float], None]
) -> None:
    have = partial.stat().st_size if partial.exists() else 0
    headers = {"Range": f"bytes={have}-"} if have else {}
    with session.get(url, headers=headers, stream=True, timeout=TIMEOUT_S) as response:
        if have and response.status_code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
            partial.unlink()
            return
        response.raise_for_status()
        if response.status_code != HTTPStatus.PARTIAL_CONTENT:
            have = 0
        size = have + int(response.headers.get("Content-Length", 0))
        with partial.open("ab" if have else "wb") as stream:
            for block in response.iter_content(BLOCK_BYTES):
                have += stream.write(block)
                advance(have / max(size, have))


def _is_intact(path: Path, sha256: str | None) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return sha256 is None or hashlib.file_digest(stream, "sha256").hexdigest() == sha256


def _is_unpacked(folder: Path) -> bool:
    records = folder / "RECORDS"
    return records.is_file() and all(
        (folder / f"{name}{suffix}").is_file()
        for name in records.read_text(encoding="utf-8").split()
        for suffix in (".hea", ".mat")
    )


def _unpack(archive: Path, folder: Path) -> None:
    """Put the records straight into the folder, and delete the archive."""
    try:
        with zipfile.ZipFile(archive) as packed:
            if sum(member.file_size for member in packed.infolist()) > MAX_UNPACKED_BYTES:
                raise zipfile.BadZipFile("it unpacks to far too much")
            for member in packed.namelist():
                if match := _PACKED_RECORD.fullmatch(member):
                    with (
                        atomic_path(folder / match[1]) as scratch,
                        packed.open(member) as source,
                        scratch.open("wb") as target,
                    ):
                        shutil.copyfileobj(source, target)
    except (zipfile.BadZipFile, zlib.error) as error:
        archive.unlink()
        raise InputError(f"{archive.name} is damaged ({error}); run the command again.") from error
    archive.unlink()
