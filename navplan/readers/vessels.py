"""What a design should say about a vessel that it was given."""

from navplan.methods.ship import ESTIMATES, UNDER_WAY, Ship
from navplan.notes import Notes, Place, Source
from navplan.study.vessel import Vessel

_BLOCK_COEFFICIENT_MISMATCH = 0.05
_DEFAULTS: dict[str, Source] = {"manoeuvrability": "P", "load_pct": "S"}


def note_vessel(ship: Ship, vessel: Vessel, notes: Notes, *, under_way: bool = True) -> None:
    place = Place("vessel", ship.name)
    estimated = [key for key in ESTIMATES if getattr(vessel, key) is None and (under_way or key not in UNDER_WAY)]
    for key in estimated:
        notes.assume(place, key, getattr(ship, key), ESTIMATES[key], estimated=True)
    if estimated:
        notes.find("vessel_estimates", place, keys=", ".join(estimated))
    if vessel.catalogue:
        notes.find("vessel_typical", place, ship=vessel.catalogue)
        notes.assume(place, "catalogue", vessel.catalogue, "P", estimated=True)
    if under_way:
        notes.assume_defaults(place, vessel, _DEFAULTS)
    given, implied = vessel.block_coefficient, vessel.implied_block_coefficient
    if given and implied and abs(given - implied) > _BLOCK_COEFFICIENT_MISMATCH:
        notes.find("vessel_inconsistent", place, given=given, implied=implied)
