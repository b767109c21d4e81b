"""A student's attempt as a document, and the one tool that a task allows."""

import numpy as np

from fairclust.base import InputError
from fairclust.classroom.tasks import Attempt, Task
from fairclust.planning.document import OWN, Document, Proposal, Settings
from fairclust.ui.editing import centers, points
from fairclust.ui.editing.gesture import Gesture, Tool
from fairclust.ui.editing.toolbox import PICK


def document_of(task: Task, attempt: Attempt) -> Document:
    """The centers that must stay are kept, and so are drawn as such."""
    instance, plan = task.outcome(attempt)
    settings = Settings(OWN, alpha=task.alpha, beta=task.beta)
    if task.goal.judge:
        fixed = [center for number, center in enumerate(plan) if number not in task.movable]
        return Document(instance.replace(keep=fixed, unfinished=True), settings, plan)
    site, members = attempt.proposal
    if site is not None:
        [site] = instance.space.decode(instance.space.encode([site], "Its site"))
    if not set(members) <= set(range(len(instance.agents))):
        raise InputError("Its coalition has members that the task does not have.")
    return Document(instance, settings, plan, proposal=Proposal(site, members))


def attempt_of(task: Task, document: Document) -> Attempt:
    instance = document.instance
    plan = zip(task.centers, document.centers or [], strict=True)
    moved = {number: now for number, (start, now) in enumerate(plan) if now != start}
    people = {}
    if task.moves_people:
        rows = np.flatnonzero((instance.agents != task.instance.agents).any(axis=1))
        people = dict(zip(rows.tolist(), instance.space.decode(instance.agents[rows]), strict=True))
    return Attempt(centers=moved, people=people, proposal=document.proposal or Proposal())


def tool_for(task: Task) -> Tool:
    if not task.goal.judge:
        return PICK

    def move(gesture: Gesture) -> Document:
        if not gesture.dragged:
            return gesture.document
        if gesture.grab == "agent" and task.moves_people:
            return points.move_person(gesture)
        if gesture.center_index() not in task.movable:
            raise InputError("In this task, that center stays where it is.")
        document = centers.move_center(gesture, on_sites=True)
        task.outcome(attempt_of(task, document))  # refuses what marking would
        return document

    drags = ("center", "agent") if task.moves_people else ("center",)
    return Tool("move", "Move", task.rules, move, drags=drags)
