"""Surveys: sign, gaps, shoals, CRS and priority."""

import numpy as np
import pytest
import rasterio
import shapely
from pyproj import CRS, Transformer
from rasterio.transform import Affine

import navplan
from navplan import crs
from navplan.bathymetry.bed import Bed
from navplan.bathymetry.overview import overview
from navplan.bathymetry.raster import RasterSurface
from navplan.notes import Notes
from navplan.readers.site import open_site
from studies import X0, Y0, at, codes, route, run, save, study, write_cells, write_grid

SAME = crs.transformation(CRS(31982), CRS(31982))


def raster(values, cell=1.0):
    values = np.array(values, "float32")
    return RasterSurface(
        lambda rows, columns: values[rows, columns], values.shape, Affine(cell, 0, 0, 0, cell, 0), SAME, (0, 0)
    )


def depths(folder, survey, *points):
    data = study(route((5, 5), (25, 5)), bathymetry=survey if isinstance(survey, list) else [survey])
    notes = Notes()
    with open_site(navplan.load_study(save(folder, data, None)), notes) as site:
        found = [site.bed.depth_at(tuple(at(*point))) for point in points or ((5, 5), (15, 5), (25, 5))]
    return found, {finding.code for finding in notes.findings}


def three_cells(folder, values, name="bed.tif", **profile):
    write_cells(folder / name, [values], Affine(10, 0, X0, 0, -10, Y0 + 10), **profile)
    return {"path": name, "positive": "down"}


@pytest.mark.parametrize(("positive", "values"), [("up", [-12, -8, 2]), ("down", [12, 8, -2])])
def test_either_sign_keeps_a_drying_bank(tmp_path, positive, values):
    assert depths(tmp_path, three_cells(tmp_path, values) | {"positive": positive})[0] == [12, 8, -2]


@pytest.mark.parametrize("filler", [-9999, 9999, -999, 999.9, 1e6, -3.4e38, -32768])
def test_an_untagged_filler_is_unsurveyed(tmp_path, filler):
    found, findings = depths(tmp_path, three_cells(tmp_path, [12, filler, 8]))
    assert (found, "untagged_nodata" in findings) == ([12, None, 8], True)


def test_a_stated_filler_needs_no_finding(tmp_path):
    found, findings = depths(tmp_path, three_cells(tmp_path, [12, 0, 8]) | {"nodata": 0})
    assert (found, "untagged_nodata" in findings) == ([12, None, 8], False)


def test_scale_unit_and_offset(tmp_path):
    survey = three_cells(tmp_path, [-1000, -9999, -999], dtype="int16")
    with rasterio.open(tmp_path / "bed.tif", "r+") as grid:
        grid.scales, grid.units = (0.01,), ("ft",)
    assert depths(tmp_path, survey | {"positive": "up", "datum_offset": -0.5})[0] == pytest.approx(
        [2.548, None, 2.544952]
    )


def test_the_first_survey_wins_and_the_second_fills_its_gaps(tmp_path):
    surveys = [three_cells(tmp_path, [12, np.nan, 12]), three_cells(tmp_path, [1, 7, 1], "old.tif")]
    assert depths(tmp_path, surveys)[0] == [12, 7, 12]
    new, old = raster([[12, 12, 12]]), raster([[1, 1, 1]])
    assert Bed([new, old]).least(shapely.box(0.1, 0.1, 2.9, 0.9)).depth == 12


def test_one_shoal_cell_survives_every_reduction(tmp_path):
    design = run(
        tmp_path,
        study(route((0, 0), (0, 400))),
        lambda x, y: np.where((x == 20.5) & (y == 130.5), 4, 12),
        cell=1,
        box=(-300, -300, 300, 700),
    )
    assert (design.parts[0].least.depth, design.parts[0].least.at) == (4, tuple(at(20.5, 130.5)))
    assert design.bed.cell > 1
    assert np.nanmin(design.bed.depth) == 4


def test_bilinear_across_blocks_is_exact_on_a_plane():
    row, column = np.mgrid[0:600, 0:700] + 0.5
    x, y = np.random.default_rng(0).uniform(1, 599, (2, 5000))
    assert raster(column + 2 * row).depth(x, y) == pytest.approx(x + 2 * y)


def test_only_the_blocks_around_the_route_are_read():
    cells = []

    def read(rows, columns):
        block = np.full((rows.stop - rows.start, columns.stop - columns.start), 9, "float32")
        cells.append(block.size)
        return block

    bed = Bed([RasterSurface(read, (40_000, 40_000), Affine.identity(), SAME, (0, 0))])
    axis = shapely.LineString([(20_000, 20_000), (22_000, 22_000)])
    assert bed.least(axis.buffer(100)).depth == np.nanmax(overview(bed, axis).depth).round(6) == 9
    assert sum(cells) < 2 * axis.buffer(600).area


def test_a_grid_in_degrees_lands_in_the_right_place(tmp_path):
    lon, lat = np.meshgrid(np.arange(-48.58, -48.55, 1e-4) + 5e-5, np.arange(-27.63, -27.66, -1e-4) - 5e-5)
    x, _ = Transformer.from_crs(4674, 31982, always_xy=True).transform(lon, lat)
    write_cells(tmp_path / "bed.tif", 10 + (x - X0) / 100, Affine(1e-4, 0, -48.58, 0, -1e-4, -27.63), "EPSG:4674")
    assert depths(tmp_path, {"path": "bed.tif", "positive": "down"})[0] == pytest.approx(
        [10.05, 10.15, 10.25], abs=1e-4
    )


def test_known_transformations():
    one = np.ones(1)
    assert np.ravel(crs.transformation(CRS(4674), CRS(31982)).forward(-48.55 * one, -27.6 * one)) == pytest.approx(
        [741816.18, 6944710.16], abs=0.01
    )
    shift = crs.transformation(CRS(29192), CRS(31982), (-48.55, -27.6))
    assert np.ravel(shift.forward(740000 * one, 6945000 * one)) == pytest.approx([739950, 6944956], abs=1)
    assert "SAD69 to SIRGAS 2000" in shift.description
    assert crs.transformation(CRS("+proj=utm +zone=22 +south +ellps=intl"), CRS(31982)) is None


def test_the_datum_shift_used_is_recorded(tmp_path):
    write_grid(tmp_path / "bed.tif", 10, crs="EPSG:29192")
    design = run(tmp_path, study(), None)
    assert "SAD69 to SIRGAS 2000" in design.inputs[1].reading["transformation"]
    assert "datum_shift" in codes(design)


def test_soundings_give_the_volume_of_their_plane(tmp_path):
    x, y = np.random.default_rng(2).uniform([[-400], [-200]], [[400], [1200]], (2, 8000))
    np.savetxt(tmp_path / "s.xyz", np.column_stack([x + X0, y + Y0, -10 - x / 100]), "%.3f")
    survey = {"path": "s.xyz", "crs": "EPSG:31982", "positive": "up"}
    design = run(tmp_path, study(route((0, 0), (0, 1000), width=100, depth=14), bathymetry=[survey]), None)
    assert design.dredging.cut_m3 == pytest.approx(1000 * 100 * 4, rel=1e-4)
    assert design.parts[0].least.depth == pytest.approx(9.5, abs=1e-3)


def test_a_reversed_sign_is_a_violation(tmp_path):
    assert "mostly_dry" in codes(run(tmp_path, study(), -10.0), "violation")


def test_a_fine_patch_does_not_hide_a_coarse_survey(tmp_path):
    write_grid(tmp_path / "patch.tif", 10, box=(-100, 1800, 100, 2000), cell=2)
    surveys = [{"path": name, "positive": "down"} for name in ("patch.tif", "bed.tif")]
    assert "survey_coarse" in codes(run(tmp_path, study(bathymetry=surveys), cell=500))


@pytest.mark.parametrize("cell", [5, 10, 20, 50])
def test_the_drawn_bed_keeps_a_pinnacle_of_one_cell(tmp_path, cell):
    def bed(x, y):
        return np.where(np.hypot(x - 700 - cell / 2, y - 900 - cell / 2) < 1, 3.0, 20.0)

    assert np.nanmin(run(tmp_path, study(), bed, cell=cell).bed.depth) == 3
