"""Heel from wind and from turning, and how far it lowers the bilge [P, with S for the signs and sums]."""

import numpy as np

from navplan.methods.ship import Ship
from navplan.units import Array, G, Number

AIR_DENSITY = 1.25
WATER_DENSITY = {"salt": 1025.0, "brackish": 1012.5, "fresh": 1000.0}


def wind_coefficient(ship: Ship, angle_deg: Number) -> Array:
    """The size of CWy = Σ CYn·sin(n·θ), with θ the wind's angle off the bow."""
    lateral = ship.lateral_windage_m2 / ship.lpp**2
    cy1 = 0.509 + 4.904 * lateral + 0.022 * ship.lateral_windage_m2 / ship.frontal_windage_m2
    cy2 = 0.0208 + 0.230 * lateral - 0.075 * ship.windage_from_bow / ship.lpp
    cy3 = -0.357 + 0.943 * lateral + 0.0381 * ship.lpp / ship.beam
    theta = np.radians(angle_deg)
    return np.asarray(np.abs(cy1 * np.sin(theta) + cy2 * np.sin(2 * theta) + cy3 * np.sin(3 * theta)))


def wind_heel(ship: Ship, wind_speed: Number, angle_deg: Number, density: float = 1025.0) -> Array:
    """φW = (KGw − T/2)·F/(ρw·g·∇·GM) in radians, with F = ½·ρa·CWy·AVL·Vw²."""
    force = 0.5 * AIR_DENSITY * wind_coefficient(ship, angle_deg) * ship.lateral_windage_m2 * wind_speed**2
    return abs(ship.windage_above_keel - ship.draught / 2) * force / (density * G * ship.volume * ship.gm)


def turning_heel(ship: Ship, speed: float, radius: float, factor: float = 1.7) -> float:
    """φR = Cφ·(KG − T/2)·Vc²/(g·R·GM) in radians. A ship that heels inwards sinks as much."""
    return factor * abs(ship.kg - ship.draught / 2) * speed**2 / (G * radius * ship.gm)


def sinkage(ship: Ship, heel: float, keel_factor: float = 0.9) -> float:
    """Fk·(B/2)·sin(φW + φR)."""
    return keel_factor * ship.beam / 2 * float(np.sin(min(heel, np.pi / 2)))
