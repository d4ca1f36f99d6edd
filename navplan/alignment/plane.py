"""The search holds a position as one complex number, x + iy, and a heading as its angle anticlockwise from east."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray

from navplan.units import Point

Positions: TypeAlias = NDArray[np.complex128]
Indices: TypeAlias = NDArray[np.intp]


def positions(points: Sequence[Point] | shapely.Geometry) -> Positions:
    x, y = (shapely.get_coordinates(points) if isinstance(points, shapely.Geometry) else np.reshape(points, (-1, 2))).T
    return np.asarray(x + 1j * y)


def points(spots: Positions) -> tuple[Point, ...]:
    return tuple(zip(spots.real.tolist(), spots.imag.tolist(), strict=True))


def line(spots: Positions) -> shapely.LineString:
    return shapely.LineString(points(spots))


def evenly(spots: Positions, step: float) -> Positions:
    """Along a line, from end to end, at most `step` apart."""
    run = np.r_[0, np.abs(np.diff(spots)).cumsum()]
    return np.asarray(np.interp(np.linspace(0, run[-1], int(run[-1] / step) + 2), run, spots))


def nearest_leg(waypoints: Positions, spots: Positions) -> Indices:
    """Counted from 0. Each stops just short of its ends, so a corner's bisector shares the water outside it."""
    legs = np.diff(waypoints)
    along, short = (spots[:, None] - waypoints[:-1]) / legs, 0.5 / np.abs(legs)
    return np.asarray(np.abs((along - along.real.clip(short, 1 - short)) * legs).argmin(axis=1))


def apart(first: Positions, second: Positions, step: float) -> float:
    """The furthest that either line strays from the other."""
    gaps = np.abs(evenly(first, step)[:, None] - evenly(second, step))
    return float(max(gaps.min(axis=0).max(), gaps.min(axis=1).max()))
