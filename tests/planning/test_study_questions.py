"""Budgets, capacities, populations, runners-up and scenarios in a study, against sums made by hand."""

import json
from dataclasses import replace
from html import unescape
from itertools import combinations
from pathlib import Path

import numpy as np
import obvious
import pytest
from pytest import approx
from studies import asked, studied

from fairclust import InputError, Instance, Population, Source, load, save
from fairclust.cli import main
from fairclust.files import exports
from fairclust.files.saving import to_json
from fairclust.planning import findings, tables, verdicts
from fairclust.planning.asking import ask
from fairclust.planning.document import Document
from fairclust.planning.further import Further
from fairclust.planning.near_ties import say_runner_up
from fairclust.planning.options import Option
from fairclust.planning.price import price_of
from fairclust.planning.questions import offered
from fairclust.planning.scenarios import robustness_of
from fairclust.report import report_html, report_workbook
from fairclust.ui.editing.consequences import after_edit
from fairclust.ui.pages.plan.site_list import with_site_value

FILES = Path(__file__).parents[2] / "examples" / "town"
ADDED = ["Will they all fit?", "What each further facility buys", "By population", "Will it hold?", ">Cost to open<"]
ROW = {
    "space": "matrix",
    "k": 2,
    "agents": ["a", "b", "c"],
    "weights": [60, 30, 10],
    "sites": ["P", "Q", "R", "S"],
    "distances": [[1, 4, 9, 5], [4, 1, 6, 3], [9, 6, 1, 2]],
    "existing": ["P"],
    "unit": "min",
}


@pytest.fixture(scope="module")
def town():
    populations = {"Car": "with_car", "No car": Population("no_car", table=FILES / "bus.csv")}
    return load(FILES / "areas.csv", 4, sites=FILES / "sites.csv", table=FILES / "car.csv", populations=populations)


def mean_trip(data, plan):
    trips = np.array(data["distances"])[:, [data["sites"].index(site) for site in plan]].min(axis=1)
    return np.average(trips, weights=data["weights"])


def additions(data):
    """Every plan that keeps today's, with its cost."""
    costs = dict(zip(data["sites"], data["costs"], strict=True))
    others = [site for site in data["sites"] if site not in data["existing"]]
    for count in range(len(others) + 1):
        for new in combinations(others, count):
            yield [*data["existing"], *new], sum(costs[site] for site in new)


def edited(study, change, *arguments, **keywords):
    return studied(after_edit(study.document, change(study.document, *arguments, **keywords))[0])


def report_of(study):
    price = price_of(study)
    assert report_workbook(study, price)
    return unescape(report_html(study, price))


@pytest.mark.parametrize("budget", [0, 450_000, 1_500_000, 2_000_000, 9e9])
def test_only_the_budget_binds(town, budget):
    study, data = edited(asked(town, "budget"), Document.with_brief, budget=budget), town.to_dict()
    best = min(mean_trip(data, plan) for plan, cost in additions(data) if cost <= budget)
    assert study.shown.service.mean == approx(best) and study.shown.cost <= budget
    assert "Proved" in study.say_search(study.shown) and study.size == 7250


def test_the_cheapest_way_to_meet_a_standard(town):
    study, data = asked(town, "cheapest", within=15, share=0.9), town.to_dict()
    least = min(cost for plan, cost in additions(data) if obvious.meets(data, plan, within=15, share=0.9))
    assert findings.headline(study)[0].startswith(f"The least that it can cost is £{least:,.0f}, beside")
    assert study.instance.k == len(study.centers)


def test_results_come_by_population(town):
    study, data = asked(town, "next"), town.to_dict()
    weights = np.array(data["weights"]) * (np.array(data["groups"]["Population"]) == "No car")
    now, today = (mean_trip(data | {"weights": weights}, plan) for plan in (study.centers, data["existing"]))
    assert f"{study.trip(now)} for “No car” (today {study.trip(today)})" in findings.headline(study)[1]
    assert "29,000 people in 10 areas" in report_of(study)


def test_each_further_facility_is_the_best_of_its_size(town):
    study, data = asked(town, "further"), town.to_dict()
    further = Further.of(study)
    assert further.amounts == [2, 3, 4, 5, 6, 7]
    for option in further.options:
        sized = [plan for plan, _ in additions(data) if len(plan) == len(option.centers)]
        assert option.service.mean == approx(min(mean_trip(data, plan) for plan in sized))
    by_money = Further.of(edited(study, Document.with_brief, by_money=True))
    for amount, option in zip(by_money.amounts, by_money.options, strict=True):
        assert option.service.mean == approx(
            min(mean_trip(data, plan) for plan, cost in additions(data) if cost <= amount)
        )
    assert "An order of building" in report_of(study)


def test_the_report_has_only_the_questions_that_were_asked():
    report = report_of(asked(Instance.from_dict(ROW), "next"))
    assert [title for title in ADDED if title in report] == []
    assert not {"budget", "cheapest", "fit"} & offered(Instance.from_dict(ROW)).keys()


@pytest.mark.parametrize(
    ("to_s", "said"),
    [
        (3, "The second best, “Add S”, is behind by 0.2 min on the average trip."),
        (2.3334, "This choice is a near tie. The second best, “Add S”, is behind by 0.00002 min on the average trip."),
        (7 / 3, "This choice is a tie"),
    ],
)
def test_a_near_tie_is_said(to_s, said):
    study = asked(Instance.from_dict(ROW | {"distances": [[1, 4, 9, 5], [4, 1, 6, to_s], [9, 6, 5, 2]]}), "next")
    assert say_runner_up(study).startswith(said)
    assert any("tie" in line for line in findings.findings(study, study.shown)) == ("tie" in said)


def test_people_who_do_not_fit_are_sent_on_and_audited_so():
    study = asked(Instance.from_dict(ROW | {"capacities": [50, 60, 10, 100]}), "fit")
    assert sorted(study.centers) == ["P", "Q"]
    assert study.shown.service.cost.total == 50 * 1 + 10 * 4 + 30 * 1 + 10 * 6
    text = findings.headline(study)[1]
    assert "if 10 people in a go past their nearest facility, which adds 3.00 min" in text
    assert "Today's facilities have no place for 50 people" in text
    assert verdicts.planners_verdict(study, study.today, study.today.report).headline == "Fairness is not tested."
    cells = tables.options_table(study, study.options).text(study)
    assert cells.loc["Today", "Unfairness (1 is fair)"] == "" and cells.loc["Today", "People without a place"] == "50"
    files = exports.offered(study.instance, study.centers, study.shown.report)
    assert b"a,10,Q,4.0,True" in files["Who goes where (CSV)"][1]()
    assert json.loads(files["Result (JSON)"][1]())["cost"]["total"] == 180
    report = report_of(study)
    assert "Will they all fit?" in report and "however busy it is" not in report


def test_a_question_that_cannot_send_people_on_says_so():
    study = asked(Instance.from_dict(ROW | {"capacities": [50, 60, 10, 100]}), "fit")
    document, notice = after_edit(study.document, ask(study.document, study.centers, "fair"))
    assert not document.overflow and "everyone goes to the nearest again" in notice


def test_the_option_that_falls_least_behind():
    instance = Instance.from_dict(ROW)
    options = tuple(Option.of(site, instance, ["P", site]) for site in "QRS")
    document = replace(Document.opened(instance), options=options).with_demand("Growth", np.array([60, 30, 110]))
    said, table = robustness_of(studied(document))
    # Mean trips today: 1.5, 1.9, 1.7. After the growth: 3.75, 1.45, 1.85.
    assert said.endswith(
        "“R” and “S” fall least behind the best in any scenario of demand: by 0.4 min. Other plans may do better."
    )
    assert table.columns[-1].values[1:] == ["2.3 min", "0.4 min", "0.4 min"]


def test_all_of_it_is_saved_and_a_proof_lapses_with_a_cost(town):
    study = edited(asked(town, "budget"), Document.with_brief, budget=1_600_000)
    kept = Option.of("Best", study.instance, study.centers, study.answer)
    document = replace(study.document, options=(kept,)).with_brief(up_to=5, by_money=True)
    again = Document.opened(load(Source("saved.json", to_json(document.saved(study.centers)).encode())))
    assert again.brief == document.brief and again.proof_of(study.centers).plan.optimal
    assert with_site_value(again, "Cost", "Harbour Hall", 5.0).proof_of(study.centers) is None


def test_a_cost_is_typed_in_or_refused():
    document = with_site_value(Document.opened(Instance.from_dict(ROW)), "Cost", "Q", 5)
    assert document.instance.to_dict()["costs"] == [None, 5, None, None]
    with pytest.raises(InputError, match="The cost of R must be at least 0"):
        with_site_value(document, "Cost", "R", -1)
    with pytest.raises(InputError, match="needs a cost for R and S"):
        studied(ask(document, ["P"], "budget"))


@pytest.mark.parametrize(
    ("flags", "title"),
    [
        (["-k", "4", "--overflow"], "Will they all fit?"),
        (["-k", "5", "--expansion", "budget"], "for each budget"),
        (["-k", "4", "--budget", "1600000"], "against a budget of £1,600,000"),
        (["--algorithm", "cheapest", "--within", "20", "--share", "0.9"], "The least that it can cost"),
    ],
)
def test_the_command_line_asks_them_too(town, tmp_path, flags, title):
    save(town, tmp_path / "town.json")
    assert (
        main(["report", str(tmp_path / "town.json"), "--keep", "existing", *flags, "-o", str(tmp_path / "r.html")]) == 0
    )
    assert title in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_kept_site_that_is_not_built_is_not_shown_as_free(town):
    study = asked(town.replace(keep=["Harbour Hall"]), "budget", budget=1_200_000)
    assert "Harbour Hall" in study.centers and study.shown.cost == 1_400_000 + 600_000
    said = "The plan costs £600,000, against a budget of £1,200,000. That leaves out Harbour Hall (£1,400,000)"
    assert said in findings.headline(study)[1] and said in findings.findings(study, study.shown)[1]


def test_swamping_is_judged_by_the_sites_own_capacities(town):
    study = asked(town, "load")
    assert (study.shown.service.loads <= town.capacities_at(study.shown.positions)).all()
    assert study.document.brief.limit_values["max_load"] == "capacities"


def test_only_those_who_are_sent_on_have_a_longer_trip():
    study = studied(
        Document(Instance.from_dict(ROW | {"capacities": [45, None, None, None]})).with_brief(overflow=True)
    )
    before, after = study.outcome("P", ["P"]), study.outcome("P and Q", ["P", "Q"])
    gain, loss = after.winners_and_losers(before)
    assert (loss.people, loss.mean_change, loss.largest_change, gain.people) == (15, 3, 3, 40)
    # Under both, area a splits: 15 go on to Q, and then 15 to S instead.
    gain, loss = study.outcome("P and S", ["P", "S"]).winners_and_losers(after)
    assert (loss.people, loss.counts.tolist(), gain.people) == (45, [30, 15], 10)


def test_groups_of_one_area_are_one_of_the_worst_served():
    areas = Source("areas.csv", b"area,x,y,young,old\nFar,9,0,5,5\nNear,1,0,5,5\nMiddle,4,0,5,5\n")
    study = studied(Document(load(areas, 1, group_counts={"Age": ["young", "old"]})).with_centers([[0, 0]]))
    assert findings.say_worst(study, study.shown) == "The worst served are Far (9.0), Middle (4.0) and Near (1.0)."


def test_a_number_of_facilities_is_no_amount_of_money(town):
    study = asked(town, "further")
    assert list(Further.of(study).table.text(study).index[:2]) == ["2", "3"]
