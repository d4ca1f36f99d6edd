"""Berths in a study. Expected values are closed forms."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import navplan
from navplan import InputError
from navplan.exports.document import to_document
from navplan.exports.layers import layers
from navplan.study.catalogue import typical_ships
from navplan.study.load import study_from
from navplan.units import KNOT
from navplan_api.examples import copy_example
from navplan_maps import write_outputs
from navplan_maps.report.berths import chapter, summary_table
from navplan_maps.report.blocks import Drawing, Working, flattened
from navplan_maps.tables import Num, Table
from navplan_maps.text import Words
from studies import CALM, COASTER, PANAMAX, X0, Y0, at, codes, finding, route, run, study
from test_report import by_hand, numbers

# A true heading that runs up the grid here.
GRID_NORTH = 358.873
BREEZE = CALM | {"wind": {"speed_kn": 30}, "current": {"speed_kn": 1, "towards_deg": GRID_NORTH}}


def berth(x=0, y=0, **settings):
    usual = {"name": "Quay", "at": at(x, y), "heading_deg": GRID_NORTH, "side": "port", "structure": "open"}
    entry = usual | {"vessels": ["coaster"], "velocity": 0.15, "bottom": "sand", "hs_50_years": 1} | settings
    return {key: value for key, value in entry.items() if value is not None}


def alone(*berths, weather=BREEZE, **tables):
    """With no route and no survey."""
    data = study(weather=weather, berths=list(berths), **{"levels": {"adverse": 0.2, "highest": 2}} | tables)
    del data["routes"], data["bathymetry"]
    return navplan.design(study_from(data, Path("study.toml")))


def bounds(shape):
    return pytest.approx(np.subtract(shape.bounds, (X0, Y0, X0, Y0)).tolist(), abs=0.02)


def test_a_berth_alone_is_laid_out_from_its_ship():
    design = alone(berth(), levels={"adverse": 0.2, "tide": 1, "highest": 2})
    (sized,) = design.berths
    assert not design.violations and "berth_unsurveyed" in codes(design)
    # 100 m and two gaps of 10; 6 m, 0.6 m beneath her and 0.2 m of low water, with no tide; 2 m and 0.8 of the wave.
    assert (sized.length, sized.pocket.depth, sized.deck.level) == pytest.approx((120, 6.8, 2.8))
    assert bounds(sized.polygon) == [0, -60, 24, 60]
    assert bounds(sized.ships[0].polygon) == [sized.stand_off, -50, sized.stand_off + 16, 50]
    states = {(case.loading.draught, round(case.level.depth, 6)) for case in sized.energy.cases}
    assert states == {(6, 6.6), (6, 8.8), (4, 6.6), (4, 8.8)}
    assert (sized.energy.governing.loading.name, sized.energy.governing.level.name) == ("laden", "low")
    apart = np.diff([y for _, y in sized.fender_positions])
    assert apart == pytest.approx(120 / len(sized.fender_positions)) and apart[0] <= 15
    assert bounds(alone(berth(side="starboard")).berths[0].polygon) == [-24, -60, 0, 60]


def test_the_pocket_takes_the_settings_of_the_route_that_reaches_it(tmp_path):
    way = route(vessels=["coaster"], bottom="rock", water="fresh", side_slope=4, allowances={"dredging": 0.5})
    design = run(tmp_path, study(way, berths=[berth(-40, 1000, bottom=None)]), cell=50)
    pocket = design.berths[0].pocket
    assert (pocket.required_depth.value, pocket.side_slope, pocket.dredge_level) == pytest.approx((7.18, 4, 7.8))
    # The bed lies at 10 m, and that is the water in which she berths.
    assert {case.level.depth for case in design.berths[0].energy.cases} == {10}


@pytest.mark.parametrize("structure", ["open", "solid"])
def test_the_pockets_dredging_has_no_slope_behind_a_wall(tmp_path, structure):
    data = study(berths=[berth(structure=structure, depth=8, side_slope=3)])
    del data["routes"]
    dug = run(tmp_path, data, 5.0, box=(-200, -200, 200, 200), cell=2).dredging
    length, width, cut, n = 120, 24, 3, 3
    slopes = (length + width) * n * cut**2 + math.pi * n**2 * cut**3 / 3
    slopes -= length * n * cut**2 / 2 if structure == "solid" else 0
    assert (dug.cut_m3, dug.slope_m3) == pytest.approx((length * width * cut, slopes), rel=0.005)
    assert dug.patches[0].volume_m3 == pytest.approx(dug.cut_m3 + dug.slope_m3, rel=0.005)


def test_a_pocket_within_a_channel_adds_only_what_lies_below_it(tmp_path):
    way = route((0, 0), (0, 600), vessels=["coaster"], depth=8, width=200)
    totals = []
    for berths in ([], [berth(0, 300, depth=7)], [berth(0, 300, depth=9, side_slope=0)]):
        design = run(tmp_path, study(way, berths=berths), 5.0, box=(-700, -300, 700, 900))
        totals.append(design.dredging.cut_m3 + design.dredging.slope_m3)
    assert np.diff(totals) == pytest.approx([0, 120 * 24], abs=5)
    assert "berth_in_fairway" in codes(design)


@pytest.mark.parametrize(
    ("settings", "code", "words"),
    [
        ({"depth": 5.5}, "berth_aground", "draws 6.00 m, and there is only 5.30 m"),
        ({"depth": 6.7}, "berth_shallow", "needs 6.80 m"),
        ({"length": 110}, "berth_short", "needs 120.0 m"),
        ({"pocket_width": 16}, "berth_narrow", "16.0 m wide"),
        ({"deck_level": 2.5}, "deck_low", "reaches 2.80 m"),
        ({"velocity": 2}, "fender_none", "fails on energy absorbed"),
        ({"hard_fenders": True}, "fender_none", "fails on fender deflection"),
        ({"mooring": {"bollard_t": 5}}, "bollard_overloaded", "rated for 5 t"),
    ],
)
def test_what_does_not_fit_is_a_violation_that_says_why(settings, code, words):
    found = finding(alone(berth(**settings)), code)
    assert found.severity == "violation" and words in found.message


def test_unknown_weather_is_never_calm():
    design = alone(berth(hs_50_years=None), weather=None)
    assert {"berth_weather_unknown", "deck_wave_unknown"} <= codes(design)
    flows = design.berths[0].flows
    assert (flows.wind, min(flows.current)) == pytest.approx((25 * KNOT, KNOT))


def test_a_current_runs_both_ways_about_its_direction_and_pushes_downstream():
    weather = CALM | {"current": {"speed_kn": 2, "towards_deg": 120}}
    flows = alone(berth(heading_deg=90), weather=weather).berths[0].flows
    running = [angle for angle, speed in zip(flows.angles_deg, flows.current, strict=True) if speed]
    assert running == [20, 25, 30, 35, 40, 200, 205, 210, 215, 220]
    # Heading east with the quay to the north, she is set off it by the current that comes from her port quarter.
    for line in alone(berth(heading_deg=90), weather=weather).berths[0].ships[0].holding.lines:
        if line.name.endswith("breast"):
            assert line.worst.current_angle_deg == 220 and line.worst.across_kn > 0


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ({}, {"y": 120}, set()),
        ({"end_gap": 5}, {"y": 112, "end_gap": 5, "length": 100}, {"berth_gap", "berth_short"}),
        ({}, {"y": 60}, {"berths_overlap"}),
        ({"dangerous_cargo": True}, {"y": 120}, {"berth_dangerous"}),
        ({"tugs": True}, {"x": 80, "side": "starboard"}, {"tug_room_taken"}),
        ({"tugs": True}, {"x": -10, "side": "starboard"}, set()),
        ({"length": 80}, {"y": 100}, {"berth_shared"}),
        ({"length": 80}, {"y": 212, "vessels": ["panamax"]}, {"berth_short", "berth_gap"}),
    ],
)
def test_neighbours(first, second, expected):
    design = alone(berth(**first), berth(name="Other", **second))
    of_layout = {"berth_gap", "berths_overlap", "berth_dangerous", "tug_room_taken", "berth_shared", "berth_short"}
    assert codes(design) & of_layout == expected


def test_a_ship_that_overhangs_a_berth_sizes_its_bollards_too():
    stormy, mild = berth(length=80, mooring={"wind_kn": 90}), berth(y=100, name="Other", mooring={"wind_kn": 10})
    first, other = alone(stormy, mild).berths
    head = next(line for line in first.ships[0].holding.lines if line.name == "head")
    at_head = min(other.bollard_stations, key=lambda station: math.dist(station.at, first.frame.point(head.bollard)))
    assert at_head.pull_t >= head.tension_kn / 9.81 - 1e-3 > other.ships[0].holding.pull_kn / 9.81
    assert other.bollards.pull_t == pytest.approx(max(station.pull_t for station in other.bollard_stations))
    rated = mild | {"mooring": {"wind_kn": 10, "bollard_t": 5}}
    assert finding(alone(stormy, rated), "bollard_overloaded").place.name == "Other"


def test_the_summary_counts_the_bollards_at_a_station():
    design = alone(berth(vessels=["panamax"], mooring={"wind_kn": 110}))
    assert (count := design.berths[0].bollards.count) > 1
    assert f"{count} × {design.berths[0].bollards.size_t}" in summary_table(design, Words("en")).rows[0]


def test_a_berth_alone_says_what_it_assumed_and_nothing_of_heel():
    ships = {"coaster": COASTER | {"displacement_t": 5000}, "panamax": PANAMAX}
    design = alone(berth(vessels=list(ships)), vessels=ships, levels={})
    factors = {item.place.name: item for item in design.assumptions if item.setting == "abnormal_factor"}
    assert (factors["coaster"].value, factors["coaster"].source, factors["panamax"].source) == (1.75, "P", "N")
    assert "highest" in finding(design, "no_levels").message
    assert not any("heel" in found.message for found in design.findings)
    assert "at a berth is the displacement" in finding(design, "vessel_inconsistent").message
    assert design.berths[0].ships[0].hull.laden.displacement_t == pytest.approx(5000)


def test_a_ship_that_berths_end_on_has_no_cushion_of_water():
    def cushion(approach):
        sized = alone(berth(approach=approach, structure="solid", added_mass="ueda", angle_deg=5)).berths[0]
        return sized.energy.cases[0].by["wg33"].terms["EN"].inputs["CC"]

    assert (cushion("side"), cushion("end")) == (0.8, 1)


def test_a_berth_that_faces_the_land_or_lies_apart_says_so(tmp_path):
    data = study(route(vessels=["coaster"]), berths=[berth(500, 1000, tugs=True)])
    design = run(tmp_path, data, lambda x, y: np.where(x > 480, -2, 10), cell=20)
    assert {"berth_dry", "berth_unreached", "tug_room_dry"} <= codes(design)


def test_dolphins_and_end_berths_place_their_own_fenders():
    dolphins = alone(berth(approach="dolphin", dolphin_spacing=30)).berths[0]
    assert bounds(shapely.MultiPoint(dolphins.fender_positions)) == [0, -15, 0, 15]
    assert len(dolphins.fender_positions) == 2 and len(dolphins.bollard_stations) == 6
    end = alone(berth(approach="end")).berths[0]
    assert [y - Y0 for _, y in end.fender_positions[-2:]] == pytest.approx([50 + end.stand_off] * 2, abs=0.02)


def test_the_engineers_catalogue_is_read_listed_and_not_called_generic(tmp_path):
    (tmp_path / "maker.csv").write_text("name,type,size,energy,reaction\nX9,cone,0.9,400,800\nX3,cone,0.3,9,60\n")
    data = study(berths=[berth(fenders="maker.csv")])
    del data["routes"], data["bathymetry"]
    design = run(tmp_path, data, None)
    assert design.berths[0].fenders.chosen.name == "X9" and "fender_generic" not in codes(design)
    assert ("fenders", "maker.csv") in {(file.role, file.path) for file in design.inputs}


@pytest.mark.parametrize(
    ("settings", "tables", "message"),
    [
        ({"vessels": ["coster"]}, {}, "Did you mean 'coaster'"),
        ({"control_points": ["P9"]}, {}, "no control point is named 'P9'"),
        ({"side": None}, {}, "'side' is missing"),
        ({"depth": 0.1}, {}, "leaves no water"),
        ({"allowances": {"squat": 1}}, {}, "under way"),
        ({"approach": "dolphin", "structure": "solid"}, {}, "no solid quay"),
        ({"fenders": {"types": ["foam"]}}, {}, "no fender on offer is of type foam"),
        ({"fenders": {"use": "cone H1001"}}, {}, "Did you mean"),
        ({}, {"vessels": {"coaster": COASTER | {"moulded_depth": 5}}}, "moulded depth"),
        ({}, {"vessels": {"coaster": COASTER | {"ballast_draught": 7}}}, "ballast draught"),
        ({}, {"vessels": {"coaster": COASTER | {"displacement_t": 60_000}}}, "block coefficient of 6.4"),
    ],
)
def test_impossible_berths_are_refused(settings, tables, message):
    with pytest.raises(InputError, match=message):
        alone(berth(**settings), **tables)


def test_a_catalogue_ship_at_another_draught_drops_the_figures_that_no_longer_fit():
    light = alone(berth(), vessels={"coaster": {"catalogue": "tanker, 50000 DWT", "draught": 5}}).berths[0]
    assert [(loading.name, loading.freeboard) for loading in light.ships[0].hull.loadings] == [("laden", 16.4 - 5)]


@st.composite
def designs(draw):
    approach = draw(st.sampled_from(["side", "side", "dolphin", "end"]))
    ships = st.sampled_from([ship.name() for ship in typical_ships()])
    entry = berth(
        vessels=draw(st.lists(ships, min_size=1, max_size=1 if approach == "dolphin" else 3)),
        approach=approach,
        heading_deg=draw(st.floats(0, 360)),
        side=draw(st.sampled_from(["port", "starboard"])),
        velocity=draw(st.floats(0.05, 0.25)),
        angle_deg=draw(st.floats(0, 17)),
        method=draw(st.sampled_from(["wg33", "nbr9782"])),
        fenders={"hottest_c": draw(st.floats(10, 50)), "panel": {"units": draw(st.integers(1, 2))}},
        mooring={"breast_lines": draw(st.integers(0, 4)), "eccentricity": draw(st.floats(0, 0.3))},
    )
    current = {"speed_kn": draw(st.floats(0, 3)), "towards_deg": draw(st.floats(0, 360))}
    weather = CALM | {"wind": {"speed_kn": draw(st.floats(5, 70))}, "current": current}
    return alone(entry, weather=weather, levels={"adverse": 0.3, "highest": draw(st.floats(0, 6))})


@given(designs())
def test_the_chosen_fender_absorbs_every_abnormal_energy_after_its_factors(design):
    (sized,), given = design.berths, design.study.berths[0]
    chosen = sized.fenders.chosen
    assert (chosen is None) == ("fender_none" in codes(design, "violation"))
    for case in sized.energy.cases if chosen else ():
        swell = math.asin((chosen.spacing or 0) / (2 * case.hull.bow_radius))
        angle = math.acos(math.cos(max(math.radians(given.angle_deg), swell)) * math.cos(math.radians(5)))
        capacity = chosen.rated_energy_knm * np.interp(math.degrees(angle), (10, 15, 20), (1, 0.856, 0.739))
        if chosen.type == "cone":
            seconds = 0.72 * chosen.size / (0.74 * given.velocity)
            capacity *= np.interp(seconds, (1, 2, 4, 6, 10, 20), (1.2, 1.16, 1.13, 1.1, 1.07, 1.03), right=1)
            capacity *= np.interp(given.fenders.hottest_c, (10, 23, 30, 40, 50), (1.03, 1, 0.978, 0.947, 0.916))
            capacity *= 0.9 * given.fenders.panel.units
        assert case.by[given.method].design_knm <= capacity * chosen.utilisation * (1 + 1e-9) <= capacity * (1 + 1e-8)


@given(designs())
def test_line_forces_balance_the_loads(design):
    (sized,) = design.berths
    for ship in sized.ships:
        lines, (aft, _, fore, _) = ship.holding.lines, shapely.MultiPoint(local(sized, ship.polygon)).bounds
        centre = np.array([(aft + fore) / 2, sized.stand_off + ship.hull.beam / 2])
        for worst in (line.worst for line in lines):
            *tensions, on_fore, on_aft = worst.forces_kn
            force = np.array([worst.along_kn, worst.across_kn + on_fore + on_aft])
            moment = worst.moment_knm + ship.bearing * (on_fore - on_aft)
            for line, tension, slope in zip(lines, tensions, worst.slopes_deg, strict=True):
                lead, arm = np.subtract(line.bollard, line.fairlead), line.fairlead - centre
                pull = tension * math.cos(math.radians(slope)) * lead / np.hypot(*lead)
                force, moment = force + pull, moment + arm[0] * pull[1] - arm[1] * pull[0]
                assert 0 <= tension <= line.tension_kn
            size = math.hypot(worst.along_kn, worst.across_kn)
            assert [*force, moment / ship.hull.loa] == pytest.approx([0, 0, 0], abs=1e-5 * size + 1e-9)
        assert 9.81 * sized.bollards.size_t * sized.bollards.count >= max(line.tension_kn for line in lines) - 1e-3


def local(sized, shape):
    return sized.frame.from_map(shapely.get_coordinates(shape))


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_chapter_can_be_redone_by_hand_from_design_json(language):
    donut = {"name": "D", "type": "donut", "size": 4, "length": 4, "energy_knm": 900, "reaction_kn": 1500}
    pile = {"diameter": 1.6, "wall": 0.04, "length": 12, "allowable_mpa": 400}
    risk = {"berthings_per_year": 12, "life_years": 25, "one_in": [100, 40]}
    design = alone(
        berth(vessels=["coaster", "panamax"], tugs=True, velocity=None, navigation="b", risk=risk),
        berth(1000, name="<b>${7*7}", approach="dolphin", fenders={"offered": [donut], "pile": pile}),
        berth(2000, name="Lock", approach="lock", velocity=None, forward_speed=0.5, fenders={"panel": {"units": 2}}),
        berth(3000, name="Ramp", approach="end", velocity=None, wg211={"velocity": 3, "factor": 2}),
        vessels={"coaster": COASTER | {"belted": True}, "panamax": PANAMAX},
    )
    words = Words(language)
    blocks = list(flattened(list(chapter(design, words))))
    lines = [line for block in blocks if isinstance(block, Working) for line in block.lines if line[1]]
    assert len(lines) > 60
    for formula, substituted, result, _ in lines:
        printed = by_hand(result.split()[1].rstrip("°"), words)
        assert by_hand(substituted, words) == pytest.approx(printed, rel=1e-3, abs=2e-3), formula
    known = np.array(numbers(to_document(design)))
    cells = {cell for block in blocks if isinstance(block, Table) for row in block.rows for cell in row}
    figures = [cell.value for cell in cells if isinstance(cell, Num) and cell.value is not None]
    assert [value for value in figures if np.abs(known - value).min() > 1e-6] == []
    drawings = [block.svg for block in blocks if isinstance(block, Drawing)]
    assert len(drawings) == 4 * 3 and not any("<b>" in svg for svg in drawings)
    assert all(words.finding(found) for found in design.findings)


def test_the_itajai_example_reaches_every_output(tmp_path):
    design = navplan.design(navplan.load_study(copy_example("itajai", tmp_path / "study")))
    assert not design.violations and [berth.length for berth in design.berths] == [248, 215]
    drawn = {layer.name: layer for layer in layers(design)}
    assert [len(drawn[name].records) for name in ("berths", "quays", "moored_ships", "mooring_lines")] == [2, 2, 4, 24]
    quay = shapely.union_all(drawn["quays"].geometries)
    assert shapely.distance(quay, drawn["fenders"].geometries).max() < 0.01
    assert shapely.distance(quay, drawn["bollards"].geometries) == pytest.approx(1, abs=0.01)
    write_outputs(design, tmp_path / "out", lang="pt")
    assert len(json.loads((tmp_path / "out/geojson/fenders.geojson").read_bytes())["features"]) > 20
    assert "Energia de atracação" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_berths_alone_list_only_the_estimates_that_they_use():
    design = alone(berth())
    assert finding(design, "vessel_estimates").values["keys"] == "lateral_windage_m2, frontal_windage_m2"
    assert not {"gm", "kg", "load_pct"} & {item.setting for item in design.assumptions}


@pytest.mark.parametrize(("structure", "depth"), [("open", 8 - 6 / 3), ("solid", 4)])
def test_a_mark_behind_a_quay_stands_on_the_slope_only_if_one_is_cut(tmp_path, structure, depth):
    """It is 6 m behind the face, on a bed of 4 m. Its light is 5 m above the water."""
    quay = berth(-500, 1000, structure=structure, depth=8, side_slope=3)
    marks = {"add": [{"kind": "special", "at": at(-506, 1000), "structure": "beacon"}]}
    data = study(route(vessels=["coaster"]), berths=[quay], marks=marks)
    design = run(tmp_path, data, 4.0, box=(-700, -300, 400, 2300), cell=20)
    assert next(mark.height for mark in design.marks if mark.edit) == pytest.approx(depth + 5, abs=0.01)


def verdicts(design):
    """Each berth's, once every output is seen to agree."""
    said = [sized["verdict"] for sized in to_document(design)["berths"]]
    assert said == [row[-1] for row in summary_table(design, Words("en")).rows]
    (pockets,) = (layer for layer in layers(design) if layer.name == "berths")
    assert said == [record["verdict"] for record in pockets.records]
    return said


def test_ships_too_close_fail_both_their_berths():
    assert verdicts(alone(berth(), berth(y=60, name="Other"))) == ["fails", "fails"]
    tight = {"length": 102, "end_gap": 1}
    assert verdicts(alone(berth(**tight), berth(y=107, name="Other", **tight))) == ["fails", "fails"]


@pytest.mark.parametrize(
    ("settings", "tables", "expected"),
    [
        ({}, {}, "holds"),
        ({"hs_50_years": None}, {}, "unproven"),
        ({"hs_50_years": None, "depth": 6.5}, {}, "fails"),
        ({}, {"levels": {"adverse": 0}}, "unproven"),
        ({}, {"weather": {"current": {"speed_kn": 0}, "waves": {"hs": 0}}}, "unproven"),
        ({"mooring": {"wind_kn": 60, "current_kn": 4, "current_angle_deg": 90}}, {}, "unproven"),
        ({"fenders": {"types": ["cone"], "below_deck": 0}}, {}, "unproven"),
    ],
)
def test_a_berth_that_rests_on_an_unknown_is_unproven(settings, tables, expected):
    assert verdicts(alone(berth(**settings), **tables)) == [expected]


def test_a_berth_does_not_hold_if_its_ship_overhangs_one_that_is_too_shallow():
    assert verdicts(alone(berth(length=70), berth(y=70, name="Other", length=70, depth=3))) == ["unproven", "fails"]


def test_a_catalogue_ship_in_ballast_meets_the_same_wind_however_deep_she_is_laden():
    def loadings(**own):
        vessels = {"bulk": {"catalogue": "bulk, 80,000 DWT", **own}}
        return alone(berth(vessels=["bulk"]), vessels=vessels).berths[0].ships[0].hull.loadings

    (full, ballast), (part, same) = loadings(), loadings(draught=10)
    assert vars(same) == pytest.approx(vars(ballast))
    # She is 228 m between perpendiculars and 36.5 m in beam, and rises from 14 m.
    assert part.lateral_windage_m2 - full.lateral_windage_m2 == pytest.approx(228 * 4)
    assert part.frontal_windage_m2 - full.frontal_windage_m2 == pytest.approx(36.5 * 4)
    assert loadings(draught=10, lateral_windage_m2=3000)[0].lateral_windage_m2 == 3000
