"""Convert an instance's distances from one unit to another."""

import logging
from fractions import Fraction
from typing import Any

from fairclust.base import InputError, checks, terms, words
from fairclust.base.units import UNITS, unit_named
from fairclust.model import place_names
from fairclust.model.instance import Instance, require_instance_type

POSITION_LISTS = ("agents", "centers", "existing", "keep", "ruled_out")

log = logging.getLogger("fairclust")


def units_like(instance: Instance) -> list[str]:
    """The units that its distances can be converted to; none if its own is not known."""
    own = unit_named(instance.distance_unit)
    return next((list(family) for family in UNITS if own in family), [])


def rate(instance: Instance, unit: str) -> Fraction:
    """One of the instance's units, in `unit`."""
    if not (family := units_like(instance)):
        known = words.either([name for family in UNITS for name in family])
        said = f"are in {instance.distance_unit!r}" if instance.distance_unit else "have no stated unit"
        raise InputError(
            f"The distances {said}, so they cannot be converted. State it as {known} ({terms.name('unit')})."
        )
    if (wanted := unit_named(checks.text(unit, "The unit"))) not in family:
        raise InputError(f"Distances in {instance.distance_unit} convert to {words.either(family)}, not {unit!r}.")
    sizes = next(sizes for sizes in UNITS if wanted in sizes)
    return sizes[unit_named(instance.distance_unit)] / sizes[wanted]


def scaled(values: Any, by: Fraction) -> Any:
    """Dividing last keeps 900 s exactly 15 min."""
    return values * by.numerator / by.denominator


def convert(instance: Instance, unit: str) -> Instance:
    """Put an instance's distances into another unit. On a line or in a plane, its coordinates change too.

    Args:
        instance: An instance that states its unit.
        unit: "s", "min" or "h" for times; "m", "km", "miles" or "ft" for lengths.

    Returns:
        A copy of the instance.

    Example:
        >>> fairclust.convert(fairclust.load([0, 1500], k=1, unit="m"), "km").agent_positions
        [0.0, 1.5]
    """
    require_instance_type(instance)
    by = rate(instance, unit)
    space = instance.space
    unit = unit_named(unit)
    if instance.extras.keys() & {"planning_brief", "scenarios"}:
        log.warning("The standard and the options that the app saved with this instance are not converted.")
    if space.geographic:
        return instance.replace(unfinished=True, arcs_in=unit)
    fields = space.scaled_fields(lambda values: scaled(values, by)) | {"unit": unit}
    layout = dict(instance.layout)
    if layout.keys() & {"system", "roads"}:
        layout["scale"] = scaled(layout.get("scale", 1.0), 1 / by)
    if space.axes:
        layout |= {"shapes": layout["shapes"].moved(lambda points: scaled(points, by))} if "shapes" in layout else {}
        lists = {key: getattr(instance, key) for key in POSITION_LISTS}
        lists |= {"sites": instance.listed_sites} if instance.site_rule == "listed" else {}
        fields |= {key: space.written(scaled(positions, by)) for key, positions in lists.items()}
    if not (space.axes and "names" in layout):
        return instance.replace(unfinished=True, layout=layout, **fields)
    names = layout.pop("names")
    converted = instance.replace(unfinished=True, layout=layout, **fields)
    named = place_names.site_positions(space, names.get("sites", {}))
    old, new = (place_names.site_keys(space, positions) for positions in (named, scaled(named, by)))
    names = place_names.rekeyed(names, "sites", old, new)
    names = place_names.rekeyed(names, "agents", instance.area_keys, converted.area_keys)
    return converted.replace(unfinished=True, layout=layout | {"names": names})
