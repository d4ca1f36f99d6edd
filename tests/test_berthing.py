"""Berthing energy, and the tables that lay a berth out. Expected values are the formulas worked by hand."""

import math

import pytest

from navplan import InputError
from navplan.calculators import calculate
from navplan.methods import berthing, quay
from navplan.published.berths import cases

TANKER = {"displacement_t": 125_000, "lpp": 236, "beam": 43, "draught": 15.1, "depth": 18}
THIRD_POINT = TANKER | {"velocity": 0.1, "angle_deg": 5, "contact": 1 / 3}
KINETIC, CE = 0.5 * 125_000 * 0.1**2, 0.7604
CM = 1.875 - 0.75 * 2.9 / 15.1


def calc(base=THIRD_POINT, **changes):
    return calculate("berthing", {key: value for key, value in (base | changes).items() if value is not None})


def normal(**changes):
    return calc(**changes).figures["normal_energy_knm"]


def codes(result):
    return {finding.code for finding in result.notes.findings}


def test_the_published_cases_hold_and_itajai_is_called_rough():
    manual, itajai = cases()
    assert [row.status for row in manual.comparisons].count("agrees") == 7
    assert "FAILS" not in {row.status for row in manual.comparisons}
    assert {(row.status, row.cause[:18]) for row in itajai.comparisons} == {("differs", "A rough check only")}


@pytest.mark.parametrize(
    ("changes", "factors"),
    [
        ({}, CM * CE),
        ({"depth": 16}, 1.8 * CE),
        ({"depth": 200}, 1.5 * CE),
        ({"contact": 2 / 3}, CM * CE),
        ({"structure": "solid"}, CM * CE),
        ({"added_mass": "ueda"}, (1 + math.pi * 15.1 / (2 * 43 * 0.79585)) * CE),
        ({"added_mass": "vasco_costa"}, (1 + 2 * 15.1 / 43) * CE),
        ({"added_mass": "vasco_costa", "structure": "solid"}, (1 + 2 * 15.1 / 43) * CE * 0.8),
        ({"hard_fenders": True}, CM * CE * 0.9),
        ({"approach": "end", "contact": None}, CM),
        ({"contact": 0.5, "angle_deg": 0}, CM),
    ],
)
def test_the_normal_energy_is_the_product_of_its_factors(changes, factors):
    assert normal(**changes) == pytest.approx(KINETIC * factors, rel=1e-4)


@pytest.mark.parametrize(
    ("structure", "clearance", "angle", "expected"),
    [
        ("solid", 5, 5, 0.8),
        ("solid", 5.01, 5, 0.9),
        ("solid", 5, 5.01, 1),
        ("semi", 5, 0, 0.9),
        ("semi", 5.01, 0, 1),
        ("open", 1, 0, 1),
    ],
)
def test_the_cushion_of_a_wall(structure, clearance, angle, expected):
    assert berthing.configuration(structure, clearance, 10, angle) == expected


def test_a_lock_turns_forward_speed_into_berthing_speed():
    result = calc(approach="lock", velocity=None, forward_speed=1, tangent_deg=5, angle_deg=10)
    assert result.figures["velocity"] == pytest.approx(math.sin(math.radians(15)))
    assert result.detail.fender_angle_deg == 15


def test_dolphins_set_the_point_of_contact():
    # 80 m apart, with her 5 % of 250 m off their middle: one is 27.5 m from her centre.
    on_dolphins = normal(approach="dolphin", contact=None, dolphin_spacing=80, loa=250)
    assert on_dolphins == pytest.approx(normal(contact=0.5 - 27.5 / 236))
    assert codes(calc(approach="dolphin", dolphin_spacing=50)) == {"dolphin_spacing"}
    assert codes(calc(approach="dolphin", dolphin_spacing=240)) == {"dolphins_missed"}


@pytest.mark.parametrize(
    ("changes", "speed"),
    [
        ({"navigation": "d", "tugs": True}, (0.171 + 0.146) / 2),
        ({"navigation": "a", "tugs": True}, 0.08),
        ({"navigation": "a"}, 0.08 * 2.3),
        ({"navigation": "e"}, 3 * (0.201 + 0.174) / 2),
        ({"navigation": "a", "no_tug_factor": 1.3}, 0.08 * 1.3),
    ],
)
def test_brolsmas_speeds(changes, speed):
    assert calc(velocity=None, **changes).figures["velocity"] == pytest.approx(speed)


def test_a_ship_below_the_table_of_speeds_says_so():
    launch = {"displacement_t": 300, "lpp": 40, "beam": 8, "draught": 2, "depth": 4, "navigation": "a"}
    assert codes(calc(launch)) == {"berthing_speed_held"}


@pytest.mark.parametrize(
    ("ship", "factor"),
    [("tanker, 500000 DWT", 1.25), ("tanker, 3000 DWT", 1.75), ("container, 400 TEU", 2), ("cruise, 50000 GT", 2)],
)
def test_the_abnormal_factor_follows_type_and_size(ship, factor):
    figures = calc({"vessel": ship, "depth": 30, "velocity": 0.1}).figures
    assert figures["design_energy_knm"] / figures["normal_energy_knm"] == pytest.approx(factor, abs=1e-3)


def test_nbr_9782_stands_beside_wg33():
    water = 1.025 * math.pi * 15.1**2 * 236 / 4
    expected = 0.5 * (125_000 + water) * 0.1**2 * 0.5 * 0.95
    assert normal(contact=0.25, method="nbr9782") == pytest.approx(expected)
    assert calc(contact=0.25).figures["design_energies_knm"]["nbr9782"] == pytest.approx(1.4 * expected)


def test_wg211_takes_none_of_wg33s_inputs():
    own = {"wg211": {"velocity": 0.2, "factor": 1.5}, "added_mass": "vasco_costa", "structure": "solid"}
    expected = 1.5 * 4 * KINETIC * (1 + 2 * 15.1 / 43) * CE
    for others in ({"abnormal_factor": 3, "hard_fenders": True}, {"velocity": None}):
        assert calc(**own, **others).figures["design_energy_knm"] == pytest.approx(expected, rel=1e-4)


def test_a_ship_deeper_than_the_water_is_a_violation():
    (finding,) = calc(depth=15).notes.findings
    assert (finding.code, finding.severity) == ("berth_aground", "violation")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"velocity": None}, "berthing speed is missing"),
        ({"navigation": "c"}, "both navigation and velocity"),
        ({"method": "wg211"}, "its own speed and factor"),
        ({"displacement_t": 250_000}, "block coefficient of 1.59"),
        ({"displacement_t": -1}, "displacement_t"),
        ({"beam": 300}, "not less than the length"),
        ({"contact": 33}, "at most 1"),
        ({"lpp": None}, "'lpp' is missing"),
        ({"dolphin_spacing": 80}, "only for approach"),
        ({"approach": "end"}, "with her side"),
    ],
)
def test_impossible_input_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        calc(**changes)


def test_ballast():
    assert berthing.ballast_draught(250) == 7
    cbs = [berthing.ballast_block_coefficient(cb, 10, draught) for cb, draught in ((0.7, 5.9), (0.7, 6), (0.75, 5))]
    assert cbs == pytest.approx([0.63, 0.7, 0.75])


def test_both_sides_of_each_step_of_the_layout_tables():
    lengths = 99.9, 100, 150, 150.1, 200, 200.1, 300, 300.1
    assert [quay.ship_gap(loa) for loa in lengths] == [10, 15, 15, 20, 20, 25, 25, 30]
    assert [quay.end_gap(loa) for loa in lengths] == [5, 10, 10, 20, 20, 25, 25, 30]
    assert [quay.tug_reach(t) for t in (5000, 5001, 30_000, 30_001, 60_000, 60_001)] == [45, 60, 60, 70, 70, 85]
