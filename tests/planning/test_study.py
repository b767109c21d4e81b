"""A study compares like with like: one demand, one size of group, and no superlative that its own options beat."""

import io
import json
import re
from dataclasses import replace
from html import unescape
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx
from studies import answer_of, asked, studied

from fairclust import InputError, Instance, Source, audit, load, sample, serve
from fairclust.cli import main
from fairclust.figures.by_space import projection_for
from fairclust.figures.marks import Labels, Marks
from fairclust.figures.shaded import change_scene, trips_scene
from fairclust.files.saving import to_json
from fairclust.planning import findings, tables
from fairclust.planning.asking import ask
from fairclust.planning.demands import TODAYS
from fairclust.planning.document import Document
from fairclust.planning.options import Option
from fairclust.planning.price import price_of
from fairclust.planning.study import Study
from fairclust.planning.units import in_unit
from fairclust.planning.verdicts import planners_verdict
from fairclust.planning.whatif import closures, next_sites
from fairclust.report import content, report_html, report_workbook
from fairclust.ui.editing import planner

CLOSURE = Path(__file__).parents[1] / "inputs" / "claims" / "closure.json"


def text_of(html):
    return " ".join(unescape(re.sub(r"<style>.*</style>|<svg.*?</svg>|<[^>]*>", " ", html, flags=re.S)).split())


def page_one_of(html):
    return text_of(html.partition("</section>")[0])


def keeping(study, name):
    option = Option.of(name, study.instance, study.centers, study.answer)
    return replace(study.document, options=(*study.document.options, option))


def reopened(document):
    return Document.opened(load(Source("saved.json", to_json(document.saved(document.centers)).encode())))


def test_a_closure_names_its_losers_and_the_limits_of_its_test(tmp_path):
    assert (
        main(["report", str(CLOSURE), "-k", "3", "--among", "existing", "--recommend", "-o", str(tmp_path / "r.html")])
        == 0
    )
    html = (tmp_path / "r.html").read_text(encoding="utf-8")
    front = page_one_of(html)
    assert "Which facilities could close" in front and "Where facilities should go" not in html
    assert "Recommended: Close Valley. For 900 people in Valley, the trip gets 65.0 min longer." in front
    assert "Fair to large groups only." in front and "900 people with a longer trip are too few for this test" in front
    assert "no plan with 3 facilities (chosen from today's 4) has a shorter average trip" in text_of(html)


def test_a_verdict_is_green_only_if_no_loser_is_beneath_its_notice():
    def verdict(study):
        return planners_verdict(study, study.shown, study.shown.report)

    closing = asked(load(CLOSURE), "close")
    assert verdict(closing).tone == "caution" and "900 people in Valley" in findings.headline(closing)[0]
    small_groups = studied(closing.document.with_brief(group_share=900 / 46_900))
    assert small_groups.size == 900 and verdict(small_groups).tone == "blocked"
    assert "too few" not in verdict(small_groups).story


def test_a_reports_headline_answers_its_question():
    town = sample("harbour-town")
    impossible = content.headline(asked(town, "load", max_load=100))
    assert impossible.startswith("The requirement is not met. This report is about the plan that came nearest: Open")
    assert content.headline(asked(town, "fewest")).startswith("It takes 5 facilities, counting the 3 that are kept.")
    assert content.headline(asked(town, "fewest", share=0.1)).startswith("No more are needed than the 3 facilities")
    assert content.headline(asked(town, "fewest", recommended="Today")).count("The requirement is not met.") == 1


def test_a_plan_that_is_only_tolerated_is_not_called_fair():
    study = studied(asked(sample("harbour-town"), "next").document.with_settings(beta=4))
    verdict = planners_verdict(study, study.shown, study.shown.report)
    assert (verdict.headline, verdict.tone) == ("Within the tolerance.", "caution") and "up to 75%" in verdict.story
    assert "An unfairness of up to 4 is tolerated" in page_one_of(report_html(study, price_of(study)))


def test_the_size_of_the_groups_is_held_until_the_user_changes_it():
    study = studied(Document.opened(sample("harbour-town")))
    size, today = study.size, study.today.report.least_beta
    for question in ("next", "close", "fewest", "reach", "load", "fair", "today", "what-if"):
        study = studied(ask(study.document, study.centers, question))
        assert (study.size, study.today.report.least_beta) == (size, today), question
    for site in ("Docks", "Mill Lane"):
        before, study = study, studied(study.document.with_facilities([*study.centers, site]))
        assert study.shown.report.least_beta <= before.shown.report.least_beta
    chosen = studied(study.document.with_brief(group_share=1 / 5))
    assert chosen.today.report.least_beta == audit(sample("harbour-town").replace(k=5), chosen.today.centers).least_beta


def test_the_fairest_plan_is_fairest_at_the_size_that_is_held():
    closing = asked(sample("harbour-town"), "close")
    study = studied(closing.document.with_settings(algorithm="fairest"))
    assert study.document.planners_alpha < 1 and f"fairer to groups of {study.size:,} people" in study.say_search(
        study.shown
    )
    assert study.shown.report.least_beta == approx(min(one.report.least_beta for one in study.options[1:]))


def test_growth_is_a_scenario_on_which_every_option_is_judged():
    town = sample("harbour-town")
    closing = asked(town, "close")
    grown = planner.grown(keeping(closing, "Closure"), np.arange(30), 200)
    study = studied(reopened(ask(grown, closing.centers, "next")))
    weights = np.where(np.arange(len(town.weights)) < 30, 3, 1) * town.weights
    assert study.options[0].name == "Today's facilities"
    for judged, people in ((study.options, weights), (study.under_other_demands[TODAYS], town.weights)):
        means = [np.average(serve(town, option.centers).distances, weights=people) for option in study.options]
        assert [option.service.mean for option in judged] == approx(means)
    html = report_html(study, price_of(study))
    more = f"{weights.sum() - town.n:,.0f} more than today in 30 areas"
    assert f"one demand: “Growth”, with {weights.sum():,.0f} people ({more})" in page_one_of(html)
    assert "These figures are for the demand “Growth”" in content.headline(study)
    assert f"This demand is today's, with {town.n:,} people" in text_of(html) and "(today " not in text_of(html)
    assert "“Closure”, on the demand “Today's demand”. Proved: no plan with 2 facilities" in text_of(html)
    back = planner.without_demand(study.document)
    assert back.instance.weights.tolist() == town.weights.tolist() and back.demands.to_dict() is None
    with pytest.raises(InputError, match="is taken"):
        planner.grown(grown, np.arange(3), 10, TODAYS)


def test_a_kept_option_keeps_its_proof_while_its_conditions_hold():
    study = asked(sample("harbour-town"), "next", share=0.5)
    document = reopened(ask(keeping(study, "Fourth"), study.centers, "close"))

    def said(document):
        later = studied(document)
        return later.say_search(next(option for option in later.options if option.name == "Fourth"))

    proof = said(document)
    assert proof == study.say_search(study.shown) and "with 4 facilities" in proof and "keeps today's 3" in proof
    assert said(in_unit(document, "s")) == proof.replace("10 min", "600 s")
    unused = next(site for site in study.instance.space.decode(study.instance.sites) if site not in study.centers)
    assert said(document.with_fields(ruled_out=[unused])) == proof.replace("10 sites", "9 sites that are not ruled out")
    grown = planner.grown(document, np.arange(5), 50)
    assert said(grown) == "" and said(grown.with_demand(TODAYS)) == proof
    assert said(document.with_fields(ruled_out=study.centers[-1:])) == ""
    assert said(document.with_fields(distances=document.instance.space.fields()["distances"] + 1)) == ""
    edited = json.loads(to_json(document.saved(None)))
    edited["scenarios"][0]["centers"][-1] = unused
    assert said(Document.opened(Instance.from_dict(edited))) == ""


def test_a_proof_of_fairness_lapses_when_groups_lose_a_site():
    study = asked(sample("harbour-town"), "fair", share=0.5)
    document = keeping(study, "Fairest")
    unused = next(site for site in study.instance.space.decode(study.instance.sites) if site not in study.centers)
    assert document.proof_of(study.centers) and not document.with_fields(ruled_out=[unused]).proof_of(study.centers)


def test_no_superlative_is_beaten_without_a_reason(always_sample):
    rng = np.random.default_rng(1)
    city = Instance.from_dict({"space": "points", "k": 4, "agents": rng.random((60, 2)), "sites": "agents"})
    document = Document(city).with_settings(time_limit=0.1)
    plans = [city.agents[rng.choice(60, 4, replace=False)].tolist() for _ in range(300)]
    best = [
        min(plans, key=lambda plan: serve(city, plan).mean),
        min(plans, key=lambda plan: audit(city, plan).least_beta),
    ]
    options = [
        Option.of(f"Option {index}", city, plan) for index, plan in enumerate([*best, city.agents[:20].tolist()])
    ]
    document = replace(document, options=tuple(options))
    study = Study(document.with_centers(plans[0]), plans[0])
    price = price_of(study)
    shortest, fairest = price.options[0], price.options[-1]
    assert shortest.service.mean <= study.options[0].service.mean
    assert fairest.report.least_beta <= study.options[1].report.least_beta * (1 + 1e-9)
    assert not price.proofs and all(option.name.endswith("found") for option in price.options)
    assert re.search(
        "“Option 2” has shorter trips.*, but is not such a plan: it has 20 facilities", price.sentences[-1]
    )
    for name in ("p-median", "p-center", "fairest"):
        searched = document.with_settings(algorithm=name)
        measure, found = searched.request().objective, answer_of(searched).plan.centers
        assert measure.of(city, np.array(found)) <= min(measure.of(city, np.array(plan)) for plan in best) * (1 + 1e-9)


def test_each_question_keeps_its_inputs():
    def asking(document, question):
        return reopened(ask(document, answer_of(document).plan.centers, question))

    document = asking(Document.opened(sample("harbour-town")), "next").with_count(6)
    document = document.with_settings(algorithm="p-center").with_brief(share=0.7, max_load=40_000)
    by_hand = asking(document, "close").with_facilities(["Docks", "Mill Lane"])
    again = asking(asking(asking(by_hand, "fewest"), "today"), "next")
    assert (again.instance.k, again.method, again.keywords) == (6, "p-center", document.keywords)
    assert again.request().plans == document.request().plans
    assert asking(again, "what-if").centers == ["Docks", "Mill Lane"]
    assert asking(again, "load").brief.limit_values == {"max_load": 40_000}


def test_the_group_on_page_one_is_the_most_affected_unless_the_user_chose():
    bands = {"Band": ["Near", "Near", "Far", "Near", "Near", "Valley"]}
    study = asked(load(CLOSURE).replace(groups=bands), "close")
    assert study.today.group_means("Band").idxmax() == "Far"
    assert "For Band “Valley” (900 people), the average trip rises" in " ".join(findings.findings(study, study.shown))
    chosen = studied(study.document.with_brief(focus="Far"))
    assert "For Band “Far”" in " ".join(findings.findings(chosen, chosen.shown))


def test_people_who_change_facility_at_a_tie_are_counted():
    town = load(CLOSURE)
    by_site = {change.site: change.people for change in closures(town, town.to_dict()["existing"], town.quota)}
    assert by_site == {"Ashby": 17_000, "Brook": 14_000, "Crane": 15_000, "Valley": 900}
    opening = next_sites(town.replace(existing=None), ["Brook", "Crane", "Valley"], town.quota)
    assert [(change.site, change.people) for change in opening] == [("Ashby", 17_000)]


def test_the_report_drops_nothing():
    names = [f"Site {number}" for number in range(60)]
    table = {"agents": [f"Area {row}" for row in range(60)], "sites": names, "existing": names[:35]}
    gaps = np.abs(np.arange(60)[:, None] - np.arange(60))
    county = Instance.from_dict({"space": "matrix", "k": 47, "distances": gaps, "weights": [10] * 60} | table)
    options = [Option.of(f"Plan {number}\ufffe", county, names[number : 47 + number]) for number in range(1, 8)]
    document = Document(county, options=tuple(options)).with_settings(time_limit=0.2).with_centers(options[-1].centers)
    study = Study(document, options[-1].centers)
    price = price_of(study)
    loads = text_of(report_html(study, price)).partition("for whom each facility is the nearest")[2]
    loads = loads.partition("Who gains")[0]
    assert all(option.name in loads for option in options) and all(f"{name} " in loads for name in names[:54])
    book = openpyxl.load_workbook(io.BytesIO(report_workbook(study, price)))
    cells = [cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)]
    assert not [cell for cell in cells if re.search(r"and \d+ more", cell)]
    assert [row[2] for row in book["Changes"].values if row[:2] == ("Plan 7 ", "Opens")] == names[35:54]


def test_without_the_areas_coordinates_people_are_drawn_at_their_facility():
    sites = [[0.0, 50.0], [0.3, 50.1], [0.6, 50.0], [0.1, 50.8]]
    study = asked(load(CLOSURE).replace(layout={"geographic": True, "sites": sites}), "close")
    projection = projection_for(study.instance)
    places = projection.sites(np.arange(4)).tolist()
    change = change_scene(projection, study.shown, study.today)
    for scene in (change, trips_scene(projection, study.shown, 10)):
        drawn = [place for layer in scene.layers if isinstance(layer, Marks) for place in layer.places.tolist()]
        assert drawn and all(place in places for place in drawn)
    (losers,) = [layer for layer in change.layers if isinstance(layer, Marks) and layer.legend.startswith("Longer")]
    (said,) = [layer for layer in change.layers if isinstance(layer, Labels) and "900 lose 65 min" in layer.texts]
    assert losers.places.tolist() == said.places.tolist() == places[3:]


def test_a_small_change_is_never_rounded_to_nothing():
    street = {"space": "line", "k": 1, "agents": [0, 1000], "sites": [400, 400.01], "existing": [400]}
    study = Study(Document.opened(Instance.from_dict(street)).with_centers([400.01]), [400.01])
    assert "gets 0.01 longer" in findings.say_losers(study, study.shown)
    assert tables.options_table(study, study.options).text(study).iloc[1]["Their average loss"] == "0.01"
