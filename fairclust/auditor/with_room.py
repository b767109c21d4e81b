"""The search under overflow: a coalition may move only to a site that is not open, and has room for all of it.

The faster searches take a cost to be the distance to the nearest center. Trying each site assumes nothing.
"""

import numpy as np

from fairclust.auditor.goals import LargestGroup
from fairclust.auditor.sites import Goal, SiteSearch
from fairclust.base import words
from fairclust.model import Instance, Parts, room_at, room_for
from fairclust.spaces import without


class SitesWithRoom(SiteSearch):
    """Its agents are the parts of the plan's assignment."""

    def __init__(self, instance: Instance, centers: np.ndarray, parts: Parts) -> None:
        super().__init__(instance, instance.agents[parts.rows], parts.people, parts.distances)
        self.centers = centers

    @property
    def takes_parts(self) -> bool:
        return False  # each size of coalition has sites of its own

    def everywhere(self, goal: Goal) -> None:
        self.offer(goal, self.instance.sites)

    def offer(self, goal: Goal, sites: np.ndarray) -> None:
        sites = self.eligible(sites, goal.size)
        if not isinstance(goal, LargestGroup):
            super().offer(goal, sites)
            return
        # This goal grows as it goes, and at each site no further than the room there.
        rooms = room_at(self.instance, sites)
        for start, block in self.space.blocks(sites, self.positions):
            for index, distances in enumerate(block, start):
                if rooms[index] >= room_for(self.instance, goal.size):
                    goal.room = float(rooms[index])
                    goal.offer(sites[index : index + 1], distances[None], self.people)

    def eligible(self, sites: np.ndarray, size: float) -> np.ndarray:
        """Those to which a coalition of this size may move."""
        closed = without(sites, self.centers)
        return closed[room_at(self.instance, closed) >= room_for(self.instance, size)]

    def say(self, size: float) -> str:
        """Words that follow "Searched:"."""
        instance = self.instance
        closed = len(without(instance.sites, self.centers))
        tried = len(self.eligible(instance.sites, size))
        room = f"room for {instance.say_people(size)}"
        allowed = " and not ruled out" if len(instance.ruled_out) else ""
        if not closed:
            return "no site, as all are open" + (" or ruled out" if allowed else "")
        if not tried:
            return f"no site, as none that is unopened{allowed} has {room}"
        if closed == 1:
            return f"the only site that is unopened{allowed}, which has {room}"
        if tried == closed:
            return f"all {closed:,} sites that are unopened{allowed}, which have {room}"
        return f"the {words.count(tried, 'site')} with {room}, of the {closed:,} that are unopened{allowed}"
