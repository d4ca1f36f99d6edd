"""The bed of a study that may have no route yet: a picture, its contours, and the depths behind it."""

import base64
import io
import zlib
from typing import TypeAlias

import numpy as np
import shapely
from PIL import Image

from navplan.bathymetry.contours import lines_at
from navplan.bathymetry.overview import Overview, overview
from navplan.bathymetry.triangulation import TriangulatedSurface
from navplan.notes import Notes
from navplan.readers.beds import open_bed
from navplan.readers.frame import Frame
from navplan.readers.places import Places
from navplan.readers.scattered import Scattered
from navplan.readers.surveys import SurveyFile, open_survey
from navplan.study.schema import Study
from navplan_maps import palette
from navplan_maps.chart.bed import contours, lightened
from navplan_maps.relief import shaded
from navplan_maps.views.plain import View, shape

Window: TypeAlias = tuple[float, float, float, float]

UNSURVEYED = -(2**31)
# The side of the finest cell that an overview has, whatever the window.
_FINEST = 3.3


def bed_view(study: Study, window: Window | None = None) -> View:
    """At least the window (west, south, east, north), or else every survey whole. The study's routes are not read.

    `depths` holds each cell's least depth in decimetres, rounded towards shoal: 32-bit, little-endian, deflated.
    """
    notes = Notes()
    places = Places(study, notes)
    area = shapely.box(*window) if window else _extent(study, places)
    places.inline([area.centroid.coords[0]], None, "crs")
    # The overview adds a margin of its own.
    core = shapely.affinity.scale(area, 0.72, 0.72)
    with open_bed(places, {}, area.buffer(area.length / 4 + 3000), notes) as (bed, _):
        grid = overview(bed, core) if bed.surveys else None
        finest = max(bed.resolution, _FINEST) if bed.surveys else None
    found: View = {"window": area.bounds, "finest": finest}
    return found | (_drawn(grid, study.levels.highest) if grid else {})


def _extent(study: Study, places: Places) -> shapely.Geometry:
    corners = []
    for number, entry in enumerate(study.bathymetry, start=1):
        with open_survey(study.locate(entry.path, f"bathymetry[{number}].path"), entry) as file:
            corners.append(_reach(file, places.frame))
    points = shapely.get_coordinates(corners)
    return shapely.multipoints(points[np.isfinite(points).all(axis=1)]).buffer(1).envelope


def _reach(file: SurveyFile, frame: Frame) -> shapely.Geometry:
    """A large file is placed by its first rows, and measured by its triangulation, which the picture needs anyway."""
    content, crs, name = file.content, file.require_crs(), str(file.path)
    stretches = content.stretches if isinstance(content, Scattered) else ()
    rows = stretches[0]()[:, :2] if len(stretches) > 1 else np.empty((0, 2))
    if len(rows := rows[np.isfinite(rows).all(axis=1)]):
        (near,), _ = frame.place(np.median(rows, axis=0, keepdims=True), crs, name, "")
        surface = file.surface(frame.transformation(crs, name, ""), near, land_depth=0)
        if isinstance(surface, TriangulatedSurface):
            return shapely.box(*surface.bounds)
    box = shapely.box(*file.bounds)
    frame.place(shapely.get_coordinates(box.centroid), crs, name, "")
    return frame.transformation(crs, name, "").forward_shapes([box])[0]


def picture(grid: Overview, highest: float) -> View:
    file, half = io.BytesIO(), grid.cell / 2
    Image.fromarray(shaded(grid.depth, grid.cell, highest)).save(file, "WEBP", quality=88, method=1)
    return {
        "bounds": [grid.x[0] - half, grid.y[-1] - half, grid.x[-1] + half, grid.y[0] + half],
        "image": f"data:image/webp;base64,{base64.b64encode(file.getvalue()).decode()}",
    }


def _drawn(grid: Overview, highest: float) -> View:
    decimetres = np.nan_to_num(np.floor(10 * grid.depth + 1e-3), nan=UNSURVEYED).astype("<i4")
    coast = [line for line in lines_at(grid.x, grid.y, grid.depth, -highest) if line.length > 4 * grid.cell]
    return picture(grid, highest) | {
        "cell": grid.cell,
        "columns": len(grid.x),
        "depths": base64.b64encode(zlib.compress(decimetres.tobytes(), 1)).decode(),
        "contours": shape(contours(grid)),
        "coast": shape(lightened(shapely.MultiLineString(coast), grid.cell / 4)),
        "key": list(palette.DEPTHS.items()),
    }
