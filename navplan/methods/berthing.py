"""The energy of a berthing ship, by PIANC WG33 (2002) and by NBR 9782:1987. Masses are in tonnes, energies in kNm."""

import numpy as np

from navplan.units import Array, Number

SEA_WATER_T_M3 = 1.025
LEAST_SPEED = 0.08

# Brolsma's speeds with tugs, in mm/s, as far as they exceed the least speed [P].
DISPLACEMENTS_T = tuple(
    1000 * size for size in (1, 3, 5, 10, 15, 20, 30, 40, 50, 75, 100, 150, 200, 250, 300, 400, 500)
)
_SPEEDS = {
    "a": (179, 136, 117, 94, 82),
    "b": (343, 269, 236, 192, 169, 153, 133, 119, 110, 94, 83),
    "c": (517, 404, 352, 287, 252, 228, 198, 178, 164, 141, 126, 107, 95, 86, 80),
    "d": (669, 524, 459, 377, 332, 303, 264, 239, 221, 190, 171, 146, 131, 120, 111, 99, 90),
    "e": (865, 649, 558, 448, 391, 355, 308, 279, 258, 223, 201, 174, 158, 146, 137, 124, 115),
}
# Without tugs: 1.3 to 2.3 times as fast in good conditions, and 2 to 3 in bad [P]. These are the upper ends.
WITHOUT_TUGS = {"a": 2.3, "b": 3.0, "c": 2.3, "d": 2.3, "e": 3.0}
# η for the largest and for the smallest ships of a type [P]. Every other type takes 2.
ABNORMAL_FACTORS = {
    "tanker": (1.25, 1.75),
    "bulk": (1.25, 1.75),
    "container": (1.5, 2.0),
    "gas": (1.5, 2.0),
    "cargo": (1.75, 1.75),
}
OTHER_ABNORMAL_FACTOR = 2.0
# CS for a fender that deflects no more than this [P].
HARD_DEFLECTION, HARD_SOFTNESS = 0.15, 0.9
# CC where Kc/T is at most 0.5, and where it is more [P].
_CUSHION = {"solid": (0.8, 0.9), "semi": (0.9, 1.0)}


def block_coefficient(displacement_t: Number, lpp: Number, beam: Number, draught: Number) -> Array:
    """Cb = M/(1.025·Lpp·B·T) [P].

    >>> print(block_coefficient(125_000, 236, 43, 15.1).round(3))
    0.796
    """
    return np.asarray(displacement_t / (SEA_WATER_T_M3 * lpp * beam * draught))


def ballast_draught(loa: float) -> float:
    """About 2 + 0.02·LOA [P]."""
    return 2 + 0.02 * loa


def ballast_block_coefficient(laden_cb: float, laden_draught: float, draught: float) -> float:
    """Below 0.6 of the laden draught, a Cb under 0.75 falls by a tenth [P]."""
    return 0.9 * laden_cb if draught < 0.6 * laden_draught and laden_cb < 0.75 else laden_cb


def brolsma_speed(displacement_t: Number, navigation: str) -> Array:
    """With tugs, in m/s [P]. Linear between the table's columns, and held at its ends.

    >>> print(brolsma_speed(np.array([50_000, 62_500, 400_000]), "c"))
    [0.164  0.1525 0.08  ]
    """
    speeds = [speed / 1000 for speed in _SPEEDS[navigation]]
    speeds += [LEAST_SPEED] * (len(DISPLACEMENTS_T) - len(speeds))
    return np.asarray(np.interp(displacement_t, DISPLACEMENTS_T, speeds))


def lock_speed(forward_speed: Number, tangent_deg: Number, drift_deg: Number) -> Array:
    """v = V·sin(hull tangent angle + drift angle) [P].

    >>> print(lock_speed(1, 5, 10).round(2))
    0.26
    """
    return np.asarray(forward_speed * np.sin(np.radians(tangent_deg + drift_deg)))


def pianc_added_mass(clearance: Number, draught: Number) -> Array:
    """CM = 1.875 − 0.75·Kc/T, held within 1.5 to 1.8 [P]."""
    return np.asarray(np.clip(1.875 - 0.75 * clearance / draught, 1.5, 1.8))


def ueda_added_mass(draught: Number, beam: Number, cb: Number) -> Array:
    """CM = 1 + π·T/(2·B·Cb) [P]."""
    return np.asarray(1 + np.pi * draught / (2 * beam * cb))


def vasco_costa_added_mass(draught: Number, beam: Number) -> Array:
    """CM = 1 + 2·T/B [P]."""
    return np.asarray(1 + 2 * draught / beam)


def gyration_radius(cb: Number, lpp: Number) -> Array:
    """K = (0.19·Cb + 0.11)·Lpp [P]."""
    return np.asarray((0.19 * cb + 0.11) * lpp)


def contact_distance(lpp: Number, beam: Number, from_bow: Number) -> Array:
    """R = √((Lpp/2 − x)² + (B/2)²), from the centre of mass to the point of contact [P]."""
    return np.asarray(np.hypot(lpp / 2 - from_bow, beam / 2))


def velocity_angle(angle_deg: Number, beam: Number, distance: Number) -> Array:
    """γ = 90° − α − asin(B/2R), in degrees [P]."""
    return np.asarray(90 - angle_deg - np.degrees(np.arcsin(np.minimum(beam / (2 * distance), 1))))


def eccentricity(gyration: Number, distance: Number, gamma_deg: Number) -> Array:
    """CE = (K² + R²·cos²γ)/(K² + R²) [P].

    >>> print(eccentricity(61.7, 44.8, 56.3).round(3))
    0.761
    """
    return np.asarray((gyration**2 + (distance * np.cos(np.radians(gamma_deg))) ** 2) / (gyration**2 + distance**2))


def configuration(structure: str, clearance: float, draught: float, angle_deg: float) -> float:
    """CC, for the water that a wall traps beside a ship almost parallel to it [P]. PIANC's own CM includes it."""
    if angle_deg > 5 or structure not in _CUSHION:
        return 1.0
    return _CUSHION[structure][int(clearance / draught > 0.5 + 1e-9)]


def kinetic_energy(mass_t: Number, speed: Number) -> Array:
    """½·M·v²."""
    return np.asarray(0.5 * mass_t * speed**2)


def nbr_added_mass(draught: Number, lpp: Number) -> Array:
    """M2 = ρ·π·T²·L/4 [P]."""
    return np.asarray(SEA_WATER_T_M3 * np.pi * draught**2 * lpp / 4)


def nbr_eccentricity(gyration: Number, offset: Number) -> Array:
    """Ce = r²/(l² + r²), with l from the point of contact to the centre of mass and r about L/4 [P]."""
    return np.asarray(gyration**2 / (offset**2 + gyration**2))


def life_risk(berthings_per_year: float, one_in: float, years: float) -> tuple[float, float]:
    """The return period, in years, of a berthing that comes once in so many, and its chance within a life [P].

    >>> period, chance = life_risk(12, 100 * 40, 25)
    >>> round(period), round(100 * chance, 1)
    (333, 7.2)
    """
    return one_in / berthings_per_year, 1 - (1 - 1 / one_in) ** (berthings_per_year * years)
