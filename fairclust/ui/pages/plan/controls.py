"""The Plan page's sidebar. Each question has only the controls that bear on it."""

from functools import partial

import streamlit as st

from fairclust.base.units import TITLES, unit_named
from fairclust.model import MAX_K
from fairclust.model.units import units_like
from fairclust.planning import findings, questions
from fairclust.planning.document import OWN, Document
from fairclust.ui.board import Board
from fairclust.ui.editing import planner
from fairclust.ui.panels import sidebar
from fairclust.ui.session import Session
from fairclust.ui.widgets import bound, menu, plain

_NEAREST = (
    "People still go to their nearest facility, so the cap only decides which sites can be chosen. Between equally "
    "near ones they go to a kept one first, and then in the order of the list of sites."
)


def standard_of(session: Session) -> float:
    instance, within = session.board.document.instance, session.board.document.brief.within
    if within is not None or not instance.n or not len(instance.sites):
        return within or 0.0
    return session.remember(("standard", instance), partial(questions.usual_standard, instance))


def sidebar_controls(session: Session, within: float) -> None:
    board = session.board
    document, instance = board.document, board.document.instance
    sidebar.instance_section(session, for_planner=True)
    _count(board)
    if document.brief.question == "what-if":
        goals = {name: title for name, title in questions.GOALS.items() if name != "max-cover"}
        sidebar.algorithm_control(board, "Where they go", {OWN: "As I place them"} | goals)
    elif document.is_searched and document.brief.question not in ("fewest", "reach"):
        goals = {document.settings.algorithm: document.settings.algorithm} | questions.GOALS
        menu(
            "Aim for",
            "goal",
            document.settings.algorithm,
            lambda name: board.edit(Document.with_settings, algorithm=name),
            goals,
        )
    _today(board)
    _standard(board, within)
    sidebar.option_controls(board, sidebar.uses_of(document.settings.algorithm) | {"time_limit"}, with_core=True)
    st.caption(plain(findings.say_measure(instance)))


def _count(board: Board) -> None:
    document, today = board.document, len(board.document.instance.today)
    question, k, commit = document.brief.question, document.instance.k, partial(board.edit, planner.with_count)
    if question == "next" and k > today:
        bound(
            st.number_input,
            "How many more",
            "more",
            k - today,
            lambda more: commit(today + more),
            min_value=1,
            max_value=MAX_K,
        )
    elif question == "close" and k < today:
        bound(
            st.number_input,
            "How many close",
            f"fewer-{today}",
            today - k,
            lambda fewer: commit(today - fewer),
            min_value=1,
            max_value=today - 1,
        )
    elif question not in ("today", "groups"):
        sidebar.k_control(board, "Number of facilities", commit)
    if (count := len(document.instance.keep)) > k:
        st.button(
            f"Raise the number to the {count} kept", on_click=board.while_unchanged(commit, count), type="primary"
        )


def _today(board: Board) -> None:
    document, instance = board.document, board.document.instance
    if not len(instance.today) or document.brief.question in ("today", "groups", "close"):
        return
    all_kept = all(site in instance.space.decode(instance.keep) for site in instance.space.decode(instance.today))
    with st.container(horizontal=True, gap="xsmall"):
        if document.is_searched:
            bound(
                st.toggle,
                f"Keep today's {len(instance.today)}",
                "keep-today",
                all_kept,
                partial(board.edit, planner.with_today_kept),
            )
            return
        st.button("Back to today", on_click=board.edit, args=(planner.back_to_today,))
        st.button(
            "Free today's" if all_kept else "Keep today's",
            on_click=board.edit,
            args=(planner.with_today_kept, not all_kept),
            help="Kept facilities stay in every plan, and count toward the number.",
        )


def _standard(board: Board, within: float) -> None:
    document, instance = board.document, board.document.instance
    brief = document.brief

    def change(name: str, per: float = 1) -> partial[None]:
        return partial(
            lambda value: board.edit(Document.with_brief, **{"within": within, name: value / per if value else None})
        )

    left, right = st.columns([1, 1], vertical_alignment="bottom")
    with left:
        step = float(f"{within / 10:.1g}") or 1.0
        more = {
            "min_value": 0.0,
            "max_value": 1e100,
            "step": step,
            "format": "%g",
            "help": "The longest trip that counts as well served.",
        }
        bound(
            st.number_input,
            "Standard",
            f"within-{instance.distance_unit}",
            float(f"{within:.6g}"),
            change("within"),
            **more,
        )
    with right:
        _unit(board)
    if document.is_searched or brief.limits:
        share = brief.share and round(100 * brief.share, 10)
        bound(
            st.number_input,
            "Must be within it, %",
            "share",
            share and float(share),
            change("share", 100),
            min_value=0.0,
            max_value=100.0,
            step=5.0,
            format="%g",
            placeholder="No target",
        )
        step, cap = float(f"{instance.n / instance.k / 20:.1g}") or 1.0, brief.max_load and float(brief.max_load)
        label = f"Most {instance.nouns[1]} per facility"
        bound(
            st.number_input,
            label,
            "max_load",
            cap,
            change("max_load"),
            min_value=0.0,
            step=step,
            format="%.10g",
            placeholder="No cap",
            help=_NEAREST,
        )
        if brief.max_load:
            st.caption(_NEAREST)


def _unit(board: Board) -> None:
    instance = board.document.instance
    if units := units_like(instance):
        text = "Choosing another converts every distance. To correct the unit itself, see More options."
        menu(
            "Unit",
            f"unit-{units[0]}",
            unit_named(instance.distance_unit),
            partial(board.edit, questions.in_unit),
            {unit: TITLES[unit] if len(TITLES[unit]) < 8 else unit for unit in units},
            help=text,
        )
    else:
        text = "Say what the distances in your files are in. They can then be converted."
        menu(
            "Files are in",
            "unit-stated",
            None,
            lambda unit: board.edit(Document.with_fields, unit=unit),
            TITLES,
            placeholder=instance.unit or "Choose",
            help=text,
        )
