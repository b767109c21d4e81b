"""Pictures as JSON. A base map is large and seldom changes, so a scene only has the address that it is fetched from."""

import base64
import json
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from fairclust.figures.marks import Base, Scene
from fairclust.ui.canvas.picture import Picture

MOST_LIT = 60  # places of one segment of the bars
_PATH = "fairclust-map"
_bases: WeakValueDictionary[str, Base] = WeakValueDictionary()  # each lasts as long as its instance


def packed_picture(picture: Picture) -> dict[str, Any]:
    return {
        "scene": packed(picture.scene),
        "verdict": picture.verdict._asdict(),
        "finding": picture.finding,
        "note": picture.note,
        "figures": list(picture.figures.items()),
        "bars": _comparison(picture),
        "segments": _segments(picture),
        "gauge": picture.gauge and picture.gauge.to_dict(),
        "banner": picture.banner and picture.banner._asdict(),
        "answer": picture.answer,
    }


def _comparison(picture: Picture) -> str:
    if not picture.bars:
        return ""
    blockers = picture.blockers.html(len(picture.bars.segments)) if picture.blockers else ""
    return str(blockers + picture.bars.html())


def _segments(picture: Picture) -> list[dict[str, str]]:
    """Where the people of each segment of the bars are drawn, and as what. Those of each blocker's lamp follow."""
    if not picture.bars or not picture.bars.segments:
        return []
    parts = [(segment.tip, "down" if segment.loses else "up", segment.rows) for segment in picture.bars.segments]
    if blockers := picture.blockers:
        parts += [(blockers.tip(index), "", np.array(group.members)) for index, group in enumerate(blockers.groups)]
    projection = picture.projection
    places = projection.agents(projection.instance.space.encode(picture.centers, "centers"))
    return [
        {"tip": tip, "shape": shape, "places": _plain(places[rows[:: 1 + len(rows) // MOST_LIT]])}
        for tip, shape, rows in parts
    ]


def packed(scene: Scene) -> dict[str, Any]:
    if scene.base:
        _bases[scene.base.token] = scene.base
    layers = {"layers": list(map(_fields, scene.layers)), "legend": list(map(_fields, scene.legend))}
    return _fields(scene) | layers | {"base": scene.base and f"{_PATH}/{scene.base.token}"}


def _fields(item: Any) -> dict[str, Any]:
    return {name: _plain(value) for name, value in vars(item).items()} | {"type": type(item).__name__.lower()}


def _plain(value: Any) -> Any:
    """With arrays as base64: a NumPy array in a component's data would turn all of it into a string."""
    if isinstance(value, np.ndarray):
        return base64.b64encode(value.astype("<f8").tobytes()).decode()
    return [float(part) for part in value] if isinstance(value, tuple) else value


def map_at(address: str) -> str | None:
    """As JSON, the base map of a scene. None once its instance has gone."""
    if (base := _bases.get(address.removeprefix(f"{_PATH}/"))) is None:
        return None
    sheets = {"under": list(map(_fields, base.under)), "over": list(map(_fields, base.over))}
    return json.dumps(sheets | {"areas": base.areas and _fields(base.areas), "grid": base.grid and _fields(base.grid)})


async def _answer(request: Request) -> Response:
    if (content := await run_in_threadpool(map_at, request.path_params["token"])) is None:
        return Response(status_code=404)
    return Response(content, media_type="application/json")


ROUTES = [Route(f"/{{folder:path}}{_PATH}/{{token}}", _answer)]  # under any folder, as in ui/live.py
