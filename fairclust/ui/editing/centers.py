"""Edits of the plan, in every space. Any of them makes the plan the user's own."""

import numpy as np

from fairclust.auditor import Auditor
from fairclust.base import InputError, words
from fairclust.base.voice import Voice
from fairclust.planning.document import Document
from fairclust.planning.whatif import moves_to
from fairclust.spaces import TIE, Position, without
from fairclust.ui.editing.gesture import Gesture

PULL = 0.6  # in fingertips: how near a center has to be dropped to a person to snap there
LISTED_PULL = 1.5  # to a listed site, which is meant to be hit
MOST_SNAP_POINTS = 300  # among more people, a center would snap wherever it was dropped, so only crowds draw it


def landing(gesture: Gesture, on_sites: bool = False) -> Position:
    """Where a center dropped at the end of the gesture stands.

    Close to a site it snaps on, since a hair beside a crowd is a very different plan from right on it.
    """
    instance = gesture.instance
    projection = gesture.projection
    point = gesture.path[-1]
    snap_points = instance.sites
    if instance.anywhere and not instance.space.is_line and len(snap_points) > MOST_SNAP_POINTS:
        snap_points = snap_points[instance.demand.weights > 1]
    snap_points = np.concatenate([instance.existing, snap_points])
    free = projection.is_drawable and (instance.anywhere or not on_sites)
    pull = LISTED_PULL if instance.site_rule == "listed" else PULL
    index = gesture.nearest(projection.sites(snap_points), point, pull if free else np.inf)
    if index is not None:
        return instance.space.decode(snap_points[[index]])[0]
    if not free:
        raise InputError("There is no site to put it on.")
    return instance.space.decode(projection.positions(point[None], gesture.reach))[0]


def move_center(gesture: Gesture, on_sites: bool = False) -> Document:
    index = gesture.center_index() if gesture.grab == "center" and gesture.dragged else None
    if index is None:
        return gesture.document
    site = landing(gesture, on_sites)
    centers = gesture.centers
    if site == centers[index]:
        return gesture.document
    if site in centers:
        raise InputError("There is a center there already.")
    return gesture.document.with_centers([*centers[:index], site, *centers[index + 1 :]])


def toggle_center(gesture: Gesture, on_sites: bool = False) -> Document:
    if gesture.dragged:
        return move_center(gesture, on_sites)
    centers = gesture.centers
    site = centers[index] if (index := gesture.center_index()) is not None else landing(gesture, on_sites)
    return gesture.document.with_centers(toggled(centers, site))


def toggled(positions: list[Position], position: Position) -> list[Position]:
    return [other for other in positions if other != position] if position in positions else [*positions, position]


def answer_coalition(gesture: Gesture, voice: Voice = Voice.PAPER) -> Document:
    """Put a center on the blocking site: a spare one, or else the one whose move leaves the lowest least β."""
    instance = gesture.instance
    settings = gesture.document.settings
    centers = gesture.centers
    alpha = gesture.document.planners_alpha if voice is Voice.PLANNER else settings.alpha
    report = Auditor.of(instance, centers).report(alpha, settings.beta)
    if report.coalition is None:
        return gesture.document
    site = report.coalition.site
    if len(centers) < instance.k:
        return gesture.document.with_centers([*centers, site])
    moves = moves_to(instance, centers, site, report.size)
    if not moves:
        raise InputError(f"All {voice.several} are kept, so none can move. Add one, or keep fewer.")
    beta, moved = moves[0]
    if beta * (1 + TIE) >= report.least_beta:
        movable = len(without(instance.space.encode(centers, "centers"), instance.keep))
        tried = f"the {voice.several}" if len(moves) == movable else f"the {len(moves)} least needed {voice.several}"
        free = " that are not kept" if len(instance.keep) else ""
        advice = "" if settings.algorithm == "fairest" else "A search for the fairest plan moves several at once."
        refusal = (
            f"No such move helps: with any of {tried}{free} there, {voice.pick('least β', 'unfairness')} is "
            f"{words.at_least(beta)} or more, so none was moved."
        )
        raise InputError(words.sentences(refusal, advice))
    return gesture.document.with_centers(moved)
