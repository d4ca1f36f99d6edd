"""What a process keeps between designs never changes a result."""

import os

import numpy as np
import pytest

import navplan
from studies import codes, route, save, study, write_grid

GIVEN = study(route((0, 0), (0, 600), depth=12, width=100))
BOX = (-700, -400, 700, 1000)


def floor_m3(path):
    return navplan.design(navplan.load_study(path)).dredging.cut_m3


def test_a_survey_replaced_with_the_same_size_and_date_is_read_anew(tmp_path):
    path, bed = save(tmp_path, GIVEN, 10.0, box=BOX), tmp_path / "bed.tif"
    before = bed.stat()
    assert floor_m3(path) == pytest.approx(600 * 100 * 2)
    write_grid(bed, 9.0, box=BOX)
    os.utime(bed, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert bed.stat().st_size == before.st_size
    assert floor_m3(path) == pytest.approx(600 * 100 * 3)


def test_a_new_sidecar_or_datum_offset_counts(tmp_path):
    path = save(tmp_path, GIVEN, lambda x, y: np.where(y < 300, 10.0, 7.0), box=BOX)
    assert floor_m3(path) == pytest.approx(300 * 100 * (2 + 5), rel=1e-3)
    band = '<PAMRasterBand band="1"><NoDataValue>7</NoDataValue></PAMRasterBand>'
    (tmp_path / "bed.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")
    assert floor_m3(path) == pytest.approx(300 * 100 * 2, rel=1e-3)
    save(tmp_path, GIVEN | {"bathymetry": [{"path": "bed.tif", "positive": "down", "datum_offset": 0.5}]}, None)
    assert floor_m3(path) == pytest.approx(300 * 100 * 1.5, rel=1e-3)


def test_a_filler_is_reported_every_time(tmp_path):
    given = navplan.load_study(save(tmp_path, GIVEN, lambda x, y: np.where(x < 600, 10.0, -9999), box=BOX))
    assert all("untagged_nodata" in codes(navplan.design(given)) for _ in range(2))
