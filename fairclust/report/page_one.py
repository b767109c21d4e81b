"""What goes on page one, so that it stays one page. Whatever has no room there follows on page two.

The reader's fonts are not known, so heights are estimated for a wide one, on the narrower and shorter of A4 and Letter.
"""

import math
from dataclasses import dataclass, field
from unicodedata import east_asian_width

from fairclust.planning import findings, verdicts
from fairclust.planning.study import Study
from fairclust.report import content

# In points, as templates/style.css has them
HEIGHT = 700
WIDTH = 504
TITLE = 20
QUESTION = 12.5
TEXT = 10
TABLE = 9
NOTE = 8.5
LEADING = 1.4
HEADING = 46  # its height
TABLE_HEAD = 52  # likewise
GAP = 7  # between two paragraphs
NAME_COLUMN = 115
INDENT = 26
LETTER_WIDTH = 0.56  # of the size of the font
CAPITAL_WIDTH = 0.76
FIRST_FINDINGS = 3  # go before the user's own words


@dataclass
class PageOne:
    question: str = ""
    headline: str = ""
    options: int = 0  # the rows of their table that it holds
    notes: str = ""
    findings: list[str] = field(default_factory=list)
    comment: str = ""
    later: list[str] = field(default_factory=list)  # findings
    later_comment: str = ""


def page_one(study: Study) -> PageOne:
    option = study.featured
    room = _Room()
    page = PageOne()
    room.take(content.title(study), TITLE, must=True)
    room.left -= 2 * HEADING + TABLE_HEAD + 3 * NOTE * LEADING  # the date, and a line that points to page two
    room.take(f"What the figures show for “{option.name}”", QUESTION, must=True)
    room.take(f"Recommended: {option.name}.", TEXT, must=True)
    page.notes = " ".join([findings.say_demand(study), verdicts.say_test(study), findings.say_measure(study.instance)])
    room.take(page.notes, NOTE, must=True)

    page.question = room.taken(content.question(study), QUESTION)
    page.headline = room.taken(content.headline(study), TEXT, bold=True)
    said = findings.findings(study, option)
    page.findings = room.first_of(said[:FIRST_FINDINGS])
    while page.options < len(study.options) and room.take(study.options[page.options].name, TABLE, NAME_COLUMN):
        page.options += 1
    if len(page.findings) == FIRST_FINDINGS:
        page.findings += room.first_of(said[FIRST_FINDINGS : 2 * FIRST_FINDINGS])
    comment = study.document.brief.comment.strip()
    page.comment = room.taken(comment, TEXT)
    page.later_comment = "" if page.comment else comment
    if len(page.findings) == 2 * FIRST_FINDINGS:
        page.findings += room.first_of(said[2 * FIRST_FINDINGS :])

    left_over = ["" if page.question else content.question(study)]
    left_over.append("" if page.headline else content.headline(study))
    page.later = list(filter(None, left_over + said[len(page.findings) :]))
    return page


class _Room:
    def __init__(self) -> None:
        self.left = float(HEIGHT)

    def take(self, text: str, size: float, width: float = WIDTH - INDENT, *, must: bool = False) -> bool:
        lines = sum(_lines(paragraph, width / size) for paragraph in text.split("\n"))
        height = lines * size * LEADING + (GAP if size != TABLE else GAP * 2 / 3)
        if fits := must or height <= self.left:
            self.left -= height
        return fits

    def taken(self, text: str, size: float, bold: bool = False) -> str:
        """The text if it fits, and otherwise nothing."""
        width = (WIDTH - INDENT) * (0.88 if bold or size > TEXT else 1)
        return text if text and self.take(text, size, width) else ""

    def first_of(self, texts: list[str]) -> list[str]:
        for count, text in enumerate(texts):
            if not self.take(text, TEXT):
                return texts[:count]
        return texts


def _lines(text: str, room: float) -> int:
    """`room` is the width of a line, in sizes of the font."""
    lines = 1
    used = 0.0
    for word in text.split():
        width = sum(map(_width, word))
        if used and used + width > room:
            lines = lines + 1
            used = 0.0
        lines += math.ceil(width / room) - 1
        used += width % room + LETTER_WIDTH / 1.7
    return lines


def _width(letter: str) -> float:
    if east_asian_width(letter) in "WF" or letter in "WMmw@%":
        return 1.0
    return CAPITAL_WIDTH if letter.isupper() or letter.isdigit() or not letter.isascii() else LETTER_WIDTH
