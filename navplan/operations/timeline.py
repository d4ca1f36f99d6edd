"""The departures that are tried, and the water level at each minute after each of them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from navplan.channel.parts import Channel, listed
from navplan.metocean.climate import Climate
from navplan.metocean.series import TimeSeries
from navplan.metocean.tide import MINUTE, Curve, Gauge, Harmonics, stamps
from navplan.notes import STUDY, Notes
from navplan.operations.answers import Period, TideLevels
from navplan.operations.operate import Records
from navplan.site import Site
from navplan.study.operations import Operations
from navplan.units import Array

_DAY = 1440
_YEAR = 365 * _DAY
# Constants hold for any year. A fixed one keeps a study's answers the same whenever it is run.
_DEFAULT_START = np.datetime64("2025-01-01", "m").astype(int)
# A record is matched to the clock if it covers this much of the period. Else only its frequencies count [N].
_COVERED = 0.7
_WHOLE_YEAR = 0.9
# Straight lines between predictions this far apart are within a millimetre of a 6 m tide.
_PREDICTED_EVERY = 5
_TIDAL_DAY = 1490
_LEVEL_SLACK = 0.05
_ROWS_AROUND = 5

Span = tuple[float, float]


@dataclass(frozen=True)
class Dated:
    minutes: Array
    size: Array
    direction: Array


@dataclass(frozen=True)
class Timeline:
    """Times are minutes since 1970, UTC. `tides` holds the tide at every minute from the first departure.

    The depth's build-up takes off the adverse level, for which the surge now stands: it is given the tide plus `shift`.
    """

    start: int
    step: int
    count: int
    time_zone: float
    weather_zone: float
    tides: Array
    surge: float
    shift: float
    kind: str | None
    dated: bool
    _records: dict[int, Dated | None] = field(default_factory=dict)

    @cached_property
    def departures(self) -> Array:
        return self.start + self.step * np.arange(self.count, dtype=float)

    @cached_property
    def _by_minute(self) -> Array:
        return np.ascontiguousarray(self.tides.reshape(-1, self.step).T)

    def tide(self, minute: int) -> Array:
        """So many minutes after each departure."""
        return np.asarray(self._by_minute[minute % self.step, minute // self.step :][: self.count])

    @cached_property
    def range(self) -> Span:
        return float(np.nanmin(self.tides)), float(np.nanmax(self.tides))

    def record(self, climate: Climate) -> Dated | None:
        """The period's share of a weather record, if that can be matched to the departures."""
        if id(climate) not in self._records:
            self._records[id(climate)] = self._matched(climate) if self.dated else None
        return self._records[id(climate)]

    def _matched(self, climate: Climate) -> Dated | None:
        if (times := _minutes(climate, self.weather_zone)) is None:
            return None
        assert isinstance(climate, TimeSeries) and climate.record
        if np.mean(~np.isnan(interpolated(times, 0 * times, self.departures))) < _COVERED:
            return None
        first, last = np.searchsorted(times, [self.start, self.start + len(self.tides)])
        near = slice(max(first - _ROWS_AROUND, 0), last + _ROWS_AROUND)
        return Dated(times[near], climate.record.size[near], climate.record.direction[near])

    @property
    def period(self) -> Period | None:
        first, last = stamps(np.array([self.start, self.start + self.count * self.step], "datetime64[m]"))
        return Period(first, last, self.step, self.count, self.time_zone) if self.dated else None

    @cached_property
    def summary(self) -> TideLevels | None:
        if self.kind is None:
            return None
        tides = self.tides[: self.count * self.step]
        exceeded = np.nanquantile(tides[::_PREDICTED_EVERY], np.linspace(1, 0, 101))
        daily = (
            listed(extreme.reduceat(tides, np.arange(0, len(tides) - self.step, _DAY)))
            for extreme in (np.minimum, np.maximum)
        )
        # A high water is the highest level for a quarter of a tidal day on either side, which no ripple is.
        half = _TIDAL_DAY // 4 // _PREDICTED_EVERY
        coarse = np.pad(tides[::_PREDICTED_EVERY], half, constant_values=np.nan)
        around = np.lib.stride_tricks.sliding_window_view(coarse, 2 * half + 1)
        peaks = np.flatnonzero((around[:, half] > around[:, half - 1]) & (around[:, half] >= around[:, half + 1]))
        highs = around[peaks, half][around[peaks, half] >= around[peaks].max(axis=1)]
        lowest, mean, highest = (float(of(tides)) for of in (np.nanmin, np.nanmean, np.nanmax))
        high_water = float(highs.mean()) if highs.size else mean
        return TideLevels(self.kind, lowest, mean, high_water, highest, self.surge, listed(exceeded), *daily)


def interpolated(times: Array, values: Array, at: Array) -> Array:
    """NaN outside a record, and within a gap of more than three of its usual steps."""
    steps = np.diff(times)
    gaps = np.flatnonzero(steps > 3 * np.median(steps[steps > 0]))
    knots, known = np.insert(times, gaps + 1, times[gaps] + steps[gaps] / 2), np.insert(values, gaps + 1, np.nan)
    return np.asarray(np.interp(at, knots, known, left=np.nan, right=np.nan))


def _minutes(climate: Climate, zone: float) -> Array | None:
    if not isinstance(climate, TimeSeries) or not climate.record or not climate.record.days:
        return None
    assert climate.record.times is not None
    ahead = 0 if climate.record.in_utc else 60 * zone
    return np.asarray((climate.record.times - np.datetime64(0, "s")) / MINUTE - ahead)


def lay_timeline(site: Site, channels: Sequence[Channel], records: Records, notes: Notes) -> Timeline:
    study, tide = site.study, records.tide
    asked = study.operations or Operations()
    spans = list(dict.fromkeys(_weather_spans(channels, asked.weather_zone)))
    if spans:
        notes.assume_defaults(STUDY, asked, {"weather_zone": "N"}, "operations.")
    known = _common_span(tide, spans)
    if tide is None and (known is None and not (spans and asked.start)):
        count, step, start = 1, 1, 0
    else:
        start, days = _period(known, asked, round(60 * records.time_zone))
        step, count = asked.step_min, math.ceil(days * _DAY / asked.step_min)
        if asked.start is None:
            first = np.datetime64(start + round(60 * records.time_zone), "m").astype("datetime64[D]")
            notes.assume(STUDY, "operations.start", str(first), "N")
    longest = max((sum(_slowest_minutes(channel)) for channel in channels), default=0)
    minutes = np.arange((count + math.ceil((longest + 2) / step)) * step)

    surge = study.levels.adverse
    if tide is None:
        tides = np.full(len(minutes), float(study.levels.tide))
        if study.levels.tide and channels:
            notes.find("tide_taken_as_steady", STUDY, tide=study.levels.tide)
    else:
        every = _PREDICTED_EVERY if isinstance(tide, Harmonics) else 1
        knots = np.arange(0, len(minutes) + every, every)
        tides = np.interp(minutes, knots, tide.heights((start + knots).astype("datetime64[m]").astype("datetime64[s]")))
        if np.isnan(tides[: count * step]).all():
            first, last = tide.span or ("", "")
            found = f"the tide is known from {first} to {last} UTC, which is outside the period"
            raise study.error("operations.start", found, "Start within it, or leave start out.")
        surge = _surge(site, tide, notes)
    kind, shift = tide.kind if tide else None, study.levels.adverse - surge
    timeline = Timeline(start, step, count, records.time_zone, asked.weather_zone, tides, surge, shift, kind, count > 1)
    if timeline.summary:
        _check(site, timeline, timeline.summary, notes)
    return timeline


def _slowest_minutes(channel: Channel) -> Iterator[float]:
    return (part.length / min(passage.speed for passage in part.passages) / 60 for part in channel.parts)


def _weather_spans(channels: Sequence[Channel], zone: float) -> Iterator[Span]:
    weathers = (weather for channel in channels for part in channel.parts for weather in part.weather)
    climates = {id(one): one for weather in weathers for some in weather.climates.values() for one in some.values()}
    for climate in climates.values():
        if (times := _minutes(climate, zone)) is not None:
            yield float(times[0]), float(times[-1])


def _common_span(tide: Curve | None, spans: Sequence[Span]) -> Span | None:
    """The tide's own span, narrowed to each weather record that leaves nearly a year of it, or nearly all."""
    first, last = -math.inf, math.inf
    if tide and tide.span:
        first, last = (float((end - np.datetime64(0, "s")) / MINUTE) for end in tide.span)
    for begins, ends in spans:
        if min(last, ends) - max(first, begins) >= _WHOLE_YEAR * min(_YEAR, last - first):
            first, last = max(first, begins), min(last, ends)
    return (first, last) if math.isfinite(first) else None


def _period(known: Span | None, asked: Operations, zone_min: int) -> tuple[int, int]:
    """The first departure, at a local midnight, and the number of days: the last year of all that is known."""
    first, last = int(_DEFAULT_START) // _DAY, None
    if known:
        # To the nearest midnight: a year of UTC reaches three hours into another local day.
        first, last = (round((end + zone_min) / _DAY) for end in known)
        last = max(last, first + 1)
    if asked.start:
        first = int(np.datetime64(asked.start, "D").astype(int))
    left = 365 if last is None or last <= first else last - first
    days = asked.days or (left if left <= 366 else 365)
    if not asked.start and last is not None:
        first = max(first, last - days)
    return first * _DAY - zone_min, days


def _surge(site: Site, tide: Curve, notes: Notes) -> float:
    """How far the weather is taken to move the level. A gauge has measured that already."""
    assert site.study.tide
    surge = site.study.tide.surge
    if surge is None:
        surge = 0.0 if isinstance(tide, Gauge) else site.study.levels.adverse
        notes.assume(STUDY, "tide.surge", surge, "N")
        if not surge and not isinstance(tide, Gauge):
            notes.find("tide_without_weather", STUDY)
    return surge


def _check(site: Site, timeline: Timeline, tide: TideLevels, notes: Notes) -> None:
    levels, days = site.study.levels, timeline.count * timeline.step / _DAY
    if days < _WHOLE_YEAR * 365:
        notes.find("period_short", STUDY, days=days)
    # A surge that is not given is the adverse level itself, which could then never be raised enough.
    surge = (site.study.tide and site.study.tide.surge) or 0.0
    if tide.highest + surge > levels.highest + _LEVEL_SLACK and "highest" in levels.model_fields_set:
        notes.find("tide_above_highest", STUDY, tide=tide.highest + surge, highest=levels.highest)
    stay_afloat = site.study.berths or site.study.piers or site.anchorages
    if stay_afloat and surge - tide.lowest > levels.adverse + _LEVEL_SLACK:
        notes.find("tide_below_adverse", STUDY, fall=surge - tide.lowest, adverse=levels.adverse)
    # Chart datum lies near the low waters. Levels about the mean, or from a gauge's own zero, do not.
    reach = tide.highest - tide.lowest
    if tide.mean < 0.1 * reach or tide.lowest > max(reach, 0.5):
        notes.find("tide_datum", STUDY, mean=tide.mean, lowest=tide.lowest)
