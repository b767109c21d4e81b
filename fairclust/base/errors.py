"""The error that callers are meant to catch."""


class InputError(ValueError):
    """Raised for bad input of any kind. It is a ValueError, whose message names the cause and the place.

    Example:
        >>> try:
        ...     fairclust.load([0, 1, 2], k=0)
        ... except fairclust.InputError as error:
        ...     print(error)
        k must be ...
    """
