"""The options side by side, and a map of who gains and loses between any two."""

from dataclasses import replace

import streamlit as st

from fairclust.base import InputError, words
from fairclust.base.voice import Voice
from fairclust.figures.by_space import projection_for
from fairclust.figures.shaded import change_scene, trips_scene
from fairclust.planning import findings, tables, verdicts
from fairclust.planning.document import Document
from fairclust.planning.near_ties import is_close_call, say_runner_up
from fairclust.planning.options import MAX_OPTIONS, Option, same_plan
from fairclust.planning.populations import has_populations, populations_table
from fairclust.planning.room import say_overfull
from fairclust.planning.study import UNNAMED, Study
from fairclust.ui.board import Board
from fairclust.ui.pages.plan import demand
from fairclust.ui.panels.chart import show_picture, show_table
from fairclust.ui.session import Session
from fairclust.ui.widgets import plain


def panel(session: Session, study: Study) -> None:
    if said := say_runner_up(study):
        (st.info if is_close_call(study) else st.markdown)(plain(said))
    if overfull := say_overfull(study, study.shown):
        st.warning(plain(overfull))
    show_table(tables.compared_table(study, study.options).text(study).T)
    against = f"Better and worse off are counted against “{study.baseline.name}”." if len(study.options) > 1 else ""
    st.caption(plain(words.sentences(against, findings.say_demand(study), verdicts.say_test(study))))
    if proved := study.say_search(study.shown):  # the verdict's box may have no room for all of it
        st.caption(plain(f"“{study.shown.name}”. {proved}"))
    if has_populations(study):
        show_table(populations_table(study, study.options).text(study))
    _kept(session.board, study)
    demand.under_other_demands(study)
    if len(study.options) > 1:
        _two_maps(study)


def _kept(board: Board, study: Study) -> None:
    taken = {option.name for option in board.document.options}
    usual = study.shown.name if study.shown is study.today else study.name_for(study.centers)
    names = [usual, *(f"Option {number}" for number in range(len(taken) + 1, 99))]
    suggested = next(name for name in names if name not in {*taken, UNNAMED})
    with (
        st.form("scenario", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        name = st.text_input(
            "Name the plan on the map, to keep it in the comparison", placeholder=suggested, max_chars=80, width=380
        )
        if st.form_submit_button("Keep as an option"):
            board.edit(_with_option, name.strip() or suggested, study)
            st.rerun()
    for index, option in enumerate(board.document.options):
        with st.container(horizontal=True, vertical_alignment="center"):
            for label, change in (("Show", _showing), ("Remove", _without_option)):
                on_click = board.while_unchanged(board.edit, change, option)
                st.button(label, key=f"{label}-{index}-{board.revision}", on_click=on_click)
            st.markdown(f"**{plain(option.name)}**", width="content")
            if proved := option.proved(board.document.instance):
                st.caption(plain(proved.say(study.instance, Voice.PLANNER)))
            elif option.proof:
                st.caption("Its proof was for another demand, or other trips or sites.")


def _two_maps(study: Study) -> None:
    options = {option.name: option for option in study.options}
    usual = study.options[0], study.options[1] if study.shown is study.options[0] else study.shown
    chosen = []
    for column, label, option in zip(st.columns(2), ("From", "To"), usual, strict=True):
        with column:
            name = st.selectbox(
                label, list(options), list(options).index(option.name), key=f"{label}-{list(options)}-{option.name}"
            )
            chosen.append(option := options[name])
            show_picture(trips_scene(projection_for(option.instance), option, study.within), 560, 420)
    before, after = chosen
    st.markdown(
        plain(findings.say_shifts(study, after, before) or "Choose two different options to see who gains and loses.")
    )
    if before is not after:
        show_picture(change_scene(projection_for(after.instance), after, before), 1000, 480)


def _with_option(document: Document, name: str, study: Study) -> Document:
    for option in document.options:
        if option.name == name:
            raise InputError(f"There is an option called {name!r} already.")
        if same_plan(option.centers, study.centers):
            raise InputError(f"This plan is kept already, as {option.name!r}.")
    if len(document.options) >= MAX_OPTIONS:
        raise InputError(f"{MAX_OPTIONS} options are the limit. Remove one first.")
    return replace(document, options=(*document.options, Option.of(name, study.instance, study.centers, study.answer)))


def _without_option(document: Document, unwanted: Option) -> Document:
    return replace(document, options=tuple(other for other in document.options if other.name != unwanted.name))


def _showing(document: Document, option: Option) -> Document:
    space = document.instance.space
    centers = space.decode(space.encode(option.centers, "The option's facilities"))
    count = min(option.k, len(centers))  # under a budget, k was only the most
    return document.with_centers(centers).with_count(count).with_fields(keep=option.keep, ruled_out=option.ruled_out)
