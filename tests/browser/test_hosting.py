"""The app in a folder of a site, behind a proxy."""

import os
import shutil
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from scripts.driving import Server, serving
from scripts.tutorials import TOWN

from .proxy import nginx_as_in_the_manual, proxying

FOLDER = "/tools/fair"
HAS_MAP = "window.fairclust?.base?.ready && fairclust.base.under.length > 0"


@pytest.fixture(scope="module")
def server_in_folder(browser):
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.port={port}", "--server.headless=true"]
    with serving([*command, f"--server.baseUrlPath={FOLDER}"]) as server:
        yield server


def pick_up_a_center(app):
    x, y = app.marks("center")[0]
    app.page.mouse.move(x, y)
    app.page.mouse.down()
    app.page.mouse.move(x + 90, y + 40, steps=4)


@pytest.mark.parametrize("strips", [False, True])
def test_the_map_and_the_live_verdict_work_in_a_folder(request, tabs, strips):
    server = request.getfixturevalue("server" if strips else "server_in_folder")
    with proxying(urlsplit(server.url).port, FOLDER, strips=strips) as url:
        app = tabs(Server(url, server.log))
        for page in ("plan", ""):
            app.open(f"{page}?sample=swiss-towns")
            app.page.wait_for_function(HAS_MAP)
            assert not app.page.evaluate("fairclust.base.unreachable")
        app.open("?sample=three-libraries")
        pick_up_a_center(app)
        expect(app.board).to_have_attribute("data-live", "current")
        app.page.mouse.up()
        app.settle()


@pytest.mark.skipif(not (shutil.which("nginx") or os.environ.get("CI")), reason="there is no nginx on PATH")
def test_the_manuals_recipe_for_a_class(browser, tabs, server, tmp_path):
    with nginx_as_in_the_manual(urlsplit(server.url).port, tmp_path, "chalk") as url:
        with browser.new_context(ignore_https_errors=True) as stranger:
            assert stranger.request.get(f"{url}/").status == 401
        signed_in = {"ignore_https_errors": True, "http_credentials": {"username": "class", "password": "chalk"}}
        app = tabs(Server(url, server.log), **signed_in).open("?sample=three-libraries")
        pick_up_a_center(app)
        expect(app.board).to_have_attribute("data-live", "current")
        app.page.mouse.up()
        app.settle()
        app.press("Load")
        app.upload("main", TOWN / "car.csv")
        app.accept()
        assert b"Harbour Hall" in app.download("Save")
        app.open("teach?sample=three-libraries").press("Make the link")
        link = app.page.get_by_role("textbox", name="The link for your students").input_value()
        assert link.startswith(f"{url}/task?")
        expect(app.open(link.removeprefix(f"{url}/")).page.get_by_role("button", name="Hand in")).to_be_visible()


def test_reruns_bring_the_map_and_the_verdict_where_the_routes_are_blocked(tabs, server):
    with proxying(urlsplit(server.url).port, FOLDER, strips=True, blocked="fairclust-") as url:
        app = tabs(Server(url, server.log)).open("?sample=swiss-towns")
        app.page.wait_for_function(HAS_MAP)
        before = app.verdict.inner_text()
        pick_up_a_center(app)
        app.page.mouse.up()
        app.settle()
        expect(app.verdict).to_have_attribute("aria-busy", "false")
        assert app.verdict.inner_text() != before and app.page.evaluate(HAS_MAP)
        assert app.board.evaluate("({board}) => board.data.map") is None  # it is not sent again with each rerun


@pytest.mark.parametrize(
    "body", ["[" * 100_000, '{"page": "a", "events": ' + "[" * 900 + "]" * 900 + "}", "[1]"], ids=len
)
def test_the_live_route_survives_what_is_no_gesture(app, body):
    route = app.open("?sample=three-libraries").board.evaluate("({board}) => board.data.live")
    assert app.page.request.post(f"{app.url}/{route}", data=body.encode()).status in (204, 400)
