"""The findings about a part's depth: its verdicts, and formulas used beyond what they are meant for."""

import math
from collections.abc import Sequence

import numpy as np

from navplan.channel.depth import Reach, trial
from navplan.channel.parts import Depth, DepthCase
from navplan.channel.passage import Passage
from navplan.methods import japanese, squat, waves
from navplan.methods.section import RESTRICTED
from navplan.notes import Notes, Place, Value
from navplan.units import KNOT, G

_LARGE_HEEL_DEG = 10.0
_LARGE_ROLL_DEG = 15.0
_WORSE_SEA = 0.02
_MENDS = {"speed_kn": "mend_speed", "draught": "mend_draught", "hs": "mend_waves", "tide": "mend_tide"}


def check_passages(place: Place, depth: Depth, transits: Sequence[Passage], reach: Reach, notes: Notes) -> None:
    seen: set[tuple[str, str | float]] = set()
    for case, passage in zip(depth.cases, transits, strict=True):
        who: dict[str, Value] = {"vessel": case.vessel, "direction": case.direction}
        # A bend has a case for each neighbour's settings; the worse of the two speaks for both.
        if case.mends and (case.vessel, case.direction) not in seen:
            notes.find("too_shallow", place, built=depth.built, required=case.required, **who)
            for key, code in _MENDS.items():
                if (value := getattr(case.mends, key)) is not None:
                    notes.find(code, place, value=value, **who)
        if (case.vessel, case.speed_kn) not in seen:  # Her other direction would only repeat these.
            _check_speed(place, depth.built, case, passage, reach, notes)
            _check_motions(place, case, passage, notes)
            if not case.meets_nbr_13246:
                notes.find("gross_clearance", place, vessel=case.vessel, clearance_pct=case.gross_clearance_pct)
        if "Tp" in case.terms["waves"].inputs and (case.vessel, case.direction) not in seen:
            _check_swell(place, case, passage, notes)
        seen |= {(case.vessel, case.direction), (case.vessel, case.speed_kn)}
    if not depth.holds and depth.governing.holds:  # A bend, whose neighbour needs more than it has.
        notes.find("part_too_shallow", place, built=depth.built, required=depth.required)


def _check_swell(place: Place, case: DepthCase, passage: Passage, notes: Notes) -> None:
    motion = case.terms["waves"]
    if "searched" in motion.inputs and motion.number("searched") > motion.value + _WORSE_SEA:
        searched = motion.number("searched")
        notes.find("cases_miss_worst", place, direction=case.direction, listed=motion.value, searched=searched)
    if motion.source == "S" and motion.value > 0:
        notes.find("pitch_closed_form", place, vessel=case.vessel, direction=case.direction, z2=motion.value)
    roll = float(japanese.roll_angle_deg(motion.number("Hs"), motion.number("λ"), motion.number("ψ")))
    if motion.number("Z3") and roll > _LARGE_ROLL_DEG:
        notes.find("roll_large", place, vessel=case.vessel, angle_deg=roll, period=motion.number("Tp"))
    for sea in passage.swells:
        if sea.periods[0] == sea.periods[1]:
            notes.find("one_period", place, point=sea.control_point, period=sea.periods[0])


def _check_speed(place: Place, built: float, case: DepthCase, passage: Passage, reach: Reach, notes: Notes) -> None:
    ship, settings = passage.ship, passage.settings
    water = min(case.water_depth, built + passage.levels.in_formulas)
    fnh = float(squat.froude(passage.speed, water))
    if fnh > squat.FROUDE_LIMIT:
        slower = math.floor(10 * squat.FROUDE_LIMIT * math.sqrt(G * water) / KNOT) / 10
        code = "supercritical" if fnh >= 1 else "froude_high"
        notes.find(code, place, vessel=ship.name, froude=fnh, depth=water, speed_kn=slower)
    if settings.assumed_depth is not None:
        code = "assumed_too_deep" if settings.assumed_depth > built else "assumed_depth"
        notes.find(code, place, assumed=settings.assumed_depth, built=built)

    way = trial(passage, reach, np.array([built])).way
    critical = squat.critical_speed(ship, way)[squat.fits("romisch", ship, way)]
    if critical.size and passage.speed >= critical.min():
        slower = math.floor(10 * critical.min() / KNOT) / 10
        notes.find("critical_speed", place, vessel=ship.name, speed_kn=case.speed_kn, critical_kn=slower)
    blockage = way.blockage[way.type == RESTRICTED]
    if blockage.size and blockage.max() > squat.K1_BLOCKAGE_LIMIT:
        notes.find("blockage_high", place, vessel=ship.name, blockage=float(blockage.max()))
    if settings.allowances.squat is not None:
        return
    adopted = next(item for item in case.squats if item.adopted)
    limits = ", ".join(adopted.broken_limits)
    if limits:
        code = "squat_limits" if adopted.fits else "squat_unfit" if settings.squat else "squat_none_fits"
        notes.find(code, place, vessel=ship.name, formula=adopted.title, limits=limits)
    if adopted.source == "U":
        notes.find("squat_unconfirmed", place, formula=adopted.title)
    if settings.squat is None and settings.assumed_depth is None:
        _check_range_edge(place, built, case, passage, reach, notes)
    if adopted.formula == "barrass3" and settings.barrass_limit:
        k = squat.barrass_factor(float(case.terms["squat"].inputs["S"] or 0))
        if not 1 <= k <= 2:
            notes.find("barrass_raised" if k < 1 else "barrass_lowered", place, vessel=ship.name, k=float(k))


def _check_range_edge(
    place: Place, built: float, case: DepthCase, passage: Passage, reach: Reach, notes: Notes
) -> None:
    """A depth can hold for no better reason than that the worst formula has just left its range of h/T."""
    depths = np.array([case.required - passage.settings.depth_step, case.required, built])
    if depths[0] + min(passage.levels.in_formulas, 0) <= 0:
        return
    result = trial(passage, reach, depths)
    before, after, _ = result.formula[np.arange(3), result.section]
    carried_on = float(result.squats[before, 2, result.section[0]])
    shortfall = case.total + carried_on - case.terms["squat"].value - built
    if before != after and shortfall > passage.settings.depth_step:
        formula = squat.FORMULAS[squat.NAMES[before]].title
        notes.find(
            "squat_range_edge", place, vessel=case.vessel, formula=formula, depth=case.required, squat=carried_on
        )


def _check_motions(place: Place, case: DepthCase, passage: Passage, notes: Notes) -> None:
    ship, heel, settings = passage.ship, case.terms["heel"], passage.settings
    if "uncapped" in heel.inputs:
        notes.find("heel_capped", place, vessel=ship.name, cap=heel.value, uncapped=heel.inputs["uncapped"])
    angle = sum(float(heel.inputs.get(key) or 0) for key in ("φW", "φR"))
    if angle > _LARGE_HEEL_DEG:
        notes.find("heel_large", place, vessel=ship.name, angle_deg=angle)
    tabled = "C2" in case.terms["waves"].inputs and settings.wave_response.c2 is None
    if (
        tabled
        and passage.sea.magnitude > 0
        and (passage.sea.magnitude > waves.C2_HS[-1] or ship.lpp > waves.C2_LPP[-1])
    ):
        notes.find("waves_beyond_table", place, hs=passage.sea.magnitude, lpp=ship.lpp)
