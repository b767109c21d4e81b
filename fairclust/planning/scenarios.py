"""Will it hold if the town grows? Every option under every scenario of demand, and the one that is never far behind."""

from typing import NamedTuple

import numpy as np

from fairclust.base import words
from fairclust.planning.study import Study
from fairclust.planning.tables import Column, Table
from fairclust.planning.yardsticks import say_title, yardstick_of
from fairclust.spaces import TIE


class Robustness(NamedTuple):
    said: str
    table: Table


def robustness_of(study: Study) -> Robustness | None:
    """None unless there are scenarios to compare, and options."""
    if not study.under_other_demands or len(study.options) < 2:
        return None
    yardstick = yardstick_of(study)
    demands = study.document.demands
    judged = study.under_other_demands | {demands.in_force: study.options}
    names = [name for name in demands.names if name in judged]
    # An option that has no room for everyone is behind all that have.
    values = np.array(
        [[np.inf if one.without_room else yardstick.of(study, one) for one in judged[name]] for name in names], float
    )
    values_shown = np.where([[bool(one.without_room) for one in judged[name]] for name in names], np.nan, values)
    lacks_room = np.isnan(values_shown).any(axis=0)
    best = values.min(axis=1, keepdims=True)
    gaps = np.subtract(values, best, out=np.zeros_like(values), where=values > best * (1 + TIE))
    furthest = np.where(lacks_room, np.inf, gaps.max(axis=0))
    behind = [yardstick.say_gap(study, gap) if gap else "never" for gap in furthest]
    columns = [
        Column("", [option.name for option in study.options]),
        *(Column(name, row, yardstick.kind) for name, row in zip(names, values_shown, strict=True)),
        Column("Furthest behind the best", np.where(lacks_room, "has no room for all", behind).tolist()),
    ]

    least = furthest.min()
    safest = np.flatnonzero(furthest <= least * (1 + TIE))
    called = words.both([f"“{study.options[index].name}”" for index in safest])
    said = f"Of these {len(study.options)} options, by {say_title(study, yardstick)}, "
    if lacks_room.all():
        said = f"None of these {len(study.options)} options has room for everyone in every scenario of demand."
    elif not least:
        said += f"none does better than {called} in any of the {len(names)} scenarios of demand."
    elif len(safest) > 1:
        said += f"{called} fall least behind the best in any scenario of demand: by {yardstick.say_gap(study, least)}."
    else:
        worst_case = names[int(gaps[:, safest[0]].argmax())]
        said += (
            f"{called} falls least behind the best in any scenario of demand: by {yardstick.say_gap(study, least)}, "
            f"under “{worst_case}”."
        )
    if not lacks_room.all():
        said += " Other plans may do better."
    if lacks_room.any():
        said += (
            " An option without room for everyone in a scenario counts as behind there. Its trips are shown with "
            "everyone at the nearest facility, however full, and so may look shorter."
        )
    return Robustness(said, Table(f"{yardstick.title(study)} in each scenario of demand", columns))
