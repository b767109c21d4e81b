"""Costs and capacities, from columns of the files of sites and of today's facilities.

A fault in a column that the user chose is an error. In one that only its heading shows, it is a note, since the file
may have been meant for a question that needs neither.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fairclust.base import InputError, headings, terms, words
from fairclust.files.columns import figures
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.sheets import money, notation
from fairclust.files.sheets.questions import Doubt, Suggestion
from fairclust.model import Instance, site_values
from fairclust.spaces import distinct, group_equal, index_in, without

FIELDS = {"cost": "costs", "capacity": "capacities"}  # for each role
OUT_OF_SCALE = 500  # a figure so many times below the median may be in thousands or millions


def read_site_columns(files: Sequence[ParsedFile]) -> None:
    """Gives the files their `site_values`."""
    for file in (file for file in files if file.source.role in ("sites", "existing") and file.places):
        for role in FIELDS:
            if (column := _column_of(file, role)) is not None:
                _read(file, role, column)


def with_site_values(instance: Instance, files: Sequence[ParsedFile]) -> Instance:
    """Only a listed site can have any, so a facility whose values were asked for joins the list."""
    if not any(file.site_values for file in files):
        return instance
    for file in (file for file in files if file.site_values and file.source.role == "existing"):
        instance = _with_facilities_listed(instance, file)
    fields = site_fields(instance, files, instance.listed_sites) if instance.site_rule == "listed" else {}
    return instance.replace(unfinished=True, **fields) if fields else instance


def site_fields(instance: Instance, files: Sequence[ParsedFile], sites: np.ndarray) -> dict[str, Any]:
    """The fields of an instance file, for these sites. A file's values go before the instance's own."""
    fields: dict[str, Any] = {}
    for role, values in (("cost", instance.costs_at(sites)), ("capacity", instance.capacities_at(sites))):
        earlier = None
        for file in sorted((file for file in files if role in file.site_values), key=_is_todays):
            given = file.site_values[role]
            rows = index_in(sites, instance.space.encode(file.places, "sites"))
            new = np.append(given.values, np.nan)[rows]
            if earlier:
                _note_overruled(file, role, rows[np.isfinite(values) & np.isfinite(new) & (values != new)], earlier)
                values = np.where(np.isnan(new), values, new)
            else:
                values = np.where(rows < 0, values, new)
            if given.sign and fields.setdefault("currency", given.sign) != given.sign:
                raise file.source.error(
                    f"its costs are in {given.sign}, and those of the sites in {fields['currency']}."
                )
            earlier = file
        if np.isfinite(values).any():
            fields[FIELDS[role]] = site_values.written(values)
        if earlier:
            _note_gaps(instance, files, role, sites, values)
    return fields


def _is_todays(file: ParsedFile) -> bool:
    return file.source.role == "existing"


def _column_of(file: ParsedFile, role: str) -> int | None:
    if file.is_chosen(role):
        return file.roles.get(role)
    named = [column for column in file.spare() if headings.site_value_named(file.headings[column]) == role]
    plain = [column for column in named if headings.plain_heading(file.headings[column]) in (role, FIELDS[role])]
    if role == "cost" and _is_todays(file):  # which is as likely to be what one has cost, or costs to run
        problem = "The costs of today's facilities are not used."
    elif len(likeliest := plain or named) > 1:
        problem = f"Several columns could be the {role}, so none is used."
    else:
        return next(iter(likeliest), None)
    if named:
        ways = {f"Take the {role} from {file.sheet.heading(c)}": {"columns": {role: c + 1}} for c in named}
        file.sheet.notes.append(Suggestion(file.source, problem, ways))
    return None


def _read(file: ParsedFile, role: str, column: int) -> None:
    sheet = file.sheet
    found = None
    try:
        found = figures.costs_in(file, column) if role == "cost" else figures.capacities_in(file, column)
        advice = f"Mend it, or leave it blank {'if it is not known' if role == 'cost' else 'for no capacity'}."
        without_any = {f"Go on without {FIELDS[role]}": {"columns": {role: ""}}} if file.is_chosen(role) else {}
        figures.refuse_faults(file, column, found, np.arange(len(sheet.cells)), advice, without_any)
    except Doubt as doubt:
        if file.is_chosen(role):
            raise
        # A cost can stay unknown, but a site without a capacity would take everyone.
        if found is None or role == "capacity" or np.isnan(found.values).all():
            problem = f"No {FIELDS[role]} are taken from {sheet.named_column(column)}. {doubt.problem}"
            sheet.notes.append(Suggestion(file.source, problem, doubt.answers))
            return
        sheet.notes.append(Suggestion(file.source, f"Some costs cannot be read, and stay unknown: {doubt.problem}", {}))
    if found is None or np.isnan(found.values).all():
        sheet.notes.append(f"No {FIELDS[role]} are taken from {sheet.named_column(column)}, which is blank.")
        return
    file.roles[role] = column
    file.site_values[role] = found
    if role == "cost" and money.names_a_scale(file.headings[column]):
        sheet.tell_readers(f"Costs are as {sheet.named_column(column)} has them, so a budget is on that scale too.")
    for code in (code for code in notation.codes_among(found.values) if set(f"{code:.0f}") == {"9"}):
        place = sheet.place(int(np.argmax(found.values == code)), column)
        sheet.notes.append(f'At {place}, {code:.0f} looks like a code for "no value", and counts as a {role}.')
    if len(positive := found.values[found.values > 0]) and positive.min() * OUT_OF_SCALE < np.median(positive):
        place = sheet.place(int(np.argmax(found.values == positive.min())), column)
        sheet.tell_readers(f"At {place}, {positive.min():g} is far below the others, and counts as it is.")
    _note_repeats(file, role)


def _note_repeats(file: ParsedFile, role: str) -> None:
    first, place = group_equal(np.array(list(map(repr, file.places)), dtype=object))
    values = np.nan_to_num(file.site_values[role].values, nan=-1)
    again = first[place] != np.arange(len(place))
    if (lost := again & ((values != values[first[place]]) | (role == "capacity"))).any():
        file.sheet.tell_readers(f"A place that is listed again keeps its first {role}: {_rows(file, lost)}.")


def _note_overruled(file: ParsedFile, role: str, rows: np.ndarray, earlier: ParsedFile) -> None:
    if len(rows):
        file.sheet.tell_readers(f"Its {role} counts where {earlier.source.name} has another: {_rows(file, rows)}.")


def _note_gaps(
    instance: Instance, files: Sequence[ParsedFile], role: str, sites: np.ndarray, values: np.ndarray
) -> None:
    """With the rows that are blank, where the first file with such values has them."""
    file = min((file for file in files if role in file.site_values), key=_is_todays)
    if len(blank := distinct(sites[~np.isfinite(values)])):
        rows = index_in(blank, instance.space.encode(file.places, "sites"))
        named = [
            f"{name} ({file.sheet.row_word} {file.sheet.rows[row]})" if row >= 0 else name
            for name, row in zip(instance.site_names(blank), rows, strict=True)
        ]
        state = "The cost is not known for {}" if role == "cost" else "There is no capacity, and so no limit, at {}"
        file.sheet.tell_readers(f"{state.format(words.count(len(blank), 'site'))}: {words.some(named)}.")
    elif role == "capacity" and values.sum() < instance.n:
        file.sheet.notes.append(
            f"The capacities add up to {words.figure(values.sum())}, and there are {instance.say_people(instance.n)}. "
            "A capacity counts people, and not beds, rooms or visits."
        )


def _rows(file: ParsedFile, rows: np.ndarray) -> str:
    numbers = list(map(str, file.sheet.rows[rows]))
    return f"{file.sheet.row_word}{'s' if len(numbers) > 1 else ''} {words.some(numbers)}"


def _with_facilities_listed(instance: Instance, file: ParsedFile) -> Instance:
    """More sites can change a verdict, so a heading alone does not add them."""
    places = instance.space.encode(file.places, "existing")
    has_any = np.any([np.isfinite(given.values) for given in file.site_values.values()], axis=0)
    if not len(outside := distinct(without(places[has_any], instance.listed_sites))):
        return instance
    what = words.both([FIELDS[role] for role in file.site_values])
    is_asked = any(map(file.is_chosen, file.site_values))
    if instance.site_rule != "listed":
        problem = f"Its {what} need a list of sites ({terms.name('sites')}), which may be this file too."
        if is_asked:
            raise InputError(f"{file.source.name}: {problem}")
        file.sheet.notes.append(f"{problem} They are not used.")
        for role in list(file.site_values):
            del file.roles[role], file.site_values[role]
        return instance
    names = instance.site_names(outside)
    if not is_asked:
        problem = f"Only a site can have {what}, so these facilities have none: {words.some(names)}."
        listing = {"Make them sites too": {"columns": {role: file.roles[role] + 1 for role in file.site_values}}}
        file.sheet.notes.append(Suggestion(file.source, problem, listing))
        return instance
    file.sheet.tell_readers(f"To have {what}, these facilities were made sites too: {words.some(names)}.")
    fields: dict[str, Any] = {"sites": instance.space.decode(np.concatenate([instance.listed_sites, outside]))}
    if instance.site_labels:
        fields["site_labels"] = [*instance.site_labels, *[""] * len(outside)]
    return instance.replace(unfinished=True, **fields)
