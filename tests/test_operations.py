"""Windows and availability against closed forms, and against the deterministic design run again."""

import json
import subprocess
import sys

import numpy as np
import pytest

from navplan import InputError
from navplan.readers.cells import COMPASS
from navplan.recent import Recent
from navplan.units import KNOT
from navplan_maps import write_outputs
from studies import CALM, COASTER, PANAMAX, at, codes, finding, route, run, save, study
from tides import BOX, FIXED, NEED, minutes, sailing, states, tidal, write_record

TRANSIT_MIN = 2000 / (10 * KNOT) / 60
SEA = CALM | {"waves": {"hs": 2.0, "from_deg": 90}, "wind": {"speed_kn": 20, "from_deg": 60}}


def window_min(tide):
    """For how long 1 + cos stays above a level, in each 12 hours."""
    return 720 * np.arccos(tide - 1) / np.pi


@pytest.mark.parametrize("tide", [0.3, 1.0, 1.8])
def test_windows_under_a_sine_are_the_time_above_the_level_less_the_transit(tmp_path, tide):
    design = tidal(tmp_path, route(depth=NEED - tide, allowances=FIXED), step_min=1)
    found, expected = sailing(design), window_min(tide) - TRANSIT_MIN
    assert found.least_tide.value == pytest.approx(tide)
    assert found.windows.median_h * 60 == pytest.approx(expected, abs=2)  # One step, and her minutes rounded up.
    assert found.windows.longest_wait_h * 60 == pytest.approx(720 - expected, abs=2)
    assert found.windows.count == 21  # The period starts and ends at high water.
    assert found.available_pct == found.windows.open_pct == pytest.approx(100 * expected / 720, abs=0.28)
    assert found.downtime_pct["clearance"] == pytest.approx(100 - found.available_pct)


def test_a_bar_is_judged_when_the_ship_is_over_it(tmp_path):
    """At 1 kn she is over the first 286 m for 9 minutes: at once inbound, and after 56 minutes outbound."""
    way = route(depth=12.5, speed_kn=1, allowances=FIXED)
    design = tidal(tmp_path, way, bed=lambda x, y: np.where(y < 250, 10, 20), step_min=1, days=2)
    for index, (reached, left) in enumerate([(0, 9.3), (55.5, 64.8)]):
        (closed,) = np.nonzero(states(design, index)[:720] != "open")
        assert (closed[0], closed[-1]) == pytest.approx((180 - left, 540 - reached), abs=1.5)


def test_an_existing_channel_is_sailed_as_surveyed(tmp_path):
    def bed(x, y):
        return np.where(np.hypot(x, y - 1000) < 20, 12.5, 14)

    found = [
        tidal(tmp_path, route(depth=13.5, allowances=FIXED, existing=flag), bed=bed, days=2) for flag in (False, True)
    ]
    assert [sailing(design).least_tide.value for design in found] == pytest.approx([0, 1], abs=1e-6)
    assert [sailing(design).available_pct for design in found] == pytest.approx([100, 50], abs=1.5)


def test_a_bank_that_dries_can_be_crossed_on_a_great_tide(tmp_path):
    times = minutes(289, 10)
    path = write_record(tmp_path / "gauge.csv", times, height_m=5 + 5 * np.cos(np.arange(289) * np.pi / 36))
    way = route(vessels=["coaster"], existing=True, allowances=FIXED)
    design = tidal(tmp_path, way, bed=lambda x, y: np.where(abs(y - 900) < 50, -1, 9), tide={"path": path}, days=2)
    assert sailing(design).least_tide.value == pytest.approx(6 + 0.5 + 1 + 1)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"squat": "barrass3", "water": "fresh", "allowances": {"net_ukc_rule": "captaincy"}},
        {"assumed_depth": 15},
        {"waypoints": [at(0, 0), at(0, 1000), at(200, 2000)]},
    ],
)
def test_the_tide_needed_is_the_one_at_which_the_deterministic_design_begins_to_hold(tmp_path, settings):
    way, levels = route(**{"depth": 14.0, "depth_step": 0.01} | settings), {"adverse": 0.3, "highest": 5}
    large = {"path": "s2.csv", "mean_level": 1.4, "phase_zone": 0}
    design = tidal(tmp_path, way, weather=SEA, days=1, tide=large, tables={"levels": levels})
    needed = max(sailing(design, index).least_tide.value for index in (0, 1))
    assert 0.4 < needed < 2.4
    for tide, holds in ((needed + 0.006, True), (needed - 0.006, False)):
        again = run(tmp_path, study(way, weather=SEA, levels=levels | {"tide": tide}), None)
        assert all(part.depth.holds for part in again.parts) == holds


def test_a_channel_sized_for_the_lowest_tide_is_always_open(tmp_path):
    design = tidal(tmp_path, weather=SEA, days=2)
    assert [sailing(design, index).available_pct for index in (0, 1)] == [100, 100]
    depth = design.parts[0].depth
    inbound = next(case for case in depth.cases if case.direction == "inbound")
    assert sailing(design).risk.margin == pytest.approx(depth.built - inbound.total)
    assert {"tide_without_weather", "downtime_uncounted", "period_short"} <= codes(design)


def test_the_surge_takes_the_place_of_the_adverse_level(tmp_path):
    way, tide = route(depth=13, allowances=FIXED), {"path": "s2.csv", "mean_level": 1.0, "phase_zone": 0}
    gauge = {"path": write_record(tmp_path / "g.csv", minutes(49, 60), height_m=1 + np.cos(np.arange(49) * np.pi / 6))}
    for given, expected in ((tide, 0.7), (tide | {"surge": 0.4}, 0.9), (gauge, 0.5)):
        found = sailing(tidal(tmp_path, way, tide=given, days=2, tables={"levels": {"adverse": 0.2}}))
        assert found.least_tide.value == pytest.approx(expected)
        assert found.available_pct == pytest.approx(100 * (window_min(expected) - TRANSIT_MIN) / 720, abs=1.5)


def test_a_bridge_closes_it_at_high_water(tmp_path):
    bridge = {"name": "B", "line": [at(-400, 1000), at(400, 1000)], "height_above_datum": 43.5, "clearance": 2}
    tables = {"bridges": [bridge], "vessels": {"panamax": PANAMAX | {"air_draught": 40}}}
    found = sailing(tidal(tmp_path, route(depth=13, allowances=FIXED), step_min=1, days=2, tables=tables))
    assert found.downtime_pct["air_draught"] == pytest.approx(100 * window_min(1.5) / 720, abs=0.2)
    assert sum(found.downtime_pct.values()) + found.available_pct == pytest.approx(100)


def test_a_recorded_gale_closes_it_while_it_blows_and_a_gap_is_not_judged(tmp_path):
    hours = np.delete(np.arange(241), np.arange(101, 124))
    speed, coming = np.where((hours >= 48) & (hours <= 72), 40, 5), np.where(hours <= 60, 90, 0)
    columns = {"wind speed (kn)": speed, "wind direction": coming}
    weather = CALM | {"wind": write_record(tmp_path / "wind.csv", minutes(241, 60)[hours], **columns)}
    way = route(depth=14, allowances=FIXED)

    def hours_of(state, unknown_h=24, **keys):
        design = tidal(tmp_path, way, weather=weather, **keys)
        assert sailing(design).windows.unknown_pct == pytest.approx(100 * unknown_h / 240, abs=0.2)
        return tuple(np.flatnonzero(states(design) == state)[[0, -1]] / 6)

    assert hours_of("wind", cross_wind_kn=22.5) == pytest.approx((47.5, 60.4), abs=0.2)  # It backs ahead at 60 h.
    assert hours_of("wind", wind_kn=22.5, weather_zone=-3)[1] == pytest.approx(72.5, abs=0.2)  # It says UTC.
    (tmp_path / "wind.csv").write_text((tmp_path / "wind.csv").read_text().replace(" (UTC)", ""))
    assert hours_of("wind", 27, wind_kn=22.5, weather_zone=-3)[1] == pytest.approx(75.5, abs=0.2)


def write_table(path, unit, rows):
    sectors = [point.upper() for point in COMPASS]
    lines = [[f"{low}-{high}", *(str(counts.get(name, 0)) for name in sectors)] for (low, high), counts in rows.items()]
    path.write_text("\n".join([f"speed_{unit}," + ",".join(sectors), *map(",".join, lines)]))
    return path.name


def test_frequency_tables_are_combined_as_independent(tmp_path):
    """Wind passes 25 kn for half of its top class, or 10 %. Only the current across, 5 %, passes its limit."""
    wind = write_table(tmp_path / "wind.csv", "kn", {(0, 20): {"N": 80}, (20, 30): {"S": 20}})
    current = write_table(tmp_path / "current.csv", "kn", {(0, 1): {"N": 85}, (1.5, 2): {"S": 10, "E": 5}})
    weather, way = CALM | {"wind": wind, "current": current}, route(depth=12.5, allowances=FIXED)
    design = tidal(tmp_path, way, weather=weather, cross_current_kn=1, vessels={"panamax": {"wind_kn": 25}})
    found = sailing(design)
    assert (found.alone_pct["wind"], found.alone_pct["cross_current"]) == pytest.approx((10, 5))
    assert found.available_pct == pytest.approx(found.windows.open_pct * 0.9 * 0.95)
    assert "taken_as_independent" in codes(design)
    assert finding(design, "target_unreachable").values["best_pct"] == pytest.approx(85.5)


def test_the_wave_allowance_follows_the_sea_in_a_record_and_in_its_frequencies(tmp_path):
    """Each sea opens it for as long as that sea does as a design value; the record is half of each."""
    way = route(depth=13.5, width=150)

    def available(waves):
        return sailing(tidal(tmp_path, way, weather=CALM | {"waves": waves}, hs=5)).available_pct

    each = [available({"hs": hs, "from_deg": 90}) for hs in (1.0, 2.5)]
    assert each[0] > each[1] + 20 > 25
    heights = np.where(np.arange(1441) < 720, 1.0, 2.5)
    dated = write_record(tmp_path / "waves.csv", minutes(1441, 10), hs=heights, mwd=0 * heights + 90)
    long_ago = minutes(1441, 10) - np.timedelta64(900, "D")
    other = write_record(tmp_path / "old.csv", long_ago, hs=heights, mwd=0 * heights + 90)
    assert [available(dated), available(other)] == pytest.approx([np.mean(each)] * 2, abs=0.3)


@pytest.fixture(scope="module")
def traded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("traded")
    way = route(vessels=["panamax", "coaster"], width=150)
    return folder, way, tidal(folder, way, weather=SEA, bed=lambda x, y: 10 + y / 1000, target_pct=60)


def test_each_option_is_what_designing_at_that_depth_gives(traded):
    folder, way, design = traded
    trade = design.operations.routes[0].trade_off
    assert next(option.volume_m3 for option in trade.options if not option.change) == design.dredging.total_m3
    for depth, meets in ((trade.least.depth, True), (trade.least.depth - 0.1, False)):
        again = tidal(folder, way | {"depth": depth}, weather=SEA, bed=None)
        worst = min(found.available_pct for found in again.operations.routes[0].sailings)
        assert (worst >= 60) == meets
        if meets:
            assert worst == pytest.approx(trade.least.available_pct)
            assert again.dredging.total_m3 == pytest.approx(trade.least.volume_m3, rel=0.002)


def test_a_deeper_pocket_keeps_its_ground_at_every_depth_of_the_channel(tmp_path):
    quay = {"name": "Quay", "at": at(-50, 1000), "heading_deg": 358.873, "side": "port", "structure": "open"}
    quay |= {"vessels": ["coaster"], "velocity": 0.15, "length": 200, "pocket_width": 40, "depth": 20}
    way = route(width=100, side_slope=0, allowances=FIXED)
    options = tidal(tmp_path, way, days=1, tables={"berths": [quay]}).operations.routes[0].trade_off.options
    floor = 2000 * 100 - 200 * 40
    assert [option.volume_m3 for option in options] == pytest.approx(
        [floor * (option.depth + 0.4 - 10) for option in options], rel=1e-4
    )
    assert options[-1].change > 0 > options[0].change


def test_the_design_levels_are_held_against_the_tide_and_its_surge(tmp_path):
    """The tide runs from 0 to 2 m, and from -0.4 to 2.4 m with its surge."""

    def designed(anchorages, **levels):
        tide = {"path": "s2.csv", "mean_level": 1.0, "phase_zone": 0, "surge": 0.4}
        return tidal(tmp_path, route(allowances=FIXED), tide=tide, days=1, tables={"levels": levels, **anchorages})

    room = {"anchorages": [{"name": "Roads", "at": at(300, 1000), "vessel": "coaster"}]}
    short = designed(room, adverse=0.1, highest=2.0)
    assert finding(short, "tide_above_highest").values["tide"] == pytest.approx(2.4, abs=0.001)
    assert finding(short, "tide_below_adverse").values["fall"] == pytest.approx(0.4, abs=0.001)
    for design in (designed(room, adverse=0.4, highest=2.4), designed({}, adverse=0.1, highest=2.4)):
        assert not codes(design) & {"tide_above_highest", "tide_below_adverse"}


def test_the_least_depth_under_a_sine_has_its_closed_form(tmp_path):
    design = tidal(tmp_path, route(width=100, side_slope=0, allowances=FIXED), target_pct=40)
    least = design.operations.routes[0].trade_off.least
    tide = 1 + np.cos(np.pi * (0.4 + TRANSIT_MIN / 720))
    assert least.depth == pytest.approx(np.ceil(10 * (NEED - tide)) / 10)
    assert least.volume_m3 == pytest.approx(2000 * 100 * (least.depth + 0.4 - 10))


def test_the_greatest_draught_and_speed_hold_on_the_existing_bed_and_no_more_does(tmp_path):
    def bed(x, y):
        return np.where(abs(x) < 120, 14.5, 6)

    way = route(width=150, depth=14.5, depth_step=0.01, speed_kn=8)
    most = sailing(tidal(tmp_path, way, bed=bed, weather=SEA, days=2)).greatest
    assert most.draught_at_high_water.value > most.draught.value + 1.5

    def holds(draught=12.0, **changes):
        vessels = {"panamax": PANAMAX | {"draught": draught, "sails": "inbound"}}
        return run(tmp_path, study(way | changes, weather=SEA, vessels=vessels), None).parts[0].depth.holds

    assert [holds(most.draught.value + more) for more in (0, 0.05)] == [True, False]
    assert [holds(speed_kn=most.speed_kn.value + more) for more in (0, 0.1)] == [True, False]


def test_unsurveyed_water_is_never_taken_as_deep(tmp_path):
    def bed(x, y):
        return np.where(abs(y - 1000) < 60, np.nan, 30)

    design = tidal(tmp_path, route(depth=12.5, allowances=FIXED), bed=bed, days=2)
    assert sailing(design).available_pct == pytest.approx(50, abs=1.5)
    assert "greatest_unsurveyed" in codes(design, "warning")


def test_a_channel_far_too_shallow_is_shut_and_says_what_would_open_it(tmp_path):
    found = tidal(tmp_path, route(existing=True), bed=-2.0, days=1)
    assert (sailing(found).available_pct, sailing(found).risk.per_transit) == (0, None)
    assert 2 + 12.5 < sailing(found).least_tide.value < 2 + 15
    assert found.operations.routes[0].trade_off.options[-1].change < 1


def test_a_bed_that_is_deep_enough_needs_no_dredging_whatever_its_stated_depth(tmp_path):
    way = route((0, 0), (0, 1000), (0, 2000), depth=16, allowances=FIXED, segments={1: {"depth": 11}})
    trade = tidal(tmp_path, way, bed=14.0, days=1).operations.routes[0].trade_off
    assert (trade.least.volume_m3, trade.least.available_pct, trade.met_undredged) == (0, 100, True)


def test_a_vessel_sails_only_her_own_segments_and_directions(tmp_path):
    way = route((0, 0), (0, 1000), (0, 2000), vessels=["panamax", "coaster"], segments={2: {"vessels": ["coaster"]}})
    vessels = {"panamax": PANAMAX | {"sails": "outbound"}, "coaster": COASTER}
    found = tidal(tmp_path, way, days=1, tables={"vessels": vessels}).operations.routes[0].sailings
    assert [(item.vessel, item.direction, round(item.transit_min / TRANSIT_MIN, 2)) for item in found] == [
        ("panamax", "outbound", 0.5),
        ("coaster", "inbound", 1),
        ("coaster", "outbound", 1),
    ]


def test_a_zone_of_the_wrong_sign_and_a_tide_about_its_mean_are_doubted(tmp_path):
    design = tidal(tmp_path, tide={"path": "s2.csv", "mean_level": 0, "phase_zone": 3}, days=1)
    assert {"tide_zone", "tide_datum"} <= codes(design, "warning")


def test_a_period_outside_the_tides_record_is_refused(tmp_path):
    gauge = write_record(tmp_path / "g.csv", minutes(49, 60), height_m=1 + np.cos(np.arange(49) * np.pi / 6))
    with pytest.raises(InputError, match="outside the period"):
        tidal(tmp_path, tide={"path": gauge}, start="2020-01-01")


@pytest.mark.parametrize(("lang", "title"), [("en", "Tidal windows"), ("pt", "Janelas de maré")])
def test_the_outputs_hold_every_window(tmp_path, lang, title):
    tide = {"path": "s2.csv", "mean_level": 1.0, "phase_zone": 0, "time_zone": -3}
    design = tidal(tmp_path, route(depth=12.45, allowances=FIXED), tide=tide, days=2)
    write_outputs(design, out := tmp_path / "out", lang=lang)
    document = json.loads((out / "design.json").read_bytes())["operations"]
    assert sum(document["routes"][0]["sailings"][0]["windows"]["runs"][::2]) == document["period"]["departures"] == 288
    rows = (out / "annexes/windows.csv").read_text(encoding="utf-8-sig").splitlines()[1:]
    assert len(rows) == sum(found.windows.count for found in design.operations.routes[0].sailings)
    assert any("2025-01-01 18:10" in row and "2025-01-01 23:40" in row for row in rows)  # About 00:00 UTC.
    assert title in (out / "report.html").read_text(encoding="utf-8")
    assert (out / "geojson/availability.geojson").is_file()


def test_a_study_that_asks_for_none_of_it_loads_none_of_it(tmp_path):
    path = save(tmp_path, study(), box=BOX)
    script = "import sys, navplan; navplan.design(navplan.load_study(sys.argv[1])); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, check=True).stdout
    ours = {name for name in loaded.split() if name.startswith(("navplan.operations.", "hatyan", "pypdfium2"))}
    assert ours == {"navplan.operations.operate"}
    assert ".tide" not in loaded


def test_a_given_squat_or_an_assumed_depth_does_not_flatter_what_the_bed_allows(tmp_path):
    """The formulas give her more than 0.5 m at 10 kn, so she may keep her design speed and no more."""

    def most(bed, **settings):
        return sailing(tidal(tmp_path, route(**settings), bed=bed, days=1)).greatest

    assert most(13.55, allowances=FIXED).speed_kn.value == 10
    assert most(9, assumed_depth=16, width=150).draught.value == most(9, width=150).draught.value


def test_a_design_that_counts_on_a_tide_that_is_not_given_is_warned(tmp_path):
    for tide in (0, 1.5):
        design = tidal(tmp_path, tide=False, tables={"levels": {"tide": tide, "highest": 2}})
        assert ("tide_taken_as_steady" in codes(design, "warning")) == bool(tide)


def test_a_route_is_sailed_again_only_when_something_of_its_own_has_changed(tmp_path, monkeypatch):
    def designed(east=400, bed=13.0, gale=20, **keys):
        wind = write_table(tmp_path / "wind.csv", "kn", {(0, 20): {"N": 100 - gale}, (20, 30): {"S": gale}})
        other = route((400, 0), (east, 1900), name="Other", vessels=["coaster"])
        tables = {"routes": [route(depth=12.5, allowances=FIXED), other]}
        keys = {"days": 1, "wind_kn": 25} | keys
        return tidal(tmp_path, weather=CALM | {"wind": wind}, bed=bed, tables=tables, **keys)

    first, moved = designed(), designed(east=300)
    assert sailing(moved) is sailing(first)
    for change in ({"bed": 12.9}, {"gale": 30}, {"wind_kn": 22}):
        assert sailing(designed(**change)).available_pct < sailing(first).available_pct
    monkeypatch.setattr("navplan.operations.memory.kept", Recent(1))
    monkeypatch.setattr("navplan.metocean.climate._events", Recent(0))
    afresh = designed(east=300)
    assert (afresh.operations, afresh.findings) == (moved.operations, moved.findings)
    assert afresh.assumptions == moved.assumptions
