"""The sidebar: which instance, and the parameters. Controls that do not apply are absent."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from fairclust.algorithms import ALGORITHMS, lookup, usual_lambdas
from fairclust.base import InputError, words
from fairclust.files.samples import sample, samples
from fairclust.files.saving import to_json
from fairclust.model import MAX_K
from fairclust.planning.document import MAX_TIME_LIMIT, OWN, Document
from fairclust.theory.bounds import guarantee
from fairclust.ui import browser
from fairclust.ui.board import Board
from fairclust.ui.panels import load_dialog, new_dialog, share, street_map
from fairclust.ui.session import Session
from fairclust.ui.terms import LABELS
from fairclust.ui.widgets import bound, download, file_stem, menu

_FACTOR = {"min_value": 1.0, "max_value": 1e15, "step": 0.1, "format": "%g"}
_LEFTOVER = "The paper's algorithms may open fewer than k. The rest go where they cut total distance most."
_SETTINGS: dict[str, tuple[Any, type, dict[str, Any]]] = {
    "alpha": (st.number_input, float, _FACTOR | {"help": "A coalition needs α times n/k people."}),
    "beta": (st.number_input, float, _FACTOR | {"help": "It must cut its total by more than this factor."}),
    "fill": (st.toggle, bool, {"help": _LEFTOVER}),
    "time_limit": (st.number_input, float, {"min_value": 0.1, "max_value": MAX_TIME_LIMIT}),
    "seed": (st.number_input, int, {"min_value": 0, "max_value": 2**32 - 1}),
}
# A menu's box cannot wrap, so its type gives way before "k-means" and "k-medians" are cut to the same word.
_FITTED_MENU = """<style>
[class*="st-key-algorithm-"] { container-type: inline-size; }
[class*="st-key-algorithm-"] input { padding-right: 0; font-size: min(0.875rem, 6.6cqw); }
[data-testid="stSelectboxVirtualDropdown"] [role="option"] div { white-space: normal; line-height: 1.05; }
</style>"""
_SITE_RULES = {"listed": "The listed sites", "vertices": "Every vertex", "anywhere": "Anywhere"}


def setting_control(board: Board, name: str) -> None:
    widget, kind, options = _SETTINGS[name]
    value = kind(getattr(board.document.settings, name))
    bound(widget, LABELS[name], name, value, lambda new: board.edit(Document.with_settings, **{name: new}), **options)


def _field(board: Board, name: str) -> Callable[[Any], None]:
    return lambda value: board.edit(Document.with_fields, **{name: value})


def instance_section(session: Session, page: str) -> None:
    board = session.board
    document = board.document
    instance = board.document.instance
    titles = dict(sorted(((key, found.name) for key, found in samples().items()), key=lambda item: item[1].casefold()))
    placeholder = f"{instance.name or 'Your drawing'} (or pick a sample)"

    def choose(name: str) -> None:
        board.open(Document.opened(sample(name), name))

    menu("Instance", "sample", document.sample, choose, titles, placeholder=placeholder)
    with st.container(horizontal=True, gap="xxsmall", key="files", wrap=False):
        if st.button("Load", width="stretch", help="Your own files, or pasted text"):
            load_dialog.dialog(session, for_planner=page == "plan")
        if st.button("New", width="stretch", help="Start blank, or generate an instance"):
            new_dialog.dialog(board)
        name = f"{file_stem(instance.name)}.json"
        download("Save", name, lambda: to_json(session.saved()), width="stretch", help="With its plan and settings")
        if st.button("Share", width="stretch", help="Copy a link, or set a task for a class"):
            address = page, session.link()
            share.dialog(address, address if page in ("explore", "plan") else None)
    browser.keep(session)
    if document.demands.others:
        names = {name: name for name in document.demands.names}
        text = "Everything on every page is judged on this scenario."
        commit = partial(board.edit, Document.with_demand)
        menu("Demand", f"demand-{list(names)}", document.demands.in_force, commit, names, help=text)


def _with_k(document: Document, k: int) -> Document:
    """Outside the Plan page, k and α alone say how large a coalition is."""
    return document.with_fields(k=k).with_brief(group_share=None)


def k_control(board: Board, label: str = "Centers, k", commit: Callable[[int], None] | None = None) -> None:
    if board.document.finds_its_count:
        return
    k = board.document.instance.k
    bound(st.number_input, label, "k", k, commit or partial(board.edit, _with_k), min_value=1, max_value=MAX_K)


def algorithm_control(
    board: Board,
    label: str = "Algorithm",
    titles: Mapping[str, str] | None = None,
    change: Callable[[Document, str], Document] = Document.with_algorithm,
) -> None:
    """`titles` narrows the choice to those algorithms, under those names."""
    document = board.document
    current = None if document.is_searched else document.settings.algorithm
    usable = {name: entry.menu_title for name, entry in ALGORITHMS.items() if not entry.obstacle(document.instance)}
    offered = dict(titles or usable | {OWN: "My own plan"})
    if current and current not in offered:
        offered[current] = lookup(current).menu_title

    def choose(name: str) -> None:
        if name == OWN:
            board.edit_plan(Document.with_centers)
        else:
            board.edit(change, name)

    summary = "Drag the centers where you want them."
    if current and current != OWN:
        summary = lookup(current).summary if titles else f"{lookup(current).title}. {lookup(current).summary}"
    st.html(_FITTED_MENU)
    menu(label, "algorithm", current, choose, offered, help=summary, placeholder="The Plan page's answer")


def lambda_control(board: Board, algorithm: str) -> None:
    instance = board.document.instance
    settings = board.document.settings
    if not instance.n:
        return
    kind = float if instance.divisible else int
    quota, smaller = usual_lambdas(instance)

    def commit(lam: float) -> None:
        board.edit(lambda now: now.with_settings(lam=None if lam == now.instance.quota else lam))

    least = 1e-100 if instance.divisible else 1
    lam = kind(max(least, settings.lam or quota))
    bound(
        st.number_input,
        LABELS["lam"],
        f"lam-{kind.__name__}",
        lam,
        commit,
        min_value=least,
        max_value=kind(1e15),
        format="%g" if instance.divisible else "%d",
    )
    with st.container(horizontal=True, gap="xsmall"):
        for name, value in (("⌈n/k⌉", quota), ("⌈n/(k+1)⌉", smaller)):
            st.button(
                f"{name} = {words.figure(value)}",
                on_click=board.while_unchanged(commit, value),
                type="tertiary" if value != lam else "secondary",
            )
    try:
        bounds = [guarantee(instance, algorithm, lam=value).beta_at(1, from_paper=True) for value in (quota, smaller)]
    except InputError:
        return
    if np.isfinite(bounds).all() and quota != smaller:
        better = (
            "Both promise" if bounds[0] == bounds[1] else f"{('⌈n/k⌉', '⌈n/(k+1)⌉')[bounds[1] < bounds[0]]} promises"
        )
        rival = "" if bounds[0] == bounds[1] else f", the other only {words.figure(max(bounds))}"
        st.caption(f"{better} β ≤ {words.figure(min(bounds))} at α = 1{rival}.")


def core_controls(board: Board) -> None:
    for column, name in zip(st.columns(2), ("alpha", "beta"), strict=True):
        with column:
            setting_control(board, name)


def option_controls(board: Board, uses: set[str], with_beta: bool = False, with_heat: bool = False) -> None:
    """The less usual parameters."""
    more = st.expander("More options", key="more-options", on_change="rerun")
    if more.open:  # the browser redraws every widget at each drag, even a hidden one
        with more:
            if with_heat:
                st.toggle("Heat map of blocking sites", key="heat", persist_state="session")
            for name in sorted(uses & {"fill", "time_limit", "seed"}):
                setting_control(board, name)
            if with_beta:
                setting_control(board, "beta")
            _instance_options(board)
            if board.document.instance.system:
                street_map.controls(board)


def _instance_options(board: Board) -> None:
    instance = board.document.instance
    space = board.document.instance.space
    for name, titles in space.choices().items():
        menu(
            {"metric": "Distance"}.get(name, name.capitalize()), name, space.fields()[name], _field(board, name), titles
        )

    def choose(rule: str) -> None:
        board.edit(Document.with_fields, sites=rule if rule == "agents" else None, site_labels=None, ruled_out=None)

    rules = {
        rule: _SITE_RULES.get(rule, "Where people are") for rule in (instance.site_rule, space.usual_sites, "agents")
    }
    if len(rules) > 1 and space.is_metric:
        text = "Where an algorithm may put a center, and where a coalition may move."
        menu("Sites", "site_rule", instance.site_rule, choose, dict(sorted(rules.items())), help=text)
    bound(st.text_input, "Name", "name", instance.name, _field(board, "name"), max_chars=200)
    if not space.unit:
        commit = _field(board, "unit")
        bound(
            st.text_input,
            LABELS["unit"],
            "unit",
            instance.unit,
            commit,
            placeholder="km, min",
            max_chars=20,
            help="What the numbers are in. Changing it converts nothing.",
        )


def uses_of(*algorithms: str) -> set[str]:
    return {keyword for name in algorithms if name != OWN for keyword in lookup(name).uses}
