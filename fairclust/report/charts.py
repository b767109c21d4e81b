"""A study's charts, as SVG that needs no script. The Plan page shows the same ones."""

import math
from html import escape

import numpy as np

from fairclust.figures.marks import cluster_color
from fairclust.figures.svg import color_of, round_step, svg_text, text_width
from fairclust.planning.further import Further
from fairclust.planning.options import same_plan
from fairclust.planning.outcomes import Outcome
from fairclust.planning.study import Study
from fairclust.planning.tables import Column, Table, coverage_table

WIDTH = 720
RIGHT = 30
DASHES = ("7 4", "2 3", "10 3 2 3")
LONGEST_NAME = 28
PANEL = 115  # its height in pixels
VALUE_WIDTH = 58  # pixels that a figure above a point needs


def coverage_chart(study: Study, featured: Outcome) -> str:
    left = 50
    top = 24
    bottom = 250
    trips, *shares = (np.array(column.values) for column in coverage_table(study, study.options, 400).columns)
    scale = (WIDTH - left - RIGHT) / (trips[-1] or 1)
    parts = [_across(study, left, scale, trips[-1], bottom, "Trip")]
    for share in np.linspace(0, 1, 5):
        y = bottom - share * (bottom - top)
        parts += [_line(left, y, WIDTH - RIGHT, y, "faint"), svg_text(left - 6, y, f"{share:.0%}", "muted", "end")]
    standard = left + study.within * scale
    parts += [_line(standard, top - 6, standard, bottom, "ink"), svg_text(standard, 8, "Standard", "ink")]
    x, y = float(left), bottom + 58
    for index, (option, values) in enumerate(zip(study.options, shares, strict=True)):
        shade = color_of("muted" if option is study.today else cluster_color(index - 1 if study.today else index))
        width, dashes = (3, "") if option is featured else (1.6, DASHES[index % len(DASHES)])
        look = f'fill="none" stroke="{shade}" stroke-width="{width}" stroke-dasharray="{dashes}"'
        points = " ".join(
            f"{left + trip * scale:.1f},{bottom - value * (bottom - top):.1f}"
            for trip, value in zip(trips, values, strict=True)
        )
        if x + 34 + text_width(option.name) > WIDTH and x > left:
            x, y = left, y + 18
        parts += [
            f'<polyline points="{points}" {look}/><path d="M{x} {y}h28" {look}/>',
            svg_text(x + 34, y, option.name, "ink", "start"),
        ]
        x += 56 + text_width(option.name)
    return _svg(parts, y + 12, "Share of people within each length of trip")


def groups_chart(study: Study, option: Outcome, before: Outcome, heading: str) -> str:
    """A bar for each group's average trip, with a tick where it was before."""
    old, new = (one.service.by_group(heading)["mean"] for one in (before, option))
    names = [name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…" for name in map(str, new.index)]
    left = 16 + max(map(text_width, names))
    longest = max(old.max(), new.max())
    bottom = 6 + 19 * len(new)
    scale = (WIDTH - left - RIGHT) / (longest or 1)
    parts = []
    for row, (name, was, now) in enumerate(zip(names, old.reindex(new.index), new, strict=True)):
        y = 12 + 19 * row
        parts += [svg_text(left - 8, y, name, "ink", "end"), _line(left, y, left + now * scale, y, "within", 13)]
        if before is not option and was == was:
            parts.append(_line(left + was * scale, y - 8, left + was * scale, y + 8, "ink", 2))
    parts.append(_across(study, left, scale, longest, bottom, "Average trip"))
    return _svg(parts, bottom + 44, f"Average trip by {heading}")


def further_chart(further: Further, marked: Outcome) -> str:
    """A panel for each figure, over one axis. Each plan's column has its number as `data-pick`."""
    left = 60
    amounts = np.array(further.amounts, dtype=float)
    xs = left + (amounts - amounts[0]) / (np.ptp(amounts) or 1) * (WIDTH - left - 2 * RIGHT)
    room = np.diff(xs).min(initial=WIDTH / 4)
    every = math.ceil(max(text_width(option.name) + 12 for option in further.options) / max(room, 1))
    bottom = PANEL * len(further.figures)
    cells = Table("", [Column("", amounts), *further.figures]).text(further.study)
    parts = []
    for number, (title, values, _) in enumerate(further.figures):
        top = number * PANEL
        heights = np.array([np.nan if value is None else value for value in values], dtype=float)
        known = heights[np.isfinite(heights)]
        low, span = (known.min(), np.ptp(known) or 1) if len(known) else (0, 1)
        ys = top + PANEL - 14 - np.minimum((heights - low) / span, 1) * (PANEL - 58)
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True) if y == y)
        shade = color_of(cluster_color(number))
        parts += [_line(0, top + PANEL, WIDTH, top + PANEL, "faint"), svg_text(2, top + 14, title, "ink", "start")]
        parts.append(f'<polyline points="{points}" fill="none" stroke="{shade}" stroke-width="2.5"/>')
        for index in np.flatnonzero(ys == ys).tolist():
            parts.append(f'<circle cx="{xs[index]:.1f}" cy="{ys[index]:.1f}" r="4.5" fill="{shade}"/>')
            if index % math.ceil(VALUE_WIDTH / max(room, 1)) == 0:
                parts.append(svg_text(xs[index], ys[index] - 13, cells[title].iloc[index], "ink"))
    for index, (x, option) in enumerate(zip(xs, further.options, strict=True)):
        if index % every == 0:
            parts.append(svg_text(x, bottom + 14, option.name, "ink"))
        opacity = 0.14 if same_plan(option.centers, marked.centers) else 0
        parts.append(
            f'<rect data-pick="{index}" x="{x - min(room, 60) / 2:.1f}" width="{min(room, 60):.1f}" '
            f'height="{bottom + 24}" fill="{color_of("within")}" fill-opacity="{opacity}"/>'
        )
    parts.append(svg_text(WIDTH / 2, bottom + 36, further.axis, "ink"))
    return _svg(parts, bottom + 48, further.table.title)


def _across(study: Study, left: float, scale: float, most: float, y: float, title: str) -> str:
    step = round_step((most or 1) / 5)
    unit = study.instance.distance_unit
    ticks = (
        svg_text(left + at * scale, y + 14, f"{at:,.10g}", "muted") for at in np.arange(0, most / step + 1e-9) * step
    )
    title = svg_text((left + WIDTH - RIGHT) / 2, y + 32, f"{title} ({unit})" if unit else title, "ink")
    return _line(left, y, WIDTH - RIGHT, y, "muted") + "".join(ticks) + title


def _line(x: float, y: float, to_x: float, to_y: float, color: str, width: float = 1) -> str:
    return f'<path d="M{x:.1f} {y:.1f}L{to_x:.1f} {to_y:.1f}" stroke="{color_of(color)}" stroke-width="{width}"/>'


def _svg(parts: list[str], height: float, title: str) -> str:
    body = f"<title>{escape(title)}</title>{''.join(parts)}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" '
        f'font-size="13" role="img"><rect width="100%" height="100%" fill="#fff"/>{body}</svg>'
    )
