"""The sites that trips on roads are worked out to: the listed ones, every area, or an even spread of the areas."""

import numpy as np

from fairclust.base import InputError, checks, terms, words
from fairclust.files.sheets.questions import Doubt
from fairclust.files.sheets.source import MAX_CELLS, Source
from fairclust.model import Instance
from fairclust.spaces import Globe, distinct

OFFERED = (200, 1000)  # numbers of sites to spread, as far as the limit allows


def sites_for(places: Instance, roads: Source, spread: int | None) -> tuple[np.ndarray, list[str]]:
    """With notes on how they were chosen. Today's facilities and a saved plan's centers are always among them."""
    fixed = distinct(np.concatenate([places.existing, places.keep, places.centers]))
    is_listed = places.site_rule == "listed"
    areas = len(places.agents)
    room = MAX_CELLS // max(areas, 1) - len(fixed)
    offered = places.sites if is_listed else distinct(places.agents)
    notes = []
    if spread is not None:
        if is_listed:
            raise InputError(f"{terms.subject('spread_sites')} chooses sites among the areas, but sites are given.")
        count = checks.whole_number(spread, terms.subject("spread_sites"), least=1)
        if count >= len(offered):
            notes.append(f"The areas have only {words.count(len(offered), 'position')}, so each is a site.")
        elif count > room:
            offered = offered[:count]  # too many, whichever they are
        else:
            rows, reach = _farthest_first(places.to_degrees(offered), count)
            offered = offered[np.sort(rows)]
            besides = f", with {words.count(len(fixed), 'given facility', 'given facilities')}" if len(fixed) else ""
            notes.append(
                f"{count:,} of the {areas:,} areas, spread evenly over the map, were made sites{besides}. "
                f"Every area is within {words.at_most(reach, 2)} km of one, in a straight line. "
                "Plans and verdicts hold for listed sites only: no other place is searched."
            )
    sites = distinct(np.concatenate([offered, fixed]))
    if len(sites) * areas <= MAX_CELLS:
        return sites, notes
    problem = f"{areas:,} areas by {len(sites):,} sites make more than {MAX_CELLS:,} trips, which is the limit."
    if is_listed or room < 1:
        raise InputError(f"{problem} Give a shorter list of sites.")
    counts = sorted({min(count, room) for count in OFFERED})
    answers = {f"Take {count:,} evenly spread areas as the sites": {"spread_sites": count} for count in counts}
    cause = "With no file of sites, every area is one, and " if spread is None else ""
    raise Doubt(roads, f"{cause}{problem} Give a file of sites, or let up to {room:,} be chosen.", answers)


def _farthest_first(degrees: np.ndarray, count: int) -> tuple[list[int], float]:
    """From the most central place on, each next is the farthest from those chosen. Also the km that then remain."""
    globe = Globe()
    places = globe.embed(degrees)
    rows = [int(np.argmax(places @ places.sum(axis=0)))]
    gaps = globe.distances(degrees[rows], degrees)[0]
    while len(rows) < count:
        gaps[rows[-1]] = -1
        rows.append(int(np.argmax(gaps)))
        gaps = np.minimum(gaps, globe.distances(degrees[rows[-1:]], degrees)[0])
    return rows, float(gaps.max())
