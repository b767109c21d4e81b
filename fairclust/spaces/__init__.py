"""Lines, points, graphs and distance tables, behind the one protocol in `base`."""

from fairclust.spaces.graph import Graph
from fairclust.spaces.matrix import Matrix
from fairclust.spaces.points import Globe, Line, Points
from fairclust.spaces.space import TIE, Position, Space, distinct, group_equal, index_in, without

__all__ = [
    "TIE",
    "Globe",
    "Graph",
    "Line",
    "Matrix",
    "Points",
    "Position",
    "Space",
    "distinct",
    "group_equal",
    "index_in",
    "without",
]
