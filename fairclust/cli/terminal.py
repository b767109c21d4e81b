"""What reaches the terminal, and what is kept from it."""

import codecs
import ctypes
import io
import logging
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# For a code page that lacks them, as those of Windows do
_SPELLED = {"α": "alpha", "β": "beta", "λ": "lambda", "ρ": "rho", "∞": "infinity", "±": "+/-", "…": "...", "⁻": "^-"}
_SPELLED |= {"×": "x", "≤": "<=", "≥": ">=", "−": "-", "–": "-", "⌈": "ceil(", "⌉": ")", "Ł": "L", "ł": "l", "ø": "o"}


def _spell(error: UnicodeError) -> tuple[str, int]:
    """A symbol by its name, and a letter without its accent."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    bare = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _SPELLED.get(letter) or bare or "?", error.start + 1


def spell_out_symbols() -> None:
    codecs.register_error("fairclust-spelled", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fairclust-spelled")


@contextmanager
def notes_shown() -> Iterator[None]:
    """What the reader understood and assumed goes to standard error."""
    log, handler = logging.getLogger("fairclust"), logging.StreamHandler(sys.stderr)
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


@contextmanager
def native_output_hidden() -> Iterator[None]:
    """HiGHS now and then prints a debugging line to standard output, which would spoil the JSON."""
    sys.stdout.flush()
    saved = os.dup(1)
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)  # or C would print it later
        os.dup2(saved, 1)
        os.close(saved)
