"""An exception as one line for the user."""

from delineate.errors import InputError


def explain(error: BaseException) -> str:
    """Give the cause and the remedy.

    >>> explain(PermissionError(13, "Permission denied", "out/a.json"))
    'out/a.json: Permission denied; check the path, its permissions and the free space.'
    """
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError):
        path = error.filename2 or error.filename
        where = f"{path}: " if path else ""
        cause = error.strerror or error
        return f"{where}{cause}; check the path, its permissions and the free space."
    if isinstance(error, MemoryError):
        return "There was not enough memory; use fewer --jobs, or split the recording."
    cause = " ".join(str(error).split())
    return (
        f"Unexpected {type(error).__name__} ({cause}); please report it, with the traceback "
        "that delineate.read and delineate.analyze give in Python."
    )
