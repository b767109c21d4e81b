"""What the front end in use calls each input: a keyword in Python, a flag in the shell, a control in the app.

A message that names an input asks here as it is written, so no front end has to reword it afterwards.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

_SYMBOLS = {"alpha": "α", "beta": "β", "lam": "λ"}


class Terms:
    """Python's terms. Inputs are always given by their keyword here; other front ends override these methods."""

    def subject(self, keyword: str) -> str:
        """At the start of a sentence about its value: "time_limit must be at least 0.001"."""
        return f"{keyword} ({_SYMBOLS[keyword]})" if keyword in _SYMBOLS else keyword

    def name(self, keyword: str) -> str:
        """Anywhere else in a sentence."""
        return f"`{keyword}`"

    def setting(self, choices: Mapping[str, Any], file: str = "") -> str:
        """How to give these values. With `file`, they correct the reading of the file in that role."""
        given = ", ".join(f"{keyword}={value!r}" for keyword, value in choices.items())
        return f"{file}=Source.open(…, {given})" if file else given


# A process serves one front end, in all its threads.
_in_use = Terms()


def use(terms: Terms) -> None:
    global _in_use
    _in_use = terms


@contextmanager
def using(terms: Terms) -> Iterator[None]:
    before = _in_use
    use(terms)
    try:
        yield
    finally:
        use(before)


def subject(keyword: str) -> str:
    return _in_use.subject(keyword)


def name(keyword: str) -> str:
    return _in_use.name(keyword)


def setting(choices: Mapping[str, Any], file: str = "") -> str:
    return _in_use.setting(choices, file)
