"""Which tools each picture offers."""

from dataclasses import replace
from functools import partial

from fairclust.base.voice import Voice
from fairclust.figures.projection import Projection
from fairclust.model.populations import off_the_maps_roads
from fairclust.ui.editing import centers, graphs, planner, points, proposals
from fairclust.ui.editing.gesture import Tool

DRAWABLE_VERTICES = 2000

# It has no label, so it is no button in the toolbar; the verdict offers it.
ANSWER = Tool(
    "answer",
    "",
    "",
    centers.answer_coalition,
    afterword="That group is served now, by the fairest move that does it. Others may be worse off.",
)
MOVE = Tool("move", "Move", "Drag a center, and the verdict follows.", centers.move_center, drags=("center",))
PICK = Tool("pick", "Pick", "Click a person to take them in or out. Drag the ★.", proposals.pick, drags=("star",))
_CENTER = Tool("center", "Center", "Click to add a center, or to remove one.", centers.toggle_center, drags=("center",))

_NEW_SITE = Tool("new-site", "New site", "Click anywhere near a road. The site gets its own trips.", planner.new_site)
_POINTS = [
    Tool(
        "draw",
        "Draw",
        "Click to add a person. Drag a center or a person to move it; drag the background to pan.",
        points.draw,
        drags=("center", "site", "agent"),
        ghost=True,
    ),
    Tool("spray", "Spray", "Drag to spray a crowd.", points.spray, stroke="brush"),
    Tool("erase", "Erase", "Click a person, center or site, or sweep over people.", points.erase, stroke="brush"),
    Tool("weight", "Weight", "Click a person to set how many people are there.", points.weigh, field=("People", 5)),
    Tool(
        "site",
        "Site",
        "Click to place or remove a candidate site. With sites listed, coalitions can only move to those.",
        points.site,
        drags=("site",),
    ),
    _CENTER,
]
_GRAPHS = [
    Tool(
        "draw",
        "Draw",
        "Click empty space for a new vertex joined to the nearest, or a vertex to add a person. Drag to move.",
        graphs.draw,
        drags=("center", "vertex"),
        field=("Length", 1),
        ghost=True,
    ),
    Tool(
        "join",
        "Join",
        "Drag from a vertex to another, or to empty space.",
        graphs.join,
        stroke="link",
        field=("Length", 1),
    ),
    Tool("erase", "Erase", "Click a vertex, an edge or a center.", graphs.erase),
    Tool("people", "People", "Click a vertex to set how many people are there.", graphs.people, field=("People", 3)),
    Tool("length", "Length", "Click an edge to set its length.", graphs.length, field=("Length", 2)),
    Tool("root", "Root", "Click the vertex that the tree algorithm hangs the tree from.", graphs.root),
    Tool("site", "Site", "Click the vertices that may hold a center. With none chosen, all may.", graphs.site),
    _CENTER,
]


def drawing_tools(projection: Projection) -> list[Tool]:
    if 0 < len(projection.instance.space.every_site) <= DRAWABLE_VERTICES:
        return [*_GRAPHS, ANSWER]
    return [*(_POINTS if projection.is_drawable else [MOVE, _CENTER]), ANSWER]


def planning_tools(projection: Projection) -> list[Tool]:
    grown = "the ring of areas around a facility" if projection.gathers_areas else "an area"
    rule_out = Tool(
        "rule-out", "Rule out", "Click a site where nothing can be built, or to allow it again.", planner.rule_out
    )
    instance = projection.instance
    has_roads = "roads" in instance.layout and not off_the_maps_roads(instance)
    return [
        Tool("move", "Move", "Drag a facility to another place.", planner.move, drags=("center",)),
        Tool(
            "open",
            "Open or close",
            "Click a site to open a facility, or a facility to close it.",
            planner.open_or_close,
            drags=("center",),
        ),
        *([_NEW_SITE] if has_roads else []),
        Tool("keep", "Keep", "Click a facility that every plan must keep, or to free it again.", planner.keep),
        *([] if instance.anywhere else [rule_out]),
        Tool(
            "grow",
            "Grow",
            f"Click {grown} to grow its demand in a scenario; a negative number shrinks it.",
            planner.grow,
            field=("By %", 50),
        ),
        replace(ANSWER, apply=partial(centers.answer_coalition, voice=Voice.PLANNER)),
    ]
