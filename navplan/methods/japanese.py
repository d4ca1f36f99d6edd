"""A ship's sinkage in waves by the Japanese method (MLIT 2007): the larger of Z2 in pitch and Z3 in roll.

ψ is the angle between the bow and where the waves come from: 0° in a head sea, 180° in a following sea.
"""

from dataclasses import dataclass

import numpy as np

from navplan.methods.ship import Ship
from navplan.study.settings import ResponseTable, WaveResponse
from navplan.units import EPSILON, Array, G, Mask, Number

PITCH_FROM_LENGTH = 0.45
ROLL_GAIN = 7.0

_PERIOD_STEP = 0.02
_MOST_PERIODS = 400
_ANGLE_STEP_DEG = 3.0
_SPEEDS = 6


def wavelength(period: Number, depth: Number) -> Array:
    """From the dispersion relation ω² = g·k·tanh(k·h), by Newton's method.

    >>> print(f"{wavelength(10, 1000):.1f}")  # g·T²/2π in deep water
    156.1
    """
    deep = np.asarray((2 * np.pi / period) ** 2 * depth / G)
    kh = deep / np.sqrt(np.tanh(deep))
    for _ in range(5):
        slope = np.tanh(kh)
        kh = kh - (kh * slope - deep) / (slope + kh * (1 - slope**2))
    return np.asarray(2 * np.pi * depth / kh)


def encounter_period(length: Number, period: Number, angle_deg: Number, speed: Number) -> Array:
    """Te = λ/|λ/Tp + V·cos ψ| [U]."""
    closing = np.abs(length / period + speed * np.cos(np.radians(angle_deg)))
    return np.asarray(length / np.maximum(closing, EPSILON))


def roll_angle_deg(hs: Number, length: Number, angle_deg: Number) -> Array:
    """7·Φ, with the wave slope Φ = 360·(0.35·Hs/λ)·sin ψ [U]."""
    return np.minimum(ROLL_GAIN * 360 * 0.35 * hs / length * np.sin(np.radians(angle_deg)), 90)


def roll_sinkage(ship: Ship, hs: Number, length: Number, angle_deg: Number) -> Array:
    """Z3 = 0.35·Hs + (B/2)·sin(7·Φ) [P]."""
    return np.asarray(0.35 * hs + ship.beam / 2 * np.sin(np.radians(roll_angle_deg(hs, length, angle_deg))))


def pitch_sinkage(ship: Ship, hs: Number, length: Number, angle_deg: Number, speed: Number) -> Array:
    """Z2 from the closed forms of Jensen, Mansour and Olsen (2004) [S]. It is not the method's own chart."""
    k, breadth, draught = 2 * np.pi / length, ship.block_coefficient * ship.beam, ship.draught
    cos = np.cos(np.radians(angle_deg))
    ke = np.abs(k * cos)
    x = np.maximum(ke * ship.lpp / 2, 1e-3)
    alpha = 1 + speed * np.sqrt(k / G) * cos
    alpha = np.where(np.abs(alpha) < 1e-6, 1e-6, alpha)
    damping = (2 * np.sin(k * breadth * alpha**2 / 2) * np.exp(-k * draught * alpha**2)) ** 2 / (k * breadth)
    q = np.exp(-ke * draught) * np.hypot(1 - k * draught, damping / alpha**3)
    heave, pitch = q * np.sin(x) / x, 3 * q * ke * (np.sin(x) - x * np.cos(x)) / x**3
    eta = 1 / np.hypot(1 - 2 * k * draught * alpha**2, damping / alpha**2)
    return np.asarray(hs / 2 * eta * np.hypot(heave, pitch * ship.lpp / 2))


def tabled_response(table: ResponseTable, period: Array, angle_deg: Array) -> Array:
    """The engineer's Z2 per metre of Hs; NaN outside the table."""
    rows = [np.interp(angle_deg, table.angles_deg, row, left=np.nan, right=np.nan) for row in table.per_hs]
    if table.periods is None:
        return np.asarray(rows[0])
    shares = (np.interp(period, table.periods, share, left=np.nan, right=np.nan) for share in np.eye(len(rows)))
    return np.asarray(sum(share * row for share, row in zip(shares, rows, strict=True)))


@dataclass(frozen=True)
class Response:
    """Arrays of one shape. `pitch` and `roll` are 0 where they do not count."""

    period: Array
    angle_deg: Array
    speed: Array
    length: Array
    encounter_period: Array
    pitch: Array
    pitch_given: Mask
    roll: Array

    @property
    def sinkage(self) -> Array:
        return np.maximum(self.pitch, self.roll)


def response(
    ship: Ship, hs: float, depth: float, period: Array, angle_deg: Array, speed: Array, given: WaveResponse
) -> Response:
    """Pitch counts where λ ≥ 0.45·Lpp, and roll once the encounter period reaches the ship's own."""
    length = wavelength(period, depth)
    met = encounter_period(length, period, angle_deg, speed)
    roll = np.where(met >= ship.roll_period - 1e-6, roll_sinkage(ship, hs, length, angle_deg), 0)
    pitch = np.where(length >= PITCH_FROM_LENGTH * ship.lpp, pitch_sinkage(ship, hs, length, angle_deg, speed), 0)
    own: Number = np.nan if given.z2 is None else given.z2
    if given.z2_table:
        own = hs * tabled_response(given.z2_table, period, angle_deg)
    pitch_given = ~np.isnan(own)
    pitch = np.where(pitch_given, own, pitch)
    return Response(*np.broadcast_arrays(period, angle_deg, speed, length, met, pitch, pitch_given, roll))


def search(
    ship: Ship,
    hs: float,
    depth: float,
    periods: tuple[float, float],
    angles_deg: tuple[float, float],
    speeds: tuple[float, float],
    given: WaveResponse,
) -> Response:
    """The response over the whole of each range.

    Roll is worst exactly where it starts to count, which a grid would step over; those angles are solved for.
    """
    count = min(int((periods[1] - periods[0]) / _PERIOD_STEP), _MOST_PERIODS) + 2
    period = np.unique(np.linspace(*periods, count))[:, None, None]
    speed = np.unique(np.linspace(*speeds, _SPEEDS))[None, :, None]
    grid = np.r_[np.arange(0, 180.1, _ANGLE_STEP_DEG), given.z2_table.angles_deg if given.z2_table else []]
    grid = np.unique(np.clip(grid, *angles_deg))
    length = wavelength(period, depth)
    edges = (np.array([-1, 1]) * length / ship.roll_period - length / period) / np.maximum(speed, EPSILON)
    edges = np.clip(np.degrees(np.arccos(np.clip(edges, -1, 1))), *angles_deg)
    angle = np.concatenate([np.broadcast_to(grid, (*edges.shape[:2], len(grid))), edges], axis=2)
    return response(ship, hs, depth, period, angle, speed, given)
