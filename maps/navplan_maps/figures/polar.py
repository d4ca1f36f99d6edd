"""Loads all round a moored hull, drawn bow up."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from navplan_maps.figures.svg import GRID, HALF_WIDTH, INK, Canvas, Style, ticks
from navplan_maps.text import Words

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#3b2a82")
_RADIUS = 76
_CENTRE = np.array([HALF_WIDTH / 2, _RADIUS + 15])
_HULL = np.array([(0, -9), (3, -4), (3, 8), (-3, 8), (-3, -4)])


def _points(angles_deg: ArrayLike, reach: ArrayLike) -> np.ndarray:
    angle = np.radians(np.asarray(angles_deg, float))
    return np.asarray(_CENTRE + np.asarray(reach, float)[..., None] * np.stack([np.sin(angle), -np.cos(angle)], -1))


def polar_figure(
    angles_deg: ArrayLike, curves: Sequence[tuple[str, ArrayLike]], unit: str, words: Words, *, dot: int | None = None
) -> str:
    """Named curves of a size against the angle clockwise from the bow. `dot` is the curve whose greatest is ringed."""
    angles = np.asarray(angles_deg, float)
    sizes = [np.abs(np.asarray(values, float)) for _, values in curves]
    greatest = max(1e-3, *(size.max() for size in sizes))
    step = ticks(0, greatest, 4)[1]
    rings = step * np.arange(1, np.ceil(greatest / step - 1e-9) + 1)
    scale = _RADIUS / rings[-1]

    key_top = _CENTRE[1] + _RADIUS + 26
    canvas = Canvas(HALF_WIDTH, key_top + 10 * ((len(curves) - 1) // 2) + 6)
    for ring in rings:
        canvas.add("circle", cx=_CENTRE[0], cy=_CENTRE[1], r=ring * scale, fill="none", stroke=GRID, stroke_width=0.6)
    for spoke in range(0, 360, 30):
        canvas.path([_points([spoke, spoke], [0, _RADIUS])], stroke=GRID, stroke_width=0.5)
        x, y = _points(spoke, _RADIUS + 9).tolist()
        canvas.text(x, y + 2.5, f"{spoke}°", size=7)
    canvas.path([_CENTRE + _HULL], closed=True, fill=GRID, stroke=INK, stroke_width=0.5)

    entries = []
    for index, ((name, _), size) in enumerate(zip(curves, sizes, strict=True)):
        style: dict[str, Style] = {"stroke": COLOURS[index % len(COLOURS)], "stroke_width": 1.2}
        style |= {"stroke_dasharray": "3 1.5"} if index >= len(COLOURS) else {}
        canvas.path([_points(angles, size * scale)], closed=True, **style)
        entries.append((name, style))
    if dot is not None:
        x, y = _points(angles[sizes[dot].argmax()], sizes[dot].max() * scale).tolist()
        canvas.add("circle", cx=x, cy=y, r=2.6, fill="#fff", stroke=INK, stroke_width=1.2)
    for ring in rings:
        label = words.format("{:,g} {}", float(ring), unit if ring == rings[-1] else "").strip()
        canvas.label([(_CENTRE[0] + 2, _CENTRE[1] - ring * scale + 7, "start")], label, 7)
    for row in range(0, len(entries), 2):
        for column, entry in enumerate(entries[row : row + 2]):
            canvas.key(4 + column * HALF_WIDTH / 2, key_top + 5 * row, [entry], 7)
    return canvas.svg()
