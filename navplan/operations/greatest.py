"""The greatest draught and speed that the existing bed allows, with no dredging."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from navplan.channel.passage import Passage
from navplan.methods.squat import FROUDE_LIMIT
from navplan.operations.answers import Greatest, Most
from navplan.operations.clearance import at_tides
from navplan.operations.voyage import Leg, Voyage
from navplan.units import EPSILON, KNOT, G

_DRAUGHT_STEP = 0.05
_SPEED_STEP = 0.1
_SLOWEST_KN = 1.0
# Of her design draught. Any lighter, she is another ship.
_LIGHTEST = 0.25
# As shares of the draught: like the design depth, an answer must go on holding in deeper water.
_DEEPER = np.linspace(0, 0.2, 9)

_Change: TypeAlias = Callable[[Passage, Leg, float], Passage]


def greatest(voyage: Voyage) -> Greatest:
    """Each alone, with all else as designed. A part with no survey at all leaves both unknown."""
    levels, tide, legs = voyage.study.levels, voyage.timeline.summary, voyage.legs
    whole = all(leg.stretches.whole.all() for leg in legs)
    if blind := next((leg for leg in legs if leg.part.least is None), None):
        unknown = Most(None, blind.part.place)
        return Greatest(None, unknown, unknown, unknown if tide else None, unknown, whole)
    floors = sorted(((leg.part.least.depth, leg) for leg in legs if leg.part.least), key=lambda item: item[0])

    lightest = max(_LIGHTEST * legs[0].passages[0].ship.draught, _DRAUGHT_STEP)

    def draught(level: float, changed: _Change = _at_draught) -> Most:
        water = floors[0][0] + level - levels.adverse
        found = _search(floors, level, (lightest, water, _DRAUGHT_STEP), changed)
        return replace(found, place=found.place or floors[0][1].part.place)

    fastest = FROUDE_LIMIT * math.sqrt(G * max(floors[0][0] + levels.transit, 0)) / KNOT
    speed = _search(floors, levels.tide, (_SLOWEST_KN, fastest, _SPEED_STEP), _at_speed)
    at_high_water = draught(tide.mean_high_water + voyage.timeline.shift) if tide else None
    in_calm = draught(levels.tide, _in_a_calm)
    return Greatest(floors[0][0], draught(levels.tide), in_calm, at_high_water, speed, whole)


def _at_draught(passage: Passage, leg: Leg, draught: float) -> Passage:
    return replace(passage, ship=replace(passage.ship, draught=draught))


def _in_a_calm(passage: Passage, leg: Leg, draught: float) -> Passage:
    """An allowance that the study gives in metres stays."""
    wind, sea = (replace(met, magnitude=0.0) for met in (passage.wind, passage.sea))
    return replace(_at_draught(passage, leg, draught), wind=wind, sea=sea, swells=())


def _at_speed(passage: Passage, leg: Leg, speed_kn: float) -> Passage:
    """A speed that the study gives for a bend is not passed there."""
    turning_kn = min(speed_kn, passage.settings.bend_speed_kn or speed_kn)
    changed = passage.at_speed(turning_kn if leg.part.curve else speed_kn)
    return replace(changed, turn=passage.turn and (turning_kn * KNOT, passage.turn[1]))


def _checks(tried: Passage, designed: Passage, floor: float) -> Iterator[Passage]:
    """What the study fixes for the design says nothing of a faster or deeper ship, or of a shoaler bed.

    There she must also clear with the squat of the formulas, and with the depth that she really has [N].
    """
    yield tried
    settings, freed = tried.settings, dict[str, Any]()
    beyond = tried.speed > designed.speed + EPSILON or tried.ship.draught > designed.ship.draught + EPSILON
    if beyond and settings.allowances.squat is not None:
        freed["allowances"] = settings.allowances.model_copy(update={"squat": None})
    if floor < (settings.assumed_depth or -math.inf):
        freed["assumed_depth"] = None
    if freed:
        yield replace(tried, settings=settings.model_copy(update=freed))


def _search(
    floors: list[tuple[float, Leg]],
    tide: float,
    bounds: tuple[float, float, float],
    changed: _Change,
) -> Most:
    """The shoalest part comes first, so that the others seldom need more than one trial."""
    least, most, step = bounds
    values = (np.arange(round(least / step), math.floor(most / step + EPSILON) + 1) * step).round(6).tolist()
    count, place = len(values), None if values else floors[0][1].part.place

    def holds(passage: Passage, leg: Leg, floor: float, value: float) -> bool:
        tried = changed(passage, leg, value)
        tides = tide + _DEEPER * tried.ship.draught
        checked = _checks(tried, passage, floor)
        return all(at_tides(one, leg.part.reach, floor, tides)[1].min() >= -EPSILON for one in checked)

    for floor, leg in floors:
        for passage in leg.passages:
            if count and not holds(passage, leg, floor, values[count - 1]):
                low, count, place = 0, count - 1, leg.part.place
                while low < count:
                    middle = (low + count) // 2
                    low, count = (middle + 1, count) if holds(passage, leg, floor, values[middle]) else (low, middle)
    return Most(values[count - 1] if count else None, place)
