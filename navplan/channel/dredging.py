"""The dredging of the whole design: volumes by part, the footprint, and how thick the cut is."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from navplan.bathymetry.bed import Bed
from navplan.bathymetry.contours import areas_above
from navplan.channel.outline import polygonal, polygons
from navplan.channel.parts import Channel, TurningBasin
from navplan.channel.quadrature import Frame
from navplan.channel.surface import Cut
from navplan.channel.volumes import Columns, Volumes, end_area_volume, volumes
from navplan.notes import Notes, Place
from navplan.site import Site

# The first is the footprint: a thinner cut than a millimetre is none.
THICKNESSES = (0.001, 0.5, 1.0, 2.0, 4.0, 8.0)
_LEAST_PATCH = 1.0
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
    """`thicker_than` holds, for each thickness, where the cut exceeds it."""

    cut_m3: float
    slope_m3: float
    over_m3: float
    total_m3: float
    parts: tuple[Volumes, ...]
    patches: tuple[Patch, ...]
    thicker_than: Mapping[float, shapely.Geometry]

    def of(self, place: Place) -> Volumes:
        return next(part for part in self.parts if part.place == place)


def dredge(site: Site, channels: Sequence[Channel], basins: Sequence[TurningBasin], notes: Notes) -> Dredging:
    bed = site.bed
    parts = [(channel, part) for channel in channels for part in channel.parts]
    cuts = [
        Cut(p.place, p.toe, p.depth.built, p.side_slope, p.depth.dredge_level - p.depth.built)
        for _, p in parts
    ]
    cuts += [Cut(b.place, b.polygon, b.depth, b.side_slope, b.dredge_level - b.depth) for b in basins]
    tops = [cut.top(bed) for cut in cuts]

    layers = [_thicker_than(bed, cut, top) for cut, top in zip(cuts, tops, strict=True) if top < cut.depth]
    thicker = {
        thickness: polygonal(shapely.union_all([layer[index] for layer in layers]))
        for index, thickness in enumerate(THICKNESSES)
    }
    pieces = sorted(polygons(thicker[THICKNESSES[0]], _LEAST_PATCH), key=lambda piece: -piece.area)
    patch_volume, greatest = np.zeros(len(pieces)), np.zeros(len(pieces))

    found = []
    for index, (cut, top) in enumerate(zip(cuts, tops, strict=True)):
        end_area = (
            end_area_volume(bed, *parts[index], site.study.sections.spacing, top)
            if index < len(parts)
            else None
        )
        result, columns = volumes(bed, cuts, index, top, end_area)
        found.append(result)
        for piece, inside in _columns_by_patch(columns, pieces).items():
            patch_volume[piece] += columns.area[inside] @ columns.thickness[inside]
            greatest[piece] = max(greatest[piece], columns.thickness[inside].max())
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
        thicker_than=thicker,
    )


def _thicker_than(bed: Bed, cut: Cut, top: float) -> list[shapely.Geometry]:
    """For one part alone. The deepest part wins, so the whole design's is the union of these."""
    step = cut.step(bed)
    margin = cut.down_to(top, 2 * step)
    frame = Frame.around(margin)
    u, v = (np.linspace(0, size, math.ceil(size / step) + 1) for size in (frame.length, frame.breadth))
    x, y = np.moveaxis(frame.to_map(u[None, :], v[:, None]), -1, 0)
    near = shapely.intersects_xy(margin, x, y)
    to_floor = np.full(x.shape, -1.0)
    to_floor[near] = cut.depth - bed.depth(x[near], y[near])
    # A grid cannot follow the corner at the toe. So the floor and the slopes are each carried on past it,
    # as two smooth surfaces, and the cut is what lies above both.
    under_floor = areas_above(x, y, to_floor, THICKNESSES)
    under_slopes = [cut.toe] * len(THICKNESSES)
    if cut.side_slope:
        edge = near & ~shapely.contains_xy(cut.toe.buffer(-2 * step), x, y)
        beyond_toe = np.where(near, -2 * step, 0.0)
        side = np.where(shapely.contains_xy(cut.toe, x[edge], y[edge]), -1, 1)
        beyond_toe[edge] = side * shapely.distance(cut.toe.boundary, shapely.points(x[edge], y[edge]))
        under_slopes = areas_above(x, y, to_floor - beyond_toe / cut.side_slope, THICKNESSES)
    return [
        _lighter(floor, step).intersection(_lighter(slopes, step))
        for floor, slopes in zip(under_floor, under_slopes, strict=True)
    ]


def _lighter(shape: shapely.Geometry, step: float) -> shapely.Geometry:
    return shapely.make_valid(shape.simplify(step / 200, preserve_topology=False), method="structure")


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
