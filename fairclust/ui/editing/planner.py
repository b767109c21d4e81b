"""A planner's what-ifs. Here k follows the number of open facilities."""

from dataclasses import replace

import numpy as np

from fairclust.base import InputError
from fairclust.files.building.on_roads import with_new_site
from fairclust.model.splitting import TODAYS
from fairclust.optimize.fill import fill_up, make_room
from fairclust.planning.document import Document
from fairclust.spaces import Position, distinct
from fairclust.ui.editing.centers import landing, move_center, toggled
from fairclust.ui.editing.gesture import Gesture


def back_to_today(document: Document) -> Document:
    return document.with_facilities(_today(document))


def with_today_kept(document: Document, kept: bool) -> Document:
    instance = document.instance
    today = _today(document)
    keep = [site for site in instance.space.decode(instance.keep) if site not in today]
    if kept:
        keep += today
    ruled_out = [site for site in instance.space.decode(instance.ruled_out) if site not in keep]
    return with_marks(document.with_brief(frees_today=not kept), keep, ruled_out)


def _today(document: Document) -> list[Position]:
    return document.instance.space.decode(document.instance.today)


def with_marks(document: Document, keep: list[Position], ruled_out: list[Position]) -> Document:
    """Set which sites are kept and ruled out. An algorithm then plans anew; an own plan opens and closes to match."""
    document = document.with_fields(keep=[site for site in keep if site not in ruled_out], ruled_out=ruled_out)
    if not document.is_own:
        return document
    centers = document.centers or []
    wanted = [site for site in [*centers, *(site for site in keep if site not in centers)] if site not in ruled_out]
    return document.with_facilities(wanted) if wanted != centers else document


def with_count(document: Document, k: int) -> Document:
    """A new number of facilities. An own plan opens the most useful ones, or closes the least missed, to match."""
    document = document.with_count(k)
    instance = document.instance
    if not (document.is_own and document.centers and instance.n) or len(instance.keep) > k:
        return document
    instance.require_finished()
    centers = fill_up(
        instance, make_room(instance, distinct(instance.space.encode(document.centers, "centers")), instance.keep)
    )
    return document.with_centers(instance.space.decode(centers))


def grown(document: Document, rows: np.ndarray, percent: float, name: str = "") -> Document:
    """The growth goes into a scenario, by default the one in force. Today's demand stays as it is."""
    instance = document.instance
    name = name or document.demands.name_for_growth()
    if name == TODAYS or name in document.demands.others:
        raise InputError(f"“{name}” is taken. Give the scenario another name.")
    if percent < -100:
        raise InputError("Demand cannot shrink by more than 100%.")
    weights = instance.weights.copy()
    weights[rows] *= 1 + percent / 100
    weights = weights if instance.divisible else weights.round()
    if np.array_equal(weights, instance.weights):
        raise InputError(f"{percent:g}% is less than one person there, so nothing changes.")
    return document.with_demand(name, weights)


def without_demand(document: Document) -> Document:
    """Remove the scenario in force, and go back to the first of the others."""
    unwanted = document.demands.in_force
    document = document.with_demand(next(name for name in document.demands.names if name != unwanted))
    others = {name: weights for name, weights in document.demands.others.items() if name != unwanted}
    return replace(document, demands=replace(document.demands, others=others))


def move(gesture: Gesture) -> Document:
    moved = move_center(gesture, on_sites=gesture.instance.site_rule == "listed")
    return moved if moved is gesture.document else moved.with_facilities(moved.centers or [])


def open_or_close(gesture: Gesture) -> Document:
    if gesture.dragged:
        return move(gesture)
    return gesture.document.with_facilities(toggled(gesture.centers, _site(gesture)))


def toggle_kept(document: Document, site: Position) -> Document:
    kept, ruled_out = map(document.instance.space.decode, (document.instance.keep, document.instance.ruled_out))
    return with_marks(document, toggled(kept, site), [other for other in ruled_out if other != site])


def toggle_ruled_out(document: Document, site: Position) -> Document:
    kept, ruled_out = map(document.instance.space.decode, (document.instance.keep, document.instance.ruled_out))
    return with_marks(document, kept, toggled(ruled_out, site))


def new_site(gesture: Gesture) -> Document:
    """It opens at once in a plan of the user's own, and otherwise the search may choose it."""
    fields, name = with_new_site(gesture.instance, gesture.projection.positions(gesture.path[:1], gesture.reach)[0])
    document = gesture.document.with_fields(**fields)
    return document.with_facilities([*gesture.centers, name]) if document.is_own else document


def keep(gesture: Gesture) -> Document:
    return toggle_kept(gesture.document, _site(gesture))


def rule_out(gesture: Gesture) -> Document:
    return toggle_ruled_out(gesture.document, _site(gesture, on_sites=True))


def grow(gesture: Gesture) -> Document:
    places = gesture.projection.agents(gesture.instance.space.encode(gesture.centers, "centers"))
    gaps = np.hypot(*(places - gesture.path[0]).T)
    if not gesture.grab:
        raise InputError("Click on an area.")
    return grown(gesture.document, np.flatnonzero(gaps == gaps.min()), float(gesture.value or 0))


def _site(gesture: Gesture, on_sites: bool = False) -> Position:
    instance = gesture.instance
    if (index := gesture.center_index()) is not None:
        return gesture.centers[index]
    if (index := gesture.nearest(gesture.projection.sites(instance.ruled_out), gesture.path[0])) is not None:
        return instance.space.decode(instance.ruled_out)[index]
    return landing(gesture, on_sites or instance.site_rule == "listed")
