"""Depth against dredged volume against availability, and the least depth that meets a target."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from navplan.bathymetry.bed import Bed
from navplan.channel.dredging import Dredging
from navplan.channel.parts import Channel
from navplan.channel.volumes import volumes
from navplan.operations.answers import Option, TradeOff
from navplan.operations.voyage import Outcome, Voyage
from navplan.units import EPSILON

_OPTIONS = 8
_STRIDES = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50, 100, 200, 500)
_SHALLOWEST = 1.1  # More than any depth step.
# Past the depth that the design sea needs at the lowest tide, for the seas that are worse.
_BEYOND = 0.3
_FURTHER_TRIED = 4


@dataclass(frozen=True)
class Depths:
    """Each sailing's availability, by the change of depth. `most` is the greatest change that was tried."""

    available: Mapping[float, tuple[float, ...]]
    least: float | None
    most: float
    met_undredged: bool


def try_depths(channel: Channel, sailed: Sequence[tuple[Voyage, Outcome]], target_pct: float) -> Depths:
    """Every part's design depth moves by the same amount, and the widths stay as designed [N]."""
    step = min(passage.settings.depth_step for part in channel.parts for passage in part.passages)
    metre, limit = math.ceil(1 / step), math.floor(_shallowest(channel, sailed) / step + EPSILON)
    shut, clear = _worth_trying(sailed)
    lowest, highest = math.floor(max(shut / step, limit)), math.ceil(clear / step - EPSILON)

    @cache
    def available(steps: int) -> tuple[float, ...]:
        return tuple(voyage.percent(voyage.sail(round(steps * step, 9)).chance) for voyage, _ in sailed)

    def meets(steps: int) -> bool:
        return min(available(steps)) >= target_pct - 1e-6

    while lowest > limit and meets(lowest):
        lowest = max(lowest - metre, limit)
    for _ in range(_FURTHER_TRIED):  # For as long as more depth still helps.
        further = highest + metre
        if meets(highest) or min(available(further)) < min(available(highest)) + EPSILON:
            break
        highest = further
    stride = next((stride for stride in _STRIDES if stride * _OPTIONS >= highest - lowest), _STRIDES[-1])
    tried = sorted({lowest, highest, *range(lowest + -lowest % stride, highest, stride)})

    least = None
    if meets(highest):
        failing = max((steps for steps in tried if not meets(steps)), default=lowest - 1)
        least = min(steps for steps in tried if steps > failing)
        while least - failing > 1:
            middle = (least + failing) // 2
            least, failing = (middle, failing) if meets(middle) else (least, middle)

    options = {round(steps * step, 9): available(steps) for steps in sorted({*tried, least or 0})}
    legs = [leg for voyage, _ in sailed for leg in voyage.legs]
    by_nature = least is not None and all(leg.stretches.natural >= leg.part.depth.built + least * step for leg in legs)
    return Depths(options, None if least is None else round(least * step, 9), highest * step, by_nature)


def trade_off(bed: Bed, channel: Channel, dredging: Dredging, depths: Depths, target_pct: float) -> TradeOff:
    volume, deepest = _volume_curve(bed, channel, dredging, depths.most), max(p.depth.built for p in channel.parts)
    options = tuple(
        Option(change, round(deepest + change, 9), volume(change), min(shares), shares)
        for change, shares in depths.available.items()
    )
    least = next((option for option in options if option.change == depths.least), None)
    return TradeOff(target_pct, options, least, depths.met_undredged)


def _worth_trying(sailed: Sequence[tuple[Voyage, Outcome]]) -> tuple[float, float]:
    """Roughly, from the change that closes it at the highest tide to one that opens it at the lowest."""
    shut, clear = [], [0.0]
    for voyage, outcome in sailed:
        low_water, high_water = voyage.tide_range
        closing = [-math.inf]
        for leg, clearances, every in zip(voyage.legs, outcome.clearances, voyage.seas, strict=True):
            floor, built = float(leg.stretches.in_service().min()), leg.part.depth.built
            for clearance, seas in zip(clearances, every, strict=True):
                # A part that is deep enough by nature cannot be shut by dredging less, and needs no more.
                if (depth := floor + clearance.least(seas.steady) - high_water) > leg.stretches.natural:
                    closing.append(depth - built)
                if (depth := floor + clearance.least_tide - low_water) > leg.stretches.natural:
                    clear.append(depth - built + _BEYOND)
        shut.append(max(closing))
    return min(*shut, 0), max(clear)


def _shallowest(channel: Channel, sailed: Sequence[tuple[Voyage, Outcome]]) -> float:
    """The change at which nothing is dredged any more."""
    legs = (leg for voyage, _ in sailed for leg in voyage.legs)
    undredged = min(leg.stretches.natural - leg.part.depth.dredge_level for leg in legs)
    return min(max(undredged, _SHALLOWEST - min(part.depth.built for part in channel.parts)), 0)


def _volume_curve(bed: Bed, channel: Channel, dredging: Dredging, most: float) -> Callable[[float], float]:
    """The route's volume to the dredge level, for any change up to `most`.

    The whole design surface moves as one, so the deepest option is measured once and the others are read from it.
    """
    places = {part.place for part in channel.parts}
    tolerances = {index: cut.tolerance for index, cut in enumerate(dredging.cuts) if cut.place in places}
    shift = most + max(tolerances.values())
    cuts = [replace(cut, depth=cut.depth + shift, tolerance=0) for cut in dredging.cuts]
    areas, thicknesses = [], []
    for index, tolerance in tolerances.items():
        columns = volumes(bed, cuts, index, cuts[index].top(bed), None)[1]
        areas.append(columns.area)
        thicknesses.append(columns.thickness - shift + tolerance)
    area, thickness = np.concatenate(areas), np.concatenate(thicknesses)

    def measured(change: float) -> float:
        return float((area * np.maximum(thickness + change, 0).round(5)).sum())

    # The sample points are not the design's own, so the curve is moved by the little that puts it through the design.
    designed, own = sum(dredging.of(part.place).total_m3 for part in channel.parts), measured(0)

    def volume(change: float) -> float:
        found = measured(change)
        return found + (designed - own) * (1 if change >= 0 else found / own if own else 0)

    return volume
