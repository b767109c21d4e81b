"""What the words of a heading say about its column."""

import re
import unicodedata
from functools import lru_cache

from fairclust.base.units import TITLES, unit_named

AXES = ("x", "y", "z", "lon", "lat")
_AREAS = (
    "town city place area zone village ward district tract neighbourhood neighborhood suburb municipality county "
    "parish community region block lsoa msoa"
)
ROLES = {
    "x": ("x", "easting", "xcoord", "x coord", "x coordinate", "point x", "position", "pos"),
    "y": ("y", "northing", "ycoord", "y coord", "y coordinate", "point y"),
    "z": ("z",),
    "lon": ("lon", "lng", "long", "longitude", "intptlong", "intptlon"),
    "lat": ("lat", "latitude", "intptlat"),
    "weight": ("weight", "population", "pop", "demand", "people", "weights", "inhabitants", "residents", "agents"),
    "name": (
        *("name", "label", "site", "facility", "center", "centre", "centers", "sites"),
        *_AREAS.split(),
        *("vertex", "node", "agent", "id", "geoid", "objectid", "fid"),
    ),
    "source": ("source", "from", "origin", "u", "src", "node 1"),
    "target": ("target", "to", "destination", "v", "dst", "dest", "node 2"),
    "length": ("length", "distance", "dist", "time", "minutes", "seconds", "duration", "cost", "km", "travel time"),
    "existing": ("existing", "open", "current", "status"),
    "cost": (),  # this and the next are found by `site_value_named`, once all other roles are settled
    "capacity": (),
    "oneway": ("oneway", "directed"),
    "reverse": (),  # the length of an edge on the way back
    "code": (),  # a second name, by which other files may list a place
    "lat_lon": (),  # this and the next two are for a cell that holds both coordinates
    "lon_lat": (),
    "x_y": (),
    "site": (),  # any number of a wide table's columns, which hold distances whatever they are called
    "unused": (),  # any number of columns
    "group": (),  # only the user gives this role, in a file of groups
    "class": (),  # only the user gives this role: it keeps a column from being a coordinate
}
OPEN = {"existing", "open", "active", "current", "operating", "operational", "in use"}
NOT_OPEN = {"closed", "inactive", "shut", "disused", "decommissioned", "demolished", "permanently closed"}
NOT_OPEN |= {"proposed", "proposed to open", "planned"}
YES = OPEN | {"y", "yes", "true", "1", "x", "t", "required", "fixed", "keep", "kept", "built"}
NO = NOT_OPEN | {"n", "no", "false", "0", "", "f", "new", "candidate", "potential", "possible", "optional"}

_EXACT = {word: role for role, usual in ROLES.items() for word in usual}


def _any_of(words: str) -> re.Pattern[str]:
    """Finds one of these patterns as whole words of a plain heading. A tilde stands for a blank."""
    return re.compile(rf"\b(?:{'|'.join(words.split()).replace('~', ' ')})\b")


_PLACED = (
    r"(?:centroid|cent|cen|center|centre|coord|coordinate|koord|point|pt|inside|intpt|geo|utm|bng|grid|pos|proj|llc)"
)
_GRID = r"(?:utm|bng|grid|coord|koord)"
# Words that give a role away inside a longer heading, such as POP2000, X_CENTROID or origin_id. The first match counts.
_HINTS = {
    "lon": _any_of(rf"{_PLACED}?(?:lon|lng|long) longitud[eo]? langengrad"),
    "lat": _any_of(rf"{_PLACED}?lat latitud[eo]? breitengrad"),
    "x": _any_of(rf"x~?{_PLACED} {_PLACED}~?x x~(?:m|km|ft) eastings? oseast rechtswert {_GRID}~e(?:ast)? e~{_GRID}"),
    "y": _any_of(rf"y~?{_PLACED} {_PLACED}~?y y~(?:m|km|ft) northings? osnrth hochwert {_GRID}~n(?:orth)? n~{_GRID}"),
    "z": _any_of(rf"z~?{_PLACED} {_PLACED}~?z z~(?:m|km|ft)"),
    "weight": _any_of("population (?:tot|total)?pop(?:tot|est|estimate|n)? demand weight residents inhabitants people"),
    "length": _any_of("length distance time minutes duration"),
    "source": _any_of("source origin orig from ^(?:start|in|input)~[fv]?id$"),
    "target": _any_of("target destination dest to ^(?:end|near)~[fv]?id$"),
    "name": _any_of("name id geoid"),
}
# These count people too, but give way to any column that is called population or the like.
_HEAD_COUNTS = _any_of(
    "persons? patients pupils students voters electors customers clients users citizens households headcount "
    "^count$ all~ages einwohner(?:zahl)? bevolkerung habitant[se]s? poblacion populacao "
    r"popolazione inwoners ^p~0010001$ ^p~1~001~n$ ^b~01003~001~?e?$ ^tot~p(?:~p|~\d+)?$"
)
_MOMENTS = _any_of("depart(?:ure)? arriv(?:al|e) start end date timestamp")
# What a program adds to a table about its own rows
_SUMMARIES = _any_of("^(?:min|max|minimum|maximum|mean|avg|average|median|best)$ nearest closest rank ^shape~.*")
_RATES = _any_of("density dens share percent pct rate per change growth median mean avg average")
_PARTS = _any_of(
    "share percent(?:age)? pct perc proportion fraction density per~(?:km|sq|square|ha|hectare|\\d+) margin moe "
    r"dens popdens? chg change growth rank(?:ing)? (?<!\b1~)(?:sq|square)~?(?:mi|miles?|km) (?<=~)(?<!\b1~)(?:km|mi)~2 "
    "per~(?:acre|mile) (?:pop|population|people|persons|residents)~(?:ha|hectare|acre)"
)
_COVERAGE = re.compile(r"(?i)\b100 ?%|\d ?% sample")  # of a census, as in "Population (100% count)"
_MARGINS = _any_of(r"margins?~of~error moe standard~error ^[a-z]+~\d+~(?:[a-z]~)?(?:c~\d+~)?\d+~p?m$")
_STATUSES = _any_of(r"\w*status\w* stat")
_ALL_AREAS = _any_of(r"totals? overall combined ^(?:all|whole|entire)")
_COUNTS = _any_of(
    r"count counts trips flows? commuters dwellings housing hh hhs families jobs employees beds capacity "
    r"^(?:n|num|number)~\D.*"
)
_CODES = _any_of(
    r"(?:\w*fips|geoid|objectid|id|fid|uid|code|cd|zip|zipcode|postcode|key|no|nr|^index|^number)(?:~\d+)?$"
)
_CLASSES = _any_of(
    "(?:class|classes|label|labels|target|cluster|category|group|type|species|variety|outcome|segment|status)$"
)
_MEASURES = _any_of(
    "age income height width length depth mass size area price cost value score rank rating temperature temp speed "
    "year elevation altitude rainfall salary wage rent gdp spend spending revenue sales volume pressure radius "
    "diameter ratio index deprivation decile poverty unemployment crime education male female"
)
_SITES = _any_of(
    "site store clinic facility hospital depot school station center centre library shop surgery practice pharmacy "
    "office warehouse hub hall campus infirmary market park road street square"
)
_FEATURES = _any_of(r"^(?:x|f|v|pc|dim|dimension|feature|feat|attr|component|coord|axis|umap|tsne)~\d+$ [xyz]")
_ALONG_A_LINE = _any_of(
    r"^(?:km|miles?|met(?:re|er)s|distance|location|offset|[a-z](?:~\d+)?)$ milepost chainage along"
)
_WORDED_NAMES = _any_of("name names nm namelsad nom nome nombre naam title")
_TRAVELLERS = _any_of("pupil student patient person resident household home customer client voter")
_OCCASIONS = _any_of("year month week day date period quarter hour wave sex gender")
_SITE_VALUES = {
    "cost": _any_of(r"costs? price capex \w*kosten cout coste costo custo"),
    "capacity": _any_of(
        "capacity capacities kapazita?e?t capacite capacidade? capacita capaciteit ^cap$ "
        "max(?:imum)?~(?:load|people|patients|pupils|students|clients|customers|users|population)"
    ),
}
# With one of these words, it is not what a site costs or how many it can take.
_NO_SITE_VALUES = _any_of(
    "per travel trips? transport ticket fare parking distance centre$ center$ band class category type unit currency "
    "notes? source spare used remaining utili[sz]ation occupancy beds? pct percent rank ratio index"
)
_OF_A_SITE = _any_of("site facility build building construction opening capital fixed setup")
_SHARES = _any_of("share proportion fraction rate ratio anteil")
_PERCENTAGES = _any_of("percent(?:age)? pct perc pc prozent")
_KINDS_OF_PEOPLE = _any_of(r"age~\d+ aged male female poverty (?:low|high|middle)~income")
_FORECASTS = _any_of(r"(?:19|20)\d\d forecast projected projection future scenario")
_UNITS = {
    "km": _any_of("km kilomet(?:re|er)s?"),
    "min": _any_of("minutes mins min$"),
    "s": _any_of("seconds secs? (?:duration|time|cost)~s$"),
    "h": _any_of("hours hrs? (?:duration|time|cost)~h$"),
    "miles": _any_of("miles"),
    "m": _any_of("m met(?:re|er)s"),
    "ft": _any_of("ft feet"),
}


@lru_cache(maxsize=4096)
def _spelled_out(heading: str) -> str:
    """Lower-case words and numbers with blanks between, and no accents."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", heading) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", letters).lower()))


def plain_heading(heading: str) -> str:
    """Spelled out, and without a unit in brackets."""
    return _spelled_out(re.sub(r"(?s)[(\[].*", "", heading[:200]))


def exact_role(heading: str) -> str | None:
    plain = plain_heading(heading)
    return _EXACT.get(plain) or _EXACT.get(plain.replace(" ", ""))


def hinted_role(heading: str) -> str | None:
    words = _spelled_out(heading[:200])
    # The column demand_id names something, pop_density is no count, and departure_time is no length.
    ruled_out = {"weight"} if _RATES.search(words) or _CODES.search(words) else set()
    ruled_out |= {"length"} if _CODES.search(words) or is_no_distance(heading) else set()
    ruled_out |= {"source", "target"} if is_no_distance(heading) else set()
    return next((role for role, hint in _HINTS.items() if role not in ruled_out and hint.search(words)), None)


def usual_axis(heading: str) -> str | None:
    role = exact_role(heading) or hinted_role(heading)
    return role if role in AXES else None


def axis_of(heading: str) -> str | None:
    """As well as the usual names, those in a table of pairs, such as from_x and y2."""
    return usual_axis(heading) or next((word for word in plain_heading(heading).split() if word in ("x", "y")), None)


def is_no_distance(heading: str) -> bool:
    plain = plain_heading(heading)
    return bool(_SUMMARIES.search(plain) or (_MOMENTS.search(plain) and "time" in plain))


def counts_heads(heading: str) -> bool:
    plain = plain_heading(heading)
    return bool(_HEAD_COUNTS.search(plain)) and not _RATES.search(plain) and not _CODES.search(plain)


def numbers_are(heading: str) -> str | None:
    """Codes, classes or counts, if the heading says that its numbers measure no place."""
    plain = plain_heading(heading)
    if _CODES.search(plain):
        return "codes"
    if _CLASSES.search(plain):
        return "classes"
    counted = _COUNTS.search(plain) or counts_heads(heading) or "weight" in (exact_role(heading), hinted_role(heading))
    return "counts" if counted and not _RATES.search(plain) and not plain.endswith(" weight") else None


def names_a_site(heading: str) -> bool:
    """As in "Clinic 2" or "North Station". A plural, as in "schools", counts sites instead."""
    return bool(_SITES.search(plain_heading(heading))) and not _RATES.search(plain_heading(heading))


def names_areas(heading: str) -> bool:
    words = set(plain_heading(heading).split())
    return not words.isdisjoint([*_AREAS.split(), "origin", "from", "geoid", "postcode", "zip", "zipcode"])


def names_travellers(heading: str) -> bool:
    """Areas, or those who live in them."""
    return names_areas(heading) or bool(_TRAVELLERS.search(plain_heading(heading)))


def names_a_measure(heading: str) -> bool:
    plain = plain_heading(heading)
    return bool(_MEASURES.search(plain) or _RATES.search(plain)) or is_a_share(heading)


def is_a_share(heading: str) -> bool:
    """Or a density, change, rank or margin of error: about people, but not their number. A unit in brackets counts."""
    return "%" in _COVERAGE.sub("", heading) or bool(_PARTS.search(_spelled_out(heading[:200])))


def names_a_percentage(heading: str) -> bool:
    return "%" in _COVERAGE.sub("", heading) or bool(_PERCENTAGES.search(_spelled_out(heading[:200])))


def names_a_part(heading: str) -> bool:
    """A share of a whole, however it is written."""
    return names_a_percentage(heading) or bool(_SHARES.search(_spelled_out(heading[:200])))


def names_a_kind_of_people(heading: str) -> bool:
    """As in age_65_plus and pct_female, and not in median_age."""
    return names_a_part(heading) or bool(_KINDS_OF_PEOPLE.search(plain_heading(heading)))


def names_another_demand(heading: str) -> bool:
    """As in population_2040, "Projected residents" or a bare year."""
    words = _spelled_out(heading[:200])
    is_people = numbers_are(heading) == "counts" or bool(_FORECASTS.fullmatch(words))
    return is_people and bool(_FORECASTS.search(words)) and not is_a_share(heading)


def site_value_named(heading: str, *, plainly: bool = False) -> str | None:
    """The role cost or capacity. If `plainly`, not for a heading such as house_price, which may be about an area."""
    plain = plain_heading(heading)
    role = next((role for role, named in _SITE_VALUES.items() if named.search(plain)), None)
    if not role or _NO_SITE_VALUES.search(_spelled_out(heading[:200])) or _CODES.search(plain) or "%" in heading:
        return None
    is_plain = plain in ("cost", "costs") or role == "capacity" or _OF_A_SITE.search(plain)
    return role if is_plain or not plainly else None


def is_a_margin(heading: str) -> bool:
    """Of error, in words or as the US census's B19013_001M."""
    return bool(_MARGINS.search(_spelled_out(heading[:200])))


def names_a_status(heading: str) -> bool:
    return bool(_STATUSES.search(plain_heading(heading)))


def state_asked(heading: str) -> str:
    """What a yes means under a heading such as is_active or "Closed?": a word of OPEN or NOT_OPEN, or else none."""
    state = re.sub(r"^(?:is ?)?(?:currently |now )?| (?:flag|ind|yn|y n|now|today)$", "", plain_heading(heading))
    return state if state in OPEN | NOT_OPEN else ""


def tells_a_state(heading: str) -> bool:
    return names_a_status(heading) or bool(state_asked(heading))


def speaks_of_closing(heading: str) -> bool:
    words = set(plain_heading(heading).split())
    return not words.isdisjoint([*NOT_OPEN, "close", "closure", "closing"]) and words.isdisjoint(OPEN)


def could_name_all_areas(text: object) -> bool:
    return isinstance(text, str) and bool(_ALL_AREAS.search(plain_heading(text)))


def names_in_words(heading: str) -> bool:
    """As in FACILITY_NAME, LSOA21NM or Library, and not in LICENCE_ID."""
    is_name = _WORDED_NAMES.search(plain_heading(heading)) or names_a_site(heading) or names_areas(heading)
    return bool(is_name) and not numbers_are(heading)


def counts_rows(heading: str) -> bool:
    """A number that a program gave each row of this one file."""
    return bool(
        re.fullmatch(r"(?:objectid|oid|fid|ogcfid|gid|rowid|index)\d*", plain_heading(heading).replace(" ", ""))
    )


def names_an_occasion(heading: str) -> bool:
    """What the rows about one place differ in, in a table of statistics."""
    return bool(_OCCASIONS.search(plain_heading(heading)))


def way_there(heading: str) -> str | None:
    """For a heading such as reverse_cost, the plain heading of the other direction."""
    match = re.fullmatch(r"(?:reverse|rev|backward) (.+)|(.+) (?:reverse|rev|backward)|r(cost)", plain_heading(heading))
    there = match[match.lastindex or 0] if match else ""
    return there if not set(there.split()).isdisjoint([*ROLES["length"], "weight"]) else None


def describes_a_column(text: str) -> bool:
    """Whether a cell below a heading could be a second heading."""
    is_unit = unit_of(text) or text.lower() in ("number", "%") or re.fullmatch(r"[(\[].*[)\]]", text)
    is_from_a_census = "!!" in text or text == "Geography"  # as in Estimate!!Total
    return bool(is_unit or is_from_a_census or exact_role(text) or hinted_role(text) or counts_heads(text))


def names_a_feature(heading: str) -> bool:
    """As in x1, PC2 or home_x. Not as in "Site X"."""
    return bool(_FEATURES.search(plain_heading(heading))) and not (" " in heading and names_a_site(heading))


def may_be_a_position(heading: str) -> bool:
    return names_a_feature(heading) or bool(_ALONG_A_LINE.search(plain_heading(heading)))


def is_plural(heading: str) -> bool:
    return bool(re.search(r"(?:[a-z]{2}[^\Wsui\d]s|children)(?: \d+)?$", plain_heading(heading)))


def is_proper_name(heading: str) -> bool:
    return len(heading) > 2 and heading[0].isupper() and not heading.isupper() and "_" not in heading


def is_total(text: object) -> bool:
    totals = ("total", "totals", "grand total", "column total", "sum", "average", "mean")
    return isinstance(text, str) and text.casefold().rstrip(":") in totals


def unit_of(*headings: str) -> str:
    """The unit that all these headings name."""
    words = [_spelled_out(heading[:200]) for heading in headings]
    return next((unit for unit, named in _UNITS.items() if words and all(map(named.search, words))), "")


def unit_after(heading: str) -> str:
    """The unit that follows a name, as in "Mill (min)" and Mill_km."""
    match = re.search(r"(?:\(([A-Za-z]+)\)|_([a-z]+))$", heading[:200])
    unit = unit_named(match[1] or match[2]) if match else ""
    return unit if unit in TITLES else ""
