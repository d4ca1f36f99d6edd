"""The depth that a passage needs. Squat, waves, width and section all depend on it, so it is solved for."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from navplan.channel.parts import DepthCase, LastFailure, Squat
from navplan.channel.passage import Passage
from navplan.channel.profiles import Profiles, Trenches
from navplan.methods import clearance, squat, waves
from navplan.methods.section import RESTRICTED, TYPES, Waterway
from navplan.notes import Source, Term, Value
from navplan.study.settings import Allowances
from navplan.units import EPSILON, SHORTFALL, Array, Number, round_up

TOLERANCE_SOURCES: dict[str, Source] = {"survey": "P", "siltation": "N", "dredging": "N"}

_LEVELS = (("adverse_level", "adverse"), ("tide", "tide"))
_SCAN_STEP = 0.1
_SCAN_MARGIN = 3.0
_SINKAGES_KEPT = 12
# Beyond this h/T no formula enters or leaves its range, so a requirement that holds there goes on holding.
_DEEP_WATER = 2.6
_PINNABLE = ("density", "squat", "heel", "waves", "net_ukc")


class Reach:
    """A segment or bend whose depth is sought: its profiles, and its widths as `Profiles.dredged` takes them."""

    def __init__(self, profiles: Profiles, width: Callable[[Array], Array], side_slope: float) -> None:
        self.profiles = profiles
        self.width = width
        self.side_slope = side_slope
        self._trenches: dict[tuple[bytes, float | None], Trenches] = {}
        self.sinkages: dict[tuple[Hashable, bytes], Sinkage] = {}

    def trenches(self, depths: Array, assumed: float | None = None) -> Trenches:
        """Dredged to each depth, or to the assumed one; the width is always that of the design depth."""
        key = depths.tobytes(), assumed
        if key not in self._trenches:
            floors = depths if assumed is None else np.full(depths.shape, assumed)
            self._trenches[key] = self.profiles.dredged(floors, self.width(depths), self.side_slope)
        return self._trenches[key]


@dataclass(frozen=True)
class Trial:
    """A passage at each of several design depths. `section` is the one that squats her most."""

    water_depth: Array
    way: Waterway
    squats: Array
    formula: NDArray[np.intp]
    section: NDArray[np.intp]
    allowances: Mapping[str, Number]

    def governing_way(self) -> Waterway:
        """At the first depth."""
        return Waterway(*(getattr(self.way, field.name)[0, self.section[0]] for field in fields(Waterway)))

    @property
    def total(self) -> Array:
        return np.asarray(sum(self.allowances.values()) + 0 * self.water_depth)


@dataclass(frozen=True)
class Sinkage:
    """The part of a trial that the weather does not touch, and so both directions share."""

    water_depth: Array
    way: Waterway
    squats: Array
    formula: NDArray[np.intp]
    section: NDArray[np.intp]
    squat: Array

    def at(self, rows: NDArray[np.intp]) -> "Sinkage":
        way = Waterway(*(getattr(self.way, field.name)[rows] for field in fields(Waterway)))
        squats, formula, section = self.squats[:, rows], self.formula[rows], self.section[rows]
        return Sinkage(self.water_depth[rows], way, squats, formula, section, self.squat[rows])


def _sinkage(passage: Passage, reach: Reach, depths: Array, level: Number) -> Sinkage:
    ship, settings = passage.ship, passage.settings
    floor = depths if settings.assumed_depth is None else np.full(depths.shape, settings.assumed_depth)
    water = floor + level
    way = reach.trenches(depths, settings.assumed_depth).waterway(ship, water, level, settings.section_type)
    squats = squat.every_squat(ship, passage.speed, way, **passage.squat_options)
    if settings.squat:
        formula = np.full(way.depth.shape, squat.NAMES.index(settings.squat))
    else:
        formula = squat.adopted(squats, ship, way)
    adopted = np.take_along_axis(squats, formula[None], axis=0)[0]
    # Of sections that squat her alike, the most restricted; and of those, the middle one, clear of any taper.
    rank = (adopted + 1e-6 * (way.type + way.blockage)).round(10)
    tied = (rank == rank.max(axis=1, keepdims=True)).cumsum(axis=1)
    section = (tied > tied[:, -1:] // 2).argmax(axis=1)
    return Sinkage(water, way, squats, formula, section, adopted[np.arange(len(water)), section])


def _remembered(passage: Passage, reach: Reach, depths: Array, level: Number) -> Sinkage:
    """The key holds all that `_sinkage` reads."""
    given = passage.settings
    method = given.assumed_depth, given.section_type, given.squat, *passage.squat_options.values()
    case = passage.ship, passage.speed, np.asarray(level, float).tobytes(), method
    key = case, np.asarray(depths, float).tobytes()
    if key not in reach.sinkages:
        found = None if np.ndim(level) else _among_those_tried(reach, case, depths)
        if len(reach.sinkages) == _SINKAGES_KEPT:
            del reach.sinkages[next(iter(reach.sinkages))]
        reach.sinkages[key] = found or _sinkage(passage, reach, depths, level)
    return reach.sinkages[key]


def _among_those_tried(reach: Reach, case: Hashable, depths: Array) -> Sinkage | None:
    """The scan for the required depth has been through most of the depths that are asked for later."""
    for (own, tried), sunk in reach.sinkages.items():
        if own == case and (same := np.frombuffer(tried) == depths[:, None]).any(axis=1).all():
            return sunk.at(same.argmax(axis=1))
    return None


def trial(passage: Passage, reach: Reach, depths: Array, tides: Array | None = None) -> Trial:
    """`tides` stand in for the design's tide: one for each depth, or any number at one depth."""
    ship, settings, levels, given = (passage.ship, passage.settings, passage.levels, passage.settings.allowances)
    sunk = _remembered(passage, reach, depths, levels.in_formulas if tides is None else levels.in_formulas_at(tides))
    water = sunk.water_depth
    by_captaincy = given.net_ukc_rule == "captaincy"
    allowances: dict[str, Number] = {
        "adverse_level": levels.adverse,
        "tide": 0.0 - (levels.tide if tides is None else tides),
        "draught": ship.draught,
        "draught_uncertainty": given.draught_uncertainty,
        "density": clearance.density_sinkage(ship.draught, passage.water),
        "squat": sunk.squat,
        "heel": passage.heel.value,
        "waves": passage.swell_motion.value
        if passage.by_japanese_method
        else waves.motion(
            ship, passage.sea.magnitude, passage.sea.angle_deg, passage.speed, water, settings.wave_response
        ),
        "net_ukc": clearance.captaincy_clearance(settings.bottom, water)
        if by_captaincy
        else clearance.net_clearance(settings.bottom),
    }
    allowances |= _pinned(passage)
    beneath = allowances["waves"] + allowances["net_ukc"]
    allowances["manoeuvring"] = np.maximum(clearance.manoeuvrability_margin(ship.draught) - beneath, 0)
    return Trial(water, sunk.way, sunk.squats, sunk.formula, sunk.section, allowances)


def _pinned(passage: Passage) -> dict[str, float]:
    given = {key: value for key in _PINNABLE if (value := getattr(passage.settings.allowances, key)) is not None}
    if passage.settings.density_on not in ("both", passage.direction):
        given.pop("density", None)
    return given


def required_depth(passage: Passage, reach: Reach) -> float:
    """The least depth, in steps, at which the requirement holds and goes on holding at every greater depth [N].

    With an assumed depth there is nothing to iterate, and the answer is the plain sum.
    """
    step, level, draught = passage.settings.depth_step, passage.levels.transit, passage.ship.draught
    stride = math.ceil(_SCAN_STEP / step - EPSILON)

    def last_failure(steps: NDArray[np.int_]) -> int:
        depths = np.multiply(steps, step).round(9)
        failing = np.flatnonzero(trial(passage, reach, depths).total > depths + EPSILON)
        return int(failing[-1]) if failing.size else -1

    lowest = max(math.floor((draught - level) / step), 1)
    deep = _DEEP_WATER * draught + _SCAN_MARGIN - min(level, passage.levels.in_formulas)
    span = max(deep / step - lowest, _SCAN_MARGIN / step)
    while (failure := last_failure(steps := lowest + np.arange(0, math.ceil(span), stride))) > 0.8 * len(steps):
        span *= 2
    found = int(steps[failure + 1])
    if stride > 1 and failure >= 0:
        finer = np.arange(steps[failure], found)
        found = int(finer[last_failure(finer)]) + 1
    depth = round(found * step, 9)
    if passage.settings.assumed_depth is None:
        return depth
    total = float(trial(passage, reach, np.array([depth])).total[0])
    return total if round_up(total, step) == depth else depth


def depth_case(passage: Passage, reach: Reach, built: float, required: float) -> DepthCase:
    """The build-up at the depth built."""
    result = trial(passage, reach, np.array([built]))
    section = int(result.section[0])
    way, draught = result.governing_way(), passage.ship.draught
    holds, gross = built >= required - SHORTFALL, (built + passage.levels.transit) / draught - 1
    squats = tuple(
        Squat(
            name,
            formula.title,
            formula.source,
            float(result.squats[index, 0, section]),
            bool(squat.fits(name, passage.ship, way)),
            bool(result.formula[0, section] == index),
            squat.broken_limits(name, passage.ship, passage.speed, way),
        )
        for index, (name, formula) in enumerate(squat.FORMULAS.items())
    )
    values = {key: float(np.ravel(value)[0]) for key, value in result.allowances.items()}
    return DepthCase(
        vessel=passage.ship.name,
        direction=passage.direction,
        segment=passage.segment,
        speed_kn=passage.speed_kn,
        water_depth=float(way.depth),
        froude=float(squat.froude(passage.speed, way.depth)),
        station=float(reach.profiles.stations[section]),
        required=required,
        total=float(result.total[0]),
        terms=_terms(passage, way, squats, values),
        squats=squats,
        last_failure=_last_failure(passage, reach, required),
        margin=built - required,
        holds=holds,
        safety_factor=required / draught if holds else None,
        gross_clearance_pct=100 * gross,
        meets_nbr_13246=gross >= clearance.NBR_GROSS_SHARE - EPSILON,
    )


def _last_failure(passage: Passage, reach: Reach, required: float) -> LastFailure | None:
    depth = round(required - passage.settings.depth_step, 9)
    if passage.settings.assumed_depth is not None or depth + min(passage.levels.in_formulas, 0) <= 0:
        return None
    result = trial(passage, reach, np.array([depth]))
    formula = squat.FORMULAS[squat.NAMES[result.formula[0, result.section[0]]]].title
    return LastFailure(depth, float(result.total[0]), float(np.ravel(result.allowances["squat"])[0]), formula)


def _terms(passage: Passage, way: Waterway, squats: Sequence[Squat], values: Mapping[str, float]) -> dict[str, Term]:
    ship, settings, sea, given = passage.ship, passage.settings, passage.sea, passage.settings.allowances
    h = float(way.depth)
    formula = next(item for item in squats if item.adopted)
    section: dict[str, Value] = {
        "V": passage.speed,
        "h": h,
        "Fnh": float(squat.froude(passage.speed, h)),
        "type": TYPES[int(way.type)],
        "H": float(way.mean_depth),
        "W": float(way.width),
        "Wtop": float(way.top_width),
        "Ac": float(way.area),
        "S": float(way.blockage),
        "hT": float(way.trench_height),
        "Vcr": float(squat.critical_speed(ship, way)),
    }
    if way.type == RESTRICTED:
        section["K1"] = float(squat.k1(way.blockage, way.trench_ratio, next_row=settings.k1 == "next_row"))
    factors = waves.coefficients(ship, sea.magnitude, sea.angle_deg, passage.speed, h, settings.wave_response)
    motion: dict[str, Value] = {"Hs": sea.magnitude, **{key: float(value) for key, value in factors.items()}}
    rom = Term("waves", values["waves"], "·".join(motion), "P", motion | {"ψ": sea.angle_deg} | sea.inputs)
    net = Term("net_ukc", values["net_ukc"], "table", "P", {"bottom": settings.bottom})
    if given.net_ukc_rule == "captaincy":
        net = Term("net_ukc", values["net_ukc"], "k·h", "P", {"k": clearance.CAPTAINCY_SHARE[settings.bottom], "h": h})
    terms = [
        *(_setting(key, values[key], name in passage.levels.model_fields_set) for key, name in _LEVELS),
        _setting("draught", ship.draught, given=True),
        _setting("draught_uncertainty", given.draught_uncertainty, "draught_uncertainty" in given.model_fields_set),
        Term(
            "density", values["density"], "k·T", "P", {"k": clearance.DENSITY_SHARE[passage.water], "T": ship.draught}
        ),
        Term("squat", values["squat"], formula.title, formula.source, section),
        passage.heel,
        passage.swell_motion if passage.by_japanese_method else rom,
        net,
        Term(
            "manoeuvring",
            values["manoeuvring"],
            "max(0, MM − Z − net)",
            "S",
            {"MM": clearance.manoeuvrability_margin(ship.draught), "Z": values["waves"], "net": values["net_ukc"]},
        ),
    ]
    pinned = _pinned(passage)
    return {
        term.symbol: Term(
            term.symbol, values[term.symbol], "given", "given", term.inputs if term.symbol == "squat" else {}
        )
        if term.symbol in pinned
        else term
        for term in terms
    }


def _setting(symbol: str, value: float, given: bool, source: Source = "N") -> Term:
    return Term(symbol, value, "given", "given") if given else Term(symbol, value, "default", source)


def tolerances(given: Allowances) -> dict[str, Term]:
    """What lies between the design depth and the dredge level."""
    return {
        key: _setting(key, getattr(given, key), key in given.model_fields_set, source)
        for key, source in TOLERANCE_SOURCES.items()
    }
