"""An instance: agents, weights, sites and k, checked once and then frozen."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fairclust.base import InputError, words
from fairclust.model import place_names, schema, site_values
from fairclust.model.groups import Groups
from fairclust.spaces import Position, SiteRule, Space, distinct, group_equal, index_in, without
from fairclust.spaces.systems import DEGREES, moved

WEIGHT_ROUNDING = 1e-12  # the share by which a sum of fractional weights may be off
LONGEST_CURRENCY = 4  # characters; an old file may carry anything under that name


class Demand(NamedTuple):
    """The distinct positions where people are, in input order.

    Algorithms work on these, so a weight of w and w repeated rows give the same plan.
    """

    positions: np.ndarray
    weights: np.ndarray
    of_row: np.ndarray  # each row of agents' index here; -1 for a row of weight 0


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """The people, the sites, and the number of centers k. It is frozen: `replace` makes a changed copy.

    Build one with `fairclust.load`, `fairclust.sample` or `from_dict`. People come in rows, called agents.
    The array attributes, such as `agents` and `sites`, are in the form that the engine uses. For positions as you
    write them, use `agent_positions`, `site_positions` or `to_dict`.

    Attributes:
        k: The number of centers.
        weights: The people in each row.
        name: What the instance is called.
        description: Where it came from.
        groups: Under each heading, the group of each row.
        costs: The cost of each listed site, with NaN where it is not known; or None.
        capacities: The capacity of each listed site, which is infinite where it has none; or None.

    Example:
        >>> street = fairclust.Instance.from_dict({"space": "line", "k": 2, "agents": [0, 9], "weights": [3, 4]})
        >>> street.n, street.quota, street.replace(k=1).quota
        (7, 4, 7)
    """

    space: Space
    k: int
    agents: np.ndarray
    weights: np.ndarray
    site_rule: SiteRule
    listed_sites: np.ndarray  # empty unless site_rule is "listed"
    centers: np.ndarray  # a saved plan
    existing: np.ndarray  # today's facilities
    keep: np.ndarray  # centers that every plan must hold
    ruled_out: np.ndarray  # taken off the sites
    name: str
    description: str
    unit: str
    labels: tuple[str, ...] | None  # a name for each row of agents
    site_labels: tuple[str, ...] | None  # a name for each listed site
    existing_labels: tuple[str, ...] | None  # a name for each existing facility
    groups: Groups
    layout: Mapping[str, Any]  # where to draw vertices, or a table's rows and columns, and what to call places
    extras: Mapping[str, Any]  # settings, scenarios and any other fields, as they were given
    costs: np.ndarray | None = None
    capacities: np.ndarray | None = None

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], *, unfinished: bool = False) -> Instance:
        """Check the fields of an instance file, and build the instance.

        Args:
            data: The fields, which the manual lists under “The instance file”. Lists may be NumPy arrays.
            unfinished: Allow it to lack people, or to have too few sites for k, as a drawing may.
        """
        instance = cls(**schema.read_fields(data))
        if not unfinished:
            instance.require_finished()
        return instance

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON that `from_dict` turns back into this instance."""
        return schema.plain(schema.write_fields(vars(self)))

    def replace(self, *, unfinished: bool = False, **fields: Any) -> Instance:
        """A copy with these fields of the instance file changed. None removes a field."""
        data = schema.write_fields(vars(self))
        if any(fields.get(key) is not None for key in ("groups", *site_values.BLANK)):  # so that they are checked
            data = {key: value for key, value in data.items() if key not in self.extras}
            data |= site_values.set_aside(self.extras) | {"version": schema.VERSION}
        left = [key for key in site_values.BLANK if getattr(self, key) is not None and key not in fields]
        if "sites" not in fields or not left:
            return self._names_following(Instance.from_dict(data | fields, unfinished=unfinished))
        edited = self._names_following(Instance.from_dict(data | fields | dict.fromkeys(left), unfinished=unfinished))
        if not len(edited.listed_sites):
            return edited
        old, new = (one.space.decode(one.listed_sites) for one in (self, edited))
        return edited.replace(unfinished=True, **{key: site_values.following(data[key], old, new) for key in left})

    def _names_following(self, edited: Instance) -> Instance:
        """An area or a listed site that was dragged takes its name along."""
        if not (names := edited.layout.get("names")) or not self.space.axes or names != self.layout.get("names"):
            return edited
        if place_names.has_one_moved(self.agents, edited.agents):
            names = place_names.rekeyed(names, "agents", self.area_keys, edited.area_keys)
        if place_names.has_one_moved(self.listed_sites, edited.listed_sites):
            old, new = (place_names.site_keys(one.space, one.listed_sites) for one in (self, edited))
            names = place_names.rekeyed(names, "sites", old, new)
        return replace(edited, layout={**edited.layout, "names": names})

    def costs_at(self, positions: np.ndarray) -> np.ndarray:
        """NaN where none is given, as for a place that is not on the list of sites."""
        return self._site_values("costs", positions)

    def capacities_at(self, positions: np.ndarray) -> np.ndarray:
        """Infinite where none is given."""
        return self._site_values("capacities", positions)

    def _site_values(self, key: str, positions: np.ndarray) -> np.ndarray:
        values = getattr(self, key)
        blank = site_values.BLANK[key]
        if values is None:
            return np.full(len(positions), blank)
        return np.append(values, blank)[index_in(positions, self.listed_sites)]

    def without_map(self) -> Instance:
        """All that a search needs, to send to another process. Its messages name sites."""
        names = {field: {"sites": place_names.stored(self.layout, field, "sites")} for field in place_names.FIELDS}
        if self.space.axes:  # where a site takes the name of the area that it stands on
            names["names"] = self.layout.get("names", {})
        return replace(self, layout={field: names[field] for field in names if field in self.layout}, groups={})

    def row_fields(self, rows: Sequence[int] | np.ndarray) -> dict[str, Any]:
        """The groups and outlines, for new rows of agents that were these rows. A row that is new is -1."""
        groups = {
            heading: [None if row < 0 else values[row] for row in rows] for heading, values in self.groups.items()
        }
        fields: dict[str, Any] = {"groups": groups} if groups else {}
        if "shapes" in self.layout:
            fields["layout"] = {**self.layout, "shapes": self.layout["shapes"].of_rows(rows)}
        return fields

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.space.kind}, n={self.n}, k={self.k}>"

    def require_finished(self) -> None:
        if not self.n:
            raise InputError("There are no agents: the list is empty, or every weight is 0.")
        if not self.anywhere and self.k > len(self.sites):
            count = len(self.sites)
            raise InputError(
                f"k is {self.k}, but there {'is only 1 site' if count == 1 else f'are only {count} sites'} "
                "to put centers on. Lower k or add sites."
            )

    @cached_property
    def divisible(self) -> bool:
        """Whether any weight is fractional, so that coalitions take any share of a row."""
        return bool((self.weights % 1).any())

    @property
    def rounding(self) -> float:
        """The share by which a sum of weights may be off. It is 0 for whole numbers."""
        return WEIGHT_ROUNDING if self.divisible else 0.0

    @cached_property
    def n(self) -> float:
        """The number of people: an int unless demand is divisible."""
        return math.fsum(self.weights.tolist()) if self.divisible else int(self.weights.sum())

    @property
    def quota(self) -> float:
        """q: the number of people who are entitled to a center."""
        return self.coalition_size(1)

    def coalition_size(self, alpha: float) -> float:
        """s = ⌈αn/k⌉, without the ceiling when demand is divisible."""
        exact = Fraction(alpha) * Fraction(self.n) / self.k
        if self.divisible:
            return float(exact)
        # 1.1 or 5/3 arrives as the nearest float, which may lie just above the step that it stands for.
        below = math.floor(exact)
        return below if self.alpha_of(below) == alpha else math.ceil(exact)

    def alpha_of(self, size: float) -> float:
        return float(Fraction(size) * self.k / Fraction(self.n))

    @property
    def anywhere(self) -> bool:
        return self.site_rule == "anywhere"

    @cached_property
    def demand(self) -> Demand:
        rows = np.flatnonzero(self.weights)
        first, group = group_equal(self.agents[rows])
        of_row = np.full(len(self.agents), -1)
        of_row[rows] = group
        return Demand(self.agents[rows[first]], np.bincount(group, self.weights[rows]), of_row)

    @cached_property
    def sites(self) -> np.ndarray:
        """The distinct sites in input order. Where centers may go anywhere, the agents' positions."""
        if self.site_rule == "listed":
            sites = distinct(self.listed_sites)
        else:
            sites = self.space.every_site if self.site_rule == "vertices" else self.demand.positions
        return without(sites, self.ruled_out)

    @property
    def agent_positions(self) -> list[Position]:
        """Where each row of agents is, written as centers are. In a table these are the names of its rows."""
        return self.space.decode(self.agents) if self.space.is_metric else self.agent_codes(np.arange(len(self.agents)))

    @property
    def site_positions(self) -> list[Position]:
        """The `sites`, written as centers are."""
        return self.space.decode(self.sites)

    def distances_to(self, centers: Any) -> np.ndarray:
        """An array with a row for each row of agents, and a column for each of these positions."""
        return self.space.distances(self.space.encode(centers, "centers"), self.agents).T

    @cached_property
    def today(self) -> np.ndarray:
        """The distinct positions of today's facilities."""
        return distinct(self.existing)

    @cached_property
    def agents_are_sites(self) -> bool:
        """Whether a center may stand on every agent."""
        if not self.space.is_metric:
            return False
        return self.sites is self.demand.positions or not len(without(self.demand.positions, self.sites))

    def tie_order(self, positions: np.ndarray) -> np.ndarray:
        """The order in which centers at these positions take people who are equally near to them.

        Today's facilities go first. Then the list of sites decides, and for places that are not on it, their
        coordinates. So loads depend on which centers are open, and not on the order in which they are given.
        """
        columns = positions.T if positions.ndim == 2 else positions[None]
        listed = {"listed": self.listed_sites, "vertices": self.space.every_site}.get(self.site_rule, self.agents)
        if listed.ndim == 2:  # it may have millions of rows
            listed = listed[np.isin(listed[:, 0], columns[0])]
        rows = index_in(positions, listed)
        is_new = index_in(positions, self.existing) < 0
        return np.lexsort((*columns[::-1], np.where(rows < 0, len(listed), rows), is_new))

    def sample_people(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Indices into the demand, with repeats: every (n/count)-th person along a tour. No verdict uses a sample."""
        positions, weights, _ = self.demand
        tour = self.space.tour(positions)
        passed = np.cumsum(weights[tour])
        return tour[np.searchsorted(passed[:-1], (np.arange(count) + rng.random()) * (passed[-1] / count))]

    def snap(self, positions: np.ndarray) -> np.ndarray:
        """The nearest site to each position; the position itself where centers may go anywhere."""
        if self.anywhere or not len(positions):
            return positions
        rows = index_in(positions, self.sites)
        for off in np.flatnonzero(rows < 0):
            rows[off] = np.argmin(self.space.distances(positions[off : off + 1], self.sites))
        return self.sites[rows]

    @property
    def bulk(self) -> int:
        """About how many rows, edges and table cells it holds."""
        drawn = len(self.layout["roads"].points) if "roads" in self.layout else 0
        return self.space.bulk(len(self.agents), len(self.listed_sites)) + drawn

    @property
    def is_on_a_map(self) -> bool:
        """Whether its agents and sites all have longitudes and latitudes."""
        needed = self.space.layout_sizes()
        return (
            self.space.geographic
            or "system" in self.layout
            or (bool(needed) and self.layout.keys() >= {"geographic", *needed})
        )

    @property
    def system(self) -> str:
        """The coordinate system of its positions or its layout, if that is known."""
        return self.layout.get("system", DEGREES if self.space.geographic or "geographic" in self.layout else "")

    def to_degrees(self, points: np.ndarray) -> np.ndarray:
        return moved(points * self._scale, self.system, DEGREES)

    def from_system(self, points: np.ndarray, system: str = DEGREES) -> np.ndarray:
        return moved(points, system, self.system) / self._scale

    @property
    def _scale(self) -> float:
        return self.layout.get("scale", 1.0) if self.space.axes and not self.space.geographic else 1.0

    def located(self, positions: np.ndarray, among: str) -> np.ndarray:
        """The longitudes and latitudes of positions `among` its "agents" or its "sites"."""
        return self.to_degrees(
            positions if self.space.axes else self.layout.get(among, self.layout.get("vertices"))[positions]
        )

    @property
    def distance_unit(self) -> str:
        return self.space.unit or self.unit

    @cached_property
    def nouns(self) -> tuple[str, str]:
        """What one and several of its agents are called. A named row without a weight is no person."""
        if (self.weights != 1).any():
            return "person", "people"
        if not self.space.is_metric:
            return "area", "areas"
        return ("place", "places") if self.labels and any(self.labels) else ("person", "people")

    def site_names(self, positions: np.ndarray) -> list[str]:
        """What to call each position: the user's name for it, or its description, or else as `site_codes` does."""
        names = self._labels_at(positions, self.shown_labels if self.space.axes else None)
        if not (shown := place_names.shown(self.layout, "sites")):
            return names
        return list(map(shown.get, place_names.site_keys(self.space, positions), names))

    def site_codes(self, positions: np.ndarray) -> list[str]:
        """What its files call each position, whatever it was renamed to: its name or code, else its coordinates."""
        return self._labels_at(positions, self.labels)

    def has_name(self, position: Position) -> bool:
        """Whether it is better called by `site_names` than pointed at. On a line, a number will do."""
        if len(self.space.axes) < 2:
            return True
        positions = self.space.encode([position], "position")
        return self.site_names(positions) != self.space.position_names(positions)

    def _labels_at(self, positions: np.ndarray, of_agents: Sequence[str] | None) -> list[str]:
        """Failing a label, a position's coordinates, or the name of its vertex or column."""
        names = self.space.position_names(positions)
        named = ((self.agents, of_agents), (self.listed_sites, self.site_labels), (self.existing, self.existing_labels))
        for pool, labels in named:
            if labels and self.space.axes:
                rows = index_in(positions, pool)
                names = [(row >= 0 and labels[row]) or name for row, name in zip(rows, names, strict=True)]
        return names

    @cached_property
    def shown_labels(self) -> Sequence[str] | None:
        """As `labels`, with the names that areas are shown by."""
        if not (shown := place_names.shown(self.layout, "agents")):
            return self.labels
        labels = self.labels or [""] * len(self.agents)
        return [shown.get(key, label) for key, label in zip(self.area_keys, labels, strict=True)]

    @cached_property
    def area_keys(self) -> list[str]:
        """For each row of agents, what its name is stored under."""
        if not self.space.is_metric:
            return place_names.table_keys(self.agent_codes(self.agents), self.layout.get("agents"))
        codes = self.labels or [""] * len(self.agents)
        return place_names.area_keys(codes, place_names.site_keys(self.space, self.agents))

    @property
    def has_named_agents(self) -> bool:
        return bool(self.labels) or not self.space.axes

    def agent_names(self, rows: np.ndarray) -> list[str]:
        """What to call each row: the user's name for it, or its description, or else as `agent_codes` does."""
        names = self.agent_codes(rows)
        if self.space.is_metric and not (self.space.axes or self.labels):  # people are called after their vertex
            names = self.site_names(self.agents[rows])
        if not (labels := self.shown_labels):
            return names
        return [labels[row] or name for row, name in zip(rows, names, strict=True)]

    def agent_codes(self, rows: np.ndarray) -> list[str]:
        """What its files call each row, whatever it was renamed to. Other files are joined by these."""
        if self.labels:
            return [self.labels[row] or f"Agent {row + 1}" for row in rows]
        return self.space.agent_names(self.agents, rows)

    def say_people(self, number: float) -> str:
        return words.count(number, *self.nouns)

    def say_distance(self, value: float | str) -> str:
        return f"{value if isinstance(value, str) else words.figure(value)} {self.distance_unit}".strip()

    def say_money(self, amount: float | str) -> str:
        """A sign goes before the figure, and letters after it."""
        figure = amount if isinstance(amount, str) else words.money(amount)
        currency = self.extras.get("currency")
        if not isinstance(currency, str) or not 0 < len(currency) <= LONGEST_CURRENCY:
            return figure
        return f"{figure} {currency}" if currency[-1].isalpha() or currency[-1] == "." else f"{currency}{figure}"

    def say_place(self, position: Position) -> str:
        return self.site_names(self.space.encode([position], "position"))[0]


def require_instance_type(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"Expected an Instance, from load() or Instance.from_dict(), not a {type(instance).__name__}.")


def require_instance(instance: Instance, *, any_k: bool = False) -> None:
    """The check at the door of every public function that needs people and sites."""
    require_instance_type(instance)
    (replace(instance, k=1) if any_k else instance).require_finished()
