"""What release ae589c6 wrote, and offered. The files in version2/ are never rewritten."""

import inspect
import json
import pickle
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from studies import answer_of, assert_whole

from fairclust import Source, audit, load, serve
from fairclust.cli.flags import make_parser
from fairclust.files.building.on_roads import with_new_site
from fairclust.planning.document import Document
from fairclust.planning.links import opened_from
from fairclust.ui.lessons import LESSONS
from fairclust.ui.lessons.attempts import knobs_in

FOLDER = Path(__file__).parents[1] / "version2"


def stored(name):
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", stored("answers"))
def test_files_links_and_the_browsers_records_open_whole(name):
    record, answers = stored("records")[name], stored("answers")[name]
    kept = json.dumps(json.loads(record["instance"]) | json.loads(record["state"]))
    documents = [Document.opened(load(file)) for file in (FOLDER / f"{name}.json", Source("kept", kept.encode()))]
    if name in stored("links"):
        documents.append(opened_from(stored("links")[name]))
    for document in documents:
        assert_whole(document, stored(name))
        assert serve(document.instance, document.centers).cost.total == approx(answers["total"])
        assert audit(document.instance, document.centers).least_beta == approx(answers["least_beta"])


@pytest.mark.parametrize("name", ["roads-car", "roads-walk"])
def test_a_new_site_gets_trips_by_the_rules_that_the_file_was_saved_with(name):
    answers = stored("answers")[name]
    fields, _ = with_new_site(load(FOLDER / f"{name}.json"), np.array(answers["new_site"]))
    assert fields["distances"][:, -1].tolist() == approx(answers["trips"])


@pytest.mark.parametrize("question", stored("questions"))
def test_a_link_to_a_question_gives_the_same_plan(question):
    asked = stored("questions")[question]
    document = opened_from(asked["link"])
    assert document.brief.question == question and answer_of(document).plan.centers == asked["centers"]


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_pickled_estimators_still_predict():
    *on_points, on_a_table = pickle.loads((FOLDER / "estimators.pickle").read_bytes())
    for model in on_points:
        assert model.predict([[9, 1], [-1, 0]]).tolist() == model.labels_[[3, 0]].tolist()
        assert model.labels_[0] != model.labels_[3]
    assert on_a_table.predict([[9, 8, 1]]).tolist() == [1]


@pytest.mark.parametrize("path", stored("names"))
def test_names_keep_their_attributes_and_the_order_of_their_parameters(path):
    for name, old in stored("names")[path].items():
        found = getattr(import_module(path), name)
        assert set(old["attributes"]) <= {*dir(found), *getattr(found, "__dataclass_fields__", ())}
        if old["parameters"]:
            parameters = inspect.signature(found).parameters
            assert [one for one in parameters if one in old["parameters"]] == old["parameters"]


@pytest.mark.parametrize("slug", stored("lessons"))
def test_a_lessons_link_sets_the_same_knobs(slug):
    for name, values in stored("lessons")[slug].items():
        assert [str(knobs_in(LESSONS[slug], {name: value})[name]) for value in values] == values
    assert stored("lessons")[slug].keys() <= LESSONS[slug].knobs.keys()


def test_every_flag_is_still_there():
    commands = make_parser()._subparsers._group_actions[0].choices
    for command, flags in stored("flags").items():
        assert set(flags) <= {flag for action in commands[command]._actions for flag in action.option_strings}
