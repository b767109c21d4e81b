"""What reaches the terminal, and what is kept from it."""

import codecs
import io
import logging
import os
import shutil
import sys
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import zip_longest
from textwrap import wrap

from fairclust.base import News, following

QUIET = 1.0  # seconds before work shows its progress
_LINE_UP = "\x1b[A"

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
    log = logging.getLogger("fairclust")
    handler = logging.StreamHandler(sys.stderr)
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
    """In a terminal, long work keeps a few lines up to date. They are wiped when that work ends."""
    due = time.monotonic() + QUIET
    shown = list[str]()

    def write(lines: list[str]) -> None:
        """Over those that are shown, leaving the cursor where they begin."""
        nonlocal shown
        padded = [new.ljust(len(old)) for new, old in zip_longest(lines, shown, fillvalue="")]
        print("\n".join(padded), end="\r" + _LINE_UP * (len(padded) - 1), file=sys.stderr, flush=True)
        shown = lines

    def show(news: News) -> None:
        nonlocal due
        if time.monotonic() >= due and sys.stderr.isatty():
            share = "" if news.share is None else f"{news.share:4.0%} "
            lines = wrap(share + news.text, max(20, shutil.get_terminal_size().columns - 1))
            # A claim that is cut short may be false, and Windows' old console cannot go back up.
            is_stuck = len(lines) > 1 and os.name == "nt" and "WT_SESSION" not in os.environ
            write([f"{share}Searching"] if is_stuck else lines)
            due = time.monotonic() + 0.2

    with following(show):
        try:
            yield
        finally:
            if shown:
                write([])
