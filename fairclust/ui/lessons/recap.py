"""The paper's results in one table. Each cell leads to its lesson."""

from typing import NamedTuple


class Cell(NamedTuple):
    result: str
    theorem: int
    query: dict[str, str]  # of the lesson's link


SLUG = "recap"
TITLE = "What can be promised, and what cannot"
TEXT = (
    "A plan is in the **core** if no n/k people can cut their total distance by moving to one new site. The core can "
    "be empty, so we only heed gains above a factor **β**, or groups of **α** times that size. This is how much of "
    "each it takes. Press a result to try it."
)
SPACES = ("On a line", "On a tree", "In any metric")

_LINE_BETA, _TREE_BETA = {"lesson": "line-beta"}, {"lesson": "trees"}
_LINE_ALPHA, _TREE_ALPHA = {"lesson": "line-alpha"}, {"lesson": "trees", "bound": "On α"}
_CLIQUE, _BOTH = {"lesson": "complete-graph"}, {"lesson": "alpha-buys-beta"}
ROWS = {
    "β that is always enough (α = 1)": [
        Cell("O(√n)", 8, _LINE_BETA),
        Cell("O(√n)", 9, _TREE_BETA),
        Cell("2⌈n/k⌉ + 1", 10, {"lesson": "balls"}),
    ],
    "β that can be needed": [Cell("Ω(√n)", 7, _LINE_BETA), Cell("Ω(√n)", 9, _TREE_BETA), Cell("Ω(√n)", 7, _LINE_BETA)],
    "α that is always enough (β = 1)": [Cell("2", 14, _LINE_ALPHA), Cell("2", 15, _TREE_ALPHA), Cell("k", 16, _CLIQUE)],
    "α that can be needed": [Cell("2", 13, _LINE_ALPHA), Cell("2", 15, _TREE_ALPHA), Cell("k/2", 16, _CLIQUE)],
    "β that is enough when α > 1": [
        Cell("max(1, 1/(α − 1))", 18, _BOTH),
        Cell("max(1, 1/(α − 1))", 18, _BOTH),
        Cell("max(4, 2/(α − 1) + 3)", 19, _BOTH | {"algorithm": "ALG_g"}),
    ],
}
