import re

from playwright.sync_api import expect

from fairclust.ui.lessons import LESSONS


def test_every_lesson_fits_a_projector(app):
    app.open("learn")
    for number, lesson in enumerate(LESSONS.values()):
        if number:
            app.press("Next ›")
        for part in (
            app.page.get_by_role("heading", name=lesson.title),
            app.page.get_by_text(lesson.attempt),
            app.page.get_by_role("button", name="Open in Explore"),
            app.verdict,
            app.board.locator("canvas"),
        ):
            expect(part).to_be_in_viewport(ratio=0.99)
        assert f"lesson={lesson.slug}" in app.page.url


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
    app.open("learn?lesson=balls")
    count, caption = app.board.locator(".count"), app.board.locator(".hint")
    expect(caption).to_contain_text("Grow a ball around every site")
    app.press("Play")
    expect(count).to_contain_text("Step 3")
    app.press("Pause")
    step = int(re.search(r"\d+", count.inner_text())[0])
    app.press("Step")
    expect(count).to_contain_text(f"Step {step + 1} ")
    for _ in range(step - 1):
        app.press("Back")
    expect(caption).to_contain_text("open a center there")
    assert len(app.marks("center")) == 1


def test_losing_a_challenge(app):
    app.open("learn?lesson=line-beta&k=4")
    app.drag(app.marks("center")[0], app.pixel((1.5, 0), lift=-15))
    expect(app.page.get_by_text("The bound holds.")).to_be_visible()
    expect(app.page.get_by_text("By Theorem 7, no plan gets below 2.")).to_be_visible()
    verdict = app.verdict.inner_text()
    app.press("Open in Explore")
    expect(app.page.get_by_role("combobox", name="Algorithm")).to_have_value("My own plan")
    assert app.verdict.inner_text() == verdict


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
