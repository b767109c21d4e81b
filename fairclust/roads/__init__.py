"""Travel on roads: OpenStreetMap's tags, a network of junctions, and the trips between places that join it."""

from fairclust.roads.extract import is_extract, read_extract
from fairclust.roads.network import Network
from fairclust.roads.routing import Joins, joined, trips
from fairclust.roads.rules import MEASURES, SPEEDS, TRAVEL, Rules
from fairclust.roads.ways import Ways, network_of
