"""Delimited text as people save it: any usual separator, decimal commas, titles, comments and empty rows."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from navplan.errors import InputError

# In order of trust: a comma may be a decimal mark, and a space may be part of a title.
SEPARATORS = (";", "\t", "|", " ", ",")
# A spreadsheet's error, such as #DIV/0!, is a faulty value and not a comment.
COMMENT = re.compile(r"(#(?!N/[AD]\b|[A-ZÚ/0]+[!?])|//|%|!)+")

_NUMBER = {
    ".": re.compile(r"[+-]?(\d+\.?\d*|\.\d+|[1-9]\d{0,2}(,\d{3})+(\.\d*)?)([eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(\d+,?\d*|,\d+|[1-9]\d{0,2}(\.\d{3})+(,\d*)?)([eE][+-]?\d+)?"),
}
_GROUPING_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f'’](?=\d{3}(?!\d))")


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


def rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    """The rows that hold anything, with their line numbers and without trailing empty cells."""
    for number, line in enumerate(lines, start=1):
        cells = split(line, separator)
        if cells and not COMMENT.match(cells[0]):
            yield Row(number, cells)


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = line.replace("\t", " ").strip()
    try:
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def number(cell: str, decimal: str) -> float | None:
    """The cell's value under the given decimal mark, or None if it is not a number so written."""
    cell = _GROUPING_SPACE.sub("", cell.replace("−", "-"))
    if not _NUMBER[decimal].fullmatch(cell):
        return None
    return float(cell.replace(".", "").replace(",", ".") if decimal == "," else cell.replace(",", ""))


def is_number(cell: str) -> bool:
    return number(cell, ".") is not None or number(cell, ",") is not None


def decimal_mark(cells: Iterable[str], separator: str, path: Path) -> str:
    """The mark under which the cells make sense. `1,234` alone could be either, and is asked about."""
    votes = {".": 0, ",": 0}
    doubtful = None
    for cell in cells:
        point, comma = number(cell, "."), number(cell, ",")
        if (point is None) != (comma is None):
            votes["." if comma is None else ","] += 1
        elif point != comma and ("," in cell or separator in ";\t"):  # Those two come from spreadsheets.
            doubtful = cell
    if doubtful and not any(votes.values()) and separator != ",":
        found = f"'{doubtful}' could have a decimal mark or a thousands separator"
        raise InputError(path, "", found, "Save the file with commas between the columns and decimal points.")
    return max(votes, key=lambda mark: votes[mark])
