"""Soundings triangulated in tiles: the same surface as in one piece."""

import itertools
import pickle

import numpy as np
import pytest
import shapely
from scipy.interpolate import LinearNDInterpolator

from navplan import InputError, caps
from navplan.bathymetry import meshing
from navplan.bathymetry.triangulation import TriangulatedSurface
from studies import X0, Y0


@pytest.fixture
def surface_of(tmp_path, monkeypatch):
    numbers = itertools.count()

    def made(x, y, z, *, tile=10**6, max_edge=None, parts=3):
        monkeypatch.setattr(meshing, "TILE_POINTS", tile)
        (folder := tmp_path / str(next(numbers))).mkdir()
        pieces = np.array_split(np.column_stack([x, y, z]), parts)
        meshing.mesh_survey([lambda piece=piece: (piece, {}) for piece in pieces], tmp_path / "s.xyz", folder)
        return TriangulatedSurface(folder, max_edge)

    return made


def test_the_triangulation_keeps_every_sounding_and_agrees_with_scipy(surface_of):
    """scipy is right once the coordinates are brought near the origin."""
    random = np.random.default_rng(8)
    x, y = random.uniform(0, 60, (2, 40_000)).round(3)
    _, distinct = np.unique(np.column_stack([x, y]), axis=0, return_index=True)
    x, y, z = x[distinct], y[distinct], random.uniform(5, 15, len(distinct))
    surface = surface_of(x + X0, y + Y0, z, tile=3000)
    inner = (np.abs(x - 30) < 28) & (np.abs(y - 30) < 28)
    assert surface.count == len(z)
    assert np.abs(surface.depth(x[inner] + X0, y[inner] + Y0) - z[inner]).max() < 1e-4
    u, v = random.uniform(2, 58, (2, 5000))
    assert np.abs(surface.depth(u + X0, v + Y0) - LinearNDInterpolator((x, y), z)(u, v)).max() < 1e-4


def test_of_two_soundings_at_one_spot_the_shoaler_stays(surface_of):
    surface = surface_of(*np.array([[0, 9, 0, 9, 4, 4], [0, 0, 9, 9, 4, 4], [9, 9, 9, 9, 8, 3.0]]))
    assert surface.depth(np.array([4.0]), np.array([4.0])) == pytest.approx([3])


def test_gaps_stay_unsurveyed_but_survey_lines_are_joined(surface_of):
    """An L-shaped strip, sounded every 2 m on lines 40 m apart."""
    x, y = np.mgrid[0:2001:40, 0:2001:2].reshape(2, -1).astype(float)
    kept = ((x <= 200) | (y <= 200)) & (np.hypot(x - 1000, y - 100) > 75)
    surface = surface_of(x[kept], y[kept], np.full(kept.sum(), 10.0))
    found = surface.depth(np.array([20, 1500, 700, 1000, -5.0]), np.array([1001, 100, 700, 100, 100.0]))
    assert np.isnan(found).tolist() == [False, False, True, True, True]


def test_a_stray_position_does_not_close_the_gaps(surface_of):
    x, y = np.mgrid[0:1000:5, 0:1000:5].reshape(2, -1).astype(float)
    kept = (x <= 50) | (y <= 50)
    surface = surface_of(np.r_[0, x[kept] + X0], np.r_[0, y[kept] + Y0], np.full(kept.sum() + 1, 10.0), parts=1)
    assert np.isnan(surface.depth(np.array([22, 200.0]) + X0, np.array([500, 200.0]) + Y0)).tolist() == [False, True]


def test_the_land_between_a_rivers_bends_stays_unsurveyed(surface_of):
    x, across = np.random.default_rng(3).uniform([[0], [-30]], [[3000], [30]], (2, 100_000))
    surface = surface_of(x, 400 * np.sin(x / 90) + across, np.full(len(x), 10.0))
    assert np.isnan(surface.depth(np.full(2, 45 * np.pi), np.array([400.0, 0]))).tolist() == [False, True]
    assert surface.resolution < 10


def layout(name):
    """About 8,000 positions within 400 m."""
    random = np.random.default_rng(1)
    x, y = random.uniform(0, 400, (2, 8000))
    rows, columns = np.mgrid[0:400:4, 0:320:4].reshape(2, -1).astype(float)
    if name == "lattice":
        x, y = rows, columns
    elif name == "turned lattice":
        x, y = (rows + columns) / 2, (rows - columns) / 2 + 160
    elif name == "lines":
        x, y = np.mgrid[0:401:40, 0:400:0.5].reshape(2, -1) + random.normal(0, 0.2, (2, 8800))
    elif name == "dense patch":
        x[500:], y[500:] = 130 + x[500:] / 20, 250 + y[500:] / 20
    elif name == "ring":
        x, y = 200 + (150 + x / 8) * np.array([np.cos(y), np.sin(y)])
    elif name == "repeated":
        x, y = np.round([x, y], -1)
    elif name == "stray":
        x[0], y[0] = -X0, -Y0
    z = random.uniform(10, 11, len(x))
    z[random.choice(len(z), 400)] -= 5
    z[random.choice(len(z), 20)] = np.nan
    return x + X0, y + Y0, z


def listed(batches):
    return sorted(row for batch in batches for row in zip(*batch, strict=True))


@pytest.mark.parametrize(
    "name", ["random", "lattice", "turned lattice", "lines", "dense patch", "ring", "repeated", "stray"]
)
def test_tiles_give_what_one_triangulation_gives(surface_of, name):
    """The depths are noise, so one triangle that differed would show."""
    x, y, z = layout(name)
    whole, tiled = surface_of(x, y, z, max_edge=60, parts=1), surface_of(x, y, z, tile=320, max_edge=60, parts=7)
    assert len(tiled._levels) > len(whole._levels) == 1
    u, v = np.random.default_rng(2).uniform(-10, 410, (2, 20_000)) + np.array([[X0], [Y0]])
    expected = whole.depth(u, v)
    assert np.isfinite(expected).mean() > 0.3
    np.testing.assert_allclose(tiled.depth(u, v), expected, atol=1e-9, rtol=0)
    for on_edges in ((x, y), (x + 2, y)):
        np.testing.assert_allclose(tiled.depth(*on_edges), whole.depth(*on_edges), atol=2e-4, rtol=0)
    area = shapely.Point(X0 + 180, Y0 + 220).buffer(190)
    assert (tiled.count, listed(tiled.soundings(area))) == (whole.count, listed(whole.soundings(area)))
    tiled.resolution = whole.resolution
    assert listed(tiled.spikes(area)) == listed(whole.spikes(area)) != []


@pytest.mark.parametrize("name", ["random", "lattice", "lines", "dense patch", "ring"])
def test_tiles_find_the_same_spacing(surface_of, name):
    whole, tiled = surface_of(*layout(name)), surface_of(*layout(name), tile=3000)
    assert tiled.resolution == pytest.approx(whole.resolution, rel=0.1)


def test_every_sounding_within_an_area_is_found_as_shapely_finds_them(surface_of):
    x, y, z = layout("lattice")
    area = shapely.box(X0 + 20, Y0 + 20, X0 + 300, Y0 + 280) - shapely.Point(X0 + 99, Y0 + 99).buffer(50)
    inside = shapely.intersects_xy(area, x, y) & ~np.isnan(z)
    assert listed(surface_of(x, y, z).soundings(area)) == listed([(x[inside], y[inside], z[inside])])


@pytest.mark.parametrize("name", ["lattice", "turned lattice"])
def test_the_very_edge_of_a_lattice_is_surveyed(surface_of, name):
    x, y, _ = layout(name)
    surface = surface_of(x, y, (x - X0) / 100, tile=500)
    u, v = shapely.get_coordinates(shapely.MultiPoint(np.c_[x, y]).convex_hull.segmentize(1.5)).T
    assert surface.depth(u, v) == pytest.approx((u - X0) / 100, abs=1e-6)


def test_a_surface_travels_to_a_worker(surface_of):
    x, y, z = layout("random")
    surface = surface_of(x, y, z, max_edge=7)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(surface)).depth(x + 1, y), surface.depth(x + 1, y))


def test_soundings_on_one_line_end_with_no_surface_or_at_a_limit(surface_of, monkeypatch):
    along = np.arange(2000.0)
    assert surface_of(X0 + along, Y0 + along / 3, along, tile=200).resolution == np.inf
    monkeypatch.setitem(caps.CAPS, "soundings in line", (1000, "soundings"))
    with pytest.raises(InputError, match="limit on soundings in line"):
        surface_of(X0 + along, Y0 + along / 3, along, tile=200)
