"""Which definitions of a coordinate system PROJ may see.

A definition can make PROJ open a file, in more ways than a list could forbid. So all of it has to be on the lists here:
parts that only describe, methods that are formulas, and parameters that are numbers.
"""

import json
import re
from typing import Any

LONGEST = 50_000  # characters; the longest in PROJ's own database has a tenth of that


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# The first word of each projection's name, and of each shift between datums by numbers alone
_METHODS = _words(
    "adams aitoff albers american azimuthal behrmann berghaus bonne cassini colombia compact coordinate craster cube "
    "cylindrical double eckert equal equidistant equirectangular flat fuller gall gauss geocentric geostationary "
    "gnomonic goode guam hammer hotine hyperbolic igac interrupted krovak laborde lambert local loximuthal mercator "
    "miller modified mollweide natural new oblique orthographic patterson peirce plate polar polyconic popular "
    "position quartic rectified robinson sinusoidal stereographic swiss times tobler transverse tunisia two van "
    "vandergrinten vertical wagner winkel"
)
# Parts of WKT that have a name or a description, and after it only numbers and further parts
_NAMED_PARTS = _words(
    "ABRIDGEDTRANSFORMATION ANCHOR ANCHOREPOCH ANGLEUNIT AREA AXISMAXVALUE AXISMINVALUE BASEGEODCRS BASEGEOGCRS BBOX "
    "BOUNDCRS CITATION COMPD_CS COMPOUNDCRS CONVERSION DATUM DYNAMIC ELLIPSOID ENSEMBLE ENSEMBLEACCURACY FRAMEEPOCH "
    "GEODCRS GEODETICCRS GEODETICDATUM GEOGCRS GEOGCS GEOGRAPHICCRS LENGTHUNIT LINUNIT MEMBER MERIDIAN ORDER PARAMETER "
    "PRIMEM PRIMEMERIDIAN PROJCRS PROJCS PROJECTEDCRS RANGEMEANING SCALEUNIT SCOPE SOURCECRS SPHEROID TARGETCRS "
    "TOWGS84 UNIT URI USAGE VDATUM VERSION VERTCRS VERTCS VERTICALCRS VERTICALDATUM VERTICALEXTENT VERT_CS VERT_DATUM"
)
_WORDED_PARTS = _words("AUTHORITY AXIS CS ID")  # with codes and directions
_JSON_FIELDS = _words(
    "$schema abbreviation accuracy anchor anchor_epoch area authority authority_citation axis base_crs bbox code "
    "components conversion conversion_factor coordinate_system datum datum_ensemble direction east_longitude ellipsoid "
    "frame_reference_epoch id ids inverse_flattening longitude maximum_value members meridian minimum_value name "
    "north_latitude parameters prime_meridian radius range_meaning scope semi_major_axis semi_minor_axis source_crs "
    "south_latitude subtype target_crs transformation type unit uri usages version west_longitude"
)

_NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_WKT_TOKEN = re.compile(
    rf'\s*+(?:(?P<part>\w++)\s*\[|(?P<end>\])|,|(?P<value>"(?:[^"\0]|"")*+"|{_NUMBER}|[A-Za-z]\w*+)|(?P<other>.))',
    re.ASCII,
)
_PROJ_SETTING = re.compile(
    r"\+(?:proj=(?:aea|aeqd|cass|cea|eqc|eqdc|krovak|laea|lcc|longlat|merc|moll|omerc|robin|sinu|somerc|sterea?|tmerc|utm)"
    rf"|(?:a|b|f|rf|R|k|k_0|lat_[012]|lat_ts|lon_0|lonc|alpha|gamma|[xy]_0|zone|to_meter|pm)={_NUMBER}"
    rf"|towgs84={_NUMBER}(?:,{_NUMBER})*|(?:ellps|datum|units|pm|axis)=[\w-]+"
    r"|nadgrids=@null|no_defs|no_uoff|over|south|wktext|type=crs)",
    re.ASCII,
)


def is_harmless(definition: str) -> bool:
    """For WKT or PROJJSON."""
    if len(definition) > LONGEST:
        return False
    if not definition.startswith("{"):
        return _is_harmless_wkt(definition)
    try:
        return _is_harmless_json(json.loads(definition))
    except (ValueError, RecursionError):
        return False


def _is_harmless_wkt(text: str) -> bool:
    unclosed: list[tuple[str, list[str]]] = []  # parts, each with its values so far
    for token in _WKT_TOKEN.finditer(text.strip()):
        if token["part"]:
            unclosed.append((token["part"].upper(), []))
        elif token["other"] or (not unclosed and token[0].strip() != ","):  # ESRI puts a comma before a height's system
            return False
        elif token["value"]:
            unclosed[-1][1].append(token["value"])
        elif token["end"] and not _is_harmless_part(*unclosed.pop()):
            return False
    return not unclosed


def _is_harmless_part(keyword: str, values: list[str]) -> bool:
    texts = [value.strip('"') for value in values]
    if keyword in ("METHOD", "PROJECTION"):
        return len(texts) == 1 and _is_formula(texts[0])
    if keyword == "EXTENSION":
        return len(texts) == 2 and texts[0] == "PROJ4" and _are_plain_settings(texts[1])
    if keyword == "REMARK":
        return len(texts) == 1 and _is_harmless_remark(texts[0])
    if keyword in _NAMED_PARTS:
        return all(re.fullmatch(_NUMBER, value) for value in values[1:])
    return keyword in _WORDED_PARTS


def _is_harmless_json(value: Any) -> bool:
    if isinstance(value, dict):
        return all(_is_harmless_field(key, item) and _is_harmless_json(item) for key, item in value.items())
    return not isinstance(value, list) or all(map(_is_harmless_json, value))


def _is_harmless_field(key: str, value: Any) -> bool:
    if key == "method":
        return isinstance(value, dict) and _is_formula(str(value.get("name")))
    if key == "remarks":
        return _is_harmless_remark(str(value))
    if key == "value":
        return isinstance(value, int | float)
    return key in _JSON_FIELDS


def _is_formula(method: str) -> bool:
    match = re.fullmatch(r"([a-z]++)[\w ()-]*", method.lower(), re.ASCII)
    return bool(match and match[1] in _METHODS)


def _is_harmless_remark(remark: str) -> bool:
    """PROJ keeps settings in a remark, and obeys them."""
    may_hold_settings = "=" in remark and "PROJ" in remark.upper()
    return not may_hold_settings or _are_plain_settings(remark.removeprefix("PROJ CRS string:"))


def _are_plain_settings(text: str) -> bool:
    return all(map(_PROJ_SETTING.fullmatch, text.split()))
