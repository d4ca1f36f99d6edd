"""The worst sea for one passage, by the Japanese method."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from navplan.methods import japanese, waves
from navplan.methods.ship import Ship
from navplan.metocean import climate
from navplan.metocean.stations import Weather
from navplan.notes import Source, Term, Value
from navplan.study.settings import WaveResponse
from navplan.units import KNOT

# No wave is higher than this share of the depth, so none has its length set by a shoaler overbank [N].
_BREAKING = 0.6


@dataclass(frozen=True)
class Swell:
    """One control point's design waves: every period and every angle off the bow within these bounds."""

    hs: float
    periods: tuple[float, float]
    angles_deg: tuple[float, float]
    control_point: str | None


def swells(weather: Weather, headings: Sequence[float]) -> tuple[Swell, ...]:
    """A frequency table gives its design Hs, from any direction."""
    found = []
    for name, waves_there in weather.climates["waves"].items():
        hs = waves_there.design_event(climate.magnitude).effect
        if hs > 0:
            assert waves_there.periods, "Checked with the route."
            directions = waves_there.directions if isinstance(waves_there, climate.DesignValue) else climate.ALL_ROUND
            turned = np.unwrap(headings, period=360)
            angles = waves.off_the_bow(np.linspace(turned[0], turned[-1], 5 * len(turned))[:, None], directions)
            found.append(Swell(hs, waves_there.periods, (float(angles.min()), float(angles.max())), name))
    return tuple(found)


def worst_motion(
    ship: Ship, seas: Sequence[Swell], depths: Sequence[float], speed_kn: float, direction: str, given: WaveResponse
) -> Term:
    """Over every sea and every Dout. Where the engineer lists cases, only those count, and the search is noted."""
    speeds = (min(given.least_speed_kn or speed_kn, speed_kn) * KNOT, speed_kn * KNOT)
    trials = [(sea, max(depth, sea.hs / _BREAKING)) for sea in seas for depth in depths]
    if not trials:
        return Term("waves", 0.0, "no waves", "given")
    searched = [
        _term(ship, sea, depth, japanese.search(ship, sea.hs, depth, sea.periods, sea.angles_deg, speeds, given))
        for sea, depth in trials
    ]
    worst = max(searched, key=lambda term: term.value)
    cases = [case for case in given.cases if case.direction in ("both", direction)]
    if not cases:
        return worst
    period, angle, speed = np.array([(case.tp, case.angle_deg, (case.speed_kn or speed_kn) * KNOT) for case in cases]).T
    listed = [
        _term(
            ship, sea, depth, japanese.response(ship, sea.hs, depth, period, angle, speed, given), searched=worst.value
        )
        for sea, depth in trials
    ]
    return max(listed, key=lambda term: term.value)


def _term(ship: Ship, sea: Swell, depth: float, found: japanese.Response, **more: Value) -> Term:
    at = np.unravel_index(found.sinkage.argmax(), found.sinkage.shape)
    inputs: dict[str, Value] = {
        "Hs": sea.hs,
        "Tp": float(found.period[at]),
        "ψ": float(found.angle_deg[at]),
        "V": float(found.speed[at]),
        "Dout": depth,
        "λ": float(found.length[at]),
        "Te": float(found.encounter_period[at]),
        "Tr": ship.roll_period,
        "Z2": float(found.pitch[at]),
        "Z3": float(found.roll[at]),
        "Z2_given": bool(found.pitch_given[at]),
        "control_point": sea.control_point,
        **more,
    }
    source: Source = "U" if found.roll[at] > found.pitch[at] else "given" if found.pitch_given[at] else "S"
    return Term("waves", float(found.sinkage[at]), "max(Z2, Z3)", source, inputs)
