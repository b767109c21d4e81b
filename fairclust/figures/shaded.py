"""Pictures for a planner: people shaded by the length of their trip, or by how it changes."""

from collections.abc import Sequence

import numpy as np

from fairclust.base import words
from fairclust.figures.backdrop import backdrop, center_marks
from fairclust.figures.marks import Labels, Marks, Scene
from fairclust.figures.numbering import Numbering
from fairclust.figures.people import Group, people_layers
from fairclust.figures.projection import Projection
from fairclust.figures.scene import MOST_MARKS, framed, say_centers
from fairclust.model.populations import trips_by_population
from fairclust.planning.outcomes import Outcome, trip_makers
from fairclust.spaces import TIE, Position, group_equal

NAMED_AREAS = 4
FAR_BEYOND = 1.5  # times the standard
Shade = tuple[np.ndarray, str, str, str]  # which rows, and their colour, shape and legend


def trips_scene(projection: Projection, option: Outcome, within: float, star: Position = None) -> Scene:
    """The worst-served areas are named. `star` is the site of a group with a case."""
    half, whole, far = (option.service.beyond(within * times) for times in (0.5, 1, FAR_BEYOND))
    low, standard, high = (words.figure(within * times, 4) for times in (0.5, 1, FAR_BEYOND))
    say = option.instance.say_distance
    shades: list[Shade] = [
        (~half, "near", "circle", f"Up to {say(low)}"),
        (half & ~whole, "within", "circle", f"{low} to {standard}"),
        (whole & ~far, "beyond", "diamond", f"{standard} to {high}"),
        (far, "far", "diamond", f"Over {say(high)}"),
    ]
    return _shaded(projection, option, shades, np.array(list(option.worst_areas)[:NAMED_AREAS]), star)


def sent_on_scene(projection: Projection, option: Outcome, star: Position = None) -> Scene:
    """The areas from which most people go past their nearest facility are named."""
    sent = option.service.sent_past
    is_all = sent * (1 + TIE) >= option.instance.weights
    shades: list[Shade] = [
        (sent == 0, "faint", "circle", "To the nearest"),
        ((sent > 0) & ~is_all, "beyond", "diamond", "Some are sent on"),
        ((sent > 0) & is_all, "far", "diamond", "All are sent on"),
    ]
    most = np.argsort(-sent, kind="stable")[: min(NAMED_AREAS, np.count_nonzero(sent))]
    return _shaded(projection, option, shades, most, star)


def change_scene(projection: Projection, option: Outcome, before: Outcome, star: Position = None) -> Scene:
    """The areas that lose most are named, and those that gain most."""
    gain, loss = option.winners_and_losers(before)
    change = np.abs(option.service.distances - before.service.distances)
    much = float(f"{change[np.append(gain.rows, loss.rows)].max(initial=0) / 2:.1g}")
    gains = np.isin(np.arange(len(change)), gain.rows)
    loses = np.isin(np.arange(len(change)), loss.rows)
    big = change > much
    by = option.instance.say_distance(much)
    shades: list[Shade] = [
        (~gains & ~loses, "faint", "circle", "No change"),
        (gains & ~big, "within", "up", "Shorter"),
        (gains & big, "near", "up", f"Shorter by over {by}"),
        (loses & ~big, "beyond", "down", "Longer"),
        (loses & big, "far", "down", f"Longer by over {by}"),
    ]
    named = np.append(loss.rows[:2], gain.rows[:2])
    if not projection.gathers_areas:
        return _shaded(projection, option, shades, named, star)
    places = np.where(loses[:, None], projection.agents(before.positions), projection.agents(option.positions))
    scene = _shaded(projection, option, shades, named, star, places)
    scene.layers += [
        _totals(option, places, shift.rows, change, verb, lift)
        for shift, verb, lift in ((loss, "lose", 24), (gain, "gain", 39))
    ]
    scene.remarks.insert(1, "Those who lose are at the facility that they leave. Changes are averages.")
    return scene


def _totals(
    option: Outcome, places: np.ndarray, rows: np.ndarray, change: np.ndarray, verb: str, lift: float
) -> Labels:
    """At each facility, how many of these rows' people are there, and their average change."""
    if not len(rows):
        return Labels(places[:0], [])
    instance = option.instance
    first, spot_of = group_equal(places[rows])
    people = np.bincount(spot_of, instance.weights[rows])
    means = np.bincount(spot_of, (instance.weights * change)[rows]) / people
    texts = [
        f"{words.figure(count)} {verb} {instance.say_distance(mean)}" for count, mean in zip(people, means, strict=True)
    ]
    return Labels(places[rows[first]], texts, "far" if verb == "lose" else "near", lift)


def _shaded(
    projection: Projection,
    option: Outcome,
    shades: Sequence[Shade],
    named: np.ndarray,
    star: Position,
    places: np.ndarray | None = None,
) -> Scene:
    instance = option.instance
    remarks = [projection.remark]
    centers = instance.space.encode(option.centers, "centers")
    places = projection.agents(centers) if places is None else places
    layers = backdrop(projection, remarks)
    if trips_by_population(instance):
        remarks.append("Where an area's populations differ, the worst off is drawn on top.")
    rows = [np.flatnonzero(chosen & (instance.weights > 0)) for chosen, *_ in shades]
    groups = [
        Group(some, instance.weights[some], color, shape, 0.9, legend)
        for some, (_, color, shape, legend) in zip(rows, shades, strict=True)
    ]
    layers += people_layers(projection, places, groups, option.service.distances, MOST_MARKS, remarks)
    site = instance.space.encode([] if star is None else [star], "site")
    labels = projection.labels(np.concatenate([centers, site]))
    numbering = Numbering(projection, centers, site)
    if projection.places_areas and instance.has_named_agents:
        written = {text for layer in labels[:2] if isinstance(layer, Labels) for text in layer.texts}
        written |= {name for _, name in numbering.key}
        worst = {
            name: row for name, row in zip(trip_makers(instance, named), named, strict=True) if name not in written
        }
        long = {name: row for name, row in worst.items() if projection.is_long(name)}
        short = {name: row for name, row in worst.items() if name not in long}
        labels[2:] = [layer.without(worst) if isinstance(layer, Labels) else layer for layer in labels[2:]]
        labels.insert(2, Labels(places[list(short.values())], list(short), "ink", 14))
        labels += numbering.lettered(places[list(long.values())], list(long))
    marks = center_marks(projection, centers, *say_centers(instance, centers, "facility", option.service), color="ink")
    layers += [*labels, *numbering.facilities(marks, centers)]
    if len(site):
        legend = "A group's better site"
        tips = [f"{legend}: {instance.site_names(site)[0]}"]
        mark = Marks(projection.sites(site), "gain", 10, "star", 1, "ink", projection.site_lift, "", tips, legend)
        layers.append(numbering.numbered(mark, site[0]))
    return framed(projection, places, centers, layers, remarks, numbering)
