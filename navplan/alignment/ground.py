"""The bed, the rock and the obstacles on one grid, which can be sampled millions of times."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from affine import Affine
from numpy.typing import NDArray
from rasterio.features import rasterize
from scipy import ndimage

from navplan.alignment.plane import Indices, Positions, positions
from navplan.alignment.problem import LAND, UNSURVEYED, Obstacle, Problem
from navplan.alignment.templates import Rules
from navplan.bathymetry.areas import Areas
from navplan.units import Array, Mask

_FREE = -1
_SOUNDINGS_READ = 30e6
# Side slopes are followed up to this height above datum.
_SLOPE_TOP = 3.0
# A metre of width on an obstacle weighs as a cut this many metres thick.
_TOLL = 1000.0
# Overbanks are sampled at these shares of their band, and kept this much deeper than they need be.
_BAND, _OVERBANK_SPARE = np.linspace(0.1, 0.9, 5), 0.15
# A metre too little over the banks weighs as this many metres of width on an obstacle.
_OVERBANK_WEIGHT = 10.0


class Nodes:
    """Where a cross-section is sampled, as shares of the half-width and of the slope's run. They crowd at the toes."""

    def __init__(self, floor: int, slope: int) -> None:
        even = np.linspace(-1, 1, floor)
        across, up = (even + np.sin(even * np.pi / 2)) / 2, np.linspace(0, 1, slope + 1)[1:] ** 2
        self.of_half = np.r_[-np.ones(slope), across, np.ones(slope)]
        self.of_run = np.r_[-up[::-1], np.zeros(floor), up]
        self.half_weights, self.run_weights = (
            np.convolve(np.diff(shares), [0.5, 0.5]) for shares in (self.of_half, self.of_run)
        )


ROUGH, FAIR, FINE = Nodes(7, 2), Nodes(9, 3), Nodes(13, 5)


class Ground:
    """Over the smallest rectangle that holds `area`. All outside the area counts as unsurveyed.

    `clear` is the distance to the nearest obstacle, negative within one; it overlooks land and unsurveyed water
    around the two ends. `blocked` overlooks nothing. Unsurveyed cells take the nearest depth, for the slopes' sake.
    """

    def __init__(self, problem: Problem, area: shapely.Geometry, finest: float, most_cells: float) -> None:
        self.problem, self.area = problem, area
        corners = positions(shapely.oriented_envelope(area))
        along, across = corners[1] - corners[0], corners[3] - corners[0]
        if (across / along).imag < 0:
            along, across = across, along
        self.cell = max(finest, math.sqrt(abs(along) * abs(across) / most_cells))
        self._step = along / abs(along) * self.cell
        self._origin = corners[0] - (1 + 1j) * self._step
        self.shape = int(abs(across) / self.cell) + 4, int(abs(along) / self.cell) + 4

        inside = self._drawn([area], all_touched=False)
        depth = np.full(self.shape, np.nan, np.float32)
        spots = self.position(*np.nonzero(inside))
        depth[inside] = problem.site.bed.depth(spots.real, spots.imag)
        self.kind = self._obstacles(depth, area)
        self.depth: NDArray[np.float32] = np.nan_to_num(depth[_nearest(~np.isnan(depth))])
        self.rock = self._rock_head() if problem.rock else None
        self.blocked = ndimage.binary_dilation(self.kind != _FREE).astype(np.float32)
        self.berthing_is_tight = bool(self.blocked[self._drawn([problem.berthing])].any())
        self.clear = self._clearance()

    def position(self, row: NDArray[Any], column: NDArray[Any]) -> Positions:
        return np.asarray(self._origin + (column + 1j * row) * self._step)

    def cell_of(self, spots: Positions) -> tuple[Indices, Indices]:
        pixel = (spots - self._origin) / self._step
        row, column = np.rint(pixel.imag).clip(0, self.shape[0] - 1), np.rint(pixel.real).clip(0, self.shape[1] - 1)
        return row.astype(int), column.astype(int)

    def sample(self, grid: NDArray[np.float32], spots: Positions) -> Array:
        pixel = (spots - self._origin) * (1 / self._step)
        return _bilinear(grid, pixel.imag, pixel.real)

    def dredging(
        self, spots: Positions, direction: Positions, half: Array, depth: Array, rules: Rules, nodes: Nodes
    ) -> Array:
        """The cost of a metre of channel at each spot."""
        rise = depth + _SLOPE_TOP
        run = rules.side_slope * rise
        offsets = half[..., None] * nodes.of_half + run[..., None] * nodes.of_run
        pixel, aside = ((spots - self._origin) / self._step)[..., None], (1j * direction / self._step)[..., None]
        row, column = pixel.imag + aside.imag * offsets, pixel.real + aside.real * offsets
        level = depth[..., None] - rise[..., None] * np.abs(nodes.of_run)

        def area(surface: NDArray[np.float32]) -> Array:
            cut = np.maximum(level - _bilinear(surface, row, column), 0)
            return np.asarray(half * (cut @ nodes.half_weights) + run * (cut @ nodes.run_weights))

        cost = rules.price * area(self.depth)
        if self.rock is not None:
            cost += (self.problem.site.study.alignment.rock_cost_m3 - rules.price) * area(self.rock)
        return cost

    def toll(self, overlap: Array) -> Array:
        """For a metre of channel whose floor reaches so far into an obstacle. It sets in smoothly."""
        return np.asarray(_TOLL * self.problem.dearest * (np.sqrt(np.maximum(overlap, 0) ** 2 + 1) - 1))

    def bank_toll(
        self, spots: Positions, direction: Positions, half: Array, depth: Array, region: Indices, in_bend: Mask | bool
    ) -> Array:
        """For a metre of channel between overbanks too shallow for the ship's speed, or for a given depth."""
        templates, band = self.problem.templates, self.problem.site.study.sections.overbank_band
        least = templates.least_overbank(region, np.angle(direction), in_bend)
        start = half + templates.rules.side_slope[region] * np.maximum(depth, self.sample(self.depth, spots))
        aside = 1j * direction[..., None] * (start[..., None] + band * _BAND)
        sides = np.sort([self.sample(self.depth, spots[..., None] + side * aside) for side in (-1, 1)])
        outside = sides[..., len(_BAND) // 2].clip(0).mean(axis=0)
        return self.toll(_OVERBANK_WEIGHT * (least + np.minimum(least, _OVERBANK_SPARE) - outside))

    def excused(self, spots: Positions) -> Array:
        """What `clear` adds near an end. The floor is cut square there, so what lies just behind is not in its way."""
        to_an_end = np.minimum(*(np.abs(spots - end) for end in self.problem.own[[0, -1]]))
        return np.asarray(np.maximum(self.problem.templates.widest / 2 + 2 * self.cell - to_an_end, 0))

    def obstacle_near(self, spot: complex) -> tuple[Obstacle, complex]:
        """The nearest, and its nearest cell."""
        rows, columns = np.nonzero(self._barred())
        spots = self.position(rows, columns)
        nearest = np.abs(spots - spot).argmin()
        return self.problem.obstacles[self.kind[rows[nearest], columns[nearest]]], complex(spots[nearest])

    def avoid(self, spots: Positions, radius: float) -> None:
        """Add obstacles that slipped between the cells."""
        span = int((self.problem.templates.widest + radius) / self.cell) + 2
        for spot, row, column in zip(spots, *self.cell_of(spots), strict=True):
            window = tuple(
                slice(max(middle - span, 0), min(middle + span, size))
                for middle, size in zip((row, column), self.shape, strict=True)
            )
            self.clear[window] = np.minimum(
                self.clear[window], np.abs(self.position(*np.ogrid[window]) - spot) - radius
            )

    def _drawn(self, shapes: Sequence[shapely.Geometry], *, all_touched: bool = True) -> Mask:
        corner, step = self._origin - (0.5 + 0.5j) * self._step, self._step
        cells = Affine(step.real, -step.imag, corner.real, step.imag, step.real, corner.imag)
        return np.asarray(rasterize(shapes, self.shape, transform=cells, all_touched=all_touched, dtype="uint8") > 0)

    def _obstacles(self, depth: NDArray[np.float32], area: shapely.Geometry) -> NDArray[np.int32]:
        """Each cell's place among the problem's obstacles. A breakwater may be thinner than a cell."""
        bed, obstacles = self.problem.site.bed, self.problem.obstacles
        shore = -self.problem.site.study.alignment.land_above
        dry = depth <= shore
        if area.area / bed.resolution**2 < _SOUNDINGS_READ:
            for x, y, sounded in bed.soundings(area):
                dry[self.cell_of(x[sounded <= shore] + 1j * y[sounded <= shore])] = True
        if isinstance(bed.land, Areas):
            dry |= self._drawn(list(bed.land.shapes))
        kind = np.full(self.shape, _FREE, np.int32)
        kind[np.isnan(depth)], kind[dry] = obstacles.index(UNSURVEYED), obstacles.index(LAND)
        for index, obstacle in enumerate(obstacles):
            if obstacle.shape is not None and obstacle.shape.intersects(area):
                kind[self._drawn([obstacle.shape])] = index
        return kind

    def _barred(self) -> Mask:
        drawn = self.kind > self.problem.obstacles.index(UNSURVEYED)
        return np.asarray(drawn | ((self.kind != _FREE) & ~self._drawn([self.problem.berthing])))

    def _clearance(self) -> NDArray[np.float32]:
        barred = self._barred()
        outside, inside = ndimage.distance_transform_edt(~barred), ndimage.distance_transform_cdt(barred, "taxicab")
        clear = self.cell * np.where(barred, 0.5 - inside, outside - 0.5)
        no_go = np.isin(
            self.kind, [index for index, it in enumerate(self.problem.obstacles) if it.kind == "no-go_area"]
        )
        if no_go.any():
            # The side slopes must keep out of a no-go area too, and they run further where it is shallow.
            away, (row, column) = ndimage.distance_transform_edt(~no_go, return_indices=True)
            templates = self.problem.templates
            run = templates.rules.side_slope.max() * np.maximum(templates.deepest - self.depth[row, column], 0)
            clear = np.minimum(clear, self.cell * (away - 0.5) - run)
        cells = self.position(*np.ogrid[: self.shape[0], : self.shape[1]])
        return np.asarray(clear + self.excused(cells), np.float32)

    def _rock_head(self) -> NDArray[np.float32]:
        """Where there is none, it lies just too deep to matter, so that its edge is sampled where it is."""
        head = np.full(self.shape, 1.2 * self.problem.templates.deepest + 1, np.float32)
        for rock in self.problem.rock:
            within = self._drawn([rock.polygon], all_touched=False)
            head[within] = np.minimum(head[within], -np.inf if rock.depth is None else rock.depth)
        return np.maximum(head, self.depth)


def _bilinear(grid: NDArray[np.float32], row: Array, column: Array) -> Array:
    """Several times quicker than scipy's, and most of a search's time."""
    rows, columns = grid.shape
    row, column = row.clip(0, rows - 1.001), column.clip(0, columns - 1.001)
    top, left = np.floor(row), np.floor(column)
    corner = (top * columns + left).astype(np.intp)
    down, right = (row - top).astype(np.float32), (column - left).astype(np.float32)
    a, b, c, d = (grid.ravel()[shift:].take(corner) for shift in (0, 1, columns, columns + 1))
    upper, lower = a + (b - a) * right, c + (d - c) * right
    return np.asarray(upper + (lower - upper) * down, float)


def _nearest(known: Mask) -> tuple[NDArray[np.int32], ...]:
    return tuple(ndimage.distance_transform_cdt(~known, "taxicab", return_distances=False, return_indices=True))


def surveyed_part(problem: Problem, area: shapely.Geometry) -> shapely.Geometry:
    """The area without its outskirts of land and unsurveyed water, roughly."""
    step = max(math.sqrt(area.envelope.area / 60_000), problem.templates.narrowest / 4)
    west, south, east, north = area.bounds
    x, y = np.meshgrid(np.arange(west, east, step), np.arange(south, north, step))
    wet = problem.site.bed.depth(x, y) > -problem.site.study.alignment.land_above
    rim = wet & ~ndimage.binary_erosion(wet)
    spots = np.r_[x[rim] + 1j * y[rim], problem.stops]
    hull = shapely.multipoints(np.column_stack([spots.real, spots.imag])).convex_hull
    return area.intersection(hull.buffer(2 * step + problem.templates.widest))
