"""Is the second best just as good?"""

from fairclust.planning.gaps import say_aim, say_gap
from fairclust.planning.options import same_plan
from fairclust.planning.outcomes import Outcome
from fairclust.planning.study import Study
from fairclust.spaces import TIE


def say_runner_up(study: Study) -> str:
    """Of the plan on screen. Nothing unless runners-up were looked for."""
    ranking = study.ranking
    if not ranking or not ranking.plans:
        return ""
    if not study.runners_up:
        return "No other plan meets what was asked." if ranking.is_exhaustive else ""
    own = next(ranked.value for ranked in ranking.plans if same_plan(ranked.answer.plan.centers, study.centers))
    option, (answer, value) = study.runners_up[0]
    name = _called(study, option)
    if value * (1 + TIE) < own:
        ahead = say_gap(study.instance, ranking.measure, own - value)
        return f"A further search found a better plan: {name} is ahead by {ahead}."
    if value <= own * (1 + TIE):
        return f"This choice is a tie: {name} is just as good in {say_aim(ranking.measure)}."
    which = "The second best" if answer.plan.optimal else "The next best that was found"
    said = f"{which}, {name}, is behind by {say_gap(study.instance, ranking.measure, value - own)}."
    return f"This choice is a near tie. {said}" if ranking.near_ties else said


def is_close_call(study: Study) -> bool:
    """Whether a reader of the answer has to be told of its runner-up."""
    ranking = study.ranking
    if not ranking or not study.runners_up:
        return False
    return bool(ranking.near_ties) or not same_plan(ranking.plans[0].answer.plan.centers, study.centers)


def _called(study: Study, option: Outcome) -> str:
    """One that no table shows is known by its sites."""
    if option in study.options:
        return f"“{option.name}”"
    opened, closed = map(study.say_names, study.changes(option.centers))
    changes = [f"{verb} {sites}" for verb, sites in (("opens", opened), ("closes", closed)) if sites]
    return f"the plan that {' and '.join(changes)}"
