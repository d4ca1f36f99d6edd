"""Typical ships, by a phrase such as "container, 8,000 TEU"."""

import csv
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from navplan.errors import suggest
from navplan.study.fields import Mistake
from navplan.text import plain
from navplan_data import VESSELS

UNITS = {"teu": "TEU", "dwt": "DWT", "gt": "GT", "capacity_m3": "m3"}
DIMENSIONS = ("loa", "lpp", "beam", "draught", "block_coefficient")
_FOR_BERTHS = ("moulded_depth", "ballast_draught")

_UNIT_WORDS = {"teu": "teu", "teus": "teu", "dwt": "dwt", "tpb": "dwt", "gt": "gt", "ab": "gt", "m3": "capacity_m3"}
_TYPE_WORDS = {
    "conteineiro": "container",
    "porta_conteineres": "container",
    "petroleiro": "tanker",
    "graneleiro": "bulk",
    "bulk_carrier": "bulk",
    "gaseiro": "gas",
    "carga_geral": "cargo",
    "cruzeiro": "cruise",
    "ro_ro": "roro",
}
_PHRASE = re.compile(
    r"(?P<type>[a-z][a-z _-]*?)[\s,;:]+(?P<size>\d+|\d{1,3}(?:[., ]\d{3})+)\s*(?P<unit>[a-z]+3?)"
    r"(?:[\s,;:]+(?P<loa>\d{1,3})\s*m)?"
)


@dataclass(frozen=True)
class TypicalShip:
    type: str
    sizes: dict[str, int]
    dimensions: dict[str, float]
    displacement_t: float

    def name(self, unit: str | None = None) -> str:
        """With her length, if her size alone would name another."""
        unit = unit or next(iter(self.sizes))
        alike = [ship for ship in ships_of(self.type) if ship.sizes.get(unit) == self.sizes[unit]]
        length = "" if _smallest(alike, unit) is self else f", {self.dimensions['loa']:.0f} m"
        return f"{self.type}, {self.sizes[unit]:,} {UNITS[unit]}{length}"


@cache
def typical_ships() -> tuple[TypicalShip, ...]:
    with VESSELS.open(encoding="utf-8", newline="") as file:
        return tuple(
            TypicalShip(
                row["type"],
                {key: int(row[key]) for key in UNITS if row[key]},
                {key: float(row[key]) for key in (*DIMENSIONS, *_FOR_BERTHS) if row[key]},
                float(row["displacement_t"]),
            )
            for row in csv.DictReader(file)
        )


def ships_of(kind: str | None) -> list[TypicalShip]:
    """Of one type, or of all."""
    ships = [ship for ship in typical_ships() if kind in (None, ship.type)]
    if not ships:
        raise Mistake(f"the catalogue has no '{kind}'", suggest(str(kind), (ship.type for ship in typical_ships())))
    return ships


def _smallest(ships: list[TypicalShip], unit: str) -> TypicalShip:
    return min(ships, key=lambda ship: (ship.sizes[unit], -ship.dimensions["draught"]))


def is_phrase(text: Any) -> bool:
    match = _PHRASE.fullmatch(plain(text)) if isinstance(text, str) else None
    return match is not None and match["unit"] in _UNIT_WORDS


def look_up(phrase: str) -> dict[str, Any]:
    """The keys of a vessel: the smallest ship of at least that size.

    Of two alike, it is the one that draws more, unless the phrase ends with the other's length.
    """
    match = _PHRASE.fullmatch(plain(phrase))
    if match is None or match["unit"] not in _UNIT_WORDS:
        remedy = 'Give a type and a size in TEU, DWT, GT or m3, such as "container, 8,000 TEU".'
        raise Mistake(f"'{phrase}' names no catalogue ship", remedy)
    word = re.sub(r"[ -]+", "_", match["type"])
    kind, unit, size = _TYPE_WORDS.get(word, word), _UNIT_WORDS[match["unit"]], int(re.sub(r"\D", "", match["size"]))
    ships = ships_of(kind)
    sized = [ship for ship in ships if unit in ship.sizes]
    if not sized:
        units = " or ".join(UNITS[key] for key in ships[0].sizes)
        raise Mistake(f"the catalogue has no {kind} ship by {UNITS[unit]}", f"Give its size in {units}.")
    large_enough = [ship for ship in sized if ship.sizes[unit] >= size]
    if not large_enough:
        largest = max(sized, key=lambda ship: ship.sizes[unit]).name(unit)
        raise Mistake(f"the catalogue ends at {largest}", "Give the vessel's own dimensions.")
    ship = _smallest(large_enough, unit)
    if match["loa"]:
        alike = {f"{other.dimensions['loa']:.0f}": other for other in sized if other.sizes[unit] == ship.sizes[unit]}
        if match["loa"] not in alike:
            found = f"the catalogue has none of that size that is {match['loa']} m long"
            raise Mistake(found, f"Give {' or '.join(alike)} m, or set loa beside the catalogue's name.")
        ship = alike[match["loa"]]
    return {"type": ship.type, **ship.dimensions, "catalogue": ship.name(unit)}
