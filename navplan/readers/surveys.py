"""One `[[bathymetry]]` entry, as a surface in the study's CRS."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS

from navplan import crs as geodesy
from navplan.bathymetry.bed import Surface
from navplan.bathymetry.raster import RasterSurface
from navplan.errors import InputError
from navplan.notes import Value
from navplan.readers import grids
from navplan.readers.frame import Frame, agreed_crs
from navplan.readers.soundings import read_soundings
from navplan.readers.vertical import Stated, Vertical
from navplan.study.schema import Survey

# A smaller survey is triangulated whole, so that its spacing and its gaps do not depend on the routes.
_TRIANGULATED_WHOLE = 200_000


@dataclass(frozen=True)
class OpenSurvey:
    """`bounds` are in the survey's own CRS. `surface` is None if no sounding lies near the routes."""

    surface: Surface | None
    vertical: Vertical
    crs: CRS
    bounds: tuple[float, float, float, float]
    to_study: geodesy.Transformation
    details: dict[str, Value]

    @property
    def reading(self) -> dict[str, Value]:
        return self.details | {
            "crs": geodesy.label(self.crs),
            "transformation": self.to_study.description,
            "positive": self.vertical.positive,
            "unit": self.vertical.unit,
            "datum_offset": self.vertical.offset,
            "resolution": self.surface.resolution if self.surface else None,
        }


@contextmanager
def open_survey(
    path: Path, survey: Survey, datum: str, frame: Frame, corridor: shapely.Geometry
) -> Iterator[OpenSurvey]:
    driver = grids.grid_driver(path)
    if driver is None and path.suffix.lower() in grids.SUFFIXES:
        raise InputError(path, "", "its content is not a GeoTIFF or S-102 grid", "Export it again.")
    for key in ("columns", "max_edge") if driver else ("band",):
        if getattr(survey, key) is not None:
            found = f"'{key}' does not apply to {'a grid' if driver else 'soundings'}"
            raise InputError(path, "", found, "Remove it from the file's entry.")
    if driver is None:
        yield _triangulate(path, survey, datum, frame, corridor)
        return
    with grids.open_grid(path, driver, survey.band) as grid:
        crs = agreed_crs(grid.crs, survey.crs, str(path))
        vertical = Vertical(survey, grid.stated(crs), datum, str(path))
        to_study = frame.transformation(crs, str(path), "")
        assert frame.near is not None
        surface = RasterSurface(partial(grid.read, vertical=vertical), grid.shape, grid.cells, to_study, frame.near)
        details: dict[str, Value] = {"format": grids.FORMATS[driver], "band": grid.band}
        yield OpenSurvey(surface if surface.resolution > 0 else None, vertical, crs, grid.bounds, to_study, details)


def _triangulate(path: Path, survey: Survey, datum: str, frame: Frame, corridor: shapely.Geometry) -> OpenSurvey:
    from navplan.bathymetry.triangulation import TriangulatedSurface  # Loads scipy, which grids do not need.

    rows = read_soundings(path, survey.columns)
    crs = agreed_crs(None, survey.crs, str(path))
    vertical = Vertical(survey, Stated(plan_in_feet=grids.in_feet(crs)), datum, str(path))
    depth = vertical.depths(rows[:, 2])
    to_study = frame.transformation(crs, str(path), "")
    x, y = to_study.forward(rows[:, 0], rows[:, 1])
    known = ~np.isnan(depth)
    if known.sum() < 3:
        raise InputError(path, "", f"it has only {known.sum()} soundings", "A surface needs at least three.")
    used = known & np.isfinite(x) & np.isfinite(y)
    if used.sum() > _TRIANGULATED_WHOLE:
        used &= shapely.intersects_xy(corridor, x, y)
    details: dict[str, Value] = {"format": "XYZ", "soundings": int(known.sum()), "without_depth": int((~known).sum())}
    surface = None
    if used.sum() >= 3:
        surface = TriangulatedSurface(x[used], y[used], depth[used], survey.max_edge)
        if np.isinf(surface.resolution):
            raise InputError(path, "", "its soundings lie on one line", "A surface needs soundings across the route.")
        details |= {"triangulated": surface.count, "max_edge": surface.max_edge}
    (west, south), (east, north) = rows[:, :2].min(axis=0), rows[:, :2].max(axis=0)
    return OpenSurvey(surface, vertical, crs, (west, south, east, north), to_study, details)
