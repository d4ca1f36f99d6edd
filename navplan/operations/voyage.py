"""One vessel sailing a route in one direction, from every departure. Each place is judged when she gets there [N]."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from navplan.channel.parts import Crossing, Part
from navplan.channel.passage import Passage
from navplan.methods.clearance import air_clearance
from navplan.metocean.stations import VARIABLES
from navplan.operations.clearance import Clearance
from navplan.operations.operate import CAUSES, STATES
from navplan.operations.stretches import Stretches
from navplan.operations.timeline import Span, Timeline
from navplan.operations.weather import Closures, Seas, excess, known_as, limits_on
from navplan.study.operations import Traffic
from navplan.study.schema import Study
from navplan.units import SHORTFALL, Array, Mask


@dataclass(frozen=True)
class Leg:
    """Her way through one part. `minutes` are those after departure at which she passes its stretches' ends.

    They follow the stations, so outbound they fall. A bend has a passage under the settings of either neighbour.
    """

    stretches: Stretches
    minutes: Array
    passages: tuple[Passage, ...]

    @property
    def part(self) -> Part:
        return self.stretches.part

    @property
    def span(self) -> Span:
        return float(self.minutes.min()), float(self.minutes.max())

    def tides(self, timeline: Timeline, extra: Array) -> Array:
        """The least tide that she has here from each departure, counting each stretch's extra depth as tide."""
        ends = np.sort([self.minutes[:-1], self.minutes[1:]], axis=0)
        lowest, highest = timeline.range
        least: dict[int, float] = {}
        for first, last, more in zip(*ends.tolist(), extra.tolist(), strict=True):
            for minute in (
                range(math.floor(first), math.ceil(last) + 1) if more <= extra.min() + highest - lowest else ()
            ):
                least[minute] = min(more, least.get(minute, more))
        found = np.full(timeline.count, np.inf)
        for minute, more in least.items():
            np.minimum(found, timeline.tide(minute) + more if more else timeline.tide(minute), out=found)
        return np.asarray(found + timeline.shift)


@dataclass(frozen=True)
class Outcome:
    """For each departure: the chance that each cause lets her sail, and whether the design sea would.

    `clearances` follows the voyage's legs and their passages.
    """

    chances: dict[str, Array]
    in_design_sea: Mask
    recorded_seas_allow: Mask
    clearances: list[list[Clearance]]

    @cached_property
    def chance(self) -> Array:
        return np.asarray(math.prod(self.chances.values()))


class Voyage:
    def __init__(
        self,
        study: Study,
        timeline: Timeline,
        stretches: Sequence[Stretches],
        bridges: Sequence[Crossing],
        who: tuple[str, str],
        traffic: Traffic,
    ) -> None:
        self.study, self.timeline, self.traffic = study, timeline, traffic
        self.vessel, self.direction = who
        self.legs = _legs(stretches, *who)
        self._clearances: dict[tuple[int, float], list[Clearance]] = {}
        self._over_a_level_floor: dict[int, Array] = {}
        straights = [leg for leg in self.legs if leg.part.kind == "straight"]
        self.limits = {leg.passages[0].segment: limits_on(leg.part, leg.passages[0], traffic) for leg in straights}
        self.weather: dict[str, str] = {
            variable: known_as(
                (item for leg in straights for item in leg.part.weather[0].climates[variable].items()), timeline
            )
            for variable in VARIABLES
        }
        self.wind, self.current = Closures(timeline, "wind"), Closures(timeline, "current")
        for leg in straights:
            self._meet_wind_and_current(leg)
        self.seas = [
            [Seas.of(timeline, leg.part, p, leg.span, self.limits[p.segment].hs, traffic.hs) for p in leg.passages]
            for leg in self.legs
        ]
        self._under_bridges = np.ones(timeline.count, bool)
        for crossing in bridges:
            self._pass_under(crossing)

    @property
    def minutes(self) -> float:
        return max(leg.span[1] for leg in self.legs)

    @property
    def tide_range(self) -> Span:
        lowest, highest = self.timeline.range
        return lowest + self.timeline.shift, highest + self.timeline.shift

    def _meet_wind_and_current(self, leg: Leg) -> None:
        """As for the width, a segment answers for half of each bend beside it, on its own bearing."""
        part, limits, given = leg.part, self.limits[leg.passages[0].segment], self.traffic
        beside = [other for other in self.legs if other.part.curve and set(other.span) & set(leg.span)]
        minutes = [*leg.span, *(sum(other.span) / 2 for other in beside)]
        for closures, whole, across, stated in (
            (self.wind, limits.wind_kn, limits.cross_wind_kn, given.cross_wind_kn),
            (self.current, None, limits.cross_current_kn, given.cross_current_kn),
        ):
            measures = (excess(part.bearing_deg, whole, limit) for limit in (across, stated))
            closures.meet(part.weather[0], (min(minutes), max(minutes)), *measures)

    def _pass_under(self, crossing: Crossing) -> None:
        bridge = next(bridge for bridge in self.study.bridges if bridge.name == crossing.place.name)
        for leg in self.legs:
            part, ship = leg.part, leg.passages[0].ship
            if ship.air_draught is None or not part.toe.intersects(crossing.line):
                continue
            gap = bridge.clearance
            if gap is None:
                gap = max(air_clearance(ship.air_draught, ship.draught, p.settings.exposure) for p in leg.passages)
            minute = float(np.interp(crossing.station, (part.start, part.end), leg.minutes[[0, -1]]))
            level = np.maximum(*(self.timeline.tide(whole(minute)) for whole in (math.floor, math.ceil)))
            # With no tide there is only the design's highest level to go by.
            level = level + self.timeline.surge if self.timeline.kind else 0 * level + self.study.levels.highest
            self._under_bridges &= ~(ship.air_draught + gap > bridge.height_above_datum - level + SHORTFALL)

    @cached_property
    def judged(self) -> Mask:
        """The departures for which the tide and every record are known all the way."""
        gaps = np.r_[0, np.cumsum(np.isnan(self.timeline.tides))]
        first = np.arange(self.timeline.count) * self.timeline.step
        unknown = (gaps[first + math.ceil(self.minutes) + 1] > gaps[first]) | self.wind.unknown | self.current.unknown
        for recorded in (seas.recorded for leg in self.seas for seas in leg if seas.recorded is not None):
            unknown |= np.isnan(recorded)
        return np.asarray(~unknown)

    def clearances(self, index: int, floor: float) -> list[Clearance]:
        if (index, floor) not in self._clearances:
            leg = self.legs[index]
            self._clearances[index, floor] = [
                Clearance.of(passage, leg.part.reach, floor, *self.tide_range) for passage in leg.passages
            ]
        return self._clearances[index, floor]

    def _tides(self, index: int, extra: Array) -> Array:
        """A part that is dredged all over has the same ones at every depth."""
        if extra.any():
            return self.legs[index].tides(self.timeline, extra)
        if index not in self._over_a_level_floor:
            self._over_a_level_floor[index] = self.legs[index].tides(self.timeline, extra)
        return self._over_a_level_floor[index]

    def sail(self, change: float | None = None) -> Outcome:
        """On the channel as it will be in service, or dredged to its design depths moved by `change`."""
        afloat, in_design_sea, seas_allow = np.ones((3, self.timeline.count), bool)
        sea_chance, every = np.ones(self.timeline.count), []
        for index, leg in enumerate(self.legs):
            floors = leg.stretches.in_service() if change is None else leg.stretches.dredged(change)
            tides = self._tides(index, floors - floors.min())
            every.append(self.clearances(index, float(floors.min())))
            for clearance, seas in zip(every[-1], self.seas[index], strict=True):
                afloat &= tides >= clearance.least(seas.steady)
                seas_allow &= ~seas.too_high
                if seas.recorded is not None:
                    seas_allow &= (seas.recorded <= 0) | (seas.recorded <= clearance.severity_borne(tides))
                if seas.tables:
                    in_design_sea &= tides >= clearance.least_tide
                    np.minimum(sea_chance, _by_tide(seas, clearance, tides), out=sea_chance)
        chances: dict[str, Array] = {
            "clearance": np.where(afloat, 1.0, 0.0),
            "air_draught": np.where(self._under_bridges, 1.0, 0.0),
            "cross_current": np.where(self.current.closed, 0.0, self.current.chance),
            "wind": np.where(self.wind.closed, 0.0, self.wind.chance),
            "waves": np.where(seas_allow, sea_chance, 0.0),
        }
        return Outcome(chances, in_design_sea, seas_allow, every)

    def percent(self, chance: Array) -> float:
        """Of the departures that can be judged."""
        return 100 * float(np.mean(chance, where=self.judged))

    def states(self, outcome: Outcome) -> NDArray[np.intp]:
        """Each departure's index in `STATES`, by all that is known by the clock."""
        closed = {
            "unknown": ~self.judged,
            "clearance": ~(outcome.in_design_sea & outcome.chances["clearance"].astype(bool)),
            "air_draught": ~self._under_bridges,
            "cross_current": self.current.closed,
            "wind": self.wind.closed,
            "waves": ~outcome.recorded_seas_allow,
        }
        order = ("unknown", *CAUSES)
        return np.select([closed[state] for state in order], [STATES.index(state) for state in order], 0)


def _by_tide(seas: Seas, clearance: Clearance, tides: Array) -> Array:
    """The tables' chance, looked up by the millimetre of tide: far quicker than a search for each departure."""
    first = clearance.tides[0]
    last = np.fmin(clearance.tides[-1], np.fmax.reduce(tides, initial=first))
    ladder = np.arange(first, last + 0.002, 0.001)
    chances = seas.chance(np.maximum(clearance.severity_borne(ladder), 0))
    return np.asarray(chances.take(((np.fmax(tides, first) - first) * 1000 + 0.5).astype(np.intp), mode="clip"))


def _legs(stretches: Sequence[Stretches], vessel: str, direction: str) -> list[Leg]:
    """From the first part that she uses to the last. One between them that is not hers only takes time."""
    own = [
        tuple(p for p in item.part.passages if (p.ship.name, p.direction) == (vessel, direction)) for item in stretches
    ]
    used = [index for index, passages in enumerate(own) if passages]
    order = range(used[0], used[-1] + 1)
    legs, clock = [], 0.0
    for index in order if direction == "inbound" else reversed(order):
        item = stretches[index]
        taken = item.part.length / min(passage.speed for passage in own[index] or item.part.passages) / 60
        minutes = np.linspace(clock, clock + taken, len(item.least) + 1)
        clock += taken
        if own[index]:
            legs.append(Leg(item, minutes if direction == "inbound" else minutes[::-1], own[index]))
    return legs
