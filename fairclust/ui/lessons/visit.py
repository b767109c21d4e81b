"""One reader's visit to one lesson: how the task stands, and whether it has earned a tick."""

from dataclasses import dataclass

from fairclust.algorithms import BlockingSet
from fairclust.ui.board import Board
from fairclust.ui.canvas.picture import Banner
from fairclust.ui.lessons.lesson import Lesson, Seen, Task

TRIES = 3  # at an impossible task that opens as well as it can be done
SHOWN = {"shown": "1"}  # in a link, so that a reload does not turn a solution that was shown into a win


@dataclass
class Visit:
    """Its board is built from `query` when it is first shown."""

    query: dict[str, str]
    board: Board | None = None
    linked_moves: int = 0  # on the board, which came with the link
    has_turned: bool = False  # a knob
    is_explained: bool = False  # the task cannot be done, and the reader has been told
    blockers: BlockingSet | None = None  # that show why
    opened_near_best: bool | None = None

    @property
    def was_shown(self) -> bool:
        return SHOWN.items() <= self.query.items()

    @property
    def moves(self) -> int:
        return max(0, len(self.board.past) - self.linked_moves) if self.board else 0

    @property
    def has_tried(self) -> bool:
        return bool(self.moves or self.linked_moves or self.has_turned or self.was_shown)

    def note(self, task: Task, seen: Seen | None) -> None:
        """After each move. A reader who is still getting closer is left to go on."""
        if task.solution or not seen:
            return
        is_near_best = task.is_near_best(seen)
        if self.opened_near_best is None:
            self.opened_near_best = is_near_best
        has_arrived = is_near_best and self.moves >= (TRIES if self.opened_near_best else 1)
        self.is_explained |= has_arrived or self.was_shown

    def is_over(self, task: Task, seen: Seen | None) -> bool:
        return self.is_explained or bool(seen and task.is_done(seen))

    def has_won(self, lesson: Lesson, task: Task, seen: Seen | None) -> bool:
        """By the reader's own hand, on the lesson as it was set."""
        has_acted = self.moves or (self.has_turned and lesson.task_knob)
        return bool(
            seen and has_acted and not self.was_shown and lesson.is_as_set(seen.values) and self.is_over(task, seen)
        )

    def banner(self, task: Task, seen: Seen | None) -> Banner:
        if self.is_explained:
            return Banner("It cannot be done.", task.moral, "told")
        if not self.is_over(task, seen):
            return Banner("Your task.", task.text)
        return (
            Banner("Here is one way.", task.moral, "told") if self.was_shown else Banner("Done ✓", task.moral, "done")
        )
