"""Floating piers in a study, in the calculator and in the outputs."""

import json
import math
import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from moorpy.Catenary import catenary

import navplan
from navplan.calculators import calculate
from navplan.crs import true_bearing
from navplan.exports.document import to_document
from navplan.exports.layers.piers import piers_layers
from navplan.methods import chain
from navplan.piers.parts import ANGLES_DEG
from navplan.published.piers import cases
from navplan_api.examples import copy_example
from navplan_maps import write_outputs
from navplan_maps.answers import ANSWERS
from navplan_maps.answers.piers_tables import piers_table
from navplan_maps.report.blocks import Drawing, flattened
from navplan_maps.report.piers import chapter
from navplan_maps.text import Words
from studies import X0, Y0, at, route, study, toml, write_grid

HULL = {"length": 10, "beam": 4.5, "height": 2, "water": "fresh"}
LIGHT = HULL | {"mass_t": 59.27, "kg": 1.0}
MOORED = LIGHT | {"wind_kn": 36, "current_kn": 3, "depth": 15, "highest": 5}
BREEZE = {"wind": {"speed_kn": 30}, "current": {"speed_kn": 2}, "waves": {"hs": 0}}
LEADS = [(10, 2, 45), (0, 2, 135), (0, -2, 225), (10, -2, 315)]


@pytest.fixture(scope="module")
def itacoatiara(tmp_path_factory):
    return navplan.design(navplan.load_study(copy_example("itacoatiara", tmp_path_factory.mktemp("itacoatiara"))))


def pier(**keys):
    weights = [{"name": "Hull", "mass_t": 59.27, "above_keel": 1, "lateral_windage_m2": 5}]
    return {"name": "Pier", "at": at(0, 500), "heading_deg": 0, **HULL, "weights": weights, **keys}


def designed(folder, entry, weather=BREEZE, **tables):
    data = study(weather=weather, piers=[entry], levels={"adverse": 0.5, "highest": 2})
    data |= {"routes": [], "bathymetry": [], "vessels": {}} | tables
    file = folder / "study.toml"
    file.write_text("\n".join(f"{key} = {toml(value)}" for key, value in data.items()), encoding="utf-8")
    return navplan.design(navplan.load_study(file))


def lines(**keys):
    return [{"from_aft": x, "off_centre": y, "angle_deg": angle, **keys} for x, y, angle in LEADS]


def codes(findings, severity=None):
    return {found.code for found in findings if severity in (None, found.severity)}


def test_the_published_pier_is_reproduced_but_for_its_friction_abeam():
    (case,) = cases()
    assert [row.what for row in case.comparisons if row.status != "agrees"] == ["Light, loaded: friction at 90° (N)"]
    assert "FAILS" not in [row.status for row in case.comparisons]


def test_the_example_holds_on_the_smallest_chain_that_is_strong_enough(itacoatiara):
    (sized,) = itacoatiara.piers
    mooring = sized.floating.mooring
    assert sized.verdict == "holds" and not itacoatiara.findings
    smaller = chain.SIZES_MM[chain.SIZES_MM.index(mooring.chain_mm) - 1]
    tension = max(line.tension for line in mooring.lines)
    assert chain.breaking_load_kn(smaller) < 3 * tension <= chain.breaking_load_kn(mooring.chain_mm)
    # Two lines at 45° take a load abeam, and no line takes more than all of it.
    assert 94.32 / math.sqrt(2) < tension < 94.32


def test_each_reported_pull_is_moorpys_at_its_span_and_level(itacoatiara):
    floating = itacoatiara.piers[0].floating
    mooring = floating.mooring
    for line in mooring.lines:
        for level, water in (("lowest", 15), ("highest", 25)):
            pull = line.pulls[level]
            height = water - 68.57 / 45
            *_, level_pull, lift, info = catenary(pull.span, height, line.length, mooring.stiffness, mooring.weight)
            assert pull.tension == pytest.approx(math.hypot(level_pull, lift), rel=1e-3)
            assert (pull.on_bed, pull.uplift) == pytest.approx((info["LBot"], 0), abs=0.1)


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_chapter_draws_a_plan_the_gz_curve_two_polars_and_the_chain(itacoatiara, language):
    assert sum(isinstance(block, Drawing) for block in flattened(list(chapter(itacoatiara, Words(language))))) == 5


def test_the_layers_and_the_document_hold_the_pier(itacoatiara, tmp_path):
    write_outputs(itacoatiara, tmp_path, report=False)

    def features(name):
        found = json.loads((tmp_path / "geojson" / f"{name}.geojson").read_text(encoding="utf-8"))["features"]
        return [feature["properties"] for feature in found]

    (hull,) = features("piers")
    assert (hull["draught_m"], hull["gm_m"], hull["load_kn"]) == pytest.approx((1.524, 0.87, 94.32), rel=2e-3)
    assert [item["number"] for item in features("anchor_lines") + features("anchors")] == [1, 2, 3, 4] * 2
    (document,) = json.loads((tmp_path / "design.json").read_text(encoding="utf-8"))["piers"]
    assert len(document["floating"]["loadings"][1]["stability"]["arms"]) == 91


def test_a_survey_gives_each_anchor_its_depth_and_the_heading_is_true(tmp_path):
    write_grid(tmp_path / "bed.tif", lambda x, y: 10 + x / 50, box=(-500, 0, 500, 1000))
    design = designed(tmp_path, pier(heading_deg=90), bathymetry=[{"path": "bed.tif", "positive": "down"}])
    (sized,) = design.piers
    assert sized.floating.depth == pytest.approx(10 - 5 / 50, abs=0.01)
    crs = navplan.crs.CRS(design.study.crs)
    for line, drawn, bearing in zip(sized.floating.mooring.lines, sized.lines, (135, 225, 315, 45), strict=True):
        (x0, y0), (x1, y1) = drawn.coords
        assert true_bearing(crs, (x0, y0), math.degrees(math.atan2(x1 - x0, y1 - y0))) == pytest.approx(
            bearing, abs=0.01
        )
        assert line.depth == pytest.approx(10 + (x1 - X0) / 50, abs=0.01)
    # The first line is from the starboard bow: to the east and the south.
    assert np.sign(np.subtract(sized.lines[0].coords[0], (X0, Y0 + 500))).tolist() == [1, -1]


def test_anchors_off_the_survey_or_in_a_channel_are_named(tmp_path):
    write_grid(tmp_path / "bed.tif", 15, box=(-1000, -500, 200, 1500))
    entry = pier(at=at(180, 500), anchoring={"lines": lines(reach=200)})
    tables = {key: study(route((0, 0), (0, 1000)))[key] for key in ("routes", "bathymetry", "vessels")}
    found = {item.code: item for item in designed(tmp_path, entry, **tables).findings}
    assert found["pier_anchor_unsurveyed"].values["lines"] == "1, 2"
    assert found["pier_in_channel"].values["route"] == "Entrance"


def test_an_anchor_in_a_berths_pocket_is_named(tmp_path):
    """The pocket lies 40 to 64 m east of the pier, and its anchors 57 m to either side."""
    quay = {"name": "Quay", "at": at(40, 500), "heading_deg": 0, "side": "port", "structure": "open"}
    tables = {"berths": [quay | {"vessels": ["coaster"], "velocity": 0.15}], "vessels": study()["vessels"]}
    design = designed(tmp_path, pier(depth=8, anchoring={"lines": lines(reach=80)}), **tables)
    (found,) = (item for item in design.findings if item.code == "pier_in_area")
    assert Words("pt").finding(found)[0].count("berço Quay") == 1


def test_a_shoal_within_its_swing_is_found_though_it_lies_clear_at_its_station(tmp_path):
    write_grid(
        tmp_path / "bed.tif",
        lambda x, y: np.where(np.hypot(x - 5, y - 500) < 2, 1, 12),
        box=(-200, 300, 200, 700),
        cell=1,
    )
    design = designed(tmp_path, pier(), bathymetry=[{"path": "bed.tif", "positive": "down"}])
    assert "pier_drifts_aground" in codes(design.findings) and verdict(design) == "unproven"


def verdict(design):
    """Of the only pier, once every output is seen to agree."""
    said = to_document(design)["piers"][0]["verdict"]
    assert said == piers_layers(design)[0].records[0]["verdict"] == piers_table(design, Words("en")).rows[0][-1]
    assert any(getattr(block, "lead", "") == f"{said.capitalize()}." for block in chapter(design, Words("en")))
    return said


@pytest.mark.parametrize(
    ("bed", "keys", "weather", "code"),
    [
        (lambda x, y: np.where(np.hypot(x - 4, y - 500) < 2, np.nan, 12), {}, BREEZE, "pier_unsurveyed"),
        (1, {"depth": 12}, BREEZE, "pier_survey_aground"),
        (12, {}, {"wind": {"speed_kn": 30}, "waves": {"hs": 0}}, "weather_missing"),
        (12, {}, BREEZE | {"waves": {"hs": 2}}, "pier_waves"),
    ],
)
def test_a_pier_that_rests_on_an_unknown_is_unproven(tmp_path, bed, keys, weather, code):
    write_grid(tmp_path / "bed.tif", bed, box=(-200, 300, 200, 700), cell=2)
    design = designed(tmp_path, pier(**keys), weather, bathymetry=[{"path": "bed.tif", "positive": "down"}])
    assert code in codes(design.findings) and verdict(design) == "unproven"


def test_a_current_between_two_angles_wanders_no_less(tmp_path):
    """From 4° off the bow it reaches 19°, so 20° is tried."""
    weather = BREEZE | {"current": {"speed_kn": 4, "towards_deg": 184}, "wind": {"speed_kn": 0}}
    design = designed(tmp_path, pier(depth=10, directions="climate"), weather)
    assert design.piers[0].floating.loadings[0].loads.worst.current_angle_deg == 20


def test_the_published_coefficient_grows_in_shallow_water_as_nbr_9782s_does():
    def coefficient(draughts):
        result = calculate("pontoon", MOORED | {"current_kn": 1, "depth": draughts * 59.27 / 45})
        assert "pier_drag_assumed" in codes(result.notes.findings)
        return result.detail.loadings[0].loads.to_current.ct

    assert [coefficient(9), coefficient(1.5)] == pytest.approx([1.26, 1.26 * 2.3 / 0.9])


def test_the_climates_directions_count_only_when_asked_for(tmp_path):
    weather = {"wind": {"speed_kn": 30, "from_deg": 180}, "current": {"speed_kn": 2, "towards_deg": 270}}
    loads = {
        directions: designed(tmp_path, pier(depth=20, heading_deg=90, directions=directions), weather)
        .piers[0]
        .floating.loadings[0]
        .loads
        for directions in ("all", "climate")
    }
    assert min(loads["all"].current_curve) > 0
    # Heading east, it has the current from ahead and the wind from starboard.
    assert ANGLES_DEG[np.nonzero(loads["climate"].current_curve)].tolist() == [0, 5, 10, 15, 345, 350, 355]
    assert ANGLES_DEG[np.nonzero(loads["climate"].wind_curve)].tolist() == list(range(75, 106, 5))


def test_a_frequency_table_gives_its_greatest_speed_and_missing_weather_is_not_calm(tmp_path):
    copy_example("florianopolis", tmp_path)
    point = tomllib.loads((tmp_path / "study.toml").read_text(encoding="utf-8"))["control_points"][0]
    design = designed(tmp_path, pier(depth=20, directions="climate"), {"wind": point["wind"]})
    floating, (station,) = design.piers[0].floating, design.control_points
    assert floating.wind_speed == station.climate["wind"].greatest > station.design_values["wind"]
    assert floating.current_speed > 0
    assert {"pier_short_record", "weather_missing", "waves_unknown"} <= codes(design.findings)


def test_a_loading_that_sinks_is_a_violation_that_every_output_survives(tmp_path):
    cargo = {"name": "<b>Ore</b> #1", "mass_t": 40, "above_keel": 2}
    loadings = [{"name": "light"}, {"name": "=1+1", "weights": [cargo]}]
    design = designed(tmp_path, pier(depth=20, loadings=loadings))
    (violation,) = design.violations
    assert (violation.code, violation.values) == (
        "pier_sinks",
        pytest.approx({"loading": "=1+1", "mass": 99.27, "most": 90}),
    )
    assert design.piers[0].verdict == "fails"
    write_outputs(design, tmp_path / "out", lang="pt")
    assert "&lt;b&gt;Ore" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "changes, violations",
    [
        ({}, set()),
        ({"mass_t": 90}, {"pier_sinks"}),
        ({"kg": 5}, {"pier_unstable", "pier_capsizes"}),
        ({"kg": 1.589, "criteria": {"gz": 0, "gz_angle_deg": 0}}, set()),
        ({"kg": 1.591, "criteria": {"gz": 0, "gz_angle_deg": 0}}, {"pier_gm"}),
        ({"free_surface_tm": 36, "criteria": {"gz": 0, "gz_angle_deg": 0}}, {"pier_gm"}),
        ({"mass_t": 76}, {"pier_gz"}),
        ({"beam": 9, "height": 1.2, "kg": 0.8}, {"pier_gz_angle"}),
        ({"from_aft": 5.9, "criteria": {"gz": 0, "gz_angle_deg": 0}}, {"pier_awash"}),
    ],
)
def test_each_fault_of_stability_is_a_violation(changes, violations):
    result = calculate("pontoon", LIGHT | changes)
    assert codes(result.notes.findings, "violation") == violations
    assert result.figures["holds"] == (not violations)
    assert json.dumps(result.document(), allow_nan=False) and list(ANSWERS["pontoon"](result, Words("pt")))


@pytest.mark.parametrize(
    "changes, code",
    [
        ({"anchoring": {"chain_mm": 8}}, "pier_chain_weak"),
        ({"anchoring": {"max_offset": 0.5}}, "pier_offset"),
        ({"anchoring": {"lines": lines(reach=30)}}, "pier_anchor_lifted"),
        ({"anchoring": {"lines": lines(depth=-3)}}, "pier_anchor_high"),
        ({"anchoring": {"lines": [line | {"from_aft": 5, "off_centre": 0} for line in lines()]}}, "pier_adrift"),
        ({"current_kn": 8}, "pier_dragged_under"),
        ({"depth": 1.5, "adverse": 0.3, "current_kn": 0}, "pier_aground"),
        ({"depth": 2, "current_ct": 1.17}, "pier_shallow_drag"),
    ],
)
def test_each_fault_of_the_anchoring_is_found(changes, code):
    assert code in codes(calculate("pontoon", MOORED | changes).notes.findings)


def test_the_lines_heel_the_pier_as_a_hand_calculation_says():
    """With slack lines to leeward: the current's couple about the deck, and each chain's lift at the deck edge."""
    anchoring = {"eccentricity": 0, "pretension_pct": 1, "lines": [lines()[0] | {"from_aft": 5, "angle_deg": 90}]}
    anchoring["lines"].append(anchoring["lines"][0] | {"off_centre": -2, "angle_deg": 270})
    anchoring["lines"] += [{"from_aft": x, "off_centre": 0, "angle_deg": angle} for x, angle in ((10, 0), (0, 180))]
    result = calculate("pontoon", MOORED | {"wind_kn": 0, "highest": 0, "anchoring": anchoring})
    mooring, load = result.detail.mooring, result.figures["design_load_kn"]
    weight, height = mooring.weight, 15 + 2 - 1.317
    lift = math.sqrt(weight * height * (weight * height + 2 * load)) - weight * height
    heel = math.degrees((load * (2 - 1.317 / 2) + 2 * lift) / (59.27 * 9.81 * 0.94))
    assert abs(mooring.riding[0].attitude.heel_deg) == pytest.approx(heel, rel=0.08)


@settings(max_examples=6)
@given(st.floats(0, 60), st.floats(0, 4), st.floats(3, 50), st.floats(0, 15), st.floats(1, 6))
def test_sized_lines_are_strong_enough_lift_no_anchor_and_balance_every_load(wind, current, depth, highest, scale):
    hull = {"length": 10 * scale, "beam": 3 * scale, "height": 2, "mass_t": 30 * scale**2, "kg": 1}
    result = calculate("pontoon", hull | {"wind_kn": wind, "current_kn": current, "depth": depth, "highest": highest})
    mooring = result.detail.mooring
    assert chain.breaking_load_kn(mooring.chain_mm) >= 3 * result.figures["tension_kn"]
    assert all(line.uplift == 0 for line in mooring.lines)
    assert max(case.imbalance for case in mooring.riding) < 1e-5 * result.figures["design_load_kn"] + 1e-4


@pytest.mark.parametrize(
    "changes, said",
    [
        ({"beam": 12}, "exceeds the length"),
        ({"height": 0}, "height"),
        ({"weights": [{"name": "Crane", "mass_t": 5, "above_keel": 2, "from_aft": 50}]}, "off a hull 10 m long"),
        ({"loadings": [{"name": "a"}, {"name": "a"}]}, "two are named 'a'"),
        ({"anchoring": {"lines": lines(off_centre=4.5)}}, "off a hull 4.5 m wide"),
        ({"anchoring": {"lines": lines(reach=50, length=40)}}, "cannot reach"),
        ({"anchoring": {"lines": lines(length=40)}}, "without 'reach'"),
        ({"control_points": ["P2"], "depth": 10}, "no control point is named 'P2'"),
        ({}, "the depth at it is unknown"),
    ],
)
def test_an_impossible_pier_is_refused(tmp_path, changes, said):
    with pytest.raises(navplan.InputError, match=said):
        designed(tmp_path, pier() | changes)


def test_a_pier_of_next_to_no_mass_is_refused():
    with pytest.raises(navplan.InputError, match=r"mass_t.*at least 0\.001"):
        calculate("pontoon", LIGHT | {"mass_t": 5e-324})


@pytest.mark.parametrize("changes", [{"wind_kn": 30}, {"wind_kn": 30, "current_kn": 1, "depth": 10}, {"highest": 3}])
def test_the_calculator_takes_nothing_as_calm_or_level_in_silence(changes):
    with pytest.raises(navplan.InputError, match="is given without"):
        calculate("pontoon", LIGHT | changes)
