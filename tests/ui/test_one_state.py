"""Random sequences of every action on the real pages: whatever the app shows or gives is of one document."""

import base64
import json
import os
import random
from contextlib import suppress
from functools import partial

import numpy as np
import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from fairclust import InputError, Instance, Source, audit, load
from fairclust.algorithms import search
from fairclust.auditor import verdict_of
from fairclust.base import HOME
from fairclust.figures.by_space import projection_for
from fairclust.planning.document import Document
from fairclust.planning.links import opened_from
from fairclust.planning.questions import offered
from fairclust.planning.study import Study
from fairclust.planning.verdicts import planners_verdict
from fairclust.ui.panels import sidebar
from fairclust.ui.worker import Job

SAMPLES = ["clinics", "clinics", "transfers", "k4", "city-and-suburbs", "country-roads"]
FILES = [
    {"file": "area,Site P,Site Q,Site R\nn,1,5,9\ns,6,2,4\ne,8,7,1\nw,3,3,3\n", "existing": "Site P\nSite R\n"},
    {"file": "town,x,y,pop\nA,0,0,5\nB,4,1,2\nC,9,3,4\nD,2,8,3\n", "existing": "B\nD\n", "sites": "A\nB\nC\nD\n"},
    {
        "file": "x,y\n" + "".join(f"{x},{y}\n" for x, y in np.random.default_rng(0).random((400, 2))),
        "existing": "0,0\n",
    },
]
BOARDS = {"explore": "explore-board", "plan": "plan-board"}
TOOLS = {"explore": ["draw", "center", "erase", "answer"], "plan": ["move", "open", "keep", "rule-out", "answer"]}
QUICK = ["greedy", "p-median", "own"]


class Tab:
    """The pages under Streamlit's test runner, with stand-ins for the two components that need a browser."""

    def __init__(self, monkeypatch):
        self.mounted, self.downloads, self.stored, self.events, self.page = {}, {}, {}, [], "explore"
        self.sent = 0
        monkeypatch.setattr(st.components.v2, "component", lambda *_, **__: self._mount)
        monkeypatch.setattr(
            sidebar, "download", lambda label, _, content, **__: self.downloads.update({label: content})
        )
        self.app = AppTest.from_file(str(HOME / "app.py"), default_timeout=120)
        self.run()

    def _mount(self, key, data, **_):
        self.mounted[key] = data
        if data.get("instance"):
            self.stored[data["id"]] = data["instance"]
        return {}

    @property
    def board(self):
        return self.app.session_state["session"].board

    def run(self):
        if self.events:
            self.app.session_state[BOARDS[self.page]] = {"gestures": {"page": "tab", "events": self.events}}
        self.mounted, self.events = {}, []
        self.app.run()
        assert not self.app.exception, self.app.exception[0].stack_trace

    def gesture(self, tool, **event):
        self.sent += 1
        self.events.append({"tool": tool, "view": self.board.view, "number": self.sent, **event})

    def go_to(self, page):
        self.page = page
        self.app.switch_page(f"pages/{page}.py")

    def load(self, files):
        sources = {role: Source(f"{role}.csv", text.encode()) for role, text in files.items()}
        self.board.open(Document.opened(load(k=2, **sources)))

    def find(self, widgets, *labels):
        return next((widget for widget in widgets if widget.label in labels), None)

    def saved(self):
        return json.loads(self.downloads["Save"]())

    def marks(self, *grabs):
        layers = [layer for layer in self.mounted[BOARDS[self.page]]["scene"]["layers"] if layer.get("grab") in grabs]
        return [
            (layer["grab"], place)
            for layer in layers
            for place in np.frombuffer(base64.b64decode(layer["places"])).reshape(-1, 2).tolist()
        ]


def act(tab, rng):
    """One action, and a check of what it must lead to that is worked out from the saved file alone."""
    before, app = tab.saved(), tab.app
    action = rng.choice(
        [
            "page",
            "page",
            "sample",
            "load",
            "k",
            "algorithm",
            "alpha",
            "question",
            "question",
            *["today", "gesture"] * 4,
            "undo",
        ]
    )
    if action == "page":
        tab.go_to(rng.choice(["explore", "plan", "plan", "tradeoff"]))
    elif action == "sample":
        tab.find(app.selectbox, "Instance").set_value(rng.choice(SAMPLES))
    elif action == "load":
        tab.load(rng.choice(FILES))
    elif action == "k" and (field := tab.find(app.number_input, "Centers, k", "Number of facilities")):
        field.set_value(rng.randint(1, 4))
    elif action == "alpha" and (field := tab.find(app.number_input, "Size, α")):
        field.set_value(rng.choice([1.0, 1.2]))
    elif action == "question" and (menu := tab.find(app.selectbox, "Your question")):
        menu.set_value(rng.choice([*offered(tab.board.document.instance), "what-if", "what-if"]))
    elif action == "algorithm" and (menu := tab.find(app.selectbox, "Algorithm", "Where they go")):
        choice = rng.choice(QUICK[tab.page == "plan" :])
        menu.set_value(choice)
        return lambda after: choice != "own" or after.get("centers") == before.get("centers")
    elif action == "today" and (button := tab.find(app.button, rng.choice(["Keep today's", "Back to today"]))):
        button.click()
        today, own = before["existing"], before["settings"]["algorithm"] == "own"
        if button.label == "Back to today":
            return lambda after: after["centers"] == today and after["k"] == len(today)
        opened = before.get("centers", []) + [site for site in today if site not in before.get("centers", [])]
        return lambda after: all(site in after["keep"] for site in today) and (not own or after["centers"] == opened)
    elif action == "undo" and tab.page in BOARDS:
        tab.gesture(rng.choice(["undo", "undo", "redo"]))
    elif action == "gesture" and tab.page in BOARDS and (marks := tab.marks("center", "site", "agent", "vertex")):
        for _ in range(rng.choice([1, 1, 2])):  # two can arrive together
            spots = [rng.choice(tab.marks("center") or marks), rng.choice(marks)][-rng.choice([1, 2]) :]
            tab.gesture(rng.choice(TOOLS[tab.page]), grab=spots[0][0], path=[at for _, at in spots], reach=0.1, value=1)
        if rng.random() < 0.2 and len(tab.events) == 1:
            tab.gesture("undo")
    return lambda after: True


def check_one_document(tab):
    saved, app = tab.saved(), tab.app
    instance, settings, centers = (
        Instance.from_dict(saved, unfinished=True),
        saved["settings"],
        saved.get("centers", []),
    )
    for labels, value in ((("Centers, k", "Number of facilities"), saved["k"]), (["Size, α"], settings["alpha"])):
        assert not (field := tab.find(app.number_input, *labels)) or field.value == value

    query = {key: value[0] if isinstance(value, list) else value for key, value in app.query_params.items()}
    if "work" in query:
        linked = json.loads(tab.stored[query["work"]]) | json.loads(tab.mounted["keeping"]["state"])
        linked = Instance.from_dict(linked, unfinished=True).to_dict()
    else:
        document = opened_from(query)
        linked = document.saved(document.centers).to_dict()
    assert linked == saved or (settings["algorithm"] != "own" and linked | {"centers": centers} == saved)
    is_asked = tab.board.document.is_searched
    if centers and settings["algorithm"] != "own":
        opened = Document.opened(instance)
        again = search(opened.instance, opened.request(), opened.starts).plan
        assert sorted(centers) == sorted(again.centers)

    if tab.page in BOARDS:
        if menu := tab.find(app.selectbox, "Algorithm", "Where they go", "Aim for"):
            assert menu.value == (None if is_asked and tab.page == "explore" else settings["algorithm"])
        places = projection_for(instance).sites(instance.space.encode(centers, "centers"))
        assert [place for _, place in tab.marks("center")] == places.tolist()
        shown, expected = tab.mounted[BOARDS[tab.page]]["verdict"], None
        with suppress(InputError):
            expected = verdict_of(instance, audit(instance, centers, settings["alpha"]), pictured=True)
            if tab.page == "plan":
                study = Study(Document.opened(instance), centers)
                expected = planners_verdict(study, study.shown, study.shown.report)
        assert shown["story"] == expected.story if expected else not shown["tone"]


@pytest.mark.parametrize("seed", range(4))
def test_any_sequence_of_actions(seed, monkeypatch):
    rng, tab = random.Random(seed), Tab(monkeypatch)
    tab.go_to("plan")
    tab.load(FILES[seed % 3])
    tab.run()
    for step in range(45):
        led_to = act(tab, rng)
        tab.run()
        assert led_to(tab.saved()), step
        check_one_document(tab)


def test_keeping_todays_after_a_load_a_change_of_sample_and_an_undo(monkeypatch):
    def keep_todays():
        tab.find(tab.app.selectbox, "Your question").set_value("what-if")
        tab.run()
        tab.find(tab.app.button, "Keep today's").click()
        tab.run()
        return tab.saved()["centers"]

    tab = Tab(monkeypatch)
    tab.go_to("plan")
    tab.load(FILES[0])
    tab.run()
    assert keep_todays() == ["Site P", "Site R"]
    tab.find(tab.app.selectbox, "Instance").set_value("clinics")
    tab.run()
    assert keep_todays() == ["Site A", "Site C", "Site F"]
    for tool, event in (("undo", {}), ("move", {"grab": "center", "path": [[0, 0], [1, 0]]}), ("undo", {})):
        tab.gesture(tool, **event)
        tab.run()
    assert keep_todays() == ["Site A", "Site C", "Site F"]


def test_what_is_too_large_to_keep_is_said(monkeypatch):
    monkeypatch.setattr("fairclust.ui.browser.MAX_KEPT_BULK", 100)
    tab = Tab(monkeypatch)
    tab.load(FILES[2])
    tab.run()
    assert tab.mounted["keeping"]["place"] == "nowhere" and not tab.app.query_params


def test_experiments_say_where_to_get_a_missing_data_set(monkeypatch):
    monkeypatch.delenv("FAIRCLUST_DATA", raising=False)
    tab = Tab(monkeypatch)
    tab.app.session_state["data"] = "mopsi"
    tab.go_to("experiments")
    tab.run()
    assert "joensuu" in tab.app.main.info[0].value and len(tab.app.main.file_uploader) == 1


def test_a_search_that_died_is_run_again_when_the_user_asks(monkeypatch):
    jobs = []

    def job(work):
        jobs.append(Job(work if jobs else partial(os._exit, 1)))
        return jobs[-1]

    monkeypatch.setattr("fairclust.ui.memory.Job", job)
    monkeypatch.setattr("fairclust.ui.memory.QUICK", -1)
    tab = Tab(monkeypatch)
    tab.find(tab.app.selectbox, "Algorithm").set_value("p-median")
    for _ in range(2):
        tab.run()
        assert "ended unexpectedly" in tab.mounted["explore-board"]["verdict"]["story"] and len(jobs) == 1
    tab.find(tab.app.button, "Run it again").click()
    tab.run()
    assert tab.mounted["explore-board"]["verdict"]["tone"] and len(jobs) == 2
