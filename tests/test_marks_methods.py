"""The formulas for moorings, lights and leading lines."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from navplan.marks.lighting import RHYTHMS
from navplan.methods import buoys, chain, leading, lights
from navplan.published import marks


def test_the_published_swing_radii_and_allards_figures():
    rows = [row for case in marks.cases() for row in case.comparisons]
    assert [(row.shown, row.status) for row in rows] == [
        ("63.6 49.2", "differs"),
        ("5 77", "agrees"),
        ("2.0 5.0", "agrees"),
    ]


@pytest.mark.parametrize("depth", [4, 17.4, 45])
@pytest.mark.parametrize(("pull", "size"), [(800, 19), (2850, 19), (15_000, 38)])
def test_the_catenary_agrees_with_moorpy(depth, pull, size):
    """MoorPy's elastic chain, with its buoy where ours is, must pull as hard and lie as far along the bed."""
    from moorpy.Catenary import catenary

    weight = chain.immersed_weight(size)
    hanging = buoys.catenary_length(depth, pull, weight)
    length = 1.25 * hanging
    reach = buoys.catenary_swing(length, depth, pull, weight)
    *_, level, upright, more = catenary(reach, depth, length, 1e12, weight, CB=0, Tol=1e-8)
    assert -level == pytest.approx(pull, rel=0.005)
    assert math.hypot(level, upright) == pytest.approx(buoys.chain_load(depth, pull, weight), rel=0.005)
    assert length - more["LBot"] == pytest.approx(hanging, rel=0.005)


def test_a_sinker_weighs_in_water_half_as_much_again_as_the_pull():
    mass = buoys.sinker_mass(4000, 2400)
    assert (mass - mass / 2400 * 1025) * 9.81 == pytest.approx(6000)


@given(miles=st.floats(0.05, 30), visibility=st.floats(0.5, 30))
def test_the_luminous_range_inverts_allards_law(miles, visibility):
    intensity = 2e-7 * (1852 * miles) ** 2 / (0.05 ** (1 / visibility)) ** miles
    assert lights.intensity_for(miles, visibility) == pytest.approx(intensity)
    assert lights.luminous_range_nm(intensity, visibility) == pytest.approx(miles)


def test_the_geographic_range_in_brazil_and_elsewhere():
    assert [lights.geographic_range_nm(4, 9, brazil=brazil) for brazil in (True, False)] == pytest.approx(
        [9.635, 10.15]
    )


@pytest.mark.parametrize(
    ("text", "international", "portuguese"),
    [
        ("Lp. V. 3s", "Fl G 3s", "Lp. V. 3s"),
        ("lp(2) e 6 s", "Fl(2) R 6s", "Lp.(2) E. 6s"),
        ("Fl.R.2.5s", "Fl R 2.5s", "Lp. E. 2,5s"),
        ("Fl(1)G.4s 5m 4M", "Fl G 4s", "Lp. V. 4s"),
        ("LpL. B. 10s", "LFl W 10s", "LpL. B. 10s"),
        ("R. E.", "Q R", "R. E."),
        ("R", "Q W", "R. B."),
        ("Q R 1s", "Q R", "R. E."),
        ("MR(3) 5s", "VQ(3) W 5s", "MR.(3) B. 5s"),
        ("Q(6)+LFl 15s", "Q(6)+LFl W 15s", "R.(6)+LpL. B. 15s"),
        ("Mo(A) 8s", "Mo(A) W 8s", "Mo.(A) B. 8s"),
        ("Lp. A. 3s", "Fl Y 3s", "Lp. A. 3s"),
        ("F G", "F G", "F. V."),
    ],
)
def test_a_character_is_read_in_either_notation(text, international, portuguese):
    found = lights.parse(text)
    assert (found.international, found.portuguese) == (international, portuguese)
    assert lights.parse(international) == lights.parse(portuguese) == found


@pytest.mark.parametrize(
    "text",
    ["", "blink", "Fl G", "Fl X 3s", "Fl G 0s", "Fl G 1 5s", "Fl G 300s", "Fl(9) G 3s", "Q G 5s", "Iso(2) 4s", "Mo 6s"],
)
def test_what_is_no_character_is_refused(text):
    with pytest.raises(ValueError, match=r"\w"):
        lights.parse(text)


def test_every_rhythm_on_offer_fills_its_period_and_differs_from_its_fellows():
    for texts in RHYTHMS.values():
        found = [lights.parse(text) for text in texts]
        for index, character in enumerate(found):
            assert sum(map(sum, character.phases)) == pytest.approx(character.cycle)
            assert min(map(min, character.phases)) > 0
            assert all(lights.distinguishable(character, other) for other in found[:index])


@pytest.mark.parametrize(("other", "differs"), [("Fl G 5.9s", False), ("Fl G 6s", True), ("Fl R 4s", True)])
def test_periods_must_differ_by_half(other, differs):
    assert lights.distinguishable(lights.parse("Fl G 4s"), lights.parse(other)) == differs


def test_the_offset_is_where_the_lights_stand_theta_apart():
    """By plane geometry, from a ship that far off the line."""
    offset = leading.offset(3e-3, 4000, 700)
    assert math.atan2(offset, 4000) - math.atan2(offset, 4700) == pytest.approx(0.16e-3 + 0.12 * 3e-3, rel=1e-4)
