"""What a load understood, in one sentence, and what the readers of a report have to know of it."""

import numpy as np

from fairclust.base import words
from fairclust.files.building.on_roads import Routing
from fairclust.files.building.site_columns import FIELDS
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.sheets.sheet import ForReaders
from fairclust.model import Instance
from fairclust.roads import TRAVEL


def summary(instance: Instance, files: list[ParsedFile], routing: Routing | None, rows: int, trips: str) -> str:
    """`files` are the tables that it came from, `rows` its number of areas, and `trips` any words for its distances."""
    space = instance.space
    own = _of_areas(files)
    weights = [file.sheet.heading(file.roles["weight"]) for file in own if "weight" in file.roles]
    people = "each counted once"
    if weights or (instance.weights != 1).any():
        people = f"with {words.count(instance.n, 'person', 'people')}" + (f" (from {weights[0]})" if weights else "")
    axes = [file.sheet.heading(column) for file in own if file.kind == "points" for column in file.values]
    lengths = [file.sheet.heading(file.roles["length"]) for file in own if "length" in file.roles]
    places, distances = space.describe(rows)
    if space.axes and axes:
        places += f" (from {words.some(axes, 6)})"
    elif lengths:
        distances += f" (from {lengths[0]})"
    unit = f"in {instance.distance_unit}" if instance.distance_unit else "with no stated unit"
    if instance.site_rule == "listed":
        names = instance.site_names(instance.sites[:3]) + (["…"] if len(instance.sites) > 3 else [])
        sites = f"{words.count(len(instance.sites), 'site')} ({', '.join(names)})"
    else:
        sites = "sites anywhere" if instance.anywhere else f"{words.count(len(instance.sites), 'site')} among them"
    if routing:
        sites = words.count(len(routing.sites), "site")
    today = f", {len(instance.existing):,} open today" if len(instance.existing) else ""
    values = "".join(f"; {_say_values(file, role)}" for file in files for role in file.site_values)
    groups = f"; groups by {words.both(list(instance.groups))}" if instance.groups else ""
    return f"Read {places}, {people}; {sites}{today}{values}; {trips or f'{distances} {unit}'}{groups}."


def say_trips(routing: Routing | None) -> str:
    return f"trips {TRAVEL[routing.rules.travel]} in {routing.rules.measure}" if routing else ""


def _say_values(file: ParsedFile, role: str) -> str:
    values, _, currency = file.site_values[role]
    ends = " to ".join(dict.fromkeys(words.figure(end, 6) for end in (np.nanmin(values), np.nanmax(values))))
    return (
        f"{FIELDS[role]}{f' in {currency}' if currency else ''} of {ends} (from {file.sheet.heading(file.roles[role])})"
    )


def for_readers(files: list[ParsedFile]) -> list[str]:
    """Where the people came from, and whatever was set aside or assumed that bears on the figures."""
    own = _of_areas(files)
    sentences = [
        f"The numbers of people are from {file.sheet.named_column(file.roles['weight'])} of {file.source.name}."
        for file in own
        if "weight" in file.roles
    ]
    if own and not sentences:
        listing = next((file for file in reversed(own) if file.kind in ("points", "names")), own[0])
        each = {"edges": "vertex", "long": "area", "wide": "area"}.get(listing.kind, listing.sheet.row_word)
        sentences.append(f"Each {each} of {listing.source.name} counts once, whatever its number of people.")
    sentences += [
        f"The {FIELDS[role]} are from {file.sheet.named_column(file.roles[role])} of {file.source.name}."
        for file in files
        for role in file.site_values
    ]
    notes = ((file.source.name, note) for file in files for note in file.sheet.notes)
    return sentences + [f"{name}: {note}" for name, note in notes if isinstance(note, ForReaders)]


def _of_areas(files: list[ParsedFile]) -> list[ParsedFile]:
    return [file for file in files if file.source.role in ("", "demand", "table")]
