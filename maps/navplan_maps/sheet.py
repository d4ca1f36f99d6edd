"""A table as a CSV file that the reader's own Excel opens rightly."""

import csv
from pathlib import Path

from navplan_maps.tables import Cell, Table
from navplan_maps.text import Words


def write_csv(table: Table, words: Words, path: Path) -> None:
    """In Portuguese, with semicolons and decimal commas. Text that looks like a formula gets a leading apostrophe."""

    def written(cell: Cell) -> str:
        if isinstance(cell, str):
            text = " ".join(cell.split())
            return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
        figure = "" if cell.value is None else f"{cell.value:z.{cell.decimals}f}"
        return figure.replace(".", ",") if words.language == "pt" else figure

    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=";" if words.language == "pt" else ",")
        writer.writerows([written(cell) for cell in row] for row in (table.head, *table.rows))
