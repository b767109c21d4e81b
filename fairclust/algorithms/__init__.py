"""A file for each algorithm, and the registry behind menus, flags and tests."""

from fairclust.algorithms.fairest import Frontier
from fairclust.algorithms.options import Options, Step, checked_lambda, usual_lambdas
from fairclust.algorithms.registry import (
    ALGORITHMS,
    FEWEST,
    TIME_LIMIT,
    fewest,
    frontier,
    limits_of,
    lookup,
    solve,
    solve_or_nearest,
    steps,
    usable,
)
