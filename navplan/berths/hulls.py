"""A vessel as a berth sees her: laden and in ballast, with the particulars that only a berth asks for."""

import statistics
from dataclasses import dataclass
from functools import cache

import numpy as np

from navplan.methods import berthing, fenders
from navplan.methods.ship import Ship, complete
from navplan.notes import Notes, Place, Source
from navplan.study.catalogue import look_up, typical_ships
from navplan.study.vessel import Vessel

_FLARE_DEG = 5.0


@dataclass(frozen=True)
class Loading:
    name: str
    displacement_t: float
    draught: float
    block_coefficient: float
    freeboard: float
    lateral_windage_m2: float
    frontal_windage_m2: float


@dataclass(frozen=True)
class Hull:
    """`pressure_kpa` is what her side can take; a belted ship has no limit. She is laden in her first loading."""

    name: str
    type: str
    loa: float
    lpp: float
    beam: float
    flare_deg: float
    pressure_kpa: float | None
    bow_radius: float
    loadings: tuple[Loading, ...]

    @property
    def laden(self) -> Loading:
        return self.loadings[0]


@dataclass(frozen=True)
class Level:
    """A water level above datum, and the depth of water at the berth then."""

    name: str
    height: float
    depth: float


def hull_of(ship: Ship, vessel: Vessel, notes: Notes) -> Hull:
    """Her mass is the displacement that the study gives, if it does, and Cb then follows from that [P]."""

    def particular(key: str, estimate: float, source: Source) -> float:
        if (given := getattr(vessel, key)) is not None:
            return float(given)
        notes.assume(Place("vessel", ship.name), key, estimate, source, estimated=True)
        return estimate

    lateral, frontal = _windage(ship, vessel)
    if vessel.lateral_windage_m2 is None:
        notes.find("mooring_windage", Place("vessel", ship.name), area_m2=lateral)
    cb = vessel.implied_block_coefficient or ship.block_coefficient
    moulded_depth = particular("moulded_depth", _depth_per_draught(ship.type) * ship.draught, "N")

    def loading(name: str, draught: float, fullness: float) -> Loading:
        risen = ship.draught - draught
        return Loading(
            name,
            displacement_t=berthing.SEA_WATER_T_M3 * fullness * ship.lpp * ship.beam * draught,
            draught=draught,
            block_coefficient=fullness,
            freeboard=moulded_depth - draught,
            lateral_windage_m2=lateral + ship.lpp * risen,
            frontal_windage_m2=frontal + ship.beam * risen,
        )

    loadings = [loading("laden", ship.draught, cb)]
    light = particular("ballast_draught", min(berthing.ballast_draught(ship.loa), ship.draught), "P")
    if light < ship.draught:
        loadings.append(loading("ballast", light, berthing.ballast_block_coefficient(cb, ship.draught, light)))
    usual, listed = fenders.hull_pressure(ship.type, ship.loa, ship.beam, loadings[0].displacement_t)
    unlimited = vessel.belted and vessel.hull_pressure_kpa is None
    return Hull(
        name=ship.name,
        type=ship.type,
        loa=ship.loa,
        lpp=ship.lpp,
        beam=ship.beam,
        flare_deg=particular("flare_deg", _FLARE_DEG, "U"),
        pressure_kpa=None if unlimited else particular("hull_pressure_kpa", usual, "P" if listed else "N"),
        bow_radius=fenders.bow_radius(ship.loa, ship.beam, cb),
        loadings=tuple(loadings),
    )


def _windage(ship: Ship, vessel: Vessel) -> tuple[float, float]:
    """Lateral and frontal, at her draught. An estimate is a fully laden ship's, and one part laden stands higher."""
    deepest = max(look_up(vessel.catalogue)["draught"], ship.draught) if vessel.catalogue else ship.draught
    full, risen = complete(ship.name, vessel.model_copy(update={"draught": deepest})), deepest - ship.draught
    return (
        vessel.lateral_windage_m2 or full.lateral_windage_m2 + ship.lpp * risen,
        vessel.frontal_windage_m2 or full.frontal_windage_m2 + ship.beam * risen,
    )


@cache
def _depth_per_draught(kind: str) -> float:
    """The median of the catalogue's ships of the type, or of them all."""
    ships = [ship for ship in typical_ships() if ship.type == kind] or typical_ships()
    return statistics.median(ship.dimensions["moulded_depth"] / ship.dimensions["draught"] for ship in ships)


def abnormal_factor(kind: str, displacement_t: float) -> float:
    """η [P]. Between the catalogue's smallest and largest ship of the type, it is linear in displacement [N]."""
    if kind not in berthing.ABNORMAL_FACTORS:
        return berthing.OTHER_ABNORMAL_FACTOR
    sizes = [ship.displacement_t for ship in typical_ships() if ship.type == kind]
    return float(np.interp(displacement_t, (min(sizes), max(sizes)), berthing.ABNORMAL_FACTORS[kind][::-1]))
