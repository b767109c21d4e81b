"""Every guess and every answer of the self-test is true, and a tick has to be earned."""

from itertools import combinations

import obvious
import pytest
from pytest import approx
from test_lessons import members, seen, solved

from fairclust import Instance, audit, solve
from fairclust.auditor import proposed, verdict_on_proposal
from fairclust.theory import constructions
from fairclust.ui.board import Board
from fairclust.ui.lessons import LESSONS, MAIN_PATH, limits, self_test
from fairclust.ui.lessons.lesson import Attempt
from fairclust.ui.lessons.visit import SHOWN, TRIES, Visit


def yes_or_no(is_so):
    return "Yes" if is_so else "No"


def has_fair_plan(instance, alpha=1):
    plans = combinations(instance.space.names.values, instance.k)
    return any(audit(instance, plan, alpha).in_core for plan in plans)


def fairest_beta(shown):
    plan = solve(shown.instance, "fairest", alpha=shown.document.settings.alpha, time_limit=120)
    assert plan.optimal
    return audit(shown.instance, plan.centers, shown.document.settings.alpha).least_beta


def smallest_group_that_cannot_halve(shown):
    assert (shown.report.size, shown.report.least_beta) == (10, 9)
    return f"{audit(shown.instance, shown.centers, beta=2).largest_group + 1:g}"


# Each lesson's right answer, worked out from its picture as it opens.
ANSWERS = {
    "city": lambda s: (s.report.size, s.instance.n) == (12, 48) and s.report.least_beta > 2 and "Over half",
    "transfers": lambda s: s.centers[0] in members(s) and "The person who lives at their center",
    "empty-core": lambda s: yes_or_no(has_fair_plan(s.instance)),
    "beta": lambda s: (s.report.worst.total_before, s.report.worst.total_after) == (9, 4) and "1.5 to 3",
    "alpha": lambda s: s.instance.quota == 4 and f"{s.report.largest_group:g} people",
    "alpha-buys-beta": smallest_group_that_cannot_halve,
    "balls": lambda s: yes_or_no(s.report.in_core),
    "k-medians": lambda s: s.report.coalition.total_after == 0 and "Not at all",
    "two-stage": lambda s: yes_or_no(s.report.least_beta > 2),
    "spanning-tree": lambda s: 2 * len(s.centers) == s.instance.n and yes_or_no(not s.report.in_core),
    "line-beta": lambda s: s.report.least_beta == 4 and f"To {fairest_beta(s):.6g}",
    "line-alpha": lambda s: s.report.coalition.size == 7 and yes_or_no(fairest_beta(s) == 1),
    "trees": lambda s: yes_or_no(fairest_beta(s) != approx(s.report.least_beta)),
    "unit-tree": lambda s: yes_or_no(limits.fairest_on_unit_tree(s.values["arms"]) != (approx(9 / 7), True)),
    "complete-graph": lambda s: yes_or_no(has_fair_plan(s.instance, alpha=2)),
    "hardness": lambda s: yes_or_no("A cover of 2 **exists**" in LESSONS["hardness"].findings(s)),
}


@pytest.mark.parametrize("slug", [slug for slug, lesson in LESSONS.items() if lesson.guess])
def test_the_answer_to_each_guess(slug):
    guess = LESSONS[slug].guess
    assert ANSWERS[slug](seen(slug)) == guess.right and guess.right in guess.choices


def test_the_answers_of_the_self_test():
    def line(agents, k):
        return Instance.from_dict({"space": "line", "k": k, "agents": agents})

    def blocks(instance, centers, site, beta):
        group = proposed(instance, centers, site, range(instance.n))
        return verdict_on_proposal(instance, group, beta=beta).tone == "blocked"

    two_and_one = Instance.from_dict(
        {
            "space": "matrix",
            "k": 1,
            "sites": ["now", "new"],
            "agents": list("abc"),
            "distances": [[4, 1], [4, 1], [0, 5]],
        }
    )
    fourteen = line([0] * 14 + [100] * 6, 2)
    assert audit(fourteen, [-1e-3, 100]).largest_group == 14
    assert [question.right for question in self_test.QUESTIONS] == [
        str(obvious.coalition_size({"agents": range(60), "k": 4}, 1)),
        yes_or_no(blocks(two_and_one, ["now"], "new", 1)),
        yes_or_no(blocks(line([12], 1), [0], 4, 2)),
        next(alpha for alpha in ("1.2", "1.4", "1.5") if audit(fourteen, [-1e-3, 100], float(alpha)).in_core),
        yes_or_no(has_fair_plan(constructions.complete_graph(4, 2))),
    ]


@pytest.mark.parametrize(("symbol", "teacher"), [("β", "beta"), ("α", "alpha")])
def test_no_lesson_uses_a_symbol_before_it_is_taught(symbol, teacher):
    for lesson in MAIN_PATH[: MAIN_PATH.index(LESSONS[teacher])]:
        shown = seen(lesson.slug)
        task = lesson.task(shown.values)
        assert symbol in lesson.untaught
        assert symbol not in f"{lesson.title}{lesson.text}{lesson.guess}{task.text}{task.moral}{lesson.findings(shown)}"


def visit_after(slug, moves, **more):
    board = Board(seen(slug).document, lambda document: [])
    board.past = [None] * moves
    return Visit({"lesson": slug} | more.pop("query", {}), board, **more)


def test_a_tick_takes_ones_own_hand_on_the_lesson_as_it_was_set():
    lesson, won = LESSONS["transfers"], solved("transfers")
    task = lesson.task(won.values)
    assert visit_after("transfers", 1).has_won(lesson, task, won)
    assert not visit_after("transfers", 1, query=SHOWN).has_won(lesson, task, won)
    assert not visit_after("transfers", 1, linked_moves=1).has_won(lesson, task, won)

    lesson, easy = LESSONS["empty-core"], seen("empty-core", k=3)
    assert easy.report.in_core
    assert not visit_after("empty-core", 1, has_turned=True).has_won(lesson, lesson.task(easy.values), easy)


def test_it_cannot_be_done_waits_until_the_reader_is_near_the_best():
    best = seen("unit-tree", arms=4)
    task = LESSONS["unit-tree"].task(best.values)
    fairest = solve(best.instance, "fairest", time_limit=120).centers
    poor = seen("unit-tree", Attempt(centers=fairest[:2]), arms=4)
    visit = visit_after("unit-tree", 2 * TRIES)
    visit.note(task, poor)
    assert visit.banner(task, poor).lead == "Your task."
    visit.note(task, seen("unit-tree", Attempt(centers=fairest), arms=4))
    assert visit.banner(task, poor).lead == "It cannot be done."
