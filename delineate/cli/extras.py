"""The check that an optional part of the package is installed."""

from importlib.util import find_spec

from delineate.errors import InputError

_MODULES = {
    "cluster": ("distributed",),
    "train": ("hydra", "pytorch_lightning", "sklearn", "torch"),
}


def require_extra(extra: str, purpose: str) -> None:
    """Say how to install an extra if it is missing, without importing it."""
    if not all(map(find_spec, _MODULES[extra])):
        raise InputError(
            f'{purpose} needs the {extra} extra; run pip install ".[{extra}]" in a checkout, or '
            f'pip install "ecg-delineate[{extra}] @ git+URL" with the address of the repository.'
        )
