"""The search for a route, end to end. Expected figures are those of a planted or built route, or closed forms."""

import json
import math
import sys
import tomllib

import geopandas
import numpy as np
import pytest
import shapely

import navplan
from navplan.alignment.adopt import adopted
from navplan.channel.centreline import fit_centreline
from navplan.exports.layers import layers
from navplan.exports.layers.alignment import suggestions
from navplan_api.cli import main
from navplan_maps.report import alignment as report
from navplan_maps.report.blocks import Drawing, Text
from navplan_maps.text import Words
from studies import CALM, COASTER, at, codes, route, run, save, study

BOX = {"box": (-900, -300, 900, 3300), "cell": 10}
ENDS = (0, 0), (0, 3000)
ONE = {"alternatives": 1}


def coaster(*points, **settings):
    return route(*points or ENDS, vessels=["coaster"], **settings)


def rectangle(west, south, east, north):
    return [at(west, south), at(east, south), at(east, north), at(west, north)]


def align(folder, data, bed=7.0, **options):
    return navplan.align(navplan.load_study(save(folder, data, bed, **BOX)), **options)


@pytest.fixture
def command(monkeypatch, capsys):
    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["navplan", "align", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, " ".join("".join(capsys.readouterr()).split())

    return call


def test_it_finds_the_built_channel_at_miami(tmp_path, samples, command):
    data = tomllib.loads((samples / "miami" / "study.toml").read_text(encoding="utf-8"))
    data["bathymetry"][0]["path"] = str(samples / "miami" / data["bathymetry"][0]["path"])
    (real,) = data.pop("routes")
    real |= {"segments": {}, "width": 120, "least_straight_loa": 3}
    data |= {"basins": [], "control_points": [], "alignment": ONE}
    built = run(tmp_path, data | {"routes": [real]}, None).dredging.total_m3
    ends = real.pop("waypoints")[::3]
    path = save(tmp_path, data | {"routes": [real | {"waypoints": ends}]}, None)

    code, said = command(path, "--route", "Entrance", "--out", tmp_path / "found.geojson", "--strict")
    assert code == 1 and "too_narrow" in said  # 120 m is less than this ship needs, on any line.
    found = run(tmp_path, data | {"routes": [real | {"path": "found.geojson"}]}, None)
    axis = found.routes[0].axis
    fairway = geopandas.read_file(samples / "miami" / "US5MIACC.000", layer="FAIRWY").to_crs(32617).union_all()
    assert axis.intersection(fairway).length >= 0.9 * axis.length
    assert found.dredging.total_m3 <= built + max(0.05 * built, 10_000)
    assert not codes(found) & {"straight_short", "arc_does_not_fit", "dry_ground", "unsurveyed"}


def test_it_follows_a_planted_channel_and_its_file_is_a_route(tmp_path, command):
    planted = [(0, 0), (350, 600), (-300, 1600), (250, 2600), (0, 3000)]
    axis = fit_centreline(planted, [500] * 3).line()

    def bed(x, y):
        return 3 + 4.5 * np.exp(-((shapely.distance(axis, shapely.points(x, y)) / 70) ** 4))

    volume = run(tmp_path, study(coaster(*planted)), bed, **BOX).dredging.total_m3
    code, said = command(save(tmp_path, study(coaster()), None), "--out", tmp_path / "routes.geojson", "--strict")
    assert code == 0 and 'path = "routes.geojson"' in said
    best, *others = json.loads((tmp_path / "routes.geojson").read_text(encoding="utf-8"))["features"]
    assert others and all(other["properties"]["cost"] > best["properties"]["cost"] for other in others)

    entry = coaster(name="Under another name", path="routes.geojson")
    del entry["waypoints"]
    found = run(tmp_path, study(entry), None)
    assert len(found.routes[0].waypoints) == len(best["geometry"]["coordinates"])
    assert found.dredging.total_m3 == pytest.approx(best["properties"]["total_m3"], rel=1e-3)
    assert found.dredging.total_m3 <= 1.1 * volume
    assert not found.violations and "straight_short" not in codes(found)


def island(x, y):
    return np.minimum(7, (np.hypot(x, y - 1500) - 200) / 5)


@pytest.fixture(scope="module")
def around(tmp_path_factory):
    """An island on the direct line, rock on its west side, and a no-go area that narrows the east side.

    Another lies just behind the seaward end, in the way of no line.
    """
    given = {
        "alternatives": 2,
        "compare": "Entrance",
        "rock": {"points": rectangle(-900, 1400, 0, 1600)},
        "no_go": [
            {"name": "Reef <b>", "points": rectangle(100, 1400, 330, 1600)},
            {"name": "Wreck", "points": rectangle(-20, -100, 20, -20)},
        ],
    }
    return run(tmp_path_factory.mktemp("around"), study(coaster(), alignment=given), island, **BOX)


def test_alternatives_pass_either_side_of_an_island_and_rock_decides(around):
    (found,) = around.alignment.comparisons
    east, west = found.alternatives
    crossing = shapely.LineString([at(-900, 1500), at(900, 1500)])
    assert east.axis.intersection(crossing).x > at(330, 0)[0] and west.axis.intersection(crossing).x < at(-200, 0)[0]
    assert east.total_m3 > 0 and east.rock_m3 == 0 < west.rock_m3 and east.cost < west.cost
    assert west.cost == pytest.approx(10 * west.soft_m3 + 100 * west.rock_m3 + 20 * west.length)
    assert found.own.total_m3 == pytest.approx(around.dredging.total_m3)
    assert east.saving_m3 == pytest.approx(found.own.total_m3 - east.total_m3)
    again = navplan.design(
        adopted(around.study, "Entrance", east.waypoints, east.segments).model_copy(
            update={"alignment": around.study.alignment.model_copy(update={"compare": ()})}
        )
    )
    assert not again.violations and not codes(again) & {"dry_ground", "unsurveyed"}
    assert not again.dredging.thicker_than[0.5].intersects(around.alignment.no_go[0].polygon)


def test_the_search_is_deterministic_and_reports_progress(around):
    heard = []
    again = navplan.align(around.study, progress=lambda step, done: heard.append(done))
    assert suggestions(again) == suggestions(around.alignment.comparisons[0])
    assert len(set(heard)) > 8 and heard == sorted(heard) and 0 <= heard[0] < heard[-1] <= 1


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_report_compares_them(around, language):
    blocks = list(report.chapter(around, Words(language)))
    best = around.alignment.comparisons[0].alternatives[0]
    assert any(Words(language).number(best.total_m3, 0) in it.text for it in blocks if isinstance(it, Text))
    (figure,) = (block for block in blocks if isinstance(block, Drawing))
    assert "Reef &lt;b&gt;" in figure.svg
    ranks = next(layer for layer in layers(around) if layer.name == "alternatives").records
    assert [record["rank"] for record in ranks] == [0, 1, 2]


def test_it_passes_a_compulsory_point_and_leaves_the_surveys_edge(tmp_path):
    given = ONE | {"through": {"name": "Span", "at": at(400, 1500)}}
    (best,) = align(tmp_path, study(coaster((-880, 0), (0, 3295)), alignment=given), 20.0).alternatives
    assert best.axis.distance(shapely.Point(at(400, 1500))) <= 1 and best.compliant
    # In deep water the shortest way wins, and no lawful line is shorter than the two chords.
    assert best.length == pytest.approx(math.hypot(1280, 1500) + math.hypot(400, 1795), rel=0.02)


def test_a_given_width_keeps_to_the_headings_that_it_suits(tmp_path):
    """A wind of 16 kn from the east is a moderate cross wind on the direct line, and a mild one 21° off it."""
    weather = CALM | {"wind": {"speed_kn": 16, "from_deg": 90}}
    oblique = study(coaster((-700, 0), (700, 3000), width_step=0), weather=weather)
    width = run(tmp_path, oblique, 20.0, **BOX).parts[0].width.required
    found = align(tmp_path, study(coaster(width=width), weather=weather, alignment=ONE), None)
    assert found.own.codes("violation") == ["too_narrow"]
    (best,) = found.alternatives
    assert best.compliant and best.length == pytest.approx(3000 / (15 / 16), rel=0.02)


def test_it_leaves_a_slot_whose_banks_are_too_high_for_the_ship(tmp_path):
    """The slot through the bar needs no dredging. The planted line crosses where the bar is 5 m deep."""

    def bar(x, y):
        return np.where((np.abs(y - 1500) > 200) | (np.abs(x) < 70), 10.0, np.where(x > 200, 5.0, 1.0))

    box = {"box": (-200, -100, 600, 3100), "cell": 10}
    planted = run(tmp_path, study(coaster((0, 0), (500, 900), (0, 3000), depth=7.7)), bar, **box)
    found = align(tmp_path, study(coaster(depth=7.7), alignment=ONE), None)
    assert found.own.total_m3 == 0 and set(found.own.codes("violation")) == {"critical_speed", "too_shallow"}
    (best,) = found.alternatives
    assert best.compliant and not planted.violations and best.total_m3 <= 1.05 * planted.dredging.total_m3


def test_no_dearer_line_is_ranked_above_a_faultless_one_of_the_studys(tmp_path):
    """Its inner waypoints keep the depth that a bar's high banks ask for to one short segment."""
    data = study(coaster((0, 0), (0, 300), (0, 500), (0, 800)), alignment=ONE | {"reach": 100})
    found = align(tmp_path, data, lambda x, y: np.where(np.abs(y - 400) < 80, 3.0, 6.0))
    (best,) = found.alternatives
    assert best.waypoints == found.own.waypoints and best.saving == 0


def test_a_line_that_crosses_itself_is_no_route(tmp_path):
    backwards = [{"name": "Inner", "at": at(200, 2200)}, {"name": "Outer", "at": at(-200, 800)}]
    found = align(tmp_path, study(coaster(), alignment=ONE | {"through": backwards}), 6.0)
    assert not found.alternatives and [finding.code for finding in found.findings] == ["rules_unmet"]


def wall(value, gap=0):
    return lambda x, y: np.where((np.abs(y - 1500) < 40) & (np.abs(x - 300) >= gap / 2), value, 7.0)


PARK = {"name": "Park", "points": rectangle(-2000, 1500, 2000, 1502)}
BRIDGE = {"name": "Old", "line": [at(-2000, 1500), at(2000, 1500)], "height_above_datum": 10}


@pytest.mark.parametrize(
    ("bed", "tables", "code", "words"),
    [
        (wall(-2), {}, "way_blocked", "by land"),
        (wall(np.nan), {}, "way_blocked", "by unsurveyed water"),
        (wall(-2, gap=20), {}, "gap_narrow", "the gap is about 2"),
        (7.0, {"alignment": {"no_go": PARK}}, "way_blocked", "'Park'"),
        (7.0, {"bridges": [BRIDGE], "vessels": {"coaster": COASTER | {"air_draught": 25}}}, "way_blocked", "'Old'"),
        (lambda x, y: (2900 - y) / 100, {}, "end_blocked", "landward end"),
        (island, {"alignment": {"through": {"name": "Pier", "at": at(0, 1500)}}}, "point_blocked", "'Pier'"),
    ],
)
def test_no_feasible_route_says_what_blocks_it(tmp_path, command, bed, tables, code, words):
    status, said = command(save(tmp_path, study(coaster(), **tables), bed, **BOX), "--out", tmp_path / "r.geojson")
    written = json.loads((tmp_path / "r.geojson").read_text(encoding="utf-8"))
    assert status == 0 and "No feasible route" in said and words in said
    assert written["features"] == [] and not written["feasible"]
    (finding,) = written["findings"]
    assert finding["code"] == code
    assert finding["place"]["at"][1] == pytest.approx(at(0, 3000 if code == "end_blocked" else 1500)[1], abs=60)


def test_an_elbow_too_sharp_for_the_radius_is_no_route(tmp_path):
    def elbow(x, y):
        return np.where(((np.abs(x) < 50) & (y < 1050)) | ((np.abs(y - 1000) < 50) & (x > 0)), 7.0, -2.0)

    found = align(tmp_path, study(coaster((0, 0), (800, 1000)), alignment=ONE), elbow)
    assert not found.alternatives and {finding.code for finding in found.findings} == {"no_room"}
    assert "Bloqueio" in next(it.svg for it in report.blocks(found, Words("pt")) if isinstance(it, Drawing))


def test_bad_requests_are_refused(tmp_path, command):
    path = save(tmp_path, study(coaster(), coaster((100, 0), (100, 900), name="Inner")), lambda x, y: -1 + 0 * x, **BOX)
    out = tmp_path / "r.geojson"
    assert command(path, "--out", out) == (
        2,
        f"Error: {path}, routes: the study has 2 routes. Name one of: Entrance, Inner.",
    )
    assert "Did you mean 'Inner'?" in command(path, "--route", "iner", "--out", out)[1]
    assert "ending in .geojson" in command(path, "--route", "Inner", "--out", tmp_path / "r.shp")[1]

    drawn = {
        "type": "Feature",
        "properties": {},
        "geometry": {"type": "LineString", "coordinates": [at(0, 0), at(0, 900)]},
    }
    crs = {"type": "name", "properties": {"name": "EPSG:31982"}}
    out.write_text(text := json.dumps({"type": "FeatureCollection", "crs": crs, "features": [drawn]}))
    entry = coaster(path=out.name)
    del entry["waypoints"]
    assert "the study reads this file" in command(save(tmp_path, study(entry), None), "--out", out)[1]
    assert out.read_text() == text
