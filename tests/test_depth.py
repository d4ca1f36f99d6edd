"""Depth, sections and conditions through the pipeline, against hand calculations."""

import math

import numpy as np
import pytest

from studies import CALM, COASTER, PANAMAX, at, codes, finding, route, run, study, term

KNOT = 1852 / 3600
DEEP = 40.0


def yoshimura(h, knots=10, blockage=0):
    c = 0.66 * 32.2 / 283
    return ((0.7 + 18 / h) * c + 180 / h * c**3) * (knots * KNOT / (1 - blockage)) ** 2 / 9.81


def conditions(part):
    return {item.variable: item for item in part.conditions}


def test_the_required_depth_is_the_least_that_holds(tmp_path):
    (part,) = run(tmp_path, study(route(squat="yoshimura", allowances={"net_ukc": 1.0})), 8.0).parts

    def needed(h):  # In a trench W wide with 1:5 slopes.
        return 13 + yoshimura(h, blockage=0.98 * 32.2 * 12 / (part.width.built * h + 5 * h**2))

    built = part.depth.built
    assert needed(built) <= built
    assert needed(built - 0.1) > built - 0.1
    assert part.depth.governing.total == pytest.approx(needed(built))
    assert part.depth.governing.last_failure.total == pytest.approx(needed(built - 0.1))
    assert part.depth.dredge_level == pytest.approx(built + 0.4)


def test_the_requirement_goes_on_holding_at_every_greater_depth(tmp_path):
    """Barrass3 enters at h/T = 1.1 and lifts the requirement above depths that held without it."""
    data = study(route(speed_kn=9, width=70, side_slope=0.5, allowances={"net_ukc": 0.2}))
    data["vessels"]["panamax"] |= {"block_coefficient": 0.52, "draught": 18, "beam": 40}
    required = run(tmp_path, data, 5.0).parts[0].depth.required

    def holds(depth):
        data["routes"][0]["depth"] = depth
        return run(tmp_path, data, None).parts[0].depth.governing.total <= depth

    data["routes"][0]["allowances"]["draught_uncertainty"] = 0
    assert all(holds(round(required + more, 1)) for more in (0, 0.1, 0.5, 2, 10))
    assert not holds(round(required - 0.1, 1))


def test_every_allowance_adds_up(tmp_path):
    allowances = {
        "draught_uncertainty": 0.15,
        "squat": 0.7,
        "heel": 0.2,
        "waves": 0.9,
        "net_ukc_rule": "captaincy",
        "siltation": 0.5,
    }
    data = study(
        route(water="fresh", bottom="rock", allowances=allowances, depth_step=0.01),
        levels={"adverse": 0.4, "tide": 1.0, "highest": 1.5},
    )
    (part,) = run(tmp_path, data).parts
    water = (12 + 0.15 + 0.36 + 0.7 + 0.2 + 0.9) / 0.92  # The net clearance is 8 % of the water depth.
    assert part.depth.required == pytest.approx(math.ceil(100 * (water + 0.4 - 1.0)) / 100)
    assert sum(item.value for item in part.depth.governing.terms.values()) == pytest.approx(part.depth.governing.total)
    assert part.depth.dredge_level - part.depth.built == pytest.approx(0.9)


def test_the_manoeuvrability_margin_tops_up_a_small_clearance(tmp_path):
    (part,) = run(tmp_path, study(route(allowances={"net_ukc": 0.2, "squat": 0.5}))).parts
    assert (term(part, "manoeuvring"), part.depth.required) == pytest.approx((0.4, 13.1))


def test_assumed_depth_is_evaluated_once_and_never_sets_the_width(tmp_path):
    design = run(tmp_path, study(route(squat="yoshimura", assumed_depth=20)), DEEP)
    (part,) = design.parts
    assert part.depth.required == pytest.approx(12.6 + yoshimura(20))
    assert part.width.terms["depth"].value == pytest.approx(0.2 * 32.2)
    assert "assumed_too_deep" in codes(design, "warning")


def test_given_figures_are_built_and_checked(tmp_path):
    design = run(tmp_path, study(route(depth=12.5, width=80)))
    assert (design.parts[0].depth.built, design.parts[0].width.built) == (12.5, 80)
    assert {"too_shallow", "too_narrow"} <= codes(design, "violation")
    assert not run(tmp_path, study(route(depth=16, width=200))).violations


def test_a_depth_less_than_the_draught_is_a_violation_with_finite_figures(tmp_path):
    design = run(tmp_path, study(route(depth=2, width=10)), 1.0)
    assert math.isfinite(design.parts[0].depth.governing.total)
    assert {"too_shallow", "supercritical"} <= codes(design, "violation")


def test_one_vessel_may_govern_depth_and_another_width(tmp_path):
    data = study(route(vessels=["panamax", "barge"]))
    data["vessels"]["barge"] = COASTER | {"loa": 200, "lpp": 195, "beam": 50}
    (part,) = run(tmp_path, data).parts
    assert (part.depth.governing.vessel, part.width.vessel, len(part.depth.cases)) == ("panamax", "barge", 4)


def test_head_and_following_seas_are_not_confused(tmp_path):
    weather = CALM | {"waves": {"hs": 2, "tp": 9, "from_deg": 0}, "wind": {"speed_kn": 30, "from_deg": 45}}
    (part,) = run(tmp_path, study(weather=weather)).parts
    cases = {case.direction: case.terms for case in part.depth.cases}
    assert [cases[way]["waves"].inputs["ψ"] for way in ("inbound", "outbound")] == pytest.approx([1.1, 178.9], abs=0.1)
    assert cases["inbound"]["heel"].value != cases["outbound"]["heel"].value
    assert term(part, "heel") == max(terms["heel"].value for terms in cases.values())


def test_a_vessel_may_sail_one_way_only(tmp_path):
    (part,) = run(tmp_path, study(vessels={"panamax": PANAMAX | {"sails": "outbound"}})).parts
    assert [case.direction for case in part.depth.cases] == ["outbound"]


def test_conditions_are_resolved_on_the_true_bearing(tmp_path):
    """Grid north is 358.873° here, which takes this current across the 0.2 kn bound."""
    weather = CALM | {"current": {"speed_kn": 3, "towards_deg": 3}}
    data = study(route((0, 5000), (0, 6000)), weather=weather)
    (part,) = run(tmp_path, data, box=(-1000, 4000, 1000, 7000)).parts
    assert part.bearing_deg == pytest.approx(358.873, abs=0.001)
    assert conditions(part)["cross_current"].value == pytest.approx(3 * math.sin(math.radians(4.127)), abs=0.001)
    assert conditions(part)["cross_current"].adopted == "low"


def test_the_worst_near_point_governs_unless_points_are_named(tmp_path):
    points = [
        {"name": name, "at": at(*place), **CALM, "wind": {"speed_kn": knots}}
        for name, place, knots in (("A", (0, 100), 10), ("B", (900, 1900), 20), ("Far", (9000, 0), 40))
    ]
    wind = conditions(run(tmp_path, study(control_points=points)).parts[0])["cross_wind"]
    assert (wind.control_point, wind.value) == ("B", 20)
    named = run(tmp_path, study(route(control_points=["A"]), control_points=points)).parts[0]
    assert conditions(named)["cross_wind"].adopted == "mild"
    assert "control_point_far" in codes(run(tmp_path, study(control_points=points[2:])))


def test_a_pinned_class_is_used_and_the_computed_one_kept(tmp_path):
    design = run(tmp_path, study(route(classes={"cross_wind": "mild"}), weather=CALM | {"wind": {"speed_kn": 55}}))
    wind = conditions(design.parts[0])["cross_wind"]
    assert (wind.adopted, wind.computed, design.parts[0].width.terms["cross_wind"].inputs["k"]) == (
        "mild",
        "strong",
        0.2,
    )
    assert {"class_pinned_milder", "beyond_table"} <= codes(design, "warning")


def test_missing_weather_is_never_taken_as_calm(tmp_path):
    calm, unknown = (run(tmp_path, study(weather=weather)) for weather in (CALM, None))
    assert unknown.parts[0].width.built > calm.parts[0].width.built
    assert unknown.parts[0].depth.built > calm.parts[0].depth.built
    assert sum(found.code == "weather_missing" for found in unknown.findings) == 3


def test_a_tables_design_sea_gives_the_motion_exceeded_one_per_cent_of_the_time(tmp_path):
    """Rare high head seas and common lower beam seas, against a Monte Carlo draw."""
    (tmp_path / "waves.csv").write_text(
        "hs_m,N,NE,E,SE,S,SW,W,NW\n0-1,500,0,0,0,0,0,0,0\n1-2,0,0,480,0,0,0,0,0\n2-2.2,20,0,0,0,0,0,0,0\n"
    )
    (part,) = run(tmp_path, study(route(vessels=["coaster"], depth=10), weather=CALM | {"waves": "waves.csv"})).parts
    random = np.random.default_rng(0)
    hs, angle = random.uniform(1, 2, 480_000), 90 - np.abs(random.uniform(-22.5, 22.5, 480_000) + 1.1)
    c2 = np.interp(hs, [1, 1.5, 2], [0.146, 0.198, 0.242])
    motion = hs * 2.547 * c2 * 1.35 * np.interp(angle, [35, 90], [1.4, 1.7])
    assert term(part, "waves") == pytest.approx(np.sort(motion)[-10_000], rel=0.003)
    assert conditions(part)["waves"].value == pytest.approx(2.1)


@pytest.mark.parametrize(
    ("speed_kn", "code", "severity"), [(13, "froude_high", "warning"), (24, "supercritical", "violation")]
)
def test_high_speed(tmp_path, speed_kn, code, severity):
    design = run(tmp_path, study(route(vessels=["coaster"], speed_kn=speed_kn, depth=9)), DEEP)
    assert (finding(design, code).severity, finding(design, code).values["speed_kn"]) == (severity, 12.7)


def test_critical_speed_in_a_narrow_canal(tmp_path):
    design = run(
        tmp_path,
        study(route(speed_kn=12, depth=15, width=80, side_slope=1)),
        lambda x, y: np.where(abs(x) < 40, 15, -2),
    )
    assert design.parts[0].sections[3].type == "canal"
    assert "critical_speed" in codes(design, "violation")


def test_a_bend_heels_the_ship_and_is_no_shallower_than_its_neighbours(tmp_path):
    design = run(tmp_path, study(route((0, 0), (0, 1500), (1000, 3000), segments={2: {"speed_kn": 6}})))
    first, bend, second = design.parts
    assert term(first, "heel") == 0
    assert term(bend, "heel") == pytest.approx(
        0.9 * 16.1 * math.sin(1.7 * 5.744 * 26.465 / (9.81 * 1764 * 1.288)), rel=1e-3
    )
    assert bend.depth.built > first.depth.built > second.depth.built
    assert bend.width.required == pytest.approx(max(first.width.required, second.width.required) + 294 / 48 + 12.88)


def test_a_cap_on_heel_is_reported_when_it_bites(tmp_path):
    design = run(tmp_path, study(route(heel={"cap": 0.1, "turning_everywhere": True})))
    assert term(design.parts[0], "heel") == 0.1
    assert "heel_capped" in codes(design)


def trench(x, y):
    return np.where(np.abs(x) < 100, 18.0, np.where(x < 0, 6.0, 10.0))


def test_section_of_a_trench(tmp_path):
    (part,) = run(tmp_path, study(route(depth=15, width=150)), trench).parts
    assert [section.station for section in part.sections] == list(range(0, 2001, 100))
    section = part.sections[5]
    assert (section.mean_depth, section.overbank_port, section.overbank_starboard) == pytest.approx((18, 6, 10))
    assert (section.outside_depth, section.trench_height, section.area) == pytest.approx((8, 10, 150 * 18 + 5 * 18**2))
    assert (section.blockage, section.type) == (pytest.approx(0.98 * 32.2 * 12 / 4320), "restricted")
    assert section.line.length >= 1000


def test_the_most_restricted_section_governs_squat(tmp_path):
    design = run(
        tmp_path, study(route(depth=15, width=150, squat="yoshimura")), lambda x, y: np.where(abs(y - 1200) < 50, 5, 16)
    )
    (part,) = design.parts
    assert {section.type for section in part.sections} == {"restricted", "unrestricted"}
    assert part.depth.governing.station == 1200
    assert term(part, "squat") == pytest.approx(yoshimura(15, blockage=378.672 / (150 * 15 + 5 * 225)))


def test_a_survey_that_stops_short_of_the_overbank(tmp_path):
    design = run(
        tmp_path, study(route(depth=15, width=160)), lambda x, y: np.where((x > -70) & (x < 130), trench(x, y), np.nan)
    )
    section = design.parts[0].sections[5]
    assert (section.overbank_port, section.overbank_starboard, section.overbanks_surveyed) == (0, 10, (False, False))
    assert "overbank_unsurveyed" in codes(design, "warning")


def test_basins_anchorages_and_bridges(tmp_path):
    data = study(
        route(vessels=["coaster"], exposure="inner", width=80),
        weather=CALM | {"waves": {"hs": 1.6}},
        levels={"highest": 2},
        basins=[
            {"name": "Own", "at": at(0, 2000), "vessel": "coaster", "tugs": True},
            {"name": "Big", "at": at(0, 0), "vessel": "panamax", "diameter": 500},
        ],
        anchorages=[
            {"name": "A", "at": at(1000, 1000), "vessel": "coaster"},
            {"name": "B", "at": at(300, 1000), "vessel": "panamax"},
        ],
        bridges=[
            {"name": "Low", "line": [at(-200, 900), at(200, 900)], "height_above_datum": 22.9, "span": 60},
            {"name": "High", "line": [at(-200, 1100), at(200, 1100)], "height_above_datum": 23},
            {"name": "Aside", "line": [at(500, 0), at(600, 0)], "height_above_datum": 5},
        ],
    )
    data["vessels"]["coaster"]["air_draught"] = 20
    design = run(tmp_path, data)
    own, big = design.basins
    assert (own.diameter, own.depth, own.side_slope) == (200, design.parts[0].depth.built, 5)
    assert big.depth > 12.6
    assert design.anchorages[0].radius == pytest.approx(100 + 5 * 12 + 30)
    assert [(crossing.available, crossing.required.value) for crossing in design.bridges] == [(20.9, 21), (21, 21)]
    assert {(found.code, found.place.name) for found in design.violations} == {
        ("basin_small", "Big"),
        ("anchorage_shallow", "B"),
        ("air_draught", "Low"),
        ("span_narrow", "Low"),
    }
    assert {"basin_exposed", "anchorage_in_channel", "bridge_uncrossed", "inner_untabled"} <= codes(design, "warning")
    del data["vessels"]["coaster"]["air_draught"]
    assert "air_draught_unknown" in codes(run(tmp_path, data), "warning")


def test_a_control_point_in_a_long_bend_counts(tmp_path):
    rough = {
        "name": "Bend",
        "at": at(820, 2180),
        "wind": {"speed_kn": 40},
        "current": {"speed_kn": 0},
        "waves": {"hs": 3},
    }
    calm = [{"name": name, "at": at(*place), **CALM} for name, place in (("A", (0, 0)), ("B", (3000, 3000)))]
    data = study(route((0, 0), (0, 3000), (3000, 3000), bend_radius=2800), control_points=[*calm, rough])
    assert run(tmp_path, data).parts[1].depth.governing.terms["waves"].inputs["control_point"] == "Bend"


def test_a_basin_in_a_heavier_sea_than_its_approach_says_so(tmp_path):
    points = [{"name": "P1", "at": at(0, 0), **CALM}, {"name": "Sea", "at": at(0, 2000), "waves": {"hs": 1.4}}]
    basins = [{"name": "B", "at": at(0, 2000), "vessel": "coaster"}]
    design = run(
        tmp_path,
        study(route(vessels=["coaster"], speed_kn=5, control_points=["P1"]), control_points=points, basins=basins),
    )
    assert design.basins[0].required_depth == pytest.approx(6.5 + 1.4 * 2.547 * 0.1876 * 1.1 * 1.7, abs=0.005)
    assert "basin_rolls" in codes(design, "warning")


def test_each_missing_water_level_is_reported(tmp_path):
    assert finding(run(tmp_path, study(levels={"adverse": 0.4})), "no_levels").values["keys"] == "tide, highest"
    assert "no_levels" not in codes(run(tmp_path, study(levels={"adverse": 0, "highest": 1})))


def test_a_tide_never_narrows_the_channel(tmp_path):
    widths = [
        run(tmp_path, study(route(depth=14), levels={"tide": tide, "highest": 5})).parts[0].width.built
        for tide in (0, 5)
    ]
    assert widths[0] == widths[1]


def test_a_given_wave_allowance_holds_in_the_basin_too(tmp_path):
    basins = [{"name": "B", "at": at(0, 2000), "vessel": "coaster"}]
    design = run(tmp_path, study(route(vessels=["coaster"], speed_kn=5, allowances={"waves": 1.5}), basins=basins))
    assert design.basins[0].required_depth == pytest.approx(6.5 + 1.5)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_tide_that_floats_her_alone_leaves_no_failing_depth_to_show(tmp_path):
    given = study(route((0, 0), (0, 500), vessels=["coaster"]), levels={"tide": 9, "highest": 10})
    case = run(tmp_path, given, -1.0, box=(-800, -500, 800, 1000)).parts[0].depth.governing
    assert (case.required, case.last_failure) == (0.1, None)
