"""The sidebar: which instance, and the parameters. Controls that do not apply are absent."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import streamlit as st

from fairclust.algorithms import ALGORITHMS, lookup, usual_lambdas
from fairclust.base import InputError, words
from fairclust.files.samples import sample, samples
from fairclust.files.saving import to_json
from fairclust.model import MAX_K
from fairclust.theory.bounds import guarantee
from fairclust.ui import browser
from fairclust.ui.board import Board
from fairclust.ui.document import MAX_TIME_LIMIT, OWN, Document
from fairclust.ui.panels import load_dialog, new_dialog
from fairclust.ui.session import Session
from fairclust.ui.widgets import bound, download, file_stem, plain


def setting(board: Board, name: str) -> Callable[[Any], Any]:
    return lambda value: board.edit(Document.with_settings, **{name: value})


def field(board: Board, name: str) -> Callable[[Any], Any]:
    return lambda value: board.edit(Document.with_fields, **{name: value})


def instance_section(session: Session, *, for_planner: bool = False) -> None:
    board = session.board
    document, instance = board.document, board.document.instance
    bound(
        st.selectbox,
        "Instance",
        "sample",
        document.sample,
        lambda name: board.open(Document.opened(sample(name), name)),
        options=sorted(samples(), key=lambda name: sample(name).name.casefold()),
        format_func=lambda name: sample(name).name,
        placeholder=f"{instance.name or 'Your drawing'} (or pick a sample)",
        help=plain(instance.description) or None,
    )
    with st.container(horizontal=True, gap="xsmall"):
        if st.button("Load", width="stretch", help="Your own files, or pasted text"):
            load_dialog.dialog(session, for_planner)
        if st.button("New", width="stretch", help="Start blank, or generate an instance"):
            new_dialog.dialog(board)
        name = f"{file_stem(instance.name)}.json"
        download(
            "Save",
            name,
            lambda: to_json(session.saved()),
            width="stretch",
            help="With its plan and settings",
        )
    browser.keep(session)


def k_control(board: Board, label: str = "Centers, k", commit: Callable[[int], None] | None = None) -> None:
    bound(
        st.number_input,
        label,
        "k",
        board.document.instance.k,
        commit or field(board, "k"),
        min_value=1,
        max_value=MAX_K,
    )


def algorithm_control(board: Board, label: str = "Algorithm", titles: Mapping[str, str] | None = None) -> None:
    """`titles` narrows the choice to those algorithms, under those names."""
    document = board.document
    current = document.settings.algorithm
    usable = {name: entry.title for name, entry in ALGORITHMS.items() if not entry.obstacle(document.instance)}
    offered = dict(titles or usable | {OWN: "My own plan"})
    if current not in offered:
        offered[current] = lookup(current).title

    def choose(name: str) -> None:
        if name == OWN:
            board.edit_plan(Document.with_centers)
        else:
            board.edit(Document.with_settings, algorithm=name)

    summary = "Drag the centers where you want them." if current == OWN else lookup(current).summary
    bound(
        st.selectbox,
        label,
        "algorithm",
        current,
        choose,
        options=list(offered),
        format_func=offered.__getitem__,
        help=summary,
    )


def lambda_control(board: Board, algorithm: str) -> None:
    instance, settings = board.document.instance, board.document.settings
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
        "People per center, λ",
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
    settings = board.document.settings
    helps = (
        "A coalition needs α times n/k people.",
        "A coalition must cut its total distance by more than this factor.",
    )
    for column, name, label, text in zip(st.columns(2), ("alpha", "beta"), ("Size, α", "Gain, β"), helps, strict=True):
        with column:
            value = float(getattr(settings, name))
            bound(
                st.number_input,
                label,
                name,
                value,
                setting(board, name),
                min_value=1.0,
                max_value=1e15,
                step=0.1,
                format="%g",
                help=text,
            )


def option_controls(board: Board, uses: set[str]) -> None:
    """The less usual parameters."""
    more = st.expander("More options", key="more-options", on_change="rerun")
    if more.open:  # the browser redraws every widget at each drag, even a hidden one
        with more:
            _algorithm_options(board, uses)
            _instance_options(board)


def _algorithm_options(board: Board, uses: set[str]) -> None:
    settings = board.document.settings

    def offer(widget: Any, label: str, name: str, kind: type, **options: Any) -> None:
        if name in uses:
            bound(widget, label, name, kind(getattr(settings, name)), setting(board, name), **options)

    text = "The paper's algorithms may open fewer than k. The rest go where they cut total distance most."
    offer(st.toggle, "Add the leftover centers", "fill", bool, help=text)
    offer(
        st.number_input, "Time limit, seconds", "time_limit", float, min_value=0.1, max_value=MAX_TIME_LIMIT, step=5.0
    )
    offer(st.number_input, "Seed", "seed", int, min_value=0, max_value=2**32 - 1)


def _instance_options(board: Board) -> None:
    instance, space = board.document.instance, board.document.instance.space

    def offer(widget: Any, label: str, name: str, value: Any, **options: Any) -> None:
        bound(widget, label, name, value, field(board, name), **options)

    for name, titles in space.choices().items():
        label = {"metric": "Distance"}.get(name, name.capitalize())
        offer(st.selectbox, label, name, space.fields()[name], options=list(titles), format_func=titles.get)
    _site_rule(board)
    offer(st.text_input, "Name", "name", instance.name, max_chars=200)
    if not space.unit:
        offer(st.text_input, "Unit of distance", "unit", instance.unit, placeholder="km, min", max_chars=20)


def _site_rule(board: Board) -> None:
    instance = board.document.instance
    titles = {
        "listed": "The listed sites",
        "vertices": "Every vertex",
        "anywhere": "Anywhere",
        "agents": "Where people are",
    }
    rules = {
        rule: title
        for rule, title in titles.items()
        if rule in (instance.site_rule, instance.space.usual_sites, "agents")
    }

    def choose(rule: str) -> None:
        sites = "agents" if rule == "agents" else None
        board.edit(Document.with_fields, sites=sites, site_labels=None, ruled_out=None)

    if len(rules) > 1 and instance.space.is_metric:
        text = "Where an algorithm may put a center, and where a coalition may move."
        bound(
            st.selectbox,
            "Sites",
            "site_rule",
            instance.site_rule,
            choose,
            options=list(rules),
            format_func=rules.get,
            help=text,
        )


def uses_of(*algorithms: str) -> set[str]:
    return {keyword for name in algorithms if name != OWN for keyword in lookup(name).uses}
