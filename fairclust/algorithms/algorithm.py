"""An algorithm's entry in the catalogue, and what is done around every algorithm."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from fairclust.algorithms.options import Found, Options, Step, last_of
from fairclust.algorithms.overflowing import with_overflow
from fairclust.model import Instance, Plan
from fairclust.optimize.fill import additions, closing_losses, fill_up, make_room
from fairclust.optimize.limits import limit_keywords
from fairclust.optimize.measures import Beyond, Cost, Count, Measure, Total, Worst
from fairclust.spaces import distinct

SEARCH_KEYWORDS = ("seed", "time_limit", "within", *limit_keywords(), "among", "starts", "progress")


@dataclass(frozen=True)
class Algorithm:
    """It has `steps` if it can be animated, and otherwise `run`."""

    name: str
    title: str
    summary: str
    run: Callable[[Instance, Options], Found] | None = None
    steps: Callable[[Instance, Options], Iterator[Step]] | None = None
    obstacle: Callable[[Instance], str | None] = lambda instance: None  # why it cannot run on an instance
    uses: tuple[str, ...] = ()  # the keywords of `solve` that it heeds, besides `keep`
    objective: str = ""  # what `Plan.optimal` and `Plan.lower_bound` speak of
    pseudocode: tuple[str, ...] = ()  # the lines that its steps refer to
    symbol: str = ""  # in the paper, as HTML
    measure: type[Measure] | None = None  # the objective of a search, whose fields are keywords of `solve`
    number: int | None = None  # in the paper, which calls it "Algorithm 3"
    is_own: bool = False  # a caller's function, of which nothing is known

    @property
    def chooses_count(self) -> bool:
        """Whether it finds the number of centers itself, whatever the instance's k."""
        return self.measure in (Count, Cost)

    @property
    def allows_overflow(self) -> bool:
        """The searches for fair plans do not: their cuts take everyone to be at the nearest center."""
        return self.measure in (Total, Worst, Beyond, Count, Cost) and "beta" not in self.uses

    @property
    def short_title(self) -> str:
        """The least that tells it apart in a sentence about its bounds."""
        return f"Alg. {self.number}" if self.number else self.menu_title

    @property
    def menu_title(self) -> str:
        """With the paper's number, and short enough for the sidebar and a chart's legend."""
        name = self.title.partition(" (")[0].removesuffix(" algorithm")
        return f"Alg. {self.number}: {name}" if self.number else name

    def find(self, instance: Instance, options: Options, fill: bool) -> Found:
        if options.request.plans.overflow:
            return with_overflow(instance, options)
        run = self.run or (self.steps and last_of(self.steps))
        assert run
        found = run(instance, options)
        plans = options.request.plans
        if plans.at_most or isinstance(options.request.objective, Cost):
            return replace(found, centers=_without_idle(instance, found.centers, options))
        if plans.count is None:
            return found
        opened = make_room(instance, distinct(found.centers), options.keep)
        centers = fill_up(instance, opened) if fill else opened
        return replace(found, centers=centers, added=len(centers) - len(opened))

    def say_proof(self, plan: Plan, which: str = "") -> str:
        """For released callers: the plan's `remark`, which names the conditions that `which` used to."""
        return plan.remark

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
        for site in islice(additions(instance, centers), instance.k - len(centers) if fill else 0):
            centers = np.concatenate([centers, site])
            name = instance.site_names(site)[0]
            yield Step(f"A center is left over. Add it at {name}, where it cuts total distance most.", centers, line=-1)


def _without_idle(instance: Instance, centers: np.ndarray, options: Options) -> np.ndarray:
    """No money goes to a center that shortens no trip, unless a limit needs it. The dearest close first."""
    while len(centers) > 1:
        idle = np.flatnonzero(closing_losses(instance, centers) == 0)
        idle = idle[np.argsort(-instance.costs_at(centers[idle]), kind="stable")]
        smaller = (np.delete(centers, index, axis=0) for index in idle)
        if (
            fewer := next((some for some in smaller if not options.request.plans.objection(instance, some)), None)
        ) is None:
            break
        centers = fewer
    return centers
