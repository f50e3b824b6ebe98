"""Turn whatever goes wrong with a file into one line that starts with its path."""

import errno
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from delineate.errors import InputError


@contextmanager
def explain_errors(file: Path, title: str = "recording") -> Iterator[None]:
    """Raise any failure of the block as an `InputError`.

    Libraries raise errors of any type on a damaged file, and may quote it. So theirs is kept only
    as the cause, for whoever debugs.
    """
    shown = "".join(char if char.isprintable() else "?" for char in str(file))
    try:
        yield
    except InputError as error:
        raise InputError(f"{shown}: {error}") from error.__cause__
    except (ImportError, Warning):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.strerror and error.errno != errno.EINVAL:
            problem = (
                f"It cannot be read ({error.strerror}); check the path, rights and free space."
            )
        else:
            problem = f"It is damaged, cut short or no valid {title}; copy or export it again."
        raise InputError(f"{shown}: {problem}") from error


def import_extra(module: str, extra: str, title: str) -> Any:
    """Import a library that only one of the package's extras installs, or say how to get it."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f'Reading {title} files needs the {extra} extra; pip install "ecg-delineate[{extra}]".'
        ) from None


@contextmanager
def silence(logger_name: str) -> Iterator[None]:
    """Keep a library from printing its own account of a damaged file."""
    logger = logging.getLogger(logger_name)
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled
