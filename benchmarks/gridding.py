"""A million scattered soundings to a 2000 × 2000 grid, with an empty cache, against `gdal_grid` (Debian's gdal-bin).

gdal_grid gets them in metres from the survey's corner, where it is at its quickest and is right. On UTM coordinates
its triangulation loses precision, and a fifth of its cells then differ from its own result, and from scipy's.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio
from made import NAVPLAN, READING, X0, Y0, cost, typical, write_soundings
from table import Row

SOUNDINGS, SIDE = 1_000_000, 2000
RUNS = 3
LAYER = """<OGRVRTDataSource><OGRVRTLayer name="{}"><SrcDataSource>CSV:{}</SrcDataSource>
<GeometryField encoding="PointFromColumns" x="field_1" y="field_2" z="field_3"/></OGRVRTLayer></OGRVRTDataSource>"""


def gdal_grid(survey: Path, west: int, south: int) -> tuple[object, ...]:
    layer = survey.with_suffix(".vrt")
    layer.write_text(LAYER.format(survey.stem, survey))
    extent = "-txe", west, west + SIDE, "-tye", south + SIDE, south, "-outsize", SIDE, SIDE
    return "gdal_grid", "-q", "-a", "linear:radius=0:nodata=-9999", *extent, layer, survey.with_suffix(".tif")


def millimetres_apart(one: Path, other: Path) -> np.ndarray:
    """In each cell where both have data."""
    with rasterio.open(one) as first, rasterio.open(other) as second:
        return 1000 * np.abs(first.read(1, masked=True) - second.read(1, masked=True)).compressed()


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        utm, local, own = (Path(folder, name) for name in ("utm.xyz", "local.xyz", "navplan.tif"))
        np.savetxt(local, np.loadtxt(write_soundings(utm, SOUNDINGS, SIDE)) - [X0, Y0, 0], "%.3f")
        navplan = *NAVPLAN, "grid", utm, *READING, "--cell", 1, "--out", own
        ours, theirs = typical(navplan, gdal_grid(local, 0, 0), runs=RUNS)
        on_utm = cost(*gdal_grid(utm, X0, Y0))
        apart, apart_on_utm = (millimetres_apart(own, survey.with_suffix(".tif")) for survey in (local, utm))
    yield Row("gdal_grid's time over navplan's", theirs.seconds / ours.seconds, "×", least=4, note=f"{theirs}, {ours}")
    yield Row("Their greatest difference", apart.max(), "mm", 1, note=f"over {apart.size:,} cells")
    yield Row("The same, with gdal_grid on UTM coordinates", apart_on_utm.max(), "mm", note=f"it takes {on_utm}")
