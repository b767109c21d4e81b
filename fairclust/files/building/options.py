"""The keywords of `load` that are about all of its files together."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class LoadOptions:
    """`load` describes each. One that is not given is None, so that one with no effect can be named."""

    metric: str | None = None
    unreachable: float | None = None
    common_areas: bool = False
    # For trips on roads
    travel: str | None = None
    measure: str | None = None
    speeds: Mapping[str, float] | None = None
    max_leg: float | None = None
    traffic: float | None = None
    spread_sites: int | None = None

    @property
    def way_of_travelling(self) -> str:
        return self.travel or "car"
