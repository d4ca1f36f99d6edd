"""Where a berth's face, ships and bollards stand."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from navplan.berths.hulls import Hull
from navplan.berths.lines import FAIRLEADS
from navplan.methods import fenders, quay
from navplan.notes import Notes, Place, Term, Value
from navplan.study.berths import Berth, Mooring
from navplan.units import EPSILON, SHORTFALL, Array, Point

# Two faces are one quay if they lie this close to one line, and end to end [N].
_IN_LINE, _IN_LINE_DEG, _END_TO_END = 2.0, 1.0, 3.0
# Bollards [U]: how far they stand from the edges of a quay, and the closest and widest that they are spaced.
_SETBACK, _BOLLARDS_APART = 1.0, (5.0, 30.0)
# Half a hull's outline for drawing, as shares of LOA from midships and of the half beam.
_OUTLINE = np.array([(-0.5, 0.7), (-0.4, 0.93), (-0.3, 1), (0.3, 1), (0.38, 0.86), (0.45, 0.5), (0.5, 0)])


@dataclass(frozen=True)
class Frame:
    """From the middle of the face: x runs along the ship's heading, and y out over the water."""

    origin: Point
    grid_heading_deg: float
    side: str

    @cached_property
    def axes(self) -> Array:
        heading = math.radians(self.grid_heading_deg)
        east, north = math.sin(heading), math.cos(heading)
        return np.array([(east, north), (north, -east) if self.side == "port" else (-north, east)])

    def to_map(self, points: ArrayLike) -> Array:
        return np.asarray(self.origin + np.asarray(points, float) @ self.axes)

    def from_map(self, points: ArrayLike) -> Array:
        return np.asarray((np.asarray(points, float) - self.origin) @ self.axes.T)

    def point(self, local: ArrayLike) -> Point:
        east, north = self.to_map(local).tolist()
        return east, north

    def box(self, aft: float, fore: float, inner: float, outer: float) -> shapely.Polygon:
        return shapely.Polygon(self.to_map([(aft, inner), (fore, inner), (fore, outer), (aft, outer)]))


@dataclass(frozen=True, eq=False)
class Quay:
    """A berth before it is sized."""

    place: Place
    given: Berth
    frame: Frame
    hulls: tuple[Hull, ...]

    @cached_property
    def longest(self) -> Hull:
        return max(self.hulls, key=lambda hull: hull.loa)

    @cached_property
    def length(self) -> float:
        return self.given.length or self.longest.loa + 2 * self.end_gap(self.longest)

    def end_gap(self, hull: Hull) -> float:
        return quay.end_gap(hull.loa) if self.given.end_gap is None else self.given.end_gap

    def span_of(self, other: "Quay") -> tuple[float, float] | None:
        """Where another berth's face lies along this one's line, if it does, with its water on the same side."""
        ends = self.frame.from_map(other.frame.to_map([(-other.length / 2, 0), (other.length / 2, 0)]))
        facing = self.frame.axes[1] @ other.frame.axes[1] >= math.cos(math.radians(_IN_LINE_DEG))
        if other is self or not facing or np.abs(ends[:, 1]).max() > _IN_LINE:
            return None
        return float(ends[:, 0].min()), float(ends[:, 0].max())


@dataclass(frozen=True)
class Room:
    """The length that a ship needs, where her midships then lies, and the berths beside it that she overhangs."""

    required: Term
    middle: float
    overhangs: tuple[Quay, ...]


def room_for(hull: Hull, own: Quay, quays: Sequence[Quay], notes: Notes) -> Room:
    """An end that meets another berth takes half the gap between ships. She may overhang a berth sized for her."""
    ends, overhangs = [-own.length / 2, own.length / 2], []
    spans = {other: span for other in quays if (span := own.span_of(other))}

    def beside(end: int) -> Quay | None:
        return next((other for other, span in spans.items() if abs(span[1 - end] - ends[end]) <= _END_TO_END), None)

    def gaps() -> tuple[float, float]:
        aft, fore = (quay.ship_gap(hull.loa) / 2 if beside(end) else own.end_gap(hull) for end in (0, 1))
        return aft, fore

    def short() -> bool:
        return ends[1] - ends[0] < hull.loa + sum(gaps()) - SHORTFALL

    inputs = {"LOA": hull.loa, "g1": gaps()[0], "g2": gaps()[1]}
    required = Term("L", hull.loa + sum(gaps()), "LOA + g1 + g2", "U", inputs)
    for end in (0, 1):
        while short() and (other := beside(end)) and hull.name in other.given.vessels and other not in overhangs:
            ends[end] = spans[other][end]
            overhangs.append(other)
    figures: dict[str, Value] = {"vessel": hull.name, "required": required.value, "length": own.length}
    if short():
        notes.find("berth_short", own.place, **figures)
        return Room(required, 0.0, ())
    if overhangs:
        notes.find("berth_shared", own.place, berths=", ".join(other.place.name for other in overhangs), **figures)
    aftmost, foremost = ends[0] + gaps()[0] + hull.loa / 2, ends[1] - gaps()[1] - hull.loa / 2
    return Room(required, foremost if own.given.approach == "end" else min(max(0, aftmost), foremost), tuple(overhangs))


def outline(hull: Hull, middle: float, stand_off: float) -> Array:
    whole = np.r_[_OUTLINE, _OUTLINE[-2::-1] * (1, -1)]
    return np.asarray(whole * (hull.loa, hull.beam / 2) + (middle, stand_off + hull.beam / 2))


def row(length: float, spacing: float) -> Array:
    """Positions so far apart, centred, with no more than half a space left at either end."""
    count = max(math.ceil(length / spacing - 1e-6), 2)
    return np.linspace(-1, 1, count) * spacing * (count - 1) / 2


def bollards_of(hulls: Sequence[Hull], length: float, dolphin_spacing: float | None, given: Mooring) -> Array:
    """Along a quay, from end to end. With dolphins, one on each, and mooring dolphins for the longest ship [N]."""
    longest = max(hulls, key=lambda hull: hull.loa)
    if dolphin_spacing:
        back = longest.beam if given.bollard_setback is None else given.bollard_setback
        breast = FAIRLEADS["breast"][0] * longest.loa
        fore = np.array([(dolphin_spacing / 2, -_SETBACK), (breast, -back), (length / 2, -back)])
        return np.concatenate([fore[::-1] * (-1, 1), fore])
    usual = float(np.clip(fenders.SPACING_LOA * min(hull.loa for hull in hulls), *_BOLLARDS_APART))
    run = length - 2 * _SETBACK
    count = max(math.ceil(run / (given.bollard_spacing or usual) - EPSILON), 1) + 1
    back = _SETBACK if given.bollard_setback is None else given.bollard_setback
    return np.column_stack([np.linspace(-run / 2, run / 2, count), np.full(count, -back)])
