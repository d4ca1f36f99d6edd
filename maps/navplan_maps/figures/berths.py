"""A berth in plan, with its quay along the foot of the page, and the loads all round a moored ship."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike

from navplan.berths.loads import Flows, Load
from navplan.berths.parts import SizedBerth
from navplan_maps import palette
from navplan_maps.figures.polar import polar_figure
from navplan_maps.figures.svg import FULL_WIDTH, INK, Canvas, Style, ticks
from navplan_maps.text import Words

_MARGIN, _KEY, _QUAY, _TALLEST = 14, 34, 16, 260
_STYLES: dict[str, dict[str, Style]] = {
    "pocket": {"fill": palette.DEPTHS[5], "stroke": palette.CONTOUR, "stroke_width": 0.6},
    "structure": {"fill": palette.LAND, "stroke": palette.COAST, "stroke_width": 0.6},
    "ship": {"fill": "#f4f4f2", "stroke": INK, "stroke_width": 0.8},
    "fenders": {"fill": INK},
    "bollards": {"fill": palette.MAGENTA},
    "lines": {"stroke": "#d55e00", "stroke_width": 0.9},
    "shortest": {"stroke": INK, "stroke_width": 0.5, "stroke_dasharray": "2 1.5"},
    "tug_room": {"stroke": palette.CONTOUR, "stroke_width": 0.7, "stroke_dasharray": "5 2"},
}
_SHORT_NAMES = {"nbr9782": "NBR", "rom": "ROM"}


class _Plan(Canvas):
    """In the berth's own frame, seen from above with the water at the top."""

    def __init__(self, berth: SizedBerth, shown: np.ndarray) -> None:
        (aft, inner), (fore, outer) = shown.min(axis=0), shown.max(axis=0)
        self.scale = min((FULL_WIDTH - 2 * _MARGIN) / (fore - aft), _TALLEST / (outer - inner))
        # Lying port side to, she heads to the left.
        self._turn = np.array([-1 if berth.side == "port" else 1, -1])
        self._origin = np.array([FULL_WIDTH / 2, _MARGIN]) - self._turn * self.scale * ((aft + fore) / 2, outer)
        self.foot = _MARGIN + (outer - inner) * self.scale + _QUAY
        super().__init__(FULL_WIDTH, self.foot + _KEY + 12)

    def place(self, points: ArrayLike) -> np.ndarray:
        return np.asarray(self._origin + np.asarray(points, float) * self._turn * self.scale)

    def shape(self, points: ArrayLike, key: str, *, closed: bool = True) -> None:
        self.path([self.place(points)], closed=closed, **_STYLES[key])

    def box(self, middle: float, length: float, inner: float, outer: float, key: str) -> None:
        aft, fore = middle - length / 2, middle + length / 2
        self.shape([(aft, inner), (fore, inner), (fore, outer), (aft, outer)], key)


def berth_plan(berth: SizedBerth, words: Words) -> str:
    def local(shape: shapely.Geometry) -> np.ndarray:
        return berth.frame.from_map(shapely.get_coordinates(shape))

    ship, shortest = berth.longest, min(berth.ships, key=lambda ship: ship.hull.loa)
    lines = ship.holding.lines if ship.holding else ()
    bollards = berth.frame.from_map([station.at for station in berth.bollard_stations])
    bollards = np.r_[bollards, np.reshape([line.bollard for line in lines], (-1, 2))]
    room = [local(berth.tug_room)] if berth.tug_room else []
    plan = _Plan(berth, np.concatenate([local(berth.polygon), local(ship.polygon), bollards, *room]))
    point = 1 / plan.scale

    plan.shape(local(berth.polygon), "pocket")
    if berth.energy.dolphin_spacing:
        for x, y in bollards.tolist():
            plan.box(x, 10 * point, y - 7 * point, min(y + 3 * point, 0), "structure")
    else:
        if ship.overhangs:
            aft, fore = bollards[:, 0].min(), bollards[:, 0].max()
            plan.box((aft + fore) / 2, fore - aft + 4 * point, bollards[:, 1].min() - 4 * point, 0, "structure")
        plan.box(0, berth.length, bollards[:, 1].min() - (_QUAY - 2) * point, 0, "structure")
        x, y = plan.place((0, bollards[:, 1].min())).tolist()
        plan.text(x, y + 11, words.format("{} · {:,.1f} m", berth.place.name, berth.length), size=7.5)
    for outline in room:
        plan.shape(outline, "tug_room")
    plan.shape(local(ship.polygon), "ship")
    if shortest is not ship:
        plan.shape(local(shortest.polygon), "shortest")
    breadth = max(berth.stand_off, 2 * point)
    for x, y in berth.frame.from_map(np.reshape(berth.fender_positions, (-1, 2))).tolist():
        plan.box(x - (y > 0.01) * breadth / 2, breadth, y, y + breadth, "fenders")
    for line in lines:
        plan.shape([line.fairlead, line.bollard], "lines", closed=False)
    for x, y in plan.place(bollards).tolist():
        plan.add("circle", "", cx=x, cy=y, r=1.6, **_STYLES["bollards"])

    x, y = plan.place(local(ship.polygon.centroid)[0]).tolist()
    plan.label([(x, y - 3, "middle")], ship.hull.name, 8.5, font_weight="bold")
    for line in lines:
        x, y = plan.place(line.fairlead).tolist()
        spots = [(x, y - rise, anchor) for rise in (3, 11, 19) for anchor in ("middle", "start", "end")]
        plan.label(spots, words.format("{:,.0f} kN", line.tension_kn), 7, fill=_STYLES["lines"]["stroke"])
    absent = {
        "shortest": shortest is ship,
        "tug_room": not room,
        "lines": not lines,
        "fenders": not berth.fender_positions,
    }
    _margins(plan, berth, [key for key in _STYLES if not absent.get(key)], words)
    return plan.svg()


def _margins(plan: _Plan, berth: SizedBerth, keys: Sequence[str], words: Words) -> None:
    """The scale, true north and the key."""
    length, y = ticks(0, 110 / plan.scale, 2.5)[1], plan.foot + 14
    end = _MARGIN + length * plan.scale
    plan.path([[(_MARGIN, y - 3), (_MARGIN, y), (end, y), (end, y - 3)]], stroke=INK, stroke_width=0.7)
    plan.text(end + 3, y, words.format("{:,g} m", length), "start", 7)

    heading = np.radians(berth.heading_deg)
    to_water = -np.sin(heading) if berth.side == "port" else np.sin(heading)
    north = (plan.place((np.cos(heading), to_water)) - plan.place((0, 0))) / plan.scale
    centre, aside = np.array([FULL_WIDTH - 22, y]), np.array([-north[1], north[0]])
    arrow = [centre + 8 * north, centre - 7 * north + 3.5 * aside, centre - 4 * north, centre - 7 * north - 3.5 * aside]
    plan.path([arrow], closed=True, fill=INK)
    x, down = (centre + 13 * north).tolist()
    plan.text(x, down + 2.5, "N", size=7.5, font_weight="bold")
    plan.key(_MARGIN, y + 20, [(words(f"berth_key.{key}"), _STYLES[key]) for key in keys])


def load_polars(loads: Sequence[Load], flows: Flows, words: Words) -> dict[str, str]:
    """The wind's and the current's, at the lowest water, for each method and loading."""
    lowest = [load for load in loads if load.level == loads[0].level]
    names = [f"{_SHORT_NAMES[load.method]}, {words(f'berth.{load.loading.name}')}" for load in lowest]
    figures = {}
    for flow in ("wind", "current"):
        sizes = [np.hypot(*getattr(load, flow)) for load in lowest]
        if np.any(sizes):
            greatest = int(np.max(sizes, axis=1).argmax())
            figures[flow] = polar_figure(
                flows.angles_deg, list(zip(names, sizes, strict=True)), "kN", words, dot=greatest
            )
    return figures
