"""What the app says about all plans, against enumeration."""

import math
from itertools import combinations

import obvious
import pytest
from cases import random_case

from fairclust import Instance
from fairclust.algorithms import own_limit
from fairclust.figures.limit_band import limit_steps
from fairclust.planning.document import Document
from fairclust.theory import constructions
from fairclust.ui.board import Board
from fairclust.ui.panels import existence
from fairclust.ui.results import Results


def shown(board, results, blockers=None):
    result = results.result_of(board.document)
    known = existence.known_for(board, result)
    picture = existence.picture_with_blockers(board, result, blockers)
    return existence.with_finding(picture, board.document.instance, result, known)


@pytest.mark.parametrize("kind", ["graph", "matrix", "euclidean"])
def test_the_finding_is_true_of_every_plan(kind):
    for seed in range(15):
        data, _ = random_case(kind, seed, rows=6, listed="agents")
        lowest = min(obvious.least_beta(data, plan) for plan in obvious.all_plans(data))
        results = Results()
        board = Board(Document(Instance.from_dict(data)).with_algorithm("fairest"), results.centers_of)
        picture = shown(board, results)
        expected = "No fair plan exists. This one is the fairest." if lowest > obvious.TIE else "A fair plan exists."
        assert picture.finding == (expected if picture.verdict.tone else "")


def test_a_proof_is_only_shown_beside_the_plans_that_it_covers():
    results = Results()
    towns = constructions.one_town_too_many(3).replace(sites="agents")
    board = Board(Document(towns).with_algorithm("fairest"), results.centers_of)
    assert shown(board, results).finding.startswith("No fair plan exists.")
    for centers, is_covered in (([1, 2], True), ([1, 2, 3, 4], False), ([1, 2, 3.5], False)):
        board.edit(Document.with_centers, centers)
        assert shown(board, results).finding == ("No fair plan exists." if is_covered else "")
    board.edit(lambda document: document.with_centers([1, 2, 3]).with_settings(beta=3))
    assert shown(board, results).finding == ""


def test_a_lamp_is_lit_under_every_plan():
    results, document = Results(), Document(constructions.complete_graph(5, 2))
    blockers = existence.few_blockers(document)
    for plan in combinations(document.instance.space.names.values, 2):
        picture = shown(Board(document.with_centers(list(plan)), results.centers_of), results, blockers)
        group = picture.bars.group
        assert picture.blockers.lit_letters and group.total_after < group.total_before and group.size >= 3


@pytest.mark.parametrize("points", [2, 3, 24])
def test_the_band_holds_the_limit_at_every_alpha(points):
    data = {"space": "line", "k": 2, "agents": [1, 2, 3], "weights": [4, 4, 4], "sites": "agents"}
    lower, upper = limit_steps(own_limit(Instance.from_dict(data), 60, points=points), right=2.5)
    for alpha in (1, 1.1, 1.2, 1.3, 1.4, 1.6, 1.9, 2.4):
        truth = min(obvious.least_beta(data, plan, alpha) for plan in obvious.all_plans(data))
        below, above = (next(step.height for step in steps if alpha <= step.end) for steps in (lower, upper))
        assert below <= truth * obvious.TIE and truth <= above * obvious.TIE
        assert points < 24 or math.isclose(below, above)
