"""The dredging of the whole design: volumes by part, the footprint, and how thick the cut is."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from navplan.channel.outline import polygonal, polygons
from navplan.channel.parts import Channel, TurningBasin
from navplan.channel.surface import LEAST_CUT, Cut, Thickness, walled_off
from navplan.channel.volumes import Columns, Volumes, end_area_volume, measure, share
from navplan.notes import Notes, Place
from navplan.site import Site
from navplan.units import Array

_DRAWN = (0.5, 1.0, 2.0, 4.0, 8.0)
_LEAST_PATCH = 1.0
_RUN = 16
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
    cuts = [*(Cut.of(part) for _, part in parts), *map(Cut.of, basins), *pockets]
    tops = [cut.top(bed) for cut in cuts]

    # GEOS lets other threads run, so shapes are drawn beside this one, which alone reads the bed.
    with ThreadPoolExecutor(1) as beside:
        shares = [beside.submit(share, cuts, index, tops[index], cut.step(bed)) for index, cut in enumerate(cuts)]
        thicknesses = tuple(cut.thickness(bed, top) for cut, top in zip(cuts, tops, strict=True) if top < cut.depth)
        footprint = beside.submit(lambda: _Footprint(_thicker_than(cuts, thicknesses, LEAST_CUT)))
        spacing = site.study.sections.spacing
        end_areas = {index: end_area_volume(bed, *part, spacing, tops[index]) for index, part in enumerate(parts)}
        found, sorting = [], []
        for index, own in enumerate(shares):
            result, columns = measure(bed, own.result(), end_areas.get(index))
            found.append(result)
            sorting.append(beside.submit(lambda *given: footprint.result().add(*given), columns, cuts[index].step(bed)))
            _check(cuts[index], tops[index], result, notes)
        for task in sorting:
            task.result()
    return Dredging(
        cut_m3=sum(part.cut_m3 for part in found),
        slope_m3=sum(part.slope_m3 for part in found),
        over_m3=sum(part.over_m3 for part in found),
        total_m3=sum(part.total_m3 for part in found),
        parts=tuple(found),
        patches=footprint.result().patches,
        cuts=tuple(cuts),
        tops=tuple(tops),
        footprint=footprint.result().shape,
        thicknesses=thicknesses,
    )


def _thicker_than(cuts: Sequence[Cut], thicknesses: Sequence[Thickness], size: float) -> shapely.Geometry:
    dug, walled = shapely.union_all([thickness.above(size) for thickness in thicknesses]), walled_off(cuts)
    return polygonal(dug.difference(walled) if walled else dug)


def _check(cut: Cut, top: float, result: Volumes, notes: Notes) -> None:
    if top == cut.ceiling and cut.side_slope:
        notes.find("slope_endless", cut.place, height=-top)
    if result.nodata_pct:
        notes.find("unsurveyed", cut.place, nodata_pct=math.ceil(10 * result.nodata_pct - 1e-6) / 10)
    if result.slope_nodata_m2 > _SLOPE_GAP_REPORTED:
        notes.find("slope_unsurveyed", cut.place, area_m2=result.slope_nodata_m2)


class _Footprint:
    """Shares the parts' volumes out among its connected pieces, which come largest first."""

    def __init__(self, shape: shapely.Geometry) -> None:
        self.shape = shape
        self._pieces = sorted(polygons(shape, _LEAST_PATCH), key=lambda piece: -piece.area)
        self._tree = shapely.STRtree(self._pieces)
        self._bounds = shapely.bounds(self._pieces)
        self._volume, self._greatest = np.zeros((2, len(self._pieces)))

    def add(self, columns: Columns, step: float) -> None:
        """They come in lines, at most `step` apart. A short unbroken run with both ends in a piece is all in it."""
        x, y, area, thickness = columns
        breaks = np.diff(x, prepend=np.inf) ** 2 + np.diff(y, prepend=np.inf) ** 2 > (1.001 * step) ** 2
        breaks[::_RUN] = True
        first = np.flatnonzero(breaks)
        counts = np.diff(first, append=len(x))
        at_first, at_last = (self._piece_at(x[end], y[end]) for end in (first, first + counts - 1))
        piece = np.where(at_first == at_last, at_first, -1).repeat(counts)
        unsure = np.flatnonzero(piece < 0)
        piece[unsure] = self._piece_at(x[unsure], y[unsure])
        inside = piece >= 0
        self._volume += np.bincount(piece[inside], (area * thickness)[inside], len(self._pieces))
        np.maximum.at(self._greatest, piece[inside], thickness[inside])

    def _piece_at(self, x: Array, y: Array) -> NDArray[np.intp]:
        """-1 where there is none."""
        found, order = np.full(x.shape, -1), np.argsort(x)
        x, y = x[order], y[order]
        for index in self._tree.query(shapely.box(x[0], y.min(), x[-1], y.max())) if x.size else ():
            west, south, east, north = self._bounds[index]
            first, last = np.searchsorted(x, (west, east))
            near = first + np.flatnonzero((y[first:last] >= south) & (y[first:last] <= north))
            found[order[near[shapely.intersects_xy(self._pieces[index], x[near], y[near])]]] = index
        return found

    @property
    def patches(self) -> tuple[Patch, ...]:
        found = zip(self._pieces, self._volume.tolist(), self._greatest.tolist(), strict=True)
        return tuple(
            Patch(number, piece.area, volume, cut, piece) for number, (piece, volume, cut) in enumerate(found, 1)
        )
