"""What else has to change, and be said, after an edit."""

from dataclasses import replace

import numpy as np

from fairclust.algorithms import lookup
from fairclust.planning.document import Document


def after_edit(before: Document, after: Document) -> tuple[Document, str]:
    """The edited document made consistent, and a notice for the user."""
    old, new, notices = before.instance, after.instance, []
    if old.space.is_tree != new.space.is_tree:
        notices.append(
            "No cycle is left: this is a tree again."
            if new.space.is_tree
            else "That edge closes a cycle, so the tree is now a graph."
        )
        if after.settings.algorithm == "tree" and lookup("tree").obstacle(new):
            after = after.with_settings(algorithm="greedy")
            notices.append("The tree algorithm no longer applies; showing greedy.")
    for name, limit in (("share", "target for the share within the standard"), ("max_load", "cap on load")):
        if (
            after.brief.question != before.brief.question
            and getattr(before.brief, name)
            and not getattr(after.brief, name)
        ):
            notices.append(f"This question starts with no {limit}. You can set one in the sidebar.")
    if after.is_own and new.space.kind == old.space.kind and len(new.keep) < len(old.keep):
        closed = [site for site in old.space.decode(old.keep) if site not in (after.centers or [])]
        notices += [f"{old.say_place(site)} has closed, so it is no longer kept." for site in closed[:1]]
    if len(new.agents) != len(old.agents) and after.scenarios:
        if any(not np.array_equal(scenario.weights, old.weights) for scenario in after.scenarios):
            notices.append(
                "The rows of people changed, so all scenarios now use the present demand. Undo brings theirs back."
            )
        after = replace(after, scenarios=tuple(replace(scenario, weights=new.weights) for scenario in after.scenarios))
    return after, " ".join(notices)
