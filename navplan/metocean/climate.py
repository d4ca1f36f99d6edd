"""One variable at one point: a design value or a frequency table.

Speeds are in m/s and heights in metres. Directions are true: wind and waves come from them, currents flow
towards them.
"""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from navplan.recent import Recent
from navplan.units import Array

# What a magnitude from a direction does to the ship. It never falls as the magnitude rises.
Effect: TypeAlias = Callable[[Array, Array], Array]

# In SI. Above these, a value is in another unit, or no measurement at all.
CEILING = {"wind": 80.0, "current": 10.0, "waves": 20.0}
ALL_ROUND = np.linspace(0, 360, 3600, endpoint=False)

_BISECTIONS = 20
_MAGNITUDES_PER_CELL = 4
_DIRECTIONS_PER_CELL = 15


@dataclass(frozen=True)
class Event:
    """The magnitude and direction that give a design effect."""

    effect: float
    magnitude: float
    direction_deg: float


# Moving one waypoint leaves every other heading, and so its events, as they were.
_events = Recent[Event](4096)


@dataclass(frozen=True)
class DesignValue:
    """The worst direction within `sector` counts, clockwise from its first; with none, the worst of all."""

    magnitude: float
    sector: tuple[float, float] | None = None
    periods: tuple[float, float] | None = None

    @property
    def directions(self) -> Array:
        if self.sector is None:
            return ALL_ROUND
        first, last = self.sector
        sweep = (last - first) % 360 or abs(last - first)
        return np.linspace(first, first + sweep, math.ceil(10 * sweep) + 1) % 360

    @property
    def greatest(self) -> float:
        return self.magnitude

    def design_event(self, effect: Effect) -> Event:
        directions = self.directions
        effects = effect(np.full(directions.shape, self.magnitude), directions)
        return Event(float(effects.max()), self.magnitude, float(directions[effects.argmax()]))


@dataclass(frozen=True)
class FrequencyTable:
    """`shares[i][j]` is the share of the time in magnitude class i and compass sector j, clockwise from north."""

    classes: tuple[tuple[float, float], ...]
    shares: tuple[tuple[float, ...], ...]
    exceedance_pct: float
    periods: tuple[float, float] | None = None

    @property
    def greatest(self) -> float:
        return max(high for (_, high), row in zip(self.classes, self.shares, strict=True) if any(row))

    @cached_property
    def _slices(self) -> tuple[Array, Array, Array]:
        """Each cell cut finer: the edges of its slices of magnitude, their directions, and each slice's share."""
        low, high = np.array(self.classes).T
        edges = np.linspace(low, high, _MAGNITUDES_PER_CELL + 1, axis=1)[..., None]
        shares = np.repeat(self.shares, _DIRECTIONS_PER_CELL, axis=1)[:, None, :].repeat(_MAGNITUDES_PER_CELL, axis=1)
        count = shares.shape[-1]
        directions = (np.arange(count) - _DIRECTIONS_PER_CELL // 2) * 360 / count % 360
        return edges, directions, shares / shares.sum()

    def design_event(self, effect: Effect) -> Event:
        """The effect that is exceeded for the stated share of the time, from its likeliest direction."""
        effects = np.asarray(effect(*self._slices[:2]), float)
        key = self.classes, self.shares, self.exceedance_pct, effects.shape, hashlib.sha256(effects.tobytes()).digest()
        return _events.get(key, lambda: self._exceeded(effects))

    def _exceeded(self, effects: Array) -> Event:
        edges, directions, shares = self._slices
        effects = np.broadcast_to(effects, (*edges.shape[:2], len(directions)))
        held = np.nonzero(shares)
        share, top = shares[held], effects[:, 1:][held]
        spread = np.maximum(top - effects[:, :-1][held], 1e-12)

        def exceeding(value: float) -> Array:
            return np.asarray(share * np.clip((top - value) / spread, 0, 1))

        wanted = self.exceedance_pct / 100
        if exceeding(0).sum() <= wanted:  # The ship does not feel it, so any design event will do.
            return replace(self.design_event(magnitude), effect=0.0)
        low, high = 0.0, float(top.max())
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if exceeding(middle).sum() > wanted else (low, middle)
        likeliest = np.bincount(held[2], exceeding(low)).round(12).argmax()
        size = np.interp(high, effects[..., likeliest].ravel(), edges.ravel())
        return Event(high, float(size), float(directions[likeliest]))


Climate: TypeAlias = DesignValue | FrequencyTable


def magnitude(size: Array, _: Array) -> Array:
    return size


def across(bearing_deg: float) -> Effect:
    return lambda size, direction: size * np.abs(np.sin(np.radians(direction - bearing_deg)))


def along(bearing_deg: float) -> Effect:
    return across(bearing_deg + 90)
