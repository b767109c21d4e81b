"""What each further facility buys: the best plan of each size or budget, and an order of building."""

from dataclasses import dataclass, replace
from functools import cached_property

from fairclust.algorithms import Expansion
from fairclust.algorithms.expanding import Best
from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.optimize.limits import Budget
from fairclust.planning.gaps import say_aim, say_gap
from fairclust.planning.outcomes import Outcome
from fairclust.planning.study import Study
from fairclust.planning.tables import NAMED_CHANGES, Column, Table, cost_column


@dataclass(frozen=True, eq=False)
class Further:
    """An expansion's plans, put to the study's test."""

    study: Study
    expansion: Expansion

    @classmethod
    def of(cls, study: Study) -> "Further | None":
        return cls(study, study.expansion) if study.expansion else None

    @property
    def by_money(self) -> bool:
        return bool(self.expansion.by_budget)

    @cached_property
    def bests(self) -> list[Best]:
        """Those that meet the limits."""
        return [best for best in self.expansion.by_budget or self.expansion.by_count if best.value is not None]

    @cached_property
    def options(self) -> list[Outcome]:
        names = map(self._say_amount, self.bests)
        return [self.study.outcome(name, best.plan.centers) for name, best in zip(names, self.bests, strict=True)]

    @property
    def amounts(self) -> list[float]:
        """Of facilities, or of money."""
        return [best.budget or 0.0 if self.by_money else best.k for best in self.bests]

    @property
    def axis(self) -> str:
        return "Budget" if self.by_money else "Facilities"

    @property
    def figures(self) -> list[Column]:
        """What the chart shows."""
        study = self.study
        options = self.options
        return [
            Column("Average trip", [option.service.mean for option in options], "trip"),
            Column(f"Within {study.standard}", [one.service.share_within(study.within) for one in options], "share"),
            Column("Unfairness (1 is fair)", [option.unfairness for option in options], "factor"),
        ]

    @property
    def table(self) -> Table:
        study = self.study
        options = self.options
        opened = [words.some(study.changes(option.centers)[0], NAMED_CHANGES) or "none" for option in options]
        columns = [
            Column(self.axis, self.amounts, "money" if self.by_money else "people"),
            *([Column("Facilities", [len(option.centers) for option in options], "people")] if self.by_money else []),
            *cost_column(study, options),
            *self.figures,
            Column("Proved", ["yes" if best.plan.optimal else "no" for best in self.bests]),
            Column("Opens", opened),
        ]
        return Table(f"The best plan that was found for each {'budget' if self.by_money else 'number'}", columns)

    @property
    def said(self) -> str:
        """From the first plan to the next, and from the last but one to the last."""
        every = self.expansion.by_budget or self.expansion.by_count
        unmet = [self._say_amount(best) for best in every if best.value is None]
        missing = f"No plan that meets the limits was found for {words.either(unmet)}." if unmet else ""
        cut = "The time ran out, so the list may end early." if self.expansion.timed_out else ""
        steps = dict.fromkeys([1, len(self.options) - 1]) if len(self.options) > 1 else ()
        return words.sentences(*map(self._say_step, steps), missing, cut)

    @property
    def say_proved(self) -> str:
        request = self.bests[0].answer.request if self.bests else None
        if not request:
            return ""
        instance = replace(self.study.instance, k=self.bests[0].k)
        plans = request.plans
        size = f"With {'at most ' if plans.at_most else ''}that number of facilities"
        if self.by_money:
            size = f"Within that budget, and with at most {Voice.PLANNER.count(self.bests[0].k)}"
            plans = replace(plans, limits=tuple(limit for limit in plans.limits if not isinstance(limit, Budget)))
        others = replace(plans, count=None).say(instance, Voice.PLANNER)
        better = self.expansion.measure.say_better(instance, Voice.PLANNER)
        return f"“Proved” means this. {size}, no {others} {better}."

    @property
    def order(self) -> Table | None:
        study = self.study
        steps = self.expansion.order
        measure = self.expansion.measure
        if len(steps) < 2:
            return None
        options = [study.outcome("", step.centers) for step in steps]

        def say_behind(loss: float | None) -> str:
            if loss is None:
                return "not compared"
            return say_gap(study.instance, measure, loss) if loss else "no"

        behind = [say_behind(step.loss) for step in steps]
        columns = [
            Column("Facilities", [len(step.centers) for step in steps], "people"),
            Column("Open next", study.names([step.site for step in steps])),
            *cost_column(study, options),
            Column("Average trip", [option.service.mean for option in options], "trip"),
            Column("Behind the best found of its size", behind),
        ]
        return Table("An order of building", columns)

    @property
    def say_order(self) -> str:
        steps = self.expansion.order
        measure = self.expansion.measure
        losses = [step.loss for step in steps if step.loss is not None]
        if len(steps) < 2 or not losses:
            return ""
        stages = "every stage" if len(losses) == len(steps) else "every stage that meets the limits"
        if not max(losses):
            return f"Built in this order, {stages} equals the best plan found of its size in {say_aim(measure)}."
        most = say_gap(self.study.instance, measure, max(losses))
        return f"Built in this order, {stages} is behind the best plan found of its size by at most {most}."

    def _say_amount(self, best: Best) -> str:
        return self.study.instance.say_money(best.budget or 0) if self.by_money else f"{best.k:,}"

    def _say_step(self, index: int) -> str:
        study = self.study
        before = self.options[index - 1]
        after = self.options[index]
        span = (
            f"a budget of {before.name} to {after.name}"
            if self.by_money
            else f"{before.name} to {after.name} facilities"
        )
        trips = [study.trip(option.service.mean) for option in (before, after)]
        shares = [words.share(option.service.share_within(study.within)) for option in (before, after)]
        return (
            f"From {span}, the average trip goes from {trips[0]} to {trips[1]}, and the share within {study.standard} "
            f"from {shares[0]} to {shares[1]}."
        )
