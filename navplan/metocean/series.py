"""A time series of one variable: screening it, and its design and 50-year values."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from navplan.metocean.climate import CEILING, Effect, Event, FrequencyTable, magnitude
from navplan.units import Array, G, Mask

YEARS_FOR_EXTREMES = 10
RETURN_YEARS = 50
_YEAR_COVERED = 0.7
# No sea is steeper than this, as Hs over the deep-water length of its peak period [N].
_STEEPEST = 1 / 7
# A column that never reaches this, in seconds, holds no periods: ERA5 calls its rainfall tp.
_SHORTEST_PERIOD = 1.0
# Nothing rises by this much, in SI, above every record for hours on either side [N].
_JUMP = {"wind": 20.0, "current": 1.5, "waves": 3.0}
_NEIGHBOURS = 11
_CLASSES = 12
_SAMPLES_KEPT = 40_000
_UNKNOWN_DIRECTIONS = np.arange(0, 360, 5.0)


@dataclass(frozen=True)
class Record:
    """As read, in SI, with NaN for a missing value. `highest` is the greatest single wave, where it is known.

    `in_utc` is for a file that states its time zone. The times of any other are as it gives them.
    """

    times: NDArray[np.datetime64] | None
    size: Array
    direction: Array
    period: Array | None = None
    highest: Array | None = None
    in_utc: bool = False


@dataclass(frozen=True)
class Screened:
    """The rows that hold a possible value, in order of time. Directions may still be NaN."""

    rows: int
    rejected: int
    times: NDArray[np.datetime64] | None
    size: Array
    direction: Array
    in_utc: bool

    @cached_property
    def days(self) -> float | None:
        """How much time the valid rows stand for, at their usual interval."""
        if self.times is None or len(distinct := np.unique(self.times)) < 2:
            return None if self.times is None else 0.0
        steps = np.diff(distinct) / np.timedelta64(1, "D")
        return float(np.minimum(steps, 3 * np.quantile(steps, 0.75)).sum() + np.median(steps))


def screen(record: Record, variable: str) -> Screened:
    """Impossible values are rejected and counted."""
    order = np.arange(len(record.size)) if record.times is None else np.argsort(record.times, kind="stable")
    order = order[~np.isnan(record.size[order])]
    size, direction = record.size[order], record.direction[order]
    possible = (size >= 0) & (size <= CEILING[variable]) & ~((direction < 0) | (direction > 360))
    if record.period is not None and (record.period >= _SHORTEST_PERIOD).any():
        period = record.period[order]
        possible &= ~((period > 0) & (size > _STEEPEST * G * period**2 / (2 * np.pi) + 0.1))
    if record.highest is not None:
        possible &= ~((record.highest[order] > 0) & (size > 1.05 * record.highest[order] + 0.1))
    if record.times is not None:
        possible[possible] = ~_jumps(record.times[order][possible], size[possible], _JUMP[variable])
    times = None if record.times is None else record.times[order][possible]
    rejected = int(np.sum(~possible))
    return Screened(len(record.size), rejected, times, size[possible], direction[possible] % 360, record.in_utc)


def _jumps(times: NDArray[np.datetime64], size: Array, jump: float) -> Mask:
    """A lone value far above both the records beside it, where those are within three hours."""
    if len(size) < 3:
        return np.zeros(len(size), bool)
    close = np.diff(times) <= np.timedelta64(3, "h")
    before, after = np.r_[np.nan, np.where(close, size[:-1], np.nan)], np.r_[np.where(close, size[1:], np.nan), np.nan]
    usual = pd.Series(size).rolling(_NEIGHBOURS, center=True, min_periods=1).median().to_numpy()
    return np.asarray((size - np.fmax(before, after) > jump) & (size - usual > jump))


def return_value(series: Screened) -> float | None:
    """By a Gumbel fit to the greatest value of each year that is mostly covered, given enough such years."""
    if series.times is None or not len(series.times):
        return None
    days = pd.Series(series.size, pd.DatetimeIndex(series.times).floor("D")).groupby(level=0).max()
    years = days.groupby(pd.DatetimeIndex(days.index).year).agg(["max", "size"])
    maxima = years["max"][years["size"] >= _YEAR_COVERED * 365].to_numpy()
    if len(maxima) < YEARS_FOR_EXTREMES or np.ptp(maxima) == 0:
        return None
    from scipy.stats import gumbel_r  # Slow to load, and seldom needed.

    return float(gumbel_r.ppf(1 - 1 / RETURN_YEARS, *gumbel_r.fit(maxima)))


@dataclass(frozen=True)
class TimeSeries(FrequencyTable):
    """Its table is for roses; design values come from the samples. A sample with no direction has the worst."""

    highest: float = 0.0
    fifty_year: float | None = None
    samples: tuple[Array, Array, Array] = field(
        default=(np.empty(0),) * 3, compare=False, repr=False, metadata={"figure": False}
    )
    record: Screened | None = field(default=None, compare=False, repr=False, metadata={"figure": False})

    @classmethod
    def of(cls, series: Screened, exceedance_pct: float) -> "TimeSeries":
        size, direction, highest = series.size, series.direction, float(series.size.max())
        edges = np.linspace(0, max(highest, 0.01), _CLASSES + 1)
        known = ~np.isnan(direction)
        counts = np.histogram2d(size[known], (direction[known] + 11.25) % 360, (edges, np.linspace(0, 360, 17)))[0]
        counts += np.histogram(size[~known], edges)[0][:, None] / 16
        if len(size) > _SAMPLES_KEPT:  # Rounded up, to a two-hundredth of the range, so that like samples merge.
            size, direction = np.ceil(size / edges[-1] * 200) * edges[-1] / 200, (direction / 2).round() * 2
        distinct, weight = np.unique(size + 1j * np.nan_to_num(direction, nan=-1), return_counts=True)
        samples = distinct.real, np.where(distinct.imag < 0, np.nan, distinct.imag), weight / weight.sum()
        classes = tuple(zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True))
        shares = tuple(map(tuple, (counts / counts.sum()).tolist()))
        return cls(classes, shares, exceedance_pct, None, highest, return_value(series), samples, series)

    @property
    def greatest(self) -> float:
        return self.highest

    def design_event(self, effect: Effect) -> Event:
        size, direction, weight = self.samples
        direction, unknown = direction.copy(), np.isnan(direction)
        trials = np.broadcast_to(
            effect(size[unknown, None], _UNKNOWN_DIRECTIONS), (unknown.sum(), len(_UNKNOWN_DIRECTIONS))
        )
        direction[unknown] = _UNKNOWN_DIRECTIONS[trials.argmax(axis=1)]
        effects = effect(size, direction)
        order = np.argsort(-effects)
        at = order[min(int(np.searchsorted(np.cumsum(weight[order]), self.exceedance_pct / 100)), len(order) - 1)]
        if effects[at] <= 0 and effect is not magnitude:  # The ship does not feel it, so any design event will do.
            return replace(self.design_event(magnitude), effect=0.0)
        return Event(float(effects[at]), float(size[at]), float(direction[at]))
