"""Lines, points, graphs and distance tables. Each knows its own geometry, behind the one interface in `space`."""

from fairclust.spaces.graph import Graph
from fairclust.spaces.matrix import Matrix
from fairclust.spaces.norms import NORMS
from fairclust.spaces.points import METRICS, Globe, Line, Points
from fairclust.spaces.positions import distinct, group_equal, index_in, without
from fairclust.spaces.space import TIE, Position, SiteRule, Space

SPACES: dict[str, type[Space]] = {space.kind: space for space in (Line, Points, Graph, Matrix)}
