"""Mooring loads, and how lines share them. Expected values are closed forms, or scipy's."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import nnls

from navplan import InputError
from navplan.calculators import calculate
from navplan.methods import mooring
from navplan.units import KNOT

SHIP = {"type": "cargo", "loa": 200, "lpp": 190, "beam": 30, "draught": 10, "block_coefficient": 0.7}
LADEN = SHIP | {"ballast_draught": 10, "lateral_windage_m2": 3000, "frontal_windage_m2": 600, "depth": 15}


def moor(wind=0, current=0, **given):
    return calculate("mooring", LADEN | {"wind_kn": wind / KNOT, "current_kn": current / KNOT} | given)


def test_the_loads_abeam():
    figures = moor(wind=20, current=1, current_across=2).figures
    assert figures["wind_load_kn"]["nbr9782"] == pytest.approx(1.2 * 400 / 1600 * 3000)
    assert figures["current_load_kn"]["nbr9782"] == pytest.approx(0.528 * 190 * 10 * 2.3)
    assert figures["total_kn"]["nbr9782"] == pytest.approx(900 + 0.528 * 190 * 10 * 2.3)
    assert figures["wind_load_kn"]["rom"] == pytest.approx(0.5 * 1.23 * 400 * 1.25 * 3000 / 1000, rel=0.01)
    assert figures["current_load_kn"]["rom"] == pytest.approx(0.5 * 1.025 * 2 * 1900, rel=0.01)


def test_a_ship_in_ballast_shows_more_to_the_wind():
    assert moor(wind=20, ballast_draught=6).figures["wind_load_kn"]["nbr9782"] == pytest.approx(0.3 * (3000 + 4 * 190))


def test_a_current_along_the_berth_is_tried_up_to_the_next_angle():
    assert moor(current=1, current_angle_deg=18).figures["current_load_kn"]["nbr9782"] == pytest.approx(
        0.528 * 1900 * 0.5
    )


def test_the_table_of_current_factors():
    assert mooring.nbr_current_factor(np.array([20, 160, 200, 340, 30, 270]), 1.1) == pytest.approx(
        [1.2, 1.2, 1.2, 1.2, 2.15, 4.7]
    )
    assert [mooring.nbr_current_factor(90, ratio) for ratio in (1.3, 7, 50)] == pytest.approx([3.5, 0.9, 0.9])


def test_what_is_held_at_a_tables_end_says_so():
    result = moor(wind=50, current=1, depth=10.5)
    assert result.figures["wind_load_kn"]["nbr9782"] == pytest.approx(1.2 * 3000)
    assert {"mooring_wind_capped", "mooring_shallow", "bollards_grouped"} <= {f.code for f in result.notes.findings}


def test_a_given_bollard_is_checked():
    assert moor(wind=25, bollard_t=15).notes.findings[0].code == "bollard_overloaded"
    assert moor().figures["bollard_pull_t"] == 0


def test_an_impossible_windage_is_refused():
    with pytest.raises(InputError, match="lateral_windage_m2"):
        moor(wind=20, lateral_windage_m2=1e300)


def test_two_breast_lines_share_by_the_lever_rule_and_slack_lines_carry_nothing():
    breasts, springs, fenders = [(0, -1, -40), (0, -1, 40)], [(-1, 0, 0), (1, 0, 0)], [(0, 1, 20), (0, 1, -20)]
    actions = np.array([*breasts, *springs, *fenders], float)
    loads = np.array([(50, 100, 1000), (0, -100, 0), (0, 0, 0)], float).T
    forces = mooring.share(actions, np.array([1, 1, 1, 1, 100, 100.0]), loads)
    assert pytest.approx(np.array([(62.5, 37.5, 50, 0, 0, 0), (0, 0, 0, 0, 50, 50), (0,) * 6]), abs=1e-6) == forces.T
    assert np.isnan(mooring.share(np.delete(actions, 2, 0), np.ones(5), loads)[:, 0]).all()


@given(seed=st.integers(0, 10_000))
def test_the_shares_are_those_of_least_elastic_energy(seed):
    random = np.random.default_rng(seed)
    angles = np.radians([-45, -90, -170, -135, -90, -10, 90, 90] + np.r_[random.uniform(-9, 9, 6), 0, 0])
    arms = np.array([98, 80, 60, -98, -80, -60, 45, -45])
    actions, stiffness = np.c_[np.cos(angles), np.sin(angles), arms * np.sin(angles)], random.uniform(0.1, 3, 8)
    loads = random.normal(size=(3, 40)) * [[300], [1000], [20_000]]
    forces, root, weights = mooring.share(actions, stiffness, loads), np.sqrt(stiffness), np.array([1e5, 1e5, 1e3])
    for load, found in zip(loads.T, forces.T, strict=True):
        balance = weights[:, None] * actions.T * root
        least = root * nnls(np.r_[balance, np.eye(8)], np.r_[-weights * load, np.zeros(8)])[0]
        assert found == pytest.approx(least, abs=0.01)


def test_the_working_is_that_of_the_greatest_loads():
    nbr, rom = moor(wind=20, current=1, current_angle_deg=20, current_across=2).detail.loads
    assert [term.value for term in nbr.terms] == pytest.approx([900, 0.528 * 1900 * 0.5])
    assert (nbr.terms[0].inputs["θ"], nbr.terms[1].inputs["k"]) == (90, 0.5)
    cos, sin = np.cos(np.radians(20)), np.sin(np.radians(20))
    turned = np.arctan2(1900 * sin, 300 * cos) - np.radians(20)
    assert rom.terms[1].value == pytest.approx(0.5125 * (0.6 * 300 * cos**2 + 2 * 1900 * sin**2) / np.cos(turned))
    assert rom.terms[0].value == pytest.approx(rom.wind_load_kn)


@pytest.mark.parametrize(
    ("own", "said"), [({"current": 1}, True), ({"current": 1, "current_across": 2}, False), ({}, False)]
)
def test_a_coefficient_that_rom_borrows_from_nbr_says_so(own, said):
    notes = moor(wind=20, **own).notes
    assert ("mooring_drag_borrowed" in {found.code for found in notes.findings}) == said
    assert ("mooring.current_across" in {item.setting for item in notes.assumptions}) == said
