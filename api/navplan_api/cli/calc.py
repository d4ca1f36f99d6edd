"""`navplan calc` and `navplan vessels`: showing the answer."""

from navplan.calculators import Calculation
from navplan.errors import InputError, suggest
from navplan.study.catalogue import DIMENSIONS, typical_ships
from navplan_api.cli.screen import console
from navplan_api.cli.terminal import print_findings, print_table
from navplan_maps.answers import ANSWERS
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words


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
