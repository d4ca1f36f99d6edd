"""Centrelines, toe polygons and their gates: closed forms, and seeded properties of random routes."""

import math
from itertools import combinations

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Transformer

from navplan.channel.centreline import fit_centreline
from navplan.channel.outline import TaperedOutline, without_overlaps
from studies import at, codes, finding, route, run, study, term, write_grid

WEATHER = {
    "wind": {"speed_kn": 22, "from_deg": 140},
    "current": {"speed_kn": 0.9, "towards_deg": 20},
    "waves": {"hs": 1.3, "from_deg": 75},
}


@st.composite
def waypoints(draw, legs=(700, 1300), turn=70, most=4):
    heading, points = draw(st.floats(0, 360)), [(0.0, 0.0)]
    for _ in range(draw(st.integers(1, most))):
        length = draw(st.floats(*legs))
        x, y = points[-1]
        points.append((x + length * math.sin(math.radians(heading)), y + length * math.cos(math.radians(heading))))
        heading += draw(st.floats(-turn, turn))
    return points


@pytest.fixture(scope="module")
def rough(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rough")
    write_grid(
        folder / "bed.tif",
        lambda x, y: 5.5 + 2 * np.sin(x / 400) * np.cos(y / 550),
        box=(-6500, -6500, 6500, 6500),
        cell=25,
    )
    return folder


def test_a_right_angle_is_a_quarter_circle():
    line = fit_centreline([(0, 0), (0, 1000), (1000, 1000)], [400])
    assert line.length == pytest.approx(1200 + 200 * math.pi)
    arc = shapely.get_coordinates(line.line())[1:-1]
    assert np.hypot(*(arc - (400, 600)).T) == pytest.approx(400)
    assert line.point(line.length, 10) == pytest.approx((1000, 990))


def test_arcs_that_do_not_fit_share_the_leg():
    line = fit_centreline([(0, 0), (0, 2000), (601, 2000), (601, 4000), (3000, 4000)], [1000, 500, 800])
    assert [element.radius for element in line.elements if element.turn] == pytest.approx([400, 200, 800])


def test_a_taper_runs_out_at_one_in_ten():
    line = fit_centreline([(0, 0), (0, 1000), (0, 2000)], [1])
    outline = TaperedOutline(line, (100, 140), (10, 10))
    assert outline.corners(line.elements[0]).tolist() == [0, 800, 1000]
    assert outline.toe(line.elements[0]).area == pytest.approx(100 * 1000 + 20 * 200)


def test_a_bend_too_tight_for_its_width_is_reported(tmp_path):
    design = run(tmp_path, study(route((0, 0), (500, 0), (500, 150), (0, 150), width=200)))
    assert {"bend_too_tight", "arc_does_not_fit"} <= codes(design, "violation")
    assert all(part.polygon.is_valid for part in design.parts)
    whole = shapely.union_all([part.polygon.buffer(1e-6) for part in design.parts])
    assert whole.area == pytest.approx(sum(part.polygon.area for part in design.parts))
    assert whole.covers(design.routes[0].axis)


@pytest.mark.parametrize(("last", "warned"), [((-500, 1900), True), ((1300, 1000), False)])
def test_the_straight_between_bends_may_be_shorter_if_both_turn_one_way(tmp_path, last, warned):
    points = (0, 0), (0, 1000), (340, 1340), last if not warned else (340, 2300)
    design = run(tmp_path, study(route(*points, vessels=["coaster"], bend_radius=150)))
    assert ("straight_short" in codes(design)) == warned


@settings(max_examples=150)
@given(points=waypoints(legs=(20, 1500), turn=175, most=6), data=st.data())
def test_any_route_gives_valid_polygons_with_no_gap_or_overlap(points, data):
    line = fit_centreline([at(*point) for point in points], [data.draw(st.floats(30, 2000)) for _ in points[2:]])
    widths = tuple(data.draw(st.floats(20, 300)) for _ in line.elements)
    outline = TaperedOutline(line, widths, (10,) * len(widths))
    toes = [outline.toe(element) for element in line.elements]
    own = without_overlaps(toes)
    assert all(shape.is_valid for shape in (*toes, *own))
    assert all(a.intersection(b).area < 1e-3 for a, b in combinations(own, 2))
    assert shapely.union_all([shape.buffer(1e-3) for shape in own]).covers(line.line())


@given(points=waypoints(), lanes=st.sampled_from([1, 2]))
def test_channels_are_as_wide_as_stated_and_green_is_to_port(rough, points, lanes):
    design = run(rough, study(route(*points, vessels=["coaster"], lanes=lanes), weather=WEATHER), None)
    (channel,) = design.routes
    whole = shapely.union_all([part.polygon.buffer(1e-4) for part in design.parts])
    assert whole.geom_type == "Polygon"
    assert not whole.interiors
    for part in design.parts:
        assert part.polygon.is_valid
        assert part.width.required <= part.width.built < part.width.required + 5
        middle = channel.axis.interpolate((part.start + part.end) / 2)
        clear_of_ends = [s for s in np.linspace(part.start, part.end, 9) if 100 < s < channel.length - 100]
        for station in clear_of_ends:  # The nearest point of a 1:10 taper is 0.5 % nearer than square across.
            assert 2 * channel.axis.interpolate(station).distance(whole.boundary) > 0.994 * min(part.width.built, 200)
        if part.end - part.start > 500:  # Clear of the tapers.
            assert 2 * middle.distance(whole.boundary) == pytest.approx(part.width.built, abs=0.05)

    lateral = [mark for mark in design.marks if mark.side]
    for mark in lateral:
        spot = shapely.Point(mark.at)
        station = channel.axis.project(spot)
        behind, ahead = (np.array(channel.axis.interpolate(max(station + step, 0)).coords[0]) for step in (-1, 1))
        (east, north), (to_east, to_north) = ahead - behind, mark.at - behind
        left = east * to_north - north * to_east > 0
        assert (mark.side, mark.colour, mark.number % 2) == (("port", "green", 0) if left else ("starboard", "red", 1))
        assert spot.distance(whole.boundary) < 0.05
    stations = [mark.station for mark in sorted(lateral, key=lambda mark: mark.number)]
    assert stations == sorted(stations)
    assert stations[::2] == stations[1::2]
    assert (stations[0], stations[-1]) == (0, channel.length)
    assert max(np.diff(stations)) <= 1852


@settings(max_examples=14)
@given(
    points=waypoints(most=2),
    formula=st.sampled_from(["icorels", "huuska", "tuck", "barrass3", "eryuzlu2", "romisch", "yoshimura"]),
    speed=st.floats(4, 11),
    depth=st.sampled_from([{}, {"depth": 9}]),
)
def test_a_faster_ship_never_squats_less(rough, points, formula, speed, depth):
    slow, fast = (
        run(rough, study(route(*points, vessels=["coaster"], width=90, squat=formula, speed_kn=knots, **depth)), None)
        for knots in (speed, speed + 1)
    )
    for before, after in zip(slow.parts, fast.parts, strict=True):
        assert term(after, "squat") >= term(before, "squat")
        assert after.depth.required >= before.depth.required


@settings(max_examples=8)
@given(points=waypoints(most=3), crs=st.sampled_from(["EPSG:31983", "EPSG:29192", "EPSG:32722"]))
def test_another_crs_gives_the_same_design(rough, points, crs):
    data = study(route(*points, vessels=["coaster"]), weather=WEATHER)
    home = run(rough, data, None)
    move = Transformer.from_crs("EPSG:31982", crs, always_xy=True).transform
    data["crs"] = crs
    data["routes"][0]["waypoints"] = [move(*point) for point in data["routes"][0]["waypoints"]]
    data["control_points"][0]["at"] = move(*data["control_points"][0]["at"])
    away = run(rough, data, None)
    for here, there in zip(home.parts, away.parts, strict=True):
        assert (there.bearing_deg - here.bearing_deg + 180) % 360 - 180 == pytest.approx(0, abs=0.01)
        assert there.width.built == pytest.approx(here.width.built, abs=5)
        assert there.depth.built == pytest.approx(here.depth.built, abs=0.1001)
    assert away.dredging.total_m3 == pytest.approx(home.dredging.total_m3, rel=0.01)


@pytest.mark.parametrize(
    ("other", "turns"),
    [
        (((0, 1000), (1000, 2000)), [("Entrance", 45)]),
        (((-1000, 0), (0, 1000)), [("Other", 45)]),
        (((0, 0), (1000, 1000)), []),
        (((1000, 1000), (0, 2000)), []),
    ],
    ids=["branch", "feeder", "same start", "same end"],
)
def test_a_turn_into_another_route_is_reported(tmp_path, other, turns):
    design = run(tmp_path, study(route(), route(*other, name="Other")), 20.0, cell=50)
    corners = [found for found in design.findings if found.code == "corner"]
    assert [(found.place.name, round(found.values["angle_deg"])) for found in corners] == turns


def test_a_skewed_bridge_needs_a_longer_span(tmp_path):
    bridge = {"name": "B", "line": [at(-200, 800), at(200, 1200)], "height_above_datum": 60, "span": 200}
    design = run(tmp_path, study(route(width=160), bridges=[bridge]), 20.0, cell=50)
    assert finding(design, "span_narrow").values["width"] == pytest.approx(160 * math.sqrt(2))


def test_turns_that_no_bend_covers_are_reported(tmp_path):
    assert "corner" in codes(run(tmp_path, study(route(), route((0, 2000), (2000, 2000), name="On"))))
    arc = [(1400 * (1 - math.cos(angle)), 1400 * math.sin(angle)) for angle in np.radians(np.arange(0, 1.5, 0.09))]
    assert "turn_without_bend" in codes(run(tmp_path, study(route(*arc, vessels=["coaster"]))))
