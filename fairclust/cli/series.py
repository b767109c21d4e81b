"""What `solve` prints of the runners-up and of an expansion."""

import math
from typing import Any

from fairclust.algorithms import Best, Expansion, Ranking
from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.model import Instance, Plan
from fairclust.optimize.measures import Measure
from fairclust.spaces import Position


def say_ranking(instance: Instance, ranking: Ranking, count: int) -> list[str]:
    if not ranking.plans:
        return []
    lines = [f"The best {words.count(len(ranking.plans), 'plan')} found:"]
    for rank, (answer, value) in enumerate(ranking.plans, 1):
        lines.append(f"{rank}. {_say_plan(instance, ranking.measure, answer.plan.centers, value)}")
        lines.append(f"   {answer.plan.remark}")
    if len(ranking.plans) < count:
        lines.append("Proved: there is no other such plan." if ranking.is_exhaustive else "No other plan was found.")
    if ranking.near_ties:
        lines.append(f"A near tie: the first {ranking.near_ties + 1} plans are about equally good.")
    return lines


def say_expansion(instance: Instance, expansion: Expansion) -> list[str]:
    measure = expansion.measure
    lines = list[str]()
    for heading, plans in (("number of centers", expansion.by_count), ("budget", expansion.by_budget)):
        if plans:
            lines.append(f"The best plan found for each {heading}:")
        for best in plans:
            label = instance.say_money(best.budget or 0) if plans is expansion.by_budget else best.k
            lines.append(f"{label}: {_say_best(instance, measure, best)}")
    if expansion.order:
        lines.append("An order of building, which is not proved to be the best:")
    for step in expansion.order:
        if step.loss is None:
            standing = "misses what was asked"
        elif step.loss:
            standing = f"the best of its size has {measure.say_value(instance, Voice.PAPER, step.value - step.loss)}"
        else:
            standing = "as good as the best found of its size"
        value = measure.say_value(instance, Voice.PAPER, step.value)
        lines.append(f"{len(step.centers)}: add {instance.say_place(step.site)}, for {value}; {standing}.")
    return lines + (["The time limit cut these searches short."] if expansion.timed_out else [])


def ranking_fields(ranking: Ranking) -> dict[str, Any]:
    plans = [_plan_fields(answer.plan) | {"value": _strict(value)} for answer, value in ranking.plans]
    return {"alternatives": {"plans": plans, "exhaustive": ranking.is_exhaustive, "near_ties": ranking.near_ties}}


def expansion_fields(expansion: Expansion) -> dict[str, Any]:
    def listed(plans: list[Best]) -> list[dict[str, Any]]:
        names = "k", "budget", "value", "cost"
        return [{name: _strict(getattr(best, name)) for name in names} | _plan_fields(best.plan) for best in plans]

    order = [{name: _strict(value) for name, value in step._asdict().items()} for step in expansion.order]
    plans = {"by_count": listed(expansion.by_count), "by_budget": listed(expansion.by_budget)}
    return {"expansion": plans | {"order": order, "timed_out": expansion.timed_out}}


def _say_best(instance: Instance, measure: Measure, best: Best) -> str:
    if best.value is None:
        return best.plan.remark
    cost = "" if math.isnan(best.cost) or instance.costs is None else f"It costs {instance.say_money(best.cost)}."
    standing = "Proved the best." if best.plan.optimal else "Not proved the best."
    return words.sentences(_say_plan(instance, measure, best.plan.centers, best.value), cost, standing)


def _say_plan(instance: Instance, measure: Measure, centers: list[Position], value: float) -> str:
    names = "; ".join(instance.site_names(instance.space.encode(centers, "centers")))
    return f"{names}, with {measure.say_value(instance, Voice.PAPER, value)}."


def _plan_fields(plan: Plan) -> dict[str, Any]:
    return {name: _strict(getattr(plan, name)) for name in ("centers", "optimal", "lower_bound", "remark")}


def _strict(value: Any) -> Any:
    """JSON has no infinity and no NaN."""
    if isinstance(value, float) and not math.isfinite(value):
        return "inf" if value > 0 else None
    return value
