"""What a verdict says can be relied on to the digit."""

import re

import pytest
from cases import KINDS, random_case

from fairclust import Instance, audit, sample, solve
from fairclust.auditor import verdict_of
from fairclust.base import words


@pytest.mark.parametrize("kind", KINDS)
def test_the_figures_shown_put_the_plan_in_the_core(kind):
    for seed in range(60):
        data, centers = random_case(kind, seed, rows=9)
        instance = Instance.from_dict(data)
        report = audit(instance, centers)
        shown = verdict_of(instance, report).small_print.replace(",", "")
        pattern = r"Least β (\S+) at α = 1; least α (\S+) at β = 1( \(the plan passes above it\))?\."
        beta, alpha, above = re.match(pattern, shown).groups()
        if beta != "∞":
            assert audit(instance, centers, beta=float(beta)).in_core
            assert float(beta) <= report.least_beta * 1.001
        assert bool(above) == (not report.in_core)
        assert audit(instance, centers, alpha=float(alpha) * (1 + 1e-9 * bool(above))).in_core


def test_rounding_goes_to_the_safe_side():
    assert [words.at_most(x) for x in (2, 2 + 4e-16, 1.7512, 1.0000123, 1234.2)] == [
        "2",
        "2",
        "1.752",
        "1.000013",
        "1,235",
    ]
    assert [words.at_least(x) for x in (2 - 4e-16, 9 / 7, 1234.8)] == ["2", "1.285", "1,234"]


def test_a_test_that_nothing_could_fail_is_no_green_pass():
    k4 = sample("k4")
    all_open = verdict_of(k4, audit(k4.replace(k=4), list("abcd")))
    assert (all_open.headline, all_open.tone) == ("Nowhere to move.", "")
    assert verdict_of(k4, audit(k4, ["a"], alpha=3)).tone == ""
    assert verdict_of(k4, audit(k4.replace(k=3), list("abc"))).tone == "core"


def test_rows_without_weights_are_not_called_people():
    clinics = sample("clinics")
    for instance, noun in ((clinics, "people"), (clinics.replace(weights=None), "areas")):
        assert re.match(rf"These \S+ {noun} ", verdict_of(instance, audit(instance, ["Site A"])).story)
    towns = sample("swiss-towns").replace(weights=None)
    assert " places " in verdict_of(towns, audit(towns, solve(towns).centers)).story


def test_least_alpha_is_not_said_to_be_above_its_own_rounding():
    instance = Instance.from_dict({"space": "line", "k": 2, "agents": [0, 9], "weights": [4, 3], "sites": [-8, 9]})
    report = audit(instance, [9])
    assert report.least_alpha == 8 / 7
    assert "least α 1.143 at β = 1 (the plan passes above it)" in verdict_of(instance, report).small_print
