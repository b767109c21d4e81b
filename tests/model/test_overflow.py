"""Who goes where with overflow, and the audit of those trips."""

import math

import numpy as np
import obvious_overflow as obvious
import pytest
from scipy.optimize import linprog

import fairclust
from fairclust import InputError, Instance, audit, serve
from fairclust.auditor import Auditor, verdict_of
from fairclust.model import overflow, people_without_room, total_room


def street(**fields):
    usual = {"agents": [0, 1, 10], "weights": [6, 4, 2], "sites": [0, 10, 3], "capacities": [7, 9, 6]}
    return Instance.from_dict({"version": 3, "space": "line", "k": 2} | usual | fields)


def servable_towns(count, **sizes):
    for seed in range(count):
        data = obvious.town(seed, **sizes)
        centers = np.random.default_rng(seed).permutation(data["sites"])[: data["k"]].tolist()
        if obvious.holds_everyone(data, centers):
            yield data, Instance.from_dict(data), centers


def who_goes_where(instance, centers):
    parts = serve(instance, centers, overflow=True).parts
    return sorted(zip(parts.rows, [centers[index] for index in parts.centers], parts.people.round(9), strict=True))


def test_an_area_splits_and_every_figure_counts_its_parts():
    service = serve(street(groups={"Side": ["west", "west", "east"]}), [0, 10], overflow=True)
    assert [column.tolist() for column in service.parts] == [
        [0, 1, 1, 2],
        [0, 0, 1, 1],
        [6, 1, 3, 2],
        [0, 1, 9, 0],
        [False, False, True, False],
    ]
    assert (service.nearest.tolist(), service.distances.tolist()) == ([0, 1, 1], [0, 7, 0])
    assert (service.loads.tolist(), service.sent_past.tolist()) == ([7, 5], [0, 3, 0])
    assert (service.cost, service.mean, service.percentile(75)) == ((28, 244, 9), 28 / 12, 1)
    assert (service.share_within(8), service.people_beyond(8).tolist()) == (0.75, [0, 3, 0])
    assert service.by_group("Side", 8).loc["west"].tolist() == [10, 2.8, 9, 28, 0.7]


@pytest.mark.parametrize(("count", "sizes"), [(300, {}), (36, {"rows": 90, "sites": 9, "heaviest": 40})])
def test_the_total_is_least_and_then_the_squares(count, sizes):
    sent = 0
    for data, instance, centers in servable_towns(count, **sizes):
        service = serve(instance, centers, overflow=True)
        parts = service.parts
        assert service.cost[:2] == pytest.approx(obvious.least_total(data, centers), rel=1e-11)
        assert all(load <= obvious.room(data, site) + 1e-11 for load, site in zip(service.loads, centers, strict=True))
        assert np.bincount(parts.rows, parts.people, len(data["weights"])) == pytest.approx(data["weights"])
        assert parts.people.min() > 1e-3  # no part is left over from rounding
        assert instance.divisible or not (parts.people % 1).any()
        for row, center, _, distance, is_past in zip(*parts, strict=True):
            assert distance == obvious.trip(data, row, centers[center])
            assert is_past == (distance > min(obvious.trip(data, row, site) for site in centers))
        sent += parts.is_past.any()
    assert sent > count / 4


@pytest.mark.parametrize(("count", "sizes"), [(150, {}), (24, {"rows": 60, "sites": 8})])
def test_neither_the_order_of_the_centers_nor_the_unit_decides_who_goes_where(count, sizes):
    for data, instance, centers in servable_towns(count, **sizes):
        expected = who_goes_where(instance, centers)
        assert who_goes_where(instance, centers[::-1]) == expected
        for scale in (0.1, 1 / 60, 1e-90, 7e90):
            assert who_goes_where(instance.replace(distances=np.array(data["distances"]) * scale), centers) == expected


@pytest.mark.parametrize("scale", [1e-40, 1e11])
def test_the_number_of_people_may_be_of_any_scale(scale):
    for data, instance, centers in servable_towns(60):
        rooms = [float(obvious.room(data, site) * 10) * scale for site in data["sites"]]
        scaled = instance.replace(weights=np.round(instance.weights * 10) * scale, capacities=rooms)
        total = serve(scaled, centers, overflow=True).cost.total / scale / 10
        assert total == pytest.approx(obvious.least_total(data, centers)[0], rel=1e-10)


def test_one_endless_trip_does_not_blur_the_others():
    data, instance, centers = list(servable_towns(9, rows=40, sites=6))[-1]
    remote = instance.replace(
        agents=[*data["agents"], "island"],
        weights=[*data["weights"], 1e-3],
        distances=[*data["distances"], [1e15] * 6],
        capacities=[obvious.room(data, site) + 1e-3 for site in data["sites"]],
    )
    parts = serve(remote, centers, overflow=True).parts
    total = parts.people[parts.rows < 40] @ parts.distances[parts.rows < 40]
    assert total == pytest.approx(obvious.least_total(data, centers)[0], rel=1e-3)


def test_it_is_the_plain_service_when_everyone_fits():
    for _, instance, centers in servable_towns(60):
        plain = serve(instance, centers)
        loads = dict(zip(centers, plain.loads, strict=True))
        snug = instance.replace(capacities=[loads.get(site, 0) for site in instance.space.decode(instance.sites)])
        service = serve(snug, centers, overflow=True)
        assert (service.nearest == plain.nearest).all()
        assert (service.cost, service.sent_past.sum()) == (plain.cost, 0)


def test_repeated_rows_share_their_centers_in_proportion():
    rows = street(agents=[0, 1, 10, 1, 5, 1], weights=[6, 0.5, 2, 2.5, 0, 1])
    service = serve(rows, [0, 10], overflow=True)
    assert service.sent_past.tolist() == [0, 0.375, 0, 1.875, 0, 0.75] and service.distances[4] == 5


def test_no_group_of_an_area_is_sent_on_before_another():
    ages = {"agents": ["Young", "Middle", "Old"], "weights": [20, 50, 30], "distances": [[1, 5]] * 3}
    ward = Instance.from_dict({"space": "matrix", "k": 2, "sites": ["Near", "Far"], "capacities": [60, 99], **ages})
    assert serve(ward, ["Near", "Far"], overflow=True).sent_past.tolist() == [8, 20, 12]


def test_a_center_that_is_listed_twice_has_its_room_once():
    assert serve(street(), [0, 0, 10], overflow=True).loads.tolist() == [7, 0, 5]
    assert total_room(street(), np.array([[0.0], [0.0], [3.0]])) == 13


def test_a_center_off_the_list_of_sites_has_no_capacity():
    assert serve(street(), [0, 2.5], overflow=True).loads.tolist() == [7, 5]


@pytest.mark.parametrize("function", [serve, audit])
def test_what_cannot_be_served_is_a_clear_error(function, monkeypatch):
    with pytest.raises(InputError, match="room for 7 of the 12 people, which leaves 5 people without a place"):
        function(street(), [0], overflow=True)
    with pytest.raises(InputError, match="leaves 1 person without"):
        function(street(capacities=[5.5, 6.5, 0]), [0, 10], overflow=True)
    with pytest.raises(InputError, match="overflow needs a capacity"):
        function(street(capacities=None), [0, 10], overflow=True)
    with pytest.raises(InputError, match="True or False"):
        function(street(), [0, 10], overflow="no")
    monkeypatch.setattr(overflow, "MOST_TRIPS", 5)
    with pytest.raises(InputError, match="too many"):
        function(street(), [0, 10], overflow=True)


def test_rounding_leaves_no_one_without_room_and_sends_no_one_on():
    tenths = street(weights=[0.1, 0.2, 0.3], capacities=[0.3, 0.3, 0])
    assert not people_without_room(tenths, tenths.sites[:2])
    assert serve(tenths, [0, 10], overflow=True).cost.max == 1


@pytest.mark.parametrize(("alpha", "beta"), [(1, 1), (1.4, 1), (1, 1.5)])
def test_the_audit_agrees_with_trying_every_group(alpha, beta):
    seen = set()
    for data, instance, centers in servable_towns(220, rows=5, heaviest=2):
        if instance.divisible:
            continue
        parts = serve(instance, centers, overflow=True).parts
        trips = list(zip(parts.rows, parts.people, parts.distances, strict=True))
        groups = list(obvious.groups(data, centers, trips))
        n, k = int(obvious.everyone(data)), data["k"]
        size, quota = math.ceil(obvious.exact(alpha) * n / k), -(-n // k)
        ratios = [now / then if then else math.inf for people, now, then in groups if people >= size and now > then]
        largest = max((people for people, now, then in groups if people >= quota and now > beta * then), default=0)
        report = audit(instance, centers, alpha, beta, overflow=True)
        assert report.least_beta == pytest.approx(max(ratios, default=1))
        assert (report.in_core, report.largest_group) == (largest < size, largest)
        assert report.least_alpha == pytest.approx(max(1, largest * k / n))
        tried = [site for site in data["sites"] if site not in centers and obvious.room(data, site) >= size]
        assert report.nowhere_to_move == (not tried)
        if group := report.coalition:
            assert group.site in tried
            assert (group.size, group.ratio) == (size, report.least_beta)
            for row, count, before, after in zip(group.members, group.counts, group.before, group.after, strict=True):
                assert after == obvious.trip(data, row, group.site)
                assert any(row == at and count <= people and before == trip for at, people, trip in trips)
        seen.add((report.in_core, report.nowhere_to_move))
    assert len(seen) == 3


def test_the_audit_of_divisible_demand_agrees_with_linear_programmes():
    blocked = 0
    for data, instance, centers in servable_towns(150, rows=8, sites=6):
        if not instance.divisible:
            continue
        parts, report = serve(instance, centers, overflow=True).parts, audit(instance, centers, overflow=True)
        quota, bounds = obvious.everyone(data) / data["k"], [(0, most) for most in parts.people]
        largest, gains = 0, [-1]
        for site in data["sites"]:
            if site in centers or (room := obvious.room(data, site)) < quota:
                continue
            there = np.array([obvious.trip(data, row, site) for row in parts.rows])
            size = {"A_eq": [np.ones(len(there))], "b_eq": [float(quota)], "bounds": bounds}
            if -linprog(there - parts.distances, **size).fun > 1e-9:
                group = linprog(-np.ones(len(there)), [there - parts.distances], [0], bounds=bounds)
                largest = max(largest, min(-group.fun, room))
            gains.append(-linprog(min(report.least_beta, 1e6) * there - parts.distances, **size).fun)
        assert report.in_core == (not largest)
        assert report.largest_group == pytest.approx(largest, rel=1e-6)
        assert report.in_core or math.isinf(report.least_beta) or max(gains) == pytest.approx(0, abs=1e-6)
        blocked += not report.in_core
    assert blocked > 4


def test_a_split_row_is_a_member_once_for_each_part():
    instance = street(weights=[4, 7, 1], capacities=[8, 9, 6], sites=[0, 10, 2])
    report = Auditor.of(instance, [0, 10], overflow=True).report(1, 1)
    assert audit(instance, [0, 10]).in_core
    assert (report.coalition.members, report.coalition.counts) == ([1, 1], [3, 3])
    assert (report.coalition.before.tolist(), report.least_beta, report.largest_group) == ([1, 9], 5, 6)
    assert report.searched == "the only site that is unopened, which has room for 6 people"
    assert report.to_dict()["overflow"]


@pytest.mark.parametrize(("centers", "story"), [([0, 10], "No unopened site has room"), ([0, 10, 3], "Every site is")])
def test_a_plan_that_was_not_tested_is_not_called_fair(centers, story):
    instance = street(capacities=[7, 9, 5])
    report = fairclust.audit(instance, centers, overflow=True)
    verdict = verdict_of(instance, report)
    assert (verdict.headline, verdict.tone, report.lacks_room) == ("Nowhere to move.", "", len(centers) == 2)
    assert verdict.story.startswith(story)
    assert report.searched.startswith("no site, as")
    assert report.to_dict()["nowhere_to_move"]
    assert "Not tested" in report._repr_html_()
