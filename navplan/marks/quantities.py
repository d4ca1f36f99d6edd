"""The bill of quantities: what is to be bought and built, with no prices and no spares."""

from collections import defaultdict
from collections.abc import Sequence

from navplan.marks.parts import LeadingLine, Mark, Quantity

_ORDER = ("buoy", "beacon", "pile", "tower", "topmark", "lantern", "chain", "chain_mass", "sinker")


def quantities(marks: Sequence[Mark], lines: Sequence[LeadingLine]) -> tuple[Quantity, ...]:
    amounts: dict[tuple[str, tuple[str, ...], float | None, str, str], float] = defaultdict(float)
    towers = [tower for line in lines for tower in (line.front, line.rear)]
    for mark in marks:
        amounts[mark.structure, (mark.kind, mark.colour, mark.shape), None, "", "each"] += 1
        amounts["topmark", (mark.topmark,), None, "", "each"] += 1
        if mark.height is not None:
            amounts["pile", (), None, "", "m"] += mark.height
        if mooring := mark.mooring:
            amounts["chain", (), mooring.chain_mm, "mm", "m"] += mooring.chain_length
            amounts["chain_mass", (), None, "", "kg"] += mooring.chain_kg
            amounts["sinker", (), mooring.sinker_kg, "kg", "each"] += 1
    for tower in towers:
        amounts["tower", (), tower.lantern.focal_height, "m", "each"] += 1
    for light in (*(mark.lantern for mark in marks), *(tower.lantern for tower in towers)):
        amounts["lantern", (light.character.colour,), light.nominal_nm, "NM", "each"] += 1
    keys = sorted(amounts, key=lambda key: (_ORDER.index(key[0]), key[1][:1] != ("lateral",), key[1], key[2] or 0))
    return tuple(Quantity(*key[:4], amounts[key], key[4]) for key in keys)
