"""A floating box and its chains, against closed forms, shapely and MoorPy."""

import moorpy
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from moorpy.Catenary import catenary
from scipy.optimize import brentq
from scipy.spatial import ConvexHull, HalfspaceIntersection

from navplan.methods import flow_loads
from navplan.methods.catenary import Chain, length_for
from navplan.methods.pontoon import Box, afloat
from navplan.piers.equilibrium import come_to_rest
from navplan.piers.stability import settle

BOX = Box(10, 4.5, 2)
CORNERS = np.array([(5, 2.25), (-5, 2.25), (-5, -2.25), (5, -2.25)])


def test_small_heels_follow_the_wall_sided_formula():
    heels, draught, kg = np.radians([2, 8, 16]), 1.2, 1.1
    bm = 4.5**2 / (12 * draught)
    expected = np.sin(heels) * (draught / 2 + bm - kg + bm / 2 * np.tan(heels) ** 2)
    assert afloat(BOX, 45 * draught, (5, 0, kg), np.degrees(heels)).arm == pytest.approx(expected, abs=1e-9)


@given(st.floats(0.05, 0.95), st.floats(1, 90), st.floats(0.2, 3))
def test_any_heel_agrees_with_a_section_cut_by_shapely(fullness, heel, kg):
    section = shapely.affinity.rotate(shapely.box(-2.25, -kg, 2.25, 2 - kg), -heel, origin=(0, 0))
    level = brentq(lambda z: shapely.clip_by_rect(section, -9, -9, 9, z).area - 9 * fullness, -8, 8, xtol=1e-12)
    expected = shapely.clip_by_rect(section, -9, -9, 9, level).centroid.x
    assert afloat(BOX, 90 * fullness, (5, 0, kg), heel).arm[0] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("heel", [0, 20, 55])
def test_a_trimmed_hull_agrees_with_a_solid_cut_by_qhull(heel):
    centre = np.array([5.5, 0.1, 1.0])
    found = afloat(BOX, 55, tuple(centre), heel)
    at_origin = found.immersion(0, 0, 0)[0]
    down = np.array([found.immersion(*axis)[0] - at_origin for axis in np.eye(3)])
    sides = [(-1, 0, 0, 0), (1, 0, 0, -10), (0, -1, 0, -2.25), (0, 1, 0, -2.25), (0, 0, -1, 0), (0, 0, 1, -2)]
    inside = np.array([6, 2, 0.1])
    solid = ConvexHull(HalfspaceIntersection(np.array([*sides, (*-down, -at_origin)]), inside).intersections)
    faces = solid.points[solid.simplices] - inside
    buoyancy = inside + np.average(faces.sum(axis=1) / 4, axis=0, weights=np.abs(np.linalg.det(faces)))
    starboard = np.array([0, np.cos(np.radians(heel)), np.sin(np.radians(heel))])
    assert solid.volume == pytest.approx(55, rel=1e-4)
    assert (buoyancy - centre) @ starboard == pytest.approx(found.arm[0], abs=2e-4)
    assert (buoyancy - centre) @ np.cross(starboard, down) == pytest.approx(0, abs=1e-3)


def test_a_negative_gm_lolls_to_the_closed_form_angle():
    bm = 4.5**2 / 12
    rest = settle(BOX, 45, (5, 0, 0.5 + bm + 0.05))
    assert rest.heel_deg == pytest.approx(np.degrees(np.arctan(np.sqrt(2 * 0.05 / bm))), abs=0.05)


def test_a_small_trim_follows_the_longitudinal_gm():
    rest = settle(BOX, 45, (4.95, 0, 1))
    assert rest.trim == pytest.approx(-10 * 0.05 / (0.5 + 100 / 12 - 1), rel=1e-3)
    assert (rest.draught, rest.freeboard) == pytest.approx((1 - rest.trim / 2, 1 + rest.trim / 2), rel=1e-4)


@pytest.mark.parametrize("volume, centre", [(85, (6, 0, 1.5)), (45, (5, 0, 6)), (90, (5, 0, 1))])
def test_a_hull_that_plunges_capsizes_or_sinks_has_no_attitude(volume, centre):
    assert settle(BOX, volume, centre) is None


def test_flow_loads_point_downstream_and_stay_finite_all_round():
    angles = np.arange(0, 360, 0.5)
    for speed in (0, 1e-9, 1.19e-5, 3):
        friction = flow_loads.friction_load(1000, speed, angles, 10, 4.5, 13, 6)
        for along, across in (friction, flow_loads.pressure_load(1000, speed, angles, 6, 13, 0.6, 1.2)):
            assert (along * np.cos(np.radians(angles)) >= 0).all() and (across * np.sin(np.radians(angles)) >= 0).all()
            assert np.hypot(along, across).max() <= 0.5 * 1000 * speed**2 * 13 * 1.2 * (1 + 1e-9)


@pytest.mark.parametrize("length", [19.99, 25, 60, 200])
@pytest.mark.parametrize("pull", [10, 1e3, 1e5])
def test_a_chain_agrees_with_moorpy_slack_or_taut(length, pull):
    chain = Chain(length, 150, 8e7, 20)
    _, _, level, down, _ = catenary(float(chain.span(pull)), 20, length, 8e7, 150, Tol=1e-9)
    assert (pull, chain.lift(pull)) == pytest.approx((-level, -down), rel=1e-6)
    assert chain.profile(pull)[1][-1] == pytest.approx(20)


@pytest.mark.parametrize("span", [5, 30, 150])
def test_a_length_gives_back_its_span(span):
    assert Chain(length_for(span, 9e3, 25, 80, 4e7), 80, 4e7, 25).span(9e3) == pytest.approx(span, rel=1e-5)


@pytest.mark.parametrize("load", [(0, -94e3, 0), (30e3, 50e3, 80e3), (-2e3, 500, 0)])
def test_a_spread_comes_to_rest_where_moorpy_puts_it(load):
    anchors = np.array([(120, 90), (-80, 110), (-100, -100), (70, -130)], float)
    lengths = np.hypot(*(anchors - CORNERS).T) + 5
    ours = come_to_rest([Chain(length, 120, 6e7, 22) for length in lengths], CORNERS, anchors, np.array([load]))

    system = moorpy.System(depth=22, rho=0, g=10)
    system.setLineType(name="chain", lineType={"m": 12, "w": 120, "d_vol": 0, "EA": 6e7})
    system.addBody(0, np.zeros(6), f6Ext=np.array([*load[:2], 0, 0, 0, load[2]]), DOFs=[0, 1, 5])
    for number, (anchor, fairlead, length) in enumerate(zip(anchors, CORNERS, lengths, strict=True), start=1):
        system.addPoint(1, np.array([*anchor, -22]))
        system.addPoint(1, np.array([*fairlead, 0]))
        system.bodyList[0].attachPoint(2 * number, [*fairlead, 0])
        system.addLine(length, "chain", pointA=2 * number - 1, pointB=2 * number)
    system.initialize()
    system.solveEquilibrium(tol=1e-5, maxIter=2000)
    assert ours.position[0] == pytest.approx(system.bodyList[0].r6[[0, 1, 5]], abs=2e-3)
    assert ours.pulls[0] == pytest.approx([line.HF for line in system.lineList], rel=2e-3, abs=5)


@given(
    seed=st.integers(0, 10**6),
    count=st.integers(3, 8),
    height=st.floats(1, 60),
    slack=st.floats(0.001, 0.5),
    size=st.floats(1e2, 1e6),
)
def test_line_forces_balance_the_loads(seed, count, height, slack, size):
    """The forces are worked again from the position alone, by MoorPy's catenary."""
    random = np.random.default_rng(seed)
    leads = np.exp(2j * np.pi * (np.arange(count) + random.uniform(-0.2, 0.2, count)) / count)
    fairleads = 8 * leads * np.exp(1j * random.uniform(-0.5, 0.5, count))
    reaches = random.uniform(3, 8, count) * height + 10
    anchors, lengths = fairleads + reaches * leads, np.hypot(reaches, height) * (1 + slack)
    loads = size * random.uniform(-1, 1, (6, 3))
    loads[:, 2] = loads[:, 1] * random.uniform(-3, 3, 6)
    chains = [Chain(length, 200, 1e8, height) for length in lengths]
    rest = come_to_rest(chains, *(np.stack([xy.real, xy.imag], 1) for xy in (fairleads, anchors)), loads)
    assert rest.found
    for (x, y, yaw), load in zip(rest.position, loads, strict=True):
        arms = fairleads * np.exp(1j * yaw)
        spans = anchors - arms - complex(x, y)
        pulls = [-catenary(abs(s), height, own, 1e8, 200, Tol=1e-9)[2] for s, own in zip(spans, lengths, strict=True)]
        forces = pulls * spans / np.abs(spans)
        held = forces.sum().real, forces.sum().imag, (arms.conj() * forces).imag.sum() / 8
        assert held == pytest.approx(-load / (1, 1, 8), abs=1e-4 * sum(pulls) + 0.2)
