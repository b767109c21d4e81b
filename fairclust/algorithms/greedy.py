"""ALG_g, Algorithm 3: grow a ball around every site, and open the first to hold a quota of agents."""

from collections.abc import Iterator

import numpy as np

from fairclust.algorithms.balls import NextBall
from fairclust.algorithms.options import Options, Step
from fairclust.auditor.sites import People
from fairclust.base import tell
from fairclust.model import Instance
from fairclust.spaces import TIE

PSEUDOCODE = (
    "Grow a ball around every site, all at one speed.",
    "    When a ball holds n/k uncaptured people, open a center there.",
    "    An open ball grows on, and captures whoever it reaches.",
    "Stop when everyone is captured.",
)


def steps(instance: Instance, options: Options) -> Iterator[Step]:
    """The last step's `groups` say which center captured each agent."""
    space = instance.space
    positions, weights, _ = instance.demand
    measured = space.embed(positions)
    captured_at = np.full(len(positions), np.inf)
    captor = np.zeros(len(positions), dtype=np.intp)
    centers = instance.sites[:0]
    radius = 0.0
    search = NextBall(instance)
    waiting = np.arange(len(positions))

    quota = instance.say_people(instance.quota)
    yield Step(f"Grow a ball around every site, all at the same speed, until one holds {quota}.", centers, radius=0)
    while len(waiting):
        tell(
            1 - weights[waiting].sum() / instance.n,
            f"Greedy has opened {len(centers):,} of at most {instance.k:,} centers",
        )
        people = People.of(measured[waiting], weights[waiting], captured_at[waiting] / (1 + TIE))
        opening = search.next(people, radius)
        if opening.site < 0:
            break
        radius = max(radius, opening.radius)
        reached = f"At radius {instance.say_distance(radius)}"
        passed, waiting = _split(waiting, captured_at, radius)
        if len(passed):
            text = f"{reached} the open balls have captured {instance.say_people(weights[passed].sum())} more."
            yield Step(text, centers, focus=passed, radius=radius, line=2)

        site = instance.sites[opening.site : opening.site + 1]
        arrival = np.maximum(space.distances(site, positions[waiting])[0], radius)
        sooner = arrival * (1 + TIE) < captured_at[waiting]
        captured_at[waiting[sooner]] = arrival[sooner]
        captor[waiting[sooner]] = len(centers)
        centers = np.concatenate([centers, site])
        taken, waiting = _split(waiting, captured_at, radius)
        held = instance.say_people(weights[taken].sum())
        text = f"{reached} the ball at {instance.site_names(site)[0]} holds {held} not yet captured"
        text += ": open a center there."
        yield Step(text, centers, focus=taken, radius=radius, line=1)

    text = "Everyone is captured."
    if len(waiting):
        text = f"No other ball ever holds {quota}. The open balls grow on, and capture the last "
        text += f"{instance.say_people(weights[waiting].sum())}."
    yield Step(text, centers, focus=waiting, radius=float(captured_at.max()), groups=captor, line=3)


def _split(waiting: np.ndarray, captured_at: np.ndarray, radius: float) -> tuple[np.ndarray, np.ndarray]:
    captured = captured_at[waiting] / (1 + TIE) <= radius
    return waiting[captured], waiting[~captured]
