"""The verdict while a drag is under way.

A rerun of the page takes longer than an audit, so the canvas asks here instead. An answer is the picture that the
gesture would lead to if it ended now. It changes nothing: only the gesture's end goes to the board.
"""

import json
import secrets
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakValueDictionary

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from fairclust.base import InputError, listening
from fairclust.planning.document import Document
from fairclust.spaces import Position
from fairclust.ui.board import Board
from fairclust.ui.editing import Tool
from fairclust.ui.results import Results

PATH = "fairclust-live"
LONGEST = 1.0  # seconds; a verdict that takes longer waits for the end of the drag
MOST_BYTES = 200_000  # of a question

_previews: "WeakValueDictionary[str, Preview]" = WeakValueDictionary()


@dataclass(eq=False)
class Preview:
    """What is needed to draw a board after gestures. It lasts as long as its tab holds on to it."""

    board: Board
    tools: Sequence[Tool]
    document: Document  # on screen, with these centers
    centers: list[Position]
    draw: Callable[[Results, Board], dict[str, Any]]
    token: str = field(default_factory=secrets.token_urlsafe)

    def __post_init__(self) -> None:
        _previews[self.token] = self

    def after(self, message: dict[str, Any]) -> dict[str, Any]:
        results = Results()
        deadline = time.monotonic() + LONGEST

        def check_time() -> None:
            if time.monotonic() > deadline:
                raise TimeoutError

        def plan_of(document: Document) -> list[Position]:
            if document is not self.document and _searches(document):
                raise TimeoutError
            return self.centers if document is self.document else results.centers_of(document)

        board = self.board.scratch_copy(plan_of)
        board.receive(message, self.tools)
        if _searches(self.document) and self.centers:  # a center that is still on its site leaves the document as it is
            board.amend(self.document, self.document.with_centers(self.centers))
        if _searches(board.document):  # a second search could end on another plan than this one
            raise TimeoutError
        with listening(check_time):
            return self.draw(results, board)


def _searches(document: Document) -> bool:
    if document.is_own or (document.centers and not document.is_searched):
        return False
    return "time_limit" in document.keywords


async def _answer(request: Request) -> Response:
    """No content means that there is no quick answer."""
    preview = _previews.get(request.path_params["token"])
    size = request.headers.get("content-length", "")
    if preview is None or not size.isdecimal() or int(size) > MOST_BYTES:
        return Response(status_code=204)
    try:
        picture = await run_in_threadpool(preview.after, await request.json())
    except (TimeoutError, InputError):
        return Response(status_code=204)
    except (LookupError, AttributeError, TypeError, ValueError, OverflowError, RecursionError):
        return Response("That is not a list of gestures.", status_code=400)
    # Streamlit's sockets hold a small body back until its headers are acknowledged, which takes up to 40 ms. Closing
    # the connection sends it at once, and on loopback the next one costs nothing.
    is_local = request.client and request.client.host in ("127.0.0.1", "::1")
    headers = {"Connection": "close"} if is_local else None
    return Response(json.dumps(picture), headers=headers, media_type="application/json")


# Under any folder: the canvas asks below its page's address, the one path that a proxy is sure to pass on.
ROUTES = [Route(f"/{{folder:path}}{PATH}/{{token}}", _answer, methods=["POST"])]
