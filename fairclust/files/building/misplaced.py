"""Costs and capacities in a file that is not about sites. They are named, and never used."""

from collections.abc import Sequence

from fairclust.base import headings, terms
from fairclust.files.building.site_columns import FIELDS
from fairclust.files.columns.parsed_file import ParsedFile


def note_misplaced(files: Sequence[ParsedFile]) -> None:
    """Refuses a column that was given such a role. A heading is passed over if the sites have those values."""
    taken = {role for file in files for role in file.site_values}
    for file in (file for file in files if file.source.role not in ("sites", "existing")):
        for role, plural in FIELDS.items():
            advice = f"Sites' {plural} belong in a column of the file of sites ({terms.name('sites')})."
            if file.kind == "points":
                advice += " If the areas are the sites, give this file there too."
            if (column := file.chosen(role)) is not None:
                named = file.sheet.named_column(column)
                raise file.source.error(f"{named} cannot give the {plural}, as this is no file of sites. {advice}")
            for seen in _seen(file, role, role in taken):
                file.sheet.notes.append(f"{seen} {advice}")


def _seen(file: ParsedFile, role: str, is_taken: bool) -> list[str]:
    sheet = file.sheet
    seen = []
    if file.kind == "edges":
        return []
    for column in range(sheet.width):
        if headings.site_value_named(file.headings[column], plainly=True) != role:
            continue
        named = f"From {sheet.place(0, column)} on, the figures are"
        if column == file.roles.get("length"):
            same = _is_the_same_for_each_site(file, column)
            if same or not is_taken:
                odd = ", although each site has the same one from every area" if same else ""
                seen.append(f"{named} read as the lengths of trips{odd}.")
        elif column in file.values and file.kind == "wide":
            seen.append(f"{named} read as the trips to a site of that name.")
        elif column in file.spare() and not is_taken:
            seen.append(f"{named} not used.")
    if file.kind == "wide":
        names = sheet.texts(file.roles["name"])
        for row in {0, *range(max(0, len(names) - len(FIELDS)), len(names))}:
            if headings.site_value_named(names[row], plainly=True) == role:
                seen.append(f"At {sheet.place(row, file.roles['name'])}, {names[row]!r} is read as an area.")
    return seen


def _is_the_same_for_each_site(table: ParsedFile, column: int) -> bool:
    sites = table.roles["target"]
    return len(set(table.sheet.cells[:, sites])) < len(table.sheet.cells) and not table.disagreements(sites, [column])
