"""The user's own road lines as ways: which columns give their speed, direction and class, and where they lie."""

import math
import re
from typing import NamedTuple

import numpy as np

from fairclust.base import InputError, checks, terms, words
from fairclust.files.building.road_layers import Layer, open_layer
from fairclust.files.sheets.notation import to_number
from fairclust.files.sheets.questions import Doubt, Question
from fairclust.files.sheets.sheet import Sheet
from fairclust.files.sheets.source import Source
from fairclust.roads import SPEEDS, Rules, Ways
from fairclust.roads.ceilings import MILE, limit_in
from fairclust.roads.lines import ways_of_lines
from fairclust.roads.rules import LEG
from fairclust.roads.ways import check_points
from fairclust.spaces import systems

UNCLASSED = "road"  # the class of a line that has none
_UNBUILT = ("proposed", "construction")  # classes that nobody can use
FASTEST = 200  # km/h; more is a code, or in another unit

# Each role's headings, in small letters and without anything between their words
ROLES = {
    "speed": re.compile(
        r"(max|avg|average|mean|posted|car|road|travel|freeflow)?(speed|spd)(lim|limi|limit|max)?(in)?(kmh|kph|kmph|mph)?"
        r"|kmh|kph|mph|vmax|tempo|(vitesse|velocidad|velocidade|velocita|geschwindigkeit|snelheid)(kmh)?"
    ),
    "direction": re.compile(r"(is)?oneway(dir|ind)?|(travel|traffic|traf)?(dir|direction)|directionality|dirtravel"),
    "class": re.compile(r"highway|fclass|(road)?(class|type)"),
}

# The codes for direction that are in use, each with what it means as a value of `oneway`. A column has one set.
_ALONG = "yes"
_AGAINST = "-1"
_BOTH = "no"
_CLOSED = "reversible"
_PLAIN = {
    **dict.fromkeys(("forward", "oneway", "one way", "one-way", "in direction"), _ALONG),
    **dict.fromkeys(("backward", "reverse", "in opposite direction"), _AGAINST),
    **dict.fromkeys(("", "b", "both", "both directions", "twoway", "two way", "two-way", "alternating"), _BOTH),
    **dict.fromkeys(("closed", "reversible"), _CLOSED),
}
_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "1"), _ALONG) | dict.fromkeys(("no", "n", "false", "0"), _BOTH)
_FROM_AND_TO = _PLAIN | {"ft": _ALONG, "tf": _AGAINST, "n": _BOTH, "f": _ALONG, "t": _AGAINST}
_DIRECTION_CODES = (_PLAIN | _YES_OR_NO | {"-1": _AGAINST}, _FROM_AND_TO)
_MEANINGS = {_ALONG: "one way as drawn", _AGAINST: "one way against the drawing", _BOTH: "both ways", _CLOSED: "closed"}


class OwnLines(NamedTuple):
    ways: Ways
    pace: str  # a sentence on where their speeds came from; empty for trips in km
    directions: str  # and one on how their directions were read
    notes: list[str]


def read_lines(source: Source, rules: Rules, usual_system: str) -> OwnLines:
    """`usual_system` is that of the areas, which lines in no stated system are taken to share."""
    import shapely

    layer = open_layer(source)
    sheet = layer.sheet
    if unknown := sorted(source.columns.keys() - ROLES.keys()):
        raise source.error(f"a column of roads can be the {words.either(list(ROLES))}, but not the {unknown[0]}.")
    columns = {role: _column(sheet, role) for role in ROLES}
    kinds = _classes(sheet, columns["class"])
    given = _given_speeds(sheet, columns["speed"])
    directions = _directions(sheet, columns["direction"])
    on_directions = _say_directions(sheet, columns["direction"], directions, rules)
    lines = list(zip(kinds, directions, given, strict=True))
    is_ceiling = _is_ceiling(sheet, columns, rules)
    known = {line: _speeds(rules, *line, is_ceiling) for line in set(lines)}
    speeds = np.array([known[line] for line in lines])
    if unused := [kind for kind in rules.changed if kind not in (*kinds, LEG)]:
        sheet.notes.append(f"No line has the class {words.both(unused)}, so its speed is not used.")
    if not is_ceiling and (outdone := _outdone_classes(rules, kinds, given)):
        sheet.notes.append(
            f"Every line of the class {words.both(outdone)} has its own speed, so the class's speed is not used. "
            "Do without the column of speeds to use it."
        )

    usable = np.flatnonzero(speeds.any(axis=1))
    if not len(usable):
        raise source.error(f"none of its lines is open to this way of travelling. {on_directions}")
    parts, owners = shapely.get_parts(layer.shapes[usable], return_index=True)
    is_drawn = ~shapely.is_empty(parts)
    parts = parts[is_drawn]
    rows = usable[owners[is_drawn]]
    try:
        check_points(int(shapely.get_num_coordinates(parts).sum()))
    except InputError as error:
        raise source.error(str(error)) from None
    points, line = shapely.get_coordinates(parts, return_index=True)
    degrees = _in_degrees(layer, points, rows[line], usual_system)
    ways = ways_of_lines(degrees, line, speeds[rows], [kinds[row] for row in rows], _has_waits(sheet, columns, rules))
    notes = [f"{source.name}: {note}" for note in sheet.notes]
    return OwnLines(ways, _say_pace(sheet, columns, given, rules), on_directions, notes)


def _bare(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())


def _column(sheet: Sheet, role: str) -> int | None:
    source = sheet.source
    headings = sheet.header or []
    if (chosen := source.columns.get(role)) is None:
        found = [column for column, heading in enumerate(headings) if ROLES[role].fullmatch(_bare(heading))]
        found = [column for column in found if any(sheet.texts(column))]
        if role == "class":  # an agency's own classes say nothing that is known here
            own = [column for column in found if np.mean([text in SPEEDS for text in _words(sheet, column)]) <= 0.5]
            sheet.notes += [
                f"{headings[column]} is not used, as its classes are not OpenStreetMap's." for column in own
            ]
            found = [column for column in found if column not in own]
        if len(found) > 1:
            answers = {headings[column]: {"columns": {role: column + 1}} for column in found}
            raise Question(source, f"Which column has the roads' {role}?", answers)
        return next(iter(found), None)
    if chosen == "":
        return None
    wanted = str(chosen).strip()
    if not isinstance(chosen, int):
        for spelled in (str, str.casefold):
            if spelled(wanted) in (listed := list(map(spelled, headings))):
                return listed.index(spelled(wanted))
    if wanted.isdecimal() and 1 <= int(wanted) <= sheet.width:
        return int(wanted) - 1
    raise source.error(f"it has no column {checks.shown(chosen)}. Its columns are: {words.some(headings, 30)}.")


def _words(sheet: Sheet, column: int) -> list[str]:
    return [" ".join(text.lower().split()) for text in sheet.texts(column)]


def _classes(sheet: Sheet, column: int | None) -> list[str]:
    if column is None:
        return [UNCLASSED] * len(sheet.rows)
    kinds = [re.sub(r"_grade\d$", "", text) or UNCLASSED for text in _words(sheet, column)]  # as in track_grade2
    if unknown := sorted(set(kinds) - {*SPEEDS, *_UNBUILT}):
        sheet.notes.append(f"Lines of these unknown classes count as the class {UNCLASSED}: {words.some(unknown, 10)}.")
    return [UNCLASSED if kind in unknown else kind for kind in kinds]


def _is_in_mph(sheet: Sheet, column: int) -> bool:
    return bool(re.search("(?<!k)mph", _bare(sheet.heading(column))))


def _given_speeds(sheet: Sheet, column: int | None) -> list[float]:
    """In km/h, and 0 where a line has none."""
    if column is None:
        return [0.0] * len(sheet.rows)
    unit = MILE if _is_in_mph(sheet, column) else 1

    def speed_in(text: str) -> float:
        if text in ("", "none", "null", "na", "n/a", "nan", "-", "signals", "variable"):
            return 0.0
        text = text.replace(",", ".")  # no speed runs into the thousands, so a comma is a decimal mark
        number = to_number(text, ".")
        return limit_in(text) if math.isnan(number) else max(number, 0) * unit

    speeds = list(map(speed_in, _words(sheet, column)))
    wrong = np.array([speed > FASTEST or 0 < speed < 0.1 for speed in speeds])
    without = {f"Do without {sheet.heading(column)}": {"columns": {"speed": ""}}}
    sheet.refuse(wrong, column, f"{{}} is no speed from 0.1 to {FASTEST} km/h", "Mend it, or leave it blank.", without)
    return speeds


def _directions(sheet: Sheet, column: int | None) -> list[str]:
    if column is None:
        return [_BOTH] * len(sheet.rows)
    texts = [re.sub(r"(?<=\d)[.,]0+$", "", text) for text in _words(sheet, column)]
    values = set(texts)
    advice = "Write yes for one way as it is drawn, -1 for against that, and no for both ways."
    without = {"Take every road as two-way": {"columns": {"direction": ""}}}
    if values & {"t", "f"} and values <= {"t", "f", ""}:
        problem = f"T and F in {sheet.heading(column)} may mean true and false, or to and from. {advice}"
        raise Doubt(sheet.source, problem, without)
    codes = min(_DIRECTION_CODES, key=lambda codes: len(values - codes.keys()))
    sheet.refuse(np.array([text not in codes for text in texts]), column, "{} is no known direction", advice, without)
    if codes is _FROM_AND_TO and _n_is_neither(values):
        codes = codes | {"n": _CLOSED}
    return [codes[text] for text in texts]


def _n_is_neither(values: set[str]) -> bool:
    """Among codes for from and to, N means "neither way" in the sets FT, TF, N and B, F, T, N. Otherwise it is "no"."""
    return bool(values & {"ft", "tf"}) or any(_PLAIN.get(value) == _BOTH for value in values - {""})


def _is_ceiling(sheet: Sheet, columns: dict[str, int | None], rules: Rules) -> bool:
    """Whether the column of speeds only caps another speed: a walker's or a rider's, or as a limit, that of a class."""
    if rules.travel != "car" or columns["speed"] is None:
        return True
    return columns["class"] is not None and bool(re.search("max|lim|posted", _bare(sheet.heading(columns["speed"]))))


def _has_waits(sheet: Sheet, columns: dict[str, int | None], rules: Rules) -> bool:
    """Classes say who gives way. A speed that is no limit is taken to allow for that already."""
    return rules.travel == "car" and columns["class"] is not None and _is_ceiling(sheet, columns, rules)


def _speeds(rules: Rules, kind: str, oneway: str, given: float, is_ceiling: bool) -> tuple[float, float]:
    """Along a line and against it. A given speed that is no ceiling replaces that of its class."""
    along, against = rules.speeds_on({"highway": kind, "oneway": oneway})
    if given and not is_ceiling:
        return given if along else 0.0, given if against else 0.0
    return min(along, given or math.inf), min(against, given or math.inf)


def _outdone_classes(rules: Rules, kinds: list[str], given: list[float]) -> list[str]:
    """Those whose changed speed does nothing: no line falls back on it, and it neither opens nor closes the class."""
    usual = Rules(rules.travel).speeds
    with_own_speeds = set(kinds) - {kind for kind, speed in zip(kinds, given, strict=True) if not speed}
    return [kind for kind, speed in rules.changed.items() if kind in with_own_speeds and speed and usual[kind]]


def _in_degrees(layer: Layer, points: np.ndarray, rows: np.ndarray, usual_system: str) -> np.ndarray:
    """`rows` has each point's row in the sheet."""
    sheet = layer.sheet
    naming = f"Name its coordinate system ({terms.name('crs')})"
    system = sheet.chosen_system or systems.system_named(layer.system)
    if layer.system and not system:
        raise sheet.source.error(f"its coordinate system is not known, or needs a further file. {naming}.")
    fit_degrees = (np.abs(points) <= [180, 90]).all(axis=1).mean() >= 0.5
    if not sheet.chosen_system and (not system or (system == systems.DEGREES and not fit_degrees)):
        if not fit_degrees and systems.is_geographic(usual_system):
            raise sheet.source.error(f"its coordinates are no longitudes and latitudes. {naming}.")
        system = systems.DEGREES if fit_degrees else usual_system
        sheet.notes.append(f"It names no coordinate system, and is taken to be in {systems.title_of(system)}.")
    degrees = systems.moved(points, system, systems.DEGREES)
    if len(off := rows[~(np.abs(degrees) <= [180, 90]).all(axis=1)]):
        problem = f"it has a point that is not on the Earth, in {systems.title_of(system)}"
        raise sheet.row_fault(int(off[0]), problem) if len(off) < len(rows) else sheet.source.error(f"{problem}.")
    return degrees


def _say_pace(sheet: Sheet, columns: dict[str, int | None], given: list[float], rules: Rules) -> str:
    speed = columns["speed"]
    kind = columns["class"]
    pace = f"{rules.speeds[UNCLASSED]:g} km/h" if kind is None else f"the speed of their class in {sheet.heading(kind)}"
    if speed is None:
        pace = f"No column gives speeds, so all lines are travelled at {pace}"
    else:
        stated = f"{sheet.heading(speed)} (in {'mph' if _is_in_mph(sheet, speed) else 'km/h'}, unless a cell says)"
        if _is_ceiling(sheet, columns, rules):
            pace = f"Lines are travelled at {pace}, or at {stated} if that is lower"
        elif blank := given.count(0):
            pace = f"Speeds are from {stated}, and {pace} on {words.count(blank, 'line')} with none"
        else:
            pace = f"Speeds are from {stated}"
    lost = (
        "time lost at junctions but none at signals"
        if _has_waits(sheet, columns, rules)
        else "no time lost at junctions"
    )
    return f"{pace}, with {lost}." if rules.measure == "minutes" else ""


def _say_directions(sheet: Sheet, column: int | None, directions: list[str], rules: Rules) -> str:
    if column is None or rules.travel == "walk":
        return "Every line goes both ways."
    cells = set(zip(sheet.texts(column), directions, strict=True))
    readings = []
    for direction, meaning in _MEANINGS.items():
        if values := sorted(text or "a blank" for text, read_as in cells if read_as == direction):
            readings.append(f"{words.either(values)} is {meaning} ({words.count(directions.count(direction), 'line')})")
    return f"Directions are from {sheet.heading(column)}: {'; '.join(readings)}."
