"""One `[[bathymetry]]` entry: first as its file gives it, then as a surface in the study's CRS."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS
from rasterio.transform import Affine

from navplan import crs as geodesy
from navplan.bathymetry.areas import Areas, ChartSurface
from navplan.bathymetry.bed import Surface
from navplan.bathymetry.raster import RasterSurface
from navplan.bathymetry.triangulation import TriangulatedSurface
from navplan.errors import InputError
from navplan.notes import Notes, Place, Value
from navplan.readers import grids, s57
from navplan.readers.frame import agreed_crs
from navplan.readers.scattered import Scattered, Stretch, read_scattered
from navplan.readers.triangulated import total, triangulated
from navplan.readers.vertical import Stated, Vertical
from navplan.site import Caveat
from navplan.study.schema import Survey
from navplan.units import Array, Point
from navplan.workers import spread


@dataclass
class SurveyFile:
    """`crs` is None only if nobody has stated one, and `crs_assumed` where the format's convention gave it.

    Its surfaces last until `held` is closed. `left_out` counts the points that they pass over, by the finding's code.
    """

    path: Path
    entry: Survey
    content: grids.Grid | Scattered | s57.Chart
    crs: CRS | None
    crs_assumed: bool
    vertical: Vertical
    details: dict[str, Value]
    held: ExitStack
    left_out: dict[str, int] = field(default_factory=dict)
    sha256: str | None = None  # Known once it is a surface, but for bands and a large grid.

    def batches(self) -> Iterator[Array]:
        """Every depth that the file holds, with NaN where it has a gap. Of a chart, its soundings."""
        match content := self.content:
            case grids.Grid():
                yield from (
                    content.read(*window, vertical=self.vertical).ravel().astype(float) for window in content.windows()
                )
            case s57.Chart():
                yield self.vertical.depths(content.soundings[:, 2])
            case Scattered():
                for points in spread(_kept, (content.points.copy, *content.stretches)):
                    yield self.vertical.depths(points[:, 2])
                yield self.vertical.depths(shapely.get_coordinates(content.lines, include_z=True)[:, 2])
                yield self._band_depths(content)

    def _band_depths(self, content: Scattered) -> Array:
        """The shoaler end of each band's range."""
        return np.asarray(
            self.vertical.depths(np.array([ends for _, ends in content.bands]).reshape(-1, 2)).min(axis=1)
        )

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        match content := self.content:
            case grids.Grid():
                return content.bounds
            case s57.Chart():
                points, shapes = content.soundings, [*(area[0] for area in content.depth_areas), *content.land]
            case Scattered():
                points = np.vstack([content.points, *spread(_extremes, content.stretches)])
                shapes = [*content.lines, *(shape for shape, _ in content.bands)]
        every = np.vstack([points[:, :2], shapely.get_coordinates(shapes)])
        west, south, east, north = (
            (*every.min(axis=0).tolist(), *every.max(axis=0).tolist()) if len(every) else (0.0,) * 4
        )
        return west, south, east, north

    def require_crs(self) -> CRS:
        return self.crs or agreed_crs(None, None, str(self.path))

    @property
    def has_bands(self) -> bool:
        return isinstance(self.content, Scattered) and bool(self.content.bands)

    @property
    def is_triangulated(self) -> bool:
        return isinstance(self.content, Scattered) and not self.has_bands

    def surface(self, to_study: geodesy.Transformation, near: Point, land_depth: float) -> Surface | None:
        """None if nothing of it can be placed in the study's CRS."""
        match content := self.content:
            case grids.Grid():
                return self._raster(content, to_study, near)
            case s57.Chart():
                return self._chart(content, to_study, land_depth)
            case Scattered(bands=[]):
                return self._triangulated(content, to_study, self.entry.max_edge)
        if len(content.points) or content.lines:
            found = "it holds depth bands together with points or lines"
            raise InputError(self.path, "", found, "Keep them in separate layers, each a survey of its own.")
        shapes = to_study.forward_shapes([shape for shape, _ in content.bands])
        return Areas.from_bands(list(shapes), self._band_depths(content).tolist())

    def _raster(self, grid: grids.Grid, to_study: geodesy.Transformation, near: Point) -> Surface | None:
        self.sha256, cells = grid.sha256, grid.cells
        if (
            self.require_crs().is_geographic
            and grid.bounds[2] > 181
            and to_study.inverse(*np.array([near]).T)[0][0] < grid.bounds[0]
        ):
            cells = Affine(cells.a, cells.b, cells.c - 360, cells.d, cells.e, cells.f)  # Its longitudes run to 360.
        read = partial(grid.read, vertical=self.vertical)
        shoalest = partial(read, band=grid.shoalest_band) if grid.shoalest_band else None
        surface = RasterSurface(read, grid.shape, cells, to_study, near, shoalest)
        return surface if 0 < surface.resolution < np.inf else None

    def _triangulated(
        self, content: Scattered, to_study: geodesy.Transformation, max_edge: float | None
    ) -> TriangulatedSurface | None:
        entry = self.entry.model_copy(update={"max_edge": max_edge})
        surface, self.sha256 = self.held.enter_context(triangulated(self.path, entry, content, self.vertical, to_study))
        known, flagged, unplaced = (total(surface.tallies, name) for name in ("soundings", "flagged", "unplaced"))
        if known < 3:
            remedy = "Name the classes that are the bed, such as layer = [2, 40]." if flagged else ""
            raise InputError(
                self.path, "", f"it has only {known} soundings", remedy or "A surface needs at least three."
            )
        self.left_out.update(points_flagged=flagged, points_unplaced=unplaced)
        if unplaced and surface.count < 3:
            return None
        if np.isinf(surface.resolution):
            raise InputError(
                self.path, "", "its soundings lie on one line", "A surface needs soundings across the route."
            )
        self.details.update(
            soundings=known, without_depth=total(surface.tallies, "without_depth"), max_edge=surface.max_edge
        )
        return surface

    def _chart(self, chart: s57.Chart, to_study: geodesy.Transformation, land_depth: float) -> Surface:
        def areas(items: Sequence[tuple[shapely.Geometry, float]], *more: shapely.Geometry) -> Areas:
            depths = self.vertical.depths(np.array([depth for _, depth in items])).tolist()
            return Areas(
                list(to_study.forward_shapes([*(shape for shape, _ in items), *more])),
                depths + [land_depth] * len(more),
            )

        sounded = [(shape, depth) for shape, depth in chart.hazards if np.isfinite(depth)]
        extra = [shapely.force_3d(shape, depth) for shape, depth in sounded if not shape.area]
        spots = np.vstack([chart.soundings, shapely.get_coordinates(extra, include_z=True)])
        enough = len(spots) + len(chart.contours) > 10
        # The depth areas say where the chart has data, so no triangle need be dropped as a gap.
        interpolated = self._triangulated(Scattered("S-57", spots, chart.contours), to_study, 1e6) if enough else None
        self.details.update(soundings=len(chart.soundings), max_edge=None)
        islets = [shape for shape in chart.land if not shape.area]
        dry = np.column_stack([*to_study.forward(*shapely.get_coordinates(islets).T)])
        placed = np.column_stack([*to_study.forward(spots[:, 0], spots[:, 1]), self.vertical.depths(spots[:, 2])])
        return ChartSurface(
            interpolated,
            shoalest=areas([(shape, least) for shape, least, _ in chart.depth_areas]),
            deepest=self.vertical.depths(np.array([most for _, _, most in chart.depth_areas])),
            dredged=areas(chart.dredged),
            dangers=areas([item for item in sounded if item[0].area], *(shape for shape in chart.land if shape.area)),
            spots=np.vstack([placed, np.column_stack([dry, np.full(len(dry), land_depth)])]),
        )

    def note_reading(self, place: Place, notes: Notes) -> None:
        """What is doubtful in a file of its kind, or in how it is read."""
        raised = {
            "synthetic_bed": self.entry.synthetic,
            "crs_assumed": self.crs_assumed,
            "band_assumed": isinstance(self.content, grids.Grid) and self.content.unnamed_bands,
            "depth_bands": self.has_bands,
            "chart_bed": isinstance(self.content, s57.Chart),
        }
        for code, applies in raised.items():
            if applies:
                notes.find(code, place)
        if self.entry.layer is None and int(self.details.get("layer_count") or 0) > 1:
            notes.find("drawing_layers", place, layers=self.details["layers"])

    def note_left_out(self, place: Place, notes: Notes) -> None:
        """Once its surface has been used: a grid is read only as it is needed."""
        if self.vertical.filler is not None:
            notes.find("untagged_nodata", place, value=self.vertical.filler)
        for code, count in self.left_out.items():
            if count:
                notes.find(code, place, count=count)

    def caveats(self, to_study: geodesy.Transformation) -> list[Caveat]:
        """What a chart says of its own quality, its dangers of unknown depth, and what it shows as built."""
        if not isinstance(chart := self.content, s57.Chart):
            return []
        found = [Caveat(shape, zone) for shape, zone in chart.zones]
        found += [Caveat(shape) for shape, depth in chart.hazards if np.isnan(depth)]
        found += [Caveat(shape, built=kind) for shape, kind in chart.built]
        shapes = shapely.make_valid(to_study.forward_shapes([caveat.shape for caveat in found]))
        return [replace(caveat, shape=shape) for caveat, shape in zip(found, shapes, strict=True)]


def _kept(read: Stretch) -> Array:
    points = read()
    return points[~np.isnan(points[:, 0])]


def _extremes(read: Stretch) -> Array:
    points = _kept(read)
    return np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else points


@contextmanager
def open_survey(path: Path, survey: Survey) -> Iterator[SurveyFile]:
    with ExitStack() as held:
        yield _opened(path, survey, held)


def _opened(path: Path, survey: Survey, held: ExitStack) -> SurveyFile:
    driver = grids.grid_driver(path)
    if driver is None and path.suffix.lower() in grids.SUFFIXES:
        raise InputError(path, "", "its content is not a grid that navplan reads", "Export it again as a GeoTIFF.")
    for key in ("columns", "max_edge", "layer", "decimal") if driver else ("band",):
        if getattr(survey, key) is not None:
            found = f"'{key}' does not apply to {'a grid' if driver else 'soundings'}"
            raise InputError(path, "", found, "Remove it from the file's entry.")

    def opened(
        content: grids.Grid | Scattered | s57.Chart,
        stated: Stated,
        own: CRS | None,
        convention: CRS | None,
        **details: Value,
    ) -> SurveyFile:
        crs = agreed_crs(own, survey.crs, str(path)) if own or survey.crs else convention
        assumed = bool(convention and not own and not survey.crs and details["format"] != "GeoJSON")
        return SurveyFile(path, survey, content, crs, assumed, Vertical(survey, stated, crs, str(path)), details, held)

    if driver:
        grid = held.enter_context(grids.open_grid(path, driver, survey.band, survey.field))
        return opened(grid, grid.stated(), grid.crs, grid.convention, format=grid.format, band=grid.band)
    if s57.is_chart(path):
        chart = s57.read_chart(path)
        stated = Stated("down", "m", chart.datum, has_nodata=True)
        return opened(chart, stated, CRS(geodesy.WGS84), None, format="S-57", updates=chart.updates)
    if path.suffix == ".000":
        raise InputError(
            path, "", "its content is not an S-57 chart", "An encrypted (S-63) cell must be decrypted first."
        )
    read = read_scattered(path, survey)
    return opened(read, read.stated, read.crs, read.convention, format=read.format, **read.details)
