"""A report for a meeting: one HTML file with no scripts, which loads nothing."""

from collections.abc import Sequence
from html import escape

import pandas as pd

from fairclust.auditor import verdict_of
from fairclust.base import words
from fairclust.figures.by_space import projection_for
from fairclust.figures.scene import plan_scene
from fairclust.figures.svg import to_svg
from fairclust.files.exports import coalition_table
from fairclust.model import Plan
from fairclust.planning import comparison
from fairclust.planning.scenarios import Outcome

LISTED_MEMBERS = 2000

_STYLE = """
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; }
body { font: 16px/1.45 system-ui, sans-serif; color: #1f2937; background: #fff; }
table { border-collapse: collapse; margin: 0.8rem 0; }
th, td { padding: 0.3rem 0.8rem; border-bottom: 1px solid #d7dbe0; text-align: left; vertical-align: top; }
tbody th { font-weight: normal; }
thead th { border-bottom: 2px solid #1f2937; }
section { break-inside: avoid; }
section > svg { border: 1px solid #d7dbe0; border-radius: 6px; }
.verdict { padding: 0.6rem 0.9rem; border-left: 5px solid #e8590c; background: #fdf0e9; }
.core { border-color: #2b8a3e; background: #ecf5ee; }
small { color: #6b7280; }
"""
_METHOD = (
    "With n people and k facilities, any n/k people have a claim to one facility. A plan is blocked when such a group "
    "could cut its total distance by moving to one new site together, and it is in the core when none can. Least β is "
    "the largest factor by which a group can cut its total; least α says how large a gaining group can be, as a "
    "multiple of n/k. Everyone is taken to use the nearest facility, and facilities have no limit on their load. "
    "The (α, β)-core is a weaker test, which only heeds groups of α × n/k people who gain more than a factor β."
)


def report_html(outcomes: Sequence[Outcome], within: float, price: str = "") -> str:
    instance, names = outcomes[0].instance, [outcome.name for outcome in outcomes]
    title = escape(f"Facility plans: {instance.name}" if instance.name else "Facility plans")
    loads = pd.DataFrame(comparison.loads(outcomes), names, dtype=float).T
    parts = [
        f"<h1>{title}</h1><p>{escape(instance.description)}</p>",
        f"<h2>At a glance</h2>{_table(comparison.measures(outcomes, within))}",
        f"<h2>What fairness costs</h2><p>{escape(price)}</p>" if price else "",
        *map(_scenario, outcomes),
        f"<h2>People served by each facility</h2>{_table(loads, 3)}",
        f"<h2>How to read this</h2><p>{_METHOD}</p><p><small>Made with fairclust.</small></p>",
    ]
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f'<meta name="viewport" content="width=device-width"><title>{title}</title><style>{_STYLE}</style></head>'
        f"<body>{''.join(parts)}</body></html>"
    )


def _scenario(outcome: Outcome) -> str:
    instance, coalition = outcome.instance, outcome.report.coalition
    verdict = verdict_of(instance, outcome.report, pictured=True)
    scene = plan_scene(projection_for(instance), Plan(outcome.centers, ""), coalition, noun="facility")
    proof = ""
    if coalition:
        members = coalition_table(instance, coalition).set_index("name")[
            ["people", "distance_before", "distance_after"]
        ]
        more = f"<p>And {len(members) - LISTED_MEMBERS:,} more rows.</p>" * (len(members) > LISTED_MEMBERS)
        totals = [[coalition.size, coalition.total_before, coalition.total_after]]
        rows = pd.concat(
            [members.head(LISTED_MEMBERS), pd.DataFrame(totals, ["Total, people × distance"], members.columns)]
        )
        table = _table(rows.astype(float).set_axis(["People", "Now", "At the new site"], axis=1), 6)
        proof = f"<details><summary>The group, to add up</summary>{table}{more}</details>"
    return (
        f'<section><h2>{escape(outcome.name)}</h2><p class="verdict {verdict.tone}"><b>{verdict.headline}</b> '
        f"{escape(verdict.story)}<br><small>{escape(verdict.small_print)}</small></p>{to_svg(scene)}{proof}</section>"
    )


def _table(table: pd.DataFrame, digits: int = 3) -> str:
    return table.rename_axis(None).to_html(border=0, na_rep="", float_format=lambda value: words.figure(value, digits))
