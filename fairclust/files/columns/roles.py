"""Give a sheet's columns the roles that its kind of table has."""

from itertools import count

from fairclust.base import headings
from fairclust.base.headings import AXES, names_a_site
from fairclust.files.columns.columns import EVERY_ROW, AxisPair, Columns
from fairclust.files.columns.kinds import kind_of, site_columns
from fairclust.files.columns.unnamed_axes import unnamed_coordinates
from fairclust.files.sheets.header import is_year
from fairclust.files.sheets.questions import Answers, Question
from fairclust.files.sheets.sheet import SAMPLE, Sheet

MOST_ANSWERS = 12
_PAIRED_AXES = (("lon", "lat"), ("x", "y"))
ROLES_OF_KIND = {
    "points": (*AXES, "weight", "name", "code", "existing", "class", "cost", "capacity"),
    "names": ("name", "weight", "existing", "group", "cost", "capacity", "lon", "lat", "x", "y"),
    "edges": ("source", "target", "length", "reverse", "oneway", "lon", "lat", "x", "y"),
    "long": ("source", "target", "length", "weight", "lon", "lat", "x", "y"),
    "wide": ("name", "source", "target", "weight", "lon", "lat", "x", "y"),
}


class Roles(Columns):
    """`expected` is the kinds that suit the file's role. With `flat`, x and y go before degrees."""

    def __init__(self, sheet: Sheet, expected: tuple[str, ...], with_demand: bool = False, flat: bool = False) -> None:
        super().__init__(sheet)
        given = sheet.source.kind or (expected[0] if len(expected) == 1 else None)
        self.kind = given or kind_of(sheet, expected, with_demand)
        if self.kind not in expected:
            raise sheet.source.error(f"here it has to be {' or '.join(expected)}, not {self.kind}.")
        self.roles = {role: column for role, column in self.roles.items() if role in ROLES_OF_KIND[self.kind]}
        if self.kind == "points":
            self._points(flat, is_main="edges" in expected)
        else:
            {"names": self._names, "wide": self._wide}.get(self.kind, self._pairs)()

    @property
    def axis_pairs(self) -> list[AxisPair]:
        """Its coordinates, as far as they could be those of a map."""
        if self.kind == "points":
            return [AxisPair(self.values[0], self.values[1], "lat" in self.roles)] if len(self.values) == 2 else []
        named = [(x, y) for x, y in _PAIRED_AXES if x in self.roles and y in self.roles]
        return self.end_axes or [AxisPair(self.roles[x], self.roles[y], y == "lat") for x, y in named[:1]]

    @property
    def has_directions(self) -> bool:
        return self.kind == "edges" and (self.uses("oneway") or self.uses("reverse"))

    def uses(self, role: str) -> bool:
        """Whether giving a column this role has an effect."""
        if role in ("source", "target", "site") and self.kind == "wide":
            return True
        if role == "oneway" and self.source.columns.get(role) == EVERY_ROW:
            return self.kind == "edges"
        return role in (*self.roles, "unused", *(self.sheet.split or ()))

    def require_weights(self) -> None:
        """For a file of demand: if it has numbers, the people are not left at one a row without asking."""
        if "weight" in self.roles or self.is_chosen("weight") or not (numbers := self.possible_weights()):
            return
        heading = self.headings[numbers[0]]
        is_count = self.is_whole(numbers[0]) and (heading == "OBS_VALUE" or not headings.names_a_measure(heading))
        if len(numbers) > 1 or self.kind != "names" or not is_count:
            answers = self.weight_answers() | {"None: count each row once": {"columns": {"weight": ""}}}
            more = (
                f" These are {MOST_ANSWERS} of the {len(numbers)} that could be." if len(numbers) > MOST_ANSWERS else ""
            )
            raise Question(self.source, f"Which column is the number of people?{more}", answers)
        self.roles["weight"] = numbers[0]

    def possible_weights(self) -> list[int]:
        counts = [c for c in self.spare_numbers() if headings.numbers_are(self.headings[c]) == "counts"]
        unplaced = [c for c in self.measurements() if not any(c in self.named(axis) for axis in AXES)]
        years = [
            c for c in unplaced if headings.names_an_occasion(self.headings[c]) and all(map(is_year, self.sample(c)))
        ]
        return [
            column
            for column in sorted(counts + unplaced)
            if column not in years and not (self.sample(column) < 0).any()
        ]

    def weight_answers(self) -> Answers:
        columns = self.possible_weights()
        if all(is_year(self.headings[column]) for column in columns):
            columns.sort(key=self.headings.__getitem__, reverse=True)
        return {self.sheet.heading(c): {"columns": {"weight": c + 1}} for c in columns[:MOST_ANSWERS]}

    def _pairs(self) -> None:
        self.take_ends()
        self._take_end_axes()
        if self.kind == "long":
            self.take("weight")
        else:
            self._take_directions()
        if (
            "length" in self.roles
            or self.take("length")
            or (self.kind == "edges" and self.take("length", like="weight"))
        ):
            return
        durations = [
            column for column in self.spare() if self.is_amounts(column) and column not in self.spare_numbers()
        ]
        numbers = [] if self.is_chosen("length") else sorted(self.measurements() + durations)
        numbers = [column for column in numbers if not headings.is_no_distance(self.headings[column])]
        if len(numbers) > 1:
            answers = {self.sheet.heading(column): {"columns": {"length": column + 1}} for column in numbers}
            raise Question(self.source, "Which column is the distance?", answers)
        if numbers:
            self.roles["length"] = numbers[0]
        elif self.kind == "long" or "reverse" in self.roles:
            raise self.source.error("it has no column of distances.")

    def _take_directions(self) -> None:
        """A length for the way back says more than a mark for one-way edges, and goes with its own length there."""
        plain = list(map(headings.plain_heading, self.headings))
        backs = {c: twin for c in self.spare() if (twin := headings.way_there(self.headings[c]))}
        twins = {back: plain.index(twin) for back, twin in backs.items() if twin in plain}
        if not self.is_chosen("reverse") and not self.uses("oneway"):
            for back, there in twins.items():
                if self.roles.get("length", there) == there:
                    self.roles |= {"length": there, "reverse": back}
                    break
        if "reverse" in self.roles:
            self.roles.pop("oneway", None)
        elif not (self.take("oneway") or self.uses("oneway") or self.is_chosen("reverse")) and backs:
            answers: Answers = {self.sheet.heading(back): {"columns": {"reverse": back + 1}} for back in backs}
            answers["None: every edge runs both ways"] = {"columns": {"reverse": ""}}
            raise Question(self.source, "Which column is the length of the way back?", answers)

    def _take_end_axes(self) -> None:
        """Each pair of coordinates belongs to the end that always has the same ones, but for a slip.

        If both ends do, it is the one whose heading shares a word with theirs, or else the first.
        """
        ends = sorted({self.roles["source"], self.roles["target"]})
        wording = [set(headings.plain_heading(heading).split()) for heading in self.headings]
        for axes in _PAIRED_AXES:
            xs, ys = (self._columns_of_axis(axis) for axis in axes)
            for x, y in zip(xs, ys, strict=False):
                fits = [(self.disagreements(end, [x, y]), wording[end].isdisjoint(wording[x]), end) for end in ends]
                if fits and min(fits)[0] <= 1:
                    self.end_axes.append(AxisPair(x, y, "lat" in axes, min(fits)[2]))
                    ends.remove(min(fits)[2])
        placing = {column for pair in self.end_axes for column in (pair.x, pair.y)}
        self.roles = {role: column for role, column in self.roles.items() if role not in AXES or column in placing}

    def _columns_of_axis(self, axis: str) -> list[int]:
        if self.is_chosen(axis):
            return self.named(axis)
        return [column for column in self.spare_numbers() if headings.axis_of(self.headings[column]) == axis]

    def _take_map_axes(self) -> None:
        """Of a file whose rows are known by their names."""
        axes = self.axes()[:2]
        found = {axis: columns[0] for axis in axes if (columns := self.named(axis))}
        self.roles = {role: column for role, column in self.roles.items() if role not in AXES}
        if axes in _PAIRED_AXES and len(found) == 2:
            self.roles |= found

    def _wide(self) -> None:
        """A table may lack the names of its areas, of its sites, or of both."""
        for end in ("source", "target"):  # which say what its rows are
            if end in self.roles:
                self.roles["name"] = self.roles.pop(end)
        spare = self.spare()
        rows = len(self.sheet.cells)
        if "name" not in self.roles and not self.is_chosen("name"):
            named = [c for c in spare[:1] if c in self.named("name") + self.named("source")] or self.spare_texts()
            square = len(spare) == rows and self.index is None and not any(self.sample(0)[:1])
            if not (named or square) and self.index is None and names_a_site(self.headings[0]):
                raise self.source.error("it has no column that names its areas; choose one.")
            if named or (not square and (self.sheet.header or len(spare) == rows + 1)):
                self.roles["name"] = named[0] if named else 0
        if self.is_chosen("weight") or not any(names_a_site(self.headings[column]) for column in self.named("weight")):
            self.take("weight")
        # Sites may be called X and Y, or Long Beach.
        lettered = all(len(self.headings[column]) == 1 and self.headings[column].isupper() for column in self.spare())
        placing = [c for axis in (*self.axes(), *self.axes(flat=True)) for c in self.named(axis) if not lettered]
        self.values = [column for column in site_columns(self) if column not in placing]
        self._take_map_axes()
        if not self.values:
            raise self.source.error(f"it has {'coordinates, and ' if placing else ''}no columns of distances.")
        self._supply_names()

    def _supply_names(self) -> None:
        """In a square table the names of areas or of sites stand for both. Failing that, they are numbered."""
        sheet = self.sheet
        square = len(self.sheet.cells) == len(self.values)
        if not sheet.header:
            areas = sheet.texts(self.roles["name"]) if square and "name" in self.roles else []
            sites = dict(zip(self.values, areas or map(str, count(1)), strict=False))
            sheet.header = self.headings = [sites.get(column, "") for column in range(sheet.width)]
        if "name" not in self.roles:
            areas = [self.headings[c] for c in self.values] if square else [str(n + 1) for n in range(len(sheet.cells))]
            self.roles["name"] = sheet.add_column("its order", areas, like=0)

    def _names(self) -> None:
        self.take("weight")
        self.take("existing")
        if not self.take("name"):
            self.roles["name"] = (self.spare_texts() or self.spare() or [0])[0]
        self._take_map_axes()

    def _points(self, flat: bool, is_main: bool) -> None:
        axes = self.axes(flat)
        self.roles = {role: column for role, column in self.roles.items() if role not in AXES or role in axes}
        for role in axes:
            if not self.take(role):
                raise self.source.error(f"it has no {role} column to go with the other; choose one.")
            self.values.append(self.roles[role])
        for role in ("weight", "existing", "name"):
            self.take(role)
        if is_main and not self.is_chosen("existing") and self._heading_of("existing") != "existing":
            self.roles.pop("existing", None)  # among people, a status that is open says nothing of facilities
        if "name" in self.roles and not self.is_chosen("name") and not axes:
            codes = self.sample(self.roles["name"])
            if len(codes) > max(2, 1.5 * len(set(codes))):  # the number of a region, in a table of features
                self.roles["class"] = self.roles.pop("name")
        texts = [column for column in self.spare_texts() if headings.numbers_are(self.headings[column]) != "classes"]
        if self.source.role == "existing":  # a status names no facility
            texts = [column for column in texts if not headings.tells_a_state(self.headings[column])]
        if self.source.role in ("sites", "existing"):  # nor does a sum of money
            texts = [column for column in texts if not headings.site_value_named(self.headings[column])]
        if "name" not in self.roles and not self.is_chosen("name") and texts:
            self.roles["name"] = texts[0]
        if not axes or axes[0] in "yz":
            self.values = sorted(self.values + unnamed_coordinates(self, is_main))
        if "name" in self.roles and not self.is_chosen("name"):
            self._choose_a_helpful_name()

    def _choose_a_helpful_name(self) -> None:
        """Words before codes. One name for every place, or a few numbers for many, is worse than their positions."""
        name = self.roles["name"]
        cells = self.sheet.cells[:SAMPLE]
        places = len(set(map(tuple, cells[:, self.values])))

        def is_code(column: int) -> bool:
            return self.sheet.is_numeric(column) or headings.numbers_are(self.headings[column]) == "codes"

        def tells_apart(column: int) -> bool:
            return 2 * len(set(cells[:, column]) - {""}) > places

        telling = [column for column in self.spare_texts() if tells_apart(column)]
        worded = [column for column in telling if headings.names_in_words(self.headings[column])]
        is_constant = len(set(self.sheet.cells[:, name])) == 1 < places
        if is_constant or (self.sheet.is_numeric(name) and not tells_apart(name)):
            del self.roles["name"]
            if telling:
                self.roles["name"] = (worded or telling)[0]
        elif is_code(name) and worded:
            self.roles["name"] = worded[0]
            self.roles.setdefault("code", name)

    def _heading_of(self, role: str) -> str:
        return headings.plain_heading(self.headings[self.roles[role]]) if role in self.roles else ""
