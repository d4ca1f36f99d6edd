"""A densely traced line as the straights and circular bends that it follows."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from navplan.site import Trace
from navplan.units import Array, Point

_LEAST_VERTICES = 8
_WIDEST_BEND = math.radians(135)
_SAMPLES = 4000
_RADII_TRIED = 120
_REFITS = 4


def is_dense(points: Array, ship_length: float) -> bool:
    """Whether most of its vertices are too close together, or too nearly in line, to be meant as waypoints."""
    legs = np.diff(points, axis=0)
    turns = np.abs((np.diff(np.arctan2(*legs.T)) + np.pi) % (2 * np.pi) - np.pi)
    many = len(points) >= _LEAST_VERTICES
    return bool(many and (np.median(np.hypot(*legs.T)) < ship_length or np.median(turns) < math.radians(1)))


@dataclass(frozen=True)
class _Straight:
    """The line through `point` along `direction`, fitted to the samples from `first` to `last`."""

    point: Array
    direction: Array
    first: int
    last: int

    def turn(self, onto: "_Straight") -> float:
        return math.atan2(_cross(self.direction, onto.direction), self.direction @ onto.direction)

    def meets(self, other: "_Straight") -> Array:
        run = _cross(other.point - self.point, other.direction) / _cross(self.direction, other.direction)
        return self.point + run * self.direction


def _cross(a: Array, b: Array) -> float:
    return float(a[0] * b[1] - a[1] * b[0])


def _chord(samples: Array, first: int, last: int) -> _Straight:
    step = samples[last] - samples[first]
    return _Straight(samples[first], step / max(np.hypot(*step), 1e-9), first, last)


def _fitted(samples: Array, straight: _Straight, first: int, last: int) -> _Straight:
    """By least squares, to the samples that lie clear of the bends."""
    if last - first < 5:
        return straight
    middle = samples[first : last + 1].mean(axis=0)
    direction = np.linalg.svd(samples[first : last + 1] - middle, full_matrices=False)[2][0]
    return _Straight(middle, direction * np.sign(direction @ straight.direction), straight.first, straight.last)


def _fillet(samples: Array, before: _Straight, after: _Straight) -> tuple[float, float]:
    """The radius that best joins two straights, and the most that the samples between their middles stray from it."""
    turn = before.turn(after)
    if abs(turn) < 1e-6:
        return 0.0, math.inf
    corner, reach = before.meets(after), math.tan(abs(turn) / 2)
    near = samples[(before.first + before.last) // 2 : (after.first + after.last) // 2 + 1] - corner
    room = min((corner - samples[before.first]) @ before.direction, (samples[after.last] - corner) @ after.direction)
    inward = (after.direction - before.direction) / np.hypot(*(after.direction - before.direction))
    behind, ahead = near @ before.direction, near @ after.direction
    off = [np.abs(near @ (line.direction[1], -line.direction[0])) for line in (before, after)]
    first_half, inwards, squared = near @ (before.direction + after.direction) < 0, near @ inward, (near**2).sum(axis=1)
    low, high = 0.0, max(room, 0.0)
    for _ in range(2):
        tangents = np.linspace(low, high, _RADII_TRIED)[:, None]
        radii = tangents / reach
        centres = radii / math.cos(turn / 2)  # How far in from the corner.
        strays = np.abs(np.sqrt(np.abs(squared + centres * (centres - 2 * inwards))) - radii)
        np.copyto(strays, off[1], where=ahead > tangents)
        np.copyto(strays, off[0], where=(behind < -tangents) & first_half)
        best = int((strays**2).sum(axis=1).argmin())
        low, high = tangents[max(best - 1, 0), 0], tangents[min(best + 1, _RADII_TRIED - 1), 0]
    return float(radii[best, 0]), float(strays[best].max())


def reduce_trace(points: Array, tolerance: float) -> tuple[tuple[Point, ...], Trace]:
    """Waypoints where its straights meet. Chords within `tolerance` are joined into one bend wherever an arc fits."""
    line = shapely.LineString(points)
    samples = shapely.get_coordinates(
        shapely.line_interpolate_point(line, np.linspace(0, 1, _SAMPLES), normalized=True)
    )
    # Each sample carries its own index as its height, so that the simplified line says which it kept.
    numbered = shapely.LineString(np.column_stack([samples, np.arange(_SAMPLES)]))
    kept = shapely.get_coordinates(numbered.simplify(tolerance, preserve_topology=False), include_z=True)[:, 2].astype(
        int
    )
    chords = [_chord(samples, first, last) for first, last in pairwise(kept)]

    straights, index = [chords[0]], 0
    while index < len(chords) - 1:
        end, way = index + 1, chords[index].turn(chords[index + 1])
        for further in range(index + 2, len(chords)):
            total = sum(chords[k].turn(chords[k + 1]) for k in range(index, further))
            if chords[further - 1].turn(chords[further]) * way <= 0 or abs(total) > _WIDEST_BEND:
                break
            if _fillet(samples, chords[index], chords[further])[1] <= 2 * tolerance:
                end = further
        straights.append(chords[end])
        index = end

    fits = [_corners(samples, straights)]
    for _ in range(_REFITS):
        straights = _refit(samples, straights, *fits[-1][:2])
        fits.append(_corners(samples, straights))
    waypoints, radii, _ = min(fits, key=lambda fit: fit[2])
    return tuple((x, y) for x, y in waypoints.tolist()), Trace(line, len(points), tuple(radii))


def _corners(samples: Array, straights: list[_Straight]) -> tuple[Array, list[float], float]:
    """The waypoints, the radius at each inner one, and the most that a sample strays."""
    pairs = list(pairwise(straights))
    fillets = [_fillet(samples, a, b) for a, b in pairs]
    corners = [a.meets(b) if abs(a.turn(b)) > 1e-6 else samples[a.last] for a, b in pairs]
    strays = max((stray for _, stray in fillets), default=0.0)
    return np.array([samples[0], *corners, samples[-1]]), [radius for radius, _ in fillets], strays


def _refit(samples: Array, straights: list[_Straight], waypoints: Array, radii: list[float]) -> list[_Straight]:
    turns = [a.turn(b) for a, b in pairwise(straights)]
    tangents = [0.0, *(radius * math.tan(abs(turn) / 2) for radius, turn in zip(radii, turns, strict=True)), 0.0]
    fitted = []
    for number, straight in enumerate(straights):
        own = samples[straight.first : straight.last + 1]
        start, end = ((own - waypoints[number + side]) @ straight.direction for side in (0, 1))
        clear = straight.first + np.flatnonzero((start >= tangents[number]) & (end <= -tangents[number + 1]))
        fitted.append(_fitted(samples, straight, clear[0], clear[-1]) if clear.size else straight)
    return fitted
