"""Who may talk to the server: only a page of its own, opened with its token."""

import secrets

from flask import Flask, Response, abort, request

HOST = "127.0.0.1"
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # every address holds the token
    "X-Content-Type-Options": "nosniff",
}


def guard(app: Flask, token: str) -> None:
    """Refuse every request under another host name, from another origin, or without the token.

    The token travels in the address. A cookie would also go to other programs on this machine,
    since browsers do not keep cookies apart by port.
    """

    @app.before_request
    def check_request() -> None:
        port = request.environ["SERVER_PORT"]
        host = request.headers.get("Host")
        # Another name is how a web site would reach this server: by pointing its own name here.
        if host not in (f"{HOST}:{port}", f"localhost:{port}"):
            abort(403, "This server answers only under the address that it printed.")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "This server answers only its own pages.")
        if not secrets.compare_digest(request.args.get("token", "").encode(), token.encode()):
            abort(403, "The token is missing or old; open the address that the server printed.")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response
