"""A ship's vertical motion in waves, by ROM 3.1-99 [P]: Z = Hs·C1·C2·C3·C4·C5·C6."""

import math
from functools import lru_cache

import numpy as np

from navplan.methods.ship import Ship
from navplan.methods.squat import froude
from navplan.study.settings import WaveResponse
from navplan.units import Array, Number

C2_HS = (0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0)
C2_LPP = (75.0, 100.0, 150.0, 200.0, 250.0, 300.0, 400.0)
_C2 = np.array(
    [
        [0.20, 0.17, 0.23, 0.29, 0.31, 0.34, 0.37, 0.40],
        [0.10, 0.14, 0.19, 0.23, 0.26, 0.29, 0.32, 0.34],
        [0.00, 0.09, 0.14, 0.17, 0.21, 0.23, 0.25, 0.27],
        [0.00, 0.05, 0.10, 0.13, 0.16, 0.19, 0.21, 0.23],
        [0.00, 0.03, 0.07, 0.11, 0.14, 0.16, 0.18, 0.20],
        [0.00, 0.00, 0.05, 0.08, 0.10, 0.13, 0.16, 0.17],
        [0.00, 0.00, 0.03, 0.06, 0.08, 0.11, 0.14, 0.15],
    ]
)


def off_the_bow(heading_deg: Number, from_deg: Number) -> Array:
    """ψ, from 0° (head on) to 180° (from astern).

    >>> float(off_the_bow(350, 20)), float(off_the_bow(90, 270))
    (30.0, 180.0)
    """
    return np.asarray(np.abs((from_deg - heading_deg + 180) % 360 - 180))


def transit_probability(life_probability: float, critical_transits: float) -> float:
    """Pm = 1 − (1 − PDL)^(1/Ncases)."""
    return -math.expm1(math.log1p(-life_probability) / critical_transits)


def c1(waves_met: float, probability: float) -> float:
    """The largest wave of a transit, as a multiple of Hs.

    >>> print(f"{c1(500, 0.00115):.3f}")
    2.547
    """
    return 0.707 * math.sqrt(math.log(waves_met / -math.log1p(-probability)))


@lru_cache(64)
def _c2_row(lpp: float) -> tuple[float, ...]:
    return tuple(float(np.interp(lpp, C2_LPP, column)) for column in _C2.T)


def c2(lpp: float, hs: Number) -> Array:
    """Motion per metre of wave."""
    return np.asarray(np.interp(hs, C2_HS, _c2_row(lpp)))


def c3(load_pct: float) -> float:
    return float(np.interp(load_pct, (50, 90), (1.2, 1.0)))


def c4(fnh: Number) -> Array:
    return np.asarray(np.interp(fnh, (0.05, 0.15, 0.25), (1.0, 1.25, 1.35)))


def c5(depth_to_draught: Number) -> Array:
    return np.asarray(np.interp(depth_to_draught, (1.05, 1.5), (1.1, 1.0)))


def c6(angle_deg: Number) -> Array:
    """By the angle to the ship's axis, ahead or astern."""
    return np.asarray(np.interp(90 - np.abs(90 - angle_deg), (15, 35, 90), (1.0, 1.4, 1.7)))


def coefficients(
    ship: Ship, hs: Number, angle_deg: Number, speed: float, depth: Number, given: WaveResponse
) -> dict[str, Number]:
    """C1 to C6, or the engineer's own; ROM's quick table has C2 alone."""
    probability = given.transit_probability
    if given.life_probability and given.critical_transits:
        probability = transit_probability(given.life_probability, given.critical_transits)
    computed: dict[str, Number] = {
        "C1": c1(given.waves_met, probability),
        "C2": c2(ship.lpp, hs),
        "C3": c3(ship.load_pct),
        "C4": c4(froude(speed, depth)),
        "C5": c5(depth / ship.draught),
        "C6": c6(angle_deg),
    }
    used = ["C2"] if given.method == "rom_quick" else list(computed)
    return {name: computed[name] if (own := getattr(given, name.lower())) is None else own for name in used}


def motion(ship: Ship, hs: Number, angle_deg: Number, speed: float, depth: Number, given: WaveResponse) -> Array:
    return np.asarray(hs * math.prod(coefficients(ship, hs, angle_deg, speed, depth, given).values()))
