"""From an OpenStreetMap extract to the ways that can be travelled."""

import bz2
import codecs
import gzip
import io
import re
import zlib
from array import array
from collections import defaultdict
from typing import Any

import numpy as np

from fairclust.base import InputError, tell, words
from fairclust.roads.access import SIDES, Access, is_local, is_sealed, past_barrier
from fairclust.roads.network import CREDIT, LOCAL, SEALED
from fairclust.roads.rules import PLATFORMS, Rules, class_of
from fairclust.roads.waits import priority_of
from fairclust.roads.ways import Settlement, Ways, check_points, numbered_by_place, rank_of

MOST_UNPACKED = 600_000_000  # bytes
_CHUNK = 1_000_000  # bytes
_SNIFFED = 4000  # bytes at the start, in which an extract shows what it is
_NOWHERE = 2**31 - 1  # the coordinate of a node that the extract lacks
_XML = rb"(?s).{0,3}\s*(?:<\?xml[^>]*>\s*)?(?>(?:<!--.*?-->\s*)*)<osm[\s>]"
_OVERPASS_FAILED = rb"<remark>\s*(runtime error[^<]{0,200})"
_DELETED_WAY = rb"<way(?=[^<>]*?\saction=.delete)[^<>]*?\sid=.(-?\d+)"  # by an editor, which still lists it
_NO_STREETS = ("", "platform", "corridor")  # values of `highway`; their names are those of stops and buildings
_UNPACKING_FAILED = (OSError, EOFError, zlib.error)


def is_extract(data: bytes) -> bool:
    """PBF or XML, plain or compressed by gzip or bzip2."""
    try:
        start = _opened(data).read(_SNIFFED)
    except _UNPACKING_FAILED:
        return False
    return _is_pbf(start) or bool(re.match(_XML, start.replace(b"\0", b"")))  # UTF-16 has a zero in each letter


def read_extract(data: bytes, rules: Rules) -> Ways:
    try:
        data = _as_utf8(_unpacked(data))
        if not _is_pbf(data) and (failure := re.search(_OVERPASS_FAILED, data)):
            said = failure[1].decode("utf-8", "replace").strip()
            raise InputError(f"the extract is incomplete, as its server gave up ({said}). Download it again.")
        return _usable_ways(data, rules)
    except InputError:
        raise
    except (RuntimeError, ValueError, *_UNPACKING_FAILED) as error:
        raise InputError(f"the extract is damaged ({error}).") from None


def _is_pbf(data: bytes) -> bool:
    return b"OSMHeader" in data[4:20]


def _opened(data: bytes) -> io.BufferedIOBase:
    file = io.BytesIO(data)
    if data.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=file)
    return bz2.BZ2File(file) if data.startswith(b"BZh") else file


def _unpacked(data: bytes) -> bytes:
    if isinstance(file := _opened(data), io.BytesIO):
        return data
    tell(None, "Unpacking the extract")
    whole = io.BytesIO()
    while whole.write(file.read(_CHUNK)):
        if whole.tell() > MOST_UNPACKED:
            raise InputError(
                f"it unpacks to more than {MOST_UNPACKED // 1_000_000} MB, which is the limit. "
                "Take the same area as PBF, or cut out a smaller one."
            )
    return whole.getvalue()


def _as_utf8(data: bytes) -> bytes:
    """Windows' shell writes UTF-16, and leaves the first line saying otherwise."""
    if not data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data
    return re.sub(r"^<\?xml[^>]*>", "", data.decode("utf-16")).encode()


def _objects(data: bytes, kinds: Any) -> Any:
    import osmium

    return osmium.FileProcessor(osmium.io.FileBuffer(data, "pbf" if _is_pbf(data) else "osm"), kinds)


def _usable_ways(data: bytes, rules: Rules) -> Ways:
    import osmium

    tell(None, "Reading the extract")
    places = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    places.ignore_errors()
    # In a pass of their own, since some programs write them after the ways
    marked, settlements = _read_nodes(data, places, rules)
    keys = ["highway"] if rules.travel == "car" else ["highway", *PLATFORMS]
    found = _objects(data, osmium.osm.WAY).with_filter(osmium.filter.KeyFilter(*keys))
    if found.header.has_multiple_object_versions:
        raise InputError("it holds the map's whole history. Take an extract of one day.")
    nodes = array("q")
    ways = array("d")
    names = []
    # The ways that are not to be read, or not again: a query's answer can list one twice.
    done = set() if _is_pbf(data) else set(map(int, re.findall(_DELETED_WAY, data)))
    for way in found if _ways_have_places(data) else found.with_filter(places):
        tags = dict(way.tags)
        if way.deleted or way.id in done or not any(speeds := rules.speeds_on(tags)):
            continue
        done.add(way.id)
        marks = (LOCAL if is_local(tags, rules.travel) else 0) | (SEALED if is_sealed(tags) else 0)
        ways.extend((*speeds, len(way.nodes), rank_of(class_of(tags)), marks, priority_of(tags)))
        names.append("" if tags.get("highway", "") in _NO_STREETS else tags.get("name", ""))
        for node in way.nodes:
            place = node.location
            nodes.extend((node.ref, place.x, place.y))
        check_points(len(nodes) // 3)
        if not len(done) % 1000:
            tell(None, f"Read {words.count(len(done), 'road')}")

    rows = np.array(nodes, dtype=np.int64).reshape(-1, 3)
    ids = rows[:, 0]
    points = rows[:, 1:]
    if (drawn := (ids < 0) & (points[:, 0] == _NOWHERE)).any():  # an editor's new nodes, which the index does not hold
        new = {node.id: (node.location.x, node.location.y) for node in _objects(data, osmium.osm.NODE) if node.id < 0}
        points[drawn] = [new.get(name, (_NOWHERE, _NOWHERE)) for name in ids[drawn].tolist()]
    columns = np.array(ways).reshape(-1, 6)
    sizes, ranks, all_marks, priorities = columns[:, 2:].astype(np.intp).T
    return Ways(
        nodes=ids if ids.any() else numbered_by_place(points),  # Overpass can leave the ids out
        points=points,
        sizes=sizes,
        speeds=columns[:, :2],
        ranks=ranks,
        marks=all_marks,
        priorities=priorities,
        signals=(marked["forward"], marked["backward"]),
        gates=marked[Access.LOCAL],
        blocks=marked[Access.CLOSED],
        credit=CREDIT,
        names=names,
        settlements=settlements,
    )


def _read_nodes(data: bytes, places: Any, rules: Rules) -> tuple[dict[str | Access, list[int]], list[Settlement]]:
    """Fills `places`. Gives the ids of signals by the side that they face, and of barriers by what they allow.

    The named settlements come from the same pass.
    """
    import osmium

    marked = defaultdict(list)
    settlements = []
    nodes = _objects(data, osmium.osm.NODE).with_filter(places)
    for node in nodes.with_filter(osmium.filter.KeyFilter("highway", "barrier", "place")):
        tags = dict(node.tags)
        if "traffic_signals" in tags.get("highway", ""):
            facing = tags.get("traffic_signals:direction") or tags.get("direction", "")
            for side in [facing] if facing in SIDES else SIDES:
                marked[side].append(node.id)
        if "barrier" in tags and rules.travel == "car":
            marked[past_barrier(tags)].append(node.id)
        if "place" in tags and "name" in tags and node.location.valid() and not node.deleted:
            settlements.append(Settlement(tags["name"], tags["place"], (node.location.lon, node.location.lat)))
    return marked, settlements


def _ways_have_places(data: bytes) -> bool:
    """As they do from Overpass's `out geom`, and from `osmium add-locations-to-ways`."""
    import osmium

    if _is_pbf(data):
        header = _objects(data, osmium.osm.NOTHING).header
        return any(header.get(f"pbf_optional_feature_{number}") == "LocationsOnWays" for number in range(4))
    return bool(re.search(rb"<nd\s[^<>]{0,80}lat=", data))
