"""Put a whole document into another unit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fairclust.base import InputError
from fairclust.model.units import convert, rate, scaled
from fairclust.planning.document import Document
from fairclust.planning.options import Option
from fairclust.spaces import Position

_PLACES = ("centers", "keep", "among", "kept_today")


def in_unit(document: Document, unit: str) -> Document:
    """Converts the distances, and with them the standard and every saved plan and proof."""
    old = document.instance
    space = document.instance.space
    by = rate(document.instance, unit)
    instance = convert(old, unit)

    def moved(positions: list[Position]) -> list[Position]:
        is_flat = space.axes and not space.geographic
        return space.decode(scaled(space.encode(positions, "centers"), by)) if is_flat else positions

    def converted(keywords: Mapping[str, Any]) -> dict[str, Any]:
        within = {"within": scaled(keywords["within"], by)} if "within" in keywords else {}
        return {name: moved(value) if name in _PLACES else value for name, value in keywords.items()} | within

    def option_in_unit(option: Option) -> Option:
        new = Option(option.name, option.k, moved(option.centers), moved(option.keep), moved(option.ruled_out))
        if not (option.proof and option.is_sealed(old)):
            return new
        return new.sealed(instance, option.proof._replace(conditions=converted(option.proof.conditions)))

    brief = document.brief
    try:
        options = tuple(map(option_in_unit, document.options))
        inputs = {name: converted(some) for name, some in brief.inputs.items()}
    except InputError as error:
        raise InputError(f"A saved option no longer fits the instance: {error}") from None
    brief = replace(brief, within=brief.within and scaled(brief.within, by), inputs=inputs)
    centers = document.centers and moved(document.centers)
    return replace(document, instance=instance, centers=centers, options=options, brief=brief, sample=None)
