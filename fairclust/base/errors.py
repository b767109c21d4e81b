"""The error that callers are meant to catch."""


class InputError(ValueError):
    """Bad input. The message names the cause and the place."""
