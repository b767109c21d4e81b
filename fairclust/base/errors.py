"""The errors that callers are meant to catch."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fairclust.model.plan import Plan


class InputError(ValueError):
    """Bad input. The message names the cause and the place."""


class NoFairPlan(Exception):
    """`cheapest-fair` has no plan to give.

    `proved` tells "none exists" from "none found in time". `nearest` is the fairest plan that
    was found, and `least_beta` the β at which that plan is in the core.
    """

    def __init__(
        self, message: str, proved: bool = False, nearest: Plan | None = None, least_beta: float | None = None
    ) -> None:
        super().__init__(message)
        self.proved = proved
        self.nearest = nearest
        self.least_beta = least_beta
