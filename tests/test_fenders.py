"""Fender selection and catalogues. Expected values are the fender manual's formulas and tables, worked by hand."""

import math

import numpy as np
import openpyxl
import pytest

from navplan import InputError
from navplan.calculators import calculate
from navplan.methods import fenders
from navplan.readers.berths import read_fenders

CONE = {"name": "C", "type": "cone", "size": 1, "energy_knm": 501, "reaction_kn": 955}
FOAM = {"name": "F", "type": "foam", "size": 2, "length": 4, "energy_knm": 540, "reaction_kn": 1005}
DONUT = FOAM | {"type": "donut", "size": 3, "length": 3, "energy_knm": 100, "reaction_kn": 400}
PILE = {"diameter": 1, "wall": 0.02, "length": 12, "allowable_mpa": 400}
SHIP = {"loa": 200, "beam": 32, "block_coefficient": 0.7}
# A 1 m cone is compressed in 6 s at this speed.
SIX_SECONDS = 0.72 / (0.74 * 6)


def select(**given):
    return calculate("fender", {"energy_knm": 300, "velocity": SIX_SECONDS, "angle_deg": 0, **given})


def tried(unit, **given):
    return select(offered=unit, **given).detail.candidates[0]


def failed(unit, **given):
    return {failure.check for failure in tried(unit, **given).failures}


def test_energy_is_taken_hot_and_weak_and_reaction_cold_and_stiff():
    cone = tried(CONE, angle_deg=15, coldest_c=0, hottest_c=40)
    assert cone.capacity.value == pytest.approx(501 * 0.9 * 0.856 * 0.947 * 1.10)
    assert cone.reaction.value == pytest.approx(955 * 1.1 * 1.075 * 1.10)
    assert cone.utilisation == pytest.approx(300 / cone.capacity.value)


def test_no_gain_is_taken_from_angle_from_a_slow_berthing_or_from_another_shapes_table():
    assert tried(CONE, factors={"angle": 1.05}).capacity.inputs["fang"] == 1
    assert tried(CONE, velocity=0.01).capacity.inputs["fv"] == 1
    result = select(offered=CONE | {"type": "cell"}, hottest_c=10)
    assert result.figures["capacity_knm"] == pytest.approx(501 * 0.9)
    assert "fender_factors" in {finding.code for finding in result.notes.findings}


def test_foam_is_rated_on_its_third_cycle():
    assert tried(FOAM).capacity.value == pytest.approx(540 * 0.85)
    assert tried(FOAM | {"grade": "high"}, foam_cycle=10).capacity.value == pytest.approx(540 * 0.85 * 0.89)
    assert tried(FOAM, foam_cycle=1).reaction.value == pytest.approx(1005 * 1.15 * 1.54)


def test_the_adequate_fender_of_least_reaction_is_chosen_and_the_rest_say_why_not():
    selection = select(energy_knm=600, types="cone").detail
    assert selection.chosen.name == "cone H1100"
    nearest = next(item for item in selection.candidates if item.failures)
    assert (nearest.name, nearest.failures[0].check) == ("cone H1000", "energy_absorbed")


def test_no_adequate_fender_is_a_violation_that_says_why():
    result = select(energy_knm=50_000)
    (finding,) = result.notes.findings
    assert (finding.code, finding.severity, result.figures["fender"]) == ("fender_none", "violation", None)
    assert "cone H2500, fails on energy absorbed: 50,000.00" in finding.message


def test_a_named_fender_is_checked_as_it_is():
    result = select(use="cone H300")
    assert result.figures["utilisation"] > 1
    assert result.notes.findings[0].code == "fender_inadequate"


@pytest.mark.parametrize(
    ("unit", "given", "check"),
    [
        (CONE, {"angle_deg": 21}, "contact_angle"),
        (CONE, {"greatest_reaction_kn": 1000}, "greatest_reaction"),
        (FOAM, {"hull_pressure_kpa": 100}, "hull_pressure"),
        (CONE, {"flare_deg": 15, "below_deck": 2}, "flare_clearance"),
        (CONE, SHIP | {"spacing": 20}, "fender_spacing"),
        (FOAM, SHIP | {"spacing": 3}, "fender_breadth"),
        (CONE, {"panel": {"height": 3, "off_centre": 0.51}}, "peak_pressure"),
        (CONE, {"panel": {"height": 1.5, "units": 2}}, "panel_height"),
        (CONE, {"panel": {"chain_length": 0.5}}, "chain_reach"),
        (DONUT, {"energy_knm": 50}, "pile_diameter"),
        (DONUT, {"energy_knm": 50, "pile": PILE | {"allowable_mpa": 300}}, "pile_stress"),
    ],
)
def test_each_check_can_fail_alone(unit, given, check):
    assert failed(unit, **given) == {check}


def test_spacing_keeps_the_bow_off_the_quay():
    radius, spare = 50**2 / 32 + 8, (1.25 - 0.72) - 0.125 - 2 * math.sin(math.radians(3))
    cone = tried(CONE, **SHIP, flare_deg=3, below_deck=2)
    assert cone.spacing == pytest.approx(2 * math.sqrt(radius**2 - (radius - spare) ** 2))
    assert tried(CONE, loa=40, beam=2, block_coefficient=0.5).spacing == pytest.approx(6)
    radii = [fenders.bow_radius(100, 20, cb) for cb in (0.59, 0.6, 0.79, 0.8)]
    assert radii == pytest.approx([50, 36.25, 36.25, 25])


def test_fenders_in_contact_share_energy_by_deflection():
    # The neighbours, 10 m along a bow of 250.1 m radius, stand 0.2 m back: 52 % deflection when the middle has 72 %.
    count, energy, reaction = fenders.shared_contact(250.1, 10, 0.72, even=False)
    assert (count[-1], energy[-1], reaction[-1]) == pytest.approx((3, 1 + 2 * 0.70, 1 + 2 * 0.896))
    count, energy, _ = fenders.shared_contact(30, 10, 0.72, even=True)
    assert (count[-1], energy[-1]) == pytest.approx((2, 2))


def test_the_panel_its_moments_and_its_chains():
    unity = dict.fromkeys(("angle", "hot", "cold", "speed"), 1)
    given = {"units": 2, "height": 6, "chain_length": 2, "chain_angle_deg": 30}
    panel = tried(CONE | {"reaction_kn": 1000}, factors=unity, hull_pressure_kpa=200, panel=given).panel
    assert (panel.width, panel.mass_t) == pytest.approx((1.85, 0.3 * 6 * 1.85))
    q = 2200 / 6
    expected = {"flat_at_fender": q * 1.5**2 / 2, "flat_mid_span": 0, "low_belt": 1650, "mid_belt": 1650}
    assert {key: term.value for key, term in panel.moments.items()} == pytest.approx(expected)
    slope = math.cos(math.asin((1 - 0.72) / 2))
    weight, shear = panel.chains
    assert weight.breaking_kn == pytest.approx(2 * (9.81 * panel.mass_t + 0.2 * 2200) / (2 * slope))
    assert shear.tension.value == pytest.approx(0.2 * 2200 / (2 * slope))
    assert panel.movement == pytest.approx(2 * (slope - math.cos(math.radians(30))))


def test_a_donuts_pile_adds_its_bending_energy():
    donut = tried(DONUT, energy_knm=50, pile=PILE)
    inertia, softest = math.pi * (1 - 0.96**4) / 64, 400 * 0.85
    assert donut.capacity.value == pytest.approx(85 + 0.5 * softest * softest * 12**3 / (3 * 200e6 * inertia))
    assert donut.pile.stress.value == pytest.approx(460 * 12 / (2 * inertia) / 1000)
    assert donut.pile.freeboard == pytest.approx(0.946 * 3 - 0.81)
    assert fenders.donut_freeboard(2, 4) is None


@pytest.mark.parametrize(
    ("ship", "kpa"),
    [
        (("tanker", 188, 28, 42_000), 300),
        (("tanker", 210, 32.2, 66_000), 350),
        (("tanker", 330, 59, 305_000), 150),
        (("container", 150, 23, 16_000), 400),
        (("container", 294, 32.2, 74_000), 300),
        (("container", 323, 42.8, 120_000), 250),
        (("container", 399, 59, 270_000), 200),
    ],
)
def test_hull_pressures(ship, kpa):
    assert fenders.hull_pressure(*ship) == (kpa, True)


CLEAN = "name,type,size_m,length_m,energy_knm,reaction_kn\nA 1000,cone,1.0,,490.5,981\nB 2,foam,2.0,4.0,981,1962\n"


@pytest.mark.parametrize(
    "content",
    [
        "Catálogo\nModelo;Tipo;Altura (mm);Comprimento (mm);Energia (tf·m);Reação (tf)\n"
        "A 1000;Cônica;1000;;50,0;100\n\nB 2;Espuma;2000;4000;100;200\n".encode("cp1252"),
        "Reaction\tEnergy\tModel\tType\tDiameter\tLength\tPrice\nkN\tkJ\t\t\tcm\tcm\t\n"
        "981\t490.5\tA 1000\tCone\t100\t-\t9\n1962\t981\tB 2\tFoam\t200\t400\t9\n".encode("utf-16"),
    ],
)
def test_a_catalogue_as_people_save_it_reads_like_a_clean_one(tmp_path, content):
    (tmp_path / "clean.csv").write_text(CLEAN)
    (tmp_path / "saved.csv").write_bytes(content)
    assert read_fenders(tmp_path / "saved.csv") == read_fenders(tmp_path / "clean.csv")


def test_a_catalogue_may_be_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Name", "Type", "Height (m)", "Energy (kNm)", "Reaction (kN)"])
    book.active.append(["A", "cell", 1.25, 500, 900])
    book.save(tmp_path / "fenders.xlsx")
    (fender,) = read_fenders(tmp_path / "fenders.xlsx")
    assert np.array([fender.size, fender.energy_knm, fender.reaction_kn]).tolist() == [1.25, 500, 900]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("490.5,981", "981,490.5", "line 2.*changed places"),
        ("cone,1.0", "cone,1000", "line 2, size.*at most 10"),
        ("foam", "arch", "line 3, type"),
        ("2.0,4.0", "2.0,", "'length' is missing"),
        ("490.5", "tbc", "line 2.*not a number"),
        ("energy_knm", "energy (ft-kips)", "unit is not known"),
        ("energy_knm", "energy kipft", "unit is not known"),
        ("length_m", "diameter", "both give the size"),
        ("type", "kind", "no column is headed type"),
    ],
)
def test_a_faulty_catalogue_names_its_fault(tmp_path, old, new, message):
    (tmp_path / "fenders.csv").write_text(CLEAN.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_fenders(tmp_path / "fenders.csv")


def test_no_cycle_of_foam_and_no_warmth_of_a_cell_improves_on_its_rating():
    assert tried(FOAM, foam_cycle=1).capacity.value == pytest.approx(540 * 0.85)
    assert tried(FOAM, foam_cycle=100).reaction.value == pytest.approx(1005 * 1.15)
    assert tried(CONE | {"type": "cell"}, coldest_c=30).reaction.inputs["ftemp"] == 1
    assert tried(CONE, coldest_c=30).reaction.inputs["ftemp"] == 0.978


def test_a_typical_ships_flare_and_pressure_are_listed_as_estimates():
    def estimates(**given):
        result = select(vessel="bulk, 80,000 DWT", **given)
        assert all(found.code.startswith("fender_") for found in result.notes.findings)
        return {item.setting: item.value for item in result.notes.assumptions if item.estimated}

    assert estimates() == {"flare_deg": 5, "hull_pressure_kpa": 200}
    assert estimates(flare_deg=0, hull_pressure_kpa=300) == {}
