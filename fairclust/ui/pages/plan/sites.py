"""The sites as a list to tick, demand that grows, and the best single sites to open or close."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from fairclust.base import words
from fairclust.model import serve
from fairclust.planning import verdicts
from fairclust.planning.document import Document
from fairclust.planning.study import Study
from fairclust.planning.whatif import closures, next_sites
from fairclust.spaces import Position, distinct, index_in
from fairclust.ui.board import Board
from fairclust.ui.editing import planner
from fairclust.ui.editing.centers import toggled
from fairclust.ui.pages.plan import demand
from fairclust.ui.session import Session
from fairclust.ui.widgets import plain

LISTED_SITES = 2000
VISIBLE_SITES = 10
SUGGESTED = 6


def panel(session: Session, study: Study) -> None:
    left, right = st.columns([3, 2])
    with left:
        _site_table(session.board, study.centers)
    with right:
        demand.growth_form(session.board)
    if study.centers:
        _suggestions(session, study.centers)
        st.caption(plain(verdicts.say_test(study)))


def _site_table(board: Board, centers: list[Position]) -> None:
    instance, space = board.document.instance, board.document.instance.space
    plan = space.encode(centers, "centers")
    others = instance.sites[: 0 if instance.anywhere else LISTED_SITES]
    sites = distinct(np.concatenate([instance.existing, plan, instance.keep, others, instance.ruled_out]))
    # A fixed order keeps a row under the pointer when it is ticked. In a long list, the open ones matter more.
    names = np.array(instance.site_names(sites), dtype=object)
    order = np.argsort(sites if sites.ndim == 1 else names, kind="stable")
    if len(order) > VISIBLE_SITES:
        order = order[np.argsort(index_in(sites[order], plan) < 0, kind="stable")]
    sites, names = sites[order], names[order]
    loads = np.append(serve(instance, centers).loads if centers else [], np.nan)
    marks = {"Open": plan, "Keep": instance.keep} | ({} if instance.anywhere else {"Ruled out": instance.ruled_out})
    table = pd.DataFrame({"Site": names} | {title: index_in(sites, pool) >= 0 for title, pool in marks.items()})
    served = f"{instance.nouns[1].capitalize()} served"
    table[served] = [words.figure(load) if load == load else "" for load in loads[index_in(sites, plan)]]
    key = f"sites-{board.revision}"

    def commit() -> None:
        for row, changes in st.session_state[key]["edited_rows"].items():
            for title in changes:
                board.edit_plan(_ticked, title, space.decode(sites)[int(row)])

    st.data_editor(
        table,
        key=key,
        on_change=board.while_unchanged(commit),
        disabled=["Site", served],
        hide_index=True,
        height=38 + 35 * min(len(table), VISIBLE_SITES),
    )
    if len(instance.sites) > LISTED_SITES and not instance.anywhere:
        st.caption(f"The first {LISTED_SITES:,} of {len(instance.sites):,} sites, and those in use.")


def _ticked(document: Document, centers: list[Position], title: str, site: Position) -> Document:
    if title == "Open":
        return document.with_facilities(toggled(centers, site))
    return (planner.toggle_kept if title == "Keep" else planner.toggle_ruled_out)(document, site)


def _suggestions(session: Session, centers: list[Position]) -> None:
    board = session.board
    instance, size = board.document.instance, board.document.group_size
    by_fairness = (
        st.segmented_control("Rank by", ["Shortest trips", "Fairness"], default="Shortest trips", required=True)
        == "Fairness"
    )
    questions = [("Where should the next one go?", "Open", next_sites), ("Which one can close?", "Close", closures)]
    for column, (question, verb, ask) in zip(st.columns(2), questions, strict=True):
        changes = session.remember(
            (verb, instance, repr(centers), size), partial(ask, instance, centers, size), question
        )
        column.markdown(f"**{question}**")
        if not changes:
            column.caption(
                "Every site is in use." if verb == "Open" else "None: the facilities are kept, or there is only one."
            )
        elif by_fairness or verb == "Open":
            column.caption(f"The first of {words.count(len(changes), 'choice')} that promise short trips.")
        ranked = sorted(changes, key=lambda change: change.least_beta) if by_fairness else changes
        for rank, change in enumerate(ranked[:SUGGESTED], 1):
            with column.container(horizontal=True, vertical_alignment="center", wrap=False):
                plan = toggled(centers, change.site)
                st.button(
                    verb,
                    key=f"{verb}-{rank}-{board.revision}-{by_fairness}",
                    on_click=board.while_unchanged(board.edit, Document.with_facilities, plan),
                )
                effect = (
                    f"average trip {instance.say_distance(change.mean)}, unfairness "
                    f"{words.at_most(change.least_beta)}; {instance.say_people(change.people)} would change facility"
                )
                st.markdown(f"**{rank}\\. {plain(instance.say_place(change.site))}**: {plain(effect)}")
