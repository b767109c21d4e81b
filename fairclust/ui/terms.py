"""Inputs as the app calls them. Its controls take their labels from here, so a message cannot name another."""

from collections.abc import Mapping
from typing import Any

from fairclust.base.terms import Terms
from fairclust.optimize.limits import LIMITS

LABELS = {
    # The sidebar
    "alpha": "Size, α",
    "beta": "Gain, β",
    "lam": "People per center, λ",
    "fill": "Add the leftover centers",
    "seed": "Seed",
    "time_limit": "Time limit, seconds",
    "within": "Standard",
    **{kind.input.keyword: kind.input.label for kind in LIMITS},
    "unit": "Unit of distance",
    "convert": "Unit",
    # The dialog that loads files
    "demand": "People in each place",
    "sites": "Candidate sites",
    "existing": "Existing facilities",
    "table": "Travel table or edge list",
    "roads": "Roads (OpenStreetMap, or lines)",
    "groups": "Groups, such as income",
    "unreachable": "Cost of an unreachable pair",
    "common_areas": "Only the areas in both files",
    "metric": "Distance",
    "crs": "Coordinate system",
    "travel": "Travel",
    "measure": "Measured in",
    "speeds": "Speeds",
    "traffic": "Traffic factor",
    "header_row": "Row of headings",
    "kind": "Holds",
    "columns": "Role",
    "header": "First row",
    "delimiter": "Separator",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    "sheet": "Sheet",
    "layer": "Layer",
}


class Controls(Terms):
    def subject(self, keyword: str) -> str:
        return f"“{LABELS[keyword]}”" if keyword in LABELS else keyword

    def name(self, keyword: str) -> str:
        return self.subject(keyword)

    def setting(self, choices: Mapping[str, Any], file: str = "") -> str:
        """Nothing: the app offers each way on as a button."""
        return ""
