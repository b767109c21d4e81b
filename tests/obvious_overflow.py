"""Overflow the slow way, in exact fractions, with networkx's min-cost flow. It shares no code with fairclust.

A town is an instance file's table. Its distances are whole numbers, and its weights and capacities whole tenths.
"""

import math
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import numpy as np

TENTHS = 10
TOTAL_FIRST = 10**15  # one unit of the total outweighs any sum of squares


def town(seed, rows=6, sites=5, k=None, heaviest=6):
    """Ties, empty rows, sites without room or without a capacity, and fractional weights all come up."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(0, heaviest + 1, rows)
    weights[0] += 1
    k = k or int(rng.integers(2, sites))
    capacities = rng.integers(0, 2.6 * weights.sum() / k + 2, sites).astype(float)
    if seed % 3 == 0:
        weights, capacities = weights / TENTHS, capacities / TENTHS
    elif seed % 5 == 0:
        capacities += 0.5
    if seed % 2:
        distances = abs(rng.integers(0, 12, (rows, 1)) - rng.integers(0, 12, sites))
    else:
        distances = rng.integers(0, 4 if seed % 4 else 1000, (rows, sites))
    return {
        "version": 3,
        "space": "matrix",
        "k": k,
        "agents": [f"area {row}" for row in range(rows)],
        "sites": [f"site {column}" for column in range(sites)],
        "distances": distances.tolist(),
        "weights": weights.tolist(),
        "capacities": [None if column and rng.random() < 0.08 else room for column, room in enumerate(capacities)],
        "costs": rng.integers(0, 9, sites).tolist(),
    }


def exact(number):
    return Fraction(round(number * TENTHS), TENTHS)


def is_whole(data):
    return all(weight % 1 == 0 for weight in data["weights"])


def everyone(data):
    return sum(map(exact, data["weights"]))


def room(data, site):
    capacity = data["capacities"][data["sites"].index(site)]
    if capacity is None:
        return math.inf
    return math.floor(capacity) if is_whole(data) else exact(capacity)


def trip(data, row, site):
    return data["distances"][row][data["sites"].index(site)]


def holds_everyone(data, centers):
    return sum(room(data, site) for site in centers) >= everyone(data)


def least_total(data, centers):
    """The least total, and the least sum of squared trips that goes with it."""
    graph = nx.DiGraph()
    graph.add_node("served", demand=int(everyone(data) * TENTHS))
    for site in centers:
        graph.add_edge(site, "served", capacity=int(min(room(data, site), everyone(data)) * TENTHS))
        for row, weight in enumerate(data["weights"]):
            graph.add_node(row, demand=-int(exact(weight) * TENTHS))
            graph.add_edge(row, site, weight=trip(data, row, site) * TOTAL_FIRST + trip(data, row, site) ** 2)
    total, squares = divmod(nx.min_cost_flow_cost(graph), TOTAL_FIRST)
    return Fraction(total, TENTHS), Fraction(squares, TENTHS)


def groups(data, centers, parts):
    """Every group at every unopened site with room for it, as (people, total now, total there). For whole weights.

    `parts` are (row, people, trip).
    """
    for site in data["sites"]:
        for counts in product(*(range(int(people) + 1) for _, people, _ in parts)):
            if site not in centers and 0 < sum(counts) <= room(data, site):
                now = sum(count * before for count, (_, _, before) in zip(counts, parts, strict=True))
                then = sum(count * trip(data, row, site) for count, (row, _, _) in zip(counts, parts, strict=True))
                yield sum(counts), now, then


def plans(data, sizes, keep=(), among=None):
    free = [site for site in among or data["sites"] if site not in keep]
    for size in sizes:
        if size >= max(1, len(keep)):
            yield from ([*keep, *chosen] for chosen in combinations(free, size - len(keep)))
