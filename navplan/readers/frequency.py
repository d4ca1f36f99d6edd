"""Frequency tables: one row for each class of magnitude, one column for each compass sector."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from navplan.errors import InputError
from navplan.metocean.climate import FrequencyTable
from navplan.readers import table
from navplan.text import plain, read_text
from navplan.units import KNOT

_COMPASS = ["n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw"]
_FROM_PORTUGUESE = str.maketrans("lo", "ew")
_CLASS = re.compile(r"([\d.,]+)\s*(?:-|–|—|a|to)\s*([\d.,]+)")
_TOTALS = ("total", "sum", "soma", "%")
_SPEED_UNITS = {
    "cm/s": (r"cm[ _/]?s", 0.01),
    "km/h": (r"km[ _/]?h", 1 / 3.6),
    "m/s": (r"m[ _/]?s|mps", 1.0),
    "kn": (r"kn|kts?|knots?|nos", KNOT),
}
# In SI. Above these, the table is in another unit or holds another variable.
_CEILING = {"wind": 100.0, "current": 12.0, "waves": 25.0}


def read_frequency_table(path: Path, variable: str, unit: str | None, exceedance_pct: float) -> FrequencyTable:
    """Counts or percentages. The corner cell names a speed's unit, unless `unit` does."""
    lines = read_text(path).split("\n")
    separator, header, sectors = _header(path, lines)
    body = [row for row in table.rows(lines, separator) if row.line > header.line and row.cells != header.cells]
    label = _class_column(path, header, sectors, body)
    body = [row for row in body if len(row.cells) > label and not plain(row.cells[label]).startswith(_TOTALS)]
    body = [row for row in body if _CLASS.match(row.cells[label]) or any(map(table.is_number, row.cells))]
    classes = [_class(path, row, label) for row in body]
    cells = [row.cells[column] for row in body for column in sectors if column < len(row.cells)]
    decimal = table.decimal_mark((cell.rstrip("% ") for cell in cells), separator, path)
    counts = np.zeros((len(body), len(sectors)))
    for index, row in enumerate(body):
        if len(row.cells) > len(header.cells) or (separator == " " and len(row.cells) <= max(sectors)):
            found = f"it has {len(row.cells)} cells, and the header has {len(header.cells)}"
            raise InputError(path, f"line {row.line}", found, "Put each value under its direction.")
        for column, sector in sectors.items():
            counts[index, sector] = _count(path, row, column, decimal)
    if not counts.sum():
        raise InputError(path, "", "the table is empty", "Give counts or percentages below the header.")
    for (_, high), (low, _) in pairwise(sorted(classes)):
        if low < high:
            raise InputError(path, "", f"two classes overlap between {low:g} and {high:g}", "Give each class once.")

    scale = _scale(path, header.cells[label], variable, unit)
    order = sorted(range(len(classes)), key=lambda index: classes[index])
    result = FrequencyTable(
        tuple((classes[index][0] * scale, classes[index][1] * scale) for index in order),
        tuple(map(tuple, (counts[order] / counts.sum()).tolist())),
        exceedance_pct,
    )
    if result.greatest > _CEILING[variable]:
        found = f"it reaches {result.greatest / scale:g}, which is not credible for {variable}"
        raise InputError(path, "", found, "Check the unit, and that this is the right table.")
    return result


def _header(path: Path, lines: list[str]) -> tuple[str, table.Row, dict[int, int]]:
    """The separator, the header row, and the sector that each of its columns holds."""
    for separator in table.SEPARATORS:
        for row in table.rows(lines[:100], separator):
            names = [plain(cell).translate(_FROM_PORTUGUESE) for cell in row.cells]
            found = {column: _COMPASS.index(name) for column, name in enumerate(names) if name in _COMPASS}
            if len(found) < 4:
                continue
            if len(found) not in (8, 16) or sorted(found.values()) != list(range(0, 16, 16 // len(found))):
                remedy = "Give each of the 8 or 16 compass points once."
                raise InputError(path, f"line {row.line}", f"the header has {len(found)} directions", remedy)
            return separator, row, {column: point * len(found) // 16 for column, point in found.items()}
    remedy = "A frequency table starts with a row such as: speed_m_s,N,NE,E,SE,S,SW,W,NW."
    raise InputError(path, "", "no row names the compass points", remedy)


def _class_column(path: Path, header: table.Row, sectors: dict[int, int], body: list[table.Row]) -> int:
    """Other columns may hold totals or remarks, but no figures that would go uncounted."""
    others = {
        column: [row.cells[column] for row in body if column < len(row.cells)]
        for column, name in enumerate(header.cells)
        if column not in sectors and not plain(name).startswith(_TOTALS)
    }
    if not others:
        remedy = "Head the column of classes with its variable, such as speed_m_s or hs_m."
        raise InputError(path, f"line {header.line}", "the header has only directions", remedy)
    label = max(others, key=lambda column: sum(bool(_CLASS.match(cell)) for cell in others[column]))
    for column, cells in others.items():
        if column != label and any(map(table.is_number, cells)):
            found = f"the column '{header.cells[column]}' is no direction"
            remedy = "Keep only directions and totals; put calms into the lowest class."
            raise InputError(path, f"line {header.line}", found, remedy)
    return label


def _class(path: Path, row: table.Row, column: int) -> tuple[float, float]:
    match = _CLASS.fullmatch(row.cells[column])
    low, high = (table.number(text.replace(",", "."), ".") for text in match.groups()) if match else (None, None)
    if low is None or high is None or low >= high:
        remedy = "Give each class its two limits, such as 2.0-4.0. A spreadsheet may have turned it into a date."
        raise InputError(path, f"line {row.line}", f"'{row.cells[column]}' is not a class", remedy)
    return low, high


def _count(path: Path, row: table.Row, column: int, decimal: str) -> float:
    cell = row.cells[column].rstrip("% ") if column < len(row.cells) else ""
    value = 0.0 if cell in ("", "-", "–") else table.number(cell, decimal)
    if value is None or not 0 <= value < np.inf:
        raise InputError(path, f"line {row.line}", f"'{cell}' is not a count", "Give a number, 0 or more.")
    return value


def _scale(path: Path, corner: str, variable: str, unit: str | None) -> float:
    """From the table's unit to SI."""

    def names(pattern: str) -> bool:
        return re.search(rf"(?<![a-z])({pattern})(?![a-z])", plain(corner)) is not None

    stated = next((name for name, (pattern, _) in _SPEED_UNITS.items() if names(pattern)), None)
    if variable == "waves":
        if stated or names("tp|periodo?|ft|feet|cm"):
            raise InputError(path, "", f"'{corner}' is not a wave height in metres", "Give a table headed hs_m.")
        return 1.0
    if names("hs|hm0") or (stated and unit and stated != unit):
        found = f"it is headed '{corner}', which is not a {variable} speed" + (f" in {unit}" if unit else "")
        raise InputError(path, "", found, "Check that this is the right table, and its unit.")
    chosen = stated or unit
    if chosen is None:
        remedy = f'Head the first column speed_m_s or speed_kn, or write {variable} = {{ path = "...", unit = "kn" }}.'
        raise InputError(path, "", f"'{corner}' does not say the unit of speed", remedy)
    return _SPEED_UNITS[chosen][1]
