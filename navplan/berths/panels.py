"""What goes with a fender: a cone's or a cell's steel panel and chains, and a donut's pile."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from navplan.methods import chain, fenders
from navplan.notes import Term
from navplan.study.berths import Fender, Panel, Pile
from navplan.units import G, round_up

# Proportions [U]: the room that a unit takes on a panel and the length of a chain, in heights of the unit; and the
# panel's height over its width.
_ROOM, _CHAIN_LENGTH, _ASPECT = 1.6, 2.0, 1.5
_STEP = 0.05


@dataclass(frozen=True)
class Chain:
    """One of `count` alike. `diameter_mm` is None if no size is strong enough."""

    kind: str
    count: int
    length: float
    tension: Term
    breaking_kn: float
    diameter_mm: float | None


@dataclass(frozen=True)
class SizedPanel:
    """`movement` is how far its chains let it drop as the fender deflects, which they can follow for `chain_reach`."""

    width: float
    height: float
    thickness: float
    mass_t: float
    pressure: Term
    peak_ratio: float
    moments: Mapping[str, Term]
    shear_kn: float
    chains: tuple[Chain, ...]
    chain_reach: float
    movement: float | None


@dataclass(frozen=True)
class SizedPile:
    energy: Term
    stress: Term
    freeboard: float | None


def size_panel(
    fender: Fender, deflection: float, reaction: float, allowed_kpa: float | None, given: Panel
) -> SizedPanel:
    """For the greatest reaction of all its units. It has no chains if they are too short to follow the fender."""
    room, area = _ROOM * fender.size, reaction / allowed_kpa if allowed_kpa else 0.0
    height = given.height or round_up(max(math.sqrt(_ASPECT * area), given.units * room), _STEP)
    width = round_up(max(area / height, room), _STEP)
    mass = given.mass_kg_m2 * width * height / 1000

    # A lone unit is two halves with no gap between them.
    apart = 0.0 if given.units == 1 else height / 2
    overhang, half = (height - apart) / 2 + given.off_centre, reaction / 2
    at_fender, mid_span, shear = fenders.flat_hull_moments(half, overhang, apart)
    flat = {"q": reaction / (2 * overhang + apart), "a": overhang, "b": apart}
    unit = reaction / given.units
    moments = {
        "flat_at_fender": Term("M", at_fender, "q·a²/2", "P", flat, "kNm"),
        "low_belt": Term("M", unit * overhang, "RF·a", "P", {"RF": unit, "a": overhang}, "kNm"),
    }
    if apart:
        moments["flat_mid_span"] = Term("M", mid_span, "q·a²/2 − q·b²/8", "P", flat, "kNm")
        moments["mid_belt"] = Term("M", unit * apart / 2, "RF·a", "P", {"RF": unit, "a": apart / 2}, "kNm")

    length, chains, movement = given.chain_length or _CHAIN_LENGTH * fender.size, [], None
    # They may swing past the panel's plane, but by no more than 30° [N].
    reach = length * (math.sin(math.radians(given.chain_angle_deg)) + 0.5)
    if deflection <= reach:
        angle = fenders.chain_angle(length, given.chain_angle_deg, deflection)
        movement = fenders.panel_movement(length, given.chain_angle_deg, angle)
        for kind, weight in (("weight", G * mass), ("shear", 0.0)):
            friction = fenders.FRICTION[given.facing]
            pull = fenders.chain_tension(weight, friction, reaction, given.chains, angle)
            inputs = {"G": weight, "μ": friction, "RF": reaction, "n": given.chains, "α1": angle}
            tension, breaking = (
                Term("T", pull, "(G + μ·RF)/(n·cos(α1°))", "P", inputs, "kN"),
                fenders.CHAIN_SAFETY * pull,
            )
            chains.append(Chain(kind, given.chains, length, tension, breaking, chain.size_for(breaking)))
    face = {"R": reaction, "W": width, "H": height}
    return SizedPanel(
        width=width,
        height=height,
        thickness=given.thickness,
        mass_t=mass,
        pressure=Term("p", reaction / (width * height), "R/(W·H)", "P", face, "kPa"),
        peak_ratio=fenders.peak_ratio(given.off_centre, height),
        moments=moments,
        shear_kn=shear,
        chains=tuple(chains),
        chain_reach=reach,
        movement=movement,
    )


def size_pile(fender: Fender, least_reaction: float, greatest_reaction: float, given: Pile) -> SizedPile:
    """A soft donut bends its pile least, and a stiff one stresses it most."""
    inertia = fenders.pile_inertia(given.diameter, given.wall)
    energy = fenders.pile_energy(least_reaction, given.length, inertia)
    stress = fenders.pile_stress_mpa(greatest_reaction, given.length, given.diameter, inertia)
    pile = {"L": given.length, "I": inertia, "D": given.diameter, "E": fenders.STEEL_MODULUS_KPA}
    return SizedPile(
        Term("Ep", energy, "RF²·L³/(6·E·I)", "P", pile | {"RF": least_reaction}, "kNm"),
        Term("σ", stress, "RF·L·D/(2000·I)", "P", pile | {"RF": greatest_reaction}, "MPa"),
        fenders.donut_freeboard(fender.length or 0.0, fender.size),
    )
