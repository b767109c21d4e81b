"""Follow the two tutorials on the app. Run as `python -m scripts.tutorials` to write all the manual's pictures.

The browser tests follow the same steps, and check what the tutorials quote against what the pages said.
"""

from collections.abc import Callable

from playwright.sync_api import expect

import fairclust
from scripts.driving import ROOT, App, chromium, serving

PICTURES = ROOT / "docs" / "pictures"
TOWN = ROOT / "examples" / "town"
Look = Callable[[str], None]  # at the page, with the name of its picture; blank if it has none


def explore_and_teach(app: App, look: Look) -> None:
    app.open()
    look("first-screen")
    [star] = app.marks("star")
    app.drag(max(app.marks("center")), star)
    look("")

    app.choose("Instance", "One town too many (line)")
    app.press("Is there a fair plan?")
    expect(app.verdict).to_contain_text("No fair plan exists")
    look("")
    app.press("Why is every plan blocked?")
    expect(app.verdict).to_contain_text("groups")
    look("empty-core")

    app.press("Trade-off", "link")
    app.press("How fair can any plan be?")
    expect(app.page.locator(".legend").first).to_contain_text("No plan gets here")
    look("trade-off")

    app.press("Explore", "link")
    app.choose("Instance", "Three libraries")
    app.press("Share")
    app.page.get_by_text("Set a task for a class").click()
    app.page.get_by_role("textbox", name="Your words").fill("Place the libraries fairly.")
    app.press("Make the link")
    task = app.page.get_by_role("textbox", name="The link for your students").input_value()
    app.open(task.removeprefix(f"{app.url}/"))
    [star] = app.marks("star")
    app.drag(max(app.marks("center")), star)
    app.enter("Your name", "Student 1")
    app.press("Hand in")
    answer = app.page.get_by_role("textbox", name="Send this link").input_value()
    app.open("teach").press("Mark the answers", "tab")
    app.enter("The task's link", task)
    app.page.get_by_role("textbox", name="The answers").fill(answer)
    app.press("Mark them")
    look("")


def load_the_town(app: App) -> None:
    app.open("plan").press("Load")
    app.upload("main", TOWN / "areas.csv")
    app.press("Each is a population of its own")
    app.upload("sites", TOWN / "sites.csv")
    app.upload("table", TOWN / "car.csv")
    own_tables = app.page.locator("[class*=st-key-load-population-][class*='-table'] input[type=file]")
    own_tables.last.set_input_files(TOWN / "bus.csv")
    expect(app.page.get_by_role("dialog")).to_contain_text("of No car from bus.csv")
    app.settle()


def plan_from_files(app: App, look: Look) -> None:
    load_the_town(app)
    look("")
    app.accept()
    look("")
    app.choose("Your question", "Where should the next")
    app.enter("How many more", 2)
    app.enter("Budget", 1_200_000)
    look("plan")
    app.press("Report", "tab")
    app.enter("Title", "Two more clinics")
    report = app.download("Download the report (HTML)").decode()
    study = app.page.url.removeprefix(f"{app.url}/")
    app.page.set_content(report)
    look("report")
    app.open(study).choose("Your question", "Will they all fit")
    app.enter("Budget", 1_200_000)
    look("")


def farthest_first(instance: fairclust.Instance) -> list[object]:
    """The algorithm of the third tutorial, for its picture."""
    centers = [instance.agent_positions[0]]
    while len(centers) < instance.k:
        trips = instance.distances_to(centers).min(axis=1)
        centers.append(instance.agent_positions[trips.argmax()])
    return centers


if __name__ == "__main__":
    with serving() as server, chromium() as browser:
        app = App(browser, server.url)

        def photograph(name: str) -> None:
            if name:
                app.page.mouse.move(0, 0)
                app.page.screenshot(path=PICTURES / f"{name}.png")

        explore_and_teach(app, photograph)
        plan_from_files(app, photograph)
        town = fairclust.sample("market-town")
        figures = {
            "own-plan": fairclust.plot(town, fairclust.solve(town, farthest_first)),
            "own-curve": fairclust.plot_tradeoff(
                town, {"Mine": farthest_first, "Greedy": "greedy", "k-means": "kmeans"}
            ),
        }
        for name, figure in figures.items():
            page = browser.new_page()
            page.set_content(figure.update_layout(width=860).to_html(config={"displayModeBar": False}))
            page.locator(".main-svg").first.wait_for()
            page.locator(".js-plotly-plot").screenshot(path=PICTURES / f"{name}.png")
