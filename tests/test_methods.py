"""The formulas alone. Expected values are the tables' own, hand calculations, or the Itaguaí study's."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from navplan.methods import buoys, clearance, heel, squat, waves, width
from navplan.methods.section import CANAL, RESTRICTED, UNRESTRICTED, effective_width, section_type, waterway
from navplan.methods.ship import complete
from navplan.study.settings import WaveResponse
from navplan.study.vessel import Vessel
from navplan.units import KNOT, round_up
from studies import PANAMAX


def ship(**changes):
    return complete("ship", Vessel(**PANAMAX | changes))


ITAGUAI = ship(loa=339.62, lpp=320, beam=45.6, draught=14.5, block_coefficient=0.72)


def way(vessel, h, kind=RESTRICTED, trench=5, toe=150, n=10):
    return waterway(vessel, h, kind=kind, mean_depth=h, trench_height=trench, width=toe, side_slope=n)


@pytest.mark.parametrize(
    ("section", "area", "k1", "printed"),
    [
        ((23, 4, 280, 15), 14375, 1.39, (0.55, 0.66, 0.76, 0.56)),  # The study's 0.68 is for h = 22.5.
        ((21, 6, 200, 20), 13020, 1.49, (0.61, 0.74, 0.81, 0.61)),
        ((21, 10, 150, 10), 7560, 1.59, (0.61, 0.85, 0.88, 0.92)),
    ],
)
def test_squat_matches_the_itaguai_study(section, area, k1, printed):
    h, trench, toe, n = section
    water, speed = way(ITAGUAI, h, RESTRICTED, trench, toe, n), 12 * KNOT
    assert water.area == area
    assert squat.k1(water.blockage, water.trench_ratio, next_row=True) == pytest.approx(k1, abs=0.01)
    ours = (
        squat.icorels(ITAGUAI, speed, water),
        squat.huuska(ITAGUAI, speed, water, next_row=True),
        squat.yoshimura(ITAGUAI, speed, water),
        squat.barrass3(ITAGUAI, speed, water, limit=False),
    )
    assert ours == pytest.approx(printed, abs=0.011)


def test_eryuzlu_and_romisch_match_the_reference_for_itaguai():
    water = way(ITAGUAI, 21, RESTRICTED, 10)
    assert squat.eryuzlu2(ITAGUAI, 12 * KNOT, water) == pytest.approx(1.14, abs=0.005)
    assert squat.romisch(ITAGUAI, 12 * KNOT, water) == pytest.approx(0.63, abs=0.005)
    assert squat.critical_speed(ITAGUAI, water) == pytest.approx(9.32, abs=0.005)


def test_tuck_is_its_small_angle_form():
    water = way(ITAGUAI, 21, CANAL)
    assert squat.tuck(ITAGUAI, 5, water) == pytest.approx(squat.huuska(ITAGUAI, 5, water) * 1.96 / 2.4, rel=1e-5)


def test_critical_speed_in_a_canal_solves_schijfs_equation():
    water = way(ITAGUAI, 21, CANAL)
    fn = squat.critical_speed(ITAGUAI, water) / math.sqrt(9.81 * water.area / water.top_width)
    assert 1 - water.blockage + fn**2 / 2 - 1.5 * fn ** (2 / 3) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(("cb", "cs"), [(0.699, 1.7), (0.7, 2.0), (0.799, 2.0), (0.8, 2.4)])
def test_icorels_coefficient(cb, cs):
    vessel = ship(block_coefficient=cb)
    speed = 0.6 * math.sqrt(9.81 * 15)  # f = 0.36/0.8
    assert squat.icorels(vessel, speed, way(vessel, 15)) == pytest.approx(cs * cb * 32.2 * 12 / 283 * 0.45)


def test_k1_between_rows_and_beyond_the_table():
    at_04, at_06 = 0.21 + 2.82 - 0.5317 + 0.08797, 1.10 - 0.555 + 1.6776 - 0.41772
    assert squat.k1(0.1, 0.5) == pytest.approx((at_04 + at_06) / 2)
    assert squat.k1(0.1, 0.4, next_row=True) == pytest.approx(at_04)
    assert squat.k1(0.1, 0.41, next_row=True) == pytest.approx(at_06)
    assert squat.k1(0.1, 0.05) == squat.k1(0.1, 0.2)
    assert squat.k1(0.001, 0.2) == squat.k1(0.251, 0.4) == 1


def test_barrass_factor_is_held_between_one_and_two():
    vessel, plain = ship(), 0.66 * 10**2 / 100
    assert squat.barrass3(vessel, 10 * KNOT, way(vessel, 15, toe=900)) == pytest.approx(plain)
    assert squat.barrass3(vessel, 10 * KNOT, way(vessel, 15, toe=50, n=0)) == pytest.approx(2 * plain)


def adopted(vessel, water):
    return squat.NAMES[squat.adopted(squat.every_squat(vessel, 10 * KNOT, water), vessel, water)]


def test_the_largest_formula_that_fits_is_adopted():
    assert adopted(ship(), way(ship(), 1.4 * 12, toe=120, n=3)) == "barrass3"
    assert adopted(ship(), way(ship(), 1.41 * 12, toe=120, n=3)) != "barrass3"
    assert adopted(ship(block_coefficient=0.45), way(ship(), 40)) == "yoshimura"
    assert not squat.fits("icorels", ship(), way(ship(), 15, CANAL))
    assert squat.broken_limits("eryuzlu2", ship(), 5, way(ship(), 15, CANAL)) == (
        "canal",
        "Cb 0.66 < 0.8",
        "L/B 8.79 > 6.8",
    )


@given(
    h=st.floats(2, 40),
    toe=st.floats(20, 600),
    kind=st.sampled_from([UNRESTRICTED, RESTRICTED, CANAL]),
    share=st.floats(0, 1),
    cb=st.floats(0.4, 0.9),
)
def test_every_formula_is_finite_and_rises_with_speed_even_when_supercritical(h, toe, kind, share, cb):
    vessel = ship(block_coefficient=cb)
    squats = squat.every_squat(vessel, np.linspace(0.1, 30, 100), way(vessel, h, kind, share * h, toe, 2))
    assert np.isfinite(squats).all()
    assert (np.diff(squats, axis=1) >= 0).all()


def test_section_types_and_open_water():
    assert [section_type(10, *banks) for banks in ((9.01, 9.01), (9, 9), (0, 0.1), (0, 0))] == [0, 1, 1, 2]
    water = way(ship(), 15, UNRESTRICTED)
    assert water.area == pytest.approx(15 * 7.04 * 32.2 / 0.66**0.85) == 15 * effective_width(ship())


@pytest.mark.parametrize(
    ("variable", "bound", "below", "above"),
    [
        ("speed", 8, "slow", "moderate"),
        ("speed", 12, "moderate", "fast"),
        ("cross_wind", 15, "mild", "moderate"),
        ("cross_wind", 33, "moderate", "strong"),
        ("cross_current", 0.2, "negligible", "low"),
        ("cross_current", 0.5, "low", "moderate"),
        ("cross_current", 1.5, "moderate", "strong"),
        ("along_current", 1.5, "low", "moderate"),
        ("along_current", 3, "moderate", "strong"),
        ("waves", 1.001, "low", "moderate"),
        ("waves", 3, "moderate", "high"),
    ],
)
def test_a_class_includes_its_lower_bound(variable, bound, below, above):
    assert (width.classify(variable, bound - 0.001), width.classify(variable, bound)) == (below, above)


def factors(ratio, exposure="outer", bottom="sand", **classes):
    calm = {
        "speed": "slow",
        "cross_wind": "mild",
        "cross_current": "negligible",
        "along_current": "low",
        "waves": "low",
    }
    return width.factors(
        calm | classes,
        exposure=exposure,
        manoeuvrability="poor",
        aids="moderate",
        bottom=bottom,
        banks="steep",
        depth_to_draught=ratio,
    )


@pytest.mark.parametrize(
    ("exposure", "ratio", "depth_term", "bottom_term"),
    [
        ("outer", 18.3 / 12.2, 0, 0),
        ("outer", 1.499, 0.1, 0.1),
        ("outer", 1.25, 0.1, 0.1),
        ("outer", 1.249, 0.2, 0.1),
        ("inner", 1.5, 0, 0),
        ("inner", 1.499, 0.2, 0.1),
        ("inner", 1.15, 0.2, 0.1),
        ("inner", 1.149, 0.4, 0.1),
    ],
)
def test_depth_and_bottom_terms(exposure, ratio, depth_term, bottom_term):
    parts = factors(ratio, exposure)
    assert (parts["depth"], parts["bottom"]) == (depth_term, bottom_term)


def test_worst_inner_channel_by_hand():
    worst = {"cross_wind": "strong", "cross_current": "strong", "along_current": "strong", "waves": "high"}
    parts = factors(1.1, "inner", "rock", **worst)
    lane = 1.8 + 0 + 1.1 + 1.6 + 0.4 + 1.0 + 0.4 + 0.2 + 0.4
    assert width.total(parts, 1) == pytest.approx(lane + 2 * 0.5)
    assert width.total(parts, 2) == pytest.approx(2 * lane + 2 * 0.5 + 1.0)
    assert width.untabled(worst, "inner") == ["cross_current", "waves"]
    assert width.untabled(worst, "outer") == []


def test_bank_classes():
    cases = [(10, "rock"), (9.9, "mud"), (2, "rock"), (1.9, "rock"), (1, "sand")]
    assert [width.bank_class(*case) for case in cases] == ["gentle", "sloping", "sloping", "steep", "sloping"]


def test_rom_coefficients_at_their_table_points():
    assert [waves.c2(*case) for case in ((60, 0.2), (125, 1), (200, 2.25), (500, 6))] == pytest.approx(
        [0.2, 0.115, 0.145, 0.15]
    )
    assert [waves.c3(load) for load in (40, 70, 90)] == pytest.approx([1.2, 1.1, 1.0])
    assert waves.c4(np.array([0, 0.15, 0.2, 0.6])) == pytest.approx([1, 1.25, 1.3, 1.35])
    assert waves.c5(np.array([1, 1.275, 2])) == pytest.approx([1.1, 1.05, 1])
    assert waves.c6(np.array([0, 15, 35, 90, 145, 165, 180])) == pytest.approx([1, 1, 1.4, 1.7, 1.4, 1, 1])
    assert (1 - waves.transit_probability(0.5, 600)) ** 600 == pytest.approx(0.5)


def test_wave_motion_by_hand():
    vessel = ship(lpp=250)
    assert waves.motion(vessel, 2, 90, 6, 18, WaveResponse()) == pytest.approx(2 * 2.547 * 0.11 * 1.35 * 1.7, abs=1e-3)
    assert waves.motion(vessel, 2, 90, 6, 18, WaveResponse(method="rom_quick")) == pytest.approx(0.22)
    assert waves.motion(vessel, 2, 90, 6, 18, WaveResponse(c1=2, c6=1)) == pytest.approx(2 * 2 * 0.11 * 1.35)


def test_estimates_and_heel_by_hand():
    vessel = ship()
    assert (vessel.gm, vessel.lateral_windage_m2, vessel.frontal_windage_m2) == pytest.approx(
        (1.288, 5680.08, 1244.208)
    )
    assert vessel.windage_above_keel == pytest.approx(12 + 9.66)
    assert vessel.kg == pytest.approx(6.6146 + 6.4174 - 1.288, abs=1e-3)
    # Abeam, CWy = CY1 − CY3 = 0.95724 − 0.04473.
    force = 0.5 * 1.25 * 0.91251 * 5680.08 * 15**2
    assert heel.wind_heel(vessel, 15, 90) == pytest.approx(15.66 * force / (1025 * 9.81 * 72171.8 * 1.288), rel=1e-4)
    assert heel.wind_heel(vessel, 15, 0) == 0
    assert heel.turning_heel(vessel, 5, 1500) == pytest.approx(1.7 * 5.744 * 25 / (9.81 * 1500 * 1.288), rel=1e-3)


def test_turning_radius():
    radii = [ship(**kind).turning_radius.value / 294 for kind in ({}, {"beam": 40}, {"type": "gas"}, {"type": "ferry"})]
    assert radii == pytest.approx([6, 7, 4, 5])
    assert ship(rudder_factor=0.55).turning_radius.value == pytest.approx(283 / (0.55 * 0.349066), rel=1e-5)


def test_clearance_rules():
    assert [clearance.density_sinkage(10, water) for water in ("salt", "brackish", "fresh")] == pytest.approx(
        [0, 0.15, 0.3]
    )
    assert [clearance.net_clearance(bottom) for bottom in ("mud", "sand", "rock")] == [0.5, 0.5, 1.0]
    assert [clearance.manoeuvrability_margin(draught) for draught in (11, 14)] == pytest.approx([0.6, 0.7])
    assert [clearance.air_clearance(40, 10, exposure) for exposure in ("inner", "outer")] == pytest.approx([2, 6])


@pytest.mark.parametrize(
    ("rules", "port", "starboard"),
    [("BR", ("green", 6), ("red", 5)), ("IALA-B", ("green", 5), ("red", 6)), ("IALA-A", ("red", 6), ("green", 5))],
)
def test_colours_and_numbers(rules, port, starboard):
    assert [(buoys.colour(rules, side), buoys.number(rules, side, 3)) for side in ("port", "starboard")] == [
        port,
        starboard,
    ]


def test_rounding_up_ignores_float_noise():
    assert (round_up(3 * 0.1, 0.1), round_up(140.16, 5), round_up(140.16, 0)) == (0.3, 145, 140.16)
