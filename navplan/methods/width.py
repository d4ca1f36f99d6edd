"""Channel width by the concept-design tables of PIANC 121 [P]. Every factor is a multiple of the beam."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from navplan.study.fields import Aids, Banks, Bottom, Exposure, Manoeuvrability
from navplan.units import EPSILON, Number


@dataclass(frozen=True)
class Scale:
    """Classes and the bounds between them. A class includes its lower bound."""

    unit: str
    classes: tuple[str, ...]
    bounds: tuple[float, ...]
    covers: tuple[float, float] = (0, np.inf)


SCALES = {
    "speed": Scale("kn", ("slow", "moderate", "fast"), (8, 12), (5, np.inf)),
    "cross_wind": Scale("kn", ("mild", "moderate", "strong"), (15, 33), (0, 48)),
    "cross_current": Scale("kn", ("negligible", "low", "moderate", "strong"), (0.2, 0.5, 1.5), (0, 2)),
    "along_current": Scale("kn", ("low", "moderate", "strong"), (1.5, 3)),
    "waves": Scale("m", ("low", "moderate", "high"), (1 + 2 * EPSILON, 3)),  # Hs = 1 m is still the mildest.
}

# Triples are for a fast, a moderate and a slow ship.
_SPEEDS = ("fast", "moderate", "slow")
_BASIC = {"good": 1.3, "moderate": 1.5, "poor": 1.8}
_SPEED = (0.1, 0.0, 0.0)
_CROSS_WIND = {"mild": (0.1, 0.2, 0.3), "moderate": (0.3, 0.4, 0.6), "strong": (0.5, 0.7, 1.1)}
_CROSS_CURRENT = {
    "outer": {
        "negligible": (0.0, 0.0, 0.0),
        "low": (0.2, 0.25, 0.3),
        "moderate": (0.5, 0.7, 1.0),
        "strong": (1.0, 1.2, 1.6),
    },
    "inner": {"negligible": (0.0, 0.0, 0.0), "low": (0.1, 0.2, 0.3), "moderate": (0.4, 0.6, 0.8)},
}
_ALONG_CURRENT = {"low": (0.0, 0.0, 0.0), "moderate": (0.0, 0.1, 0.2), "strong": (0.1, 0.2, 0.4)}
_WAVES = {"outer": {"low": 0.0, "moderate": 0.5, "high": 1.0}, "inner": {"low": 0.0}}
_AIDS = {"excellent": 0.0, "good": 0.2, "moderate": 0.4}
# The h/T from which the middle value applies, the middle value, and the value below it.
_DEPTH = {"outer": (1.25, 0.1, 0.2), "inner": (1.15, 0.2, 0.4)}
_BANKS = {"gentle": (0.2, 0.1, 0.0), "sloping": (0.7, 0.5, 0.3), "steep": (1.3, 1.0, 0.5)}
_PASSING = {"outer": (2.0, 1.6, 1.2), "inner": (1.8, 1.4, 1.0)}


def classify(variable: str, value: float) -> str:
    """The class of a value in knots, or of Hs in metres.

    >>> classify("cross_wind", 15), classify("waves", 1.0)
    ('moderate', 'low')
    """
    scale = SCALES[variable]
    return scale.classes[bisect_right(scale.bounds, value + EPSILON)]


def bank_class(side_slope: float, bottom: Bottom) -> Banks:
    """Gentle from 1:10, steep and hard in rock steeper than 1:2, else sloping [N]."""
    if side_slope >= 10:
        return "gentle"
    return "steep" if bottom == "rock" and side_slope < 2 else "sloping"


def untabled(classes: Mapping[str, str], exposure: Exposure) -> list[str]:
    """The variables whose class has no inner-channel value, and so takes the outer channel's [N]."""
    tables = {"cross_current": set(_CROSS_CURRENT[exposure]), "waves": set(_WAVES[exposure])}
    return [variable for variable, tabled in tables.items() if classes[variable] not in tabled]


def factors(
    classes: Mapping[str, str],
    *,
    exposure: Exposure,
    manoeuvrability: Manoeuvrability,
    aids: Aids,
    bottom: Bottom,
    banks: Banks,
    depth_to_draught: Number,
    cargo_hazard: float = 0.0,
) -> dict[str, Number]:
    """Wbm, the additions a to i, a bank clearance and the passing distance."""
    speed = _SPEEDS.index(classes["speed"])
    ratio = depth_to_draught + EPSILON
    threshold, middle, shallow = _DEPTH[exposure]
    return {
        "basic": _BASIC[manoeuvrability],
        "speed": _SPEED[speed],
        "cross_wind": _CROSS_WIND[classes["cross_wind"]][speed],
        "cross_current": (_CROSS_CURRENT["outer"] | _CROSS_CURRENT[exposure])[classes["cross_current"]][speed],
        "along_current": _ALONG_CURRENT[classes["along_current"]][speed],
        "waves": (_WAVES["outer"] | _WAVES[exposure])[classes["waves"]],
        "aids": _AIDS[aids],
        "bottom": np.where(ratio >= 1.5, 0.0, 0.2 if bottom == "rock" else 0.1),
        "depth": np.where(ratio >= 1.5, 0.0, np.where(ratio >= threshold, middle, shallow)),
        "cargo_hazard": cargo_hazard,
        "banks": _BANKS[banks][speed],
        "passing": _PASSING[exposure][speed],
    }


def times(factor: str, lanes: int) -> int:
    """How often a factor counts: once for each bank, once between two lanes, else once for each lane."""
    return {"banks": 2, "passing": lanes - 1}.get(factor, lanes)


def total(parts: Mapping[str, Number], lanes: int) -> Number:
    """W/B = lanes·(Wbm + ΣWi) + Wbr + Wbg, plus Wp for two lanes."""
    return sum((times(name, lanes) * factor for name, factor in parts.items()), 0.0)
