"""The constraints in an ordinary design, and the parts of the search. Expected figures are closed forms."""

import geopandas
import numpy as np
import pytest
import shapely

import navplan
from navplan import InputError
from navplan.alignment.adopt import divided, renumbered, rerouted
from navplan.alignment.estimate import Estimate
from navplan.alignment.ground import Ground
from navplan.alignment.plane import line, positions
from navplan.alignment.problem import pose
from navplan.notes import Notes
from navplan.readers.inputs import open_inputs
from studies import CALM, at, codes, finding, route, run, save, study

BOX = {"box": (-1000, -500, 1000, 2500), "cell": 20}
# On a level bed at 10 m, the cut is 4 m thick and its slopes run out 20 m from the toes, to x = ±70.
GIVEN = {"width": 100, "depth": 14, "allowances": {"survey": 0, "dredging": 0}}


def rectangle(west, south, east, north):
    return [at(west, south), at(east, south), at(east, north), at(west, north)]


def designed(folder, settings=None, **alignment):
    return run(folder, study(route(**GIVEN, **settings or {}), alignment=alignment), **BOX)


@pytest.mark.parametrize(("west", "entered"), [(40, True), (68, True), (72, False)])
def test_a_no_go_area_bars_the_floor_and_the_slopes(tmp_path, west, entered):
    design = designed(tmp_path, no_go={"name": "Reef", "points": rectangle(west, 500, 300, 600)})
    assert ("no_go_entered" in codes(design, "violation")) == entered
    assert not design.alignment.comparisons


def test_a_compulsory_point_is_checked(tmp_path):
    points = [{"name": "A", "at": at(9, 500), "within": 10}, {"name": "B", "at": at(11, 900), "within": 10}]
    assert finding(designed(tmp_path, through=points), "point_missed").values == {
        "point": "B",
        "distance": pytest.approx(11),
        "within": 10,
    }


@pytest.mark.parametrize(("head", "cut"), [(None, 4), (12, 2), (15, 0)])
def test_rock_is_what_lies_below_its_head(tmp_path, head, cut):
    area = {"points": rectangle(-500, 500, 500, 1000)} | ({"depth": head} if head else {})
    assert designed(tmp_path, rock=area).alignment.rock_m3 == pytest.approx(500 * (100 * cut + 5 * cut**2), rel=0.01)


def test_a_bottom_of_rock_is_all_rock(tmp_path):
    design = designed(tmp_path, {"bottom": "rock"})
    assert design.alignment.rock_m3 == design.dredging.total_m3 > 0


def test_a_bend_between_sand_and_rock_is_half_rock(tmp_path):
    entry = route((0, 0), (200, 1000), (0, 2000), **GIVEN, segments={"2": {"bottom": "rock"}})
    design = run(tmp_path, study(entry), **BOX)
    assert design.alignment.rock_m3 == pytest.approx(design.dredging.total_m3 / 2, rel=0.01)


def test_areas_come_from_a_file_with_their_names_and_depths(tmp_path):
    shapes = [shapely.Polygon(rectangle(-500, south, 500, south + 100)) for south in (200, 900)]
    table = geopandas.GeoDataFrame({"nome": ["Laje", "Parcel"], "depth": ["12,5", None]}, geometry=shapes, crs=31982)
    table.to_crs(4674).to_file(tmp_path / "areas.gpkg")
    design = designed(tmp_path, rock="areas.gpkg", no_go={"path": "areas.gpkg", "feature": "Parcel"})
    assert [(area.name, area.depth) for area in design.alignment.rock] == [("Laje", 12.5), ("Parcel", None)]
    assert design.alignment.no_go[0].polygon.hausdorff_distance(shapes[1]) < 0.01
    assert {"rock", "no_go"} <= {file.role for file in design.inputs}
    with pytest.raises(InputError, match="its own depth"):
        designed(tmp_path, rock={"path": "areas.gpkg", "depth": 3})


def test_lines_among_the_areas_are_reported_and_names_are_cleaned(tmp_path):
    """A cable across the channel is no polygon. The reef's own label and outline leave nothing out."""
    reef = shapely.Polygon(rectangle(200, 500, 300, 600))
    shapes = [reef, reef.centroid, shapely.LineString(reef.exterior), shapely.LineString([at(-99, 900), at(99, 900)])]
    names = ["Laje\x1b do\nSul", "Label", "Outline", "Cable"]
    geopandas.GeoDataFrame({"name": names}, geometry=shapes, crs=31982).to_file(tmp_path / "areas.geojson")
    design = designed(tmp_path, no_go="areas.geojson")
    assert finding(design, "not_areas").values == {"path": "areas.geojson", "count": 1}
    assert [area.name for area in design.alignment.no_go] == ["Laje do Sul"]


def test_a_real_reserve_is_read(tmp_path, samples):
    (area,) = designed(tmp_path, no_go=str(samples / "brazil" / "rebio_marinha_do_arvoredo.kml")).alignment.no_go
    expected = geopandas.read_file(samples / "brazil" / "rebio_marinha_do_arvoredo.kml").to_crs(31982).area.sum()
    assert area.polygon.area == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("alignment", "words"),
    [
        ({"compare": "Entrace"}, "Did you mean 'Entrance'"),
        ({"through": {"name": "A", "at": at(0, 5), "route": "Other"}}, "no route is named 'Other'"),
        ({"through": {"name": "A", "at": at(0, 300_000)}}, "km from the routes"),
        ({"no_go": {"points": [at(0, 0), at(9, 9), at(9, 0), at(0, 9)]}}, "not valid"),
        ({"no_go": {"name": "Reef"}}, "'points' is missing"),
        ({"soft_cost_m3": 0}, "soft_cost_m3"),
    ],
)
def test_bad_constraints_are_refused(tmp_path, alignment, words):
    with pytest.raises(InputError, match=words):
        designed(tmp_path, **alignment)


def test_the_estimate_follows_the_ordinary_design_on_each_heading(tmp_path):
    weather = CALM | {"current": {"speed_kn": 1.4, "towards_deg": 0}}
    data = study(route((-800, 0), (0, 600), (0, 2000), vessels=["coaster"]), weather=weather)
    design = run(tmp_path, data, 5.0, **BOX)
    across, _, along = (part.width.built for part in design.parts)
    assert across > along
    with open_inputs(design.study, Notes()) as given:
        problem = pose(given.site, design.study.routes[0], given.alignment)
        tabled = problem.templates.at(np.zeros(2, int), np.angle(np.diff(problem.own)))
        assert (2 * tabled.half).tolist() == [across, along]
        ground = Ground(problem, line(problem.own).buffer(190), 5, 1e6)
        cost = Estimate(ground, problem.own).costs(problem.own[None]).sum()
    # It leaves out the slopes beyond the two ends, which are 1 % here.
    assert cost == pytest.approx(10 * design.dredging.total_m3 + 20 * design.routes[0].length, rel=0.02)


def test_settings_stay_where_they_applied(tmp_path):
    own = [(0, 0), (500, 1000), (500, 2000), (0, 3000)]
    entry = route(*own, segments={"3": {"speed_kn": 6, "existing": True}})
    (old,) = navplan.load_study(save(tmp_path, study(entry), None)).routes

    waypoints, segments = divided(old, own, [(0, 0), (0, 3000)], [], 100)
    # The bisector of the corner at (500, 2000) meets the line 500·tan(atan(1/2)/2) = 118 m short of abreast.
    assert waypoints == ((0, 0), (0, 941), (0, 1882), (0, 3000))
    assert segments == (1, 1, 3) and not renumbered(old, segments)

    bent = [(0, 0), (-100, 400), (300, 1200), (600, 2050), (0, 3000)]
    waypoints, segments = divided(old, own, bent, [300] * 3, 100)
    assert positions(waypoints).tolist() == positions(bent).tolist()
    assert segments == (1, 1, 1, 3) and renumbered(old, segments)
    new = rerouted(old, waypoints, segments)
    assert [new.settings(number).speed_kn for number in range(1, 5)] == [10, 10, 10, 6]
    assert new.settings(4).existing is None


def test_a_short_cut_across_a_loop_takes_the_settings_of_the_water_that_it_crosses(tmp_path):
    own = [(-500, 0), (-500, 2800), (500, 2800), (500, 0)]
    entry = route(*own, segments={"2": {"speed_kn": 6}, "3": {"bottom": "rock"}})
    (old,) = navplan.load_study(save(tmp_path, study(entry), None)).routes
    waypoints, segments = divided(old, own, own[::3], [], 100)
    assert waypoints[-2:] == ((0, 0), (500, 0)) and segments == (1, 1, 3)


@pytest.mark.parametrize(("structure", "entered"), [("open", {"Pipe", "Sewer"}), ("solid", {"Pipe"})])
def test_a_no_go_area_bars_a_pocket_but_not_the_ground_behind_its_wall(tmp_path, structure, entered):
    berth = {"name": "B", "at": at(400, 1000), "heading_deg": 0, "side": "starboard", "structure": structure}
    berth |= {"vessels": ["panamax"], "velocity": 0.1}
    areas = [("Pipe", rectangle(380, 990, 390, 1010)), ("Sewer", rectangle(402, 990, 408, 1010))]
    no_go = [{"name": name, "points": points} for name, points in areas]
    design = run(tmp_path, study(route(**GIVEN), berths=[berth], alignment={"no_go": no_go}), **BOX)
    assert {found.values["area"] for found in design.violations if found.code == "no_go_entered"} == entered


def test_a_line_in_a_file_of_land_is_reported(tmp_path):
    island, mole = shapely.Polygon(rectangle(300, 0, 400, 100)), shapely.LineString([at(-300, 900), at(300, 900)])
    geopandas.GeoSeries([island, mole], crs=31982).to_file(tmp_path / "land.gpkg")
    assert "not_areas" in codes(run(tmp_path, study(route(**GIVEN), land="land.gpkg"), **BOX))
