"""A buoy's chain and sinker, and the circle in which it swings."""

import math
from dataclasses import dataclass

from navplan.marks.parts import Mooring
from navplan.marks.waters import Sea, Waters
from navplan.methods import buoys, chain
from navplan.notes import Term
from navplan.units import KNOT, round_up

# A buoy stays out in weather that no ship would enter in [U].
STORM_KN = 60.0
LEAST_CURRENT_KN = 2.0
# Lighter chain wears through too soon, and an ordinary buoy carries none heavier [U].
_CHAINS_MM = (19.0, 38.0)
_SINKER_STEP = 250.0

FIXED = Term("swing", 0.0, "0", "N")
UNKNOWN = Term("swing", math.nan, "√(L² − H²)", "U")


@dataclass(frozen=True)
class Moored:
    swing: Term
    mooring: Mooring | None = None
    lengthened: bool = False


def moor(waters: Waters, charted: float | None, sea: Sea) -> Moored:
    """The swing is the greater of the concept radius and the catenary's at low water [N]."""
    if charted is None:
        return Moored(UNKNOWN)
    given, levels = waters.given, waters.study.levels
    buoy = given.buoy
    wave = buoys.HIGHEST_WAVE_RATIO * sea.hs if given.highest_wave is None else given.highest_wave
    high, low = buoys.mooring_depth(charted, levels.highest, wave), max(charted - levels.adverse, 0.0)
    wind = max(sea.wind, STORM_KN * KNOT) if buoy.wind_kn is None else buoy.wind_kn * KNOT
    current = max(sea.current, LEAST_CURRENT_KN * KNOT) if buoy.current_kn is None else buoy.current_kn * KNOT
    pull = buoys.drag(buoys.AIR_DENSITY, buoy.wind_area_m2, wind)
    pull += buoys.drag(buoys.WATER_DENSITY, buoy.current_area_m2, current)

    size = buoy.chain_mm or _size(waters, high, pull)
    weight = chain.immersed_weight(size)
    lifted, usual = buoys.catenary_length(high, pull, weight), given.chain_ratio * high
    length = max(lifted, usual)
    at_low_water = buoys.catenary_swing(length, low, pull, weight)
    load, sinker = (
        buoys.CHAIN_SAFETY * buoys.chain_load(high, pull, weight),
        buoys.sinker_mass(pull, buoy.sinker_density),
    )
    breaking = chain.breaking_load_kn(size, buoy.chain_grade)

    depths = {"charted": charted, "tide": levels.highest, "wave": wave}
    forces = {"ρa": buoys.AIR_DENSITY, "Aw": buoy.wind_area_m2, "Vw": wind}
    forces |= {"ρw": buoys.WATER_DENSITY, "Ac": buoy.current_area_m2, "Vc": current}
    hung = {"H": high, "Th": pull, "w": weight}
    concept = Term("r", buoys.swing_radius(high, length / high), "√(L² − H²)", "U", {"H": high, "L": length, **depths})
    slack = "L − √(h·(h + 2·Th/w)) + (Th/w)·acosh(1 + w·h/Th)"
    catenary = Term("rl", at_low_water, slack, "U", {**hung, "L": length, "h": low, **depths})
    densities = {"Th": pull, "ρs": buoy.sinker_density, "ρw": buoys.WATER_DENSITY}
    strength = {"c": chain.STRENGTH[buoy.chain_grade], "d": size}
    working = (
        Term("H", high, "D + T + Hmax/2", "P", {"D": charted, "T": levels.highest, "Hmax": wave}),
        Term("Th", pull, "(ρa·Aw·Vw² + ρw·Ac·Vc²)/2", "U", forces, "N"),
        Term("L", length, "max(k·H, √(H·(H + 2·Th/w)))", "U", {"k": given.chain_ratio, **hung}),
        Term("F", load / 1000, "5·(Th + w·H)/1000", "U", hung, "kN"),
        Term("Fb", breaking, "c·d²·(44 − 0.08·d)", "S", strength, "kN"),
        Term("M", sinker, "1.5·Th·ρs/(9.81·(ρs − ρw))", "U", densities, "kg"),
        concept,
        catenary,
    )
    mass = length * chain.mass_per_metre(size)
    mooring = Mooring(length, size, mass, breaking, round_up(sinker, _SINKER_STEP), at_low_water, working)
    wider = max(concept, catenary, key=lambda term: term.value)
    return Moored(Term("swing", wider.value, wider.method, "U", wider.inputs), mooring, lifted > usual)


def needed_kn(mooring: Mooring) -> float:
    return next(term.value for term in mooring.working if term.symbol == "F")


def _size(waters: Waters, depth: float, pull: float) -> float:
    """The lightest that is strong enough, and heavy enough to keep the sinker's end on the bed at the usual length."""
    lightest, heaviest = _CHAINS_MM
    for size in (size for size in chain.SIZES_MM if size >= lightest):
        weight = chain.immersed_weight(size)
        load = buoys.CHAIN_SAFETY * buoys.chain_load(depth, pull, weight)
        strong = 1000 * chain.breaking_load_kn(size, waters.given.buoy.chain_grade) >= load
        lies = buoys.catenary_length(depth, pull, weight) <= waters.given.chain_ratio * depth
        if strong and (lies or size >= heaviest):
            break
    return float(size)
