"""Experiments: Section 6 of the paper, run live."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import pandas as pd
import streamlit as st

from fairclust.algorithms import ALGORITHMS
from fairclust.base import InputError
from fairclust.figures.by_space import projection_for
from fairclust.figures.curves import spread_chart
from fairclust.figures.provenance import Provenance
from fairclust.files.reader import read_instance
from fairclust.files.sheets.source import Source
from fairclust.files.tables import to_csv
from fairclust.model import Instance
from fairclust.planning.document import Document, Settings
from fairclust.theory import experiments
from fairclust.theory.experiments import PAIRS, Result, Run
from fairclust.ui import browser
from fairclust.ui.memory import Stopped
from fairclust.ui.panels.chart import Export, file_name, show_chart
from fairclust.ui.panels.plan_picture import show_still
from fairclust.ui.session import FIRST_SAMPLE, Session
from fairclust.ui.widgets import download, plain

_DATA = {
    "gaussians": "Three Gaussians",
    "mopsi": "Mopsi, Joensuu",
    "s1": "S1",
    "s2": "S2",
    "own": "The instance in Explore",
}
_MEASURES = {
    "least_alpha": "Least α at β = 1",
    "least_beta": "Least β at α = 1",
    "cost_ratio": "Social cost over the baseline's",
}
_PAPER = {
    ("gaussians", "kmeans"): (
        "at k = 10 the Gaussians get 2, 3 and 5 centers from Algorithm 4, and 4, 3 and 3 from k-means++. It does not "
        "say "
        "where its Gaussians lie, so we chose our own."
    ),
    ("gaussians", "kmedians"): "Algorithm 4 is clearly fairer than Lloyd's k-medians, at a slightly lower cost.",
    ("mopsi", "kmeans"): (
        "at k = 10, α 1.49 and β 1.45 for Algorithm 4 against 1.65 and 1.67 for k-means++, at a cost ratio of 1.42. It "
        "does not say how it audited."
    ),
    (
        "mopsi",
        "kmedians",
    ): "both are exactly fair for every k, at a cost ratio of 1.38 for k = 10. It does not say how it audited.",
    ("s1", "kmeans"): "Algorithm 4 is fairer in most cases, at a lower cost.",
    ("s1", "kmedians"): "Algorithm 4 is fairer in most cases, at a lower cost.",
}
MAP_K = 10


@dataclass
class Experiment:
    """The rows so far outlast a stop, and a change of page."""

    instance: Instance
    todo: list[Run]
    rows: list[Result] = field(default_factory=list)
    running: bool = True
    done: int = 0


def page(session: Session) -> None:
    session.instead_of_first_sample(FIRST_SAMPLE)  # one of the data sets is "the instance in Explore"
    browser.keep(session, "keeping-unseen")
    with st.sidebar:
        name = st.selectbox("Data", list(_DATA), format_func=_DATA.__getitem__, key="data", persist_state="session")
        objective = st.radio(
            "Algorithm",
            list(PAIRS),
            format_func=lambda objective: ALGORITHMS[PAIRS[objective]].menu_title,
            key="objective",
            persist_state="session",
        )
        low, high = st.slider("Centers, k", 2, 30, (experiments.KS[0], experiments.KS[-1]), key="ks")
        seeds = st.slider("Seeds", 1, 20, 3, key="seeds")
        st.slider("Seconds for each run of Fairest", 0.0, 10.0, 2.0, 0.5, key="seconds", help="0 leaves it out.")
    st.subheader("Is the paper's Algorithm 4 fairer than the usual clustering?")
    if (instance := _data(session, name)) is None:
        return
    if not instance.n:
        st.info("The instance in Explore has no people yet.")
        return
    instance.require_finished()
    experiment: Experiment | None = st.session_state.get("experiment")
    experiment = experiment if experiment and experiment.instance is instance else None

    provenance = Provenance(instance.name or _DATA[name], {"n": instance.n})  # k is on the axis, and in each row

    def start() -> None:
        (low, high), seeds, seconds = (st.session_state[key] for key in ("ks", "seeds", "seconds"))
        try:
            st.session_state["experiment"] = Experiment(
                instance, experiments.runs(instance, range(low, high + 1), seeds, list(PAIRS), seconds)
            )
        except InputError as error:
            st.error(plain(str(error)))

    with st.container(horizontal=True, vertical_alignment="center"):
        if experiment and experiment.todo and experiment.running:
            st.button("Stop the experiment", on_click=setattr, args=(experiment, "running", False))
        else:
            st.button("Run the experiment", type="primary", on_click=start)
            if experiment and experiment.todo:
                st.button("Go on", on_click=setattr, args=(experiment, "running", True))
        if experiment:
            total = experiment.done + len(experiment.todo)
            st.progress(experiment.done / total, f"{experiment.done} of {total} runs", width=260)
            download(
                "Rows (CSV)", f"{file_name('experiment', provenance)}.csv", lambda: _csv(experiment.rows, provenance)
            )
        else:
            st.caption(f"{(high - low + 1) * seeds} runs, each audited exactly.")
    with st.container():
        if experiment and experiment.rows:
            _curves(experiment.rows, objective, provenance)
            so_far = " So far:" if experiment.todo else ""
            st.info(f"**Is it fairer?**{so_far} {plain(experiments.conclusion(experiment.rows, objective))}")
    if (name, objective) in _PAPER:
        st.markdown(f"**The paper reports:** {plain(_PAPER[name, objective])}")
    _maps(session, instance, objective, count_gaussians=name == "gaussians")
    if experiment and experiment.todo and experiment.running:
        _advance(session, experiment)
        st.rerun()


def _advance(session: Session, experiment: Experiment) -> None:
    """One run for each pass of the page, so that the charts grow and a stop loses nothing."""
    run = experiment.todo[0]
    work = partial(next, experiments.results(experiment.instance, [run]))
    try:
        with session.without_progress():  # the page has its own
            rows = session.remember(("run", experiment.instance, run), work, f"The run for k = {run.k}")
    except Stopped as error:
        st.toast(plain(str(error)))
        experiment.running = False
        session.forget_stops()
        return
    if experiment.running and experiment.todo[:1] == [run]:  # the user may have stopped it meanwhile
        experiment.rows += rows
        experiment.todo = experiment.todo[1:]
        experiment.done += 1


def _data(session: Session, name: str) -> Instance | None:
    def kept(key: str, load: Callable[[], Instance]) -> Instance:
        if st.session_state.get("experiment-data", ("",))[0] != key:
            st.session_state["experiment-data"] = key, load()
        return st.session_state["experiment-data"][1]

    if name == "own":
        return session.board.document.instance
    try:
        return kept(name, lambda: experiments.data_set(name))
    except InputError:
        st.info(
            f"{_DATA[name]} is not ours to ship. It is published with {plain(experiments.WHERE_PUBLISHED)}. Upload it "
            "here, or name its folder in FAIRCLUST_DATA before you start the app. Three Gaussians needs no file."
        )
    file = st.file_uploader(f"Upload {experiments.PUBLISHED[name]}", key=f"upload-{name}")
    return kept(file.file_id, lambda: read_instance(Source(file.name, file.getvalue()))) if file else None


def _csv(rows: list[Result], provenance: Provenance) -> bytes:
    table = pd.DataFrame(rows, columns=Result._fields)
    return to_csv(table.assign(instance=provenance.name, **provenance.numbers))


def _curves(rows: list[Result], objective: str, provenance: Provenance) -> None:
    table = pd.DataFrame(rows).query("objective == @objective")
    for column, (measure, title) in zip(st.columns(3), _MEASURES.items(), strict=True):
        with column:
            show_chart(
                spread_chart(table, measure, title), measure, export=Export(f"{objective}-{measure}", provenance)
            )
    st.caption(
        "Lines are medians over the seeds, and bands run from the least to the most. Lower is better in all three."
    )


def _maps(session: Session, instance: Instance, objective: str, count_gaussians: bool) -> None:
    k = MAP_K if instance.anywhere else min(MAP_K, len(instance.sites))
    instance = session.remember(("at k", instance, k), lambda: instance.replace(k=k, keep=None))
    for column, algorithm in zip(
        st.columns(2), (PAIRS[objective], experiments.baseline_for(instance, objective)), strict=True
    ):
        plan = session.searched(Document(instance, Settings(algorithm))).plan
        report = session.audited(instance, plan.centers, 1, 1)
        counts = ", ".join(map(str, experiments.centers_per_gaussian(plan.centers))) if count_gaussians else ""
        with column:
            st.markdown(
                f"**{ALGORITHMS[algorithm].menu_title}** at k = {k}"
                + (f". Centers per Gaussian: **{counts}**" if counts else "")
            )
            show_still(f"map-{algorithm}", projection_for(instance), plan, report, "19rem")
