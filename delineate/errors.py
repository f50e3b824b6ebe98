"""What the package raises and warns about."""


class InputError(ValueError):
    """Input that cannot be used. The message is one line with the cause and the remedy."""


class InputWarning(UserWarning):
    """Input that was used, but under an assumption that the user should check."""
