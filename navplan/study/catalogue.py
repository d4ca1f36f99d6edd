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
_PHRASE = re.compile(r"(?P<type>[a-z][a-z _-]*?)[\s,;:]+(?P<size>\d+|\d{1,3}(?:[., ]\d{3})+)\s*(?P<unit>[a-z]+3?)")


@dataclass(frozen=True)
class TypicalShip:
    type: str
    sizes: dict[str, int]
    dimensions: dict[str, float]
    displacement_t: float

    def name(self, unit: str | None = None) -> str:
        unit = unit or next(iter(self.sizes))
        return f"{self.type}, {self.sizes[unit]:,} {UNITS[unit]}"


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


def is_phrase(text: Any) -> bool:
    match = _PHRASE.fullmatch(plain(text)) if isinstance(text, str) else None
    return match is not None and match["unit"] in _UNIT_WORDS


def look_up(phrase: str) -> dict[str, Any]:
    """The keys of a vessel: the smallest ship of at least that size, and of two alike the one that draws more."""
    match = _PHRASE.fullmatch(plain(phrase))
    if match is None or match["unit"] not in _UNIT_WORDS:
        remedy = 'Give a type and a size in TEU, DWT, GT or m3, such as "container, 8,000 TEU".'
        raise Mistake(f"'{phrase}' names no catalogue ship", remedy)
    word = re.sub(r"[ -]+", "_", match["type"])
    kind, unit, size = _TYPE_WORDS.get(word, word), _UNIT_WORDS[match["unit"]], int(re.sub(r"\D", "", match["size"]))
    ships = [ship for ship in typical_ships() if ship.type == kind]
    if not ships:
        raise Mistake(f"the catalogue has no '{kind}'", suggest(kind, (ship.type for ship in typical_ships())))
    sized = [ship for ship in ships if unit in ship.sizes]
    if not sized:
        units = " or ".join(UNITS[key] for key in ships[0].sizes)
        raise Mistake(f"the catalogue has no {kind} ship by {UNITS[unit]}", f"Give its size in {units}.")
    large_enough = [ship for ship in sized if ship.sizes[unit] >= size]
    if not large_enough:
        largest = max(sized, key=lambda ship: ship.sizes[unit]).name(unit)
        raise Mistake(f"the catalogue ends at {largest}", "Give the vessel's own dimensions.")
    ship = min(large_enough, key=lambda ship: (ship.sizes[unit], -ship.dimensions["draught"]))
    return {"type": ship.type, **ship.dimensions, "catalogue": ship.name(unit)}
