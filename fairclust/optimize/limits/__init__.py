"""What a planner may require of every plan. Flags, controls, saved files and claims all come from `LIMITS`."""

from collections.abc import Mapping
from typing import Any

from fairclust.optimize.limits.apart import Apart
from fairclust.optimize.limits.budget import Budget, cost_of, plan_cost
from fairclust.optimize.limits.limit import ROUNDING, Input, Limit
from fairclust.optimize.limits.load_cap import CAPACITIES, LoadCap, OwnCapacities
from fairclust.optimize.limits.standard import Standard

LIMITS: list[type[Limit]] = [Standard, LoadCap, Budget]


def limit_keywords() -> list[str]:
    return [kind.input.keyword for kind in LIMITS]


def limits_in(keywords: Mapping[str, Any]) -> tuple[Limit, ...]:
    """The checked limits that these keywords of `solve` set."""
    return tuple(kind.checked(keywords) for kind in LIMITS if keywords.get(kind.input.keyword) is not None)
