"""A file for each algorithm, and the catalogue behind menus, flags and tests."""

from fairclust.algorithms.algorithm import Algorithm
from fairclust.algorithms.blocking import BlockingSet, blocking_set
from fairclust.algorithms.catalogue import ALGORITHMS, ANY_COUNT, CHEAPEST, FEWEST, lookup, method_named, usable
from fairclust.algorithms.expanding import Best, BuildingStep, Expansion, expansion, search_expansion
from fairclust.algorithms.fairest import Frontier
from fairclust.algorithms.limit_curve import OwnLimit, own_limit
from fairclust.algorithms.options import TIME_LIMIT, Options, Step, checked_lambda, usual_lambdas
from fairclust.algorithms.own import OwnAlgorithm
from fairclust.algorithms.requests import heeded, places_meant, request_for, warn_of_unused
from fairclust.algorithms.runners_up import Ranked, Ranking, alternatives, search_alternatives
from fairclust.algorithms.running import (
    answer,
    cheapest,
    checked_request,
    fewest,
    frontier,
    given_keywords,
    search,
    search_frontier,
    solve,
    steps,
)
