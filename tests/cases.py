"""Seeded random instance files, rich in ties and shared positions."""

import random

import obvious

KINDS = ["line", "euclidean", "manhattan", "space", "geographic", "tree", "graph", "matrix"]


def random_case(kind, seed, *, rows=5, heaviest=2, listed=None):
    """An instance file and a plan for it. Euclidean planes always get a finite list of sites."""
    rng = random.Random(f"{kind}{seed}")
    scale = rng.choice([1, 1, 0.1, 1e-9, 1e-3, 1e9])
    span = rng.choice([2, 4, 30])
    count = rng.randint(1, rows)

    def amount(least=0):
        return rng.randint(least, span) * scale

    if kind in ("tree", "graph"):
        names = [f"v{i}" for i in range(rng.randint(2, rows + 2))]
        chain = rng.random() < 0.3
        edges = [[names[i - 1 if chain else rng.randrange(i)], names[i], amount(1)] for i in range(1, len(names))]
        if kind == "graph":
            edges += [[*rng.sample(names, 2), amount(0)] for _ in range(rng.randint(1, rows))]
        data = {"space": "graph", "edges": edges, "root": rng.choice(names)}
    elif kind == "matrix":
        names = [f"s{i}" for i in range(rng.randint(1, rows + 1))]
        data = {"space": "matrix", "sites": names, "distances": [[amount() for _ in names] for _ in range(count)]}
    elif kind == "line":
        data = {"space": "line"}
    else:
        data = {"space": "points", "metric": rng.choice(["euclidean", "manhattan"]) if kind == "space" else kind}
    dimension, degrees = rng.choice([3, 5]) if kind == "space" else 2, rng.choice([0.01, 1, 80 / span])

    def position():
        if kind == "line":
            return amount()
        if kind == "geographic":
            return [rng.randint(-span, span) * degrees * 2, rng.randint(-span, span) * degrees]
        return [amount() for _ in range(dimension)] if data["space"] == "points" else rng.choice(names)

    data["agents"] = [f"a{i}" if kind == "matrix" else position() for i in range(count)]
    if rng.random() < 0.6:
        data["weights"] = [rng.randint(0 if row else 1, heaviest) for row in range(count)]
    if kind != "matrix":
        choice = rng.choice(["default", "default", "agents", "listed"]) if listed is None else listed
        if choice == "listed":
            data["sites"] = [position() for _ in range(rng.randint(1, rows + 1))]
        elif choice == "agents" or kind == "euclidean":
            data["sites"] = "agents"
    data["k"] = rng.randint(1, min(len(obvious.distinct(obvious.sites(data))), max(4, rows // 8)))
    return data, [position() for _ in range(rng.randint(1, data["k"]))]


def priced_case(kind, seed, *, sites=6, rows=5):
    """An instance file with costs and capacities, and keywords that ask for a random choice of every condition.

    The costs have ties, zeros and decimals, and the budget is often exactly what some sites cost.
    """
    rng = random.Random(f"priced{kind}{seed}")
    data = random_case(kind, seed, rows=rows, listed="listed")[0]
    if kind == "matrix":
        span, scale = rng.choice([3, 9, 99]), rng.choice([1, 0.1, 1e-9, 1e9])
        data["sites"] = [f"s{index}" for index in range(rng.randint(sites // 2, sites))]
        data["distances"] = [[rng.randint(0, span) * scale for _ in data["sites"]] for _ in data["agents"]]
    places = data["sites"] = obvious.distinct(data["sites"])
    people, power = len(obvious.people(data)), rng.choice([0, -1, -1, -3, 6, -80, 80])
    units = [rng.randint(0, rng.choice([1, 3, 3, 40])) for _ in places]
    data["k"] = rng.randint(1, min(len(places), sites - 2))
    data["costs"] = [float(f"{unit}e{power}") for unit in units]
    data["capacities"] = [people, *(rng.choice([None, rng.randint(0, people)]) for _ in places[1:])]
    rng.shuffle(data["capacities"])
    data["existing"] = rng.sample(places, rng.randint(0, 1))
    keywords = {"keep": rng.sample(places, rng.choice([0, 0, 1, min(2, data["k"])])), "time_limit": 100}
    if len(places) > data["k"] and rng.random() < 0.3:
        data["ruled_out"] = [rng.choice([site for site in places if site not in keywords["keep"]])]
    allowed = obvious.sites(data)
    if rng.random() < 0.8:
        keywords["budget"] = float(f"{sum(rng.sample(units, rng.randint(0, data['k'])))}e{power}")
    if rng.random() < 0.5:
        keywords["max_load"] = rng.choice(["capacities", "capacities", people // data["k"] + rng.randint(1, 2)])
    if rng.random() < 0.25:
        keywords["among"] = rng.sample(allowed, rng.randint(1 if "budget" in keywords else data["k"], len(allowed)))
    trips = obvious.distances_now(data, rng.sample(allowed, min(2, len(allowed))))
    standard = {"within": rng.choice([max(trips), rng.choice(trips)]), "share": rng.choice([None, 0.5, 0.8])}
    return data, keywords | (standard if rng.random() < 0.4 else {}), standard


def repeated(data):
    """The same instance with a row for every person."""
    rows = obvious.people(data)
    copy = data | {"agents": [data["agents"][row] for row in rows], "weights": None}
    if "distances" in data:
        copy["distances"] = [data["distances"][row] for row in rows]
    return copy
