"""The comparison that decides a verdict, drawn: two bars of a group's total travel, and a row of seats.

The app and the report show the same HTML, so there is one drawing to keep right.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from fairclust.auditor import Coalition
from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.model import Instance

MOST_SEGMENTS = 40
MOST_SEATS = 32

TEMPLATES = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)


class Segment(NamedTuple):
    """A row of agents, or in a large group several whose gains are alike."""

    rows: np.ndarray
    now: float  # people × distance
    there: float
    loses: bool
    tip: str


class Seats(NamedTuple):
    total: int
    filled: int
    each: float  # people; the last seat may stand for fewer


@dataclass(frozen=True)
class Bars:
    """A group blocks if its second bar ends before the line, and it fills every seat."""

    instance: Instance
    group: Coalition | None
    size: float  # the people that it takes to block
    alpha: float = 1
    beta: float = 1
    site: str = "the ★"
    voice: Voice = Voice.PAPER

    @cached_property
    def segments(self) -> list[Segment]:
        """From the greatest gain to the greatest loss. None mixes members who gain with members who lose."""
        group = self.group
        if not group or not group.members:
            return []
        order = np.argsort(group.after - group.before, kind="stable")
        loses = group.loses[order]
        step = math.ceil(len(order) / MOST_SEGMENTS)
        parts = [side[at : at + step] for side in (order[~loses], order[loses]) for at in range(0, len(side), step)]
        members = np.array(group.members)
        counts = np.array(group.counts)
        names = self.instance.agent_names(members[[part[0] for part in parts]])
        segments = []
        for part, name in zip(parts, names, strict=True):
            people = counts[part].sum()
            now = float(counts[part] @ group.before[part])
            there = float(counts[part] @ group.after[part])
            tip = self._tip(name if len(part) == 1 else "", people, now, there)
            segments.append(Segment(members[part], now, there, bool(group.loses[part[0]]), tip))
        return segments

    @property
    def line(self) -> float:
        return self.group.total_before / self.beta if self.group else 0

    @property
    def seats(self) -> Seats:
        """A group that is one person short leaves a seat empty, however many people a seat stands for."""
        each = _round_above(self.size / MOST_SEATS)
        if not self.instance.divisible:
            each = max(1, each)
        count = math.ceil(self.size / each * (1 - 1e-12))
        people = self.group.size if self.group else 0
        is_full = people >= self.size * (1 - 1e-9)
        return Seats(count, count if is_full else min(count - 1, int(people / each)), each)

    def html(self) -> Markup:
        """Its look is `bars_style()`, with the colours --gain, --loss, --muted and --ink."""
        group = self.group if self.segments else None
        longest = max(group.total_before, group.total_after) if group else 0
        totals = words.telling_apart(group.total_before, group.total_after) if group else ()
        return Markup(
            TEMPLATES.get_template("bars.html").render(
                bars=self,
                scale=100 / longest if longest else 0,
                totals=[self.instance.say_distance(total) for total in totals],
                rule=self._rule(),
                seating=self._seating(),
            )
        )

    def _tip(self, name: str, people: float, now: float, there: float) -> str:
        before, after = map(self.instance.say_distance, words.telling_apart(now / people, there / people))
        trips = f"{before} now, {after} at {self.site}"
        if not name:
            return f"{self.instance.say_people(people)}: on average {trips}"
        if people == 1:
            return f"{name}: {trips}"
        return f"{name}, {self.instance.say_people(people)}: each {trips}"

    def _rule(self) -> str:
        if self.beta == 1:
            return "the line to beat"
        beta = words.factor(self.beta)
        return self.voice.pick(f"the line to beat at β = {beta}", f"the line to beat: now ÷ {beta}")

    def _seating(self) -> str:
        seats = self.seats
        needed = self.instance.say_people(self.size)
        if self.alpha != 1 and self.voice is Voice.PAPER:
            needed += f" at α = {words.factor(self.alpha)}"
        text = f"It takes {needed}."
        if seats.filled < seats.total and self.group and self.group.members:
            text += f" This group has {words.figure(self.group.size, 4)}."
        if seats.each != 1:
            text += f" A dot is {words.figure(seats.each)}."
        return text


def bars_style() -> Markup:
    return Markup(TEMPLATES.get_template("bars.css").render())


def _round_above(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)
