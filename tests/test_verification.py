"""Checking a channel that exists: verdicts, mends, limits, controlling depths, shoals and the Japanese method."""

import copy

import geopandas
import numpy as np
import pytest
import shapely

from navplan import InputError
from navplan.exports.layers import layers
from navplan.methods import japanese
from navplan.methods.ship import complete
from navplan.study.settings import ResponseTable, WaveResponse
from navplan.study.vessel import Vessel
from studies import CALM, X0, at, codes, finding, route, run, study, term

SEA = CALM | {"waves": {"hs": 2, "tp": [8, 13], "from_deg": [100, 200]}}
BOX = [at(-60, 0), at(100, 0), at(100, 2000), at(-60, 2000)]


def test_margin_safety_factor_and_gross_clearance(tmp_path):
    allowances = {"squat": 0.6, "heel": 0, "waves": 0.4}
    design = run(
        tmp_path,
        study(route((0, 0), (0, 900), (0, 2000), depth=14, allowances=allowances, segments={2: {"depth": 13}})),
    )
    holds, fails = (part.depth.governing for part in design.parts)
    assert (holds.margin, holds.safety_factor, holds.meets_nbr_13246) == pytest.approx((0.5, 13.5 / 12, True))
    assert (fails.margin, fails.safety_factor, fails.gross_clearance_pct) == pytest.approx((-0.5, None, 100 / 12))
    assert (fails.mends.speed_kn, fails.mends.hs, fails.mends.draught, fails.mends.tide) == (None, None, 11.5, 0.5)
    assert {found.values["direction"] for found in design.violations} == {"inbound", "outbound"}
    assert "gross_clearance" in codes(design)


@pytest.mark.parametrize(("method", "depth"), [("rom", 13.85), ("japanese", 14.6)])
def test_each_mend_holds_and_one_step_less_does_not(tmp_path, method, depth):
    data = study(route(depth=depth, width=160, wave_response={"method": method}), weather=SEA)
    data["vessels"]["panamax"]["sails"] = "inbound"
    mends = run(tmp_path, data, cell=50).parts[0].depth.governing.mends
    changes = [
        (lambda new, value: new["routes"][0].update(speed_kn=value), mends.speed_kn, 0.1),
        (lambda new, value: new["control_points"][0]["waves"].update(hs=value), mends.hs, 0.05),
        (lambda new, value: new["vessels"]["panamax"].update(draught=value), mends.draught, 0.05),
        (lambda new, value: new.update(levels={"tide": value, "highest": 9}), mends.tide, -0.05),
    ]
    for change, value, step in changes:
        verdicts = []
        for tried in (value, value + step):
            change(new := copy.deepcopy(data), tried)
            verdicts.append(run(tmp_path, new, None).parts[0].depth.holds)
        assert verdicts == [True, False]


def test_controlling_depths_and_shoals_within_lopsided_limits(tmp_path):
    def bed(x, y):
        depth = np.where((x == -41) & (y == 501), 14.99, 16.0)
        return np.where((abs(x - 80) < 10) & (abs(y - 1500) < 20), 11, depth)

    design = run(tmp_path, study(route(depth=15, limits=BOX)), bed, cell=2, box=(-400, -100, 400, 2100))
    (part,) = design.parts
    assert (part.width.built, part.toe.area) == pytest.approx((160, 160 * 2000))
    assert [quarter.least.depth for quarter in part.quarters] == [14.99, 16, 16, 11]
    assert [quarter.polygon.area for quarter in part.quarters] == pytest.approx([80_000] * 4, rel=1e-3)
    bank, peak = design.routes[0].shoals
    assert (bank.height, peak.height) == pytest.approx((4, 0.01))
    assert bank.area_m2 == pytest.approx(21.2 * 41.2, rel=0.02)
    assert peak.polygon.contains(shapely.Point(at(-41, 501)))
    assert (finding(design, "shoal").severity, design.verdict(part)) == ("violation", "fails")
    assert {round(mark.at[0] - X0) for mark in design.marks if mark.side} == {-60, 100}


def test_a_channel_still_to_be_dredged_has_shoals_but_no_finding(tmp_path):
    design = run(tmp_path, study(route(depth=15, width=160)))
    assert [shoal.area_m2 for shoal in design.routes[0].shoals] == pytest.approx([160 * 2000])
    assert not design.violations
    assert "shoal" in codes(run(tmp_path, study(route(depth=15, width=160, existing=True))))


def test_the_least_width_of_the_limits_is_checked(tmp_path):
    pinched = [at(-80, -30), at(80, 30), at(80, 900), at(11, 1002.5), at(80, 1100), at(80, 2000), at(-80, 2000)]
    design = run(tmp_path, study(route(depth=15, limits=pinched)), 20.0)
    assert finding(design, "too_narrow").values["built"] == pytest.approx(91, abs=0.1)


def test_limits_from_a_file_that_the_axis_leaves(tmp_path):
    line = shapely.LineString([at(0, -900), at(0, 1500), at(1500, 3000)])
    geopandas.GeoSeries([line.buffer(70, cap_style="flat", join_style="mitre")], crs=31982).to_crs(4674).to_file(
        tmp_path / "limits.gpkg"
    )
    design = run(tmp_path, study(route((0, 0), (0, 1500), (1500, 3000), depth=15, limits="limits.gpkg")), 20.0)
    assert [part.width.built for part in design.parts[::2]] == pytest.approx([140, 140], abs=0.01)
    assert {"axis_outside_limits", "limits_unchecked"} <= codes(design)


@pytest.mark.parametrize(
    ("changes", "weather", "message"),
    [
        ({"limits": [[x + 9000, y] for x, y in BOX]}, CALM, "polygon lies wholly off the survey"),
        ({"limits": [[x + 900, y] for x, y in BOX]}, CALM, "0% of the route"),
        ({"limits": [BOX[0], BOX[2], BOX[1], BOX[3]]}, CALM, "not valid"),
        ({"limits": BOX, "width": 100}, CALM, "both limits and a width"),
        ({"wave_response": {"method": "japanese"}}, CALM | {"waves": {"hs": 1, "from_deg": [0, 90]}}, "no periods"),
        ({}, CALM | {"waves": {"hs": 1, "tp": []}}, "the range has 0 values"),
        ({"wave_response": {"z2": 1}}, CALM, "'rom' does not use it"),
    ],
)
def test_bad_checks_are_refused(tmp_path, changes, weather, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, study(route(**changes), weather=weather), cell=50)


def test_the_fitted_trapezoid_is_the_planted_one(tmp_path):
    def bed(x, y):
        trench = 16 - np.maximum(np.abs(x - 12) - 45, 0) / 4
        return np.maximum(trench, np.where(x < 0, 6, 9)) + np.random.default_rng(0).normal(0, 0.05, x.shape)

    design = run(tmp_path, study(route(depth=14, width=150, existing=True)), bed, cell=2, box=(-500, -50, 500, 2050))
    fit = design.parts[0].trapezoid
    assert (fit.width, fit.side_slope, fit.depth, fit.offset) == pytest.approx((90, 4, 16, 12), rel=0.03)
    assert "section_smaller" in codes(design)
    assert run(tmp_path, study(route(depth=14)), 20.0).parts[0].trapezoid is None


def test_wavelength_solves_the_dispersion_relation():
    period, depth = np.meshgrid(np.linspace(1, 40, 30), np.geomspace(0.05, 500, 30))
    length = japanese.wavelength(period, depth)
    assert length == pytest.approx(9.81 * period**2 / (2 * np.pi) * np.tanh(2 * np.pi * depth / length), rel=1e-9)


@pytest.mark.parametrize("angles", [(0, 80), (100, 140), (150, 180)])
def test_the_search_finds_what_a_dense_grid_finds(angles):
    ship = complete("ship", Vessel(catalogue="container, 5,100 TEU"))
    found = japanese.search(ship, 2, 14, (6, 14), angles, (3, 6), WaveResponse()).sinkage.max()
    grid = np.meshgrid(np.linspace(6, 14, 161), np.linspace(*angles, 161), np.linspace(3, 6, 31), sparse=True)
    dense = japanese.response(ship, 2, 14, *grid, WaveResponse()).sinkage.max()
    assert dense - 0.01 <= found <= dense + 0.03


def test_a_response_table_is_interpolated_and_not_extended():
    table = ResponseTable(angles_deg=[0, 90], periods=[8, 12], per_hs=[[0.1, 0.3], [0.2, 0.6]])
    values = japanese.tabled_response(table, np.array([10, 10, 13.0]), np.array([45, 91, 45.0]))
    assert values == pytest.approx([0.3, np.nan, np.nan], nan_ok=True)


def test_the_wavelength_is_taken_at_dout_and_a_following_sea_rolls_her(tmp_path):
    data = study(route(width=160, wave_response={"method": "japanese", "z2": 0.3}), weather=SEA)
    (part,) = run(tmp_path, data, 9.0, cell=50).parts
    inbound, outbound = (case.terms["waves"] for case in part.depth.cases)
    assert (part.depth.governing.direction, inbound.inputs["Dout"], outbound.value) == ("inbound", 9, 0.3)
    assert inbound.inputs["Te"] >= inbound.inputs["Tr"] - 1e-5
    assert term(part, "waves") > 2
    assert part.depth.governing.total <= part.depth.built < part.depth.governing.total + 0.11


def test_a_sector_may_span_north(tmp_path):
    (part,) = run(tmp_path, study(weather=CALM | {"waves": {"hs": 2, "from_deg": [340, 10]}}), cell=50).parts
    assert part.depth.governing.terms["waves"].inputs["from_deg"] == 340


def test_an_existing_part_with_a_gap_in_its_survey_is_unproven(tmp_path):
    def gapped(x, y):
        return np.where(abs(y - 1500) < 50, np.nan, 20.0)

    line = (0, 0), (0, 1000), (0, 2000)
    for existing, verdicts in ((True, ["holds", "unproven"]), (False, ["holds", "holds"])):
        design = run(tmp_path, study(route(*line, depth=15, width=160, existing=existing)), gapped)
        assert [record["verdict"] for record in layer_of(design, "channel").records] == verdicts


def test_a_part_fails_by_any_violation_of_its_own(tmp_path):
    design = run(tmp_path, study(route((0, 0), (0, 2000), (400, 2200))), 20.0)
    assert codes(design, "violation") == {"arc_does_not_fit"}
    assert [record["verdict"] for record in layer_of(design, "channel").records] == ["holds", "fails", "holds"]


def layer_of(design, name):
    return next(layer for layer in layers(design) if layer.name == name)


def test_the_survey_is_checked_under_an_anchorage_and_a_berth_too(tmp_path):
    def bed(x, y):
        return np.where((y == 1005) & ((x == 1005) | (x == -505)), 15.0, 20.0)

    berth = {
        "name": "B",
        "at": at(-520, 1000),
        "heading_deg": 0,
        "side": "port",
        "vessels": ["coaster"],
        "structure": "open",
    }
    berth["velocity"] = 0.1
    anchorage = {"name": "A", "at": at(1000, 1000), "vessel": "coaster"}
    design = run(tmp_path, study(anchorages=[anchorage], berths=[berth]), bed)
    assert {str(found.place) for found in design.findings if found.code == "spikes"} == {"anchorage A", "berth B"}
