"""Search a table to the end, if time allows: swaps find good plans, and branching proves that none is better."""

import math
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.branching import Branching
from fairclust.optimize.scoreboard import Scoreboard
from fairclust.optimize.swapping import Swaps
from fairclust.spaces import TIE

# Turns are counted in nodes, not seconds, so that a seed repeats any run that ends in time.
NODES = 100
HEAD_START = 40  # turns before any go to a lower bound on β, which a quick proof has no use for
RUNG = 0.25  # of the gap between that bound and the best plan
PATIENCE = 8  # idle descents, after which they get only an occasional turn


class Proof(NamedTuple):
    """What no plan that meets the needs gets below."""

    beta: float = 1.0
    total: float = 0.0  # among the plans that are fair enough, or else as fair as the best
    is_complete: bool = False  # no plan beats the board's best

    def settles(self, beta: float, tolerance: float = TIE) -> bool:
        """Whether no plan is fairer than one with this least β. Half of a wider tolerance is left for the audit's."""
        return self.beta * (1 + max(TIE, tolerance / 2)) >= beta


def prove(
    board: Scoreboard,
    rng: np.random.Generator,
    clock: Clock,
    on_progress: Callable[[Proof], None] | None = None,
    turns: float = math.inf,
    is_enough: Callable[[Proof], bool] = lambda proof: False,
) -> Proof:
    """The table's plans are taken to be all that there are. `on_progress` is told what is proved so far."""
    proofs = [Proof()]
    with clock.enforced():
        for proof in _closing_in(board, rng, clock):
            proofs.append(proof)
            if on_progress and not proof.is_complete:
                on_progress(proof)
            if len(proofs) > turns + 1 or is_enough(proof):
                break
    return proofs[-1]


def _closing_in(board: Scoreboard, rng: np.random.Generator, clock: Clock) -> Iterator[Proof]:
    """What is proved after each turn."""
    swaps = Swaps(board, rng) if board.cuts or board.needs else None
    if swaps:
        swaps.advance(clock)
    main = Branching(board)
    capped = None
    beta = 1.0
    for turn in count():
        if main.advance(NODES, clock):
            break
        yield Proof(beta, main.least_total if board.is_about_total else 0.0)
        if clock.expired():
            return
        while swaps and swaps.idle < PATIENCE and not clock.expired():
            swaps.advance(clock)
        if swaps and math.isqrt(turn) ** 2 == turn:
            swaps.advance(clock)
        if board.cuts and turn >= HEAD_START and not board.is_about_total and not board.best.excess:
            # An unfinished search proves nothing about β, so easier ones, for much fairer plans, run beside it.
            low, high = max(beta, board.target), min(board.best.beta, 4 * max(beta, board.target))
            capped = capped or Branching(board, low * (1 + 2 * TIE) if beta < low else low + RUNG * (high - low))
            if capped.advance(NODES // 2, clock) and not board.is_about_total:
                beta = min(capped.cap, board.best.beta)
                capped = None
    best = board.best
    if board.is_about_total:
        yield Proof(1.0, main.least_total, main.least_total >= best.total)
    elif main.skips_ties and not best.excess:
        yield Proof(best.beta)
        board.target = best.beta * (1 + TIE)
        yield from (proof._replace(beta=best.beta) for proof in _closing_in(board, rng, clock))
    else:
        yield Proof(best.beta, best.total, True)
