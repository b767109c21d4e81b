"""The main path in six pictures, and the paper's results in one table. Each leads to its lesson."""

from typing import NamedTuple


class Cell(NamedTuple):
    result: str
    theorem: int
    query: dict[str, str]  # of the lesson's link


class Card(NamedTuple):
    """A lesson's picture as it opens, with these knobs, or once it is solved."""

    title: str
    text: str
    query: dict[str, str]
    is_solved: bool = False
    has_bars: bool = False


SLUG = "recap"
TITLE = "The whole idea in six pictures"
CARDS = [
    Card("Blocked", "n/k people can cut their total at one new site.", {"lesson": "city"}),
    Card("In the core", "No n/k people can do that, at any site.", {"lesson": "city"}, is_solved=True),
    Card("An empty core", "Sometimes every plan is blocked.", {"lesson": "empty-core"}),
    Card(
        "β moves the line", "A group must gain more than a factor β.", {"lesson": "beta", "beta": "1.5"}, has_bars=True
    ),
    Card("α adds seats", "A group must have α times n/k people.", {"lesson": "alpha", "alpha": "2.0"}, has_bars=True),
    Card(
        "Greedy limits the gain",
        "In a metric, least β is at most 2⌈n/k⌉ + 1.",
        {"lesson": "balls"},
        has_bars=True,
    ),
]
RESULTS_TITLE = "The paper's results: how much α or β it takes"
SPACES = ("On a line", "On a tree", "In any metric")

_LINE_BETA = {"lesson": "line-beta"}
_TREE_BETA = {"lesson": "trees"}
_LINE_ALPHA = {"lesson": "line-alpha"}
_TREE_ALPHA = {"lesson": "trees", "bound": "On α"}
_CLIQUE = {"lesson": "complete-graph"}
_BOTH = {"lesson": "alpha-buys-beta"}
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
