"""`navplan calc` and `navplan vessels`: reading key=value pairs, and showing the answer."""

import re
from collections.abc import Sequence
from typing import Any

from navplan.calculators import Calculation
from navplan.errors import InputError, suggest
from navplan.study.catalogue import DIMENSIONS, typical_ships
from navplan.study.settings import overlay
from navplan_api.cli.terminal import console, print_findings, print_table
from navplan_maps.answers import ANSWERS
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words


def parse_pairs(pairs: Sequence[str]) -> dict[str, Any]:
    """`allowances.net_ukc=1` sets a key of an inner table. A decimal comma will do, unless it could group thousands."""
    values: dict[str, Any] = {}
    seen = set()
    for pair in pairs:
        key, equals, text = (part.strip() for part in pair.partition("="))
        if not (key and equals) or key in seen:
            found = f"'{key}' is given twice" if key in seen else f"'{pair}' is not key=value"
            raise InputError(
                "navplan calc", "", found, 'Write each once, such as speed_kn=10 or vessel="bulk, 80000 DWT".'
            )
        seen.add(key)
        value: Any = text.replace(",", ".") if re.fullmatch(r"\d+,(\d{1,2}|\d{4,})|0,\d+", text) else text
        for name in reversed(key.split(".")):
            value = {name: value}
        values = overlay(values, value)
    return values


def print_calculation(name: str, result: Calculation, words: Words) -> None:
    screen = console()
    for item in ANSWERS[name](result, words):
        if isinstance(item, Table):
            print_table(screen, item, words)
        else:
            screen.print(item, style="bold")
    print_findings(screen, result.notes.findings, words)
    screen.print(words("label.sources"), style="dim")


def print_catalogue(kind: str | None) -> None:
    ships = [ship for ship in typical_ships() if kind in (None, ship.type)]
    if not ships:
        types = (ship.type for ship in typical_ships())
        raise InputError("navplan vessels", "", f"the catalogue has no '{kind}'", suggest(str(kind), types))
    rows: list[list[Cell]] = [
        [ship.name(), *(Num(ship.dimensions[key], 3 if key == "block_coefficient" else 1) for key in DIMENSIONS)]
        for ship in ships
    ]
    print_table(console(), Table(["Typical ship", "LOA", "Lpp", "Beam", "Draught", "Cb"], rows), Words())
