"""Volumes against closed forms, and against a brute-force sum over a fine grid."""

import math

import numpy as np
import pytest
import shapely

from navplan.channel.distance import distance
from studies import X0, Y0, at, codes, route, run, study


def pit(length, width, cut, n):
    return length * width * cut + (length + width) * n * cut**2 + math.pi * n**2 * cut**3 / 3


@pytest.mark.parametrize(
    ("bearing", "length", "width", "cut", "n"),
    [
        (0, 2000, 150, 5, 5),
        (37, 900, 41, 0.4, 3),
        (90, 300, 200, 8, 20),
        (45, 1000, 100, 2.37, 0.5),
        (10, 500, 80, 3, 0),
    ],
)
def test_flat_bed_matches_the_closed_form(tmp_path, bearing, length, width, cut, n):
    end = length * math.sin(math.radians(bearing)), length * math.cos(math.radians(bearing))
    design = run(tmp_path, study(route((0, 0), end, depth=10 + cut, width=width, side_slope=n)))
    (dug,) = design.dredging.parts
    assert dug.cut_m3 == pytest.approx(length * width * cut, rel=1e-4)
    assert dug.slope_m3 == pytest.approx(pit(length, width, cut, n) - length * width * cut, rel=1e-3, abs=1e-3)
    assert dug.over_m3 == pytest.approx(pit(length, width, cut + 0.4, n) - pit(length, width, cut, n), rel=1e-3)
    assert dug.end_area_m3 == pytest.approx(length * (width * cut + n * cut**2), rel=1e-3)
    (patch,) = design.dredging.patches
    footprint = length * width + 2 * (length + width) * n * cut + math.pi * (n * cut) ** 2
    assert (patch.area_m2, patch.volume_m3) == pytest.approx((footprint, pit(length, width, cut, n)), rel=5e-3)


def test_tall_slopes_on_a_rising_bed_match_the_closed_form(tmp_path):
    """The cut grows from 3 m to 15 m along the route, so its slopes end between every pair of their contours."""
    given = study(route((0, 0), (0, 1200), depth=16, width=100, side_slope=3))
    (dug,) = run(tmp_path, given, lambda x, y: 13 - np.clip(y, 0, 1200) / 100).dredging.parts
    sides = 3 * 1200 * (3**2 + 3 * 15 + 15**2) / 3
    ends = sum(100 * 3 * cut**2 / 2 + math.pi * 3**2 * cut**3 / 6 for cut in (3, 15))
    assert dug.slope_m3 == pytest.approx(sides + ends, rel=1e-3)


def test_distances_are_those_of_geos():
    ring = shapely.Point(at(0, 0)).buffer(300, quad_segs=64).difference(shapely.box(*at(-50, -50), *at(80, 20)))
    x, y = np.random.default_rng(2).uniform(-500, 500, (2, 2000)) + np.array([[X0], [Y0]])
    assert distance(ring.boundary, x, y) == pytest.approx(ring.boundary.distance(shapely.points(x, y)), abs=1e-7)


def test_a_basin_is_a_frustum(tmp_path):
    basin = {"name": "B", "at": at(1500, 1000), "vessel": "panamax", "tugs": True, "depth": 14, "side_slope": 4}
    design = run(tmp_path, study(basins=[basin]))
    dug = design.dredging.of(design.basins[0].place)
    assert dug.cut_m3 + dug.slope_m3 == pytest.approx(math.pi * 4 / 3 * (294**2 + 294 * 310 + 310**2), rel=1e-3)
    assert "basin_unreached" in codes(design)


def test_splitting_or_repeating_a_route_adds_nothing(tmp_path):
    given = {"depth": 14, "width": 120}
    split, twin = (route((0, 0), (0, 700), (0, 2000), **given), route((0, 300), (0, 1500), name="Twin", **given))
    dug = run(tmp_path, study(split, twin)).dredging
    assert dug.cut_m3 + dug.slope_m3 == pytest.approx(pit(2000, 120, 4, 5), rel=5e-4)
    assert dug.parts[0].cut_m3 == pytest.approx(700 * 120 * 4)
    assert dug.parts[2].total_m3 == pytest.approx(0, abs=1)


def test_a_network_on_a_rough_bed_matches_brute_force(tmp_path):
    def bed(x, y):
        return 9 + 3 * np.sin(x / 90) * np.cos(y / 140) + y / 500

    small = {"vessels": ["coaster"], "bend_radius": 300}
    main = route((0, 0), (0, 600), (500, 1000), depth=13, width=90, side_slope=4, segments={2: {"depth": 11}}, **small)
    side = route(
        (-400, 200), (300, 400), name="Side", depth=12.8, width=60, side_slope=7, allowances={"dredging": 1}, **small
    )
    basins = [{"name": "End", "at": at(500, 1000), "vessel": "coaster"}]
    design = run(tmp_path, study(main, side, basins=basins), bed, cell=5, box=(-900, -600, 1200, 1700))

    floors = [(part.toe, part.depth.built, part.depth.dredge_level, part.side_slope) for part in design.parts]
    floors += [(basin.polygon, basin.depth, basin.dredge_level, basin.side_slope) for basin in design.basins]
    step = 2.0
    grid = np.mgrid[-520:760:step, -100:1260:step].reshape(2, -1)
    x, y = grid + np.random.default_rng(1).uniform(0, step, grid.shape)
    rise = np.array([shapely.distance(toe, shapely.points(x + X0, y + Y0)) / n for toe, _, _, n in floors])
    levels = np.array([depth for _, depth, _, _ in floors])[:, None] - rise
    lowered = (np.array([level for _, _, level, _ in floors])[:, None] - rise).max(axis=0)
    thickness = np.maximum(levels.max(axis=0) - bed(x, y), 0) * step**2

    dug = design.dredging
    ours = [part.cut_m3 + part.slope_m3 for part in dug.parts]
    assert ours == pytest.approx(np.bincount(levels.argmax(axis=0), thickness), rel=0.01)
    assert sum(ours) == pytest.approx(thickness.sum(), rel=0.002)
    assert dug.total_m3 == pytest.approx(np.maximum(lowered - bed(x, y), 0).sum() * step**2, rel=0.002)
    assert sum(patch.area_m2 for patch in dug.patches) == pytest.approx(
        np.count_nonzero(thickness) * step**2, rel=0.005
    )


def test_a_bed_at_the_design_depth_needs_only_its_tolerances(tmp_path):
    design = run(tmp_path, study(route(depth=15.2, width=100)), 15.2)
    assert (design.dredging.cut_m3, design.dredging.slope_m3, design.dredging.patches) == (0, 0, ())
    assert design.dredging.over_m3 == pytest.approx(pit(2000, 100, 0.4, 5), rel=1e-3)


def test_a_shoal_beside_a_deep_channel_is_cut_by_the_slope(tmp_path):
    design = run(
        tmp_path,
        study(route(depth=15, width=100)),
        lambda x, y: np.where((abs(x - 75) < 10) & (abs(y - 1000) < 900), 5, 20),
        cell=2,
        box=(-200, -200, 200, 2200),
    )
    assert design.dredging.cut_m3 == 0
    x = np.linspace(50, 100, 5001)
    area = np.trapezoid(np.maximum(15 - (x - 50) / 5 - np.interp(x, [65, 67, 83, 85], [20, 5, 5, 20]), 0), x)
    assert design.dredging.slope_m3 == pytest.approx(1800 * area, rel=0.02)  # Its 15 m cliffs lie within one cell.


def test_unsurveyed_ground_is_reported_and_never_counted(tmp_path):
    design = run(tmp_path, study(route(depth=14, width=100)), lambda x, y: np.where((y > 1500) | (x > 60), np.nan, 10))
    (dug,) = design.dredging.parts
    assert (dug.nodata_pct, dug.cut_m3) == pytest.approx((25, 1500 * 100 * 4))
    assert dug.slope_nodata_m2 == pytest.approx(1500 * 10, rel=0.15)
    assert {"unsurveyed", "slope_unsurveyed"} <= codes(design, "warning")


@pytest.mark.parametrize(("ground", "endless"), [(5.5, False), (4, True)])
def test_a_slope_is_followed_up_a_hillside(tmp_path, ground, endless):
    data = study(route((0, 0), (0, 500), width=100, depth=15))
    design = run(tmp_path, data, lambda x, y: 10 - np.maximum(x - 60, 0) / ground, box=(-900, -900, 900, 1400))
    assert ("slope_endless" in codes(design)) == endless
    if not endless:  # 15 − (x − 50)/5 meets 10 − (x − 60)/5.5 at x = 225.
        assert design.dredging.patches[0].polygon.bounds[2] - X0 == pytest.approx(225, abs=1)
