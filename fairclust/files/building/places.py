"""Files of centers, sites or existing facilities, for an instance that is already there."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from fairclust.base import InputError, headings, terms, words
from fairclust.files.building.joins import join
from fairclust.files.building.opening import content_of
from fairclust.files.building.points import coded_places, look_like_degrees
from fairclust.files.columns import marks
from fairclust.files.columns.columns import Columns
from fairclust.files.columns.parsed_file import ParsedFile, is_projected, parse
from fairclust.files.sheets.questions import Doubt
from fairclust.files.sheets.sheet import Sheet
from fairclust.files.sheets.source import Source
from fairclust.model import Instance
from fairclust.spaces import Globe, Position, systems

SAME_PLACE = 1e-4, 2e-3  # km, for a file that is in the instance's system and for one that is brought into it
FAR_APART = 20  # times the size of the larger of two sets of places


class Places(NamedTuple):
    positions: list[Position]
    labels: list[str]  # blank where there is none
    file: ParsedFile | None  # the table that they came from


def read_places(source: Source, field: str, instance: Instance, people: ParsedFile | None = None) -> Places:
    """In a JSON object they are under `field`. `people` is the table that the instance's agents came from."""
    space = instance.space
    file = None
    named = _named_places(instance)
    places = content_of(source, named)
    if isinstance(places, Sheet):
        by_name = not space.axes or _gives_names(places, instance, named)
        flat = not (space.geographic or (people and people.geographic))
        if not by_name and _matching_axes(places, instance):
            places.source = places.source.choosing(kind="points")
        file = parse(places, "names" if by_name else "points", flat=flat)
        file.roles.pop("weight", None)
        if field != "sites" and "existing" in file.roles and (file.existing().any() or field == "existing"):
            if not file.existing().any():
                return Places([], [], file)
            file.sheet.leave_out(~file.existing(), "not marked as existing")
        places = _looked_up(file, named, instance.name) if by_name else _positions(file, instance, people)
    elif isinstance(places, dict):
        if field not in places:
            raise source.error(f"it has no {field!r} field.")
        places = places[field]
    if space.axes and isinstance(places, list):
        places = [
            named[place][0] if isinstance(place, str) and len(named.get(place, ())) == 1 else place for place in places
        ]
    try:
        positions = space.decode(space.encode(places, field))
    except InputError as error:
        raise source.error(str(error)) from None
    if file:
        file.places = positions
    labels = file.labels() if file and (file.kind == "points" or space.axes) else None
    return Places(positions, labels or [""] * len(positions), file)


def with_places(
    instance: Instance, sources: dict[str, Source], people: ParsedFile | None = None
) -> tuple[Instance, list[ParsedFile]]:
    """`sources` has the roles sites and existing, or either."""
    today: list[tuple[Position, str]] = []
    files = []
    if "sites" in sources:
        sites = read_places(sources["sites"], "sites", instance, people)
        fields: dict[str, Any] = {"sites": sites.positions, "site_labels": sites.labels if any(sites.labels) else None}
        fields["codes"] = _codes(instance, sites) or None
        if not instance.space.is_metric:  # a table keeps its columns
            fields = {
                "ruled_out": [name for name in instance.space.named_positions().values() if name not in sites.positions]
            }
        instance = instance.replace(unfinished=True, **fields)
        if sites.file:
            files.append(sites.file)
            today += [(sites.positions[row], sites.labels[row]) for row in np.flatnonzero(sites.file.existing())]
    if "existing" in sources:
        existing = read_places(sources["existing"], "existing", instance, people)
        files += [existing.file] if existing.file else []
        if codes := _codes(instance, existing):
            instance = instance.replace(unfinished=True, codes=codes)
        today += [
            place
            for place in zip(existing.positions, existing.labels, strict=True)
            if place[0] not in [p for p, _ in today]
        ]
    if today or "existing" in sources:
        labels = [label for _, label in today]
        fields = {"existing": [position for position, _ in today], "existing_labels": labels if any(labels) else None}
        instance = instance.replace(unfinished=True, **fields)
    return instance, files


def no_facilities(asking: str, sources: list[Source]) -> InputError:
    """Why what is `asking` for today's facilities cannot have any, and which columns of these files could mark some."""
    problem = f"{asking} needs today's facilities, and none is marked."
    for source in sources:
        sheet = content_of(source)
        if isinstance(sheet, Sheet) and (answers := marks.offers(Columns(sheet))):
            return Doubt(source, f"{problem} Which column marks them?", answers)
    return InputError(f"{problem} List them in a file ({terms.name('existing')}), or mark them in a column “existing”.")


def _named_places(instance: Instance) -> dict[str, list[Position]]:
    """The positions of each name. A facility's or a site's name goes before the same name of an area."""
    space = instance.space
    named: dict[str, list[Position]] = {}
    for pool, labels in (
        (instance.agents, instance.labels if space.is_metric else None),
        (instance.existing, instance.existing_labels),
        (instance.listed_sites, instance.site_labels),
    ):
        here: dict[str, list[Position]] = defaultdict(list)
        for label, position in zip(labels, space.decode(pool), strict=True) if labels else ():
            if label and position not in here[label][:2]:
                here[label].append(position)
        named |= here
    named |= {name: [position] for name, position in space.named_positions().items()}
    return named | {
        code: named[place] if isinstance(place, str) else [place]
        for code, place in _codes(instance).items()
        if (place in named if isinstance(place, str) else space.axes)
    }


def _codes(instance: Instance, added: Places | None = None) -> dict[str, Position]:
    """By code, the name or position of each place whose file had both. The `added` places go first."""
    known = instance.extras.get("codes")
    codes = dict(known) if isinstance(known, dict) else {}
    if added and added.file and added.file.kind == "points" and instance.space.axes:
        labels = set(added.labels)
        codes = {code: place for code, place in codes.items() if code not in labels}
        codes |= coded_places(added.file, added.positions)
    return codes


def _gives_names(sheet: Sheet, instance: Instance, named: dict[str, list[Position]]) -> bool:
    """Whether a file among coordinates has no positions of its own, but names places that have."""
    columns = Columns(sheet)
    if sheet.source.kind or columns.axes() or _matching_axes(sheet, instance):
        return sheet.source.kind == "names"
    measured = columns.measurements()
    dimension = instance.agents.shape[1]
    if len(measured) == dimension and (
        not sheet.header or all(headings.may_be_a_position(sheet.header[c]) for c in measured)
    ):
        return False
    naming = [column for column in columns.spare() if column not in measured or sheet.width == 1]
    is_named = any(name in named for column in naming for name in sheet.texts(column))
    return is_named or bool(named and not measured)


def _matching_axes(sheet: Sheet, instance: Instance) -> list[int]:
    """Its columns with the unusual headings that the agents' coordinates had, if it has them all."""
    axes = instance.extras.get("axes")
    header = sheet.header or []
    is_match = isinstance(axes, list) and all(header.count(axis) == 1 for axis in axes)
    return [header.index(axis) for axis in axes] if is_match and axes else []


def _looked_up(file: ParsedFile, named: dict[str, list[Position]], where: str) -> list[Position]:
    names = join(file, named, f"the places of {where or 'the instance'}")
    shared = np.array([len(named[name]) > 1 for name in names])
    file.sheet.refuse(shared, file.roles["name"], "{} is the name of more than one place", "Give its coordinates.")
    return [named[name][0] for name in names]


def _positions(file: ParsedFile, instance: Instance, people: ParsedFile | None) -> np.ndarray:
    dimension = instance.agents.shape[1]
    file.values = _matching_axes(file.sheet, instance) or file.values
    if len(file.values) != dimension:
        raise file.source.error(f"its positions have {len(file.values)} coordinates, and the agents' have {dimension}.")
    file.leave_out_unplaced()
    system = instance.system or ((people.target or people.system) if people else "")
    if system and file.system and dimension == 2:
        file.target = system
        if system != file.system:
            file.sheet.notes.append(f"Brought from {systems.title_of(file.system)} to {systems.title_of(system)}.")
    points = file.coordinates()
    in_degrees = systems.is_geographic(system)
    if file.target and not in_degrees:
        points = instance.from_system(points, system)
    if file.target:
        points = _onto_known(points, instance, system, SAME_PLACE[file.system != system])
    if len(instance.agents):
        _require_one_system(file, points, instance.agents, in_degrees, people)
    if system and not file.system:
        taken = "longitude and then latitude" if in_degrees else systems.title_of(system)
        file.sheet.notes.append(f"Its two coordinates are taken as {taken}, like the agents'.")
    if instance.space.geographic:
        file.require_degrees(points)
    return instance.space.written(points)


def _onto_known(points: np.ndarray, instance: Instance, system: str, km: float) -> np.ndarray:
    """A change of system rounds, and must not make two places out of a facility and the site that it stands on."""
    if not len(known := instance.listed_sites) or not len(points):
        return points
    globe = Globe()
    theirs, ours = (
        globe.embed(instance.to_degrees(some) if instance.system else systems.moved(some, system, systems.DEGREES))
        for some in (known, points)
    )
    if not np.isfinite(theirs).all() or not np.isfinite(ours).all():
        return points
    gaps, nearest = KDTree(theirs).query(ours)
    return np.where((gaps * globe.radius <= km)[:, None], known[nearest], points)


def _require_one_system(
    file: ParsedFile, points: np.ndarray, agents: np.ndarray, in_degrees: bool, people: ParsedFile | None
) -> None:
    """No choice of metric can bring metres and degrees together."""
    gap = np.maximum(points.min(axis=0) - agents.max(axis=0), agents.min(axis=0) - points.max(axis=0)).max()
    size = max(np.ptp(points, axis=0).max(), np.ptp(agents, axis=0).max())
    far = gap > FAR_APART * size > 0

    def kind(positions: np.ndarray, geographic: bool) -> str:
        if geographic or (far and look_like_degrees(positions)):
            return "degrees"
        return "projected coordinates" if is_projected(positions) else "plain x and y"

    ours, theirs = kind(points, file.geographic), kind(agents, in_degrees)
    differ = {ours, theirs} == {"degrees", "projected coordinates"} or (far and file.geographic and theirs != ours)
    differ |= bool(far and (file.system or (people and people.system)) and ours == theirs == "projected coordinates")
    if differ and not file.target:
        other = people.source.name if people else "the instance"
        evidence = f"this one has {ours}, and {other} has {theirs}"
        if ours == theirs:
            evidence = f"its places lie far from those of {other}"
        raise file.source.error(
            f"the two files use different coordinate systems: {evidence}. "
            f"Name the system of the one that does not state it ({terms.name('crs')}), such as EPSG:4326 for degrees."
        )
    if far:
        times = words.figure(gap / size, 2)
        file.sheet.notes.append(f"It lies {times} times the map's width from the people. Are units and axes the same?")
