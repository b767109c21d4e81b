"""A few coalitions that block every plan between them, drawn: a lettered star and a lamp for each."""

from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np
from markupsafe import Markup

from fairclust.auditor import Coalition
from fairclust.base import words
from fairclust.figures.bars import TEMPLATES
from fairclust.figures.marks import Labels, Layer, Marks
from fairclust.figures.projection import Projection
from fairclust.figures.scene import STAR_HEIGHT
from fairclust.model import Instance
from fairclust.spaces import Position

LETTERS = ascii_uppercase
LETTER_SIDE = 16  # pixels above a star


@dataclass(frozen=True)
class Blockers:
    """As they stand under one plan."""

    instance: Instance
    groups: list[Coalition]
    are_lit: list[bool]  # each one that blocks this plan

    @property
    def strongest(self) -> int:
        return max(range(len(self.groups)), key=lambda index: (self.are_lit[index], self.groups[index].ratio))

    @property
    def lit_letters(self) -> list[str]:
        return [letter for letter, is_lit in zip(LETTERS, self.are_lit, strict=False) if is_lit]

    def tip(self, index: int) -> str:
        instance = self.instance
        group = self.groups[index]
        before, after = map(instance.say_distance, words.telling_apart(group.total_before, group.total_after))
        site = instance.say_place(group.site)
        return f"{LETTERS[index]}: {instance.say_people(group.size)}, {before} in all now, and {after} at {site}"

    def html(self, first_segment: int) -> Markup:
        """Pointing at a lamp lights its people, as with a segment of the bars, so their numbers go on from those."""
        lamps = list(zip(LETTERS, self.are_lit, strict=False))
        template = TEMPLATES.get_template("blockers.html")
        return Markup(template.render(lamps=lamps, strongest=self.strongest, first_segment=first_segment))

    def layers(self, projection: Projection, centers: list[Position]) -> list[Layer]:
        """The strongest has its star in the scene already. A site has one star, unless a center stands in its place."""
        at_site: dict[str, list[int]] = {}
        for index, group in enumerate(self.groups):
            if projection.mode == "line" or group.site not in centers:
                at_site.setdefault(repr(group.site), []).append(index)
        shared = list(at_site.values())
        places = projection.sites(self.instance.space.encode([self.groups[some[0]].site for some in shared], "sites"))
        lift = projection.site_lift
        if projection.mode == "line":
            places = np.column_stack([places[:, 0], np.full(len(places), STAR_HEIGHT)])
            lift = 0
        is_other = np.array([self.strongest not in some for some in shared])
        is_lit = np.array([any(self.are_lit[index] for index in some) for some in shared])
        letters = [" ".join(LETTERS[index] for index in some) for some in shared]
        return [
            Marks(places[is_other & ~is_lit], "paper", 7, "star", 1, "muted", lift),
            Marks(places[is_other & is_lit], "gain", 7, "star", 1, "ink", lift),
            Labels(places, letters, "ink", lift + LETTER_SIDE),
        ]
