"""An instance's own limit: at each α, the lowest least β that any plan has, or a band around it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fairclust.algorithms.catalogue import ALGORITHMS
from fairclust.algorithms.fairest import started
from fairclust.algorithms.options import TIME_LIMIT, Options
from fairclust.algorithms.requests import request_for
from fairclust.auditor import Auditor
from fairclust.auditor.goals import WorstRatio
from fairclust.base import Clock, Progress, checks
from fairclust.model import Instance
from fairclust.optimize.claims import Claim
from fairclust.optimize.measures import LeastBeta, say_groups
from fairclust.optimize.proving import Proof
from fairclust.optimize.request import Plans
from fairclust.spaces import TIE, Position

POINTS = 24
FIRST_PLAN = 0.2  # of the time that is left, for the search at α = 1
NARROWING = 0.1  # of the time that is left, for a search at a size in between
NARROWER = 0.75  # of the range of sizes: while a search in its middle leaves no more than this, another is tried
MOST_NARROWINGS = 4


@dataclass(frozen=True)
class OwnLimit:
    """Its lists have an entry for each size of coalition, and neither `lower` nor `upper` ever rises.

    So an entry of `lower` also holds at every smaller α, and one of `upper` at every larger α.
    """

    alphas: list[float]
    sizes: list[float]
    lower: list[float]  # none of the plans has a least β below it
    upper: list[float]  # the plan with these `centers` has no more; infinite if no audit ended in time
    centers: list[list[Position] | None]
    proved: list[bool]  # the two are equal, within the `tolerance`
    plans: Plans
    tolerance: float
    complete: bool  # no step of α is left out between the first and the last
    timed_out: bool

    @property
    def claims(self) -> list[Claim]:
        return [
            Claim(self.plans, LeastBeta(alpha), bound, is_proved, self.tolerance)
            for alpha, bound, is_proved in zip(self.alphas, self.lower, self.proved, strict=True)
        ]


def own_limit(
    instance: Instance,
    time_limit: float = TIME_LIMIT,
    *,
    points: int = POINTS,
    keep: Any = None,
    progress: Progress | None = None,
) -> OwnLimit:
    """From α = 1 until some plan's least β is 1, at no more than `points` evenly spread sizes of coalition."""
    points = checks.whole_number(points, "points", least=2, most=1000)
    request = request_for(instance, ALGORITHMS["fairest"], keep=keep, time_limit=time_limit)
    band = _Band(instance, Options.of(instance, request, progress=progress))
    clock = band.options.clock
    sizes = [instance.quota]
    with clock.enforced():
        band.search(instance.quota, clock.part(FIRST_PLAN))
        for _ in range(MOST_NARROWINGS):
            span = band.last_size - instance.quota
            if len(band.sizes(points + 1)) <= points or clock.expired():
                break
            band.search(band.sizes(3)[1], clock.part(NARROWING))
            if band.last_size - instance.quota > NARROWER * span:
                break
        band.watch(sizes := band.sizes(points))
        # Large coalitions are the easy end, so the time that they leave goes to the hard one.
        waiting = sizes[::-1]
        while waiting := [size for size in waiting if not band.is_settled(size)]:
            if clock.expired():
                break
            part = clock.part(1 / len(waiting))
            band.search(size := waiting.pop(0), part)
            if not waiting and not part.remaining:
                break
            if not part.remaining:
                waiting.append(size)
    return band.result(sizes if band.is_watching else band.sizes(points))


class _Band:
    """What is known at the sizes that were searched, and so by monotonicity at all."""

    def __init__(self, instance: Instance, options: Options) -> None:
        self.instance = instance
        self.options = options
        self.last_size = instance.n  # the least at which a known plan's least β is 1, if there is one
        self.tolerance = TIE
        self._bounds: dict[float, float] = {}
        self._best: dict[float, tuple[float, np.ndarray]] = {}
        self._plans: list[np.ndarray] = []
        self._watched: list[float] = []

    @property
    def is_watching(self) -> bool:
        return bool(self._watched)

    def sizes(self, points: int) -> list[float]:
        instance = self.instance
        spread = np.linspace(instance.quota, self.last_size, points)
        if not instance.divisible:
            return np.unique(spread.round().astype(np.int64)).tolist()
        return sorted({instance.coalition_size(self._alpha(size)) for size in spread.tolist()})

    def lower(self, size: float) -> float:
        return max([1.0, *(bound for at, bound in self._bounds.items() if at >= size)])

    def best(self, size: float) -> tuple[float, np.ndarray | None]:
        known = [plan for at, plan in sorted(self._best.items(), reverse=True) if at <= size]
        return min(known, key=lambda plan: plan[0]) if known else (np.inf, None)

    def is_settled(self, size: float) -> bool:
        beta, centers = self.best(size)
        return centers is not None and Proof(self.lower(size)).settles(beta, self.tolerance)

    def watch(self, sizes: list[float]) -> None:
        """From now on every plan is audited at all of these."""
        self._watched = sizes
        for centers in self._plans:
            self._audit(centers)

    def search(self, size: float, clock: Clock) -> None:
        instance = self.instance
        start = self.best(size)[1]
        alpha = self._alpha(size)
        request = replace(self.options.request, alpha=alpha, objective=LeastBeta(alpha), seed=len(self._plans))
        options = replace(self.options, request=request, clock=clock, starts=() if start is None else (start,))
        search, _ = started(instance, options, runs_others=start is None)
        archive = search.archive
        text = f"Looking for the plan that is fairest to {say_groups(instance, alpha)}"
        if not archive.plans:
            return

        def on_progress(target: float, proof: Proof) -> None:
            self._bounds[archive.size] = max(proof.beta, self.lower(archive.size))
            self._note(archive.size, archive.plans[-1].beta, archive.plans[-1].centers)
            clock.report(text)

        search.on_progress = on_progress
        self.tolerance = max(self.tolerance, search.tolerance)
        on_progress(1.0, Proof())
        on_progress(1.0, search.least_beta(clock))
        self._plans.append(archive.plans[-1].centers)
        self._audit(self._plans[-1])

    def result(self, sizes: list[float]) -> OwnLimit:
        instance = self.instance
        sizes = sizes[: 1 + sum(self.best(size)[0] > 1 + TIE for size in sizes)]
        upper, plans = zip(*map(self.best, sizes), strict=True)
        return OwnLimit(
            alphas=[self._alpha(size) for size in sizes],
            sizes=sizes,
            lower=[min(self.lower(size), beta) for size, beta in zip(sizes, upper, strict=True)],
            upper=list(upper),
            centers=[None if centers is None else instance.space.decode(centers) for centers in plans],
            proved=[self.is_settled(size) for size in sizes],
            plans=self.options.request.plans,
            tolerance=self.tolerance,
            complete=len(sizes) == 1 or (not instance.divisible and sizes[-1] - sizes[0] < len(sizes)),
            timed_out=self.options.clock.cut_short and not all(map(self.is_settled, sizes)),
        )

    def _alpha(self, size: float) -> float:
        instance = self.instance
        return 1.0 if size == instance.quota and instance.divisible else max(1.0, instance.alpha_of(size))

    def _audit(self, centers: np.ndarray) -> None:
        instance = self.instance
        auditor = Auditor(self.instance, centers)
        if self._watched:
            ratios = auditor.worst_ratios(self._watched, WorstRatio(instance.quota))
            for size, ratio in zip(self._watched, ratios, strict=True):
                self._note(size, ratio, centers)
        else:
            self.last_size = min(self.last_size, auditor.largest_group(1.0).size)

    def _note(self, size: float, beta: float, centers: np.ndarray) -> None:
        if size not in self._best or beta < self._best[size][0]:
            self._best[size] = float(beta), centers
