"""Tasks for a class: their links, and marking that no edited link can fool."""

import json
import random
from dataclasses import replace

import numpy as np
import obvious
import pytest
from cases import KINDS, random_case

from fairclust import InputError, Instance, sample, save
from fairclust.classroom.links import FileNeeded, attempt_from_link, attempt_to_link, task_from_link, task_to_link
from fairclust.classroom.marking import MAX_ANSWERS, mark_all
from fairclust.classroom.tasks import GOALS, Attempt, Task
from fairclust.cli import main
from fairclust.files.saving import packed, unpacked
from fairclust.planning.document import Document, Proposal

STREET = Instance.from_dict({"space": "line", "k": 2, "agents": [0, 1, 2, 9, 30, 31], "sites": [0, 1, 9, 30]})
TO_THE_CORE = Task(STREET, [9.0, 30.0], GOALS["core"], movable=(0,), words="Be fair.")
FIND_ONE = Task(STREET, [9.0, 30.0], GOALS["coalition"])
RIGHT = Attempt("Right", centers={0: 1})
# Task link format 1, as a teacher may have handed it out.
HANDED_OUT = (
    "http://localhost/task?t=eJw9jtEOgjAMRX-F9LkuDDTG_YNfQIgpUGBhMrINfTD-u1UiL83tSXvvfcGDQ7R-BqMRBk8ODLQ-MCD0dlhFmHl1"
    "DoHcMpJcqRyh4fSXTx-6KD9XmjhLI2fONoGC5Zj1ZIMSn5bnJCFgquqozlgoXWOlc1XiUZ02eUGtyrpGuPsHNU5Cqxw1FhvheFvYL1_ck4uMMNpOo"
    "FTvbJt2Gun-O4I0BubD3kQ6TGBKmcyLWItrWB13N7-m7_r-ANgSUuE"
)


def link(task, attempt=None):
    answer = f"&a={attempt_to_link(attempt)}" if attempt else ""
    return f"https://example.org/fair/task?t={task_to_link(task)}{answer}"


def mark_of(task, answer):
    [row] = mark_all(link(task), answer).table.to_dict("records")
    return row


@pytest.mark.parametrize("kind", KINDS)
def test_marks_agree_with_enumeration(kind):
    for seed in range(12):
        data, start = random_case(kind, seed, rows=6)
        rng, sites = random.Random(seed), obvious.sites(data)
        instance = Instance.from_dict(data)
        start = instance.space.decode(instance.space.encode(start, "centers"))
        moves = {number: rng.choice(sites) for number in range(len(start)) if rng.random() < 0.7}
        centers = [moves.get(number, center) for number, center in enumerate(start)]
        alpha, figure = rng.choice([1, 1.5]), rng.choice([1.01, 1.27, 2.01])
        beta = obvious.least_beta(data, centers, alpha)
        expected = {
            "core": beta <= obvious.TIE,
            "beta": beta < figure,
            "alpha": obvious.least_alpha(data, centers) < figure,
        }
        for goal, passed in expected.items():
            task = Task(instance, start, GOALS[goal], figure, alpha, movable=tuple(range(len(start))))
            assert mark_of(task, link(task, Attempt("A", moves)))["passed"] == passed, (seed, goal)


@pytest.mark.parametrize(
    ("site", "members", "reason"),
    [
        (1, (0, 1, 2), "Blocked."),
        (1, (0, 1), "Too few."),
        (1, (0, 1, 1), "Too few."),
        (1, (3, 4, 5), "No gain."),
        (1.5, (0, 1, 2), "is no site"),
        (1, (0, 1, 6), "members that the task does not have"),
        (1, (0, 1, -1), "members"),
        (None, (), "names no coalition"),
    ],
)
def test_a_coalition_is_added_up_again(site, members, reason):
    row = mark_of(FIND_ONE, link(FIND_ONE, Attempt("A", proposal=Proposal(site, members))))
    assert reason in row["reason"] and row["passed"] == (reason == "Blocked.")


@pytest.mark.parametrize(
    ("attempt", "reason"),
    [
        (Attempt(centers={1: 1}), "does not let move"),
        (Attempt(centers={2: 1}), "does not let move"),
        (Attempt(centers={0: 1.01}), "no site"),
        (Attempt(centers={0: "one"}), "Its centers"),
        (Attempt(people={0: 9, 1: 9, 2: 9}), "does not let move"),
    ],
)
def test_a_move_that_the_task_forbids_fails(attempt, reason):
    row = mark_of(TO_THE_CORE, link(TO_THE_CORE, attempt))
    assert not row["passed"] and reason in row["reason"]


@pytest.mark.parametrize("change", [{"beta": 50}, {"alpha": 2}, {"centers": [1.0, 30.0]}, {"moves_people": True}])
def test_an_answer_to_an_easier_task_fails(change):
    row = mark_of(TO_THE_CORE, link(replace(TO_THE_CORE, **change), Attempt("A", is_handed_in=True)))
    assert not row["passed"] and "another task" in row["reason"]


def test_no_field_of_an_answer_can_claim_a_pass():
    claims = {"name": "A", "passed": True, "beta": 50, "k": 6, "least_beta": 1, "instance": {}}
    assert not mark_of(TO_THE_CORE, f"{link(TO_THE_CORE)}&a={packed(claims)}")["passed"]


@pytest.mark.parametrize("value", [None, True, -1, 1e400, "x", [], [[]], [[0, None]], [[0, [1, 2]]], {"a": 1}, [1.5]])
def test_damaged_fields_give_a_clear_error_or_a_fail(value):
    fields = json.loads(unpacked(task_to_link(TO_THE_CORE), "task"))
    for name in [*fields, "sample", "file"]:
        try:
            assert not task_from_link(packed(fields | {name: value})).mark(Attempt()).passed or name == "centers"
        except InputError as error:
            assert str(error)
    for task in (TO_THE_CORE, FIND_ONE):
        for name in ("name", "centers", "people", "site", "members"):
            assert not mark_of(task, f"{link(task)}&a={packed({'members': [0, 1, 2], name: value})}")["passed"] or (
                name == "site"
            )


def test_people_may_be_moved_where_the_task_says_so():
    task = replace(TO_THE_CORE, movable=(), moves_people=True)
    assert mark_of(task, link(task, Attempt(people={0: 9, 1: 9, 2: 9})))["passed"]


def test_answers_are_found_in_any_text_and_copies_are_pointed_out():
    right = link(TO_THE_CORE, RIGHT)
    copy = link(TO_THE_CORE, replace(RIGHT, name="Copy"))
    text = f'Sent: <{right}>.\nno link\n\n"{copy.replace("&", "&amp;")}",12\n{right[:-9]}\n{link(TO_THE_CORE)}'
    marks = mark_all(f"The task is {link(TO_THE_CORE)}.", text)
    assert marks.table[["line", "name", "passed"]].values.tolist() == [
        [1, "Right", True],
        [4, "Copy", True],
        [5, "", False],
        [6, "", False],
    ]
    assert marks.table["same_as_line"].fillna(0).tolist() == [0, 1, 0, 0]
    assert (marks.summary, marks.notes) == ("2 of 4 answers passed.", ["There is no answer on line 2."])


@pytest.mark.parametrize(
    ("task", "answers", "cause"),
    [("hello", "", "no link to a task"), (None, "hello", "no answer here"), (None, None, "the limit is 1,000")],
)
def test_what_cannot_be_marked(task, answers, cause):
    too_many = f"{link(TO_THE_CORE, RIGHT)}\n" * (MAX_ANSWERS + 1)
    with pytest.raises(InputError, match=cause):
        mark_all(task or link(TO_THE_CORE), too_many if answers is None else answers)


def test_a_task_that_is_done_or_has_no_answer_is_not_set():
    with pytest.raises(InputError, match="meets this goal already"):
        replace(TO_THE_CORE, centers=[1.0, 30.0]).require_open()
    with pytest.raises(InputError, match="none to find"):
        replace(FIND_ONE, centers=[1.0, 30.0]).require_open()


def test_links_hold_everything():
    towns = Document.opened(sample("swiss-towns")).instance.replace(k=2)
    centers = towns.space.decode(towns.sites[:2])
    task = Task(towns, centers, GOALS["alpha"], 1.25, 1, 2, "Wörter", (1,), False, True, "swiss-towns")
    again = task_from_link(task_to_link(task))
    assert vars(again) | {"instance": again.instance.to_dict()} == vars(task) | {"instance": towns.to_dict()}
    attempt = Attempt("Näme", {1: [8.5, 47.0]}, {3: [1, 2]}, Proposal([0, 1], (2, 5)), True)
    assert attempt_from_link(attempt_to_link(attempt)) == attempt


def test_a_link_that_was_handed_out_still_marks():
    north_end = sample("three-libraries").to_dict()["sites"][0]
    answer = f"{HANDED_OUT}&a={attempt_to_link(Attempt('A', {2: north_end}))}"
    assert mark_all(HANDED_OUT, answer).table["passed"].tolist() == [True]


def test_a_large_instance_comes_as_a_file(tmp_path, capsys):
    points = np.random.default_rng(0).random((900, 2))
    instance = Instance.from_dict({"space": "points", "k": 1, "agents": points})
    task = Task(instance, [[0.0, 0.0]], GOALS["beta"], 1.1, movable=(0,))
    with pytest.raises(FileNeeded, match="has been changed"):
        task_from_link(task_to_link(task), instance.replace(k=2))
    save(instance, tmp_path / "task.json")
    (tmp_path / "answers.txt").write_text(link(task, Attempt("A", {0: [0.5, 0.5]})))
    command = ["mark", link(task), str(tmp_path / "answers.txt")]
    assert main(command) == 2 and "--instance" in capsys.readouterr().err
    assert main([*command, "--instance", str(tmp_path / "task.json")]) == 0
    assert "1 of 1 answer passed." in capsys.readouterr().out


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_command_marks_a_file_of_answers(tmp_path, capsys, encoding):
    answers, table = tmp_path / "answers.csv", tmp_path / "marks.csv"
    attempts = [RIGHT, Attempt("=1+1\x1b[2J", centers={0: 30})]
    answers.write_text("".join(f"{link(TO_THE_CORE, one)};x\r\n" for one in attempts), encoding, newline="")
    assert main(["mark", link(TO_THE_CORE), str(answers), "-o", str(table)]) == 0
    printed = capsys.readouterr().out
    assert "1 of 2 answers passed." in printed and "Searched: all 4" in printed and "\x1b" not in printed
    assert "'=1+1" in table.read_text("utf-8-sig")
    assert main(["mark", link(TO_THE_CORE), str(answers), "-o", str(answers)]) == 2
