"""The channel as surveyed: controlling depths by quarter, shoals, and the trapezoid that the bed really has."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from navplan.bathymetry.bed import Bed
from navplan.channel.centreline import Element
from navplan.channel.outline import Outline, polygonal, polygons, ribbon
from navplan.channel.parts import QUARTERS, Part, Quarter, Section, Shoal, Trapezoid
from navplan.channel.profiles import Profiles
from navplan.channel.quadrature import nodata_pct
from navplan.channel.surface import LEAST_CUT, Cut
from navplan.methods.ship import Ship
from navplan.units import Array

_LEAST_TRENCH = 0.1  # hT/H, as for a restricted section.
_LEAST_POINTS = 10


def quarters(bed: Bed, outline: Outline, element: Element, toe: shapely.Geometry) -> tuple[Quarter, ...]:
    """Four strips of equal width, from port to starboard. Together they cover the toe polygon exactly."""
    stations = outline.stations(element)
    port, starboard = outline.edges(stations)
    lines = [port + (starboard - port) * share for share in (0.25, 0.5, 0.75)]
    # The outer ones reach well past the toes, to take in every recess of limits that were drawn freehand.
    lines = [2 * port - starboard, *lines, 2 * starboard - port]
    left, found = toe, []
    for name, sides in zip(QUARTERS, pairwise(lines), strict=True):
        strip = ribbon(outline.centreline, element, stations, *sides)
        area = polygonal(left if name == QUARTERS[-1] else left.intersection(strip.buffer(1e-3, join_style="mitre")))
        left = polygonal(left.difference(area))
        found.append(Quarter(name, bed.least_sounding(area) or bed.least(area), nodata_pct(bed, area), area))
    return tuple(found)


def shoals(bed: Bed, parts: Sequence[Part]) -> tuple[Shoal, ...]:
    """Each patch between the toes that lies above its part's design depth, the highest first."""
    found = []
    for part in parts:
        depth = part.depth.built
        if part.least is None or part.least.depth >= depth - LEAST_CUT:
            continue
        area = Cut(part.place, part.polygon, depth, 0, 0).thickness(bed, part.least.depth).above(LEAST_CUT)
        # A peak can rise between the points that trace the outlines; no sounding may be left outside them.
        peaks = [shapely.Point(part.least.at)]
        for x, y, sounded in bed.soundings(part.polygon):
            missed = (sounded < depth - LEAST_CUT) & ~shapely.intersects_xy(area, x, y)
            peaks += list(shapely.points(x[missed], y[missed]))
        marked = shapely.buffer(peaks, min(bed.resolution / 4, 1), quad_segs=2)
        for patch in polygons(shapely.union_all([area, *marked]).intersection(part.polygon)):
            if (least := bed.least(patch)) and least.depth < depth:
                found.append(Shoal(part.place, least, depth - least.depth, patch.area, patch))
    return tuple(sorted(found, key=lambda shoal: -shoal.height))


def fit_trapezoid(profiles: Profiles, section: Section, ship: Ship) -> Trapezoid | None:
    """W, n, the floor's depth and its middle, by least squares between the overbanks; None with no trench."""
    from scipy.optimize import least_squares  # Slow to load, and only checks need it.

    bed = profiles.depth[int(np.abs(profiles.stations - section.station).argmin())]
    used = ~np.isnan(bed) & (np.abs(profiles.offsets) <= section.band[1])
    offsets, depths = profiles.offsets[used], np.maximum(bed[used], 0)
    floor = depths[np.abs(offsets) <= section.width / 2]
    if len(depths) < _LEAST_POINTS or not floor.size:
        return None
    deep = float(np.percentile(floor, 75))
    if deep - section.outside_depth < _LEAST_TRENCH * deep or deep <= 0:
        return None

    def misfit(shape: Array) -> Array:
        width, slope, depth, middle = shape
        trench = depth - np.maximum(np.abs(offsets - middle) - width / 2, 0) / slope
        banks = np.where(offsets < middle, section.overbank_port, section.overbank_starboard)
        return np.asarray(np.maximum(trench, np.minimum(banks, depth)) - depths)

    reach = section.band[1]
    bounds = [0, 0.05, 0, -reach], [2 * reach, 200, 2 * depths.max(), reach]
    starts = ([share * section.width, slope, deep, 0] for share in (0.5, 1) for slope in (2, 10))
    best = min((least_squares(misfit, start, bounds=bounds) for start in starts), key=lambda fit: fit.cost)
    width, slope, depth, middle = best.x.tolist()
    area = width * depth + slope * depth**2
    rms = float(np.sqrt(np.mean(best.fun**2)))
    return Trapezoid(section.station, width, slope, depth, middle, area, ship.midship_area / area, rms)
