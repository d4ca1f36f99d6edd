"""`navplan calc` and the vessel catalogue."""

import pytest

from navplan import InputError
from navplan.calculators import calculate
from navplan.study.catalogue import look_up, typical_ships
from navplan.study.vessel import Vessel
from navplan_api.cli.pairs import parse_pairs
from studies import PANAMAX, route, run, study, term


def calc(name, line):
    return calculate(name, parse_pairs(line.split())).document()


def test_squat_gives_the_itaguai_figures():
    hull = "lpp=320 beam=45,6 draught=14.5 cb=0.72 speed_kn=12"
    answer = calc("squat", f"{hull} depth=21 width=150 side_slope=10 outside_depth=11 k1=next_row barrass_limit=false")
    printed = {"icorels": 0.61, "huuska": 0.85, "yoshimura": 0.88, "barrass3": 0.92, "eryuzlu2": 1.14, "romisch": 0.63}
    assert {key: answer["squats_m"][key] for key in printed} == pytest.approx(printed, abs=0.006)
    assert (answer["formula"], answer["type"]) == ("Yoshimura", "restricted")
    assert calc("squat", f"{hull} depth=15")["type"] == "unrestricted"
    assert {found["code"] for found in calc("squat", f"{hull} depth=3")["findings"]} >= {"supercritical"}


def test_width_gives_the_florianopolis_figure():
    line = "beam=14.6 draught=3.25 depth=7.4 speed_kn=12 exposure=outer bottom=mud side_slope=10 lanes=2"
    answer = calc("width", f"{line} cross_wind_kn=20 cross_current_kn=1.6 along_current_kn=0 hs=1.1")
    assert (answer["required_width_m"], answer["width_m"]) == (140.16, 145)


@pytest.mark.parametrize(("bed", "trench"), [(7.0, {"width": 150, "side_slope": 5, "outside_depth": 7}), (13.6, {})])
def test_depth_is_the_designs(tmp_path, bed, trench):
    weather = {"wind": {"speed_kn": 30}, "current": {"speed_kn": 0}, "waves": {"hs": 2}}
    (part,) = run(tmp_path, study(route(width=150), weather=weather), bed, cell=50).parts
    answer = calculate("depth", PANAMAX | trench | {"speed_kn": 10, "bottom": "sand", "wind_kn": 30, "hs": 2}).figures
    assert (answer["required_depth_m"], answer["squat_m"], answer["waves_m"]) == pytest.approx(
        (part.depth.required, term(part, "squat"), term(part, "waves")), abs=1e-3
    )


@pytest.mark.parametrize(
    ("name", "line", "message"),
    [
        ("sqat", "", "Did you mean 'squat'"),
        ("squat", "lpp=100 beam=16 draught=6 cb=0.7 depth=9 sped_kn=9", "Did you mean 'speed_kn'"),
        ("squat", "lpp=100 beam=16 draught=6 cb=0.7 depth=9 speed_kn=9 width=80", "Give all three"),
        ("squat", "lpp=100 beam=16 draught=6 cb=0.7 depth=9,500 speed_kn=9", "decimal point"),
        ("squat", "lpp", "not key=value"),
        ("squat", "lpp=1 lpp=2", "given twice"),
        ("depth", "vessel=bulk,80000dwt speed_kn=9 bottom=mud wind_kn=0", "'hs' is missing"),
    ],
)
def test_bad_calculations_are_refused(name, line, message):
    with pytest.raises(InputError, match=message):
        calc(name, line)


@pytest.mark.parametrize(
    "phrase", ["container, 8,000 TEU", "Container 8000 teu", "conteineiro, 8.000 TEU", "container, 7 000 TEU"]
)
def test_a_phrase_finds_the_ship_of_that_size_or_the_next(phrase):
    found = look_up(phrase)
    assert (found["catalogue"], found["loa"], found["draught"]) == ("container, 8,000 TEU", 323, 13)


def test_every_catalogue_ship_is_a_valid_vessel():
    assert len({Vessel(catalogue=ship.name()).type for ship in typical_ships()}) == 9


def test_a_study_may_name_a_catalogue_ship_and_override_it(tmp_path):
    data = study(
        route(vessels=["container, 8,000 TEU", "light"]),
        vessels={"light": {"catalogue": "tanker, 50000 DWT", "draught": 7}},
    )
    design = run(tmp_path, data, cell=50)
    assert [(ship.beam, ship.draught) for ship in design.vessels] == [(32.2, 7), (42.8, 13)]
    assert sum(found.code == "vessel_typical" for found in design.findings) == 2
    for phrase, message in (("container, 30000 TEU", "ends at container, 20,568"), ("ferry, 900 DWT", "size in GT")):
        with pytest.raises(InputError, match=message):
            run(tmp_path, study(route(vessels=[phrase])), None)


def test_a_ship_that_does_not_fit_the_water_is_not_answered_in_silence():
    def codes(name, pairs):
        return {found["code"] for found in calc(name, pairs)["findings"]}

    hull = "lpp=185 beam=29 draught=11.5 cb=0.8 speed_kn=10"
    # Barrass's rule of thumb, Cb V² / 100, puts her squat near 0.8 m.
    assert ["aground" in codes("squat", f"{hull} depth={depth}") for depth in (11, 12, 13)] == [True, True, False]
    lane = "beam=29 draught=11.5 speed_kn=10 exposure=outer bottom=sand side_slope=5 hs=1"
    lane += " cross_wind_kn=10 cross_current_kn=0 along_current_kn=0"
    assert ["aground" in codes("width", f"{lane} depth={depth}") for depth in (11.5, 11.6)] == [True, False]
    with pytest.raises(InputError, match="no wider than her beam"):
        calc("squat", f"{hull} depth=14 width=20 side_slope=0 outside_depth=0")
    with pytest.raises(InputError, match="another name for draught"):
        calc("squat", f"{hull} depth=14 draft=9")
