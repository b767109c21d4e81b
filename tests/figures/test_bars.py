"""The bars say what the verdict says, and add up to what anyone can add up."""

import re

import numpy as np
import obvious
import pytest
from cases import KINDS, random_case
from pytest import approx

from fairclust import Instance, audit
from fairclust.auditor import proposed
from fairclust.figures.bars import MOST_SEATS, MOST_SEGMENTS, Bars


def drawn(bars):
    """The lengths of the two bars and the place of the line, in percent, read from the HTML."""
    _, now, there = bars.html().split('class="bars-bar"')
    lengths = [sum(map(float, re.findall(r"width: ([\d.]+)%", bar))) for bar in (now, there)]
    return *lengths, float(re.search(r'<u style="left: ([\d.]+)%', now)[1])


@pytest.mark.parametrize("kind", KINDS)
def test_the_bars_are_the_members_totals(kind):
    checked = 0
    for seed in range(25):
        data, centers = random_case(kind, seed, rows=7, heaviest=3)
        instance, beta = Instance.from_dict(data), [1, 1.7][seed % 2]
        report = audit(instance, centers, beta=beta)
        if not (group := report.worst):
            continue
        members = list(zip(group.members, group.counts, strict=True))
        distance = obvious.measure(data)
        now = sum(count * min(distance(row, center) for center in centers) for row, count in members)
        there = sum(count * distance(row, group.site) for row, count in members)
        bars = Bars(instance, group, report.size, beta=beta)
        assert drawn(bars) == approx((100, 100 * there / now, 100 / beta), abs=0.01)
        assert bars.seats.filled == bars.seats.total
        assert sorted(np.concatenate([segment.rows for segment in bars.segments])) == sorted(group.members)
        checked += 1
    assert checked


def test_a_large_group_shares_segments_and_seats():
    rng = np.random.default_rng(0)
    data = {"space": "line", "k": 2, "agents": rng.random(900), "weights": rng.integers(1, 9000, 900)}
    instance = Instance.from_dict(data)
    report = audit(instance, [0.3, 0.6])
    group = report.coalition
    bars = Bars(instance, group, report.size)
    assert len(bars.segments) <= MOST_SEGMENTS + 1 and bars.seats.total <= MOST_SEATS
    assert sum(segment.there for segment in bars.segments) == approx(group.total_after)
    losers = {row for row, loses in zip(group.members, group.loses, strict=True) if loses}
    assert losers and losers == {row for segment in bars.segments if segment.loses for row in segment.rows}
    one_short = Bars(instance, group, report.size + 1).seats
    assert one_short.filled == one_short.total - 1


def test_a_group_that_loses_overshoots_the_line():
    instance = Instance.from_dict({"space": "line", "k": 1, "agents": [0, 1, 4]})
    bars = Bars(instance, proposed(instance, [1], 4, (0, 1)), 3)
    assert drawn(bars) == approx((100 / 7, 100, 100 / 7), abs=0.01)
    assert "It takes 3 people. This group has 2." in bars.html()


def test_a_unit_stays_text():
    instance = Instance.from_dict({"space": "line", "k": 1, "agents": [0, 1, 4], "unit": "<b>"})
    html = Bars(instance, audit(instance, [4]).coalition, 3).html()
    assert "7 &lt;b&gt;" in html
