"""A reader's attempt at a lesson, and the link that holds it."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fairclust.base import InputError, checks
from fairclust.planning.document import Document, Proposal
from fairclust.planning.links import values_in
from fairclust.ui.lessons.lesson import Attempt, Lesson, Values


def knobs_in(lesson: Lesson, query: Mapping[str, str]) -> dict[str, Any]:
    return {
        name: next((value for value in knob.values if str(value) == query.get(name)), knob.first)
        for name, knob in lesson.knobs.items()
    }


def attempt_in(query: Mapping[str, str], start: Document) -> Attempt:
    """The plan or coalition of a link, checked against the lesson as it opens."""
    instance = start.instance
    given = values_in(query, {"centers", "site", "members"})
    if start.proposal and "site" in given:
        [site] = instance.space.decode(instance.space.encode([given["site"]], "The link's site"))
        members = checks.sequence(given.get("members", []), "The link's members")
        if not all(member in range(len(instance.agents)) for member in members):
            raise InputError(f"The link's members must be whole numbers from 0 to {len(instance.agents) - 1}.")
        return Attempt(proposal=Proposal(site, tuple(sorted({int(member) for member in members}))))
    if not start.proposal and "centers" in given:
        centers = instance.space.decode(instance.space.encode(given["centers"], "The link's centers"))
        if not 0 < len(centers) <= instance.k:
            raise InputError(f"The link has {len(centers)} centers, and this lesson allows 1 to {instance.k}.")
        return Attempt(centers=centers)
    return Attempt()


def attempted(document: Document, attempt: Attempt) -> Document:
    if attempt.proposal:
        return replace(document, proposal=attempt.proposal)
    return document.with_centers(attempt.centers) if attempt.centers else document


def link_to(lesson: Lesson, values: Values, start: Document, document: Document) -> dict[str, str]:
    knobs = {name: str(value) for name, value in values.items() if value != lesson.knobs[name].first}
    changed = {"centers": document.centers} if document.centers != start.centers else {}
    if document.proposal and document.proposal.site is not None:
        changed = document.proposal._asdict()
    return (
        {"lesson": lesson.slug}
        | knobs
        | {name: json.dumps(value, separators=(",", ":")) for name, value in changed.items()}
    )
