"""GeoTIFF and S-102 grids, opened for reading a window at a time."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import rasterio
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window

from navplan.errors import InputError
from navplan.readers.vertical import Stated, Vertical
from navplan.text import plain, read_bytes

# The driver is chosen here, by content: left to itself GDAL would also open a VRT, which can read other files.
_DRIVERS = {b"II*\0": "GTiff", b"MM\0*": "GTiff", b"II+\0": "GTiff", b"MM\0+": "GTiff", b"\x89HDF": "S102"}
FORMATS = {"GTiff": "GeoTIFF", "S102": "S-102"}
SUFFIXES = (".tif", ".tiff", ".h5", ".hdf5")
_UNITS = {
    "m": ("m", "metre", "meter", "metres", "meters", "metro", "metros"),
    "ft": ("ft", "foot", "feet"),
    "us-ft": ("us survey foot", "us-ft", "ftus", "foot_us"),
}


def grid_driver(path: Path) -> str | None:
    return _DRIVERS.get(read_bytes(path, 4))


class Grid:
    def __init__(self, path: Path, dataset: rasterio.DatasetReader, band: int | None) -> None:
        self._path = path
        self._dataset = dataset
        self.band = band or 1
        if self.band > dataset.count:
            found = f"it has {dataset.count} bands, so there is no band {self.band}"
            raise InputError(path, "", found, "Choose the band that holds the depths.")
        if dataset.transform.is_identity or dataset.transform.is_degenerate:
            raise InputError(path, "", "the grid is not georeferenced", "Export it again as a GeoTIFF.")
        if dataset.colorinterp[self.band - 1].name in ("red", "green", "blue", "palette"):
            raise InputError(path, "", "it is a picture, not a grid of depths", "Export the depths themselves.")
        self.shape: tuple[int, int] = dataset.shape
        self.cells = dataset.transform
        self.bounds: tuple[float, float, float, float] = tuple(dataset.bounds)
        crs = CRS.from_wkt(dataset.crs.to_wkt()) if dataset.crs else None
        self.crs = crs if crs and (crs.is_projected or crs.is_geographic) else None

    def stated(self, crs: CRS) -> Stated:
        tags = self._dataset.tags()
        datum = [tags[key] for key in ("VERTICAL_DATUM_ABBREV", "VERTICAL_DATUM_MEANING") if key in tags]
        positive = "down" if self._dataset.driver == "S102" else None
        unit = self._dataset.units[self.band - 1] or ""
        for part in self.crs.sub_crs_list if self.crs else ():
            if part.is_vertical:
                datum.append(part.name)
                unit = unit or part.axis_info[0].unit_name
        known = next((name for name, spellings in _UNITS.items() if plain(unit) in spellings), None)
        if known is None and plain(unit) in ("cm", "mm", "dm", "fathom", "fathoms"):
            raise InputError(self._path, "", f"its values are in {unit}", "Convert them to metres or feet.")
        return Stated(positive, known, tuple(datum), in_feet(crs))

    def read(self, rows: slice, columns: slice, *, vertical: Vertical) -> NDArray[np.float32]:
        try:
            values = self._dataset.read(self.band, window=Window.from_slices(rows, columns), masked=True)
        except RasterioError as error:
            raise _damaged(self._path) from error
        scale, shift = self._dataset.scales[self.band - 1], self._dataset.offsets[self.band - 1]
        return vertical.depths(values.astype(float).filled(np.nan), scale, shift).astype(np.float32)


def in_feet(crs: CRS) -> bool:
    return crs.is_projected and "foot" in crs.axis_info[0].unit_name.casefold()


@contextmanager
def open_grid(path: Path, driver: str, band: int | None) -> Iterator[Grid]:
    with rasterio.Env(GTIFF_REPORT_COMPD_CS=True, GDAL_CACHEMAX=256 * 2**20):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", NotGeoreferencedWarning)
                dataset = rasterio.open(path, driver=driver)
        except RasterioError as error:
            if driver == "S102":
                found = "it is an HDF5 file, but not a whole S-102 grid"
                raise InputError(path, "", found, "Give S-102, GeoTIFF or XYZ soundings.") from error
            raise _damaged(path) from error
        with dataset:
            yield Grid(path, dataset, band)


def _damaged(path: Path) -> InputError:
    return InputError(path, "", "the grid is damaged or cut short", "Copy or export it again.")
