import json
import subprocess
import sys

import pytest
from playwright.sync_api import expect

import fairclust
from fairclust.auditor import verdict_of
from scripts.driving import ROOT, App, free_port, serving

from .conftest import watched


def shows_verdict(app, instance, centers, alpha=1, beta=1):
    expected = verdict_of(instance, fairclust.audit(instance, centers, alpha, beta), pictured=True)
    for text in (expected.headline, expected.story, expected.small_print):
        expect(app.panel).to_contain_text(text)


DEEP_LINKS = {
    "": "Edit as a table",
    "explore?sample=k4": "Edit as a table",
    "tradeoff?sample=k4": "How much can a group gain?",
    "plan?sample=k4": "Unfairness (1 is fair)",
    "learn?lesson=transfers": "Guess first.",
    "experiments": "Run the experiment",
}


def test_deep_links_into_fresh_servers(browser):
    """They take turns on one port, so that the tab keeps its compiled scripts."""
    port = free_port()
    app = App(browser, f"http://127.0.0.1:{port}")
    for path, text in DEEP_LINKS.items():
        with serving(port=port) as fresh, watched(app, fresh):
            app.open(path)
            expect(app.page.get_by_text(text).first).to_be_visible()
            expect(app.page.get_by_role("link", name="Trade-off")).to_be_visible()
            if "learn" not in path:
                expect(app.panel).to_contain_text("Tested" if "plan" in path else "Searched")
            assert "127.0.0.1" in fresh.log.read_text() and "Network URL" not in fresh.log.read_text()
    app.page.context.close()


def test_joensuu_from_upload_to_curve(app, public_data):
    app.open().press("Load")
    app.upload("main", public_data / "mopsi-joensuu.txt")
    expect(app.page.get_by_role("dialog")).to_contain_text("6,014 rows read as points")
    app.accept()
    app.choose("Algorithm", "Alg. 4: Greedy + k-means")
    instance = fairclust.load(public_data / "mopsi-joensuu.txt", k=10)
    shows_verdict(app, instance, fairclust.solve(instance, "greedy-kmeans").centers)
    assert len(app.marks("center")) == 10
    width = app.pixel((30, 62))[0] - app.pixel((29, 62))[0]
    app.press("Zoom to the coalition")
    assert app.pixel((30, 62))[0] - app.pixel((29, 62))[0] > 100 * width
    expect(app.page.get_by_text("Too large for a link")).to_be_visible()
    app.press("Trade-off", "link")
    for name in ("Alg. 4: Greedy + k-means", "Tailored bound on Alg. 3", "Hard on other instances", "-core"):
        expect(app.page.locator(".infolayer").first).to_contain_text(name)


@pytest.mark.parametrize(("sample", "algorithm"), [("main-street", "line"), ("river-valleys", "tree")])
def test_lambda_and_alpha(app, sample, algorithm):
    instance = fairclust.sample(sample)
    app.open(f"?sample={sample}")
    shows_verdict(app, instance, fairclust.solve(instance, algorithm).centers)
    app.enter("People per center", 3)
    centers = fairclust.solve(instance, algorithm, lam=3).centers
    shows_verdict(app, instance, centers)
    app.enter("Size, α", 1.5)
    shows_verdict(app, instance, centers, alpha=1.5)
    app.page.reload()
    shows_verdict(app, instance, centers, alpha=1.5)
    app.press("Trade-off", "link")
    app.press("Against λ", "tab")
    expect(app.page.get_by_text("has the lowest least β")).to_be_visible()


def test_panels_and_downloads(app):
    app.open("?sample=swiss-towns")
    app.page.get_by_text("More options").click()
    app.page.get_by_text("Heat map of blocking sites").click()
    for tab, text in (("Coalition", "Add it up"), ("Guarantees", "Proportionality ρ"), ("Download", "Map (GeoJSON)")):
        app.press(tab, "tab")
        expect(app.page.get_by_text(text).first).to_be_visible()
    assert len(json.loads(app.download("Result (JSON)"))["centers"]) == 6
    assert app.download("Who goes where (CSV)").decode("utf-8-sig").startswith("row,name,longitude,latitude,people")
    assert json.loads(app.download("Map (GeoJSON)"))["features"][0]["properties"]["name"] == "Zürich"
    assert b"Heat: a coalition gains" in app.download("Picture (SVG)")
    assert app.download("PNG").startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("sample=k4&k=9", "k is 9, but there are only 4 sites"),
        ("sample=k4&k=0", "k must be at least 1"),
        ("sample=k4&alpha=0.5", "must be at least 1"),
        ("sample=k4&algorithm=tree", "lies on a cycle"),
        ("sample=../pyproject", "There is no sample"),
        ("d=abc", "The link is damaged"),
    ],
)
def test_bad_links_name_the_cause(app, query, cause):
    expect(app.open(f"?{query}").board).to_contain_text(cause)


def test_a_long_search_shows_its_best_plan_and_stop_keeps_it(app):
    app.open("?sample=three-gaussians&k=60&time_limit=100")  # with few centers, the search may end before Stop
    app.page.get_by_role("combobox", name="Algorithm").click()
    app.page.get_by_role("option", name="Fairest").click()
    progress = app.page.locator(".st-key-progress")
    expect(progress).to_contain_text("Best so far")
    expect(progress.locator("img")).to_be_visible()
    app.press("Stop")
    expect(app.board).to_contain_text("before Stop")
    saved = json.loads(app.download("Save"))
    shows_verdict(app, fairclust.sample("three-gaussians").replace(k=60), saved["centers"])
    app.page.get_by_role("button", name="Run it again").click()
    expect(progress).to_contain_text("Best so far")
    app.choose("Algorithm", "Alg. 3: Greedy")
    expect(progress.get_by_role("button")).to_have_count(0)
    expect(app.page.get_by_role("button", name="Run it again")).to_have_count(0)


def test_a_plan_that_was_cut_short_survives_a_reload(app):
    app.open("?sample=three-gaussians&algorithm=fairest&time_limit=0.5")
    expect(app.board).to_contain_text("within its time limit")
    centers = json.loads(app.download("Save"))["centers"]
    app.page.reload()
    expect(app.board).to_contain_text("This is the saved plan")
    app.settle()
    assert json.loads(app.download("Save"))["centers"] == centers


def test_an_installed_wheel_opens_the_whole_app(tabs, tmp_path):
    pip = [sys.executable, "-m", "pip", "--quiet", "install", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", tmp_path / "site", ROOT], check=True)
    command = ["env", f"PYTHONPATH={tmp_path / 'site'}", str(tmp_path / "site" / "bin" / "fairclust"), "app"]
    with serving([*command, "--port={port}", "--no-browser"], cwd=tmp_path) as started:
        app = tabs(started).open("plan?sample=swiss-towns")
        expect(app.verdict).to_contain_text("Zürich")
        app.press("Learn", "link")
        expect(app.page.get_by_text("Your task.")).to_be_visible()
