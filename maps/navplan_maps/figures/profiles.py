"""The bed across the channel and along it."""

import numpy as np

from navplan.channel.parts import Channel, Part, Section, Trapezoid
from navplan_maps import palette
from navplan_maps.figures.svg import FULL_WIDTH, INK, Axes, Style
from navplan_maps.overview import part_name
from navplan_maps.text import Words

_WATER, _GROUND = "#e3f0fa", "#e9dcb4"
_BED: dict[str, Style] = {"stroke": palette.COAST, "stroke_width": 0.9}
_TEMPLATE: dict[str, Style] = {"stroke": palette.MAGENTA, "stroke_width": 1.3}
_DOUT: dict[str, Style] = {"stroke": "#23569c", "stroke_width": 0.7, "stroke_dasharray": "4 2.5"}
_OVERBANK: dict[str, Style] = {"stroke": "#0b7a55", "stroke_width": 2.2}
_SECOND: dict[str, Style] = {"stroke": INK, "stroke_width": 0.7, "stroke_dasharray": "1.5 1.5"}


def _bed(axes: Axes, x: np.ndarray, depths: np.ndarray) -> None:
    """Where the bed is unsurveyed, the graph stays blank."""
    axes.fill(x, np.maximum(depths, 0), 0, fill=_WATER, fill_opacity=0.85)
    axes.fill(x, depths, axes.y_range[0], fill=_GROUND, fill_opacity=0.85)
    axes.line(x, depths, **_BED)


def _depth_range(*depths: np.ndarray | float) -> tuple[float, float]:
    every = np.hstack([0, *depths])
    return 1.12 * float(np.nanmax(every)), float(np.nanmin(every))


def section_figure(part: Part, section: Section, words: Words, fitted: Trapezoid | None = None) -> str:
    profile, half, depth = section.profile, section.toe_width / 2, part.depth.built
    reach = min(-profile.first_offset, max(1.15 * section.band[1], 3 * half))
    offsets = profile.first_offset + profile.step * np.arange(len(profile.depths))
    bed = np.where(np.abs(offsets) <= reach + profile.step, np.array(profile.depths, float), np.nan)
    titles = words("figure.offset"), words("figure.depth")
    axes = Axes((FULL_WIDTH, 132), (-reach, reach), _depth_range(bed, depth), titles, words, below=11)
    _bed(axes, offsets, bed)

    def trapezoid(middle: float, half_width: float, floor: float, slope: float, style: dict[str, Style]) -> None:
        rise = min(floor - axes.y_range[1], max(reach - half_width, 0) / max(slope, 1e-6))
        top = half_width + slope * rise
        axes.line(
            middle + np.array([-top, -half_width, half_width, top]), [floor - rise, floor, floor, floor - rise], **style
        )

    axes.line([-reach, reach], [section.outside_depth] * 2, **_DOUT)
    for side, overbank in ((-1, section.overbank_port), (1, section.overbank_starboard)):
        axes.line(side * np.array(section.band), [overbank] * 2, **_OVERBANK)
    trapezoid(0, half, depth, part.side_slope, _TEMPLATE)
    overbanks = words.format("{:.2f} | {:.2f} m", section.overbank_port, section.overbank_starboard)
    entries = [
        (words("map.existing"), _BED),
        (words.format("{} {:.0f} × {:.2f} m", words("map.template"), section.toe_width, depth), _TEMPLATE),
        (f"{words('map.overbank')} {overbanks}", _OVERBANK),
        (words.format("Dout {:.2f} m", section.outside_depth), _DOUT),
    ]
    if fitted:
        trapezoid(fitted.offset, fitted.width / 2, fitted.depth, fitted.side_slope, _SECOND)
        entries.append((words("figure.fitted"), _SECOND))
    axes.key(axes.left, axes.height - 2, entries)
    return axes.svg()


def long_figure(route: Channel, words: Words) -> str:
    axis, shoalest = np.array(route.profile.axis, float), np.array(route.profile.shoalest, float)
    stations = route.profile.step * np.arange(len(axis))
    deepest, highest = _depth_range(axis, shoalest, max(part.depth.dredge_level for part in route.parts))
    titles = words("figure.station"), words("figure.depth")
    axes = Axes((FULL_WIDTH, 175), (0, route.length), (deepest, highest), titles, words, below=11)
    _bed(axes, stations, axis)
    shoal: dict[str, Style] = {"stroke": "#b96a00", "stroke_width": 0.7}
    axes.line(stations, shoalest, **shoal)
    ends = [station for part in route.parts for station in (part.start, part.end)]
    dredged: dict[str, Style] = {**_TEMPLATE, "stroke_width": 0.6, "stroke_dasharray": "3 2"}
    levels = {"dredge_level": dredged, "built": _TEMPLATE, "required": _SECOND}
    for key, style in levels.items():
        axes.line(ends, np.repeat([getattr(part.depth, key) for part in route.parts], 2), **style)
    below_names = highest + 0.1 * (deepest - highest)
    for part in route.parts[1:]:
        axes.line([part.start] * 2, [deepest, below_names], stroke="#8896a2", stroke_width=0.3)
    for part in sorted(route.parts, key=lambda part: -part.length):
        x = axes.at((part.start + part.end) / 2, 0)[0]
        axes.label([(x, axes.top + down, "middle") for down in (9, 18)], part_name(part.place, words), 7.5)
    names = ("figure.on_axis", "figure.shoalest", "figure.design", "figure.dredge", "figure.required")
    axes.key(
        axes.left, axes.height - 2, [*zip(map(words, names), (_BED, shoal, _TEMPLATE, dredged, _SECOND), strict=True)]
    )
    return axes.svg()
