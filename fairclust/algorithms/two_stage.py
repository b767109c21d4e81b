"""ALG_g⁺, Algorithm 4: greedy finds the clusters, which share the centers and each optimise an objective."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from fairclust.algorithms import greedy, lloyd, p_median
from fairclust.algorithms.options import Found, Options, Step, last_of
from fairclust.base import words
from fairclust.model import Instance
from fairclust.spaces import distinct

PSEUDOCODE = (
    "Run greedy, which splits the people into clusters.",
    "Share the k centers among the clusters, by population.",
    "In each cluster, place its centers for the shortest trips.",
)
Inner = Callable[[Instance, Options], Found]


def with_kmeans(instance: Instance, options: Options) -> Iterator[Step]:
    inner = last_of(lloyd.kmeans_steps) if instance.space.axes else partial(p_median.by_swaps, power=2)
    return steps(instance, options, inner, "k-means")


def with_kmedians(instance: Instance, options: Options) -> Iterator[Step]:
    inner = last_of(lloyd.kmedians_steps) if instance.space.axes else p_median.by_swaps
    return steps(instance, options, inner, "k-medians")


def steps(instance: Instance, options: Options, inner: Inner, objective: str) -> Iterator[Step]:
    if options.objective is not None:
        inner = options.objective
        objective = "the objective"
    for step in greedy.steps(instance, options):
        yield replace(step, line=0)
    groups = step.groups
    openers = step.centers
    assert groups is not None
    sizes = np.bincount(groups, instance.demand.weights, len(openers))
    shares = share_out(sizes, instance.k)
    listed = ", ".join(
        f"{share} for {instance.say_people(size)}" for share, size in zip(shares[:8], sizes, strict=False)
    )
    text = f"Share the {words.count(instance.k, 'center')} among the clusters by population: {listed}"
    yield Step(text + ("." if len(shares) <= 8 else ", and so on."), openers, groups=groups, line=1)

    placed = openers[:0]
    for group, share in enumerate(shares):
        found = inner(_cluster(instance, groups == group, share), replace(options, keep=openers[:0], objective=None))
        placed = distinct(np.concatenate([placed, found.centers]))
        text = f"Place cluster {group + 1}'s {words.count(share, 'center')} by {objective}."
        centers = np.concatenate([placed, openers[group + 1 :]])
        yield Step(text, centers, focus=np.flatnonzero(groups == group), groups=groups, line=2)


def share_out(sizes: np.ndarray, k: int) -> list[int]:
    """Largest remainders, in exact arithmetic; the earlier cluster wins a tie."""
    total = sum(map(Fraction, sizes))
    shares, remainders = zip(*(divmod(Fraction(size) * k, total) for size in sizes), strict=True)
    lucky = set(sorted(range(len(sizes)), key=lambda group: -remainders[group])[: k - sum(shares)])
    return [share + (group in lucky) for group, share in enumerate(shares)]


def _cluster(instance: Instance, members: np.ndarray, k: int) -> Instance:
    """The instance with only these agents of its demand, and all of its sites."""
    positions, weights, _ = instance.demand
    same_sites = instance.site_rule in ("anywhere", "vertices")
    return replace(
        instance,
        k=k,
        agents=positions[members],
        weights=weights[members],
        site_rule=instance.site_rule if same_sites else "listed",
        listed_sites=instance.listed_sites if same_sites else instance.sites,
        keep=positions[:0],
        labels=None,
        groups={},
        site_labels=None,
    )
