"""A million scattered soundings to a 2000 × 2000 grid, with an empty cache, against `gdal_grid` (Debian's gdal-bin)."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio
from made import NAVPLAN, READING, X0, Y0, typical, write_soundings
from table import Row

SOUNDINGS, SIDE = 1_000_000, 2000
RUNS = 3
LAYER = """<OGRVRTDataSource><OGRVRTLayer name="soundings"><SrcDataSource>CSV:{}</SrcDataSource>
<GeometryField encoding="PointFromColumns" x="field_1" y="field_2" z="field_3"/></OGRVRTLayer></OGRVRTDataSource>"""


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        survey, own, peer = (
            write_soundings(folder / "soundings.xyz", SOUNDINGS, SIDE),
            folder / "a.tif",
            folder / "b.tif",
        )
        (folder / "soundings.vrt").write_text(LAYER.format(survey))
        navplan = *NAVPLAN, "grid", survey, *READING, "--cell", 1, "--out", own
        extent = "-txe", X0, X0 + SIDE, "-tye", Y0 + SIDE, Y0, "-outsize", SIDE, SIDE
        gdal = "gdal_grid", "-q", "-a", "linear:radius=0:nodata=-9999", *extent, folder / "soundings.vrt", peer
        ours, theirs = typical(navplan, gdal, runs=RUNS)
        with rasterio.open(own) as first, rasterio.open(peer) as second:
            assert first.transform == second.transform
            apart = 1000 * np.abs(np.ma.masked_invalid(first.read(1)) - second.read(1, masked=True)).compressed()
    yield Row(
        "gdal_grid's time over navplan grid's", theirs.seconds / ours.seconds, "×", least=4, note=f"{theirs}, {ours}"
    )
    yield Row("Their greatest difference", apart.max(), "mm", 1, note=f"over {apart.size:,} cells")
