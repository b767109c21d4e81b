"""An algorithm's entry in the registry, and what is done around every algorithm."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from fairclust.algorithms.options import Found, Options, Step, last_of
from fairclust.base import words
from fairclust.model import Instance, Plan
from fairclust.optimize.fill import additions, fill_up, make_room
from fairclust.spaces import TIE, distinct

LIMITS = ("within", "share", "max_load", "among")  # the keywords of `solve` that bind a plan


@dataclass(frozen=True)
class Algorithm:
    """It has `steps` if it can be animated, and otherwise `run`."""

    name: str
    title: str
    summary: str
    run: Callable[[Instance, Options], Found] | None = None
    steps: Callable[[Instance, Options], Iterator[Step]] | None = None
    obstacle: Callable[[Instance], str | None] = lambda instance: None  # why it cannot run on an instance
    uses: tuple[str, ...] = ()  # the keywords of `solve` that change its answer, besides `keep`
    objective: str = ""  # what `Plan.optimal` and `Plan.lower_bound` speak of
    pseudocode: tuple[str, ...] = ()  # the lines that its steps refer to
    symbol: str = ""  # in the paper, as HTML

    def find(self, instance: Instance, options: Options, fill: bool) -> Found:
        run = self.run or (self.steps and last_of(self.steps))
        assert run
        found = run(instance, options)
        opened = make_room(instance, distinct(found.centers), options.keep)
        centers = fill_up(instance, opened) if fill else opened
        return replace(found, centers=centers, added=len(centers) - len(opened))

    def say_proof(self, plan: Plan, which: str = "") -> str:
        """Whether a search proved its answer; nothing for an algorithm that does not try to.

        `which` plans it chose among, in words that follow "plan that".
        """
        if not (objective := self.objective):
            return ""
        plans = f"plan that {which}" if which else "plan"
        bound = plan.lower_bound or 0.0
        all_blocked = f" Every {plans} is blocked at β = 1." * (objective == "least β" and bound > 1 + TIE)
        if plan.optimal:
            claim = "is fairer" if objective == "least β" else f"has a lower {objective}"
            return f"Proved: no {plans} {claim}." + (" So each is blocked at β = 1." if all_blocked else "")
        text = "The best plan found" + (" within the time limit" if plan.timed_out else "") + ", not proved optimal."
        if bound > (1 + 1e-6 if objective == "least β" else 0):
            return f"{text} No {plans} has a {objective} below {words.at_least(bound, 5)}."
        return text + all_blocked

    def frames(self, instance: Instance, options: Options, fill: bool) -> Iterator[Step]:
        """The algorithm's own steps, then those that `find` adds."""
        assert self.steps
        for step in self.steps(instance, options):
            yield step
        centers = make_room(instance, distinct(step.centers), options.keep)
        if len(options.keep):
            yield Step(
                "Open the centers that must stay, and close the least needed to remain within k.", centers, line=-1
            )
        for site in islice(additions(instance, centers), (instance.k - len(centers)) * fill):
            centers = np.concatenate([centers, site])
            name = instance.site_names(site)[0]
            yield Step(f"A center is left over. Add it at {name}, where it cuts total distance most.", centers, line=-1)


def make_plan(instance: Instance, name: str, found: Found, options: Options, lam: float | None = None) -> Plan:
    centers = instance.space.decode(found.centers)
    return Plan(
        centers=centers,
        algorithm=name,
        optimal=bool(found.optimal),
        lower_bound=None if found.lower_bound is None else float(found.lower_bound),
        timed_out=options.clock.cut_short and not found.optimal,
        added=centers[len(centers) - found.added :],
        kept=instance.space.decode(options.keep),
        lam=lam,
    )
