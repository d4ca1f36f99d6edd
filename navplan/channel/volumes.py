"""Dredging volumes. Each cubic metre belongs to the one part that sets the level above it.

The floor is integrated over its exact polygon, and the slopes along their own contour lines, so that no
figure depends on how a grid happens to lie across the toes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from navplan.bathymetry.bed import Bed
from navplan.channel.parts import Channel, Part
from navplan.channel.quadrature import along_lines, nodata_pct, over_area
from navplan.channel.surface import Cut, walled_off
from navplan.notes import Place
from navplan.units import Array

# Where two parts' slopes coincide, this much in plan gives them to the first.
_TIE = 1e-3
_LEVEL_STEP = 0.25
# Of a contour's height above the floor. Where a slope meets the bed between two, under 0.2 % of it is missed.
_OF_THE_HEIGHT = 0.08
_LEAST_CONTOURS = 4


@dataclass(frozen=True)
class Volumes:
    """In situ. The average-end-area figure is a cross-check on `cut_m3 + slope_m3`, without the end slopes."""

    place: Place
    cut_m3: float
    slope_m3: float
    over_m3: float
    nodata_pct: float
    slope_nodata_m2: float
    end_area_m3: float | None
    total_m3: float


class Columns(NamedTuple):
    """Sample points of the cut, with the area that each stands for and its thickness to the design surface."""

    x: Array
    y: Array
    area: Array
    thickness: Array


@dataclass(frozen=True, eq=False)
class Share:
    """What one part has to itself: its floor, and its slopes' contour lines with their levels and breadths."""

    cut: Cut
    rivals: tuple[Cut, ...]
    highest: float
    floor: shapely.Geometry
    lost: shapely.Geometry  # The rest of its toe polygon, which a deeper neighbour takes.
    contours: NDArray[np.object_]
    levels: Array
    breadths: Array


def share(cuts: Sequence[Cut], index: int, top: float, step: float) -> Share:
    """Of `cuts[index]`, whose slopes end at `top`. Of two parts equally deep, the earlier one wins."""
    cut = cuts[index]
    highest = min(top - cut.tolerance, cut.depth)
    rivals = [
        (other, rank < index)
        for rank, other in enumerate(cuts)
        if rank != index
        and cut.toe.distance(other.toe) <= _run(cut, highest) + _run(other, highest - other.tolerance) + 1
    ]
    deeper = [other for other, earlier in rivals if other.depth > cut.depth or (other.depth == cut.depth and earlier)]
    taken = shapely.union_all([_near(other, cut, _run(other, cut.depth)).down_to(cut.depth) for other in deeper])
    floor, lost = cut.toe.difference(taken), cut.toe.intersection(taken)
    return Share(cut, tuple(other for other, _ in rivals), highest, floor, lost, *_contours(cut, rivals, top, step))


def volumes(bed: Bed, cuts: Sequence[Cut], index: int, top: float, end_area: float | None) -> tuple[Volumes, Columns]:
    return measure(bed, share(cuts, index, top, cuts[index].step(bed)), end_area)


def measure(bed: Bed, own: Share, end_area: float | None) -> tuple[Volumes, Columns]:
    cut, step = own.cut, own.cut.step(bed)
    x, y, area = over_area(own.floor, step)
    depth = bed.depth(x, y)
    floor, floor_m3 = _dug(own, x, y, area, depth, np.full(x.shape, cut.depth))
    has_gaps = bool(np.isnan(depth).any() or nodata_pct(bed, own.lost, step))

    x, y, length, contour = along_lines(own.contours, step)
    area, level, depth = length * own.breadths[contour], own.levels[contour], bed.depth(x, y)
    slopes, slopes_m3 = _dug(own, x, y, area, depth, level)
    gaps = np.flatnonzero(np.isnan(depth))
    cut_m3, slope_m3 = (_sum(columns.area, columns.thickness) for columns in (floor, slopes))
    result = Volumes(
        place=cut.place,
        cut_m3=cut_m3,
        slope_m3=slope_m3,
        over_m3=(floor_m3 - cut_m3) + (slopes_m3 - slope_m3),
        nodata_pct=nodata_pct(bed, cut.toe, step) if has_gaps else 0.0,
        slope_nodata_m2=float(area[gaps][_would_be_cut(bed, cut, x[gaps], y[gaps], level[gaps])].sum()),
        end_area_m3=end_area,
        total_m3=floor_m3 + slopes_m3,
    )
    return result, Columns(*map(np.concatenate, zip(floor, slopes, strict=True)))


def _dug(own: Share, x: Array, y: Array, area: Array, depth: Array, level: Array) -> tuple[Columns, float]:
    """Those of these points that lie above the design surface, and the volume of all down to the dredge level."""
    lowered = level + own.cut.tolerance
    for other in (rival for rival in own.rivals if rival.tolerance > own.cut.tolerance):
        near = shapely.intersects_xy(other.down_to(own.highest - other.tolerance), x, y)
        lowered[near] = np.maximum(lowered[near], other.level(x[near], y[near]) + other.tolerance)
    reached = np.flatnonzero(depth < lowered)
    # Single precision stores a bed at the design depth a hair above or below it.
    thickness, to_dredge_level = ((surface[reached] - depth[reached]).round(5) for surface in (level, lowered))
    dug = reached[thickness > 0]
    return Columns(x[dug], y[dug], area[dug], thickness[thickness > 0]), _sum(area[reached], to_dredge_level)


def _sum(area: Array, thickness: Array) -> float:
    return float((area * thickness).sum())  # A dot product would set BLAS's threads spinning.


def _run(cut: Cut, level: float) -> float:
    return cut.side_slope * max(cut.depth - level, 0)


def _contours(
    cut: Cut, rivals: Sequence[tuple[Cut, bool]], top: float, step: float
) -> tuple[NDArray[np.object_], Array, Array]:
    """The contour lines of a part's slopes, where no other part lies deeper; and each one's level and breadth."""
    highest = top - cut.tolerance
    if cut.side_slope == 0 or highest >= cut.depth:
        return np.empty(0, object), np.empty(0), np.empty(0)
    breaks = {highest, top, cut.depth, *(other.depth for other, _ in rivals)}
    edges = [np.array([highest])]
    for upper, lower in pairwise(sorted(level for level in breaks if highest <= level <= cut.depth)):
        edges.append(_levels_between(cut, upper, lower, step)[1:])
    bounds = np.concatenate(edges)
    levels, breadths = (bounds[:-1] + bounds[1:]) / 2, np.diff(bounds) * cut.side_slope
    contours = shapely.boundary(cut.down_to(levels))
    if walled := walled_off([cut, *(other for other, _ in rivals)]):
        contours = shapely.difference(contours, walled)
    for other, earlier in rivals:
        below = levels < other.depth
        near = _near(other, cut, _run(cut, highest) + _run(other, highest))
        contours[below] = shapely.difference(contours[below], near.down_to(levels[below], _TIE if earlier else -_TIE))
    return contours, levels, breadths


def _near(other: Cut, cut: Cut, reach: float) -> Cut:
    """The other part, less what is surely beyond this reach of the cut's toe: a long toe is slow to offset."""
    box = shapely.box(*np.add(cut.toe.bounds, np.multiply((-1, -1, 1, 1), reach + 1)))
    return replace(other, toe=other.toe.intersection(box))


def _levels_between(cut: Cut, upper: float, lower: float, step: float) -> Array:
    """Closest near the floor, where a thin cut ends; higher up, no further apart than the floor's own points."""
    closest = min(_LEVEL_STEP, step / cut.side_slope)
    furthest = max(closest, step / 2 / cut.side_slope)
    levels = [lower]
    while levels[-1] > upper:
        spacing = min(max(_OF_THE_HEIGHT * (cut.depth - levels[-1]), closest), furthest)
        levels.append(levels[-1] - spacing)
    if len(levels) <= _LEAST_CONTOURS:
        return np.linspace(upper, lower, _LEAST_CONTOURS + 1)
    return np.interp(levels[::-1], (levels[-1], lower), (upper, lower))


def _would_be_cut(
    bed: Bed, cut: Cut, x: Array, y: Array, level: Array
) -> np.ndarray[tuple[int, ...], np.dtype[np.bool_]]:
    """Unsurveyed points of a slope that lie below the bed at the toe beside them."""
    at_toe = shapely.get_coordinates(shapely.shortest_line(cut.toe, shapely.points(x, y)))[::2]
    return bed.depth(at_toe[:, 0], at_toe[:, 1]) < level


def end_area_volume(bed: Bed, channel: Channel, part: Part, spacing: float, top: float) -> float:
    """By average end areas, on sections at the part's ends and evenly between them."""
    stations = np.linspace(part.start, part.end, math.ceil((part.end - part.start) / spacing) + 1)
    toes = channel.outline.edges(stations)[..., None]
    run = part.side_slope * max(part.depth.built - top, 0)
    locate, share = channel.outline.centreline.locate, (np.arange(400) + 0.5) / 400
    floor = bed.depth(*locate(stations[:, None], toes[0] + (toes[1] - toes[0]) * share))
    areas = (toes[1] - toes[0])[:, 0] * np.fmax(part.depth.built - floor, 0).mean(axis=1)
    for side, toe in zip((-1, 1), toes, strict=True) if run else ():
        bank = bed.depth(*locate(stations[:, None], toe + side * run * share))
        areas += run * np.fmax(part.depth.built - run * share / part.side_slope - bank, 0).mean(axis=1)
    return float(np.trapezoid(areas, stations))
