"""What reaches the terminal, and what is kept from it."""

import codecs
import io
import logging
import shutil
import sys
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from fairclust.base import News, following

QUIET = 1.0  # seconds before work shows its progress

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
def progress_shown() -> Iterator[None]:
    """In a terminal, long work keeps one line up to date. It is wiped when that work ends."""
    due, line = time.monotonic() + QUIET, ""

    def show(news: News) -> None:
        nonlocal due, line
        share, text, _ = news
        if time.monotonic() >= due and sys.stderr.isatty():
            old, line = (
                line,
                (text if share is None else f"{share:4.0%} {text}")[: shutil.get_terminal_size().columns - 1],
            )
            print(line.ljust(len(old)), end="\r", file=sys.stderr, flush=True)
            due = time.monotonic() + 0.2

    with following(show):
        try:
            yield
        finally:
            print(end=line and " " * len(line) + "\r", file=sys.stderr, flush=True)
