"""What else has to change, and be said, after an edit."""

from dataclasses import replace

from fairclust.algorithms import lookup
from fairclust.base import words
from fairclust.planning.asking import spending_budget
from fairclust.planning.document import Document


def after_edit(before: Document, after: Document) -> tuple[Document, str]:
    """The edited document made consistent, and a notice for the user."""
    after = spending_budget(after)
    old = before.instance
    new = after.instance
    notices = []
    if old.space.is_tree != new.space.is_tree:
        notices.append(
            "No cycle is left: this is a tree again."
            if new.space.is_tree
            else "That edge closes a cycle, so the tree is now a graph."
        )
        if after.settings.algorithm == "tree" and lookup("tree").obstacle(new):
            after = after.with_settings(algorithm="greedy")
            notices.append("The tree algorithm no longer applies; showing greedy.")
    if after.question is not before.question:
        left = {limit.input.title for limit in before.brief.limits} - {
            limit.input.title for limit in after.brief.limits
        }
        if left:
            notices.append(
                f"This question has no {words.either(sorted(left))}. What you set stays with the last question."
            )
    if before.overflow and not after.overflow and after.question is not before.question:
        notices.append("This question cannot send people on from full sites, so everyone goes to the nearest again.")
    if before.demands.is_todays and after.demands.in_force not in before.demands.names:
        notices.append(
            f"All options are now judged on “{after.demands.in_force}”. The menu Demand leads back to today's."
        )
    if after.is_own and new.space.kind == old.space.kind and len(new.keep) < len(old.keep):
        closed = [site for site in old.space.decode(old.keep) if site not in (after.centers or [])]
        notices += [f"{old.say_place(site)} has closed, so it is no longer kept." for site in closed[:1]]
    if len(new.agents) != len(old.agents) and after.demands.others:
        notices.append("The rows of people changed, so the other scenarios of demand are gone. Undo brings them back.")
        after = replace(after, demands=replace(after.demands, others={}))
    return after, " ".join(notices)
