"""The files of a load with one kind of trips, read and joined."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fairclust.base import InputError
from fairclust.files.building.assembly import assemble
from fairclust.files.building.directions import along_directions
from fairclust.files.building.divisions import rows_for
from fairclust.files.building.groups import with_group_columns, with_group_file
from fairclust.files.building.layout import with_map
from fairclust.files.building.misplaced import note_misplaced
from fairclust.files.building.on_roads import Routing, join_roads
from fairclust.files.building.opening import sheet_of
from fairclust.files.building.options import LoadOptions
from fairclust.files.building.people_columns import require_counted_columns, with_scenarios
from fairclust.files.building.site_columns import read_site_columns, site_fields, with_site_values
from fairclust.files.columns.parsed_file import ParsedFile, parse
from fairclust.files.formats.instance_file import require_savable
from fairclust.files.people import People
from fairclust.files.sheets.questions import Question
from fairclust.files.sheets.source import MAX_CELLS, Source
from fairclust.files.summary import for_readers, say_trips, summary
from fairclust.model import Instance
from fairclust.model.splitting import Rows, count_areas, with_rows


@dataclass(frozen=True)
class Reading:
    """An instance, perhaps with a stand-in k, and how each of its files was understood."""

    instance: Instance  # with roads, it only has the places
    has_k: bool
    files: list[ParsedFile]
    routing: Routing | None
    whole: Callable[[], Instance]  # with any trips on roads, which are slow to work out
    areas: Instance  # before they were split into groups
    trips: str = ""  # in words, where the instance cannot tell
    warnings: Sequence[str] = ()  # about inputs that had no effect

    def summary(self, instance: Instance) -> str:
        """In one sentence. `instance` is its own, perhaps made whole or given a unit."""
        rows = len(self.areas.agents)
        areas = rows if self.files else count_areas(self.areas, np.arange(rows))  # a saved one may have been split
        return summary(instance, self.files, self.routing, areas, self.trips)


class Part(NamedTuple):
    """A row for each area, and the rows that these are still to be split into."""

    areas: Instance
    has_k: bool
    files: list[ParsedFile]
    routing: Routing | None
    rows: Rows | None

    @property
    def sites(self) -> int:
        """The columns of its table, if it has or becomes one."""
        if self.routing:
            return len(self.routing.sites)
        return 0 if self.areas.space.is_metric else len(self.areas.sites)

    def places(self) -> Instance:
        return with_rows(self.areas, self.rows) if self.rows else self.areas

    def whole(self) -> Instance:
        routed = self.routing.instance() if self.routing else self.areas
        return with_rows(routed, self.rows) if self.rows else routed

    def reading(self) -> Reading:
        require_room(len(self.rows.areas) if self.rows else 0, self.sites)
        places = self.places()
        if self.files:  # else it is an instance file, which has just opened
            require_savable(places)
        whole = self.whole if self.routing else lambda: places
        return Reading(places, self.has_k, self.files, self.routing, whole, self.areas, say_trips(self.routing))


def require_room(rows: int, sites: int) -> None:
    if rows * sites > MAX_CELLS:
        raise InputError(
            f"With a row for each group in each area, {rows:,} rows by {sites:,} sites make more than {MAX_CELLS:,} "
            "trips, which is the limit. Use fewer groups or sites."
        )


def read_part(
    given: Mapping[str, Source], people: People, groups: Sequence[str], on_agents: bool, options: LoadOptions
) -> Part:
    """`given` has the sources by role, with the main one under ""."""
    given = people.marking(given)
    main = given[""]
    roads = given.get("roads")
    further = {role: source for role, source in given.items() if role not in ("", "groups", "roads")}

    try:
        instance, has_k, files = assemble(main, further, options)
    except Question:
        require_counted_columns(given)
        raise
    if on_agents:
        if not instance.space.is_metric:
            raise main.error("a table's sites are its columns, and cannot be the agents' positions.")
        instance = instance.replace(unfinished=True, sites="agents", site_labels=None)
    for edges in (file for file in files if file.kind == "edges"):
        instance = along_directions(instance, edges, options.unreachable)
    instance = with_group_columns(instance, files, groups)
    if "groups" in given:
        files = [*files, parse(sheet_of(given["groups"]), "names")]
        instance = with_group_file(instance, files[:-1], files[-1])
    instance = with_map(instance, files)
    instance = with_scenarios(instance, files, people.scenarios)
    rows = rows_for(instance, files, people.columns, people.groups)

    read_site_columns(files)
    routing = join_roads(instance, roads, options) if roads else None
    if routing:  # its sites need not be listed ones
        routing = replace(routing, site_fields=site_fields(instance, files, routing.sites))
    else:
        instance = with_site_values(instance, files)
    note_misplaced(files)
    if sentences := for_readers(files):
        instance = replace(instance, description=" ".join([instance.description, *sentences]).strip())
    return Part(instance, has_k, files, routing and replace(routing, places=instance), rows)
