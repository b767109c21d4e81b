import re

from playwright.sync_api import expect

from fairclust.ui.lessons import LESSONS
from fairclust.ui.pages.learn.menu import TITLES

from .layout import layout_faults

TASK = ".task"


def test_every_lesson_fits_a_projector_and_shows_no_symbol_before_its_time(app):
    taught_in = {"β": list(TITLES).index("beta"), "α": list(TITLES).index("alpha")}
    app.open("learn")
    for number, slug in enumerate(TITLES):
        if number:
            app.press("Next ›")
        assert f"lesson={slug}" in app.page.url
        if slug not in LESSONS:
            continue
        if LESSONS[slug].guess:
            app.press("Skip")
        expect(app.page.get_by_role("heading", name=LESSONS[slug].title)).to_be_in_viewport(ratio=0.99)
        expect(app.board.locator(TASK)).to_be_in_viewport(ratio=0.99)
        assert layout_faults(app) == [], slug
        shown = app.page.get_by_test_id("stMain").inner_text() + app.board.inner_text()
        assert [symbol for symbol, first in taught_in.items() if number < first and symbol in shown] == [], slug


def test_back_and_forward_go_through_the_lessons(app):
    def shows(slug):
        expect(app.page.get_by_role("heading", name=LESSONS[slug].title)).to_be_visible()
        app.settle()
        assert f"lesson={slug}" in app.page.url

    first, second, third = list(LESSONS)[:3]
    app.open("?sample=k4").enter("Centers, k", 3)
    app.press("Learn", "link")
    app.press("Next ›")
    app.press("Next ›")
    app.press("Explore", "link")
    for step, slug in (("back", third), ("back", second), ("back", first), ("forward", second), ("back", first)):
        getattr(app.page, f"go_{step}")()
        shows(slug)
    app.page.go_back()
    expect(app.page.get_by_role("spinbutton", name="Centers, k")).to_have_value("3")


def test_playing_an_animation(app):
    app.open("learn?lesson=balls").press("Skip")
    count, caption = app.board.locator(".count"), app.board.locator(".caption")
    expect(caption).to_contain_text("Grow a ball around every site")
    app.press("Play")
    expect(count).to_contain_text("3 of")
    app.press("Pause")
    step = int(re.search(r"\d+", count.inner_text())[0])
    app.press("Step")
    expect(count).to_contain_text(f"{step + 1} of")
    for _ in range(step - 1):
        app.press("Back")
    expect(caption).to_contain_text("open a center there")
    assert len(app.marks("center")) == 1


def test_an_impossible_task_is_tried_first_and_then_explained(app):
    app.open("learn?lesson=empty-core").press("Yes")
    expect(app.page.get_by_role("button", name="Show me")).to_have_count(0)
    for _ in range(3):
        expect(app.board.locator(TASK)).to_contain_text("Your task.")
        app.drag(app.marks("center")[0], app.marks("star")[0])
    expect(app.board.locator(TASK)).to_contain_text("It cannot be done.")
    expect(app.page.get_by_text("this core is empty")).to_be_visible()
    expect(app.page.get_by_text("You said “Yes”, but")).to_be_visible()
    expect(app.verdict).to_contain_text("Every plan is blocked by one of these 6 groups.")
    verdict = app.verdict.locator(".lead").inner_text()
    app.press("Open in Explore")
    expect(app.page.get_by_role("combobox", name="Algorithm")).to_have_value("My own plan")
    assert app.verdict.locator(".lead").inner_text() == verdict


def test_an_experiment_stops_and_keeps_its_rows(app):
    app.open("experiments")
    expect(app.page.get_by_text("Centers per Gaussian").first).to_be_visible()
    app.page.get_by_role("button", name="Run the experiment").click()
    expect(app.page.locator(".legend").first).to_contain_text("Fairest")
    app.press("Stop the experiment")
    expect(app.page.get_by_role("button", name="Go on")).to_be_visible()
    done = int(re.search(r"\d+", app.page.get_by_text("of 30 runs").inner_text())[0])
    assert 0 < done < 30
    assert len(app.download("Rows (CSV)").splitlines()) == 1 + 6 * done
