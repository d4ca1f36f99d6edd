"""A floating box: how it sits, and its righting arm at any heel, free to trim.

The hull's axes run forward from its stern, to starboard from its centreline and up from its keel.
"""

from dataclasses import dataclass

import numpy as np

from navplan.units import Array, Number

# Each section is cut exactly. Along the hull, this many of them leave the arm right within 0.1 mm.
_STATIONS, _SHARES = np.polynomial.legendre.leggauss(24)
_STEPS = 60
_GREATEST_TRIM_STEP = np.radians(4)
_NUDGE = 1e-5


@dataclass(frozen=True)
class Box:
    length: float
    beam: float
    height: float

    def draught(self, volume: float) -> float:
        return volume / (self.length * self.beam)

    def km(self, volume: float) -> float:
        """The metacentre above the keel: T/2 + B²/(12·T).

        >>> round(Box(10, 4.5, 2).km(59.27), 2)
        1.94
        """
        draught = self.draught(volume)
        return draught / 2 + self.beam**2 / (12 * draught)


@dataclass(frozen=True)
class Afloat:
    """The box at each heel, to starboard. All are NaN where no trim balances it, so that it would plunge end first.

    `arm` is GZ. `trim` is the angle by the head, in radians. `level` is the water's height above the middle of the
    keel line, measured in the section there.
    """

    box: Box
    heel: Array
    arm: Array
    trim: Array
    level: Array

    def immersion(self, along: Number, across: Number, up: Number) -> Array:
        """How far a point of the hull lies under water."""
        height = up * np.cos(self.heel) - across * np.sin(self.heel)
        return np.asarray((self.level - height) * np.cos(self.trim) + (along - self.box.length / 2) * np.sin(self.trim))

    def deepest(self, up: float) -> Array:
        """The immersion of the lowest corner at this height."""
        sides = (-self.box.beam / 2, self.box.beam / 2)
        return np.asarray(np.max([self.immersion(x, y, up) for x in (0, self.box.length) for y in sides], axis=0))


def afloat(box: Box, volume: float, centre: tuple[float, float, float], heel_deg: Number) -> Afloat:
    """For a displaced volume less than the box's own, and a centre of gravity."""
    heel = np.radians(np.atleast_1d(heel_deg).astype(float))
    along, across, up = centre
    gravity_across, gravity_up = across * np.cos(heel) + up * np.sin(heel), up * np.cos(heel) - across * np.sin(heel)

    def imbalance(trim: Array) -> tuple[Array, Array, Array]:
        """How far buoyancy acts ahead of gravity, then the level and the arm."""
        level, (x, y, z) = _buoyancy(box, volume, heel, np.tan(trim))
        ahead = (x - along + box.length / 2) * np.cos(trim) + (z - gravity_up) * np.sin(trim)
        return ahead, level, y - gravity_across

    trim = np.zeros(heel.shape)
    for _ in range(_STEPS):
        ahead, level, arm = imbalance(trim)
        balanced = np.abs(ahead) < 1e-7 * box.length
        if (balanced | (np.abs(trim) > np.pi / 3)).all():
            break
        # Where the hull has lost its stiffness in trim, it goes on the way that it is pushed.
        stiffness = np.maximum((imbalance(trim + _NUDGE)[0] - ahead) / _NUDGE, 1e-9)
        step = np.clip(-ahead / stiffness, -_GREATEST_TRIM_STEP, _GREATEST_TRIM_STEP)
        trim = np.where(balanced | (np.abs(trim) > np.pi / 3), trim, trim + step)
    arm, trim, level = (np.where(balanced, values, np.nan) for values in (arm, trim, level))
    return Afloat(box, heel, arm, trim, level)


def _buoyancy(box: Box, volume: float, heel: Array, slope: Array) -> tuple[Array, Array]:
    """The level that displaces the volume, and its centre: from midships, then level and plumb within the sections."""
    y = np.array([-1, 1, 1, -1]) * box.beam / 2
    z = np.array([0, 0, 1, 1]) * box.height
    cos, sin = np.cos(heel)[:, None, None], np.sin(heel)[:, None, None]
    across, up = y * cos + z * sin, z * cos - y * sin
    x, lengths = _STATIONS * box.length / 2, _SHARES * box.length / 2
    reach = np.abs(slope) * box.length / 2
    low, high = up.min(axis=(1, 2)) - reach, up.max(axis=(1, 2)) + reach
    level = low + (high - low) * box.draught(volume) / box.height
    for _ in range(_STEPS):
        water = level[:, None] + slope[:, None] * x
        area, width, moment_across, moment_up = _sections(across, up - water[..., None])
        excess = area @ lengths - volume
        if (np.abs(excess) < 1e-11 * volume).all():
            break
        low, high = np.where(excess < 0, level, low), np.where(excess > 0, level, high)
        newton = level - excess / np.maximum(width @ lengths, 1e-12)
        level = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
    return level, np.array([area * x, moment_across, moment_up + area * water]) @ lengths / volume


def _sections(across: Array, up: Array) -> tuple[Array, Array, Array, Array]:
    """The part of each polygon below zero: its area, its waterline's width, and its moments across and up.

    By Green's theorem, in forms to which the waterline adds nothing, so that only the wetted sides are summed.
    """
    next_across, next_up = np.roll(across, -1, axis=-1), np.roll(up, -1, axis=-1)
    rise = np.where(next_up == up, 1.0, next_up - up)
    crossing = across + (next_across - across) * np.clip(-up / rise, 0, 1)
    u0, u1 = np.where(up < 0, across, crossing), np.where(next_up < 0, next_across, crossing)
    v0, v1 = np.minimum(up, 0), np.minimum(next_up, 0)
    run = u1 - u0
    return (
        (-run * (v0 + v1) / 2).sum(axis=-1),
        run.sum(axis=-1),
        (-run * (u0 * (2 * v0 + v1) + u1 * (v0 + 2 * v1)) / 6).sum(axis=-1),
        (-run * (v0**2 + v0 * v1 + v1**2) / 6).sum(axis=-1),
    )
