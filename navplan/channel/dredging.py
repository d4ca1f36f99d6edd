"""The dredging of the whole design: volumes by part, the footprint, and how thick the cut is."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from navplan.channel.outline import polygonal, polygons
from navplan.channel.parts import Channel, TurningBasin
from navplan.channel.surface import LEAST_CUT, Cut, Thickness, walled_off
from navplan.channel.volumes import Columns, Volumes, end_area_volume, volumes
from navplan.notes import Notes, Place
from navplan.site import Site

_DRAWN = (0.5, 1.0, 2.0, 4.0, 8.0)
_LEAST_PATCH = 1.0
_BEYOND = 100.0
_SLOPE_GAP_REPORTED = 25.0


@dataclass(frozen=True)
class Patch:
    """One connected piece of the footprint, with its volume down to the design surface."""

    number: int
    area_m2: float
    volume_m3: float
    greatest_cut: float
    polygon: shapely.Polygon


@dataclass(frozen=True)
class Dredging:
    """`cuts` make up the design surface, and each has its slopes end at the level in `tops`."""

    cut_m3: float
    slope_m3: float
    over_m3: float
    total_m3: float
    parts: tuple[Volumes, ...]
    patches: tuple[Patch, ...]
    cuts: tuple[Cut, ...] = field(metadata={"figure": False})
    tops: tuple[float, ...] = field(metadata={"figure": False})
    footprint: shapely.Geometry = field(metadata={"figure": False})
    thicknesses: tuple[Thickness, ...] = field(compare=False, repr=False, metadata={"figure": False})

    @cached_property
    def thicker_than(self) -> Mapping[float, shapely.Geometry]:
        """For each thickness, where the cut exceeds it. Only drawings need these."""
        drawn = {size: _thicker_than(self.cuts, self.thicknesses, size) for size in _DRAWN}
        return {LEAST_CUT: self.footprint} | drawn

    @property
    def surroundings(self) -> shapely.Geometry:
        """Every floor and slope, and some of the ground beyond."""
        reached = (cut.down_to(min(top, cut.depth), _BEYOND) for cut, top in zip(self.cuts, self.tops, strict=True))
        return shapely.union_all(list(reached))

    def of(self, place: Place) -> Volumes:
        return next(part for part in self.parts if part.place == place)


def dredge(
    site: Site, channels: Sequence[Channel], basins: Sequence[TurningBasin], notes: Notes, pockets: Sequence[Cut] = ()
) -> Dredging:
    bed = site.bed
    parts = [(channel, part) for channel in channels for part in channel.parts]
    cuts = [Cut(p.place, p.toe, p.depth.built, p.side_slope, p.depth.dredge_level - p.depth.built) for _, p in parts]
    cuts += [Cut(b.place, b.polygon, b.depth, b.side_slope, b.dredge_level - b.depth) for b in basins]
    cuts += pockets
    tops = [cut.top(bed) for cut in cuts]

    thicknesses = tuple(cut.thickness(bed, top) for cut, top in zip(cuts, tops, strict=True) if top < cut.depth)
    footprint = _thicker_than(cuts, thicknesses, LEAST_CUT)
    pieces = sorted(polygons(footprint, _LEAST_PATCH), key=lambda piece: -piece.area)
    patch_volume, greatest = np.zeros(len(pieces)), np.zeros(len(pieces))

    found = []
    for index, (cut, top) in enumerate(zip(cuts, tops, strict=True)):
        end_area = end_area_volume(bed, *parts[index], site.study.sections.spacing, top) if index < len(parts) else None
        result, columns = volumes(bed, cuts, index, top, end_area)
        found.append(result)
        for piece, inside in _columns_by_patch(columns, pieces).items():
            patch_volume[piece] += columns.area[inside] @ columns.thickness[inside]
            greatest[piece] = max(greatest[piece], columns.thickness[inside].max())
        if top == cut.ceiling and cut.side_slope:
            notes.find("slope_endless", cut.place, height=-top)
        if result.nodata_pct:
            notes.find("unsurveyed", cut.place, nodata_pct=math.ceil(10 * result.nodata_pct - 1e-6) / 10)
        if result.slope_nodata_m2 > _SLOPE_GAP_REPORTED:
            notes.find("slope_unsurveyed", cut.place, area_m2=result.slope_nodata_m2)
    return Dredging(
        cut_m3=sum(part.cut_m3 for part in found),
        slope_m3=sum(part.slope_m3 for part in found),
        over_m3=sum(part.over_m3 for part in found),
        total_m3=sum(part.total_m3 for part in found),
        parts=tuple(found),
        patches=tuple(
            Patch(index + 1, piece.area, float(patch_volume[index]), float(greatest[index]), piece)
            for index, piece in enumerate(pieces)
        ),
        cuts=tuple(cuts),
        tops=tuple(tops),
        footprint=footprint,
        thicknesses=thicknesses,
    )


def _thicker_than(cuts: Sequence[Cut], thicknesses: Sequence[Thickness], size: float) -> shapely.Geometry:
    dug, walled = shapely.union_all([thickness.above(size) for thickness in thicknesses]), walled_off(cuts)
    return polygonal(dug.difference(walled) if walled else dug)


def _columns_by_patch(columns: Columns, pieces: Sequence[shapely.Polygon]) -> dict[int, np.ndarray]:
    order = np.argsort(columns.x)
    x, y = columns.x[order], columns.y[order]
    found = {}
    for index, piece in enumerate(pieces):
        first, last = np.searchsorted(x, piece.bounds[::2])
        inside = order[first:last][shapely.intersects_xy(piece, x[first:last], y[first:last])]
        if inside.size:
            found[index] = inside
    return found
