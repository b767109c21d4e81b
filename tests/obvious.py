"""Slow, obvious versions of the definitions. They read instance files and share nothing with the engine."""

import math
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations, product

import networkx as nx
import numpy as np

TIE = 1 + 1e-10


def people(data):
    """The row of every single person."""
    weights = data.get("weights") or [1] * len(data["agents"])
    return [row for row, weight in enumerate(weights) for _ in range(weight)]


def measure(data):
    """A function from a row of agents and a position to their distance."""
    agents = data["agents"]
    if data["space"] == "line":
        return lambda row, site: abs(agents[row] - site)
    if data["space"] == "matrix":
        return lambda row, site: data["distances"][row][data["sites"].index(site)]
    if data["space"] == "graph":
        lengths = shortest_paths(tuple(data.get("vertices", [])), tuple(map(tuple, data["edges"])))
        return lambda row, site: lengths[agents[row]][site]
    metric = {"euclidean": math.dist, "manhattan": manhattan, "geographic": haversine}
    return lambda row, site: metric[data.get("metric", "euclidean")](agents[row], site)


@lru_cache(maxsize=8)
def shortest_paths(vertices, edges):
    graph = nx.MultiGraph()
    graph.add_nodes_from(vertices)
    graph.add_weighted_edges_from(edges)
    return dict(nx.all_pairs_dijkstra_path_length(graph))


def manhattan(a, b):
    return sum(abs(x - y) for x, y in zip(a, b, strict=True))


def haversine(a, b):
    (lon1, lat1), (lon2, lat2) = map(math.radians, a), map(math.radians, b)
    h = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * 6371.0088 * math.asin(min(1, math.sqrt(h)))


def vertices(data):
    return data.get("vertices") or list(dict.fromkeys(end for edge in data["edges"] for end in edge[:2]))


def sites(data):
    """A finite list that holds every coalition's best site, except anywhere in the Euclidean plane."""
    if isinstance(data.get("sites"), list):
        return [site for site in data["sites"] if site not in data.get("ruled_out", [])]
    occupied = [data["agents"][row] for row in sorted(set(people(data)))]
    if data.get("sites") == "agents":
        return occupied
    if data["space"] == "graph":
        return vertices(data)
    if data.get("metric") == "manhattan" and len(occupied[0]) == 2:
        return [list(point) for point in product(*map(set, zip(*occupied, strict=True)))]
    return occupied


def coalition_size(data, alpha):
    return math.ceil(Fraction(str(alpha)) * len(people(data)) / data["k"])


def ratio(now, then):
    return now / then if then else math.inf if now else 0


def site_columns(data, centers):
    """For each site, every person's (distance now, distance there)."""
    distance = measure(data)
    now = [min(distance(row, center) for center in centers) for row in people(data)]
    return [list(zip(now, (distance(row, site) for row in people(data)), strict=True)) for site in sites(data)]


def best_ratios(data, centers):
    """For each size from 1 to n, the best ratio of any coalition of exactly that size."""
    columns = np.array(site_columns(data, centers), dtype=float)
    coalitions = every_coalition(len(people(data)))
    now = coalitions @ columns[:, :, 0].T  # a row for each coalition, and a column for each site
    then = coalitions @ columns[:, :, 1].T
    ratios = np.divide(now, then, out=np.where(now > 0, np.inf, 0.0), where=then > 0).max(axis=1)
    sizes = coalitions.sum(axis=1)
    return {size: float(ratios[sizes == size].max()) for size in range(1, len(people(data)) + 1)}


@cache
def every_coalition(count):
    """A row for each, with 1 for its members."""
    return np.array(list(product([0.0, 1.0], repeat=count)))


def least_beta(data, centers, alpha=1):
    least = coalition_size(data, alpha)
    return max([1, *(value for size, value in best_ratios(data, centers).items() if size >= least)])


def least_alpha(data, centers, beta=1):
    gaining = [size for size, value in best_ratios(data, centers).items() if value > beta * TIE]
    return max(1, max(gaining, default=0) * data["k"] / len(people(data)))


def proportionality(data, centers):
    groups = (
        group for column in site_columns(data, centers) for group in combinations(column, coalition_size(data, 1))
    )
    return max(1, *(min(ratio(*person) for person in group) for group in groups))


def distances_now(data, centers):
    distance = measure(data)
    return [min(distance(row, center) for center in centers) for row in people(data)]


def loads(data, centers):
    """Of those that tie, people go to one that is open today, and then to the first that is listed."""
    distance = measure(data)
    listed = data["agents"] if data.get("sites") == "agents" else sites(data)

    def rank(center):
        index = listed.index(center) if center in listed else len(listed)
        return (
            center not in data.get("existing", []),
            index,
            vertices(data).index(center) if "edges" in data else center,
        )

    chosen = []
    for row in people(data):
        least = min(distance(row, center) for center in centers)
        chosen.append(min((center for center in centers if distance(row, center) <= least * TIE), key=rank))
    return [chosen.count(center) for center in centers]


def meets(data, centers, within=math.inf, share=1, max_load=math.inf):
    trips = distances_now(data, centers)
    near = sum(trip <= within * TIE for trip in trips)
    return near >= Fraction(str(share)) * len(trips) and (max_load == math.inf or max(loads(data, centers)) <= max_load)


def cost(data, centers, keep=()):
    """In exact decimals, as the costs were written."""
    return sum(Fraction(str(data["costs"][data["sites"].index(site)])) for site in centers if site not in keep)


def overload(data, centers):
    """The most people by which a center is over its own capacity."""
    own = [data["capacities"][data["sites"].index(site)] if site in data["sites"] else None for site in centers]
    return max(0 if room is None else max(0, load - room) for load, room in zip(loads(data, centers), own, strict=True))


def distinct(positions):
    return [position for index, position in enumerate(positions) if position not in positions[:index]]


def all_plans(data, keep=()):
    free = [site for site in distinct(sites(data)) if site not in keep]
    return [[*keep, *chosen] for chosen in combinations(free, min(len(free), data["k"] - len(keep)))]


def greedy(data):
    """Grow the radius through every distance that occurs."""
    distance = measure(data)
    quota = coalition_size(data, 1)
    waiting = people(data)
    candidates = [(site, {row: distance(row, site) for row in waiting}) for site in sites(data)]
    opened = []
    for radius in sorted({trip * TIE for _, trips in candidates for trip in trips.values()}):
        waiting = [row for row in waiting if all(trips[row] > radius for _, trips in opened)]
        for site, trips in candidates:
            if len([row for row in waiting if trips[row] <= radius]) >= quota:
                opened.append((site, trips))
                waiting = [row for row in waiting if trips[row] > radius]
    return [site for site, _ in opened]
