"""Gridded surveys, opened for reading a window at a time."""

import hashlib
import re
import shutil
import tempfile
from collections.abc import Hashable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path

import numpy as np
import rasterio
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.windows import Window

from navplan.caps import within_cap
from navplan.errors import InputError, suggest
from navplan.readers import cells
from navplan.readers.files import companions, parsing, plainly_named, require_whole, sha256_of
from navplan.readers.vertical import Stated, Vertical
from navplan.recent import Recent
from navplan.text import decode, read_bytes, read_text

FORMATS = {
    "GTiff": "GeoTIFF",
    "S102": "S-102",
    "BAG": "BAG",
    "netCDF": "netCDF",
    "AAIGrid": "ESRI ASCII",
    **dict.fromkeys(("GSAG", "GSBG", "GS7BG"), "Surfer"),
}
SUFFIXES = (".tif", ".tiff", ".h5", ".hdf5", ".bag", ".nc", ".nc4", ".grd")
# The band of `navplan grid` that holds each cell's least depth.
SHOALEST_BAND = "shoalest depth"
# A larger file is known by the cells that were read from it: to hash it whole would take longer than the design.
HASHED_WHOLE = 256 * 10**6

# The driver is chosen here, by content: left to itself GDAL would also open a VRT, which can read other files.
_DRIVERS = {
    **dict.fromkeys((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), "GTiff"),
    **dict.fromkeys((b"CDF\1", b"CDF\2", b"CDF\5"), "netCDF"),
    b"DSBB": "GSBG",
    b"DSRB": "GS7BG",
}
_HDF5_BY_SUFFIX = {".bag": "BAG", ".h5": "S102", ".hdf5": "S102"}
_SIGNS = {"S102": "down", "BAG": "up"}
_LARGEST_KEPT = 300 * 300
_kept = Recent[NDArray[np.floating]](32 * 2**20, lambda values: values.nbytes)


def grid_driver(path: Path) -> str | None:
    head = read_bytes(path, 200)
    if head.startswith(b"\x89HDF"):
        return _HDF5_BY_SUFFIX.get(path.suffix.lower(), "netCDF")
    if head[:4] in _DRIVERS:
        return _DRIVERS[head[:4]]
    start = decode(head, path, strict=False).lstrip().lower()
    return "GSAG" if start.startswith("dsaa") else "AAIGrid" if re.match(r"n(cols|rows)\s+\d", start) else None


class Grid:
    """`convention` is the CRS that a netCDF on longitude and latitude axes is taken to have, if it states none."""

    def __init__(self, path: Path, dataset: rasterio.DatasetReader, band: int | None, opened: Hashable) -> None:
        self._path = path
        self._opened = opened
        self._dataset = dataset
        self.format = FORMATS[dataset.driver]
        self.is_large = path.stat().st_size > HASHED_WHOLE
        self._digests: dict[tuple[int, ...], bytes] = {}
        within_cap("raster cells", dataset.height * dataset.width, path)
        if (
            dataset.transform.is_identity
            or dataset.transform.is_degenerate
            or not np.isfinite(dataset.transform[:6]).all()
        ):
            raise InputError(path, "", "the grid is not georeferenced, or not evenly spaced", "Export it as a GeoTIFF.")
        names = [name or "" for name in dataset.descriptions]
        self.shoalest_band = names.index(SHOALEST_BAND) + 1 if SHOALEST_BAND in names and band in (None, 1) else None
        self.band = band or self._depth_band(names)
        if self.band > dataset.count:
            found = f"it has {dataset.count} bands, so there is no band {self.band}"
            raise InputError(path, "", found, "Choose the band that holds the depths.")
        if dataset.colorinterp[self.band - 1].name in ("red", "green", "blue", "palette"):
            raise InputError(path, "", "it is a picture, not a grid of depths", "Export the depths themselves.")
        self.name = names[self.band - 1] or dataset.tags(self.band).get("NETCDF_VARNAME", "")
        self.unnamed_bands = band is None and dataset.count > 1 and not self.name
        self.shape: tuple[int, int] = dataset.shape
        self.cells = dataset.transform
        self.bounds: tuple[float, float, float, float] = tuple(dataset.bounds)
        crs = CRS.from_wkt(dataset.crs.to_wkt()) if dataset.crs else None
        self.crs = crs if crs and (crs.is_projected or crs.is_geographic) else None
        self.convention = CRS("EPSG:4326") if "degrees_east" in dataset.tags().values() else None

    def _depth_band(self, names: list[str]) -> int:
        depths = [number for number, name in enumerate(names, start=1) if cells.axis_of(name) == "z"]
        if len(names) == 1 or self.shoalest_band or not any(names):
            return 1
        if len(depths) != 1:
            found = f"it has {len(names)} bands ({', '.join(names)}), and which holds the depths is not clear"
            raise InputError(self._path, "", found, "Choose it, such as band = 1.")
        return depths[0]

    def stated(self) -> Stated:
        dataset = self._dataset
        tags, own = dataset.tags(), dataset.tags(self.band)
        datum = [tags[key] for key in ("VERTICAL_DATUM_ABBREV", "VERTICAL_DATUM_MEANING") if key in tags]
        standard = own.get("standard_name", "")
        by_cf = "down" if "depth" in standard else "up" if re.search("height|altitude", standard) else None
        positive = _SIGNS.get(dataset.driver) or own.get("positive", "").lower() or by_cf
        unit = dataset.units[self.band - 1] or ("m" if dataset.driver in _SIGNS else "")
        for part in self.crs.sub_crs_list if self.crs else ():
            if part.is_vertical:
                datum += [part.name] if part.name.casefold() != "unknown" else []
                unit = unit or part.axis_info[0].unit_name
        named = cells.length_unit(unit) or unit.strip().replace("unknown", "") or cells.length_unit(self.name)
        tagged = dataset.nodatavals[self.band - 1] is not None
        return Stated(positive if positive in ("up", "down") else None, named or None, tuple(datum), self.name, tagged)

    @cached_property
    def sha256(self) -> str | None:
        return None if self.is_large else sha256_of(self._path)

    @cached_property
    def _content(self) -> Hashable | None:
        """All that its stored values depend on; None if that is not known, or changed while it was being hashed."""
        if self.sha256 is None:
            return None
        beside = tuple((file.name[len(self._path.stem) :], sha256_of(file)) for file in companions(self._path))
        variable = self._dataset.name.rpartition(":")[2] if self._dataset.name.startswith("NETCDF:") else ""
        return (self.sha256, beside, self.format, variable) if _stamp(self._path) == self._opened else None

    def stored(self, rows: slice, columns: slice, band: int) -> NDArray[np.floating]:
        """With NaN for the tagged nodata."""
        with parsing(self._path, self.format):
            stored = self._dataset.read(band, window=Window.from_slices(rows, columns), masked=True)
            return np.asarray(stored.astype(np.result_type(stored.dtype, np.float32)).filled(np.nan))

    def _values(self, rows: slice, columns: slice, band: int) -> NDArray[np.floating]:
        """A design's blocks are kept for the next design: to unpack them takes a tenth of its time."""
        window = band, rows.start, rows.stop, columns.start, columns.stop
        if (rows.stop - rows.start) * (columns.stop - columns.start) > _LARGEST_KEPT or self._content is None:
            return self.stored(rows, columns, band)
        values = _kept.recall((self._content, window))
        if values is None:
            values = self.stored(rows, columns, band)
            if _stamp(self._path) == self._opened:
                _kept.keep((self._content, window), values)
        return values

    def read(self, rows: slice, columns: slice, *, vertical: Vertical, band: int | None = None) -> NDArray[np.float32]:
        index = (band or self.band) - 1
        values = self._values(rows, columns, index + 1)
        depths = vertical.depths(values, self._dataset.scales[index], self._dataset.offsets[index])
        single = depths.astype(np.float32)
        if self.is_large:
            window = tuple(map(int, (index, rows.start, rows.stop, columns.start, columns.stop)))
            self._digests[window] = hashlib.sha256(np.nan_to_num(single, nan=np.inf).astype("<f4").data).digest()
        return single

    def sha256_of_cells_read(self) -> str:
        """Of a large file's depths so far, with where each block of them lies, whatever order they were read in."""
        blocks = (repr(window).encode() + digest for window, digest in sorted(self._digests.items()))
        return hashlib.sha256(repr(self.cells[:6]).encode() + b"".join(blocks)).hexdigest()

    def windows(self, size: int = 2048) -> Iterator[tuple[slice, slice]]:
        height, width = self.shape
        for top in range(0, height, size):
            for left in range(0, width, size):
                yield slice(top, min(top + size, height)), slice(left, min(left + size, width))


@contextmanager
def open_grid(path: Path, driver: str, band: int | None, variable: str | None) -> Iterator[Grid]:
    opened = _stamp(path)
    with ExitStack() as stack:
        stack.enter_context(
            rasterio.Env(GTIFF_REPORT_COMPD_CS=True, GDAL_CACHEMAX=256 * 2**20, AAIGRID_DATATYPE="Float64")
        )
        if driver in ("AAIGrid", "GSAG"):
            safe = _as_plain_text(path, Path(stack.enter_context(tempfile.TemporaryDirectory())))
        else:
            safe = stack.enter_context(plainly_named(path, companions(path)))
        with parsing(path, f"a {FORMATS[driver]} grid"):
            dataset = stack.enter_context(rasterio.open(safe, driver=driver))
            if driver == "netCDF" and dataset.subdatasets:
                dataset = stack.enter_context(rasterio.open(_subdataset(path, safe, dataset, variable), driver=driver))
            if dataset.tags().get("HAS_SUPERGRIDS") == "TRUE":  # Its coarse grid alone would hide the shoals.
                dataset = stack.enter_context(
                    rasterio.open(safe, driver=driver, MODE="RESAMPLED_GRID", VALUE_POPULATION="MAX")
                )
            grid = Grid(path, dataset, band, opened)
            if driver == "netCDF":
                _require_whole_netcdf(path, dataset)
            rows, columns = grid.shape
            grid.stored(slice(rows - 1, rows), slice(columns - 1, columns), grid.band)  # A cut file fails here.
        yield grid


def _stamp(path: Path) -> Hashable:
    """Changes when the file is written or replaced."""
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns


def _subdataset(path: Path, safe: Path, dataset: rasterio.DatasetReader, variable: str | None) -> str:
    names = [name.rpartition(":")[2] for name in dataset.subdatasets]
    chosen = [name for name in names if (name == variable if variable else cells.axis_of(name) == "z")]
    if len(chosen) != 1:
        found = f"which of its variables ({', '.join(names)}) holds the depths is not clear"
        raise InputError(
            path, "", found, f'Choose it, with field = "name". {suggest(variable, names) if variable else ""}'
        )
    return f'NETCDF:"{safe}":{chosen[0]}'


def _require_whole_netcdf(path: Path, dataset: rasterio.DatasetReader) -> None:
    """The library fills the missing end of a classic file with zeros."""
    needed = dataset.count * dataset.height * dataset.width * np.dtype(dataset.dtypes[0]).itemsize
    require_whole(not read_bytes(path, 3).startswith(b"CDF") or path.stat().st_size > needed)


def _as_plain_text(path: Path, folder: Path) -> Path:
    """GDAL takes any word that it cannot read for 0, so the text is checked, and given to it in plain ASCII."""
    text = read_text(path).lstrip()
    text = re.sub(r"(?<=\d),(?=\d)", ".", text) if "." not in text else text
    header = re.match(r"(?i)dsaa\s|(?:(?:n(?:cols|rows)|[xy]ll\w+|cellsize|d[xy]|nodata_value)\s+\S+\s+)+", text)
    body = text[header.end() if header else 0 :]
    if odd := re.search(r"[^\d\s.eE+-]", re.sub(r"(?i)\bnan\b", "", body), re.ASCII):
        raise InputError(path, "", f"its values hold the sign {odd[0]!r}", "Export it again, with decimal points.")
    copy = folder / f"grid{path.suffix}"
    copy.write_text(text + "\n", encoding="ascii", errors="replace")
    for file in companions(path):
        shutil.copyfile(file, folder / f"grid{file.name[len(path.stem) :]}")
    return copy
