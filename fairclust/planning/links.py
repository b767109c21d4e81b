"""A document as the query of an address, and back."""

import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any
from urllib.parse import quote

from fairclust.base import InputError, checks
from fairclust.files.samples import sample
from fairclust.files.saving import MAX_LINK, MAX_LINKED_BULK, from_link, to_link
from fairclust.planning.brief import Brief
from fairclust.planning.document import OWN, Document, Settings
from fairclust.planning.questions import WHAT_IF


def link_to(document: Document) -> dict[str, str] | None:
    """The query of an address that reopens the document; None if it is too large for one."""
    if document.sample and not document.options:
        query = {"sample": document.sample, "k": str(document.instance.k), "algorithm": document.settings.algorithm}
        opened = Document.opened(sample(document.sample))
        usual = asdict(opened.settings)
        changed = {key: value for key, value in asdict(document.settings).items() if value != usual[key]}
        changed |= {"centers": document.centers or []} if document.is_own else {}
        for key in ("keep", "ruled_out"):
            sites, first = (one.space.decode(getattr(one, key)) for one in (document.instance, opened.instance))
            changed |= {key: sites} if sites != first else {}
        changed |= {"brief": document.brief.to_dict()} if document.brief != opened.brief else {}
        query = {key: json.dumps(value, separators=(",", ":")) for key, value in changed.items()} | query
        if len(quote("".join(query.values()), safe="")) < MAX_LINK * 0.9:
            return query
    packed = to_link(document.saved(document.centers)) if document.instance.bulk <= MAX_LINKED_BULK else None
    return {"d": packed} if packed else None


def opened_from(query: Mapping[str, str]) -> Document:
    """The document that an address names."""
    if "d" in query:
        return Document.opened(from_link(query["d"]))
    given: dict[str, Any] = {"algorithm": query["algorithm"]} if "algorithm" in query else {}
    given |= values_in(query, {"k", "keep", "ruled_out", "centers", "brief", *asdict(Settings())} - {"algorithm"})
    document = Document.opened(sample(query["sample"]), query["sample"])
    opened = document
    document = document.with_fields(**{key: given[key] for key in ("k", "keep", "ruled_out") if key in given})
    if "centers" in given:
        space = document.instance.space
        document = document.with_centers(space.decode(space.encode(given["centers"], "The link's centers")))
    settings = document.settings.updated(given)
    centers = document.centers if settings.algorithm == OWN else None
    is_as_opened = (centers, settings.algorithm) == (opened.centers, opened.settings.algorithm)
    brief = opened.brief if is_as_opened else replace(opened.brief, question=WHAT_IF.name)
    brief = Brief.from_dict(given["brief"]) if "brief" in given else brief
    return replace(document, settings=settings, centers=centers, brief=brief)


def values_in(query: Mapping[str, str], names: set[str]) -> dict[str, Any]:
    """Those of the named parameters that a link has, each read as JSON."""
    values = {}
    for name in query.keys() & names:
        try:
            values[name] = json.loads(query[name])
        except (ValueError, RecursionError):
            raise InputError(f"The link has {checks.shown(query[name])} for {name}, which cannot be read.") from None
    return values
