"""One self-contained HTML document from the templates, styles and scripts in page/."""

import base64
import hashlib
import html
import json
import posixpath
import re
from functools import cache
from importlib.resources import files
from string import Template

from delineate.report.files.guard import SIGNATURE
from delineate.report.style import COLOURS

_SPECIFIER = re.compile(r'"(\.\.?/[\w./]+\.js)";$', re.MULTILINE)  # ends an import
_COMMENT = re.compile(r"//|/\*\*|\*/|\* ")


def escape(text: object) -> str:
    """Return text that stays text in HTML, even with bytes of a file name that are not UTF-8."""
    return html.escape(str(text)).encode(errors="replace").decode()


def render(page: str, title: str, *, served: bool = False, **markup: str) -> str:
    """Fill `page`.html, and inline its style and its script with all that this imports.

    The document's policy lets it run that script and its modules alone. It may fetch nothing,
    unless it is `served`, and then only from its own server.
    """
    palette = "".join(f"--{name}:{colour};" for name, colour in COLOURS.items())
    return Template(_read("shell.html")).substitute(
        signature=SIGNATURE,
        title=escape(title),
        digest=hash_script(page),
        connect="'self'" if served else "'none'",
        style=f":root{{{palette}}}\n{_read('base.css')}{_read(f'{page}.css')}",
        body=Template(_read(f"{page}.html")).substitute(markup),
        script=_gather_script(page),
    )


@cache
def hash_script(page: str) -> str:
    return base64.b64encode(hashlib.sha256(_gather_script(page).encode()).digest()).decode()


@cache
def _gather_script(page: str) -> str:
    """Return the loader, with the page's module and all that it imports."""
    sources: dict[str, str] = {}
    _add_module(f"{page}.js", sources)
    text = json.dumps(sources).replace("<", "\\u003c")
    return f"const SOURCES = {text};\n{_shorten(_read('loader.js'))}"


def _add_module(name: str, sources: dict[str, str]) -> None:
    """Add a module after those that it imports. No two may import each other."""

    def add_imported(specifier: re.Match[str]) -> str:
        imported = posixpath.normpath(posixpath.join(posixpath.dirname(name), specifier[1]))
        if imported not in sources:
            _add_module(imported, sources)
        return f'"page:{imported}";'

    sources[name] = _SPECIFIER.sub(add_imported, _shorten(_read(name)))


def _shorten(source: str) -> str:
    """Leave out indents and lines of comment, which an archive would store with every recording."""
    lines = (line.strip() for line in source.splitlines())
    return "\n".join(line for line in lines if line and not _COMMENT.match(line))


@cache
def _read(name: str) -> str:
    return files("delineate.review").joinpath("page", name).read_text(encoding="utf-8")
