"""The server's addresses. None of them hands out a file, or takes a path from a request."""

import itertools
import json
import logging
import os
import secrets
import socket
import tempfile
import zlib
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, jsonify, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, make_server

from delineate.errors import InputError
from delineate.review.corrections.document import FORMAT
from delineate.review.index import IndexRow, render_index
from delineate.review.review_page import render_head
from delineate.review.server.access import HOST, guard
from delineate.review.server.archive import Archive
from delineate.review.server.session import ConflictError, Session

_MAX_REQUEST_BYTES = 1 << 30  # the waves of 31 days, with room to spare
_PRIVATE_PORTS = range(49_152, 65_536)


@dataclass(frozen=True)
class ReviewServer:
    """A server that already listens at `address`, and answers once `http.serve_forever` runs."""

    address: str
    http: BaseWSGIServer
    session: Session


def open_server(archive: Archive, port: int = 0) -> ReviewServer:
    """Listen on loopback, at a free port unless one is given."""
    try:
        listener = socket.create_server((HOST, port)) if port else _listen(archive.folder)
    except OSError as error:
        raise InputError(
            f"Port {port} cannot be used ({os.strerror(error.errno or 0)}); give another, "
            "or leave --port out."
        ) from error
    with listener:
        archive.refresh_summary()
        session, token = Session(archive), secrets.token_urlsafe(24)
        app = _create_app(session, archive, token)
        http = make_server(HOST, port, app, threaded=True, fd=listener.fileno())
    logging.getLogger("werkzeug").setLevel(logging.ERROR)  # its log would repeat the token
    return ReviewServer(f"http://{HOST}:{http.port}/?token={token}", http, session)


def _listen(folder: Path) -> socket.socket:
    """Prefer one port for each folder, since a browser keeps unsent edits under the port."""
    checksum = zlib.crc32(os.fsencode(folder.resolve()))
    with suppress(OSError):
        return socket.create_server((HOST, _PRIVATE_PORTS[checksum % len(_PRIVATE_PORTS)]))
    return socket.create_server((HOST, 0))


def _create_app(session: Session, archive: Archive, token: str) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = _MAX_REQUEST_BYTES
    guard(app, token)

    def link(view: str, name: str) -> str:
        return url_for(view, key=_make_key(name), token=token)

    def find_name(key: str) -> str:
        name = next((name for name in session.list_names() if _make_key(name) == key), None)
        if name is None:
            abort(404, "The folder holds no result of that name.")
        return name

    def show_list(notice: str) -> str:
        def link_row(row: IndexRow) -> str | None:
            return link("recording", row.name) if row.summary else None

        rows = session.list_rows()
        notice = " ".join([notice, *_describe_updates(session)]).strip()
        return render_index(rows, link_row, notice)

    @app.get("/")
    def work_list() -> str:
        return show_list("")

    @app.get("/recording/<path:key>")
    def recording(key: str) -> ResponseReturnValue:
        name = find_name(key)
        try:
            page = session.open_page(name)
        except (InputError, OSError) as error:
            return show_list(f"{name} cannot be opened. {archive.explain(error)}"), 409
        names = session.list_names()
        place = names.index(name)
        page.data["server"] |= {
            "name": _make_key(name),
            "place": f"{place + 1:,} of {len(names):,}",
            "list": url_for("work_list", token=token),
            "previous": link("recording", names[place - 1]) if place else None,
            "next": link("recording", names[place + 1]) if place + 1 < len(names) else None,
            "corrections": link("save_corrections", name),
            "merge": link("merge_corrections", name),
            "report": link("report", name),
            "state": link("state", name),
        }
        parts = itertools.chain([render_head(page.data)], page.pieces)
        return Response(parts, mimetype="text/html")

    @app.put("/corrections/<path:key>")
    def save_corrections(key: str) -> ResponseReturnValue:
        name, seen = find_name(key), request.args.get("revision", "")
        return jsonify(revision=session.save(name, _check_document(_read_body()), seen))

    @app.put("/merge/<path:key>")
    def merge_corrections(key: str) -> ResponseReturnValue:
        name, body = find_name(key), _read_body()
        mine, base = _check_document(body.get("mine")), _check_document(body.get("base"))
        if not isinstance(choices := body.get("choices", {}), dict):
            abort(400, "These are not choices.")
        return jsonify(revision=session.merge(name, mine, base, choices))

    @app.get("/report/<path:key>")
    def report(key: str) -> ResponseReturnValue:
        from delineate.report.pdf.disclosure import write_disclosure
        from delineate.report.pdf.document import write_report

        result = session.updater.work_out(find_name(key))
        write = write_disclosure if request.args.get("kind") == "disclosure" else write_report
        with tempfile.TemporaryDirectory(prefix="delineate-") as folder:
            path = Path(folder, "report.pdf")
            write(result, path)
            return Response(path.read_bytes(), mimetype="application/pdf")

    @app.get("/state/<path:key>")
    def state(key: str) -> ResponseReturnValue:
        return jsonify(session.describe_state(find_name(key), request.args.get("shown", "")))

    @app.errorhandler(HTTPException)
    def refuse(error: HTTPException) -> ResponseReturnValue:
        return Response(error.description, error.code, mimetype="text/plain")

    @app.errorhandler(ConflictError)
    def ask(error: ConflictError) -> ResponseReturnValue:
        conflicts = [asdict(conflict) | {"key": conflict.key} for conflict in error.conflicts]
        return jsonify(conflicts=conflicts), 409

    @app.errorhandler(InputError)
    @app.errorhandler(OSError)
    def fail(error: Exception) -> ResponseReturnValue:
        status = 400 if isinstance(error, InputError) else 500
        text = archive.explain(error).encode(errors="replace")
        return Response(text, status, mimetype="text/plain")

    return app


def _make_key(name: str) -> str:
    """Return a name as an address can hold it, even with bytes that are not UTF-8."""
    return name.encode(errors="backslashreplace").decode()


def _read_body() -> dict[str, Any]:
    try:
        body = json.loads(request.get_data())
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict):
        abort(400, "These are not corrections.")
    return body


def _check_document(document: object) -> dict[str, Any]:
    if not isinstance(document, dict) or any(document.get(k) != v for k, v in FORMAT.items()):
        abort(400, "These are not corrections.")
    return document


def _describe_updates(session: Session) -> list[str]:
    sentences = []
    if unfinished := sorted(session.updater.list_unfinished()):
        sentences.append(f"Still being worked out: {', '.join(unfinished)}. Reload to see it.")
    for name, error in sorted(session.updater.errors.copy().items()):
        sentences.append(f"The outputs of {name} are behind its corrections. {error}")
    return sentences
