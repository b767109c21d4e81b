"""The report as one HTML file with no scripts, which loads nothing. The templates escape every text."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from fairclust.base import words
from fairclust.base.version import __version__
from fairclust.base.voice import Voice
from fairclust.figures.bars import Bars, bars_style
from fairclust.figures.by_space import projection_for
from fairclust.figures.marks import Scene
from fairclust.figures.scene import plan_scene
from fairclust.figures.shaded import change_scene, sent_on_scene, trips_scene
from fairclust.figures.svg import to_svg
from fairclust.model import Plan
from fairclust.planning import findings, room, tables, verdicts
from fairclust.planning.further import Further
from fairclust.planning.near_ties import is_close_call, say_runner_up
from fairclust.planning.populations import has_populations, populations_table
from fairclust.planning.price import Price
from fairclust.planning.scenarios import robustness_of
from fairclust.planning.study import Study
from fairclust.report import charts, content
from fairclust.report.page_one import page_one

# In pixels. Two of the first or of the last fit a page.
MAP = (760, 430)
UPRIGHT_MAP = (760, 620)
NARROW_MAP = (480, 640)
OPTIONS_ACROSS = 6
LISTED_AREAS = 8
LISTED_MEMBERS = 2000

_TEMPLATES = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)


class Figure(NamedTuple):
    caption: str
    svg: Markup  # whose makers escape their own text


class Cells(NamedTuple):
    """A table as text."""

    head: list[str]
    are_words: list[bool]  # for each column, rather than numbers
    rows: list[tuple[str, ...]]
    left_out: int  # rows


class Maps(NamedTuple):
    figures: list[Figure]
    is_pair: bool  # side by side


class Room(NamedTuple):
    said: str
    map: Figure | None = None  # this and the next only if anyone is sent on
    sent_on: Cells | None = None


class Groups(NamedTuple):
    said: str
    chart: Figure
    table: tables.Table
    others: str  # the headings that are only in the workbook


class Shifts(NamedTuple):
    said: str
    map: Figure
    tables: list[tables.Table]


class Case(NamedTuple):
    """That of the group which would gain most by moving."""

    map: Figure
    bars: Markup
    totals: list[str]  # under the plan, and at the group's site
    site: str
    members: Cells


def report_html(study: Study, price: Price) -> str:
    option = study.featured
    demands = study.document.demands
    further = Further.of(study)
    worst = tables.areas_table(
        study, option, option.worst_served[:LISTED_AREAS], f"The longest trips under “{option.name}”"
    )
    return _TEMPLATES.get_template("report.html").render(
        study=study,
        bars_style=bars_style(),
        option=option,
        cells=partial(_cells, study),
        title=content.title(study),
        date=content.today(),
        version=__version__,
        front=page_one(study),
        options=tables.options_table(study, study.options),
        changes=tables.changes_table(study, study.options),
        price_changes=tables.changes_table(study, price.options) if price.options else None,
        populations=populations_table(study, study.options) if has_populations(study) else None,
        new_sites=tables.new_sites_table(study, study.options),
        runner_up=say_runner_up(study) if option is study.shown and not is_close_call(study) else "",
        further=further,
        further_chart=further and Figure(further.table.title, Markup(charts.further_chart(further, option))),
        room=_room(study),
        robustness=robustness_of(study),
        demands=[
            (demands.say(study.instance, name), options[0].size, tables.options_table(study, options))
            for name, options in study.under_other_demands.items()
        ],
        maps=_maps(study),
        coverage=Figure(
            f"Share of {study.instance.nouns[1]} within each length of trip",
            Markup(charts.coverage_chart(study, option)),
        ),
        worst=worst,
        loads=_in_parts(tables.loads_table(study, study.options)),
        groups=_groups(study),
        shifts=_shifts(study),
        fairness=verdicts.say_fairness(study, option),
        tolerance=verdicts.say_tolerance(study),
        case=_case(study),
        price=price,
        price_table=tables.options_table(study, price.options) if price.options else None,
        sources=content.sources(study),
        assumptions=content.assumptions(study),
        proofs=content.proofs(study, price),
    )


def _cells(study: Study, table: tables.Table, most: int | None = None) -> Cells:
    text = table.text(study, most)
    return Cells(
        head=[column.title for column in table.columns],
        are_words=[column.kind == "text" for column in table.columns],
        rows=list(text.itertuples()),
        left_out=len(table.columns[0].values) - len(text),
    )


def _in_parts(table: tables.Table) -> list[tables.Table]:
    """A table with a column for each option, as several that fit across a page."""
    names, *options = table.columns
    parts = (options[start : start + OPTIONS_ACROSS] for start in range(0, len(options), OPTIONS_ACROSS))
    return [table._replace(columns=[names, *part]) for part in parts]


def _maps(study: Study) -> Maps:
    scenes = {
        f"{one.name}: trips {'as people are sent on' if one.sends_on else 'to the nearest facility'}": trips_scene(
            projection_for(one.instance), one, study.within
        )
        for one in dict.fromkeys([study.baseline, study.featured])
    }
    if all(scene.mode == "columns" for scene in scenes.values()):  # their heights are trips, and are to be compared
        highest = max((scene.extent for scene in scenes.values()), key=lambda extent: extent[3])
        scenes = {caption: replace(scene, extent=highest) for caption, scene in scenes.items()}
    is_pair = len(scenes) > 1 and all(map(_is_upright, scenes.values()))
    size = NARROW_MAP if is_pair else None
    return Maps([_map(caption, scene, size) for caption, scene in scenes.items()], is_pair)


def _room(study: Study) -> Room | None:
    option = study.featured
    if not option.overflow:
        return None
    said = room.say_room(study, option)
    if not option.service.sent_past.any():
        return Room(said)
    scene = sent_on_scene(projection_for(option.instance), option)
    return Room(
        said,
        map=_map(f"Who goes past their nearest facility under “{option.name}”", scene),
        sent_on=_cells(study, tables.sent_on_table(study, option), 2 * LISTED_AREAS),
    )


def _groups(study: Study) -> Groups | None:
    if not (heading := study.grouping):
        return None
    option = study.featured
    before = study.baseline
    ticks = "" if before is option else f"; the ticks show “{before.name}”"
    chart = Markup(charts.groups_chart(study, option, before, heading))
    others = [other for other in study.instance.groups if other != heading]
    return Groups(
        said=words.sentences(findings.say_group(study, option), findings.say_group_range(study, option)),
        chart=Figure(f"Average trip under “{option.name}”{ticks}", chart),
        table=tables.groups_table(study, option, before, heading),
        others=words.both(others, len(study.instance.groups)),
    )


def _shifts(study: Study) -> Shifts | None:
    option = study.featured
    before = study.baseline
    if before is option:
        return None
    shifts = zip(("The largest gains", "The largest losses"), option.winners_and_losers(before), strict=True)
    scene = change_scene(projection_for(option.instance), option, before)
    return Shifts(
        said=findings.say_shifts(study, option, before),
        map=_map(f"From “{before.name}” to “{option.name}”", scene),
        tables=[
            tables.areas_table(study, option, shift.rows[:LISTED_AREAS], title, before)
            for title, shift in shifts
            if shift.people
        ],
    )


def _case(study: Study) -> Case | None:
    option = study.featured
    instance = study.instance
    if not (coalition := option.case):
        return None
    scene = plan_scene(
        projection_for(instance), Plan(option.centers, ""), coalition, noun="facility", service=option.service
    )
    totals = words.telling_apart(coalition.total_before, coalition.total_after)
    return Case(
        map=_map(f"The group with the strongest case against “{option.name}”", scene),
        bars=Bars(instance, coalition, option.report.size, beta=option.report.beta, voice=Voice.PLANNER).html(),
        totals=list(map(instance.say_distance, totals)),
        site=instance.say_place(coalition.site),
        members=_cells(study, tables.case_table(option, coalition), LISTED_MEMBERS),
    )


def _is_upright(scene: Scene) -> bool:
    left, bottom, right, top = scene.extent
    return scene.mode == "plane" and right - left < 1.1 * (top - bottom)


def _map(caption: str, scene: Scene, size: tuple[int, int] | None = None) -> Figure:
    return Figure(caption, Markup(to_svg(scene, *size or (UPRIGHT_MAP if _is_upright(scene) else MAP))))
