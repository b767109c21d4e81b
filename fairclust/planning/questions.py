"""A planner's questions. Each is one entry: its wording, its inputs, the search that it makes, and its headline."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from fairclust.algorithms import ANY_COUNT, CHEAPEST, FEWEST
from fairclust.base import InputError
from fairclust.model import Instance
from fairclust.optimize.limits import Budget, Limit, LoadCap, Standard
from fairclust.spaces import without

USUAL_AIM = "p-median"
GOALS = {
    "p-median": "Shortest trips on average",
    "max-cover": "Most people within the standard",
    "p-center": "Shortest worst trip",
    "fairest": "Fairest",
    "cheapest-fair": "Shortest trips that are fair",
}


class Topic(Enum):
    """What a sentence of an answer is about."""

    COUNT = auto()
    COST = auto()
    SITES = auto()
    LOSERS = auto()
    TRIPS = auto()
    LIMITS = auto()
    ROOM = auto()
    POPULATIONS = auto()
    WORST = auto()
    CHOSEN_GROUP = auto()
    GROUP = auto()
    GROUP_RANGE = auto()


class Subject(Enum):
    """The plan that a question is about."""

    TODAY = auto()
    ON_SCREEN = auto()
    BY_HAND = auto()  # or by a plain algorithm
    SEARCHED = auto()


@dataclass(frozen=True)
class Question:
    """`asked` is its wording in a report, with {count}, {change}, {standard}, and {that} or {under} for limits."""

    name: str
    text: str  # in the menu
    title: str  # of a report
    asked: str
    subject: Subject = Subject.SEARCHED
    aim: str = USUAL_AIM  # the method that it starts with
    has_fixed_aim: bool = False
    step: int = 0  # 1 if it counts the facilities that are added to today's, and -1 those that close
    count_label: str = "Number of facilities"  # blank where the user has no number to choose
    among_today: bool = False
    overflow: bool = False  # it switches overflow on
    spends_budget: bool = False  # k is as many as the budget can buy, so that only the budget binds
    shows_further: bool = False  # it compares the best plans of several sizes
    needs: tuple[type[Limit], ...] = ()  # the limits that it starts with
    is_offered: Callable[[Instance], bool] = lambda instance: True
    lead: tuple[Topic, ...] = (Topic.SITES, Topic.LOSERS)
    rest: tuple[Topic, ...] = (Topic.TRIPS, Topic.LIMITS, Topic.ROOM, Topic.POPULATIONS, Topic.CHOSEN_GROUP)

    @property
    def searches(self) -> bool:
        return self.subject is Subject.SEARCHED

    @property
    def finds_its_count(self) -> bool:
        return self.aim in ANY_COUNT

    def has_its_step(self, instance: Instance) -> bool:
        return not self.step or (len(instance.today) > 0 and (instance.k - len(instance.today)) * self.step > 0)


WHAT_IF = Question(
    "what-if",
    "What if we built here?",
    "How the options compare",
    "How well would {count} at these sites serve people?",
    Subject.BY_HAND,
)
# It stands for limits that belong to no other question.
WITHIN_LIMITS = Question(
    "plan",
    "What is the best plan within our limits?",
    "Where facilities should go",
    "What is the best plan of {count}{that}?",
    is_offered=lambda instance: False,
)
TODAY = Question(
    "today",
    "How good is today's service, and who is badly served?",
    "How today's facilities serve people",
    "How good is today's service, and who is badly served?",
    Subject.TODAY,
    count_label="",
    is_offered=lambda instance: len(instance.today) > 0,
    rest=(Topic.TRIPS, Topic.LIMITS, Topic.ROOM, Topic.POPULATIONS, Topic.CHOSEN_GROUP, Topic.WORST),
)
FURTHER = Question(
    "further",
    "What does each further facility buy?",
    "What each further facility buys",
    "What does each further facility buy, and what is the best plan of {count}{that}?",
    shows_further=True,
)
_ALL = [
    TODAY,
    Question(
        "next",
        "Where should the next ones go?",
        "Where new facilities should go",
        "Where should the next {change} go{under}?",
        step=1,
        count_label="How many more",
        is_offered=lambda instance: len(instance.today) > 0,
    ),
    Question(
        "close",
        "Which could close?",
        "Which facilities could close",
        "Which {change} could close?",
        step=-1,
        count_label="How many close",
        among_today=True,
        is_offered=lambda instance: len(instance.today) > 1,
    ),
    Question(
        "fewest",
        "How many do we need to meet a standard?",
        "How many facilities are needed",
        "How many facilities does it take for a plan{that}?",
        aim=FEWEST.name,
        has_fixed_aim=True,
        count_label="",
        needs=(Standard,),
        lead=(Topic.COUNT, Topic.SITES, Topic.LOSERS),
    ),
    Question(
        "fewest-today",
        "How few of today's would meet a standard?",
        "How many of today's facilities are needed",
        "How many of today's facilities does it take for a plan{that}?",
        aim=FEWEST.name,
        has_fixed_aim=True,
        count_label="",
        among_today=True,
        needs=(Standard,),
        is_offered=lambda instance: False,
        lead=(Topic.COUNT, Topic.SITES, Topic.LOSERS),
    ),
    Question(
        "reach",
        "Where do they reach the most people?",
        "Where facilities reach the most people",
        "Where do {count} bring the most people within {standard}?",
        aim="max-cover",
        has_fixed_aim=True,
    ),
    Question(
        "load",
        "Can no site be swamped?",
        "How to keep facilities from being swamped",
        "Is there a plan of {count}{that}?",
        needs=(LoadCap,),
    ),
    Question(
        "budget",
        "What can we do with this budget?",
        "What the budget can do",
        "What is the best plan{that}?",
        count_label="",
        spends_budget=True,
        needs=(Budget,),
        is_offered=Budget.is_offered,
    ),
    Question(
        "cheapest",
        "What is the cheapest way to meet a standard?",
        "What it costs to meet the standard",
        "What is the cheapest plan{that}?",
        aim=CHEAPEST.name,
        has_fixed_aim=True,
        count_label="",
        needs=(Standard,),
        is_offered=Budget.is_offered,
        lead=(Topic.COST, Topic.SITES, Topic.LOSERS),
    ),
    FURTHER,
    Question(
        "fit",
        "Will they all fit?",
        "Whether the facilities have room for everyone",
        "What is the best plan of {count}{that}, if people go on from a full site to one with room?",
        overflow=True,
        is_offered=lambda instance: instance.capacities is not None,
        rest=(Topic.ROOM, Topic.TRIPS, Topic.LIMITS, Topic.POPULATIONS, Topic.CHOSEN_GROUP),
    ),
    Question(
        "fair",
        "What is the fairest plan that meets our standard?",
        "Where facilities would be fairest",
        "What is the fairest plan of {count}{that}?",
        aim="fairest",
        needs=(Standard,),
    ),
    WITHIN_LIMITS,
    Question(
        "groups",
        "Does it serve some groups worse?",
        "How groups of people are served",
        "Does the plan serve some groups worse than others?",
        Subject.ON_SCREEN,
        count_label="",
        is_offered=lambda instance: bool(instance.groups),
        lead=(Topic.GROUP, Topic.LOSERS),
        rest=(Topic.GROUP_RANGE,),
    ),
    WHAT_IF,
]
QUESTIONS = {question.name: question for question in _ALL}


def offered(instance: Instance) -> dict[str, str]:
    return {question.name: question.text for question in QUESTIONS.values() if question.is_offered(instance)}


def question_for(instance: Instance, method: str, limits: Sequence[Limit], among_today: bool) -> Question:
    """The one that a search amounts to, for a front end that has no menu of questions."""
    keeps_today = not len(without(instance.today, instance.keep))

    def likeness(question: Question) -> tuple[bool, bool, int, int]:
        has_needs = set(question.needs) <= set(map(type, limits))
        fits = has_needs and question.has_its_step(instance) and (question.step <= 0 or keeps_today)
        return question.aim != USUAL_AIM, fits, len(question.needs), abs(question.step)

    aims = (method,) if method in ANY_COUNT else (method, USUAL_AIM)
    plain = [one for one in QUESTIONS.values() if not (one.overflow or one.spends_budget or one.shows_further)]
    possible = [one for one in plain if one.searches and one.among_today == among_today and one.aim in aims]
    if not possible:
        raise InputError(f"A report cannot ask for the {method} plan among today's facilities alone.")
    question = max(possible, key=likeness)
    return WHAT_IF if question is WITHIN_LIMITS and not limits else question
