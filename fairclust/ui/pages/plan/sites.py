"""The Sites tab: the list of sites, demand that grows, and the best single sites to open or close."""

from functools import partial

import streamlit as st

from fairclust.base import words
from fairclust.planning import verdicts
from fairclust.planning.document import Document
from fairclust.planning.study import Study
from fairclust.planning.whatif import closures, next_sites
from fairclust.spaces import Position
from fairclust.ui.editing.centers import toggled
from fairclust.ui.pages.plan import demand, site_list
from fairclust.ui.session import Session
from fairclust.ui.widgets import plain

SUGGESTED = 6


def panel(session: Session, study: Study) -> None:
    listing, forms = (st.container(), st.container(width=480)) if site_list.is_wide(study) else st.columns([2, 1])
    with listing:
        site_list.show(session, study)
    with forms:
        demand.growth_form(session.board)
        site_list.area_renaming(session)
    if study.document.overflow:
        st.caption("Single sites are not ranked here while full sites send people on. Ask where the next should go.")
    elif study.centers:
        _suggestions(session, study.centers)
        st.caption(plain(verdicts.say_test(study)))


def _suggestions(session: Session, centers: list[Position]) -> None:
    board = session.board
    instance = board.document.instance
    size = board.document.group_size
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
            column.caption(f"Ranked among {words.count(len(changes), 'choice')} that promise short trips.")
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
                cost = instance.costs_at(instance.space.encode([change.site], "site"))[0]
                effect += f"; it costs {instance.say_money(cost)}" if verb == "Open" and cost >= 0 else ""
                st.markdown(f"**{rank}\\. {plain(instance.say_place(change.site))}**: {plain(effect)}")
