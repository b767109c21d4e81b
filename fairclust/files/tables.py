"""Results as tables, and tables as CSV."""

from typing import Any

import numpy as np
import pandas as pd

from fairclust.auditor import Coalition
from fairclust.model import Instance, place_names, serve
from fairclust.roads.network import CREDIT
from fairclust.spaces import Position


def assignments(instance: Instance, centers: list[Position], overflow: bool = False) -> pd.DataFrame:
    """A row for each row of agents, or with overflow for each part of one: where it is, its center, and how far."""
    service = serve(instance, centers, overflow=overflow)
    rows, chosen, people, trips = np.arange(len(instance.agents)), service.nearest, instance.weights, service.distances
    if overflow:
        rows, chosen, people, trips, _ = service.parts
    positions = instance.space.encode(centers, "centers")
    codes = np.array(instance.site_codes(positions), dtype=object)
    table = _agents(instance, rows, people).assign(center=codes[chosen], distance=trips)
    if overflow:
        table["past_nearest"] = service.parts.is_past
    if not has_shown_names(instance):
        return table
    names = np.array(instance.site_names(positions), dtype=object)
    return table.assign(area_name=instance.agent_names(rows), center_name=names[chosen])


def coalition_table(instance: Instance, coalition: Coalition) -> pd.DataFrame:
    """The proof of a "blocked": people × distance adds up to more before than after."""
    rows = np.array(coalition.members)
    (code,) = instance.site_codes(instance.space.encode([coalition.site], "site"))
    table = _agents(instance, rows, np.array(coalition.counts))
    table = table.assign(site=code, distance_before=coalition.before, distance_after=coalition.after)
    if not has_shown_names(instance):
        return table
    return table.assign(area_name=instance.agent_names(rows), site_name=instance.say_place(coalition.site))


def has_shown_names(instance: Instance) -> bool:
    """Whether any place is renamed or described. Such names get columns of their own, since joins need the codes."""
    return bool(instance.layout.keys() & place_names.FIELDS)


def travel_table(instance: Instance) -> pd.DataFrame:
    """A row for each area and a column for each site, as the reader takes it."""
    fields = instance.space.fields()
    table = pd.DataFrame(fields["distances"], columns=list(map(str, fields["sites"])))
    # The corner is the one cell that can hold a credit without becoming a site or an area.
    corner = f"area ({credit})" if (credit := credit_of(instance)) else "area"
    table.insert(0, corner, list(map(str, fields["agents"])), allow_duplicates=True)
    return table


def credit_of(instance: Instance) -> str:
    """What an export has to say of the roads that its trips rest on. Empty if nothing."""
    if "descriptions" in instance.layout:
        return f"Roads and place names {CREDIT}"
    roads = instance.layout.get("roads")
    # An edit of the table can drop the map, and then only the description still has the credit.
    return f"Roads {CREDIT}" if (roads and roads.credit) or CREDIT in instance.description else ""


def credited_csv(instance: Instance, table: pd.DataFrame) -> bytes:
    """A credit is a last column, since a line above or below the table would be read as a row."""
    return to_csv(table.assign(credit=credit) if (credit := credit_of(instance)) else table)


def to_csv(table: pd.DataFrame) -> bytes:
    """With the byte-order mark that Excel needs, and no cell that a spreadsheet would run as a formula."""

    def as_text(cells: Any) -> Any:
        return cells.astype(str).str.replace(r"^(\s*[=+\-@]|[\t\r])", r"'\1", regex=True)

    columns = [cells if pd.api.types.is_numeric_dtype(cells) else as_text(cells) for _, cells in table.items()]
    table = pd.concat(columns, axis=1).set_axis(as_text(table.columns), axis=1)
    return table.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig", "replace")


def _agents(instance: Instance, rows: np.ndarray, people: np.ndarray) -> pd.DataFrame:
    columns: dict[str, Any] = {"row": rows + 1, "name": instance.agent_codes(rows)}
    columns |= zip(instance.space.axes, instance.agents[rows].T, strict=False)
    return pd.DataFrame(columns | {"people": people if instance.divisible else people.astype(np.int64)})
