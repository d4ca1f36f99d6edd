"""Marks: their colours, shapes and numbers [S], and a buoy's mooring."""

import math
from typing import Literal, TypeAlias

from navplan.study.fields import MarkRules
from navplan.study.marks import Kind
from navplan.units import G

Side: TypeAlias = Literal["port", "starboard"]
Colour: TypeAlias = Literal["green", "red"]

# The highest of a thousand Rayleigh-distributed waves: √(ln 1000 / 2) times Hs [U].
HIGHEST_WAVE_RATIO = 1.86
AIR_DENSITY = 1.225
WATER_DENSITY = 1025.0
CHAIN_SAFETY = 5.0
SIDES: tuple[Side, Side] = ("port", "starboard")
# By CATZOC, the accuracy of a position and of a depth: each in metres, and as a share of the depth [S].
ZONES = {
    "A1": ((5.0, 0.05), (0.5, 0.01)),
    "A2": ((20.0, 0.0), (1.0, 0.02)),
    "B": ((50.0, 0.0), (1.0, 0.02)),
    "C": ((500.0, 0.0), (2.0, 0.05)),
}

# Colours from the top down, a buoy's shape, and the topmark. The danger's and the cardinals' are recalled [U].
_LOOKS: dict[Kind, tuple[tuple[str, ...], str, str]] = {
    "safe_water": (("red", "white"), "pillar", "sphere"),
    "isolated_danger": (("black", "red", "black"), "pillar", "two_spheres"),
    "special": (("yellow",), "pillar", "cross"),
    "north": (("black", "yellow"), "pillar", "cones_up"),
    "east": (("black", "yellow", "black"), "pillar", "cones_base"),
    "south": (("yellow", "black"), "pillar", "cones_down"),
    "west": (("yellow", "black", "yellow"), "pillar", "cones_point"),
}
# Where the preferred channel lies to port, the mark is left to starboard by a ship that takes it.
PREFERRED_HAND: dict[Kind, Side] = {"preferred_port": "starboard", "preferred_starboard": "port"}


def colour(rules: MarkRules, side: Side) -> Colour:
    """Entering from seaward, green is to port in Brazil and the rest of region B; region A swaps them."""
    return "green" if (side == "port") != (rules == "IALA-A") else "red"


def opposite(side: Side) -> Side:
    return "starboard" if side == "port" else "port"


def look(rules: MarkRules, kind: Kind, side: Side | None) -> tuple[tuple[str, ...], str, str]:
    """Its colours from the top down, its shape as a buoy, and its topmark.

    >>> look("BR", "preferred_port", None)
    (('red', 'green', 'red'), 'cone', 'cone')
    """
    hand = PREFERRED_HAND.get(kind, side)
    if kind in _LOOKS or hand is None:
        return _LOOKS[kind]
    own = colour(rules, hand)
    colours = (own,) if kind == "lateral" else (own, colour(rules, opposite(hand)), own)
    return (colours, "can", "cylinder") if hand == "port" else (colours, "cone", "cone")


def number(rules: MarkRules, side: Side, gate: int) -> int:
    """Even to port in Brazil and region A; even on the red marks, to starboard, elsewhere in region B.

    >>> number("BR", "port", 1), number("BR", "starboard", 1), number("IALA-B", "port", 1)
    (2, 1, 1)
    """
    even = (side == "port") != (rules == "IALA-B")
    return 2 * gate if even else 2 * gate - 1


def mooring_depth(charted_depth: float, highest_tide: float, highest_wave: float) -> float:
    """H = charted depth + highest tide + half the highest wave [P]."""
    return charted_depth + highest_tide + highest_wave / 2


def swing_radius(depth: float, chain_ratio: float = 3.0) -> float:
    """√(L² − H²) for a taut chain of L = 3·H [U].

    >>> print(f"{swing_radius(22.5):.1f} {swing_radius(17.4):.1f}")
    63.6 49.2
    """
    return depth * math.sqrt(chain_ratio**2 - 1)


def drag(density: float, area_m2: float, speed: float) -> float:
    """½·ρ·A·V² in newtons, where A includes the drag coefficient [U]."""
    return density * area_m2 * speed**2 / 2


def catenary_length(depth: float, pull: float, weight: float) -> float:
    """√(H·(H + 2·Th/w)): the chain that a level pull Th lifts off the bed, at w newtons a metre [U]."""
    return math.sqrt(depth * (depth + 2 * pull / weight))


def catenary_reach(depth: float, pull: float, weight: float) -> float:
    """(Th/w)·acosh(1 + w·H/Th): from where that chain leaves the bed to the buoy [U]."""
    return pull / weight * math.acosh(1 + weight * depth / pull)


def catenary_swing(length: float, depth: float, pull: float, weight: float) -> float:
    """The chain left lying on the bed, drawn straight, and the reach of the rest."""
    return length - catenary_length(depth, pull, weight) + catenary_reach(depth, pull, weight)


def chain_load(depth: float, pull: float, weight: float) -> float:
    """Th + w·H, at the buoy. The chain must break at no less than `CHAIN_SAFETY` times this [U]."""
    return pull + weight * depth


def sinker_mass(pull: float, density: float) -> float:
    """1.5·Th·ρs/(g·(ρs − ρw)·tan 45°), in kilograms in air [U]."""
    return 1.5 * pull * density / (G * (density - WATER_DENSITY))
