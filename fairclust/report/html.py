"""The report as one HTML file with no scripts, which loads nothing. Every text is escaped where it is put in."""

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

import pandas as pd

from fairclust.base import words
from fairclust.figures.by_space import projection_for
from fairclust.figures.marks import Scene
from fairclust.figures.scene import plan_scene
from fairclust.figures.shaded import change_scene, trips_scene
from fairclust.figures.svg import to_svg
from fairclust.model import Plan
from fairclust.planning import findings, tables
from fairclust.planning.scenarios import Outcome
from fairclust.planning.study import Study
from fairclust.report import charts, content

MAP, UPRIGHT_MAP, NARROW_MAP = (760, 430), (760, 620), (480, 640)  # pixels; two of the first or the last fit a page
OPTIONS_ACROSS = 5
LISTED_AREAS, LISTED_FACILITIES, LISTED_MEMBERS = 8, 30, 2000
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def report_html(study: Study, price: content.Price) -> str:
    option, style = content.featured(study), (Path(__file__).parent / "style.css").read_text(encoding="utf-8")
    sections = [
        section(study, option) for section in (_front, _maps, _coverage, _groups, _winners_and_losers, _fairness)
    ]
    sections += [_price(study, price), _small_print(study, price)]
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<meta name="viewport" content="width=device-width">{_tag("title", content.title(study))}'
        f"<style>{style}</style></head><body>{''.join(sections)}</body></html>"
    )


def _front(study: Study, option: Outcome) -> str:
    advice = _tag("p", study.document.brief.comment.strip())
    if study.recommended:
        advice = f"<p>{_tag('b', f'Recommended: {option.name}.')}</p>{advice}"
    said = findings.findings(study, option)
    if (
        not study.document.brief.limits.are_met(study.shown.service)
        and study.document.is_searched
        and option is study.shown
    ):
        said.insert(0, findings.in_plain_words(study.remark))
    return (
        f'<section class="front">{_tag("h1", content.title(study))}{_tag("p", content.today(), "note")}'
        + _tag("p", content.question(study), "question")
        + (advice and f'<div class="advice">{advice}</div>')
        + f"<h2>The options</h2>{_options(study, study.options, option.name)}"
        + _tag("p", f"{findings.say_test(study)} {findings.say_measure(study.instance)}", "note")
        + _tag("h2", f"What the figures show for “{option.name}”")
        + _list([findings.say_sites(study, option), *said])
        + "</section>"
    )


def _maps(study: Study, option: Outcome) -> str:
    shown = dict.fromkeys([study.options[0], option])
    scenes = {
        f"{one.name}: trips to the nearest facility": trips_scene(projection_for(one.instance), one, study.within)
        for one in shown
    }
    if len(scenes) > 1 and all(map(_is_upright, scenes.values())):
        maps = [
            f'<div class="pair">{"".join(_map(caption, scene, NARROW_MAP) for caption, scene in scenes.items())}</div>'
        ]
    else:
        maps = [_map(caption, scene) for caption, scene in scenes.items()]
    return _section("Who is near, and who is far", *maps)


def _coverage(study: Study, option: Outcome) -> str:
    chart = (
        f"<figure><figcaption>Share of {study.instance.nouns[1]} within each length of "
        f"trip</figcaption>{charts.coverage_chart(study, option)}</figure>"
    )
    worst = tables.areas_table(
        study, option, option.worst_served[:LISTED_AREAS], f"The longest trips under “{option.name}”"
    )
    loads = tables.loads_table(
        study,
        study.options[:OPTIONS_ACROSS] if option in study.options[:OPTIONS_ACROSS] else [study.options[0], option],
    )
    loads = loads._replace(title=f"{study.instance.nouns[1].capitalize()} for whom each facility is the nearest")
    return _section("Coverage and load", chart, _titled(study, worst), _titled(study, loads, LISTED_FACILITIES))


def _groups(study: Study, option: Outcome) -> str:
    if not (heading := study.grouping):
        return ""
    before, table = study.options[0], tables.groups_table(study, option, study.options[0], study.grouping)
    caption = f"Average trip under “{option.name}”" + f"; the ticks show “{before.name}”" * (before is not option)
    chart = f"<figure>{_tag('figcaption', caption)}{charts.groups_chart(study, option, before, heading)}</figure>"
    said = _tag("p", f"{findings.say_group(study, option)} {findings.say_group_range(study, option)}")
    return _section(
        f"Groups, by {heading}",
        said + chart,
        f'<div class="together">{_table(table.text(study), row="Everyone")}</div>',
    )


def _winners_and_losers(study: Study, option: Outcome) -> str:
    if (before := study.options[0]) is option:
        return ""
    scene = change_scene(projection_for(option.instance), option, before)
    parts = [
        _tag("p", findings.say_shifts(study, option, before)) + _map(f"From “{before.name}” to “{option.name}”", scene)
    ]
    for title, shift in zip(
        ("The largest gains", "The largest losses"), option.winners_and_losers(before), strict=True
    ):
        if shift.people:
            parts.append(_titled(study, tables.areas_table(study, option, shift.rows[:LISTED_AREAS], title, before)))
    return _section("Who gains, and who loses", *parts)


def _fairness(study: Study, option: Outcome) -> str:
    idea = (
        "A group that is large enough to fill a facility of its own has a case against a plan if, by sharing one other "
        "site, it could cut its total travel. Its members need not be neighbours. A plan is fair if no group has a "
        "case."
    )
    text = _tag("p", idea) + _tag("p", findings.say_fairness(study, option))
    if not (coalition := option.report.coalition) or not (members := tables.case_table(option)):
        return _section("Fairness", text)
    scene = plan_scene(projection_for(option.instance), Plan(option.centers, ""), coalition, noun="facility")
    before, after = map(study.instance.say_distance, words.telling_apart(coalition.total_before, coalition.total_after))
    sums = (
        f"To check it: {study.instance.nouns[1]} × trip adds up to {before} under the plan, and to {after} at "
        f"{option.instance.say_place(coalition.site)}. The workbook lists all "
        f"{words.count(len(coalition.members), 'area')} of the group, unrounded."
    )
    listed = (
        f"<details><summary>The group, area by area</summary>{_table(members.text(study, LISTED_MEMBERS))}</details>"
    )
    return _section(
        "Fairness",
        text + _map(f"The group with the strongest case against “{option.name}”", scene) + _tag("p", sums, "note"),
        listed,
    )


def _price(study: Study, price: content.Price) -> str:
    table = _options(study, price.options) if price.options and len(study.instance.keep) < study.instance.k else ""
    return _section("What fairness costs", _tag("p", " ".join(price.sentences)) + table)


def _small_print(study: Study, price: content.Price) -> str:
    parts = {
        "Sources": content.sources(study),
        "Assumptions": content.assumptions(study),
        "What was and was not proved": content.proofs(study, price),
    }
    made = _tag(
        "p",
        "Made with fairclust. Unfairness is the least β of Li, Li, Sun, Wang and Wang, “Approximate Group Fairness "
        "for Clustering”.",
        "note",
    )
    return "".join(
        _section(title, _list(lines) + made * (title not in ("Sources", "Assumptions")))
        for title, lines in parts.items()
    )


def _section(title: str, first: str, *rest: str) -> str:
    """A heading stays on the page of what follows it."""
    return f'<section><div class="together">{_tag("h2", title)}{first}</div>{"".join(rest)}</section>'


def _is_upright(scene: Scene) -> bool:
    left, bottom, right, top = scene.extent
    return scene.mode == "plane" and right - left < 1.1 * (top - bottom)


def _map(caption: str, scene: Scene, size: tuple[int, int] | None = None) -> str:
    picture = to_svg(scene, *size or (UPRIGHT_MAP if _is_upright(scene) else MAP))
    return f'<figure class="map">{_tag("figcaption", caption)}{picture}</figure>'


def _options(study: Study, options: Sequence[Outcome], chosen: str = "") -> str:
    cells = tables.options_table(study, options).text(study).T
    parts = [
        _table(cells.iloc[:, start : start + OPTIONS_ACROSS], column=chosen)
        for start in range(0, len(options), OPTIONS_ACROSS)
    ]
    against = f"Better and worse off are counted against “{options[0].name}”." * (
        len(options) > 1 and options[0].name != (study.today and study.today.name)
    )
    return "".join(parts) + _tag("p", against, "note")


def _titled(study: Study, table: tables.Table, most: int | None = None) -> str:
    cells, rows = table.text(study, most), len(table.columns[0].values)
    more = _tag("p", f"The workbook has all {rows:,}." * (rows > len(cells)), "note")
    worded = [column.title for column in table.columns if column.kind == "text"]
    return f'<div class="together">{_tag("h3", table.title)}{_table(cells, worded=worded)}{more}</div>'


def _table(cells: pd.DataFrame, row: str = "", column: str = "", worded: Sequence[str] = ()) -> str:
    """`row` and `column` name those that stand out."""

    def line(name: object, values: Sequence[str], tag: str) -> str:
        kinds = ["chosen" if column and title == column else "text" * (title in worded) for title in cells.columns]
        kinds = [kind + " long" * (len(value) > 16) for kind, value in zip(kinds, values, strict=True)]
        inner = "".join(
            f'<{tag} class="{kind}">{escape(value)}</{tag}>' for value, kind in zip(values, kinds, strict=True)
        )
        return f'<tr class="{"chosen" * bool(row and name == row)}"><th>{escape(str(name))}</th>{inner}</tr>'

    body = "".join(line(name, values, "td") for name, *values in cells.itertuples())
    return f"<table><thead>{line(cells.index.name or '', cells.columns, 'th')}</thead><tbody>{body}</tbody></table>"


def _list(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(_tag('li', line) for line in lines)}</ul>"


def _tag(name: str, text: str, kind: str = "") -> str:
    """Nothing for no text."""
    return text and f"<{name}{kind and f' class={kind}'}>{escape(text)}</{name}>"
