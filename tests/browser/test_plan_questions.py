"""Money, room and populations on the Plan page, from files to a report."""

import csv
import json
from itertools import combinations

from playwright.sync_api import expect
from studies import asked

from fairclust import load
from fairclust.cli import main
from fairclust.planning.price import price_of
from fairclust.report import report_html
from scripts.tutorials import TOWN, load_the_town

TODAY = ["Central Clinic", "Northgate Clinic"]


def rows_of(name):
    with (TOWN / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def average_trip(plan, *populations):
    total = people = 0
    for column, table in populations:
        for area in rows_of("areas.csv"):
            trips = [row for row in rows_of(table) if row["area"] == area["area"] and row["site"] in plan]
            total += int(area[column]) * min(float(row["minutes"]) for row in trips)
            people += int(area[column])
    return total / people


def best_pair(budget):
    costs = {row["site"]: int(row["cost"].strip("£").replace(",", "")) for row in rows_of("sites.csv")}
    pairs = [pair for pair in combinations(costs, 2) if sum(map(costs.get, pair)) <= budget]
    pair = min(pairs, key=lambda new: average_trip([*TODAY, *new], ("with_car", "car.csv"), ("no_car", "bus.csv")))
    return pair, sum(map(costs.get, pair))


def open_the_town(app):
    load_the_town(app)
    app.accept()
    return app.board.locator(".task")


def test_two_more_clinics_within_a_budget_for_people_with_and_without_a_car(app, tmp_path):
    answer = open_the_town(app)
    app.choose("Your question", "Where should the next")
    app.enter("How many more", 2)
    for budget in (2_000_000, 1_200_000):
        app.enter("Budget", budget)
        pair, cost = best_pair(budget)
        expect(answer).to_contain_text(f"Open {pair[0]} and {pair[1]}.")
        expect(answer).to_contain_text(f"The plan costs £{cost:,}, against a budget of £{budget:,}.")
    by_bus = f"{average_trip([*TODAY, *pair], ('no_car', 'bus.csv')):.1f} min for “No car”"
    expect(answer).to_contain_text(by_bus)

    app.press("Report", "tab")
    report = app.download("Download the report (HTML)").decode()
    app.settle()
    (tmp_path / "saved.json").write_bytes(app.download("Save"))
    assert main(["report", str(tmp_path / "saved.json"), "-o", str(tmp_path / "same.html")]) == 0
    assert (tmp_path / "same.html").read_text(encoding="utf-8") == report

    app.page.set_content(report)
    for text in (f"Open {pair[0]} and {pair[1]}.", "costs at most £1,200,000", f"£{cost:,}", by_bus):
        expect(app.page.locator(".front")).to_contain_text(text)
    for text in (
        "Where the new sites are",
        "49.95800° N",
        "Central Clinic (16,650 against 14,000)",
        "The next best plan. Proved",
    ):
        expect(app.page.locator("body")).to_contain_text(text)
    assert "further facility" not in report and "go past their nearest" not in report


def test_picking_a_size_from_the_chart_and_then_sending_people_on(app):
    answer = open_the_town(app)
    app.choose("Your question", "What does each further")
    app.page.locator("[data-pick]").nth(1).click()
    app.settle()
    expect(app.page.get_by_role("spinbutton", name="Number of facilities")).to_have_value("3")
    assert len(json.loads(app.download("Save"))["centers"]) == 3

    app.choose("Your question", "Will they all fit")
    app.enter("Number of facilities", 2)
    expect(answer).to_contain_text("It takes at least 3 facilities to hold everyone.")
    app.enter("Number of facilities", 3)
    expect(answer).to_contain_text("go past their nearest facility")
    app.page.reload()
    expect(answer).to_contain_text("go past their nearest facility")


def test_the_widest_table_of_options_fits_the_paper(browser):
    town = load(TOWN / "areas.csv", 4, sites=TOWN / "sites.csv", table=TOWN / "bus.csv", columns={"weight": "with_car"})
    weights, capacities = (town.weights * 100).tolist(), (town.capacities * 80).tolist()
    study = asked(town.replace(weights=weights, capacities=capacities, costs=(town.costs * 10).tolist()), "fit")
    report = report_html(study, price_of(study))
    assert "without a place" in report and "Their average loss" in report
    with browser.new_page(viewport={"width": 673, "height": 900}) as page:  # A4 is 178 mm wide between its margins
        page.emulate_media(media="print")
        page.set_content(report)
        assert page.evaluate("document.documentElement.scrollWidth") <= 673


def test_the_chart_of_further_facilities_follows_the_theme(app):
    app.page.emulate_media(color_scheme="dark")
    app.open("plan").choose("Your question", "What does each further")
    expect(app.page.locator(".chart text").first).to_have_css("fill", "rgb(243, 244, 246)")
