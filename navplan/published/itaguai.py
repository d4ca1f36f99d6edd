"""A dissertation that verifies the design depth of the Itaguaí access channel, in Sepetiba Bay.

The sections, squat and verdicts come from the bundled example, through its raster.
"""

import tomllib
from collections.abc import Iterator, Sequence

import numpy as np

from navplan.channel.parts import DepthCase, Part
from navplan.methods import japanese
from navplan.methods.ship import Ship, complete
from navplan.published.record import Comparison, sized, straights
from navplan.study.settings import WaveResponse
from navplan.study.vessel import Vessel
from navplan.units import KNOT
from navplan_data import EXAMPLES

_STUDY = EXAMPLES / "itaguai" / "study.toml"
_CLOSE = 0.02


def itaguai() -> Iterator[Comparison]:
    data = tomllib.loads(_STUDY.read_text(encoding="utf-8"))
    parts = straights(sized(data, _STUDY)[0])
    yield from _sections(parts)
    yield from _verdicts(parts)
    yield from _waves(complete("container", Vessel.model_validate(data["vessels"]["container"])))


def _case(part: Part, direction: str) -> DepthCase:
    return next(case for case in part.depth.cases if case.direction == direction)


def _sections(parts: Sequence[Part]) -> Iterator[Comparison]:
    for what, key, printed, tolerance in (
        ("H (m)", "mean_depth", "23 21 21", _CLOSE),
        ("Dout (m)", "outside_depth", "19 15 11", _CLOSE),
        ("hT (m)", "trench_height", "4 6 10", _CLOSE),
        ("Ac (m²)", "area", "14375 13020 7560", 15),
    ):
        yield Comparison(
            f"Outer, middle, inner: {what}", printed, [getattr(part.most_restricted, key) for part in parts], tolerance
        )
    cases = [_case(part, "inbound") for part in parts]
    yield Comparison("K1", "1.39 1.49 1.59", [case.terms["squat"].number("K1") for case in cases], 0.01)

    def squats(formula: str) -> list[float]:
        return [next(item.value for item in case.squats if item.formula == formula) for case in cases]

    yield Comparison("Squat, ICORELS (m)", "0.55 0.61 0.61", squats("icorels"), _CLOSE)
    cause = "The study's outer value is for h = 22.5 m, not H = 23 m."
    yield Comparison("Squat, Huuska/Guliev (m)", "0.68 0.74 0.85", squats("huuska"), 0.006, cause, "0.66 0.74 0.85")
    yield Comparison("Squat, Yoshimura (m)", "0.76 0.81 0.88", squats("yoshimura"), _CLOSE)
    yield Comparison("Squat, Barrass3 with K below 1 (m)", "0.56 0.61 0.92", squats("barrass3"), _CLOSE)
    others = [squats("eryuzlu2")[2], squats("romisch")[2], cases[2].terms["squat"].number("Vcr")]
    yield Comparison("Reference, inner: Eryuzlu2, Römisch (m), Vcr (m/s)", "1.14 0.63 9.32", others, _CLOSE)


def _verdicts(parts: Sequence[Part]) -> Iterator[Comparison]:
    def both_ways(chosen: Sequence[Part]) -> list[DepthCase]:
        return [_case(part, direction) for part in chosen for direction in ("inbound", "outbound")]

    def clearances(chosen: Sequence[Part]) -> list[float]:
        return [case.required - case.terms["draught"].value for case in both_ways(chosen)]

    motions = [case.terms["waves"] for case in both_ways(parts)]
    yield Comparison(
        "Wave motion, in and out (m)", "3.40 1.40 2.24 0.35 0.00 0.00", [term.value for term in motions], _CLOSE
    )
    cause = "It carries the outer Huuska value above."
    yield Comparison(
        "Clearance required, outer, in and out (m)", "5.92 3.48", clearances(parts[:1]), 0.01, cause, "5.90 3.46"
    )
    yield Comparison("Clearance required, middle and inner (m)", "4.82 2.49 2.69 2.25", clearances(parts[1:]), _CLOSE)
    failing = [-case.margin for case in both_ways(parts) if not case.holds]
    yield Comparison("Cases that fail", "1", [len(failing)], 0)
    yield Comparison(
        "Shortfall of the middle segment, inbound (m)", "1.92", [-_case(parts[1], "inbound").margin], _CLOSE
    )
    cause = "The study tries a few seas, and misses the worst in its own range of Tp, 7.7 to 14.1 s."
    searched = [term.number("searched") for term in motions[0:4:2]]
    yield Comparison("Worst wave motion, outer and middle (m)", "3.40 2.24", searched, 0.01, cause, "3.97 2.26")


def _waves(ship: Ship) -> Iterator[Comparison]:
    def response(hs: float, period: float, depth: float, angle: Sequence[float], knots: float) -> japanese.Response:
        return japanese.response(
            ship, hs, depth, np.array(period), np.array(angle), np.array(knots * KNOT), WaveResponse()
        )

    def roll(hs: float, period: float, depth: float, angle: float, knots: float) -> float:
        return float(response(hs, period, depth, [angle], knots).roll[0])

    yield Comparison("Roll period (s)", "19.1", [ship.roll_period], 0.05)
    lengths = japanese.wavelength(14.1, np.array([19.0, 15, 11])).tolist()
    yield Comparison("Wavelength at 14.1 s, printed for g = 9.8 (m)", "180.02 162.27 140.95", lengths, 0.2)
    points = (2, 10.7, 19, 150, 12), (1, 11.7, 15, 135, 12), (1, 9.7, 15, 150, 12), (1, 14.1, 15, 150, 7)
    yield Comparison(
        "Z3 at the study's four points (m)", "3.40 2.24 2.02 1.43", [roll(*point) for point in points], _CLOSE
    )
    cause = "The printed figure does not follow from its inputs."
    yield Comparison("Z3, outer, at 14.1 s and 8 kn (m)", "2.57", [roll(2, 14.1, 19, 150, 8)], 0.01, cause, "2.65")
    yield Comparison("Reference: Z3, outer, at 12.7 s and 135° (m)", "3.80", [roll(2, 12.7, 19, 135, 12)], 0.01)
    ahead = response(1, 14.1, 15, range(0, 91, 15), 12)
    periods = "9.18 9.29 9.63 10.22 11.12 12.38 14.10"
    yield Comparison("Te from 0° to 90° (s)", periods, ahead.encounter_period.tolist(), _CLOSE)
    cause = "The study reads the method's chart; these are the closed forms. A study can give the chart's values."
    chart, closed = "0.14 0.11 0.07 0.17 0.35 0.28 0.24", "0.05 0.06 0.06 0.04 0.28 0.65 0.75"
    yield Comparison("Z2 from 0° to 90°, for Hs = 1 m (m)", chart, ahead.pitch.tolist(), 0.01, cause, closed)
