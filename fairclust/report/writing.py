"""From an instance and what its report is asked for, to the two files. Python and the command line share this."""

import logging
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from fairclust.algorithms import method_named, places_meant, request_for, search, warn_of_unused
from fairclust.algorithms.expanding import require_expandable
from fairclust.base import InputError, checks, terms, words
from fairclust.base.voice import Voice
from fairclust.files.exports import write_file
from fairclust.model import Instance, checked_overflow, encode_plan, require_instance
from fairclust.optimize.limits import limit_keywords
from fairclust.planning.document import Document
from fairclust.planning.price import price_of
from fairclust.planning.questions import FURTHER, USUAL_AIM, question_for
from fairclust.planning.searches import completed
from fairclust.planning.study import Study
from fairclust.report.html import report_html
from fairclust.report.workbook import report_workbook
from fairclust.spaces import Position, distinct, without

log = logging.getLogger("fairclust")


@dataclass(frozen=True)
class Wishes:
    """The keywords of `write_report`, but for the instance and the files."""

    algorithm: str | None
    centers: Any
    keep: Any
    among: Any
    overflow: bool
    expansion: str | None
    standard: float | None
    recommend: str | bool | None
    limits: dict[str, float | str]  # `within` and the keywords of limits, as far as they are given
    settings: dict[str, float]  # of the document, likewise
    texts: dict[str, str]  # fields of the brief, likewise

    @property
    def asks_a_question(self) -> bool:
        given = self.algorithm, self.keep, self.among, self.expansion
        return bool(self.limits) or any(one is not None for one in given)


def write_report(
    instance: Instance,
    path: str | PathLike[str] = "report.html",
    *,
    workbook: str | PathLike[str] | None = None,
    centers: Any = None,
    algorithm: str | None = None,
    keep: Any = None,
    among: Any = None,
    within: float | None = None,
    share: float | None = None,
    max_load: float | str | None = None,
    budget: float | None = None,
    overflow: bool = False,
    expansion: str | None = None,
    lam: float | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    seed: int | None = None,
    fill: bool | None = None,
    time_limit: float | None = None,
    standard: float | None = None,
    recommend: str | bool = False,
    by: str = "",
    focus: str = "",
    title: str = "",
    question: str = "",
    comment: str = "",
    sources: str = "",
) -> tuple[Path, Path]:
    """Answer a planner's question, and write the report for a board: one HTML file, and a workbook of its tables.

    An instance that the app saved brings its own question, options and words. Otherwise the question is where k
    facilities give the shortest trips. Keywords that ask a question take the place of either.

    Args:
        instance: The people and the sites.
        path: Where to write the HTML file.
        workbook: Where to write the workbook. By default it goes beside the HTML file, as .xlsx.
        centers: A `Plan` or a list of positions to report on, in place of a search. Any limits are then only checked.
        algorithm: The name of an algorithm, or "fewest" or "cheapest".
        keep: Centers that must stay, or "existing" for today's facilities.
        among: "existing", to choose among today's facilities alone, as when some are to close.
        within, share, max_load, budget, overflow, lam, alpha, beta, seed, fill, time_limit: These are as for `solve`.
        expansion: "count" or "budget", to add what each further facility buys.
        standard: A distance within which people are counted, without requiring it.
        recommend: True to recommend the plan that is found, or the name of an option.
        by: The heading of the groups to show.
        focus: The group that the findings speak of. By default it is the one most affected.
        title, question, comment, sources: Your own words for these parts of the report.

    Returns:
        The paths of the two files.

    Example:
        >>> town = fairclust.sample("harbour-town").replace(k=4)
        >>> page, workbook = fairclust.write_report(town, "board.html", keep="existing", title="A fourth clinic")
        >>> workbook.name
        'board.xlsx'
    """
    require_instance(instance, any_k=True)
    files = report_files(path, workbook)
    settings = {"lam": lam, "alpha": alpha, "beta": beta, "seed": seed, "fill": fill, "time_limit": time_limit}
    wishes = Wishes(
        algorithm=algorithm,
        centers=centers,
        keep=keep,
        among=among,
        overflow=overflow,
        expansion=expansion,
        standard=standard,
        recommend=recommend,
        limits=_given({"within": within, "share": share, "max_load": max_load, "budget": budget}),
        settings=_given(settings),
        texts=brief_texts(title=title, question=question, comment=comment, sources=sources, focus=focus, by=by),
    )
    write_study(study_for(Document.opened(instance), wishes, is_saved(instance)), *files)
    return files


def report_files(path: str | PathLike[str], workbook: str | PathLike[str] | None) -> tuple[Path, Path]:
    """The report and its workbook. A `path` that names a workbook gets the report beside it."""
    page = checks.path(path, "path")
    if not page.name:
        raise InputError(f"{path} is no name for a report. Give one such as report.html.")
    if workbook is None:
        return page.with_suffix(".html") if page.suffix.lower() == ".xlsx" else page, page.with_suffix(".xlsx")
    if checks.path(workbook, "workbook").resolve() == page.resolve():
        raise InputError(f"{terms.subject('workbook')} would write over {page}, the report. Give it another name.")
    return page, Path(workbook)


def brief_texts(*, title: Any, question: Any, comment: Any, sources: Any, focus: Any, by: Any) -> dict[str, str]:
    """Those that are given, under the names that a brief has for them."""
    texts = {"title": title, "asked": question, "comment": comment, "sources": sources, "focus": focus, "grouping": by}
    return {field: str(text) for field, text in texts.items() if text not in (None, "")}


def is_saved(instance: Instance) -> bool:
    """Whether it brings a plan or a question of its own."""
    return "settings" in instance.extras or len(instance.centers) > 0


def study_for(document: Document, wishes: Wishes, has_own_question: bool, is_k_given: bool = False) -> Study:
    document = _as_wished(document, wishes, has_own_question, is_k_given)
    answer = document.answer(lambda asked: search(asked.instance, asked.request(), asked.starts))
    if not answer:
        raise InputError(f"The file has no centers. Choose an {terms.name('algorithm')}.")
    log.info("%s", answer.say(document.instance, Voice.PLANNER) or "The plan is not claimed to be the best.")
    if way_on := answer.say_way_on(takes_starts=False):
        log.info("%s", way_on)
    if document.finds_its_count:
        document = document.fitted_to(answer.plan.centers)
    return _recommending(completed(Study(document, answer.plan.centers, answer)), wishes.recommend)


def write_study(study: Study, page: Path, workbook: Path) -> None:
    price = price_of(study)
    write_file(page, report_html(study, price))
    write_file(workbook, report_workbook(study, price))


def _given(keywords: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in keywords.items() if value is not None}


def _as_wished(document: Document, wishes: Wishes, has_own_question: bool, is_k_given: bool) -> Document:
    """What a saved instance holds, changed by what is given."""
    if wishes.keep is not None:
        document = document.with_fields(keep=_places(document.instance, wishes.keep, "keep"))
    document = document.with_settings(**wishes.settings)
    lacks_a_plan = len(document.centers or ()) != document.instance.k and (is_k_given or not has_own_question)
    if wishes.centers is not None:
        document = _about_given_centers(document, wishes)
    elif wishes.asks_a_question or lacks_a_plan:
        if has_own_question and document.is_searched:
            log.warning("What is given asks a question of its own, in place of the saved one and its limits.")
        document = _asking(document, wishes)
    if checked_overflow(document.instance, wishes.overflow):
        document = document.with_brief(overflow=True)
    _warn_of_unused(document, wishes)

    changes: dict[str, Any] = dict(wishes.texts)
    if wishes.standard is not None:
        if document.brief.updated(within=wishes.standard).limits != document.brief.limits:
            log.warning("A report has one standard, so %s also changes the saved requirement.", terms.name("standard"))
        changes["within"] = wishes.standard
    document = document.with_brief(**changes)
    _check_groups(document, wishes.texts.get("grouping"), wishes.texts.get("focus"))
    return document


def _places(instance: Instance, given: Any, keyword: str) -> list[Position]:
    return instance.space.decode(instance.space.encode(places_meant(instance, given, keyword), terms.subject(keyword)))


def _about_given_centers(document: Document, wishes: Wishes) -> Document:
    """The limits are then only checked."""
    if any(given is not None for given in (wishes.algorithm, wishes.among, wishes.expansion)):
        raise InputError("With `centers` nothing is searched for. Leave out `algorithm`, `among` and `expansion`.")
    instance = document.instance
    centers = distinct(encode_plan(instance, _places(instance, wishes.centers, "centers")))
    limits = {"share": 1} | wishes.limits if "within" in wishes.limits else wishes.limits
    return document.with_facilities(instance.space.decode(centers)).with_brief(**limits)


def _asking(document: Document, wishes: Wishes) -> Document:
    if callable(wishes.algorithm):
        raise InputError("A report cannot run a function of your own. Solve with it, and give the plan as `centers`.")
    method = method_named(wishes.algorithm or USUAL_AIM)
    instance = document.instance
    among = None if wishes.among is None else _todays_alone(instance, wishes.among)
    standards = [given for given in (wishes.limits.get("within"), wishes.standard) if given is not None]
    if len(standards) > 1 and standards[0] != standards[1]:
        both = f"{terms.subject('standard')} and {terms.name('within')}"
        raise InputError(f"{both} differ. A report has one standard, so give one of them.")
    within = standards[0] if standards else document.brief.within
    keywords = wishes.limits | {"among": among, "overflow": wishes.overflow}
    if method.name == "max-cover":
        keywords["within"] = within
    request = request_for(instance, method, **keywords)
    limits = request.plans.limits
    question = question_for(instance, method.name, limits, among_today=among is not None)
    if wishes.expansion:
        if among:
            raise InputError(f"A report cannot have both {terms.name('expansion')} and {terms.name('among')}.")
        require_expandable(instance, request, wishes.expansion)
        question = FURTHER
    values = dict.fromkeys(limit_keywords()) | {limit.input.keyword: limit.value for limit in limits}
    document = document.with_algorithm(USUAL_AIM if method.chooses_count else method.name)
    by_money = wishes.expansion == "budget"
    return document.with_brief(question=question.name, within=within, up_to=None, by_money=by_money, **values)


def _todays_alone(instance: Instance, among: Any) -> list[Position]:
    places = _places(instance, among, "among")
    positions = instance.space.encode(places, "among")
    if len(without(positions, instance.today)) or len(without(instance.today, positions)):
        raise InputError(
            f"A report can choose {terms.name('among')} existing facilities only. "
            f"For other places, use {terms.name('sites')}."
        )
    return places


def _warn_of_unused(document: Document, wishes: Wishes) -> None:
    """The test of fairness and the search for its price use the other settings, whatever the plan."""
    given = {name: value for name, value in wishes.settings.items() if name in ("lam", "fill")}
    if not document.is_own:
        warn_of_unused(given, method_named(document.method))
    elif given:
        log.warning("%s and %s have no effect on a plan that is given.", terms.subject("lam"), terms.name("fill"))


def _check_groups(document: Document, heading: str | None, focus: str | None) -> None:
    instance = document.instance
    if (heading or focus) and not instance.groups:
        raise InputError(
            f"{terms.subject('by' if heading else 'focus')} needs groups of people, and there are none. "
            f"Add them with {terms.name('groups')}."
        )
    if heading and heading not in instance.groups:
        raise InputError(f"{terms.subject('by')} must be one of the groups' headings: {', '.join(instance.groups)}.")
    if focus:
        study = Study(document, instance.space.decode(instance.sites[:1]))
        if focus not in (names := list(study.shown.group_means(study.grouping).index)):
            raise InputError(
                f"{terms.subject('focus')} must be a group with people under {study.grouping}: {words.some(names, 30)}."
            )


def _recommending(study: Study, wish: str | bool | None) -> Study:
    """True recommends the plan that was found."""
    if not wish:
        return study
    names = [option.name for option in study.options]
    keyword = terms.name("recommend")
    if wish is True and (study.is_unmet or not study.shown.meets(study.document.brief.limits)):
        raise InputError(f"The plan does not meet what was asked, so {keyword} has to name it, or be left out.")
    if wish is not True and wish not in names:
        raise InputError(f"{keyword} must name an option: {'; '.join(names)}.")
    return replace(study, document=study.document.with_brief(recommended=study.shown.name if wish is True else wish))
