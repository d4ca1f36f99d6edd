"""Frequency tables as reports print them: classes of magnitude against compass sectors, either way round."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise, zip_longest

import numpy as np

from navplan.errors import InputError
from navplan.metocean.climate import CEILING, FrequencyTable
from navplan.readers import cells
from navplan.readers.table import Row, Source, rows
from navplan.text import plain
from navplan.units import METRES_PER_SECOND, Array

_FIGURE = r"(\d+(?:[.,]\d+)?)"
_RANGE = re.compile(rf"[\[(]?\s*{_FIGURE}\s*(?:-|–|—|a|to|ate|;|\|-|⊢)\s*{_FIGURE}\s*[\])\[]?")
_ABOVE = re.compile(rf"(?:>=?|≥|acima de|over)\s*{_FIGURE}|{_FIGURE}\s*\+")
_BELOW = re.compile(rf"(?:<=?|≤|ate|abaixo de)\s*{_FIGURE}")
_CALM = ("calm", "calmaria", "calmarias", "calms", "calma", "calmo")
_SUMMARIES = ("total", "sum", "soma", "%", "(%", "freq", "perc", "acum", "cum", "med", "mean", "max")
_OTHER_VARIABLES = {"wind": "corrente|current|hs|hm0|onda|wave", "current": "vento|wind|hs|hm0|onda|wave"}
_TOTALS_AGREE = 0.03


@dataclass(frozen=True)
class Printed:
    """The table, and the lower bound of its top class if that was open."""

    table: FrequencyTable
    open_from: float | None


def _sectors(row: Row) -> dict[int, int]:
    found = {column: point for column, cell in enumerate(row.cells) if (point := cells.compass_point(cell)) is not None}
    return found if len(set(found.values())) >= 4 else {}


def _find(source: Source) -> tuple[str, Row, list[Row]] | None:
    """The separator, the row of compass points, and the rows under it; turned if the points run down a column."""
    lines = source.head(1000)
    for separator in (sign for sign in source.separators if sign == " " or any(sign in line for line in lines)):
        # Pasted with spaces, a class or a heading must not fall apart into several cells.
        joined = [re.sub(r"(?<=\d)\s+(-|–|a|to)\s+(?=\d)", "-", re.sub(r"([<>≤≥=])\s+", r"\1", line)) for line in lines]
        found = list(rows(joined if separator == " " else lines, separator))
        down = [row for row in found if cells.compass_point(row[0]) is not None and len(row.cells) > 1]
        if len({row[0] for row in down}) == len(down) >= 8 and found.index(down[0]):
            block = found[found.index(down[0]) - 1 :]
            block = [row for row in block if len(row.cells) > 1]
            block[0] = _one_corner(block[0], len(down[0].cells)) if separator == " " else block[0]
            turned = zip_longest(*(row.cells for row in block), fillvalue="")
            found = [Row(block[0].line, list(column)) for column in turned]
        for index, row in enumerate(found[:100]):
            if sectors := _sectors(row):
                if separator == " ":
                    row = _one_corner(row, len(row.cells) - min(sectors) + 1)
                return separator, row, [other for other in found[index + 1 :] if other.cells != row.cells]
    return None


def _one_corner(header: Row, width: int) -> Row:
    """With all the words before the columns' own headings as one cell."""
    extra = max(len(header.cells) - width + 1, 0)
    return Row(header.line, [" ".join(header.cells[:extra]), *header.cells[extra:]])


def is_frequency_table(source: Source) -> bool:
    return _find(source) is not None


def read_frequency_table(source: Source, variable: str | None, unit: str | None, exceedance_pct: float) -> Printed:
    """Counts or percentages. With no `variable`, the table's own heading says whether it holds heights or speeds."""
    path, found = source.path, _find(source)
    if found is None:
        raise InputError(path, "", "no row names the compass points", "Head the columns N, NE, E, and so on.")
    separator, header, body = found
    points = _sectors(header)
    if len(points) not in (8, 16) or sorted(points.values()) != list(range(0, 16, 16 // len(points))):
        remedy = "Give each of the 8 or 16 compass points once."
        raise InputError(path, f"line {header.line}", f"the header has {len(points)} directions", remedy)
    label, calm_columns = _other_columns(source, header, points, body)
    totals = next((row for row in body if plain(row[label]).startswith(_SUMMARIES[:3])), None)
    body = [row for row in body if not plain(row[label]).startswith(_SUMMARIES)]
    body = [
        row for row in body if _bounds(row[label]) or any(cells.is_number(cell.rstrip("% ")) for cell in row.cells[1:])
    ]
    calm_rows = [row for row in body if set(cells.words(row[label])) & set(_CALM)]
    body = [row for row in body if row not in calm_rows]
    sample = (row[column].rstrip("% ") for row in body for column in points)
    decimal = source.decimal_mark(sample, separator, counts=True)

    def count(row: Row, column: int) -> float:
        cell = row[column].rstrip("% ")
        value = 0.0 if cell in ("", "-", "–", "—") else cells.number(cell, decimal)
        if value is None or not 0 <= value < 1e15:
            raise InputError(path, f"line {row.line}", f"'{cell}' is not a count", "Give a number, 0 or more.")
        return value

    columns = sorted(points, key=lambda column: points[column])
    for row in body:
        if len(row.cells) > len(header.cells) or (separator == " " and len(row.cells) <= max(points)):
            problem = f"it has {len(row.cells)} cells, and the header has {len(header.cells)}"
            raise InputError(path, f"line {row.line}", problem, "Put each value under its direction, with 0 for none.")
    counts = np.array([[count(row, column) for column in columns] for row in body]).reshape(-1, len(columns))
    if not counts.sum():
        raise InputError(path, "", "the table is empty", "Give counts or percentages below the header.")
    calm = sum(count(row, column) for row in body for column in calm_columns)
    for row in calm_rows:  # Under each direction, or else once, in whatever column.
        own = [count(row, column) for column in columns if cells.is_number(row[column].rstrip("% "))]
        calm += sum(own) or next(
            (count(row, at) for at in range(len(row.cells)) if at != label and row[at].strip("-– ")), 0
        )
    if totals and not calm and len(totals.cells) > max(points):
        _check_totals(source, totals, counts, np.array([count(totals, column) for column in columns]))

    classes, open_from = _classes(source, body, label)
    order = np.argsort([low for low, _ in classes])
    scale = _scale(source, header[label], header.line, variable, unit)
    bounds, shares = [(classes[index][0] * scale, classes[index][1] * scale) for index in order], counts[order]
    if calm:
        bounds, shares = [(0.0, bounds[0][0]), *bounds], np.vstack([np.full(len(columns), calm / len(columns)), shares])
    table = FrequencyTable(tuple(bounds), tuple(map(tuple, (shares / shares.sum()).tolist())), exceedance_pct)
    if table.greatest > CEILING[variable or "wind"]:
        problem = f"it reaches {table.greatest / scale:g}, which is not credible for {variable or 'any variable'}"
        raise InputError(path, "", problem, "Check the unit, and that this is the right table.")
    return Printed(table, open_from if counts[order[-1]].any() else None)


def _other_columns(source: Source, header: Row, points: dict[int, int], body: list[Row]) -> tuple[int, list[int]]:
    """The column of classes, and any of calms. The rest may hold totals or remarks, but no uncounted figures."""
    others = [
        at
        for at, name in enumerate(header.cells)
        if at not in points and (at == 0 or not plain(name).startswith(_SUMMARIES))
    ]
    if not others:
        remedy = "Head the column of classes with its variable, such as speed_m_s or hs_m."
        raise InputError(source.path, f"line {header.line}", "the header has only directions", remedy)
    label = max(others, key=lambda column: sum(_bounds(row[column]) is not None for row in body))
    calms = [column for column in others if plain(header[column]) in _CALM]
    for column in others:
        if column not in (label, *calms) and any(cells.is_number(row[column]) for row in body):
            found = f"the column '{header[column]}' is no direction"
            raise InputError(source.path, f"line {header.line}", found, "Keep only directions, calms and totals.")
    return label, calms


def _bounds(cell: str) -> tuple[float, float] | None:
    text = re.sub(r"\s*(m/s|m|kn|nos)$", "", plain(cell))
    for form, first, last in ((_RANGE, [], []), (_ABOVE, [], [math.inf]), (_BELOW, [0.0], [])):
        if match := form.fullmatch(text):
            low, high = *first, *(float(figure.replace(",", ".")) for figure in match.groups() if figure), *last
            return (low, high) if low < high else None
    return None


def _classes(source: Source, body: list[Row], label: int) -> tuple[list[tuple[float, float]], float | None]:
    """An open top class is closed at the width of the one below it [N]."""
    classes = []
    for row in body:
        if (bounds := _bounds(row[label])) is None:
            remedy = "Write it as 2-4, <2 or >10. If it looks like a date, a spreadsheet has changed it."
            raise InputError(source.path, f"line {row.line}", f"'{row[label]}' is not a class", remedy)
        classes.append(bounds)
    ranked = sorted(classes)
    for (_, high), (low, _) in pairwise(ranked):
        if low < high:
            raise InputError(
                source.path, "", f"two classes overlap from {low:g}", "Give each class once, in one table."
            )
    top = ranked[-1][0]
    if ranked[-1][1] < math.inf:
        return classes, None
    closed = top + (ranked[-2][1] - ranked[-2][0] if len(ranked) > 1 else top)
    return [(low, min(high, closed)) for low, high in classes], top


def _check_totals(source: Source, row: Row, counts: Array, printed: Array) -> None:
    """As shares, since totals are often percentages under counts. A cell that slipped sideways shows here."""
    if printed.sum() and np.abs(printed / printed.sum() - counts.sum(axis=0) / counts.sum()).max() > _TOTALS_AGREE:
        found = "the columns do not add up to the totals printed under them"
        raise InputError(source.path, f"line {row.line}", found, "Look for a cell that slipped, or remove the totals.")


def holds_heights(source: Source) -> bool:
    found = _find(source)
    heading = plain(" ".join(source.head(found[1].line))) if found else ""
    return cells.speed_unit(heading) is None and re.search("hs|hm0|onda|wave|altura", heading) is not None


def _scale(source: Source, corner: str, line: int, variable: str | None, unit: str | None) -> float:
    """From the table's unit to SI. The corner cell says it, or else the title."""
    path, title = source.path, " ".join(source.head(line - 1)) if line > 1 else ""

    def names(pattern: str) -> bool:
        return re.search(rf"(?<![a-z])({pattern})s?(?![a-z])", plain(corner)) is not None

    stated = cells.speed_unit(corner) or cells.speed_unit(title)
    if variable == "waves":
        if cells.speed_unit(corner) or names("tp?|tz|period|periodo") or cells.length_unit(corner) not in (None, "m"):
            raise InputError(path, "", f"'{corner}' is not a wave height in metres", "Give a table headed hs_m.")
        return 1.0
    if (variable and names(_OTHER_VARIABLES[variable])) or (stated and unit and stated != unit):
        found = f"it is headed '{corner}', which is not a {variable} speed" + (f" in {unit}" if unit else "")
        raise InputError(path, "", found, "Check that this is the right table, and its unit.")
    if (chosen := stated or unit) is None:
        remedy = (
            f'Head the classes speed_m_s or speed_kn, or write {variable or "wind"} = {{ path = "...", unit = "kn" }}.'
        )
        raise InputError(path, "", f"'{corner}' does not say the unit of speed", remedy)
    return METRES_PER_SECOND[chosen]
