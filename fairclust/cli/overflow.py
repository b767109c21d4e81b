"""What the command line adds for `--overflow`."""

from typing import Any

import numpy as np

from fairclust.base import words
from fairclust.model import Instance, Service, room_at


def say_overflow(instance: Instance, centers: np.ndarray, service: Service, within: float | None) -> list[str]:
    sent = float(service.sent_past.sum())
    loads = [
        f"{name} {words.figure(load)}" + (f" of {words.figure(room)}" if np.isfinite(room) else "")
        for name, load, room in zip(
            instance.site_names(centers), service.loads, room_at(instance, centers), strict=True
        )
    ]
    who = f"{instance.say_people(sent)} ({words.percent(sent / instance.n)})" if sent else "no one"
    lines = [f"Sent past their nearest center: {who}.", f"Loads: {'; '.join(loads)}."]
    if within is not None:
        lines.append(
            f"Within {instance.say_distance(words.limit(within))}: {words.share(service.share_within(within))}."
        )
    return lines


def overflow_fields(service: Service) -> dict[str, Any]:
    """`sent_on` has the parts that go past their nearest center."""
    parts = service.parts
    columns = (column[parts.is_past].tolist() for column in (parts.rows, parts.centers, parts.people, parts.distances))
    keys = "row", "center", "people", "distance"
    return {
        "cost": service.cost._asdict(),
        "loads": service.loads.tolist(),
        "sent_on": [dict(zip(keys, part, strict=True)) for part in zip(*columns, strict=True)],
    }
