"""Putting a coalition together by hand."""

from dataclasses import replace

import numpy as np

from fairclust.planning.document import Document, Proposal
from fairclust.ui.editing.centers import landing
from fairclust.ui.editing.gesture import Gesture


def pick(gesture: Gesture) -> Document:
    """A click on people takes all at that place in or out. The first click, and any other, places the site."""
    site, members = gesture.document.proposal or Proposal()
    instance = gesture.instance
    rows = np.flatnonzero(instance.weights)
    places = gesture.projection.agents(instance.space.encode(gesture.centers, "centers"))[rows]
    person = gesture.nearest(places, gesture.path[0])
    if site is None or person is None or gesture.dragged:
        return replace(gesture.document, proposal=Proposal(landing(gesture, on_sites=True), members))
    there = set(rows[(places == places[person]).all(axis=1)].tolist())
    picked = {*members} - there if there <= {*members} else {*members} | there
    return replace(gesture.document, proposal=Proposal(site, tuple(sorted(picked))))
