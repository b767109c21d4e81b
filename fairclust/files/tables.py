"""Results as tables, and tables as CSV."""

from typing import Any

import pandas as pd

from fairclust.auditor import Coalition
from fairclust.auditor.report import members_frame
from fairclust.model import Instance, serve
from fairclust.model.service import assignments_frame
from fairclust.roads.network import CREDIT
from fairclust.spaces import Position


def assignments(instance: Instance, centers: list[Position], overflow: bool = False) -> pd.DataFrame:
    """A row for each row of agents, or with overflow for each part of one: where it is, its center, and how far."""
    return _with_row_numbers(assignments_frame(serve(instance, centers, overflow=overflow)))


def coalition_table(instance: Instance, coalition: Coalition) -> pd.DataFrame:
    return _with_row_numbers(members_frame(instance, coalition))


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


def _with_row_numbers(table: pd.DataFrame) -> pd.DataFrame:
    """As a first column that counts from 1, like a spreadsheet."""
    return table.set_axis(table.index + 1).reset_index()
