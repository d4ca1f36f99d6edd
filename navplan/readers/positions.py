"""Tables of positions: soundings, and the points of a route or a site."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from pyproj import CRS

from navplan.errors import InputError
from navplan.readers import cells
from navplan.readers.features import Feature, Layer, feature
from navplan.readers.table import Row, Source, Table, read_table, rows
from navplan.units import Array

_IN_DEGREES = {"lat", "latitude", "lon", "long", "lng", "longitude"}


@dataclass(frozen=True)
class Soundings:
    """Each stretch reads some rows of x, y and z, with NaN for a missing z. `columns` are their headings."""

    stretches: Sequence[Callable[[], Array]]
    columns: tuple[str, ...]
    unit: str | None


def names_axes(header: list[str]) -> bool:
    return not any(map(cells.is_number, header)) and len({cells.axis_of(cell) for cell in header} - {None}) >= 2


def _open(source: Source, least: int, given: Sequence[str] | None, holds: str) -> Table:
    # Columns that the study names make any header a mere title.
    return read_table(source, least, (lambda _: False) if given else names_axes, holds)


def _columns(table: Table, axes: str, given: Sequence[str] | None, example: str) -> list[int]:
    first = table.sample[0]
    names: list[str | None] = list(given) if given else [cells.axis_of(cell) for cell in table.header]
    if not given and names.count("x") == names.count("y") == 2:  # Of a grid's pair and degrees, the grid's.
        names = [None if _IN_DEGREES & set(cells.words(cell)) else cells.axis_of(cell) for cell in table.header]
    if not names:
        names = [lettered[1] if (lettered := cells.angle(cell)) else None for cell in first.cells]
        names = names if {"x", "y"} <= set(names) else []
    figures = [
        index for index in range(table.width) if any(_coordinate(row[index], None) is not None for row in table.sample)
    ]
    figures = list(range(table.width)) if table.width == len(axes) else figures
    # With just enough columns of figures, those that nothing names take the remaining axes in order.
    unnamed = [index for index in figures if index >= len(names) or names[index] is None]
    missing = [axis for axis in axes if axis not in names]
    if not given and len(unnamed) == len(missing) and (not table.header or (missing == ["z"] and table.width == 3)):
        names += [None] * (table.width - len(names))
        for index, axis in zip(unnamed, missing, strict=True):
            names[index] = axis
    if any(names.count(axis) != 1 for axis in axes) or max(map(names.index, axes)) >= table.width:
        shown = f" ({', '.join(table.header)})" if table.header else ""
        found = f"it has {table.width} columns{shown}, and which are {' and '.join(axes)} is not clear"
        raise InputError(table.path, f"line {first.line}", found, f"List them in order, such as columns = {example}.")
    return [names.index(axis) for axis in axes]


def _coordinate(cell: str, decimal: str | None) -> float | None:
    value = next((value for mark in decimal or ".," if (value := cells.number(cell, mark)) is not None), None)
    return value if value is not None or not (found := cells.angle(cell)) else found[0]


def _position(table: Table, row: Row, columns: Sequence[int], decimal: str) -> tuple[float, float]:
    table.check_width(row)
    x, y = (_coordinate(row[column], decimal) for column in columns[:2])
    if x is None or y is None:
        raise table.fault(row, f"has no position written like the others, with '{decimal}' as the decimal mark")
    for axis, column in zip("xy", columns, strict=False):
        if row[column][-1:].isalpha() and (found := cells.angle(row[column])) and found[1] not in (None, axis):
            raise table.fault(row, "has its latitude and longitude the other way round")
    return x, y


def read_soundings(source: Source, columns: Sequence[str] | None = None) -> Soundings:
    table = _open(source, 3, columns, "the three numbers of a sounding")
    used = _columns(table, "xyz", columns, '["id", "x", "y", "z"]')
    decimal = table.decimal_mark(used)
    headings = tuple(table.header[column] if table.header else f"column {column + 1}" for column in used)
    unit = cells.length_unit(f"{headings[2]} {Row(0, table.units)[used[2]]}") if table.header else None
    return Soundings([partial(_soundings, part, used, decimal) for part in table.stretches()], headings, unit)


def _soundings(table: Table, used: Sequence[int], decimal: str) -> Array:
    values = table.numbers(used, decimal)
    if values is None or not np.isfinite(values[:, :2]).all() or np.isinf(values[:, 2]).any():
        return np.array([_sounding(table, row, used, decimal) for row in table.rows()]).reshape(-1, 3)
    return values


def _sounding(table: Table, row: Row, used: Sequence[int], decimal: str) -> tuple[float, float, float]:
    x, y = _position(table, row, used, decimal)
    # No depth has thousands: 4,500 among decimal points is a slip for 4.5.
    cell = row[used[2]]
    z = cells.number(cell, decimal, grouped=False)
    if z is None and not (cells.is_missing(cell) and (cell or table.separator != " ")):
        raise table.fault(row, f"has no depth written like the others, with '{decimal}' as the decimal mark")
    return x, y, np.nan if z is None else z


def _refuse_half_positions(table: Table, used: Sequence[int]) -> None:
    """With one figure, a named point would pass for prose, and its route go without it. A count or a year may."""
    first = len(table.titles) + 1
    for row in rows(table.source.text.split("\n")[first - 1 :], table.separator, first):
        figures = [row[column] for column in used if _coordinate(row[column], None) is not None]
        in_columns = table.separator != " " or len(row.cells) == table.width
        if in_columns and len(figures) == 1 and not (figures[0].isdigit() and len(figures[0]) <= 4):
            raise table.fault(row, "has only one of its two coordinates")


def read_points(source: Source, columns: Sequence[str] | None = None) -> Layer:
    """In the order of their rows, with the other columns as attributes. Degrees are taken as WGS 84."""
    source.require_legible()
    table = _open(source, 2, columns, "the two coordinates of a point")
    used = _columns(table, "xy", columns, '["name", "y", "x"]')
    decimal = table.decimal_mark(used)
    _refuse_half_positions(table, used)
    names = list(columns or table.header) or ["name"]
    found: list[Feature] = []
    for row in table.rows():
        record = {name: row[index] for index, name in enumerate(names) if index not in used}
        point = shapely.Point(_position(table, row, used, decimal))
        # The name alone does not tell: a terminal may be called Total.
        if row[0].casefold().startswith(("tota", "sum", "soma")) and len(found) > 1:
            sums = shapely.get_coordinates([item.geometry for item in found]).sum(axis=0)
            if np.allclose(sums, (point.x, point.y)):
                raise table.fault(row, "is the sum of the rows above it, not a point")
        found.append(feature(point, record))
    in_degrees = all(max(abs(item.geometry.x), abs(item.geometry.y)) <= 360 for item in found)
    return Layer("table", found, None, CRS("OGC:CRS84") if in_degrees else None, in_study_crs=not in_degrees)
