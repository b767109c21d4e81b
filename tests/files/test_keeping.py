"""What users store: instance files, links and exports."""

import csv
import io
import json
from dataclasses import asdict
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from cases import KINDS, random_case
from hypothesis import given
from hypothesis import strategies as st
from studies import assert_whole

from fairclust import InputError, Instance, Source, audit, load, sample, solve
from fairclust.figures.by_space import projection_for
from fairclust.figures.scene import plan_scene
from fairclust.figures.svg import to_svg
from fairclust.files import exports
from fairclust.files.samples import samples
from fairclust.files.saving import from_link, to_json, to_link
from fairclust.planning.demands import Demands
from fairclust.planning.document import Document, Settings
from fairclust.planning.links import link_to, opened_from
from fairclust.planning.options import Option
from fairclust.planning.price import price_of
from fairclust.planning.study import Study
from fairclust.report import report_html
from scripts import make_samples

FIXTURES = Path(__file__).parents[1] / "version1"
numbers = st.floats(1, 1e6)


@st.composite
def documents(draw):
    data, centers = random_case(draw(st.sampled_from(KINDS)), draw(st.integers(0, 10**6)))
    rows = len(data["agents"])
    weights = st.lists(numbers, min_size=rows, max_size=rows)
    texts = {
        "name": st.text(),
        "unit": st.text(max_size=5),
        "labels": st.lists(st.text(max_size=9), min_size=rows, max_size=rows),
    }
    instance = Instance.from_dict(
        data | draw(st.fixed_dictionaries({}, optional={"weights": weights, "keep": st.just(centers), **texts}))
    )
    algorithm = draw(st.sampled_from(["own", "greedy", "fairest"]))
    settings = Settings(
        algorithm,
        draw(st.none() | numbers),
        draw(numbers),
        draw(numbers),
        draw(st.integers(0, 99)),
        draw(st.booleans()),
    )
    options = tuple(Option.of(name, instance, centers) for name in draw(st.lists(st.text(), max_size=2)))
    others = {name: np.array(draw(weights)) for name in draw(st.lists(st.text(), max_size=2))}
    centers = instance.space.decode(instance.space.encode(centers, ""))
    return Document(instance, settings, centers, options, demands=Demands(others=others))


def contents(document):
    instance = document.instance
    arrays = [getattr(instance, name).tolist() for name in ("agents", "weights", "sites", "keep")]
    return (
        instance.to_dict(),
        arrays,
        instance.labels,
        instance.name,
        asdict(document.settings),
        document.centers,
        [vars(option) for option in document.options],
        document.demands.to_dict(),
    )


@given(documents())
def test_a_file_gives_back_exactly_what_was_saved(document):
    text = to_json(document.saved(document.centers))
    assert contents(Document.opened(load(Source("saved.json", text.encode())))) == contents(document)


@given(documents())
def test_a_link_gives_back_exactly_what_was_shared(document):
    assert contents(opened_from(link_to(document))) == contents(document)


@given(st.sampled_from(sorted(samples())), st.integers(1, 3), numbers, st.sampled_from(["own", "greedy", "p-median"]))
def test_a_sample_has_a_short_link(name, k, alpha, algorithm):
    document = Document.opened(sample(name), name).with_fields(k=k).with_settings(alpha=alpha)
    space = document.instance.space
    own = document.with_centers(space.decode(document.instance.sites[:k]))
    document = own if algorithm == "own" else document.with_settings(algorithm=algorithm)
    assert link_to(document)["sample"] == name
    assert contents(opened_from(link_to(document))) == contents(document)


def test_large_and_damaged_links():
    points = np.random.default_rng(0).random((3000, 2))
    assert to_link(Instance.from_dict({"space": "points", "k": 1, "agents": points})) is None
    with pytest.raises(InputError, match="cut short"):
        from_link(to_link(sample("k4"))[:-9])


@pytest.mark.parametrize("space", ["line", "points", "geographic", "graph", "matrix"])
def test_version_1_files_and_links_open_whole(space):
    """These files are never rewritten: they stand for what users have stored."""
    path = FIXTURES / f"{space}.json"
    stored = json.loads(path.read_text(encoding="utf-8"))
    link = json.loads((FIXTURES / "links.json").read_text())[space]
    for document in (Document.opened(load(path)), opened_from(link)):
        assert_whole(document, stored)


def test_the_samples_are_what_their_script_makes():
    made = make_samples.constructed() | make_samples.invented()
    assert {name: instance.to_dict() for name, instance in made.items()} == {
        name: instance.to_dict() for name, instance in samples().items() if name != "swiss-towns"
    }
    assert all(instance.name and instance.description for instance in samples().values())


def test_the_swiss_sample_counts_no_district_beside_its_town():
    names = set(sample("swiss-towns").labels)
    assert {"Uster", "Dietlikon"} <= names
    assert not [name for name in names if " / " in name or name in make_samples.PART_OF]


NAMES = ["=1+1", "<b>x</b>", "@SUM(A1)", "-2", 'a,"b"\n&\x01']


@pytest.fixture
def hostile():
    agents = [[8 + row / 10, 47] for row in range(5)]
    instance = Instance.from_dict(
        {"space": "points", "metric": "geographic", "k": 2, "agents": agents, "labels": NAMES, "name": NAMES[1]}
    )
    return instance, agents[:1]


def test_names_stay_text_in_exports(hostile):
    instance, centers = hostile
    coalition = audit(instance, centers).coalition
    rows = list(csv.DictReader(io.StringIO(exports.to_csv(exports.assignments(instance, centers)).decode("utf-8-sig"))))
    assert [row["name"] for row in rows] == ["'=1+1", "<b>x</b>", "'@SUM(A1)", "'-2", NAMES[4]]
    assert {row["center"] for row in rows} == {"'=1+1"}
    features = json.loads(exports.to_geojson(instance, centers, coalition))["features"]
    assert [feature["properties"]["name"] for feature in features[:5]] == NAMES
    picture = ElementTree.fromstring(to_svg(plan_scene(projection_for(instance), solve(instance), coalition)))
    assert "<b>x</b>" in [element.text for element in picture.iter()]
    study = Study(Document(instance, options=tuple(Option.of(name, instance, centers) for name in NAMES)), centers)
    report = report_html(study, price_of(study))
    assert "<b>x" not in report and "&lt;b&gt;x&lt;/b&gt;" in report


def test_the_exported_coalition_adds_up(hostile):
    instance, centers = hostile
    report = audit(instance, centers)
    table = exports.coalition_table(instance, report.coalition)
    assert table.people.sum() == report.size
    assert (table.people @ table.distance_before) / (table.people @ table.distance_after) == pytest.approx(
        report.least_beta
    )


def test_bad_settings_and_scenarios_are_refused():
    for extra, cause in (
        ({"settings": {"alpha": 0}}, "alpha"),
        ({"scenarios": [{"name": "a", "weights": [1]}]}, r"scenarios\[0\]"),
    ):
        with pytest.raises(InputError, match=cause):
            Document.opened(sample("k4").replace(**extra))
    stale = Document(sample("k4"), options=(Option.of("old", sample("k4"), ["z"]),))
    assert Study(stale, ["a"]).problems[0].startswith("The option 'old' no longer fits")
