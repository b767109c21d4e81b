"""Putting a coalition together by hand."""

from dataclasses import replace

from fairclust.planning.document import Document, Proposal
from fairclust.ui.editing.centers import landing
from fairclust.ui.editing.gesture import Gesture


def pick(gesture: Gesture) -> Document:
    """A click on a person takes them in or out. The first click, and any other, places the site."""
    site, members = gesture.document.proposal or Proposal()
    person = gesture.nearest(gesture.projection.sites(gesture.instance.agents), gesture.path[0])
    if site is None or person is None or gesture.dragged:
        return replace(gesture.document, proposal=Proposal(landing(gesture), members))
    return replace(gesture.document, proposal=Proposal(site, tuple(sorted({*members} ^ {person}))))
