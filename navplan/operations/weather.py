"""The wind, current and waves that one vessel meets, from records, frequency tables or design values."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from navplan.channel.parts import Part
from navplan.channel.passage import Passage
from navplan.methods import waves
from navplan.methods.width import SCALES
from navplan.metocean.climate import Climate, DesignValue, FrequencyTable
from navplan.metocean.series import TimeSeries
from navplan.metocean.stations import Variable, Weather
from navplan.operations.answers import Limits
from navplan.operations.clearance import responds_to_the_sea, severity
from navplan.operations.timeline import Span, Timeline, interpolated
from navplan.study.operations import Thresholds
from navplan.units import EPSILON, KNOT, Array, Mask

_MAGNITUDES_PER_CELL = 20
_DIRECTIONS_PER_CELL = 5
_LOOKED_AT_EVERY_MIN = 10
_BEND_STEP_DEG = 15.0

# Of a magnitude and a direction, which is NaN where a record has none: the worst then counts.
Measure = Callable[[Array, Array], Array]


def limits_on(part: Part, passage: Passage, given: Thresholds) -> Limits:
    """The study's own, or else the top of the class for which the segment's width was sized [N]."""
    conditions = {item.variable: item for item in part.conditions}

    def top(variable: str) -> float | None:
        scale = SCALES[variable]
        bound = (*scale.bounds, scale.covers[1])[scale.classes.index(conditions[variable].adopted)]
        return round(float(bound), 6) if math.isfinite(bound) else None

    hs = given.hs or top("waves")
    if passage.by_japanese_method or not (given.hs or responds_to_the_sea(passage)):
        hs = min(hs or math.inf, conditions["waves"].value)  # Her allowance covers no higher sea.
    cross_wind, cross_current = (getattr(given, f"{key}_kn") or top(key) for key in ("cross_wind", "cross_current"))
    return Limits(passage.segment, given.wind_kn, cross_wind, cross_current, hs)


def known_as(climates: Iterable[tuple[str | None, Climate]], timeline: Timeline) -> str:
    """The least that is known at any of the control points."""

    def kind(point: str | None, climate: Climate) -> str:
        if isinstance(climate, DesignValue):
            return "design" if point else "none"
        return "record" if timeline.record(climate) else "frequency"

    distinct = {id(climate): (point, climate) for point, climate in climates}
    return min((kind(*item) for item in distinct.values()), key=("none", "design", "frequency", "record").index)


def _samples(climate: FrequencyTable) -> tuple[Array, Array, Array]:
    """Magnitudes, directions and their shares of the time. A table's cell is spread evenly."""
    if isinstance(climate, TimeSeries):
        return climate.samples
    shares, classes = np.array(climate.shares), np.array(climate.classes)
    row, sector = np.nonzero(shares)
    up, across = ((np.arange(count) + 0.5) / count for count in (_MAGNITUDES_PER_CELL, _DIRECTIONS_PER_CELL))
    size = classes[row, 0, None, None] + np.diff(classes)[row, None] * up[:, None]
    direction = (sector[:, None, None] + across - 0.5) * 360 / shares.shape[1]
    size, direction, share = map(np.ravel, np.broadcast_arrays(size, direction, shares[row, sector, None, None]))
    return size, direction, share / share.sum()


def _worst_during(timeline: Timeline, times: Array, values: Array, span: Span) -> Array:
    """For each departure, over the minutes for which she is in one place; NaN if the record has a gap then."""
    first, last = span
    minutes = np.linspace(first, last, math.ceil((last - first) / _LOOKED_AT_EVERY_MIN) + 1)
    return np.asarray(interpolated(times, values, timeline.departures + minutes[:, None]).max(axis=0))


def _across(bearing_deg: float, direction: Array) -> Array:
    return np.nan_to_num(np.abs(np.sin(np.radians(direction - bearing_deg))), nan=1)


def excess(bearing_deg: float, whole_kn: float | None, across_kn: float | None) -> Measure:
    """A wind or a current as a share of its limits."""
    return lambda size, direction: (
        size / KNOT * np.maximum(1 / (whole_kn or math.inf), _across(bearing_deg, direction) / (across_kn or math.inf))
    )


@dataclass
class Closures:
    """One variable along a whole transit.

    `closed` and `unknown` come from records. `chance` is that of its being within limits by the frequency tables:
    one table holds for the whole transit, and of several the worst governs [N].
    """

    timeline: Timeline
    variable: Variable
    closed: Mask = field(init=False)
    unknown: Mask = field(init=False)
    _within: dict[int, Array] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.closed, self.unknown = np.zeros((2, self.timeline.count), bool)

    def meet(self, weather: Weather, span: Span, used: Measure, stated: Measure) -> None:
        """A design value is taken to last all the time, and is held only against the limits that the study states."""
        for point, climate in weather.climates[self.variable].items():
            if isinstance(climate, DesignValue):
                worst = stated(np.array(climate.magnitude), climate.directions).max()
                self.closed |= point is not None and worst > 1 + EPSILON
            elif record := self.timeline.record(climate):
                met = _worst_during(self.timeline, record.minutes, used(record.size, record.direction), span)
                self.closed |= met > 1 + EPSILON
                self.unknown |= np.isnan(met)
            else:
                size, direction, share = _samples(climate)
                within = self._within.get(id(climate), share)
                self._within[id(climate)] = within * (used(size, direction) <= 1 + EPSILON)

    @property
    def chance(self) -> float:
        return min((min(float(shares.sum()), 1.0) for shares in self._within.values()), default=1.0)


@dataclass(frozen=True)
class Seas:
    """The waves in one part.

    From records, `recorded` is their severity for each departure, and `too_high` whether Hs passes the limit. From
    each table, `tables` holds rising severities, and the share of the time that is no worse and within the limit.
    `steady` is set where the design sea must be allowed for all the time.
    """

    recorded: Array | None
    too_high: Mask
    tables: tuple[tuple[Array, Array], ...]
    steady: bool

    @classmethod
    def of(
        cls, timeline: Timeline, part: Part, passage: Passage, span: Span, hs: float | None, stated: float | None
    ) -> "Seas":
        weather = part.weather[passage.segment - (part.place.number or 0)]
        turn = part.curve.turn_deg if part.curve else 0.0
        bearings = part.bearing_deg + np.linspace(-turn / 2, turn / 2, math.ceil(abs(turn) / _BEND_STEP_DEG) + 1)
        responds, limit = responds_to_the_sea(passage), (math.inf if hs is None else hs) + EPSILON

        def measure(size: Array, direction: Array) -> Array:
            return severity(passage, size, _nearest_abeam(bearings, direction)) if responds else 0 * size

        recorded, tables, steady = None, [], not responds
        too_high = np.zeros(timeline.count, bool)
        for point, climate in weather.climates["waves"].items():
            if isinstance(climate, DesignValue):
                steady = True
                too_high |= point is not None and climate.magnitude > (stated or math.inf) + EPSILON
            elif record := timeline.record(climate):
                met = _worst_during(timeline, record.minutes, measure(record.size, record.direction), span)
                recorded = met if recorded is None else np.maximum(recorded, met)
                too_high |= _worst_during(timeline, record.minutes, record.size, span) > limit
            else:
                size, direction, share = _samples(climate)
                severities = measure(size, direction)
                order = np.argsort(severities)
                tables.append((severities[order], np.minimum(np.cumsum((share * (size <= limit))[order]), 1)))
        return cls(recorded, too_high, tuple(tables), steady)

    def chance(self, borne: Array) -> Array:
        """By the tables, that the sea is within the limit and no worse than she can bear."""
        chances = [np.r_[0, shares][np.searchsorted(sizes, borne, "right")] for sizes, shares in self.tables]
        return np.asarray(np.min(chances, axis=0))

    def at_share(self, share: Array) -> Array:
        """The severity that the tables' seas stay within for this share of the time."""
        found = [sizes[np.minimum(np.searchsorted(shares, share), len(sizes) - 1)] for sizes, shares in self.tables]
        return np.asarray(np.max(found, axis=0))


def _nearest_abeam(bearings: Sequence[float] | Array, direction: Array) -> Array:
    """ROM's motion is the same from ahead as from astern, and grows towards the beam."""
    angles = waves.off_the_bow(np.reshape(bearings, (-1, 1)), direction)
    return np.asarray(np.nan_to_num(90 - np.abs(90 - angles).min(axis=0), nan=90))
