"""What the canvas shows, and the frame that a page gives it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from fairclust.auditor import Verdict
from fairclust.figures.bars import Bars
from fairclust.figures.blockers import Blockers
from fairclust.figures.marks import Scene
from fairclust.figures.projection import Projection
from fairclust.spaces import Position
from fairclust.ui.gauge import Gauge

HISTORY = ("undo", "redo")
ZOOMING = ("zoom-out", "zoom-in", "fit")
ALL_BUTTONS = (*HISTORY, *ZOOMING, "focus", "png")


class Banner(NamedTuple):
    """Above the picture: how a task stands, or a planner's answer."""

    lead: str
    text: str
    state: str = "open"  # "done" is green, and "told" is for an answer that was given away


@dataclass(frozen=True)
class Picture:
    """All that changes with the plan. The verdict's small print and the figures are one click away."""

    projection: Projection
    centers: list[Position]
    scene: Scene
    verdict: Verdict
    finding: str = ""  # on all plans, above the verdict on this one
    note: str = ""  # small print that stays in view
    figures: Mapping[str, str] = field(default_factory=dict)
    bars: Bars | None = None
    blockers: Blockers | None = None
    gauge: Gauge | None = None
    banner: Banner | None = None
    answer: str = ""  # labels the button that moves a center to the blocking site

    def without_details(self) -> "Picture":
        return replace(self, verdict=self.verdict._replace(small_print=""), figures={}, answer="")


class Offer(NamedTuple):
    """A button beside the tools."""

    label: str
    act: Callable[[], None]


class Intro(NamedTuple):
    question: str
    attempt: str


@dataclass(frozen=True)
class Frame:
    """Heights are CSS lengths."""

    room: str  # for the whole board
    least: str = "61vh"  # for the picture
    narrow: str = "min(100vw, 46svh)"  # of the picture on a narrow page
    buttons: tuple[str, ...] = ALL_BUTTONS  # on the picture
    has_hint: bool = True  # a line on the chosen tool
    is_anchored: bool = False  # the picture cannot be panned out of view
    intro: Intro | None = None
    banner: str = "52px"  # for the words above the picture


def still_frame(height: str) -> Frame:
    return Frame(height, height, height, ZOOMING, has_hint=False)


# For a slide or a course page: only the picture, the bars and the verdict.
EMBEDDED = Frame("100vh - 16px", "0px", "max(10rem, 100vh - 17rem)", (), has_hint=False, is_anchored=True)
