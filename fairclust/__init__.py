"""Core-fair clustering: algorithms, an exact auditor, and the bounds that theory promises."""

from fairclust.errors import InputError, NoFairPlan
from fairclust.instance import Instance

__all__ = ["InputError", "Instance", "NoFairPlan"]
