"""Work that is too large for a link outlasts a reload, in the browser's own storage."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

from fairclust import Instance
from fairclust.files.saving import to_json


def load(app, name, rows=900):
    points = np.random.default_rng(len(name)).random((rows, 2))
    text = to_json(
        Instance.from_dict({"space": "points", "name": name, "k": 3, "agents": points, "centers": points[:3]})
    )
    app.press("Load")
    app.upload("main", {"name": "points.json", "mimeType": "application/json", "buffer": text.encode()})
    app.accept()


def kept(app):
    expect(app.page.get_by_text("so it is kept in this browser")).to_be_visible()
    app.settle()
    return json.loads(app.download("Save"))


def reloaded(app):
    app.page.reload()
    return kept(app)


def test_a_reload_loses_nothing_until_it_is_cleared(app):
    load(app.open("plan"), "<b>Wards</b>")
    app.enter("Name the plan", "Today")
    app.press("Explore", "link")
    x, y = app.marks("center")[0]
    app.drag((x, y), (x + 40, y + 5))
    before, bookmark = kept(app), app.page.url
    assert reloaded(app) == before and before["scenarios"][0]["centers"] != before["centers"]

    app.press("Learn", "link")
    app.page.reload()
    expect(app.page.get_by_text("Your task.")).to_be_visible()
    app.press("Explore", "link")
    assert kept(app) == before
    app.page.goto(bookmark)
    assert kept(app) == before
    app.page.get_by_text("Work in this browser (1)").click()
    expect(app.page.get_by_text("<b>Wards</b> (open now)")).to_be_visible()
    app.press("Clear all")
    expect(app.page.get_by_text("Cleared from this browser")).to_be_visible()
    app.enter("Centers, k", 2)
    app.page.reload()
    expect(app.board).to_contain_text("This browser does not hold that work")


def test_two_tabs_never_overwrite_each_other(app, tabs, server):
    load(app.open(), "Wards")
    first = kept(app)
    twin = tabs(server, beside=app).open(app.page.url.removeprefix(f"{server.url}/"))
    assert kept(twin) == first
    twin.enter("Centers, k", 5)
    app.enter("Centers, k", 4)
    assert (reloaded(twin)["k"], reloaded(app)["k"]) == (5, 4)

    app.choose("Instance", "Transfers")
    app.page.get_by_text("Work in this browser (2)").click()
    app.page.get_by_role("link", name="Wards").first.click()
    assert kept(app)["k"] == 4


def test_a_browser_without_room_says_so(tabs, server):
    app = tabs(server)
    app.page.add_init_script(
        "IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError') }"
    )
    load(app.open(), "Wards")
    expect(app.page.get_by_text("no room to keep it: a reload loses it")).to_be_visible()


@pytest.mark.parametrize("rows", [20, 900])
def test_back_returns_to_the_work_before_a_sample(app, rows):
    app.open()
    name = app.page.get_by_role("combobox", name="Instance").first
    load(app, "Wards", rows)
    app.press("Plan", "link")
    app.press("Explore", "link")
    app.enter("Centers, k", 4)
    work = json.loads(app.download("Save"))

    def is_back():
        expect(name).to_have_attribute("placeholder", "Wards (or pick a sample)")
        app.settle()
        saved = json.loads(app.download("Save"))
        app.settle()  # a download runs the page again
        return saved == work

    steps = app.page.evaluate("history.length")
    app.choose("Instance", "Transfers")
    app.page.wait_for_function(f"history.length > {steps}")
    app.page.go_back()
    assert is_back()
    app.page.go_forward()
    expect(name).to_have_value("Transfers")
    app.settle()
    app.page.reload()
    expect(name).to_have_value("Transfers")
    app.settle()
    app.page.go_back()
    assert is_back()
    app.page.go_back()  # to another page, which undoes no edit
    expect(app.page.get_by_role("combobox", name="Your question")).to_be_visible()
    assert is_back()
    app.page.reload()
    assert is_back()
