"""How each area's people divide into populations and groups, from columns of counts or shares."""

from collections.abc import Mapping, Sequence

import numpy as np

from fairclust.base import InputError, words
from fairclust.files.building.people_columns import WHOLES, Counts, counts_of, require_totals, written_in
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.sheets.questions import Answers, Question
from fairclust.files.sheets.source import MAX_CELLS
from fairclust.model import Instance
from fairclust.model.populations import POPULATION
from fairclust.model.splitting import Division, Rows, apportioned, demands_of, divided

OTHERS = "Others"
MOST_ROUNDING = 0.02  # by which published shares may miss the whole
_NOISE = 1e-9


def rows_for(
    instance: Instance,
    files: Sequence[ParsedFile],
    populations: Mapping[str, str | None],
    groups: Mapping[str, Mapping[str, str]],
) -> Rows | None:
    """Each name has the heading of its column, or None for the population that is the rest. None if nothing divides."""
    divisions = [_groups(instance, files, heading, columns) for heading, columns in groups.items()]
    divisions += [_populations(instance, files, populations)] if populations else []
    if not divisions:
        return None
    if taken := [division.heading for division in divisions if division.heading in instance.groups]:
        raise InputError(f"There are groups under the heading {taken[0]!r} already.")
    mixes = int(np.prod([len(division.names) for division in divisions], dtype=object))
    if mixes * len(instance.agents) > MAX_CELLS:
        raise InputError(
            f"{len(instance.agents):,} areas by {mixes:,} kinds of people make more than {MAX_CELLS:,} cells, which is "
            "the limit. Use fewer groups."
        )
    sheet = files[0].sheet
    headings = [division.heading for division in divisions]
    if len(divisions) > 1:
        sheet.tell_readers(
            f"The files do not say how {words.both(headings)} overlap, so within an area they are taken as independent."
        )
    if len(demands_of(instance)) > 1:
        sheet.tell_readers(
            f"In every scenario an area keeps today's mix by {words.both(headings)}"
            + ("." if instance.weights.all() else ", and one that is empty today gets the mix of all areas.")
        )
    rows = divided(instance, divisions)
    return rows.where(np.not_equal(rows.groups[POPULATION], None)) if populations else rows  # type: ignore[call-overload]


def _groups(instance: Instance, files: Sequence[ParsedFile], heading: str, columns: Mapping[str, str]) -> Division:
    every = [counts_of(instance, files, column) for column in columns.values()]
    file = every[0].file
    if file.is_summed and not file.is_chosen("weight") and not file.source.use.sums_all and file.weight_answers():
        answers = file.weight_answers() | {"None: add up the groups": {"columns": {"weight": ""}}}
        raise Question(file.source, "Which column is the number of people?", answers)
    people = _people(instance, files, every, has_rest=False)
    is_blank = np.any([np.isnan(counts.values) for counts in every], axis=0)
    rest = people[:, -1] * ~is_blank
    unknown = people[:, -1] * is_blank
    others = OTHERS if OTHERS not in columns else "The rest"
    if rest.any():
        file.sheet.tell_readers(
            f"Under {heading}, “{others}” are the {instance.say_people(rest.sum())} beyond {_listed(every)}."
        )
    if unknown.any():
        areas = words.some(instance.agent_names(np.flatnonzero(unknown)))
        file.sheet.tell_readers(
            f"Under {heading}, the group of {instance.say_people(unknown.sum())} is not given, as a figure is missing "
            f"for {areas}."
        )
    return Division(heading, [*columns, others, None], np.column_stack([people[:, :-1], rest, unknown]))


def _populations(instance: Instance, files: Sequence[ParsedFile], columns: Mapping[str, str | None]) -> Division:
    """Those who are in none are in the group None."""
    named = {name: counts_of(instance, files, column) for name, column in columns.items() if column}
    every = list(named.values())
    rest = next((name for name in columns if name not in named), None)
    for counts in every:
        counts.require_all(instance)
    if rest:
        require_totals(files, every[0], f"For {rest} to be the rest, it takes")
    people = _people(instance, files, every, has_rest=bool(rest))
    sizes = dict(zip([*named, rest], people.sum(axis=0), strict=True))
    if empty := [name for name in columns if not sizes[name]]:
        raise every[0].file.source.error(f"the population {empty[0]} has no people.")
    sources = {name: f"from {counts.heading}" for name, counts in named.items()}
    said = [f"{name} ({instance.say_people(sizes[name])}, {sources.get(name, 'the rest')})" for name in columns]
    sheet = every[0].file.sheet
    sheet.tell_readers(f"The populations are {words.both(said, len(said))}.")
    if sizes.get(None):
        sheet.tell_readers(
            f"Left out {words.figure(sizes[None], 9)} of the areas' {instance.say_people(instance.n)}, who are in no "
            "population."
        )
    return Division(POPULATION, [*named, rest], people)


def _people(instance: Instance, files: Sequence[ParsedFile], every: list[Counts], has_rest: bool) -> np.ndarray:
    """Of shape (areas, columns + 1), with those who are left over last. Whole people stay whole."""
    totals = instance.weights
    ways = [written_in(counts, instance) for counts in every]
    parts = np.column_stack([np.nan_to_num(counts.values) for counts in every])
    slack = np.zeros(len(totals))
    for index, (counts, way) in enumerate(zip(every, ways, strict=True)):
        scale = totals / WHOLES[way] if way in WHOLES else np.ones(len(totals))
        if way in WHOLES:
            require_totals(files, counts, f"The shares in {counts.heading} need")
            counts.refuse(counts.values > WHOLES[way], "{} is more than all of the area's people")
            counts.file.sheet.tell_readers(f"The figures in {counts.heading} are {_SAID[way]} of each area's people.")
        elif not any("weight" in file.roles for file in files):
            require_totals(files, counts, f"The counts in {counts.heading} need")
        if len(every) > 1 and (way in WHOLES or (parts[:, index] % 1).any()):
            slack += scale * _last_digit(parts[:, index]) / 2
        parts[:, index] *= scale
    slack = np.minimum(slack, MOST_ROUNDING * totals) + _NOISE * totals
    rest = totals - parts.sum(axis=1)
    _refuse_excess(instance, files, every, -rest > slack, parts.sum(axis=1))
    is_rounding = rest <= (slack if (rest <= slack).all() and not has_rest else _NOISE * totals)
    return apportioned(totals, np.column_stack([parts, np.where(is_rounding, 0, rest)]), not instance.divisible)


_SAID = {"percent": "percentages", "fractions": "fractions"}


def _last_digit(values: np.ndarray) -> float:
    return next((10.0**-digits for digits in range(7) if np.allclose(values.round(digits), values, 0, _NOISE)), 0.0)


def _refuse_excess(
    instance: Instance, files: Sequence[ParsedFile], every: list[Counts], wrong: np.ndarray, sums: np.ndarray
) -> None:
    if not wrong.any():
        return
    area = int(np.argmax(wrong))
    last = every[-1]
    file = last.file
    sheet = last.file.sheet
    total = next(other.sheet.heading(other.roles["weight"]) for other in files if "weight" in other.roles)
    advice = (
        f"{instance.agent_names(np.array([area]))[0]} has {instance.say_people(instance.weights[area])} in {total}, "
        f"and {words.figure(sums[area], 6)} in {_listed(every)}."
    )
    answers: Answers | None = None
    if file.source.use.summed == tuple(counts.heading for counts in every) and not file.is_summed:
        answers = {f"Take the sum as the people, in place of {total}": {"columns": {"weight": ""}}}
    problem = "{} is more than the area's people" if len(every) == 1 else "with {}, there are more than the area has"
    sheet.refuse(np.isin(np.arange(len(sheet.cells)), last.rows[wrong]), last.column, problem, advice, answers)


def _listed(every: list[Counts]) -> str:
    return words.both([counts.heading for counts in every])
