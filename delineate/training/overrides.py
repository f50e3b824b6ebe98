"""Ordinary paths in overrides, quoted so that Hydra's grammar takes them as they are."""

import os
import re

from hydra.core.override_parser.types import Quote, QuotedString

_OUTPUT_KEYS = ("out", "hydra.run.dir", "hydra.sweep.dir", "baseline.cache")
_INPUT_KEYS = (
    *("data_root", "model_dir", "folder", "data.folder", "data.val_folder", "data.teacher"),
    *("model.start_from", "rules.model", "baseline.labeler", "beat_types.model"),
    "quantise.model",
)
_QUOTED_OR_ESCAPED = re.compile(r"""^['"]|\\[ ,=()\[\]]""")
_SWEEP_FUNCTION = re.compile(r"(choice|glob|range|sort|shuffle)\(.*\)")


def quote_path(override: str, sweep: bool = False) -> str:
    """Quote the value of an override that names a folder. Any other is returned unchanged.

    In a sweep, commas part the folders to read, unless one that exists has the comma in its name.

    >>> quote_path("out=runs/a, b (2)"), quote_path("seed=1,2"), quote_path("folder=null")
    ("out='runs/a, b (2)'", 'seed=1,2', 'folder=null')
    >>> quote_path("model_dir=run [1],null", sweep=True)
    "model_dir='run [1]',null"
    """
    key, _, value = override.partition("=")
    name = key.lstrip("+")
    if name not in (*_OUTPUT_KEYS, *_INPUT_KEYS) or not value:
        return override
    in_grammar = _QUOTED_OR_ESCAPED.search(value) or (sweep and _SWEEP_FUNCTION.fullmatch(value))
    if in_grammar and not os.path.lexists(value):
        return override
    paths = _split_paths(value) if sweep and name in _INPUT_KEYS else [value]
    return f"{key}={','.join(map(_quote, paths))}"


def _split_paths(value: str) -> list[str]:
    pieces, paths = value.split(","), []
    while pieces:
        lengths = range(len(pieces), 0, -1)
        taken = next((n for n in lengths if os.path.lexists(",".join(pieces[:n]))), 1)
        paths.append(",".join(pieces[:taken]))
        pieces = pieces[taken:]
    return paths


def _quote(path: str) -> str:
    if path == "null":
        return path
    # A shell leaves the ~ in key=~/folder as it is, unless the key is a plain name.
    return QuotedString(os.path.expanduser(path), Quote.single).with_quotes()  # noqa: PTH111
