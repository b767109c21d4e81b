"""Whatever a tutorial quotes is on the screen when its steps are followed, in the same order."""

import re

import pytest

from scripts import tutorials
from scripts.driving import ROOT


@pytest.mark.parametrize(
    ("page", "follow"), [("exploring.md", tutorials.explore_and_teach), ("planning.md", tutorials.plan_from_files)]
)
def test_a_tutorial(app, page, follow):
    seen = []
    pictures = []

    def look(picture):
        boards = app.board.all_inner_texts()  # a page's own text leaves out that of its components
        seen.append(" ".join(" ".join([*boards, app.page.locator("body").inner_text()]).split()))
        pictures.append(picture)

    follow(app, look)
    text = (ROOT / "docs" / "tutorials" / page).read_text(encoding="utf-8")
    assert re.findall(r"pictures/([\w-]+)\.png", text) == list(filter(None, pictures))
    quotes = re.findall(r"^> (.*)", text, re.M)
    assert quotes
    for quote in quotes:
        while seen and quote not in seen[0]:
            del seen[0]
        assert seen, quote
