"""Lateral marks: their colours, numbers and lights [S], and the circle in which a buoy swings."""

import math
from typing import Literal, TypeAlias

from navplan.study.fields import MarkRules

Side: TypeAlias = Literal["port", "starboard"]
Colour: TypeAlias = Literal["green", "red"]

# The highest of a thousand Rayleigh-distributed waves: √(ln 1000 / 2) times Hs [U].
HIGHEST_WAVE_RATIO = 1.86
SHAPES: dict[Side, str] = {"port": "can", "starboard": "cone"}


def colour(rules: MarkRules, side: Side) -> Colour:
    """Entering from seaward, green is to port in Brazil and the rest of region B; region A swaps them."""
    return "green" if (side == "port") != (rules == "IALA-A") else "red"


def number(rules: MarkRules, side: Side, gate: int) -> int:
    """Even to port in Brazil and region A; even on the red marks, to starboard, elsewhere in region B.

    >>> number("BR", "port", 1), number("BR", "starboard", 1), number("IALA-B", "port", 1)
    (2, 1, 1)
    """
    even = (side == "port") != (rules == "IALA-B")
    return 2 * gate if even else 2 * gate - 1


def light(shown: Colour, *, in_bend: bool) -> tuple[str, str]:
    """In international and in Portuguese notation. Bends are quick, so that they stand out [N]."""
    letter, letra = ("G", "V.") if shown == "green" else ("R", "E.")
    return (f"Q {letter}", f"R. {letra}") if in_bend else (f"Fl {letter} 3s", f"Lp. {letra} 3s")


def mooring_depth(charted_depth: float, highest_tide: float, highest_wave: float) -> float:
    """H = charted depth + highest tide + half the highest wave [P]."""
    return charted_depth + highest_tide + highest_wave / 2


def swing_radius(depth: float, chain_ratio: float = 3.0) -> float:
    """√(L² − H²) for a taut chain of L = 3·H [U].

    >>> print(f"{swing_radius(22.5):.1f} {swing_radius(17.4):.1f}")
    63.6 49.2
    """
    return depth * math.sqrt(chain_ratio**2 - 1)
