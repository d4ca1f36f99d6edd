"""The printed figures of the Florianópolis navigation study, through the ordinary pipeline.

The settings mirror the study's own assumptions; docs/validation.md lists each difference and its cause.
"""

import pytest

from navplan.methods import heel
from navplan.methods.ship import complete
from navplan.metocean import climate
from navplan.readers.frequency import read_frequency_table
from navplan.study.vessel import Vessel
from navplan.units import KNOT
from navplan_data import EXAMPLES
from studies import at, codes, route, run, study, term

WINDAGE = {"type": "ferry", "lateral_windage_m2": 355.43, "frontal_windage_m2": 360, "windage_from_bow": 76}
VESSELS = {
    "PAX-Ro": WINDAGE
    | {
        "loa": 70.6,
        "lpp": 62.7,
        "beam": 14.6,
        "draught": 3.25,
        "block_coefficient": 0.85,
        "displacement_t": 1800,
    }
    | {"gm": 2.17, "kg": 3.35, "windage_above_keel": 6.08},
    "PAX 1600": WINDAGE
    | {"loa": 58, "lpp": 57, "beam": 11.6, "draught": 1.65, "block_coefficient": 0.45, "displacement_t": 800}
    | {"gm": 1.10, "kg": 8.74, "windage_above_keel": 4.77},
}
CURRENTS = [
    "strong",
    "low",
    "negligible",
    "low",
    "negligible",
    "negligible",
    "strong",
    "negligible",
    "moderate",
]
WINDS = ["moderate"] * 3 + ["mild"] + ["moderate"] * 3 + ["mild", "moderate"]
HS = [1.1, 1.1, 0.6, 1.0, 1.3, 1.3, 1.3, 1.2, 1.2]
C6 = [1.7, 1.4, 1.0, 1.0, 1.7, 1.4, 1.7, 1.0, 1.7]
STUDY_KNOT = 0.51 / KNOT


def nine_segments(folder, *, lanes=1, knot=STUDY_KNOT, **changes):
    segments = {}
    for index in range(9):
        big = index < 3
        segments[index + 1] = {
            "vessels": ["PAX-Ro" if big else "PAX 1600"],
            "control_points": [f"P{index}"],
            "classes": {"cross_current": CURRENTS[index], "cross_wind": WINDS[index]},
            "allowances": {"heel": 0.14 if big else 0.5},
            "wave_response": {"c5": 1.1 if big else 1.0, "c6": C6[index]},
        } | ({} if "depth_step" in changes else {"assumed_depth": 4.5 if big else 3.0})
    zigzag = [(100 * (index % 2), 500 * index) for index in range(10)]
    ferry = route(
        *zigzag,
        vessels=["PAX-Ro"],
        lanes=lanes,
        speed_kn=11 * knot,
        bend_speed_kn=8,
        side_slope=10,
        squat="yoshimura",
        section_type="unrestricted",
        bend_divisor=8,
        classes={"speed": "fast", "along_current": "low"},
        allowances={"net_ukc": 1.0, "survey": 0.05, "dredging": 0},
        wave_response={"c1": 0.731, "c2": 1, "c3": 1, "c4": 1},
        segments=segments,
        **changes,
    )
    points = [
        {"name": f"P{index}", "at": at(0, 500 * index), "waves": {"hs": hs}} for index, hs in enumerate(HS)
    ]
    basins = [
        {"name": name, "at": at(*zigzag[end]), "vessel": name}
        for name, end in (("PAX-Ro", 0), ("PAX 1600", 9))
    ]
    data = study(ferry, vessels=VESSELS, control_points=points, basins=basins)
    return run(folder, data, 9.0, box=(-1000, -1000, 1000, 5500), cell=20)


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    return nine_segments(tmp_path_factory.mktemp("printed"))


def straights(design):
    return [part for part in design.parts if part.kind == "straight"]


def totals(design):
    return [part.depth.required + part.depth.tolerances["survey"].value for part in straights(design)]


def test_squat_waves_and_totals(printed):
    assert [term(part, "squat") for part in straights(printed)] == pytest.approx(
        [1.40] * 3 + [0.47] * 6, abs=0.005
    )
    waves = [1.50, 1.24, 0.48, 0.73, 1.62, 1.33, 1.62, 0.88, 1.49]
    assert [term(part, "waves") for part in straights(printed)] == pytest.approx(waves, abs=0.005)
    assert totals(printed) == pytest.approx([7.35, 7.08, 6.33, 4.40, 5.28, 5.00, 5.28, 4.55, 5.16], abs=0.006)


def test_one_lane_widths_bends_and_basins(printed):
    # Printed: 31.32 for segment 8 (no term for mild wind) and 39.44 for segment 9 (inner-channel current).
    widths = [58.40, 46.72, 36.50, 29.00, 34.80, 34.80, 46.40, 32.48, 40.60]
    assert [part.width.required for part in straights(printed)] == pytest.approx(widths, abs=0.005)
    first, last = printed.parts[1], printed.parts[-2]
    assert [first.width.terms[key].value for key in ("drift", "response")] == pytest.approx(
        [1.77, 5.84], abs=0.0051
    )
    assert (first.width.required, first.depth.built) == pytest.approx((66.01, 7.3), abs=0.0051)
    assert [last.width.terms[key].value for key in ("drift", "response")] == pytest.approx(
        [1.45, 4.64], abs=0.005
    )
    assert [basin.diameter for basin in printed.basins] == pytest.approx([211.8, 174])


def test_two_lane_widths(tmp_path):
    design = nine_segments(tmp_path, lanes=2)
    widths = [140.16, 116.80, 96.36, 76.56, 88.16, 88.16, 111.36, 81.20 + 2.32, 97.44 + 2.32]
    assert [part.width.required for part in straights(design)] == pytest.approx(widths, abs=0.005)
    assert design.parts[1].width.required == pytest.approx(155.37, abs=0.005)
    assert design.parts[0].width.built == 145  # The study rounds 140.16 down.


def test_true_knots(tmp_path):
    design = nine_segments(tmp_path, knot=1)
    assert [term(straights(design)[index], "squat") for index in (0, 3)] == pytest.approx(
        [1.426, 0.477], abs=0.0005
    )
    assert totals(design)[:3] == pytest.approx([7.37, 7.10, 6.35], abs=0.005)
    assert design.parts[1].depth.built == 7.4
    assert [straights(design)[index].depth.governing.froude for index in (0, 3)] == pytest.approx(
        [0.85, 1.04], abs=0.005
    )
    assert {"froude_high", "supercritical", "squat_unfit", "vessel_inconsistent"} <= codes(design)


def test_iterating_the_depth_saves_a_third_of_a_metre(tmp_path):
    design = nine_segments(tmp_path, knot=1, depth_step=0.01)
    assert design.parts[0].depth.governing.total + 0.05 == pytest.approx(7.02, abs=0.005)


@pytest.mark.parametrize(
    ("name", "angle", "sinkage"), [("PAX-Ro", 90, 0.08), ("PAX 1600", 15, 0.43), ("PAX 1600", 90, 0.65)]
)
def test_heel_is_as_recomputed_from_the_studys_inputs(name, angle, sinkage):
    ship = complete(name, Vessel(**VESSELS[name]))
    angles = float(heel.wind_heel(ship, 33 * KNOT, angle)) + heel.turning_heel(ship, 8 * KNOT, 5 * ship.loa)
    assert heel.sinkage(ship, angles) == pytest.approx(sinkage, abs=0.005)


def table(name, exceedance_pct=1):
    variable = name.split("_")[0].removesuffix("s") if name.startswith("cur") else name.split("_")[0]
    return read_frequency_table(
        EXAMPLES / "florianopolis" / "climate" / f"{name}.csv", variable, None, exceedance_pct
    )


@pytest.mark.parametrize(
    ("name", "effect", "knots"),
    [
        ("wind", climate.across(90), 25.0),
        ("wind", climate.across(0), 16.5),
        ("currents_P004", climate.across(90), 1.49),
        ("currents_P004", climate.along(90), 0.23),
        ("currents_P012", climate.across(67.5), 0.24),
        ("currents_P012", climate.along(67.5), 1.29),
        ("currents_P018", climate.across(340), 0.46),
        ("currents_P018", climate.along(340), 2.45),
    ],
)
def test_classification_reference_values(name, effect, knots):
    assert table(name).design_event(effect).effect / KNOT == pytest.approx(knots, rel=0.03)


@pytest.mark.parametrize(("exceedance_pct", "hs"), [(1, 0.85), (0.01, 1.17)])
def test_design_wave_height(exceedance_pct, hs):
    assert table("waves_P004", exceedance_pct).design_event(climate.magnitude).effect == pytest.approx(
        hs, abs=0.005
    )


def test_the_example_has_the_studys_wave_class_on_all_nine_segments(example):
    classes = [
        item.adopted for part in straights(example) for item in part.conditions if item.variable == "waves"
    ]
    assert classes == ["moderate" if hs > 1 else "low" for hs in HS]
    assert (len(example.routes), len(example.basins), len(example.bridges)) == (3, 5, 3)
    assert example.synthetic
    assert not example.violations
