"""`navplan calc` and `navplan vessels`: showing the answer."""

from collections.abc import Iterator
from typing import Any

from navplan.calculators import CALCULATORS, Calculation
from navplan.errors import InputError
from navplan.study.catalogue import DIMENSIONS, ships_of
from navplan.study.fields import Mistake
from navplan_api.cli.screen import console
from navplan_api.cli.terminal import print_findings, print_table
from navplan_maps.answers import ANSWERS
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words, phrases


def print_calculation(name: str, result: Calculation, words: Words) -> None:
    screen = console()
    for item in ANSWERS[name](result, words):
        if isinstance(item, Table):
            print_table(screen, item, words)
        else:
            screen.print(item, style="bold")
    print_findings(screen, result.notes.findings, words)
    screen.print(words("label.sources"), style="dim")


def print_keys(name: str, words: Words) -> None:
    schema = CALCULATORS[name][0].model_json_schema()
    head = [words(f"summary.{key}") for key in ("key", "meaning", "default")]
    rows = sorted(_keys(schema, schema.get("$defs", {}), words), key=lambda row: row[-1] != words("summary.needed"))
    screen = console()
    print_table(screen, Table(head, rows), words)
    if "catalogue" in schema["properties"]:
        screen.print(words("summary.catalogue"), end="\n\n")


def _keys(table: dict[str, Any], tables: dict[str, Any], words: Words, prefix: str = "") -> Iterator[list[Cell]]:
    """With the labels of the workbench's forms."""
    for key, field in table["properties"].items():
        kind = field.get("anyOf", [field])[0]
        kind = tables[kind["$ref"].rpartition("/")[2]] if "$ref" in kind else kind
        if "properties" in kind:
            yield from _keys(kind, tables, words, f"{prefix}{key}.")
        elif key != "catalogue" or prefix:
            labels = f"field.{table['title']}.{key}", f"field.{key}", f"word.{key}"
            label = next((words(label) for label in labels if label in phrases()), "")
            default = field.get("default")
            usual = str(default).lower() if isinstance(default, bool | int | float | str) else ""
            needed = key in table.get("required", ()) and not prefix
            choices = ", ".join(map(str, kind.get("enum", ())))
            yield [
                prefix + key,
                f"{label}: {choices}" if choices else label,
                words("summary.needed") if needed else usual,
            ]


def print_catalogue(kind: str | None) -> None:
    try:
        ships = ships_of(kind)
    except Mistake as mistake:
        raise InputError("navplan vessels", "", str(mistake), mistake.remedy) from mistake
    rows: list[list[Cell]] = [
        [ship.name(), *(Num(ship.dimensions[key], 3 if key == "block_coefficient" else 1) for key in DIMENSIONS)]
        for ship in ships
    ]
    print_table(console(), Table(["Typical ship", "LOA", "Lpp", "Beam", "Draught", "Cb"], rows), Words())
