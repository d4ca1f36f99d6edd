"""The same route on a tiled GeoTIFF of 40,000 × 40,000 cells of 1 m, every one of them filled, and on a crop of it."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio
from made import NAVPLAN, X0, Y0, bed, typical, write_study
from rasterio.transform import Affine
from rasterio.windows import Window
from table import Row

WHOLE, CROP, ROUTE = (0, 40_000), (17_000, 23_000), (18_500, 21_500)
RUNS = 3
_STRIP = 256


def write_raster(path: Path, low: int, high: int) -> Path:
    """The bed varies only eastwards, so that it packs into a small file."""
    size, cells = high - low, Affine(1, 0, X0 + low, 0, -1, Y0 + high)
    strip = np.tile(bed(np.arange(low, high) + 0.5, np.zeros(1)).astype("float32"), (_STRIP, 1))
    layout = {"tiled": True, "compress": "zstd", "zstd_level": 1, "bigtiff": "yes"}
    with (
        rasterio.Env(GDAL_CACHEMAX=2**27),
        rasterio.open(path, "w", "GTiff", size, size, 1, "EPSG:31982", cells, "float32", **layout) as file,
    ):
        for top in range(0, size, _STRIP):
            file.write(strip[: size - top], 1, window=Window(0, top, size, min(_STRIP, size - top)))
    return path


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        rasters = write_raster(Path(folder, "whole.tif"), *WHOLE), write_raster(Path(folder, "crop.tif"), *CROP)
        studies = [write_study(raster, *ROUTE) for raster in rasters]
        flags = "--out", Path(folder, "out"), "--no-report"
        whole, crop = typical(*((*NAVPLAN, "design", study, *flags) for study in studies), runs=RUNS)
        note = f"{whole}, {crop}; a file of {rasters[0].stat().st_size / 1e6:.0f} MB"
    yield Row("A route on a 40,000 × 40,000 raster, against a crop", whole.seconds / crop.seconds, "×", 1.5, note=note)
