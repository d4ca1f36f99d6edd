"""Fenders, their panels and chains, after the ShibataFenderTeam design manual. Forces are in kN, energies in kNm."""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from navplan.units import Array, Number

Curve: TypeAlias = Sequence[tuple[float, float]]

# In per cent: moulded rubber 10, extruded 20, foam 15 [P]. A pneumatic fender's energy is guaranteed.
TOLERANCE_PCT = {"cone": 10, "cell": 10, "cylindrical": 20, "pneumatic": 10, "foam": 15, "donut": 15}
# Rated deflection, in per cent of the projection: the cone's [S], the others' [U].
DEFLECTION_PCT = {"cone": 72, "cell": 52.5, "cylindrical": 50, "pneumatic": 60, "foam": 60, "donut": 60}
RUBBER = ("cone", "cell", "cylindrical")
PANELLED = ("cone", "cell")

# A cone's factors [S]: on energy by angle in degrees, and on both figures by °C and by compression time in seconds.
CONE_ANGLE: Curve = ((0, 1), (10, 1), (15, 0.856), (20, 0.739))
CONE_TEMPERATURE: Curve = ((-10, 1.13), (0, 1.075), (10, 1.03), (23, 1), (30, 0.978), (40, 0.947), (50, 0.916))
CONE_TIME: Curve = ((1, 1.20), (2, 1.16), (4, 1.13), (6, 1.10), (10, 1.07), (20, 1.03))
# Its deflection in per cent, with the shares of rated energy and reaction [S].
_DEFLECTION = np.array([0, 10, 20, 30, 40, 50, 60, 72]) / 72
_ENERGY = np.array([0, 4, 15, 31, 50, 67, 82, 100]) / 100
_REACTION = np.array([0, 39, 76, 98, 98, 90, 88, 100]) / 100

_CYCLES = (1, 2, 3, 5, 10, 100)
FOAM_GRADES = {
    "standard": (1.31, 1.07, 1, 0.95, 0.91, 0.88),
    "high": (1.40, 1.09, 1, 0.94, 0.89, 0.85),
    "extra_high": (1.45, 1.10, 1, 0.93, 0.88, 0.83),
    "super_high": (1.54, 1.11, 1, 0.92, 0.86, 0.81),
}
# Least plate thickness in mm, by how many of its faces are exposed [P].
PLATE_MM = {2: 12, 1: 9, 0: 8}
FRICTION = {"uhmw-pe": 0.2, "hd-pe": 0.3, "timber": 0.6, "rubber": 0.8}
CHAIN_SAFETY = 2.0
SPACING_LOA = 0.15
GREATEST_PEAK = 2.0
UNLISTED_PRESSURE_KPA = 200
STEEL_MODULUS_KPA = 200e6

_PANAMAX_BEAM = 32.31


def look_up(curve: Curve, value: Number) -> Array:
    """Linear between a table's points, and held at its ends."""
    return np.asarray(np.interp(value, *np.array(curve, float).T))


def compression_time(deflection: Number, speed: Number) -> Array:
    """t = Δ/(0.74·v), since the ship slows as she presses in; a cone's Δ is 0.72·H [S]."""
    return np.asarray(deflection / (0.74 * speed))


def foam_factor(grade: str, cycle: float) -> float:
    """On the rating at the third compression [P]. Low-reaction foam goes as standard."""
    return float(np.interp(cycle, _CYCLES, FOAM_GRADES[grade]))


def tolerances(kind: str, tolerance_pct: float) -> tuple[float, float]:
    """The factors on energy and on reaction [P].

    >>> tolerances("cone", 10), tolerances("pneumatic", 10)
    ((0.9, 1.1), (1.0, 1.1))
    """
    return 1.0 if kind == "pneumatic" else 1 - tolerance_pct / 100, 1 + tolerance_pct / 100


def compound_angle(horizontal_deg: Number, flare_deg: Number) -> Array:
    """Between the hull and the fender's face, when it is turned both in plan and by the flare."""
    return np.asarray(np.degrees(np.arccos(np.cos(np.radians(horizontal_deg)) * np.cos(np.radians(flare_deg)))))


def bow_radius(loa: float, beam: float, cb: float) -> float:
    """RB = x²/B + B/4, with x/LOA = 0.3, 0.25 from a Cb of 0.6, and 0.2 from 0.8 [P]."""
    x = loa * (0.3 if cb < 0.6 else 0.25 if cb < 0.8 else 0.2)
    return x**2 / beam + beam / 4


def greatest_spacing(radius: Number, spare: Number) -> Array:
    """S = 2·√(RB² − (RB − hc + C)²) [P]. `spare` is hc − C: how far the bow may swell in between two fenders.

    >>> print(greatest_spacing(np.array([100, 100]), np.array([0.5, -0.1])).round(2))
    [19.97  0.  ]
    """
    return np.asarray(2 * np.sqrt(radius**2 - (radius - np.clip(spare, 0, radius)) ** 2))


def contact_angle(spacing: Number, radius: Number) -> Array:
    """asin(S/2RB), in degrees [P]."""
    return np.asarray(np.degrees(np.arcsin(np.minimum(spacing / (2 * radius), 1))))


def flare_loss(height: Number, flare_deg: Number) -> Array:
    """a·sin β: the clearance that the flare takes at a height above the fender [P]."""
    return np.asarray(height * np.sin(np.radians(flare_deg)))


def shared_contact(radius: float, spacing: float, deflection: float, *, even: bool) -> tuple[Array, Array, Array]:
    """The fenders in contact and their summed shares of rated energy and reaction, as a bow presses in [P].

    One value for each hundredth of the rated deflection of the most compressed. The bow is an arc, centred on a
    fender or, if `even`, between two. The curve is the cone's.
    """
    reach = math.ceil(float(greatest_spacing(radius, deflection)) / (2 * spacing)) + 1
    offsets = (np.arange(-reach, reach + 1) + 0.5 * even) * spacing
    behind = np.where(np.abs(offsets) < radius, radius - np.sqrt(np.maximum(radius**2 - offsets**2, 0)), np.inf)
    pressed = np.linspace(0, 1, 101)[:, None] - (behind - min(behind.min(), radius)) / deflection
    energy, reaction = (np.interp(pressed, _DEFLECTION, curve).sum(axis=1) for curve in (_ENERGY, _REACTION))
    return (pressed > 0).sum(axis=1), energy, reaction


def hull_pressure(kind: str, loa: float, beam: float, displacement_t: float) -> tuple[float, bool]:
    """What a hull can take, in kPa, and whether the manual lists its type [P]. Of a range, the lower end is taken.

    The classes are told by size [N]: a feeder is under 200 m and Panamax beam, an ultra-large ship over 49 m in
    beam, a Panamax tanker from 32 m, and a VLCC from 230,000 t. A type that is not listed takes 200 kPa.
    """
    if kind == "tanker":
        return 150 if displacement_t >= 230_000 else 350 if beam >= 32 else 300, True
    if kind == "container":
        return 200 if beam > 49 else 250 if beam > _PANAMAX_BEAM else 400 if loa < 200 and beam < 32 else 300, True
    return {"cargo": (400, True), "bulk": (200, True)}.get(kind, (UNLISTED_PRESSURE_KPA, False))


def peak_ratio(off_centre: float, height: float) -> float:
    """Peak over mean pressure under a stiff panel, 1 + 6·e/h; once an edge lifts off, 4/(3 − 6·e/h)."""
    share = off_centre / height
    return 1 + 6 * share if share <= 1 / 6 else 4 / (3 - 6 * share) if share < 0.5 else math.inf


def flat_hull_moments(reaction: float, overhang: float, apart: float) -> tuple[float, float, float]:
    """On two fenders of this reaction each: q·a²/2 at a fender, q·a²/2 − q·b²/8 at mid-span, and the shear [P].

    q = 2·RF/(2·a + b). The shear is q·a, or q·b/2 on the inner side of a fender if that is more.

    >>> flat_hull_moments(1000, 1, 2)
    (250.0, 0.0, 500.0)
    """
    q = 2 * reaction / (2 * overhang + apart)
    return q * overhang**2 / 2, q * overhang**2 / 2 - q * apart**2 / 8, q * max(overhang, apart / 2)


def chain_angle(length: float, rest_deg: float, deflection: float) -> float:
    """α1 = asin((L·sin α0 − Δ)/L), in degrees from the panel's plane [P]."""
    return math.degrees(math.asin(math.sin(math.radians(rest_deg)) - deflection / length))


def chain_tension(weight: float, friction: float, reaction: float, count: int, angle_deg: float) -> float:
    """(G + μ·RF)/(n·cos α1) [P]."""
    return (weight + friction * reaction) / (count * math.cos(math.radians(angle_deg)))


def panel_movement(length: float, rest_deg: float, angle_deg: float) -> float:
    """L·(cos α1 − cos α0) [P]."""
    return length * (math.cos(math.radians(angle_deg)) - math.cos(math.radians(rest_deg)))


def pile_inertia(diameter: float, wall: float) -> float:
    """I = π·(D⁴ − (D − 2t)⁴)/64, in m⁴. The manual prints it without π/64."""
    return math.pi * (diameter**4 - (diameter - 2 * wall) ** 4) / 64


def pile_energy(reaction: float, length: float, inertia: float) -> float:
    """½·RF·δ, with δ = RF·L³/(3·E·I) [P]."""
    return reaction**2 * length**3 / (6 * STEEL_MODULUS_KPA * inertia)


def pile_stress_mpa(reaction: float, length: float, diameter: float, inertia: float) -> float:
    """RF·L·D/(2·I) [P]."""
    return reaction * length * diameter / (2 * inertia) / 1000


def donut_freeboard(height: float, diameter: float) -> float | None:
    """In metres, for heights of 0.75 to 1.5 diameters [P], and linear between the manual's four lines."""
    lines = (0.963 * height - 0.72, 0.946 * height - 0.81, 0.938 * height - 0.91, 0.929 * height - 0.99)
    ratio = round(height / diameter, 6)
    return float(np.interp(ratio, (0.75, 1, 1.25, 1.5), lines)) if 0.75 <= ratio <= 1.5 else None
