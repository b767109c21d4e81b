"""What a load understood, in one sentence."""

from fairclust.base import words
from fairclust.files.columns.parsed_file import Part
from fairclust.model.instance import Instance
from fairclust.spaces import Globe, Graph, Points


def summary(instance: Instance, parts: list[Part]) -> str:
    """`parts` are the tables that it came from; an instance file has none of its own."""
    space, rows = instance.space, len(instance.agents)
    own = [part for part in parts if part.source.role not in ("sites", "existing")]
    weights = [part.sheet.heading(part.roles["weight"]) for part in own if "weight" in part.roles]
    people = "each counted once"
    if weights or (instance.weights != 1).any():
        people = f"with {words.count(instance.n, 'person', 'people')}" + (f" (from {weights[-1]})" if weights else "")
    axes = [part.sheet.heading(column) for part in own if part.kind == "points" for column in part.values]
    lengths = [part.sheet.heading(part.roles["length"]) for part in own if "length" in part.roles]
    columns = f" (from {words.some(axes if isinstance(space, Points) else lengths, 6)})" if own else ""

    unit = f"in {instance.distance_unit}" if instance.distance_unit else "with no stated unit"
    if isinstance(space, Points):
        where = {1: "on a line", 2: "on a plane"}.get(space.dimension, f"in {space.dimension} dimensions")
        where = "at longitudes and latitudes" if isinstance(space, Globe) else where
        metric = {"euclidean": "straight-line", "geographic": "great-circle"}.get(space.metric, "Manhattan")
        places = f"{words.count(rows, 'place')} {where}{columns}"
        distances = f"{metric} distances" if space.dimension > 1 else "distances"
    elif isinstance(space, Graph):
        size = f"{words.count(len(space), 'vertex', 'vertices')} and {words.count(len(space.edges), 'edge')}"
        places = f"{words.count(rows, 'place')} on a network of {size}"
        distances = f"shortest paths{columns if lengths else ''}"
    else:
        places, distances = f"a table of {words.count(rows, 'area')}", f"distances{columns if lengths else ''}"

    if instance.site_rule == "listed":
        names = instance.site_names(instance.sites[:3]) + ["…"] * (len(instance.sites) > 3)
        sites = f"{words.count(len(instance.sites), 'site')} ({', '.join(names)})"
    else:
        sites = "sites anywhere" if instance.anywhere else f"{words.count(len(instance.sites), 'site')} among them"
    today = f", {len(instance.existing):,} open today" if len(instance.existing) else ""
    return f"Read {places}, {people}; {sites}{today}; {distances} {unit}."
