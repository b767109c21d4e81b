"""A scene as an SVG image, whole and on white, for downloads and reports."""

import math
import re
from dataclasses import replace
from html import escape
from textwrap import wrap

import numpy as np

from fairclust.figures.marks import COLORS, SHAPES, STYLE, Areas, Labels, Layer, Marks, Paths, Regions, Scene, Segments

MARGIN = 32
ROW = 18  # of the key, the legend and the remarks
KEY_MARGIN = 10
KEY_INDENT = 22
KEY_LETTER = 0.56  # of the font's size. Names have more capitals than sentences have.


def to_svg(scene: Scene, width: int = 900, height: int = 560) -> str:
    """A key adds to the height, so that the map is as large with it as without."""
    foot, rows = _foot(scene, width)
    page = _Page(scene, width, height - ROW * rows - 8)
    key, key_rows = _key(scene, width)
    height += ROW * key_rows
    if key:
        foot = f'{key}<g transform="translate(0 {ROW * key_rows})">{foot}</g>'
    body = "".join(
        [*map(page.layer, scene.stacked()), page.axis()]
        if scene.mode == "plane"
        else [page.axis(), *map(page.layer, scene.stacked())]
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'font-family="sans-serif" font-size="{STYLE.font}" stroke-linejoin="round">'
        f'<rect width="{width}" height="{height}" fill="#fff"/>'
        f'<svg width="{width}" height="{page.height}">{body}</svg>'
        f'<g transform="translate(0 {page.height + ROW / 2 + 4})">{foot}</g></svg>'
    )


class _Page:
    def __init__(self, scene: Scene, width: int, height: int) -> None:
        self.scene = scene
        self.width = width
        self.height = height
        lo, hi = np.reshape(scene.extent, (2, 2))
        scale = (np.array([width, height]) - 2 * MARGIN) / np.maximum(
            hi - lo, (hi - lo).max() * 1e-9 if scene.mode == "plane" else 0
        )
        self.scale = (np.full(2, scale.min()) if scene.mode == "plane" else scale) * [1, -1]
        self.middle = (lo + hi) / 2
        self._labelled: list[tuple[float, float, float]] = [
            (x, y - marks.lift, float(np.max(marks.size)))
            for marks in scene.landmarks
            for x, y in self.pixels(marks.places)
        ]

    def pixels(self, places: np.ndarray) -> np.ndarray:
        return ((places - self.middle) * self.scale + [self.width / 2, self.height / 2]).round(1)

    def layer(self, layer: Layer | Paths) -> str:
        if isinstance(layer, Paths):
            return self._paths(layer)
        if isinstance(layer, Regions) or (isinstance(layer, Marks) and not layer.opacity):
            return ""
        at = self.pixels(layer.places)
        if isinstance(layer, Labels):
            return "".join(
                self._label(x, y - layer.lift, text, layer.color) for (x, y), text in zip(at, layer.texts, strict=True)
            )
        if isinstance(layer, Segments):
            path = "".join(f"M{x} {y}L{u} {v}" for (x, y), (u, v) in at)
            dashes = ' stroke-dasharray="{} {}"'.format(*STYLE.dash) if layer.dashed else ""
            paint = f'stroke="{color_of(layer.color)}" stroke-width="{layer.width}" opacity="{layer.opacity}"'
            return f'<path d="{path}" {paint}{dashes}/>'
        if isinstance(layer, Areas):
            radii = np.broadcast_to(np.abs(self.scale) * layer.radii, at.shape)
            paint = f'fill-opacity="{layer.opacity:.2f}" stroke-opacity="{layer.edge}"'
            return _shapes(layer.shape, at, radii, layer.color, layer.color, paint)
        at = at - [0, layer.lift]
        return _marks(layer, at, layer.size) + (
            _number(at[0, 0], at[0, 1], layer.number, layer.number_color) if layer.number else ""
        )

    def _paths(self, paths: Paths) -> str:
        """In half pixels and relative steps, without the lines that are off the page: a city has many roads."""
        parts = []
        for line in replace(paths, places=(2 * self.pixels(paths.places)).round().astype(int)).lines():
            if (line.max(axis=0) >= 0).all() and (line.min(axis=0) <= [2 * self.width, 2 * self.height]).all():
                steps = np.diff(line, axis=0)
                if len(steps := steps[steps.any(axis=1)]):
                    parts.append(f"M{line[0, 0]} {line[0, 1]}l{' '.join(map(str, steps.ravel().tolist()))}")
        paint = f'fill="{color_of(paths.color)}" stroke="{color_of(paths.outline)}" stroke-width="{2 * paths.width}"'
        outline = "".join(parts).replace(" -", "-")
        return f'<path transform="scale(.5)" d="{outline}" {paint} opacity="{paths.opacity:.2f}"/>'

    def axis(self) -> str:
        left, _, right, top = self.scene.extent
        unit = self.scene.unit
        grey = color_of("muted")
        if unit is None:
            return ""
        if self.scene.mode == "plane":
            length = round_step(STYLE.ticks / self.scale[0])
            bar = f'<path d="M16 {self.height - 14}v4h{length * self.scale[0]:.1f}v-4" fill="none" stroke="{grey}"/>'
            return bar + svg_text(16, self.height - 22, f"{length:,.10g} {unit}", "muted", "start")
        base = self.pixels(np.zeros(2))[1]
        parts = [f'<path d="M0 {base}H{self.width}" stroke="{grey}"/>']
        if self.scene.mode == "line":
            step = round_step(STYLE.ticks / self.scale[0])
            for x in np.arange(math.ceil(left / step), right / step + 1e-9) * step:
                parts.append(svg_text(self.pixels(np.array([x, 0]))[0], base + 38, f"{x:,.10g}", "muted"))
        else:
            step = round_step(top / 3)
            for y in np.arange(1, top / step + 1e-9) * step:
                parts.append(svg_text(4, self.pixels(np.array([0, y]))[1], f"{y:,.10g} {unit}", "muted", "start"))
        return "".join(parts)

    def _label(self, x: float, y: float, text: str, color: str) -> str:
        half = text_width(text) / 2
        x = min(max(x, half), self.width - half) if 0 <= x <= self.width else x
        if any(abs(y - v) < STYLE.font and abs(x - u) < half + other for u, v, other in self._labelled):
            return ""
        self._labelled.append((x, y, half))
        return svg_text(x, y, text, color)


def _marks(marks: Marks, at: np.ndarray, size: float | np.ndarray) -> str:
    radii = np.broadcast_to(np.reshape(size, (-1, 1)), at.shape)
    return _shapes(marks.shape, at, radii, marks.color, marks.outline, f'opacity="{marks.opacity:.2f}"')


def _shapes(shape: str, at: np.ndarray, radii: np.ndarray, fill: str, stroke: str, paint: str) -> str:
    def outline(x: float, y: float, across: float, up: float) -> str:
        if shape in SHAPES:
            return "M" + "L".join(f"{x + across * u:.1f} {y + up * v:.1f}" for u, v in SHAPES[shape]) + "z"
        return f"M{x - across:.1f} {y:.1f}a{across:.1f} {up:.1f} 0 1 0 0 -.01z"

    path = "".join(outline(*numbers) for numbers in np.hstack([at, radii]).tolist())
    colors = f'fill="{color_of(fill)}" stroke="{color_of(stroke)}"'
    return f'<path d="{path}" {colors} stroke-width="{STYLE.outline}" {paint}/>'


def _number(x: float, y: float, number: str, color: str) -> str:
    look = f'text-anchor="middle" font-size="{STYLE.number}" font-weight="bold" fill="{color_of(color)}"'
    return f'<text x="{x:.1f}" y="{y + 4.3:.1f}" {look}>{number}</text>'


def _key(scene: Scene, width: int) -> tuple[str, int]:
    """In as many columns as most names allow, and the rows that it takes. No name is cut short."""
    if not scene.key:
        return "", 0
    letter = KEY_LETTER * STYLE.font
    usual = np.percentile([len(name) for _, name in scene.key], 75) * letter + KEY_INDENT
    columns = int(np.clip((width - KEY_MARGIN) // usual, 1, len(scene.key)))
    across = (width - KEY_MARGIN) / columns
    entries = [(number, wrap(name, int((across - KEY_INDENT) / letter))) for number, name in scene.key]
    share = math.ceil(sum(len(lines) for _, lines in entries) / columns)
    parts = []
    x = float(KEY_MARGIN)
    row = 0
    rows = 0
    for number, lines in entries:
        if row >= share:
            x = x + across
            row = 0
        parts.append(_number(x + KEY_INDENT / 4, ROW * row, number, "ink"))
        parts += [svg_text(x + KEY_INDENT, ROW * at, line, "ink", "start") for at, line in enumerate(lines, row)]
        row += len(lines)
        rows = max(rows, row)
    return "".join(parts), rows


def _foot(scene: Scene, width: int) -> tuple[str, int]:
    """The legend and then the remarks, and the rows that they take."""
    parts = []
    x = 16.0
    row = 0
    for marks in scene.legend:
        if x + 12 + text_width(marks.legend) > width:
            x = 16
            row = row + 1
        parts += [
            _marks(marks, np.array([[x, ROW * row]]), STYLE.legend),
            svg_text(x + 11, ROW * row, marks.legend, "ink", "start"),
        ]
        x += 32 + text_width(marks.legend)
    lines = wrap(" ".join(scene.remarks), int((width - 20) / text_width("x")))
    parts += [svg_text(10, ROW * number, line, "muted", "start") for number, line in enumerate(lines, row + 1)]
    return "".join(parts), row + 1 + len(lines)


def text_width(text: str) -> float:
    """A guess, since the reader's font is not known."""
    return 0.53 * STYLE.font * len(text)


def svg_text(x: float, y: float, text: str, color: str, anchor: str = "middle") -> str:
    legal = re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)
    halo = f'stroke="#fff" stroke-width="{STYLE.halo}" paint-order="stroke"'
    place = f'x="{x:.1f}" y="{y + 4:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{color_of(color)}" {halo}>{escape(legal)}</text>'


def color_of(name: str) -> str:
    return COLORS[name][0] if name else "none"


def round_step(most: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that is at most this."""
    power = 10.0 ** math.floor(math.log10(most))
    return max(step * power for step in (1, 2, 5) if step == 1 or step * power <= most)
