"""What the server remembers of one tab's address, history and storage. `browser.py` keeps it up to date."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fairclust.ui.board import Board

Query = dict[str, str]  # the parameters of an address


class Restored(NamedTuple):
    view: str
    record: str  # in the browser's storage, that the view came from


class Addressed(NamedTuple):
    """What the address was last written for."""

    board: Board
    view: str


class Opened(NamedTuple):
    """A change of instance, which gets a step in the browser's history."""

    id: str
    before: Query
    after: Query


@dataclass
class BrowserState:
    restoring: str | None = None  # a record in the browser's storage, until it has arrived
    restored: Restored | None = None
    sent: tuple[str, str] | None = None  # the view and the stamp of the instance that the storage was last sent
    answered: dict[str, object] = field(default_factory=dict)  # each widget's last report that the storage lacked it
    address: Query = field(default_factory=dict)  # as it was last written
    addressed: Addressed | None = None
    opened: Opened | None = None
    steps: list[object] = field(default_factory=list)  # through the browser's history, which have been followed
