"""Room at the sites, and who goes where when the nearest center is full."""

import math
from typing import NamedTuple, TypeVar

import numpy as np

from fairclust.base import InputError, terms, words
from fairclust.model.instance import Instance
from fairclust.model.splitting import apportioned
from fairclust.model.transport import FLOW_ROUNDING, least_total_flow
from fairclust.spaces import TIE, distinct, group_equal

MOST_TRIPS = 20_000_000  # centers × positions with people; several tables of this size are held at once
People = TypeVar("People", float, np.ndarray)


class Parts(NamedTuple):
    """The people of one row of agents who go to one center. Each array has an entry for each part, in order of rows."""

    rows: np.ndarray
    centers: np.ndarray  # indices into the plan
    people: np.ndarray
    distances: np.ndarray
    is_past: np.ndarray  # the trip is longer than that to their nearest center


def checked_overflow(instance: Instance, overflow: object) -> bool:
    if not isinstance(overflow, bool | np.bool_):
        raise InputError(f"{terms.subject('overflow')} must be True or False, not {overflow!r}.")
    if overflow and instance.capacities is None:
        raise InputError(
            f"{terms.subject('overflow')} needs a capacity for at least one site, and this instance has none. "
            "Give the list of sites a column of capacities."
        )
    return bool(overflow)


def room_at(instance: Instance, positions: np.ndarray) -> np.ndarray:
    """How many people each can take, which is a whole number unless demand is divisible. It may be infinite."""
    capacities = instance.capacities_at(positions)
    return capacities if instance.divisible else np.floor(capacities)


def total_room(instance: Instance, centers: np.ndarray) -> float:
    """For centers in the engine's form. One that is listed twice counts once."""
    return math.fsum(room_at(instance, distinct(centers)))


def room_for(instance: Instance, people: People) -> People:
    """The least room that holds so many. Sums of fractional weights may be off by rounding."""
    return people * (1 - FLOW_ROUNDING) if instance.divisible else people


def people_without_room(instance: Instance, centers: np.ndarray) -> float:
    """0 exactly if these centers can serve everyone with overflow."""
    room = total_room(instance, centers)
    return 0 if room >= room_for(instance, instance.n) else instance.n - room


def overflowing(instance: Instance, centers: np.ndarray) -> Parts:
    """The assignment with the least total that keeps every center within its capacity."""
    if short := people_without_room(instance, centers):
        room, everyone = words.telling_apart(total_room(instance, centers), instance.n)
        raise InputError(
            f"These centers have room for {room} of the {everyone} {instance.nouns[1]}, which leaves "
            f"{instance.say_people(short)} without a place. Open more sites, or raise their capacities."
        )
    positions, weights, _ = instance.demand
    used = group_equal(centers)[0]
    used = used[instance.tie_order(centers[used])]
    if len(used) * len(positions) > MOST_TRIPS:
        raise InputError(
            f"{len(used):,} centers and {len(positions):,} positions with people are too many for "
            f"{terms.name('overflow')}, which weighs at most {MOST_TRIPS:,} trips. Merge nearby people into areas."
        )
    distances = instance.space.distances(centers[used], positions)
    shortest = distances.min(axis=0)
    room = np.minimum(room_at(instance, centers[used]), instance.n)
    used = used[room > 0]
    distances = distances[room > 0]
    room = room[room > 0]
    counted_in = float if instance.divisible else np.int64
    # Who of them is sent on must not depend on the order of rows, which may be one area's groups of people.
    first, kind = group_equal(distances.T)
    flow = least_total_flow(distances[:, first], np.bincount(kind, weights).astype(counted_in), room.astype(counted_in))
    rows, ranks, people = _among_rows(instance, flow, np.append(kind, -1)[instance.demand.of_row])
    places = instance.demand.of_row[rows]
    trips = distances[ranks, places]
    return Parts(rows, used[ranks], people, trips, trips > shortest[places] * (1 + TIE))


def _among_rows(instance: Instance, flow: np.ndarray, kind: np.ndarray) -> tuple[np.ndarray, ...]:
    """Each part's row, center and people. Rows of one `kind` have the same trips, and share each center pro rata."""
    weights = instance.weights
    split = np.flatnonzero(np.count_nonzero(flow, axis=0) > 1)
    whole = np.flatnonzero((kind >= 0) & ~np.isin(kind, split))
    parts = [(whole, flow.argmax(axis=0)[kind[whole]], weights[whole])]
    for one in split:
        rows = np.flatnonzero(kind == one)
        centers = np.flatnonzero(flow[:, one])
        left = weights[rows]
        for center in centers[np.argsort(flow[centers, one], kind="stable")]:
            people = apportioned(flow[[center], one].astype(float), left[None], not instance.divisible)[0]
            people = np.minimum(people, left)
            left = left - people
            parts.append((rows[people > 0], np.full(np.count_nonzero(people), center), people[people > 0]))
    rows, centers, people = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((centers, rows))
    return rows[order], centers[order], people[order]
