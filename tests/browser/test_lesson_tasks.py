"""Every lesson that can be won, won as a reader would."""

import pytest
from playwright.sync_api import expect

from fairclust import audit, solve
from fairclust.figures.by_space import projection_for
from fairclust.ui.lessons import LESSONS, self_test
from fairclust.ui.lessons.lesson import Seen


def opening(lesson):
    values = {name: knob.first for name, knob in lesson.knobs.items()}
    document = lesson.build(values)
    settings = document.settings
    centers = document.centers or solve(document.instance, settings.algorithm, seed=settings.seed).centers
    return Seen(values, document, centers, audit(document.instance, centers))


def turn(app, knob, value):
    if isinstance(value, str):
        return app.choose(knob.label, knob.titles.get(value, value))
    notches = knob.values.index(value) - knob.values.index(knob.first)
    for _ in range(abs(notches)):
        app.page.get_by_role("slider").first.press("ArrowRight" if notches > 0 else "ArrowLeft")
    return app.settle()


def move(app, start, centers):
    instance = start.instance
    places = projection_for(instance).sites
    leaving = [center for center in start.centers if center not in centers]
    for old, new in zip(leaving, [center for center in centers if center not in start.centers], strict=True):
        here, there = (app.pixel(places(instance.space.encode([place], "centers"))[0]) for place in (old, new))
        mark = min(app.marks("center"), key=lambda mark: abs(mark[0] - here[0]) + abs(mark[1] - here[1]))
        app.drag(mark, (there[0], there[1] + mark[1] - here[1]))


@pytest.mark.parametrize(
    "slug",
    [slug for slug in LESSONS if slug not in ("empty-core", "line-alpha", "trees", "unit-tree", "complete-graph")],
)
def test_winning(app, slug):
    lesson = LESSONS[slug]
    start = opening(lesson)
    solution = lesson.task(start.values).solution(start)
    task = app.open(f"learn?lesson={slug}").board.locator(".task")
    if lesson.guess:
        expect(task).to_contain_text("Guess first.")
        expect(app.verdict).to_be_hidden()
        app.press(lesson.guess.right)
    expect(task).to_contain_text("Your task.")
    if lesson.animated:
        app.press("End")
    for name, value in solution.knobs.items():
        turn(app, lesson.knobs[name], value)
    if solution.centers:
        move(app, start, solution.centers)
    if solution.proposal:
        app.click(solution.proposal.site, *start.instance.agents[list(solution.proposal.members)])
    expect(task).to_contain_text("Done")
    if lesson.guess:
        expect(app.page.get_by_text(f"“{lesson.guess.right}” is right.")).to_be_visible()
    if slug in ("coalition", "transfers"):
        app.open(app.page.url.removeprefix(f"{app.url}/"))
        expect(task).to_contain_text("Done")


def test_show_me_is_no_win_and_a_win_outlasts_a_reload(app):
    task = app.open("learn").board.locator(".task")
    menu, title = app.page.get_by_role("combobox", name="Lesson").first, "1. " + LESSONS["coalition"].title
    expect(app.page.get_by_role("button", name="Show me")).to_have_count(0)
    app.click((5, 5), (1, 2))
    expect(app.verdict).to_contain_text("No gain.")
    app.press("Show me")
    expect(task).to_contain_text("Here is one way.")
    app.page.reload()
    expect(task).to_contain_text("Here is one way.")
    app.settle()
    expect(menu).to_have_value(title)

    app.press("Start again")
    expect(app.verdict).to_contain_text("Pick a site.")
    app.click((12, 6), (11, 8), (13, 8), (14, 5), (11, 4))
    expect(menu).to_have_value(f"✓ {title}")
    app.open("learn")
    expect(menu).to_have_value(f"✓ {title}")


def test_the_self_test_is_marked_kept_and_forgotten(app):
    app.page.goto(f"{app.url}/learn?lesson=self-test")
    for number, question in enumerate(self_test.QUESTIONS, 1):
        choice = question.choices[0] if number == 1 else question.right  # the first is wrong
        app.page.locator(f".st-key-choices-self-test-{number}").get_by_role("button", name=choice, exact=True).click()
        app.settle()
    app.page.reload()
    expect(app.page.get_by_text("You had 4 of 5 right.")).to_be_visible()
    app.press("Forget my answers, guesses and ticks")
    app.page.reload()
    expect(app.page.get_by_role("button", name="15", exact=True)).to_be_visible()


def test_the_recap_leads_to_a_lesson(app):
    app.page.goto(f"{app.url}/learn?lesson=recap")
    app.page.get_by_role("button", name="Theorem 15").first.click()
    expect(app.page.get_by_role("combobox", name="Bound")).to_have_value("On α")
