"""Surveys read a stretch at a time, as text, LAS and LAZ; their grids; and the cache of their triangles."""

import errno
import hashlib
import io
import os
import time

import geopandas
import laspy
import lazrs
import numpy as np
import pytest
import rasterio
import shapely
from pyproj import CRS, Transformer
from rasterio.transform import Affine

from navplan import InputError, cache, gridding
from navplan.bathymetry import meshing
from navplan.bathymetry.areas import Areas, ChartSurface
from navplan.exports.document import to_document
from navplan.gridding import grid_survey
from navplan.inspection import inspect_file
from navplan.readers import grids, las, table
from navplan.readers.positions import read_soundings
from navplan_maps import write_outputs
from studies import X0, Y0, route, run, study

DOWN = {"positive": "down", "crs": "EPSG:31982"}
POINTS = np.random.default_rng(0).uniform([X0 - 300, Y0 - 100, 10], [X0 + 300, Y0 + 500, 11], (6000, 3)).round(2)


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("NAVPLAN_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def survey(tmp_path):
    np.savetxt(tmp_path / "s.xyz", POINTS, "%.2f")
    return tmp_path / "s.xyz"


@pytest.fixture
def tiles(monkeypatch):
    """Counts those that are triangulated."""
    made, triangulate = [], meshing.triangulate
    monkeypatch.setattr(meshing, "TILE_POINTS", 2000)
    monkeypatch.setattr(meshing, "triangulate", lambda *given: made.append(1) or triangulate(*given))
    return made


def gridded(path, entry=DOWN, cell=10, progress=lambda *_: None):
    made = grid_survey(path, entry, cell, path.with_name("grid.tif"), progress)
    with rasterio.open(path.with_name("grid.tif")) as file:
        return file.read(), file.transform, made


def write_cloud(path, points, *, version="1.4", crs="EPSG:31982", **fields):
    header = laspy.LasHeader(version=version, point_format=6 if version == "1.4" else 1)
    header.scales, header.offsets = [0.01] * 3, [X0, Y0, 0]
    if crs:
        header.add_crs(CRS(crs))
    cloud = laspy.LasData(header)
    cloud.x, cloud.y, cloud.z = points.T
    for name, values in fields.items():
        cloud[name] = values
    cloud.write(path)
    return path


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("size", [997, 1000, 1001])
def test_stretches_hold_each_row_once_and_name_a_faulty_line(tmp_path, monkeypatch, end, size):
    monkeypatch.setattr(table, "_HEAD_BYTES", 4000)
    monkeypatch.setattr(table, "_STRETCH_BYTES", size)
    lines = ["Sondagem", "x;y;z", *(f"{x};{y};{z}".replace(".", ",") for x, y, z in POINTS[:600])]
    lines[300:300] = ["", "x;y;z", "# second day"]

    def read():
        (tmp_path / "s.csv").write_bytes(end.join(lines).encode())
        return [stretch() for stretch in read_soundings(table.open_source(tmp_path / "s.csv")).stretches]

    assert len(read()) > 10
    np.testing.assert_allclose(np.vstack(read()), POINTS[:600], rtol=1e-15)
    lines[499] += "x"
    with pytest.raises(InputError, match="line 500: "):
        read()


def test_line_breaks_in_quoted_notes_lose_no_sounding(tmp_path, monkeypatch):
    monkeypatch.setattr(table, "_HEAD_BYTES", 4000)
    monkeypatch.setattr(table, "_STRETCH_BYTES", 997)
    rows = (f'{x};{y};{z};"sand and\nshells"\n' for x, y, z in POINTS[:300])
    (tmp_path / "s.csv").write_text("x;y;z;note\n" + "".join(rows))
    stretches = read_soundings(table.open_source(tmp_path / "s.csv")).stretches
    np.testing.assert_allclose(np.vstack([read() for read in stretches]), POINTS[:300], rtol=1e-15)


def test_a_hole_of_zeros_in_a_large_file_is_refused(survey, monkeypatch):
    monkeypatch.setattr(table, "_HEAD_BYTES", 8000)
    content = survey.read_bytes()
    survey.write_bytes(content[:50_000] + bytes(4096) + content[54_096:])
    with pytest.raises(InputError, match="not a text file"):
        gridded(survey)


def test_band_two_holds_the_shoalest_sounding_of_every_cell(survey, tiles):
    steps = []
    (linear, shoalest), cells, _ = gridded(survey, cell=1, progress=lambda _, done: steps.append(done))
    least = np.full(linear.shape, np.nan)
    for x, y, depth in POINTS:
        cell = min(int(cells.f - y), len(least) - 1), min(int(x - cells.c), least.shape[1] - 1)
        least[cell] = np.fmin(least[cell], depth)
    np.testing.assert_array_equal(shoalest, np.fmin(linear, least.astype("float32")))
    assert len(tiles) > 4
    assert steps == sorted(steps) and len(set(steps)) > 8


def test_no_seam_shows_where_soundings_lie_on_the_lines_between_cells(tmp_path, monkeypatch):
    x, y = np.mgrid[:21, :21].reshape(2, -1)
    np.savetxt(tmp_path / "s.xyz", np.column_stack([X0 + x, Y0 + y, np.random.default_rng(0).uniform(5, 9, len(x))]))
    whole = gridded(tmp_path / "s.xyz", cell=1)[0]
    monkeypatch.setattr(gridding, "_WINDOW", 5)
    np.testing.assert_array_equal(gridded(tmp_path / "s.xyz", cell=1)[0], whole)
    assert whole[1, -1, -1] <= np.float32(np.loadtxt(tmp_path / "s.xyz")[20 * 21, 2])


def test_a_grid_says_what_is_doubtful_and_where_a_stray_position_lies(survey):
    def codes(**keys):
        return [finding.code for finding in gridded(survey, DOWN | keys)[2].findings]

    assert (codes(), codes(synthetic=True)) == ([], ["synthetic_bed"])
    assert codes(columns=["y", "x", "z"]) == ["survey_misplaced"]
    survey.write_text(survey.read_text() + "0 0 5\n")
    with pytest.raises(InputError, match=r"from \(0, 0\) to .* limit on gridded cells"):
        codes()


def test_an_earlier_grids_overviews_go_with_it(survey):
    (overviews := survey.with_name("grid.tif.ovr")).touch()
    gridded(survey)
    assert not overviews.exists()


def test_soundings_in_degrees_land_where_pyproj_puts_them(tmp_path):
    x, y, _ = POINTS.T
    lon, lat = Transformer.from_crs(32722, 4326, always_xy=True).transform(x, y)
    np.savetxt(tmp_path / "s.xyz", np.column_stack([lon, lat, 10 + (x - X0) / 100]), "%.10f")
    (linear, _), cells, made = gridded(tmp_path / "s.xyz", DOWN | {"crs": "EPSG:4326"})
    assert made.crs.startswith("EPSG:32722")
    assert linear[30, 20] == pytest.approx(10 + (cells.c + 205 - X0) / 100, abs=1e-5)


def test_a_shoal_band_counts_in_every_cell_that_it_reaches_into(tmp_path):
    shoal = shapely.box(X0 + 18, Y0 + 10, X0 + 32, Y0 + 20)
    bands = {"depth": [12, 3], "geometry": [shapely.box(X0, Y0, X0 + 50, Y0 + 30), shoal]}
    geopandas.GeoDataFrame(bands, crs=31982).to_file(tmp_path / "bands.gpkg")
    (linear, shoalest), _, _ = gridded(tmp_path / "bands.gpkg")
    assert linear[1].tolist() == [12, 12, 3, 12, 12]
    assert shoalest.tolist() == [[12] * 5, [12, 3, 3, 3, 12], [12] * 5]


def test_a_band_with_no_depth_is_unsurveyed_within_another(tmp_path):
    islet = shapely.box(X0 + 10, Y0 + 10, X0 + 40, Y0 + 20)
    bands = {"depth": [12, None], "geometry": [shapely.box(X0, Y0, X0 + 50, Y0 + 30), islet]}
    geopandas.GeoDataFrame(bands, crs=31982).to_file(tmp_path / "bands.gpkg")
    np.testing.assert_array_equal(gridded(tmp_path / "bands.gpkg")[0][:, 1], [[12, np.nan, np.nan, np.nan, 12]] * 2)


def contours(tmp_path, *lines):
    shapes = [shapely.LineString(np.add(line, [X0, Y0, 0])) for line in lines]
    geopandas.GeoDataFrame(geometry=shapes, crs=31982).to_file(tmp_path / "lines.gpkg")
    return gridded(tmp_path / "lines.gpkg", cell=1)


def test_no_triangle_cuts_across_a_ridge_between_close_contours(tmp_path):
    """Its sides are planes, from 3 m on the crest to 10 m at 3.5 m from it."""
    feet = ([(0, y, 10), (400, y, 10)] for y in (0, 7))
    (linear, _), _, _ = contours(tmp_path, *feet, [(10, 3.5, 3), (390, 3.5, 3)])
    np.testing.assert_allclose(linear[:, 20:380].T, [[9, 7, 5, 3, 5, 7, 9]] * 360, atol=1e-5)


def test_a_contour_of_no_length_counts_and_a_filler_is_not_interpolated(tmp_path):
    level = ([(0, y, 10), (200, y, 10)] for y in (0, 20, 40, 60))
    draped = [(0, 30, 10), (100, 30, 9999), (200, 30, 10)]
    bands, _, made = contours(tmp_path, *level, [(5, 5, 3), (5, 5, 3)], draped)
    assert (np.nanmin(bands), np.nanmax(bands), np.isnan(bands[0, 30, 50])) == (3, 10, True)
    assert [finding.code for finding in made.findings] == ["untagged_nodata"]


def test_a_charts_areas_and_dangers_count_in_every_cell_that_they_reach_into():
    def strips(*rows):
        return Areas([shapely.box(west, 0, east, 10) for west, east, _ in rows], [depth for *_, depth in rows])

    least, most = strips((0, 11, 2), (11, 50, 10)), np.array([5, 20])
    chart = ChartSurface(None, least, most, strips((21, 50, 14)), strips((41, 42, -1)), np.empty((0, 3)))
    cells = chart.least_in_cells(Affine(10, 0, 0, 0, -10, 10), (1, 5))
    assert cells.tolist() == [[2, 2, 10, 14, -1]]


@pytest.mark.parametrize(("name", "version"), [("s.las", "1.2"), ("s.las", "1.4"), ("s.laz", "1.2"), ("s.laz", "1.4")])
def test_a_cloud_gives_the_grid_of_the_same_soundings_as_text(survey, monkeypatch, name, version):
    monkeypatch.setattr(las, "_POINTS", 2500)
    cloud = write_cloud(survey.with_name(name), POINTS * [1, 1, -1], version=version)
    np.testing.assert_allclose(gridded(cloud, {"positive": "up"})[0], gridded(survey)[0], atol=1e-5)
    found = inspect_file(cloud, {"positive": "up"})
    assert (found["format"], found["count"], found["min_depth"]) == (name[2:].upper(), 6000, 10)
    cloud.write_bytes(cloud.read_bytes()[:-3000])
    with pytest.raises(InputError, match="damaged or cut short"):
        gridded(cloud, {"positive": "up"})


@pytest.mark.parametrize("stretch", [500, 2500, 6000])
def test_a_cloud_packed_in_chunks_of_different_sizes_gives_each_point_once(tmp_path, monkeypatch, stretch):
    """As COPC is packed."""
    monkeypatch.setattr(las, "_POINTS", stretch)
    cloud = laspy.read(path := write_cloud(tmp_path / "s.laz", POINTS))
    even, uneven = (lazrs.LazVlr.new_for_compression(6, 0, varies) for varies in (False, True))
    with laspy.open(path) as file:
        head = path.read_bytes()[: file.header.offset_to_point_data]
    (packed := io.BytesIO()).write(head.replace(even.record_data(), uneven.record_data()))
    packer = lazrs.LasZipCompressor(packed, uneven)
    for chunk in np.split(cloud.points.array, [700, 2100, 2900, 5100]):
        packer.compress_many(chunk.tobytes())
        packer.finish_current_chunk()
    packer.done()
    path.write_bytes(packed.getvalue())
    np.testing.assert_allclose(np.vstack([read() for read in las.open_cloud(path, None).stretches]), POINTS, rtol=1e-12)
    path.write_bytes(packed.getvalue()[:-3000])
    with pytest.raises(InputError, match="damaged or cut short"):
        gridded(path)


def test_a_placeholder_for_a_clouds_crs_is_no_crs(tmp_path):
    cloud = laspy.read(path := write_cloud(tmp_path / "s.las", POINTS, crs=None))
    cloud.vlrs.append(laspy.vlrs.known.WktCoordinateSystemVlr("''"))
    cloud.write(path)
    assert inspect_file(path, {"positive": "down"})["crs"] is None


def test_noise_and_the_waters_surface_are_left_out_with_a_finding(tmp_path):
    points, classes = POINTS.copy(), np.full(6000, 40)
    points[:5, 2], classes[:4] = [1, 2, 0, 4, 3], [7, 18, 41, 43]  # 43 is a submerged object.
    cloud = write_cloud(tmp_path / "s.las", points, classification=classes, withheld=np.arange(6000) == 4)
    bands, _, made = gridded(cloud)
    assert np.nanmin(bands[1]) == 4
    assert [(finding.code, finding.values["count"]) for finding in made.findings] == [("points_flagged", 4)]
    assert np.nanmin(gridded(cloud, DOWN | {"layer": [40]})[0][1]) == 10
    with pytest.raises(InputError, match="Name the classes"):
        gridded(cloud, DOWN | {"layer": [2]})


def test_a_cloud_states_its_unit_and_datum_but_never_its_sign(tmp_path):
    cloud = write_cloud(tmp_path / "s.las", POINTS, crs="EPSG:31982+6360")  # NAVD88, in US feet.
    found = inspect_file(cloud, {"positive": "down"})
    assert (found["unit"], found["min_depth"], found["datum"][:6]) == ("us-ft", 3.048, "NAVD88")
    with pytest.raises(InputError, match="sign of its depths is not stated"):
        inspect_file(cloud, {})
    with pytest.raises(InputError, match="states no CRS"):
        gridded(write_cloud(cloud, POINTS, crs=None), {"positive": "down"})


def test_a_second_design_triangulates_nothing_and_says_the_same(survey, tiles):
    survey.write_text(survey.read_text() + f"{X0} {Y0 + 480} 9999\n{X0}e9 {Y0} 5\n")
    data = study(route((0, 0), (0, 400)), bathymetry=[{"path": "s.xyz", **DOWN}])
    cold, count = run(survey.parent, data, None), len(tiles)
    assert to_document(run(survey.parent, data, None)) == to_document(cold)
    assert len(tiles) == count > 0
    assert cold.inputs[1].sha256 == hashlib.sha256(survey.read_bytes()).hexdigest()
    assert {"untagged_nodata", "points_unplaced"} <= {finding.code for finding in cold.findings}


def test_the_cache_goes_by_content_and_reading(survey, tiles):
    first, count, stamp = gridded(survey)[0], len(tiles), survey.stat()
    gridded(survey := survey.rename(survey.with_name("copy.xyz")), DOWN | {"max_edge": 30}, cell=7)
    assert len(tiles) == count
    for entry, expected in (
        ({"positive": "up"}, -first),
        ({"unit": "dm"}, first / 10),
        ({"datum_offset": 1}, first + 1),
    ):
        np.testing.assert_allclose(gridded(survey, DOWN | entry)[0][0], expected[0], rtol=1e-6)
    survey.write_bytes(survey.read_bytes().replace(b" 10.50\n", b" 01.50\n", 1))
    os.utime(survey, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert np.nanmin(gridded(survey)[0]) == 1.5


@pytest.mark.parametrize("name", ["0-*.mesh", "index.json", "checksums.json"])
@pytest.mark.parametrize("harm", ["flipped", "cut", "gone"])
def test_a_damaged_entry_is_made_again(survey, store, tiles, name, harm):
    first, count = gridded(survey)[0], len(tiles)
    content = bytearray((file := next(store.glob(f"*/{name}"))).read_bytes())
    content[len(content) // 2] ^= 1
    file.unlink() if harm == "gone" else file.write_bytes(content if harm == "flipped" else content[:40])
    np.testing.assert_array_equal(gridded(survey)[0], first)
    assert (len(tiles), len(list(store.iterdir()))) == (2 * count, 1)


def test_a_large_grid_is_known_by_the_cells_that_were_read(tmp_path, monkeypatch):
    def with_shoal_at(east):
        def bed(x, y):
            return np.where((x == east) & (y == 205), 9, 10)

        return run(tmp_path, study(route((0, 0), (0, 400))), bed, box=(-500, -500, 20_000, 900))

    monkeypatch.setattr(grids, "HASHED_WHOLE", 0)
    designs = [with_shoal_at(east) for east in (5, 19_005, 18_005)]
    near, far, other = (to_document(design)["inputs"][1] for design in designs)
    assert (near["sha256"], near["reading"]["bytes"]) == (None, (tmp_path / "bed.tif").stat().st_size)
    assert near["reading"]["cells_sha256"] != far["reading"]["cells_sha256"] == other["reading"]["cells_sha256"]
    write_outputs(designs[0], tmp_path / "out")
    assert "not of the whole file" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def megabyte(letter):
    return cache.entry(letter * 64, lambda folder: {"data": cache.write(folder / "data", bytes(10**6))})


def test_the_cache_drops_what_was_used_longest_ago_but_nothing_in_use_or_foreign(store, monkeypatch):
    monkeypatch.setenv("NAVPLAN_CACHE_GB", "0.0025")
    (store / "thesis").mkdir(parents=True)
    (left := store / f"{'e' * 64}.{'0' * 32}.draft").mkdir()
    os.utime(left, (0, 0))
    for letter in "abac":
        with megabyte(letter):
            time.sleep(0.02)
    assert sorted(path.name[0] for path in store.iterdir()) == ["a", "c", "t"]
    monkeypatch.setenv("NAVPLAN_CACHE_GB", "0")
    with megabyte("a") as held:
        with megabyte("d"):
            pass
        assert (held / "data").exists()
    assert [path.name for path in store.iterdir()] == ["thesis"]


def test_two_runs_may_make_the_same_entry(store):
    def make(folder):
        with megabyte("a"):
            return {"data": cache.write(folder / "data", bytes(10**6))}

    with cache.entry("a" * 64, make) as folder:
        assert (folder / "data").stat().st_size == 10**6
    assert list(store.iterdir()) == [folder]


def test_with_no_home_to_write_in_there_is_no_cache(survey, monkeypatch):
    monkeypatch.delenv("NAVPLAN_CACHE")
    for variable in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(variable, str(survey))
    assert gridded(survey)[2].surveyed_pct > 95
    monkeypatch.setenv("NAVPLAN_CACHE", str(survey))
    with pytest.raises(InputError, match="the cache cannot be written"):
        gridded(survey)


@pytest.mark.parametrize(
    ("fault", "raised", "message"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), InputError, r"cache cannot be written \(No space left"),
        (KeyboardInterrupt(), KeyboardInterrupt, None),
    ],
)
def test_a_run_that_stops_midway_leaves_nothing_behind(survey, store, tiles, monkeypatch, fault, raised, message):
    def failing(*given):
        if len(tiles) > 2:
            raise fault
        return write(*given)

    write = cache.write
    monkeypatch.setattr(cache, "write", failing)
    survey.with_name("grid.tif").write_text("earlier")
    with pytest.raises(raised, match=message):
        gridded(survey)
    assert sorted(path.name for path in survey.parent.rglob("*")) == ["cache", "grid.tif", "s.xyz"]
    assert survey.with_name("grid.tif").read_text() == "earlier"


@pytest.mark.parametrize("share", [0.3, 0.95, 0.9999])
def test_a_disk_that_fills_under_the_grid_leaves_the_earlier_one(survey, share):
    """GDAL meets a real refusal to write, from the limit on a file's size."""
    resource = pytest.importorskip("resource")
    gridded(survey, cell=2)
    earlier, limits = survey.with_name("grid.tif").read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(share * len(earlier)), limits[1]))
    try:
        with pytest.raises(InputError, match=r"grid\.tif: it cannot be written"):
            gridded(survey, cell=2)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert survey.with_name("grid.tif").read_bytes() == earlier
