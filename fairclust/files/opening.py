"""Open a file by what it holds, whatever it is called."""

from collections.abc import Collection
from typing import Any

from fairclust.files.decoding import decode, looks_like_json, parse_json
from fairclust.files.delimited import read_delimited
from fairclust.files.geojson import is_geojson, read_geojson
from fairclust.files.source import Source
from fairclust.files.workbook import is_workbook, read_workbook


def open_source(source: Source, known: Collection[str] = ()) -> Any:
    """A sheet, or the content of a JSON file that is no GeoJSON.

    `known` names settle a bare list of them, in which "Site 1" is not two columns and "City" is no header.
    """
    notes: list[str] = []
    if is_workbook(source):
        return read_workbook(source, notes)
    text = decode(source, notes)
    if looks_like_json(source, text):
        document = parse_json(source, text)
        return read_geojson(source, document, notes) if is_geojson(document) else document
    if known:
        listed = [line.strip().strip('"') in known for line in text[:10_000].split("\n") if line.strip()]
        if 2 * sum(listed) >= len(listed) > 0:
            header = source.header if source.header is not None or not listed[0] else False
            source = source.choosing(delimiter=source.delimiter or "none", header=header)
    return read_delimited(source, text, notes)
