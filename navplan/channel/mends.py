"""What would make a failing passage hold at the depth given: each change alone, in round steps."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from navplan.channel.depth import Reach, required_depth, trial
from navplan.channel.parts import Mends
from navplan.channel.passage import Passage
from navplan.units import EPSILON

_HIGHEST_TIDE = 20.0
_SLOWEST_KN = 1.0
_CONFIRMATIONS = 20


def mends(passage: Passage, reach: Reach, built: float) -> Mends:
    settings, ship, levels = passage.settings, passage.ship, passage.levels
    # The required depth comes in steps, so it must fit within the last whole step of the depth given.
    step = settings.depth_step
    usable = built if settings.assumed_depth else math.floor(built / step + EPSILON) * step

    def first_to_hold(start: float, end: float, stride: float, changed: Callable[[float], Passage]) -> float | None:
        """Bisects on the build-up at this depth, then confirms the answer by the whole solution."""
        sign = 1 if end > start else -1
        values = (
            np.arange(math.floor(sign * start / stride + EPSILON) + 1, sign * end / stride + EPSILON) * sign * stride
        )
        low, high = 0, len(values)
        while low < high and usable + levels.in_formulas > 0:
            middle = (low + high) // 2
            holds = trial(changed(values[middle]), reach, np.array([usable])).total[0] <= usable + EPSILON
            low, high = (low, middle) if holds else (middle + 1, high)
        for value in values[high : high + _CONFIRMATIONS].round(6).tolist():
            if required_depth(changed(value), reach) <= built + EPSILON:
                return float(value) + 0.0
        return None

    def calmer(hs: float) -> Passage:
        seas = tuple(replace(sea, hs=min(sea.hs, hs)) for sea in passage.swells if hs > 0)
        return replace(passage, sea=replace(passage.sea, magnitude=hs), swells=seas)

    def higher(tide: float) -> Passage:
        raised = levels.model_copy(update={"tide": tide})
        rise = raised.in_formulas - levels.in_formulas
        return replace(passage, levels=raised, outside_depths=tuple(depth + rise for depth in passage.outside_depths))

    hs = max((sea.hs for sea in passage.swells), default=passage.sea.magnitude)
    return Mends(
        speed_kn=first_to_hold(passage.speed_kn, min(_SLOWEST_KN, passage.speed_kn), 0.1, passage.at_speed),
        draught=first_to_hold(
            ship.draught, ship.draught / 4, 0.05, lambda t: replace(passage, ship=replace(ship, draught=t))
        ),
        hs=first_to_hold(hs, 0, 0.05, calmer),
        tide=first_to_hold(levels.tide, _HIGHEST_TIDE, 0.05, higher),
    )
