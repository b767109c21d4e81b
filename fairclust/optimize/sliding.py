"""Fair plans among coordinates: many quick descents on a sample, and slow ones from the best of those."""

from collections.abc import Callable

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.archive import Archive, Audited, standing
from fairclust.optimize.descent import Descent, Pace, Trial
from fairclust.optimize.fill import fill_up, make_room
from fairclust.spaces import Points, distinct, index_in, without

QUICK = Pace(30, stride=(0.9, 0.3), temperature=(0.15, 0.03))
SLOW = Pace(70, stride=(0.4, 0.04), temperature=(0.03, 0.004))
FINE = Pace(50, stride=(0.1, 0.01), temperature=(0.008, 0.002))
QUICK_PEOPLE = 60  # for each center
QUICK_RANGE = 800, 3000  # people in all
SLOW_PEOPLE = 8000
TRIALS_PER_ROUND = 14  # quick descents, which together cost about one slow one
POOL = 12  # trials that are kept to breed from
ESTIMATE_ERROR = 1.03  # a sample misjudges least β by about this factor
REAL_GAIN = 0.999  # a round that keeps more than this share of β and of the total was idle
SAFETY = 0.998  # aim this far inside the target, so that the exact audit agrees
FRESH_START = 0.1  # how often a mutation starts anew
TO_A_COALITION = 0.6  # how often any other goes to the strongest coalition


class SlideSearch:
    def __init__(self, archive: Archive, keep: np.ndarray, rng: np.random.Generator) -> None:
        instance = archive.instance
        assert isinstance(instance.space, Points)
        self.archive = archive
        self.instance = instance
        self.space = instance.space
        self.rng = rng
        # A site that holds a whole coalition must have a center, or least β is infinite.
        full = instance.demand.positions[instance.demand.weights >= archive.size]
        self.fixed = np.concatenate([keep, without(full[index_in(full, instance.sites) >= 0], keep)])[: instance.k]
        self.starts = [plan.centers for plan in archive.plans]
        people = int(np.clip(QUICK_PEOPLE * instance.k, *QUICK_RANGE))
        self.quick = Descent(instance, self.space.embedded(), archive.size, len(self.fixed), people, rng)
        self.slow = Descent(instance, self.space.embedded(), archive.size, len(self.fixed), SLOW_PEOPLE, rng)

    def explore(
        self, target: float, clock: Clock, patience: int, enough: float, on_progress: Callable[[], None]
    ) -> None:
        """Add plans to the archive that come ever closer to least β `target`, and then get cheaper.

        Ends after `patience` rounds without a real gain, or once least β is down to `enough`. Each round
        calls `on_progress`.
        """
        if len(self.fixed) == len(self.archive.plans[0].centers):
            self.archive.add(self.fixed)
            return
        aim = target if target > 1 else 0.0
        starts = [self.archive.best(target).centers, *self.starts]

        def rank(trial: Trial) -> tuple[float, float]:
            return standing(trial.total, trial.beta, target * ESTIMATE_ERROR if aim else 1)

        pool = [self._quickly(self._embedded(centers), aim, clock) for centers in starts]
        refined: list[Trial] = []
        idle = 0
        while idle < patience and self.archive.plans[-1].beta > enough and not clock.expired():
            on_progress()
            before = self.archive.best(target)
            for _ in range(TRIALS_PER_ROUND):
                pool.sort(key=rank)
                parent = pool[min(self.rng.geometric(0.5), len(pool)) - 1]
                pool = [*pool[:POOL], self._quickly(self._mutated(parent), aim, clock)]
            pool.sort(key=rank)
            fresh = next((trial for trial in pool if not any(trial is old for old in refined)), pool[0])
            refined.append(fresh)
            found = self._refine(fresh, aim, SLOW, clock)
            if found[1].beta <= before.beta * ESTIMATE_ERROR or found[1].beta <= target * ESTIMATE_ERROR:
                self._refine(found[0], aim, FINE, clock)
            after = self.archive.best(target)
            gained = after.beta < before.beta * REAL_GAIN or after.total < before.total * REAL_GAIN
            idle = 0 if gained else idle + 1

    def _quickly(self, centers: np.ndarray, aim: float, clock: Clock) -> Trial:
        return self.quick.run(centers, centers[:0], aim, QUICK, clock)

    def _refine(self, trial: Trial, aim: float, pace: Pace, clock: Clock) -> tuple[Trial, Audited]:
        trial = self.slow.run(trial.centers, trial.probes, aim * SAFETY, pace, clock)
        moved = self.instance.snap(self.space.unembed(trial.centers[len(self.fixed) :]))
        audited = self.archive.add(fill_up(self.instance, distinct(np.concatenate([self.fixed, moved]))))
        if audited.site is not None:
            trial = trial._replace(probes=np.concatenate([self.space.embed(audited.site[None]), trial.probes]))
        return trial, audited

    def _embedded(self, centers: np.ndarray) -> np.ndarray:
        return self.space.embed(make_room(self.instance, centers, self.fixed))

    def _mutated(self, parent: Trial) -> np.ndarray:
        """Move one center, likelier a little-used one, to a strong coalition or to anyone; or start anew."""
        centers = parent.centers.copy()
        quick = self.quick
        fixed = len(self.fixed)
        if self.rng.random() < FRESH_START:
            centers[fixed:] = quick.random_points(len(centers) - fixed)
            return centers
        loads = np.bincount(quick.flat.nearest(centers, quick.points)[0], quick.weights, len(centers))
        odds = 1 / (loads[fixed:] + loads.mean() / 4) ** 2
        arrival = parent.probes[0] if self.rng.random() < TO_A_COALITION else quick.random_points(1)[0]
        centers[fixed + self.rng.choice(len(odds), p=odds / odds.sum())] = arrival
        return centers
