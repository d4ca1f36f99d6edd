"""Where marks stand and what they are. Expected figures are closed forms on beds of simple shape."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from fairways import fairway, labelled, laterals, local, marked
from navplan import InputError
from navplan.methods import lights
from studies import X0, Y0, at

CALM = {"highest_wave": 0}


def stations(found):
    return sorted({round(mark.station) for mark in laterals(found)})


@st.composite
def networks(draw):
    """Each later route leaves a waypoint of an earlier one, shares its first leg, or starts anywhere."""
    lines, ways = [], []
    for number in range(draw(st.integers(1, 3))):
        anywhere = [(draw(st.floats(-1500, 1500)), draw(st.floats(-1500, 1500)))]
        points = list(draw(st.sampled_from([anywhere, *(part for line in lines for part in (line[:2], line[1:2]))])))
        heading = math.atan2(*np.subtract(points[1], points[0])) if len(points) > 1 else draw(st.floats(-1.5, 1.5))
        for _ in range(draw(st.integers(1, 2))):
            heading += draw(st.floats(-1, 1))
            length = draw(st.floats(1200, 3500))
            points.append((points[-1][0] + length * math.sin(heading), points[-1][1] + length * math.cos(heading)))
        lines.append(points)
        ways.append(fairway(*points, name=f"R{number}", width=draw(st.floats(60, 250))))
    return ways


@settings(max_examples=40, phases=[Phase.generate])
@given(
    ways=networks(),
    islands=st.lists(st.tuples(st.floats(-1500, 1500), st.floats(0, 4000), st.floats(20, 400)), max_size=4),
    rules=st.sampled_from(["BR", "IALA-A", "IALA-B"]),
    visibility=st.floats(0.8, 10),
)
def test_any_network_is_marked_safely(ways, islands, rules, visibility):
    def bed(x, y):
        return np.min([np.full(np.shape(x), 12.0), *((np.hypot(x - a, y - b) - r) / 4 for a, b, r in islands)], axis=0)

    found, findings = marked(*ways, bed=bed, rules=rules, lights={"visibility_nm": visibility})
    for mark in found.marks:
        assert bed(mark.at[0] - X0, mark.at[1] - Y0) > 0
        assert not any(way.water.buffer(-0.6).contains(shapely.Point(mark.at)) for way in ways)
    assert len({mark.label for mark in found.marks}) == len(found.marks)
    assert len({mark.number for mark in laterals(found)}) == len(laterals(found))
    for way in ways:
        own = sorted((mark for mark in laterals(found) if mark.route == way.name), key=lambda mark: mark.number)
        assert [mark.station for mark in own] == sorted(mark.station for mark in own)
        for side in ("port", "starboard"):
            row = [lights.parse(mark.light) for mark in own if mark.side == side]
            assert all(lights.distinguishable(*pair) for pair in pairwise(row))
        # From anywhere on the axis, some mark that is not astern is in sight, until the last one is passed.
        points = shapely.points([mark.at for mark in found.marks])
        along = way.axis.project(points)
        reach = [1852 * min(mark.lantern.luminous_nm, mark.lantern.geographic_nm, visibility) for mark in found.marks]
        for station in np.arange(0, min(along.max(), way.axis.length - found.spacing / 2), 100):
            assert ((along >= station) & (way.axis.interpolate(station).distance(points) <= reach)).any()
    assert not {"lights_alike", "light_unsuited", "light_short"} & set(findings)
    assert islands or "marks_far_apart" not in findings


def test_gates_are_evenly_spaced_and_step_off_land():
    way = fairway((0, 0), (0, 3000), width=100)
    assert stations(marked(way, spacing=1100)[0]) == [0, 1000, 2000, 3000]
    found, findings = marked(way, spacing=1100, bed=lambda x, y: np.where(np.hypot(x - 80, y - 1000) < 70, -2, 10))
    assert all(mark.depth > 0 for mark in found.marks)
    assert max(np.diff(stations(found))) <= 1100
    assert "toe_on_land" in findings


def test_one_side_is_still_marked_along_a_bank():
    found, _ = marked(fairway((0, 0), (0, 3000), width=100), bed=lambda x, y: np.where(x > 30, -2, 10))
    assert [(mark.side, mark.station) for mark in laterals(found)] == [("port", 0), ("port", 1500), ("port", 3000)]


def test_gates_stand_at_tangent_points_and_apex_with_quick_lights():
    way = fairway((0, 0), (0, 1500), (1500, 3000))
    found, bend = marked(way)[0], way.line.elements[1]
    quick = sorted({mark.station for mark in found.marks if mark.lantern.character.rhythm in ("Q", "VQ")})
    assert quick == pytest.approx([bend.start, (bend.start + bend.end) / 2, bend.end])
    assert [(mark.light, mark.light_pt) for mark in found.marks[:2]] == [
        ("Fl G 3s", "Lp. V. 3s"),
        ("Fl R 3s", "Lp. E. 3s"),
    ]


def test_a_corner_has_one_mark_on_its_inner_side():
    found, _ = marked(fairway((0, 0), (0, 1500), (1500, 1500), width=300, radius=151))
    inner = [local(mark) for mark in laterals(found) if mark.side == "starboard"]
    assert inner == [(150, 0), (150.3, 1349.7), (1500, 1350)]


def test_a_long_bend_gets_gates_enough_to_follow_its_inner_toe():
    way = fairway((0, 0), (0, 3000), (3000, 3000), radius=2000)
    inner = shapely.LineString([mark.at for mark in marked(way)[0].marks if mark.side == "starboard"]).segmentize(10)
    assert way.water.distance(shapely.points(inner.coords)).max() < 200 / 3


def test_poor_visibility_and_weak_lanterns_close_the_gates_up():
    found, findings = marked(lights={"visibility_nm": 0.5})
    assert (found.spacing, found.spacing_by, stations(found)) == (826, "visibility", [0, 700, 1400, 2100, 2800])
    assert "spacing_reduced" in findings
    found, _ = marked(spacing=5000, lights={"visibility_nm": 10, "range_nm": 1})
    assert (found.spacing, found.spacing_by) == (pytest.approx(1752), "lantern")
    with pytest.raises(InputError, match="seen from only"):
        marked(fairway(width=400), lights={"visibility_nm": 0.1})


@pytest.mark.parametrize(("background", "times"), [("none", 1), ("substantial", 100)])
def test_a_light_reaches_the_gate_before(background, times):
    light = labelled(marked(lights={"background": background})[0], "3").lantern
    distance = math.hypot(1400, 100)
    assert light.needed_cd == pytest.approx(times * 2e-7 * distance**2 / 0.05 ** (distance / 1852 / 5))
    assert light.intensity_cd >= light.needed_cd
    assert light.luminous_nm * 1852 >= distance


def test_positions_are_in_degrees_and_minutes():
    """A port mark is put on 48.55° W, 27.6° S, whose UTM coordinates are known."""
    start = 741816.18 - X0 + 100, 6944710.16 - Y0
    position = labelled(marked(fairway(start, (start[0], start[1] + 900)))[0], "2").position
    assert (position.latitude, position.longitude) == ("27°36.000'S", "048°33.000'W")


def test_routes_that_share_water_share_marks():
    east = fairway((0, 0), (0, 2000), (800, 3000), width=80)
    found, findings = marked(east, fairway((0, 0), (0, 2000), (-800, 3000), name="West", width=80))
    assert min(local(mark)[1] for mark in found.marks if mark.route == "West") > 1600
    assert all(math.dist(a.at, b.at) > 30 for a, b in pairwise(found.marks))
    assert not {"marks_far_apart", "junction_mark"} & set(findings)
    assert [local(mark) for mark in found.marks if mark.kind == "safe_water"] == [(0, -926)]
    assert "buoyage_opposed" in marked(east, fairway((0, 1500), (0, -1000), name="Back", width=80))[1]


def test_numbers_rise_from_seaward_however_the_routes_are_listed():
    found, _ = marked(fairway((0, 2000), (0, 4000), name="Inner"), fairway((0, 0), (0, 2000), name="Outer"))
    port = sorted((local(mark)[1], mark.number) for mark in found.marks if mark.side == "port")
    assert port == [(0, 2), (1000, 4), (2000, 6), (3000, 8), (4000, 10)]


@pytest.mark.parametrize(("points", "reversed_"), [(((0, 0), (0, 2800)), False), (((0, 2800), (0, 0)), True)])
def test_a_route_drawn_towards_the_sea_is_queried(points, reversed_):
    _, findings = marked(fairway(*points), bed=lambda x, y: 20 - y / 150)  # The shore is at 3000 m.
    assert ("route_seems_reversed" in findings) == reversed_


def test_no_buoy_stands_in_the_mouth_of_a_wider_channel():
    narrow, wide = fairway((0, 0), (0, 1500), (1000, 2500), width=60), fairway(name="Wide", width=230)
    assert {abs(local(mark)[0]) for mark in laterals(marked(narrow, wide)[0]) if local(mark)[1] < 1000} == {115}


@pytest.mark.parametrize(
    ("east", "depth", "rules", "expected"),
    [
        (1, 10, "BR", ("preferred_port", "red-green-red", "cone", "Fl(2+1) R 6s")),
        (-1, 10, "BR", ("preferred_starboard", "green-red-green", "can", "Fl(2+1) G 6s")),
        (1, 10, "IALA-A", ("preferred_port", "green-red-green", "cone", "Fl(2+1) G 6s")),
        (1, 16, "BR", ("preferred_starboard", "green-red-green", "can", "Fl(2+1) G 6s")),
    ],
)
def test_a_junction_shows_the_deeper_channel(east, depth, rules, expected):
    branch = fairway((0, 1000), (1500 * east, 2500), name="Branch", depth=depth)
    found, _ = marked(fairway(), branch, rules=rules)
    (mark,) = (mark for mark in found.marks if mark.kind.startswith("preferred"))
    assert (mark.kind, mark.colour, mark.shape, mark.light) == expected
    assert local(mark) == pytest.approx((100 * east, 1100 + 100 * math.sqrt(2)), abs=0.1)
    assert min(math.dist(mark.at, other.at) for other in laterals(found)) > 100
    assert [other.route for other in found.marks if other.kind == "safe_water"] == ["Main"]


def test_safe_water_is_marked_only_where_there_is_some():
    assert "safe_water_shoal" in marked(bed=10)[1]
    found, findings = marked(bed=lambda x, y: np.where(y < -200, -1, 20))
    assert "no_safe_water" in findings
    assert laterals(found) == list(found.marks)


def test_an_isolated_danger_is_marked_but_a_bank_or_a_deep_rock_is_not():
    def bed(x, y):
        rocks = {(250, 500): 6, (-250, 900): -1, (250, 1300): 15, (700, 1700): 2, (110, 2100): 9}
        depth = np.where(x < -350, 4.0, 20.0)
        for (east, north), least in rocks.items():
            depth = np.where(np.hypot(x - east, y - north) < 6, least, depth)
        return depth

    dangers = [mark for mark in marked(bed=bed)[0].marks if mark.kind == "isolated_danger"]
    # The third is deep enough, the fourth far off, and the side slope takes the fifth away.
    assert [(mark.label, local(mark), mark.structure) for mark in dangers] == [
        ("D1", (250, 500), "buoy"),
        ("D2", (-244, 900), "beacon"),
    ]
    assert {(mark.colour, mark.topmark, mark.light[:7]) for mark in dangers} == {
        ("black-red-black", "two_spheres", "Fl(2) W")
    }


@pytest.mark.parametrize(("bank", "structure"), [(2.9, "beacon"), (3.1, "buoy")])
def test_a_beacon_stands_where_a_buoy_would_ground(bank, structure):
    mark = labelled(marked(bed=lambda x, y: np.where(x > 120, bank, 14), slope=0)[0], "1")
    assert (mark.structure, mark.swing.value == 0, mark.mooring is None) == (structure, *[structure == "beacon"] * 2)


def test_a_mooring_by_hand():
    mark = labelled(marked(bed=16, levels={"highest": 1}, highest_wave=2)[0], "1")
    pull = 1.225 * 3 * (60 * 1852 / 3600) ** 2 / 2 + 1025 * 2 * (2 * 1852 / 3600) ** 2 / 2
    assert (mark.mooring.chain_length, mark.mooring.chain_mm, mark.mooring.sinker_kg) == (54, 19, 1000)
    assert mark.swing.value == pytest.approx(math.sqrt(54**2 - 18**2))
    assert {term.symbol: term.value for term in mark.mooring.working}["Th"] == pytest.approx(pull)


def test_a_great_tide_lets_a_buoy_swing_further_at_low_water():
    mark = labelled(marked(bed=14, levels={"highest": 8}, **CALM)[0], "1")
    assert 22 * math.sqrt(8) < mark.swing.value == mark.mooring.low_water_swing < math.sqrt(66**2 - 14**2)


def test_a_chain_that_will_not_do_is_reported():
    found, findings = marked(buoy={"chain_mm": 6, "current_kn": 6})
    assert {"chain_weak", "chain_lengthened"} <= set(findings)
    assert labelled(found, "1").mooring.chain_length > 3 * 22


def test_what_a_gate_defends_in_a_trench():
    found, findings = marked(bed=5, slope=10, **CALM)
    gate, swing = found.gates[1], 14 * math.sqrt(8)
    assert (gate.clear_width, gate.widening) == pytest.approx((200 - 2 * swing, 2 * swing))
    assert (gate.defended_depth, gate.defends) == (pytest.approx(14 - swing / 10), False)
    assert [offer.offered for offer in found.widenings] == [280]
    assert {"swing", "depth_not_defended"} <= set(findings)
    assert all(gate.defends and gate.clear_width == pytest.approx(200) for gate in marked(bed=2)[0].gates)  # Beacons.


@pytest.mark.parametrize(
    ("accuracy", "defended"),
    [
        ({}, 19.9),
        ({"position_accuracy": 15}, 8.9),
        ({"catzoc": "A1"}, 19.36),
        ({"catzoc": "a2"}, 7.72),
        ({"catzoc": "U"}, None),
    ],
)
def test_one_sounding_counts_if_the_survey_may_have_misplaced_it(accuracy, defended):
    """The buoy swings 56.6 m, and the sounding lies 70 m from its sinker."""
    found, _ = marked(bed=lambda x, y: np.where((x == 170) & (y == 1400), 9, 20), dangers_within=0, **CALM, **accuracy)
    assert found.gates[1].defended_depth == pytest.approx(defended)


def test_a_sounding_beside_the_line_of_an_undredged_gate_counts():
    """It lies 1 m from the line, and a survey's positions are good to 2 m."""
    way = fairway((0, 1), (0, 2801))
    way = replace(way, reaches=(replace(way.reaches[0], dredged=False),))
    found, _ = marked(way, bed=lambda x, y: np.where((x == 0) & (y == 1400), 4, 20))
    assert [gate.defended_depth for gate in found.gates] == pytest.approx([19.9, 3.9, 19.9])


def test_beacons_pinned_on_the_toe_to_a_centimetre_leave_the_width_clear():
    way = fairway((0, 0), (1333, 2800))
    found, findings = marked(way, bed=2, pin=[{"at": np.round(way.line.point(500, 100), 2).tolist()}])
    assert (found.widenings, "swing" in findings) == ((), False)


def test_unsurveyed_ground_defends_nothing():
    found, findings = marked(bed=lambda x, y: np.where(x > 130, np.nan, 20))
    assert {(gate.defended_depth, gate.defends) for gate in found.gates} == {(None, None)}
    assert "defence_unknown" in findings


def test_a_leading_line_stands_on_the_axis_and_is_sensitive_enough():
    way = fairway((0, 0), (0, 4000), (3000, 4500), radius=600)
    (line,) = marked(way, bed=lambda x, y: np.where(y > 5500, -3, 20), levels={"highest": 2})[0].leading_lines
    assert local(line.front)[0] == local(line.rear)[0] == 0
    assert local(line.front)[1] == pytest.approx(line.far, abs=0.1)
    assert line.front.depth == -3  # Dry land is the cheaper site.
    assert line.bearing_deg == pytest.approx(358.873, abs=0.005)  # The convergence of the meridians here.

    def separation(x, water):  # On a sphere of 7/6 the earth's radius, which stands for refraction.
        radius = 6.371e6 * 7 / 6
        angles = []
        for tower, distance in ((line.front, x), (line.rear, x + line.apart)):
            top, turn = radius + tower.above_datum - water, distance / radius
            angles.append(math.atan2(top * math.cos(turn) - radius - 15, top * math.sin(turn)))
        return angles[1] - angles[0]

    seen = [separation(x, water) for x in np.linspace(line.near, line.far, 30) for water in (0, 2)]
    assert 1.495e-3 < min(seen) < max(seen) < 5e-3
    theta = 0.16e-3 + 0.12 * max(separation(line.far, water) for water in (0, 2))
    assert line.offset_pct == pytest.approx(theta * line.far * (1 + line.far / line.apart), rel=0.005)
    assert (15 <= line.offset_pct <= 30, line.rating) == (True, "good")


def test_leading_lights_show_above_a_spit_that_lies_before_them():
    """The spit is 14 m high, and the eye 15 m: from either end, the sight line must pass over its crest."""
    way = fairway((0, 0), (0, 4000), (3000, 4500), radius=600)
    found, findings = marked(way, bed=lambda x, y: np.where((np.abs(y - 4200) < 15) & (x < 40), -14, 20))
    (line,) = found.leading_lines
    for tower in (line.front, line.rear):
        north = local(tower)[1]
        for ship in (0, line.far - line.near) if north > 4215 else ():
            assert np.interp(4200, (ship, north), (15, tower.above_datum)) >= 14
    assert local(line.front)[1] > 4215 and "leading_line_overland" in findings
    assert "leading_line_overland" not in marked(way)[1]


def test_no_leading_line_serves_a_very_long_narrow_straight():
    found, findings = marked(fairway((0, 0), (0, 30_000), width=40), dangers_within=0)
    assert (found.leading_lines, "no_leading_line" in findings) == ((), True)


def test_a_pinned_position_takes_a_gate_and_the_rest_are_spaced_round_it():
    found, _ = marked(pin=[{"at": at(110, 600), "name": "Laje", "light": "Lp. E. 3s"}])
    assert stations(found) == [0, 600, 1700, 2800]
    pinned, partner = labelled(found, "3"), labelled(found, "4")
    assert (local(pinned), pinned.name, pinned.light, pinned.edit) == ((110, 600), "Laje", "Fl R 3s", "pinned")
    assert local(partner) == (-100, 600)
    assert "Fl R 3s" not in {labelled(found, label).light for label in "15"}
    assert [labelled(found, label).draft for label in "157"] == ["1", None, "5"]


def test_a_gate_follows_its_moved_mark_unless_the_other_is_pinned():
    move = [{"mark": 3, "to": at(90, 1100)}]
    found, findings = marked(move=move, **CALM)
    assert [local(labelled(found, label)) for label in "34"] == [(90, 1100), (-100, 1100)]
    assert found.gates[1].clear_width == pytest.approx(190 - 2 * 20 * math.sqrt(8))
    assert "mark_in_channel" in findings
    found, _ = marked(move=move, pin=[{"mark": 4, "structure": "beacon"}])
    assert [(mark.number, local(mark), mark.structure) for mark in laterals(found)[2:4]] == [
        (3, (90, 1100), "buoy"),
        (6, (-100, 1400), "beacon"),
    ]


def test_dropped_marks_stay_away_and_the_rest_are_renumbered_and_brightened():
    assert [mark.label for mark in marked(drop=[3, "a1"])[0].marks] == ["2", "1", "4", "6", "5"]
    found, findings = marked(drop=[3, 4])
    assert [(mark.number, mark.draft) for mark in laterals(found)] == [(2, "2"), (1, "1"), (4, "6"), (3, "5")]
    assert labelled(found, "3").lantern.seen_from == pytest.approx(math.hypot(2800, 100))
    assert findings["marks_far_apart"].values["gap"] == 2800
    assert [gone.draft for gone in found.dropped] == ["3", "4"]


def test_a_position_names_a_mark_that_another_edit_gave_rise_to():
    found, _ = marked(pin=[{"at": at(110, 600)}], drop=[at(-100, 1700)])
    assert [mark.side for mark in laterals(found) if mark.station == 1700] == ["starboard"]


def test_added_marks_move_no_other():
    added = [{"at": at(-100, 500)}, {"kind": "west", "at": at(400, 900)}, {"kind": "special", "at": at(400, 0)}]
    found, _ = marked(add=added)
    assert stations(found) == [0, 500, 1400, 2800]
    assert [(mark.label, mark.colour, mark.light) for mark in found.marks if mark.edit] == [
        ("4", "green", "Fl(2) G 6s"),
        ("C1", "yellow-black-yellow", "Q(9) W 15s"),
        ("S1", "yellow", "Fl Y 3s"),
    ]


def test_lights_that_mislead_are_reported():
    def codes(*texts):
        return set(marked(pin=[{"mark": 2 * n + 1, "light": text} for n, text in enumerate(texts)])[1])

    assert all("light_unsuited" in codes(text) for text in ("Fl G 3s", "Fl 3s", "Fl(2+1) R 6s"))
    assert {"lights_alike", "light_unsuited"} & codes("Fl R 4s", "Fl R 5s") == {"lights_alike"}


@pytest.mark.parametrize(
    ("edits", "said"),
    [
        ({"pin": [{"at": at(600, 500)}]}, r"marks.pin\[1\]: \(740600, 6940500\) is on land"),
        ({"move": [{"mark": "A1", "to": at(600, 0)}]}, r"marks.move\[1\].*on land"),
        ({"add": [{"kind": "special", "at": at(600, 0)}]}, r"marks.add\[1\].*on land"),
        ({"pin": [{"mark": 1, "light": "Flash red"}]}, r"pin\[1\].light: 'Flash red' is not a light character"),
        ({"drop": 9}, "no mark 9.*1 to 6, A1"),
        ({"drop": [at(0, 700)]}, "no mark stands within 30 m"),
        ({"drop": [1.5]}, "names no mark"),
        ({"drop": [1], "pin": [{"mark": 1}]}, "edited twice"),
        ({"move": [{"mark": 1, "to": at(-100, 300)}]}, "to the port side"),
        ({"pin": [{"at": at(-5000, 0)}]}, "5,000 m from Main"),
        ({"pin": [{"at": at(0, 300)}]}, "on the axis"),
        ({"pin": [{"name": "x"}]}, "one of 'mark' and 'at'"),
        ({"add": [{"at": at(100, 0)}]}, "stands there already"),
        ({"add": [{"kind": "safewater", "at": at(100, 0)}]}, "Did you mean 'safe_water'"),
    ],
)
def test_an_impossible_edit_is_refused_by_name(edits, said):
    with pytest.raises(InputError, match=said):
        marked(bed=lambda x, y: np.where(x > 500, -2, 20), **edits)
