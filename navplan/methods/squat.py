"""The seven squat formulas of PIANC 121, with their stated ranges. Speeds are through the water, in m/s."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

from navplan.methods.section import CANAL, RESTRICTED, TYPES, UNRESTRICTED, Waterway
from navplan.methods.ship import Ship
from navplan.notes import Source
from navplan.study.fields import SquatFormula
from navplan.units import EPSILON, KNOT, Array, G, Mask, Number

FROUDE_LIMIT = 0.7
K1_BLOCKAGE_LIMIT = 0.25
# f grows without bound at Fnh = 1. Beyond this it is held, and the caller reports the ship as supercritical.
FROUDE_HELD = 0.99

# K1 = a0 + a1·S + a2·S² + a3·S³ by hT/h [S: the Finnish fairway authority's calculator].
_K1_ROWS = (0.2, 0.4, 0.6, 0.8, 1.0)
_K1_COEFFICIENTS = np.array(
    [
        (0.46, 15.85, 124.06, -380.04),
        (0.21, 28.20, -53.17, 87.97),
        (1.10, -5.55, 167.76, -417.72),
        (0.82, 6.11, 16.90, -70.86),
        (1.0, 0.0, 0.0, 0.0),
    ]
)


def froude(speed: Number, depth: Number) -> Array:
    """Fnh = V/√(g·h).

    >>> print(f"{froude(11 * KNOT, 4.5):.2f}")
    0.85
    """
    return np.asarray(speed / np.sqrt(G * depth))


def _f(speed: Number, depth: Number) -> Array:
    fnh = np.minimum(froude(speed, depth), FROUDE_HELD)
    return np.asarray(fnh**2 / np.sqrt(1 - fnh**2))


def k1(blockage: Number, trench_ratio: Number, *, next_row: bool = False) -> Array:
    """Huuska's correction for a trench: interpolated between rows [N], or from the next row up."""
    if next_row:
        trench_ratio = np.ceil(np.asarray(trench_ratio) / 0.2 - EPSILON) * 0.2
    place = np.interp(trench_ratio, _K1_ROWS, range(len(_K1_ROWS)))
    row = np.fmin(place, len(_K1_ROWS) - 2).astype(int)
    lower, upper = (
        np.maximum(polyval(blockage, _K1_COEFFICIENTS.T[:, index], tensor=False), 1) for index in (row, row + 1)
    )
    value = lower + (place - row) * (upper - lower)
    return np.where(np.greater(blockage, K1_BLOCKAGE_LIMIT), 1.0, value)


def _ks(way: Waterway, next_row: bool) -> Array:
    trench = way.blockage / k1(way.blockage, way.trench_ratio, next_row=next_row)
    s1 = np.choose(way.type, [0.03, trench, way.blockage])
    return np.where(s1 > 0.03, 7.45 * s1 + 0.76, 1.0)


def icorels_factor(cb: float) -> float:
    return 2.4 if cb >= 0.8 else 2.0 if cb >= 0.7 else 1.7


def icorels(ship: Ship, speed: Number, way: Waterway) -> Array:
    """Cs·(∇/Lpp²)·f, with f = Fnh²/√(1 − Fnh²)."""
    return icorels_factor(ship.block_coefficient) * ship.volume / ship.lpp**2 * _f(speed, way.depth)


def huuska(ship: Ship, speed: Number, way: Waterway, *, next_row: bool = False) -> Array:
    """2.4·(∇/Lpp²)·f·Ks."""
    return 2.4 * ship.volume / ship.lpp**2 * _f(speed, way.depth) * _ks(way, next_row)


def tuck(ship: Ship, speed: Number, way: Waterway, *, next_row: bool = False) -> Array:
    """1.46·(∇/Lpp²)·f·Ks + 0.5·Lpp·sin((∇/Lpp³)·f·Ks)."""
    sinkage = ship.volume / ship.lpp**2 * _f(speed, way.depth) * _ks(way, next_row)
    return np.asarray(1.46 * sinkage + 0.5 * ship.lpp * np.sin(np.minimum(sinkage / ship.lpp, np.pi / 2)))


def barrass_factor(blockage: Number) -> Array:
    """K = 5.74·S^0.76."""
    return np.asarray(5.74 * blockage**0.76)


def barrass3(ship: Ship, speed: Number, way: Waterway, *, limit: bool = True) -> Array:
    """K·Cb·Vk²/100, with K held within 1 to 2 [S] unless `limit` is lifted."""
    k = barrass_factor(way.blockage)
    return (np.clip(k, 1, 2) if limit else k) * ship.block_coefficient * (speed / KNOT) ** 2 / 100


def eryuzlu2(ship: Ship, speed: Number, way: Waterway) -> Array:
    """0.298·T·(h/T)^0.1725·Fnh^2.289·Kb."""
    beams = way.width / ship.beam
    kb = np.where(beams < 9.61, 3.1 / np.sqrt(beams), 1.0)
    fnh = froude(speed, way.depth)
    return np.asarray(0.298 * ship.draught * (way.depth / ship.draught) ** 0.1725 * fnh**2.289 * kb)


def critical_speed(ship: Ship, way: Waterway) -> Array:
    """Römisch's Vcr."""
    h, ratio, hm = way.depth, way.trench_ratio, way.area / way.top_width
    ku = 0.58 * (h / ship.draught * ship.lpp / ship.beam) ** 0.125
    kc = (2 * np.sin(np.arcsin(1 - way.blockage) / 3)) ** 1.5
    trench = (ku * (1 - ratio) + kc * ratio) * np.sqrt(G * (h - ratio * (h - hm)))
    return np.asarray(np.choose(way.type, [ku * np.sqrt(G * h), trench, kc * np.sqrt(G * hm)]))


def romisch(ship: Ship, speed: Number, way: Waterway) -> Array:
    """CV·CF·0.155·√(h/T)·T, at the bow or the stern, whichever sinks more."""
    r = speed / critical_speed(ship, way)
    cv = 8 * r**2 * (np.abs(r - 0.5) ** 4 + 0.0625)
    cf = max((10 * ship.block_coefficient * ship.beam / ship.lpp) ** 2, 1)
    return np.asarray(cv * cf * 0.155 * np.sqrt(way.depth / ship.draught) * ship.draught)


def yoshimura(ship: Ship, speed: Number, way: Waterway) -> Array:
    """((0.7 + 1.5·T/h)·c + 15·(T/h)·c³)·Ve²/g, with c = Cb·B/Lpp."""
    c = ship.block_coefficient * ship.beam / ship.lpp
    shallowness = ship.draught / way.depth
    ve = np.where(way.type == UNRESTRICTED, speed, speed / (1 - way.blockage))
    return np.asarray(((0.7 + 1.5 * shallowness) * c + 15 * shallowness * c**3) * ve**2 / G)


@dataclass(frozen=True)
class Formula:
    title: str
    source: Source
    function: Callable[..., Array]
    ranges: Mapping[str, tuple[float, float]]
    types: tuple[int, ...] = (UNRESTRICTED, RESTRICTED, CANAL)
    options: tuple[str, ...] = ()


_ICORELS_RANGES = {
    "Fnh": (0, FROUDE_LIMIT),
    "Cb": (0.6, 0.8),
    "B/T": (2.19, 3.5),
    "h/T": (1.1, 2.0),
    "hT/h": (0.22, 0.81),
    "L/B": (5.5, 8.5),
    "L/T": (16.1, 20.2),
}
_NOT_CANALS = (UNRESTRICTED, RESTRICTED)

FORMULAS: dict[SquatFormula, Formula] = {
    "icorels": Formula("ICORELS", "P", icorels, _ICORELS_RANGES, _NOT_CANALS),
    "huuska": Formula("Huuska/Guliev", "P", huuska, _ICORELS_RANGES, options=("next_row",)),
    "tuck": Formula("Tuck", "U", tuck, {"Cb": (0.6, 0.8)}, options=("next_row",)),
    "barrass3": Formula(
        "Barrass3", "P", barrass3, {"Cb": (0.5, 0.85), "S": (0.1, 0.25), "h/T": (1.1, 1.4)}, options=("limit",)
    ),
    "eryuzlu2": Formula(
        "Eryuzlu2",
        "P",
        eryuzlu2,
        {"Cb": (0.8, 1), "B/T": (2.4, 2.9), "h/T": (1.1, 2.5), "L/B": (6.7, 6.8)},
        _NOT_CANALS,
    ),
    "romisch": Formula("Römisch", "S", romisch, {"V/Vcr": (0, 1), "h/T": (1.19, 2.25)}),
    "yoshimura": Formula(
        "Yoshimura", "P", yoshimura, {"Cb": (0.55, 0.8), "B/T": (2.5, 5.5), "h/T": (1.2, np.inf), "L/B": (3.7, 6.0)}
    ),
}
NAMES = tuple(FORMULAS)


def every_squat(ship: Ship, speed: Number, way: Waterway, *, next_row: bool = False, limit: bool = True) -> Array:
    """All seven, stacked in the order of `NAMES`."""
    options = {"next_row": next_row, "limit": limit}
    functions = (partial(f.function, **{key: options[key] for key in f.options}) for f in FORMULAS.values())
    return np.stack([function(ship, speed, way) for function in functions])


def _within(value: Number, bounds: tuple[float, float]) -> Mask:
    return np.logical_and(value >= bounds[0] - EPSILON, value <= bounds[1] + EPSILON)


def fits(name: SquatFormula, ship: Ship, way: Waterway) -> Mask:
    """Whether the channel type, Cb and h/T are all among those that the formula is meant for."""
    formula = FORMULAS[name]
    fit = np.array([kind in formula.types for kind in range(len(TYPES))])[way.type]
    for ratio, value in (("Cb", ship.block_coefficient), ("h/T", way.depth / ship.draught)):
        fit = fit & _within(value, formula.ranges.get(ratio, (0, np.inf)))
    return np.asarray(fit)


def adopted(squats: Array, ship: Ship, way: Waterway) -> NDArray[np.intp]:
    """The index of the largest formula that fits, never an unconfirmed one; Yoshimura's if none does [N]."""
    fit = np.stack([fits(name, ship, way) & (FORMULAS[name].source != "U") for name in NAMES])
    return np.where(fit.any(axis=0), np.where(fit, squats, -1).argmax(axis=0), NAMES.index("yoshimura"))


def broken_limits(name: SquatFormula, ship: Ship, speed: float, way: Waterway) -> tuple[str, ...]:
    """The stated limits that one ship breaks in one section, such as `Cb 0.85 > 0.8`."""
    ratios = {
        "Fnh": float(froude(speed, way.depth)),
        "Cb": ship.block_coefficient,
        "B/T": ship.beam / ship.draught,
        "h/T": float(way.depth) / ship.draught,
        "L/B": ship.lpp / ship.beam,
        "L/T": ship.lpp / ship.draught,
        "S": float(way.blockage),
    }
    formula = FORMULAS[name]
    if "V/Vcr" in formula.ranges:
        ratios["V/Vcr"] = speed / float(critical_speed(ship, way))
    if way.type == RESTRICTED:  # Only a trench has a height to be out of range.
        ratios["hT/h"] = float(way.trench_ratio)
    broken: list[str] = [] if int(way.type) in formula.types else [TYPES[int(way.type)]]
    for ratio, (low, high) in formula.ranges.items():
        if ratio in ratios and not _within(value := ratios[ratio], (low, high)):
            sign, bound = ("<", low) if value < low else (">", high)
            shown = next(text for digits in range(3, 17) if float(text := f"{value:.{digits}g}") != bound)
            broken.append(f"{ratio} {shown} {sign} {bound:g}")
    return tuple(broken)
