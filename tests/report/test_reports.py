"""Groups, units, a planner's questions, and the report."""

import io
import json
import re
from dataclasses import replace
from html import unescape

import numpy as np
import obvious
import openpyxl
import pytest
from cases import KINDS, random_case
from pytest import approx
from studies import asked, studied

from fairclust import InputError, Instance, Source, audit, convert, load, sample, save, serve, solve, write_report
from fairclust.cli import main
from fairclust.files.samples import samples
from fairclust.planning import findings, questions, tables
from fairclust.planning.asking import ask
from fairclust.planning.document import Document
from fairclust.planning.links import link_to, opened_from
from fairclust.planning.options import Option
from fairclust.planning.price import price_of
from fairclust.planning.study import Study
from fairclust.planning.units import in_unit
from fairclust.report import report_html, report_workbook

STREET = {
    "space": "line",
    "k": 1,
    "agents": [0, 4, 10, 12],
    "weights": [1, 8, 1, 0],
    "sites": [0, 4, 6, 10],
    "unit": "km",
}
STREET |= {"existing": [0], "groups": {"income": ["low", "high", "low", "empty"]}}


def file(text, name="data.csv"):
    return Source(name, text.encode())


def test_figures_by_group():
    table = serve(Instance.from_dict(STREET), [0]).by_group("income", within=4)
    assert table.to_dict("index") == {
        "low": {"people": 2, "mean": 5, "max": 10, "total": 10, "share": 0.5},
        "high": {"people": 8, "mean": 4, "max": 4, "total": 32, "share": 1},
    }
    with pytest.raises(InputError, match=r"no groups called 'age'.*income"):
        serve(Instance.from_dict(STREET), [0]).by_group("age")
    with pytest.raises(InputError, match="has 1 values for 4 agents"):
        Instance.from_dict(STREET).replace(groups={"income": ["low"]})


def test_groups_are_saved_as_version_2_and_version_1_keeps_a_field_of_that_name():
    data = Instance.from_dict(STREET).to_dict()
    assert data["version"] == 2 and Instance.from_dict(data).to_dict() == data
    for own in ({"groups": ["our", "teams"]}, {"group": "A"}):
        old = {"version": 1, "space": "line", "k": 1, "agents": [1.0]} | own
        assert Instance.from_dict(old).replace(k=1).to_dict() == old


AREAS = "ward,x,y,population,income\nA,0,0,5,low\nB,1,0,6,\nC,2,0,7,high\n"


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ({"groups": "income"}, {"income": ("low", None, "high")}),
        ({"groups": file("code,ward,decile\nx1,C,10\nx2,A,2\nx3,Z,4\nx4,B,2\n")}, {"decile": (2, 2, 10)}),
        ({"groups": file("ward;band\nA;01\nC;02\n")}, {"band": ("01", None, "02")}),
        ({"groups": file("ward,a,b\nA,1,2\nB,1,3\nC,2,3\n").choosing(columns={"group": "b"})}, {"b": (2, 3, 3)}),
    ],
)
def test_groups_from_a_column_or_a_file(keywords, expected):
    assert load(file(AREAS), k=1, **keywords).groups == expected


def test_groups_follow_names_and_not_the_order_of_rows():
    table, demand = file("area,Site P,Site Q\nn,1,5\ns,6,2\n"), file("area,pop,car\ns,3,no\nn,4,yes\n")
    assert load(table, k=1, demand=demand, groups="car").groups == {"car": ("yes", "no")}


def test_a_measure_is_cut_into_bands_of_equally_many_people():
    rows = "".join(f"w{row},{row},0,{1 + (row >= 40) * 3},{row + 0.5}\n" for row in range(60))
    wards = load(file(f"ward,x,y,population,income\n{rows}"), k=1, groups="income")
    table = serve(wards, [[0, 0]]).by_group("income")
    assert table["people"].tolist() == [24] * 5 and table.index[0] == "1: 0.5 to 23.5"


@pytest.mark.parametrize(
    ("groups", "cause"),
    [
        ("wealth", "no file or unused column 'wealth'.*income"),
        (file("ward,band\nX,1\nY,2\n"), "none of its names is one of the areas"),
        (file("ward,band\nA,1\nB,2\nA,3\n"), "row 4.*differs from an earlier row"),
    ],
)
def test_bad_groups_name_the_cause(groups, cause):
    with pytest.raises(InputError, match=cause):
        load(file(AREAS), k=1, groups=groups)


def test_brighton_by_decile(public_data):
    files = {"table": "driving.csv", "sites": "sites.geojson", "groups": "deprivation.csv"}
    files = {role: public_data / f"brighton-{name}" for role, name in files.items()}
    city = convert(load(public_data / "brighton-demand.csv", k=2, unit="seconds", **files), "min")
    table = serve(city, ["Site 1", "Site 2"]).by_group("IMD decile")
    assert table.loc[[1, 2, 4, 10], "mean"].tolist() == approx([9.212, 9.648, 7.111, 5.047], abs=5e-4)
    assert table.loc[1, "people"] == 53_366
    assert "closes Site 1 and Site 2" in " ".join(
        price_of(Study(Document.opened(city), ["Site 1", "Site 2"])).sentences
    )


@pytest.mark.parametrize("kind", KINDS)
def test_a_change_of_unit_scales_every_trip_and_no_verdict(kind):
    for seed in range(8):
        data, centers = random_case(kind, seed, rows=8)
        document = Document.opened(Instance.from_dict(data | {"unit": "km", "centers": centers}))
        trips = obvious.distances_now(data, centers)
        document = document.with_brief(within=trips[0])
        miles = in_unit(document, "miles")
        again, service = Instance.from_dict(miles.instance.to_dict()), serve(miles.instance, miles.centers)
        assert again.distance_unit == "miles" and serve(again, miles.centers).mean == approx(np.mean(trips) / 1.609344)
        assert service.share_within(miles.brief.within) == serve(document.instance, centers).share_within(trips[0])
        assert audit(again, miles.centers).least_beta == approx(audit(document.instance, centers).least_beta)


def test_units_that_do_not_convert():
    for unit, cause in (("km", "convert to m, km, miles or ft, not 'min'"), ("", "no stated unit")):
        with pytest.raises(InputError, match=cause):
            convert(Instance.from_dict(STREET | {"unit": unit}), "min")
    with pytest.raises(InputError, match="in min, not s"):
        load(file("from,to,minutes\na,b,1\n"), k=1, unit="s", kind="edges")


@pytest.mark.parametrize("question", ["next", "close"])
def test_options_are_tested_at_one_group_size(question):
    town = sample("harbour-town")
    study = asked(town, question)
    assert study.options[0].name == "Today" and len(study.options) == 4 and study.shown in study.options
    for option in study.options:
        assert option.report.least_beta == audit(town, option.centers).least_beta
        more = len(option.centers) - 3
        assert more * (option.report.least_beta - study.today.report.least_beta) <= 0
    kept, other = (set(one.centers) for one in (study.today, study.shown))
    assert kept < other if question == "next" else other < kept


def test_the_figures_of_two_options():
    document = Document.opened(Instance.from_dict(STREET)).with_brief(within=2).with_centers([6.0])
    study = Study(document, [6.0])
    assert tables.compared_table(study, study.options).text(study).loc["Add 6, close 0"].to_dict() == {
        **{"Facilities": "1", "Opens": "6", "Closes": "0", "Average trip": "2.6 km", "Longest trip": "6.0 km"},
        **{"Within 2 km": "80.0%", "People at the busiest": "10", "People better off": "9", "People worse off": "1"},
        **{"Their average loss": "6.0 km", "Unfairness (1 is fair)": "2.6"},
    }
    low = tables.groups_table(study, study.shown, study.today, "income").text(study).loc["low"]
    assert low.tolist() == ["2", "5.0 km", "5.0 km", "none", "50.0%", "0.0%", "50.0%", "50.0%", "2"]


def test_an_impossible_request_says_why_in_the_report():
    study = asked(sample("harbour-town"), "fair", within=4.0, share=0.9)
    assert findings.headline(study)[0] == "The requirement is not met."
    assert re.search(
        r"Even opening all 10 sites beside those that are kept brings only [\d.]+% within 4 min",
        report_html(study, price_of(study)),
    )


@pytest.mark.parametrize("name", ["harbour-town", "clinics", "three-libraries", "country-roads", "k4", "transfers"])
def test_every_question_gives_a_report_in_plain_words(name):
    for question in questions.offered(samples()[name]):
        document = Document.opened(samples()[name], name).with_settings(time_limit=0.2)
        study = studied(ask(document, document.centers or solve(document.instance).centers, question))
        text = re.sub(
            r"<style>.*</style>|<svg.*?</svg>|<[^>]*>|Made with.*", " ", report_html(study, price_of(study)), flags=re.S
        )
        assert not re.search(
            r"[αβ]|\b(block(ed)?|pay off|core|coalition|nan|None)\b", text.replace(study.instance.description, "")
        ), question
        saved = Document.opened(study.document.saved(study.centers))
        assert saved.brief == study.document.brief == opened_from(link_to(study.document)).brief


def test_users_text_stays_text():
    evil = '=1+1<script>"&'
    fields = {"labels": [evil, "b", "c", "d"], "site_labels": [evil, "q", "r", "s"], "groups": {evil: [evil, 1, 1, 1]}}
    document = Document.opened(Instance.from_dict(STREET | fields | {"description": evil, "unit": evil})).with_centers(
        [6.0]
    )
    document = document.with_brief(**dict.fromkeys(("title", "asked", "comment", "sources", "recommended"), evil))
    study = Study(Document(**vars(document) | {"options": (Option.of(evil, document.instance, [10.0]),)}), [6.0])
    html = report_html(study, price_of(study))
    assert "<script" not in html and f"Recommended: {evil}." in unescape(html)
    book = openpyxl.load_workbook(io.BytesIO(report_workbook(study, price_of(study))))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert sum(cell.value == evil for cell in cells) > 10 and not any(cell.data_type == "f" for cell in cells)
    people, now, there = zip(*(row[1:] for row in book["Case 1"].iter_rows(min_row=3, values_only=True)), strict=True)
    assert (np.dot(people, now), np.dot(people, there)) == (42, 10)


def test_the_command_writes_the_report_of_a_saved_study(tmp_path):
    study = asked(sample("harbour-town"), "fewest", title="Clinics", comment="Ours.", focus="Low")
    save(study.document.saved(study.centers), tmp_path / "town.json")
    assert main(["report", str(tmp_path / "town.json"), "-o", str(tmp_path / "board.html")]) == 0
    assert (tmp_path / "board.html").read_text(encoding="utf-8") == report_html(study, price_of(study))
    assert openpyxl.load_workbook(tmp_path / "board.xlsx")["Summary"]["A1"].value == "Clinics"


def test_the_flags_for_limits(tmp_path, capfd):
    def solved(*flags):
        assert main(["solve", str(tmp_path / "street.json"), "--json", *flags]) == 0
        return json.loads(capfd.readouterr().out)

    save(Instance.from_dict(STREET), tmp_path / "street.json")
    assert solved("--algorithm", "max-cover", "--within", "1")["share_within"] == 0.8
    assert solved("--convert", "m", "--within", "4000", "--share", "0.9")["centers"] == [4000]
    assert solved("--algorithm", "fewest", "--within", "1")["k"] == 3
    assert solved("-k", "2", "--max-load", "7")["no_plan"]["proved"]
    assert solved("--among", "existing")["groups"]["income"]["low"]["mean"] == 5


def test_a_report_on_a_recommended_option_does_not_depend_on_the_plan_on_screen():
    town = sample("harbour-town")
    five = asked(town, "fewest")
    kept = {
        "options": (Option.of("Five", five.instance, five.centers),),
        "brief": replace(five.document.brief, recommended="Five"),
    }
    document = replace(five.document, **kept)
    for question in ("fewest", "today", "close"):
        study = studied(ask(document, five.centers, question))
        assert study.recommended.report.least_beta == audit(town, five.centers).least_beta
        assert "plan with 5 facilities" in " ".join(price_of(study).sentences)
    study = studied(document.with_fields(ruled_out=five.centers[-1:]))
    assert findings.findings(study, study.recommended)[0] == "“Five” uses a site that is ruled out: Mill Lane."


def test_groups_are_one_however_an_accent_is_stored_and_a_change_of_case_is_noted(tmp_path, caplog):
    (areas := tmp_path / "areas.csv").write_text("ward,x,y\nA,0,0\nB,1,0\nC,2,5\nD,3,1\n")
    groups = "ward,income,side\nA,élevé,n\nB,e\u0301leve\u0301,n\nC,low,s\nD,Low,s\n"
    (path := tmp_path / "groups.csv").write_text(groups, encoding="utf-8")
    assert load(areas, k=1, groups=path).groups["income"] == ("élevé", "élevé", "low", "Low")
    assert "count as different: 'Low' and 'low'" in caplog.text


@pytest.mark.parametrize(("header", "heading"), [("Bezirk,Einkommen\n", "Einkommen"), ("", "column 2")])
def test_a_file_of_groups_without_numbers_keeps_its_header_or_its_first_row(header, heading, tmp_path):
    (areas := tmp_path / "areas.csv").write_text("ward,x,y\nA,0,0\nB,1,0\nC,2,5\n")
    (path := tmp_path / "groups.csv").write_text(header + "A,low\nB,high\nC,low\n")
    assert dict(load(areas, k=1, groups=path).groups) == {heading: ("low", "high", "low")}


def test_charts_of_trips_before_and_after_have_one_scale(tmp_path):
    table = Source("trips.csv", b"area,Mill,Quay\nNorth,2,50\nSouth,40,3\n")
    town = load(table, k=2, existing=Source("today.csv", b"Mill\n"), unit="min")
    page, _ = write_report(town, tmp_path / "report.html", keep="existing")
    figures = [one for one in page.read_text(encoding="utf-8").split("<figure") if "trips to the nearest" in one]
    before, after = (re.findall(r">(\d+) min</text>", figure.partition("</figure>")[0]) for figure in figures)
    assert before == after and "40" in before
