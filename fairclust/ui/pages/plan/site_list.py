"""The sites as a table, in which they are opened, kept, ruled out, renamed, and given costs and capacities."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from fairclust.base import InputError, checks, words
from fairclust.model import Instance, site_values
from fairclust.model.renaming import renamed_fields
from fairclust.planning.document import Document
from fairclust.planning.study import Study
from fairclust.spaces import Position, distinct, index_in
from fairclust.ui.editing import planner
from fairclust.ui.editing.centers import toggled
from fairclust.ui.session import Session
from fairclust.ui.widgets import plain

LISTED_SITES = 2000
LISTED_AREAS = 5000
VISIBLE_SITES = 10
_FIELDS = {"Cost": "costs", "Capacity": "capacities"}


def show(session: Session, study: Study) -> None:
    board = session.board
    instance = study.instance
    plan = instance.space.encode(study.centers, "centers")
    sites = _listed(instance, plan)
    marks = {"Open": plan, "Keep": instance.keep} | ({} if instance.anywhere else {"Ruled out": instance.ruled_out})
    table = pd.DataFrame(
        {"Site": instance.site_names(sites)} | {title: index_in(sites, pool) >= 0 for title, pool in marks.items()}
    )
    served = f"{instance.nouns[1].capitalize()} served"
    loads = np.append(study.shown.service.loads if study.centers else [], np.nan)[index_in(sites, plan)]
    table[served] = [words.figure(load) if load == load else "" for load in loads]
    if is_wide(study):
        capacities = instance.capacities_at(sites)
        table = table.assign(Cost=instance.costs_at(sites), Capacity=np.where(capacities < np.inf, capacities, np.nan))
    key = f"sites-{board.revision}-{len(table.columns)}"

    def commit() -> None:
        for row, changes in st.session_state[key]["edited_rows"].items():
            site = instance.space.decode(sites)[int(row)]
            for title, value in changes.items():
                if title == "Site":
                    _rename(session, sites=[(site, value)])
                elif title in _FIELDS:
                    board.edit(with_site_value, title, site, value)
                else:
                    board.edit_plan(_ticked, title, site)
        if board.notice:  # the map, which shows it too, is out of view
            st.toast(plain(board.notice))

    st.data_editor(
        table,
        key=key,
        on_change=board.while_unchanged(commit),
        disabled=[served],
        column_config={title: st.column_config.NumberColumn(format="localized") for title in _FIELDS},
        hide_index=True,
        height=38 + 35 * min(len(table), VISIBLE_SITES),
    )
    is_cut = len(instance.sites) > LISTED_SITES and not instance.anywhere
    cut = f"These are the first {LISTED_SITES:,} of {len(instance.sites):,} sites, and those in use." if is_cut else ""
    st.caption(words.sentences("Type over a name to rename the site.", cut))
    if instance.site_rule == "listed" and not _has_values(instance):
        st.toggle("Type in costs and capacities", key="site-values", persist_state="session")


def is_wide(study: Study) -> bool:
    """Whether the table has columns for costs and capacities."""
    is_asked = study.instance.site_rule == "listed" and st.session_state.get("site-values", False)
    return is_asked or _has_values(study.instance)


def _has_values(instance: Instance) -> bool:
    return instance.costs is not None or instance.capacities is not None


def area_renaming(session: Session) -> None:
    instance = session.board.document.instance
    rows = np.argsort(-instance.weights, kind="stable")[:LISTED_AREAS]
    opened = st.expander("Rename an area", key="area-renaming", on_change="rerun")
    if not opened.open:
        return
    names = dict(zip(rows.tolist(), instance.agent_names(rows), strict=True))
    with opened, st.form(f"renaming-{session.board.revision}", border=False):
        row = st.selectbox("Area", list(names), format_func=lambda row: f"{names[row]}, row {row + 1}")
        name = st.text_input("Its new name", placeholder="Blank restores the original")
        if st.form_submit_button("Rename"):
            _rename(session, rows={row: name})
            st.rerun()


def with_site_value(document: Document, title: str, site: Position, value: float | None) -> Document:
    """`title` is that of a column of numbers. None clears the cell."""
    instance = document.instance
    field = _FIELDS[title]
    name = instance.say_place(site)
    if value is not None:
        checks.number(value, f"The {title.lower()} of {name}", least=0)
    is_it = index_in(instance.listed_sites, instance.space.encode([site], "site")) >= 0
    if not is_it.any():
        raise InputError(f"{name} is not on the list of sites, so it cannot have a {title.lower()}.")
    old = getattr(instance, field)
    values = [None] * len(is_it) if old is None else site_values.written(old)
    new = [value if chosen else known for chosen, known in zip(is_it, values, strict=True)]
    typed = f"Some {field} were typed in."  # so that a report does not credit them to a file
    description = (
        instance.description if typed in instance.description else words.sentences(instance.description, typed)
    )
    return document.with_fields(description=description, **{field: new})


def _listed(instance: Instance, plan: np.ndarray) -> np.ndarray:
    """A fixed order keeps a row under the pointer when it is ticked. In a long list, the open ones matter more."""
    others = instance.sites[: 0 if instance.anywhere else LISTED_SITES]
    sites = distinct(np.concatenate([instance.existing, plan, instance.keep, others, instance.ruled_out]))
    order = np.argsort(sites if sites.ndim == 1 else np.array(instance.site_codes(sites), dtype=object), kind="stable")
    if len(order) > VISIBLE_SITES:
        order = order[np.argsort(index_in(sites[order], plan) < 0, kind="stable")]
    return sites[order]


def _ticked(document: Document, centers: list[Position], title: str, site: Position) -> Document:
    if title == "Open":
        return document.with_facilities(toggled(centers, site))
    return (planner.toggle_kept if title == "Keep" else planner.toggle_ruled_out)(document, site)


def _rename(session: Session, **names: Any) -> None:
    """The plan stays, since a second search might end on another."""

    def renamed(document: Document) -> Document:
        changed = document.with_fields(**renamed_fields(document.instance, **names))
        return replace(changed, centers=document.centers)

    before = session.board.document
    session.board.edit(renamed)
    if not before.is_own:
        session.carry_over(before, session.board.document)
