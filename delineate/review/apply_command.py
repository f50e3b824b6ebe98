"""The name of the file that the page downloads, and the command that applies it."""

import os
import re
import shlex
import subprocess

from delineate.model import load_model
from delineate.result import Result
from delineate.review.corrections.document import ENDING

_LONG_S = 3600.0  # beyond this, a copy of the signal is too large to write unasked
_SCALE_FLAGS = {"mm_per_s": "--speed", "mm_per_mv": "--gain", "pixels_per_mm": "--pixels-per-mm"}


def describe_command(analysis: Result) -> dict[str, str | None]:
    """Return the file's name, and a line that works from any folder; None without an input file."""
    recording = analysis.recording
    # Browsers alter a name with other signs, or one that starts with a dot; a dash starts a flag.
    download = re.sub(r"[^\w .-]|^[ .-]", "_", recording.name) + ENDING
    if not recording.files:
        return {"download": download, "line": None}
    words = ["delineate", "correct", str(recording.files[0].absolute()), download]
    words += ["--out", "corrected", *_list_options(analysis)]
    if recording.duration_s > _LONG_S:
        words.append("--no-training-data")
    if recording.start_time and not recording.start:
        words.append("--no-date")
    line = subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
    return {"download": download, "line": line}


def _list_options(analysis: Result) -> list[str]:
    """Repeat the options of the analysis that the corrections file does not hold."""
    words = []
    model = analysis._model
    if model is not None and model.id != load_model(None).id:
        words += ["--model", str(model.folder.absolute())]
    if scale := getattr(analysis.recording, "given_scale", None):
        for field, flag in _SCALE_FLAGS.items():
            if (value := getattr(scale, field)) is not None:
                words += [flag, str(value)]
        if scale.crop is not None:
            words += ["--crop", ",".join(map(str, scale.crop))]
    return words
