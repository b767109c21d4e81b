"""The Plan page's sidebar. Each question has only the controls that bear on it."""

import math
from functools import partial

import streamlit as st

from fairclust.algorithms import lookup
from fairclust.base import words
from fairclust.base.units import TITLES, unit_named
from fairclust.model import MAX_K
from fairclust.model.units import units_like
from fairclust.optimize.limits import CAPACITIES, LIMITS, Budget, Limit, LoadCap
from fairclust.planning import findings
from fairclust.planning.asking import allows_overflow, usual_standard
from fairclust.planning.document import OWN, Document
from fairclust.planning.questions import GOALS, WHAT_IF, Subject
from fairclust.planning.units import in_unit
from fairclust.ui.board import Board
from fairclust.ui.editing import planner
from fairclust.ui.panels import sidebar
from fairclust.ui.session import Session
from fairclust.ui.terms import LABELS
from fairclust.ui.widgets import bound, menu, plain, presenting_toggle

_GROUP_SIZE = (
    "A group has a case only if it is at least this large. The size stays as it is while you add and close facilities, "
    "so that all options are put to one test."
)


def standard_of(session: Session) -> float:
    instance = session.board.document.instance
    within = session.board.document.brief.within
    if within is not None or not instance.n or not len(instance.sites):
        return within or 0.0
    return session.remember(("standard", instance), partial(usual_standard, instance))


def sidebar_controls(session: Session, within: float) -> None:
    board = session.board
    document = board.document
    sidebar.instance_section(session, "plan")
    _count(board)
    is_about_money = document.question.spends_budget
    if is_about_money:
        _limit(board, Budget, within)
    _goal(board)
    _today(board)
    _standard(board, within)
    if document.instance.n:
        if document.instance.capacities is not None:
            _capacities(board)
        if document.is_searched or document.brief.limits:
            for kind in LIMITS:
                is_elsewhere = (kind is LoadCap and _use_of_capacities(document)) or (kind is Budget and is_about_money)
                if kind.is_offered(document.instance) and not is_elsewhere:
                    _limit(board, kind, within)
        if document.brief.limits and not document.is_searched:
            st.caption("The plan on the map is checked against these limits. It was not chosen to meet them.")
        _group_size(board)
    if is_tolerant := document.settings.beta != 1:  # which changes the verdict, and so is not folded away
        sidebar.setting_control(board, "beta")
    presenting_toggle()
    uses = sidebar.uses_of(document.settings.algorithm) | {"time_limit"}
    sidebar.option_controls(board, uses, with_beta=not is_tolerant)
    st.caption(plain(findings.say_measure(document.instance)))


def _count(board: Board) -> None:
    instance = board.document.instance
    question = board.document.question
    today = len(instance.today)
    step = question.step
    commit = partial(board.edit, planner.with_count)
    if step and question.has_its_step(instance):
        most = MAX_K if step > 0 else today - 1
        change = abs(instance.k - today)
        name = f"change-{step}-{today}"
        bound(
            st.number_input,
            question.count_label,
            name,
            change,
            lambda new: commit(today + step * new),
            min_value=1,
            max_value=most,
        )
    elif question.count_label:
        sidebar.k_control(board, WHAT_IF.count_label, commit)
    if (count := len(instance.keep)) > instance.k:
        st.button(
            f"Raise the number to the {count} kept", on_click=board.while_unchanged(commit, count), type="primary"
        )


def _goal(board: Board) -> None:
    document = board.document
    algorithm = board.document.settings.algorithm
    aims = {name: title for name, title in GOALS.items() if not document.overflow or lookup(name).allows_overflow}
    if document.question.subject is Subject.BY_HAND:
        goals = {name: title for name, title in aims.items() if name != "max-cover"}
        sidebar.algorithm_control(board, "Where they go", {OWN: "As I place them"} | goals, Document.with_goal)
    elif document.is_searched and not document.question.has_fixed_aim:
        goals = aims if algorithm in aims else {algorithm: GOALS.get(algorithm, algorithm)} | aims
        menu("Aim for", "goal", algorithm, lambda name: board.edit(Document.with_settings, algorithm=name), goals)


def _today(board: Board) -> None:
    document = board.document
    instance = board.document.instance
    question = board.document.question
    if not len(instance.today) or question.among_today or question.subject in (Subject.TODAY, Subject.ON_SCREEN):
        return
    all_kept = all(site in instance.space.decode(instance.keep) for site in instance.space.decode(instance.today))
    with st.container(horizontal=True, gap="xsmall"):
        if document.is_searched:
            label = f"Keep today's {len(instance.today)}"
            bound(st.toggle, label, "keep-today", all_kept, partial(board.edit, planner.with_today_kept))
            return
        st.button("Back to today", on_click=board.edit, args=(planner.back_to_today,))
        st.button(
            "Free today's" if all_kept else "Keep today's",
            on_click=board.edit,
            args=(planner.with_today_kept, not all_kept),
            help="Kept facilities stay in every plan, and count toward the number.",
        )


def _standard(board: Board, within: float) -> None:
    left, right = st.columns([1, 1], vertical_alignment="bottom")
    with left:
        bound(
            st.number_input,
            LABELS["within"],
            f"within-{board.document.instance.distance_unit}",
            float(f"{within:.6g}"),
            lambda value: board.edit(Document.with_brief, within=value),
            min_value=0.0,
            max_value=1e100,
            step=float(f"{within / 10:.1g}") or 1.0,
            format="%g",
            help="The longest trip that counts as well served.",
        )
    with right:
        _unit(board)


def _limit(board: Board, kind: type[Limit], within: float) -> None:
    given = kind.input
    document = board.document
    per = 100 if given.is_percent else 1
    value = document.brief.limit_values.get(given.keyword)

    def commit(typed: float | None) -> None:
        is_set = typed is not None and (typed > 0 or kind is Budget)  # no money is a budget too
        board.edit(Document.with_brief, within=within, **{given.keyword: (typed or 0) / per if is_set else None})

    bound(
        st.number_input,
        given.label,
        given.keyword,
        None if value is None else float(f"{per * value:.12g}"),
        commit,
        min_value=0.0,
        max_value=100.0 if given.is_percent else None,
        step=float(f"{per * kind.usual(document.instance) / 20:.1g}") or 1.0,
        format="%.10g",
        placeholder="No limit",
        help=given.note or None,
    )
    if value and given.note:
        st.caption(given.note)


def _use_of_capacities(document: Document) -> str:
    if document.overflow:
        return "overflow"
    return CAPACITIES if document.brief.limit_values.get("max_load") == CAPACITIES else ""


def _capacities(board: Board) -> None:
    document = board.document
    titles = {"": "Not counted", CAPACITIES: "No site may be swamped", "overflow": "Full sites send people on"}
    if not document.overflow and not allows_overflow(document.with_brief(max_load=None)):
        del titles["overflow"]

    def commit(use: str) -> None:
        board.edit(Document.with_brief, overflow=use == "overflow", max_load=use if use == CAPACITIES else None)

    text = "Unless full sites send people on, everyone goes to the nearest. All options are judged in the same way."
    menu("Capacities", f"capacities-{len(titles)}", _use_of_capacities(document), commit, titles, help=text)


def _group_size(board: Board) -> None:
    document = board.document
    instance = board.document.instance

    def commit(size: float) -> None:
        board.edit(Document.with_brief, group_share=size / instance.n)

    size = float(f"{document.group_size:.12g}")
    least = 1e-9 * instance.n if instance.divisible else 1.0
    step = float(f"{size / 10:.1g}") if instance.divisible else float(math.ceil(float(f"{size / 10:.1g}")))
    label = f"Smallest group tested, {instance.nouns[1]}"
    bound(
        st.number_input,
        label,
        "group-size",
        size,
        commit,
        min_value=min(least, size),
        step=step,
        format="%.10g",
        help=_GROUP_SIZE,
    )
    if document.group_size != (own := instance.quota):
        st.button(
            f"Use one facility's share, {words.figure(own)}",
            on_click=board.while_unchanged(commit, instance.n / instance.k),
        )


def _unit(board: Board) -> None:
    instance = board.document.instance
    if units := units_like(instance):
        menu(
            LABELS["convert"],
            f"unit-{units[0]}",
            unit_named(instance.distance_unit),
            partial(board.edit, in_unit),
            {unit: TITLES[unit] if len(TITLES[unit]) < 8 else unit for unit in units},
            help="Choosing another converts every distance. To correct the unit itself, see More options.",
        )
    else:
        menu(
            "Files are in",
            "unit-stated",
            None,
            lambda unit: board.edit(Document.with_fields, unit=unit),
            TITLES,
            placeholder=instance.unit or "Choose",
            help="Say what the distances in your files are in. They can then be converted.",
        )
