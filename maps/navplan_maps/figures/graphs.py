"""Squat against speed, wave motion against heading and period, and roses."""

import numpy as np

from navplan.channel.parts import Part, WaveCurves
from navplan.metocean.climate import FrequencyTable
from navplan_maps import palette
from navplan_maps.figures.svg import GRID, HALF_WIDTH, INK, Axes, Canvas, Style, ticks
from navplan_maps.roses import rose
from navplan_maps.tables import adopted_squat
from navplan_maps.text import Words

_HEIGHT = 170
_KEY = 22
_SQUAT_COLOURS = ("#0072b2", "#d55e00", "#888888", "#009e73", "#cc79a7", "#e69f00", "#3b2a82")
_ANGLES = range(0, 181, 30)


def squat_graph(part: Part, words: Words) -> str:
    """A formula that does not fit the case is dashed."""
    case, curves = part.depth.governing, part.squat_curves
    speeds = np.array(curves.speeds_kn, float)
    adopted, squat = adopted_squat(case), case.terms["squat"].value
    top = 1.5 * max(squat, float(np.median([item.value for item in case.squats])), 0.05)
    titles = words("figure.speed"), words("figure.squat")
    axes = Axes((HALF_WIDTH, _HEIGHT), (0, speeds[-1]), (0, top), titles, words, below=_KEY)
    entries = []
    for item, colour in zip(case.squats, _SQUAT_COLOURS, strict=True):
        style: dict[str, Style] = {"stroke": colour, "stroke_width": 1.8 if item is adopted else 0.8}
        style |= {} if item.fits or item is adopted else {"stroke_dasharray": "3 1.5"}
        values = np.array(curves.values[item.formula], float)
        shown = values < top
        leaves = [] if shown.all() else [(float(np.interp(top, values, speeds)), top)]
        x, y = np.array([*zip(speeds[shown], values[shown], strict=True), *leaves]).T
        axes.line(x, y, **style)
        entries.append((item.title, style))
    axes.dot(case.speed_kn, squat)
    axes.key(4, axes.height - 12, entries, 7)
    return axes.svg()


def wave_graph(part: Part, curves: WaveCurves, words: Words) -> str:
    motion = part.depth.governing.terms["waves"]
    angles, values = np.array(curves.angles_deg, float), np.array(curves.values, float)
    if len(values) > 1:
        return _wave_field(curves, motion.number("ψ"), motion.number("Tp"), words)
    titles = words("figure.angle"), words("figure.motion")
    top = 1.2 * max(values.max(), motion.value, 0.05)
    axes = Axes((HALF_WIDTH, _HEIGHT), (0, 180), (0, top), titles, words, below=_KEY, x_ticks=_ANGLES)
    style: dict[str, Style] = {"stroke": _SQUAT_COLOURS[0], "stroke_width": 1.4}
    axes.line(angles, values[0], **style)
    axes.dot(motion.number("ψ"), motion.value)
    period = words.format("Tp {:g} s", curves.periods[0]) if curves.periods else words("figure.any_period")
    axes.key(axes.left, axes.height - 12, [(words.format("Hs {:.2f} m; {}", motion.number("Hs"), period), style)], 7)
    return axes.svg()


def _wave_field(curves: WaveCurves, angle: float, period: float, words: Words) -> str:
    """Angles that the ship does not meet are veiled."""
    angles, periods = np.array(curves.angles_deg, float), np.array(curves.periods, float)
    values = np.array(curves.values, float)
    titles = words("figure.angle"), words("figure.period")
    axes = Axes((HALF_WIDTH, _HEIGHT), (0, 180), (periods[0], periods[-1]), titles, words, below=_KEY, x_ticks=_ANGLES)
    bounds = ticks(0, max(values.max(), 0.05), len(palette.ROSE) - 0.01)
    bands = np.digitize(values, bounds) - 1
    half_x, half_y = (angles[1] - angles[0]) / 2, (periods[1] - periods[0]) / 2
    corners_x, corners_y = np.array([-1, 1, 1, -1]) * half_x, np.array([-1, -1, 1, 1]) * half_y
    entries: list[tuple[str, dict[str, Style]]] = []
    for band, (low, colour) in enumerate(zip(bounds, palette.ROSE, strict=False)):
        row, column = np.nonzero(bands == band)
        cells = axes.points(angles[column, None] + corners_x, periods[row, None] + corners_y)
        axes.path(cells, closed=True, fill=colour, stroke=colour, stroke_width=0.3)
        entries.append((words.format("≥ {:g} m", low), {"fill": colour}))
    first, last = curves.met_deg or (0, 180)
    for unmet in ((0, first), (last, 180)):
        axes.fill(unmet, [periods[-1]] * 2, periods[0], fill="#e4e4e0", fill_opacity=0.8)
    for edge in (first, last):
        axes.line([edge, edge], [periods[0], periods[-1]], stroke=INK, stroke_width=0.7, stroke_dasharray="3 2")
    axes.dot(angle, period)
    axes.key(4, axes.height - 12, entries, 7)
    return axes.svg()


def rose_figure(table: FrequencyTable, variable: str, words: Words) -> str:
    canvas, radius, centre = Canvas(118, 128), 38, np.array([59, 49])
    bands = rose(table, variable, words)
    totals = np.vstack([np.zeros(bands.shares.shape[1]), bands.shares.cumsum(axis=0)])
    sector = 2 * np.pi / totals.shape[1]
    for ring in (1, 2, 3):
        canvas.add(
            "circle", cx=centre[0], cy=centre[1], r=radius * ring / 3, fill="none", stroke=GRID, stroke_width=0.6
        )
    for band, colour in zip(range(len(bands.shares)), palette.ROSE, strict=False):
        (held,) = np.nonzero(bands.shares[band])
        angle = (held[:, None] + np.array([-0.44, -0.44, 0.44, 0.44])) * sector
        reach = totals[[band, band + 1, band + 1, band]][:, held].T * radius / totals.max()
        canvas.path(centre + np.stack([reach * np.sin(angle), -reach * np.cos(angle)], -1), closed=True, fill=colour)
        x, y = 2 + 39 * (band % 3), 110 + 8 * (band // 3)
        canvas.add("rect", x=x, y=y - 5, width=5, height=5, fill=colour)
        canvas.text(x + 7, y, bands.labels[band], "start", 6.5)
    for point, (x, y) in zip(words("label.compass").split(), ((0, -1), (1, 0), (0, 1), (-1, 0)), strict=True):
        canvas.text(centre[0] + x * (radius + 6), centre[1] + y * (radius + 6) + 2.5, point, size=7)
    canvas.text(59, 127, words("map.ring", share=totals.max()), size=6.5)
    return canvas.svg()
