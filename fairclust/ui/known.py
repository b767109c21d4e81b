"""What has been learnt about an instance at one α: the fairest plan that was seen, and what no plan can beat."""

import math
from dataclasses import dataclass, field, replace

from fairclust.algorithms import BlockingSet
from fairclust.auditor import Report
from fairclust.model import Instance
from fairclust.optimize.claims import Answer, Claim
from fairclust.optimize.measures import LeastBeta
from fairclust.optimize.request import Plans
from fairclust.spaces import TIE, Position, without

REMEMBERED = 50  # instances; drawing makes a new one at each click


@dataclass(frozen=True)
class Known:
    """It speaks only of the plans that `is_free_choice` accepts."""

    least_beta: float = math.inf
    centers: list[Position] = field(default_factory=list)  # that reach it
    floor: Claim | None = None
    settled: float = 0  # the least β of a plan that was proved to be the fairest
    blockers: BlockingSet | None = None  # while they are shown
    lacks_blockers: bool = False  # they were sought in vain

    @property
    def bound(self) -> float:
        return self.floor.bound if self.floor else 1

    def proves_empty(self, beta: float) -> bool:
        return self.bound > beta * (1 + TIE)

    def proves_fairest(self, least_beta: float) -> bool:
        return max(self.bound, self.settled) * (1 + TIE) >= least_beta


Knowledge = dict[tuple[Instance, float], Known]


def is_free_choice(instance: Instance, centers: list[Position]) -> bool:
    """Whether a search could have chosen them, or more centers that include them. A hand can place any."""
    plan = instance.space.encode(centers, "centers")
    is_on_sites = instance.anywhere or not len(without(without(plan, instance.keep), instance.sites))
    return len(plan) <= instance.k and is_on_sites and not len(without(instance.keep, plan))


def learn(knowledge: Knowledge, instance: Instance, answer: Answer, report: Report) -> Known:
    """Take in a plan, with the claims of the search that found it."""
    known = knowledge.pop((instance, report.alpha), Known())
    centers = answer.plan.centers
    if report.least_beta < known.least_beta and is_free_choice(instance, centers):
        known = replace(known, least_beta=report.least_beta, centers=centers)
    all_plans = Plans(instance.k, tuple(instance.space.decode(instance.keep)))
    for claim in [] if answer.shortfall else answer.claims:
        if (claim.plans, claim.measure) != (all_plans, LeastBeta(report.alpha)):
            continue
        if claim.bound > known.bound:
            known = replace(known, floor=replace(claim, is_reached=False))
        if claim.is_reached:
            known = replace(known, settled=report.least_beta)
    knowledge[instance, report.alpha] = known
    for old in list(knowledge)[:-REMEMBERED]:
        knowledge.pop(old, None)
    return known
