"""The typical ships that are offered to the user."""

from navplan.errors import InputError, suggest
from navplan.study.catalogue import TypicalShip, look_up, typical_ships


def offered_ships(kind: str | None = None) -> list[TypicalShip]:
    """Of two that share a name, only the one that the name gives: choosing the other would design for her twin."""
    ships = [ship for ship in typical_ships() if kind in (None, ship.type)]
    if not ships:
        types = (ship.type for ship in typical_ships())
        raise InputError("navplan vessels", "", f"the catalogue has no '{kind}'", suggest(str(kind), types))
    return [ship for ship in ships if ship.dimensions.items() <= look_up(ship.name()).items()]
