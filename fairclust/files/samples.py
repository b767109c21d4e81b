"""The instances that come with fairclust."""

import json
from functools import cache

from fairclust.base import HOME, InputError
from fairclust.files.reader import read_instance
from fairclust.files.sheets.source import Source
from fairclust.model import Instance
from fairclust.spaces import Position


@cache
def samples() -> dict[str, Instance]:
    """By the name of each one's file."""
    paths = sorted((HOME / "sample_instances").glob("*.json"))
    return {path.stem: read_instance(Source.open(path)) for path in paths}


@cache
def fairest_known() -> dict[str, list[Position]]:
    """For each sample, the fairest plan that a long search has found at α = 1."""
    return json.loads((HOME / "sample_instances" / "plans" / "fairest.json").read_text(encoding="utf-8"))


def sample(name: str) -> Instance:
    """Get an instance that comes with fairclust.

    Args:
        name: The name of a file in `sample_instances`, without ".json". The error for an unknown name lists them all.

    Returns:
        The `Instance`.

    Example:
        >>> fairclust.sample("swiss-towns").space.kind
        'points'
    """
    if not isinstance(name, str) or name not in samples():
        raise InputError(f"There is no sample {name!r}. The samples are: {', '.join(samples())}.")
    return samples()[name]
