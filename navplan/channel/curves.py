"""What the report's graphs show: squat against speed, wave motion against heading, and the bed along a route."""

import math

import numpy as np

from navplan.bathymetry.bed import Bed
from navplan.channel.outline import Outline
from navplan.channel.parts import LongProfile, SquatCurves, WaveCurves, listed
from navplan.channel.passage import Passage
from navplan.methods import japanese, squat, waves
from navplan.methods.section import Waterway
from navplan.notes import Term
from navplan.units import KNOT, G

_PROFILE_POINTS = 600
_ACROSS = 41
_FASTEST_FROUDE = 0.9


def squat_curves(passage: Passage, way: Waterway) -> SquatCurves:
    """From rest to a little over her speed, short of the critical one."""
    limit = _FASTEST_FROUDE * math.sqrt(G * float(way.depth)) / KNOT
    speeds = np.linspace(0, max(passage.speed_kn, min(1.3 * passage.speed_kn, limit)), 27)
    values = squat.every_squat(passage.ship, speeds * KNOT, way, **passage.squat_options)
    return SquatCurves(listed(speeds, 3), {name: listed(row, 3) for name, row in zip(squat.NAMES, values, strict=True)})


def wave_curves(passage: Passage, motion: Term, water_depth: float) -> WaveCurves | None:
    """One row for each period by the Japanese method; ROM's motion does not depend on the period."""
    if not motion.inputs.get("Hs"):
        return None
    ship, given, hs, angles = passage.ship, passage.settings.wave_response, motion.number("Hs"), np.arange(0, 181.0, 5)
    if given.method != "japanese":
        values = waves.motion(ship, hs, angles, passage.speed, water_depth, given) + 0 * angles
        return WaveCurves(listed(angles), (), (listed(values, 3),), None)
    sea = next(sea for sea in passage.swells if sea.control_point == motion.inputs["control_point"])
    periods = np.unique(
        np.linspace(min(sea.periods[0], motion.number("Tp")), max(sea.periods[1], motion.number("Tp")), 21)
    )
    speed = np.array(motion.number("V"))
    found = japanese.response(ship, hs, motion.number("Dout"), periods[:, None], angles, speed, given)
    return WaveCurves(listed(angles), listed(periods), tuple(listed(row, 3) for row in found.sinkage), sea.angles_deg)


def long_profile(bed: Bed, outline: Outline) -> LongProfile:
    stations = np.linspace(0, outline.centreline.length, _PROFILE_POINTS)
    port, starboard = outline.edges(stations)
    across = np.linspace(port, starboard, _ACROSS, axis=1)
    shoalest = np.fmin.reduce(bed.depth(*outline.centreline.locate(stations[:, None], across)), axis=1)
    return LongProfile(float(stations[1]), listed(bed.depth(*outline.centreline.locate(stations))), listed(shoalest))
