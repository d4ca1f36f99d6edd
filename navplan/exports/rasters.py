"""The bed, the design surface and the dredge thickness as cloud-optimised GeoTIFFs. Depths are positive down."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from affine import Affine
from numpy.typing import NDArray
from rasterio.io import MemoryFile

from navplan.bathymetry.swath import Grid, Swath
from navplan.channel.dredging import Dredging
from navplan.channel.surface import walled_off
from navplan.result import Design

NODATA = -9999.0


@dataclass(frozen=True, eq=False)
class Raster:
    name: str
    description: str
    grid: Grid
    cells: NDArray[np.float32]


def rasters(design: Design) -> list[Raster]:
    """The three along the works share one grid. With no survey there are none."""
    if design.swath is None:
        return []
    site, grid, bed = design.bed, design.swath.grid, design.swath.filled()
    surface = _surface(design.dredging, design.swath, bed)
    around = Grid(site.x[0] - site.cell / 2, site.y[0] + site.cell / 2, site.cell, *site.depth.shape)
    return [
        Raster("site", "least depth in each cell", around, site.depth.astype(np.float32).ravel()),
        Raster("bed", "existing depth", grid, bed),
        Raster("design_surface", "design depth", grid, surface),
        Raster("dredge_thickness", "thickness of the cut", grid, np.maximum(surface - bed, 0)),
    ]


def _surface(dredging: Dredging, swath: Swath, bed: NDArray[np.float32]) -> NDArray[np.float32]:
    """All over each floor, and on the slopes wherever they cut the bed."""
    surface = np.full(bed.shape, np.nan, np.float32)
    walled = walled_off(dredging.cuts)
    for cut, top in zip(dredging.cuts, dredging.tops, strict=True):
        floor = swath.grid.within(cut.toe)
        surface[floor] = np.fmax(surface[floor], cut.depth)
        if cut.side_slope and top < cut.depth:
            around = swath.grid.within(cut.down_to(top).difference(shapely.union_all([cut.toe, walled])))
            around = around[bed[around] < cut.depth]
            level = cut.level(*swath.grid.centres(around))
            surface[around] = np.fmax(surface[around], np.where(level > bed[around], level, np.nan))
    return surface


def write_raster(raster: Raster, design: Design, path: Path) -> None:
    grid = raster.grid
    options = {"compress": "deflate", "level": 1, "resampling": "nearest", "blocksize": 256, "sparse_ok": True}
    with MemoryFile() as memory:  # So that a full disk is Python's error, and GDAL never reads syntax into a path.
        with memory.open(
            driver="COG",
            width=grid.columns,
            height=grid.rows,
            count=1,
            dtype="float32",
            nodata=NODATA,
            crs=design.study.crs,
            transform=Affine(grid.cell, 0, grid.west, 0, -grid.cell, grid.north),
            **options,
        ) as file:
            file.write(np.where(np.isnan(raster.cells), NODATA, raster.cells).reshape(1, grid.rows, grid.columns))
            file.set_band_description(1, raster.description + (" (synthetic bed)" if design.synthetic else ""))
            file.set_band_unit(1, "m")
            file.update_tags(positive="down", datum=design.study.datum)
        path.write_bytes(memory.read())
