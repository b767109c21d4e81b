"""Files of centers, sites or existing facilities, for an instance that is already there."""

from typing import Any

from fairclust.errors import InputError
from fairclust.files.joins import join
from fairclust.files.opening import open_source
from fairclust.files.part import Part, part_of
from fairclust.files.points import positions_of
from fairclust.files.sheet import Sheet
from fairclust.files.source import Source
from fairclust.instance import Instance
from fairclust.spaces import Globe, Graph, Line, Matrix, Points, Position


def read_places(source: Source, field: str, instance: Instance) -> tuple[list[Position], Part | None]:
    """The positions, and the table that they came from. In a JSON object they are under `field`."""
    space, part = instance.space, None
    known = set(map(str, space.names.values)) if isinstance(space, Graph | Matrix) else set()
    places = open_source(source, known)
    if isinstance(places, Sheet) and isinstance(space, Points):
        part = part_of(places, "points")
        places = positions_of(
            part, space.dimension, isinstance(space, Globe), instance.extras.get("axes"), strict=False
        )
        places = places if isinstance(space, Line) else places.reshape(len(places), -1)
    elif isinstance(places, Sheet):
        part = part_of(places, "names")
        places = join(part, known, "the instance")
    elif isinstance(places, dict):
        if field not in places:
            raise source.error(f"it has no {field!r} field.")
        places = places[field]
    if part and field != "sites" and (marked := part.existing()).any() and not marked.all():
        part.sheet.leave_out(~marked, "not marked as existing")
        places = [place for place, is_open in zip(places, marked, strict=True) if is_open]
    try:
        return space.decode(space.encode(places, field)), part
    except InputError as error:
        raise source.error(str(error)) from None


def with_places(instance: Instance, sources: dict[str, Source]) -> tuple[Instance, list[Part]]:
    """`sources` has the slots sites and existing, or either."""
    fields: dict[str, Any] = {}
    parts = []
    for slot, labels in (("sites", "site_labels"), ("existing", "existing_labels")):
        if slot in sources:
            positions, part = read_places(sources[slot], slot, instance)
            fields |= {slot: positions, labels: part.labels() if part and part.kind == "points" else None}
            if part and slot == "sites" and (marked := part.existing()).any():
                today = [position for position, is_open in zip(positions, marked, strict=True) if is_open]
                fields |= {"existing": today, "existing_labels": None}
            parts += [part] if part else []
    if isinstance(instance.space, Matrix) and "sites" in fields:
        # A table keeps its columns; those that the file leaves out are ruled out.
        chosen, _ = fields.pop("sites"), fields.pop("site_labels")
        fields["ruled_out"] = [name for name in instance.space.names.values if name not in chosen]
    return instance.replace(unfinished=True, **fields) if fields else instance, parts
