"""The loads of wind and current on a moored hull, by ROM 2.0-11 [P].

An angle is that off the bow from which the flow comes: 0° from ahead, 90° from starboard, 270° from port. Each load is
(along, across) in newtons, and points downstream: along is positive astern, and across is positive to port.
"""

import numpy as np

from navplan.units import Array, Number

AIR_DENSITY = 1.23
WATER_VISCOSITY = 1.19e-6

# The friction line is one of turbulent flow, and has a pole at Re = 100. Below this, friction is a few newtons [N].
_LEAST_REYNOLDS = 1e5


def pressure_load(
    density: float,
    speed: Number,
    angle_deg: Number,
    frontal_area: Number,
    lateral_area: Number,
    along_coefficient: Number,
    across_coefficient: Number,
) -> tuple[Array, Array]:
    """R = ½·ρ·V²·(CL·AT·cos²α + CT·AL·sin²α)/cos(φ − α), at φ = atan2(AL·sin α, AT·cos α).

    The areas are those above water for wind, and below it for current.

    >>> print(*np.round(pressure_load(1.23, 18.52, 45, 3.0735, 6.83, 1.2, 1.0), 1))
    486.9 1082.0
    """
    alpha = np.radians(angle_deg)
    cos, sin = np.cos(alpha), np.sin(alpha)
    phi = np.arctan2(lateral_area * sin, frontal_area * cos)
    area = along_coefficient * frontal_area * cos**2 + across_coefficient * lateral_area * sin**2
    resultant = 0.5 * density * speed**2 * area / np.cos(phi - alpha)
    return np.asarray(resultant * np.cos(phi)), np.asarray(resultant * np.sin(phi))


def friction_coefficient(
    speed: Number, angle_deg: Number, length: Number, beam: Number, viscosity: float = WATER_VISCOSITY
) -> Array:
    """Cf = 0.075/(log₁₀ Re − 2)², with Re = V·Lpp·|cos α|/ν.

    That Re vanishes abeam, where the water runs across the beam instead: the run is at least B·|sin α| [N].
    """
    alpha = np.radians(angle_deg)
    run = np.maximum(length * np.abs(np.cos(alpha)), beam * np.abs(np.sin(alpha)))
    return np.asarray(0.075 / (np.log10(np.maximum(speed * run / viscosity, _LEAST_REYNOLDS)) - 2) ** 2)


def friction_load(
    density: float,
    speed: Number,
    angle_deg: Number,
    length: Number,
    beam: Number,
    along_area: Number,
    across_area: Number,
    viscosity: float = WATER_VISCOSITY,
) -> tuple[Array, Array]:
    """½·ρ·V²·Cf·Af·cos²α along and ½·ρ·V²·Cf·Af·sin²α across, each with its own wetted area Af.

    >>> print(*np.round(friction_load(1000, 3.09, 135, 10, 4.5, 10 * 1.317, 4.5 * 1.317), 1))
    -85.1 38.3
    """
    alpha = np.radians(angle_deg)
    cos, sin = np.cos(alpha), np.sin(alpha)
    stress = 0.5 * density * speed**2 * friction_coefficient(speed, angle_deg, length, beam, viscosity)
    return np.asarray(stress * along_area * cos * np.abs(cos)), np.asarray(stress * across_area * sin * np.abs(sin))
